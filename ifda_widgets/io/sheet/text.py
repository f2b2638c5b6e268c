"""One column of text, and the numbers, intervals or dates that it may spell."""

import re
from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from ...common.arrays import Floats, Ints, Mask
from ...common.messages import listing, warn
from ...tables.labels import plain_spaces
from ...tables.lines import line_at, line_count
from ...tables.pairing import bad_cells_message
from .dates import as_dates, iso_dates
from .escaping import unescape
from .grammar import BARE, BRACKETED, EITHER, GAPS, GROUP, MONEY, NUMBER, SINGLE

_ANY_CUT = "[,;:]"
_UNIT = r" ?[^\d\s.,;)\]][^\d,;]{0,9}[23]?"
_SURE_COMMA = rf"[-+−]?(?:[\d.]+,(?:\d\d?|\d{{4,}})|0,\d+){_UNIT}"
_GAPS = pa.array(sorted(GAPS))
_GAP_STARTS = {word.encode()[0] for gap in GAPS if gap for word in (gap, gap.upper())}
_STARTS_NO_GAP = bytes(set(range(256)) - _GAP_STARTS)


def matches(pattern: str, cells: pa.Array) -> Mask:
    return np.asarray(pc.match_substring_regex(cells, f"^(?:{pattern})$"))


def all_match(pattern: str, cells: pa.Array) -> bool:
    return all(matches(pattern, part).all() for part in (cells[:50], cells))


def as_arrow_text(column: pd.Series) -> pa.Array:
    return pa.array(column.astype(object).fillna("").astype(str).tolist(), pa.string())


def cell_ends(cells: pa.Array) -> Ints:
    """Return where in Arrow's buffer the first cell starts, and where each one ends."""
    return np.frombuffer(cells.buffers()[1], np.int32)[cells.offset : cells.offset + len(cells) + 1]


def cell_bytes(cells: pa.Array) -> bytes:
    """Return the cells' text run together, in which one character is found very quickly."""
    ends = cell_ends(cells)
    return bytes(memoryview(cells.buffers()[2])[ends[0] : ends[-1]]) if ends[-1] > ends[0] else b""


def trimmed(cells: pa.Array) -> pa.Array:
    raw = cell_bytes(cells)
    has_no_space = raw.isascii() and np.frombuffer(raw, np.uint8).min(initial=255) > ord(" ")
    return cells if has_no_space else pc.utf8_trim_whitespace(cells)


def _may_have_gaps(cells: pa.Array) -> bool:
    """Whether some cell is empty, or starts as a word for a gap does."""
    ends = cell_ends(cells)
    if (ends[1:] == ends[:-1]).any() or not len(cells):
        return True
    starts = np.frombuffer(cells.buffers()[2], np.uint8).take(ends[:-1])
    return bool(starts.tobytes().translate(None, _STARTS_NO_GAP))


def is_missing(cells: pa.Array, declared: Sequence[str]) -> Mask:
    """Mark the trimmed cells that hold no value."""
    if not declared and not _may_have_gaps(cells):
        return np.zeros(len(cells), bool)
    found = np.asarray(pc.is_in(pc.ascii_lower(cells), _GAPS))
    return found | np.asarray(pc.is_in(cells, pa.array(declared))) if declared else found


def first_marked(cells: pa.Array) -> str | None:
    """Return a cell with a point or a comma in it."""
    marked = cells.filter(pc.match_substring_regex(cells, "[.,]"))
    return str(marked[0].as_py()) if len(marked) else None


class TextColumn:
    """A column, and the decimal ``marks`` under which all of it is numbers."""

    def __init__(self, name: Any, column: pa.Array, declared: Sequence[str] = ()) -> None:
        self.name = name
        self._declared = declared
        self.cells = trimmed(column)
        self.missing = is_missing(self.cells, declared)
        self.present = self.cells.filter(~self.missing) if self.missing.any() else self.cells
        self.marks = [mark for mark in ".," if self.all(NUMBER[mark])]
        if not len(self.present) and matches("(?i:none)", self.cells).any():
            self.marks = []

    def all(self, pattern: str) -> bool:
        return all_match(pattern, self.present)

    def mostly(self, pattern: str) -> bool:
        head = self.present[:200]
        return bool(matches(pattern, head).sum() > len(head) / 2)

    def is_blank(self) -> bool:
        return not cell_bytes(self.cells)

    def is_bracketed(self) -> bool:
        """Whether the cells read as ``[a, b]``, perhaps with single numbers among them."""
        some = not self.marks and matches(BRACKETED, self.present[:200]).any()
        return bool(some) and self.mostly(f"{BRACKETED}|{SINGLE}|{EITHER}|{self._gappy()}")

    def may_be_accounts(self, *, is_bound: bool) -> bool:
        """Whether cells such as ``(1,200)`` are negative numbers, and not intervals.

        They are so among plain numbers, and in a column that is named as a bound.
        """
        return self.all(rf"\({EITHER}\)|{EITHER}") and (is_bound or not self.all(BRACKETED))

    def _gappy(self) -> str:
        """Return the pattern of an interval in which a bound may be a word for a missing value."""
        words = "|".join(map(re.escape, self._declared))
        side = f"(?:{EITHER}|(?i:NA|NaN|)|{words})"
        return rf"[\[(] *{side} *[,;:] *{side} *[\])]|{side} *[,;] *{side}"

    def is_bare_cells(self) -> bool:
        """Whether the cells read as ``a,b``; if most are numbers too, only when all do."""
        if not self.mostly(BARE):
            return False
        return bool(self.marks) or self.all(self._gappy()) or not self.mostly(EITHER)

    def is_code(self) -> bool:
        """Whether these are identifiers, which would lose leading zeros or digits as numbers."""
        # With gaps they become floats, which hold fewer digits.
        most = 15 if self.missing.any() else 18
        return self.all(r"\d+") and not self.all(rf"0|[1-9]\d{{0,{most - 1}}}")

    def currencies(self) -> list[str]:
        raw = cell_bytes(self.present)
        return [sign for sign in MONEY.strip("[]") if sign.encode() in raw]

    def has_local_offsets(self) -> bool:
        """Whether time stamps end in an offset from UTC, such as +01:00."""
        ends = pc.utf8_slice_codeunits(self.present, -9).unique()
        return bool((matches(r".*\d ?[-+]\d\d:?\d\d", ends) & ~matches(r".*00:?00", ends)).any())

    def example(self) -> str | None:
        return first_marked(self.present)

    def line_with(self, cell: str) -> str:
        """Name the first line that has this cell, if the column is one of a file's own."""
        return (
            line_at(pc.index(self.cells, cell).as_py()) if len(self.cells) == line_count() else ""
        )

    def shows_decimal_comma(self) -> bool:
        """Whether the cells are numbers with a unit, and one such as ``0,41%`` leaves no doubt."""
        is_measured = not self.marks and self.mostly(rf"{NUMBER[',']}{_UNIT}")
        return is_measured and bool(matches(_SURE_COMMA, self.present[:200]).any())

    def bound_columns(self) -> tuple["TextColumn", "TextColumn"]:
        """Cut each cell into its two bounds. A single value is both."""
        bad = ~self.missing & ~matches(f"{BRACKETED}|{SINGLE}|{BARE}|{EITHER}", self.cells)
        if bad.any():
            bad &= ~matches(self._gappy(), self.cells)
        inner = pd.Series(pc.utf8_trim(self.cells, "[]() ").to_pylist(), dtype=object)
        inner[self.missing] = ""
        has_cut = inner.str.contains(_ANY_CUT)
        usual = (c for c in (";", ":", ", ") if inner.str.contains(c).sum() > has_cut.sum() / 2)
        cut = next(usual, _ANY_CUT)
        parts = inner.str.split(cut, expand=True, regex=True).reindex(columns=range(3))
        parts = parts.astype(object)
        # A cell that is cut in another way is two bounds too, unless its comma is a decimal one.
        was_cut = parts[1].notna()
        commas_are_decimal = parts[0][was_cut].str.cat(parts[1][was_cut]).str.contains(",").any()
        may_be_one = matches(EITHER, self.cells) & (cut != ", ")
        if commas_are_decimal:
            may_be_one = matches(f"{EITHER}|{SINGLE}", self.cells)
        loose = ~was_cut & has_cut & ~may_be_one
        if loose.any():
            parts.update(inner[loose].str.split(_ANY_CUT, expand=True, regex=True))
        too_many = parts[2].notna().to_numpy()
        if (bad | too_many).any():
            row = int((bad | too_many).argmax())
            found = (
                f"Column {self.name!r} holds intervals such as [lower; upper], but data row "
                f"{row + 1} has {self.cells[row].as_py()!r}{line_at(row)}."
            )
            odd = self.cells.filter(bad | too_many).to_pandas()
            raise ValueError(bad_cells_message(found, odd, len(self.present)))
        upper = parts[1].where(parts[1].notna(), parts[0])
        return two_sides(self.name, parts[0], upper, self._declared)

    def _plain(self, decimal: str) -> pa.Array:
        decimal = decimal if decimal in self.marks else self.marks[0]
        if decimal == "." and self.all(r"-?[\d.]+(?:[eE][-+]?\d+)?"):
            return self.present
        other = "," if decimal == "." else "."
        cells = pc.replace_substring_regex(self.present, rf"^\+|[{other}{GROUP}]|{MONEY}", "")
        return pc.replace_substring(pc.replace_substring(cells, ",", "."), "−", "-")

    def numbers(self, decimal: str) -> Floats:
        values = np.full(len(self.cells), np.nan)
        values[~self.missing] = np.asarray(self._plain(decimal).cast(pa.float64()))
        return values

    def integers_or_numbers(self, decimal: str) -> Any:
        if not self.missing.any():
            cells = self._plain(decimal)
            if all_match(r"-?\d{1,18}", cells):
                return np.array(cells.cast(pa.int64()))
        return self.numbers(decimal)

    def non_numeric(self, dayfirst: bool | None) -> Any:
        """Return truth values, dates, or else text."""
        if len(self.present) and self.all("(?i:true|false)") and not self.missing.any():
            return matches("(?i:true)", self.cells)
        dates = None if self.missing.any() else iso_dates(self.cells)
        if dates is not None:
            return dates.array
        cells = pd.Series(self.cells.to_pandas())
        dates = as_dates(
            cells.mask(self.missing) if self.missing.any() else cells, self.name, dayfirst
        )
        if dates is not None:
            return dates.array
        if self.missing.any():
            cells = cells.mask(self.missing if self.mostly(EITHER) else cells == "")
        raw = cell_bytes(self.cells)
        if not raw.isascii():
            cells = self._with_spaces_alike(cells)
        return (unescape(cells) if b"'" in raw else cells).array

    def _with_spaces_alike(self, cells: pd.Series) -> pd.Series:
        """Merge the texts that differ only in their spaces, which nobody can see."""
        if cell_bytes(self.present).isascii():
            return cells
        spellings = defaultdict(list)
        for text in self.present.unique().to_pylist():
            # The writer puts an apostrophe before text that must stay as it is.
            if not text.startswith("'"):
                spellings[plain_spaces(text)].append(text)
        merged = {t: one for one, texts in spellings.items() if len(texts) > 1 for t in texts}
        if not merged:
            return cells
        warn(
            f"Column {self.name!r} has values that differ only in their spaces: "
            f"{listing(merged)}. They were read as the same."
        )
        return cells.mask(cells.isin(list(merged)), cells.map(merged))


def two_sides(
    name: Any, lower: pd.Series, upper: pd.Series, declared: Sequence[str] = ()
) -> tuple[TextColumn, TextColumn]:
    sides = (
        TextColumn(name, as_arrow_text(lower), declared),
        TextColumn(name, as_arrow_text(upper), declared),
    )
    if not all(side.marks for side in sides):
        raise ValueError(f"Column {name!r} mixes decimal points and commas. Use one kind.")
    return sides
