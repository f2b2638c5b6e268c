"""Validate a user's table once, on the way in, and hold it as arrays of centres and ranges."""

import os
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from ..common.arrays import Floats, Ints
from ..common.inputs import TableLike
from ..common.messages import listing, plain
from .building import DROP_THE_ROWS, FIT_ROBUSTLY, check_bounds, default_names, interval_column
from .frames import as_pandas, check_unique_columns, flat_columns, with_interval_columns
from .pairing import find_pairs, merge, pair_bounds, warn_of_lone_bounds, without_faulty_guesses

MAX_VARIABLES = 200

# These are pandas' names for a column of objects that are numbers.
_NUMBERS = ("floating", "integer", "mixed-integer-float")
MISSING = 1  # These two codes say why a robust model replaced a bound.
GROSS = 2


@dataclass(frozen=True)
class Intervals:
    """A validated table as arrays of shape (n, p). ``named`` is false for a bare array."""

    centres: Floats
    ranges: Floats
    names: list[Any]
    index: pd.Index
    named: bool = True
    caption: str = ""
    # A robust model fills this (n, p, 2) array with 0, MISSING or GROSS for each bound.
    replaced: Ints | None = None

    def __len__(self) -> int:
        return len(self.centres)

    def bounds(self) -> Floats:
        """Return an (n, p, 2) array."""
        return self.centres[..., None] + self.ranges[..., None] * np.array([-0.5, 0.5])

    def take(self, rows: Any) -> "Intervals":
        """Keep some rows, by position."""
        return replace(
            self,
            centres=self.centres[rows],
            ranges=self.ranges[rows],
            index=self.index[rows],
            replaced=None if self.replaced is None else self.replaced[rows],
        )


@dataclass(frozen=True)
class Bounds:
    """A table's bounds, which are not yet validated. They may be the user's own arrays."""

    columns: list[tuple[Floats, Floats]]  # Each variable has n lower and n upper bounds.
    names: list[Any]
    index: pd.Index
    named: bool = True
    caption: str = ""

    def __len__(self) -> int:
        return len(self.index)

    def bounds(self) -> Floats:
        """Return an (n, p, 2) array."""
        return np.array(self.columns).transpose(2, 0, 1)

    def take(self, rows: Any) -> "Bounds":
        """Keep some rows, by position."""
        columns = [(lower[rows], upper[rows]) for lower, upper in self.columns]
        return replace(self, columns=columns, index=self.index[rows])

    def checked(self, way_round_gap: str = FIT_ROBUSTLY) -> Intervals:
        """Return the centres and ranges, or raise a ValueError for a row that has none."""
        for name, (lower, upper) in zip(self.names, self.columns, strict=True):
            check_bounds(lower, upper, name, self.index, way_round_gap=way_round_gap)
        return self.unchecked()

    def unchecked(self) -> Intervals:
        """Return new arrays of centres and ranges, which are not finite where there are gaps."""
        middle = np.empty((len(self), len(self.names)), order="F")
        width = np.empty_like(middle)
        with np.errstate(invalid="ignore", over="ignore"):
            for j, (lower, upper) in enumerate(self.columns):
                np.subtract(upper, lower, out=width[:, j])
                np.add(lower, upper, out=middle[:, j])
        middle *= 0.5
        return Intervals(middle, width, self.names, self.index, self.named, self.caption)


def is_interval(column: pd.Series) -> bool:
    """Whether a column holds intervals."""
    return isinstance(column.dtype, pd.IntervalDtype)


def interval_names(table: pd.DataFrame) -> list[Any]:
    """List the columns that hold intervals."""
    return [name for name, column in table.items() if is_interval(column)]


def centres(table: TableLike) -> pd.DataFrame:
    """Return the midpoints, (lower + upper) / 2, of the intervals in ``table``.

    The result has the table's index. A plain number is its own centre, and text is left out.
    An interval that lacks a bound gives NaN.
    """
    data = _with_nan_for_gaps(table)
    return pd.DataFrame(data.centres, index=data.index, columns=data.names)


def ranges(table: TableLike) -> pd.DataFrame:
    """Return the full widths, upper − lower, of the intervals in ``table``.

    The result has the table's index. A plain number has width zero, and text is left out.
    An interval that lacks a bound gives NaN.
    """
    data = _with_nan_for_gaps(table)
    return pd.DataFrame(data.ranges, index=data.index, columns=data.names)


def _with_nan_for_gaps(table: TableLike) -> Intervals:
    if isinstance(table, Intervals):
        return table
    given = as_bounds(table, skip_text=True)
    for name, (lower, upper) in zip(given.names, given.columns, strict=True):
        check_bounds(lower, upper, name, given.index, gaps=True)
    data = given.unchecked()
    is_gap = ~np.isfinite(data.ranges)
    data.centres[is_gap] = np.nan
    data.ranges[is_gap] = np.nan
    return data


def as_table(
    table: Any, variables: Sequence[Hashable] | None = None, roles: Sequence[Hashable] = ()
) -> pd.DataFrame:
    """Return any accepted input as a DataFrame whose paired columns have become intervals.

    Given ``variables``, a faulty pair that is not among them is left out, and is no error.
    The columns in ``roles``, such as the label, stay as they are. Gaps stay too: it is for the
    model to refuse them, or to fill them.
    """
    table = as_pandas(table)
    if isinstance(table, pd.Series):
        table = _series_to_frame(table)
    if not isinstance(table, pd.DataFrame):
        given = as_bounds(table)
        named = zip(given.names, given.columns, strict=True)
        return pd.DataFrame(
            {name: interval_column(*sides, name, given.index, gaps=True) for name, sides in named}
        )
    wanted = [] if variables is None else list(variables)
    if not any(isinstance(name, tuple) for name in wanted):
        table = flat_columns(table)
    check_unique_columns(table)
    table = with_interval_columns(table, roles)
    pairs, lone = find_pairs(table)
    pairs = [pair for pair in pairs if set(pair.columns).isdisjoint([*wanted, *roles])]
    if variables is None:
        pairs = without_faulty_guesses(table, pairs)
    if not pairs:
        return table
    warn_of_lone_bounds(lone)
    columns = {}
    faulty: list[Hashable] = []
    for pair in pairs:
        try:
            sides = pair_bounds(pair, table)
            columns[pair.name] = interval_column(*sides, pair.name, table.index, gaps=True)
        except ValueError:
            if variables is None or pair.name in wanted:
                raise
            faulty += pair.columns
    paired = merge(table.drop(columns=faulty), pairs, columns)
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
    if isinstance(table, Bounds):  # Only a model holds these, and only a model can be robust.
        return table.checked()
    return as_bounds(table, variables, skip_text=skip_text).checked(DROP_THE_ROWS)


def as_bounds(
    table: Any, variables: Sequence[Hashable] | None = None, *, skip_text: bool = False
) -> Bounds:
    """Return a table's bounds with no check of their values. See :func:`as_intervals`."""
    if isinstance(table, Bounds):
        return table
    if isinstance(table, Intervals):
        columns = [(lower, upper) for lower, upper in table.bounds().transpose(1, 2, 0)]
        return Bounds(columns, table.names, table.index, table.named, table.caption)
    table = as_pandas(table)
    is_one_row = isinstance(table, pd.Series) and variables and set(variables) <= set(table.index)
    if is_one_row:
        table = table.astype(object).to_frame().T
    named = isinstance(table, pd.DataFrame | pd.Series)
    if named:
        frame = as_table(table, variables)
        if variables is None:
            variables = variable_names(frame) if skip_text else list(frame.columns)
        absent = [name for name in variables if name not in frame.columns]
        if absent:
            raise ValueError(
                f"The table has no variable {listing(absent)}. Its columns are "
                f"{listing(frame.columns, 20)}."
            )
        names = list(variables)
        index = frame.index
        columns = [_column_bounds(frame[name]) for name in names]
    else:
        array = _bounds_array(table)
        names = default_names(array.shape[1])
        index = pd.RangeIndex(len(array))
        columns = [(array[:, j, 0], array[:, j, 1]) for j in range(len(names))]
    shape = (len(index), len(names))
    if not names:
        raise ValueError(
            f"The table has 0 feature(s) (shape={shape}) while a minimum of 1 is required. "
            "Give it a column of intervals or numbers."
        )
    return Bounds(columns, names, index, named, provenance(table))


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
        if column.dtype.kind in "biuf" or pd.api.types.infer_dtype(column) in _NUMBERS:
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
    if isinstance(table, str | os.PathLike):
        raise ValueError(f"Give a table, not a file's name: iw.read_intervals({str(table)!r}).")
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


def check_variables(count: int) -> None:
    """Refuse a table that is too wide, before any work is spent on it."""
    if count > MAX_VARIABLES:
        raise ValueError(
            f"The table has {count:,} variables, past the limit of {MAX_VARIABLES}. Keep fewer, "
            "and check that observations are in rows and variables in columns."
        )
