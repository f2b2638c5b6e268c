"""From a sheet and its plan to an interval table."""

from collections.abc import Hashable
from typing import Any

import pandas as pd

from ...common.arrays import Floats
from ...common.messages import Keyword, Message, message_of, warn
from ...tables import pairing
from ...tables.building import interval_column
from ...tables.intervals import check_variables
from ...tables.names import Pair
from ..sheet.grid import Sheet
from ..sheet.missing import bounds_without
from . import ranges
from .bounds import BoundsChecker
from .numerals import read_numbers
from .plain import plain_columns
from .plan import Plan


def assemble(
    sheet: Sheet, plan: Plan, on_reversed: str, on_missing: str, label: Hashable = None
) -> pd.DataFrame:
    """Make the interval columns, dealing with bad bounds as asked."""
    for name, fault in plan.faults.items():
        raise ValueError(Message(fault, plan.way_to_leave_out(name)))
    check_variables(len(plan.variables))
    pairing.warn_of_lone_bounds(plan.lone)
    for doubt in plan.doubts:
        warn(doubt)
    frame = sheet.frame.drop(columns=plan.left_out) if plan.left_out else sheet.frame
    frame = frame.copy(deep=False)
    bounds = {}
    for name in [*plan.variables, *plan.points]:
        try:
            bounds[name] = _bounds(sheet, plan, name, frame)
        except ValueError as error:
            raise ValueError(Message(message_of(error), plan.way_to_leave_out(name))) from None
    for name, values in plain_columns(sheet, plan, label).items():
        frame[name] = values
    keep = BoundsChecker(sheet, plan, frame, bounds, label).rows_to_keep(on_reversed, on_missing)
    dropped = int((~keep).sum())
    if dropped:
        frame = frame[keep]
        bounds = {name: (lower[keep], upper[keep]) for name, (lower, upper) in bounds.items()}
    if not len(frame):
        raise ValueError("No rows are left. Check the file, and how its columns are paired.")
    gaps = on_missing == "keep"
    columns = {
        name: interval_column(*bounds[name], name, frame.index, gaps) for name in plan.variables
    }
    pairs = list(plan.pairs)
    for pair, warning in plan.given_up.items():
        if pairing.faulty_rows(frame, pair).any():
            warn(warning)
        else:  # Its faults went with the dropped rows, so a fit would pair it in any case.
            pairs.append(pair)
            sides = pairing.pair_bounds(pair, frame)
            columns[pair.name] = interval_column(*sides, pair.name, frame.index)
    single = [Pair(name, name, name) for name in [*plan.whole, *plan.typed]]
    table = pairing.merge(frame, [*pairs, *single], columns)
    table.attrs = {**sheet.frame.attrs, **({"dropped_rows": dropped} if dropped else {})}
    return table


def _bounds(sheet: Sheet, plan: Plan, name: Any, frame: pd.DataFrame) -> tuple[Floats, Floats]:
    """Read one variable. In ``frame``, a point, centre or spread that was text becomes numbers."""
    if name in plan.typed:
        dialect = sheet.settled_dialect
        codes = sheet.dialect.missing.numbers(name, dialect.decimal)
        return bounds_without(pd.Series(ranges.read_ranges(frame[name], dialect)), codes)
    if name in plan.whole:
        return bounds_without(frame[name], [])
    pair = plan.pair(name)
    if not pair and frame[name].dtype.kind != "b" and not pairing.is_mostly_numbers(frame[name]):
        text = f"Column {name!r} holds neither intervals nor numbers. Leave it out of "
        raise ValueError(Message(text, Keyword("variables"), "."))
    numbers = read_numbers(sheet, plan.columns(name))
    for column, values in zip(plan.columns(name), numbers, strict=True):
        if not (pair and pair.kind == "bounds") and frame[column].dtype.kind == "O":
            frame[column] = values
    return pairing.bounds_of_kind(pair.kind, *numbers) if pair else (numbers[0], numbers[0])
