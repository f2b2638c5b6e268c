"""The app's reading options: a control for each keyword of the reader, which they call."""

from collections.abc import Callable, Mapping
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

_AFTER_PARSING = ("on_reversed", "on_missing")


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

    def apply(self, remedy: Mapping[str, Any]) -> None:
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
        if "variables" in remedy:
            self._wanted |= {v: v in remedy["variables"] for v in self._variables.chosen}
        needs_parsing = remedy.keys() - {"add", "variables", *_AFTER_PARSING}
        if needs_parsing:
            self._reread()
        else:
            self._rebuild()

    def parse(self, content: bytes) -> Sheet:
        """Read the first file's columns, and offer its worksheets."""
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
        return _table_and_code(name, sheet, options)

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


def _table_and_code(name: str, sheet: Sheet, options: Options) -> tuple[pd.DataFrame, str]:
    table = interval_table(sheet, options, needs_intervals=False)  # Readings can still be grouped.
    keywords = {key: value for key, value in options.items() if value != "error"}
    if keywords["layout"] is None and not interval_names(table):
        keywords["layout"] = "plain"
    return table, call("iw.read_intervals", name, **keywords)
