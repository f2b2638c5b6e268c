"""Ranges as people type them, such as ``30-38``; and how to tell them from dates and codes.

These stay text unless ``variables`` names them. Dates and codes (``2019-20``, ``03-14``, or a name
such as "phone"), and fractions and dates with a slash, bring no warning. Other pairs with a slash
(``120/80``), cells that may be codes (``555-1234``), and a few repeated bands beside other ranges
bring one. So do any other typed ranges in a file that also has pairs or ``[a, b]`` cells.
"""

import re
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ...common.messages import listing, plain, warn
from ...tables.lines import row_with
from ...tables.names import is_date_or_id_name
from ...tables.pairing import bad_cells_message
from ..sheet.dates import MONTH
from ..sheet.grammar import GAPS, MONEY, TYPED, is_typed_range, open_end
from ..sheet.missing import as_complex
from ..sheet.text import two_sides
from ..sheet.values import Dialect, decimal_mark
from .numerals import OPEN, warn_of_cells

# A column is judged to hold one of these kinds of cell.
RANGES = "ranges"
BANDS = "bands"
DOUBTFUL = "doubtful"
SLASHED = "slashed"
CODES = "codes"
_SCALES = {"": 0, "k": 3, "K": 3, "M": 6}
_SAMPLE = 1000
_ONE_NUMBER = re.compile(r"\D*\d+(?:[.,' ]\d+)*\D*")
# A spreadsheet turns 3-8 into a date of one of these forms.
_DATE = re.compile(
    rf"\d{{4}}-\d\d-\d\d(?:T00:00:00)?|\d\d?[/.]\d\d?[/.]\d{{2,4}}|"
    rf"\d\d?(?:-|\. ?){MONTH}|{MONTH}-\d\d",
    re.IGNORECASE,
)


def classify_column(column: pd.Series, dialect: Dialect) -> tuple[str, str] | None:
    """Say what a column of cells like ``30-38`` holds, and why; None for any other column."""
    if column.dtype.kind != "O":
        return None
    top = (column.dropna() if column.head(_SAMPLE).hasnans else column).head(_SAMPLE)
    if not any(map(is_typed_range, top.unique()[:200])):
        return None
    cells = _cells(top, dialect).dropna()
    parts = _parts(cells)
    ranges = parts[parts["joint"] != ""]
    dates = sum(bool(_DATE.fullmatch(cell)) for cell in cells)
    if ranges.empty or (parts["lower"] != "").sum() + dates <= len(parts) / 2:
        return None
    sides = ranges[["lower", "upper"]]
    lower, upper = (pd.to_numeric(sides[side], errors="coerce") for side in sides)
    units = _units(parts)
    if _are_slashed(parts):
        if _are_dates_or_fractions(column.name, sides, lower, upper):
            return CODES, "they look like dates or fractions"
        return SLASHED, "a slash may also mark a fraction or a date"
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


def _are_slashed(parts: pd.DataFrame) -> bool:
    joints = parts["joint"][parts["joint"] != ""]
    return bool(joints.str.contains("/").mean() > 0.5)


def _are_dates_or_fractions(
    name: Any, sides: pd.DataFrame, first: pd.Series, second: pd.Series
) -> bool:
    """Whether cells such as 3/4 are unlike 120/80, which keeps one order and has no fixed part."""
    return bool(
        is_date_or_id_name(name)
        or any(sides[side].str.fullmatch(r"0\d+|(?:19|20)\d\d").any() for side in sides)
        or min((first < second).sum(), (first > second).sum()) > len(sides) / 4
        or sides["upper"].nunique() == 1
        or (np.minimum(first, second).le(12) & np.maximum(first, second).le(32)).all()
        or second.isin([2, 3, 4, 8, 16, 32, 64]).all()
    )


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
    odd = cells.isin(distinct[((parts["lower"] == "") & (parts["open"] == "")).to_numpy()])
    if odd.any():
        found = f"Column {name!r} holds ranges, but {row_with(cells, odd)}."
        if _DATE.fullmatch(cells[odd].iloc[0]):
            found += (
                " A spreadsheet turns a range such as 3-8 into a date. Retype it with an "
                "apostrophe first, as '3-8, or as 3 to 8."
            )
        raise ValueError(bad_cells_message(found, cells[odd], cells.count()))
    currencies = sorted(set(re.findall(f"[A-Z]*{MONEY}(?= ?\\d)|{MONEY}", " ".join(distinct))))
    for what, kinds in (("units", _units(parts)), ("currencies", currencies)):
        if len(kinds) > 1:
            raise ValueError(
                f"Column {name!r} mixes {what} ({listing(kinds, 4)}). Write all its ranges in one."
            )
    endings = (parts["upper_unit"].mask(parts["joint"] == "", parts["lower_unit"])).str.rstrip("s")
    endings = (endings + " " + parts["remark"]).str.strip()
    endings = endings[(parts["joint"] != "") | (parts["remark"] != "")].unique()
    if len(endings) > 1:
        warn(
            f"The ranges in column {name!r} end in different ways ({listing(endings, 4)}). Only "
            "their numbers were read: check that all are in one unit."
        )
    if set(currencies) in ({"$"}, {"£"}) and not dialect.decimal:
        dialect = replace(dialect, decimal=".")
    lower, upper = _bounds(name, parts, dialect)
    if _are_slashed(parts) and (lower > upper).sum() > (lower < upper).sum():
        lower, upper = upper, lower  # The upper bound comes first, as in a blood pressure.
    if parts["open"].any():
        warn_of_cells(cells, list(distinct[(parts["open"] != "").to_numpy()]), OPEN)
        lower = np.where(parts["open"] == "lower", np.nan, lower)
        upper = np.where(parts["open"] == "upper", np.nan, upper)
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
    words = [cell for cell in cells.dropna().unique() if cell.lower() in GAPS]
    return cells.astype(object).mask(cells.isin(words + dialect.missing.words(column.name)))


def _parts(cells: pd.Series) -> pd.DataFrame:
    """Return the named parts of each cell, and in "open" the bound that it lacks, or "both".

    All are "" for a cell that cannot be read.
    """
    found = {cell: _cell_parts(cell) for cell in cells.unique()}
    rows = [found[cell] for cell in cells]
    parts = pd.DataFrame(rows, columns=[*TYPED.groupindex, "open"], dtype=object).fillna("")
    is_range = parts["joint"] != ""
    if not _are_slashed(parts):
        parts[parts["joint"].str.contains("/").astype(bool)] = ""
    # One number is a point only if it says no more than the ranges do. In any language, other
    # words may mean "or more".
    units = {"", *_units(parts[is_range])}
    remarks = {"", "*", *parts["remark"][is_range]}
    is_alike = parts["lower_unit"].map(_unit).isin(units) & parts["remark"].isin(remarks)
    is_vague = ~is_range & ~is_alike
    parts[is_vague] = ""
    parts.loc[is_vague, "open"] = "both"
    return parts


def _cell_parts(cell: str) -> dict[str, str]:
    side, rest = open_end(cell)
    if found := TYPED.fullmatch(rest):
        return {**found.groupdict(""), "open": side}
    return {"open": "both"} if _ONE_NUMBER.fullmatch(cell) and not _DATE.fullmatch(cell) else {}


def _units(parts: pd.DataFrame) -> list[str]:
    return sorted(set(map(_unit, {*parts["lower_unit"], *parts["upper_unit"]} - {""})))


def _unit(word: str) -> str:
    """Spell "hour" and "hours" alike, but not "m" and "ms"."""
    return re.sub(r"(?<=\w\w)s?\.?$", "", word.strip().lower())
