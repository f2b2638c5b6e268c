"""Parquet, Stata and R data files. Nothing in them is unpickled or evaluated."""

import io
import re
from collections import Counter
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from pandas.api.types import is_list_like
from pandas.io.stata import StataReader

from ...common.messages import listing, plain, warn
from ...tables.frames import flat_columns
from ...tables.pairing import find_pairs
from .. import limits
from . import extents
from .parsers import choose, parsing, warn_of_skipped

PARQUET = b"PAR1"
RDA = (b"RDX2\n", b"RDX3\n", b"RDA2\n", b"RDA3\n")
RDS = (b"X\n\x00\x00", b"A\n2\n", b"A\n3\n")
STATA = re.compile(rb"<stata_dta>|[\x66-\x73][\x00-\x02]\x01\x00")
# A leap second came before the start of each of these months. Stata's %tC counts them.
_LEAP_MONTHS = (
    "1972-07 1973-01 1974-01 1975-01 1976-01 1977-01 1978-01 1979-01 1980-01 1981-07 1982-07 "
    "1983-07 1985-07 1988-01 1990-01 1991-01 1992-07 1993-07 1994-07 1996-01 1997-07 1999-01 "
    "2006-01 2009-01 2012-07 2015-07 2017-01"
)


def read_parquet(content: bytes) -> pd.DataFrame:
    with parsing("Parquet"):
        extents.check_parquet(content)
        return _plain_columns(flat_columns(pd.read_parquet(io.BytesIO(content))))


class _StataReader(StataReader):
    """Reads old text as Latin-1, as pandas does, but without a warning for every such cell."""

    _fmtlist: list[str]

    def _decode(self, s: bytes) -> str:
        text = s.partition(b"\0")[0]
        try:
            return text.decode(self._encoding)
        except UnicodeDecodeError:
            return text.decode("latin-1")

    def number_repeated_labels(self) -> list[str]:
        """Add its code to each value label that repeats, which pandas refuses. List such labels."""
        repeated = []
        for labels in self.value_labels().values():
            shared = [label for label, count in Counter(labels.values()).items() if count > 1]
            labels |= {code: f"{text} ({code})" for code, text in labels.items() if text in shared}
            repeated += shared
        return repeated

    def read_leap_times_as_plain(self) -> list[str]:
        """Let pandas, which cannot read %tC, take it for %tc. List the columns of that type."""
        names = list(self.variable_labels())
        formats = self._fmtlist
        self._fmtlist = [re.sub("^%tC", "%tc", each) for each in formats]
        return [name for name, each in zip(names, formats, strict=True) if each.startswith("%tC")]


def read_stata(content: bytes) -> pd.DataFrame:
    extents.check_stata(content)
    with parsing("Stata"), _StataReader(io.BytesIO(content), order_categoricals=False) as reader:
        repeated = reader.number_repeated_labels()
        counts_leap_seconds = reader.read_leap_times_as_plain()
        frame = reader.read()
    for name, column in frame.items():
        if name in counts_leap_seconds:
            frame[name] = _without_leap_seconds(column)
        elif pd.api.types.infer_dtype(column) == "string":
            # In Stata, an empty text is missing.
            frame[name] = column.str.strip().mask(column == "")
    if repeated:
        warn(f"Several codes have the value label {listing(repeated)}, so each got its code too.")
    return frame


def _without_leap_seconds(times: pd.Series) -> pd.Series:
    starts = pd.to_datetime(_LEAP_MONTHS.split(), format="%Y-%m")
    passed = (starts + pd.to_timedelta(range(1, len(starts) + 1), "s")).to_numpy()
    return times - pd.to_timedelta(np.searchsorted(passed, times.to_numpy(), "right"), "s")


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
