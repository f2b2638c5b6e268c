"""Read an interval table from a file."""

import re
from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import chain, islice
from typing import Any

import pandas as pd

from ..common.messages import check_choice, listing
from ..tables.intervals import is_interval
from ..tables.labels import labelled_rows
from ..tables.origin import call, remembered, stamped
from . import binary, sources
from .assembly import Plan, assemble, make_plan
from .cells import Row
from .delimited import Splitter
from .grammar import is_typed_range
from .grid import Sheet, read_grid, typed_sheet
from .missing import Declared
from .symbolic import is_rsda, read_rsda, read_sodas
from .values import Dialect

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
    variables: Sequence[Hashable] | None = None,
    na_values: Any = None,
) -> pd.DataFrame:
    """Read CSV, TSV, space-separated text, Excel, Parquet, Stata, R data, RSDA or SODAS XML.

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
    variables : list, optional
        The variables to read. Only they can cost rows or cause an error. Other intervals are left
        out of the result, and plain columns are kept.
    na_values : list or mapping, optional
        Texts and numbers that stand for a missing value, such as ``["T", -9999]``: in every
        column, or as ``{column or variable: values}``.
    """
    check_choice("on_reversed", on_reversed, ("error", "swap", "drop"))
    check_choice("on_missing", on_missing, ("error", "drop"))
    found = read_sheet(
        path_or_buffer,
        layout=layout,
        header=header,
        sheet=sheet,
        sep=sep,
        decimal=decimal,
        encoding=encoding,
        dayfirst=dayfirst,
        na_values=na_values,
    )
    return _interval_table(found, layout, pairs, variables, on_reversed, on_missing)


def read_labelled(path: str, label: Hashable, **options: Any) -> pd.DataFrame:
    """Read as :func:`read_intervals` does, for a fit whose column of labels is known.

    That column is never paired, or read as typed ranges. Rows without a label are an error, unless
    missing values are dropped or declared.
    """
    later = ("pairs", "variables", "on_reversed", "on_missing")
    sheet = read_sheet(path, **{key: value for key, value in options.items() if key not in later})
    chosen = {key: value for key, value in options.items() if key in ("layout", *later)}
    table = _interval_table(sheet, label=label, **chosen)
    if label in table and any(map(is_typed_range, table[label].head(200))):
        # The code below does not know the label, and must not take it for a variable.
        options.setdefault(
            "variables", [name for name in table if is_interval(table[name])] or None
        )
    code = call("iw.read_intervals", path, **options)
    on_missing = options.get("on_missing", "drop" if options.get("na_values") else "error")
    return labelled_rows(stamped(table, code), label, on_missing)


def _interval_table(
    sheet: Sheet,
    layout: str | None = None,
    pairs: Mapping[Hashable, Sequence[Any]] | None = None,
    variables: Sequence[Hashable] | None = None,
    on_reversed: str = "error",
    on_missing: str = "error",
    label: Hashable | None = None,
) -> pd.DataFrame:
    """Make a sheet's intervals. The column ``label`` stays as it is, whatever it looks like."""
    plan = make_plan(sheet, layout, pairs, variables, label)
    if layout != "plain":
        _require_intervals(sheet, plan)
    return assemble(sheet, plan, on_reversed, on_missing)


def _require_intervals(sheet: Sheet, plan: Plan) -> None:
    frame = sheet.frame
    if plan.variables or plan.points or plan.faults or any(is_interval(frame[c]) for c in frame):
        return
    raise ValueError(
        f"No intervals were found among the columns {listing(frame.columns)}."
        + (f" The bound {listing(plan.lone)} has no partner." if plan.lone else "")
        + "".join(f" {doubt}" for doubt in plan.doubts[:3])
        + " Name the bounds like 'x_min' and 'x_max', or say how they pair: "
        "layout='alternating' (lower, upper, lower, …), layout='blocks' (all lowers, then all "
        "uppers), layout='cells' (cells such as '3,8') or pairs={'x': (0, 1)}. For raw "
        "readings, use layout='plain' and then aggregate."
    )


def read_sheet(
    source: Any,
    *,
    layout: str | None = None,
    header: bool | None = None,
    sheet: str | int | None = None,
    sep: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    dayfirst: bool | None = None,
    na_values: Any = None,
) -> Sheet:
    """Read a file's columns without pairing them."""
    check_choice("layout", layout, LAYOUTS)
    check_choice("decimal", decimal, (None, ".", ","))
    dialect = Dialect(sep, decimal, dayfirst, layout == "cells", Declared.of(na_values))
    content = sources.load(source)
    if content.startswith(binary.PARQUET):
        return typed_sheet(binary.read_parquet(content), dialect)
    if binary.STATA.match(content):
        return typed_sheet(binary.read_stata(content), dialect)
    if content.startswith(binary.RDA + binary.RDS):
        frame, names = binary.read_r(content, sheet)
        return typed_sheet(frame, dialect, names)
    if content.startswith(binary.WORKBOOK):
        cells, names = binary.workbook_rows(content, sheet)
        return replace(_from_rows(iter(cells), replace(dialect, sep=None), header), others=names)
    content = sources.as_utf8(content, encoding or sources.declared_encoding(content))
    if re.match(rb"\s*(?:<\?xml|<assofile|<!)", content):
        return typed_sheet(read_sodas(content.decode()), dialect)
    splitter = Splitter(content, sep)
    return _from_rows(splitter.rows(), replace(dialect, sep=splitter.sep), header, splitter.rest)


def _from_rows(
    rows: Iterator[Row], dialect: Dialect, header: bool | None, rest: Any = None
) -> Sheet:
    head = list(islice(rows, 20))
    for position, (_, cells) in enumerate(head):
        if is_rsda(cells):
            return read_rsda(cells, chain(head[position + 1 :], rows), dialect)
    return read_grid(chain(head, rows), dialect, header, rest)
