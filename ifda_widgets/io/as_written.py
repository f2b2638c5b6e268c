"""A file's rows with every cell as its user wrote it, and the same rows with columns added.

``writing`` is for tables that our own reader will read again. This is for the user's spreadsheet,
so nothing is escaped, renamed or converted.

In a workbook, a column of a text file becomes numbers only if no cell would look different, so
``+351…``, ``00925`` and ``1.10`` stay text. Bounds are numbers, shown with their own decimals. The
number formats of an ``.xlsx`` file are kept.
"""

import io
import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, time, timedelta
from typing import Any, Self

import numpy as np
import pandas as pd

from ..common.messages import collecting, plain
from .formats import decoding, records, sources
from .formats.delimited import Splitter
from .formats.detection import open_file
from .options import Options
from .sheet.escaping import escape_formula
from .sheet.grid import Sheet
from .writing import split_bounds

_MOST_ROWS = 1_048_575  # A worksheet holds so many rows under a header,
_LONGEST_CELL = 32_767  # and so many characters in a cell.
_DIGITS = 15  # A spreadsheet keeps so many digits of a number.
_UNFIT = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f]")


@dataclass(frozen=True)
class TextDialect:
    """How a text file is written. The defaults are what Excel opens in English."""

    sep: str = ","
    decimal: str = "."
    newline: str = "\r\n"
    encoding: str = "utf-8"
    start: str = "\ufeff"  # This has any byte-order mark, and any line that declares ``sep``.


@dataclass(frozen=True)
class Typed:
    """A cell of a text file, as opposed to a text that must be kept from becoming a formula."""

    text: str
    number: float | None = None  # This is set if a spreadsheet can show it as it was typed.
    decimals: int = 0


@dataclass(frozen=True)
class Formatted:
    """A workbook's number or date, and the format in which it is shown."""

    value: Any
    number_format: str


@dataclass(frozen=True)
class Written:
    """Columns of cells under a header. ``dialect`` is that of the file that they came from."""

    header: list[Any]
    columns: list[list[Any]]
    dialect: TextDialect = field(default_factory=TextDialect)

    @classmethod
    def of_table(cls, table: pd.DataFrame, dialect: TextDialect | None = None) -> Self:
        """Take a table's own values, with two columns for each interval variable."""
        has_names = table.index.dtype.kind != "i" or table.index.name is not None
        flat = split_bounds(table).reset_index(drop=not has_names, allow_duplicates=True)
        columns = [column.astype(object).tolist() for _, column in flat.items()]
        return cls(list(map(str, flat.columns)), columns, dialect or TextDialect())

    @classmethod
    def of_file(
        cls, source: Any, options: Options, sheet: Sheet, bounds: Collection[Any]
    ) -> Self | None:
        """Read the cells of a ``sheet``'s rows again. None means that the format has no such cells.

        The columns named in ``bounds`` are known to hold measurements.
        """
        content = sources.load(source)
        with collecting():  # The same warnings came when the sheet was read.
            file = open_file(content, options)
        if isinstance(file.content, records.Records):
            return cls(list(file.content.names), _columns(file.content.rows, 0))
        if not sheet.header or sheet.lines is None:
            return None
        dialect = TextDialect()
        if isinstance(file.content, bytes):
            splitter = Splitter(file.content, sheet.dialect.sep, sheet.dialect.skiprows or 0)
            rows = dict(splitter.rows_as_written())
            dialect = _dialect_of(content, file.content, sheet, options.get("encoding"))
        else:
            rows = _with_formats(content, file.worksheet) or dict(list(file.content))
        columns = _columns([rows[line] for line in sheet.lines], len(sheet.header))
        header: list[Any] = [*sheet.header, *[""] * (len(columns) - len(sheet.header))]
        if isinstance(file.content, bytes):
            named = zip(header, columns, strict=True)
            columns = [_typed(cells, dialect.decimal, name in bounds) for name, cells in named]
            header = list(map(Typed, header))
        return cls(header, columns, dialect)

    @property
    def names(self) -> list[str]:
        return [name.text if isinstance(name, Typed) else name for name in self.header]

    def with_columns(self, added: pd.DataFrame) -> Self:
        """Add columns at the end. One whose name is taken gets a number."""
        taken = {name.casefold() for name in self.names}
        names = []
        for name in added:
            free = (f"{name} ({k})" if k > 1 else name for k in range(1, len(taken) + 2))
            names.append(next(each for each in free if each.casefold() not in taken))
        columns = [added[name].tolist() for name in added]
        return replace(self, header=self.header + names, columns=self.columns + columns)

    def _rows(self) -> list[Sequence[Any]]:
        return [self.header, *zip(*self.columns, strict=True)]

    def to_csv(self) -> bytes:
        dialect = self.dialect
        lines = (dialect.sep.join(_csv_cell(cell, dialect) for cell in row) for row in self._rows())
        text = dialect.start + "".join(line + dialect.newline for line in lines)
        try:
            return text.encode(dialect.encoding)
        except UnicodeEncodeError:  # A class's name has a letter that the file's encoding lacks.
            return text.encode("utf-8-sig")

    def to_workbook(self) -> bytes:
        from openpyxl import Workbook

        self._check_fits_workbook()
        book = Workbook(write_only=True)
        page = book.create_sheet("Classified")
        page.freeze_panes = "A2"
        for position, column in enumerate(zip(*self._rows()[:100], strict=True), 1):
            longest = max(len(_csv_cell(cell, self.dialect)) for cell in column)
            page.column_dimensions[_letter(position)].width = min(longest + 3, 50)
        for row in self._rows():
            page.append([_workbook_cell(page, cell) for cell in row])
        file = io.BytesIO()
        book.save(file)
        return file.getvalue()

    def _check_fits_workbook(self) -> None:
        if len(self.columns[0]) > _MOST_ROWS:
            raise ValueError(f"A worksheet holds only {_MOST_ROWS:,} rows. Choose CSV.")
        for position, row in enumerate(self._rows()):
            for name, cell in zip(self.names, row, strict=True):
                text = cell.text if isinstance(cell, Typed) else cell
                if isinstance(text, str) and (len(text) > _LONGEST_CELL or _UNFIT.search(text)):
                    raise ValueError(
                        f"In column {name!r}, data row {position} "
                        f"has a control character or over {_LONGEST_CELL:,} characters, which a "
                        "workbook cannot hold. Choose CSV."
                    )


def _typed(cells: list[str], decimal: str, is_measured: bool) -> list[Typed]:
    """Give a text file's numerals their numbers, where that changes nothing that can be seen.

    Outside the measurements, 1.10 may be a name. So there a column is numbers only if no cell of it
    would change.
    """
    fraction = r"\d+" if is_measured else r"\d*[1-9]"
    numeral = re.compile(rf"(?!-0$)-?(?:0|[1-9]\d*)(?:[{decimal}]({fraction}))?")
    found = [numeral.fullmatch(cell.strip() if is_measured else cell) for cell in cells]
    found = [each if each and sum(map(str.isdigit, each[0])) <= _DIGITS else None for each in found]
    if not is_measured and any(cell and not each for cell, each in zip(cells, found, strict=True)):
        return list(map(Typed, cells))
    return [
        Typed(cell, float(each[0].replace(",", ".")), len(each[1] or "")) if each else Typed(cell)
        for cell, each in zip(cells, found, strict=True)
    ]


def _columns(rows: Sequence[list[Any]], width: int) -> list[list[Any]]:
    """Turn rows into at least ``width`` columns. Empty columns beyond those are left out."""
    count = max(width, *map(len, rows))
    columns = [[row[j] if j < len(row) else "" for row in rows] for j in range(count)]
    while width and len(columns) > width and not any(columns[-1]):
        columns.pop()
    return columns


def _dialect_of(content: bytes, utf8: bytes, sheet: Sheet, encoding: str | None) -> TextDialect:
    newline = re.search(rb"\r\n?|\n", utf8)
    declaration = re.match(rb'"?sep=.*\n', utf8)
    sep = sheet.dialect.sep or ","
    encoding, has_mark = decoding.encoding_of(content, utf8, encoding)
    return TextDialect(
        sep=sep,
        # Where the numbers show no one mark, semicolons speak for a comma, as they do in Excel.
        decimal=sheet.settled_dialect.decimal or ("," if sep == ";" else "."),
        newline=newline[0].decode() if newline else "\r\n",
        encoding=encoding,
        start="\ufeff" * has_mark + (declaration[0].decode() if declaration else ""),
    )


def _with_formats(content: bytes, worksheet: str) -> dict[int, list[Any]]:
    """Return an .xlsx sheet's rows by number, with their formats. Other workbooks give none."""
    from openpyxl import load_workbook

    try:
        page = load_workbook(io.BytesIO(content), read_only=True, data_only=True)[worksheet]
        page.reset_dimensions()
        return {line: list(map(_formatted, row)) for line, row in enumerate(page.iter_rows(), 1)}
    except (
        Exception
    ):  # openpyxl reads fewer kinds of workbook than our reader, and raises anything.
        return {}


def _formatted(cell: Any) -> Any:
    has_format = cell.data_type in ("n", "d") and cell.value is not None
    return Formatted(cell.value, cell.number_format) if has_format else cell.value


def _letter(position: int) -> str:
    from openpyxl.utils import get_column_letter

    return str(get_column_letter(position))


def _value(cell: Any) -> Any:
    """Return a cell as a plain number, date, truth value or text; None if it is empty."""
    cell = plain(cell.value if isinstance(cell, Formatted) else cell)
    if pd.isna(cell) is True or (isinstance(cell, str) and not cell):
        return None
    is_long = isinstance(cell, int) and abs(cell) >= 10**_DIGITS
    is_infinite = isinstance(cell, float) and not np.isfinite(cell)
    if is_long or is_infinite or getattr(cell, "tzinfo", None):
        return str(cell)
    return cell if isinstance(cell, int | float | date | time | timedelta) else str(cell)


def _csv_cell(cell: Any, dialect: TextDialect) -> str:
    value = cell.text if isinstance(cell, Typed) else _value(cell)
    if isinstance(value, float):
        text = repr(value).removesuffix(".0").replace(".", dialect.decimal)
    elif isinstance(cell, str):
        text = escape_formula(cell)
    else:
        text = "" if value is None else str(value)
        text = text.removesuffix(" 00:00:00") if isinstance(value, date) else text
    needs_quotes = re.search(f'["\r\n{re.escape(dialect.sep)}]', text) or dialect.sep + text == " "
    return '"' + text.replace('"', '""') + '"' if needs_quotes else text


def _workbook_cell(page: Any, cell: Any) -> Any:
    from openpyxl.cell import WriteOnlyCell

    number_format = getattr(cell, "number_format", None)
    if isinstance(cell, Typed):
        number_format = f"0.{'0' * cell.decimals}".rstrip(".")
        cell = cell.text if cell.number is None else cell.number
    value = _value(cell)
    if value is None:
        return None
    written = WriteOnlyCell(page, value)
    if isinstance(value, str):
        written.data_type = "s"  # Left to itself, openpyxl takes "=1+1" for a formula.
        written.number_format = "@"
    elif number_format:
        written.number_format = number_format
    return written
