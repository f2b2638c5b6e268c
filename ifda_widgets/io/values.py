"""Turn columns of text into numbers, intervals and dates, as people write them."""

import re
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from ..common.arrays import Floats, Mask
from ..common.messages import listing, warn
from .dates import as_dates
from .escaping import unescape

MISSING = (
    "",
    "na",
    "n/a",
    "nan",
    "null",
    "none",
    "#n/a",
    "-",
    "–",
    "—",
    "?",
    ".",
    "#div/0!",
    "#value!",
    "#ref!",
    "#num!",
)
_GROUP = " '’\u00a0\u202f\u2009"
_MONEY = "[$€£¥]"


def _number(decimal: str, thousands: str) -> str:
    whole = rf"(?:[1-9]\d{{0,2}}(?:[{thousands}{_GROUP}]\d{{3}})+|\d+)"
    digits = rf"(?:{whole}(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:[eE][-+]?\d+)?"
    return rf"[-+−]?(?:{_MONEY} ?[-−]?)?(?:{digits}|(?i:inf|infinity))(?:[{_GROUP}]?{_MONEY})?"


_NUMBER = {".": _number(".", ","), ",": _number(",", ".")}
_EITHER = f"(?:{_NUMBER['.']}|{_NUMBER[',']})"
_GAP = "(?i:NA|NaN|)"
_BRACKETED = rf"[\[(] *(?:{_EITHER}|{_GAP}) *[,;:] *(?:{_EITHER}|{_GAP}) *[\])]"
_BARE = rf"{_EITHER} *[,;] *{_EITHER}"
_VALUE = re.compile(f"{_EITHER}|{_BRACKETED}|{_BARE}")


@dataclass(frozen=True)
class Dialect:
    """What the user said, or the file showed, about how values are written."""

    sep: str | None = None
    decimal: str | None = None
    dayfirst: bool | None = None
    cells: bool = False  # "3,8" is an interval, not a decimal


def is_value(cell: Any) -> bool:
    """Whether one cell is a number or an interval."""
    if isinstance(cell, str):
        return _VALUE.fullmatch(cell.strip()) is not None
    return isinstance(cell, int | float) and not isinstance(cell, bool)


def parse_columns(columns: dict[Any, pa.Array], dialect: Dialect) -> dict[Any, Any]:
    """Give each column its type. Intervals become complex numbers, lower + upper·i."""
    texts = {name: _Text(name, column) for name, column in columns.items()}
    bare = dialect.cells or any(t.is_bare_cells() and not t.marks for t in texts.values())
    halves = {
        name: text.halves()
        for name, text in texts.items()
        if text.is_bracketed() or (bare and text.is_bare_cells())
    }
    numeric = [t for name, t in texts.items() if name not in halves and t.marks]
    decimal = _decimal_mark([*numeric, *(t for two in halves.values() for t in two)], dialect)
    parsed: dict[Any, Any] = {}
    for name, text in texts.items():
        if name in halves:
            parsed[name] = np.empty(len(text.cells), complex)
            parsed[name].real, parsed[name].imag = (h.numbers(decimal) for h in halves[name])
        elif text.marks and (decimal in text.marks or not dialect.decimal) and not text.is_code():
            parsed[name] = text.integers_or_numbers(decimal)
        else:
            parsed[name] = text.other(dialect.dayfirst)
    return parsed


def parse_interval_text(frame: pd.DataFrame, dialect: Dialect) -> pd.DataFrame:
    """In a table that already has types, read only the text columns that spell out intervals."""
    texts = {
        name: pa.array(column.astype(object).fillna("").astype(str).tolist(), pa.string())
        for name, column in frame.items()
        if column.dtype.kind == "O"
        and any(
            isinstance(c, str) and re.search("[,;:]", c) and is_value(c) for c in column.head(20)
        )
    }
    for name, values in parse_columns(texts, dialect).items():
        if values.dtype.kind == "c":
            frame[name] = values
    return frame


class _Text:
    """One column of text, and the decimal marks under which all of it is numbers."""

    def __init__(self, name: Any, column: pa.Array) -> None:
        self.name, self.cells = name, pc.utf8_trim_whitespace(column)
        self.missing = np.asarray(pc.is_in(pc.utf8_lower(self.cells), pa.array(MISSING)))
        self.present = self.cells.filter(~self.missing)
        self.marks = [mark for mark in ".," if self.all(_NUMBER[mark])]
        if not len(self.present) and self.matches("(?i:none)", self.cells).any():
            self.marks = []

    def matches(self, pattern: str, cells: pa.Array) -> Mask:
        return np.asarray(pc.match_substring_regex(cells, f"^(?:{pattern})$"))

    def all(self, pattern: str) -> bool:
        return all(self.matches(pattern, part).all() for part in (self.present[:50], self.present))

    def mostly(self, pattern: str) -> bool:
        head = self.present[:200]
        return bool(self.matches(pattern, head).sum() > len(head) / 2)

    def is_bracketed(self) -> bool:
        """Whether the cells read as ``[a, b]``, perhaps with single numbers among them."""
        some = not self.marks and self.matches(_BRACKETED, self.present[:200]).any()
        return bool(some) and self.mostly(f"{_BRACKETED}|{_EITHER}")

    def is_bare_cells(self) -> bool:
        """Whether the cells read as ``a,b``; if most are numbers too, only when all do."""
        return self.mostly(_BARE) and (
            bool(self.marks) or self.all(_BARE) or not self.mostly(_EITHER)
        )

    def is_code(self) -> bool:
        """Whether these are identifiers, which would lose leading zeros or digits as numbers."""
        return self.all(r"\d+") and not self.all(r"0|[1-9]\d{0,17}")

    def example(self) -> str | None:
        """Return a cell with a point or a comma in it."""
        marked = self.present.filter(pc.match_substring_regex(self.present, "[.,]"))
        return str(marked[0].as_py()) if len(marked) else None

    def halves(self) -> tuple["_Text", "_Text"]:
        bad = ~self.missing & ~self.matches(f"{_BRACKETED}|{_BARE}|{_EITHER}", self.cells)
        inner = pd.Series(pc.utf8_trim(self.cells, "[]()").to_pylist(), dtype=object)
        cut = next((c for c in (";", ":", ", ") if inner.str.contains(c).mean() > 0.5), "[,;:]")
        parts = inner.str.split(cut, expand=True, regex=True).reindex(columns=range(3))
        loose = parts[1].isna() & inner.str.contains("[,;:]") & self.matches(_BRACKETED, self.cells)
        if loose.any():
            parts = parts.astype(object)
            parts.update(inner[loose].str.split("[,;:]", expand=True, regex=True))
        bad = bad | parts[2].notna().to_numpy()
        if bad.any():
            raise ValueError(
                f"Column {self.name!r} holds intervals, but data row {bad.argmax() + 1} has "
                f"{self.cells[int(bad.argmax())].as_py()!r}. Write it as [lower; upper]."
            )
        sides = parts[0], parts[1].where(parts[1].notna(), parts[0])
        lower, upper = (_Text(self.name, pa.array(side.tolist(), pa.string())) for side in sides)
        if not (lower.marks and upper.marks):
            raise ValueError(f"Column {self.name!r} mixes decimal points and commas. Use one kind.")
        return lower, upper

    def _plain(self, decimal: str) -> pa.Array:
        decimal = decimal if decimal in self.marks else self.marks[0]
        if decimal == "." and self.all(r"-?[\d.]+(?:[eE][-+]?\d+)?"):
            return self.present
        other = "," if decimal == "." else "."
        cells = pc.replace_substring_regex(self.present, rf"^\+|[{other}{_GROUP}]|{_MONEY}", "")
        return pc.replace_substring(pc.replace_substring(cells, ",", "."), "−", "-")

    def numbers(self, decimal: str) -> Floats:
        values = np.full(len(self.cells), np.nan)
        values[~self.missing] = np.asarray(self._plain(decimal).cast(pa.float64()))
        return values

    def integers_or_numbers(self, decimal: str) -> Any:
        if not self.missing.any():
            cells = self._plain(decimal)
            if self.matches(r"-?\d{1,18}", cells).all():
                return np.array(cells.cast(pa.int64()))
        return self.numbers(decimal)

    def other(self, dayfirst: bool | None) -> Any:
        if len(self.present) and self.all("(?i:true|false)") and not self.missing.any():
            return self.matches("(?i:true)", self.cells)
        cells = pd.Series(self.cells.to_pandas())
        dates = as_dates(cells.mask(self.missing), self.name, dayfirst)
        if dates is not None:
            return dates.array
        numeric = self.mostly(_EITHER)
        return unescape(cells.mask(self.missing if numeric else cells == "")).array


def _decimal_mark(columns: list[_Text], dialect: Dialect) -> str:
    """Decide what ``1.234`` and ``1,234`` mean, from the columns that leave no doubt."""
    if dialect.decimal:
        return dialect.decimal
    votes = {mark: [t.name for t in columns if t.marks == [mark]] for mark in ".,"}
    examples = [(t.name, t.example()) for t in columns if len(t.marks) == 2]
    doubtful = [(name, cell) for name, cell in examples if cell]
    if votes["."] and votes[","] and not doubtful:
        warn(
            f"The file mixes decimal points ({listing(votes['.'], 3)}) and decimal commas "
            f"({listing(votes[','], 3)}); each column was read its own way. If cells such as "
            "'3,8' are intervals, pass layout='cells'."
        )
    if bool(votes["."]) != bool(votes[","]) or not doubtful:
        return "," if len(votes[","]) > len(votes["."]) else "."
    name, cell = doubtful[0]
    doubt = (
        f"{cell!r} in column {name!r} is ambiguous: its mark may be a decimal mark or a thousands "
        "separator."
    )
    if votes["."] or dialect.sep == ";" or any("," in cell for _, cell in doubtful):
        raise ValueError(
            f"{doubt} Say which is the decimal mark, with decimal='.' or decimal=','"
            + ("; if it is an interval, pass layout='cells'." if "," in cell else ".")
        )
    if dialect.sep not in (",", " "):
        warn(f"{doubt} It was read as a decimal point; pass decimal=',' if it is not.")
    return "."
