"""The "your data" app: upload a file, give its columns their roles, and open the Explorer."""

import os
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, cast

from sklearn.ensemble import RandomForestClassifier

from ..analysis.dataset import Dataset
from ..analysis.saved import load_work
from ..analysis.snapshot import Snapshot
from ..common.inputs import FilePath
from ..common.messages import Message, collecting, listing, warn
from ..explorer.explorer import Explorer
from ..io.formats.sources import is_saved_work, read_bytes
from ..io.recipe import Recipe, Remedy
from ..io.steps import Result, Source, run_recipe
from ..models.settings import Settings
from ..ui.base import Group, close_all
from ..ui.inputs import Button
from .editing import SavedTable, edited, follow_columns, recipes_of
from .importer import EXAMPLES, Importer
from .keep_settings import keep_settings, same_settings
from .messages import MessageList
from .problems import Problem, Trials, is_listed
from .roles import Roles
from .second_file import SecondFile

_OTHERS = {"Random forest": RandomForestClassifier()}
# A remedy with only these names leaves the table as it is, apart from its label.
_OF_ROLES = {
    *("label", "classes", "next_in", "within", "empty_label", "respell", "unlabelled"),
    *("split", "untick", "robust"),
}
_STALE = "The Explorer below still shows the table as it was before this change."
_UNSETTLED = "The table cannot be fitted yet. Choose a remedy for each red line above."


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
    read again. Another file starts another analysis.

    Parameters
    ----------
    path : path, optional
        A data file or saved work, on which the app opens at once.
    """

    def __init__(self, path: FilePath | None = None) -> None:
        self.explorer: _Explorer | None = None
        # The controls show the first of these. The Explorer's table came from the second.
        self._result = self._explored = Result(Source("", b""), Recipe())
        self._second: SecondFile | None = None
        # The analysis of the file before this one is kept, so that its settings can be offered.
        self._earlier: tuple[str, Snapshot] | None = None
        self._settings_from: Snapshot | None = None  # The next fit takes its settings.
        self._importer = Importer(self._open_file, self._open_work, self._ask_to_open, self._apply)
        explore = Button("Explore", lambda _: self._explore(), main=True)
        self._roles = Roles(self._edit_roles, self._edit_roles, explore)
        self._messages = MessageList(self._apply)
        self._card = Group("card", self._roles, self._messages)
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
        return self._second.source.name if self._second and self._second.source else ""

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
        """Start another analysis. Only the label's column is kept, if the table has it."""
        before = self._result.recipe
        label = before.label if before.classes is None else None
        was_explored = self.explorer is not None
        if self.explorer:
            self._earlier = self._explored.source.name, self._snapshot()
        self._settings_from = None
        self._start_afresh()
        result = self._result = run_recipe(Recipe(label=label), source)
        has_label = result.grouped is not None and label in result.grouped
        recipe = result.recipe if has_label or result.grouped is None else Recipe()
        self._read(source, recipe, explore=was_explored and has_label)

    def _start_afresh(self) -> None:
        self._close_explorer()
        self._importer.start_afresh()
        self._roles.start_afresh()

    def _offer_of_earlier_settings(self) -> tuple[str, str]:
        if not self._earlier:
            return "hint", ""
        name = Path(self._earlier[0]).name
        remedies = {f"Use the settings of {name}": {"earlier": True}}
        return "hint", Message(
            "This is a new analysis, with the default settings.", remedies=remedies
        )

    def _use_earlier_settings(self) -> None:
        """Read this file as the one before was read, and fit it with that one's settings."""
        _, earlier = cast(tuple[str, Snapshot], self._earlier)

        def go_on() -> None:
            self._earlier = None
            self._settings_from = earlier
            self._start_afresh()
            self._roles.take_from(earlier)
            recipe = earlier.dataset.recipes.get("data") or Recipe(label=earlier.dataset.target)
            self._read(self._result.source, recipe)

        if self.explorer and self._snapshot().has_unsaved_edits:
            self.explorer.ask("Start again with the earlier settings?", go_on)
        else:
            go_on()

    def _open_work(self, name: str, content: bytes) -> None:
        with collecting():  # The Explorer says if the work's classifier is not here.
            snapshot = load_work(content, _OTHERS, name)
        self._ask(name, lambda: self._show_work(name, snapshot))

    def _show_work(self, name: str, snapshot: Snapshot) -> None:
        dataset = snapshot.dataset
        source = SavedTable(name, dataset.inputs["data"], dataset.target, dataset.recipes)
        self._result = run_recipe(Recipe(label=dataset.target), source)
        self._importer.show(self._result)
        self._roles.start_afresh()
        self._roles.show_saved(self._result, snapshot)
        self._earlier = self._settings_from = None
        self._show(snapshot)
        cast(SecondFile, self._second).forget()
        self._mark_saved()
        self._say()

    def _apply(self, remedy: Remedy) -> None:
        """Carry out a remedy, or a change of a reading option, and let the Explorer follow."""
        if "earlier" in remedy:
            self._use_earlier_settings()
            return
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

    def _read(self, source: Source, recipe: Recipe, explore: bool = False) -> None:
        """Run a new recipe. An Explorer goes on with the new table, where its label does."""
        label = recipe.label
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
        is_wanted = self._roles.robust or self._settings_from or explore
        if self.explorer or (is_wanted and result.target is not None):
            self._explore(lost, taken_back)
        else:
            self._say(*notes)

    def _close_explorer(self) -> None:
        self._bottom.children = ()
        close_all(filter(None, [self.explorer, self._second]))
        self.explorer = self._second = None

    def _explore(self, lost: Sequence[str] = (), notes: Sequence[str] = ()) -> None:
        """Fit the present table. ``lost`` names the choices that it has already cost."""
        result = self._result
        variables = self._roles.variables.chosen
        robust = self._roles.robust
        with collecting() as warnings, result.numbered():
            for note in [*notes, *result.warnings(first="table")]:
                warn(note)
            try:
                dataset = self._roles.dataset(result).with_recipes(recipes_of(result))
                if earlier := self._settings_from:
                    settings, more = same_settings(earlier, dataset, variables, robust)
                    snapshot = Snapshot.on(dataset, settings, earlier.tau, _OTHERS)
                    lost = [*lost, *more]
                elif self.explorer is None:
                    settings = Settings(dataset.check_variables(variables), robust=robust)
                    snapshot = Snapshot.on(dataset, settings, others=_OTHERS)
                else:
                    dataset, second = self._with_second(dataset, variables, robust)
                    keys = [(each.source, each.recipe.row_key) for each in (result, self._explored)]
                    snapshot, more = keep_settings(
                        self._snapshot(), dataset, variables, robust, same_rows=keys[0] == keys[1]
                    )
                    lost = [*lost, *second, *more]
            except Exception as error:
                stale = _STALE if self.explorer else ""
                self._say(("error", error), *(("warning", note) for note in [*warnings, stale]))
                return
        self._settings_from = None
        self._show(snapshot)
        losses = f"Everything was kept but {'; '.join(lost)}." if lost else ""
        self._say(*(("warning", note) for note in [*warnings, losses]))

    def _show(self, snapshot: Snapshot) -> None:
        self._explored = self._result
        if self.explorer:
            self.explorer.show(snapshot)
        else:
            self.explorer = _Explorer(snapshot, self._open_work, self._uploaded)
            self._second = SecondFile(self.explorer)
            self.explorer.observe(self._follow_variables, "variables")
            self.explorer.observe(self._follow_robust, "robust")

    def _follow_robust(self, change: Any) -> None:
        if change["new"] != self._roles.robust:
            self._roles.robust = change["new"]
            self._importer.say(self._result, self._problems())

    def _follow_variables(self, change: Any) -> None:
        if set(change["new"]) <= set(self._roles.variables.options):
            is_change = change["new"] != self._roles.variables.chosen
            self._roles.variables.choose(change["new"])
            if is_change:  # The advice may be about a variable that is no longer used.
                self._say()

    def _with_second(
        self, dataset: Dataset, variables: list[Any], robust: bool
    ) -> tuple[Dataset, list[str]]:
        """Add the second table again, read by the present recipe. Say so if it no longer fits."""
        before = self._snapshot().dataset.inputs.get("new")
        if self._second and self._second.source:
            dataset = self._second.added_to(dataset, variables, robust)
        elif before is not None and all(name in before for name in variables):
            dataset = dataset.plus("new", before)  # It came with saved work.
        is_lost = before is not None and "new" not in dataset.parts
        return dataset, ["the second file, which no longer fits"] * is_lost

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
        self._messages.say(
            *said, self._offer_of_earlier_settings(), *(line for line in advice if line not in said)
        )
        self._middle.children = (self._card if has_table else self._messages,)
        self._bottom.children = (self._second, self.explorer) if self.explorer else ()

    def close(self) -> None:
        close_all([self._card])
        super().close()
