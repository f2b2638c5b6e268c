"""The table that lists each row's diagnostics, sorted and a page at a time."""

import math
from collections.abc import Callable, Iterator
from functools import cache
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy.special import ndtr

from ..analysis.selection import Selection
from ..analysis.snapshot import Snapshot
from ..charts.classes import Classes
from ..charts.figure import CodedText, Table
from ..charts.glossary import explained
from ..charts.look import Say
from ..charts.marks import imputed_rows
from ..charts.style import class_names, notes
from ..common.arrays import Floats, Ints, Mask
from ..tables.intervals import GROSS
from ..ui.canvas import packed
from ..ui.inputs import TableOutput, cell_text
from .linked import Linked

_PAGE = 8  # Each page has this many rows.
_MOST_NAMED = 3  # A cell names at most this many replaced bounds.
_FIRST_MEASURE = 3  # From this column on, the first click on a heading puts the largest on top.


class _Column(NamedTuple):
    key: Any  # A number for each row shown, by which the column is sorted.
    cells: Callable[[Ints], Any]  # This writes the cells of the rows at some positions.
    decimals: int = 0  # A column of numbers shows this many.


def _numbers(key: Floats, decimals: int, shown: Callable[[Floats], Floats] = np.asarray) -> _Column:
    return _Column(key, lambda at: [f"{each:.{decimals}f}" for each in shown(key[at])], decimals)


def _columns(snapshot: Snapshot) -> dict[str, _Column]:
    """Return the table's columns, under their headings."""
    rows = snapshot.rows
    places = Classes.of(rows, snapshot.map_class).places
    labels = np.array([*class_names(rows.labels), ""], object)  # The last is for −1: no label.

    def outliers(at: Ints) -> Any:
        return np.select([rows.global_outlier[at], rows.local_outlier[at]], ["global", "local"], "")

    # Global outliers sort above local ones, and the farthest of them highest.
    outlier_key = np.where(rows.global_outlier, 2 + rows.overall_score.clip(0), rows.local_outlier)
    columns = {
        "Observation": _Column(np.arange(len(rows)), lambda at: map(cell_text, rows.index[at])),
        "True": _Column(places[rows.given], lambda at: labels[rows.true[at]]),
        "Predicted": _Column(places[rows.predicted], lambda at: labels[rows.predicted[at]]),
        "ℓDAC": _numbers(rows.ldac, 3),
        "Farness": _numbers(rows.score, 4, ndtr),
        "Outlier": _Column(outlier_key, outliers),
    }
    if imputed_rows(rows) is not None:
        columns["Imputed values"] = _Column(rows.replaced, lambda at: _replaced(snapshot, at))
    return columns


def _replaced(snapshot: Snapshot, at: Ints) -> Iterator[str]:
    """Name the replaced bounds of the rows at some positions, with the values that were read."""
    dataset = snapshot.dataset
    given = dataset.bounds(snapshot.settings.variables).take(dataset.positions(snapshot.part)[at])
    replaced = np.asarray(snapshot.data.take(at).replaced)
    for marks, read in zip(replaced, given.bounds(), strict=True):
        named = [
            f"{('lower', 'upper')[side]} {given.names[j]} was "
            + (cell_text(read[j, side]) if marks[j, side] == GROSS else "missing")
            for j, side in np.argwhere(marks)
        ]
        more = f" and {len(named) - _MOST_NAMED} more" if len(named) > _MOST_NAMED else ""
        guess = "; its class is a guess" if len(named) > len(given.names) else ""
        yield ", ".join(named[:_MOST_NAMED]) + more + guess


def _recorded(column: _Column, say: Say) -> dict[str, Any]:
    """Return each row's rank, and the cells in the order of the ranks, where they pack well."""
    texts = [say(str(cell)) for cell in column.cells(np.argsort(column.key, kind="stable"))]
    table: Table = {"rank": np.unique(column.key, return_inverse=True)[1]}
    if column.decimals:  # The steps from each number to the next are small, in the last digit.
        table["steps"] = np.diff([int(text.replace(".", "")) for text in texts], prepend=0)
    else:
        codes, distinct = pd.factorize(np.array(texts, object))
        are_few = len(distinct) < min(len(texts) / 2, 2**16)
        table["cells"] = CodedText(list(distinct), codes) if are_few else texts
    return packed(table) | {"decimals": column.decimals}


class RowTable(Linked, TableOutput):
    """The rows' diagnostics, a page at a time, with the selected ones lit and first.

    A tick beside a row adds it to the selection, or takes it away.

    ``state`` is the :class:`State` or Explorer to follow. ``traits`` are ``colours``, ``words``
    and ``captions`` of its own, or those that every Jupyter widget has, such as ``layout``.
    """

    follows = frozenset({"fit", "tau", "rows", "selection", "subject"})
    _page = 0
    _column = _FIRST_MEASURE  # The rows are sorted by this column.
    _descending = True
    # No row moves while rows are ticked. This holds the selection, and the rows listed first.
    _ticking: tuple[Selection, Mask | None] | None = None

    def follow(self, topics: set[str]) -> None:
        is_own_tick = self._ticking and self._ticking[0] == self.state.snapshot.selection
        if "rows" in topics or ("selection" in topics and not is_own_tick):
            self._page = 0
            self._ticking = None
        super().follow(topics)

    def _first(self, snapshot: Snapshot) -> Mask | None:
        return self._ticking[1] if self._ticking else snapshot.picked

    def _order(self, snapshot: Snapshot, column: _Column) -> Ints:
        """Return this page's rows, without sorting all the others."""
        picked = self._first(snapshot)
        key = np.asarray(column.key) * (-1.0 if self._descending else 1.0)
        everyone = np.arange(len(key))
        end = (self._page + 1) * _PAGE
        order = []
        for group in [everyone] if picked is None else [everyone[picked], everyone[~picked]]:
            if len(group) > end:
                last = np.partition(key[group], end - 1)[end - 1]
                group = group[key[group] <= last]
            order.append(group[np.argsort(key[group], kind="stable")[:end]])
        return np.concatenate(order)[end - _PAGE : end]

    def show(self, snapshot: Snapshot) -> None:
        picked = snapshot.picked
        subject = snapshot.subject
        columns = _columns(snapshot)
        if self._column >= len(columns):
            self._column = _FIRST_MEASURE
        order = self._order(snapshot, list(columns.values())[self._column])
        lines = zip(*(column.cells(order) for column in columns.values()), strict=True)
        more_terms = ["Imputed value"] if "Imputed values" in columns else []
        self.content = {
            "title": "Observations",
            "note": notes(
                snapshot.diagnostics.caption, "" if picked is None else f"{picked.sum():,} selected"
            ),
            "terms": explained("ℓDAC", "Farness", "τ", *more_terms),
            "header": list(columns),
            "ticks": True,
            "sorted": [self._column, self._descending],
            "page": [self._page, math.ceil(len(snapshot.rows) / _PAGE)],
            "rows": [
                {
                    "row": row,
                    "cells": list(map(str, cells)),
                    "lit": picked is not None and bool(picked[row]),
                    "current": row == subject,
                }
                for row, cells in zip(order.tolist(), lines, strict=True)
            ],
        }

    def recorded_traits(self) -> dict[str, Any]:
        """Add every row's ranks and cells, so that a page with no kernel can sort and turn."""
        names, *others = _columns(self.state.snapshot).values()
        say = cache(self.look.words.say)
        columns = [_recorded(names, str), *(_recorded(column, say) for column in others)]
        recorded = {str(at): column for at, column in enumerate(columns)}
        table = {"columns": recorded, "size": _PAGE, "measures": _FIRST_MEASURE}
        return super().recorded_traits() | table

    def on_sort(self, column: int) -> None:
        if column == self._column:
            self._descending = not self._descending
        else:
            self._descending = column >= _FIRST_MEASURE
        self._column = column
        self._page = 0
        self.redraw()

    def on_page(self, page: int) -> None:
        self._page = min(max(page, 0), self.content["page"][1] - 1)
        self.redraw()

    def on_tick(self, row: int) -> None:
        with self.state.lock:
            snapshot = self.state.snapshot
            ticked = snapshot.pick([row]).positions
            selection = Selection(np.setxor1d(snapshot.selection.positions, ticked))
            self._ticking = selection, self._first(snapshot)
            self.state.update(selection=selection)

    def on_row(self, row: int) -> None:
        self.state.update(subject=row)
