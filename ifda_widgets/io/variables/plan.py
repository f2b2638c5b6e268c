"""Choose which of a sheet's columns are to become variables.

Less sure words, such as from and to, pair only numbers that are mostly in order, and never columns
named as dates or codes. If such a pair has a bad bound and the file has other intervals, it stays
two columns, with a warning, unless ``variables`` names it. It is not given up for a gap or for
reversed bounds if an option says what to do with those, nor for a fault in a row that is dropped.
"""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import pandas as pd

from ...common.messages import Keyword, Message, listing, plain
from ...tables import pairing
from ...tables.intervals import is_interval
from ...tables.names import Pair, columns_of
from ..options import Options
from ..sheet.grammar import is_typed_range
from ..sheet.grid import Sheet
from . import ranges

_MOST_FLAGS = 5


@dataclass(frozen=True)
class Plan:
    """Which of a sheet's columns are to become variables, and how."""

    pairs: list[Pair]
    whole: list[Any]  # These columns hold both bounds already.
    typed: list[Any]  # These columns hold text such as "30-38".
    points: list[Any]  # These columns of plain numbers were asked for.
    left_out: list[Any]  # These are the columns of the variables that were not asked for.
    offered: list[Any]  # These are all the interval variables that could be asked for.
    lone: list[str]
    doubts: list[str]  # These say why columns that look like ranges stay text.
    faults: dict[Any, str]  # These say why columns that are needed cannot be read.
    # These less sure pairs have a fault, and so stay plain columns.
    given_up: dict[Pair, Message] = field(default_factory=dict)

    @property
    def variables(self) -> list[Any]:
        return [*(pair.name for pair in self.pairs), *self.whole, *self.typed]

    @property
    def used(self) -> list[Any]:
        """The columns that the variables and points are read from."""
        return [*columns_of(self.pairs), *self.whole, *self.typed, *self.points]

    def pair(self, name: Any) -> Pair | None:
        return self._pairs_by_name.get(name)

    @cached_property
    def _pairs_by_name(self) -> dict[Any, Pair]:
        return {pair.name: pair for pair in self.pairs}

    def columns(self, name: Any) -> tuple[Any, ...]:
        pair = self.pair(name)
        return pair.columns if pair else (name,)

    def button_to_leave_out(self, name: Any) -> str:
        """Return a message with no words, whose button reads the other variables alone, if any."""
        is_variable = name in self.offered or name in self.points
        is_bound = name in columns_of(self.pairs) and name not in self.variables
        if not self._others(name) or not is_variable or is_bound:
            return ""
        return Message(remedies={f"Leave out {name!r}": {"leave_out": [name]}})

    def way_to_leave_out(self, name: Any, gain: str = "") -> str:
        """Return that button, with words for Python and the command line."""
        button = self.button_to_leave_out(name)
        if not isinstance(button, Message):
            return ""
        others = self._others(name)
        way = Message("pass ", Keyword("variables", others))
        if len(others) > 20:
            way = Message("name the others in ", Keyword("variables"))
        return Message(f" To leave {name!r} out{gain}, ", way, ".", button, app="")

    def _others(self, name: Any) -> list[Any]:
        return [plain(other) for other in [*self.variables, *self.points] if other != name]


def make_plan(sheet: Sheet, options: Options, label: Hashable = None) -> Plan:
    """Find the variables. The column ``label`` is known to be none."""
    frame = sheet.frame
    layout = options.get("layout")
    variables = options.get("variables")
    found, lone = _choose_pairs(frame, layout, options.get("pairs"))
    paired = columns_of(found)
    free = list(frame.columns.difference(paired, sort=False))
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
        typed, reasons = _choose_typed_ranges(judged if is_automatic else {}, has_others)
        found = [pair for pair in found if not (pair.guessed and label in pair.columns)]
        gaps = options.get("on_missing", "error") != "error"
        swaps = options.get("on_reversed", "error") != "error"
        given_up = pairing.faulty_guesses(frame, found, gaps, swaps)
        found = [pair for pair in found if pair not in given_up]
        flags = [pair for pair in found if _are_flags(pair, sheet)]
        found = [pair for pair in found if pair not in flags]
        taken = [*(pair.name for pair in found), *whole, *typed]
        doubts = [_doubt(frame[name], reason, taken) for name, reason in reasons.items()]
        doubts += [_flags_left_out(pair, taken) for pair in flags]
        left_out = columns_of(flags)  # As plain columns, a fit would pair them again.
        return Plan(
            found, whole, typed, [], left_out, offered, lone, doubts, sheet.faults, given_up
        )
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


def _are_flags(pair: Pair, sheet: Sheet) -> bool:
    """Whether two columns repeat earlier ones' names, and hold only a few whole codes."""
    if not set(pair.columns) <= set(sheet.repeats):
        return False
    codes = pd.concat([sheet.frame[column].dropna() for column in pair.columns]).unique()
    are_whole = all(isinstance(code, str) or code % 1 == 0 for code in codes)
    return are_whole and len(codes) <= min(_MOST_FLAGS, len(sheet.frame))


def _flags_left_out(pair: Pair, taken: list[Any]) -> str:
    text = f"{listing(pair.columns)} look like quality flags, and were left out."
    return Message(text, _way_to_read(pair.name, taken))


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
    for position, pair in enumerate(found):
        if pair.name in (pairs or {}):  # The user's pair has the first claim to a name.
            found[position] = replace(pair, name=f"{pair.name} (interval)")
    return given + found, lone


def _choose_typed_ranges(
    judged: dict[Any, tuple[str, str]], has_others: bool
) -> tuple[list[Any], dict[Any, str]]:
    """Return the columns to read as typed ranges, and why others that may be such are not.

    A file that spells out its intervals in another way probably means these as text.
    """
    kinds = {kind for kind, _ in judged.values()}
    taken = ranges.RANGES if ranges.RANGES in kinds else ranges.BANDS
    typed = []
    reasons = {}
    for name, (kind, reason) in judged.items():
        if kind == taken and not has_others:
            typed.append(name)
        elif kind in (ranges.RANGES, ranges.SLASHED) or (kind != ranges.CODES and not has_others):
            reasons[name] = reason or "the file writes its intervals in another way"
    return typed, reasons


def _doubt(column: pd.Series, reason: str, taken: list[Any]) -> str:
    name = plain(column.name)
    example = next(filter(is_typed_range, column.dropna().astype(str)))
    text = f"Column {name!r} has cells such as {example!r}, but stays text because {reason}."
    return Message(text, _way_to_read(name, taken))


def _way_to_read(name: Any, taken: list[Any]) -> Message:
    way_out = " To read it as intervals, pass ", Keyword("variables", [*taken, name]), "."
    return Message(*way_out, app="", remedies={f"Read {name!r} as intervals": {"add": [name]}})
