"""The Fisher ratio as a function of the angle of a direction α, where there are two variables."""

from typing import Any

import altair as alt
import numpy as np

from ..charts.figure import Figure, columns
from ..charts.style import DASH, INK, MUTED, layer, notes, tip
from ..common.arrays import Floats
from ..core.ratio import Criterion
from ..models.training import Training


def unit_vectors(degrees: float | Floats) -> Floats:
    """Return the direction at an angle, of shape (2,); or at each of k angles, as (2, k)."""
    return np.array([np.cos(np.radians(degrees)), np.sin(np.radians(degrees))])


def angle_of(direction: Any) -> Any:
    """Return the angle in degrees of a (2,) direction, or of each column of a (2, k) array."""
    return np.degrees(np.arctan2(direction[1], direction[0]))


def ratio_at(training: Training, delta: float, degrees: float | Floats) -> Floats:
    """Return the Fisher ratio (equation 3.5) of the direction at each angle."""
    return Criterion.of(training.conditioned.scatter, delta).ratio(unit_vectors(degrees))


def angles_figure(
    degrees: Floats,
    ratios: Floats,
    points: dict[str, tuple[float, float]],
    note: str,
    legend: bool = True,
) -> Figure:
    """``points`` are (angle, ratio) for "global optimum", "SLSQP" and "your α", in that order.

    With no ``legend`` they can have any names, and are plain dots.
    """
    angles, heights = np.array(list(points.values())).T
    return Figure(
        _draw_angles,
        {
            "curve": columns(x=degrees, y=ratios),
            "points": columns(name=list(points), x=angles, y=heights),
            "kinks": columns(x=degrees[degrees % 90 == 0]),
        },
        "The ratio at each angle",
        notes(note, "dashes: a coefficient is zero, and the curve has a corner"),
        arguments=(int(degrees[0]), legend),
        height=340,
    )


def _draw_angles(first: int, legend: bool) -> Any:
    ticks = list(range(first, first + 181, 30))
    axis = alt.Axis(title="Angle of α, in degrees", values=ticks, grid=False)
    x = alt.X("x:Q", scale=alt.Scale(domain=[first, first + 180], nice=False), axis=axis)
    y = alt.Y("y:Q", axis=alt.Axis(title="Fisher ratio", tickCount=5))
    about = [tip("name", "Point"), tip("x", "Angle", ".1f"), tip("y", "Ratio", ".4f")]
    points = layer("points").encode(x=x, y=y, tooltip=about)
    kinks = layer("kinks").mark_rule(color=MUTED, strokeDash=DASH).encode(x=x)
    curve = layer("curve").mark_line(color=INK, strokeWidth=2).encode(x=x, y=y)
    if not legend:
        return alt.layer(kinks, curve, points.mark_circle(color=INK, size=90, opacity=1))
    names = ["global optimum", "SLSQP", "your α"]
    key = alt.Legend(title=None, orient="top", symbolOpacity=1, symbolSize=90)
    shapes = alt.Scale(domain=names, range=["diamond", "square", "circle"])
    colours = alt.Scale(domain=names, range=["#0072b2", "#d55e00", "#8a8a8a"])
    size = alt.ExprRef(expr="datum.name == 'global optimum' ? 420 : 130")
    outlines = points.mark_point(strokeWidth=2.5, opacity=1, size=size).encode(
        shape=alt.Shape("name:N", scale=shapes, legend=key),
        stroke=alt.Stroke("name:N", scale=colours, legend=key),
    )
    yours = points.transform_filter("datum.name == 'your α'")
    return alt.layer(kinks, curve, outlines, yours.mark_circle(color=INK, size=70, opacity=1))
