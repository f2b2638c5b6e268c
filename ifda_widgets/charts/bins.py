"""Sort rows into bins by any column: numbers, dates, categories, or intervals' centres or widths.

Every bin is one unit wide on the axis. So categories, gaps and gross values share it with numbers.

Numbers and dates get equal ranges between round values, or steps of the calendar. Each holds its
start, and not its end. Text, categories, groups, and up to 24 distinct whole numbers get a bin for
each value. Of more than 24 categories, the 12 with most errors get a bin, and the rest share one.
"""

from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from ..common.arrays import Floats, Ints, Mask
from ..common.messages import check_choice, listing
from ..core.extensions.fences import Membership
from ..models.rows import Rows
from ..tables.frames import as_pandas
from ..tables.labels import categories_of, natural_order
from ..tables.times import time_values
from .classes import short_names
from .fences import variable_fences
from .style import round_step

MEASURES = ("centre", "width")
MOST_CATEGORIES = 24
_MOST_BINS = 16  # Numbers and dates are cut into at most this many bins.
_ROWS_PER_BIN = 12  # A small table gets fewer bins.
_APART = 0.5  # This space sets apart a bin that is off the scale, such as that of missing values.
_GOLDEN = (5**0.5 - 1) / 2  # Its multiples spread a category's rows evenly, with nothing random.
# Each step of the calendar has pandas' name for it, its length in seconds, and a format for dates.
_DAY = 86_400
_STEPS = [
    *((f"{k}ms", k / 1000, "%H:%M:%S.%f") for k in (1, 10, 100)),
    *((f"{k}s", k, "%H:%M:%S") for k in (1, 5, 15)),
    *((f"{k}min", 60 * k, "%d %b %H:%M") for k in (1, 5, 15, 30, 60, 180, 360, 720)),
    *((f"{k}D", _DAY * k, "%d %b %Y") for k in (1, 2, 4, 7, 14)),
    *((f"{k}MS", 31 * _DAY * k, "%b %Y") for k in (1, 2, 3, 6)),
    *((f"{k}YS", 366 * _DAY * k, "%Y") for k in (1, 2, 5, 10, 20, 50, 100, 1000)),
]


@dataclass(frozen=True)
class Bins:
    """Each row's bin and place on the axis; and each bin's start, and its words."""

    codes: Ints  # (n,)
    x: Floats  # (n,)
    starts: Floats
    names: list[str]  # Each follows the column's name and "is", as in "person is 7".
    ticks: dict[float, str]
    title: str = ""
    note: str = ""
    choices: int = 0  # If the bins were chosen for their errors, it was among this many values.

    def plus(self, members: Mask, name: str, tick: str, *, is_first: bool = False) -> "Bins":
        """Move some rows, if there are any, to a bin of their own at one end of the axis."""
        if not members.any():
            return self
        after = self.starts.max(initial=-1 - _APART) + 1 + _APART
        start = float(self.starts.min() - 1 - _APART if is_first else after)
        return replace(
            self,
            codes=np.where(members, len(self.names), self.codes),
            x=np.where(members, start + _spread(len(members)), self.x),
            starts=np.append(self.starts, start),
            names=[*self.names, name],
            ticks=dict(sorted({**self.ticks, start + 0.5: tick}.items())),
        )


def aligned(column: Any, index: pd.Index) -> pd.Series:
    """Return a value for each row of ``index``: by label from a Series, or else by position."""
    if isinstance(column, pd.Series):
        if column.index.equals(index):
            return column
        by_position = "To match them by position, pass column.to_numpy()."
        if not column.index.is_unique:
            raise ValueError(f"column's index repeats labels, so rows cannot match. {by_position}")
        found = column.index.get_indexer(index)
        if (found < 0).any():
            raise ValueError(f"column has no row {listing(index[found < 0])}. {by_position}")
        return column.iloc[found]
    column = as_pandas(column)
    if not pd.api.types.is_list_like(column):
        raise ValueError(
            "column takes the values, not a name, because a report does not hold the table. "
            f"Pass table[{column!r}]."
        )
    shape = getattr(column, "shape", (len(column),))
    if shape != (len(index),):
        raise ValueError(
            f"column must have one value for each of the report's {len(index):,} rows; got shape "
            f"{shape}. Pass one column of the table, as a Series."
        )
    return pd.Series(column)


def bins_of(column: pd.Series, rows: Rows, measure: str = "centre", *, is_id: bool = False) -> Bins:
    """Bin a column that has a value for each of the ``rows``.

    ``measure`` is what to take of intervals. If it ``is_id``, its numbers are only names.
    """
    check_measure(column, measure)
    title = "the column" if column.name is None else str(column.name)
    is_interval = isinstance(column.dtype, pd.IntervalDtype)
    if is_interval:
        title = f"{measure} of {title}"
        column = pd.Series(column.array.mid if measure == "centre" else column.array.length)
    column = _with_plain_type(column)
    if column.dtype.kind == "m":
        title += " in seconds"
        column = column.dt.total_seconds()
    is_date = column.dtype.kind == "M"
    is_known = column.notna().to_numpy()
    values = np.full(len(column), np.nan)
    if is_date:
        values[is_known] = time_values(column[is_known])[0]
    elif column.dtype.kind in "iuf":
        values = column.to_numpy(float, na_value=np.nan)
        is_known = np.isfinite(values)
    distinct = pd.unique(values[np.isfinite(values)])
    are_few_and_whole = len(distinct) <= MOST_CATEGORIES and (distinct % 1 == 0).all()
    are_names = is_id or (are_few_and_whole and not is_interval)
    if len(distinct) < 2 or (are_names and not is_date):
        bins = _categories(column.where(is_known), rows.wrong)
    else:
        bins = _ranges(values, rows.true, is_date)
    return replace(bins.plus(~is_known, "missing", "(missing)"), title=title)


def check_measure(column: pd.Series, measure: str) -> None:
    check_choice("measure", measure, MEASURES)
    if measure == "width" and not isinstance(column.dtype, pd.IntervalDtype):
        raise ValueError(
            f"measure='width' needs a column of intervals, and this one holds {column.dtype}. "
            "Leave measure out, or choose an interval column."
        )


def _with_plain_type(column: pd.Series) -> pd.Series:
    """Find the numbers and dates that are held as objects or periods."""
    if isinstance(column.dtype, pd.PeriodDtype):
        return column.dt.to_timestamp()
    if column.dtype != object:
        return column
    kind = pd.api.types.infer_dtype(column)
    if kind in ("integer", "floating", "mixed-integer-float", "decimal"):
        return pd.to_numeric(column)
    if kind == "date":
        return pd.to_datetime(column)
    column = column.infer_objects()
    return column.map(str, na_action="ignore") if column.dtype == object else column


def _categories(column: pd.Series, wrong: Mask) -> Bins:
    """Give each value a bin. Of too many, those with most errors come first and the rest share."""
    codes, found = pd.factorize(column, sort=True)
    is_known = codes >= 0
    if len(found) <= MOST_CATEGORIES:
        order = np.array(natural_order(list(found), categories_of(column)), int)
    else:
        errors = np.bincount(codes[is_known], wrong[is_known])
        order = np.lexsort((-np.bincount(codes[is_known]), -errors))[: MOST_CATEGORIES // 2]
    places = np.full(len(found) + 1, -1)  # The last place is for the code −1.
    places[order] = np.arange(len(order))
    names = [_name(value) for value in found[order]]
    starts = np.arange(len(names), dtype=float)
    ticks = dict(zip((starts + 0.5).tolist(), short_names(names) if names else [], strict=True))
    bins = Bins(places[codes], places[codes] + _spread(len(codes)), starts, names, ticks)
    rest = len(found) - len(order)
    if not rest:
        return bins
    most = "errors" if wrong.any() else "rows"
    note = f"the {len(order)} of {len(found):,} values with most {most}"
    bins = bins.plus(is_known & (bins.codes < 0), f"one of {rest:,} others", f"{rest:,} others")
    return replace(bins, note=note, choices=len(found))


def _name(value: Any) -> str:
    if isinstance(value, float | np.floating):
        return f"{value:.15g}"
    return str(value).removesuffix(" 00:00:00") if isinstance(value, pd.Timestamp) else str(value)


def _ranges(values: Floats, classes: Ints, is_date: bool) -> Bins:
    """Cut numbers or dates at round values. Gross ones get a bin at either end."""
    is_known = np.isfinite(values)
    known = values[is_known]
    low, high = variable_fences(np.array([known, known]), Membership(classes[is_known] + 1))
    held = known[(known >= low) & (known <= high)]
    held = held if np.ptp(held) else known
    count = int(np.clip(len(held) // _ROWS_PER_BIN, 5, _MOST_BINS))
    edges, words = (_date_edges if is_date else _number_edges)(held.min(), held.max(), count)
    starts = np.arange(len(edges) - 1, dtype=float)
    codes = np.searchsorted(edges[1:-1], values, side="right")
    # A row on an edge is drawn just inside its bin, so that a brush over the bin holds it.
    x = np.interp(values, edges, np.arange(len(edges))).clip(codes + 0.002, codes + 0.998)
    short_of = "before" if is_date else "under"
    names = [f"from {start} to {short_of} {end}" for start, end in pairwise(words)]
    bins = Bins(codes, x, starts, names, {float(at): word for at, word in enumerate(words)})
    under, over = ("earlier", "later") if is_date else ("lower", "higher")
    is_under = is_known & (values < edges[0])
    is_over = is_known & (values >= edges[-1])
    bins = bins.plus(is_under, f"{under} than {words[0]}", f"({under})", is_first=True)
    return bins.plus(is_over, f"{words[-1]} or {over}", f"({over})")


def _number_edges(low: float, high: float, count: int) -> tuple[Floats, list[str]]:
    # Values that differ only by rounding share a bin.
    step = round_step(max((high - low) / count, 1e-12 * abs(high)))
    multiples = np.arange(np.floor(low / step) - 1, np.floor(high / step) + 3)
    edges = np.array([float(f"{step * multiple:.14g}") for multiple in multiples])
    edges = _covering(edges, low, high)
    return edges, [f"{edge:.14g}".replace("-", "−") for edge in edges]


def _date_edges(low: float, high: float, count: int) -> tuple[Floats, list[str]]:
    """The times are in milliseconds."""
    wanted = (high - low) / 1000 / count
    step, seconds, form = next((each for each in _STEPS if each[1] >= wanted), _STEPS[-1])
    first = pd.Timestamp(np.datetime64(int(np.floor(low)), "ms"))
    first = first.floor(step if seconds < _DAY else "D")
    if step.endswith("S"):
        first = first.replace(day=1, month=first.month if step.endswith("MS") else 1)
    dates = pd.date_range(first, periods=count + 3, freq=step, unit="ms")
    edges = _covering(dates.asi8.astype(float), low, high)
    return edges, dates[: len(edges)].strftime(form).tolist()


def _covering(edges: Floats, low: float, high: float) -> Floats:
    """Keep the edges from the last that is not above ``low``, to the first above ``high``."""
    first, last = np.searchsorted(edges, [low, high], side="right")
    return edges[first - 1 : last + 1]


def _spread(n: int) -> Floats:
    """Return places for rows within a bin in which they have no order."""
    return 0.15 + 0.7 * ((0.5 + _GOLDEN * np.arange(n)) % 1)
