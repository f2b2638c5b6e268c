"""The reading options, and the table that they make of a file."""

from collections.abc import Callable, Mapping
from typing import Any

import pandas as pd

from ..common.messages import collecting, warn
from ..explorer.base import Group
from ..explorer.inputs import Choice
from ..io.assembly import Plan, assemble, make_plan
from ..io.grid import Sheet
from ..io.reading import read_sheet
from ..tables.origin import call
from ..tables.pairing import is_mostly_numbers
from .parts import Entry, PairEditor
from .wording import MISSING_VALUES, OPTIONS, VARIABLES

_AFTER_PARSING = ("on_reversed", "on_missing")


class ReadingOptions(Group):
    """Calls ``reread`` when the file must be parsed again, and otherwise ``rebuild``."""

    def __init__(self, reread: Callable[[], object], rebuild: Callable[[], object]) -> None:
        self._reread, self._rebuild = reread, rebuild
        self._choices = {
            name: Choice(label, choices, rebuild if name in _AFTER_PARSING else reread)
            for name, (label, choices) in OPTIONS.items()
        }
        self._missing = Entry(MISSING_VALUES, "T; -9999", reread)
        self._variables = Choice(VARIABLES, {}, self._variables_chosen, kind="checks")
        self._pairs = PairEditor(self._pairs_edited)
        # What the user changed, kept apart from what was recognised, so that it outlives a reread.
        self._wanted: dict[Any, bool] = {}
        self._paired_under: list[str | None] = []  # The layout under which pairs were edited.
        self._recognised: list[Any] = []
        self._typed: list[Any] = []
        bar = Group("bar", self._variables, self._missing, *self._choices.values())
        super().__init__("stack", bar, self._pairs)

    def reset(self) -> None:
        for name, (_, choices) in OPTIONS.items():
            self._choices[name].offer(choices, next(iter(choices)))
        self._missing.show_value("")
        self._wanted, self._paired_under = {}, []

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
        (self._reread if needs_parsing else self._rebuild)()

    def parse(self, content: bytes, *, is_first: bool = True) -> Sheet:
        keywords = {k: v for k, v in self._keywords().items() if k not in _AFTER_PARSING}
        if not is_first:
            return read_sheet(content, **keywords | {"sheet": None})
        sheet = read_sheet(content, **keywords)
        names = {None: "Largest"} | {name: name for name in sheet.others}
        self._choices["sheet"].offer(names, self.chosen("sheet"))
        return sheet

    def table_of(self, name: str, sheet: Sheet) -> tuple[pd.DataFrame, str]:
        """Return the first file's table and the code that reads it, and show what was found."""
        layout, pairs = self.chosen("layout"), self._own_pairs(sheet)
        if pairs is not None and layout != "cells":
            layout = "plain"
        columns = [column for column in sheet.frame if is_mostly_numbers(sheet.frame[column])]
        if pairs is None:
            self._pairs.offer(columns, [])
        with collecting():
            found = make_plan(sheet, layout, pairs, None)
        faulty = [variable for variable in found.offered if variable in sheet.faults]
        self._recognised = [v for v in found.offered if v in found.variables + faulty]
        wanted = [v for v in found.offered if self._wanted.get(v, v in self._recognised)]
        self._variables.offer({variable: str(variable) for variable in found.offered}, wanted)
        variables = None if wanted == self._recognised else wanted
        shown = found.pairs
        if variables:
            added = make_plan(sheet, layout, pairs, variables).pairs
            shown = list(dict.fromkeys(shown + added))
        paired = [column for pair in shown for column in (pair.first, pair.second)]
        self._pairs.offer(list(dict.fromkeys(columns + paired)), shown)
        plan = make_plan(sheet, layout, pairs, variables)
        self._typed = plan.typed
        return self._assembled(name, sheet, plan, layout=layout, pairs=pairs, variables=variables)

    def second_table_of(self, name: str, content: bytes) -> tuple[pd.DataFrame, str]:
        """Read another file as the first was read, as far as its columns allow."""
        sheet = self.parse(content, is_first=False)
        columns = set(sheet.frame.columns)
        pairs = {key: pair for key, pair in self._pairs.pairs.items() if columns >= set(pair[:2])}
        layout = "cells" if self.chosen("layout") == "cells" else None
        with collecting():
            offered = make_plan(sheet, layout, pairs, None).offered
        variables = [variable for variable in self._variables.chosen if variable in offered] or None
        plan = make_plan(sheet, layout, pairs, variables)
        given = {"layout": layout, "pairs": pairs or None, "variables": variables, "sheet": None}
        return self._assembled(name, sheet, plan, **given)

    def _assembled(
        self, name: str, sheet: Sheet, plan: Plan, /, **given: Any
    ) -> tuple[pd.DataFrame, str]:
        keywords = self._keywords() | given
        table = assemble(sheet, plan, keywords["on_reversed"], keywords["on_missing"])
        if not plan.variables and keywords["layout"] is None:
            keywords["layout"] = "plain"
        keywords = {key: value for key, value in keywords.items() if value != "error"}
        return table, call("iw.read_intervals", name, **keywords)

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
