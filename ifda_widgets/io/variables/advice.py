"""Work out what to offer when a file does not open: another header line, or likely pairs."""

import re
from collections.abc import Hashable, Iterator
from dataclasses import replace
from difflib import SequenceMatcher
from itertools import combinations, zip_longest
from typing import Any

import numpy as np
import pandas as pd

from ...common.messages import Keyword, Message, collecting, listing, plain
from ...tables.names import columns_of, is_date_or_id_name, spelt_pairs
from ...tables.pairing import EXAMPLE_PAIRS
from ..formats.delimited import SEPARATORS, Splitter
from ..formats.detection import Content, parse
from ..sheet.cells import as_text
from ..sheet.dates import compact_dates
from ..sheet.grammar import GAPS, is_typed_range, is_value
from ..sheet.grid import Sheet
from ..sheet.values import Dialect
from .plan import Plan

_MOST_LINES = 400
_MOST_COLUMNS = 60
_MOST_TRIALS = 3
_ALIKE = 0.5  # Two names are alike if they have this share of their letters in common.
_UNIT = re.compile(r"[(\[].*[)\]]$|%")
_FEWEST_TO_JUDGE = 8  # With fewer rows, the spreads and the correlation say nothing.
_MOST_UNEQUAL = 4  # The standard deviations of two bounds are within this factor of each other,
_MOST_WIDTH = 8  # their usual width is at most so many of those,
_FOLLOWING = 0.4  # and they are at least so correlated.
_NOT_MEASURED = re.compile("station|stn|month|week|day|hour|minute|yyyy|mm|dd|hh")


def other_header(content: Content, dialect: Dialect, sheet: Sheet | None = None) -> list[str]:
    """Offer the line with which a table seems to begin, if it can be read from there.

    ``sheet`` is what was read without that, unless that failed.
    """
    first = dialect.skiprows or 0
    if sheet is not None:
        if sheet.lines is None or _has_sound_bounds(sheet.frame):
            return []
        first = int(sheet.lines[0]) - 1
    grids: list[list[list[Any]]] = []
    if isinstance(content, bytes):
        separators = dialect.sep or SEPARATORS
        grids = [Splitter(content, sep).first_lines(_MOST_LINES) for sep in separators]
    elif isinstance(content, list):
        grids = [[cells for _, cells in content[:_MOST_LINES]]]
    found = sorted(header for grid in grids for header in _headers(grid, first))
    for _, skip, names in found[:_MOST_TRIALS]:
        if sheet is not None and names == list(sheet.frame):
            continue
        try:
            with collecting():
                parse(content, replace(dialect, skiprows=skip))
        except ValueError:
            continue
        remedy = Keyword("skiprows", skip, button=f"Take line {skip + 1} for the header")
        text = f"Line {skip + 1} looks like a header: {listing(names, 4)}."
        return [Message(text, Message(" To start there, pass ", remedy, ".", app=""))]
    return []


def _has_sound_bounds(frame: pd.DataFrame) -> bool:
    """A header among the rows would have put a word among the bounds."""
    bounds = columns_of(spelt_pairs(frame.columns))
    kinds = {name: dtype.kind for name, dtype in frame.dtypes.items()}
    return "c" in kinds.values() or any(kinds[name] in "if" for name in bounds)


def _headers(grid: list[list[Any]], first: int) -> Iterator[tuple[bool, int, list[str]]]:
    """Yield the rows of names that have values under them, those that spell pairs ranking first."""
    for at in range(first, len(grid)):
        if any(map(_is_data, grid[at])):
            continue
        names = _filled(grid[at])
        if len(set(names)) < max(len(names) / 2, 2) or any(name.lower() in GAPS for name in names):
            continue
        below = (row for row in grid[at + 1 : at + 4] if any(map(_is_data, row)))
        if len(next(below, [])) != len(grid[at]):
            continue
        has_pairs = bool(spelt_pairs(names))
        if has_pairs or not at or len(_filled(grid[at - 1])) < len(names):
            yield not has_pairs, at, names


def _filled(cells: list[Any]) -> list[str]:
    return list(filter(None, map(as_text, cells)))


def _is_data(cell: Any) -> bool:
    return is_value(cell) or is_typed_range(cell)


def no_intervals(sheet: Sheet, plan: Plan, label: Hashable) -> Message:
    """Say that a sheet has no intervals, with the ways that would give it some."""
    likely = {} if plan.doubts else likely_pairs(sheet, label)
    offer = ""
    if likely:
        both = "; ".join(f"{lower!r} and {upper!r}" for lower, upper in likely.values())
        remedy = Keyword("pairs", likely, button="Pair these columns")
        offer = Message(f" If {both} are lower and upper bounds, pass ", remedy, ".")
    return Message(
        f"No intervals were found among the columns {listing(sheet.frame.columns)}.",
        f" The bound {listing(plan.lone)} has no partner." if plan.lone else "",
        *(Message(" ", doubt) for doubt in plan.doubts[:3]),
        offer,
        " Name the bounds like 'x_min' and 'x_max', or say how they pair: ",
        Message(Keyword("layout", "alternating"), " (lower, upper, lower, …), "),
        Message(Keyword("layout", "blocks"), " (all lowers, then all uppers), "),
        Message(Keyword("layout", "cells"), " (cells such as '3,8') or "),
        EXAMPLE_PAIRS,
        ". For raw readings, use ",
        Keyword("layout", "plain", button="These are raw readings"),
        " and then aggregate.",
    )


def likely_pairs(sheet: Sheet, label: Hashable) -> dict[Any, tuple[Any, Any]]:
    """Return the pairs whose names are alike and whose numbers keep one order.

    If there are none, return the first two neighbours that keep one order. Two columns that seem to
    measure different things are never a pair.
    """
    frame = sheet.frame
    # Names that spell a pair were passed over only because most of their cells are words.
    spelt = spelt_pairs(frame.columns)
    if sure := {p.name: p.columns for p in spelt if p.kind == "bounds" and not p.guessed}:
        return sure
    numbers = frame.head(1000).select_dtypes(["integer", "floating"]).astype(float)
    names = [plain(name) for name in numbers if name != label and _is_measured(numbers[name])]
    values = {name: numbers[name].to_numpy() for name in names}
    ranked = []
    for (i, first), (j, second) in combinations(enumerate(names[:_MOST_COLUMNS]), 2):
        below = (values[first] < values[second]).sum()
        above = (values[first] > values[second]).sum()
        if min(below, above) < max(below, above) / 20:
            likeness = SequenceMatcher(None, _letters(first), _letters(second)).ratio()
            pair = (first, second) if below > above else (second, first)
            is_near = likeness >= _ALIKE or j - i == 1
            if is_near and _are_one_quantity(numbers[pair[0]], numbers[pair[1]]):
                # Numbered columns pair with their neighbours. Of others, a mean lies in between.
                width = np.nanmedian(values[pair[1]] - values[pair[0]])
                ranked.append(
                    (-likeness, j - i if likeness == 1 else -width, below < above, i, pair)
                )
    ranked = [entry for entry in ranked if _are_min_and_max(*entry[-1])] or ranked
    likely: dict[Any, tuple[Any, Any]] = {}
    for unlikeness, *_, pair in sorted(ranked, key=lambda entry: entry[:4]):
        is_free = not any(name in other for other in likely.values() for name in pair)
        if is_free and (-unlikeness >= _ALIKE or not likely):
            likely[f"{pair[0]} to {pair[1]}"] = pair
    return likely


def _are_one_quantity(lower: pd.Series, upper: pd.Series) -> bool:
    """Whether two columns are filled in the same rows, and are alike in unit and in size."""
    is_whole = lower.notna() & upper.notna()
    units = {tuple(_UNIT.findall(str(column.name))) for column in (lower, upper)}
    if is_whole.sum() <= max(lower.count(), upper.count()) / 2 or len(units) > 1:
        return False
    if _are_min_and_max(lower.name, upper.name) or is_whole.sum() < _FEWEST_TO_JUDGE:
        return True
    least, greatest = sorted([lower.std(), upper.std()])
    is_far = (upper - lower).median() > _MOST_WIDTH * greatest
    return least * _MOST_UNEQUAL > greatest and not is_far and lower.corr(upper) > _FOLLOWING


def _are_min_and_max(lower: Any, upper: Any) -> bool:
    """Whether two names differ as weather services' TN and TX do: in an N and an X alone."""
    letters = zip_longest(str(lower).lower(), str(upper).lower())
    return [pair for pair in letters if pair[0] != pair[1]] == [("n", "x")]


def _is_measured(column: pd.Series) -> bool:
    """Whether numbers vary, and are no identifiers, dates or count of the rows."""
    is_counter = len(column) > 9 and column.diff().iloc[1:].eq(1).all()
    is_named = is_date_or_id_name(column.name) or _NOT_MEASURED.fullmatch(_letters(column.name))
    is_fixed = len(column) > 3 and column.nunique() == 1
    return not (is_named or is_counter or is_fixed) and compact_dates(column) is None


def _letters(name: Any) -> str:
    return "".join(filter(str.isalpha, str(name).lower()))
