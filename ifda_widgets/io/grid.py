"""Find the table in a grid of cells: past titles and blank rows, under one or two header rows."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from itertools import chain, islice
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from ..core.common import Ints, listing, warn
from . import limits
from .escaping import restore
from .pairing import is_role_word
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
    filled = (row for row in rows if any(map(_text, row[1])))
    head = list(islice(filled, 200))
    if not head:
        raise ValueError("The file is empty.")
    names, start = _find_header([cells for _, cells in head], header)
    return build_sheet(names, _body(chain(head[start:], filled), names), dialect)


def build_sheet(names: list[str], rows: Iterator[Row], dialect: Dialect) -> Sheet:
    """Type the columns of rows that are all as long as ``names``."""
    limits.check_variables(len(names) // 4)
    chunks: list[list[pa.Array]] = [[] for _ in names]
    lines: list[int] = []
    while block := list(islice(rows, _CHUNK)):
        lines += [line for line, _ in block]
        limits.check_cells(len(lines), len(names))
        for chunk, cells in zip(chunks, zip(*(c for _, c in block), strict=True), strict=True):
            chunk.append(pa.array(cells if dialect.sep else _as_text(cells), pa.string()))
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
    if marked := [name for name in unique if name.endswith(INDEX_MARK.strip())]:
        frame = frame.set_index(marked)
        frame.index.names = [name[: -len(INDEX_MARK)] or None for name in marked]
    elif row_names:
        frame = frame.set_index(unique[0]).rename_axis(None)
    return Sheet(frame, np.array(lines))


def _text(cell: Any) -> str:
    if isinstance(cell, str):
        return cell.strip()
    if isinstance(cell, float) and cell.is_integer() and abs(cell) < 1e15:
        return str(int(cell))
    return cell.isoformat() if isinstance(cell, date) else "" if cell is None else str(cell)


def _as_text(cells: tuple[Any, ...]) -> list[str]:
    """Write a workbook's column as text. Its true numbers get no decimal mark to misread."""
    numeric = all(is_value(cell) or _text(cell).lower() in MISSING for cell in cells[:200])

    def markless(number: float) -> str:
        sign, digits, exponent = Decimal(repr(number)).as_tuple()
        return f"{'-' * sign}{''.join(map(str, digits))}e{exponent}"

    return [markless(c) if numeric and isinstance(c, float) and c % 1 else _text(c) for c in cells]


def _length(cells: list[Any]) -> int:
    return max(j for j, cell in enumerate(cells) if _text(cell)) + 1


def _find_header(rows: list[list[Any]], header: bool | None) -> tuple[list[str], int]:
    """Return the column names ("" where there is none) and the position of the first data row."""
    texts = [[_text(cell) for cell in cells] for cells in rows]
    tail = rows[len(rows) // 2 :]
    width = Counter(map(_length, tail)).most_common(1)[0][0]
    counts = Counter(j for cells in tail for j, cell in enumerate(cells) if is_value(cell))
    numeric = [j for j, count in counts.items() if count >= len(tail) / 2] or list(range(width))

    def share(row: int, test: Any) -> float:
        return sum(bool(test(texts[row][j])) for j in numeric if j < len(texts[row])) / len(numeric)

    def is_full(row: int) -> bool:
        filled = sum(map(bool, texts[row]))
        return share(row, bool) >= 0.5 and filled >= min(width, 2) and filled >= width / 2

    data = next((i for i in range(len(rows)) if is_full(i) and share(i, is_value) > 0.5), len(rows))
    above = [i for i in range(data) if is_full(i) or share(i, is_value) > 0]
    above = [i for i in above if not texts[i][0].startswith("#")] or above
    if header is None and data < len(rows) and not above:
        counting = [cell for cell in texts[data] if cell]
        header = len(counting) > 2 and counting == [str(j) for j in range(len(counting))]
        if header:
            warn(
                "The first row, 0, 1, 2, …, was taken as the header. If it is data, pass header=False."
            )
    if header is False:
        return [""] * max(map(_length, rows[data:] or rows)), data if data < len(rows) else 0
    full = [i for i in above if is_full(i)]
    # A title can be cut into as many cells as a header has, so prefer the lowest row of words.
    wordy = [i for i in full if share(i, is_value) == 0 and len(set(texts[i])) > width / 2]
    at = (wordy or full or [data if data < len(rows) else 0])[-1]
    for i in full:
        words = [j for j, cell in enumerate(texts[i]) if is_role_word(cell)]
        if i and len(words) >= 2 and any(texts[i - 1][words[0] : words[0] + 2]):
            return _two_rows(texts[i - 1], texts[i], words), i + 1
    names = [_name(cell) for cell in texts[at]]
    if len(names) == width - 1 and all(len(cells) >= width for cells in rows[at + 1 :]):
        names.insert(0, "")  # R's write.table puts no name above the row names.
    return names, at + 1


def _name(cell: str) -> str:
    cell = re.sub(r"\s*[\r\n]+\s*", " ", cell)
    return cell[1:-1] if re.fullmatch(r"'.*'", cell) else restore(cell)


def _two_rows(upper: list[str], lower: list[str], words: list[int]) -> list[str]:
    """Join a row of variables, each above two columns, with the row of min and max below it."""
    upper = upper + [""] * (len(lower) - len(upper))
    names, variable = [], ""
    for j, (top, bottom) in enumerate(zip(upper, lower, strict=False)):
        if j in words:
            starts = words.index(j) % 2 == 0
            variable = top or (starts and j + 1 < len(upper) and upper[j + 1]) or variable
            names.append(f"{variable} {bottom}".strip())
        else:
            names.append(" ".join(dict.fromkeys(filter(None, (top, bottom)))))
    return [_name(name) for name in names]


def _body(rows: Iterator[Row], names: list[str]) -> Iterator[Row]:
    """Yield the data rows at full length, without repeated headers and closing notes."""
    width, held = len(names), list[Row]()
    for line, cells in rows:
        if len(cells) != width:
            if any(map(_text, cells[width:])) and not _text(cells[0]).startswith("#"):
                raise ValueError(
                    f"Line {line} has {_length(cells)} cells, but the header has {width}. Put "
                    "quotation marks round any cell with the separator in it, or give sep."
                )
            cells = (cells + [""] * width)[:width]
        first = _text(cells[0])
        if first == names[0] and [_text(cell) for cell in cells] == names:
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
        notes = [next(filter(None, map(_text, cells))) for _, cells in held]
        warn(f"From line {held[0][0]} on, closing notes or totals were skipped: {listing(notes)}.")


def _may_be_footer(first: str, cells: list[Any]) -> bool:
    if first.lower().rstrip(":") in ("total", "totals", "grand total", "sum"):
        return True
    return not (_text(cells[-1]) or is_value(first) or any(map(is_value, cells))) and (
        sum(bool(_text(cell)) for cell in cells) <= max(1, len(cells) // 3)
    )


def _unique(names: list[str]) -> list[str]:
    seen: Counter[str] = Counter()
    unique = []
    for name in names:
        seen[name] += 1
        unique.append(name if seen[name] == 1 else f"{name} ({seen[name]})")
    if repeated := [name for name, count in seen.items() if count > 1]:
        warn(f"More than one column is named {listing(repeated)}; the later ones were numbered.")
    return unique
