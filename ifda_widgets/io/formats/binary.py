"""Parquet, Stata and R data files. Nothing in them is unpickled or evaluated."""

import io
import re
import warnings
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from pandas.api.types import is_list_like

from ...common.messages import plain
from ...tables.frames import flat_columns
from ...tables.pairing import find_pairs
from .. import limits
from . import extents
from .parsers import choose, parsing, warn_of_skipped

PARQUET = b"PAR1"
RDA = (b"RDX2\n", b"RDX3\n", b"RDA2\n", b"RDA3\n")
RDS = (b"X\n\x00\x00", b"A\n2\n", b"A\n3\n")
STATA = re.compile(rb"<stata_dta>|[\x66-\x73][\x00-\x02]\x01\x00")


def read_parquet(content: bytes) -> pd.DataFrame:
    with parsing("Parquet"):
        extents.check_parquet(content)
        return _plain_columns(flat_columns(pd.read_parquet(io.BytesIO(content))))


def read_stata(content: bytes) -> pd.DataFrame:
    extents.check_stata(content)
    with parsing("Stata"), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # Of old encodings and labels, which it reads all the same.
        frame = pd.read_stata(io.BytesIO(content), order_categoricals=False)
    for name, column in frame.items():
        if column.dtype.kind == "O" and not isinstance(column.dtype, pd.CategoricalDtype):
            frame[name] = column.str.strip().mask(column == "")  # Stata's missing text.
    return frame


def r_tables(content: bytes) -> dict[str, pd.DataFrame]:
    """Return every data frame in an R file, named as in R: ``cards$min_max``."""
    import rdata

    with parsing("R data"), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # Of R classes that it converts by their plain form.
        extension = ".rda" if content.startswith(RDA) else ".rds"
        parsed = rdata.parser.parse_data(
            content,
            extension=extension,
            altrep_constructor_dict=_counting(rdata.parser.DEFAULT_ALTREP_MAP),
        )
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


def _counting(constructors: Any) -> dict[bytes, Any]:
    """R stores 1:n as three numbers. Count such sequences before they are written out."""
    lengths: list[int] = []

    def expand(constructor: Any, state: Any) -> Any:
        lengths.append(int(state.value[0]))
        limits.check_cells(sum(lengths), 1)
        return constructor(state)

    compact = (b"compact_intseq", b"compact_realseq")
    return {**constructors, **{name: partial(expand, constructors[name]) for name in compact}}


def read_r(content: bytes, sheet: str | int | None) -> tuple[pd.DataFrame, tuple[str, ...]]:
    tables = r_tables(content)
    # Prefer a table with intervals, wherever the file also holds their microdata.
    sizes = {
        name: table.size + limits.MAX_CELLS * bool(find_pairs(table)[0])
        for name, table in tables.items()
    }
    frame = tables[choose(sizes, sheet, "data frame")]
    limits.check_cells(*frame.shape)
    for name, column in frame.items():
        if column.dtype.kind == "c":  # R may store a plain NA as NA + 0i. That 0 is no bound.
            is_na = np.isnan(np.real(column)) & (np.imag(column) == 0)
            frame[name] = np.where(is_na, complex(np.nan, np.nan), column)
    return _plain_columns(frame), tuple(tables)


def _r_date(days: Any, attributes: Any) -> Any:
    return pd.to_datetime(np.asarray(days, dtype=float), unit="D")


def _r_time(seconds: Any, attributes: Any) -> Any:
    return pd.to_datetime(np.asarray(seconds, dtype=float), unit="s", utc=True)


def _plain_columns(frame: pd.DataFrame) -> pd.DataFrame:
    """Unwrap columns of sets that hold one value each. Leave out other lists, and histograms."""
    skipped = []
    for name, column in frame.items():
        if column.dtype == object and any(map(is_list_like, column.dropna().head(50))):
            cells = [cell if is_list_like(cell) else [cell] for cell in column]
            is_single = not any(isinstance(c, dict | pd.DataFrame) or len(c) > 1 for c in cells)
            values = [plain(next(iter(cell), None)) for cell in cells] if is_single else cells
            if any(map(is_list_like, values)):
                skipped.append(name)
            else:
                frame[name] = values
    warn_of_skipped(skipped)
    return frame.drop(columns=skipped)
