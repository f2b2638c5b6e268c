"""The app's last card: classify a second file, list its problems, and give its rows back."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd

from ..analysis.changes import accuracy_words
from ..analysis.dataset import Dataset
from ..analysis.predictions import classify_file
from ..analysis.snapshot import Snapshot
from ..common.messages import listing, remedies_of
from ..explorer.exports import work_file
from ..io.recipe import Recipe, Remedy
from ..io.steps import Result, Source, run_recipe
from ..tables.intervals import as_bounds
from ..ui.base import Group, close_all
from ..ui.inputs import Button, Paragraphs, Upload
from .messages import MessageList
from .problems import Problem, Trials, is_listed

_INVITATION = (
    "A second file has the same variables, labelled or not. Its rows appear below as “New”, and "
    "you can download them with their classes."
)
_DOWNLOAD = (
    "Every cell stays as you wrote it. The predicted class, the runner-up and the farness are "
    "added. A row that cannot be classified stays too, with the reason."
)
_REFITS = "changes the model"


class SecondFile(Group):
    """Reads a second file by the recipe that the ``explorer``'s table came with.

    A remedy applies to this file alone. If it needs another model, its button says so.
    """

    def __init__(self, explorer: Any) -> None:
        self.source: Source | None = None
        self._explorer = explorer
        self._remedies: list[Remedy] = []
        self._messages = MessageList(self._apply)
        self._bar = Group(
            "bar",
            Button("Save work", lambda _: work_file(explorer.state)),
            Upload("Classify a second file", self._ask_to_open),
            Paragraphs(("hint", _INVITATION)),
        )
        self._downloads = Group(
            "bar",
            Button("Download these rows", partial(self._download, ".xlsx"), main=True),
            Button("Download them as CSV", partial(self._download, ".csv")),
            Paragraphs(("hint", _DOWNLOAD)),
        )
        super().__init__("stack", self._bar, self._messages)

    @property
    def _snapshot(self) -> Snapshot:
        snapshot: Snapshot = self._explorer.state.snapshot
        return snapshot

    def forget(self) -> None:
        self.source = None
        self._say([], can_download=False)

    def _ask_to_open(self, name: str, content: bytes) -> None:
        """The file replaces any earlier one, and the edits of that one's rows."""
        go_on = partial(self._open, Source(name, content))
        if self._snapshot.dataset.is_edited("new"):
            self._explorer.ask(f"Open {name} in place of this work?", go_on)
        else:
            go_on()

    def _open(self, source: Source) -> None:
        self.source = source
        self._remedies = []
        self._classify()

    def _apply(self, remedy: Remedy) -> None:
        before = self._snapshot
        if changes := _model_changes(before, remedy):
            self._explorer.update(**changes)
        self._remedies.append(remedy)
        gone = [name for name in before.settings.variables if name not in self._explorer.variables]
        how = ["robustly"] * ("robust" in changes) + [f"without {listing(gone)}"] * bool(gone)
        effect = accuracy_words(before.fit, self._snapshot.fit)
        self._classify(f"The model was fitted again, {' and '.join(how)}. {effect}" if how else "")

    def _classify(self, news: str = "") -> None:
        before = self._snapshot
        settings = before.settings
        dataset = self.added_to(before.dataset, settings.variables, before.model.robust, news)
        if dataset is not before.dataset:
            self._explorer.state.move(lambda now, bar: now.with_other_new_rows(dataset, bar))

    def _recipe(self, dataset: Dataset, robust: bool) -> Recipe:
        recipe = dataset.recipes.get("new")
        # Work that was saved with no recipe has only its variables' names to go by.
        recipe = recipe or Recipe(
            made_for=(), variables=tuple(dataset.candidates), unlabelled="keep"
        )
        if robust and recipe.on_missing == "error":  # Such a model fills the gaps of any file.
            recipe = replace(recipe, on_missing="keep")
        for remedy in self._remedies:
            recipe = recipe.after(remedy)
        return recipe

    def added_to(
        self, dataset: Dataset, variables: Sequence[Any], robust: bool, news: str = ""
    ) -> Dataset:
        """Return a data set with this file as its new rows, or with none if the file is refused."""
        source: Any = self.source
        result = run_recipe(self._recipe(dataset, robust), source)

        def check(trial: Result, remedy: Remedy) -> None:
            table: Any = trial.table
            left = _variables_left(variables, remedy)
            dataset.plus("new", table, left).check_variables(left)
            given = as_bounds(table, left)
            if not remedy.get("robust", robust):
                given.checked()

        def run(remedy: Remedy, earlier: Sequence[Result]) -> Result:
            return run_recipe(result.recipe.after(remedy), source, earlier)

        trials = Trials(result, run, check)
        problems = [_with_refits(each, self._snapshot) for each in trials.problems()]
        outcome = trials.outcome({})
        notes = [("warning", note) for note in outcome.notes if not is_listed(note, problems)]
        if outcome.error:
            words = (
                f"{source.name} is not classified yet. A row that you drop stays in the download."
            )
            self._say([("warning", news), ("hint", words), *problems, *notes], can_download=False)
            return dataset.without_new_rows() if "new" in dataset.parts else dataset
        table: pd.DataFrame = result.table
        rows = "groups" if result.recipe.is_grouped else "rows"
        words = f"Classified the {len(table):,} {rows} of {source.name}."
        self._say([("warning", news), ("hint", words), *problems, *notes], can_download=True)
        return dataset.plus("new", table, variables)

    def _say(self, lines: list[Any], can_download: bool) -> None:
        self._messages.say(*lines)
        self.children = (self._bar, self._messages, *[self._downloads] * can_download)

    def _download(self, ending: str, _: object) -> tuple[str, bytes]:
        snapshot = self._snapshot
        source: Any = self.source
        recipe = self._recipe(snapshot.dataset, snapshot.model.robust)
        content = classify_file(snapshot, recipe, source).file(ending)
        return f"{Path(source.name).stem} classified{ending}", content

    def close(self) -> None:
        close_all([self._downloads])
        super().close()


def _variables_left(variables: Sequence[Any], remedy: Remedy) -> list[Any]:
    kept = remedy.get("readings", variables)
    return [name for name in variables if name in kept and name not in remedy.get("leave_out", ())]


def _model_changes(snapshot: Snapshot, remedy: Remedy) -> dict[str, Any]:
    """Return the settings that a remedy for the second file would change."""
    wanted = {
        "variables": _variables_left(snapshot.settings.variables, remedy),
        "robust": remedy.get("robust", snapshot.settings.robust),
    }
    return {name: value for name, value in wanted.items() if value != snapshot.values[name]}


def _with_refits(problem: Problem, snapshot: Snapshot) -> Problem:
    """Say on a problem's buttons which of them would change the model."""
    costs = dict(problem.costs)
    for button, remedy in remedies_of(problem.message).items():
        if _model_changes(snapshot, remedy):
            costs[button] = ", and ".join(filter(None, [costs.get(button), _REFITS]))
    return replace(problem, costs=costs)
