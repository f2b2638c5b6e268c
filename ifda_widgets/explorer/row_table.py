"""The table that lists each row's diagnostics, sorted and a page at a time."""

import math

import numpy as np
from scipy.special import ndtr

from ..analysis.selection import Selection
from ..analysis.snapshot import Snapshot
from ..charts.classes import Classes
from ..charts.glossary import explained
from ..charts.marks import has_stand_ins, stand_in_remarks
from ..charts.style import class_names, notes
from ..common.arrays import Ints, Mask
from .inputs import TableOutput, cell_text
from .linked import Linked


class RowTable(Linked, TableOutput):
    """The rows' diagnostics, a page at a time, with the selected ones lit and first.

    A tick beside a row adds it to the selection, or takes it away.
    """

    follows = frozenset({"fit", "tau", "rows", "selection", "subject"})
    _PAGE = 8
    _HEADER = ("Observation", "True", "Predicted", "ℓDAC", "Farness", "Outlier")
    _page = 0
    _column = 3  # The one that it is sorted by.
    _descending = True
    # While rows are ticked here, none moves: this holds the selection so far, and who came first.
    _ticking: tuple[Selection, Mask | None] | None = None

    def follow(self, topics: set[str]) -> None:
        is_own_tick = self._ticking and self._ticking[0] == self.state.snapshot.selection
        if "rows" in topics or ("selection" in topics and not is_own_tick):
            self._page = 0
            self._ticking = None
        super().follow(topics)

    def _first(self, snapshot: Snapshot) -> Mask | None:
        return self._ticking[1] if self._ticking else snapshot.picked

    def _order(self, snapshot: Snapshot) -> Ints:
        """Return this page's rows, without sorting all the others."""
        rows = snapshot.rows
        picked = self._first(snapshot)
        everyone = np.arange(len(rows))
        places = Classes.of(rows, snapshot.map_class).places
        classes = places[rows.given], places[rows.predicted]
        keys = (everyone, *classes, rows.ldac, rows.score, rows.overall_score, rows.replaced)
        key = np.asarray(keys[self._column]) * (-1.0 if self._descending else 1.0)
        end = (self._page + 1) * self._PAGE
        order = []
        for group in [everyone] if picked is None else [everyone[picked], everyone[~picked]]:
            if len(group) > end:
                last = np.partition(key[group], end - 1)[end - 1]
                group = group[key[group] <= last]
            order.append(group[np.argsort(key[group], kind="stable")[:end]])
        return np.concatenate(order)[end - self._PAGE : end]

    def show(self, snapshot: Snapshot) -> None:
        rows = snapshot.rows
        picked = snapshot.picked
        more = [] if has_stand_ins(rows) is None else ["Stand-ins"]
        if self._column >= len(self._HEADER) + len(more):
            self._column = RowTable._column
        order = self._order(snapshot)
        remarks = ["" if words == "none" else words for words in stand_in_remarks(rows, order)]
        subject = snapshot.subject
        labels = [*class_names(rows.labels), ""]  # The last is for code −1: no label.
        outlying = [rows.global_outlier[order], rows.local_outlier[order]]
        kinds = np.select(outlying, ["global", "local"], "")
        self.content = {
            "title": "Observations",
            "note": notes(
                snapshot.diagnostics.caption, "" if picked is None else f"{picked.sum():,} selected"
            ),
            "terms": explained("ℓDAC", "Farness", "τ", *(["Stand-in"] if more else [])),
            "header": (*self._HEADER, *more),
            "ticks": True,
            "sorted": [self._column, self._descending],
            "page": [self._page, math.ceil(len(rows) / self._PAGE)],
            "rows": [
                {
                    "row": row,
                    "cells": [
                        cell_text(name),
                        labels[rows.true[row]],
                        labels[rows.predicted[row]],
                        f"{rows.ldac[row]:.3f}",
                        f"{ndtr(rows.score[row]):.4f}",
                        str(kind),
                        *([remark] if more else []),
                    ],
                    "lit": picked is not None and bool(picked[row]),
                    "current": row == subject,
                }
                for row, name, kind, remark in zip(
                    order.tolist(), rows.index[order], kinds, remarks, strict=True
                )
            ],
        }

    def on_sort(self, column: int) -> None:
        if column == self._column:
            self._descending = not self._descending
        else:
            self._descending = column >= self._HEADER.index("ℓDAC")  # Measures start at the worst.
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
