"""From a file to a table for a fit, with the code that repeats each step.

The steps are: read, pivot a long table, pair the columns, group raw readings, and make the label.
The app takes them one at a time, and the command line through :func:`read_labelled`.
"""

from collections.abc import Hashable
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd

from ..common.messages import Message, Setting, collecting, message_of, plain
from ..tables.classes import Classes, MadeLabel, as_typed, name_blanks
from ..tables.intervals import interval_names, is_interval
from ..tables.labels import labelled_rows
from ..tables.microdata import grouped
from ..tables.origin import call, stamped
from ..tables.readings import Pivot
from .options import Options
from .reading import interval_table, read_sheet, recognise
from .sheet.grammar import is_typed_range
from .sheet.grid import Sheet

_PAIRING = ("layout", "pairs", "variables", "on_reversed", "on_missing")  # These follow a pivot.


@dataclass(frozen=True)
class PivotedSheet(Sheet):
    step: str = ""  # The pandas that made it from the file's own columns.


def pivoted(sheet: Sheet, pivot: list[Any] | None) -> Sheet:
    """Give each quantity of a long table a column, and read that as a file of its own."""
    if not pivot:
        return sheet
    wide, step = Pivot(*pivot).widened(interval_table(sheet, {"layout": "plain"}))
    again = read_sheet(wide.rename(columns=str).to_parquet(), {})
    return PivotedSheet(**vars(again), step=f"{step}.rename(columns=str).to_parquet()")


def reading_code(path: str, sheet: Sheet, options: Options) -> str:
    """Spell out the call that gives a sheet's table."""
    if not isinstance(sheet, PivotedSheet):
        return call("iw.read_intervals", path, **options)
    parsing = {name: value for name, value in options.items() if name not in _PAIRING}
    long = call("iw.read_intervals", path, layout="plain", **parsing)
    pairing = [f"{name}={options[name]!r}" for name in _PAIRING if options.get(name) is not None]
    return f"iw.read_intervals({', '.join([long + sheet.step, *pairing])})"


def spellings_of(sheet: Sheet, label: Hashable) -> dict[float, str]:
    """Return how a column's numbers were typed, if that differs, as 1.10 does from 1.1."""
    if label not in sheet.frame or sheet.frame[label].dtype.kind != "f":
        return {}
    numbers = sheet.frame[label]
    with collecting():
        alone = replace(sheet, frame=numbers.to_frame())
        texts = interval_table(alone, {"layout": "plain"}, label=label)[label]
    if texts.dtype.kind != "O":
        return {}
    return dict(zip(numbers.dropna().tolist(), texts.dropna().tolist(), strict=True))


def read_labelled(
    path: str,
    label: Hashable,
    *,
    pivot: list[Any] | None = None,
    grouping: dict[str, Any] | None = None,
    classes: Classes | None = None,
    empty_label: str | None = None,
    **options: Any,
) -> tuple[pd.DataFrame, Hashable]:
    """Read as :func:`read_intervals` does, and return a table for a fit, and its label's name.

    ``pivot`` names a long table's two columns, and ``grouping`` has the arguments of
    :func:`grouped`. With ``classes`` the label is made from the column ``label``. Otherwise that
    column is never paired, or read as typed ranges. Rows without a label are the class
    ``empty_label``. Failing that they are an error, unless missing values are dropped, kept or
    declared. Then they are left out, since a fit needs labels.
    """
    on_missing = options.get("on_missing", "drop" if options.get("na_values") else "error")
    sheet = pivoted(read_sheet(path, options), pivot)
    options["pairs"] = _with_positions(options.get("pairs"), sheet)
    given = label if classes is None else None
    variables = options.get("variables")
    if variables and classes is not None and label not in variables:
        # The label's source must be read, or grouped, although it is to be no variable.
        offered = recognise(sheet, options | {"variables": None}).offered
        is_reading = (
            grouping and not isinstance(classes, str) and label not in grouping.get("by", [])
        )
        variables = [*variables, label] if label in offered or is_reading else variables
    options["variables"] = None if grouping else variables
    try:
        table = interval_table(sheet, options, label=given, needs_intervals=not grouping)
    except ValueError as error:
        raise ValueError(_with_advice(error, sheet, options, given)) from None
    if not interval_names(table):
        options.setdefault("layout", "plain")
    elif given in table and any(map(is_typed_range, table[given].head(200))):
        # The code below does not know the label, and must not take it for a variable.
        options["variables"] = options["variables"] or interval_names(table)
    table = stamped(table, reading_code(path, sheet, options))
    table = name_blanks(as_typed(table, given, spellings_of(sheet, given)), given, empty_label)
    if grouping:
        periods = dict(grouping)
        by = periods.pop("by", [])
        if given in table and given not in [*by, grouping.get("time")]:
            by = [*by, given]  # A row has one class.
        table = labelled_rows(table, given, on_missing)
        table = grouped(table, by, variables=variables, **periods)
    if classes is not None:
        made = MadeLabel.of(table, label, classes)
        table = name_blanks(made.added_to(table), made.name, empty_label)
        label = made.name
    elif label in table and is_interval(table[label]):
        text = " holds intervals. Choose the column of class labels, or make classes of these with "
        raise ValueError(Message(Setting("target", label), text, Setting("bins", 3), "."))
    return labelled_rows(table, label, on_missing), label


def _with_positions(pairs: dict[str, list[Any]] | None, sheet: Sheet) -> dict[str, Any] | None:
    """Take digits that name no column for a position, since a command line has only text."""

    def column(key: Any) -> Any:
        return int(key) if str(key).isdecimal() and key not in sheet.frame else key

    return {name: list(map(column, parts)) for name, parts in pairs.items()} if pairs else None


def _with_advice(error: ValueError, sheet: Sheet, options: Options, label: Hashable) -> str:
    """Where no intervals were found, add the flags that would make some."""
    plan = recognise(sheet, {**options, "variables": None})
    if plan.variables or plan.faults or plan.doubts or sheet.doubts or options["variables"]:
        return message_of(error)
    frame = interval_table(sheet, {"layout": "plain"}, label=label)
    if pivot := Pivot.found_in(frame, [label]):
        return Message("No intervals were found. ", pivot.advice(frame))
    times = [plain(name) for name in frame if name != label and frame[name].dtype.kind == "M"]
    flags: list[str | Setting] = [Setting("by"), " and the columns that name a group"]
    if times:
        flags = [Setting("time", times[0]), " ", Setting("every", "day")]
    return Message(message_of(error), " To group raw readings here, pass ", *flags, ".")
