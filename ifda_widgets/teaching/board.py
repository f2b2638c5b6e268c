"""A few rectangles on squared paper, with a direction and the shadows that they cast on it."""

from typing import Any

import altair as alt
import numpy as np

from ..charts.figure import CodedText, Table, columns
from ..charts.style import by_class
from ..common.arrays import Floats
from ..core.mallows import project
from .dial.figure import shadow_layers


def boxes_table(bounds: Floats, names: list[str], given: CodedText) -> Table:
    """``bounds`` is (n, 4): left, right, bottom and top."""
    left, right, bottom, top = bounds.T
    return columns(name=names, given=given, left=left, right=right, bottom=bottom, top=top)


def cast(bounds: Floats, alpha: Floats, through: Floats) -> tuple[Table, Table]:
    """Return the ends of the shadows, and the rays that cast them from two corners of each.

    Each shadow lies on the line along α that passes ``through`` a point: one for all, or (n, 2).
    """
    along = alpha / np.hypot(*alpha)
    centres, ranges = (bounds[:, ::2] + bounds[:, 1::2]) / 2, bounds[:, 1::2] - bounds[:, ::2]
    middle, width = project(centres - through, ranges, along)
    ends = np.array([through + np.outer(middle + side * width / 2, along) for side in (-1, 1)])
    corners = np.array([centres + side * np.sign(along) * ranges / 2 for side in (-1, 1)])
    return _segments(*ends), _segments(corners.reshape(-1, 2), ends.reshape(-1, 2))


def _segments(starts: Floats, ends: Floats) -> Table:
    return columns(x=starts[:, 0], y=starts[:, 1], x2=ends[:, 0], y2=ends[:, 1])


def on_board(x: str, y: str) -> dict[str, Any]:
    """Encode two fields on one scale, which holds ``frame``: [left, right, bottom, top]."""
    unit = "max((frame[1] - frame[0]) / width, (frame[3] - frame[2]) / height)"

    def channel(kind: Any, field: str, k: int, room: str, title: str) -> Any:
        middle, half = f"(frame[{k}] + frame[{k + 1}]) / 2", f"{unit} * {room} / 2"
        domain = alt.ExprRef(expr=f"[{middle} - {half}, {middle} + {half}]")
        ticks = alt.ExprRef(expr=f"sequence(ceil(frame[{k}]), floor(frame[{k + 1}]) + 1)")
        evens = "datum.value % 2 ? '' : format(datum.value, 'd')"
        axis = alt.Axis(title=title, values=ticks, labelExpr=evens, labelOverlap=False)
        return kind(f"{field}:Q", scale=alt.Scale(domain=domain, nice=False, zero=False), axis=axis)

    return {"x": channel(alt.X, x, 0, "width", "x1"), "y": channel(alt.Y, y, 2, "height", "x2")}


def class_colour() -> alt.Color:
    """It needs no legend, since the marks are named on the figure."""
    return alt.Color("given:N", scale=by_class("given", None)["scale"], legend=None)


def draw_board() -> Any:
    return alt.layer(*shadow_layers(on_board, class_colour(), weight=2))
