"""Bring the frames that people have to one form: pandas, with one level of column names."""

from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np
import pandas as pd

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


def with_bins_as_intervals(frame: pd.DataFrame, but: Sequence[Hashable] = ()) -> pd.DataFrame:
    """Turn the columns that ``pandas.cut`` and ``pandas.qcut`` make into interval columns."""
    binned = [name for name, dtype in frame.dtypes.items() if _is_binned(dtype) and name not in but]
    if binned:
        frame = frame.copy(deep=False)
    for name in binned:
        bins, codes = frame[name].cat.categories, frame[name].cat.codes.to_numpy()
        # A row in no bin has the code −1, and so takes the NaN at the end.
        sides = (np.append(side.to_numpy(float), np.nan)[codes] for side in (bins.left, bins.right))
        frame[name] = pd.arrays.IntervalArray.from_arrays(*sides, closed="both")
    return frame


def _is_binned(dtype: Any) -> bool:
    inner = dtype.categories.dtype if isinstance(dtype, pd.CategoricalDtype) else None
    return isinstance(inner, pd.IntervalDtype) and inner.subtype.kind in "iuf"


def with_index_levels(frame: pd.DataFrame, names: Sequence[Hashable]) -> pd.DataFrame:
    """Make columns of the index levels among ``names``, such as the keys of a ``groupby``."""
    levels = [
        name
        for name in frame.index.names
        if name is not None and name in names and name not in frame.columns
    ]
    if levels:
        frame = frame.copy(deep=False)
        for name in levels:
            frame[name] = frame.index.get_level_values(name)
        # The rows keep their labels, and no name is both a column and a level.
        frame.index = frame.index.set_names([None if n in levels else n for n in frame.index.names])
    return frame
