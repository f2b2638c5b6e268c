"""The rows that the user has selected, which every linked view lights up."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from ..common.arrays import Ints, Mask
from ..common.messages import listing


@dataclass(frozen=True, eq=False)
class Selection:
    """Increasing positions in the whole table, which stay exact where index labels repeat."""

    positions: Ints = field(default_factory=lambda: np.zeros(0, int))

    @classmethod
    def of(cls, wanted: Any, index: pd.Index, asker: str = "selection") -> "Selection":
        """``wanted`` is a selection, None, one index label or several."""
        if isinstance(wanted, Selection):
            return wanted
        if wanted is None:
            return cls()
        labels = list(wanted) if pd.api.types.is_list_like(wanted) else [wanted]
        if not labels:
            return cls()
        positions = np.flatnonzero(index.isin(labels))
        found = set(index[positions])
        unknown = [label for label in labels if label not in found]
        if unknown:
            raise ValueError(f"{asker} takes index labels, and there is no row {listing(unknown)}.")
        return cls(positions)

    def among(self, positions: Ints) -> Mask | None:
        """Mark the selected among some rows of the table; None if nothing is selected."""
        return np.isin(positions, self.positions, kind="table") if self else None

    def __len__(self) -> int:
        return len(self.positions)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Selection) and np.array_equal(self.positions, other.positions)
