"""The views that are words and numbers: the ratios, the status line and the table of rows."""

from typing import Any, ClassVar

import numpy as np
from scipy.special import ndtr

from ..charts.figures.directions import direction_names
from ..charts.style import OUTLIER, class_colours, class_names, notes
from .base import Linked, asset
from .inputs import TableOutput, cell_text
from .state import State


class Ratios(Linked):
    """Each direction's Fisher ratio, with its between and within inertia in centres and ranges."""

    _esm = asset("dom.js", "ratios.js")
    _topics: ClassVar[set[str]] = {"fit"}

    def _refresh(self) -> None:
        fit = self.state._fit
        ratios = fit.model.ratios_
        found = (
            "local optimum (SLSQP)" if fit.settings.solver == "slsqp" else "best found by search"
        )
        self.content = {
            "note": notes(
                self.state._dataset.caption("train"),
                "global optimum" if fit.model.certified_ else found,
            ),
            "names": direction_names(len(ratios)),
            "ratios": ratios.tolist(),
            "inertia": fit.inertia.T.tolist(),
            "stamp": self.state._revision,
        }


class Status(Linked):
    """The scores and the rows that they are measured on, the legend, warnings and errors."""

    _esm = asset("dom.js", "status.js")
    _topics: ClassVar[set[str]] = {"fit", "tau", "rows", "status", "progress"}

    def __init__(self, state: State) -> None:
        super().__init__(state)
        self.state._status_lines += 1

    def _refresh(self) -> None:
        state, report = self.state, self.state.diagnostics
        labelled = report._is_labelled
        scores = (
            {"Accuracy": report.accuracy, "Macro F1": report.macro_f1, "G-mean": report.g_mean}
            if labelled
            else {}
        )
        names = class_names(report._truth.labels)
        caveat = (
            ", so optimistic" if state._part == "train" else "" if labelled else ", without labels"
        )
        self.content = {
            "scores": [[name, f"{score:.3f}"] for name, score in scores.items()]
            + [["Outliers", f"{report._global_outliers.sum():,}"]],
            "rows": f"on {report.caption}{caveat}",
            "legend": [*zip(names, class_colours(len(names)), strict=True), ("outlier ▲", OUTLIER)],
            "notes": state._dataset.notes + state._fit.notes + report.notes,
            "refusal": state._error,
            "progress": state._progress,
        }

    def close(self) -> None:
        if self.comm is not None:
            self.state._status_lines -= 1
        super().close()


class RowTable(Linked, TableOutput):
    """The rows' diagnostics, a page at a time, with the selected ones lit and first."""

    _topics: ClassVar[set[str]] = {"fit", "tau", "rows", "selection", "subject"}
    _PAGE = 8
    _HEADER = ("Observation", "True", "Predicted", "ℓDAC", "Farness", "Outlier")
    _page, _column, _descending = 0, 3, True

    def _hear(self, topics: set[str]) -> None:
        if topics & {"rows", "selection"}:
            self._page = 0
        super()._hear(topics)

    def _order(self) -> Any:
        """Return this page's rows, without sorting all the others."""
        report, picked = self.state.diagnostics, self.state._picked()
        rows = report._rows
        keys = (
            np.arange(len(rows.ldac)),
            rows.given,
            rows.predicted,
            rows.ldac,
            rows.score,
            rows.overall_score,
        )
        key = keys[self._column] * (-1.0 if self._descending else 1.0)
        end, order = (self._page + 1) * self._PAGE, []
        for group in (
            [np.arange(len(key))] if picked is None else map(np.flatnonzero, (picked, ~picked))
        ):
            if len(group) > end:
                group = group[key[group] <= np.partition(key[group], end - 1)[end - 1]]
            order.append(group[np.argsort(key[group], kind="stable")[:end]])
        return np.concatenate(order)[end - self._PAGE : end]

    def _refresh(self) -> None:
        report, picked = self.state.diagnostics, self.state._picked()
        order, subject = self._order(), self.state._subject_row()
        rows, labels = report._rows, [*class_names(report._truth.labels), ""]
        kinds = np.where(
            report._global_outliers[order],
            "global",
            np.where(report._local_outliers[order], "local", ""),
        )
        self.content = {
            "title": "Observations",
            "note": report.caption + ("" if picked is None else f" · {picked.sum():,} selected"),
            "header": self._HEADER,
            "sorted": [self._column, self._descending],
            "page": [self._page, -(-len(rows.ldac) // self._PAGE)],
            "rows": [
                {
                    "row": row,
                    "cells": [
                        cell_text(name),
                        labels[report._truth.codes[row]],
                        labels[rows.predicted[row]],
                        f"{rows.ldac[row]:.3f}",
                        f"{ndtr(rows.score[row]):.4f}",
                        str(kind),
                    ],
                    "lit": picked is not None and bool(picked[row]),
                    "current": row == subject,
                }
                for row, name, kind in zip(order.tolist(), report._index[order], kinds, strict=True)
            ],
        }

    def _on_sort(self, column: int) -> None:
        self._descending = not self._descending if column == self._column else column >= 3
        self._column, self._page = column, 0
        self._refresh()

    def _on_page(self, page: int) -> None:
        self._page = min(max(page, 0), self.content["page"][1] - 1)
        self._refresh()

    def _on_row(self, row: int) -> None:
        self.state._explain(row)
