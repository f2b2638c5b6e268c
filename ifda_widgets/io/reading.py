"""Read an interval table from a file, in two steps.

``read_sheet`` parses the file into typed columns, and ``interval_table`` pairs them up. The app
keeps the sheet, so that a change to the second step does not parse the file again.
"""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any, Literal, TypeAlias

import numpy as np
import pandas as pd

from ..common.inputs import FileLike
from ..common.messages import (
    Keyword,
    Message,
    check_choice,
    check_count,
    collecting,
    message_of,
    warn,
)
from ..tables.intervals import interval_names
from ..tables.lines import numbered
from ..tables.origin import remembered
from .formats.detection import open_file, parse
from .limits import TooLarge
from .options import OPTIONS, STRICT, Options
from .sheet.grid import Sheet
from .sheet.missing import NaValues
from .sheet.values import Dialect
from .variables.advice import no_intervals, other_header
from .variables.assembly import assemble
from .variables.plan import Plan, make_plan

MissingValues: TypeAlias = str | float | Iterable[str | float]


@remembered("iw")
def read_intervals(
    path_or_buffer: FileLike | bytes,
    *,
    layout: Literal["alternating", "blocks", "cells", "plain"] | None = None,
    pairs: Mapping[Hashable, Sequence[Any]] | None = None,
    on_reversed: Literal["error", "swap", "drop"] = "error",
    on_missing: Literal["error", "drop", "keep"] = "error",
    header: bool | None = None,
    sheet: str | int | None = None,
    sep: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    dayfirst: bool | None = None,
    variables: Sequence[Hashable] | None = None,
    na_values: MissingValues | Mapping[Any, MissingValues] | None = None,
    skiprows: int | None = None,
) -> pd.DataFrame:
    """Read CSV and other text, Excel, JSON, ARFF, Parquet, Stata, R data, RSDA or SODAS XML.

    The format is told from the content, and intervals from the column names or the cells.
    Other columns are kept.

    Parameters
    ----------
    path_or_buffer : path, file object or bytes
        The file. Gzip, bzip2, xz and one-file zip archives are unpacked.
    layout : {"alternating", "blocks", "cells", "plain"}, optional
        For names that say nothing. The numeric columns are lower, upper, lower, …; or all lowers
        and then all uppers; or cells such as ``3,8`` are intervals; or nothing is to be paired.
    pairs : mapping, optional
        ``{name: (lower, upper)}`` or ``{name: (centre, spread, kind)}``, where kind is "range",
        "radius" or "log_range". Columns go by name, or by position from 0. Pairs that the other
        columns' names spell out are still found. An unnamed first column is the index and has no
        position, but it can be paired as "column 1".
    on_reversed : {"error", "swap", "drop"}, default="error"
        What to do where lower > upper.
    on_missing : {"error", "drop", "keep"}, default="error"
        What to do where a bound is missing or infinite. "keep" leaves a gap, for a model with
        ``robust=True`` to fill: an interval with neither bound is NaN, a missing lower bound is
        −∞, and a missing upper bound +∞. ``attrs["dropped_rows"]`` of the result counts the rows
        dropped for a missing or a reversed bound.
    header : bool, optional
        Whether the file has column names. By default the first rows decide.
    sheet : str or int, optional
        The worksheet, or the table in an R or JSON file, by name or by position from 0. By default
        the largest that is not hidden; in an R file, the largest that has intervals.
    sep : str, optional
        The one character between the cells of a text file. By default it is detected.
    decimal : {".", ","}, optional
        The decimal mark. By default it is told from the numbers that leave no doubt.
    encoding : str, optional
        Such as "cp1250". By default Unicode, or else the likeliest code page, with a warning.
    dayfirst : bool, optional
        Whether 01/02/2024 is the first of February. By default it is told from the dates, and a
        column that does not show it stays text, with a warning. False also reads 23/12/28 with
        the year first, where the dates allow both orders.
    variables : list, optional
        The variables to read. Only they can cost rows or cause an error. Other intervals are left
        out of the result, and plain columns are kept.
    na_values : list or mapping, optional
        Texts and numbers that stand for a missing value, such as ``["T", -9999]``: in every
        column, or as ``{column or variable: values}``, where the key None means every column.
    skiprows : int, optional
        How many lines of a text file, or rows of a worksheet, stand above the header. Blank ones
        count. By default the header is looked for.

    Returns
    -------
    DataFrame
        A column of closed intervals for each variable, and the file's other columns.

    Examples
    --------
    >>> read_intervals(b"kind;Height min;Height max\\noak;18,5;24\\nbirch;9;14,5")
        kind        Height
    0    oak  [18.5, 24.0]
    1  birch   [9.0, 14.5]
    """
    options = {
        "layout": layout,
        "pairs": pairs,
        "on_reversed": on_reversed,
        "on_missing": on_missing,
        "header": header,
        "sheet": sheet,
        "sep": sep,
        "decimal": decimal,
        "encoding": encoding,
        "dayfirst": dayfirst,
        "variables": variables,
        "na_values": na_values,
        "skiprows": skiprows,
    }
    return interval_table(read_sheet(path_or_buffer, options), options)


def read_sheet(source: FileLike | bytes, options: Options) -> Sheet:
    """The first step: read a file's columns, with their types, and pair none of them."""
    dialect = _dialect(options)
    file = open_file(source, options)
    try:
        sheet = parse(file.content, dialect)
    except TooLarge:
        raise
    except ValueError as error:
        doubts = (*file.doubts, *other_header(file.content, dialect))
        raise _with_doubts(error, doubts) from None
    doubts = (*file.doubts, *other_header(file.content, dialect, sheet))
    return replace(sheet, others=file.others, doubts=doubts)


def _with_doubts(error: ValueError, doubts: Sequence[str]) -> ValueError:
    """Add the likelier causes to an error, with their buttons first."""
    if not doubts:
        return error
    causes = Message(*(Message(" ", doubt) for doubt in doubts))
    return ValueError(Message(message_of(error), causes, remedies=causes.remedies))


def _dialect(options: Options) -> Dialect:
    for name in STRICT:
        if name in options:
            check_choice(name, options[name], tuple(OPTIONS[name][1]))
    header = options.get("header")
    skiprows = options.get("skiprows")
    if isinstance(header, int | np.integer) and not isinstance(header, bool):
        skip = Keyword("skiprows", int(header))
        text = f" was taken for True. If {header} line(s) stand above the header, pass "
        remedies = {f"Skip {header} line(s)": {"skiprows": int(header), "header": True}}
        warn(Message(Keyword("header", int(header)), text, skip, " instead.", remedies=remedies))
        header = True
    return Dialect(
        sep=options.get("sep"),
        header=None if header is None else bool(header),
        skiprows=None if skiprows is None else check_count("skiprows", skiprows, 0),
        decimal=options.get("decimal"),
        dayfirst=options.get("dayfirst"),
        cells=options.get("layout") == "cells",
        missing=NaValues.of(options.get("na_values")),
    )


def interval_table(
    sheet: Sheet, options: Options, *, label: Hashable = None, needs_intervals: bool = True
) -> pd.DataFrame:
    """The second step: make a sheet's intervals.

    The column ``label`` stays as it is, whatever it looks like. With ``needs_intervals``, a sheet
    that has none is an error, unless the layout is "plain".
    """
    sheet = sheet.for_pairs(options.get("pairs"))
    with numbered(sheet.lines, sheet.frame.index):
        return _intervals(sheet, options, label, needs_intervals)


def _intervals(
    sheet: Sheet, options: Options, label: Hashable, needs_intervals: bool
) -> pd.DataFrame:
    plan = make_plan(sheet, options, label)
    is_empty = not (plan.variables or plan.points or plan.faults or interval_names(sheet.frame))
    on_reversed = options.get("on_reversed", "error")
    try:
        if is_empty and needs_intervals and options.get("layout") != "plain":
            raise ValueError(no_intervals(sheet, plan, label))
        table = assemble(sheet, plan, on_reversed, options.get("on_missing", "error"), label)
    except ValueError as error:
        raise _with_doubts(error, sheet.doubts) from None
    for doubt in sheet.doubts:
        warn(doubt)
    return table


def recognise(sheet: Sheet, options: Options) -> Plan:
    """Say which variables :func:`interval_table` would make, and which others it could."""
    with collecting():  # The same warnings come again from interval_table.
        return make_plan(sheet.for_pairs(options.get("pairs")), options)
