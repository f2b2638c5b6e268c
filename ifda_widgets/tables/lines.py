"""The line of the file that each row came from, for the messages about cells.

A check need not know of any file. It asks here, and gets "" unless a file is being read.

>>> with numbered([4, 6]):
...     print(f"Row 1{line_at(1)} is odd.")
Row 1 (line 6 of the file) is odd.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

import numpy as np
import pandas as pd

from ..common.messages import listing, plain

_LINES: ContextVar[tuple[Any, pd.Index | None]] = ContextVar("lines", default=(None, None))


@contextmanager
def numbered(lines: Any, index: pd.Index | None = None) -> Iterator[None]:
    """Give the file's rows these ``lines``, or none. ``index`` has those rows' labels."""
    token = _LINES.set((lines, index))
    try:
        yield
    finally:
        _LINES.reset(token)


def line_count() -> int:
    """Return how many rows the file has, or 0 if none is being read."""
    lines, _ = _LINES.get()
    return 0 if lines is None else len(lines)


def line_at(rows: Any) -> str:
    """Name the lines of some of the file's rows, given by their positions or by a mask."""
    lines, _ = _LINES.get()
    if lines is None:
        return ""
    return f" (line {listing(np.atleast_1d(np.asarray(lines)[rows]))} of the file)"


def line_of(labels: pd.Index) -> str:
    """Name the lines of the rows with these labels, unless a label could mean two rows."""
    _, index = _LINES.get()
    if index is None or not index.is_unique:
        return ""
    positions = index.get_indexer(labels)
    return line_at(positions) if (positions >= 0).all() else ""


def row_at(index: pd.Index, marked: Any) -> str:
    """Name the first marked row of a whole column, by its label and by its line."""
    position = int(np.argmax(marked))
    return f"row {plain(index[position])!r}{line_at(position)}"


def row_with(column: pd.Series, marked: Any) -> str:
    """Say what the first marked row of a whole column has, and on which line."""
    at = int(np.argmax(marked))
    return f"row {plain(column.index[at])!r} has {column.iloc[at]!r}{line_at(at)}"
