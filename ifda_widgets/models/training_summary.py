"""What a fitted model keeps of its training rows."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..common.arrays import Floats
from ..tables.intervals import Bounds, Intervals, as_bounds
from .rows import Calibration
from .screening import Screen


@dataclass(frozen=True)
class TrainingSummary:
    """All that charts and diagnostics need from training, besides the model's own distances."""

    variables: list[Any]
    named: bool  # Whether a new table's variables are found by name.
    barycentres: Floats  # (g, 2p): centres, then ranges
    deviations: Floats  # (p,): of the centres, within the classes
    caption: str  # It says so if the rows were simulated.
    calibration: Calibration
    owner: str = "IFDA"  # The estimator's name, for messages.
    screen: Screen | None = None  # Only a robust model has this.

    def bounds_of(self, X: Any) -> Bounds:
        return pick_variables(X, self.variables, self.named, self.owner)

    def check_input(self, X: Any) -> Intervals:
        """Pick out the training variables of new rows, and validate or screen them."""
        if isinstance(X, Intervals) and (self.screen is None or X.replaced is not None):
            return X
        return self.screen.apply(self.bounds_of(X)) if self.screen else self.bounds_of(X).checked()


def pick_variables(X: Any, variables: list[Any], named: bool, owner: str) -> Bounds:
    """Find a fitted estimator's variables in new rows, by name if its training table had names."""
    data = as_bounds(X, variables if named else None)
    if len(data.names) != len(variables):
        raise ValueError(
            f"X has {len(data.names)} features, but {owner} is expecting {len(variables)} "
            "features as input. Give it the variables that it was fitted on."
        )
    return data


def record_variables(estimator: Any, data: Intervals) -> None:
    """Set the attributes by which a fitted estimator names its inputs."""
    estimator.variables_, estimator.n_features_in_ = list(data.names), len(data.names)
    if data.named and all(isinstance(name, str) for name in data.names):
        estimator.feature_names_in_ = np.array(data.names, dtype=object)
    elif hasattr(estimator, "feature_names_in_"):
        del estimator.feature_names_in_
