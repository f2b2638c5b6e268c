"""The controls. Each is built on a :class:`State` and works alone."""

from collections.abc import Mapping
from typing import Any, ClassVar

import numpy as np
from scipy.stats import beta

from ..analysis.snapshot import Snapshot
from ..charts.classes import Classes
from ..charts.glossary import explained
from ..core.latent import LAWS, MAX_DELTA
from .inputs import ChoiceInput, SliderInput
from .linked import NO_DIRECTIONS, Linked


def delta_slider_content(delta: float) -> dict[str, Any]:
    """Describe the δ slider: its marks, and a picture of a law that has this δ."""
    u = np.linspace(-1, 1, 61)
    law = next((law for law in LAWS.values() if abs(law.delta - delta) < 1e-12), None)
    if law:
        name, density, atoms = law.label, law.density(u), list(law.atoms)
    else:
        shape = (1 / (4 * delta) - 1) / 2  # A symmetric beta law has Var[U] = 1 / (2 shape + 1).
        name, density, atoms = "A beta law with this δ", beta.pdf(0.5 + 0.49 * u, shape, shape), []
    heights = density / max(density.max(), 1.2)
    return {
        "label": "δ: how much the widths count",
        "terms": explained("δ"),
        "min": 0,
        "max": MAX_DELTA,
        "step": 0.005,
        "root": True,  # It is even in √δ, which is fine near zero, and the step is in √δ.
        "marks": [[law.label, law.delta] for law in LAWS.values()],
        "law": {"name": name, "heights": heights.round(3).tolist(), "atoms": atoms},
    }


class DeltaSlider(Linked, SliderInput):
    """δ, with the named laws marked and a picture of the current one."""

    follows = frozenset({"fit", "refusal"})
    without_directions = "IntervalQDA has no δ: it learns for itself how much each width counts."

    def show(self, snapshot: Snapshot) -> None:
        delta = snapshot.settings.delta
        with self.hold_sync():
            self.content = delta_slider_content(delta)
            self.show_value(delta)

    def changed(self, value: Any) -> None:
        self.state.update(delta=value)


class _SettingChoice(Linked, ChoiceInput):
    follows = frozenset({"fit", "tau", "rows", "map_class", "refusal"})
    _name: ClassVar[str]
    _label: ClassVar[str]
    _kind: ClassVar[str] = "select"
    _terms: ClassVar[tuple[str, ...]] = ()
    _fixed: ClassVar[Mapping[Any, str]] = {}

    def _choices(self, snapshot: Snapshot) -> Mapping[Any, str]:
        return self._fixed

    def show(self, snapshot: Snapshot) -> None:
        chosen, terms = snapshot.values[self._name], explained(*self._terms)
        self.present(self._label, self._kind, self._choices(snapshot), chosen, terms=terms)

    def changed(self, value: Any) -> None:
        self.state.update(**{self._name: self.chosen})


class OrthogonalityToggle(_SettingChoice):
    """Centre uncorrelation or usual orthogonality."""

    _name, _label, _kind = "orthogonality", "Orthogonality", "toggle"
    _terms = ("Orthogonality",)
    without_directions = NO_DIRECTIONS
    _fixed: ClassVar[Mapping[Any, str]] = {"uncorrelated": "Uncorrelated", "usual": "Usual"}


class SolverChoice(_SettingChoice):
    """The optimiser."""

    _name, _label = "solver", "Solver"
    without_directions = NO_DIRECTIONS
    _fixed: ClassVar[Mapping[Any, str]] = {"auto": "Auto", "exact": "Exact", "slsqp": "SLSQP"}


class ClassifierChoice(_SettingChoice):
    _name, _label, _kind = "classifier", "Classifier", "toggle"
    _terms = ("IntervalQDA",)
    _fixed: ClassVar[Mapping[Any, str]] = {"ifda": "IFDA", "qda": "IntervalQDA"}


class FarnessChoice(_SettingChoice):
    _name, _label, _kind = "farness", "Farness learnt from", "toggle"
    _terms = ("Calibration",)
    _fixed: ClassVar[Mapping[Any, str]] = {"training": "Training rows", "held_out": "Held-out rows"}


class RuleChoice(_SettingChoice):
    """The paper's rule, or the Mahalanobis rule with its priors. IntervalQDA has priors alone."""

    def show(self, snapshot: Snapshot) -> None:
        settings = snapshot.settings
        if settings.has_directions:
            label, own = "Rule", "Mahalanobis, own priors"
            options = {
                "mallows": "Mallows (paper)",
                "equal": "Mahalanobis",
                "empirical": "Mahalanobis, priors",
            }
            priors = "equal" if settings.priors is None else settings.priors
        else:
            label, own = "Priors", "Your own"
            options = {"empirical": "The classes' shares", "equal": "Equal"}
            priors = snapshot.model.priors
        if not isinstance(priors, str):
            priors, options["own"] = "own", own
        is_papers = settings.has_directions and settings.rule == "mallows"
        self.present(label, self._kind, options, "mallows" if is_papers else priors)

    def changed(self, value: Any) -> None:
        chosen, own = self.chosen, self.state.snapshot.settings.priors
        if not self.state.snapshot.settings.has_directions:
            self.state.update(priors=own if chosen == "own" else chosen)
            return
        priors = {"equal": None, "empirical": "empirical"}.get(chosen, own)
        self.state.update(rule="mallows" if chosen == "mallows" else "mahalanobis", priors=priors)


class ComponentsChoice(_SettingChoice):
    """s, the number of directions."""

    _name, _label = "n_components", "Directions, s"
    _terms = ("Direction",)
    without_directions = NO_DIRECTIONS

    def _choices(self, snapshot: Snapshot) -> Mapping[Any, str]:
        return {s: str(s) for s in range(1, snapshot.fit.prepared.training.most_components + 1)}


class TauChoice(_SettingChoice):
    """τ, the farness above which a row is an outlier."""

    _name, _label = "tau", "Outliers, τ"
    _terms = ("τ", "Farness")

    def _choices(self, snapshot: Snapshot) -> Mapping[Any, str]:
        usual = {0.5, 0.75, 0.8, 0.9, 0.95, 0.975, 0.98, 0.99, 0.995, 0.999, 1.0}
        return {tau: f"{tau:g}" for tau in sorted(usual | {snapshot.tau})}


class ClassChoice(_SettingChoice):
    """The class that the class map and the farness view show."""

    _name, _label = "map_class", "Class"

    def _choices(self, snapshot: Snapshot) -> Mapping[Any, str]:
        classes = Classes.of(snapshot.rows, snapshot.map_class)
        return {snapshot.rows.labels[code]: classes.names[code] for code in classes.order}


class VariablesChoice(_SettingChoice):
    """The variables in the model."""

    _name, _label, _kind = "variables", "Variables", "checks"

    def _choices(self, snapshot: Snapshot) -> Mapping[Any, str]:
        return {name: str(name) for name in snapshot.dataset.candidates}


class RowsToggle(_SettingChoice):
    """Whether the views show the training rows or the test rows."""

    _name, _label, _kind = "rows", "Rows shown", "toggle"

    def _choices(self, snapshot: Snapshot) -> Mapping[Any, str]:
        return {part: part.capitalize() for part in snapshot.dataset.parts}


class SelectionChoice(Linked, ChoiceInput):
    """Select the errors, the outliers or a class from the keyboard, or clear the selection."""

    follows = frozenset({"selection", "rows"})

    def show(self, snapshot: Snapshot) -> None:
        count, picked = len(snapshot.selection), snapshot.picked
        options: dict[Any, str] = {}
        if picked is not None:
            elsewhere = "" if count == picked.sum() else f" ({picked.sum():,} shown)"
            options["current"] = f"{count:,} selected{elsewhere}"
        options |= {
            "none": "None",
            "errors": "Misclassified",
            "global": "Global outliers",
            "local": "Local outliers",
        }
        classes = Classes.of(snapshot.rows, snapshot.map_class)
        options |= {code: f"Class {classes.names[code]}" for code in classes.order}
        self.present("Selection", "select", options, next(iter(options)))

    def changed(self, value: Any) -> None:
        snapshot, chosen = self.state.snapshot, self.chosen
        rows = snapshot.rows
        kinds = {"errors": rows.wrong, "global": rows.global_outlier, "local": rows.local_outlier}
        if isinstance(chosen, int):
            members = snapshot.pick(rows.given == chosen)
            self.state.update(selection=members, map_class=rows.labels[chosen])
        elif chosen in kinds:
            self.state.update(selection=snapshot.pick(kinds[chosen]))
        elif chosen == "none":
            self.state.update(selection=None)
        self.redraw()
