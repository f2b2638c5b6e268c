"""Find the rows whose bounds are no interval, deal with them as asked, and say what it costs."""

from collections import Counter
from collections.abc import Callable, Hashable
from typing import Any

import numpy as np
import pandas as pd

from ...common.arrays import Floats, Mask
from ...common.messages import Keyword, Message, listing, plain, remedies_of, warn
from ...tables.labels import drop_rows
from ...tables.lines import line_at, row_at
from ..sheet.grid import Sheet
from ..sheet.missing import suspected_codes, suspected_zeros
from .plain import may_be_classes
from .plan import Plan

Bounds = dict[Any, tuple[Floats, Floats]]
Test = Callable[[Floats, Floats], Mask]  # A test marks the rows whose bounds have a fault.
_KEEP = {"Keep the gaps and fit robustly": {"on_missing": "keep", "robust": True}}
_REVERSED = "its lower bound above its upper bound"
_MOST_NAMED = 3


class DroppedRows(Message):
    """The warning of dropped rows. ``lost`` marks the sheet's rows that each variable has cost."""

    lost: dict[Any, Mask]


class BoundsChecker:
    """``frame`` is the sheet's, with its numbers read. ``label`` is its column of classes."""

    def __init__(
        self, sheet: Sheet, plan: Plan, frame: pd.DataFrame, bounds: Bounds, label: Hashable
    ) -> None:
        self._sheet = sheet
        self._plan = plan
        self._frame = frame
        self._bounds = bounds
        self._label = label

    def rows_to_keep(self, on_reversed: str, on_missing: str) -> Mask:
        """Raise, swap in place or mark for dropping, as asked."""
        gaps = {name: _missing(*both) for name, both in self._bounds.items()}
        self._report_empty_variables(gaps, on_missing)
        lost = {}
        for name, (lower, upper) in self._bounds.items():
            code_warning = self._code_warning(name)
            backwards = (lower > upper) & ~gaps[name]
            if on_missing == "error" and gaps[name].any():
                raise self._gap_error(name, gaps[name])
            if on_reversed == "error" and backwards.any():
                raise self._order_error(name, backwards, code_warning)
            if on_reversed == "swap" and backwards.any():
                warn(f"{self._found(name, _REVERSED, backwards)} The bounds were swapped.")
                self._bounds[name] = (
                    np.where(backwards, upper, lower),
                    np.where(backwards, lower, upper),
                )
            if code_warning:
                warn(code_warning)
            # Under "keep" a gap costs no row, and under "swap" nor do reversed bounds.
            lost[name] = gaps[name] if on_missing == "drop" else np.zeros_like(backwards)
            if on_reversed == "drop":
                lost[name] = lost[name] | backwards
        dropped = np.zeros(len(self._frame), bool)
        for rows in lost.values():
            dropped |= rows
        if dropped.any():
            warn(self._cost(lost, dropped))
        return ~dropped

    def _report_empty_variables(self, gaps: dict[Any, Mask], on_missing: str) -> None:
        """These come first, or dropping the rows with gaps would seem to cost every row."""
        for name, missing in gaps.items():
            if len(missing) > 1 and missing.all():
                found = f"Variable {name!r} has a missing bound in every row."
                if on_missing != "keep":
                    raise self._error(name, found)
                warn(Message(found, self._plan.button_to_leave_out(name)))

    def _gap_error(self, name: Any, missing: Mask) -> ValueError:
        found = self._found(name, "a missing or infinite bound", missing)
        rows = self._rows(_missing)
        drop = Keyword("on_missing", "drop", button=drop_rows(int(rows.sum())))
        keep = Message(Keyword("on_missing", "keep"), " and fit with ", Keyword("robust", True))
        return self._error(
            name,
            Message(found, remedies=_KEEP),
            self._ways_out(keep, drop, rows, is_drop_first=True),
            also=_missing,
        )

    def _order_error(self, name: Any, backwards: Mask, code_warning: str | None) -> ValueError:
        rows = self._rows(_backwards)
        swap = Keyword("on_reversed", "swap", button="Swap the bounds")
        drop = Keyword("on_reversed", "drop", button=drop_rows(int(rows.sum())))
        code = Message(" ", code_warning) if code_warning else ""
        return self._error(
            name,
            # A code such as −9999 is the likelier cause, so its button comes first.
            Message(self._found(name, _REVERSED, backwards), remedies=remedies_of(code)),
            self._ways_out(swap, drop, rows, is_drop_first=False),
            code,
            also=_backwards,
        )

    def _ways_out(self, mend: Any, drop: Keyword, rows: Mask, *, is_drop_first: bool) -> Message:
        """Offer to ``mend`` some rows, or to ``drop`` them if any others would be left."""
        if rows.all():
            return Message(" Every row has this. Pass ", mend, ".", app=" Every row has this.")
        both = (drop, ", or ", mend) if is_drop_first else (mend, " or ", drop)
        ways = Message(" Correct the file, or pass ", *both, ".", app="")
        return Message(ways, self._class_cost(rows, is_done=False))

    def _cost(self, lost: dict[Any, Mask], dropped: Mask) -> Message:
        """Say which rows were dropped, which variables cost them, and what the classes lost."""
        found = (
            f"Dropped {dropped.sum():,} of {len(dropped):,} rows for a missing or reversed bound: "
            f"row {listing(self._frame.index[dropped])}{line_at(dropped)}."
        )
        costs = Counter({name: int(rows.sum()) for name, rows in lost.items()})
        causes = np.sum(list(lost.values()), axis=0)
        saved = {name: int((rows & (causes == 1)).sum()) for name, rows in lost.items()}
        worst = max(saved, key=saved.__getitem__)
        way_out = ""
        if saved[worst] and len(lost) > 1:
            way_out = self._plan.way_to_leave_out(worst, f" and keep {saved[worst]:,} more row(s)")
        classes = self._class_cost(dropped, is_done=True)
        warning = DroppedRows(found, f" The cause is {_counted(costs)}.", classes, way_out)
        warning.lost = lost
        return warning

    def _class_cost(self, dropped: Mask, *, is_done: bool) -> str:
        """Name the classes that vanish, and, once rows are dropped, the label's that shrink.

        With no label, any column of a few repeated values may hold the classes.
        """
        opening = "That leaves" if is_done else "Dropping would leave"
        frame = self._frame
        is_known = self._label is not None and self._label in frame.columns
        names = (
            [self._label] if is_known else list(frame.columns.difference(self._plan.used, False))
        )
        for name in names:
            column = frame[name]
            if not is_known and (column.dtype.kind not in "Obi" or not may_be_classes(column)):
                continue
            before = column.value_counts(sort=False)
            after = column[~dropped].value_counts().reindex(before.index, fill_value=0)
            shares = (after / before)[before > (0 if is_known else 1)].sort_values(kind="stable")
            parts = [
                f"{plain(value)!r} with {after.loc[value] or 'none'} of its {before.loc[value]}"
                for value in shares.index[shares < 1 if is_known and is_done else shares == 0]
            ]
            if parts:
                more = f", and {len(parts) - 6} more with fewer" if len(parts) > 6 else ""
                return f" {opening} {', '.join(parts[:6])} row(s){more} in column {plain(name)!r}."
        return ""

    def _code_warning(self, name: Any) -> str | None:
        """Look for codes in the columns as the file has them."""
        pair = self._plan.pair(name)
        if pair and pair.kind != "bounds":
            columns = (self._frame[c].to_numpy(float, na_value=np.nan) for c in pair.columns)
            return next(filter(None, (suspected_codes(name, [c]) for c in columns)), None)
        sides = self._bounds[name][: 1 if name in self._plan.points else 2]
        own = self._plan.columns(name)
        return suspected_codes(name, sides) or suspected_zeros(name, sides, self._frame, own)

    def _error(self, name: Any, found: str, *ways_out: str, also: Test | None = None) -> ValueError:
        """Finish a message about one variable, with the offer to read only the others.

        It names the other variables in which ``also`` finds rows, the worst first.
        """
        others = [other for other in self._bounds if other != name]
        alike = +Counter({other: also(*self._bounds[other]).sum() for other in others if also})
        too = f" Other variables have this too: {_counted(alike)}." if alike else ""
        buttons = [self._plan.button_to_leave_out(v) for v, _ in alike.most_common(_MOST_NAMED)]
        leave_out = self._plan.way_to_leave_out(name)
        return ValueError(Message(found, too, *ways_out, leave_out, *buttons))

    def _rows(self, test: Test) -> Mask:
        return np.asarray(np.logical_or.reduce([test(*both) for both in self._bounds.values()]))

    def _found(self, name: Any, problem: str, bad: Mask) -> str:
        sheet = self._sheet
        lower, upper = self._bounds[name]
        row = int(bad.argmax())
        others = int(bad.sum()) - 1
        cells = [sheet.frame[column].iloc[row] for column in self._plan.columns(name)]
        texts = [cell for cell in cells if isinstance(cell, str)]
        typed = f", from {listing(texts)}" if texts else ""
        more = f", and in {others:,} more" if others else ""
        return (
            f"Variable {name!r} has {problem} in {row_at(sheet.frame.index, bad)}: "
            f"[{lower[row]:g}, {upper[row]:g}]{typed}{more}."
        )


def _counted(rows: Counter[Any]) -> str:
    """List the variables that have the most rows."""
    ranked = (+rows).most_common()
    named = [f"{name!r} in {count:,} row(s)" for name, count in ranked[:_MOST_NAMED]]
    more = f", and {len(ranked) - len(named)} more" if len(ranked) > len(named) else ""
    return ", ".join(named) + more


def _missing(lower: Floats, upper: Floats) -> Mask:
    return ~(np.isfinite(lower) & np.isfinite(upper))


def _backwards(lower: Floats, upper: Floats) -> Mask:
    return (lower > upper) & ~_missing(lower, upper)
