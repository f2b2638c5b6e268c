"""Time columns: check them, order their rows, and cut them into periods such as days."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd
from pandas.tseries.frequencies import to_offset

from ..common.arrays import Floats, Ints
from ..common.messages import (
    Keyword,
    Message,
    listing,
    plain,
    warn,
)
from .frames import check_complete
from .lines import line_of

PERIODS = {
    "minute": "min",
    "hour": "h",
    "day": "D",
    "week": "W-SUN",  # A week runs from Monday to Sunday.
    "month": "MS",
    "quarter": "QS",
    "year": "YS",
}
# Under this key, a table's ``attrs`` list the columns that the reader moved from local time.
MOVED_TO_UTC = "moved_to_utc"
_OLDER_NAMES = {"H": "h", "M": "MS", "Q": "QS", "Y": "YS"}
_HOUR = pd.Timedelta(hours=1)
_DAY = pd.Timedelta(days=1)


def period_starts(column: pd.Series, every: Any, attrs: Mapping[Any, Any]) -> Any:
    """Return the start of each stamp's period, in the stamps' own time zone.

    A day runs from local midnight to local midnight, and so may have 23 or 25 hours. The hour
    that the clock repeats in autumn is two periods of an hour.
    """
    offset = _offset(every)
    stamps = _stamps(column)
    clock = stamps.tz_localize(None)
    length = _length(offset)
    if length is None:
        starts = _calendar_starts(clock, offset)
    else:
        midnight = clock.min().normalize()
        starts = midnight + (clock - midnight) // length * length
    if length is not None and length <= _HOUR:
        return (stamps - (clock - starts)).as_unit(stamps.unit).array
    if column.name in attrs.get(MOVED_TO_UTC, ()) and str(stamps.tz) == "UTC":
        text = (
            f"The file gave {column.name!r} in local time, but it is held in UTC, so the periods "
            "follow the UTC clock. For local days, "
        )
        way_out = Message("convert it to its time zone first.", app="choose its “Time zone”.")
        warn(Message(text, way_out))
    earlier = np.ones(len(starts), bool)  # If the clock shows a time twice, take the first.
    local = starts.tz_localize(stamps.tz, ambiguous=earlier, nonexistent="shift_forward")
    return local.as_unit(stamps.unit).array


def _offset(every: Any) -> Any:
    frequency = (PERIODS | _OLDER_NAMES).get(every, every) if isinstance(every, str) else every
    try:
        offset = to_offset(frequency)
    except (ValueError, TypeError):
        offset = None
    if offset is None or offset.n < 1 or isinstance(offset, pd.offsets.BusinessHour):
        raise ValueError(
            f"every must be one of {listing(PERIODS)}, or a pandas frequency such as '15min'; got "
            f"{every!r}."
        )
    return offset


def _length(offset: Any) -> pd.Timedelta | None:
    """Return a period's length on the clock, or None if it follows the calendar."""
    if isinstance(offset, pd.offsets.Day):
        return offset.n * _DAY
    return pd.Timedelta(offset) if isinstance(offset, pd.offsets.Tick) else None


def _calendar_starts(clock: pd.DatetimeIndex, offset: Any) -> pd.DatetimeIndex:
    codes, days = clock.normalize().factorize(sort=True)
    grouper = pd.Grouper(freq=offset)
    counts = pd.Series(0, days).groupby(grouper).size()
    labels = counts.index
    if grouper.label == "right":  # pandas names such a period by its last day.
        labels = labels - offset + _DAY
    return labels.repeat(counts.to_numpy())[codes]


def _stamps(column: pd.Series) -> pd.DatetimeIndex:
    name = plain(column.name)
    if column.empty:
        raise ValueError("The table has no readings.")
    check_complete(column, "time")
    if column.dtype.kind == "M":
        return pd.DatetimeIndex(column)
    if unit := unix_unit(column):
        return pd.DatetimeIndex(pd.to_datetime(column, unit=unit, utc=True))
    is_bad = np.ones(len(column), bool)
    if column.dtype.kind == "O":
        # Only year-first text is converted, since 01/02 can be read in two ways.
        texts = column.astype(str)
        is_bad = (
            pd.to_datetime(texts, format="ISO8601", errors="coerce", utc=True).isna().to_numpy()
        )
        with suppress(ValueError):
            if (stamps := pd.to_datetime(texts, format="ISO8601")).dtype.kind == "M":
                return pd.DatetimeIndex(stamps)
    cell = column.iloc[[is_bad.argmax()]]
    text = (
        f"The time column {name!r} must hold dates and times of one time zone, but "
        f"{'starts with' if is_bad[0] or not is_bad.any() else 'has'} {listing(cell)}"
        f"{line_of(cell.index)}. Convert it with pandas.to_datetime, or read the file with "
    )
    orders = Keyword("dayfirst", True), " or ", Keyword("dayfirst", False)
    raise ValueError(Message(text, *orders, "."))


def unix_unit(column: pd.Series) -> str | None:
    """Return "s" or "ms" if a column's numbers can be Unix times, from 1973 to 2099."""
    if column.dtype.kind not in "iuf" or not column.count():
        return None
    for unit, scale in (("s", 1), ("ms", 1000)):
        if column.min() >= 1e8 * scale and column.max() < 4.1e9 * scale:
            days = column.dropna().head(1000).astype("int64").astype(str).str[:8]
            spell_dates = pd.to_datetime(days, format="%Y%m%d", errors="coerce").dt.year > 1900
            return None if spell_dates.all() else unit  # 2020031409 is an hour of March 2020.
    return None


def time_values(column: pd.Series) -> tuple[Floats, bool]:
    """Return times as numbers to draw, and whether those are milliseconds of the wall clock."""
    if column.dtype.kind not in "Miuf" or column.isna().any():
        raise ValueError(
            f"The time column {plain(column.name)!r} must hold dates or numbers, with none "
            "missing. Convert it with pandas.to_datetime, or drop the incomplete rows."
        )
    if column.dtype.kind != "M":
        return column.to_numpy(dtype=float), False
    since = column.dt.tz_localize(None) - pd.Timestamp(0)
    return (since / pd.Timedelta(milliseconds=1)).to_numpy(dtype=float), True


def time_order(column: pd.Series) -> Ints:
    """Return the rows' positions from first to last. The wall clock repeats an hour in autumn."""
    return column.argsort(kind="stable").to_numpy()
