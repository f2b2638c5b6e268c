"""The app's guesses: how a table could get intervals, its label, and how best to split it."""

import re
from typing import Any

import pandas as pd

from ..common.messages import Message
from ..io.steps import Result
from ..io.variables.advice import likely_pairs
from ..tables.classes import calendars_of
from ..tables.intervals import is_interval
from ..tables.labels import MAX_CLASSES
from ..tables.readings import Pivot, numeric_columns
from ..tables.times import unix_unit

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
_TIMES = re.compile(
    r"time|stamp|date|epoch|unix|year|week|day|(?<![a-z])ts?(?![a-z])", re.IGNORECASE
)
_SOURCES = re.compile(
    r"person|subject|patient|participant|user|customer|animal|site|station|plot|batch|device|"
    r"sensor|session|(?<![a-z])id(?![a-z])",
    re.IGNORECASE,
)


def ways_to_intervals(result: Result) -> Message:
    """Say that a table has no intervals, and offer a pivot, grouping or pair that makes some."""
    table: pd.DataFrame = result.grouped
    if result.sheet and (pivot := Pivot.found_in(table, [])):
        return Message("No intervals were found. ", pivot.advice(table))
    remedies: dict[str, Any] = {}
    if times := date_columns(table):
        label = likely_label(table.drop(columns=times))
        source = None if label is None else _likely_groups(table.drop(columns=times), label)
        by = [name for name in (source, label) if name is not None]
        each = f" for each {' and '.join(map(str, by))}" if by else ""
        remedies[f"One interval a day{each}"] = {"by": by, "time": times[0], "every": "day"}
    way = "Group"
    if result.sheet:
        way = "Pair two columns by clicking their names above, or group"
        for name, columns in likely_pairs(result.sheet, None).items():
            remedies[f"Pair {columns[0]!r} and {columns[1]!r}"] = {"pairs": {name: columns}}
    return Message(
        f"No intervals were found. {way} raw readings below. Otherwise each number counts as an "
        "interval of width zero.",
        remedies=remedies,
    )


def ways_to_a_label(table: pd.DataFrame) -> Message:
    """Say that no label was found, and offer to make one from the first column of dates."""
    dates = [
        name for name in table if table[name].dtype.kind == "M" or str(name).lower() == "month"
    ]
    remedies = {
        f"{calendar.capitalize()} of {name}": {"label": name, "classes": calendar}
        for name in dates[:1]
        for calendar in calendars_of(table[name])
        if calendar != "southern-season"  # The note on the northern seasons points to these.
    }
    words = "No column looks like a label. Choose a number or a date as the label, to make classes."
    return Message(words, remedies=remedies)


def ways_to_split(table: pd.DataFrame, target: Any) -> str:
    """Offer to hold out whole groups or the latest rows. Return "" if no column allows that."""
    remedies = {}
    if (groups := _likely_groups(table, target)) is not None:
        remedies[f"Keep each {groups} whole"] = {"split": ("groups", groups)}
    if (time := _likely_time(table, target)) is not None:
        remedies[f"Hold out the latest by {time}"] = {"split": ("time", time)}
    words = "Rows from one source or one time are alike, so a random split can flatter."
    return Message(words, remedies=remedies) if remedies else ""


def date_columns(table: pd.DataFrame) -> list[Any]:
    """List the columns of dates, and those of Unix time that are named as such or run in order."""
    return [
        name
        for name, column in table.items()
        if column.dtype.kind == "M"
        or (unix_unit(column) and (_TIMES.search(str(name)) or column.is_monotonic_increasing))
    ]


def time_columns(table: pd.DataFrame) -> list[Any]:
    """List the columns that may put the rows in order: dates, and numbers that are named so."""
    named = [name for name in numeric_columns(table, []) if _TIMES.search(str(name))]
    return list(dict.fromkeys([*date_columns(table), *named]))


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


def _likely_groups(table: pd.DataFrame, target: Any) -> Any:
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


def _likely_time(table: pd.DataFrame, target: Any) -> Any:
    """Return a complete column of dates, or of numbers that is named as one; or None."""
    for name, column in table.items():
        is_named = str(name).lower() in ("time", "year", "day", "date", "timestamp")
        is_time = column.dtype.kind == "M" or (is_named and column.dtype.kind in "iuf")
        if is_time and name != target and not column.hasnans and column.nunique() > 2:
            return name
    return None
