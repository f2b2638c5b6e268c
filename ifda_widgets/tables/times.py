"""Recognise and check a time column. Give its values for a timeline, and its order for a split."""

import pandas as pd

from ..common.arrays import Floats, Ints
from ..common.messages import plain

_COMPACT = {8: "%Y%m%d", 10: "%Y%m%d%H", 12: "%Y%m%d%H%M", 14: "%Y%m%d%H%M%S"}  # By their digits.


def compact_format(column: pd.Series) -> str | None:
    """Return the format of stamps that are written as one number, such as 2020031400."""
    if column.dtype.kind not in "iuf":
        return None
    ends = [f"{end:.0f}" for end in (column.min(), column.max()) if pd.notna(end)]
    form = _COMPACT.get(len(ends[0])) if ends and len(ends[0]) == len(ends[1]) else None
    if form is None or ends[0] < "1800" or ends[1] > "2100" or (column.dropna() % 1).any():
        return None
    distinct = _digits(column.dropna().drop_duplicates())
    return None if pd.to_datetime(distinct, format=form, errors="coerce").hasnans else form


def holds_dates(column: pd.Series) -> bool:
    return column.dtype.kind == "M" or compact_format(column) is not None


def as_dates(column: pd.Series) -> pd.Series:
    """Return compact stamps as dates, and any other column as it is."""
    form = compact_format(column)
    return pd.to_datetime(_digits(column), format=form) if form else column


def _digits(column: pd.Series) -> pd.Series:
    return column.astype("Int64").astype("string")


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
