"""Split text into rows of cells."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice

from .values import is_value

Row = tuple[int, list[str]]  # The line number, and the cells.

_SEPARATORS = ("\t", ";", "|", ",", " ")
_SPACED = re.compile(r'"((?:[^"]|"")*)"|(\[[^\]]*\](?!\S)|[^ \t\r\n]+)')
_OPEN_CELL = re.compile(r"\s*[\[(]\s*[-+]?[\d.,eE+-]+\s*")


def split_text(text: str, sep: str | None) -> tuple[Iterator[Row], str]:
    """Return the rows, and the separator: the given one, a declared one, or the best fit."""
    if declared := re.match(r'"?sep=(.)"?[^\r\n]*', text):
        text, sep = text[declared.end() :], sep or declared[1]
    if sep is not None and len(sep) != 1:
        raise ValueError(f"sep must be one character, such as ';' or ' '; got {sep!r}.")
    sep = sep or _sniff(text[:300_000])
    return _rows(text, sep, strict=True), sep


def _rows(text: str, sep: str, *, strict: bool) -> Iterator[Row]:
    lines = io.StringIO(text, newline="")
    if sep == " ":
        for number, line in enumerate(lines, 1):
            yield (
                number,
                [bare or quoted.replace('""', '"') for quoted, bare in _SPACED.findall(line)],
            )
        return
    brackets = "[" in text or "(" in text
    reader, start = csv.reader(lines, delimiter=sep, skipinitialspace=True), 1
    try:
        for cells in reader:
            if strict and reader.line_num > start and _swallows_rows(cells, sep):
                raise csv.Error
            yield start, _rejoined(cells, sep) if brackets else cells
            start = reader.line_num + 1
    except csv.Error:
        if strict:
            raise ValueError(
                f'Line {start} opens a quotation mark (") that is not closed. Close or remove it.'
            ) from None


def _swallows_rows(cells: list[str], sep: str) -> bool:
    """Whether a cell of several lines has what look like rows of numbers in it."""
    return any(
        sum(map(is_value, line.split(sep))) > 1 for cell in cells for line in cell.splitlines()[1:]
    )


def _rejoined(cells: list[str], sep: str) -> list[str]:
    """Put back together an unquoted ``[a, b]`` that the separator cut in two."""
    joined: list[str] = []
    for cell in cells:
        if cell.rstrip().endswith(("]", ")")) and joined and _OPEN_CELL.fullmatch(joined[-1]):
            joined[-1] += f"{sep} {cell}"
        else:
            joined.append(cell)
    return joined


def _sniff(sample: str) -> str:
    """Choose the separator that yields the most values, then the most rows of one length."""
    scores = {}
    for sep in _SEPARATORS:
        rows = [cells for _, cells in islice(_rows(sample, sep, strict=False), 60) if any(cells)]
        lengths = Counter(len(cells) for cells in rows if len(cells) > 1)
        width, regular = max(lengths.items(), key=lambda item: item[::-1], default=(0, 0))
        if sum(lengths.values()) >= len(rows) / 2 and regular:
            # R writes no name above the row names, so its header is one cell short.
            regular += sep == " " and len(rows[0]) == width - 1
            scores[sep] = (sum(is_value(c) for cells in rows for c in cells), regular)
    if "\t" in scores and scores["\t"][0]:
        return "\t"
    if " " in scores and (";" in scores or scores[" "][1] < max(s[1] for s in scores.values())):
        del scores[" "]
    return max(scores, key=scores.__getitem__, default=",")
