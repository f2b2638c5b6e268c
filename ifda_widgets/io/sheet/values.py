"""Give a file's columns their types, with one decimal mark for all of them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import groupby
from typing import Any

import pandas as pd

from ...common.messages import PASS, Keyword, Message, listing, message_of, warn
from ...tables.names import columns_of, spelt_pairs
from .columns import Column
from .grammar import is_value
from .missing import NaValues, as_complex
from .text import TextColumn, as_arrow_text

_POINT = Keyword("decimal", ".", button="Decimal point")
_COMMA = Keyword("decimal", ",", button="Decimal comma")
_EITHER = Message(Message("with ", app="choose "), _POINT, " or ", _COMMA)
_CELLS = Keyword("layout", "cells", button="Cells are intervals")


@dataclass(frozen=True)
class Dialect:
    """What the user said, or the file showed, about how values are written."""

    sep: str | None = None
    header: bool | None = None
    skiprows: int | None = None  # If it is given, the first row that is left is the header.
    decimal: str | None = None
    dayfirst: bool | None = None
    cells: bool = False  # If this is True, "3,8" is an interval and not a decimal.
    missing: NaValues = field(default_factory=NaValues)


@dataclass(frozen=True)
class Parsed:
    """Typed columns. Intervals are complex numbers, lower + upper·i.

    A column with a fault stays text, and is an error only to those who want it.
    """

    values: dict[Any, Any]
    faults: dict[Any, str]
    decimal: str | None  # This is the file's decimal mark, if anything settles it.


def parse_columns(columns: Sequence[Column | TextColumn], dialect: Dialect) -> Parsed:
    bare = dialect.cells or any(not c.marks and c.is_bare_cells() for c in columns)
    halves = {}
    faults = {}
    for column in columns:
        if _is_bracketed(column, columns, dialect) or (bare and column.is_bare_cells()):
            try:
                halves[column.name] = column.bound_columns()
            except ValueError as error:
                faults[column.name] = message_of(error)
    numeric = [c for c in columns if c.marks and c.name not in halves and c.name not in faults]
    sides = [side for both in halves.values() for side in both]
    settled, doubts = decimal_mark([*numeric, *sides], dialect, columns)
    _report_currencies([*numeric, *sides])
    decimal = settled or "."
    faults = faults | doubts
    values: dict[Any, Any] = {}
    for column in columns:
        name = column.name
        is_numeric = column.marks and not column.is_code()
        if name in faults:
            values[name] = column.non_numeric(dialect.dayfirst)
        elif name in halves:
            values[name] = as_complex(*(side.numbers(decimal) for side in halves[name]))
        elif is_numeric and (decimal in column.marks or not dialect.decimal):
            values[name] = column.integers_or_numbers(decimal)
        else:
            values[name] = column.non_numeric(dialect.dayfirst)
    return Parsed(values, faults, settled)


def _is_bracketed(
    column: Column | TextColumn, columns: Sequence[Column | TextColumn], dialect: Dialect
) -> bool:
    if not isinstance(column, TextColumn) or not column.is_bracketed():
        return False
    bounds = columns_of(spelt_pairs(str(each.name) for each in columns))
    return dialect.cells or not column.may_be_accounts(is_bound=column.name in bounds)


def _report_currencies(columns: Sequence[Column | TextColumn]) -> None:
    # A column of intervals has two parts.
    for name, parts in groupby(columns, lambda column: column.name):
        signs = sorted({sign for part in parts for sign in part.currencies()})
        if len(signs) > 1:
            warn(
                f"Column {name!r} mixes currencies ({listing(signs)}), and only the numbers were "
                "read. Write them all in one."
            )


def parse_interval_text(
    frame: pd.DataFrame, dialect: Dialect, but: Sequence[Any]
) -> dict[Any, str]:
    """In a table that already has types, read the text columns that spell out intervals.

    Return their faults. The columns in ``but`` are known to be text.
    """
    texts = [
        TextColumn(name, as_arrow_text(column), dialect.missing.words(name))
        for name, column in frame.items()
        if column.dtype.kind == "O"
        and name not in but
        and any(map(_is_interval_text, column.head(20)))
    ]
    parsed = parse_columns(texts, dialect)
    for name, values in parsed.values.items():
        if values.dtype.kind == "c":
            frame[name] = values
    return parsed.faults


def _is_interval_text(cell: Any) -> bool:
    return isinstance(cell, str) and bool(re.search("[,;:]", cell)) and is_value(cell)


def decimal_mark(
    columns: Sequence[Column | TextColumn],
    dialect: Dialect,
    beside: Sequence[Column | TextColumn] = (),
) -> tuple[str | None, dict[Any, str]]:
    """Decide what ``1.234`` and ``1,234`` mean, from the columns that leave no doubt.

    A decimal comma in the text ``beside`` them, as in ``0,41%``, forbids assuming a point.
    Return the mark, or None where a point may be assumed; and the columns that cannot be read.
    """
    if dialect.decimal:
        return dialect.decimal, {}
    votes = {mark: [c.name for c in columns if c.marks == [mark]] for mark in ".,"}
    doubtful = [(c, cell) for c in columns if len(c.marks) == 2 and (cell := c.example())]
    if bool(votes["."]) != bool(votes[","]):
        mark = "." if votes["."] else ","
        # Commas between the cells speak for decimal points, and semicolons for decimal commas.
        is_unusual = dialect.sep == {",": ",", ".": ";"}[mark]
        grouped = [(column, cell) for column, cell in doubtful if mark not in cell]
        if is_unusual and grouped:
            reading = f"a thousands separator, because of column {votes[mark][0]!r}"
            _warn_of_reading(_doubt(*grouped[0]), reading, _COMMA if mark == "." else _POINT)
        return mark, {}
    if not doubtful:
        if votes["."]:
            text = (
                f"The file mixes decimal points ({listing(votes['.'], 3)}) and decimal commas "
                f"({listing(votes[','], 3)}); each column was read its own way. If cells such as "
                "'3,8' are intervals, "
            )
            warn(Message(text, PASS, _CELLS, "."))
        return None, {}
    faults: dict[Any, str] = {}
    commas = [c.name for c in beside if isinstance(c, TextColumn) and c.shows_decimal_comma()]
    why = f" Column {commas[0]!r} has decimal commas." if commas else ""
    for column, cell in doubtful:
        if votes["."] or commas or dialect.sep == ";" or "," in cell:
            text = f"{_doubt(column, cell)}{why} Say which is the decimal mark, "
            cells = Message("; if it is an interval, ", PASS, _CELLS) if "," in cell else ""
            faults.setdefault(column.name, Message(text, _EITHER, cells, "."))
    if not faults and dialect.sep not in (",", " "):
        _warn_of_reading(_doubt(*doubtful[0]), "a decimal point", _COMMA)
    return None, faults


def _warn_of_reading(doubt: str, reading: str, other: Keyword) -> None:
    text = f"{doubt} It was read as {reading}; "
    warn(Message(text, PASS, other, " if it is not.", remedies=_EITHER.remedies))


def _doubt(column: Column | TextColumn, cell: str) -> str:
    return (
        f"{cell!r} in column {column.name!r} is ambiguous{column.line_with(cell)}: its mark may be "
        "a decimal mark or a thousands separator."
    )
