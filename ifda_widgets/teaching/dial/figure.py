"""A direction in the plane: the shadows that rectangles cast on it, and the ratio at each angle."""

from collections.abc import Callable
from typing import Any

import altair as alt
import numpy as np

from ...charts.classes import Classes
from ...charts.figure import Figure, Table, columns
from ...charts.style import DASH, INK, MUTED, by_class, layer, notes, span, tip
from ...charts.thinning import thin
from ...common.arrays import Floats, Ints
from ...core.mallows import project
from ...tables.intervals import Intervals


def unit_vectors(degrees: Any) -> Floats:
    return np.array([np.cos(np.radians(degrees)), np.sin(np.radians(degrees))])


def shadows_figure(data: Intervals, codes: Ints, classes: Classes, degrees: float) -> Figure:
    """``data`` has two variables, centred on zero and on comparable scales."""
    drawn = thin(np.ones(len(data), bool), None, 90)
    rows = drawn.rows[np.argsort(codes[drawn.rows], kind="stable")]
    centres, radii = data.centres[rows], data.ranges[rows] / 2
    reach = float(np.hypot(*(np.abs(centres) + radii).T).max())
    along, beside = unit_vectors(degrees), unit_vectors(degrees - 90)
    middle, width = project(centres, 2 * radii, along)
    # Each shadow has its own track, parallel to the direction and clear of the rectangles.
    track = beside[:, None] * reach * np.linspace(0.9, 1.22, len(rows))
    (x, y), (x2, y2) = (track + along[:, None] * (middle + side * width / 2) for side in (-1, 1))
    (left, bottom), (right, top) = (centres - radii).T, (centres + radii).T
    # Rays from the two corners of one rectangle show how its shadow is cast.
    sample = int(np.abs(middle).argmax())
    corners = centres[sample] + np.outer([-1, 1], np.sign(along) * radii[sample])
    who = columns(name=[str(name) for name in data.index[rows]], given=classes.hue(codes[rows]))
    rays = columns(
        x=corners[:, 0], y=corners[:, 1], x2=[x[sample], x2[sample]], y2=[y[sample], y2[sample]]
    )
    tail, head = np.outer([-1.25, 1.25], along * reach)
    return Figure(
        _draw_shadows,
        {
            "boxes": who | columns(left=left, right=right, bottom=bottom, top=top),
            "shadows": who | columns(x=x, y=y, x2=x2, y2=y2),
            "rays": rays,
            "arrow": arrow_table(tail[None], head[None], ["α"]),
        },
        "Rectangles and their shadows",
        notes(data.caption, drawn.note, "drag to turn α"),
        classes.params
        | {
            "extent": [-1.5 * reach, 1.5 * reach],
            "names": [f"{name}, standardised" for name in data.names],
        },
        height=340,
        square=True,
    )


def _draw_shadows() -> Any:
    def at(x: str, y: str) -> dict[str, Any]:
        return {
            "x": alt.X(f"{x}:Q", scale=span("extent"), axis=None),
            "y": alt.Y(f"{y}:Q", scale=span("extent"), axis=None),
        }

    arrow = layer("arrow")
    return alt.layer(
        arrow.mark_rule(color=MUTED, opacity=0.4).encode(x=alt.XDatum(0, axis=None)),
        arrow.mark_rule(color=MUTED, opacity=0.4).encode(y=alt.YDatum(0, axis=None)),
        arrow.mark_text(
            text=alt.ExprRef(expr="names[0]"),
            x="width",
            y="height",
            align="right",
            baseline="bottom",
            color=MUTED,
        ),
        arrow.mark_text(
            text=alt.ExprRef(expr="names[1]"),
            x=0,
            y="height",
            angle=270,
            align="left",
            baseline="top",
            color=MUTED,
        ),
        *shadow_layers(at, by_class("given", None, orient="top-left"), weight=1),
    )


def shadow_layers(
    at: Callable[[str, str], dict[str, Any]], colour: alt.Color, weight: float
) -> list[Any]:
    """Draw the tables "boxes", "rays", "shadows" and "arrow". ``at`` encodes two fields."""
    segment = {**at("x", "y"), "x2": "x2", "y2": "y2"}
    arrow, name = layer("arrow"), [tip("name", "Observation")]
    return [
        layer("boxes")
        .mark_rect(fillOpacity=0.06 + 0.04 * weight, strokeOpacity=0.8, strokeWidth=weight)
        .encode(
            **at("left", "bottom"),
            x2="right",
            y2="top",
            color=colour,
            stroke=alt.Stroke("given:N", scale=colour["scale"], legend=None),
            tooltip=name,
        ),
        layer("rays").mark_rule(color=MUTED, strokeDash=DASH, clip=True).encode(**segment),
        arrow.mark_rule(color=INK, strokeWidth=2).encode(**segment),
        layer("shadows")
        .mark_rule(strokeWidth=1.5 * weight**2, clip=True)
        .encode(**segment, color=colour, tooltip=name),
        arrow.mark_point(
            shape="triangle",
            filled=True,
            size=180,
            opacity=1,
            color=INK,
            angle=alt.ExprRef(expr="datum.turn"),
        ).encode(**at("x2", "y2")),
        arrow.mark_text(fontSize=16, align="left", dx=9, dy=-8, color=INK).encode(
            **at("x2", "y2"), text="name:N"
        ),
    ]


def arrow_table(tails: Floats, heads: Floats, names: list[str]) -> Table:
    """Return the table "arrow", from (k, 2) ends."""
    (x, y), (x2, y2) = tails.T, heads.T
    return columns(x=x, y=y, x2=x2, y2=y2, turn=np.degrees(np.arctan2(x2 - x, y2 - y)), name=names)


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
        notes(note, "dashes: a coefficient is zero, and the curve has a kink"),
        arguments=(int(degrees[0]), legend),
        height=340,
    )


def _draw_angles(first: int, legend: bool) -> Any:
    x = alt.X(
        "x:Q",
        scale=alt.Scale(domain=[first, first + 180], nice=False),
        axis=alt.Axis(
            title="Angle of α, in degrees", values=list(range(first, first + 181, 30)), grid=False
        ),
    )
    y = alt.Y("y:Q", axis=alt.Axis(title="Fisher ratio", tickCount=5))
    names = ["global optimum", "SLSQP", "your α"]
    shape = alt.Shape(
        "name:N",
        scale=alt.Scale(domain=names, range=["diamond", "square", "circle"]),
        legend=alt.Legend(title=None, orient="top", symbolOpacity=1, symbolSize=90),
    )
    stroke = alt.Stroke(
        "name:N",
        scale=alt.Scale(domain=names, range=["#0072b2", "#d55e00", "#8a8a8a"]),
        legend=shape["legend"],
    )
    points = layer("points").encode(
        x=x, y=y, tooltip=[tip("name", "Point"), tip("x", "Angle", ".1f"), tip("y", "Ratio", ".4f")]
    )
    curve = [
        layer("kinks").mark_rule(color=MUTED, strokeDash=DASH).encode(x=x),
        layer("curve").mark_line(color=INK, strokeWidth=2).encode(x=x, y=y),
    ]
    if not legend:
        return alt.layer(*curve, points.mark_circle(color=INK, size=90, opacity=1))
    return alt.layer(
        *curve,
        points.mark_point(
            strokeWidth=2.5,
            opacity=1,
            size=alt.ExprRef(expr="datum.name == 'global optimum' ? 420 : 130"),
        ).encode(shape=shape, stroke=stroke),
        points.transform_filter("datum.name == 'your α'").mark_circle(
            color=INK, size=70, opacity=1
        ),
    )
