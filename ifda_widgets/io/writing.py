"""Write interval tables and results."""

import io
import math
import os
from datetime import date, time, timedelta
from numbers import Number
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow as pa

from ..common.drafts import write_whole
from ..common.messages import collecting, listing
from ..tables.intervals import as_table, is_interval
from .escaping import defuse, quote
from .grid import INDEX_MARK
from .text import TextColumn
from .values import Dialect, parse_columns

_SEPARATORS = {".csv": ",", ".tsv": "\t", ".txt": "\t"}


def write_intervals(table: Any, path: Any) -> None:
    """Write a table so that :func:`read_intervals` gives it back, every bound to the last bit.

    The ending of ``path`` chooses the format: ``.csv``, ``.tsv``, ``.txt``, ``.xlsx`` or
    ``.parquet``. A file object gets CSV. A variable ``x`` becomes ``x_min`` and ``x_max``.
    Only Parquet keeps pandas's own types, such as categories and time zones' names.
    If writing fails, an earlier file at ``path`` stays as it was.
    """
    is_path = isinstance(path, str | os.PathLike)
    ending = Path(path).suffix.lower() if is_path else ".csv"
    endings = [*_SEPARATORS, ".xlsx", ".parquet"]
    if ending not in endings:
        raise ValueError(f"Cannot write {ending!r} files. End the name with {listing(endings)}.")
    flat = split_bounds(as_table(table))
    if ending == ".parquet":
        write_whole(path, _parquet_bytes(flat))
        return
    if not flat.index.equals(pd.RangeIndex(len(flat))) or flat.index.name is not None:
        marks = [f"{name or ''}{INDEX_MARK}" for name in flat.index.names]
        flat = flat.reset_index(names=[""] if marks == [INDEX_MARK] else marks)
    flat = pd.DataFrame({_header(name): _cells(column) for name, column in flat.items()})
    if ending == ".xlsx":
        write_whole(path, _workbook_bytes(flat))
        return
    text = flat.to_csv(index=False, sep=_SEPARATORS[ending], lineterminator="\r\n")
    if is_path:
        write_whole(path, text.encode("utf-8" if text.isascii() else "utf-8-sig"))
    else:
        path.write(text if isinstance(path, io.TextIOBase) else text.encode())


def split_bounds(table: pd.DataFrame) -> pd.DataFrame:
    """Replace each interval column by its two bounds."""
    columns: list[tuple[str, Any]] = []
    for name, column in table.items():
        if is_interval(column):
            columns += [
                (f"{name}_min", column.array.left.array),
                (f"{name}_max", column.array.right.array),
            ]
        else:
            columns.append((str(name), column.array))
    names = pd.Index([name for name, _ in columns])
    if not names.is_unique:
        clash = listing(names[names.duplicated()])
        raise ValueError(f"Two columns would be written as {clash}. Rename one of them.")
    flat = pd.DataFrame(dict(columns), index=table.index)
    flat.attrs = table.attrs
    return flat


def spreadsheet_csv(table: pd.DataFrame) -> bytes:
    """Return a CSV file for a spreadsheet, in which no text can run as a formula."""
    flat = table.reset_index(allow_duplicates=True)
    safe = [
        column.astype(object).map(_defused) if column.dtype.kind == "O" else column
        for _, column in flat.items()
    ]
    header = [_defused(str(name)) for name in flat.columns]
    text: str = pd.concat(safe, axis=1).to_csv(index=False, header=header, lineterminator="\r\n")
    return text.encode("utf-8-sig")


def _defused(cell: Any) -> Any:
    return defuse(cell) if isinstance(cell, str) else cell


def _header(name: str) -> str:
    return f"'{name}'" if name != name.strip() or name.endswith("'") else defuse(name)


def _cells(column: pd.Series) -> pd.Series:
    """Escape a text column if the reader would not give it back as it is."""
    if column.dtype.kind != "O":
        return column
    column = column.astype(object)
    if not any(isinstance(cell, str) for cell in column):
        return column
    defused = column.map(lambda cell: defuse(str(cell)), na_action="ignore")
    with collecting() as doubts:
        cells = pa.array(defused.fillna("").tolist(), pa.string())
        parsed = parse_columns([TextColumn(0, cells)], Dialect(","))
    back = pd.Series(parsed.values[0]).dropna().tolist()
    same = not doubts and not parsed.faults and back == column.dropna().tolist()
    # The reader skips a closing row of totals, and comments.
    skipped = (
        defused.dropna()
        .astype(str)
        .str.match(r"(?i)((grand )?totals?|sum):?$|#|\$[IC]$|[\[(][-+\d]")
        .any()
    )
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
        cell.value = defuse(str(value))  # Such as a period, which a CSV file has as text too.
