"""Guess a new table's label, and how best to split it into training and test rows."""

import re
from typing import Any

import pandas as pd

from ..tables.intervals import is_interval
from ..tables.labels import MAX_CLASSES

DEFAULT_SHARE = 0.3
_FEWEST_ROWS = 100
_FEWEST_IN_CLASS = 10
_FEWEST_GROUPS = 4
TOO_FEW_TO_SPLIT = (
    f"No rows are held out, since that takes {_FEWEST_ROWS} rows, and {_FEWEST_IN_CLASS} in each "
    "class. Compare gives a fair score without."
)
_LABELS = re.compile(
    r"class|label|target|categor|species|season|relay|exercise|activity|type|group", re.IGNORECASE
)
_SOURCES = re.compile(
    r"person|subject|patient|participant|user|customer|animal|site|station|plot|batch|device|"
    r"sensor|session|(?<![a-z])id(?![a-z])",
    re.IGNORECASE,
)


def likely_label(table: pd.DataFrame) -> Any:
    """Return the column likeliest to be the class label: by its name, then by fewest classes."""
    ranks = {}
    for name, column in table.items():
        count = column.nunique()
        is_named = _LABELS.search(str(name)) is not None
        may_be_label = is_named or column.dtype.kind in "Ob"
        if may_be_label and 2 <= count <= min(MAX_CLASSES, len(column) / 2):
            ranks[name] = not is_named, count
    return min(ranks, key=lambda name: ranks[name], default=None)


def likely_share(labels: pd.Series) -> float | None:
    """Return the share to hold out, or None where too few rows would be left to learn from."""
    counts = labels.value_counts()
    is_large = counts.sum() >= _FEWEST_ROWS and counts[counts > 0].min() >= _FEWEST_IN_CLASS
    return DEFAULT_SHARE if is_large else None


def likely_groups(table: pd.DataFrame, target: Any) -> Any:
    """Return a column whose values each stand for one source of several rows, or None."""
    named = list[Any]()
    others = list[Any]()
    for name, column in table.items():
        if name == target or is_interval(column) or column.hasnans:
            continue
        is_named = _SOURCES.search(str(name)) is not None
        may_be_source = is_named or column.dtype.kind in "OM"
        if not may_be_source or not _FEWEST_GROUPS <= column.nunique() <= len(table) / 2:
            continue
        # Holding out a group must not take a whole class with it.
        if column.groupby(table[target].to_numpy()).nunique().min() > 1:
            (named if is_named else others).append(name)
    return next(iter(named + others), None)


def likely_time(table: pd.DataFrame, target: Any) -> Any:
    """Return a complete column of dates, or of numbers that is named as one; or None."""
    for name, column in table.items():
        is_named = str(name).lower() in ("time", "year", "day", "date", "timestamp")
        is_time = column.dtype.kind == "M" or (is_named and column.dtype.kind in "iuf")
        if is_time and name != target and not column.hasnans and column.nunique() > 2:
            return name
    return None
