"""The selected rows, and the one place where a user's labels and masks become positions.

Two tables often both count their rows from 0, and one table may repeat a label. So everywhere else
a row is known by its position in the dataset, which also tells its part.
"""

from collections import Counter
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from ..common.arrays import Ints, Mask
from ..common.messages import check_choice, listing
from .dataset import Dataset

Table = tuple[pd.Index, Ints]  # Some rows' index labels, and their positions before any edits.


@dataclass(frozen=True, eq=False)
class Selection:
    """Increasing positions in the edited table, which every linked view lights up."""

    positions: Ints = field(default_factory=lambda: np.zeros(0, int))
    # A label that repeats selects all its rows. This then says why they may not be edited.
    doubt: str = ""

    @classmethod
    def of(cls, wanted: Any, dataset: Dataset, shown: str) -> "Selection":
        """``wanted`` is a selection, None, or what :func:`find_rows` takes."""
        if isinstance(wanted, Selection):
            return wanted
        if wanted is None:
            return cls()
        try:
            return cls(dataset.find(find_rows(wanted, dataset, shown)))
        except _RepeatedLabel as error:
            if isinstance(wanted, Mapping) or _is_mask(wanted):
                raise
            return cls(dataset.find(error.positions), str(error))

    def among(self, positions: Ints) -> Mask | None:
        """Mark the selected among some rows of the table; None if nothing is selected."""
        return np.isin(positions, self.positions, kind="table") if self else None

    def __len__(self) -> int:
        return len(self.positions)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Selection) and np.array_equal(self.positions, other.positions)


class _RepeatedLabel(ValueError):
    positions: Ints  # These are all the rows that have one of the labels.


def _is_mask(wanted: Any) -> bool:
    return isinstance(wanted, pd.Series) and pd.api.types.is_bool_dtype(wanted)


def find_rows(wanted: Any, dataset: Dataset, shown: str) -> Ints:
    """Return the increasing positions, before any edits, of the rows that a user names.

    ``wanted`` is one index label or several, or a Series of booleans; or a mapping from parts to
    those. A label that several parts have means the part that is ``shown``.
    """
    unedited = dataset.unedited
    if not isinstance(wanted, Mapping):
        return _among(np.ones(len(unedited.table), bool), wanted, dataset, shown)
    found = [np.zeros(0, int)]
    for part, rows in wanted.items():
        check_choice("Each key", part, tuple(dataset.parts))
        found.append(_among(unedited.part_names == part, rows, dataset, part))
    return np.unique(np.concatenate(found))


def _among(is_allowed: Mask, wanted: Any, dataset: Dataset, shown: str) -> Ints:
    if _is_mask(wanted):
        return _masked(wanted.fillna(False).astype(bool), dataset, is_allowed)
    index = dataset.unedited.table.index
    labels = _labels_of(wanted, index)
    rows: Ints = np.flatnonzero(index.isin(labels) & is_allowed)
    is_shown = dataset.unedited.part_names[rows] == shown
    rows = rows[is_shown | ~index[rows].isin(index[rows[is_shown]])]
    rows = _labelled(labels, (index[rows], rows))
    if len(gone := np.setdiff1d(rows, dataset.kept)):
        raise ValueError(
            f"Row {listing(index[gone])} is left out already. Name only other rows, or undo that "
            "step."
        )
    return rows


def _labels_of(wanted: Any, index: pd.Index) -> list[Any]:
    is_tuple_label = isinstance(wanted, tuple) and index.nlevels > 1 and wanted in index
    labels = list(wanted) if pd.api.types.is_list_like(wanted) and not is_tuple_label else [wanted]
    if labels and isinstance(labels[0], bool | np.bool_) and index.inferred_type != "boolean":
        raise ValueError(
            "A list of booleans does not say which table it is for. Give pd.Series(mask, "
            "table.index), or the labels table.index[mask]."
        )
    if isinstance(index, pd.DatetimeIndex):
        with suppress(ValueError, TypeError):  # Dates may be written as text.
            return list(pd.DatetimeIndex(labels, tz=index.tz))
    return labels


def _labelled(labels: list[Any], table: Table) -> Ints:
    """Return the rows that have these labels. One that k rows share must be given k times."""
    index, positions = table
    is_named = index.isin(labels)
    given = Counter(labels)
    found = Counter(index[is_named])
    if unknown := [label for label in given if label not in found]:
        raise ValueError(f"Rows are named by index labels, and there is no row {listing(unknown)}.")
    if repeated := [label for label in given if given[label] < found[label]]:
        error = _RepeatedLabel(
            f"Several rows have the index label {listing(repeated)}, so it is not clear which are "
            "meant. Give a Series of booleans over their table, such as table['age'] > 60; or name "
            "the part, as in {'train': labels}; or select them on screen."
        )
        error.positions = positions[is_named]
        raise error
    return positions[is_named]


def _masked(mask: pd.Series, dataset: Dataset, is_allowed: Mask) -> Ints:
    """Return the rows that a mask marks in the table that it fits."""
    unedited = dataset.unedited
    whole = unedited.table.index
    ends = np.cumsum([len(table) for table in dataset.inputs.values()])
    inputs = [
        (table.index, np.arange(end - len(table), end))
        for table, end in zip(dataset.inputs.values(), ends, strict=True)
        if is_allowed[end - len(table) : end].any()
    ]
    # The mask may also come from results, which hold one part or all, before or after the edits.
    shown = [e.kept[e.positions(part)] for e in (unedited, dataset) for part in (*e.parts, "all")]
    results = [(whole[r], r) for r in shown if len(r) == len(mask) and is_allowed[r].any()]
    meanings = [rows[mask] for index, rows in inputs + results if index.equals(mask.index)]
    if not meanings:  # Its table was sorted or filtered, so its rows are found by their labels.
        holders = [table for table in inputs if mask.index.isin(table[0]).all()]
        sorted_anew = [table for table in holders if len(table[0]) == len(mask)]
        tables = sorted_anew or holders or [(whole[is_allowed], np.flatnonzero(is_allowed))]
        meanings = [_labelled(list(mask.index[mask]), table) for table in tables]
    first, *others = (rows[is_allowed[rows]] for rows in meanings)
    if not all(np.array_equal(first, other) for other in others):
        raise ValueError(
            "This mask fits more than one table, since they have the same index labels. Say which "
            "rows it is for, as in {'train': mask} or {'test': mask}."
        )
    return first
