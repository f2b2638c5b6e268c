"""Read an interval table from a file."""

from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import chain, islice
from typing import Any

import numpy as np
import pandas as pd

from ..common.arrays import Floats, Mask
from ..common.messages import check_choice, listing, plain, warn
from ..tables.building import interval_column
from ..tables.intervals import is_interval
from ..tables.labels import report_case_twins
from ..tables.limits import MAX_CLASSES, check_variables
from ..tables.origin import remembered
from ..tables.pairing import (
    Pair,
    explicit_pairs,
    find_pairs,
    merge,
    positional_pairs,
    warn_of_lone_bounds,
)
from . import binary, sources
from .delimited import split_text
from .grid import Row, Sheet, read_grid
from .symbolic import is_rsda, read_rsda, read_sodas
from .values import Dialect, parse_interval_text

LAYOUTS = (None, "alternating", "blocks", "cells", "plain")


@remembered("iw")
def read_intervals(
    path_or_buffer: Any,
    *,
    layout: str | None = None,
    pairs: Mapping[Hashable, Sequence[Any]] | None = None,
    on_reversed: str = "error",
    on_missing: str = "error",
    header: bool | None = None,
    sheet: str | int | None = None,
    sep: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    dayfirst: bool | None = None,
) -> pd.DataFrame:
    """Read CSV, TSV, space-separated text, Excel, Parquet, R data, RSDA or SODAS XML.

    The format is told from the content, and intervals from the column names or the cells.
    Other columns are kept.

    Parameters
    ----------
    layout : {"alternating", "blocks", "cells", "plain"}, optional
        For names that say nothing. The numeric columns are lower, upper, lower, …; or all lowers
        and then all uppers; or cells such as ``3,8`` are intervals; or nothing is to be paired.
    pairs : mapping, optional
        ``{name: (lower, upper)}`` or ``{name: (centre, spread, kind)}``, where kind is "range",
        "radius" or "log_range". Columns go by name, or by position from 0. Pairs that the other
        columns' names spell out are still found.
    on_reversed : {"error", "swap", "drop"}
        What to do where lower > upper.
    on_missing : {"error", "drop"}
        What to do where a bound is missing or infinite. ``attrs["dropped_rows"]`` of the result
        counts the rows dropped for either reason.
    header : bool, optional
        Whether the file has column names.
    sheet : str or int, optional
        The worksheet, or the data frame in an R file.
    sep, decimal, encoding, dayfirst : optional
        Settle what the file leaves ambiguous.
    """
    check_choice("layout", layout, LAYOUTS)
    check_choice("on_reversed", on_reversed, ("error", "swap", "drop"))
    check_choice("on_missing", on_missing, ("error", "drop"))
    dialect = Dialect(sep, decimal, dayfirst, layout == "cells")
    found = read_sheet(path_or_buffer, dialect, header=header, sheet=sheet, encoding=encoding)
    chosen, lone = choose_pairs(found.frame, layout, pairs)
    table = assemble(found, chosen, on_reversed, on_missing)
    if layout != "plain" and not any(is_interval(table[name]) for name in table):
        raise ValueError(
            f"No intervals were found among the columns {listing(table.columns)}."
            + (f" The bound {listing(lone)} has no partner." if lone else "")
            + " Name the bounds like 'x_min' and 'x_max', or say how they pair: "
            "layout='alternating' (lower, upper, lower, …), layout='blocks' (all lowers, then all "
            "uppers), layout='cells' (cells such as '3,8') or pairs={'x': (0, 1)}. For raw "
            "readings, use layout='plain' and then aggregate."
        )
    warn_of_lone_bounds(lone)
    return table


def read_sheet(
    source: Any,
    dialect: Dialect,
    *,
    header: bool | None = None,
    sheet: str | int | None = None,
    encoding: str | None = None,
) -> Sheet:
    """Read a file's columns without pairing them."""
    check_choice("decimal", dialect.decimal, (None, ".", ","))
    content = sources.load(source)
    if content.startswith(binary.PARQUET):
        return Sheet(parse_interval_text(binary.read_parquet(content), dialect))
    if content.startswith(binary.RDA + binary.RDS):
        frame, names = binary.read_r(content, sheet)
        return Sheet(parse_interval_text(frame, dialect), others=names)
    if content.startswith(binary.WORKBOOK):
        cells, names = binary.workbook_rows(content, sheet)
        return replace(_from_rows(iter(cells), replace(dialect, sep=None), header), others=names)
    text = sources.decode(content, encoding or sources.declared_encoding(content))
    if text.lstrip().startswith(("<?xml", "<assofile", "<!")):
        return read_sodas(text)
    rows, sep = split_text(text, dialect.sep)
    return _from_rows(rows, replace(dialect, sep=sep), header)


def _from_rows(rows: Iterator[Row], dialect: Dialect, header: bool | None) -> Sheet:
    head = list(islice(rows, 20))
    for position, (_, cells) in enumerate(head):
        if is_rsda(cells):
            return read_rsda(cells, chain(head[position + 1 :], rows), dialect)
    return read_grid(chain(head, rows), dialect, header)


def choose_pairs(
    frame: pd.DataFrame, layout: str | None, pairs: Mapping[Hashable, Sequence[Any]] | None
) -> tuple[list[Pair], list[str]]:
    """Return the pairs to make, and the bounds that have no partner."""
    given = explicit_pairs(frame, pairs or {})
    rest = frame.drop(columns=list({c for pair in given for c in (pair.first, pair.second)}))
    if layout == "plain":
        return given, []
    found, lone = (
        (positional_pairs(rest, layout), [])
        if layout in ("alternating", "blocks")
        else find_pairs(rest)
    )
    clash = [pair.name for pair in found if pair.name in (pairs or {})]
    if clash:
        raise ValueError(f"Other columns already pair up as {listing(clash)}. Choose another name.")
    return given + found, lone


def assemble(
    sheet: Sheet, pairs: Sequence[Pair], on_reversed: str, on_missing: str
) -> pd.DataFrame:
    """Make the interval columns, dealing with bad bounds as asked."""
    frame = sheet.frame
    bounds = {pair.name: pair.bounds(frame) for pair in pairs}
    whole = []
    for name, column in frame.items():
        if column.dtype.kind == "c":
            bounds[name] = column.to_numpy().real, column.to_numpy().imag
        elif is_interval(column) and column.dtype.subtype.kind in "iuf":
            bounds[name] = (
                np.asarray(column.array.left, float),
                np.asarray(column.array.right, float),
            )
        else:
            if column.dtype.kind == "O" and column.head(1000).nunique() <= 4 * MAX_CLASSES:
                report_case_twins(column.dropna().unique(), f"Column {name!r}")
            continue
        whole.append(Pair(name, name, name))
    check_variables(len(bounds))
    keep = np.ones(len(frame), bool)
    for name, (lower, upper) in bounds.items():
        missing = ~(np.isfinite(lower) & np.isfinite(upper))
        for bad, action, problem, way_out in (
            (missing, on_missing, "a missing or infinite bound", "on_missing='drop'"),
            (
                ~missing & (lower > upper),
                on_reversed,
                "its lower bound above its upper bound",
                "on_reversed='swap' or on_reversed='drop'",
            ),
        ):
            if not bad.any():
                continue
            found = f"Variable {name!r} has {problem} in {_rows(sheet, bad, lower, upper)}."
            if action == "error":
                raise ValueError(f"{found} Correct the file, or pass {way_out}.")
            if action == "swap":
                warn(f"{found} The bounds were swapped.")
                bounds[name] = np.minimum(lower, upper), np.maximum(lower, upper)
            else:
                keep &= ~bad
    if dropped := int((~keep).sum()):
        warn(
            f"Dropped {dropped:,} of {len(keep):,} rows for a missing or reversed bound: row "
            f"{listing(frame.index[~keep])}."
        )
        frame = frame[keep]
    if not len(frame):
        raise ValueError("No rows are left. Check the file, and how its columns are paired.")
    columns = {
        name: interval_column(lower[keep], upper[keep], name, frame.index)
        for name, (lower, upper) in bounds.items()
    }
    table = merge(frame, [*pairs, *whole], columns)
    table.attrs = {**sheet.frame.attrs, **({"dropped_rows": dropped} if dropped else {})}
    return table


def _rows(sheet: Sheet, bad: Mask, lower: Floats, upper: Floats) -> str:
    row, others = int(bad.argmax()), int(bad.sum()) - 1
    line = "" if sheet.lines is None else f" (line {sheet.lines[row]} of the file)"
    return f"row {plain(sheet.frame.index[row])!r}{line}: [{lower[row]:g}, {upper[row]:g}]" + (
        f", and in {others:,} more" if others else ""
    )
