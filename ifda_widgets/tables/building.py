"""Build interval tables from arrays of bounds, or of centres and ranges."""

from collections.abc import Hashable, Sequence
from typing import Any, Literal, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ..common.arrays import Floats
from ..common.inputs import ArrowTable
from ..common.messages import Keyword, Message, check_choice, listing, plain
from .frames import as_pandas

Numbers: TypeAlias = ArrayLike | pd.DataFrame | ArrowTable  # The shape is (n, p) or (n,).
LARGEST = 1e150  # Squares of anything larger overflow.
_BINS = "An empty bound shows as inf; bins from pandas.cut need finite outer edges. "
# These are the ways round a gap, besides filling it in. Each caller passes the one that it allows.
DROP_THE_ROWS = Message(
    "drop such rows with table[iw.ranges(table).notna().all(axis=1)]",
    app="drop the row",
    command="drop the row",
)
FIT_ROBUSTLY = Message(
    DROP_THE_ROWS, ", or keep it and fit with ", Keyword("robust", True, button="Fit robustly")
)
_KEEP_THE_GAP = Message("keep the gap with ", Keyword("on_missing", "keep"))


def check_bounds(
    lower: Floats,
    upper: Floats,
    name: Hashable,
    index: pd.Index,
    gaps: bool = False,
    way_round_gap: str = "drop the row",
) -> None:
    """Raise a ValueError that names the first row whose bounds are not an interval.

    With ``gaps`` a bound may be missing, as NaN or as ±∞, and may be of any size. Without, the
    error for a gap ends with ``way_round_gap``.
    """
    if len(lower) == 0 or (
        (lower <= upper).all() and lower.min() > -LARGEST and upper.max() < LARGEST
    ):
        return
    is_reversed = (lower > upper) & np.isfinite(lower) & np.isfinite(upper)
    fill = Message("Fill it in, or ", way_round_gap)
    size = np.zeros(0) if gaps else np.maximum(np.abs(lower), np.abs(upper))
    for bad, problem, way_out in (
        (np.isnan(size), "has a missing value (NaN)", fill),
        (
            np.isinf(size),
            "has an infinite or missing bound (inf)",
            Message(Message(_BINS, app="", command=""), fill),
        ),
        (size >= LARGEST, "has a bound beyond 1e150", "Rescale the variable"),
        (
            is_reversed,
            "has its lower bound above its upper bound",
            "Swap them or drop the row; or, if one is a code or a slip, make it missing",
        ),
    ):
        if bad.any():
            row = bad.argmax()
            more = f", and in {bad.sum() - 1} more" if bad.sum() > 1 else ""
            text = (
                f"Variable {plain(name)!r} {problem} in row {plain(index[row])!r}: "
                f"[{lower[row]:g}, {upper[row]:g}]{more}. "
            )
            raise ValueError(Message(text, way_out, "."))


def interval_column(
    lower: Floats, upper: Floats, name: Hashable, index: pd.Index, gaps: bool = False
) -> Any:
    """Return a checked array of closed intervals.

    With ``gaps``, a bound may be missing: see :func:`interval_array`.
    """
    check_bounds(lower, upper, name, index, gaps)
    return interval_array(lower, upper)


def interval_array(lower: Floats, upper: Floats) -> Any:
    """Return closed intervals, of which one that lacks both bounds is NaN.

    pandas cannot hold half of one, so a missing lower bound is −∞ and a missing upper bound +∞,
    and the other bound is kept.
    """
    if not (np.isfinite(lower).all() and np.isfinite(upper).all()):
        unknown = np.where(np.isfinite(lower) | np.isfinite(upper), np.inf, np.nan)
        lower = np.where(np.isfinite(lower), lower, -unknown)
        upper = np.where(np.isfinite(upper), upper, unknown)
    return pd.arrays.IntervalArray.from_arrays(lower, upper, closed="both")


def from_bounds(
    lower: Numbers,
    upper: Numbers,
    names: Sequence[Hashable] | None = None,
    on_missing: Literal["error", "keep"] = "error",
) -> pd.DataFrame:
    """Build an interval table from lower and upper bounds.

    Parameters
    ----------
    lower, upper : array-like of shape (n, p) or (n,)
        The bounds, with lower ≤ upper. If ``lower`` is a DataFrame or a Series, the table gets its
        index.
    names : list of p names, optional
        By default the column names of ``lower``, or else ``x1``, ``x2``, ….
    on_missing : {"error", "keep"}, default="error"
        What to do where a bound is NaN or infinite. "keep" leaves a gap, as
        :func:`read_intervals` does, for a model with ``robust=True`` to fill.

    Returns
    -------
    DataFrame of shape (n, p)
        One column of closed intervals for each variable.

    Examples
    --------
    >>> from_bounds([[1, 10], [2, 20]], [[3, 15], [2, 40]], names=["age", "size"])
              age          size
    0  [1.0, 3.0]  [10.0, 15.0]
    1  [2.0, 2.0]  [20.0, 40.0]
    """
    check_choice("on_missing", on_missing, ("error", "keep"))
    low, high, names, index = _two_matrices(lower, upper, names, "lower and upper")
    columns = {}
    for j, name in enumerate(names):
        check_bounds(low[:, j], high[:, j], name, index, on_missing == "keep", _KEEP_THE_GAP)
        columns[name] = interval_array(low[:, j], high[:, j])
    return pd.DataFrame(columns, index=index)


def from_centres(
    centres: Numbers,
    ranges: Numbers,
    names: Sequence[Hashable] | None = None,
    on_missing: Literal["error", "keep"] = "error",
) -> pd.DataFrame:
    """Return the interval table whose bounds are ``centres`` ± ``ranges`` / 2.

    A range is a full width, and cannot be negative. The shapes, the index, ``names`` and
    ``on_missing`` are as for :func:`from_bounds`. Where a centre or a range is missing, so are both
    bounds.
    """
    middle, width, names, index = _two_matrices(centres, ranges, names, "centres and ranges")
    if (width < 0).any():
        row, column = np.argwhere(width < 0)[0]
        raise ValueError(
            f"Variable {plain(names[column])!r} has a negative range in row "
            f"{plain(index[row])!r}: {width[row, column]:g}. A range is upper minus lower."
        )
    with np.errstate(invalid="ignore"):  # ∞ − ∞ is a gap like any other.
        lower = middle - width / 2
        upper = middle + width / 2
    return from_bounds(pd.DataFrame(lower, index=index), upper, names, on_missing)


def default_names(count: int) -> list[Hashable]:
    return [f"x{j + 1}" for j in range(count)]


def _as_floats(values: Any, what: str) -> Floats:
    try:
        array = np.array(values, ndmin=1)
        if array.dtype == object:
            array[pd.isna(array)] = np.nan  # check_bounds then names the row.
        return array.astype(float, copy=False)
    except (TypeError, ValueError) as error:
        raise ValueError(
            f"{what} must be tables of numbers ({error}). Leave out the other columns."
        ) from None


def _two_matrices(
    first: Any, second: Any, names: Sequence[Hashable] | None, what: str
) -> tuple[Floats, Floats, list[Hashable], pd.Index]:
    first = as_pandas(first)
    second = as_pandas(second)
    if isinstance(first, pd.Series):
        first = first.to_frame("x1" if first.name is None else first.name)
    if isinstance(first, pd.DataFrame) and isinstance(second, pd.DataFrame | pd.Series):
        if len(first) == len(second) and not first.index.equals(second.index):
            raise ValueError(f"{what} have different row labels. Put their rows in one order.")
        if isinstance(second, pd.DataFrame) and set(first.columns) == set(second.columns):
            second = second[first.columns]
    a = _as_floats(first, what)
    b = _as_floats(second, what)
    a, b = (part[:, None] if part.ndim == 1 else part for part in (a, b))
    if a.ndim != 2 or a.shape != b.shape:
        raise ValueError(f"{what} must share one shape (n, p); got {a.shape} and {b.shape}.")
    framed = isinstance(first, pd.DataFrame)
    if names is None:
        names = list(first.columns) if framed else default_names(a.shape[1])
    names = [names] if isinstance(names, str) else list(names)
    if len(set(names)) != len(names) or len(names) != a.shape[1]:
        raise ValueError(f"names must be {a.shape[1]} different names; got {listing(names)}.")
    return a, b, list(names), first.index if framed else pd.RangeIndex(len(a))
