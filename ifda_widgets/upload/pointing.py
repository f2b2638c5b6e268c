"""The top of the raw file, at which the user points: the header, two columns, a missing mark."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import Any

from ..explorer.base import Element
from ..explorer.inputs import cell_text
from ..io.formats.detection import raw_rows
from ..io.labelled import PivotedSheet
from ..io.options import Options
from ..io.sheet.grid import Sheet
from ..tables.names import KINDS, Pair
from .options import as_argument
from .troubles import Remedy

_KIND_NAMES = ("lower, upper", "centre, range", "centre, radius", "centre, log range")
_AT_FIRST = 30  # Lines, and columns too.
_LONGEST = 200  # Characters of a cell.
Lines = list[tuple[int | None, list[str]]]  # Each with the skiprows that makes it the header.


class RawFile(Element):
    """Calls ``on_remedy`` with the reading options that a click asks for."""

    script = "raw_file.js"

    def __init__(self, on_remedy: Callable[[Remedy], object]) -> None:
        self._on_remedy = on_remedy
        self._options: Options = {}
        self._sheet: Sheet | None = None
        self._pairs: list[Pair] = []
        self.start(b"")
        super().__init__()
        self.visible = False
        self.observe(lambda _: self._draw(), "visible")

    def start(self, content: bytes) -> None:
        self._file = content
        self._limit = _AT_FIRST
        self._cache: tuple[Any, Lines] = None, []

    def follow(self, options: Options, sheet: Sheet | None, pairs: list[Pair]) -> None:
        """Show how the file is read now. ``sheet`` is None if it was refused."""
        self._options = options
        self._sheet = sheet
        self._pairs = pairs
        self._draw()

    @property
    def _columns(self) -> list[Any]:
        return [] if self._sheet is None else list(self._sheet.frame)

    @property
    def _marks(self) -> list[str]:
        return self._options.get("na_values") or []

    def _lines(self) -> Lines:
        sheet = self._sheet
        if isinstance(sheet, PivotedSheet):  # Its columns are not those of the file.
            rows = sheet.frame.head(self._limit).itertuples(index=False)
            return [(None, list(map(cell_text, row))) for row in rows]
        count = self._limit + (self._options.get("skiprows") or 0)
        key = count, [self._options.get(name) for name in ("skiprows", "sheet", "sep", "encoding")]
        if key != self._cache[0]:
            self._cache = key, []
            with suppress(ValueError):  # The reader says why the file holds no table.
                self._cache = key, list(raw_rows(self._file, self._options, count))
        return self._cache[1]

    def _draw(self) -> None:
        if not self.visible or not self._options:
            return  # A large workbook is slow to open once more.
        lines = self._lines()
        columns = self._columns
        is_typed = self._sheet is not None and self._sheet.lines is None
        header = self._header(lines)
        below = [cells for line, cells in lines if line is None or line >= (header or 0)]
        heads = self._heads(below)
        width = max([len(heads), *(len(cells) for _, cells in lines)])
        self.content = {
            "lines": [
                [None if is_typed else line, [cell[:_LONGEST] for cell in cells[: self._limit]]]
                for line, cells in lines
            ],
            "header": header,
            "is_pointed": self._options["skiprows"] is not None,
            "has_none": self._options["header"] is False,
            "heads": heads[: self._limit],
            "columns": list(map(str, columns)),
            "pairs": [
                [str(pair.name), *map(columns.index, pair.columns), KINDS.index(pair.kind)]
                for pair in self._pairs
            ],
            "kinds": _KIND_NAMES,
            "marks": self._marks,
            "has_more": len(lines) >= self._limit or width > self._limit,
        }

    def _header(self, lines: Lines) -> int | None:
        """Return the line that was pointed at, or else the one that holds most of the names."""
        if self._options["skiprows"] is not None or self._sheet is None:
            return self._options["skiprows"]
        names = set(self._columns)
        counts = {line: len(names.intersection(map(str.strip, cells))) for line, cells in lines}
        return max(counts, key=lambda line: counts[line]) if any(counts.values()) else None

    def _heads(self, rows: list[list[str]]) -> list[int | None]:
        """Return the sheet's column that stands at each place. It has no blank ones, or index."""
        if self._sheet is None:
            return []
        frame = self._sheet.frame
        filled = sorted({place for cells in rows for place, cell in enumerate(cells) if cell})
        if len(filled) < frame.shape[1]:
            return list(range(frame.shape[1]))
        has_index = type(frame.index).__name__ != "RangeIndex" and self._sheet.lines is not None
        places = filled[frame.index.nlevels * has_index :]
        if len(places) < frame.shape[1]:
            places = filled
        at = dict(zip(places, range(frame.shape[1]), strict=False))
        return [at.get(place) for place in range(max(at, default=-1) + 1)]

    def on_more(self) -> None:
        self._limit *= 3
        self._draw()

    def on_header(self, line: int | None) -> None:
        """Make a line the header. With None, it is looked for again."""
        self._on_remedy({"skiprows": line, "header": None if line is None else True})

    def on_no_header(self, has_none: bool) -> None:
        self._on_remedy({"header": False if has_none else None})

    def on_mark(self, text: str, is_missing: bool) -> None:
        others = [mark for mark in self._marks if mark != text.strip()]
        self._on_remedy({"marks": [*others, text.strip()] if is_missing else others})

    def on_pair(self, first: int, second: int) -> None:
        columns = self._columns[first], self._columns[second]
        others = [pair for pair in self._pairs if set(pair.columns).isdisjoint(columns)]
        name = _name_for(*map(str, columns))
        while name in [*self._columns, *(pair.name for pair in others)]:
            name += " (interval)"
        new = as_argument([Pair(name, *columns)])
        self._on_remedy({"own_pairs": as_argument(others), "pairs": new})

    def on_unpair(self, name: str) -> None:
        others = [pair for pair in self._pairs if str(pair.name) != name]
        self._on_remedy({"own_pairs": as_argument(others)})

    def on_change_pair(self, name: str, to: str, kind: int) -> None:
        free = set(self._columns).difference(*(pair.columns for pair in self._pairs))
        if not to or to in free or (to != name and to in as_argument(self._pairs)):
            raise ValueError("Give each variable a name of its own.")
        pairs = [
            replace(pair, name=to, kind=KINDS[kind]) if str(pair.name) == name else pair
            for pair in self._pairs
        ]
        self._on_remedy({"own_pairs": as_argument(pairs)})


def _name_for(first: str, second: str) -> str:
    """Name a pair by the whole words with which both its columns begin, if there are any."""
    ends = [end for end, sign in enumerate(first) if sign in " _.-"]
    stem = max((first[:end] for end in ends if second.startswith(first[: end + 1])), default="")
    return stem or f"{first} to {second}"
