"""Values that stand for no value: those that the user declares, and codes that look like it."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from ..common.arrays import Floats
from ..common.messages import (
    Message,
    Setting,
    listing,
    plain,
)
from ..tables.building import interval_array
from ..tables.intervals import is_interval
from ..tables.names import match_names
from .grammar import NUMBER

_CODE = re.compile(r"-?9{2,}(?:\.9+)?|-9(?:\.9+)?|-?(?:7{4,}|8{4,})|-?9{3,}[078]|-?3276[78]|65535")
_FILL = 1e20  # Gridded data marks its gaps with numbers from here up.


@dataclass(frozen=True)
class NaValues:
    """The ``na_values`` of a call."""

    everywhere: tuple[Any, ...] = ()
    by_column: Mapping[Any, tuple[Any, ...]] = field(default_factory=dict)

    @classmethod
    def of(cls, na_values: Any) -> "NaValues":
        if isinstance(na_values, Mapping):
            return cls((), {name: _checked(values) for name, values in na_values.items()})
        return cls(() if na_values is None else _checked(na_values))

    def for_columns(self, names: Sequence[Any]) -> "NaValues":
        """Check the names, and give a variable's values to both of its columns."""
        if not self.by_column:
            return self
        pairs = match_names(tuple(name for name in names if isinstance(name, str)))[0]
        sources = {pair.name: pair.columns for pair in pairs}
        by_column: dict[Any, tuple[Any, ...]] = {}
        for key, values in self.by_column.items():
            if key not in names and key not in sources:
                raise ValueError(
                    f"na_values names {key!r}, but the columns are {listing(names, 20)}."
                )
            for name in [key] if key in names else sources[key]:
                by_column[name] = by_column.get(name, ()) + values
        return replace(self, by_column=by_column)

    def _values(self, name: Any) -> tuple[Any, ...]:
        return self.everywhere + self.by_column.get(name, ())

    def words(self, name: Any) -> list[str]:
        return [str(value).strip() for value in self._values(name)]

    def all_words(self) -> list[str]:
        return [word for name in (None, *self.by_column) for word in self.words(name)]

    def numbers(self, name: Any, decimal: str | None) -> list[float]:
        """Return the values that are numbers. The file's ``decimal`` mark settles "1,000"."""
        numerals = [_numeral(value, decimal or ".") for value in self._values(name)]
        return list(pd.to_numeric(pd.Series(numerals, dtype=object), errors="coerce").dropna())

    def blank_out(self, frame: pd.DataFrame, decimal: str | None) -> None:
        """Make the declared values missing. A number matches however it was written."""
        for name in filter(self.words, frame.columns):
            column = frame[name]
            numbers = self.numbers(name, decimal)
            if is_interval(column) and column.dtype.subtype.kind in "iuf":
                frame[name] = interval_array(*bounds_without(column, numbers))
                continue
            if column.dtype.kind == "c":
                frame[name] = as_complex(*bounds_without(column, numbers))
                continue
            if column.dtype == np.float32:
                found = column.isin(np.array(numbers, np.float32))
            else:
                found = column.isin(numbers if column.dtype.kind in "iuf" else self.words(name))
            if found.any():
                frame[name] = column.mask(found)


def bounds_without(column: pd.Series, codes: Sequence[float]) -> tuple[Floats, Floats]:
    """Split intervals or complex numbers into bounds. A code becomes NaN, and its partner stays."""
    if is_interval(column):
        lower = column.array.left.to_numpy(float)
        upper = column.array.right.to_numpy(float)
    else:
        lower = column.to_numpy().real
        upper = column.to_numpy().imag
    if codes:
        lower = np.where(np.isin(lower, codes), np.nan, lower)
        upper = np.where(np.isin(upper, codes), np.nan, upper)
    return lower, upper


def as_complex(lower: Any, upper: Any) -> Any:
    both = np.empty(len(lower), complex)
    both.real = lower
    both.imag = upper
    return both


def _numeral(value: Any, decimal: str) -> str:
    text = str(value).strip()
    if isinstance(value, str) and re.fullmatch(NUMBER[decimal], text):
        text = text.replace("," if decimal == "." else ".", "")
    return text.replace(",", ".").replace("−", "-")


def _checked(values: Any) -> tuple[Any, ...]:
    is_many = isinstance(values, Iterable) and not isinstance(values, str)
    given = tuple(map(plain, values if is_many else [values]))
    if not all(isinstance(value, str | Real) for value in given):
        raise ValueError(
            f"na_values must be texts and numbers, such as ['T', -9999]; got {values!r}."
        )
    return given


def suspected_codes(name: Any, sides: Sequence[Floats]) -> Message | None:
    """Describe the values such as −9999 that lie far from the rest of a variable, if any do."""
    codes: list[float] = []
    rest = list(sides)
    while len(codes) < 4:
        code = _outermost_code(rest)
        if code is None:
            break
        codes.append(code)
        rest = [np.where(side == code, np.nan, side) for side in rest]
    if not codes:
        return None
    rows = np.logical_or.reduce([np.isin(side, codes) for side in sides]).sum()
    shown = [int(c) if c.is_integer() and abs(c) < _FILL else float(_written(c)) for c in codes]
    remedy = Setting("na_values", shown, button=f"Treat {listing(shown)} as missing")
    way_out = Message(
        "If that is a code for a missing value, pass ", remedy, ".", app="It may mean “missing”."
    )
    found = f"Variable {plain(name)!r} has {listing(shown)} in {rows:,} row(s)"
    return Message(f"{found}, far from its other values. ", way_out)


def _outermost_code(sides: Sequence[Floats]) -> float | None:
    for value in _extremes(sides):
        is_code = _CODE.fullmatch(_written(value)) or _FILL <= abs(value) < np.inf
        if not is_code and value != -1:
            continue
        low, high = _extremes([side[side != value] for side in sides])
        if np.isnan(low):
            is_apart = abs(value) >= 999
        else:
            gap = max(low - value, value - high)
            is_apart = gap > (high - low) * (1 if abs(value) < _FILL else 1e6) and abs(value) >= 99
            # Below values that are never negative, a code need not be far to stand out.
            is_point = len(sides) == 2 and np.array_equal(*(side == value for side in sides))
            is_apart = is_apart or (value < 0 <= low and (value <= -99 or is_point))
        if is_apart:
            return value
    return None


def _extremes(sides: Sequence[Floats]) -> tuple[float, float]:
    """Return the least and the greatest value, passing over NaN."""
    low = np.fmin.reduce([np.fmin.reduce(side, initial=np.nan) for side in sides])
    high = np.fmax.reduce([np.fmax.reduce(side, initial=np.nan) for side in sides])
    return float(low), float(high)


def _written(value: float) -> str:
    """Spell a number as it was typed, although it may have been stored in 32 bits."""
    if abs(value) >= _FILL:
        return repr(value)
    return f"{value:.0f}" if value.is_integer() else f"{value:.7g}"
