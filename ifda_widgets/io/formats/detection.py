"""Tell a file's format from its content, and hand it to the parser for that format."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import chain, islice
from typing import Any, TypeAlias

import pandas as pd

from ...common.messages import Message, Setting, warn
from ..options import Options
from ..sheet.cells import Row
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
    others: tuple[str, ...] = ()  # The names of its worksheets or tables.
    doubts: tuple[str, ...] = ()  # See Sheet.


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
        warn(Message(Setting("skiprows", skip), text))
    if isinstance(content, records.Records):
        dialect = replace(dialect, decimal=content.decimal or dialect.decimal)
        return replace(build_sheet(content.names, enumerate(content.rows), dialect), lines=None)
    return typed_sheet(content, dialect)


def _from_rows(rows: Iterator[Row], dialect: Dialect, rest: Any = None) -> Sheet:
    head = list(islice(rows, 20))
    for position, (_, cells) in enumerate(head):
        if is_rsda(cells):
            return read_rsda(cells, chain(head[position + 1 :], rows), dialect)
    return read_grid(chain(head, rows), dialect, rest)
