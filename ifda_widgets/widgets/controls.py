"""The controls. Each is built on a :class:`State` and works alone."""

from collections.abc import Mapping
from typing import Any, ClassVar

import numpy as np
from scipy.stats import beta

from ..core.latent import LAWS, MAX_DELTA
from .base import Linked
from .inputs import ChoiceInput, SliderInput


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
        "label": "δ, the weight of the ranges",
        "min": 0,
        "max": MAX_DELTA,
        "step": 0.001,
        "marks": [[law.label, law.delta] for law in LAWS.values()],
        "law": {"name": name, "heights": heights.round(3).tolist(), "atoms": atoms},
    }


class DeltaSlider(Linked, SliderInput):
    """δ, with the named laws marked and a picture of the current one."""

    _topics: ClassVar[set[str]] = {"fit", "refused"}

    def _refresh(self) -> None:
        delta = self.state._fit.settings.delta
        with self.hold_sync():
            self.content = delta_slider_content(delta)
            self._show_value(delta)

    def _changed(self, value: Any) -> None:
        self.state.delta = value


class _SettingChoice(Linked, ChoiceInput):
    _topics: ClassVar[set[str]] = {"fit", "tau", "rows", "map_class", "refused"}
    _name: ClassVar[str]
    _label: ClassVar[str]
    _kind: ClassVar[str] = "select"
    _fixed: ClassVar[Mapping[Any, str]] = {}

    def _choices(self) -> Mapping[Any, str]:
        return self._fixed

    def _refresh(self) -> None:
        self._offer(self._label, self._kind, self._choices(), self.state._values()[self._name])

    def _changed(self, value: Any) -> None:
        self.state.update(**{self._name: self.chosen})


class OrthogonalityToggle(_SettingChoice):
    """Centre uncorrelation or usual orthogonality."""

    _name, _label, _kind = "orthogonality", "Orthogonality", "toggle"
    _fixed: ClassVar[Mapping[Any, str]] = {"uncorrelated": "Uncorrelated", "usual": "Usual"}


class SolverChoice(_SettingChoice):
    """The optimiser."""

    _name, _label = "solver", "Solver"
    _fixed: ClassVar[Mapping[Any, str]] = {"auto": "Auto", "exact": "Exact", "slsqp": "SLSQP"}


class RuleChoice(_SettingChoice):
    """The paper's rule, or the Mahalanobis rule with equal priors or the classes' shares."""

    _label = "Rule"

    def _refresh(self) -> None:
        settings = self.state._fit.settings
        options = {
            "mallows": "Mallows (paper)",
            "equal": "Mahalanobis",
            "empirical": "Mahalanobis, priors",
        }
        priors = "equal" if settings.priors is None else settings.priors
        if not isinstance(priors, str):
            priors, options["own"] = "own", "Mahalanobis, own priors"
        self._offer(
            self._label, self._kind, options, "mallows" if settings.rule == "mallows" else priors
        )

    def _changed(self, value: Any) -> None:
        priors = {"equal": None, "empirical": "empirical"}.get(self.chosen, self.state.priors)
        self.state.update(
            rule="mallows" if self.chosen == "mallows" else "mahalanobis", priors=priors
        )


class ComponentsChoice(_SettingChoice):
    """s, the number of directions."""

    _name, _label = "n_components", "Directions, s"

    def _choices(self) -> Mapping[Any, str]:
        return {s: str(s) for s in range(1, self.state._fit.prepared.training.most_components + 1)}


class TauChoice(_SettingChoice):
    """τ, the farness above which a row is an outlier."""

    _name, _label = "tau", "Outliers, τ"

    def _choices(self) -> Mapping[Any, str]:
        usual = {0.5, 0.75, 0.8, 0.9, 0.95, 0.975, 0.98, 0.99, 0.995, 0.999, 1.0}
        return {tau: f"{tau:g}" for tau in sorted(usual | {self.state._tau})}


class ClassChoice(_SettingChoice):
    """The class that the class map and the farness view show."""

    _name, _label = "map_class", "Class"

    def _choices(self) -> Mapping[Any, str]:
        return {label: str(label) for label in self.state._dataset.truth.labels}


class VariablesChoice(_SettingChoice):
    """The variables in the model."""

    _name, _label, _kind = "variables", "Variables", "checks"

    def _choices(self) -> Mapping[Any, str]:
        return {name: str(name) for name in self.state._dataset.candidates}


class RowsToggle(_SettingChoice):
    """Whether the views show the training rows or the test rows."""

    _name, _label, _kind = "rows", "Rows shown", "toggle"

    def _choices(self) -> Mapping[Any, str]:
        return {part: part.capitalize() for part in self.state._dataset.parts}


class SelectionChoice(Linked, ChoiceInput):
    """Select the errors, the outliers or a class from the keyboard, or clear the selection."""

    _topics: ClassVar[set[str]] = {"selection", "rows"}

    def _refresh(self) -> None:
        mask, picked = self.state._mask, self.state._picked()
        options: dict[Any, str] = {}
        if mask is not None and picked is not None:
            elsewhere = "" if mask.sum() == picked.sum() else f" ({picked.sum():,} shown)"
            options["current"] = f"{mask.sum():,} selected{elsewhere}"
        options |= {
            "none": "None",
            "errors": "Misclassified",
            "global": "Global outliers",
            "local": "Local outliers",
        }
        options |= {j: f"Class {label}" for j, label in enumerate(self.state._dataset.truth.labels)}
        self._offer("Selection", "select", options, next(iter(options)))

    def _changed(self, value: Any) -> None:
        report, chosen = self.state.diagnostics, self.chosen
        rows = report._rows
        if isinstance(chosen, int):
            self.state._select(rows.given == chosen, map_class=report._truth.labels[chosen])
        elif chosen != "current":
            kinds = {
                "errors": rows.given != rows.predicted,
                "global": report._global_outliers,
                "local": report._local_outliers,
            }
            self.state._select(kinds.get(chosen, np.zeros(0, int)))
        self._refresh()
