"""The views that are words and numbers: the accuracy and the ratios."""

import time
from typing import Any

from ..analysis.costs import costs_in_words, rare_classes
from ..analysis.snapshot import Snapshot
from ..analysis.summary import (
    WHY_UNEDITED,
    base_rate,
    direction_names,
    unedited_accuracy,
)
from ..analysis.validation import CrossValidatedAccuracy
from ..charts.classes import Classes
from ..charts.glossary import explained
from ..charts.style import notes, percent
from ..core.ratio import Criterion
from .linked import Linked

_TURN = 0.015  # After so many seconds of cross-validating, a move of the slider gets its turn.
_MAY_DO_WORSE = "new rows may do worse"
_CROSS_VALIDATED = (
    "Each row is classified by a fit that did not see it, so this estimates the accuracy on new "
    "rows. If you choose settings or edits to raise it, it becomes too high as well."
)


class Ratios(Linked):
    """Each direction's Fisher ratio, with its between and within inertia in centres and ranges.

    ``state`` is the :class:`State` or Explorer to follow. ``traits`` are ``colours``, ``words``
    and ``captions`` of its own, or those that every Jupyter widget has, such as ``layout``.
    """

    script = "ratios.js"
    follows = frozenset({"fit"})
    needs = "directions"
    otherwise = "{classifier} has no directions, and so no ratios or inertia."

    def show(self, snapshot: Snapshot) -> None:
        fit = snapshot.fit
        ratios = fit.model.ratios_
        used = fit.model.problem(snapshot.training)
        criterion = Criterion.of(used.scatter, fit.settings.delta)
        found = "local optimum (SLSQP)" if fit.settings.solver == "slsqp" else "best found"
        self.content = {
            "note": notes(
                snapshot.dataset.caption("train"),
                "global optimum" if fit.model.certified_ else found,
            ),
            "names": direction_names(len(ratios)),
            "ratios": ratios.tolist(),
            "inertia": criterion.inertia(fit.model.directions_[used.kept]).T.tolist(),
            "stamp": self.state.notice.revision,
        }


class LiveRatio(Linked):
    """The first ratio in large figures, and the next few in small ones."""

    script = "headline.js"
    follows = frozenset({"fit"})
    needs = "directions"
    otherwise = "{classifier} has no directions, and so no ratio."

    def show(self, snapshot: Snapshot) -> None:
        first, *others = (
            f"{ratio:,.0f}" if ratio >= 100 else f"{ratio:.2f}" for ratio in snapshot.model.ratios_
        )
        later = ", ".join(others[:3]) + (", …" if len(others) > 3 else "")
        self.content = {
            "kind": "ratio",
            "figure": first,
            "words": "Fisher ratio",
            "note": notes(
                f"later directions: {later}" if others else "",
                "can fall as accuracy rises",
                snapshot.data.caption,
            ),
            "terms": explained("Fisher ratio"),
        }


class Headline(Linked):
    """Accuracy in large figures, the rows that it is measured on, and the base rate.

    It names any rule but the paper's, and any costs. It gives the recall of a rare class. While the
    rows are edited, it gives the accuracy on the unedited rows too.

    With no labelled test rows it adds a cross-validated accuracy. The browser asks for that a few
    folds at a time, while the controls are at rest. Any change to the fit takes it away at once.
    """

    script = "headline.js"
    follows = frozenset({"fit", "rows"})
    _validation: CrossValidatedAccuracy | None = None
    _turns = 0  # It makes each turn's content differ, so that the browser asks for the next.

    def show(self, snapshot: Snapshot) -> None:
        labelled = int((snapshot.rows.true >= 0).sum())
        caution = ""
        if (score := unedited_accuracy(snapshot)) is not None:
            caution = f"{percent(score)} on the unedited rows. {WHY_UNEDITED}"
        self.content = {
            "kind": "accuracy",
            "figure": percent(snapshot.diagnostics.accuracy) if labelled else "",
            "words": "right" if labelled else "No accuracy",
            "note": decided_by(snapshot) + measured_on(snapshot),
            "recall": rare_recall(snapshot) if labelled else "",
            "base": f"Always guessing the largest class: {percent(base_rate(snapshot))}"
            if labelled
            else "",
            "caution": caution,
            **self._on_new_rows(snapshot),
        }

    def cross_validates(self, snapshot: Snapshot) -> bool:
        """Whether only cross-validation can tell how this fit would do on new rows."""
        dataset = snapshot.dataset
        has_test = (
            "test" in dataset.parts and (dataset.truth.codes[dataset.parts["test"]] >= 0).any()
        )
        return not has_test

    def _on_new_rows(self, snapshot: Snapshot) -> dict[str, Any]:
        if snapshot.part != "train" or snapshot.is_out_of_fold:
            return {}
        if not self.cross_validates(snapshot):
            return {"outlook": _MAY_DO_WORSE}
        if self._validation is None or not self._validation.suits(snapshot):
            self._validation = CrossValidatedAccuracy(snapshot)
        found = self._validation
        if found.is_pending:
            return {"outlook": _MAY_DO_WORSE, "pending": self._turns + 1}
        if found.accuracy is None:
            why = [["No cross-validated accuracy", " ".join(found.notes)]]
            return {"outlook": _MAY_DO_WORSE, "outlook_terms": why}
        words = " ".join([f"{found.caption}.", _CROSS_VALIDATED, *found.notes])
        caveat = ", but folds lack a class" if found.notes else ""
        return {
            "outlook": f"{percent(found.accuracy)} cross-validated{caveat}",
            "outlook_terms": [["Cross-validated", words]],
            "is_validated": True,
        }

    def on_more(self) -> None:
        """Cross-validate for one short turn."""
        with self.state.lock:
            found = self._validation
            deadline = time.monotonic() + _TURN
            while found and found.is_pending and time.monotonic() < deadline:
                found.add_fold()
            self._turns += 1
            self.redraw()

    on_ahead = on_more  # An app's server lets this request through only at a quiet moment.


def decided_by(snapshot: Snapshot) -> str:
    """Say how the rows are classified, unless it is by the paper's rule alone."""
    words = ""
    if snapshot.settings.classifier != "ifda":
        words = f"by {snapshot.model_name}, "
    elif snapshot.settings.rule != "mallows":
        words = f"by the {snapshot.settings.rule.capitalize()} rule, "
    if costs := costs_in_words(snapshot, most=2):
        return f"{words}with {costs}, "
    is_unused = snapshot.settings.class_weight is not None and not snapshot.offers("class_weight")
    return f"{words}which ignores the costs, " if is_unused else words


def rare_recall(snapshot: Snapshot) -> str:
    """Give the recall of the rare class or, if there are several, of the one most missed."""
    rare = rare_classes(snapshot)
    if not rare:
        return ""
    code = rare[0]
    name = Classes.of(snapshot.rows, snapshot.map_class).short[code]
    counts = snapshot.rows.counts()[code]
    if not counts.any():
        return f"No row here is in the rare class {name}"
    which = "Recall of the rare class" if len(rare) == 1 else "Lowest recall of a rare class"
    found = f"{percent(counts[code] / counts.sum())} ({counts[code]:,} of {counts.sum():,})"
    return f"{which}: {name}, {found}"


def measured_on(snapshot: Snapshot) -> str:
    words = f"on {snapshot.diagnostics.caption}"
    labelled = int((snapshot.rows.true >= 0).sum())
    if not labelled:
        return f"{words}, without labels"
    if labelled < len(snapshot.rows):
        words = f"on the {labelled:,} labelled of {snapshot.diagnostics.caption}"
    if snapshot.part == "train":
        return f"{words}, out of fold" if snapshot.is_out_of_fold else words
    if snapshot.part in snapshot.dataset.parts_of_new_groups:
        return f"{words}, with no {snapshot.dataset.groups} seen in training"
    return words
