"""The settings of a fit."""

from copy import deepcopy
from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np
import pandas as pd

CLASSIFIERS = ("ifda", "qda")
IFDA_ONLY = ("delta", "n_components", "orthogonality", "solver", "rule")


@dataclass(frozen=True)
class Settings:
    """Everything that decides a fit. None stands for the classifier's own default."""

    variables: tuple[Any, ...]
    delta: float = 1 / 12
    n_components: int | None = None
    orthogonality: str = "uncorrelated"
    solver: str = "auto"
    rule: str = "mallows"
    priors: Any = None
    classifier: str = "ifda"
    farness: str | None = None

    def __post_init__(self) -> None:
        # The caller may go on to change their own dict or array.
        object.__setattr__(self, "priors", deepcopy(self.priors))

    @property
    def has_directions(self) -> bool:
        return self.classifier == "ifda"

    @property
    def parameters(self) -> dict[str, Any]:
        """The arguments of the classifier. The paper's rule takes no priors."""
        if not self.has_directions:
            priors = "empirical" if self.priors is None else self.priors
            return {"priors": priors, "farness": self.farness or "held_out"}
        return {name: getattr(self, name) for name in IFDA_ONLY} | {
            "priors": self.priors if self.rule == "mahalanobis" else None,
            "farness": self.farness or "training",
        }

    def key(self, *leaving_out: str) -> str:
        """Return words that differ whenever the settings do, apart from those left out."""
        priors = self.priors  # An array's own repr drops digits.
        if isinstance(priors, pd.Series):
            priors = priors.to_dict()
        elif isinstance(priors, np.ndarray):
            priors = priors.tolist()
        values = vars(replace(self, priors=priors))
        return repr([value for name, value in values.items() if name not in leaving_out])


FIT_SETTINGS = [field.name for field in fields(Settings)]
