"""Recognise a column of dates."""

import re
from typing import Any

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from ...common.messages import PASS, Keyword, Message, warn

_TIME = r"(?:,?[ T]\d{1,2}:\d\d(?::\d\d(?:[.,]\d+)?)? ?(?:[AP]M)? ?(?:Z|UTC|[-+]\d\d:?\d\d)?)?"
MONTH = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\.?"
_DAY = r"\d{1,2}(?:st|nd|rd|th|\.)?"
_YEAR_FIRST = rf"\d{{4}}[-/.]\d{{1,2}}[-/.]\d{{1,2}}{_TIME}"
_NAMED = rf"(?:[a-z]{{3,9}},? )?(?:{_DAY}[- /]{MONTH}|{MONTH} {_DAY}),?[- /]\d\d(?:\d\d)?{_TIME}"
_NUMERIC = rf"(\d{{1,2}})([-/.]) ?(\d{{1,2}})[-/.] ?(?:\d{{4}}|\d\d){_TIME}"
_ISO = r"\d{4}-\d\d-\d\d(?:[ T]\d\d:\d\d(?::\d\d(?:\.\d+)?)?)?"
_SHORT_YEAR_FIRST = r"\d\d-(?:0\d|1[0-2])-(?:[0-2]\d|3[01])(?!\d)"  # 24-01-15 may be yy-mm-dd.
# This matches a name whose last word says that it holds dates: "start_date", but not "date_id".
_DATE_NAME = re.compile(
    r"(?:(?<![a-z])|(?-i:(?<=[a-z])(?=[A-Z])))"
    r"(?:date|(?:date)?time|(?:date|time)?stamp|day|[a-z]*datum|zeit(?:stempel)?|fecha|^data|"
    r"jour|d[ií]a|ymd[hms]*|(?:yyyy|aaaa)mm[a-z]*)[\W_]*(?:utc|gmt|local)?\W*$",
    re.IGNORECASE,
)
_DAY_FIRST = Keyword("dayfirst", True, button="Day first")
_MONTH_FIRST = Keyword("dayfirst", False, button="Month first")
_CHOOSE = Message(Message("Pass ", app="Choose "), _DAY_FIRST, " or ", _MONTH_FIRST, ".")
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
    dates = pd.to_datetime(stamps.astype(str), format="%Y%m%d%H%M%S"[: digits - 2], errors="coerce")
    # pandas would also take 2020031424 for 02:04, so the date must give the same digits back.
    clock = (dates.dt.day, dates.dt.hour, dates.dt.minute, dates.dt.second)
    if not clock[(digits - 8) // 2].eq(stamps % 100).all():
        return None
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
    spellings = pd.Series(present.unique(), dtype=object)
    numeric = spellings.str.extract(f"^{_NUMERIC}$", flags=re.IGNORECASE).dropna()
    first = numeric[0].astype(int)
    second = numeric[2].astype(int)
    months = first if dayfirst is False else second
    either_way = (first <= 12) & (second <= 12) & (first != second)
    if dayfirst is not None and (months > 12).any() and either_way.any():
        misfit = spellings[(months > 12).idxmax()]
        text = f"Column {name!r} stays text, because {misfit!r} does not fit "
        way_out = ". Correct that date, or ", PASS, Keyword("dayfirst", not dayfirst), "."
        warn(Message(text, Keyword("dayfirst", dayfirst), *way_out, remedies=_CHOOSE.remedies))
        return None
    if dayfirst is None and len(numeric):
        dayfirst = bool((first > 12).any() or (numeric[1] == ".").all())
        monthfirst = bool((second > 12).any())
        undecided = dayfirst == monthfirst  # Neither order shows, or both do.
        if undecided and (first != second).any():
            example = spellings[(first != second).idxmax()]
            text = (
                f"Column {name!r} stays text, because in dates such as {example!r} the day cannot "
                "be told from the month. "
            )
            warn(Message(text, _CHOOSE))
            return None
        if spellings.str.match(_SHORT_YEAR_FIRST).all():
            warn(
                f"Dates such as {spellings[0]!r} in column {name!r} were read with the year last. "
                "If it comes first, write it with four digits."
            )
    zoned = spellings.str.contains(r":\d\d(?:\.\d+)? ?(?:Z|UTC|[-+]\d\d:?\d\d)$").any()
    options: dict[str, Any] = {"errors": "coerce", "utc": bool(zoned)}
    dates = pd.to_datetime(cells, format="ISO8601", **options)
    if len(numeric) or dates.count() < len(present):
        dates = pd.to_datetime(cells, format="mixed", dayfirst=bool(dayfirst), **options)
        # A date that starts with its year is always y/m/d, whatever ``dayfirst`` says.
        year_first = cells.str.match(r"\d{4}", na=False)
        if year_first.any():
            dates[year_first] = pd.to_datetime(cells[year_first], format="mixed", **options)
    failed = dates.isna() & cells.notna()
    if failed.any():
        warn(f"Column {name!r} stays text, because {cells[failed].iloc[0]!r} is not a date.")
        return None
    return dates
