"""Write on any figure, and hold some of its layers back, so that it can be built up in steps."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, fields, replace
from typing import Any

import altair as alt

from ..charts.figure import Figure, Table, columns
from ..charts.style import INK, PAPER, layer


@dataclass(frozen=True)
class Label:
    """Words at a point in data units, moved by (dx, dy) pixels."""

    x: float
    y: float
    words: str
    dx: float = 0
    dy: float = 0
    align: str = "center"


@dataclass(frozen=True)
class Line:
    """A segment from (x, y) to (x2, y2), in data units."""

    x: float
    y: float
    x2: float
    y2: float
    dashed: bool = False


def annotated(
    figure: Figure,
    labels: Sequence[Label] = (),
    lines: Sequence[Line] = (),
    without: tuple[str, ...] = (),
    **changes: Any,
) -> Figure:
    """Add labels and lines, and leave out the layers that use a table or parameter in ``without``.

    ``changes`` replace the figure's own fields, such as its sentence.
    """
    return replace(
        figure,
        draw=_draw,
        arguments=(figure.draw, figure.arguments, without),
        data=figure.data | {"labels": _table(Label, labels), "lines": _table(Line, lines)},
        **changes,
    )


def with_rows(figure: Figure, **kept: Any) -> Figure:
    """Keep some rows of the named tables. Each is given a list of positions."""

    def take(column: Any, rows: Any) -> Any:
        values = column if isinstance(column, list) else column.tolist()
        return [values[row] for row in rows]

    tables = {
        name: columns(**{key: take(column, rows) for key, column in figure.data[name].items()})
        for name, rows in kept.items()
    }
    return replace(figure, data=figure.data | tables)


def _table(kind: Any, items: Sequence[Any]) -> Table:
    names = [field.name for field in fields(kind)]
    return columns(**{name: [getattr(item, name) for item in items] for name in names})


def _draw(draw: Callable[..., Any], arguments: tuple[Any, ...], without: tuple[str, ...]) -> Any:
    def is_kept(one: Any) -> bool:
        return not without or not any(name in str(one.to_dict(validate=False)) for name in without)

    # Placed through the figure's own scales, so that its axes stay as they are.
    def placed(*names: str) -> dict[str, Any]:
        return {n: alt.value(alt.ExprRef(expr=f"scale('{n[0]}', datum.{n})")) for n in names}

    look: dict[str, Any] = {n: alt.ExprRef(expr=f"datum.{n}") for n in ("dx", "dy", "align")}
    look |= {"fontSize": 13, "fontWeight": 600, "lineBreak": "\n"}
    words = layer("labels").encode(text="words:N", **placed("x", "y"))
    dashes = alt.ExprRef(expr="datum.dashed ? [4, 3] : [1, 0]")
    drawing = draw(*arguments)
    # Altair moves a table that all the layers share up to the whole drawing.
    layers = [
        one.properties(data=drawing.data) if one.data is alt.Undefined else one
        for one in drawing.layer
    ]
    lines = layer("lines").encode(**placed("x", "y", "x2", "y2"))
    return alt.layer(
        *filter(is_kept, layers),
        lines.mark_rule(color=INK, strokeWidth=1.5, strokeDash=dashes),
        words.mark_text(stroke=PAPER, strokeWidth=3.5, strokeJoin="round", opacity=0.85, **look),
        words.mark_text(color=INK, **look),
    )
