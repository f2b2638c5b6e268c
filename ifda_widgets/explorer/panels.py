"""Panels with a button that starts longer work: tuning and comparing."""

from collections.abc import Callable
from typing import Any, ClassVar

from ..analysis.dataset import Dataset
from ..analysis.snapshot import Snapshot
from ..analysis.validation import NOT_FOR_COMPARING, NOT_FOR_TUNING, comparison, tune
from ..charts.figure import Figure
from ..charts.figures.comparison import comparison_figure
from ..charts.figures.scores import tuning_figure
from ..charts.style import notes
from ..common.messages import collecting
from ..common.progress import Advance
from ..ui.base import Group
from ..ui.inputs import Button, Choice, Paragraphs
from .shared import StateLike
from .view import View

_SCORES = {"accuracy": "Accuracy", "balanced_accuracy": "Balanced accuracy"}


class _Result(View):
    """Shows a slow result for as long as the rows and the settings that it depends on stay."""

    follows = frozenset({"fit"})
    ignores: ClassVar[tuple[str, ...]]  # The settings that cannot change the result.
    _result: Any = None
    _computed_for: tuple[Dataset, str] | None = None

    def compute(self, job: Callable[[Snapshot], Any]) -> list[tuple[str, str]]:
        """Run a job and show its result. Return the warnings that the fit has not given."""
        snapshot = self.state.snapshot
        with collecting() as warnings:
            self._result = job(snapshot)
        self._computed_for = self._key(snapshot)
        self.redraw()
        return [("warning", words) for words in warnings if words not in snapshot.fit.notes]

    def result_for(self, snapshot: Snapshot) -> Any:
        return self._result if self._computed_for == self._key(snapshot) else None

    def _key(self, snapshot: Snapshot) -> tuple[Dataset, str]:
        """A dataset equals only itself, and each edit of the rows makes a new one."""
        return snapshot.dataset, snapshot.settings.key(*self.ignores)


class _HeatMap(_Result):
    ignores = NOT_FOR_TUNING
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
        return tuning_figure(search.scores_, best, note, current, search.gaps_)

    def on_click(self, datum: dict[str, Any] | None, x: float, y: float) -> None:
        if datum:
            self.state.update(delta=datum["delta"], n_components=int(datum["count"]))


class Tuner(Group):
    """Cross-validates δ and s on the training rows. A click on a cell sets the controls.

    ``state`` is the :class:`State` or Explorer to follow. If it has a ``time``, four folds each
    test on rows later than their training rows. Otherwise there are 30 half splits, as in
    :class:`IFDACV`, which keep any ``groups`` whole. The chart's caption names the splits.
    Small dots mark the settings that are not clearly behind the best.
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
    ignores = NOT_FOR_COMPARING

    def figure(self, snapshot: Snapshot) -> Figure | None:
        table = self.result_for(snapshot)
        if table is None:
            return None
        note = notes(snapshot.dataset.caption("train"), table.attrs["folds"])
        return comparison_figure(table, note, _SCORES[table.attrs["scoring"]])


class Comparison(Group):
    """Cross-validates the kit's classifiers and two LDAs on the same folds of the training rows.

    ``state`` is the :class:`State` or Explorer to follow. If it has a ``time``, four folds each
    test on rows later than their training rows. Otherwise the folds are those of :func:`compare`,
    which keep any ``groups`` whole. The chart's caption names the folds.

    Each model's gap to the best has a 95% interval, as in :func:`compare`.

    These get the same priors: the classes' shares for accuracy, and equal ones for balanced
    accuracy. The state's ``others`` are compared too, with their own priors.
    """

    _HINT = "All models get the same folds. δ and s are chosen inside each fold."

    def __init__(self, state: StateLike) -> None:
        self._scores = _Scores(state)
        self._scoring = Choice("Score", _SCORES, self._forget, kind="toggle")
        button = Button("Compare", self._run_comparison, main=True)
        self._words = Paragraphs(("hint", self._HINT))
        super().__init__("stack", Group("bar", self._scoring, button, self._words), self._scores)

    def _run_comparison(self, progress: Advance) -> None:
        scoring = self._scoring.chosen
        warnings = self._scores.compute(lambda snapshot: comparison(snapshot, scoring, progress))
        self._words.say(("hint", self._HINT), *warnings)

    def _forget(self) -> None:
        self._scores.compute(lambda snapshot: None)
        self._words.say(("hint", self._HINT))
