"""Ranges as people type them, such as ``30-38``; and how to tell them from dates and codes."""

import re
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ..common.messages import first_row, listing, plain, warn
from ..tables.labels import MISSING
from ..tables.names import is_date_or_id_name
from ..tables.pairing import bad_cells_message
from .dates import MONTH
from .grammar import MONEY, TYPED, is_typed_range
from .missing import as_complex
from .text import two_sides
from .values import Dialect, decimal_mark

# What a column is judged to hold.
RANGES = "ranges"
BANDS = "bands"
DOUBTFUL = "doubtful"
CODES = "codes"
_SCALES = {"": 0, "k": 3, "K": 3, "M": 6}
_SAMPLE = 1000


def classify_column(column: pd.Series, dialect: Dialect) -> tuple[str, str] | None:
    """Say what a column of cells like ``30-38`` holds, and why; None for any other column."""
    if column.dtype.kind != "O":
        return None
    cells = _cells(column.dropna().head(_SAMPLE), dialect).dropna()
    if not any(map(is_typed_range, cells.unique()[:200])):
        return None
    parts = _parts(cells)
    ranges = parts[parts["joint"] != ""]
    if (parts["lower"] != "").mean() <= 0.5:
        return None
    sides = ranges[["lower", "upper"]]
    lower, upper = (pd.to_numeric(sides[side], errors="coerce") for side in sides)
    units = _units(parts)
    # Nobody writes a date or a code with a currency, a K, a sign or a decimal mark.
    is_digits = all(sides[side].str.fullmatch(r"\d+").all() for side in sides)
    if is_digits and not (ranges["lower_scale"] + ranges["upper_scale"]).any():
        if (
            (is_date_or_id_name(column.name) and not units)
            or any(sides[side].str.match(r"0\d").any() for side in sides)
            or (lower > upper).mean() > 0.25
            or (lower.between(1800, 2100).all() and upper.between(1800, 2100).all() and not units)
            or any(re.fullmatch(MONTH, unit) for unit in units)
        ):
            return CODES, "they look like dates or codes"
        if _have_the_shape_of_codes(ranges, lower, upper):
            return DOUBTFUL, "they may be codes or telephone numbers"
    if len(units) > 1:
        return DOUBTFUL, f"they mix units ({listing(units, 4)})"
    if len(ranges) < len(parts) / 10:
        return DOUBTFUL, "few of them are ranges"
    if _are_bands(ranges):
        return BANDS, "they repeat like the names of classes"
    return RANGES, ""


def _have_the_shape_of_codes(ranges: pd.DataFrame, lower: pd.Series, upper: pd.Series) -> bool:
    """Whether all cells have the same numbers of digits, too many or too unequal for ranges."""
    lengths = {(len(a), len(b)) for a, b in zip(ranges["lower"], ranges["upper"], strict=True)}
    is_round = (lower % 10 == 0).all() and (upper % 10 == 0).all()
    if len(lengths) > 1 or is_round or not ranges["joint"].str.fullmatch("[-–‒]").all():
        return False
    first, second = lengths.pop()
    return first + second >= 7 or (second >= 3 and bool((upper > 3 * lower).mean() > 0.5))


def _are_bands(ranges: pd.DataFrame) -> bool:
    """Whether a few ranges repeat and do not overlap, as age groups do."""
    distinct = ranges[["lower", "upper"]].drop_duplicates()
    digits = distinct.replace(r"[^\d.-]", "", regex=True).apply(pd.to_numeric, errors="coerce")
    ends = digits.sort_values("lower").to_numpy(dtype=float).ravel()
    return 2 <= len(distinct) <= len(ranges) / 2 and bool((np.diff(ends) >= 0).all())


def read_ranges(column: pd.Series, dialect: Dialect) -> Any:
    """Return the bounds as complex numbers, lower + upper·i."""
    name = plain(column.name)
    cells = _cells(column, dialect)
    codes, distinct = cells.factorize()
    parts = _parts(pd.Series(distinct))
    odd = cells.isin(distinct[(parts["lower"] == "").to_numpy()])
    if odd.any():
        row = first_row(column.index, odd)
        found = f"Column {name!r} holds ranges, but row {row} has {cells[odd].iloc[0]!r}."
        raise ValueError(bad_cells_message(found, cells[odd]))
    currencies = sorted(set(re.findall(f"[A-Z]*{MONEY}(?= ?\\d)|{MONEY}", " ".join(distinct))))
    for what, kinds in (("units", _units(parts)), ("currencies", currencies)):
        if len(kinds) > 1:
            raise ValueError(
                f"Column {name!r} mixes {what} ({listing(kinds, 4)}). Write all its ranges in one."
            )
    endings = (parts["upper_unit"].mask(parts["joint"] == "", parts["lower_unit"])).str.rstrip("s")
    endings = (endings + " " + parts["remark"]).str.strip()[parts["joint"] != ""].unique()
    if len(endings) > 1:
        warn(
            f"The ranges in column {name!r} end in different ways ({listing(endings, 4)}). Only "
            "their numbers were read: check that all are in one unit."
        )
    if set(currencies) in ({"$"}, {"£"}) and not dialect.decimal:
        dialect = replace(dialect, decimal=".")
    lower, upper = _bounds(name, parts, dialect)
    return np.append(as_complex(lower, upper), complex(np.nan, np.nan))[codes]


def _bounds(name: Any, parts: pd.DataFrame, dialect: Dialect) -> tuple[Any, Any]:
    is_single = parts["joint"] == ""
    sides = two_sides(name, parts["lower"], parts["upper"].mask(is_single, parts["lower"]))
    decimal, faults = decimal_mark(sides, dialect)
    if faults:
        raise ValueError(faults[name])
    lower, upper = (side.numbers(decimal or ".") for side in sides)
    low = parts["lower_scale"].map(_SCALES).to_numpy(int)
    high = np.where(is_single, low, parts["upper_scale"].map(_SCALES).to_numpy(int))
    # In "21-27K" the K serves both bounds; in "500-2K" it cannot.
    low = np.where((low == 0) & (lower <= upper), high, low)
    return _scaled(lower, low), _scaled(upper, high)


def _scaled(values: Any, powers: Any) -> Any:
    """Multiply by powers of ten exactly, so that 1.1K is 1100 and not 1100.0000000000002."""
    scaled = values * 10.0**powers
    return np.where(powers > 0, scaled.round(6), values)


def _cells(column: pd.Series, dialect: Dialect) -> pd.Series:
    cells = column.astype(object).map(lambda cell: str(cell).strip(), na_action="ignore")
    words = [cell for cell in cells.dropna().unique() if cell.lower() in MISSING]
    return cells.astype(object).mask(cells.isin(words + dialect.missing.words(column.name)))


def _parts(cells: pd.Series) -> pd.DataFrame:
    """Return the named parts of each cell; all are "" for a cell that is no range."""
    found = {cell: TYPED.fullmatch(cell) for cell in cells.unique()}
    parts = {cell: match.groupdict("") if match else {} for cell, match in found.items()}
    rows = [parts[cell] for cell in cells]
    return pd.DataFrame(rows, columns=list(TYPED.groupindex), dtype=object).fillna("")


def _units(parts: pd.DataFrame) -> list[str]:
    words = {*parts["lower_unit"], *parts["upper_unit"]} - {""}
    # "1 hour" and "2 hours" agree; "m" and "ms" do not.
    return sorted({re.sub(r"(?<=\w\w)s?\.?$", "", word.strip().lower()) for word in words})
