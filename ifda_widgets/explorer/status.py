"""The status line: scores, the legend, warnings, edits, refusals and progress."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from ..analysis.changes import edits_in_words, effect_words
from ..analysis.editing import redo, undo
from ..analysis.fits import Fit
from ..analysis.snapshot import Snapshot
from ..analysis.summary import (
    WHY_UNEDITED,
    imputed_words,
    outlier_lines,
    score_lines,
    unedited_accuracy,
    yardsticks,
)
from ..charts.classes import Classes
from ..charts.glossary import explained
from ..charts.look import Look
from ..charts.marks import imputed_rows
from ..charts.style import OUTLIER, counted
from ..common.arrays import Ints
from ..common.messages import Message, worded
from ..common.progress import Progress
from ..models.data_checks import GrossValues
from ..tables.intervals import MISSING
from ..ui.inputs import Paragraphs
from .linked import Linked
from .readouts import measured_on


class _Line(Linked):
    """One or more parts of the status line."""

    script = "status.js"


class Scores(_Line):
    follows = frozenset({"fit", "tau", "rows"})

    def show(self, snapshot: Snapshot) -> None:
        self.content = _scores(snapshot)


class Legend(_Line):
    """The colours of the Explorer's charts, which have no legends of their own."""

    follows = frozenset({"rows", "map_class"})

    def show(self, snapshot: Snapshot) -> None:
        self.content = _legend(snapshot, self.look)


class Notices(_Line):
    """Warnings and their buttons, imputed values, edits, a refusal and a slow fit's progress."""

    follows = frozenset({"fit", "rows", "refusal", "progress"})
    shows_refusals = True
    _plain: Fit | None = None  # This is the last plain fit that was shown.

    def show(self, snapshot: Snapshot) -> None:
        self.content = self._notices(snapshot)

    def _notices(self, snapshot: Snapshot) -> dict[str, Any]:
        notice = self.state.notice
        if not snapshot.training.screening:
            self._plain = snapshot.fit
        imputed = _imputed_line(snapshot, self._plain)
        # The warnings of gross values share one line, which has the buttons.
        warnings = [each.warning for each in _gross_values(snapshot).values()]
        gross = Message(*[part for each in warnings for part in (" ", each)][1:])
        lines = (gross if note in warnings else note for note in snapshot.notes)
        return {
            "notes": list(dict.fromkeys(lines)),
            "imputed": imputed,
            "remark": _remark_on_other(snapshot),
            "edits": _edits_line(snapshot),
            "history": _history(snapshot) if self.has_buttons else None,
            "offer": _offer(snapshot, gross or imputed) if self.has_buttons else None,
            "refusal": notice.refusal,
            "progress": notice.progress,
        }

    def on_show_rows(self) -> None:
        with self.state.lock:
            part, rows = _rows_in_question(self.state.snapshot)
            if len(rows):
                turned = self.state.snapshot.changed({"rows": part})
                commonest = turned.rows.labels[np.bincount(turned.rows.given[rows]).argmax()]
                self.state.update(rows=part, selection=turned.pick(rows), map_class=commonest)

    def on_undo(self, steps: int) -> None:
        self._move_from(steps, lambda snapshot, progress: undo(snapshot, None, progress))

    def on_redo(self, steps: int) -> None:
        self._move_from(steps, redo)

    def _move_from(self, steps: int, step: Callable[[Snapshot, Progress], Snapshot]) -> None:
        """Ignore a second press that was made before the page showed the result of the first."""
        with self.state.lock:
            if steps == len(self.state.snapshot.dataset.edits):
                self.state.move(step)

    def on_fit_robustly(self) -> None:
        self.state.update(robust=True)

    def on_fit_plainly(self) -> None:
        self.state.update(robust=False)


class Status(Notices):
    """The scores and the rows that they are measured on, the legend, warnings and errors.

    ``state`` is the :class:`State` or Explorer to follow. ``traits`` are ``colours``, ``words``
    and ``captions`` of its own, or those that every Jupyter widget has, such as ``layout``.
    """

    follows = Scores.follows | Legend.follows | Notices.follows

    def show(self, snapshot: Snapshot) -> None:
        self.content = _scores(snapshot) | _legend(snapshot, self.look) | self._notices(snapshot)


def _scores(snapshot: Snapshot) -> dict[str, Any]:
    beside = [(name, f"{score:.3f}") for name, score, _ in yardsticks(snapshot)]
    why = "" if unedited_accuracy(snapshot) is None else f". {WHY_UNEDITED}"
    return {
        "scores": [*score_lines(snapshot.diagnostics), *beside, *outlier_lines(snapshot.rows)],
        "rows": measured_on(snapshot) + why,
        "terms": explained("Macro F1", "G-mean", "τ"),
    }


def _legend(snapshot: Snapshot, look: Look) -> dict[str, Any]:
    classes = Classes.of(snapshot.rows, snapshot.map_class)
    title = "Colour: predicted class"
    if snapshot.rows.is_labelled:
        predicted = "class map" if classes.are_many else "mosaic and class map"
        title = f"Colour: true class in the plane; predicted class in the {predicted}"
    key = classes.key | {"outlier ▲": OUTLIER}
    colours = look.colours_of(list(key), list(key.values()))
    return {"legend": list(zip(key, colours, strict=True)), "legend_title": title}


def _gross_values(snapshot: Snapshot) -> dict[str, GrossValues]:
    """Return the gross values that a plain fit warns of, by part, from the training rows on."""
    gross = snapshot.training.gross
    return ({"train": gross} if gross else {}) | snapshot.fit.prepared.gross


def _rows_in_question(snapshot: Snapshot) -> tuple[str, Ints]:
    """Return a part, and its rows with gross or imputed values.

    Gross training values come first, since they spoil the fit. After those come the rows shown.
    """
    if gross := _gross_values(snapshot):
        part = (
            snapshot.part if snapshot.part in gross and "train" not in gross else next(iter(gross))
        )
        return part, gross[part].rows
    if (is_marked := imputed_rows(snapshot.rows)) is not None:
        return snapshot.part, np.flatnonzero(is_marked)
    screening = snapshot.training.screening
    return "train", screening.rows if screening else np.zeros(0, int)


def _imputed_line(snapshot: Snapshot, plain: Fit | None) -> str:
    """Say what a robust fit replaced in the rows shown or, failing that, in the training rows.

    If the ``plain`` fit differs in nothing else, say what that has done to the accuracy.
    """
    if not snapshot.training.screening:
        return ""
    words = f"Robust fit: {imputed_words(snapshot.data)}"
    part, rows = _rows_in_question(snapshot)
    if len(rows) and part != snapshot.part:
        words += f", but there are imputed values in {counted(len(rows), 'training row')}"
    is_before = plain and plain.settings.key("robust") == snapshot.settings.key("robust")
    if plain and is_before and plain.dataset is snapshot.dataset:
        return f"{words}. {effect_words(plain, snapshot.fit)}"
    return f"{words}."


def _remark_on_other(snapshot: Snapshot) -> str:
    if not snapshot.is_out_of_fold:
        return ""
    return (
        f"{snapshot.model_name} is judged on each training row by a copy that was fitted without "
        "that row. Its probabilities cannot tell how far a row is from every class, so farness and "
        f"outliers are those of {snapshot.diagnostics.farness_source}."
    )


def _edits_line(snapshot: Snapshot) -> str:
    """Say what the last step changed or, after a change of settings, what all the steps did."""
    if snapshot.news:
        return snapshot.news
    if snapshot.dataset.edits:
        return f"Edits: {edits_in_words(snapshot.dataset)}."
    return "No rows are edited." if snapshot.undone else ""


def _history(snapshot: Snapshot) -> dict[str, int] | None:
    """Count the steps that can be undone and redone. With none of either, there are no buttons."""
    undoable, redoable = len(snapshot.dataset.edits), len(snapshot.undone)
    return {"undo": undoable, "redo": redoable} if undoable or redoable else None


def _offer(snapshot: Snapshot, line: str) -> dict[str, Any] | None:
    """Return the line that gets buttons, its words beside them, and each one's label and event."""
    if not line:
        return None
    buttons = [["Show those rows", "show_rows"]] if len(_rows_in_question(snapshot)[1]) else []
    replaced = snapshot.fit.prepared.rows("all").replaced
    if _gross_values(snapshot) and snapshot.offers("robust"):
        buttons.append(["Fit robustly", "fit_robustly"])
    elif replaced is not None and MISSING not in replaced:  # A plain fit would refuse gaps.
        buttons.append(["Back to the plain fit", "fit_plainly"])
    return {"line": line, "words": worded(line, "app", str), "buttons": buttons}


def banner(table: pd.DataFrame) -> Paragraphs:
    """Say that a table is simulated, if it is."""
    words = table.attrs.get("simulated")
    if not words:
        return Paragraphs()
    return Paragraphs(("warning", words if isinstance(words, str) else "Simulated data."))
