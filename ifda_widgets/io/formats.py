"""Tell a file's format from its content, and hand it to the parser for that format."""

import re
from typing import Any

import pandas as pd

from . import binary, sources
from .cells import Row
from .options import Options
from .symbolic import read_sodas

# A format that stores its columns' types gives a frame, a worksheet its rows, and text its UTF-8.
Content = pd.DataFrame | list[Row] | bytes


def open_file(source: Any, options: Options) -> tuple[Content, tuple[str, ...]]:
    """Return what a file holds, and the names of its worksheets or data frames."""
    content = sources.load(source)
    if content.startswith(binary.PARQUET):
        return binary.read_parquet(content), ()
    if binary.STATA.match(content):
        return binary.read_stata(content), ()
    if content.startswith(binary.RDA + binary.RDS):
        return binary.read_r(content, options.get("sheet"))
    if content.startswith(binary.WORKBOOK):
        return binary.workbook_rows(content, options.get("sheet"))
    encoding = options.get("encoding") or sources.declared_encoding(content)
    content = sources.as_utf8(content, encoding)
    if re.match(rb"\s*(?:<\?xml|<assofile|<!)", content):
        return read_sodas(content.decode()), ()
    return content, ()
