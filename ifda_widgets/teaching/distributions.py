"""Raw readings inside their intervals, and histograms against a curve."""

from typing import Any

import altair as alt
import numpy as np

from ..charts.figure import Figure, columns
from ..charts.labels import lane_axis, lane_params, lanes_height
from ..charts.style import ALERT, DASH, INK, PALETTE, layer, padded, span, tip
from ..common.arrays import Floats, Ints


def readings_figure(
    readings: Floats, lanes: Ints, bounds: Floats, names: list[str], variable: str, note: str
) -> Figure:
    """``lanes`` gives each reading's group, and ``bounds`` (groups, 2) their intervals."""
    lower, upper = bounds.T
    jitter = np.random.default_rng(0).uniform(-0.17, 0.17, len(lanes))
    kept = (readings >= lower[lanes]) & (readings <= upper[lanes])
    named = lane_params(names)
    return Figure(
        _draw_readings,
        {
            "points": columns(x=readings, y=lanes + jitter, kept=kept),
            "intervals": columns(
                name=names,
                x=lower,
                end=upper,
                y=np.arange(len(names)) - 0.3,
                top=np.arange(len(names)) + 0.3,
            ),
        },
        "Readings become intervals",
        note,
        named
        | {
            "across": padded(readings.min(), readings.max()),
            "downward": [len(names) - 0.5, -0.5],
        },
        (variable,),
        height=max(260, lanes_height(named, 0)),
    )


def _draw_readings(variable: str) -> Any:
    place: dict[str, Any] = {
        "x": alt.X(
            "x:Q", scale=span("across"), axis=alt.Axis(title=variable, tickCount=6, grid=False)
        ),
        "y": alt.Y("y:Q", scale=span("downward"), axis=lane_axis()),
    }
    return alt.layer(
        layer("intervals")
        .mark_rect(color=PALETTE[4], fillOpacity=0.25, stroke=PALETTE[2], strokeWidth=1)
        .encode(
            **place,
            x2="end",
            y2="top",
            tooltip=[tip("name", "Group"), tip("x", "From", ".5~g"), tip("end", "To", ".5~g")],
        ),
        layer("points")
        .mark_circle(size=18, opacity=0.75, color=alt.ExprRef(expr=f"datum.kept ? ink : '{ALERT}'"))
        .encode(**place),
    )


def histogram_figure(
    values: Floats,
    edges: Floats,
    curve: tuple[Floats, Floats],
    words: tuple[str, str, str],
    colour: str = PALETTE[4],
    cut: tuple[float, str] | None = None,
) -> Figure:
    """Draw densities. ``words`` are the title, the note and the axis; bars past ``cut`` are red."""
    if cut and edges[0] < cut[0] < edges[-1]:
        edges = edges.copy()
        edges[np.clip(np.abs(edges - cut[0]).argmin(), 1, len(edges) - 2)] = cut[0]
    counts = np.histogram(np.clip(values, edges[0], edges[-1]), edges)[0]
    bars = columns(
        x=edges[:-1],
        end=edges[1:],
        y=counts / np.diff(edges) / max(len(values), 1),
        count=counts,
        beyond=edges[:-1] >= (cut[0] if cut else np.inf),
    )
    line = [cut] if cut and edges[0] <= cut[0] <= edges[-1] else []
    return Figure(
        _draw_histogram,
        {
            "bars": bars,
            "curve": columns(x=curve[0], y=curve[1]),
            "cut": columns(x=[c[0] for c in line], text=[c[1] for c in line]),
        },
        words[0],
        words[1],
        {"across": [float(edges[0]), float(edges[-1])], "colour": colour},
        (words[2],),
        height=260,
    )


def _draw_histogram(title: str) -> Any:
    x = alt.X("x:Q", scale=span("across"), axis=alt.Axis(title=title, tickCount=6, grid=False))
    y = alt.Y("y:Q", axis=alt.Axis(title="Density", tickCount=4, grid=False))
    cut = layer("cut").encode(x=x)
    return alt.layer(
        layer("bars")
        .mark_rect(
            opacity=0.8, color=alt.ExprRef(expr=f"datum.beyond ? '{ALERT}' : colour"), x2Offset=-1
        )
        .encode(
            x=x,
            x2="end",
            y=y,
            y2=alt.datum(0),
            tooltip=[tip("x", "From", ".3f"), tip("end", "To", ".3f"), tip("count", "Count", ",d")],
        ),
        layer("curve").mark_line(color=INK, strokeWidth=2).encode(x=x, y=y),
        cut.mark_rule(color=INK, strokeDash=DASH),
        cut.mark_text(baseline="bottom", y=-2, color=INK).encode(text="text:N"),
    )
