"""The "your data" app: upload a file, give its columns their roles, and open the Explorer."""

import os
from collections.abc import Callable, Sequence
from typing import Any, cast

import pandas as pd
from sklearn.ensemble import RandomForestClassifier

from ..analysis.dataset import Dataset
from ..analysis.saved import load_work
from ..analysis.snapshot import Snapshot
from ..common.inputs import FilePath
from ..common.messages import collecting, remedies_of
from ..explorer.base import Group, close_all
from ..explorer.explorer import Explorer
from ..explorer.exports import work_file
from ..explorer.file_picker import Upload
from ..explorer.inputs import Button, Paragraphs
from ..io.formats.sources import is_saved_work, read_bytes
from ..models.settings import Settings
from ..tables.labels import MAX_CLASSES
from .importer import Importer
from .keep_settings import keep_settings
from .options import OF_ONE_FILE
from .parts import MessageList
from .roles import ROLE_REMEDIES, Roles
from .troubles import Outcome, Remedy, Survey, Trouble, is_listed

_OTHERS = {"Random forest": RandomForestClassifier()}
_STALE = "The Explorer below still shows the table as it was before this change."
_UNSETTLED = "The table cannot be fitted yet. Choose a remedy for each red line above."
_SECOND = (
    "A second file has the same variables, labelled or not. Its rows appear below as “New”, and "
    "in the CSV under Export."
)


class _Explorer(Explorer):
    """An Explorer whose table the app can change, and which leaves opening files to the app."""

    def __init__(self, snapshot: Snapshot, on_work: Callable[[str, bytes], object]) -> None:
        self._on_work = on_work
        super().__init__(snapshot, snapshot.dataset.target)

    def show(self, snapshot: Snapshot) -> None:
        self._show(snapshot)

    def _open(self, name: str, content: bytes) -> None:
        self._on_work(name, content)


class YourData(Group):
    """Upload a file or pick a bundled one, check how it was read, and explore it.

    With ``path`` it opens straight on that file, which may be saved work. ``explorer`` is the
    current :class:`Explorer`, or None. It keeps its settings when the table is read again.
    """

    def __init__(self, path: FilePath | None = None) -> None:
        self.explorer: _Explorer | None = None
        self._has_table = False
        self._source = 0  # The importer's, when it last gave a table,
        self._opened = 0  # and when it last tried to.
        self._row_key = None  # The importer's, when its table was last explored.
        self._second_file: tuple[str, bytes] | None = None
        self._second_options: dict[str, Any] = {}  # How that file alone is written.
        self._importer = Importer(self._on_table, self._open_file, self._open_work, self._apply)
        explore = Button("Explore", self._on_explore, main=True)
        self._roles = Roles(self._roles_changed, explore, self._importer.spellings)
        self._messages = MessageList(self._apply)
        self._second_messages = MessageList(self._apply_to_second)
        self._card = Group("card", self._roles, self._messages)
        save = Button("Save work", lambda _: work_file(cast(Explorer, self.explorer).state))
        buttons = save, Upload("Classify a second file", self._classify)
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
        if self._has_table and self._roles.target is not None and not self.explorer:
            self._explore()

    def _snapshot(self) -> Snapshot:
        if self.explorer is None:
            raise ValueError("There is nothing to save yet. Press Explore first.")
        return self.explorer.state.snapshot

    def _open_file(self, name: str, content: bytes) -> None:
        if name.lower().endswith(".ifda") or is_saved_work(content):
            self._open_work(name, content)
        else:
            self._importer.load(name, content)

    def _open_work(self, name: str, content: bytes) -> None:
        with collecting():  # The Explorer says if the work's classifier is not here.
            snapshot = load_work(content, _OTHERS)
        self._importer.show_saved(name, snapshot.dataset.inputs["data"])
        self._source = self._importer.source
        self._opened = self._importer.source
        self._has_table = True
        self._second_file = None
        self._roles.show_saved(snapshot)
        self._second_messages.say()
        self._show(snapshot)
        self._say()

    def _on_table(self, table: pd.DataFrame | None) -> None:
        """Follow the importer. An Explorer goes on with the new table, where its label does."""
        self._has_table = table is not None
        if self._opened != self._importer.source:
            self._opened = self._importer.source
            self._roles.start_afresh()
            self._roles.robust = self._roles.robust and self.explorer is not None
        if table is None:
            self._say(("warning", _STALE if self.explorer else ""))
            return
        is_new_source = self._source != self._importer.source
        self._source = self._importer.source
        lost = self._roles.offer(table)
        columns = [*table, self._roles.target]
        if self.explorer and is_new_source and self._snapshot().dataset.target not in columns:
            self._bottom.children = ()  # Another subject altogether.
            self._roles.robust = self._roles.robust and not self.explorer.robust
            close_all([self.explorer])
            self.explorer = None
            self._second_file = None
            self._second_messages.say()
        if self.explorer or (self._roles.robust and self._roles.target is not None):
            self._explore(lost)
        else:
            self._say()

    def _roles_changed(self) -> None:
        self._say(("hint", "Press Explore to apply these choices." if self.explorer else ""))

    def _apply(self, remedy: Remedy) -> None:
        self._roles.apply(remedy)
        settles_label = bool(remedy.keys() & {"unlabelled", "empty_label"})
        if reading := _for_reading(remedy):
            self._importer.apply(reading)
        elif self._has_table and (self.explorer or self._roles.robust or settles_label):
            self._explore()
        else:
            self._say(("warning", _STALE if self.explorer else ""))

    def _apply_to_second(self, remedy: Remedy) -> None:
        self._second_options |= {name: remedy[name] for name in OF_ONE_FILE if name in remedy}
        self._apply({name: value for name, value in remedy.items() if name not in OF_ONE_FILE})

    def _on_explore(self, _: Callable[[float], None]) -> None:
        self._explore()

    def _explore(self, lost: Sequence[str] = ()) -> None:
        variables = self._roles.variables.chosen
        robust = self._roles.robust
        with collecting() as notes:
            try:
                dataset = self._roles.dataset()
                if self.explorer is None:
                    settings = Settings(dataset.check_variables(variables), robust=robust)
                    snapshot = Snapshot.on(dataset, settings, others=_OTHERS)
                else:
                    dataset, second = self._with_second(dataset, variables)
                    same_rows = self._row_key == self._importer.row_key
                    snapshot, more = keep_settings(
                        self._snapshot(), dataset, variables, same_rows=same_rows, robust=robust
                    )
                    lost = [*lost, *second, *more]
            except Exception as error:
                self._say(("error", error), ("warning", _STALE if self.explorer else ""))
                return
        self._show(snapshot)
        losses = f"Everything was kept but {'; '.join(lost)}." if lost else ""
        self._say(*(("warning", note) for note in [*notes, losses]))

    def _with_second(self, dataset: Dataset, variables: list[Any]) -> tuple[Dataset, list[str]]:
        """Add the second table again, read under the present options."""
        table = self._snapshot().dataset.inputs.get("new")
        if self._second_file:
            table = self._read_second(*self._second_file)
        if table is not None and all(name in table for name in variables):
            return dataset.plus("new", table), []
        had_second = "new" in self._snapshot().dataset.inputs
        if table is not None:
            self._second_messages.say(("warning", "The second file lacks a chosen variable."))
        return dataset, ["the second table, which no longer fits"] if had_second else []

    def _read_second(self, name: str, content: bytes) -> pd.DataFrame | None:
        """Read a second file as the first was read, or else list all of its troubles."""
        tables = []

        def attempt(remedy: Remedy) -> Outcome:
            rows = None
            with collecting() as notes:
                try:
                    table = self._importer.read_another(
                        name, content, {**self._second_options, **remedy}
                    )
                    rows = len(table)
                    self._roles.check_bounds(table, remedy)
                    if not remedy:
                        tables.append(self._roles.with_label(table))
                except Exception as error:
                    return Outcome(error, notes, rows, rows)
            return Outcome(None, notes, rows, rows)

        survey = Survey(attempt)
        troubles = survey.troubles()
        notes = [note for note in survey.outcome({}).notes if not is_listed(note, troubles)]
        done = [("hint", f"Classified the {len(table):,} rows of {name}.") for table in tables]
        self._second_messages.say(*done, *troubles, *(("warning", note) for note in notes))
        return next(iter(tables), None)

    def _classify(self, name: str, content: bytes) -> None:
        self._second_file = name, content  # A remedy reads it again.
        self._second_options = {}
        table = self._read_second(name, content)
        try:
            if self.explorer and table is not None:
                # Made here, so that a refusal keeps its remedies and is said only once.
                snapshot = self._snapshot().with_new_rows(table, progress=True)
                self.explorer.state.move(lambda *_: snapshot)
        except ValueError as error:
            if not remedies_of(error):
                self._second_file = None
            self._second_messages.say(("error", error))

    def _show(self, snapshot: Snapshot) -> None:
        self._row_key = self._importer.row_key
        if self.explorer:
            self.explorer.show(snapshot)
        else:
            self.explorer = _Explorer(snapshot, self._open_work)
            self.explorer.observe(self._follow_variables, "variables")
            self.explorer.observe(self._follow_robust, "robust")

    def _follow_robust(self, change: Any) -> None:
        if change["new"] != self._roles.robust:
            self._roles.robust = change["new"]
            self._importer.say(self._troubles())

    def _follow_variables(self, change: Any) -> None:
        if set(change["new"]) <= set(self._roles.variables.options):
            self._roles.variables.choose(change["new"])

    def _troubles(self) -> list[Trouble]:
        table_after = self._importer.trials()

        def attempt(remedy: Remedy) -> Outcome:
            rows = None
            labelled = None
            classes = ()
            with collecting() as notes:
                try:
                    table, target = self._roles.labelled(table_after(_for_reading(remedy)), remedy)
                    rows = len(table)
                    labelled = rows
                    if target is not None:
                        labelled = int(table[target].count())
                        classes = tuple(table[target].dropna().unique()[: MAX_CLASSES + 1])
                    self._roles.check(table, target, remedy)
                except Exception as error:
                    # A traceback would hold on to the trial's table.
                    kept = error.with_traceback(None) if remedies_of(error) else error
                    return Outcome(kept, notes, rows, labelled, classes)
            return Outcome(None, notes, rows, labelled, classes)

        return Survey(attempt).troubles()

    def _say(self, *lines: tuple[str, Any]) -> None:
        """Show the troubles and the parts that apply, with these messages beside the roles."""
        troubles = self._troubles()
        self._importer.say(troubles)
        errors = [trouble for trouble in troubles if trouble.style == "error"]
        said = [("warning", _UNSETTLED) if is_listed(line[1], errors) else line for line in lines]
        advice = self._roles.advice() if self._has_table else []
        self._messages.say(*said, *(line for line in advice if line not in said))
        self._middle.children = (self._card if self._has_table else self._messages,)
        self._bottom.children = (self._second, self.explorer) if self.explorer else ()

    def close(self) -> None:
        close_all([self._card, self._second])
        super().close()


def _for_reading(remedy: Remedy) -> Remedy:
    return {name: value for name, value in remedy.items() if name not in ROLE_REMEDIES}
