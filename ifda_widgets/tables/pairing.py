"""Make interval variables from pairs of columns."""

from collections import defaultdict
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ..common.arrays import Floats, Mask
from ..common.messages import (
    Keyword,
    Message,
    listing,
    plain,
    warn,
)
from .building import default_names
from .lines import row_at, row_with
from .names import KINDS, Pair, columns_of, match_names

EXAMPLE_PAIRS = Keyword("pairs", {"x": (0, 1)})
_MOST_MARKS = 40  # More different cells than this are not offered as missing values.


def pair_bounds(pair: Pair, frame: pd.DataFrame) -> tuple[Floats, Floats]:
    return bounds_of_kind(pair.kind, *(as_numbers(frame[column]) for column in pair.columns))


def bounds_of_kind(kind: str, first: Floats, second: Floats) -> tuple[Floats, Floats]:
    if kind == "bounds":
        return first, second
    with np.errstate(over="ignore", invalid="ignore"):
        width = np.exp(second) if kind == "log_range" else second
        half = width if kind == "radius" else width / 2
        return first - half, first + half


def find_pairs(frame: pd.DataFrame) -> tuple[list[Pair], list[str]]:
    """Return the pairs that the column names spell out, and the bounds left with no partner."""
    names = tuple(
        name
        for name, dtype in frame.dtypes.items()
        if isinstance(name, str) and not isinstance(dtype, pd.IntervalDtype) and dtype.kind != "c"
    )
    pairs, lone = match_names(names)
    numeric = {name for name, dtype in frame.dtypes.items() if dtype.kind in "iuf"}
    pairs = [
        pair
        for pair in pairs
        if (pair.first in numeric and not pair.guessed) or _values_fit_names(pair, frame)
    ]
    taken = set(frame.columns) - set(columns_of(pairs))
    names_given = {}
    for pair in sorted(pairs, key=lambda pair: pair.guessed):
        name = pair.name
        while name in taken:
            name = f"{name} (interval)"
        taken.add(name)
        names_given[pair] = name
    usable = [replace(pair, name=names_given[pair]) for pair in pairs]
    return usable, [name for name in lone if is_mostly_numbers(frame[name])]


def _values_fit_names(pair: Pair, frame: pd.DataFrame) -> bool:
    numeric = [is_mostly_numbers(frame[column]) for column in pair.columns]
    if not pair.guessed:
        return any(numeric)
    if not all(numeric):
        return False
    lower = _numbers_or_nan(frame[pair.first])
    upper = _numbers_or_nan(frame[pair.second])
    are_dates = _are_dates(lower) and _are_dates(upper)
    return not are_dates and (lower > upper).sum() <= (lower < upper).sum() / 3


def _are_dates(values: Floats) -> bool:
    """Whether the numbers are all written like 20240314."""
    values = values[np.isfinite(values)]
    is_date = (values > 19_000_000) & (values < 21_000_000) & (values % 100 > 0)
    return len(values) > 0 and bool(is_date.all())


def without_faulty_guesses(frame: pd.DataFrame, pairs: list[Pair]) -> list[Pair]:
    """Leave apart the pairs of :func:`faulty_guesses`, with a warning."""
    faulty = faulty_guesses(frame, pairs)
    for warning in faulty.values():
        warn(warning)
    return [pair for pair in pairs if pair not in faulty]


def faulty_guesses(
    frame: pd.DataFrame, pairs: list[Pair], gaps: bool = False, swaps: bool = False
) -> dict[Pair, Message]:
    """Describe each guessed pair that would stop a table which has intervals without it.

    With ``gaps``, a missing bound stops nothing; with ``swaps``, nor do reversed bounds.
    """
    dtypes = frame.dtypes.items()
    whole = [name for name, t in dtypes if isinstance(t, pd.IntervalDtype) or t.kind == "c"]
    if not whole and all(pair.guessed for pair in pairs):
        return {}
    faulty = {}
    for pair in pairs:
        if pair.guessed and (bad := faulty_rows(frame, pair, gaps, swaps)).any():
            text = (
                f"{listing(pair.columns)} look like the bounds of {pair.name!r}, "
                f"but {row_at(frame.index, bad)} has no interval there, so they "
                "stay plain columns. Correct that row, or, to mend or drop it here, "
            )
            variables = Keyword("variables", [*(each.name for each in pairs), *whole])
            use = Message("pass ", variables, app="use the variable")
            remedies = {f"Use {pair.name!r}": {"add": [pair.name]}}
            faulty[pair] = Message(text, use, ".", remedies=remedies)
    return faulty


def faulty_rows(frame: pd.DataFrame, pair: Pair, gaps: bool = False, swaps: bool = False) -> Mask:
    """Mark the rows in which two bounds are no interval. See :func:`faulty_guesses`."""
    lower = _numbers_or_nan(frame[pair.first])
    upper = _numbers_or_nan(frame[pair.second])
    is_whole = np.isfinite(lower) & np.isfinite(upper)
    is_reversed = is_whole & (lower > upper) & (not swaps)
    if not gaps or not is_whole.any():
        return is_reversed | ~is_whole
    is_word = np.isnan([lower, upper]).T & frame[list(pair.columns)].notna().to_numpy()
    return np.asarray(is_reversed | is_word.any(axis=1))


def warn_of_lone_bounds(lone: Sequence[str]) -> None:
    if lone:
        warn(
            f"{listing(lone)} looks like a bound but has no partner, and stays a plain column. "
            "Check the spelling of the other bound's name."
        )


def explicit_pairs(frame: pd.DataFrame, pairs: Mapping[Hashable, Sequence[Any]]) -> list[Pair]:
    """Read ``{name: (column, column[, kind])}``, with columns by name or by position from 0."""

    def column(key: Any) -> Hashable:
        if key in frame.columns:
            return key
        # A number such as 2024 can be a column's name.
        if str(key) in frame.columns and key not in range(frame.shape[1]):
            return str(key)
        if isinstance(key, int) and 0 <= key < frame.shape[1]:
            return frame.columns[key]
        raise ValueError(f"pairs names {key!r}, but the columns are {listing(frame.columns, 20)}.")

    if not isinstance(pairs, Mapping):
        raise ValueError(
            Message("pairs must name each variable, as in ", EXAMPLE_PAIRS, f"; got {pairs!r}.")
        )
    result = []
    for name, parts in pairs.items():
        if isinstance(parts, str) or len(parts) not in (2, 3) or not set(parts[2:]) <= set(KINDS):
            raise ValueError(
                f"pairs[{name!r}] must be (lower, upper), or (centre, spread, kind) with kind one "
                f"of {listing(KINDS[1:])}; got {parts!r}."
            )
        result.append(Pair(name, column(parts[0]), column(parts[1]), *parts[2:]))
    unused = set(frame.columns) - set(columns_of(result))
    clash = [pair.name for pair in result if pair.name in unused]
    if clash:
        raise ValueError(f"Another column is already named {listing(clash)}. Choose another name.")
    return result


def positional_pairs(frame: pd.DataFrame, layout: str) -> list[Pair]:
    """Pair the numeric columns as lower, upper, lower, … or as all lowers, then all uppers."""
    names = [name for name in frame.columns if is_mostly_numbers(frame[name])]
    half, odd = divmod(len(names), 2)
    if odd or not half:
        text = (
            f" needs an even number of numeric columns, but there are {len(names)}: "
            f"{listing(names)}. "
        )
        way_out = Message("Name the pairs, as in ", EXAMPLE_PAIRS, app="Pair the columns yourself")
        raise ValueError(Message(Keyword("layout", layout), text, way_out, "."))
    lowers = names[:half] if layout == "blocks" else names[::2]
    uppers = names[half:] if layout == "blocks" else names[1::2]
    both = zip(lowers, uppers, strict=True)
    return explicit_pairs(frame, dict(zip(default_names(half), both, strict=True)))


def merge(frame: pd.DataFrame, pairs: Sequence[Pair], columns: Mapping[Any, Any]) -> pd.DataFrame:
    """Put each pair's new column where the earlier of its two sources stood."""
    merged = {}
    owners = defaultdict(list)
    for pair in pairs:
        for name in pair.columns:
            owners[name].append(pair)
    for name in frame.columns:
        if name in owners:
            merged.update({pair.name: columns[pair.name] for pair in owners[name]})
        else:
            merged[name] = frame[name].array
    return pd.DataFrame(merged, index=frame.index, copy=False)


def is_mostly_numbers(column: pd.Series) -> bool:
    if column.dtype.kind != "O" or isinstance(column.dtype, pd.IntervalDtype):
        return column.dtype.kind in "iuf"
    sample = column.dropna().head(200).astype(str)
    return bool(sample.str.fullmatch(r"\W{0,3}\d[\d\s.,']*\S{0,4}").sum() > len(sample) / 2)


def _numbers_or_nan(column: pd.Series) -> Floats:
    """Return a column's numbers, with NaN for whatever is none."""
    if column.dtype.kind not in "iuf":
        column = pd.to_numeric(column.astype(object), errors="coerce")
    return np.asarray(column.to_numpy(dtype=float, na_value=np.nan))


def as_numbers(column: pd.Series) -> Floats:
    """Return a column's numbers, or raise a ValueError that names the cells that are none."""
    if column.dtype.kind == "c":  # R's packages store an interval as one complex number.
        raise ValueError(f"Column {plain(column.name)!r} holds intervals already. Do not pair it.")
    values = _numbers_or_nan(column)
    if column.dtype.kind in "iuf":
        return values
    bad = np.isnan(values) & column.notna().to_numpy()
    if bad.any():
        # Where the file uses decimal commas, the cell to blame is the one that is no number at all.
        numeral = r"[-+−]?[$€£¥]? ?\d[\d\s.,']*[$€£¥]?"
        wordy = bad & ~column.astype(str).str.fullmatch(numeral).to_numpy(dtype=bool)
        blamed = wordy if wordy.any() else bad
        found = (
            f"Column {plain(column.name)!r} should hold numbers, but {row_with(column, blamed)}."
        )
        with_unit = r"[-+]?\d[\d.,]* ?(?:[%°]|[^\W\d])\D*"
        if column.dropna().astype(str).str.fullmatch(with_unit).all():
            raise ValueError(f"{found} Write the number alone, and its unit in the header.")
        raise ValueError(bad_cells_message(found, column[wordy], column.count()))
    return values


def bad_cells_message(found: str, cells: pd.Series, filled: int) -> str:
    """Finish a message about the unreadable ``cells`` among a column's ``filled`` ones.

    It offers to take them as missing, or to drop their rows, unless that would leave nothing.
    """
    odd = [str(cell) for cell in cells.unique()]
    if not odd:
        return f"{found} Write all the column's numbers in one way."
    if len(cells) == filled:
        return f"{found} None of the column's cells can be read."
    rows = "row" if len(cells) == 1 else "rows"
    drop = {f"Drop the {rows} with such a cell": {"na_values": odd, "on_missing": "drop"}}
    if len(odd) > _MOST_MARKS:
        way_out = f" There are {len(cells):,} such cells. Empty them, and they count as missing."
        return Message(found, way_out, remedies=drop)
    marks = Keyword("na_values", odd, button=f"Treat {listing(odd, 3)} as missing")
    dropping = Message(" To drop the row, add ", Keyword("on_missing", "drop"), ".", remedies=drop)
    return Message(
        f"{found} Correct or empty that cell, or, if {listing(odd)} ({len(cells):,} in all) "
        "stands for a missing value, ",
        Message("pass ", marks, ".", dropping, app="treat it so."),
    )
