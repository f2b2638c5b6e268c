"""Find the table in a grid of cells: past titles and blank rows, under one or two header rows."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from decimal import Decimal
from itertools import chain, islice
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from ..common.arrays import Ints
from ..common.messages import listing, warn
from ..tables.limits import check_variables
from . import limits
from .header import as_text, filled_length, find_header
from .values import MISSING, Dialect, is_value, parse_columns

Row = tuple[int, list[Any]]  # The line number, and the cells.
INDEX_MARK = " [index]"
_CHUNK = 20_000


@dataclass(frozen=True)
class Sheet:
    """A file's columns, typed but not yet paired, and the line that each row came from."""

    frame: pd.DataFrame
    lines: Ints | None = None
    others: tuple[str, ...] = ()  # The names of the file's worksheets or data frames.


def read_grid(rows: Iterable[Row], dialect: Dialect, header: bool | None) -> Sheet:
    """Build a sheet. ``header`` says whether there are column names; None looks for them."""
    filled = (row for row in rows if any(map(as_text, row[1])))
    head = list(islice(filled, 200))
    if not head:
        raise ValueError("The file is empty.")
    names, start = find_header([cells for _, cells in head], header)
    return build_sheet(names, _body(chain(head[start:], filled), names), dialect)


def build_sheet(names: list[str], rows: Iterator[Row], dialect: Dialect) -> Sheet:
    """Type the columns of rows that are all as long as ``names``."""
    check_variables(len(names) // 4)
    chunks: list[list[pa.Array]] = [[] for _ in names]
    lines: list[int] = []
    while block := list(islice(rows, _CHUNK)):
        lines += [line for line, _ in block]
        limits.check_cells(len(lines), len(names))
        for chunk, cells in zip(chunks, zip(*(c for _, c in block), strict=True), strict=True):
            chunk.append(pa.array(cells if dialect.sep else _workbook_column(cells), pa.string()))
    if not lines:
        raise ValueError("The file has a header but no rows of data.")
    columns = {
        position: column
        for position, column in enumerate(map(pa.concat_arrays, chunks))
        if names[position] or any(cell.strip() for cell in column.unique().to_pylist())
    }
    first = min(columns)
    row_names = not names[first] and any(names)
    unique = _unique([names[j] or f"column {j + 1}" for j in columns])
    frame = pd.DataFrame(parse_columns(dict(zip(unique, columns.values(), strict=True)), dialect))
    marked = [name for name in unique if name.endswith(INDEX_MARK.strip())]
    if marked:
        frame = frame.set_index(marked)
        frame.index.names = [name[: -len(INDEX_MARK)] or None for name in marked]
    elif row_names:
        frame = frame.set_index(unique[0]).rename_axis(None)
    return Sheet(frame, np.array(lines))


def _workbook_column(cells: tuple[Any, ...]) -> list[str]:
    """Write a workbook's column as text. Its true numbers get no decimal mark to misread."""
    numeric = all(is_value(cell) or as_text(cell).lower() in MISSING for cell in cells[:200])

    def markless(number: float) -> str:
        sign, digits, exponent = Decimal(repr(number)).as_tuple()
        return f"{'-' * sign}{''.join(map(str, digits))}e{exponent}"

    return [
        markless(c) if numeric and isinstance(c, float) and c % 1 else as_text(c) for c in cells
    ]


def _body(rows: Iterator[Row], names: list[str]) -> Iterator[Row]:
    """Yield the data rows at full length, without repeated headers and closing notes."""
    width, held = len(names), list[Row]()
    for line, cells in rows:
        if len(cells) != width:
            if any(map(as_text, cells[width:])) and not as_text(cells[0]).startswith("#"):
                raise ValueError(
                    f"Line {line} has {filled_length(cells)} cells, but the header has {width}. "
                    "Put quotation marks round any cell with the separator in it, or give sep."
                )
            cells = (cells + [""] * width)[:width]
        first = as_text(cells[0])
        if first == names[0] and [as_text(cell) for cell in cells] == names:
            warn(f"Line {line} repeats the header and was skipped.")
        elif first.startswith("# ") and not any(map(is_value, cells)):
            warn(f"Line {line} is a comment and was skipped.")
        elif width > 2 and _may_be_footer(first, cells):
            held.append((line, cells))
        else:
            yield from held
            held.clear()
            yield line, cells
    if len(held) > 5:
        yield from held
    elif held:
        notes = [next(filter(None, map(as_text, cells))) for _, cells in held]
        warn(f"From line {held[0][0]} on, closing notes or totals were skipped: {listing(notes)}.")


def _may_be_footer(first: str, cells: list[Any]) -> bool:
    if first.lower().rstrip(":") in ("total", "totals", "grand total", "sum"):
        return True
    return not (as_text(cells[-1]) or is_value(first) or any(map(is_value, cells))) and (
        sum(bool(as_text(cell)) for cell in cells) <= max(1, len(cells) // 3)
    )


def _unique(names: list[str]) -> list[str]:
    seen: Counter[str] = Counter()
    unique = []
    for name in names:
        seen[name] += 1
        unique.append(name if seen[name] == 1 else f"{name} ({seen[name]})")
    repeated = [name for name, count in seen.items() if count > 1]
    if repeated:
        warn(f"More than one column is named {listing(repeated)}; the later ones were numbered.")
    return unique
