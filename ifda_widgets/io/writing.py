"""Write interval tables so that they read back exactly, and results as CSV for spreadsheets."""

import io
import math
import os
from datetime import date, time, timedelta
from numbers import Number
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from ..common.drafts import write_whole
from ..common.inputs import FileLike, TableLike
from ..common.messages import collecting, listing
from ..tables.intervals import as_table, interval_names, is_interval
from .sheet.cells import SUMMARY, TOTAL
from .sheet.escaping import escape_formula, quote
from .sheet.grid import INDEX_MARK, ROW_NUMBERS, TEXT_COLUMNS
from .sheet.text import TextColumn, as_arrow_text
from .sheet.values import Dialect, parse_columns

_SEPARATORS = {".csv": ",", ".tsv": "\t", ".txt": "\t"}
# The reader would take these cells for totals, comments, RSDA's markers or half of an interval.
_SKIPPED = rf"{TOTAL.pattern}$|#|\$[IC]$|[\[(][-+\d]"


def write_intervals(table: TableLike, path: FileLike) -> None:
    """Write a table so that :func:`read_intervals` gives it back, every bound to the last bit.

    A variable ``x`` becomes the columns ``x_min`` and ``x_max``. Only Parquet keeps pandas's own
    types, such as categories and time zones' names. A missing bound is an empty cell, and is read
    back with ``on_missing="keep"``.

    Parameters
    ----------
    table : DataFrame, or array of shape (n, p, 2)
        The intervals, and any other columns.
    path : path or file object
        The ending chooses the format: ``.csv``, ``.tsv``, ``.txt``, ``.xlsx`` or ``.parquet``. A
        file object gets CSV. If writing fails, an earlier file at the path stays as it was.

    Examples
    --------
    >>> import io
    >>> file = io.StringIO()
    >>> write_intervals(pd.DataFrame({"age": [pd.Interval(1, 3)], "kind": ["oak"]}), file)
    >>> file.getvalue().split()
    ['age_min,age_max,kind', '1,3,oak']
    """
    if isinstance(path, str | os.PathLike):
        write_whole(path, _file_bytes(table, Path(path).suffix.lower()))
    else:
        text = _delimited(table, ",")
        path.write(text if isinstance(path, io.TextIOBase) else text.encode())


def _file_bytes(table: TableLike, ending: str) -> bytes:
    if ending == ".parquet":
        return _parquet_bytes(split_bounds(as_table(table)))
    if ending == ".xlsx":
        return _workbook_bytes(_escaped(table))
    if ending not in _SEPARATORS:
        endings = listing([*_SEPARATORS, ".xlsx", ".parquet"])
        raise ValueError(f"Cannot write {ending!r} files. End the name with {endings}.")
    text = _delimited(table, _SEPARATORS[ending])
    return text.encode("utf-8" if text.isascii() else "utf-8-sig")


def _delimited(table: TableLike, sep: str) -> str:
    return str(_escaped(table).to_csv(index=False, sep=sep, lineterminator="\r\n"))


def _escaped(table: TableLike) -> pd.DataFrame:
    """Return the bounds, the index and the text as columns that the reader gives back."""
    table = as_table(table)
    flat = split_bounds(table)
    bounds = split_bounds(table[interval_names(table)])
    if bounds.shape[1] and bounds.isna().all(axis=1).any():
        # With no number in it, a row could pass for a blank line, a row of units or a closing note.
        flat[ROW_NUMBERS] = range(1, len(flat) + 1)
    if not flat.index.equals(pd.RangeIndex(len(flat))) or flat.index.name is not None:
        marks = [f"{name or ''}{INDEX_MARK}" for name in flat.index.names]
        flat = flat.reset_index(names=[""] if marks == [INDEX_MARK] else marks)
    return pd.DataFrame({_header(name): _cells(column) for name, column in flat.items()})


def split_bounds(table: pd.DataFrame) -> pd.DataFrame:
    """Replace each interval column by its two bounds, with NaN for a missing one."""
    columns: list[tuple[str, Any]] = []
    for name, column in table.items():
        if is_interval(column):
            columns.append((f"{name}_min", _nan_for_gaps(column.array.left)))
            columns.append((f"{name}_max", _nan_for_gaps(column.array.right)))
        else:
            columns.append((str(name), column.array))
    names = pd.Index([name for name, _ in columns])
    if not names.is_unique:
        clash = listing(names[names.duplicated()])
        raise ValueError(f"Two columns would be written as {clash}. Rename one of them.")
    flat = pd.DataFrame(dict(columns), index=table.index)
    flat.attrs = table.attrs
    return flat


def _nan_for_gaps(bounds: pd.Index) -> Any:
    return (bounds.where(np.isfinite(bounds)) if bounds.dtype.kind == "f" else bounds).array


def spreadsheet_csv(table: pd.DataFrame) -> bytes:
    """Return a CSV file for a spreadsheet, in which no text can run as a formula."""
    flat = table.reset_index(allow_duplicates=True)
    safe = [
        column.astype(object).map(_without_formula) if column.dtype.kind == "O" else column
        for _, column in flat.items()
    ]
    header = [_without_formula(str(name)) for name in flat.columns]
    text: str = pd.concat(safe, axis=1).to_csv(index=False, header=header, lineterminator="\r\n")
    return text.encode("utf-8-sig")


def _without_formula(cell: Any) -> Any:
    return escape_formula(cell) if isinstance(cell, str) else cell


def _header(name: str) -> str:
    return f"'{name}'" if name != name.strip() or name.endswith("'") else escape_formula(name)


def _cells(column: pd.Series) -> pd.Series:
    """Escape a text column if the reader would not give it back as it is."""
    if column.dtype.kind != "O":
        return column
    column = column.astype(object)
    if not any(isinstance(cell, str) for cell in column):
        return column
    defused = column.map(lambda cell: escape_formula(str(cell)), na_action="ignore")
    with collecting() as doubts:
        parsed = parse_columns([TextColumn(0, as_arrow_text(defused))], Dialect(","))
    back = pd.Series(parsed.values[0]).dropna().tolist()
    same = not doubts and not parsed.faults and back == column.dropna().tolist()
    texts = defused.dropna().astype(str)
    ends_as_summary = SUMMARY.fullmatch(texts.iloc[-1]) and texts.eq(texts.iloc[-1]).sum() == 1
    skipped = ends_as_summary or texts.astype(object).str.match(_SKIPPED).any()
    return defused if same and not skipped else quote(column)


def _parquet_bytes(flat: pd.DataFrame) -> bytes:
    for name, column in flat.items():
        try:
            pa.array(column)
        except pa.ArrowException:
            raise ValueError(
                f"Parquet cannot hold the values of column {name!r}, which are of mixed or unusual "
                "types. Convert it with .astype(str), or write a .csv file."
            ) from None
    # The reader would take a text such as "[1, 2]" for an interval.
    flat.attrs = flat.attrs | {TEXT_COLUMNS: [n for n in flat if flat[n].dtype.kind == "O"]}
    return flat.to_parquet()


def _workbook_bytes(flat: pd.DataFrame) -> bytes:
    from openpyxl import Workbook
    from openpyxl.utils.exceptions import IllegalCharacterError

    book = Workbook()
    for j, (name, column) in enumerate(flat.items(), 1):
        for i, value in enumerate([name, *column.tolist()], 1):
            try:
                _write_cell(book.active.cell(i, j), value)
            except IllegalCharacterError:
                raise ValueError(
                    f"A workbook cannot hold the invisible control character in {value!r}, in "
                    f"column {name!r}. Remove it, or write a .parquet file."
                ) from None
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def _write_cell(cell: Any, value: Any) -> None:
    if pd.isna(value) is True:
        return
    if isinstance(value, float):
        # Left to itself, openpyxl writes 16 digits, one too few to be exact.
        cell.value = repr(value)
        cell.data_type = "n" if math.isfinite(value) else "s"
    elif getattr(value, "tzinfo", None) is not None:
        cell.value = value.isoformat()
    elif isinstance(value, str | Number | date | time | timedelta):
        cell.value = value
    else:
        # Any other value, such as a period, is written as text, as it is in a CSV file.
        cell.value = escape_formula(str(value))
