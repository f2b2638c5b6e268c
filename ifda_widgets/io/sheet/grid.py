"""Build a sheet, which is a file's typed columns, from its rows of cells."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from functools import partial
from itertools import chain, groupby, islice
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from ...common.arrays import Ints
from ...common.messages import Keyword, Message, listing, warn
from ...tables.lines import numbered
from ...tables.times import MOVED_TO_UTC
from .. import limits
from .blocks import Block
from .body import Body
from .cells import Row, as_text, filled_length
from .columns import Column
from .grammar import GAPS, is_value
from .header import find_header
from .text import TextColumn
from .values import Dialect, parse_columns, parse_interval_text

INDEX_MARK = " [index]"
# The writer adds this column, so that a row with no bounds is still read as data.
ROW_NUMBERS = "[row number]"
TEXT_COLUMNS = "text_columns"  # In a Parquet file's ``attrs``, the writer lists its text here.
HEAD_ROWS = 200
_CHUNK = 20_000


@dataclass(frozen=True)
class Sheet:
    """A file's columns, typed but not yet paired, and the line that each row came from."""

    frame: pd.DataFrame
    lines: Ints | None = None
    others: tuple[str, ...] = ()  # These name the file's worksheets or data frames.
    dialect: Dialect = field(default_factory=Dialect)
    decimal: str | None = None  # This is the decimal mark that the file's numbers show.
    # This says why a column could not be typed.
    faults: dict[Any, str] = field(default_factory=dict)
    # For each column of numbers that came from text, this has a function that gives that text.
    texts: dict[Any, Callable[[], pa.Array]] = field(default_factory=dict)
    # These may be the true cause of a later error. If no error comes, they become warnings.
    doubts: tuple[str, ...] = ()
    unnamed: str | None = None  # A first column that became the index can be paired by this name.
    repeats: tuple[str, ...] = ()  # These columns were numbered, since their names were taken.
    header: tuple[str, ...] = ()  # A grid has a name here for each cell of a line, or else "".

    @property
    def settled_dialect(self) -> Dialect:
        """The dialect, with the file's own decimal mark unless the user gave one."""
        return replace(self.dialect, decimal=self.dialect.decimal or self.decimal)

    def for_pairs(self, pairs: Any) -> "Sheet":
        """Make the index a column again, if the keyword ``pairs`` names it."""
        given = pairs.values() if self.unnamed and isinstance(pairs, Mapping) else ()
        if not any(isinstance(parts, list | tuple) and self.unnamed in parts for parts in given):
            return self
        # It goes last, so that the other columns keep their positions.
        frame = self.frame.assign(**{str(self.unnamed): self.frame.index})
        return replace(self, frame=frame.reset_index(drop=True), unnamed=None)


def typed_sheet(frame: pd.DataFrame, dialect: Dialect) -> Sheet:
    """Build a sheet from a format that stores its columns' types."""
    dialect = replace(dialect, missing=dialect.missing.for_columns(list(frame.columns)))
    faults = parse_interval_text(frame, dialect, frame.attrs.pop(TEXT_COLUMNS, []))
    dialect.missing.blank_out(frame, dialect.decimal)
    return Sheet(frame, None, (), dialect, None, faults)


def read_grid(
    rows: Iterable[Row],
    dialect: Dialect,
    rest: Callable[[list[str]], Iterator[Row | Block]] | None = None,
) -> Sheet:
    """Build a sheet. ``rest`` takes over from ``rows`` once the names are known."""
    filled = (row for row in rows if any(map(as_text, row[1])))
    head = list(islice(filled, HEAD_ROWS))
    if not head and dialect.skiprows:
        skip = Keyword("skiprows", dialect.skiprows)
        remedies = {"Look for the header": {"skiprows": None}}
        raise ValueError(Message(skip, " leaves no rows. Skip fewer.", remedies=remedies))
    if not head:
        raise ValueError("The file is empty.")
    limits.check_columns(max(filled_length(cells) for _, cells in head))
    names, start = find_header([cells for _, cells in head], dialect)
    body = Body(names, [cells for _, cells in head[start:]], dialect)
    later = rest(names) if rest else filled
    sheet = build_sheet(names, body.rows(chain(head[start:], later)), dialect)
    return replace(sheet, header=tuple(names))


def build_sheet(
    names: list[str], rows: Iterator[Row | Block], dialect: Dialect, has_lines: bool = True
) -> Sheet:
    """Type the columns of rows that are all as long as ``names``.

    Unless the file ``has_lines``, the rows' numbers mean nothing to its user.
    """
    limits.check_columns(len(names))
    unique = _unique([name or f"column {j + 1}" for j, name in enumerate(names)])
    dialect = replace(dialect, missing=dialect.missing.for_columns(unique))
    gathered = [Column(name, dialect.missing.words(name)) for name in unique]
    lines = _gather(rows, gathered, is_text=dialect.sep is not None)
    finished = zip(names, (column.finished() for column in gathered), strict=True)
    columns = [column for name, column in finished if name or not column.is_blank()]
    with numbered(lines if has_lines else None):
        parsed = parse_columns(columns, dialect)
    frame = pd.DataFrame(parsed.values, copy=False)
    dialect.missing.blank_out(frame, parsed.decimal)
    dtypes = frame.dtypes.to_dict()
    numeric = {name for name, dtype in dtypes.items() if dtype.kind in "if"}
    zoned = [c for c in columns if isinstance(dtypes[c.name], pd.DatetimeTZDtype)]
    if moved := [c.name for c in zoned if isinstance(c, TextColumn) and c.has_local_offsets()]:
        frame.attrs[MOVED_TO_UTC] = moved
    if ROW_NUMBERS in frame.columns[1:]:
        del frame[ROW_NUMBERS]
    marked = [name for name in frame.columns if name.endswith(INDEX_MARK.strip())]
    unnamed = None
    if marked:
        frame = frame.set_index(marked)
        frame.index.names = [name[: -len(INDEX_MARK)] or None for name in marked]
    elif any(names) and not names[unique.index(frame.columns[0])]:
        unnamed = frame.columns[0]
        frame = frame.set_index(unnamed).rename_axis(None)
    texts = {c.name: c.typed for c in gathered if c.name in numeric}
    sheet = Sheet(frame, lines if has_lines else None, (), dialect, parsed.decimal, parsed.faults)
    repeats = tuple(new for old, new in zip(names, unique, strict=True) if old and old != new)
    return replace(sheet, texts=texts, unnamed=unnamed, repeats=repeats)


def _gather(items: Iterator[Any], columns: list[Column], *, is_text: bool) -> Ints:
    """Deal the cells out to the columns, and return the rows' line numbers."""
    lines = []
    count = 0
    for are_blocks, run in groupby(items, lambda item: isinstance(item, Block)):
        while batch := list(islice(run, 1 if are_blocks else _CHUNK)):
            if are_blocks:
                block = batch[0]
                lines.append(np.arange(block.line, block.line + block.count, dtype=np.int32))
                for j, column in enumerate(columns):
                    column.add(block.columns[j], partial(block.source.column, j))
            else:
                lines.append(np.array([line for line, _ in batch], np.int32))
                by_column = zip(
                    columns, zip(*(cells for _, cells in batch), strict=True), strict=True
                )
                texts = (
                    cells if is_text else _workbook_column(cells, column.declared)
                    for column, cells in by_column
                )
                # One array is made and then cut, since making one costs more than its cells.
                together = pa.array(list(chain.from_iterable(texts)), pa.string())
                for j, column in enumerate(columns):
                    column.add(together.slice(j * len(batch), len(batch)))
            count += len(lines[-1])
            limits.check_cells(count, len(columns))
    if not count:
        raise ValueError("The file has a header but no rows of data.")
    return np.concatenate(lines)


def _workbook_column(cells: tuple[Any, ...], declared: Sequence[str]) -> list[str]:
    """Write a workbook's column as text. Its true numbers get no decimal mark to misread."""
    words = [as_text(cell) for cell in cells[:200] if not is_value(cell)]
    numeric = all(word.lower() in GAPS or word in declared for word in words)

    def markless(number: float) -> str:
        sign, digits, exponent = Decimal(repr(number)).as_tuple()
        return f"{'-' * sign}{''.join(map(str, digits))}e{exponent}"

    return [
        markless(c) if numeric and isinstance(c, float) and c % 1 > 0 else as_text(c) for c in cells
    ]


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
