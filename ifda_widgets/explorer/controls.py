"""The slider and the menus that change a state's settings. Each also works alone."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from scipy.stats import beta

from ..analysis.selection import Selection
from ..analysis.snapshot import Snapshot
from ..analysis.solutions import SLIDER_STEP
from ..charts.classes import Classes
from ..charts.glossary import explained
from ..charts.marks import imputed_rows
from ..core.latent import LAWS, MAX_DELTA
from ..models.settings import DECLARED
from ..ui.inputs import ChoiceInput, SliderInput
from .linked import Linked
from .shared import StateLike

_BETA = "A beta distribution"  # The slider draws one between the named distributions.
# The words of the glossary that explain a control.
_TERMS = {
    "classifier": ("IntervalQDA",),
    "n_components": ("Direction",),
    "orthogonality": ("Orthogonality",),
    "farness": ("Calibration",),
    "robust": ("Robust fit",),
    "tau": ("τ", "Farness"),
}
# Why a control is greyed. Each must be true of any classifier that lacks the setting.
_REASONS = {
    "orthogonality": "{classifier} has no directions to make orthogonal.",
    "n_components": "{classifier} has no directions to count.",
    "solver": "{classifier} has no directions for a solver to find.",
    "priors": "{classifier} has its own rule for choosing a class.",
    "farness": "{classifier} has only one way to estimate farness.",
    "robust": "{classifier} has no step that replaces gross values.",
}


def delta_slider_content(delta: float) -> dict[str, Any]:
    """Describe the δ slider: its marks, and a picture of a distribution that has this δ."""
    u = np.linspace(-1, 1, 61)
    law = next((law for law in LAWS.values() if abs(law.delta - delta) < 1e-12), None)
    if law:
        name = law.label
        density = law.density(u)
    else:
        name = _BETA
        shape = (1 / (4 * delta) - 1) / 2  # A symmetric beta has Var[U] = 1 / (2 shape + 1).
        density = beta.pdf(0.5 + 0.49 * u, shape, shape)
    atoms = list(law.atoms) if law else []
    heights = density / max(density.max(), 1.2)
    return {
        "label": DECLARED["delta"].label,
        "terms": explained("δ"),
        "min": 0,
        "max": MAX_DELTA,
        "step": SLIDER_STEP,
        "root": True,  # It is even in √δ, which is fine near zero, and the step is in √δ.
        "marks": [[law.label, law.delta] for law in LAWS.values()],
        "law": {"name": name, "heights": heights.round(3).tolist(), "atoms": atoms},
    }


class DeltaSlider(Linked, SliderInput):
    """Sets δ. It marks the named latent distributions, and draws the current one.

    ``state`` is the :class:`State` or Explorer to follow. ``traits`` are ``colours``, ``words``
    and ``captions`` of its own, or those that every Jupyter widget has, such as ``layout``.
    """

    follows = frozenset({"fit", "refusal"})
    needs = "delta"
    otherwise = "{classifier} has no δ: it learns for itself how much each width counts."

    def show(self, snapshot: Snapshot) -> None:
        delta = snapshot.settings.delta
        with self.hold_sync():
            self.content = delta_slider_content(delta)
            self.show_value(delta)

    def texts(self) -> list[str]:
        return [*super().texts(), _BETA]

    def changed(self, value: Any) -> None:
        self.state.update(delta=value)


class _TraitChoice(Linked, ChoiceInput):
    """A menu or a switch for one trait. A setting's label and choices are those it declares."""

    follows = frozenset({"fit", "tau", "rows", "map_class", "refusal"})
    otherwise = "{classifier} does not use this setting."
    name: str
    label = ""
    kind = "select"

    def __init__(self, state: StateLike, **traits: Any) -> None:
        self.otherwise = _REASONS.get(self.needs, self.otherwise)
        super().__init__(state, **traits)

    def choices(self, snapshot: Snapshot) -> Mapping[Any, str]:
        return DECLARED[self.name].choices

    def show(self, snapshot: Snapshot) -> None:
        choices = self.choices(snapshot)
        label = self.label or DECLARED[self.name].label
        chosen = snapshot.values[self.name]
        if chosen is None:  # The setting is left to the classifier.
            chosen = snapshot.settings.parameters.get(self.name, next(iter(choices)))
        terms = explained(*_TERMS.get(self.name, ()))
        self.present(label, self.kind, choices, chosen, terms=terms)

    def changed(self, value: Any) -> None:
        self.state.update(**{self.name: self.chosen})


class SettingChoice(_TraitChoice):
    """The control of any setting that declares its choices."""

    def __init__(self, state: StateLike, name: str) -> None:
        self.name = name
        self.needs = name
        self.kind = "toggle" if len(DECLARED[name].choices) == 2 else "select"
        super().__init__(state)


class SettingSlider(Linked, SliderInput):
    """The control of any setting that declares its limits."""

    follows = frozenset({"fit", "refusal"})
    otherwise = _TraitChoice.otherwise

    def __init__(self, state: StateLike, name: str) -> None:
        self.name = self.needs = name
        super().__init__(state)

    def show(self, snapshot: Snapshot) -> None:
        declared = DECLARED[self.name]
        limits = dict(zip(("min", "max", "step"), declared.limits or (), strict=True))
        value = snapshot.settings.parameters.get(self.name, snapshot.values[self.name])
        with self.hold_sync():
            self.content = {"label": declared.label, **limits}
            self.show_value(float(limits["min"] if value is None else value))

    def changed(self, value: Any) -> None:
        self.state.update(**{self.name: value})


class ClassifierChoice(_TraitChoice):
    """Chooses among the kit's classifiers and the user's own."""

    name = "classifier"

    def choices(self, snapshot: Snapshot) -> Mapping[Any, str]:
        return {**super().choices(snapshot), **{name: name for name in snapshot.others}}

    def show(self, snapshot: Snapshot) -> None:
        self.kind = "toggle" if len(snapshot.others) <= 2 else "select"
        super().show(snapshot)


class OrthogonalityToggle(_TraitChoice):
    """Switches between uncorrelated centres and usual orthogonality.

    ``state`` is the :class:`State` or Explorer to follow. ``traits`` are ``colours``, ``words``
    and ``captions`` of its own, or those that every Jupyter widget has, such as ``layout``.
    """

    name = needs = "orthogonality"
    kind = "toggle"


class SolverChoice(_TraitChoice):
    """Chooses the optimiser that finds the directions.

    ``state`` is the :class:`State` or Explorer to follow. ``traits`` are ``colours``, ``words``
    and ``captions`` of its own, or those that every Jupyter widget has, such as ``layout``.
    """

    name = needs = "solver"


class RuleChoice(_TraitChoice):
    """Chooses the paper's rule, or the Mahalanobis rule and its priors.

    For a classifier that has no rule to choose, such as IntervalQDA, it chooses the priors alone.

    ``state`` is the :class:`State` or Explorer to follow. ``traits`` are ``colours``, ``words``
    and ``captions`` of its own, or those that every Jupyter widget has, such as ``layout``.
    """

    name = "rule"
    needs = "priors"

    def show(self, snapshot: Snapshot) -> None:
        settings = snapshot.settings
        priors = settings.parameters.get("priors")
        chosen = "equal" if priors is None else priors
        if not isinstance(chosen, str):
            chosen = "own"
        if snapshot.offers("rule"):
            options = {
                "mallows": DECLARED["rule"].choices["mallows"],
                "equal": "Mahalanobis",
                "empirical": "Mahalanobis, priors",
                "own": "Mahalanobis, own priors",
            }
        else:
            options = {"empirical": "The classes' shares", "equal": "Equal", "own": "Your own"}
        if chosen != "own":
            del options["own"]
        if settings.parameters.get("rule") == "mallows":
            chosen = "mallows"
        label = DECLARED["rule" if snapshot.offers("rule") else "priors"].label
        self.present(label, self.kind, options, chosen)

    def changed(self, value: Any) -> None:
        snapshot = self.state.snapshot
        own = snapshot.settings.priors if "own" in self.options else None
        if snapshot.offers("rule"):
            # The user's own weights wait under the Mallows rule, since no menu could restore them.
            priors = {"equal": None, "empirical": "empirical"}.get(self.chosen, own)
            rule = "mallows" if self.chosen == "mallows" else "mahalanobis"
            self.state.update(rule=rule, priors=priors)
        else:
            self.state.update(priors=own if self.chosen == "own" else self.chosen)


class ComponentsChoice(_TraitChoice):
    """Chooses s, the number of directions.

    ``state`` is the :class:`State` or Explorer to follow. ``traits`` are ``colours``, ``words``
    and ``captions`` of its own, or those that every Jupyter widget has, such as ``layout``.
    """

    name = needs = "n_components"

    def choices(self, snapshot: Snapshot) -> Mapping[Any, str]:
        return {s: str(s) for s in range(1, snapshot.training.most_components + 1)}


class TauChoice(_TraitChoice):
    """Chooses τ, the farness above which a row is an outlier.

    ``state`` is the :class:`State` or Explorer to follow. ``traits`` are ``colours``, ``words``
    and ``captions`` of its own, or those that every Jupyter widget has, such as ``layout``.
    """

    name = "tau"
    label = "Outliers, τ"

    def choices(self, snapshot: Snapshot) -> Mapping[Any, str]:
        usual = {0.5, 0.75, 0.8, 0.9, 0.95, 0.975, 0.98, 0.99, 0.995, 0.999, 1.0}
        return {tau: f"{tau:g}" for tau in sorted(usual | {snapshot.tau})}


class ClassChoice(_TraitChoice):
    """Chooses the class that the class map and the farness view show.

    ``state`` is the :class:`State` or Explorer to follow. ``traits`` are ``colours``, ``words``
    and ``captions`` of its own, or those that every Jupyter widget has, such as ``layout``.
    """

    name = "map_class"
    label = "Class"

    def choices(self, snapshot: Snapshot) -> Mapping[Any, str]:
        classes = Classes.of(snapshot.rows, snapshot.map_class)
        return {snapshot.rows.labels[code]: classes.names[code] for code in classes.order}


class VariablesChoice(_TraitChoice):
    """Chooses the variables in the model.

    ``state`` is the :class:`State` or Explorer to follow. ``traits`` are ``colours``, ``words``
    and ``captions`` of its own, or those that every Jupyter widget has, such as ``layout``.
    """

    name = "variables"
    kind = "checks"

    def choices(self, snapshot: Snapshot) -> Mapping[Any, str]:
        return {name: str(name) for name in snapshot.dataset.candidates}


class RowsToggle(_TraitChoice):
    """Switches the views between the training rows, the test rows and any new ones.

    ``state`` is the :class:`State` or Explorer to follow. ``traits`` are ``colours``, ``words``
    and ``captions`` of its own, or those that every Jupyter widget has, such as ``layout``.
    """

    name = "rows"
    label = "Rows shown"
    kind = "toggle"

    def choices(self, snapshot: Snapshot) -> Mapping[Any, str]:
        return {part: part.capitalize() for part in snapshot.dataset.parts}


def more_settings(state: StateLike) -> list[Linked]:
    """Return the controls under "More settings". Each declared menu or slider is among them."""
    kinds = ClassifierChoice, VariablesChoice, RuleChoice, ComponentsChoice, SolverChoice, TauChoice
    controls: list[Linked] = [kind(state) for kind in kinds]
    placed = {OrthogonalityToggle.name, *(kind.name for kind in kinds)}
    for name, declared in DECLARED.items():
        if name not in placed and (declared.choices or declared.limits):
            controls.append((SettingChoice if declared.choices else SettingSlider)(state, name))
    return controls


class SelectionChoice(Linked, ChoiceInput):
    """Select the errors, the outliers, the rows with imputed values or a class.

    ``state`` is the :class:`State` or Explorer to follow. ``traits`` are ``colours``, ``words``
    and ``captions`` of its own, or those that every Jupyter widget has, such as ``layout``.
    """

    follows = frozenset({"selection", "rows", "fit"})
    # The option that was picked stays in view while it names the selection, so that the arrow keys
    # can step on from it.
    _picked: Any = None

    def show(self, snapshot: Snapshot) -> None:
        options: dict[Any, str] = {
            "none": "None",
            "errors": "Misclassified",
            "global": "Global outliers",
            "local": "Local outliers",
        }
        if imputed_rows(snapshot.rows) is not None:
            options["imputed"] = "With imputed values"
        classes = Classes.of(snapshot.rows, snapshot.map_class)
        options |= {code: f"Class {classes.names[code]}" for code in classes.order}
        picked = snapshot.picked
        count = ""
        chosen = ["none"]
        if picked is not None:
            total = len(snapshot.selection)
            count = f"{total:,} selected" + f" ({picked.sum():,} shown)" * int(
                total != picked.sum()
            )
            chosen = []
        if self._picked in options and self._selection(snapshot) == snapshot.selection:
            chosen = [self._picked]
        self.options = list(options)
        texts = list(options.values())
        with self.hold_sync():
            self.content = {
                "label": "Selection",
                "kind": "select",
                "options": texts,
                "count": count,
            }
            self.show_value([self.options.index(each) for each in chosen])

    def _selection(self, snapshot: Snapshot) -> Selection:
        """Return the rows that the picked option names."""
        rows = snapshot.rows
        kinds = {"errors": rows.wrong, "global": rows.global_outlier, "local": rows.local_outlier}
        if self._picked == "none":
            return Selection()
        if self._picked == "imputed":
            return snapshot.pick(np.asarray(rows.replaced, bool))
        is_class = self._picked not in kinds
        return snapshot.pick(rows.given == self._picked if is_class else kinds[self._picked])

    def changed(self, value: Any) -> None:
        snapshot = self.state.snapshot
        self._picked = self.chosen
        is_class = isinstance(self._picked, int)
        turn = {"map_class": snapshot.rows.labels[self._picked]} if is_class else {}
        self.state.update(selection=self._selection(snapshot), **turn)
        self.redraw()
