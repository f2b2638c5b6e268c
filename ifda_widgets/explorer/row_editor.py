"""The panel that leaves the selected rows out or relabels them, lists the edits and undoes them."""

import math
from collections.abc import Callable

import numpy as np

from ..analysis import editing
from ..analysis.changes import edited_rows, edits_in_words, step_words
from ..analysis.snapshot import Snapshot
from ..charts.style import class_names, counted, notes
from ..common.progress import Advance
from ..io.writing import spreadsheet_csv
from ..ui.base import Group
from ..ui.inputs import Button, ChoiceInput, TableOutput, cell_text
from .linked import Linked
from .shared import SettingError, StateLike, state_of

_HINT = (
    "First select rows: tick them in the table, click a block of the mosaic, or drag over a chart."
)
_ADVICE = "Edit a row because you know that it is wrong, and not because the model disagrees."


class _Hint(Linked):
    script = "text.js"
    follows = frozenset({"selection", "rows"})

    def show(self, snapshot: Snapshot) -> None:
        words = _HINT
        if (picked := snapshot.picked) is not None:
            hidden = len(snapshot.selection) - picked.sum()
            elsewhere = f", of which {hidden:,} are not among the rows shown" if hidden else ""
            words = f"{counted(len(snapshot.selection), 'row')} selected{elsewhere}. {_ADVICE}"
        self.content = {"paragraphs": [["hint", words]]}


class _NewClass(Linked, ChoiceInput):
    """It starts at the class that the model gives most of the selected rows that it gets wrong."""

    follows = frozenset({"selection", "rows"})

    def show(self, snapshot: Snapshot) -> None:
        rows = snapshot.rows
        names = class_names(rows.labels)
        options = {code: names[code] for code in rows.order if code < rows.g}
        chosen = self.chosen if self.options and self.chosen in options else next(iter(options))
        if snapshot.picked is not None and (is_wrong := snapshot.picked & rows.wrong).any():
            chosen = int(np.bincount(rows.predicted[is_wrong]).argmax())
        self.present("New class", "select", options, chosen)

    def changed(self, value: object) -> None:
        """The choice waits for the button."""


class _Steps(Linked, ChoiceInput):
    follows = frozenset({"rows"})

    def show(self, snapshot: Snapshot) -> None:
        edits = snapshot.dataset.edits
        steps = {k: f"{k}: {step_words(e, snapshot.dataset)}" for k, e in enumerate(edits, 1)}
        self.present("Step", "select", steps or {0: "None yet"}, len(edits))

    def changed(self, value: object) -> None:
        """The choice waits for the button."""


class EditList(Linked, TableOutput):
    """Lists the edited rows, with the latest step first."""

    follows = frozenset({"rows"})
    page_size = 5
    _page = 0

    def show(self, snapshot: Snapshot) -> None:
        edits = edited_rows(snapshot.dataset)[1].sort_values("step", ascending=False, kind="stable")
        size = self.page_size
        pages = math.ceil(len(edits) / size)
        self._page = max(min(self._page, pages - 1), 0)
        shown = edits.iloc[self._page * size :][:size]
        content: dict[str, object] = {
            "title": "Edited rows",
            "note": notes(edits_in_words(snapshot.dataset), snapshot.data.caption),
            "header": ["Observation", "Step", "Rows", "Edit", "Original class", "New class"],
            "rows": [{"cells": list(map(cell_text, line))} for line in shown.itertuples(name=None)],
        }
        if pages > 1:
            content["page"] = [self._page, pages]
        self.content = content if len(edits) else {}

    def on_page(self, page: int) -> None:
        self._page = page
        self.redraw()


class RowEditor(Group):
    def __init__(self, state: StateLike) -> None:
        self._state = state_of(state)
        self._class = _NewClass(state)
        self._steps = _Steps(state)
        actions = [
            Button("Leave out", self._leave_out),
            Group("bar", self._class, Button("Relabel", self._relabel)),
            Group("bar", self._steps, Button("Undo this step", self._undo, once=True)),
            Button("CSV, edits", self._csv),
        ]
        super().__init__("stack", _Hint(state), Group("actions", *actions), EditList(state))

    def _move(self, step: Callable[..., Snapshot], *arguments: object) -> None:
        try:
            self._state.move(lambda snapshot, progress: step(snapshot, *arguments, progress))
        except SettingError:
            if not self._state.refusal_on_screen:
                raise

    def _leave_out(self, _: Advance) -> None:
        self._move(editing.leave_out, None)

    def _relabel(self, _: Advance) -> None:
        self._move(editing.relabel, None, self._state.snapshot.rows.labels[self._class.chosen])

    def _undo(self, _: Advance) -> None:
        self._move(editing.undo, self._steps.chosen)

    def _csv(self, _: Advance) -> tuple[str, bytes]:
        edits = edited_rows(self._state.snapshot.dataset)[1]
        if source := self._state.snapshot.data.caption:
            edits = edits.assign(source=source)
        return "ifda-edits.csv", spreadsheet_csv(edits)
