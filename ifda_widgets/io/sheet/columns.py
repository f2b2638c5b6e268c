"""Gather a column block by block, turning plain numerals into numbers on the way.

That spares holding their text, and testing each cell against the patterns of :mod:`.grammar`.
The result is always the one that :class:`TextColumn` would give; in any doubt, it is asked.
"""

import re
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ...common.arrays import Ints
from .grammar import NUMBER
from .text import TextColumn, all_match, cell_bytes, first_marked, is_missing, trimmed

Reload = Callable[[], pa.Array]
# Cells are converted in batches of this size, since in a wide file a call costs more than its
# cells.
BATCH_CELLS = 8000
_NUMERAL = {mark: re.compile(pattern) for mark, pattern in NUMBER.items()}
_TO_FLOAT = pc.CastOptions(pa.float64())
_TO_INTEGER = pc.CastOptions(pa.int64())


class Column:
    """While all its cells are plain numerals, it answers the questions that ``TextColumn`` does."""

    def __init__(self, name: Any, declared: Sequence[str]) -> None:
        self.name = name
        self.marks = [".", ","]
        self.declared = declared
        self._blocks: list[Reload | pa.Array] = []
        self._waiting: list[tuple[pa.Array, Reload | None]] = []
        self._waiting_cells = 0
        self._is_plain = True
        self._has_value = False
        self._numbers = bytearray()
        self._dtype = np.dtype(np.int64)
        self._mark: str | None = None  # This is the decimal mark of the numerals so far.
        self._example: str | None = None

    def add(self, cells: pa.Array, reload: Reload | None = None) -> None:
        """Take the next cells. ``reload`` gives them again, so that they need not be kept."""
        self._waiting.append((cells, reload))
        self._waiting_cells += len(cells)
        if self._waiting_cells >= BATCH_CELLS:
            self._convert()

    def _convert(self) -> None:
        parts = [cells for cells, _ in self._waiting]
        if parts and self._is_plain:
            self._is_plain = self._add_numbers(pa.concat_arrays(parts) if parts[1:] else parts[0])
        for cells, reload in self._waiting:
            self._blocks.append(reload if reload and self._is_plain else cells)
        self._waiting.clear()
        self._waiting_cells = 0

    def finished(self) -> "Column | TextColumn":
        self._convert()
        return self if self._is_plain and self._has_value else self._text

    def typed(self) -> pa.Array:
        """Return the cells as the file has them."""
        return self._text.cells

    @cached_property
    def _text(self) -> TextColumn:
        cells = pa.concat_arrays([block() if callable(block) else block for block in self._blocks])
        self._blocks.clear()
        return TextColumn(self.name, cells, self.declared)

    def _add_numbers(self, cells: pa.Array) -> bool:
        values = None if self.declared else self._as_numbers(cells)
        if values is None:
            cells = trimmed(cells)
            missing = is_missing(cells, self.declared)
            cells = cells.filter(~missing)
            values = self._as_numbers(cells)
            if values is None:
                return False
            if missing.any():
                present = values
                values = np.full(len(missing), np.nan)
                values[~missing] = present
        if self._mark and len(self.marks) == 2:
            # 1.234 may still be 1234, until a cell such as 1.5 settles it.
            other = "," if self._mark == "." else "."
            top = cells[:20].to_pylist()
            if all(map(_NUMERAL[other].fullmatch, top)) and all_match(NUMBER[other], cells):
                self._example = self._example or first_marked(cells)
            else:
                self.marks = [self._mark]
        if values.dtype.kind == "f" and self._dtype.kind == "i":
            self._numbers = bytearray(np.frombuffer(self._numbers, np.int64).astype(float).data)
            self._dtype = values.dtype
        self._numbers += values.astype(self._dtype, copy=False).data
        self._has_value = self._has_value or len(cells) > 0
        return True

    def _as_numbers(self, cells: pa.Array) -> Any:
        """Return finite numbers, or None if any cell is more than a plain numeral."""
        raw = cell_bytes(cells)
        marks = [mark for mark in ".," if mark.encode() in raw]
        if len({*marks, self._mark} - {None}) > 1:
            return None
        if marks == [","]:
            cells = pc.replace_substring(cells, ",", ".")
        if not marks and b"+" in raw:
            return None
        is_whole = not marks and not raw.translate(None, b"0123456789-")
        try:
            if len(cells) and not self._has_value:  # Arrow is slow to fail on a column of words.
                float(cells[0].as_py())
            cast = _TO_INTEGER if is_whole else _TO_FLOAT
            values = pc.call_function("cast", [cells], cast).to_numpy()
        except ValueError:
            return None
        if _may_be_codes(raw, values) if is_whole else not np.isfinite(values).all():
            return None
        self._mark = marks[0] if marks else self._mark
        return values

    def is_blank(self) -> bool:
        return False

    def is_code(self) -> bool:
        return False

    def currencies(self) -> list[str]:
        return []

    def is_bare_cells(self) -> bool:
        return self._mark == "," and self._text.is_bare_cells()

    def bound_columns(self) -> tuple[TextColumn, TextColumn]:
        return self._text.bound_columns()

    def example(self) -> str | None:
        return self._example

    def line_with(self, cell: str) -> str:
        return self._text.line_with(cell)

    def integers_or_numbers(self, decimal: str) -> Any:
        if decimal in self.marks and self._mark not in (None, decimal):
            return self._text.integers_or_numbers(decimal)  # The mark divides thousands.
        return np.frombuffer(self._numbers, self._dtype)

    def non_numeric(self, dayfirst: bool | None) -> Any:
        return self._text.non_numeric(dayfirst)


def _may_be_codes(raw: bytes, values: Ints) -> bool:
    """Whether whole numbers were written with a leading zero, or more digits than a float holds.

    With no leading zero, ``raw`` is just as long as their signs and digits.
    """
    sizes = np.abs(values) if b"-" in raw else values
    longest = len(str(sizes.max(initial=0)))
    further_digits = sum(np.count_nonzero(sizes >= 10**power) for power in range(1, longest))
    needed = np.count_nonzero(values < 0) + len(values) + further_digits
    return bool(longest > 15 or needed != len(raw))
