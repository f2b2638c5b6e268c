"""The "your data" app: upload a file, give its columns their roles, and open the Explorer."""

import os
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, cast

import pandas as pd
from sklearn.ensemble import RandomForestClassifier

from ..analysis.dataset import Dataset
from ..analysis.saved import load_work
from ..analysis.snapshot import Snapshot
from ..common.inputs import FilePath
from ..common.messages import collecting, listing, remedies_of, warn
from ..explorer.explorer import Explorer
from ..explorer.exports import work_file
from ..io.formats.sources import is_saved_work, read_bytes
from ..io.recipe import OF_ONE_FILE, Recipe, Remedy
from ..io.steps import Result, Source, run_recipe
from ..models.settings import Settings
from ..ui.base import Group, close_all
from ..ui.inputs import Button, Paragraphs, Upload
from .editing import edited, follow_columns
from .importer import EXAMPLES, Importer
from .keep_settings import keep_settings
from .messages import MessageList
from .problems import Problem, Trials, is_listed
from .roles import Roles

_OTHERS = {"Random forest": RandomForestClassifier()}
# A remedy with only these names leaves the table as it is, apart from its label.
_OF_ROLES = {"label", "classes", "empty_label", "respell", "unlabelled", "split", "robust"}
_STALE = "The Explorer below still shows the table as it was before this change."
_UNSETTLED = "The table cannot be fitted yet. Choose a remedy for each red line above."
_SECOND = (
    "A second file has the same variables, labelled or not. Its rows appear below as “New”, and "
    "in the CSV under Export."
)


class _Explorer(Explorer):
    """An Explorer whose table the app can change, and which leaves opening files to the app.

    ``uploaded()`` names the user's own file in the analysis, or gives "" for a bundled example.
    """

    def __init__(
        self,
        snapshot: Snapshot,
        on_work: Callable[[str, bytes], object],
        uploaded: Callable[[], str],
    ) -> None:
        self._on_work = on_work
        self._uploaded = uploaded
        super().__init__(snapshot, snapshot.dataset.target)

    def show(self, snapshot: Snapshot) -> None:
        self._show(snapshot)

    def ask(self, question: str, go_on: Callable[[], object]) -> None:
        self._ask_first.ask(question, go_on)

    def _open(self, name: str, content: bytes) -> None:
        self._on_work(name, content)

    def _unsaved(self) -> str:
        """Besides the edits, an uploaded table would be lost if it has changed since any save."""
        saved = self.state.last_saved
        is_saved = saved is not None and saved.dataset.inputs is self.state.snapshot.dataset.inputs
        if is_saved or not (name := Path(self._uploaded()).name):
            return super()._unsaved()
        return f"The analysis of {name} is not saved. {super()._unsaved()}".strip()


class YourData(Group):
    """Upload a file or pick a bundled one, check how it was read, and explore it.

    ``explorer`` is the current :class:`Explorer`, or None. It keeps its settings when the table is
    read again.

    Parameters
    ----------
    path : path, optional
        A data file or saved work, on which the app opens at once.
    """

    def __init__(self, path: FilePath | None = None) -> None:
        self.explorer: _Explorer | None = None
        # The controls show the first of these. The Explorer's table came from the second.
        self._result = self._explored = Result(Source("", b""), Recipe())
        # The second file comes with those reading options in which it differs from the first.
        self._second_file: tuple[Source, Remedy] | None = None
        self._importer = Importer(self._open_file, self._open_work, self._ask_to_open, self._apply)
        explore = Button("Explore", lambda _: self._explore(), main=True)
        self._roles = Roles(self._edit_roles, self._edit_roles, explore)
        self._messages = MessageList(self._apply)
        self._second_messages = MessageList(self._apply_to_second)
        self._card = Group("card", self._roles, self._messages)
        save = Button("Save work", lambda _: work_file(cast(Explorer, self.explorer).state))
        buttons = save, Upload("Classify a second file", self._open_second)
        self._second = Group(
            "stack", Group("bar", *buttons, Paragraphs(("hint", _SECOND))), self._second_messages
        )
        # Each part has a place of its own: a page draws again whatever follows a changed child.
        self._middle = Group("stack")
        self._bottom = Group("stack")
        super().__init__("stack", self._importer, self._middle, self._bottom)
        if path:
            self._start_on(os.fspath(path), read_bytes(path))

    def _start_on(self, name: str, content: bytes) -> None:
        try:
            self._open_file(name, content)
        except ValueError as error:  # A page that is being built has nowhere else to say so.
            self._messages.say(("error", error))
            self._middle.children = (self._messages,)
        if self._result.target is not None and not self.explorer:
            self._explore()
        if self.explorer:
            self._mark_saved()  # A reload would open this file in the same way.

    def _mark_saved(self) -> None:
        cast(Explorer, self.explorer).state.mark_saved(self._snapshot())

    def _uploaded(self) -> str:
        source = self._explored.source
        if source.name not in EXAMPLES:
            return source.name
        return self._second_file[0].name if self._second_file else ""

    def _ask(self, name: str, go_on: Callable[[], object]) -> None:
        """Go on to open something else, once the user agrees to lose whatever is not saved."""
        if self.explorer:
            self.explorer.ask(f"Open {name} in place of this work?", go_on)
        else:
            go_on()

    def _snapshot(self) -> Snapshot:
        return cast(Explorer, self.explorer).state.snapshot

    def _open_file(self, name: str, content: bytes) -> None:
        if name.lower().endswith(".ifda") or is_saved_work(content):
            self._open_work(name, content)
        else:
            self._ask_to_open(Source(name, content))

    def _ask_to_open(self, source: Source) -> None:
        self._ask(source.name, lambda: self._open_table(source))

    def _open_table(self, source: Source) -> None:
        """Start on another table. Of the recipe, only the label is kept, if the table has it."""
        self._importer.start_afresh()
        self._roles.start_afresh()
        self._roles.robust = self._roles.robust and self.explorer is not None
        before = self._result.recipe
        self._read(source, Recipe(label=before.label, classes=before.classes))

    def _open_work(self, name: str, content: bytes) -> None:
        with collecting():  # The Explorer says if the work's classifier is not here.
            snapshot = load_work(content, _OTHERS, name)
        self._ask(name, lambda: self._show_work(name, snapshot))

    def _show_work(self, name: str, snapshot: Snapshot) -> None:
        source = Source(name, snapshot.dataset.inputs["data"])
        self._result = run_recipe(Recipe(label=snapshot.dataset.target), source)
        self._importer.show(self._result)
        self._roles.start_afresh()
        self._roles.show_saved(self._result, snapshot)
        self._drop_second_file()
        self._show(snapshot)
        self._mark_saved()
        self._say()

    def _apply(self, remedy: Remedy) -> None:
        """Carry out a remedy, or a change of a reading option, and let the Explorer follow."""
        self._roles.apply(remedy)
        if remedy.keys() - _OF_ROLES:
            self._read(self._result.source, edited(self._result, remedy))
            return
        self._relabel(remedy)
        is_wanted = self.explorer or self._roles.robust or {"unlabelled", "empty_label"} & {*remedy}
        if is_wanted and self._result.grouped is not None:
            self._explore()
        else:
            self._say(("warning", _STALE if self.explorer else ""))

    def _edit_roles(self, change: Remedy | None = None) -> None:
        """Follow a control of the second card. The Explorer waits for its button."""
        self._relabel(change or {})
        self._say(("hint", "Press Explore to apply these choices." if self.explorer else ""))

    def _relabel(self, change: Remedy) -> None:
        before = self._result
        self._result = run_recipe(before.recipe.after(change), before.source, [before])
        if self._result.grouped is not None:
            self._roles.show(self._result)

    def _read(self, source: Source, recipe: Recipe) -> None:
        """Run a new recipe. An Explorer goes on with the new table, where its label does."""
        label = self._result.recipe.label
        with collecting() as taken_back:
            result = self._result = follow_columns(recipe, source, [self._result])
        self._importer.show(result)
        notes = [("warning", note) for note in taken_back]
        if result.grouped is None:
            self._say(*notes, ("warning", _STALE if self.explorer else ""))
            return
        lost = self._roles.show(result)
        if label not in (None, result.recipe.label):
            lost.insert(0, f"the label {listing([label])}, which the table no longer has")
        is_new = self.explorer and source is not self._explored.source
        if is_new and self._explored.target not in [*result.grouped, result.target]:
            self._close_explorer()  # The new table is about another subject.
        if self.explorer or (self._roles.robust and result.target is not None):
            self._explore(lost, taken_back)
        else:
            self._say(*notes)

    def _close_explorer(self) -> None:
        self._bottom.children = ()
        self._roles.robust = self._roles.robust and not self._snapshot().settings.robust
        close_all([self.explorer])
        self.explorer = None
        self._drop_second_file()

    def _explore(self, lost: Sequence[str] = (), notes: Sequence[str] = ()) -> None:
        """Fit the present table. ``lost`` names the choices that it has already cost."""
        result = self._result
        variables = self._roles.variables.chosen
        robust = self._roles.robust
        with collecting() as warnings:
            for note in [*notes, *result.warnings(first="table")]:
                warn(note)
            try:
                dataset = self._roles.dataset(result)
                if self.explorer is None:
                    settings = Settings(dataset.check_variables(variables), robust=robust)
                    snapshot = Snapshot.on(dataset, settings, others=_OTHERS)
                else:
                    dataset, second = self._with_second(dataset, variables)
                    keys = [(each.source, each.recipe.row_key) for each in (result, self._explored)]
                    snapshot, more = keep_settings(
                        self._snapshot(), dataset, variables, robust, same_rows=keys[0] == keys[1]
                    )
                    lost = [*lost, *second, *more]
            except Exception as error:
                stale = _STALE if self.explorer else ""
                self._say(("error", error), *(("warning", note) for note in [*notes, stale]))
                return
        self._show(snapshot)
        losses = f"Everything was kept but {'; '.join(lost)}." if lost else ""
        self._say(*(("warning", note) for note in [*warnings, losses]))

    def _show(self, snapshot: Snapshot) -> None:
        self._explored = self._result
        if self.explorer:
            self.explorer.show(snapshot)
        else:
            self.explorer = _Explorer(snapshot, self._open_work, self._uploaded)
            self.explorer.observe(self._follow_variables, "variables")
            self.explorer.observe(self._follow_robust, "robust")

    def _follow_robust(self, change: Any) -> None:
        if change["new"] != self._roles.robust:
            self._roles.robust = change["new"]
            self._importer.say(self._result, self._problems())

    def _follow_variables(self, change: Any) -> None:
        if set(change["new"]) <= set(self._roles.variables.options):
            self._roles.variables.choose(change["new"])

    def _open_second(self, name: str, content: bytes) -> None:
        """Classify a second file. It replaces any earlier one, and the edits of that one's rows."""
        if self._snapshot().dataset.is_edited("new"):
            self._ask(name, lambda: self._classify(name, content))
        else:
            self._classify(name, content)

    def _classify(self, name: str, content: bytes) -> None:
        self._second_file = Source(name, content), {}
        table = self._read_second(self._explored, self._snapshot().settings.variables)
        try:
            if self.explorer and table is not None:
                # The rows are added here, so that a refusal keeps its remedies and is said once.
                snapshot = self._snapshot().with_new_rows(table, progress=True)
                self.explorer.state.move(lambda *_: snapshot)
        except ValueError as error:
            if not remedies_of(error):
                self._second_file = None
            self._second_messages.say(("error", error))

    def _apply_to_second(self, remedy: Remedy) -> None:
        """How a file is written concerns the second file alone. Other remedies apply to both."""
        own = {name: remedy[name] for name in OF_ONE_FILE if name in remedy}
        if self._second_file:
            source, options = self._second_file
            self._second_file = source, {**options, **own}
        self._apply({name: value for name, value in remedy.items() if name not in own})

    def _drop_second_file(self) -> None:
        self._second_file = None
        self._second_messages.say()

    def _with_second(self, dataset: Dataset, variables: list[Any]) -> tuple[Dataset, list[str]]:
        """Add the second table again, read by the present recipe. Say so if it no longer fits."""
        table = before = self._snapshot().dataset.inputs.get("new")
        if self._second_file:
            table = self._read_second(self._result, variables)
        if table is not None and all(name in table for name in variables):
            return dataset.plus("new", table), []
        if table is not None:
            self._second_messages.say(("warning", "The second file lacks a chosen variable."))
        return dataset, [] if before is None else ["the second table, which no longer fits"]

    def _read_second(self, first: Result, variables: Sequence[Any]) -> pd.DataFrame | None:
        """Read a second file as the first was read, or else list all of its problems."""
        source, options = cast(tuple[Source, Remedy], self._second_file)
        result = run_recipe(first.recipe_for_another_file().after(options), source)
        trials = Trials(
            result,
            lambda remedy, earlier: run_recipe(result.recipe.after(remedy), source, earlier),
            lambda trial, remedy: self._roles.check_gaps(trial.table, variables, remedy),
        )
        problems = trials.problems()
        outcome = trials.outcome({})
        table = None if outcome.error else result.table
        done = "" if table is None else f"Classified the {len(table):,} rows of {source.name}."
        notes = [("warning", note) for note in outcome.notes if not is_listed(note, problems)]
        self._second_messages.say(("hint", done), *problems, *notes)
        return table

    def _problems(self) -> list[Problem]:
        result = self._result

        def run(remedy: Remedy, earlier: Sequence[Result]) -> Result:
            return follow_columns(edited(result, remedy), result.source, earlier)

        return Trials(result, run, self._roles.check).problems()

    def _say(self, *lines: tuple[str, Any]) -> None:
        """Show the problems and the parts that apply, with these messages beside the roles."""
        problems = self._problems()
        self._importer.say(self._result, problems)
        errors = [problem for problem in problems if problem.style == "error"]
        said = [("warning", _UNSETTLED) if is_listed(line[1], errors) else line for line in lines]
        has_table = self._result.grouped is not None
        advice = self._roles.advice(self._result) if has_table else []
        self._messages.say(*said, *(line for line in advice if line not in said))
        self._middle.children = (self._card if has_table else self._messages,)
        self._bottom.children = (self._second, self.explorer) if self.explorer else ()

    def close(self) -> None:
        close_all([self._card, self._second])
        super().close()
