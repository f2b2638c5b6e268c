"""The rows that the user has selected, which every linked view lights up."""

from contextlib import suppress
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
        """``wanted`` is a selection, None, one index label or several, or a Series of booleans."""
        if isinstance(wanted, Selection):
            return wanted
        if wanted is None:
            return cls()
        labels = _labels_of(wanted, index, asker)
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


def _labels_of(wanted: Any, index: pd.Index, asker: str) -> list[Any]:
    if isinstance(wanted, pd.Series) and pd.api.types.is_bool_dtype(wanted):
        return list(wanted.index[wanted.fillna(False)])
    is_tuple_label = isinstance(wanted, tuple) and index.nlevels > 1 and wanted in index
    labels = list(wanted) if pd.api.types.is_list_like(wanted) and not is_tuple_label else [wanted]
    if labels and isinstance(labels[0], bool | np.bool_) and index.inferred_type != "boolean":
        raise ValueError(
            f"{asker} takes index labels, and not a list of booleans. Give table.index[mask]."
        )
    if isinstance(index, pd.DatetimeIndex):
        with suppress(ValueError, TypeError):  # Dates may be written as text.
            return list(pd.DatetimeIndex(labels, tz=index.tz))
    return labels
