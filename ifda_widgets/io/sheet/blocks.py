"""Let Arrow split a stretch of lines, and accept it only where our own splitter would agree."""

import codecs
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import csv

from .cells import may_be_note, summary_word
from .text import cell_bytes, cell_ends, matches, trimmed

# The two splitters could differ on two kinds of cell. One has a quotation mark
# after a space, and the other is an unquoted [a, b] that the separator cuts in two.
_HALF_OPEN = r"[^\[(a-zA-Z]*[\[(][^\])]*"
_DOUBTFUL = {b'"': r' +".*', b"[": _HALF_OPEN, b"(": _HALF_OPEN}


@dataclass(frozen=True)
class Block:
    """Lines that are each one ordinary row of data, as columns of text."""

    line: int
    count: int
    columns: list[pa.Array]
    source: "Source"


@dataclass(frozen=True)
class Source:
    """A block's bytes, from which a column can be had again."""

    content: memoryview
    sep: str
    width: int

    def column(self, position: int) -> pa.Array:
        return self.columns([position])[0]

    def columns(self, positions: list[int]) -> list[pa.Array]:
        names = [str(position) for position in range(self.width)]
        size = len(self.content) + 1
        table = csv.read_csv(
            pa.BufferReader(pa.py_buffer(self.content)),
            csv.ReadOptions(use_threads=False, block_size=size, column_names=names),
            csv.ParseOptions(delimiter=self.sep, newlines_in_values=True, ignore_empty_lines=False),
            csv.ConvertOptions(
                check_utf8=False,
                column_types=dict.fromkeys(names, pa.string()),
                include_columns=[names[position] for position in positions],
            ),
        )
        return [c.chunk(0) if c.num_chunks == 1 else c.combine_chunks() for c in table.columns]


def clean_block(
    text: bytes, start: int, stop: int, sep: str, names: list[str], line: int
) -> Block | None:
    """Return the lines of ``text[start:stop]`` as a block, or None if any needs a closer look."""
    if not sep.isascii() or text.startswith(codecs.BOM_UTF8, start):
        return None
    source = Source(memoryview(text)[start:stop], sep, len(names))
    try:
        columns = source.columns(list(range(len(names))))
    except pa.ArrowInvalid:
        return None
    has_doubtful_mark = any(text.find(mark, start, stop) >= 0 for mark in _DOUBTFUL)
    if has_doubtful_mark and any(map(_has_doubtful_cell, columns)):
        return None
    first = trimmed(columns[0])
    last = [column[-1].as_py() for column in columns]
    has_comment = b"#" in cell_bytes(first) and pc.any(pc.starts_with(first, "# ")).as_py()
    if has_comment or may_be_note(last) or summary_word(last):
        return None
    if _has_row(first, columns, names) or _has_row(first, columns, [""] * len(names)):
        return None
    return Block(line, len(first), columns, source)


def _has_doubtful_cell(cells: pa.Array) -> bool:
    raw = cell_bytes(cells)
    if b"\n" in raw or b"\r" in raw:
        return True
    return any(mark in raw and matches(form, cells).any() for mark, form in _DOUBTFUL.items())


def _has_row(first: pa.Array, columns: list[pa.Array], cells: list[str]) -> bool:
    """Whether some row is exactly ``cells``, but for spaces."""
    if cells[0].encode() not in cell_bytes(first):
        return False
    if not cells[0] and np.diff(cell_ends(first)).all():
        return False
    rows = np.flatnonzero(np.asarray(pc.equal(first, cells[0])))
    for column, cell in zip(columns[1:], cells[1:], strict=True):
        if not len(rows):
            break
        rows = rows[np.asarray(pc.equal(pc.utf8_trim_whitespace(column.take(rows)), cell))]
    return len(rows) > 0
