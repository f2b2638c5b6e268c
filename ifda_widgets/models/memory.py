"""What a fitted model keeps of its training rows."""

from dataclasses import dataclass
from typing import Any

from ..common.arrays import Floats
from ..tables.intervals import Intervals, as_intervals
from .rows import Calibration


@dataclass(frozen=True)
class Memory:
    """All that charts and diagnostics need from training, besides the model's own distances."""

    variables: list[Any]
    named: bool  # Whether a new table's variables are found by name.
    barycentres: Floats  # (g, 2p): centres, then ranges
    deviations: Floats  # (p,): of the centres, within the classes
    caption: str  # Says so if the rows were simulated.
    calibration: Calibration

    def conform(self, X: Any) -> Intervals:
        """Validate new rows, and pick out the training variables."""
        data = as_intervals(X, self.variables if self.named else None)
        if len(data.names) != len(self.variables):
            raise ValueError(
                f"X has {len(data.names)} features, but IFDA is expecting {len(self.variables)} "
                "features as input. Give it the variables that it was fitted on."
            )
        return data
