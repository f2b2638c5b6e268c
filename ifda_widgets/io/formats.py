"""Tell a file's format from its content, and hand it to the parser for that format."""

import re
from dataclasses import dataclass
from typing import Any, TypeAlias

import pandas as pd

from . import binary, foreign, records, sources, workbooks
from .cells import Row
from .options import Options
from .symbolic import read_sodas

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
    encoding = options.get("encoding") or sources.declared_encoding(content)
    content = sources.as_utf8(content, encoding)
    if re.match(rb"\s*(?:<\?xml|<assofile|<!)", content):
        return File(read_sodas(content.decode()))
    if records.ARFF.match(content):
        return File(records.read_arff(content.decode()))
    if records.JSON.match(content) and not options.get("skiprows"):
        return File(*records.read_json(content.decode(), sheet))
    return File(content)
