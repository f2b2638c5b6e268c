"""Recognise a column of dates.

The usual spellings include 24:00, a workbook's dates before 1900, ARFF's declared formats and
Stata's ``%tC``. Numbers such as 20200314 are dates only if the column's name ends in a word such as
"date", "time" or "stamp". Years of two digits become the shortest run that ends by 2049, with a
warning unless it lies within 2000 to 2039.
"""

import re
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from ...common.arrays import Ints
from ...common.messages import PASS, Keyword, Message, listing, warn
from ...tables.lines import line_at

_TIME = r"(?:,?[ T]\d{1,2}:\d\d(?::\d\d(?:[.,]\d+)?)? ?(?:[AP]M)? ?(?:Z|UTC|[-+]\d\d:?\d\d)?)?"
MONTH = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\.?"
_DAY = r"\d{1,2}(?:st|nd|rd|th|\.)?"
_YEAR_FIRST = rf"\d{{4}}[-/.]\d{{1,2}}[-/.]\d{{1,2}}{_TIME}"
_NAMED_DAY = rf"(?:[a-z]{{3,9}},? )?(?:{_DAY}[- /]{MONTH}|{MONTH} {_DAY}),?[- /]"
_NAMED = rf"{_NAMED_DAY}\d\d(?:\d\d)?{_TIME}"
_NUMERIC = rf"(\d{{1,2}})([-/.]) ?(\d{{1,2}})[-/.] ?(?:\d{{4}}|\d\d){_TIME}"
_ISO = r"\d{4}-\d\d-\d\d(?:[ T]\d\d:\d\d(?::\d\d(?:\.\d+)?)?)?"
_DASHED_YEAR_FIRST = r"\d\d-(?:0\d|1[0-2])-(?:[0-2]\d|3[01])(?!\d)"  # 24-01-15 may be yy-mm-dd.
# These cut a date into what comes before a year of two digits, that year, and what comes after.
_SHORT_YEAR_FIRST = r"^()(\d\d)(.*)$"
_SHORT_YEAR_LAST = rf"^((?:\d\d?[-/.] ?){{2}}|{_NAMED_DAY})(\d\d)({_TIME})$"
_LAST_YEAR = 2049
_USUAL_YEARS = 2000, 2039  # Years of two digits that are read as these bring no warning.
_DAY_END = r"(?<=[ T])24(?=:00(?::00(?:[.,]0+)?)?(?![:.,\d]))"
_MOST_MARKS = 10  # More different cells than this are not offered as missing values.
# This matches a name whose last word says that it holds dates: "start_date", but not "date_id".
_DATE_NAME = re.compile(
    r"(?:(?<![a-z])|(?-i:(?<=[a-z])(?=[A-Z])))"
    r"(?:date|(?:date)?time|(?:date|time)?stamp|day|[a-z]*datum|zeit(?:stempel)?|fecha|^data|"
    r"jour|d[ií]a|ymd[hms]*|(?:yyyy|aaaa)mm[a-z]*)[\W_]*(?:utc|gmt|local)?\W*$",
    re.IGNORECASE,
)
_DAY_FIRST = Keyword("dayfirst", True, button="Day first")
_MONTH_FIRST = Keyword("dayfirst", False, button="Month first")
_YEAR_FIRST_ORDER = Keyword("dayfirst", False, button="Year first")
_PASS = Message("Pass ", app="Choose ")
_CHOOSE = Message(_PASS, _DAY_FIRST, " or ", _MONTH_FIRST, ".")
_ANY = re.compile(f"{_YEAR_FIRST}|{_NAMED}|{_NUMERIC}", re.IGNORECASE)


def compact_dates(column: pd.Series) -> pd.Series | None:
    """Return numbers such as 20200314 and 2020031409 as dates, or None for any other column.

    The name must say that they are dates, and every one must be a true date.
    """
    is_named = column.dtype.kind in "if" and _DATE_NAME.search(str(column.name))
    if not is_named or not column.max() >= 1800_01_01:
        return None
    digits = len(f"{column.max():.0f}")
    numbers = column.dropna()
    if digits not in (8, 10, 12, 14) or (numbers % 1).any():
        return None
    stamps = numbers.astype("int64")
    months = stamps // 10 ** (digits - 6)
    if not months.between(1800_01, 2100_12).all():
        return None
    day = 10 ** (digits - 8)
    is_day_end = (stamps % day * 100 == 24 * day) & (digits > 8)  # The hour is 24.
    stamps = stamps.mask(is_day_end, stamps // day * day)
    dates = pd.to_datetime(stamps.astype(str), format="%Y%m%d%H%M%S"[: digits - 2], errors="coerce")
    # pandas would also take 2020031425 for 02:05, so the date must give the same digits back.
    clock = (dates.dt.day, dates.dt.hour, dates.dt.minute, dates.dt.second)
    if not clock[(digits - 8) // 2].eq(stamps % 100).all():
        return None
    dates = dates.mask(is_day_end, dates + np.timedelta64(1, "D"))
    positions = column.notna().cumsum().to_numpy() - 1
    return pd.Series(dates.array[positions], column.index).mask(column.isna())


def iso_dates(cells: pa.Array) -> pd.Series | None:
    """Return what :func:`as_dates` would, but faster, for a log's stamps of one ISO form."""
    first = cells[0].as_py() if len(cells) else ""
    if not re.fullmatch(_ISO, first) or len(pc.unique(pc.binary_length(cells))) > 1:
        return None
    try:
        dates = pd.Series(cells.cast(pa.timestamp("us")).to_numpy())
        return dates.astype(pd.to_datetime([first], format="ISO8601").dtype)
    except ValueError:
        return None


def as_dates(cells: pd.Series, name: Any, dayfirst: bool | None) -> pd.Series | None:
    """Return the dates, or None if the column is not dates or their order cannot be told."""
    present = cells.dropna() if cells.hasnans else cells
    if present.empty or not all(_ANY.fullmatch(cell) for cell in present.head(20)):
        return None
    if present.str.fullmatch(_ISO).all():
        # This is the usual form of a long log, and needs no closer look.
        dates = pd.to_datetime(cells, format="ISO8601", errors="coerce")
        if dates.count() == len(present):
            return dates
    codes, distinct = cells.factorize()
    spellings = _Spellings(pd.Series(distinct, dtype=object), codes, name)
    dates = spellings.dates(dayfirst)
    return (
        None if dates is None else pd.Series(dates.array.take(codes, allow_fill=True), cells.index)
    )


class _Spellings:
    """The distinct cells of a column. ``codes`` has each row's position among them, or −1."""

    def __init__(self, texts: pd.Series, codes: Ints, name: Any) -> None:
        self._texts = texts
        self._codes = codes
        self._name = name
        self._numeric = texts.str.extract(f"^{_NUMERIC}$", flags=re.IGNORECASE).dropna()
        self._first = self._numeric[0].astype(int)
        self._second = self._numeric[2].astype(int)

    def dates(self, dayfirst: bool | None) -> pd.Series | None:
        """Return a date for each spelling; or else warn, and return None."""
        texts = self._texts
        if (self._first > 12).any() and not dayfirst and self._may_start_with_year():
            if dayfirst is None:
                doubt = f"in dates such as {self._example(0)} the year may come first or last. "
                orders = _DAY_FIRST, " or, for the year first, ", _YEAR_FIRST_ORDER
                self._stays_text(doubt, Message(_PASS, *orders, ".", app=""))
                return None
            texts = self._with_centuries(texts, _SHORT_YEAR_FIRST)
        else:
            dayfirst = self._order(dayfirst)
            if dayfirst is None:
                return None
            texts = self._with_centuries(texts, _SHORT_YEAR_LAST)
        dates = _parsed(texts, bool(dayfirst))
        if dates.hasnans:
            bad = dates.isna()
            self._stays_text(f"{self._example(bad.idxmax())} is not a date. ", self._way_out(bad))
            return None
        return dates

    def _order(self, dayfirst: bool | None) -> bool | None:
        """Return whether the day comes before the month; or else warn, and return None."""
        first = self._first
        second = self._second
        if dayfirst is not None:
            misfits = (second if dayfirst else first) > 12
            if not (misfits.any() and ((first <= 12) & (second <= 12) & (first != second)).any()):
                return dayfirst
            found = (
                f"{self._example(misfits.idxmax())} does not fit ",
                Keyword("dayfirst", dayfirst),
            )
            other = Message(
                ". If the other order is right, ", PASS, Keyword("dayfirst", not dayfirst)
            )
            other = Message(other, ". ", remedies=_CHOOSE.remedies)
            self._stays_text(*found, other, self._way_out(misfits))
            return None
        if self._numeric.empty:
            return False
        dayfirst = bool((first > 12).any() or (self._numeric[1] == ".").all())
        if dayfirst == (second > 12).any() and (first != second).any():  # Neither shows, or both.
            example = self._example((first != second).idxmax())
            self._stays_text(
                f"in dates such as {example} the day cannot be told from the month. ", _CHOOSE
            )
            return None
        if self._texts.str.match(_DASHED_YEAR_FIRST).all() or self._may_start_with_year():
            warn(
                f"Dates such as {self._example(0)} in column {self._name!r} were read with the "
                "year last. If it comes first, write it with four digits."
            )
        return dayfirst

    def _may_start_with_year(self) -> bool:
        """Whether the dates, read as yy/mm/dd, are much closer together or in better order."""
        parts = self._texts.str.extract(r"^(\d\d)[-/.](\d\d?)[-/.](\d\d)(?!\d)").astype(float)
        starting, ending = (
            pd.to_datetime(
                {"year": parts[year] + 2000, "month": parts[1], "day": parts[2 - year]},
                errors="coerce",
            )
            for year in (0, 2)
        )
        if starting.hasnans:
            return False
        is_closer = 2 * (starting.max() - starting.min()) < ending.max() - ending.min()
        is_in_order = starting.is_monotonic_increasing and not ending.is_monotonic_increasing
        return bool(is_closer or (ending.hasnans and self._first.max() > 12) or is_in_order)

    def _with_centuries(self, texts: pd.Series, form: str) -> pd.Series:
        """Write two-digit years in full, as the shortest run of years that ends by 2049.

        pandas would choose each century by today's date, and could cut the run in two.
        """
        parts = texts.str.extract(form, flags=re.IGNORECASE).dropna()
        if parts.empty:
            return texts
        short = parts[1].astype(int)
        years = np.unique(short)
        last = years[np.diff(years, append=years[0] + 100).argmax()]
        full = _LAST_YEAR - (_LAST_YEAR - last) % 100 - (last - short) % 100
        if full.min() < _USUAL_YEARS[0] or full.max() > _USUAL_YEARS[1]:
            warn(
                f"Column {self._name!r} has years of two digits, as in "
                f"{self._example(parts.index[0])}. They were read as {full.min()} to {full.max()}. "
                "If that is wrong, write them with four digits."
            )
        return (parts[0] + full.astype(str).astype(object) + parts[2]).combine_first(texts)

    def _example(self, position: int) -> str:
        return f"{self._texts[position]!r}{line_at(np.argmax(self._codes == position))}"

    def _way_out(self, is_bad: pd.Series) -> str:
        odd = self._texts[is_bad.index[is_bad]].tolist()
        if len(odd) > min(_MOST_MARKS, len(self._texts) - 1):
            return "Write the dates as 2024-03-14."
        remedy = Keyword("na_values", odd, button=f"Treat {listing(odd, 3)} as missing")
        way_out = Message("pass ", remedy, app="treat it as missing")
        return Message("Correct that date, or ", way_out, ". Grouping then drops its row.")

    def _stays_text(self, *why: str | Keyword) -> None:
        warn(Message(f"Column {self._name!r} stays text, because ", *why))


def _parsed(texts: pd.Series, dayfirst: bool) -> pd.Series:
    """Parse spellings whose years have four digits. 24:00 is the start of the next day."""
    is_day_end = texts.str.contains(_DAY_END)
    texts = texts.str.replace(_DAY_END, "00", regex=True)
    zoned = texts.str.contains(r":\d\d(?:\.\d+)? ?(?:Z|UTC|[-+]\d\d:?\d\d)$").any()
    options: dict[str, Any] = {"errors": "coerce", "utc": bool(zoned)}
    # A date that starts with its year is always y/m/d, whatever ``dayfirst`` says.
    year_first = texts.str.match(r"\d{4}")
    dates = pd.to_datetime(texts.where(year_first), format="ISO8601", **options)
    if dates.hasnans:
        dates = pd.to_datetime(texts, format="mixed", dayfirst=dayfirst, **options)
        if year_first.any():
            dates[year_first] = pd.to_datetime(texts[year_first], format="mixed", **options)
    return dates.mask(is_day_end, dates + np.timedelta64(1, "D"))
