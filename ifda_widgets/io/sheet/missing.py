"""Values that stand for no value: those that the user declares, and codes that look like it.

A code such as −9999 that lies far from the rest of a variable is kept, with a warning. Stray huge
values and other codes do not hide it. Zero gets the same warning if it fills whole intervals, and
the other values start more than half their span above it. So a pulse of 0 is named, and a dry day
is not.
"""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from ...common.arrays import Floats, Mask
from ...common.messages import Keyword, Message, listing, plain
from ...core.extensions.fences import WARNING_GAP, Membership, fences
from ...tables.building import interval_array
from ...tables.intervals import is_interval
from ...tables.lines import line_at
from ...tables.names import spelt_pairs
from .grammar import NUMBER

_NINES = ["9" * count for count in range(1, 19)]
_WRITTEN = [
    *(f"{whole}.{decimals}" for whole in _NINES[:6] for decimals in _NINES[:6]),
    *_NINES,
    *(digit * count for digit in "78" for count in range(4, 19)),
    *(f"{nines}{last}" for nines in _NINES[2:] for last in "078"),
    *("32767", "32768"),
]
_USUAL = np.array([*map(float, _WRITTEN), *(-float(code) for code in _WRITTEN), -1, 65535])
_USUAL = _USUAL[(_USUAL < 0) | (_USUAL >= 99)]
# A code with decimals may have been stored in 32 bits.
_CODES = np.union1d(_USUAL, _USUAL[(_USUAL % 1 > 0) & (abs(_USUAL) < 1e6)].astype(np.float32))
_SAMPLED = 2000  # A long variable's ordinary values are first judged from this many rows.
_MOST_FILLS = 4  # If a variable has more different huge numbers than this, they are measurements.
_FEWEST_BESIDE_ZERO = 20  # A variable with fewer distinct values may be a scale that has a zero.
_ZERO_GAP = 0.5  # Zero stands apart if it lies so many spans below the other values.
_FILL = 1e20  # Gridded data marks its gaps with numbers of this size or more.


@dataclass(frozen=True)
class NaValues:
    """The ``na_values`` of a call."""

    everywhere: tuple[Any, ...] = ()
    by_column: Mapping[Any, tuple[Any, ...]] = field(default_factory=dict)

    @classmethod
    def of(cls, na_values: Any) -> "NaValues":
        if isinstance(na_values, Mapping):
            given = {name: _checked(values) for name, values in na_values.items()}
            return cls(given.pop(None, ()), given)
        return cls(() if na_values is None else _checked(na_values))

    def for_columns(self, names: Sequence[Any]) -> "NaValues":
        """Check the names, and give a variable's values to both of its columns."""
        if not self.by_column:
            return self
        sources = {pair.name: pair.columns for pair in spelt_pairs(names)}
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
    """Describe the values such as −9999 that lie far from the rest of a variable, if any do.

    Each is compared with the ordinary values alone, so neither a stray value nor another code
    can hide it.
    """
    candidates = _candidates(sides)
    if not len(candidates):
        return None
    rest = [np.where(np.isin(side, candidates), np.nan, side) for side in sides]
    low, high = _ordinary_range(rest)
    strays = _outside(rest, low, high)
    codes = [float(code) for code in candidates if _stands_apart(code, sides, low, high, strays)]
    if not codes:
        return None
    codes.sort(key=abs, reverse=True)
    rows = np.logical_or.reduce([np.isin(side, codes) for side in sides])
    shown = [_as_typed(code) for code in codes]
    remedy = Keyword("na_values", shown, button=f"Treat {listing(shown)} as missing")
    way_out = Message(
        "If that is a code for a missing value, pass ", remedy, ".", app="It may mean “missing”."
    )
    found = f"Variable {plain(name)!r} has {listing(shown)} in {rows.sum():,} row(s){line_at(rows)}"
    also = f" It also has the stray value(s) {listing(map(_as_typed, pd.unique(strays)), 4)}."
    return Message(f"{found}, far from its other values. ", way_out, also if len(strays) else "")


def suspected_zeros(
    name: Any, sides: Sequence[Floats], frame: pd.DataFrame, columns: Sequence[Any] = ()
) -> Message | None:
    """Describe the rows that are zero, if every other value of a variable is far above zero.

    The variable is read from some ``columns`` of ``frame``, by default from the one of its name.
    """
    if sides[-1].all():  # Most variables have no upper bound of zero, and this is quick to tell.
        return None
    rows = np.logical_and.reduce([side == 0 for side in sides])
    others = np.concatenate([side[~rows & np.isfinite(side)] for side in sides])
    if rows.sum() < 2 or len(np.unique(others)) < _FEWEST_BESIDE_ZERO:
        return None
    least, usual = np.quantile(others, [0, 0.9])
    if least < _ZERO_GAP * (usual - least):
        return None
    found = (
        f"Variable {plain(name)!r} is {'[0, 0]' if len(sides) == 2 else '0'} in {rows.sum():,} of "
        f"{len(rows):,} rows{line_at(rows)}, while its other values start at {least:g}. "
    )
    remedy: Any = Keyword("na_values", [0], button="Treat 0 as missing")
    rest = frame.drop(columns=list(columns or [name]))
    has_complex = any(dtype.kind == "c" for dtype in rest.dtypes)
    if has_complex or rest.isin([0, "0"]).any(axis=None):  # Those other zeros must stay.
        marks = {plain(column): [0] for column in columns or [name]}
        button = {f"Treat 0 as missing in {plain(name)!r}": {"na_in": [(c, "0") for c in marks]}}
        remedy = Message(Keyword("na_values", marks), remedies=button)
    way_out = "If zero means “not measured”, pass ", remedy, "."
    return Message(found, Message(*way_out, app="Zero may mean “not measured”."))


def _candidates(sides: Sequence[Floats]) -> Floats:
    """Return the distinct values that look like codes. Of a long variable, only its tails count."""
    least, greatest = _extremes(sides)
    if least > -1 and greatest < 99:
        return np.zeros(0)
    step = len(sides[0]) // _SAMPLED
    low = high = np.nan
    if step >= 10:  # With fewer rows, it is quicker to test every value.
        sample = [np.where(_looks_like_code(side[::step]), np.nan, side[::step]) for side in sides]
        low, high = _ordinary_range(sample)
    values = _outside(sides, low, high)
    found = np.unique(values[_looks_like_code(values)])
    span = high - low
    if ((found > 0) & (found > low - span / 2) & (found < high + span / 2)).all():
        return found[:0]  # None can stand apart, so the whole variable need not be judged.
    is_fill = np.abs(found) >= _FILL
    return found[~is_fill] if is_fill.sum() > _MOST_FILLS else found


def _looks_like_code(values: Floats) -> Mask:
    found = (values <= -1) | (values >= 99)  # No code lies between, and the search is slow.
    outer = values[found]
    nearest = _CODES[np.searchsorted(_CODES[:-1], outer)]
    found[found] = (nearest == outer) | (np.abs(outer) >= _FILL)
    return found


def _ordinary_range(sides: Sequence[Floats]) -> tuple[float, float]:
    """Return the least and the greatest value that is not gross; NaN if there is none."""
    one_class = Membership(np.zeros(len(sides[0]), int))
    low, high = fences(sides[0], sides[-1], one_class, WARNING_GAP)
    return _extremes([side[np.isfinite(side) & (side >= low) & (side <= high)] for side in sides])


def _outside(sides: Sequence[Floats], low: float, high: float) -> Floats:
    """Return the finite values beyond two limits; all of them, if the limits are NaN."""
    values = np.concatenate([side[~((side >= low) & (side <= high))] for side in sides])
    return values[np.isfinite(values)]


def _stands_apart(
    code: float, sides: Sequence[Floats], low: float, high: float, strays: Floats
) -> bool:
    places = [side == code for side in sides]
    if (np.abs(strays - code) < abs(code) / 10).sum() >= np.sum(places):
        return False  # It is one of a group of large measurements.
    if np.isnan(low):
        is_only_value = _extremes(sides) == (code, code)
        return 999 <= abs(code) < _FILL or (abs(code) >= _FILL and is_only_value)
    gap = max(low - code, code - high)
    is_far = gap > (high - low) * (1 if abs(code) < _FILL else 1e6) and abs(code) >= 99
    # Below values that are never negative, a code need not be far to stand out.
    is_point = len(sides) == 2 and np.array_equal(*places)
    return is_far or (code < 0 <= low and (code <= -99 or is_point))


def _extremes(sides: Sequence[Floats]) -> tuple[float, float]:
    """Return the least and the greatest value, passing over NaN."""
    low = np.fmin.reduce([np.fmin.reduce(side, initial=np.nan) for side in sides])
    high = np.fmax.reduce([np.fmax.reduce(side, initial=np.nan) for side in sides])
    return float(low), float(high)


def _as_typed(value: float) -> float:
    """Return a number as it was typed, although it may have been stored in 32 bits."""
    if abs(value) >= _FILL:
        return float(value)
    return int(value) if value.is_integer() else float(f"{value:.7g}")
