"""Edits of a table's rows: each call leaves some rows out, or gives them another class."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..common.arrays import Ints, Mask

UNEDITED = -1


@dataclass(frozen=True, eq=False)
class Edit:
    """One step. Its positions count the unedited rows, so no other step can shift them."""

    positions: Ints
    label: Hashable = None  # The rows' new class. None leaves them out.

    @property
    def leaves_out(self) -> bool:
        return self.label is None

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Edit):
            return NotImplemented
        return self.label == other.label and np.array_equal(self.positions, other.positions)


def last_steps(edits: Sequence[Edit], n_rows: int) -> Ints:
    """Return, for each row, the position of the last edit that names it, or ``UNEDITED``."""
    steps = np.full(n_rows, UNEDITED)
    for step, edit in enumerate(edits):
        steps[edit.positions] = step
    return steps


def kept_rows(edits: Sequence[Edit], n_rows: int) -> Mask:
    """Mark the rows that the edits do not leave out."""
    is_kept = np.ones(n_rows, bool)
    for edit in edits:
        is_kept[edit.positions] = not edit.leaves_out
    return is_kept


def relabelled(labels: pd.Series, edits: Sequence[Edit]) -> pd.Series:
    """Return a copy of the labels of the first rows, or of all, with the edits' new classes."""
    labels = labels.copy() if edits else labels
    for edit in edits:
        if not edit.leaves_out:
            labels.iloc[edit.positions[edit.positions < len(labels)]] = edit.label
    return labels
