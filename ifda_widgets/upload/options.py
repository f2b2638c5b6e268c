"""The app's reading options: a control for each keyword of the reader, which they call."""

from collections.abc import Callable
from typing import Any

import pandas as pd

from ..common.messages import warn
from ..explorer.base import Group
from ..explorer.inputs import Choice
from ..io.options import OPTIONS, Options
from ..io.reading import Sheet, interval_table, read_sheet, recognise
from ..tables.intervals import interval_names
from ..tables.names import columns_of
from ..tables.origin import call
from ..tables.pairing import is_mostly_numbers
from .parts import Entry, PairEditor, named
from .troubles import Remedy, merged

_AFTER_PARSING = ("on_reversed", "on_missing")
_MOST_SHEETS = 2  # Parsings on trial that are held in memory, besides the real one.


class ReadingOptions(Group):
    """Calls ``reread`` when the file must be parsed again, and otherwise ``rebuild``."""

    def __init__(self, reread: Callable[[], object], rebuild: Callable[[], object]) -> None:
        self._reread = reread
        self._rebuild = rebuild
        self._choices = {
            name: Choice(label, choices, rebuild if name in _AFTER_PARSING else reread)
            for name, (label, choices) in OPTIONS.items()
        }
        self._missing = Entry("Values that mean missing", "T; -9999", reread)
        self._variables = Choice("Variables to read", {}, self._variables_chosen, kind="checks")
        self._pairs = PairEditor(self._pairs_edited)
        # What the user changed, kept apart from what was recognised, so that it outlives a reread.
        self._wanted: dict[Any, bool] = {}
        self._paired_under: list[str | None] = []  # The layout under which pairs were edited.
        self._typed: list[Any] = []
        self._used: dict[str, Any] = {}  # The pairs and the variables of the last reading.
        bar = Group("bar", self._variables, self._missing, *self._choices.values())
        super().__init__("stack", bar, self._pairs)

    def reset(self) -> None:
        for name, (_, choices) in OPTIONS.items():
            self._choices[name].offer(choices, next(iter(choices)))
        self._missing.show_value("")
        self._wanted = {}
        self._paired_under = []

    def chosen(self, name: str) -> Any:
        return self._choices[name].chosen

    def apply(self, remedy: Remedy) -> None:
        """Set the options that a remedy names, and read again."""
        for name in remedy.keys() & OPTIONS.keys():
            self._choices[name].choose(remedy[name])
        if "na_values" in remedy:
            values = [*self._missing.items, *map(str, remedy["na_values"])]
            self._missing.show_value("; ".join(values))
            # The new gaps must not turn a less sure pair back into plain columns.
            self._wanted |= dict.fromkeys(self._variables.chosen, True)
        if "add" in remedy:
            self._wanted[remedy["add"]] = True
        self._wanted |= dict.fromkeys(remedy.get("leave_out", ()), False)
        if parsing_key(remedy):
            self._reread()
        else:
            self._rebuild()

    def parse(self, content: bytes) -> Sheet:
        """Read the first file's columns, and offer its worksheets."""
        self._used = {}
        sheet = read_sheet(content, self._keywords())
        names = {None: "Largest"} | named(sheet.others)
        self._choices["sheet"].offer(names, self.chosen("sheet"))
        return sheet

    def table_of(self, name: str, sheet: Sheet) -> tuple[pd.DataFrame, str]:
        """Return the first file's table and the code that reads it, and show what was found."""
        options = self._keywords() | {"pairs": self._own_pairs(sheet)}
        columns = [column for column in sheet.frame if is_mostly_numbers(sheet.frame[column])]
        if options["pairs"] is None:
            self._pairs.offer(columns, [])
        elif options["layout"] != "cells":
            options["layout"] = "plain"
        found = recognise(sheet, options)
        recognised = [v for v in found.offered if v in found.variables or v in sheet.faults]
        wanted = [v for v in found.offered if self._wanted.get(v, v in recognised)]
        self._variables.offer(named(found.offered), wanted)
        options["variables"] = None if wanted == recognised else wanted
        chosen = recognise(sheet, options) if options["variables"] else found
        shown = list(dict.fromkeys(found.pairs + chosen.pairs))
        self._pairs.offer(list(dict.fromkeys(columns + columns_of(shown))), shown)
        self._typed = chosen.typed
        self._used = {name: options[name] for name in ("pairs", "layout")}
        self._used["variables"] = wanted or None
        return _table_and_code(name, sheet, options)

    def trial(self, content: bytes, sheets: dict[str, Sheet], remedy: Remedy) -> pd.DataFrame:
        """Return the first file's table as it would be after a remedy, and change no control.

        ``sheets`` holds the parsings so far, each under its :func:`parsing_key`.
        """
        options = merged(self._keywords() | {"na_values": self._missing.items}, self._used, remedy)
        key = parsing_key(remedy)
        if key not in sheets:
            if len(sheets) > _MOST_SHEETS:
                del sheets[list(sheets)[1]]
            sheets[key] = read_sheet(content, options)
        if left_out := remedy.get("leave_out"):
            variables = options.get("variables") or recognise(sheets[key], options).variables
            options["variables"] = [name for name in variables if name not in left_out]
        return interval_table(sheets[key], options, needs_intervals=False)

    def second_table_of(self, name: str, content: bytes) -> tuple[pd.DataFrame, str]:
        """Read another file as the first was read, as far as its columns allow."""
        options = self._keywords() | {"sheet": None}
        if options["layout"] != "cells":
            options["layout"] = None
        sheet = read_sheet(content, options)
        columns = set(sheet.frame.columns)
        pairs = {key: pair for key, pair in self._pairs.pairs.items() if columns >= set(pair[:2])}
        options["pairs"] = pairs or None
        offered = recognise(sheet, options).offered
        options["variables"] = [v for v in self._variables.chosen if v in offered] or None
        return _table_and_code(name, sheet, options)

    def _keywords(self) -> dict[str, Any]:
        chosen = {name: choice.chosen for name, choice in self._choices.items()}
        return chosen | {"na_values": self._missing.items or None}

    def _own_pairs(self, sheet: Sheet) -> dict[Any, Any] | None:
        """Return the pairs that the user made, for as long as they apply."""
        if not self._paired_under:
            return None
        pairs = self._pairs.pairs
        has_columns = all(column in sheet.frame for pair in pairs.values() for column in pair[:2])
        if has_columns and self._paired_under == [self.chosen("layout")]:
            return pairs
        self._paired_under = []
        warn("Your own pairs were set aside, since the layout or the columns have changed.")
        return None

    def _pairs_edited(self) -> None:
        self._paired_under = [self.chosen("layout")]
        self._wanted |= dict.fromkeys(self._typed, True)
        self._rebuild()

    def _variables_chosen(self) -> None:
        chosen = self._variables.chosen
        self._wanted |= {variable: variable in chosen for variable in self._variables.options}
        self._rebuild()


def parsing_key(remedy: Remedy) -> str:
    """Spell out the part of a remedy for which the file must be parsed again; "" for none."""
    names = sorted(remedy.keys() - {"add", "leave_out", *_AFTER_PARSING})
    return ", ".join(f"{name}={remedy[name]!r}" for name in names)


def _table_and_code(name: str, sheet: Sheet, options: Options) -> tuple[pd.DataFrame, str]:
    table = interval_table(sheet, options, needs_intervals=False)  # Readings can still be grouped.
    keywords = {key: value for key, value in options.items() if value != "error"}
    if keywords["layout"] is None and not interval_names(table):
        keywords["layout"] = "plain"
    return table, call("iw.read_intervals", name, **keywords)
