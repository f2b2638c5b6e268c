"""Two intervals under a latent distribution: their densities, and their quantile functions."""

from typing import Any

import altair as alt
import numpy as np

from ...charts.figure import CodedText, Figure, columns
from ...charts.style import MUTED, PALETTE, PAPER, by_class, labelled_ticks, layer, span
from ...common.arrays import Floats
from ...core.latent import Law

NAMES = ["A", "B"]
LANES = np.array([1.0, 0.0])


def densities_figure(bounds: Floats, law: Law, extent: list[float]) -> Figure:
    """``bounds`` is [[lower, upper], [lower, upper]]."""
    centres = bounds.mean(1)[:, None]
    radii = np.diff(bounds) / 2
    u = np.linspace(-1, 1, 61)
    heights = law.density(u) / np.where(radii > 0, radii, np.inf)
    heights *= 0.7 / max(heights.max(), 8 / (extent[1] - extent[0]))
    # An atom is a point with weight of its own. An interval of no width is a single one.
    atoms = [law.atoms if radius else (0.0,) for radius in radii]
    owners = np.repeat([0, 1], [len(each) for each in atoms])
    areas = columns(
        name=CodedText(NAMES, np.repeat([0, 1], len(u))),
        x=(centres + radii * u).ravel(),
        y=np.repeat(LANES, len(u)),
        top=(LANES[:, None] + heights).ravel(),
    )
    spikes = columns(
        name=CodedText(NAMES, owners),
        x=centres[owners, 0] + radii[owners, 0] * np.concatenate(atoms),
        y=LANES[owners],
        top=LANES[owners] + 0.7 / np.bincount(owners, minlength=2)[owners],
    )
    bars = columns(name=NAMES, x=bounds[:, 0], end=bounds[:, 1], y=LANES)
    return Figure(
        _draw_densities,
        {"areas": areas, "atoms": spikes, "bars": bars},
        "Two intervals and their densities",
        "Drag an end to stretch an interval, or its middle to move it",
        {"classes": NAMES, "colours": PALETTE, "across": extent, "lanes": LANES.tolist()},
        height=220,
        terms=("Latent distribution",),
    )


def _draw_densities() -> Any:
    look: dict[str, Any] = {"title": None, "labelFontSize": 14, "ticks": False, "domain": False}
    side = labelled_ticks("lanes", "classes", **look)
    y = alt.Y("y:Q", scale=alt.Scale(domain=[-0.25, 1.8], nice=False), axis=side)

    def marks(table: str, x: str = "x:Q") -> alt.Chart:
        across = alt.X(x, scale=span("across"), axis=alt.Axis(title="Value"))
        return layer(table).encode(x=across, y=y, color=by_class("name", None))

    def handles(x: str) -> alt.Chart:
        return marks("bars", x).mark_circle(
            size=200, opacity=1, stroke=PAPER, strokeWidth=2, cursor="ew-resize"
        )

    return alt.layer(
        marks("areas").mark_area(opacity=0.35).encode(y2="top"),
        marks("atoms").mark_rule(strokeWidth=4, opacity=0.6).encode(y2="top"),
        marks("bars").mark_rule(strokeWidth=7, cursor="grab").encode(x2="end"),
        handles("x:Q"),
        handles("end:Q"),
    )


def quantiles_figure(bounds: Floats, law: Law, extent: list[float]) -> Figure:
    """Draw the two quantile functions, and the gap whose mean square is d²."""
    t = np.sort(np.append(np.linspace(0, 1, 201), 0.5 - 1e-9))
    first, second = bounds.mean(1)[:, None] + np.diff(bounds) / 2 * law.quantile(t)
    name = CodedText(NAMES, np.repeat([0, 1], len(t)))
    curves = columns(name=name, t=np.tile(t, 2), value=np.append(first, second))
    return Figure(
        _draw_quantiles,
        {"gap": columns(t=t, value=first, other=second), "curves": curves},
        "Their quantile functions",
        "The squared distance is the mean of the squared height of the grey area",
        {"classes": NAMES, "colours": PALETTE, "upward": extent},
        height=220,
        terms=("Mallows distance",),
    )


def _draw_quantiles() -> Any:
    place: dict[str, Any] = {
        "x": alt.X(
            "t:Q", axis=alt.Axis(title="Cumulative probability, t", tickCount=4, grid=False)
        ),
        "y": alt.Y("value:Q", scale=span("upward"), axis=alt.Axis(title="Value", tickCount=5)),
    }
    return alt.layer(
        layer("gap").mark_area(color=MUTED, opacity=0.3).encode(**place, y2="other"),
        layer("curves").mark_line(strokeWidth=3).encode(**place, color=by_class("name", None)),
    )
