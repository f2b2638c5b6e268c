"""The top of a file as it was typed, for the user to point at its header and columns."""

from itertools import islice

import pandas as pd

from ...common.inputs import FileLike
from ...common.messages import collecting, plain
from ..options import Options
from ..sheet.cells import as_text
from . import decoding, sources
from .delimited import Splitter
from .detection import open_file
from .records import Records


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
    elif isinstance(content, Records):
        rows = [content.names, *content.rows[:limit]]
    elif isinstance(content, pd.DataFrame):
        top = content.head(limit).astype(object)
        top = top.mask(top.isna(), "")
        rows = [list(top.columns), *top.to_numpy().tolist()]
    else:
        rows = [cells for _, cells in content[:limit]]
    texts = ([as_text(plain(cell)) for cell in cells] for cells in rows)
    return list(enumerate(islice(texts, limit)))
