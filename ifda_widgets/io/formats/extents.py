"""Measure what a file would unfold to, before a parser sets memory aside for it.

A few bytes can declare a far cell, a million repeated rows, or one long text in every cell.
"""

import re
import struct
from collections.abc import Iterable, Iterator
from typing import Any
from xml.parsers import expat

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from .. import limits

ENTITIES = "The XML declares entities, which are never expanded. Remove them."
_CELL = re.compile(rb"<(?:\w+:)?c\s(?:[^>]*?\s)?r\s*=\s*[\"']([A-Za-z]+)(\d+)")
_ROW = re.compile(rb"<(?:\w+:)?row\s(?:[^>]*?\s)?r\s*=\s*[\"'](\d+)")
_SHARED_CELL = re.compile(rb"t=[\"']s[\"'][^>]*>\s*<(?:\w+:)?v>(\d+)")


def check_workbook(parts: Iterable[tuple[str, bytes]]) -> None:
    """Check the named parts of a zipped workbook: .xlsx, .xlsb or .ods."""
    uses = []
    lengths = np.zeros(0, int)
    for name, part in parts:
        if name.lower() == "content.xml":
            _OpenDocument().check(part)
        elif name.endswith(".bin"):
            if "worksheets/" in name:
                _check_binary_sheet(part)
        elif name.lower().endswith("sharedstrings.xml"):
            lengths = np.array([len(text) for text in re.split(rb"<(?:\w+:)?si[\s/>]", part)[1:]])
        else:
            _check_xml_sheet(part)
            numbers = (min(int(cell[1]), 2**40) for cell in _SHARED_CELL.finditer(part))
            uses.append(np.fromiter(numbers, int))
    limits.check_unpacked(sum(int(lengths[used[used < len(lengths)]].sum()) for used in uses))


def _check_xml_sheet(part: bytes) -> None:
    # The key is the column's letters.
    last_rows = {cell[1]: cell[2] for cell in _CELL.finditer(part)}
    if last_rows:
        last = max(map(bytes.upper, last_rows), key=lambda letters: (len(letters), letters))
        width = sum((letter - 64) * 26**place for place, letter in enumerate(reversed(last)))
        limits.check_cells(max(map(int, [*last_rows.values(), *_ROW.findall(part)])), width)


def _check_binary_sheet(part: bytes) -> None:
    rows = columns = 0
    for kind, start in _records(part):
        # Record 0 starts a row, and 2 to 11 are cells with values. Each begins with its position.
        if kind == 0:
            rows = max(rows, int.from_bytes(part[start : start + 4], "little") + 1)
        elif 2 <= kind <= 11:
            columns = max(columns, int.from_bytes(part[start : start + 4], "little") + 1)
            limits.check_cells(rows, columns)


def _records(part: bytes) -> Iterator[tuple[int, int]]:
    """Yield each record's kind and start. Its kind and size are written seven bits to a byte."""
    head = re.compile(rb"([\x80-\xff]?[\x00-\xff])([\x80-\xff]{0,3}[\x00-\xff])")
    at = 0
    while found := head.match(part, at):
        kind, size = (
            sum((byte & 127) << 7 * place for place, byte in enumerate(group))
            for group in found.groups()
        )
        yield kind, found.end()
        at = found.end() + size


class _OpenDocument:
    """Counts an .ods file's cells and text. Empty rows and columns at the end do not count."""

    def __init__(self) -> None:
        self._earlier_cells = self._text = 0  # All sheets are loaded at once.
        self._rows = self._column = self._height = self._width = 0
        self._row_repeats = self._copies = 1

    def check(self, part: bytes) -> None:
        parser = expat.ParserCreate()
        parser.StartElementHandler = self._start
        parser.CharacterDataHandler = lambda text: self._add_text(len(text.strip()))
        parser.EntityDeclHandler = _refuse_entities
        try:
            parser.Parse(part, True)
        except expat.ExpatError as error:
            raise ValueError(f"The workbook is damaged ({error}). Save it again.") from None

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        tag = tag.rpartition(":")[2]
        given = {name.rpartition(":")[2]: value for name, value in attributes.items()}
        if tag == "table":
            self._earlier_cells += self._height * self._width
            self._rows = self._height = self._width = 0
        elif tag == "table-row":
            self._row_repeats = _repeats(given.get("number-rows-repeated"))
            self._rows = self._rows + self._row_repeats
            self._column = 0
        elif tag in ("table-cell", "covered-table-cell"):
            repeats = _repeats(given.get("number-columns-repeated"))
            self._column += repeats
            self._copies = repeats * self._row_repeats
            if any("value" in name or name == "formula" for name in given):
                self._height = self._rows
                self._width = max(self._width, self._column)
                limits.check_cells(self._height + self._earlier_cells // self._width, self._width)
                self._add_text(len(given.get("string-value", "") + given.get("formula", "")))
        elif tag == "s":  # This tag stands for a run of spaces.
            self._add_text(_repeats(given.get("c")))

    def _add_text(self, length: int) -> None:
        self._text += length * self._copies
        limits.check_unpacked(self._text)


def _repeats(text: str | None) -> int:
    digits = re.search(r"\d{1,30}", text or "")
    return max(int(digits[0]), 1) if digits else 1


def _refuse_entities(*_: Any) -> None:
    raise ValueError(ENTITIES)


def check_stata(content: bytes) -> None:
    """Read the numbers of rows and columns from the header of a .dta file."""
    tagged = re.match(
        rb"(?s).{0,60}<byteorder>(...)</byteorder><K>(.{2,4}?)</K><N>(.{4,8}?)</N>", content
    )
    if tagged:
        order: Any = "big" if tagged[1] == b"MSF" else "little"
        columns, rows = (int.from_bytes(tagged[group], order) for group in (2, 3))
    else:
        form = ">HI" if content[1] == 1 else "<HI"
        columns, rows = struct.unpack_from(form, content.ljust(10), 4)
    limits.check_cells(rows, columns)


def check_parquet(content: bytes) -> None:
    """Count the values, those inside lists too, and the text that dictionaries stand for."""
    from pyarrow import parquet

    about = parquet.read_metadata(pa.BufferReader(content))
    limits.check_cells(about.num_rows, about.num_columns)
    groups = [about.row_group(k) for k in range(about.num_row_groups)]
    limits.check_unpacked(sum(group.total_byte_size for group in groups))
    chunks = [(j, group.column(j)) for group in groups for j in range(about.num_columns)]
    limits.check_cells(sum(chunk.num_values for _, chunk in chunks), 1)
    size = sum(chunk.num_values * (about.schema.column(j).length or 0) for j, chunk in chunks)
    limits.check_unpacked(size)
    categories = [f.name for f in about.schema.to_arrow_schema() if pa.types.is_dictionary(f.type)]
    coded = {
        chunk.path_in_schema
        for _, chunk in chunks
        if chunk.physical_type == "BYTE_ARRAY" and chunk.has_dictionary_page
    }
    for path in sorted(coded.difference(categories)):
        file = parquet.ParquetFile(pa.BufferReader(content), read_dictionary=[path])
        for batch in file.iter_batches(columns=[path], use_threads=False):
            size += sum(map(_text_size, batch.columns))
            limits.check_unpacked(size)


def _text_size(values: pa.Array) -> int:
    if pa.types.is_dictionary(values.type):
        return int(pc.sum(pc.binary_length(values.dictionary).take(values.indices)).as_py() or 0)
    if pa.types.is_struct(values.type):
        return sum(map(_text_size, values.flatten()))
    return _text_size(values.values) if pa.types.is_nested(values.type) else 0
