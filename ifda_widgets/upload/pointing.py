"""The top of the raw file, at which the user points: the header, two columns, a missing mark."""

from dataclasses import replace
from typing import Any

from ..io.recipe import Recipe
from ..io.steps import PivotedSheet, Result, Source
from ..tables.names import KINDS
from ..ui.base import Element
from ..ui.inputs import cell_text
from .controls import OnEdit
from .editing import marks_of

_KIND_NAMES = ("lower, upper", "centre, range", "centre, radius", "centre, log range")
_AT_FIRST = 30  # This many lines and columns are shown until the user asks for more.
_LONGEST_CELL = 200
# Each line's cells come after the value of skiprows that would make that line the header.
Lines = list[tuple[int | None, list[str]]]


class RawFile(Element):
    """Shows the file as it is typed. A click sends a change of the recipe to ``on_edit``."""

    script = "raw_file.js"

    def __init__(self, on_edit: OnEdit) -> None:
        self._on_edit = on_edit
        self._result = Result(Source("", b""), Recipe())
        self._limit = _AT_FIRST
        super().__init__(visible=False)
        self.observe(lambda _: self._draw(), "visible")

    def show(self, result: Result) -> None:
        if result.source is not self._result.source:
            self._limit = _AT_FIRST
        self._result = result
        self._draw()

    @property
    def _columns(self) -> list[Any]:
        sheet = self._result.sheet
        return [] if sheet is None else list(sheet.frame)

    def _lines(self) -> Lines:
        sheet = self._result.sheet
        if isinstance(sheet, PivotedSheet):  # Its columns are not those of the file.
            rows = sheet.frame.head(self._limit).itertuples(index=False)
            return [(None, list(map(cell_text, row))) for row in rows]
        return list(self._result.source.top_lines(self._result.recipe, self._limit))

    def _draw(self) -> None:
        if not self.visible:
            return  # A large workbook is slow to open once more.
        recipe = self._result.recipe
        sheet = self._result.sheet
        lines = self._lines()
        columns = self._columns
        # A format such as Parquet stores its columns' names, so it has no lines to point at.
        is_typed = sheet is not None and sheet.lines is None
        header = self._header(lines)
        below = [cells for line, cells in lines if line is None or line >= (header or 0)]
        heads = self._heads(below)
        width = max([len(heads), *(len(cells) for _, cells in lines)])
        self.content = {
            "lines": [
                [
                    None if is_typed else line,
                    [cell[:_LONGEST_CELL] for cell in cells[: self._limit]],
                ]
                for line, cells in lines
            ],
            "header": header,
            "is_pointed": recipe.skiprows is not None,
            "has_none": recipe.header is False,
            "heads": heads[: self._limit],
            "columns": list(map(str, columns)),
            "pairs": [
                [str(pair.name), *map(columns.index, pair.columns), KINDS.index(pair.kind)]
                for pair in self._result.variables.pairs
            ],
            "kinds": _KIND_NAMES,
            "marks": list(marks_of(recipe)),
            "has_more": len(lines) >= self._limit or width > self._limit,
        }

    def _header(self, lines: Lines) -> int | None:
        """Return the line that was pointed at, or else the one that holds most of the names."""
        if self._result.recipe.skiprows is not None:
            return self._result.recipe.skiprows
        names = set(self._columns)
        counts = {line: len(names.intersection(map(str.strip, cells))) for line, cells in lines}
        return max(counts, key=lambda line: counts[line]) if any(counts.values()) else None

    def _heads(self, rows: list[list[str]]) -> list[int | None]:
        """Return the position in the sheet of each of the file's columns.

        That is None for a blank column and for the index, which the sheet leaves out.
        """
        sheet = self._result.sheet
        if sheet is None:
            return []
        frame = sheet.frame
        filled = sorted({place for cells in rows for place, cell in enumerate(cells) if cell})
        if len(filled) < frame.shape[1]:
            return list(range(frame.shape[1]))
        has_index = type(frame.index).__name__ != "RangeIndex" and sheet.lines is not None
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
        self._on_edit({"skiprows": line, "header": None if line is None else True})

    def on_no_header(self, has_none: bool) -> None:
        self._on_edit({"header": False if has_none else None})

    def on_mark(self, text: str, is_missing: bool) -> None:
        others = [mark for mark in marks_of(self._result.recipe) if mark != text.strip()]
        self._on_edit({"marks": [*others, text.strip()] if is_missing else others})

    def on_pair(self, first: int, second: int) -> None:
        """Pair two columns, by their positions. Any pair that had one of them is undone."""
        columns = self._columns[first], self._columns[second]
        others = [
            pair for pair in self._result.variables.pairs if set(pair.columns).isdisjoint(columns)
        ]
        name = _name_for(*map(str, columns))
        while name in [*self._columns, *(pair.name for pair in others)]:
            name += " (interval)"
        self._on_edit({"own_pairs": others, "pairs": {name: (*columns, "bounds")}})

    def on_unpair(self, name: str) -> None:
        others = [pair for pair in self._result.variables.pairs if str(pair.name) != name]
        self._on_edit({"own_pairs": others})

    def on_change_pair(self, name: str, to: str, kind: int) -> None:
        pairs = self._result.variables.pairs
        free = set(self._columns).difference(*(pair.columns for pair in pairs))
        if not to or to in free or (to != name and to in [pair.name for pair in pairs]):
            raise ValueError("Give each variable a name of its own.")
        changes: dict[str, Any] = {"name": to, "kind": KINDS[kind]}
        pairs = [replace(pair, **changes) if str(pair.name) == name else pair for pair in pairs]
        self._on_edit({"own_pairs": pairs})


def _name_for(first: str, second: str) -> str:
    """Name a pair by the whole words with which both its columns begin, if there are any."""
    ends = [end for end, sign in enumerate(first) if sign in " _.-"]
    stem = max((first[:end] for end in ends if second.startswith(first[: end + 1])), default="")
    return stem or f"{first} to {second}"
