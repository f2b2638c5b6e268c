"""Check a time column, and give its values for a timeline and its order for a split."""

import pandas as pd

from ..common.arrays import Floats, Ints
from ..common.messages import plain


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
