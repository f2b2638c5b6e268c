"""Rectangles, a direction α, and the shadows that they cast on it (Moore's projection).

The dial, the sandbox and the ratio story all draw this. Each fills the tables "boxes", "shadows",
"rays" and "arrow" with the functions here, and draws them with :func:`shadow_layers`.
"""

from collections.abc import Callable
from typing import Any

import altair as alt
import numpy as np

from ..charts.figure import CodedText, Table, columns
from ..charts.style import DASH, INK, MUTED, by_class, layer, tip
from ..common.arrays import Floats
from ..core.mallows import project
from ..tables.intervals import Intervals


def boxes_table(data: Intervals, given: CodedText) -> Table:
    """Return a rectangle for each row of two variables. ``given`` holds the rows' classes."""
    (left, right), (bottom, top) = data.bounds().transpose(1, 2, 0)
    return _names(data, given) | columns(left=left, right=right, bottom=bottom, top=top)


def shadow_tables(
    data: Intervals, given: CodedText, alpha: Floats, through: Floats
) -> dict[str, Table]:
    """Return the rows' "shadows", and the "rays" that cast them from two corners of each row.

    Each shadow lies on the line along α that passes ``through`` a point: one for all, or (n, 2).
    The rays to the n lower ends come first, and then those to the n upper ends.
    """
    along = alpha / np.hypot(*alpha)
    middle, width = project(data.centres - through, data.ranges, along)
    ends = [through + np.outer(middle + side * width / 2, along) for side in (-1, 1)]
    corners = [data.centres + side * np.sign(along) * data.ranges / 2 for side in (-1, 1)]
    rays = _segments(np.vstack(corners), np.vstack(ends))
    return {"shadows": _names(data, given) | _segments(*ends), "rays": rays}


def arrow_table(middle: Any, halves: Any, names: list[str]) -> Table:
    """Return an arrow for each name, from ``middle`` − half to ``middle`` + half."""
    halves = np.reshape(halves, (-1, 2))
    turn = np.degrees(np.arctan2(*halves.T))  # Clockwise from straight up, as Vega turns a shape.
    return _segments(middle - halves, middle + halves) | columns(turn=turn, name=names)


def _names(data: Intervals, given: CodedText) -> Table:
    return columns(name=[str(name) for name in data.index], given=given)


def _segments(starts: Floats, ends: Floats) -> Table:
    return columns(x=starts[:, 0], y=starts[:, 1], x2=ends[:, 0], y2=ends[:, 1])


def on_board(
    x: str, y: str, titles: tuple[str, str] = ("x1", "x2"), **options: Any
) -> dict[str, Any]:
    """Encode two fields on one scale, which holds ``frame``: [left, right, bottom, top].

    ``titles`` and ``options`` are for the two axes.
    """
    unit = "max((frame[1] - frame[0]) / width, (frame[3] - frame[2]) / height)"

    def channel(kind: Any, field: str, k: int, room: str, title: str) -> Any:
        middle = f"(frame[{k}] + frame[{k + 1}]) / 2"
        half = f"{unit} * {room} / 2"
        domain = alt.ExprRef(expr=f"[{middle} - {half}, {middle} + {half}]")
        ticks = alt.ExprRef(expr=f"sequence(ceil(frame[{k}]), floor(frame[{k + 1}]) + 1)")
        evens = "datum.value % 2 ? '' : format(datum.value, 'd')"
        axis = alt.Axis(title=title, values=ticks, labelExpr=evens, labelOverlap=False, **options)
        return kind(f"{field}:Q", scale=alt.Scale(domain=domain, nice=False, zero=False), axis=axis)

    return {
        "x": channel(alt.X, x, 0, "width", titles[0]),
        "y": channel(alt.Y, y, 2, "height", titles[1]),
    }


def class_colour() -> alt.Color:
    """Colour by the field "given". It needs no legend, since the marks are named on the figure."""
    return alt.Color("given:N", scale=by_class("given", None)["scale"], legend=None)


def class_outline() -> alt.Stroke:
    """The same colours, for the edge of a rectangle."""
    return alt.Stroke("given:N", scale=class_colour()["scale"], legend=None)


def shadow_layers(
    at: Callable[[str, str], dict[str, Any]], colour: alt.Color, weight: float
) -> list[Any]:
    """Draw the four tables. ``at`` encodes two fields as x and y; ``weight`` thickens the lines."""
    whole = {**at("left", "bottom"), "x2": "right", "y2": "top"}
    segment = {**at("x", "y"), "x2": "x2", "y2": "y2"}
    arrow = layer("arrow")
    head = arrow.encode(**at("x2", "y2"))
    turn = alt.ExprRef(expr="datum.turn")
    name = [tip("name", "Observation")]
    return [
        layer("boxes")
        .mark_rect(fillOpacity=0.06 + 0.04 * weight, strokeOpacity=0.8, strokeWidth=weight)
        .encode(**whole, color=colour, stroke=class_outline(), tooltip=name),
        layer("rays").mark_rule(color=MUTED, strokeDash=DASH, clip=True).encode(**segment),
        arrow.mark_rule(color=INK, strokeWidth=2).encode(**segment),
        layer("shadows")
        .mark_rule(strokeWidth=1.5 * weight**2, clip=True)
        .encode(**segment, color=colour, tooltip=name),
        head.mark_point(shape="triangle", filled=True, size=180, opacity=1, color=INK, angle=turn),
        head.mark_text(fontSize=16, align="left", dx=9, dy=-8, color=INK).encode(text="name:N"),
    ]
