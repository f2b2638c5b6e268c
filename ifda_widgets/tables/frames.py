"""Bring the frames that people have to one form: pandas, with one level of column names."""

from collections.abc import Hashable, Sequence
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from ..common.messages import first_row, listing, plain
from .names import join_levels, match_names


def as_pandas(table: Any) -> Any:
    """Convert a frame or a column of Polars, Arrow and their kin. Anything else is returned."""
    if isinstance(table, pd.DataFrame | pd.Series | pd.Index | np.ndarray | list | tuple | None):
        return table
    import narwhals.stable.v1 as narwhals

    found: Any = narwhals.from_native(table, pass_through=True, allow_series=True)
    if isinstance(found, narwhals.LazyFrame):
        found = found.collect()
    if isinstance(found, narwhals.Series):
        return found.to_pandas().rename(found.name or None)
    return found.to_pandas() if isinstance(found, narwhals.DataFrame) else table


def flat_columns(frame: pd.DataFrame) -> pd.DataFrame:
    """Rename columns such as ("x", "min") as "x_min", if any of them then pair up."""
    columns = frame.columns
    if columns.nlevels == 1:
        return frame
    levels = [list(map(str, columns.get_level_values(k))) for k in range(columns.nlevels)]
    names = join_levels(levels, "_")
    return frame.set_axis(names, axis=1) if match_names(tuple(names))[0] else frame


def check_unique_columns(frame: pd.DataFrame) -> None:
    if not frame.columns.is_unique:
        repeated = frame.columns[frame.columns.duplicated()].unique()
        raise ValueError(f"More than one column is named {listing(repeated)}. Rename or drop one.")


def check_complete(column: pd.Series, role: str) -> None:
    """Raise a ValueError that names the first row in which a group or a time is missing."""
    if column.hasnans:
        raise ValueError(
            f"The {role} column {plain(column.name)!r} is missing in row "
            f"{first_row(column.index, column.isna())}. Fill it in or drop the row."
        )


def with_interval_columns(frame: pd.DataFrame, but: Sequence[Hashable] = ()) -> pd.DataFrame:
    """Give the interval type to the columns that ``pandas.cut`` makes, and to those of objects
    that are all intervals, as after ``pandas.concat`` of open and closed ones."""
    dtypes = {name: dtype for name, dtype in frame.dtypes.items() if name not in but}
    binned = [name for name, dtype in dtypes.items() if _is_binned(dtype)]
    loose = [name for name, dtype in dtypes.items() if dtype == "O" and _are_intervals(frame[name])]
    if binned or loose:
        frame = frame.copy(deep=False)
    for name in loose:
        bounds = [np.nan if pd.isna(cell) else (cell.left, cell.right) for cell in frame[name]]
        frame[name] = pd.arrays.IntervalArray.from_tuples(bounds, closed="both")
    for name in binned:
        bins = frame[name].cat.categories
        codes = frame[name].cat.codes.to_numpy()
        # A row in no bin has the code −1, and so takes the NaN at the end.
        sides = (np.append(side.to_numpy(float), np.nan)[codes] for side in (bins.left, bins.right))
        frame[name] = pd.arrays.IntervalArray.from_arrays(*sides, closed="both")
    return frame


def _are_intervals(column: pd.Series) -> bool:
    cells = (cell for cell in column if pd.isna(cell) is not True)
    are_numeric = (isinstance(cell, pd.Interval) and isinstance(cell.left, Real) for cell in cells)
    return next(are_numeric, False) and all(are_numeric)


def _is_binned(dtype: Any) -> bool:
    inner = dtype.categories.dtype if isinstance(dtype, pd.CategoricalDtype) else None
    return isinstance(inner, pd.IntervalDtype) and inner.subtype.kind in "iuf"


def with_index_levels(frame: pd.DataFrame, names: Sequence[Hashable]) -> pd.DataFrame:
    """Make columns of the index levels among ``names``, such as the keys of a ``groupby``."""
    wanted = [name for name in frame.index.names if name is not None and name in names]
    levels = [name for name in wanted if name not in frame.columns]
    if levels:
        frame = frame.copy(deep=False)
        for name in levels:
            frame[name] = frame.index.get_level_values(name)
        # The rows keep their labels, and no name is both a column and a level.
        frame.index = frame.index.set_names([None if n in levels else n for n in frame.index.names])
    return frame
