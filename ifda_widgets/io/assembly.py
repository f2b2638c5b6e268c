"""From a sheet's columns to an interval table: choose the variables, and deal with bad bounds."""

from collections import Counter
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from ..common.arrays import Floats, Mask
from ..common.messages import (
    Message,
    Setting,
    listing,
    message_of,
    plain,
    remedies_of,
    warn,
)
from ..tables import pairing
from ..tables.building import interval_column
from ..tables.intervals import is_interval
from ..tables.labels import drop_rows, warn_of_spelling_variants
from ..tables.limits import MAX_CLASSES, check_variables
from ..tables.names import Pair, columns_of, is_date_or_id_name
from . import ranges
from .grammar import is_typed_range
from .grid import Sheet
from .missing import bounds_without, suspected_codes
from .options import Options

Bounds = dict[Any, tuple[Floats, Floats]]
Test = Callable[[Floats, Floats], Mask]  # Marks the rows whose two bounds have some fault.
_VARIABLES = Setting("variables")
_KEEP = {"Keep the gaps and fit robustly": {"on_missing": "keep", "robust": True}}
_MOST_NAMED = 3


@dataclass(frozen=True)
class Plan:
    """Which of a sheet's columns are to become variables, and how."""

    pairs: list[Pair]
    whole: list[Any]  # Columns that hold both bounds already.
    typed: list[Any]  # Columns of text such as "30-38".
    points: list[Any]  # Plain numbers that were asked for.
    left_out: list[Any]  # The columns of the variables that were not.
    offered: list[Any]  # Every interval variable that could be asked for.
    lone: list[str]
    doubts: list[str]  # Why columns that look like ranges stay text.
    faults: dict[Any, str]  # Why columns that are needed cannot be read.

    @property
    def variables(self) -> list[Any]:
        return [*(pair.name for pair in self.pairs), *self.whole, *self.typed]


def make_plan(sheet: Sheet, options: Options, label: Hashable = None) -> Plan:
    """Find the variables. The column ``label`` is known to be none."""
    frame = sheet.frame
    layout = options.get("layout")
    variables = options.get("variables")
    found, lone = _choose_pairs(frame, layout, options.get("pairs"))
    paired = columns_of(found)
    free = [name for name in frame.columns if name not in paired]
    whole = [name for name in free if _is_whole(frame[name])]
    verdicts = {
        name: ranges.classify_column(frame[name], sheet.dialect)
        for name in free
        if name not in whole and name != label
    }
    judged = {name: verdict for name, verdict in verdicts.items() if verdict}
    doubtful = [name for name, (kind, _) in judged.items() if kind != ranges.CODES]
    faulty = [name for name in free if name in sheet.faults and name not in judged]
    offered = [*(pair.name for pair in found), *whole, *doubtful, *faulty]
    if variables is None:
        is_automatic = layout != "plain"
        has_others = bool(whole or [pair for pair in found if not pair.guessed])
        typed, doubts = _choose_typed_ranges(frame, judged if is_automatic else {}, has_others)
        found = [pair for pair in found if not (pair.guessed and label in pair.columns)]
        found = pairing.without_faulty_guesses(frame, found, options.get("on_missing") == "keep")
        return Plan(found, whole, typed, [], [], offered, lone, doubts, sheet.faults)
    wanted = [variables] if isinstance(variables, str) else list(variables)
    unknown = [name for name in wanted if name not in offered and name not in frame.columns]
    if unknown or not wanted:
        numbers = [name for name in free if frame[name].dtype.kind in "iuf"]
        choices = listing([*offered, *numbers] or frame.columns, 20)
        problem = (
            f"The file has no variable {listing(unknown)}" if wanted else "No variable is chosen"
        )
        raise ValueError(f"{problem}. Choose among {choices}.")
    chosen = [pair for pair in found if pair.name in wanted]
    needed = [*wanted, *columns_of(chosen)]
    made = [*(pair.name for pair in chosen), *whole, *judged]
    return Plan(
        pairs=chosen,
        whole=[name for name in whole if name in wanted],
        typed=[name for name in judged if name in wanted],
        points=[name for name in wanted if name not in made],
        left_out=[name for name in [*paired, *whole] if name not in needed and name != label],
        offered=offered,
        lone=[],
        doubts=[],
        faults={name: sheet.faults[name] for name in needed if name in sheet.faults},
    )


def _is_whole(column: pd.Series) -> bool:
    return column.dtype.kind == "c" or (is_interval(column) and column.dtype.subtype.kind in "iuf")


def _choose_pairs(
    frame: pd.DataFrame, layout: str | None, pairs: Mapping[Hashable, Sequence[Any]] | None
) -> tuple[list[Pair], list[str]]:
    """Return the pairs to make, and the bounds that have no partner."""
    given = pairing.explicit_pairs(frame, pairs or {})
    if layout == "plain":
        return given, []
    rest = frame.drop(columns=columns_of(given)) if given else frame
    if layout in ("alternating", "blocks"):
        found = pairing.positional_pairs(rest, layout)
        lone = list[str]()
    else:
        found, lone = pairing.find_pairs(rest)
    found = [pair for pair in found if not (pair.guessed and pair.name in (pairs or {}))]
    clash = [pair.name for pair in found if pair.name in (pairs or {})]
    if clash:
        raise ValueError(f"Other columns already pair up as {listing(clash)}. Choose another name.")
    return given + found, lone


def _choose_typed_ranges(
    frame: pd.DataFrame, judged: dict[Any, tuple[str, str]], has_others: bool
) -> tuple[list[Any], list[str]]:
    """Return the columns to read as typed ranges, and why others that may be such are not.

    A file that spells out its intervals in another way probably means these as text.
    """
    kinds = {kind for kind, _ in judged.values()}
    taken = ranges.RANGES if ranges.RANGES in kinds else ranges.BANDS
    typed = []
    doubts = list[str]()
    for name, (kind, reason) in judged.items():
        if kind == taken and not has_others:
            typed.append(name)
        elif kind == ranges.RANGES or (kind != ranges.CODES and not has_others):
            example = next(filter(is_typed_range, frame[name].dropna().astype(str)))
            text = (
                f"Column {name!r} has cells such as {example!r}, but stays "
                f"text because {reason or 'the file writes its intervals in another way'}."
            )
            add = {f"Read {name!r} as intervals": {"add": name}}
            way_out = Message(" To read it as intervals, name it in ", _VARIABLES, ".", app="")
            doubts.append(Message(text, way_out, remedies=add))
    return typed, doubts


def assemble(sheet: Sheet, plan: Plan, on_reversed: str, on_missing: str) -> pd.DataFrame:
    """Make the interval columns, dealing with bad bounds as asked."""
    for name, fault in plan.faults.items():
        raise ValueError(Message(fault, _leave_out(plan, name)))
    frame = sheet.frame.drop(columns=plan.left_out) if plan.left_out else sheet.frame
    check_variables(len(plan.variables))
    pairing.warn_of_lone_bounds(plan.lone)
    for doubt in plan.doubts:
        warn(doubt)
    bounds = {}
    for name in [*plan.variables, *plan.points]:
        try:
            bounds[name] = _bounds(sheet, plan, name)
        except ValueError as error:
            raise ValueError(Message(message_of(error), _leave_out(plan, name))) from None
    _report_plain_columns(frame, plan)
    keep = _BoundsChecker(sheet, plan, bounds).rows_to_keep(on_reversed, on_missing)
    dropped = int((~keep).sum())
    if dropped:
        lines = "" if sheet.lines is None else f" (line {listing(sheet.lines[~keep])} of the file)"
        warn(
            f"Dropped {dropped:,} of {len(keep):,} rows for a missing or reversed bound: row "
            f"{listing(frame.index[~keep])}{lines}."
        )
        frame = frame[keep]
        bounds = {name: (lower[keep], upper[keep]) for name, (lower, upper) in bounds.items()}
    if not len(frame):
        raise ValueError("No rows are left. Check the file, and how its columns are paired.")
    gaps = on_missing == "keep"
    columns = {
        name: interval_column(*bounds[name], name, frame.index, gaps) for name in plan.variables
    }
    columns |= {name: bounds[name][0] for name in plan.points if frame[name].dtype.kind == "O"}
    unpaired = [*plan.whole, *plan.typed, *plan.points]
    single = [Pair(name, name, name) for name in columns if name in unpaired]
    table = pairing.merge(frame, [*plan.pairs, *single], columns)
    table.attrs = {**sheet.frame.attrs, **({"dropped_rows": dropped} if dropped else {})}
    return table


def _bounds(sheet: Sheet, plan: Plan, name: Any) -> tuple[Floats, Floats]:
    for pair in plan.pairs:
        if pair.name == name:
            return pairing.pair_bounds(pair, sheet.frame)
    column = sheet.frame[name]
    if name in plan.points:
        if column.dtype.kind != "b" and not pairing.is_mostly_numbers(column):
            text = f"Column {name!r} holds neither intervals nor numbers. Leave it out of "
            raise ValueError(Message(text, _VARIABLES, "."))
        points = pairing.as_numbers(column)
        return points, points
    if name in plan.typed:
        dialect = replace(sheet.dialect, decimal=sheet.dialect.decimal or sheet.decimal)
        codes = sheet.dialect.missing.numbers(name, dialect.decimal)
        return bounds_without(pd.Series(ranges.read_ranges(column, dialect)), codes)
    return bounds_without(column, [])


def _leave_out(plan: Plan, name: Any) -> str:
    """Return a message with no words, whose button reads the other variables alone, if any."""
    others = [other for other in [*plan.variables, *plan.points] if other != name]
    is_variable = name in plan.offered or name in plan.points
    if not others or not is_variable or name in set(columns_of(plan.pairs)) - {*plan.variables}:
        return ""
    return Message(remedies={f"Leave out {name!r}": {"leave_out": [name]}})


def _report_plain_columns(frame: pd.DataFrame, plan: Plan) -> None:
    """Warn of look-alike labels; and, among raw readings, of what is not a measurement."""
    used = {*plan.variables, *plan.points, *columns_of(plan.pairs)}
    for name, column in frame.items():
        if name in used:
            continue
        may_be_readings = (
            not used and not is_date_or_id_name(name) and pairing.is_mostly_numbers(column)
        )
        if may_be_readings and column.dtype.kind in "iuf":
            code_warning = suspected_codes(name, [pairing.as_numbers(column)])
            if code_warning:
                warn(code_warning)
        elif may_be_readings:
            try:
                pairing.as_numbers(column)
            except ValueError as error:
                if remedies_of(error):
                    warn(Message(message_of(error), " Until then the column stays text."))
        elif column.dtype.kind == "O" and column.head(1000).nunique() <= 4 * MAX_CLASSES:
            warn_of_spelling_variants(column.unique(), f"Column {name!r}")


class _BoundsChecker:
    """Finds the rows whose bounds are no interval, and says what can be done about them."""

    def __init__(self, sheet: Sheet, plan: Plan, bounds: Bounds) -> None:
        self._sheet = sheet
        self._plan = plan
        self._bounds = bounds

    def rows_to_keep(self, on_reversed: str, on_missing: str) -> Mask:
        """Raise, swap in place or mark for dropping, as asked."""
        self._report_empty_variables(on_missing)
        keep = np.ones(len(self._sheet.frame), bool)
        for name, (lower, upper) in self._bounds.items():
            code_warning = self._code_warning(name)
            missing = _missing(lower, upper)
            backwards = _backwards(lower, upper)
            if missing.any() and on_missing == "error":
                raise self._gap_error(name, missing)
            if backwards.any():
                found = self._found(name, "its lower bound above its upper bound", backwards)
                if on_reversed == "error":
                    swap = Setting("on_reversed", "swap", button="Swap the bounds")
                    drop = Setting("on_reversed", "drop", button=drop_rows(self._count(_backwards)))
                    code = Message(" ", code_warning) if code_warning else ""
                    # A code such as −9999 is the likelier cause, so its button comes first.
                    found = Message(found, remedies=remedies_of(code))
                    way_out = _correct_or_pass(swap, " or ", drop)
                    raise self._error(name, found, way_out, code, also=_backwards)
                if on_reversed == "swap":
                    warn(f"{found} The bounds were swapped.")
                    self._bounds[name] = (
                        np.where(backwards, upper, lower),
                        np.where(backwards, lower, upper),
                    )
                else:
                    keep &= ~backwards
            if code_warning:
                warn(code_warning)
            if on_missing == "drop":
                keep &= ~missing
        return keep

    def _report_empty_variables(self, on_missing: str) -> None:
        """These come first, or dropping the rows with gaps would seem to cost every row."""
        for name, (lower, upper) in self._bounds.items():
            if len(lower) > 1 and len(self._bounds) > 1 and _missing(lower, upper).all():
                found = f"Variable {name!r} has a missing bound in every row."
                if on_missing != "keep":
                    raise self._error(name, found)
                warn(Message(found, _leave_out(self._plan, name)))

    def _gap_error(self, name: Any, missing: Mask) -> ValueError:
        found = self._found(name, "a missing or infinite bound", missing)
        drop = Setting("on_missing", "drop", button=drop_rows(self._count(_missing)))
        keep = Message(Setting("on_missing", "keep"), " and fit with ", Setting("robust", True))
        return self._error(
            name,
            Message(found, remedies=_KEEP),
            _correct_or_pass(drop, ", or ", keep),
            also=_missing,
        )

    def _code_warning(self, name: Any) -> str | None:
        """Look for codes in the columns as the file has them."""
        for pair in self._plan.pairs:
            if pair.name == name and pair.kind != "bounds":
                columns = (pairing.as_numbers(self._sheet.frame[c]) for c in pair.columns)
                return next(filter(None, (suspected_codes(name, [c]) for c in columns)), None)
        return suspected_codes(name, self._bounds[name][: 1 if name in self._plan.points else 2])

    def _error(self, name: Any, found: str, *ways_out: str, also: Test | None = None) -> ValueError:
        """Finish a message about one variable, with the offer to read only the others.

        It names the other variables in which ``also`` finds rows, the worst first.
        """
        others = [plain(other) for other in self._bounds if other != name]
        if not others:
            return ValueError(Message(found, *ways_out))
        way = Message("pass ", Setting("variables", others))
        if len(others) > 6:
            way = Message("name the others in ", _VARIABLES)
        counts = Counter({other: also(*self._bounds[other]).sum() for other in others if also})
        alike = (+counts).most_common()
        named = [f"{other!r} in {count:,} row(s)" for other, count in alike[:_MOST_NAMED]]
        more = f", and {len(alike) - len(named)} more" if len(alike) > len(named) else ""
        too = f" Other variables have this too: {', '.join(named)}{more}." if alike else ""
        worst = [other for other, _ in alike[:_MOST_NAMED]]
        buttons = (_leave_out(self._plan, each) for each in [name, *worst])
        leave_out = Message(f" To leave {name!r} out, ", way, ".", *buttons, app="")
        return ValueError(Message(found, too, *ways_out, leave_out))

    def _count(self, test: Test) -> int:
        return int(np.logical_or.reduce([test(*both) for both in self._bounds.values()]).sum())

    def _found(self, name: Any, problem: str, bad: Mask) -> str:
        sheet = self._sheet
        lower, upper = self._bounds[name]
        row = int(bad.argmax())
        others = int(bad.sum()) - 1
        line = "" if sheet.lines is None else f" (line {sheet.lines[row]} of the file)"
        more = f", and in {others:,} more" if others else ""
        return (
            f"Variable {name!r} has {problem} in row {plain(sheet.frame.index[row])!r}{line}: "
            f"[{lower[row]:g}, {upper[row]:g}]{more}."
        )


def _correct_or_pass(*remedies: str | Setting) -> Message:
    return Message(" Correct the file, or pass ", *remedies, ".", app="")


def _missing(lower: Floats, upper: Floats) -> Mask:
    return ~(np.isfinite(lower) & np.isfinite(upper))


def _backwards(lower: Floats, upper: Floats) -> Mask:
    return (lower > upper) & ~_missing(lower, upper)
