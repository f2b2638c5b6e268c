"""Build interval tables, and validate a user's table once on the way in."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from ..core.common import Floats, listing, plain
from .pairing import find_pairs, merge, warn_of_lone_bounds

_LARGEST = 1e150  # Squares of anything larger overflow.


@dataclass(frozen=True)
class Intervals:
    """A validated table as arrays of shape (n, p). ``named`` is false for a bare array."""

    centres: Floats
    ranges: Floats
    names: list[Any]
    index: pd.Index
    named: bool = True
    caption: str = ""

    def __len__(self) -> int:
        return len(self.centres)

    def bounds(self) -> Floats:
        """Return an (n, p, 2) array."""
        return self.centres[..., None] + self.ranges[..., None] * np.array([-0.5, 0.5])

    def take(self, rows: Any) -> "Intervals":
        """Keep some rows, by position."""
        centres, ranges = self.centres[rows], self.ranges[rows]
        return replace(self, centres=centres, ranges=ranges, index=self.index[rows])


def is_interval(column: pd.Series) -> bool:
    """Whether a column holds intervals."""
    return isinstance(column.dtype, pd.IntervalDtype)


def check_bounds(lower: Floats, upper: Floats, name: Hashable, index: pd.Index) -> None:
    """Raise a ValueError that names the first row whose bounds are not an interval."""
    if len(lower) == 0 or (
        (lower <= upper).all() and lower.min() > -_LARGEST and upper.max() < _LARGEST
    ):
        return
    size = np.maximum(np.abs(lower), np.abs(upper))
    for bad, problem, way_out in (
        (np.isnan(size), "has a missing value (NaN)", "Fill it in or drop the row"),
        (np.isinf(size), "has an infinite bound (inf)", "Correct it or drop the row"),
        (size >= _LARGEST, "has a bound beyond 1e150", "Rescale the variable"),
        (lower > upper, "has its lower bound above its upper bound", "Swap them or drop the row"),
    ):
        if bad.any():
            row, others = int(bad.argmax()), int(bad.sum()) - 1
            raise ValueError(
                f"Variable {plain(name)!r} {problem} in row {plain(index[row])!r}: "
                f"[{lower[row]:g}, {upper[row]:g}]"
                + (f", and in {others} more" if others else "")
                + f". {way_out}."
            )


def interval_column(lower: Floats, upper: Floats, name: Hashable, index: pd.Index) -> Any:
    """Return a checked array of closed intervals."""
    check_bounds(lower, upper, name, index)
    return pd.arrays.IntervalArray.from_arrays(lower, upper, closed="both")


def from_bounds(lower: Any, upper: Any, names: Sequence[Hashable] | None = None) -> pd.DataFrame:
    """Build an interval table from lower and upper bounds, each of shape (n, p) or (n,).

    A DataFrame or Series given as ``lower`` lends its index and, without ``names``, its column
    names. Bare arrays get the names ``x1``, ``x2``, ….
    """
    low, high, names, index = _two_matrices(lower, upper, names, "lower and upper")
    columns = {
        name: interval_column(low[:, j], high[:, j], name, index) for j, name in enumerate(names)
    }
    return pd.DataFrame(columns, index=index)


def from_centres(
    centres: Any, ranges: Any, names: Sequence[Hashable] | None = None
) -> pd.DataFrame:
    """Build an interval table from centres and ranges (full widths), as :func:`from_bounds`."""
    middle, width, names, index = _two_matrices(centres, ranges, names, "centres and ranges")
    if (width < 0).any():
        row, column = np.argwhere(width < 0)[0]
        raise ValueError(
            f"Variable {plain(names[column])!r} has a negative range in row "
            f"{plain(index[row])!r}: {width[row, column]:g}. A range is upper minus lower."
        )
    return from_bounds(pd.DataFrame(middle - width / 2, index=index), middle + width / 2, names)


def centres(table: Any) -> pd.DataFrame:
    """Return the midpoints of a table's interval and numeric columns."""
    data = as_intervals(table, skip_text=True)
    return pd.DataFrame(data.centres, index=data.index, columns=data.names)


def ranges(table: Any) -> pd.DataFrame:
    """Return the full widths of a table's interval and numeric columns."""
    data = as_intervals(table, skip_text=True)
    return pd.DataFrame(data.ranges, index=data.index, columns=data.names)


def as_table(table: Any) -> pd.DataFrame:
    """Return any accepted input as a DataFrame whose paired columns have become intervals."""
    if isinstance(table, pd.Series):
        table = _series_to_frame(table)
    if not isinstance(table, pd.DataFrame):
        array = _bounds_array(table)
        return from_bounds(array[..., 0], array[..., 1])
    if not table.columns.is_unique:
        repeated = table.columns[table.columns.duplicated()].unique()
        raise ValueError(f"More than one column is named {listing(repeated)}. Rename or drop one.")
    pairs, lone = find_pairs(table)
    if not pairs:
        return table
    warn_of_lone_bounds(lone)
    columns = {
        pair.name: interval_column(*pair.bounds(table), pair.name, table.index) for pair in pairs
    }
    paired = merge(table, pairs, columns)
    paired.attrs = table.attrs
    return paired


def provenance(table: Any) -> str:
    """Return the words that must go with any display of the table."""
    return "Simulated data" if getattr(table, "attrs", {}).get("simulated") else ""


def variable_names(table: pd.DataFrame) -> list[Any]:
    """List the columns that can serve as variables: intervals and plain numbers."""
    return [
        name
        for name, dtype in table.dtypes.items()
        if isinstance(dtype, pd.IntervalDtype) or pd.api.types.is_numeric_dtype(dtype)
    ]


def as_intervals(
    table: Any, variables: Sequence[Hashable] | None = None, *, skip_text: bool = False
) -> Intervals:
    """Validate a table and return its centres and ranges.

    ``variables`` picks and orders the columns of a DataFrame. Without it every column is used;
    one that is neither intervals nor numbers is an error, or is left out with ``skip_text``.
    """
    if isinstance(table, Intervals):
        return table
    if (
        isinstance(table, pd.Series)
        and variables
        and all(name in table.index for name in variables)
    ):
        table = table.astype(object).to_frame().T  # One row of a table, not one column.
    named = isinstance(table, pd.DataFrame | pd.Series)
    if named:
        frame = as_table(table)
        if variables is None:
            variables = variable_names(frame) if skip_text else list(frame.columns)
        if absent := [name for name in variables if name not in frame.columns]:
            raise ValueError(
                f"The table has no variable {listing(absent)}. Its columns are "
                f"{listing(frame.columns, 20)}."
            )
        names, index = list(variables), frame.index
        bounds = (_column_bounds(frame[name]) for name in names)
    else:
        array = _bounds_array(table)
        names, index = _default_names(array.shape[1]), pd.RangeIndex(len(array))
        bounds = ((array[:, j, 0], array[:, j, 1]) for j in range(len(names)))
    shape = (len(index), len(names))
    if not names:
        raise ValueError(
            f"The table has 0 feature(s) (shape={shape}) while a minimum of 1 is required. "
            "Give it a column of intervals or numbers."
        )
    middle, width = np.empty(shape, order="F"), np.empty(shape, order="F")
    for j, (lower, upper) in enumerate(bounds):
        check_bounds(lower, upper, names[j], index)
        np.subtract(upper, lower, out=width[:, j])
        np.add(lower, upper, out=middle[:, j])
    middle *= 0.5
    return Intervals(middle, width, names, index, named, provenance(table))


def _default_names(count: int) -> list[Hashable]:
    return [f"x{j + 1}" for j in range(count)]


def _series_to_frame(series: pd.Series) -> pd.DataFrame:
    """Tell one row of a table (``table.loc[label]``) from one column of it."""
    is_row = len(series) and all(isinstance(label, str) for label in series.index)
    if is_row and series.dtype == object:
        return pd.DataFrame([series.to_dict()], index=[series.name])
    return series.to_frame("x1" if series.name is None else series.name)


def _column_bounds(column: pd.Series) -> tuple[Floats, Floats]:
    values: Any = column.array
    if column.dtype == object and len(column) and isinstance(column.iloc[0], pd.Interval):
        values = pd.array(list(column))
    try:
        if isinstance(values, pd.arrays.IntervalArray) and values.dtype.subtype.kind in "iuf":
            return np.asarray(values.left, dtype=float), np.asarray(values.right, dtype=float)
        if column.dtype.kind in "biuf" or pd.api.types.infer_dtype(column) in (
            "floating",
            "integer",
            "mixed-integer-float",
        ):
            points = column.to_numpy(dtype=float, na_value=np.nan)
            return points, points
    except TypeError:
        pass
    raise ValueError(
        f"Column {plain(column.name)!r} holds neither intervals nor numbers ({column.dtype}). "
        "Leave it out of the variables, or read the file with read_intervals."
    )


def _bounds_array(table: Any) -> Floats:
    """View an (n, p) array of points, or an (n, p, 2) array of bounds, as (n, p, 2)."""
    if sparse.issparse(table):
        raise TypeError("Sparse input is not supported. Convert it with .toarray().")
    array = np.asarray(table)
    if array.dtype.kind == "c":
        raise ValueError("Complex data not supported. Use from_bounds(z.real, z.imag).")
    if array.dtype == object and array.size and isinstance(array.flat[0], pd.Interval):
        cells = pd.arrays.IntervalArray(array.ravel())
        array = np.stack([cells.left, cells.right], axis=-1).reshape(*array.shape, 2)
    array = array.astype(float, copy=False)
    if array.ndim == 2:
        return np.broadcast_to(array[..., None], (*array.shape, 2))
    if array.ndim != 3 or array.shape[2] != 2:
        raise ValueError(
            f"Expected a DataFrame, an (n, p, 2) array of bounds or an (n, p) array of points; got "
            f"shape {array.shape}. Reshape your data, or build a table with from_bounds."
        )
    return array


def _two_matrices(
    first: Any, second: Any, names: Sequence[Hashable] | None, what: str
) -> tuple[Floats, Floats, list[Hashable], pd.Index]:
    if isinstance(first, pd.Series):
        first = first.to_frame("x1" if first.name is None else first.name)
    if isinstance(first, pd.DataFrame) and isinstance(second, pd.DataFrame | pd.Series):
        if len(first) == len(second) and not first.index.equals(second.index):
            raise ValueError(f"{what} have different row labels. Put their rows in one order.")
        if isinstance(second, pd.DataFrame) and set(first.columns) == set(second.columns):
            second = second[first.columns]
    a, b = (np.array(part, dtype=float, ndmin=1) for part in (first, second))
    a, b = (part[:, None] if part.ndim == 1 else part for part in (a, b))
    if a.ndim != 2 or a.shape != b.shape:
        raise ValueError(f"{what} must share one shape (n, p); got {a.shape} and {b.shape}.")
    framed = isinstance(first, pd.DataFrame)
    if names is None:
        names = list(first.columns) if framed else _default_names(a.shape[1])
    names = [names] if isinstance(names, str) else list(names)
    if len(set(names)) != len(names) or len(names) != a.shape[1]:
        raise ValueError(f"names must be {a.shape[1]} different names; got {listing(names)}.")
    return a, b, list(names), first.index if framed else pd.RangeIndex(len(a))
