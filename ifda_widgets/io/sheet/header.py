"""Find the column names among the first rows of a grid."""

import re
from collections import Counter
from collections.abc import Callable, Collection
from itertools import pairwise, zip_longest
from typing import Any

from ...common.messages import PASS, Keyword, Message, listing, warn
from ...tables.names import is_role_word, join_levels, spelt_pairs
from .cells import as_texts, filled_length
from .escaping import unescape_formula
from .grammar import GAPS, SINGLE, is_typed_range, is_value
from .values import Dialect

_YEAR = re.compile(r"(?:19|20)\d\d")
_NUMERALS = re.compile(r"(?:-?[0-9]++(?:[.,][0-9]++)?+(?:\0|$))++(?<!\0)")
_STATISTIC = re.compile(r"mean|avg|average|median|sd|std", re.IGNORECASE)


def _is_any_value(cell: Any) -> bool:
    return is_value(cell) or is_typed_range(cell) or re.fullmatch(SINGLE, str(cell)) is not None


def _is_bound_word(cell: str) -> bool:
    # Most cells are numbers, which need no slow test.
    return not cell[:1].isdigit() and is_role_word(cell)


def _shape(label: str) -> str:
    """Blank out the digits of a label that has no letters but a time stamp's T and Z."""
    return re.sub(r"\d", "0", label) if re.fullmatch(r"\d[\d\WTZ]*", label) else label


class _FirstRows:
    """The first rows of a grid, judged against the shape of the lower half of them."""

    def __init__(self, rows: list[list[Any]], declared: Collection[str]) -> None:
        self.texts = list(map(as_texts, rows))
        tail = rows[len(rows) // 2 :]
        self.width = Counter(map(filled_length, tail)).most_common(1)[0][0]
        self._declared = declared
        columns = list(zip_longest(*self.texts[len(rows) // 2 :], fillvalue=""))
        # Most columns are plain numerals from top to bottom, which one match can tell.
        bare = {j for j, cells in enumerate(columns) if _NUMERALS.fullmatch("\0".join(cells))}
        # Names too can look like 0-14, so such cells count only in columns that hold the like.
        for test in (is_value, _is_any_value):
            numeric = [
                j
                for j, cells in enumerate(columns)
                if j in bare or sum(map(test, cells)) >= len(tail) / 2
            ]
            if numeric:
                break
        self._numeric = numeric or list(range(self.width))
        values = (cell for j in numeric if j not in bare for cell in columns[j])
        has_ranges = any(not is_value(cell) and _is_any_value(cell) for cell in values)
        self.is_value = _is_any_value if has_ranges else is_value

    def is_gap(self, cell: str) -> bool:
        return cell.lower() in GAPS or cell in self._declared

    def words(self, row: int) -> list[str]:
        """List what a row has in the numeric columns."""
        return list(dict.fromkeys(filter(None, self._numeric_cells(row))))

    def _numeric_cells(self, row: int) -> list[str]:
        return [self.texts[row][j] for j in self._numeric if j < len(self.texts[row])]

    def _words_below(self, row: int) -> list[str]:
        return [cell for other in range(row + 1, len(self.texts)) for cell in self.words(other)]

    def has_recurring_label(self, row: int) -> bool:
        """Whether a later row has the same label; or, for a time stamp, one of the same shape."""
        cells = self.texts[row]
        below = [other for other in self.texts[row + 1 :] if other != cells]
        labels = [j for j, cell in enumerate(cells) if cell and j not in self._numeric]
        return any(
            j < len(other) and _shape(other[j]) == _shape(cells[j])
            for j in labels
            for other in below
        )

    def is_like_those_below(self, row: int) -> bool:
        """Whether a row without values is data all the same."""
        return self.has_recurring_label(row) or self.share(row, self.is_gap) == 1

    def is_numbered(self, row: int) -> bool:
        """Whether a row of numbers names the columns: as 0, 1, 2, …, or as years."""
        filled = [cell for cell in self.texts[row] if cell]
        if len(filled) >= 3 and filled == [str(j) for j in range(len(filled))]:
            return True
        below = self._words_below(row)
        are_years = len(self.words(row)) > 1 and self.share(row, _YEAR.fullmatch) == 1
        return are_years and len(below) > 3 and not any(re.match(r"\d{4}", cell) for cell in below)

    def is_units(self, row: int) -> bool:
        """Whether a row has words where the others have numbers, and words that they never have."""
        below = set(self._words_below(row))

        def is_word(cell: str) -> bool:
            return not (self.is_gap(cell) or cell in below or re.search(r"^\W?\d", cell))

        is_data = self.share(row, self.is_value) or self.is_like_those_below(row)
        return self.share(row, is_word) > 0 and not is_data

    def share(self, row: int, test: Callable[[str], object]) -> float:
        """The share of the numeric columns in which a row's cell passes a test."""
        return sum(bool(test(cell)) for cell in self._numeric_cells(row)) / len(self._numeric)

    def is_full(self, row: int) -> bool:
        filled = sum(map(bool, self.texts[row]))
        return self.share(row, bool) >= 0.5 and filled >= max(min(self.width, 2), self.width / 2)

    def is_data(self, row: int) -> bool:
        values = self.share(row, self.is_value)
        gaps = self.share(row, self.is_gap)
        return self.is_full(row) and (values > 0.5 or (values > 0 and values + gaps > 0.999))

    def spells_pairs(self, row: int) -> bool:
        pairs = spelt_pairs(self.texts[row])
        return any(not is_role_word(str(pair.first)) for pair in pairs)


def find_header(rows: list[list[Any]], dialect: Dialect) -> tuple[list[str], int]:
    """Return the column names ("" where there is none) and the position of the first data row."""
    head = _FirstRows(rows, dialect.missing.all_words())
    texts = head.texts
    header = dialect.header
    is_told = dialect.skiprows is not None
    data = next(filter(head.is_data, range(len(rows))), len(rows))
    if header is False:
        return _no_header(head, 0 if is_told else data)
    if data + 1 < len(rows) and head.share(data + 1, _is_bound_word) > 0.5:
        # The row of numbers was a header, such as years above "min" and "max".
        data = next(filter(head.is_data, range(data + 2, len(rows))), data)
    for i in range(2, min(data, 20)):
        if names := _pandas_levels(head, i):
            return names, i + 1
    # Cut at its spaces, a sentence has more cells than any row of the table.
    longest = max(map(len, rows[data:]), default=0) + 1
    is_cut_up = dialect.sep == " " and data < len(rows)
    above = [i for i in range(data) if not is_cut_up or len(rows[i]) <= longest]
    for i in above:
        if (
            i
            and (i == 1 or not is_told)
            and not head.spells_pairs(i - 1)
            and (names := _two_rows(texts[i - 1], texts[i]))
        ):
            return names, i + 1
    full = list(filter(head.is_full, above)) or list(filter(head.is_full, range(data)))
    full = [i for i in full if not texts[i][0].startswith("#")] or full
    if header is None and data < len(rows) and not full:
        if not is_told and not head.is_numbered(data):
            return _no_header(head, data)
        shown = listing(filter(None, texts[data]), 3)
        text = f"The first row, {shown}, was taken as the header. If it is data, "
        warn(Message(text, PASS, Keyword("header", False, button="It is data"), "."))
    at = 0 if is_told else _header_row(head, full, data)
    names = _without_hash([_name(cell) for cell in texts[at]], head.width)
    if len(names) == head.width - 1 and all(len(cells) >= head.width for cells in rows[at + 1 :]):
        names.insert(0, "")  # R's write.table puts no name above the row names.
        if dialect.sep not in (" ", "\t"):
            warn(
                "The rows have one cell more than the header, so the first of each was taken as "
                "the row's name. If it is another cell that has no name, add that to the header."
            )
    below = at + 1
    one_row_between = below + 1 == data and data < len(rows)
    if one_row_between and head.is_units(below):
        units = listing(filter(None, texts[below]))
        text = f"The row under the header was taken for units and skipped: {units}."
        warn(_if_data(text, head, below))
        return names, data
    return names, below


def _no_header(head: _FirstRows, data: int) -> tuple[list[str], int]:
    """Return empty names. Rows above the first with values are titles, unless a label recurs."""
    first = data if data < len(head.texts) else 0
    while first and head.has_recurring_label(first - 1):
        first -= 1
    if first:
        skipped = listing((next(filter(None, cells)) for cells in head.texts[:first]), 3)
        warn(f"{first} row(s) above the first with values were skipped: {skipped}.")
    return [""] * max(map(filled_length, head.texts[first:])), first


def _header_row(head: _FirstRows, full: list[int], data: int) -> int:
    """Choose among the ``full`` rows, which stand above the first row of ``data``."""
    texts = head.texts
    if with_pairs := list(filter(head.spells_pairs, full)):
        return with_pairs[-1]
    wordy = [
        i for i in full if not head.share(i, head.is_value) and len(set(texts[i])) > head.width / 2
    ]
    wordy = [i for i in wordy if not head.is_like_those_below(i)] or wordy
    if data == len(texts):
        return (wordy[:1] or full or [0])[-1]  # The table holds nothing but words.
    # A title can be cut into as many cells as a header has, so prefer the lowest row of words.
    at = (wordy or full or [data])[-1]
    if at - 1 in wordy and filled_length(texts[at - 1]) == head.width:
        upper, lower = (listing(filter(None, texts[i]), 3) for i in (at - 1, at))
        warn(_if_data(f"{upper} was taken for a title, and {lower} for the header.", head, at))
    return at


def _if_data(text: str, head: _FirstRows, row: int) -> Message:
    """Finish a message about a row of words, which may be data whose values are missing."""
    remedy = Keyword("na_values", head.words(row), button="It is data, with missing values")
    way_out = Message("pass ", remedy, ".", app="treat it so.")
    return Message(f"{text} If that row is data with missing values, ", way_out)


def _without_hash(names: list[str], width: int) -> list[str]:
    """Take off the "# " with which NumPy and gnuplot begin a header."""
    if names[0] == "#" and len(names) == width + 1:
        return names[1:]
    bare = [names[0].removeprefix("# "), *names[1:]]
    pairs_more = len(spelt_pairs(bare)) > len(spelt_pairs(names))
    return bare if pairs_more else names


def _pandas_levels(head: _FirstRows, at: int) -> list[str] | None:
    """Read pandas's header: a row for each level, then the index's names in row ``at``."""
    width = max(map(len, head.texts[: at + 1]))
    *above, last = (cells + [""] * (width - len(cells)) for cells in head.texts[: at + 1])
    keys = filled_length(last)
    levels: list[list[str]] = []
    for row in reversed(range(at)):
        cells = above[row]
        if keys == width or any(cells[1:keys]) or not any(cells[keys:]) or head.spells_pairs(row):
            break
        levels.insert(0, cells[keys:])
    is_named = {bool(cells[0]) for cells in above[at - len(levels) :]}
    has_roles = any(sum(map(is_role_word, level)) > 1 for level in levels)
    if len(levels) < 2 or len(is_named) > 1 or not has_roles or any(map(is_value, last)):
        return None
    for outer, inner in pairwise(levels):  # In a workbook, a merged cell is named only once.
        for j in range(1, len(outer)):
            if inner[j] and not outer[j]:
                outer[j] = outer[j - 1]
    return [_name(name) for name in [*last[:keys], *join_levels(levels, " ")]]


def _name(cell: str) -> str:
    cell = re.sub(r"\s*[\r\n]+\s*", " ", cell)
    return cell[1:-1] if re.fullmatch(r"'.*'", cell) else unescape_formula(cell)


def _two_rows(upper: list[str], lower: list[str]) -> list[str] | None:
    """Join a row of variables, each above its columns, with the row of min and max below it."""
    words = [j for j, cell in enumerate(lower) if is_role_word(cell)]
    if len(words) < 2:
        return None
    start = words[0]
    while start and _STATISTIC.fullmatch(lower[start - 1]):
        start -= 1
    if not any(upper[start : words[0] + 2]):
        return None
    upper = upper + [""] * (len(lower) - len(upper))
    names = []
    variable = ""
    for j, (top, bottom) in enumerate(zip(upper, lower, strict=False)):
        if j in words:
            # A merged cell's name may stand above either of its two columns.
            starts_pair = words.index(j) % 2 == 0 and j + 1 < len(upper)
            above_next = upper[j + 1] if starts_pair else ""
            variable = top or above_next or variable
            names.append(f"{variable} {bottom}".strip())
        elif top and _STATISTIC.fullmatch(bottom):
            variable = top
            names.append(f"{top} {bottom}")
        else:
            names.append(" ".join(dict.fromkeys(filter(None, (top, bottom)))))
    return [_name(name) for name in names]
