"""The views that are words and numbers: the accuracy and the ratios."""

from ..analysis.costs import costs_in_words, rare_classes
from ..analysis.snapshot import Snapshot
from ..analysis.summary import (
    WHY_UNEDITED,
    base_rate,
    direction_names,
    unedited_accuracy,
)
from ..charts.classes import Classes
from ..charts.glossary import explained
from ..charts.style import notes, percent
from ..core.ratio import Criterion
from .linked import Linked


class Ratios(Linked):
    """Each direction's Fisher ratio, with its between and within inertia in centres and ranges.

    ``state`` is the :class:`State` or Explorer to follow. ``traits`` are those that every Jupyter
    widget has, such as ``layout``.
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
    """

    script = "headline.js"
    follows = frozenset({"fit", "rows"})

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
        }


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
        return (
            f"{words}, out of fold"
            if snapshot.is_out_of_fold
            else f"{words}; new rows may do worse"
        )
    if snapshot.part in snapshot.dataset.parts_of_new_groups:
        return f"{words}, with no {snapshot.dataset.groups} seen in training"
    return words
