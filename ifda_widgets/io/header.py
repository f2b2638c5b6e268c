"""Find the column names among the first rows of a grid."""

import re
from collections import Counter
from collections.abc import Callable, Collection
from datetime import date
from itertools import pairwise
from typing import Any

from ..common.messages import listing, warn
from ..tables.advice import Advice
from ..tables.labels import MISSING
from ..tables.names import is_role_word, join_levels, match_names
from .escaping import restore
from .grammar import SINGLE, is_typed_range, is_value


def as_text(cell: Any) -> str:
    if isinstance(cell, str):
        return cell.strip()
    if isinstance(cell, float) and cell.is_integer() and abs(cell) < 1e15:
        return str(int(cell))
    if isinstance(cell, date):
        return cell.isoformat()
    return "" if cell is None else str(cell)


def filled_length(cells: list[Any]) -> int:
    return max(j for j, cell in enumerate(cells) if as_text(cell)) + 1


def may_be_footer(cells: list[Any]) -> bool:
    """Whether a row would be a total or a note, were it among the last."""
    if len(cells) <= 2:
        return False
    if as_text(cells[0]).lower().rstrip(":") in ("total", "totals", "grand total", "sum"):
        return True
    if as_text(cells[-1]) or any(map(is_value, cells)):
        return False
    return sum(bool(as_text(cell)) for cell in cells) <= max(1, len(cells) // 3)


def _is_any_value(cell: Any) -> bool:
    return is_value(cell) or is_typed_range(cell) or re.fullmatch(SINGLE, str(cell)) is not None


class _Head:
    """The first rows of a grid, judged against the shape of the lower half of them."""

    def __init__(self, rows: list[list[Any]], declared: Collection[str]) -> None:
        self.texts = [[as_text(cell) for cell in cells] for cells in rows]
        tail = rows[len(rows) // 2 :]
        self.width = Counter(map(filled_length, tail)).most_common(1)[0][0]
        self._declared = declared
        # Names too can look like 0-14, so such cells count only in columns that hold the like.
        for test in (is_value, _is_any_value):
            counts = Counter(j for cells in tail for j, cell in enumerate(cells) if test(cell))
            numeric = [j for j, count in counts.items() if count >= len(tail) / 2]
            if numeric:
                break
        self._numeric = numeric or list(range(self.width))
        values = (cells[j] for cells in tail for j in numeric if j < len(cells))
        has_ranges = any(not is_value(cell) and _is_any_value(cell) for cell in values)
        self.is_value = _is_any_value if has_ranges else is_value

    def is_gap(self, cell: str) -> bool:
        return cell.lower() in MISSING or cell in self._declared

    def is_like_those_below(self, row: int) -> bool:
        """Whether a row without values is data all the same, by its gaps or a recurring label."""
        cells = self.texts[row]
        below = [other for other in self.texts[row + 1 :] if other != cells]
        labels = [j for j, cell in enumerate(cells) if cell and j not in self._numeric]
        recurs = any(other[j : j + 1] == [cells[j]] for j in labels for other in below)
        return recurs or self.share(row, self.is_gap) == 1

    def is_units(self, row: int) -> bool:
        """Whether a row has words where the others have numbers, and words that they never have."""
        below = {
            cells[j] for cells in self.texts[row + 1 :] for j in self._numeric if j < len(cells)
        }

        def is_word(cell: str) -> bool:
            return not (self.is_gap(cell) or cell in below or re.search(r"^\W?\d", cell))

        is_data = self.share(row, self.is_value) or self.is_like_those_below(row)
        return self.share(row, is_word) > 0 and not is_data

    def share(self, row: int, test: Callable[[str], object]) -> float:
        """The share of the numeric columns in which a row's cell passes a test."""
        cells = self.texts[row]
        return sum(bool(test(cells[j])) for j in self._numeric if j < len(cells)) / len(
            self._numeric
        )

    def is_full(self, row: int) -> bool:
        filled = sum(map(bool, self.texts[row]))
        return self.share(row, bool) >= 0.5 and filled >= max(min(self.width, 2), self.width / 2)

    def is_data(self, row: int) -> bool:
        values = self.share(row, self.is_value)
        gaps = self.share(row, self.is_gap)
        return self.is_full(row) and (values > 0.5 or (values > 0 and values + gaps > 0.999))

    def spells_pairs(self, row: int) -> bool:
        pairs = match_names(tuple(self.texts[row]))[0]
        return any(not is_role_word(str(pair.first)) for pair in pairs)


def find_header(
    rows: list[list[Any]], header: bool | None, declared: Collection[str]
) -> tuple[list[str], int]:
    """Return the column names ("" where there is none) and the position of the first data row."""
    head = _Head(rows, declared)
    texts = head.texts
    data = next(filter(head.is_data, range(len(rows))), len(rows))
    first = data if data < len(rows) else 0
    full = list(filter(head.is_full, range(data)))
    full = [i for i in full if not texts[i][0].startswith("#")] or full
    if header is False:
        return [""] * max(map(filled_length, rows[first:])), first
    for i in range(2, min(data, 20)):
        if names := _pandas_levels(head, i):
            return names, i + 1
    for i in range(1, data):
        words = [j for j, cell in enumerate(texts[i]) if is_role_word(cell)]
        if (
            len(words) > 1
            and any(texts[i - 1][words[0] : words[0] + 2])
            and not head.spells_pairs(i - 1)
        ):
            return _two_rows(texts[i - 1], texts[i], words), i + 1
    if header is None and data < len(rows) and not full:
        counting = [cell for cell in texts[data] if cell]
        if len(counting) < 3 or counting != [str(j) for j in range(len(counting))]:
            return find_header(rows, False, declared)
        text = (
            "The first row, 0, 1, 2, …, was taken as the header. If it is data, pass header=False."
        )
        warn(Advice(text, {"It is data": {"header": False}}))
    # A title can be cut into as many cells as a header has, so prefer the lowest row of words.
    wordy = [
        i for i in full if not head.share(i, head.is_value) and len(set(texts[i])) > head.width / 2
    ]
    with_pairs = list(filter(head.spells_pairs, full))
    wordy = [i for i in wordy if not head.is_like_those_below(i)] or wordy
    if data == len(rows):
        wordy = wordy[:1]  # A table of nothing but words.
    candidates = with_pairs or wordy or full or [first]
    at = candidates[-1]
    names = [_name(cell) for cell in texts[at]]
    if len(names) == head.width - 1 and all(len(cells) >= head.width for cells in rows[at + 1 :]):
        names.insert(0, "")  # R's write.table puts no name above the row names.
    below = at + 1
    one_row_between = below + 1 == data and data < len(rows)
    if one_row_between and head.is_units(below):
        units = listing(filter(None, texts[below]))
        warn(f"The row under the header was taken for units and skipped: {units}.")
        return names, data
    return names, below


def _pandas_levels(head: _Head, at: int) -> list[str] | None:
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
    return cell[1:-1] if re.fullmatch(r"'.*'", cell) else restore(cell)


def _two_rows(upper: list[str], lower: list[str], words: list[int]) -> list[str]:
    """Join a row of variables, each above two columns, with the row of min and max below it."""
    upper = upper + [""] * (len(lower) - len(upper))
    names, variable = [], ""
    for j, (top, bottom) in enumerate(zip(upper, lower, strict=False)):
        if j in words:
            # A merged cell's name may stand above either of its two columns.
            starts_pair = words.index(j) % 2 == 0 and j + 1 < len(upper)
            above_next = upper[j + 1] if starts_pair else ""
            variable = top or above_next or variable
            names.append(f"{variable} {bottom}".strip())
        else:
            names.append(" ".join(dict.fromkeys(filter(None, (top, bottom)))))
    return [_name(name) for name in names]
