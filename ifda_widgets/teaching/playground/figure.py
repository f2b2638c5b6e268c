"""Two intervals under a latent law: their densities, and their quantile functions."""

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
    centres, radii = bounds.mean(1)[:, None], np.diff(bounds) / 2
    u = np.linspace(-1, 1, 61)
    heights = law.density(u) / np.where(radii > 0, radii, np.inf)
    heights *= 0.7 / max(heights.max(), 8 / (extent[1] - extent[0]))
    atoms = [(j, u_) for j in (0, 1) for u_ in (law.atoms if radii[j] else (0.0,))]
    who = np.array([j for j, _ in atoms], int)
    return Figure(
        _draw_densities,
        {
            "areas": columns(
                name=CodedText(NAMES, np.repeat([0, 1], len(u))),
                x=(centres + radii * u).ravel(),
                y=np.repeat(LANES, len(u)),
                top=(LANES[:, None] + heights).ravel(),
            ),
            "atoms": columns(
                name=CodedText(NAMES, who),
                x=[centres[j, 0] + radii[j, 0] * u_ for j, u_ in atoms],
                y=LANES[who],
                top=LANES[who] + 0.7 / np.bincount(who, minlength=2)[who],
            ),
            "bars": columns(name=NAMES, x=bounds[:, 0], end=bounds[:, 1], y=LANES),
        },
        "Two intervals and their densities",
        "Drag an end to stretch an interval, or its middle to move it",
        {"classes": NAMES, "colours": PALETTE, "across": extent, "lanes": LANES.tolist()},
        height=220,
        terms=("Latent law",),
    )


def _draw_densities() -> Any:
    lanes = labelled_ticks(
        "lanes", "classes", title=None, labelFontSize=14, ticks=False, domain=False
    )
    y = alt.Y("y:Q", scale=alt.Scale(domain=[-0.25, 1.8], nice=False), axis=lanes)

    def marks(table: str, x: str = "x:Q") -> alt.Chart:
        across = alt.X(x, scale=span("across"), axis=alt.Axis(title="Value"))
        return layer(table).encode(x=across, y=y, color=by_class("name", None))

    handle: dict[str, Any] = {
        "size": 200,
        "opacity": 1,
        "stroke": PAPER,
        "strokeWidth": 2,
        "cursor": "ew-resize",
    }
    return alt.layer(
        marks("areas").mark_area(opacity=0.35).encode(y2="top"),
        marks("atoms").mark_rule(strokeWidth=4, opacity=0.6).encode(y2="top"),
        marks("bars").mark_rule(strokeWidth=7, cursor="grab").encode(x2="end"),
        marks("bars").mark_circle(**handle),
        marks("bars", "end:Q").mark_circle(**handle),
    )


def quantiles_figure(bounds: Floats, law: Law, extent: list[float]) -> Figure:
    t = np.sort(np.append(np.linspace(0, 1, 201), 0.5 - 1e-9))
    first, second = bounds.mean(1)[:, None] + np.diff(bounds) / 2 * law.quantile(t)
    return Figure(
        _draw_quantiles,
        {
            "gap": columns(t=t, value=first, other=second),
            "curves": columns(
                name=CodedText(NAMES, np.repeat([0, 1], len(t))),
                t=np.tile(t, 2),
                value=np.append(first, second),
            ),
        },
        "Their quantile functions",
        "The squared distance is the mean squared height of the grey gap",
        {"classes": NAMES, "colours": PALETTE, "upward": extent},
        height=220,
        terms=("Mallows distance",),
    )


def _draw_quantiles() -> Any:
    place: dict[str, Any] = {
        "x": alt.X("t:Q", axis=alt.Axis(title="Share of the points, t", tickCount=4, grid=False)),
        "y": alt.Y("value:Q", scale=span("upward"), axis=alt.Axis(title="Value", tickCount=5)),
    }
    return alt.layer(
        layer("gap").mark_area(color=MUTED, opacity=0.3).encode(**place, y2="other"),
        layer("curves").mark_line(strokeWidth=3).encode(**place, color=by_class("name", None)),
    )
