"""The views that are words and numbers: accuracy, the ratios and the status line."""

from typing import Any

import pandas as pd

from ..analysis.snapshot import Snapshot
from ..analysis.summary import direction_names, outlier_lines, score_lines
from ..charts.classes import Classes
from ..charts.glossary import explained
from ..charts.style import OUTLIER, notes, percent
from ..core.ratio import Criterion
from .base import script
from .inputs import Paragraphs
from .linked import Linked
from .shared import Notice


class Ratios(Linked):
    """Each direction's Fisher ratio, with its between and within inertia in centres and ranges."""

    _esm = script("ratios.js")
    follows = frozenset({"fit"})
    needs = "directions"
    otherwise = "{classifier} has no directions, and so no ratios or inertia."

    def show(self, snapshot: Snapshot) -> None:
        fit = snapshot.fit
        ratios = fit.model.ratios_
        used = snapshot.training.conditioned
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

    _esm = script("headline.js")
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
    """Accuracy in large figures, and the rows that it is measured on."""

    _esm = script("headline.js")
    follows = frozenset({"fit", "rows"})

    def show(self, snapshot: Snapshot) -> None:
        labelled = int((snapshot.rows.true >= 0).sum())
        by = "" if snapshot.settings.classifier == "ifda" else f"by {snapshot.model_name}, "
        self.content = {
            "kind": "accuracy",
            "figure": percent(snapshot.diagnostics.accuracy) if labelled else "",
            "words": "right" if labelled else "No accuracy",
            "note": by + _measured_on(snapshot),
        }


def _measured_on(snapshot: Snapshot) -> str:
    words = f"on {snapshot.diagnostics.caption}"
    labelled = int((snapshot.rows.true >= 0).sum())
    if not labelled:
        return f"{words}, without labels"
    if labelled < len(snapshot.rows):
        words = f"on the {labelled:,} labelled of {snapshot.diagnostics.caption}"
    if snapshot.part == "train":
        return f"{words}; new rows may do worse"
    if snapshot.part in snapshot.dataset.parts_of_new_groups:
        return f"{words}, with no {snapshot.dataset.groups} seen in training"
    return words


class _Line(Linked):
    """One or more parts of the status line."""

    _esm = script("status.js")


class Scores(_Line):
    follows = frozenset({"fit", "tau", "rows"})

    def show(self, snapshot: Snapshot) -> None:
        self.content = _scores(snapshot)


class Legend(_Line):
    """The colours of the Explorer's charts, which have no legends of their own."""

    follows = frozenset({"rows", "map_class"})

    def show(self, snapshot: Snapshot) -> None:
        self.content = _legend(snapshot)


class Notices(_Line):
    """Warnings, a refused setting, and the progress of a slow fit."""

    follows = frozenset({"fit", "rows", "refusal", "progress"})
    shows_refusals = True

    def show(self, snapshot: Snapshot) -> None:
        self.content = _notices(snapshot, self.state.notice)


class Status(Notices):
    """The scores and the rows that they are measured on, the legend, warnings and errors."""

    follows = Scores.follows | Legend.follows | Notices.follows

    def show(self, snapshot: Snapshot) -> None:
        self.content = _scores(snapshot) | _legend(snapshot) | _notices(snapshot, self.state.notice)


def _scores(snapshot: Snapshot) -> dict[str, Any]:
    return {
        "scores": [*score_lines(snapshot.diagnostics), *outlier_lines(snapshot.rows)],
        "rows": _measured_on(snapshot),
        "terms": explained("Macro F1", "G-mean", "τ"),
    }


def _legend(snapshot: Snapshot) -> dict[str, Any]:
    classes = Classes.of(snapshot.rows, snapshot.map_class)
    title = "Colour: predicted class"
    if snapshot.rows.is_labelled:
        predicted = "class map" if classes.are_many else "mosaic and class map"
        title = f"Colour: true class in the plane; predicted class in the {predicted}"
    return {"legend": [*classes.key.items(), ("outlier ▲", OUTLIER)], "legend_title": title}


def _notices(snapshot: Snapshot, notice: Notice) -> dict[str, Any]:
    return {"notes": snapshot.notes, "refusal": notice.refusal, "progress": notice.progress}


def banner(table: pd.DataFrame) -> Paragraphs:
    """Say that a table is simulated, if it is."""
    words = table.attrs.get("simulated")
    if not words:
        return Paragraphs()
    return Paragraphs(("warning", words if isinstance(words, str) else "Simulated data."))
