"""Tell a file's format from its content, and hand it to the parser for that format."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import chain, islice
from typing import Any, TypeAlias

import pandas as pd

from ...common.inputs import FileLike
from ...common.messages import Keyword, Message, collecting, plain, warn
from ..options import Options
from ..sheet.cells import Row, as_text
from ..sheet.grid import Sheet, build_sheet, read_grid, typed_sheet
from ..sheet.values import Dialect
from . import binary, decoding, foreign, records, sources, workbooks
from .delimited import Splitter
from .symbolic import is_rsda, read_rsda, read_sodas

# A format that stores its columns' types gives a frame, and one that stores only their names gives
# records. A worksheet gives its rows, and any other text its UTF-8.
Content: TypeAlias = pd.DataFrame | records.Records | list[Row] | bytes


@dataclass(frozen=True)
class File:
    content: Content
    others: tuple[str, ...] = ()  # These name its worksheets or tables.
    doubts: tuple[str, ...] = ()  # These become the sheet's ``doubts``.
    worksheet: str = ""  # This names the one that was read.


def open_file(source: Any, options: Options) -> File:
    content = sources.load(source)
    sheet = options.get("sheet")
    foreign.refuse(content)
    if content.startswith(binary.PARQUET):
        return File(binary.read_parquet(content))
    if binary.STATA.match(content):
        return File(binary.read_stata(content))
    if content.startswith(binary.RDA + binary.RDS):
        return File(*binary.read_r(content, sheet))
    if content.startswith(workbooks.WORKBOOK):
        return File(*workbooks.read_workbook(content, sheet))
    encoding = options.get("encoding") or decoding.declared_encoding(content)
    content = decoding.as_utf8(content, encoding)
    if re.match(rb"\s*(?:<\?xml|<assofile|<!)", content):
        return File(read_sodas(content.decode()))
    if records.ARFF.match(content):
        return File(records.read_arff(content.decode()))
    if records.JSON.match(content) and not options.get("skiprows"):
        return File(*records.read_json(content.decode(), sheet))
    return File(content)


def parse(content: Content, dialect: Dialect) -> Sheet:
    """Make typed columns of any kind of content."""
    skip = dialect.skiprows or 0
    if isinstance(content, bytes):
        splitter = Splitter(content, dialect.sep, skip)
        return _from_rows(splitter.rows(), replace(dialect, sep=splitter.sep), splitter.rest)
    dialect = replace(dialect, sep=None)
    if isinstance(content, list):
        return _from_rows(iter(content[skip:]), dialect)
    if skip:
        text = " was not used, because this format stores the names of its columns."
        warn(Message(Keyword("skiprows", skip), text))
    if isinstance(content, records.Records):
        dialect = replace(dialect, decimal=content.decimal or dialect.decimal)
        return build_sheet(content.names, enumerate(content.rows), dialect, has_lines=False)
    return typed_sheet(content, dialect)


def _from_rows(rows: Iterator[Row], dialect: Dialect, rest: Any = None) -> Sheet:
    head = list(islice(rows, 20))
    for position, (_, cells) in enumerate(head):
        if is_rsda(cells):
            return read_rsda(cells, chain(head[position + 1 :], rows), dialect)
    return read_grid(chain(head, rows), dialect, rest)


def raw_rows(source: FileLike | bytes, options: Options, limit: int) -> list[tuple[int, list[str]]]:
    """Return the first ``limit`` lines of a text file or a worksheet, cut into cells.

    Each comes with the value of ``skiprows`` that would make it the header. No line is left out,
    and a blank one has no filled cell. A format that stores its columns' names gives those names
    and then its first rows. Only a file that holds no text or table at all raises a ValueError.

    ``options`` are keywords of ``read_intervals``. They choose the sheet, the encoding and the
    separator, which is detected below ``skiprows``.
    """
    packed = sources.read_bytes(source)
    with collecting():  # Reading the file gives the warnings.
        try:
            content = open_file(packed, options).content
        except decoding.BadText as error:
            content = error.readable.encode()
    if isinstance(content, bytes):
        splitter = Splitter(content, options.get("sep"), options.get("skiprows") or 0)
        rows = splitter.first_lines(limit)
    elif isinstance(content, records.Records):
        rows = [content.names, *content.rows[:limit]]
    elif isinstance(content, pd.DataFrame):
        top = content.head(limit).astype(object)
        top = top.mask(top.isna(), "")
        rows = [list(top.columns), *top.to_numpy().tolist()]
    else:
        rows = [cells for _, cells in content[:limit]]
    texts = ([as_text(plain(cell)) for cell in cells] for cells in rows)
    return list(enumerate(islice(texts, limit)))
