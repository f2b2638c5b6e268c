"""The classifiers that the Explorer offers, and the settings of a fit, each declared once.

A setting's trait, control, flag, exported code and place in saved work all follow from its line in
:class:`Settings`. A classifier takes the settings that its constructor names. This file imports no
estimator until one is wanted, so that the command line's ``--help`` is quick.
"""

from collections.abc import Hashable, Mapping
from copy import deepcopy
from dataclasses import dataclass, field, fields
from pkgutil import resolve_name
from typing import Any

from ..common.messages import check_choice

# Each is the module and the name of a subclass of NearestClassifier.
CLASSIFIERS = {
    "ifda": "ifda_widgets.models.ifda:IFDA",
    "qda": "ifda_widgets.models.qda:IntervalQDA",
}
_OTHER = "ifda_widgets.models.others:OtherClassifier"  # For any other name: a user's own.


@dataclass(frozen=True)
class Declaration:
    """How a setting is shown to users."""

    label: str  # Of its control.
    help: str  # Of its trait and its flag.
    choices: Mapping[Any, str]  # Each value with its words on screen. Empty if any number will do.


def setting(default: Any, label: str, help: str, choices: Mapping[Any, str] | None = None) -> Any:
    """Declare a field of :class:`Settings`. A default of None leaves it to each classifier."""
    return field(default=default, metadata={"setting": Declaration(label, help, choices or {})})


@dataclass(frozen=True)
class Settings:
    """Everything that decides a fit."""

    variables: tuple[Hashable, ...] = setting((), "Variables", "The columns that are fitted.")
    classifier: str = setting(
        "ifda",
        "Classifier",
        "The model that is fitted.",
        {name: path.partition(":")[2] for name, path in CLASSIFIERS.items()},
    )
    delta: float = setting(
        1 / 12,
        "δ: how much the widths count",
        "δ, the weight of the widths: a number from 0 to 1/4, or a latent distribution's name.",
    )
    n_components: int | None = setting(
        None, "Directions, s", "s, the number of directions. By default min(p, g − 1)."
    )
    orthogonality: str = setting(
        "uncorrelated",
        "Orthogonality",
        "Whether the projected centres are uncorrelated, or the directions at right angles.",
        {"uncorrelated": "Uncorrelated", "usual": "Usual"},
    )
    rule: str = setting(
        "mallows",
        "Rule",
        "The distance by which a row is given its class. The paper's is 'mallows'.",
        {"mallows": "Mallows (paper)", "mahalanobis": "Mahalanobis"},
    )
    priors: Any = setting(
        None, "Priors", "'equal', 'empirical', or a weight for each class. Mallows takes none."
    )
    solver: str = setting(
        "auto",
        "Solver",
        "The optimiser that finds the directions.",
        {"auto": "Auto", "exact": "Exact", "slsqp": "SLSQP"},
    )
    farness: str | None = setting(
        None,
        "Farness learnt from",
        "The distances on which farness is calibrated. By default the classifier's own choice.",
        {"training": "Training rows", "held_out": "Held-out rows"},
    )
    robust: bool = setting(
        False,
        "Fit",
        "Whether gross bounds are set aside, and they and missing ones are filled.",
        {False: "Plain", True: "Robust"},
    )

    def __post_init__(self) -> None:
        # The caller may go on to change their own dict or array.
        object.__setattr__(self, "priors", deepcopy(self.priors))

    @property
    def model_type(self) -> Any:
        """The estimator's class."""
        return resolve_name(CLASSIFIERS.get(self.classifier, _OTHER))

    @property
    def parameters(self) -> dict[str, Any]:
        """The arguments of the estimator. Settings that it does not take are left out."""
        parameters: dict[str, Any] = self.model_type.defaults()
        for name in parameters:
            if getattr(self, name, None) is not None:
                parameters[name] = getattr(self, name)
        return parameters

    def key(self, *leaving_out: str) -> str:
        """Return words that differ whenever the settings do, apart from those left out."""
        values = {name: value for name, value in vars(self).items() if name not in leaving_out}
        return repr([_in_full(value) for value in values.values()])


SETTINGS: dict[str, Declaration] = {
    each.name: each.metadata["setting"] for each in fields(Settings)
}


def check_choices(**settings: Any) -> None:
    """Raise a ValueError that lists the choices, for a setting that is not among its own."""
    for name, value in settings.items():
        if name in SETTINGS and SETTINGS[name].choices:
            check_choice(name, value, tuple(SETTINGS[name].choices))


def _in_full(value: Any) -> Any:
    """The repr of a Series or an array drops digits, and that of a dict or a list does not."""
    if hasattr(value, "to_dict"):
        return value.to_dict()
    return value.tolist() if hasattr(value, "tolist") else value
