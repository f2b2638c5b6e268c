"""Remember the code that made a table, so that generated code can make it again."""

import os
import weakref
import zlib
from collections.abc import Callable
from functools import wraps
from typing import Any, ParamSpec

import numpy as np
import pandas as pd

from .intervals import is_interval

_ORIGINS: dict[int, tuple[str, int]] = {}
_P = ParamSpec("_P")


def stamped(table: pd.DataFrame, code: str | None) -> pd.DataFrame:
    """Record that the expression ``code``, if any, gives ``table``, for as long as it lives."""
    if code:
        _ORIGINS[id(table)] = code, _fingerprint(table)
        weakref.finalize(table, _ORIGINS.pop, id(table), None)
    return table


def origin(table: Any) -> str | None:
    """Return the recorded expression, unless the table has been changed since."""
    code, fingerprint = _ORIGINS.get(id(table), (None, 0))
    return code if code and fingerprint == _fingerprint(table) else None


def call(function: str, *arguments: Any, **keywords: Any) -> str:
    """Spell out a call. Keywords that are None are left out."""
    given = [f"{k}={v!r}" for k, v in keywords.items() if v is not None]
    return f"{function}({', '.join([*map(repr, arguments), *given])})"


def assigning(name: Any, expression: str) -> str:
    """Spell out the method call that sets a column to an expression in ``table``."""
    return f".assign(**{{{str(name)!r}: lambda table: {expression}}})"


def _fingerprint(table: pd.DataFrame) -> int:
    parts = [table.index]
    for _, column in table.items():
        parts += [column.array.left, column.array.right] if is_interval(column) else [column]
    return hash((tuple(table.columns), *map(_digest, parts)))


def _digest(values: pd.Index | pd.Series) -> Any:
    if isinstance(values, pd.RangeIndex):
        return values.start, values.stop, values.step
    if isinstance(values.dtype, np.dtype) and values.dtype.kind != "O":
        return zlib.crc32(np.ascontiguousarray(values).view(np.uint8).data)
    is_arrow_text = isinstance(values.dtype, pd.StringDtype) and values.dtype.storage != "python"
    if is_arrow_text and len(values):
        return _text_digest(values)
    try:
        codes, distinct = values.factorize()
    except TypeError:  # Cells such as lists cannot be hashed.
        codes, distinct = values.astype(str).factorize()
    hashes = pd.util.hash_pandas_object(distinct, index=False).to_numpy()
    return zlib.crc32(codes), zlib.crc32(hashes)


def _text_digest(values: pd.Index | pd.Series) -> tuple[int, int, int]:
    """Digest Arrow's text where it lies, which is much quicker than finding its distinct values."""
    import pyarrow as pa  # pandas has imported it already, since it holds this text.

    texts = pa.array(values.array, pa.large_string())
    if isinstance(texts, pa.ChunkedArray):
        texts = texts.combine_chunks()
    _, offsets, letters = texts.buffers()
    ends = np.frombuffer(offsets, np.int64)[texts.offset : texts.offset + len(texts) + 1]
    lengths = np.diff(ends).astype(np.int32)
    gaps = np.flatnonzero(texts.is_null()) if texts.null_count else np.zeros(0)
    return zlib.crc32(lengths.data), zlib.crc32(letters[ends[0] : ends[-1]]), zlib.crc32(gaps.data)


def remembered(prefix: str) -> Callable[[Callable[_P, pd.DataFrame]], Callable[_P, pd.DataFrame]]:
    """Decorate a loader, so that its tables know the call that made them."""

    def decorate(loader: Callable[_P, pd.DataFrame]) -> Callable[_P, pd.DataFrame]:
        @wraps(loader)
        def load(*arguments: _P.args, **keywords: _P.kwargs) -> pd.DataFrame:
            table = loader(*arguments, **keywords)
            literal = [os.fspath(a) if isinstance(a, os.PathLike) else a for a in arguments]
            seeded = None not in (*literal, keywords.get("random_state", 0))
            if not (seeded and _is_literal([literal, keywords])):
                return table
            return stamped(table, call(f"{prefix}.{loader.__name__}", *literal, **keywords))

        return load

    return decorate


def _is_literal(value: Any) -> bool:
    """Whether a value can be spelt out in code, as an open file or a random generator cannot."""
    if isinstance(value, dict):
        value = list(value.items())
    if isinstance(value, list | tuple):
        return all(map(_is_literal, value))
    return type(value) in (str, int, float, bool, type(None))
