"""Numbers with something added, such as ``13.5*``, ``(6.5)``, ``45 °F`` or ``<5``.

Such a column stays text, as a label must, until its numbers are needed. Whatever is then taken off
a cell is named in a warning.
"""

import re
from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from ...common.arrays import Floats
from ...common.messages import listing, plain, warn
from ...tables.lines import line_at
from ...tables.pairing import as_numbers
from ..sheet.grammar import EITHER, GAPS, MARKS, MONEY, is_value, open_end
from ..sheet.grid import Sheet
from ..sheet.text import TextColumn, as_arrow_text
from ..sheet.values import decimal_mark

_MARKED = re.compile(rf"({EITHER}) ?[{MARKS}]+")
_NEGATIVE = re.compile(rf"(?:{MONEY} ?)?\((?![-+−])({EITHER})\)|(\d[\d.,]*[.,]\d+)-")
_THOUSANDS = re.compile(rf"({EITHER})[kK]")
# A lone k, M or B may multiply the number, and so is no unit unless a space comes first.
_WITH_UNIT = re.compile(rf"({EITHER})(?![kKMB]$)\s*((?:[%‰°]|[^\W\d_])[^\d\s+<>()]{{0,7}}[23]?)")
_FULL_WIDTH = str.maketrans("０１２３４５６７８９．，－＋", "0123456789.,-+")
OPEN = "A bound that they do not give exactly counts as missing"


def read_numbers(sheet: Sheet, names: Sequence[Any], *, open_ends: bool = True) -> list[Floats]:
    """Return the numbers in one variable's columns, or raise a ValueError that names a cell.

    With ``open_ends``, a cell such as ``<5`` is a missing value.
    """
    columns = [sheet.frame[name] for name in names]
    try:
        return [as_numbers(column) for column in columns]
    except ValueError:
        texts = {str(cell).strip() for column in columns for cell in column.dropna().unique()}
    matches = [_WITH_UNIT.fullmatch(text) for text in texts if text.lower() not in GAPS]
    units = {match and match[2] for match in matches}
    has_one_unit = len(units) == 1 and None not in units
    return [_numbers(column, sheet, has_one_unit, open_ends) for column in columns]


def _numbers(column: pd.Series, sheet: Sheet, has_one_unit: bool, open_ends: bool) -> Floats:
    if column.dtype.kind != "O":
        return as_numbers(column)
    name = plain(column.name)
    numerals = {}
    changed = defaultdict(list)
    for cell in column.dropna().unique():
        numerals[cell], change = _numeral(str(cell).strip(), has_one_unit, open_ends)
        changed[change].append(cell)
    cells = column.astype(object).map(numerals)
    text = TextColumn(name, as_arrow_text(cells))
    if not text.marks:
        return as_numbers(cells)
    dialect = sheet.settled_dialect
    decimal, faults = decimal_mark([text], dialect)
    if faults:
        raise ValueError(faults[name])
    for change in filter(None, changed):
        warn_of_cells(column, changed[change], change)
    numbers = text.numbers(decimal or ".")
    return np.where(np.isin(numbers, dialect.missing.numbers(name, decimal)), np.nan, numbers)


def _numeral(text: str, has_one_unit: bool, open_ends: bool) -> tuple[str | None, str]:
    """Return a cell's number as text, and what was done to get it."""
    if text.lower() in GAPS:
        return None, ""
    if found := _MARKED.fullmatch(text):
        return found[1], "The numbers were read without their marks"
    if found := _NEGATIVE.fullmatch(text):
        return f"-{found[1] or found[2]}", "They were read as negative numbers, as in accounts"
    if found := _THOUSANDS.fullmatch(text):
        return f"{found[1]}e3", "The k was read as a thousand"
    if open_end(text)[0]:
        return (None, OPEN) if open_ends else (text, "")
    if has_one_unit and (found := _WITH_UNIT.fullmatch(text)):
        return found[1], "The numbers were read without their unit"
    narrow = text.translate(_FULL_WIDTH)
    return narrow if is_value(narrow) else text, ""


def warn_of_cells(column: pd.Series, cells: Sequence[Any], change: str) -> None:
    """Say what was done with some of a column's cells."""
    rows = np.flatnonzero(column.isin(cells))
    examples = listing(cells[:3]) + line_at(rows)
    warn(f"Column {plain(column.name)!r} has {len(rows):,} cell(s) such as {examples}. {change}.")
