"""Make a class label for a table that has none: from a number, a date or an empty cell.

Each step also writes itself as plain pandas, so that exported code repeats it.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from ..common.arrays import Floats
from ..common.messages import PASS, Keyword, Message, check_count, listing, plain, warn
from .intervals import centres, is_interval
from .labels import MAX_CLASSES
from .origin import assigning, origin, stamped

# Classes come from a number of bins of about equal size, points to cut at, or a key of CALENDARS.
Classes: TypeAlias = int | Sequence[float] | str
_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
_SEASONS = ("winter", "spring", "summer", "autumn")
# Each calendar gives the class of each month, or of each day of the week, as pandas numbers them.
CALENDARS = {
    "month": dict(enumerate(_MONTHS, 1)),
    "season": {month: _SEASONS[month % 12 // 3] for month in range(1, 13)},
    "southern-season": {month: _SEASONS[(month + 6) % 12 // 3] for month in range(1, 13)},
    "weekday": dict(enumerate(("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"))),
}
_SOUTHERN = Keyword("calendar", "southern-season")


def calendars_of(column: pd.Series) -> list[str]:
    """List the calendars that a column can give: all for dates, and most for months' numbers."""
    if column.dtype.kind == "M":
        return list(CALENDARS)
    are_months = column.dtype.kind in "iuf" and column.dropna().isin(range(1, 13)).all()
    return [name for name in CALENDARS if name != "weekday"] if are_months else []


def check_column(table: pd.DataFrame, target: Any) -> None:
    """Refuse a label that the table does not have."""
    if target not in table.columns:
        text = f" is not a column. The columns are {listing(table.columns, 20)}."
        raise ValueError(Message(Keyword("target", target), text))


def can_be_cut(column: pd.Series) -> bool:
    return is_interval(column) or column.dtype.kind in "iuf"


@dataclass(frozen=True)
class MadeLabel:
    """How the label ``name`` comes from the column ``source``. It serves a second table too."""

    source: Any
    name: str
    cuts: tuple[float, ...] = ()
    calendar: str | None = None

    @classmethod
    def of(cls, table: pd.DataFrame, source: Any, classes: Classes) -> "MadeLabel":
        check_column(table, source)
        kind = classes.removeprefix("southern-") if isinstance(classes, str) else "class"
        name = f"{kind} of {source}"
        while name in table.columns:
            name += " (made)"
        if isinstance(classes, str):
            return cls(source, name, calendar=classes)
        values = _numbers(table, source)[0].dropna().to_numpy(float)
        if isinstance(classes, int):
            return cls(source, name, _even_cuts(values, classes, source))
        if any(isinstance(cut, str) for cut in classes):
            raise ValueError(
                "Write the numbers to cut at with a decimal point, and with semicolons between "
                "them, as in 2.5; 10."
            )
        if not len(classes) or not np.isfinite(classes).all():
            raise ValueError("Give the numbers to cut at, such as 10 and 20.")
        return cls(source, name, tuple(sorted({float(cut) for cut in classes})))

    def added_to(self, table: pd.DataFrame, keep_source: bool = False) -> pd.DataFrame:
        """Return the table with the label, and by default without the variable that gave it."""
        if self.calendar:
            labels, expression = self._from_calendar(table, self.calendar)
        else:
            labels, expression = self._from_cuts(table)
        step = assigning(self.name, expression)
        made = table.assign(**{self.name: labels})
        if can_be_cut(table[self.source]) and not keep_source:
            made = made.drop(columns=[self.source])
            step += f".drop(columns=[{plain(self.source)!r}])"
            warn(
                f"{plain(self.source)!r} is left out of the variables, since the label was made "
                "from it."
            )
        code = origin(table)
        return stamped(made, code and code + step)

    def _from_cuts(self, table: pd.DataFrame) -> tuple[pd.Series, str]:
        numbers, expression = _numbers(table, self.source)
        shown = [f"{cut:.15g}" for cut in self.cuts]
        between = [f"{low} to under {high}" for low, high in pairwise(shown)]
        names = [f"under {shown[0]}", *between, f"{shown[-1]} or more"]
        labels = pd.cut(numbers, [-np.inf, *self.cuts, np.inf], right=False, labels=names)
        edges = f"[-float('inf'), {', '.join(map(repr, self.cuts))}, float('inf')]"
        return labels, f"pd.cut({expression}, {edges}, right=False, labels={names!r})"

    def _from_calendar(self, table: pd.DataFrame, calendar: str) -> tuple[pd.Series, str]:
        column = table[self.source]
        expression = f"table[{plain(self.source)!r}]"
        if calendar not in calendars_of(column):
            text = (
                f"A {calendar} needs dates, but {plain(self.source)!r} holds "
                f"{listing(column.dropna().head(2))}. Choose another column. If these are dates, "
            )
            orders = Keyword("dayfirst", True), " or ", Keyword("dayfirst", False)
            raise ValueError(Message(text, PASS, *orders, "."))
        if column.dtype.kind == "M":
            part = "day_of_week" if calendar == "weekday" else "month"
            column = getattr(column.dt, part)
            expression += f".dt.{part}"
        if calendar == "season":
            text = "Winter is December to February, as in the northern hemisphere. For the south, "
            warn(Message(text, PASS, _SOUTHERN, "."))
        names = CALENDARS[calendar]
        order = list(dict.fromkeys(names.values()))
        labels = column.map(names).astype(pd.CategoricalDtype(order))
        return labels, f"{expression}.map({names!r}).astype(pd.CategoricalDtype({order!r}))"


def _numbers(table: pd.DataFrame, source: Any) -> tuple[pd.Series, str]:
    """Return a column's numbers or its intervals' centres, and the expression that gives them."""
    name = repr(plain(source))
    if not can_be_cut(table[source]):
        raise ValueError(
            f"Only numbers and intervals can be cut into bins, but {name} holds "
            f"{listing(table[source].dropna().head(2))}. Choose another column."
        )
    if is_interval(table[source]):
        return centres(table[[source]])[source], f"iw.centres(table[[{name}]])[{name}]"
    return table[source], f"table[{name}]"


def _even_cuts(values: Floats, bins: int, source: Any) -> tuple[float, ...]:
    """Return short numbers that cut the values into bins of about equal size."""
    if check_count("bins", bins, 2) > MAX_CLASSES:
        raise ValueError(f"bins must be at most {MAX_CLASSES}; got {bins}.")
    values = np.sort(values[np.isfinite(values)])
    if not len(values) or values[0] == values[-1]:
        raise ValueError(f"{plain(source)!r} does not vary, so it has no bins. Choose another.")
    # No cut is at the least value, such as 0 mm of rain, since nothing would lie below it.
    first = np.searchsorted(values, values[0], side="right")
    firsts = values[np.maximum(np.arange(1, bins) * len(values) // bins, first)]
    exact = np.unique(firsts)
    below = np.searchsorted(values, exact)
    slack = np.diff([0, *below, len(values)]).min() // 50  # Rounding a cut may move this many rows.
    for digits in range(2, 18):
        cuts = tuple(float(f"{cut:.{digits}g}") for cut in exact)
        if np.abs(np.searchsorted(values, cuts) - below).max() <= slack:
            break
    if len(cuts) < bins - 1:
        warn(f"{plain(source)!r} has so many equal values that it gives {len(cuts) + 1} bins.")
    return cuts


def as_typed(table: pd.DataFrame, target: Any, spellings: dict[float, str]) -> pd.DataFrame:
    """Give labels that were read as numbers the text that they have in the file."""
    if not 0 < len(spellings) <= MAX_CLASSES or target not in table.columns:
        return table
    labels = table[target].map(lambda n: spellings.get(n, str(n)), na_action="ignore")
    expression = (
        f"table[{plain(target)!r}].map(lambda n: {spellings!r}.get(n, str(n)), na_action='ignore')"
    )
    code = origin(table)
    return stamped(table.assign(**{target: labels}), code and code + assigning(target, expression))


def name_blanks(table: pd.DataFrame, target: Any, name: str | None) -> pd.DataFrame:
    """Make a class, called ``name``, of the rows whose label is empty."""
    if not name or target not in table.columns or not table[target].hasnans:
        return table
    count = table[target].isna().sum()
    warn(f"The {count:,} row(s) with an empty {plain(target)!r} are the class {name!r}.")
    # With convert_dtypes, the label 1 does not become "1.0" for having had gaps beside it.
    labels = table[target].convert_dtypes().astype("string").fillna(name).astype(object)
    expression = (
        f"table[{plain(target)!r}].convert_dtypes().astype('string').fillna({name!r})"
        ".astype(object)"
    )
    code = origin(table)
    return stamped(table.assign(**{target: labels}), code and code + assigning(target, expression))
