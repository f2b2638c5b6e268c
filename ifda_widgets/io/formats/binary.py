"""Parquet, Stata and R data files. Nothing in them is unpickled or evaluated."""

import io
import re
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from pandas.api.types import is_list_like
from pandas.io.stata import StataReader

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


class _StataReader(StataReader):
    """Reads old text as Latin-1, as pandas does, but without a warning for every such cell."""

    def _decode(self, s: bytes) -> str:
        text = s.partition(b"\0")[0]
        try:
            return text.decode(self._encoding)
        except UnicodeDecodeError:
            return text.decode("latin-1")


def read_stata(content: bytes) -> pd.DataFrame:
    extents.check_stata(content)
    with parsing("Stata"), _StataReader(io.BytesIO(content), order_categoricals=False) as reader:
        frame = reader.read()
    for name, column in frame.items():
        if column.dtype.kind == "O" and not isinstance(column.dtype, pd.CategoricalDtype):
            # In Stata, an empty text is missing.
            frame[name] = column.str.strip().mask(column == "")
    return frame


class _RClasses(dict[Any, Any]):
    """The constructors of R's classes, with an answer for every class, so that rdata never warns.

    An object is built as the first of its classes that is known: a tibble becomes a data frame.
    An object with no known class keeps its plain value.
    """

    def get(self, name: Any, default: Any = None) -> Any:
        return self._construct

    def _construct(self, value: Any, attributes: Any) -> Any:
        known = next((name for name in attributes["class"] if name in self), None)
        return value if known is None else self[known](value, attributes)


def r_tables(content: bytes) -> dict[str, pd.DataFrame]:
    """Return every data frame in an R file, named as in R: ``cards$min_max``."""
    import rdata

    with parsing("R data"):
        extension = ".rda" if content.startswith(RDA) else ".rds"
        parsed = rdata.parser.parse_data(
            content,
            extension=extension,
            altrep_constructor_dict=_counting(rdata.parser.DEFAULT_ALTREP_MAP),
        )
        classes = _RClasses(
            rdata.conversion.DEFAULT_CLASS_MAP | {"Date": _r_date, "POSIXct": _r_time}
        )
        encoding = parsed.extra.encoding or "utf-8"  # Files from before R 3.5 name no encoding.
        objects = rdata.conversion.convert(
            parsed, constructor_dict=classes, default_encoding=encoding
        )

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
