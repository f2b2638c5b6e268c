"""Panels with a button that starts longer work: tuning, comparing and weighing variables."""

from collections.abc import Callable
from functools import partial
from typing import Any, ClassVar

from ..analysis.dataset import Dataset
from ..analysis.snapshot import Snapshot
from ..analysis.validation import (
    NOT_FOR_COMPARING,
    NOT_FOR_TUNING,
    comparison,
    importances,
    scored_settings,
    tune,
    usable_models,
)
from ..charts.figure import Figure
from ..charts.figures.comparison import comparison_figure
from ..charts.figures.importance import importance_figure
from ..charts.figures.scores import tuning_figure
from ..charts.style import notes
from ..common.messages import collecting
from ..common.progress import Advance
from ..models.cross_validation import YARDSTICKS
from ..models.settings import key_of
from ..ui.base import Group
from ..ui.inputs import Button, Choice, Paragraphs
from .shared import StateLike, state_of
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
        score = _SCORES[search.scoring].lower()
        costs = "" if search.class_weight is None else "fitted with the costs"
        note = notes(snapshot.dataset.caption("train"), costs, f"{score} over {splits}")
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
    Small dots mark the settings that are not clearly behind the best, if the rows can tell.
    """

    _HINT = "Tries δ = 0, 0.01, …, 0.25 and s up to 9, on the training rows. Then click a cell."

    def __init__(self, state: StateLike) -> None:
        self._map = _HeatMap(state)
        self._words = Paragraphs(("hint", self._HINT))
        buttons = [Button("Tune", self._tune, main=True), Button("Use the best", self._use_best)]
        self._scoring = Choice("Score", _SCORES, self._forget, kind="toggle")
        super().__init__("stack", Group("bar", self._scoring, *buttons, self._words), self._map)

    def _forget(self) -> None:
        self._map.compute(lambda snapshot: None)
        self._words.say(("hint", self._HINT))

    def _tune(self, progress: Advance) -> None:
        warnings = self._map.compute(
            lambda snapshot: tune(snapshot, progress, self._scoring.chosen)
        )
        self._words.say(("hint", self._HINT), *warnings)

    def _use_best(self, progress: Advance) -> None:
        state = self._map.state
        if self._map.unavailable_reason or self._map.result_for(state.snapshot) is None:
            self._tune(progress)
        search = self._map.result_for(state.snapshot)
        state.update(delta=search.delta_, n_components=search.n_components_)


class _Drops(_Result):
    ignores = ("farness",)

    def figure(self, snapshot: Snapshot) -> Figure | None:
        table = self.result_for(snapshot)
        return None if table is None else importance_figure(table)


class Importance(Group):
    """Says which variables the classifier relies on, and whether by their centres or their widths.

    ``state`` is the :class:`State` or Explorer to follow. Its button runs :func:`importance` on the
    training rows, in folds that keep any ``groups`` whole, or that follow any ``time``.
    """

    _HINT = (
        "Shuffles each variable's centres, and then its ranges, in rows that the fit did not see."
    )

    def __init__(self, state: StateLike) -> None:
        self._drops = _Drops(state)
        self._scoring = Choice("Score", _SCORES, self._forget, kind="toggle")
        self._words = Paragraphs(("hint", self._HINT))
        button = Button("Measure importance", self._measure, main=True)
        super().__init__("stack", Group("bar", self._scoring, button, self._words), self._drops)

    def _measure(self, progress: Advance) -> None:
        job = partial(importances, scoring=self._scoring.chosen, progress=progress)
        self._words.say(("hint", self._HINT), *self._drops.compute(job))

    def _forget(self) -> None:
        self._drops.compute(lambda snapshot: None)
        self._words.say(("hint", self._HINT))


class _Scores(_Result):
    ignores = (*NOT_FOR_COMPARING, "class_weight")  # The user's own costs are in the key instead.
    # Costs that a button has set in place of priors, as a key; and the user's own from before.
    replaced_costs: tuple[str, Any] = "", None

    def __init__(self, state: StateLike, buttons: Group) -> None:
        self._buttons = buttons
        super().__init__(state)

    def own_costs(self, snapshot: Snapshot) -> Any:
        """Return the user's own costs, so that using a model does not change what is compared."""
        key, own = self.replaced_costs
        costs = snapshot.settings.class_weight
        return own if key == key_of([costs]) else costs

    def with_own_costs(self, snapshot: Snapshot) -> Snapshot:
        return snapshot.changed({"class_weight": self.own_costs(snapshot)})

    def _key(self, snapshot: Snapshot) -> tuple[Dataset, str]:
        dataset, key = super()._key(snapshot)
        return dataset, key + key_of([self.own_costs(snapshot)])

    def figure(self, snapshot: Snapshot) -> Figure | None:
        table = self.result_for(snapshot)
        self._buttons.layout.display = "none" if table is None else None
        if table is None:
            return None
        note = notes(snapshot.dataset.caption("train"), table.attrs["folds"])
        return comparison_figure(table, note, _SCORES[table.attrs["scoring"]], YARDSTICKS)


class Comparison(Group):
    """Cross-validates the kit's classifiers and two LDAs on the same folds of the training rows.

    ``state`` is the :class:`State` or Explorer to follow. If it has a ``time``, four folds each
    test on rows later than their training rows. Otherwise the folds are those of :func:`compare`,
    which keep any ``groups`` whole. The chart's caption names the folds.

    Each model's gap to the best has a 95% interval, as in :func:`compare`.

    These get the same priors: the classes' shares for accuracy, and equal ones for balanced
    accuracy. The state's ``others`` are compared too, with their own priors. The state's costs
    multiply the priors.

    Each model but the LDAs then has a button, which shows it with the settings that were scored.
    """

    _HINT = "All models get the same folds. δ and s are chosen inside each fold."
    _USE_HINT = "For IFDA, δ and s are chosen once more, from all the training rows."

    def __init__(self, state: StateLike) -> None:
        models = usable_models(state_of(state).snapshot)
        buttons = [Button(f"Use {name}", partial(self._use, name)) for name in models]
        self._used = Paragraphs()
        uses = Group("bar", *buttons, self._used)
        self._scores = _Scores(state, uses)
        self._scoring = Choice("Score", _SCORES, self._forget, kind="toggle")
        button = Button("Compare", self._run_comparison, main=True)
        self._words = Paragraphs(("hint", self._HINT))
        bar = Group("bar", self._scoring, button, self._words)
        super().__init__("stack", bar, self._scores, uses)

    def _run_comparison(self, progress: Advance) -> None:
        def job(snapshot: Snapshot) -> Any:
            return comparison(self._scores.with_own_costs(snapshot), self._scoring.chosen, progress)

        self._words.say(("hint", self._HINT), *self._scores.compute(job))
        self._used.say(("hint", self._USE_HINT))

    def _use(self, name: str, progress: Advance) -> None:
        state = self._scores.state
        snapshot = self._scores.with_own_costs(state.snapshot)
        changes = scored_settings(snapshot, name, self._scoring.chosen, progress)
        own = snapshot.settings.class_weight
        words = self._USE_HINT
        if changes["class_weight"] is not own:
            self._scores.replaced_costs = key_of([changes["class_weight"]]), own
            words = (
                "The Mallows rule takes no priors, so it was given the classes' shares as costs. "
                "Another button here takes them away."
            )
        state.update(**changes)
        self._used.say(("hint", words))

    def _forget(self) -> None:
        self._scores.compute(lambda snapshot: None)
        self._words.say(("hint", self._HINT))
