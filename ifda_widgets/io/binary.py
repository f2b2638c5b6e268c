"""Workbooks, Parquet and R data files. Nothing in them is unpickled or evaluated."""

import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
import pandas as pd

from ..common.messages import listing, warn
from ..tables.pairing import find_pairs
from . import limits
from .grid import Row
from .symbolic import warn_of_skipped

WORKBOOK = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
PARQUET = b"PAR1"
RDA = (b"RDX2\n", b"RDX3\n", b"RDA2\n", b"RDA3\n")
RDS = (b"X\n\x00\x00", b"A\n2\n", b"A\n3\n")


@contextmanager
def _parsing(kind: str) -> Iterator[None]:
    """Turn whatever a third-party parser raises on a damaged file into one sentence."""
    try:
        yield
    except Exception as error:
        raise ValueError(
            f"The file cannot be read as {kind} ({error}). Save it again, or export it as CSV."
        ) from error


def workbook_rows(content: bytes, sheet: str | int | None) -> tuple[list[Row], tuple[str, ...]]:
    from python_calamine import CalamineWorkbook

    with _parsing("a workbook"):
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        sheets = {name: book.get_sheet_by_name(name) for name in book.sheet_names}
    sizes = {name: page.height * page.width for name, page in sheets.items()}
    page = sheets[_choose(sizes, sheet, "sheet")]
    return list(enumerate(page.to_python(skip_empty_area=False), 1)), tuple(sheets)


def read_parquet(content: bytes) -> pd.DataFrame:
    from pyarrow import parquet

    with _parsing("Parquet"):
        about = parquet.read_metadata(io.BytesIO(content))
    limits.check_cells(about.num_rows, about.num_columns)
    unpacked = sum(about.row_group(j).total_byte_size for j in range(about.num_row_groups))
    limits.check_bytes(unpacked, "Unpacked, the file is")
    with _parsing("Parquet"):
        return _plain_columns(pd.read_parquet(io.BytesIO(content)))


def r_tables(content: bytes) -> dict[str, pd.DataFrame]:
    """Return every data frame in an R file, named as in R: ``cards$min_max``."""
    import rdata

    with _parsing("R data"), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # Of R classes that it converts by their plain form.
        extension = ".rda" if content.startswith(RDA) else ".rds"
        parsed = rdata.parser.parse_data(content, extension=extension)
        constructors = {**rdata.conversion.DEFAULT_CLASS_MAP, "Date": _r_date, "POSIXct": _r_time}
        objects = rdata.conversion.convert(parsed, constructor_dict=constructors)

    def walk(value: Any, path: str) -> Iterator[tuple[str, pd.DataFrame]]:
        if isinstance(value, pd.DataFrame):
            numbered = value.index.dtype.kind in "iu"
            yield path or "table", value.rename(columns=str, index=None if numbered else str)
        elif isinstance(value, dict):
            for key, inner in value.items():
                yield from walk(inner, f"{path}${key}" if path else str(key))

    return dict(walk(objects, ""))


def read_r(content: bytes, sheet: str | int | None) -> tuple[pd.DataFrame, tuple[str, ...]]:
    tables = r_tables(content)
    # Prefer a table with intervals, wherever the file also holds their microdata.
    sizes = {
        name: table.size + limits.MAX_CELLS * bool(find_pairs(table)[0])
        for name, table in tables.items()
    }
    frame = tables[_choose(sizes, sheet, "data frame")]
    limits.check_cells(*frame.shape)
    return _plain_columns(frame), tuple(tables)


def _r_date(days: Any, attributes: Any) -> Any:
    return pd.to_datetime(np.asarray(days, dtype=float), unit="D")


def _r_time(seconds: Any, attributes: Any) -> Any:
    return pd.to_datetime(np.asarray(seconds, dtype=float), unit="s", utc=True)


def _choose(sizes: dict[str, int], wanted: str | int | None, what: str) -> str:
    names = list(sizes)
    if wanted in sizes:
        return str(wanted)
    if isinstance(wanted, int) and 0 <= wanted < len(names):
        return names[wanted]
    if wanted is not None:
        raise ValueError(
            f"The file has no {what} {wanted!r}. Set sheet to one of {listing(names)}."
        )
    filled = [name for name in names if sizes[name]]
    if not filled:
        raise ValueError(f"The file has no {what} with data in it.")
    chosen = max(filled, key=sizes.__getitem__)
    if len(filled) > 1:
        warn(
            f"The file has several {what}s ({listing(filled)}); {chosen!r} was read. "
            "Set sheet to read another."
        )
    return chosen


def _plain_columns(frame: pd.DataFrame) -> pd.DataFrame:
    """Leave out columns of lists, such as histograms and sets."""
    nested = [
        name
        for name, column in frame.items()
        if column.dtype == object and any(map(pd.api.types.is_list_like, column.dropna().head(50)))
    ]
    warn_of_skipped(nested)
    return frame.drop(columns=nested)
