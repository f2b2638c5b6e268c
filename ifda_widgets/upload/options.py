"""The app's reading options: a control for each keyword of the reader, which they call."""

from collections.abc import Callable
from typing import Any

import pandas as pd

from ..common.messages import collecting, warn
from ..explorer.base import Group
from ..explorer.inputs import Choice
from ..io.labelled import pivoted, reading_code
from ..io.options import OPTIONS, Options
from ..io.reading import Sheet, interval_table, read_sheet, recognise
from ..tables.intervals import interval_names
from ..tables.names import Pair
from ..tables.origin import stamped
from .parts import named
from .troubles import Remedy, merged

# These say how one file is written, so a second file may have its own.
OF_ONE_FILE = ("skiprows", "header", "sep", "decimal", "encoding", "dayfirst", "sheet")
_MENUS = {name: option for name, option in OPTIONS.items() if name != "header"}
_POINTED = ("skiprows", "header", "na_values")
_AFTER_PARSING = ("on_reversed", "on_missing")
_MOST_SHEETS = 2  # Parsings on trial that are held in memory, besides the real one.


class ReadingOptions(Group):
    """Calls ``reread`` when the file must be parsed again, and otherwise ``rebuild``.

    The header, the pairs and the missing marks have no control here: they come as remedies.
    """

    def __init__(self, reread: Callable[[], object], rebuild: Callable[[], object]) -> None:
        self._reread = reread
        self._rebuild = rebuild
        self._choices = {
            name: Choice(label, choices, rebuild if name in _AFTER_PARSING else reread)
            for name, (label, choices) in _MENUS.items()
        }
        self._variables = Choice("Variables to read", {}, self._variables_chosen, kind="checks")
        self._pivot = [
            Choice(label, {None: "None"}, reread)
            for label in ("Long table: names in", "Long table: values in")
        ]
        self._typed: list[Any] = []
        self._used: dict[str, Any] = {}  # The pairs and the variables of the last reading.
        super().__init__("bar", self._variables, *self._choices.values(), *self._pivot)
        self.reset()

    def reset(self) -> None:
        for name, (_, choices) in _MENUS.items():
            self._choices[name].offer(choices, next(iter(choices)))
        for choice in self._pivot:
            choice.offer({None: "None"}, None)
        self._pointed: dict[str, Any] = dict.fromkeys(_POINTED)
        self.pairs: list[Pair] = []  # Those of the last reading.
        # What the user changed, kept apart from what was recognised, so that it outlives a reread.
        self._wanted: dict[Any, bool] = {}
        self._own_pairs: dict[Any, Any] | None = None
        self._paired_under: str | None = None  # The layout under which they were made.

    @property
    def keywords(self) -> dict[str, Any]:
        return {name: choice.chosen for name, choice in self._choices.items()} | self._pointed

    @property
    def pivot(self) -> list[Any] | None:
        columns = [choice.chosen for choice in self._pivot]
        return None if None in columns else columns

    def apply(self, remedy: Remedy) -> None:
        """Set the options that a remedy names, and read again.

        ``na_values`` and ``pairs`` add to the lists, which ``marks`` and ``own_pairs`` replace.
        """
        for name in remedy.keys() & _MENUS.keys():
            self._choices[name].choose(remedy[name])
        self._pointed |= {name: remedy[name] for name in ("skiprows", "header") if name in remedy}
        for choice, column in zip(self._pivot, remedy.get("pivot", ()), strict=False):
            choice.choose(column)
        if "na_values" in remedy or "marks" in remedy:
            before = remedy.get("marks", self._pointed["na_values"] or [])
            marks = [*before, *map(str, remedy.get("na_values", ()))]
            self._pointed["na_values"] = list(dict.fromkeys(marks)) or None
            # The new gaps must not turn a less sure pair back into plain columns.
            self._wanted |= dict.fromkeys(self._variables.chosen, True)
        if "pairs" in remedy or "own_pairs" in remedy:
            self._own_pairs = remedy.get("own_pairs", as_argument(self.pairs))
            self._own_pairs = {**(self._own_pairs or {}), **remedy.get("pairs", {})}
            self._paired_under = self.keywords["layout"]
            self._wanted |= dict.fromkeys([*self._typed, *remedy.get("pairs", ())], True)
        if "add" in remedy:
            self._wanted[remedy["add"]] = True
        self._wanted |= dict.fromkeys(remedy.get("variables", ()), True)
        self._wanted |= dict.fromkeys(remedy.get("leave_out", ()), False)
        if parsing_key(remedy):
            self._reread()
        else:
            self._rebuild()

    def parse(self, content: bytes) -> Sheet:
        """Read the first file's columns, and offer its worksheets."""
        self._used = {}
        self.pairs = []
        sheet = read_sheet(content, self.keywords)
        names = {None: "Largest"} | named(sheet.others)
        self._choices["sheet"].offer(names, self.keywords["sheet"])
        for choice in self._pivot:
            kept = choice.chosen if choice.chosen in sheet.frame else None
            choice.offer({None: "None"} | named(sheet.frame), kept)
        return pivoted(sheet, self.pivot)

    def table_of(self, name: str, sheet: Sheet) -> pd.DataFrame:
        """Return the first file's table, and show what was found."""
        options = self.keywords | {"pairs": self._pairs_for(sheet)}
        if options["pairs"] is not None and options["layout"] != "cells":
            options["layout"] = "plain"
        found = recognise(sheet, options)
        recognised = [v for v in found.offered if v in found.variables or v in sheet.faults]
        wanted = [v for v in found.offered if self._wanted.get(v, v in recognised)]
        self._variables.offer(named(found.offered), wanted)
        options["variables"] = None if wanted == recognised else wanted
        self.pairs = found.pairs
        chosen = recognise(sheet, options) if options["variables"] else found
        self.pairs = list(dict.fromkeys(found.pairs + chosen.pairs))
        self._typed = chosen.typed
        self._used = {name: options[name] for name in ("pairs", "layout")}
        self._used["variables"] = wanted or None
        return _table(name, sheet, options)

    def trial(self, content: bytes, sheets: dict[str, Sheet], remedy: Remedy) -> pd.DataFrame:
        """Return the first file's table as it would be after a remedy, and change no control.

        ``sheets`` holds the parsings so far, each under its :func:`parsing_key`.
        """
        options = merged(self.keywords, self._used, remedy)
        key = parsing_key(remedy)
        if key not in sheets:
            if len(sheets) > _MOST_SHEETS:
                del sheets[list(sheets)[1]]
            sheets[key] = pivoted(read_sheet(content, options), remedy.get("pivot", self.pivot))
        if left_out := remedy.get("leave_out"):
            variables = options.get("variables") or recognise(sheets[key], options).variables
            options["variables"] = [name for name in variables if name not in left_out]
        return interval_table(sheets[key], options, needs_intervals=False)

    def second_table_of(self, name: str, content: bytes, remedy: Remedy) -> pd.DataFrame:
        """Read another file like the first, but for a remedy, as far as its columns allow."""
        options = self.keywords | {"sheet": None}
        if options["layout"] != "cells":
            options["layout"] = None
        if options["skiprows"] and not self._has_known_column(content, options):
            options |= {"skiprows": None, "header": None}  # It lacks the first file's titles.
        known = {key: value for key, value in remedy.items() if key in options}
        options = merged(options, known)
        sheet = read_sheet(content, options)
        if set(self.pivot or ()) <= set(sheet.frame):
            sheet = pivoted(sheet, self.pivot)
        pairs = [pair for pair in self.pairs if set(pair.columns) <= set(sheet.frame)]
        options["pairs"] = as_argument(pairs) or None
        offered = recognise(sheet, options).offered
        wanted = [v for v in self._variables.chosen if v not in remedy.get("leave_out", ())]
        options["variables"] = [v for v in wanted if v in offered] or None
        return _table(name, sheet, options)

    def _has_known_column(self, content: bytes, options: Options) -> bool:
        with collecting():
            try:
                columns = read_sheet(content, options).frame.columns
            except ValueError:
                return False
        return not set(columns).isdisjoint(self._pivot[0].options)

    def _pairs_for(self, sheet: Sheet) -> dict[Any, Any] | None:
        """Return the pairs that the user made, for as long as they apply."""
        pairs = self._own_pairs
        if pairs is None:
            return None
        has_columns = all(column in sheet.frame for pair in pairs.values() for column in pair[:2])
        if has_columns and self._paired_under == self.keywords["layout"]:
            return pairs
        self._own_pairs = None
        if pairs:
            warn("Your own pairs were set aside, since the layout or the columns have changed.")
        return None

    def _variables_chosen(self) -> None:
        chosen = self._variables.chosen
        self._wanted |= {variable: variable in chosen for variable in self._variables.options}
        self._rebuild()


def parsing_key(remedy: Remedy) -> str:
    """Spell out the part of a remedy for which the file must be parsed again; "" for none."""
    names = sorted(
        remedy.keys() - {"add", "leave_out", "variables", "pairs", "own_pairs", *_AFTER_PARSING}
    )
    return ", ".join(f"{name}={remedy[name]!r}" for name in names)


def as_argument(pairs: list[Pair]) -> dict[Any, tuple[Any, Any, str]]:
    """Return the argument ``pairs`` of :func:`read_intervals`."""
    return {pair.name: (pair.first, pair.second, pair.kind) for pair in pairs}


def _table(name: str, sheet: Sheet, options: Options) -> pd.DataFrame:
    table = interval_table(sheet, options, needs_intervals=False)  # Readings can still be grouped.
    keywords = {key: value for key, value in options.items() if value != "error"}
    if keywords["layout"] is None and not interval_names(table):
        keywords["layout"] = "plain"
    return stamped(table, reading_code(name, sheet, keywords))
