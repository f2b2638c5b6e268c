"""Deal training rows into folds, for held-out farness and out-of-fold probabilities.

These folds are part of a fitted model, and must each leave rows of every class to train on. The
splits that score a model are chosen in ``splits.py``.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from ..common.arrays import Ints, Mask
from ..common.inputs import ColumnLike
from ..tables.frames import as_pandas

_FOLDS = 10
_NEVER_HELD = -1


@dataclass(frozen=True)
class Folds:
    """Folds that each leave rows of every class to train on."""

    numbers: Ints  # (n,): each row's fold. A class's only row is in none.
    ungrouped: Ints  # The classes that were dealt row by row, although there are groups.

    @cached_property
    def masks(self) -> list[Mask]:
        """For each fold, which rows it holds out."""
        return [self.numbers == fold for fold in np.unique(self.numbers) if fold != _NEVER_HELD]


def fold_numbers(codes: Ints, groups: Ints | None, count: int = _FOLDS) -> Ints:
    """Return each row's fold. Rows, or whole groups, are dealt class by class, not at random."""
    if groups is None:
        return _in_turn(codes, count)
    return _in_turn(_rarest_classes(codes, groups), count)[groups]


def deal(codes: Ints, groups: Ints | None, count: int = _FOLDS) -> Folds:
    """Deal the rows into folds, and see that no fold holds a whole class."""
    by_row = fold_numbers(codes, None, count)
    numbers = by_row if groups is None else fold_numbers(codes, groups, count)
    ungrouped = []
    for code in range(codes.max() + 1):
        members = np.flatnonzero(codes == code)
        if len(members) == 1:
            numbers[members] = _NEVER_HELD
        elif np.ptp(numbers[members]) == 0:
            # Holding out this class's groups would leave nothing to measure its rows against.
            numbers[members] = by_row[members]
            ungrouped.append(code)
    return Folds(numbers, np.array(ungrouped, dtype=int))


def code_groups(groups: ColumnLike | None, n: int) -> Ints | None:
    """Number the groups of n rows from 0. Rows whose group is missing form one group."""
    if groups is None:
        return None
    return np.asarray(group_column(groups, n).factorize(use_na_sentinel=False)[0])


def group_column(groups: Any, n: int) -> pd.Series:
    """Return what a user gave as ``groups``, if it has one value for each of n rows."""
    groups = as_pandas(groups)
    if isinstance(groups, pd.DataFrame | np.ndarray) and groups.shape[1:] == (1,):
        groups = np.ravel(groups)
    is_flat = pd.api.types.is_list_like(groups) and getattr(groups, "ndim", 1) == 1
    if not is_flat or len(groups) != n:
        got = f"{len(groups)} values" if is_flat else f"a {type(groups).__name__}"
        raise ValueError(
            f"groups must be one column, such as table['site'], with a value for each of the {n} "
            f"rows; got {got}."
        )
    return pd.Series(groups.to_flat_index() if isinstance(groups, pd.Index) else groups)


def _in_turn(kinds: Ints, count: int) -> Ints:
    """Give out the folds in turn, one kind after another, so that each kind is spread over them."""
    numbers = np.empty(len(kinds), dtype=int)
    numbers[np.argsort(kinds, kind="stable")] = np.arange(len(kinds)) % count
    return numbers


def _rarest_classes(codes: Ints, groups: Ints) -> Ints:
    """Return, for each group, that one of its classes which occurs in the fewest groups."""
    occurs = np.zeros((groups.max() + 1, codes.max() + 1), dtype=bool)
    occurs[groups, codes] = True
    rarest_first = np.argsort(occurs.sum(0), kind="stable")
    return rarest_first[occurs[:, rarest_first].argmax(1)]
