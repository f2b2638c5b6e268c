"""Panels with a button that starts longer work: tuning, comparing and exporting."""

from collections.abc import Callable
from functools import partial
from typing import Any, ClassVar

from ..analysis.saved import work_bytes
from ..analysis.snapshot import Snapshot
from ..analysis.validation import NOT_FOR_TUNING, comparison, tune
from ..charts.figure import Figure
from ..charts.figures.comparison import comparison_figure
from ..charts.figures.scores import tuning_figure
from ..charts.style import notes
from ..common.messages import collecting
from ..common.progress import Advance
from ..io.writing import spreadsheet_csv
from ..models.settings import SETTINGS
from .base import Group, script
from .file_picker import Upload
from .inputs import Button, Choice, Paragraphs
from .linked import Linked
from .shared import StateLike, state_of
from .view import View

_SCORES = {"accuracy": "Accuracy", "balanced_accuracy": "Balanced accuracy"}


class _Result(View):
    """Shows a slow result for as long as the settings that it depends on stay the same."""

    follows = frozenset({"fit"})
    depends_on: ClassVar[tuple[str, ...]]
    _result: Any = None
    _settings = ""

    def compute(self, job: Callable[[Snapshot], Any]) -> list[tuple[str, str]]:
        """Run a job and show its result. Return the warnings that the fit has not given."""
        snapshot = self.state.snapshot
        with collecting() as warnings:
            self._result = job(snapshot)
        self._settings = self._key(snapshot)
        self.redraw()
        return [("warning", words) for words in warnings if words not in snapshot.fit.notes]

    def result_for(self, snapshot: Snapshot) -> Any:
        return self._result if self._settings == self._key(snapshot) else None

    def _key(self, snapshot: Snapshot) -> str:
        others = [name for name in SETTINGS if name not in self.depends_on]
        return snapshot.settings.key(*others)


class _HeatMap(_Result):
    depends_on = tuple(SETTINGS.keys() - NOT_FOR_TUNING)
    needs = "directions"
    otherwise = "{classifier} has nothing to tune: it has no δ and no directions."

    def figure(self, snapshot: Snapshot) -> Figure | None:
        search = self.result_for(snapshot)
        if search is None:
            return None
        splits = f"{len(search.split_scores_)} {search.cv.description}"
        note = notes(snapshot.dataset.caption("train"), f"accuracy over {splits}")
        best = search.delta_, search.n_components_
        current = snapshot.settings.delta, len(snapshot.model.ratios_)
        return tuning_figure(search.scores_, best, note, current)

    def on_click(self, datum: dict[str, Any] | None, x: float, y: float) -> None:
        if datum:
            self.state.update(delta=datum["delta"], n_components=int(datum["count"]))


class Tuner(Group):
    """Cross-validates δ and s on the training rows. A click on a cell sets the controls.

    ``state`` is the :class:`State` or Explorer to follow. If it has a ``time``, four folds each
    test on rows later than their training rows. Otherwise there are 30 half splits, as in
    :class:`IFDACV`, which keep any ``groups`` whole. The chart's caption names the splits.
    """

    _HINT = "Tries δ = 0, 0.01, …, 0.25 and each s on the training rows alone. Then click a cell."

    def __init__(self, state: StateLike) -> None:
        self._map = _HeatMap(state)
        self._words = Paragraphs(("hint", self._HINT))
        buttons = [Button("Tune", self._tune, main=True), Button("Use the best", self._use_best)]
        super().__init__("stack", Group("bar", *buttons, self._words), self._map)

    def _tune(self, progress: Advance) -> None:
        warnings = self._map.compute(lambda snapshot: tune(snapshot, progress))
        self._words.say(("hint", self._HINT), *warnings)

    def _use_best(self, progress: Advance) -> None:
        state = self._map.state
        if self._map.unavailable_reason or self._map.result_for(state.snapshot) is None:
            self._tune(progress)
        search = self._map.result_for(state.snapshot)
        state.update(delta=search.delta_, n_components=search.n_components_)


class _Scores(_Result):
    depends_on = ("variables", "orthogonality", "robust")

    def figure(self, snapshot: Snapshot) -> Figure | None:
        table = self.result_for(snapshot)
        if table is None:
            return None
        note = notes(snapshot.dataset.caption("train"), table.attrs["folds"])
        return comparison_figure(table, note, _SCORES[table.attrs["scoring"]])


class Comparison(Group):
    """Cross-validates both rules, two LDAs and IntervalQDA on the same folds of the training rows.

    ``state`` is the :class:`State` or Explorer to follow. If it has a ``time``, four folds each
    test on rows later than their training rows. Otherwise the folds are those of :func:`compare`,
    which keep any ``groups`` whole. The chart's caption names the folds.

    All get the same priors: the classes' shares for accuracy, and equal ones for balanced accuracy.
    """

    _HINT = "All get the same folds and the same priors. δ and s are chosen inside each fold."

    def __init__(self, state: StateLike) -> None:
        self._scores = _Scores(state)
        self._scoring = Choice("Score", _SCORES, self._forget, kind="toggle")
        button = Button("Compare", self._compare, main=True)
        self._words = Paragraphs(("hint", self._HINT))
        super().__init__("stack", Group("bar", self._scoring, button, self._words), self._scores)

    def _compare(self, progress: Advance) -> None:
        scoring = self._scoring.chosen
        warnings = self._scores.compute(lambda snapshot: comparison(snapshot, scoring, progress))
        self._words.say(("hint", self._HINT), *warnings)

    def _forget(self) -> None:
        self._scores.compute(lambda snapshot: None)
        self._words.say(("hint", self._HINT))


class _Code(Linked):
    """The Python that reproduces the fit, once it is wanted."""

    _esm = script("text.js")
    follows = frozenset({"fit", "tau", "rows"})
    wanted = False

    def show(self, snapshot: Snapshot) -> None:
        self.content = {"paragraphs": [["code", snapshot.to_code()]] if self.wanted else []}


def save_button(current: Callable[[], Snapshot]) -> Button:
    """Return a button that downloads the ``current`` snapshot as saved work."""
    return Button("Save work", lambda _: ("work.ifda", work_bytes(current())))


class Exports(Group):
    """Downloads: diagnostics as CSV, the HTML report, the Python code, and the work itself.

    ``state`` is the :class:`State` or Explorer to follow. With ``on_open``, a function that gets a
    file's name and content, it offers to open saved work too.
    """

    def __init__(
        self, state: StateLike, on_open: Callable[[str, bytes], object] | None = None
    ) -> None:
        self._code = _Code(state)
        state = state_of(state)
        self._state = state
        buttons = Group(
            "bar",
            Button("CSV, all rows", lambda _: ("ifda-results.csv", self._csv(selected=False))),
            Button("CSV, selection", lambda _: ("ifda-selection.csv", self._csv(selected=True))),
            Button("HTML report", partial(self._report, live=True)),
            Button("HTML, this state only", partial(self._report, live=False)),
            Button("Show Python code", self._show_code),
            Button("Download code", lambda _: ("ifda_analysis.py", state.to_code().encode())),
            save_button(lambda: state.snapshot),
            *([Upload("Open saved work", on_open)] if on_open else []),
            Paragraphs(("hint", "Each chart's ↓ menu saves it as PNG or SVG.")),
        )
        super().__init__("stack", buttons, self._code)

    def _report(self, progress: Advance, *, live: bool) -> tuple[str, bytes]:
        return "ifda-report.html", self._state.to_html(live=live, progress=progress).encode()

    def _show_code(self, _: Advance) -> None:
        self._code.wanted = True
        self._code.redraw()

    def _csv(self, *, selected: bool) -> bytes:
        snapshot = self._state.snapshot
        if selected and not snapshot.selection:
            raise ValueError(
                "Nothing is selected. Click a block of the mosaic, or drag over the class map."
            )
        table = snapshot.fit.results(snapshot.tau)
        return spreadsheet_csv(table.iloc[snapshot.selection.positions] if selected else table)
