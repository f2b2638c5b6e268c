"""Leave rows out, relabel them, undo and redo. Each returns the next snapshot, with its news."""

from collections.abc import Hashable, Sequence
from dataclasses import replace
from typing import Any

from ..common.arrays import Ints
from ..common.messages import check_count, listing, plain
from ..common.progress import Progress
from .changes import effect_words, step_words
from .dataset import Edit
from .selection import Selection, find_rows
from .snapshot import Snapshot


def leave_out(snapshot: Snapshot, labels: Any, progress: Progress = False) -> Snapshot:
    """``labels`` is what ``find_rows`` takes. None stands for the selection."""
    rows = _rows_named(snapshot, labels)
    return _with_one_more(snapshot, Edit(snapshot.dataset.kept[rows]), progress)


def relabel(snapshot: Snapshot, labels: Any, to: Hashable, progress: Progress = False) -> Snapshot:
    """Give some rows the class ``to``. Those that have it already are not edited."""
    dataset = snapshot.dataset
    classes = [plain(label) for label in dataset.classes]
    if not isinstance(to, Hashable) or to not in classes:
        raise ValueError(
            f"Give the rows one of the classes {listing(classes, 20)}, as in relabel(labels, "
            f"{classes[0]!r}) or, for the selection, relabel(to={classes[0]!r}); got {to!r}."
        )
    code = classes.index(to)
    rows = _rows_named(snapshot, labels)
    rows = rows[dataset.truth.codes[rows] != code]
    if not len(rows):
        raise ValueError(
            f"Those rows have the class {classes[code]!r} already. Choose another class."
        )
    if labels is None:  # The selection is cleared, so the next edit does not take these rows too.
        snapshot = replace(snapshot, selection=Selection())
    return _with_one_more(snapshot, Edit(dataset.kept[rows], classes[code]), progress)


def undo(snapshot: Snapshot, step: int | None = None, progress: Progress = False) -> Snapshot:
    """Take back one edit, counted from 1. None stands for the last."""
    edits = list(snapshot.dataset.edits)
    if not edits:
        raise ValueError("There is no edit to undo.")
    if step is not None and check_count("step", step) > len(edits):
        raise ValueError(f"step must be from 1 to {len(edits)}, as in the edits; got {step}.")
    position = len(edits) - 1 if step is None else step - 1
    edit = edits.pop(position)
    words = f"Took back the step that {step_words(edit, snapshot.dataset)}"
    after = _with_news(snapshot, edits, words, progress)
    return replace(after, undone=(*snapshot.undone, (position, edit)))


def redo(snapshot: Snapshot, progress: Progress = False) -> Snapshot:
    """Put the step that was undone last back in its place among the edits."""
    if not snapshot.undone:
        raise ValueError("There is no edit to redo. A step can be redone until the next edit.")
    position, edit = snapshot.undone[-1]
    edits = list(snapshot.dataset.edits)
    edits.insert(position, edit)
    words = f"Redid the step that {step_words(edit, snapshot.dataset)}"
    return replace(_with_news(snapshot, edits, words, progress), undone=snapshot.undone[:-1])


def _rows_named(snapshot: Snapshot, labels: Any) -> Ints:
    """Return positions in the present table."""
    dataset = snapshot.dataset
    if labels is None:
        if not snapshot.selection:
            raise ValueError(
                "No rows are selected. Tick some in the table, click a block of the mosaic, or "
                "drag over a chart."
            )
        if snapshot.selection.doubt:
            raise ValueError(snapshot.selection.doubt)
        return snapshot.selection.positions
    rows = dataset.find(find_rows(labels, dataset, snapshot.part))
    if not len(rows):
        raise ValueError(
            "The list of rows is empty, or they are all left out already. Give index labels or a "
            "mask, or None for the selection."
        )
    return rows


def _with_one_more(snapshot: Snapshot, edit: Edit, progress: Progress) -> Snapshot:
    words = step_words(edit, snapshot.dataset)
    edits = [*snapshot.dataset.edits, edit]
    return replace(_with_news(snapshot, edits, words[0].upper() + words[1:], progress), undone=())


def _with_news(before: Snapshot, edits: Sequence[Edit], words: str, progress: Progress) -> Snapshot:
    after = before.with_edits(edits, progress)
    return replace(after, news=f"{words}. {effect_words(before.fit, after.fit)}")
