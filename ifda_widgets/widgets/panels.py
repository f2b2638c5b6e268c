"""Panels with a button that starts longer work: tuning, comparing and exporting."""

from collections.abc import Callable
from typing import Any, ClassVar

import numpy as np
import pandas as pd
from sklearn.model_selection import GroupShuffleSplit, TimeSeriesSplit

from ..charts.figure import Figure
from ..charts.figures.scores import comparison_figure, tuning_figure
from ..charts.style import notes
from ..core.common import collecting
from ..io.writing import spreadsheet_csv
from ..models.comparison import compare
from ..models.search import IFDACV
from .base import Group, Linked, asset
from .inputs import Button, Text
from .state import State
from .views import View

Report = Callable[[float], None]


class _Result(View):
    """Shows a slow result for as long as the settings that it depends on stay the same."""

    _topics: ClassVar[set[str]] = {"fit"}
    _depends_on: ClassVar[tuple[str, ...]]
    _result: Any = None
    _settings = ""

    def _key(self) -> str:
        return repr([getattr(self.state._fit.settings, name) for name in self._depends_on])

    def _keep(self, result: Any) -> None:
        self._result, self._settings = result, self._key()
        self._refresh()

    def _current(self) -> Any:
        return self._result if self._settings == self._key() else None


class _HeatMap(_Result):
    _depends_on = ("variables", "orthogonality", "solver", "rule", "priors")

    def _make(self) -> Figure | None:
        if (search := self._current()) is None:
            return None
        settings = self.state._fit.settings
        note = notes(
            self.state._dataset.caption("train"),
            f"accuracy over {len(search.split_scores_)} half splits",
        )
        best, now = (
            (search.delta_, search.n_components_),
            (settings.delta, len(self.state.model.ratios_)),
        )
        return tuning_figure(search.scores_, best, note, now)

    def _on_click(self, datum: dict[str, Any] | None, x: float, y: float) -> None:
        if datum:
            self.state.update(delta=datum["delta"], n_components=int(datum["count"]))


def _training_rows(state: State) -> tuple[pd.DataFrame, pd.Series, Any]:
    dataset = state._dataset
    rows = dataset.inputs["data"].iloc[dataset.parts["train"]]
    if dataset.time is not None and dataset.groups is None:
        rows = rows.iloc[np.argsort(dataset.times[0][dataset.parts["train"]], kind="stable")]
    groups = None if dataset.groups is None else rows[dataset.groups]
    return rows[list(state._fit.settings.variables)], rows[dataset.target], groups


class Tuner(Group):
    """Cross-validates δ and s on the training rows. A click on a cell sets the controls."""

    def __init__(self, state: State) -> None:
        self._map = _HeatMap(state)
        self._words = Text(("hint", self._HINT))
        tune, best = Button("Tune", self._tune, main=True), Button("Use the best", self._use_best)
        super().__init__("stack", Group("bar", tune, best, self._words), self._map)

    _HINT = "Tries δ = 0, 0.01, …, 0.25 and each s on the training rows alone. Then click a cell."

    def _tune(self, progress: Report) -> None:
        state = self._map.state
        X, y, groups = _training_rows(state)
        settings = state.model.get_params()
        del settings["delta"], settings["n_components"]
        if settings["solver"] == "exact":
            settings["solver"] = "auto"  # Hundreds of enumerations would take hours.
        cv = None if groups is None else GroupShuffleSplit(30, test_size=0.5, random_state=0)
        with collecting() as warnings:
            self._map._keep(IFDACV(cv=cv, progress=progress, **settings).fit(X, y, groups))
        self._words.say(
            ("hint", self._HINT), *(("warning", w) for w in warnings if w not in state._fit.notes)
        )

    def _use_best(self, progress: Report) -> None:
        if self._map._current() is None:
            self._tune(progress)
        search = self._map._current()
        self._map.state.update(delta=search.delta_, n_components=search.n_components_)


class _Scores(_Result):
    _depends_on = ("variables", "orthogonality")

    def _make(self) -> Figure | None:
        if (table := self._current()) is None:
            return None
        return comparison_figure(
            table, notes(self.state._dataset.caption("train"), f"accuracy, {table.attrs['folds']}")
        )


class Comparison(Group):
    """Cross-validates both rules and two LDAs on the same folds of the training rows."""

    def __init__(self, state: State) -> None:
        self._scores = _Scores(state)
        hint = Text(
            ("hint", "Both rules against ordinary LDA. δ and s are chosen inside each fold.")
        )
        super().__init__(
            "stack", Group("bar", Button("Compare", self._compare, main=True), hint), self._scores
        )

    def _compare(self, progress: Report) -> None:
        state = self._scores.state
        X, y, groups = _training_rows(state)
        ordered = groups is None and state._dataset.time is not None
        with collecting():  # The status line already has the training rows' warnings.
            table = compare(
                X, y, cv=TimeSeriesSplit(4) if ordered else None, groups=groups,
                orthogonality=state._fit.settings.orthogonality, progress=progress,
            )  # fmt: skip
        table.attrs["folds"] = (
            "folds in time order"
            if ordered
            else "stratified folds"
            if groups is None
            else "folds by group"
        )
        self._scores._keep(table)


class _Code(Linked):
    _esm = asset("dom.js", "text.js")
    _topics: ClassVar[set[str]] = {"fit", "tau", "rows"}
    wanted = False

    def _refresh(self) -> None:
        self.content = {"paragraphs": [["code", self.state.to_code()]] if self.wanted else []}


class Exports(Group):
    """Downloads: diagnostics as CSV, the HTML report, and the Python that reproduces them."""

    def __init__(self, state: State) -> None:
        self._code = _Code(state)
        self._state = state = self._code.state
        buttons = Group(
            "bar",
            Button("CSV, all rows", lambda _: ("ifda-results.csv", self._csv(selected=False))),
            Button("CSV, selection", lambda _: ("ifda-selection.csv", self._csv(selected=True))),
            Button("HTML report", lambda _: ("ifda-report.html", state.to_html().encode())),
            Button("Show Python code", self._show_code),
            Button("Download code", lambda _: ("ifda_analysis.py", state.to_code().encode())),
            Text(("hint", "Each chart's ↓ menu saves it as PNG or SVG.")),
        )
        super().__init__("stack", buttons, self._code)

    def _show_code(self, _: Report) -> None:
        self._code.wanted = True
        self._code._refresh()

    def _csv(self, *, selected: bool) -> bytes:
        state = self._state
        if selected and state._mask is None:
            raise ValueError(
                "Nothing is selected. Click a block of the mosaic, or drag over the class map."
            )
        table = state._fit.results(state._tau)
        return spreadsheet_csv(table[state._mask] if selected else table)
