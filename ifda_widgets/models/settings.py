"""The kit's classifiers and the settings of a fit, each declared once.

A setting's trait, control, check, flag, exported code and place in saved work all follow from its
line in :class:`Settings`. A classifier takes the settings that its constructor names. This file
imports no estimator until one is wanted, so that the command line's ``--help`` is quick.
"""

from collections.abc import Collection, Hashable, Iterable, Mapping
from copy import deepcopy
from dataclasses import dataclass, field, fields
from numbers import Real
from pkgutil import resolve_name
from typing import Any

from ..common.messages import check_choice, listing

# The Explorer, Compare, saved work and the command line all offer these. Each value is the module
# and the name of a subclass of NearestClassifier.
CLASSIFIERS = {
    "ifda": "ifda_widgets.models.ifda:IFDA",
    "qda": "ifda_widgets.models.qda:IntervalQDA",
}
_OTHER = "ifda_widgets.models.others:OtherClassifier"  # It wraps a user's own classifier.
BY_CLASS = ("priors", "class_weight")  # These settings may hold a number for each class.


@dataclass(frozen=True)
class Declaration:
    """The values that a setting takes, and how it is shown to users."""

    label: str  # The label of its control.
    help: str  # The help of its trait and its flag.
    # A setting with choices gets a menu. Each value comes with its words on screen.
    choices: Mapping[Any, str] = field(default_factory=dict)
    # A setting with limits gets a slider. They are its least value, its greatest, and the step.
    limits: tuple[float, float, float] | None = None
    # Where this is False, directions that were found under another value are used again.
    changes_directions: bool = True


def declare(default: Any, *declaration: Any, **options: Any) -> Any:
    """Make a field of :class:`Settings`, with the arguments of its :class:`Declaration`.

    A default of None leaves the default to each classifier.
    """
    return field(default=default, metadata={"declared": Declaration(*declaration, **options)})


@dataclass(frozen=True)
class Settings:
    """Everything that decides a fit."""

    variables: tuple[Hashable, ...] = declare((), "Variables", "The columns that are fitted.")
    classifier: str = declare(
        "ifda",
        "Classifier",
        "The model that is fitted.",
        {name: path.partition(":")[2] for name, path in CLASSIFIERS.items()},
    )
    delta: float = declare(
        1 / 12,
        "δ: how much the widths count",
        "δ, the weight of the widths: a number from 0 to 1/4, or a latent distribution's name.",
    )
    n_components: int | None = declare(
        None, "Directions, s", "s, the number of directions. By default min(p, g − 1)."
    )
    orthogonality: str = declare(
        "uncorrelated",
        "Orthogonality",
        "Whether the projected centres are uncorrelated, or the directions at right angles.",
        {"uncorrelated": "Uncorrelated", "usual": "Usual"},
    )
    rule: str = declare(
        "mallows",
        "Rule",
        "The distance by which a row is given its class. The paper's is 'mallows'.",
        {"mallows": "Mallows (paper)", "mahalanobis": "Mahalanobis"},
        changes_directions=False,
    )
    priors: Any = declare(
        None,
        "Priors",
        "'equal', 'empirical', or a weight for each class. Mallows takes none.",
        changes_directions=False,
    )
    solver: str = declare(
        "auto",
        "Solver",
        "The optimiser that finds the directions.",
        {"auto": "Auto", "exact": "Exact", "slsqp": "SLSQP"},
    )
    farness: str | None = declare(
        None,
        "Farness learnt from",
        "The distances on which farness is calibrated. By default the classifier's own choice.",
        {"training": "Training rows", "held_out": "Held-out rows"},
        changes_directions=False,
    )
    robust: bool = declare(
        False,
        "Fit",
        "Whether gross bounds are set aside, and they and missing ones are filled.",
        {False: "Plain", True: "Robust"},
    )
    class_weight: Any = declare(
        None,
        "Costs",
        "The cost of missing each class, where those not named cost 1; or 'balanced'.",
        changes_directions=False,
    )

    def __post_init__(self) -> None:
        # The caller may go on to change their own dict or array.
        object.__setattr__(self, "priors", deepcopy(self.priors))
        object.__setattr__(self, "class_weight", deepcopy(in_full(self.class_weight)))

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
        return key_of(value for name, value in vars(self).items() if name not in leaving_out)


DECLARED: dict[str, Declaration] = {
    each.name: each.metadata["declared"] for each in fields(Settings)
}


def check_settings(**settings: Any) -> None:
    """Raise a ValueError for a declared setting that is outside its choices or its limits."""
    for name, value in settings.items():
        if name in DECLARED and DECLARED[name].choices:
            check_choice(name, value, tuple(DECLARED[name].choices))
        elif name in DECLARED and (limits := DECLARED[name].limits):
            low, high, _ = limits
            if not isinstance(value, Real) or not low <= float(value) <= high:
                raise ValueError(f"{name} must be a number from {low} to {high}; got {value!r}.")


def check_names(given: Iterable[str], allowed: Collection[str]) -> None:
    """Raise a TypeError that lists the ``allowed`` settings, if any other is given."""
    unknown = [name for name in given if name not in allowed]
    if unknown:
        raise TypeError(
            f"There is no setting {listing(unknown)}. Choose among {listing(sorted(allowed), 20)}."
        )


def key_of(values: Iterable[Any]) -> str:
    """Return text that differs whenever the values do, even if they cannot be hashed."""
    return repr([in_full(value) for value in values])


def in_full(value: Any) -> Any:
    """The repr of a Series or an array drops digits, and that of a dict or a list does not."""
    if hasattr(value, "to_dict"):
        return value.to_dict()
    return value.tolist() if hasattr(value, "tolist") else value
