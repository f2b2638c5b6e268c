"""Marks that any chart of rows can be given: rings for imputed values, arrows and names.

Each adds its own layer and fields to a finished figure, so a chart with nothing to mark has none.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..common.arrays import Floats, Ints, Mask
from ..common.messages import warn
from ..models.rows import Rows
from .figure import CodedText, Figure, Table, columns
from .style import counted, notes, padded, tip

# An arrow points right. At an axis's end it stops short of its place, clear of the labels.
_ARROW_AFTER = "M.9,-.6L1.5,0L.9,.6M1.4,-.6L2,0L1.4,.6"
_ARROW_BEFORE = "M-1.8,-.6L-1.2,0L-1.8,.6M-1.3,-.6L-.7,0L-1.3,.6"
_ANGLES = {"x": (180, 0), "y": (90, 270)}  # These turn an arrow to an axis's low or high end.


def imputed_rows(rows: Rows) -> Mask | None:
    """Mark the rows that have imputed values; None if no row has."""
    return rows.replaced > 0 if rows.replaced is not None and rows.replaced.any() else None


def marked_rows(rows: Rows | None, is_gross: Mask | None = None) -> list[Mask]:
    """List the kinds of row that get a mark, so that thinning can keep those that are rare."""
    kinds = [is_gross] if rows is None else [is_gross, imputed_rows(rows), rows.is_guess]
    return [kind for kind in kinds if kind is not None]


def imputation_remarks(rows: Rows, at: Ints) -> list[str]:
    """Say what was replaced in the rows at some positions, for a tooltip or a table."""

    def remark(row: int) -> str:
        if rows.replaced is None or rows.is_guess is None or not rows.replaced[row]:
            return "none"
        count = rows.replaced[row]
        gross = "gross" if count == 1 else "at least one gross"
        why = gross if np.isinf(rows.overall_score[row]) else "missing"
        guess = "; its class is a guess" if rows.is_guess[row] else ""
        return f"{counted(count, 'bound')}, {why}{guess}"

    return [remark(row) for row in at.tolist()]


def gross_outlier_words(rows: Rows, among: Mask | bool = True) -> str:
    """Return a sentence, to follow another, on the rows that a gross bound makes outliers."""
    if rows.replaced is None:
        return ""
    count = (rows.global_outlier & np.isinf(rows.overall_score) & (rows.replaced > 0) & among).sum()
    outliers = "is an outlier" if count == 1 else "are outliers"
    return f" {counted(count, 'row')} {outliers} because of a gross bound." if count else ""


def with_imputed(figure: Figure, table: str, rows: Rows, x: Floats, y: Floats) -> Figure:
    """Ring the rows of ``table`` that have imputed values. ``x`` and ``y`` place all its rows."""
    is_marked = imputed_rows(rows)
    if is_marked is None or rows.is_guess is None:
        return figure
    drawn = figure.data[table]["row"]
    at = np.flatnonzero(is_marked[drawn])
    is_guess = rows.is_guess[drawn[at]]
    key = notes(
        "○\u00a0imputed\u00a0values" * (not is_guess.all()), "□\u00a0guess" * bool(is_guess.any())
    )
    rings = columns(x=x[at], y=y[at], is_guess=is_guess)
    return with_rings(figure, table, imputation_remarks(rows, drawn), at, rings, key)


def with_rings(
    figure: Figure, table: str, remarks: list[str], at: Ints, rings: Table, key: str
) -> Figure:
    """Add ``remarks`` to a table's tooltips, and rings to its rows ``at`` some positions.

    ``rings`` has each one's ``x``, ``y`` and ``is_guess``. ``key`` explains them in the note.
    """
    values, codes = np.unique(remarks, return_inverse=True)
    whole = figure.data[table] | {"imputed": CodedText(values.tolist(), codes)}
    ringed = {name: _take(column, at) for name, column in whole.items()}
    return replace(
        figure,
        data=figure.data | {table: whole, "rings": ringed | rings},
        note=notes(figure.note, key),
        terms=(*figure.terms, "Imputed value"),
        additions=(*figure.additions, _Rings(table)),
    )


def with_edges(
    figure: Figure,
    table: str,
    limits: Mapping[str, Sequence[float]],
    things: Mapping[str, Mapping[str, Floats]],
    *,
    sets_axes: bool = True,
) -> Figure:
    """Stop the axes "x" or "y" at their ``limits``, and point to and count what lies beyond.

    ``things`` gives, under a noun such as "row", each one's place on both axes: as (n,) points or
    (2, n) bounds. Unless this ``sets_axes``, the figure has moved them to the limits itself.
    """
    arrows = []
    counts = []
    for noun, places in things.items():
        bounds = {axis: np.atleast_2d(values) for axis, values in places.items()}
        seen = bounds | {axis: bounds[axis].clip(low, high) for axis, (low, high) in limits.items()}
        is_beyond = np.zeros(bounds["x"].shape[1], bool)
        for axis, (low, high) in limits.items():
            sides = bounds[axis][0] < low, bounds[axis][-1] > high
            for is_past, end, angle in zip(sides, (low, high), _ANGLES[axis], strict=True):
                where = {name: seen[name].mean(0)[is_past] for name in "xy"} | {axis: end}
                arrows.append(np.column_stack(np.broadcast_arrays(where["x"], where["y"], angle)))
                is_beyond |= is_past
        if is_beyond.any():
            counts.append(counted(is_beyond.sum(), noun))
    x, y, angles = np.unique(np.vstack(arrows), axis=0).T
    axes = tuple(limits) if sets_axes else ()
    key = f"»\u00a0{' and '.join(counts)} beyond the edge" if counts else ""
    return replace(
        figure,
        data=figure.data | {"arrows": columns(x=x, y=y, angle=angles)},
        note=notes(figure.note, key),
        params=figure.params | {f"{axis}_limits": list(limits[axis]) for axis in axes},
        terms=(*figure.terms, "Beyond the edge"),
        additions=(*figure.additions, _Arrows(table, axes)),
    )


def with_names(figure: Figure, named: Mask | None) -> Figure:
    """Write the names of some rows beside their marks, if the figure draws them."""
    if named is None:
        return figure
    table, drawn = next((name, each) for name, each in figure.data.items() if "row" in each)
    at = np.flatnonzero(named[drawn["row"]])
    if (absent := named.sum() - len(at)) and not named.all():
        warn(f"annotate names {counted(absent, 'row')} of another class, which this chart lacks.")
    names = {name: _take(column, at) for name, column in drawn.items()}
    # A name goes on the side that faces the middle of the chart.
    across = next(drawn[field] for field in ("x", "right", "time", "value") if field in drawn)
    names["is_flipped"] = across[at] > across.min() + 0.7 * np.ptp(across)
    data = figure.data | {"named": names}
    return replace(figure, data=data, additions=(*figure.additions, _Names(table)))


def as_drawn(figure: Figure | None, axis: str, values: Floats) -> Floats:
    """Move values that are beyond the edge of the axis "x" or "y" to it."""
    limits = figure.params.get(f"{axis}_limits") if figure else None
    if limits is None:
        return values
    low, high = padded(limits[0], limits[1], -1e-3)  # A brush stops at the edge, so stay inside it.
    return np.clip(values, low, high)


@dataclass(frozen=True)
class _Rings:
    table: str

    def __call__(self, spec: dict[str, Any]) -> None:
        encodings = _encodings(spec, self.table)
        for encoding in encodings:
            encoding["tooltip"] = [*encoding["tooltip"], tip("imputed", "Imputed values").to_dict()]
        look = {
            "shape": {"expr": "datum.is_guess ? 'square' : 'circle'"},
            "size": {"expr": "isValid(datum.dot) ? 70 + 2.5 * datum.dot : 150"},
            "strokeWidth": {"expr": "datum.is_guess ? 1.5 : 0.9"},
            "opacity": {"expr": "isValid(datum.lit) && !datum.lit ? 0.15 : 0.8"},
        }
        _add_layer(spec, "rings", encodings[0], look, encodings[0]["tooltip"])


@dataclass(frozen=True)
class _Arrows:
    table: str
    axes: tuple[str, ...]

    def __call__(self, spec: dict[str, Any]) -> None:
        for layer in spec["layer"]:
            for axis in set(self.axes) & layer.get("encoding", {}).keys():
                ends = {"domain": {"expr": f"{axis}_limits"}, "nice": False, "zero": False}
                layer["encoding"][axis]["scale"] = ends | {"clamp": True}
        shape = _ARROW_BEFORE if self.axes else _ARROW_AFTER
        look = {"shape": shape, "size": 200, "strokeWidth": 1.6, "opacity": 1}
        look["angle"] = {"expr": "datum.angle"}
        _add_layer(spec, "arrows", _encodings(spec, self.table)[0], look, [])


@dataclass(frozen=True)
class _Names:
    table: str

    def __call__(self, spec: dict[str, Any]) -> None:
        like = _encodings(spec, self.table)[0]
        # A rectangle or a segment is named at its far end, and a bar at its tip.
        ends = {axis: like.get(f"{axis}2", {}).get("field", like[axis]["field"]) for axis in "xy"}
        encoding = {axis: like[axis] | {"field": ends[axis]} for axis in "xy"}
        words = {
            "type": "text",
            "color": {"expr": "ink"},
            "align": {"expr": "datum.is_flipped ? 'right' : 'left'"},
            "dx": {"expr": "datum.is_flipped ? -11 : 11"},
            "dy": -13,
        }
        leader = {"expr": "datum.is_flipped ? 'M0,0L-1,-1' : 'M0,0L1,-1'"}
        line = {"type": "point", "shape": leader, "size": 400, "stroke": {"expr": "ink"}}
        line |= {"strokeWidth": 0.8, "opacity": 1}
        spec["layer"].append({"data": {"name": "named"}, "mark": line, "encoding": encoding})
        halo = words | {"stroke": {"expr": "paper"}, "strokeWidth": 3, "strokeJoin": "round"}
        for mark in (halo, words):
            layer = {"data": {"name": "named"}, "mark": mark}
            spec["layer"].append(layer | {"encoding": encoding | {"text": {"field": "name"}}})


def _encodings(spec: dict[str, Any], table: str) -> list[dict[str, Any]]:
    """Return the encodings of the layers that draw a table."""
    layers = spec["layer"]
    return [each["encoding"] for each in layers if (spec | each)["data"]["name"] == table]


def _add_layer(
    spec: dict[str, Any], table: str, like: dict[str, Any], look: dict[str, Any], tooltip: list[Any]
) -> None:
    """Draw a table's ``x`` and ``y`` as outlines, on the axes of the encoding that it is like."""
    encoding = {axis: like[axis] | {"field": axis} for axis in "xy"}
    spec["layer"].append(
        {
            "data": {"name": table},
            "mark": {"type": "point", "stroke": {"expr": "ink"}, **look},
            "encoding": encoding | ({"tooltip": tooltip} if tooltip else {}),
        }
    )


def _take(column: Any, at: Ints) -> Any:
    if isinstance(column, CodedText):
        return CodedText(column.values, column.codes[at])
    return [column[row] for row in at] if isinstance(column, list) else column[at]
