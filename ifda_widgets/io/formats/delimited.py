"""Split text into rows of cells. Arrow takes the stretches that are clean."""

import csv
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice

from ...common.messages import warn
from .. import limits
from ..sheet.blocks import Block, clean_block
from ..sheet.cells import Row
from ..sheet.grammar import is_typed_range, is_value

BLOCK_BYTES = 2**20
TAIL_BYTES = 2**11  # The end of a file, where notes and totals are, is never left to Arrow.

SEPARATORS = ("\t", ";", "|", ",", " ")
_LINE = re.compile(rb"[^\r\n]*(?:\r\n?|\n)|[^\r\n]+")
_SPACED = re.compile(r'"((?:[^"]|"")*)"|(\[[^\]]*\](?!\S)|[^ \t\r\n]+)')
_OPEN_CELL = re.compile(r"\s*[\[(]\s*[-+]?[\d.,eE+-]+\s*")
_NOT_CLOSED = 'opens a quotation mark (") that is not closed. Close or remove it.'
_TOO_LONG = "has a cell that is longer than the limit of {:,} characters. Shorten that cell."


class Splitter:
    """Moves through UTF-8 text. ``sep`` is the given separator, a declared one, or the best fit."""

    def __init__(
        self, content: bytes, sep: str | None, skip: int = 0, *, strict: bool = True
    ) -> None:
        self._content = content
        self._offset = 0
        self._line = 1
        self._strict = strict
        if declared := re.match(r'"?sep=(.)', content[:200].decode(errors="ignore")):
            skip = max(skip, 1)
            sep = sep or declared[1]
        if sep is not None and len(sep) != 1:
            raise ValueError(f"sep must be one character, such as ';' or ' '; got {sep!r}.")
        for found in islice(_LINE.finditer(content), skip):
            self._offset = found.end()
            self._line = self._line + 1
        sample = content[self._offset : self._offset + 300_000].decode(errors="ignore").encode()
        self.sep = sep or _detect_separator(sample)
        self._has_brackets = b"[" in content or b"(" in content

    def first_lines(self, count: int) -> list[list[str]]:
        """Cut each of the file's first lines by itself, so that no fault in one hides the next."""
        lines = (found[0][: 2**16] for found in islice(_LINE.finditer(self._content), count))
        return [self._cut(line.decode(errors="ignore").rstrip("\r\n")) for line in lines]

    def _cut(self, line: str) -> list[str]:
        if self.sep == " ":
            return [bare or quoted.replace('""', '"') for quoted, bare in _SPACED.findall(line)]
        cells = next(csv.reader([line], delimiter=self.sep, skipinitialspace=True), [])
        return _rejoined(cells, self.sep)

    def rows(self) -> Iterator[Row]:
        """Yield rows from where the last one ended."""
        if self.sep == " ":
            for line in self._lines():
                yield self._line - 1, self._cut(line)
            return
        start = self._offset
        number = self._line
        try:
            for cells in csv.reader(self._lines(), delimiter=self.sep, skipinitialspace=True):
                if self._strict and self._line > number + 1:
                    self._check_long_row(cells, self._content[start : self._offset], number)
                yield number, _rejoined(cells, self.sep) if self._has_brackets else cells
                start = self._offset
                number = self._line
        except csv.Error as error:
            if self._strict:
                is_too_long = "field limit" in str(error) and self._is_closed(start)
                problem = _TOO_LONG.format(csv.field_size_limit()) if is_too_long else _NOT_CLOSED
                raise ValueError(f"Line {number} {problem}") from None

    def _is_closed(self, start: int) -> bool:
        """Whether each quoted cell of the row that starts there is closed where a cell can end."""
        ends = b"(?=" + re.escape(self.sep.encode()) + rb"|[\r\n]|$)"
        row = re.compile(rb'(?:[^"\r\n]++|"(?:[^"]++|"")*+"' + ends + rb")*+(?:[\r\n]|$)")
        return row.match(self._content, start) is not None

    def rows_as_written(self) -> Iterator[Row]:
        """Yield the same as ``rows``, but with the spaces that follow a separator."""
        start = self._offset
        for number, cells in self.rows():
            text = self._content[start : self._offset].decode().rstrip("\r\n")
            whole = text.split(self.sep)
            yield number, whole if len(whole) == len(cells) and '"' not in text else cells
            start = self._offset

    def rest(self, names: list[str]) -> Iterator[Row | Block]:
        """Yield what is left, in whole blocks wherever every line is an ordinary row of data."""
        content = self._content
        self._check_size(len(names))
        # Each block has a cost for each column. A long file can spare the memory for larger ones.
        size = BLOCK_BYTES * min(1 + len(names) // 32 + len(content) // 2**24, 4)
        while self._offset < len(content):
            limit = min(self._offset + size, len(content) - TAIL_BYTES)
            stop = content.rfind(b"\n", self._offset, max(limit, 0)) + 1
            may_be_block = stop and self.sep != " "
            start = self._offset
            if may_be_block and (
                block := clean_block(content, start, stop, self.sep, names, self._line)
            ):
                self._offset = stop
                self._line = self._line + block.count
                yield block
                continue
            stop = stop or self._offset + BLOCK_BYTES
            for row in self.rows():
                yield row
                if self._offset >= stop:
                    break

    def _check_size(self, width: int) -> None:
        """Refuse a table that is past the limit before parsing any of it."""
        content = self._content
        if len(content) > limits.MAX_CELLS:
            lines = content.count(b"\n") or content.count(b"\r")
            # Blank lines are no cells, and nor are separators in quoted text.
            if lines * width > limits.MAX_CELLS:
                filled = content.count(self.sep.encode()) // max(width - 1, 1)
                limits.check_cells(min(lines, filled), width)

    def _lines(self) -> Iterator[str]:
        for found in _LINE.finditer(self._content, self._offset):
            line = found[0].decode()
            if len(line) > 2**20:
                limits.check_columns(line.count(self.sep) + 1)
            self._offset = found.end()
            self._line = self._line + 1
            yield line

    def _check_long_row(self, cells: list[str], source: bytes, number: int) -> None:
        """Tell a quoted cell of several lines from a stray quotation mark that swallows rows."""
        lines = [line.decode() for line in _LINE.findall(source)]
        inside = [line.split(self.sep) for cell in cells for line in cell.splitlines()[1:]]
        if all('"' in map(str.strip, line.split(self.sep)) for line in (lines[0], lines[-1])):
            inside += [line.split(self.sep) for line in lines]  # These may be ditto marks.
        numeric = [line for line in inside if _count_values(line) > 1]
        if not numeric:
            return
        # This raises csv.Error unless the cell is closed where a cell can end.
        list(csv.reader(lines, delimiter=self.sep, skipinitialspace=True, strict=True))
        starts_as_row = len(lines[0].split(self.sep)) == len(cells)
        if starts_as_row and any(len(line) == len(cells) for line in numeric):
            warn(
                f"Lines {number} to {self._line - 1} were read as one row, because a quoted cell "
                'spans them. If they are several rows, remove the quotation marks (").'
            )


def _count_values(cells: list[str]) -> int:
    return sum(1 if is_value(cell) else 2 * is_typed_range(cell) for cell in cells)


def _rejoined(cells: list[str], sep: str) -> list[str]:
    """Put back together an unquoted ``[a, b]`` that the separator cut in two."""
    joined: list[str] = []
    for cell in cells:
        if cell.rstrip().endswith(("]", ")")) and joined and _OPEN_CELL.fullmatch(joined[-1]):
            joined[-1] += f"{sep} {cell}"
        else:
            joined.append(cell)
    return joined


def _detect_separator(sample: bytes) -> str:
    """Choose the separator that yields the most values, then the most rows of one length."""
    # A long preamble of comments says nothing of the table, but its last line may be the header.
    if comments := re.match(rb"(?:#[^\r\n]*[\r\n]+(?=#))+", sample):
        sample = sample[comments.end() :]
    grids = {}
    regular = {}
    for sep in (sep for sep in SEPARATORS if sep.encode() in sample):
        first = islice(Splitter(sample, sep, strict=False).rows(), 60)
        rows = [cells for _, cells in first if any(cells)]
        lengths = Counter(len(cells) for cells in rows if len(cells) > 1)
        width, count = max(lengths.items(), key=lambda item: item[::-1], default=(0, 0))
        # The lines above a table may outnumber its rows.
        ends_as_table = sep != " " and [len(cells) for cells in rows[-4:]] == [width] * 4
        if count and (ends_as_table or sum(lengths.values()) >= len(rows) / 2):
            grids[sep] = rows
            # R writes no name above the row names, so its header is one cell short.
            regular[sep] = count + (sep == " " and len(rows[0]) == width - 1)
    if " " in grids and (";" in grids or regular[" "] < max(regular.values())):
        del grids[" "]
    if len(grids) < 2:
        return next(iter(grids), ",")
    values = {sep: sum(map(_count_values, rows)) for sep, rows in grids.items()}
    if values.get("\t"):
        return "\t"
    # Cut at its decimal commas, "1,5-2,5;3,5-4,5" yields more values than it holds.
    if values.get(";") and "," in values and regular[";"] > regular[","]:
        del values[","]
    return max(values, key=lambda sep: (values[sep], regular[sep]))
