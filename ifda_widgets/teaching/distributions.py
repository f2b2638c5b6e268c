"""Figures of how numbers are spread: raw readings inside their intervals, and a histogram."""

from typing import Any

import altair as alt
import numpy as np

from ..charts.figure import Figure, columns
from ..charts.labels import lane_axis, lane_params, lanes_height
from ..charts.style import ALERT, DASH, INK, PALETTE, layer, padded, place, span, tip
from ..common.arrays import Floats, Ints


def readings_figure(
    readings: Floats, lanes: Ints, bounds: Floats, names: list[str], variable: str, note: str
) -> Figure:
    """``lanes`` gives each reading's group, and ``bounds`` (groups, 2) their intervals."""
    lower, upper = bounds.T
    jitter = np.random.default_rng(0).uniform(-0.17, 0.17, len(lanes))
    kept = (readings >= lower[lanes]) & (readings <= upper[lanes])
    rows = np.arange(len(names))
    tables = {
        "points": columns(x=readings, y=lanes + jitter, kept=kept),
        "intervals": columns(name=names, x=lower, end=upper, y=rows - 0.3, top=rows + 0.3),
    }
    params = lane_params(names)
    params["across"] = padded(readings.min(), readings.max())
    params["upward"] = [len(names) - 0.5, -0.5]
    height = max(260, lanes_height(params, 0))
    title = "Readings become intervals"
    return Figure(_draw_readings, tables, title, note, params, (variable,), height=height)


def _draw_readings(variable: str) -> Any:
    at = place("x", "y", alt.Axis(title=variable, tickCount=6, grid=False), lane_axis())
    about = [tip("name", "Group"), tip("x", "From", ".5~g"), tip("end", "To", ".5~g")]
    colour = alt.ExprRef(expr=f"datum.kept ? ink : '{ALERT}'")
    return alt.layer(
        layer("intervals")
        .mark_rect(color=PALETTE[4], fillOpacity=0.25, stroke=PALETTE[2], strokeWidth=1)
        .encode(**at, x2="end", y2="top", tooltip=about),
        layer("points").mark_circle(size=18, opacity=0.75, color=colour).encode(**at),
    )


def histogram_figure(
    values: Floats,
    edges: Floats,
    words: tuple[str, str, str],
    curve: tuple[Any, Any] = ([], []),
    colour: str = PALETTE[4],
    cut: tuple[float, str] = (np.inf, ""),
) -> Figure:
    """Draw the density of some ``values``. Those beyond the ``edges`` count in the end bars.

    ``words`` are the title, the note and the axis's name. ``curve`` is the x and y of a line to
    compare with. ``cut`` is a threshold and its name: the bars past it are red.
    """
    title, note, axis = words
    threshold, name = cut
    if edges[0] < threshold < edges[-1]:  # Move the nearest edge, so that no bar is cut in two.
        edges = edges.copy()
        edges[np.clip(np.abs(edges - threshold).argmin(), 1, len(edges) - 2)] = threshold
    counts = np.histogram(np.clip(values, edges[0], edges[-1]), edges)[0]
    density = counts / np.diff(edges) / max(len(values), 1)
    beyond = edges[:-1] >= threshold
    is_in_view = edges[0] <= threshold <= edges[-1]
    tables = {
        "bars": columns(x=edges[:-1], end=edges[1:], y=density, count=counts, beyond=beyond),
        "curve": columns(x=curve[0], y=curve[1]),
        "cut": columns(x=[threshold], text=[name]) if is_in_view else columns(x=[], text=[]),
    }
    params = {"across": [float(edges[0]), float(edges[-1])], "colour": colour}
    return Figure(_draw_histogram, tables, title, note, params, (axis,), height=260)


def _draw_histogram(title: str) -> Any:
    x = alt.X("x:Q", scale=span("across"), axis=alt.Axis(title=title, tickCount=6, grid=False))
    y = alt.Y("y:Q", axis=alt.Axis(title="Density", tickCount=4, grid=False))
    cut = layer("cut").encode(x=x)
    colour = alt.ExprRef(expr=f"datum.beyond ? '{ALERT}' : colour")
    about = [tip("x", "From", ".3f"), tip("end", "To", ".3f"), tip("count", "Count", ",d")]
    return alt.layer(
        layer("bars")
        .mark_rect(opacity=0.8, color=colour, x2Offset=-1)
        .encode(x=x, x2="end", y=y, y2=alt.datum(0), tooltip=about),
        layer("curve").mark_line(color=INK, strokeWidth=2).encode(x=x, y=y),
        cut.mark_rule(color=INK, strokeDash=DASH),
        cut.mark_text(baseline="bottom", y=-2, color=INK).encode(text="text:N"),
    )
