"""From a file to an interval table, with every step open to correction."""

import re
from collections.abc import Callable
from typing import Any

import pandas as pd

from ... import datasets
from ...common.messages import collecting, sentence
from ...datasets.smartwatch import CAUTIONS
from ...io.grid import Sheet
from ...io.reading import assemble, choose_pairs, read_sheet
from ...io.values import Dialect
from ...tables.intervals import is_interval
from ...tables.microdata import aggregate
from ...tables.origin import call, origin, stamped
from ...tables.pairing import is_mostly_numbers, warn_of_lone_bounds
from ..base import Group
from ..inputs import Choice, Table, Text
from .upload import PairEditor, Upload

_SMARTWATCH = "Smartwatch exercises"
_EXAMPLES: dict[str, Callable[[], pd.DataFrame]] = {
    _SMARTWATCH: datasets.load_smartwatch,
    "New York weather, daily": datasets.load_weather,
    "New York weather, hourly readings": lambda: datasets.load_weather(microdata=True),
    "Simulated case B": lambda: datasets.make_simulation("B"),
    "Simulated round-trip times": datasets.make_rtt,
}
_ENCODINGS = (
    "utf-8",
    "utf-16",
    "cp1252",
    "cp1250",
    "cp1251",
    "cp1253",
    "cp1254",
    "cp932",
    "gb18030",
    "mac_roman",
)
# Each keyword of read_intervals, with its label and choices on the screen.
_OPTIONS: dict[str, tuple[str, dict[Any, str]]] = {
    "layout": (
        "Layout",
        {
            None: "By name",
            "alternating": "Alternating",
            "blocks": "Blocks",
            "cells": "Cells like 3,8",
            "plain": "Plain",
        },
    ),
    "on_reversed": ("Reversed bounds", {"error": "Stop", "swap": "Swap", "drop": "Drop the row"}),
    "on_missing": ("Missing bounds", {"error": "Stop", "drop": "Drop the row"}),
    "header": ("Header", {None: "Detect", True: "Yes", False: "No"}),
    "sep": (
        "Separator",
        {None: "Detect", ",": "Comma", ";": "Semicolon", "\t": "Tab", " ": "Space", "|": "Bar"},
    ),
    "decimal": ("Decimal mark", {None: "Detect", ".": "Point", ",": "Comma"}),
    "dayfirst": ("Dates", {None: "Detect", True: "Day first", False: "Month first"}),
    "encoding": ("Encoding", {None: "Detect"} | {name: name for name in _ENCODINGS}),
    "sheet": ("Sheet", {None: "Largest"}),
}
_TRIMS = {
    None: "Minimum to maximum",
    (0.01, 0.99): "1% to 99%",
    (0.05, 0.95): "5% to 95%",
    (0.1, 0.9): "10% to 90%",
    (0.25, 0.75): "25% to 75%",
}
_PREVIEW = 5


class Importer(Group):
    """Calls ``on_table`` with each new table, or with None while there is none."""

    def __init__(self, on_table: Callable[[pd.DataFrame | None], object]) -> None:
        self._on_table = on_table
        self._name, self._content = "", b""
        self._example: pd.DataFrame | None = None
        self._sheet: Sheet | None = None
        self._read_notes: list[str] = []
        self._examples = Choice(
            "Or try", {None: "an example…"} | {name: name for name in _EXAMPLES}, self._open_example
        )
        self._options = {
            name: Choice(label, choices, self._build if name.startswith("on_") else self._read)
            for name, (label, choices) in _OPTIONS.items()
        }
        self._pairs = PairEditor(self._build)
        self._by = Choice("Raw readings? Group them by", {}, self._build, kind="checks")
        self._trim = Choice("Interval of a group", _TRIMS, self._build)
        self._messages, self._preview = Text(), Table()
        self._source = Group(
            "bar",
            Upload("Upload a file", self.load),
            self._examples,
            Text(
                (
                    "hint",
                    "CSV, text, Excel, Parquet, R data or SODAS XML, up to 200 MB. "
                    "It goes only to the machine that runs this page.",
                )
            ),
        )
        self._reading = Group("bar", *self._options.values())
        self._grouping = Group("bar", self._by, self._trim)
        self._parts = (
            self._source,
            self._reading,
            self._messages,
            self._preview,
            self._pairs,
            self._grouping,
        )
        super().__init__("card", self._source)

    def load(self, name: str, content: bytes) -> None:
        """Start on a file, with every option back at its default."""
        self._name, self._content, self._example = name, content, None
        self._examples.choose(None)
        for option, (_, choices) in _OPTIONS.items():
            self._options[option].offer(choices, next(iter(choices)))
        self._read()

    def read_another(self, name: str, content: bytes) -> pd.DataFrame:
        """Read a second file as the first was read, as far as its columns allow."""
        sheet = self._sheet_of(content, sheet=None)
        columns = set(sheet.frame.columns)
        pairs = {key: pair for key, pair in self._pairs.pairs.items() if columns >= set(pair[:2])}
        layout = self._options["layout"].chosen
        return self._assembled(name, sheet, "cells" if layout == "cells" else None, pairs, None)

    def _open_example(self) -> None:
        if self._examples.chosen:
            self._name, self._example = self._examples.chosen, _EXAMPLES[self._examples.chosen]()
            self._sheet, self._read_notes = Sheet(self._example), []
            self._pairs.offer([], [])
            self._offer_groups(self._example)
            self._build()

    def _sheet_of(self, content: bytes, sheet: Any) -> Sheet:
        chosen = {name: choice.chosen for name, choice in self._options.items()}
        dialect = Dialect(
            chosen["sep"], chosen["decimal"], chosen["dayfirst"], chosen["layout"] == "cells"
        )
        return read_sheet(
            content, dialect, header=chosen["header"], sheet=sheet, encoding=chosen["encoding"]
        )

    def _read(self) -> None:
        self._sheet, sheet = None, self._options["sheet"].chosen
        with collecting() as self._read_notes:
            try:
                self._sheet = found = self._sheet_of(self._content, sheet)
                self._options["sheet"].offer(
                    {None: "Largest"} | {name: name for name in found.others}, sheet
                )
                self._offer_groups(found.frame)
                columns = [
                    name for name, column in found.frame.items() if is_mostly_numbers(column)
                ]
                self._pairs.offer(columns, [])
                pairs, lone = choose_pairs(found.frame, self._options["layout"].chosen, None)
                paired = [c for pair in pairs for c in (pair.first, pair.second)]
                self._pairs.offer(list(dict.fromkeys(columns + paired)), pairs)
                warn_of_lone_bounds(lone)
            except Exception as error:
                self._show(None, [], error)
                return
        self._build()

    def _offer_groups(self, frame: pd.DataFrame) -> None:
        plain = [
            name
            for name, column in frame.items()
            if column.dtype.kind != "c" and not is_interval(column)
        ]
        self._by.offer({name: str(name) for name in plain}, [])

    def _build(self) -> None:
        if self._sheet is None:
            self._read()
            return
        with collecting() as notes:
            try:
                if self._example is None:
                    layout = "cells" if self._options["layout"].chosen == "cells" else "plain"
                    table = self._assembled(
                        self._name,
                        self._sheet,
                        layout,
                        self._pairs.pairs,
                        self._options["sheet"].chosen,
                    )
                else:
                    table = self._grouped(self._example, origin(self._example))
            except Exception as error:
                self._show(None, notes, error)
                return
        self._show(table, notes, None)

    def _assembled(
        self, name: str, found: Sheet, layout: str | None, pairs: Any, sheet: Any
    ) -> pd.DataFrame:
        keywords = {option: choice.chosen for option, choice in self._options.items()}
        keywords |= {"layout": layout, "sheet": sheet, "pairs": pairs or None}
        table = assemble(
            found,
            choose_pairs(found.frame, layout, pairs)[0],
            keywords["on_reversed"],
            keywords["on_missing"],
        )
        if layout is None and not any(is_interval(table[column]) for column in table):
            keywords["layout"] = "plain"
        given = {key: value for key, value in keywords.items() if value != "error"}
        return self._grouped(table, call("iw.read_intervals", name, **given))

    def _grouped(self, table: pd.DataFrame, code: str | None) -> pd.DataFrame:
        if by := self._by.chosen:
            table = aggregate(table, by, self._trim.chosen)
            code = code and f"iw.aggregate({code}, by={by!r}, quantiles={self._trim.chosen!r})"
        return stamped(table, code) if code else table

    def _show(self, table: pd.DataFrame | None, notes: list[str], error: Exception | None) -> None:
        messages = [("warning", note) for note in self._read_notes + notes]
        intervals = 0 if table is None else sum(is_interval(table[name]) for name in table)
        if self._examples.chosen == _SMARTWATCH:
            messages.append(("hint", CAUTIONS))
        if error:
            messages.append(("error", sentence(error)))
        elif not intervals:
            messages.append(("warning", _NO_INTERVALS))
        self._messages.say(*((style, on_screen(words)) for style, words in messages))
        shown = table
        if shown is None and self._sheet:
            shown = self._sheet.frame
        if shown is None:
            self._preview.content = {}
        else:
            head = shown.iloc[:_PREVIEW, :40]
            found = (
                "as it stands in the file" if table is None else f"{intervals} interval variable(s)"
            )
            simulated = ", simulated" if shown.attrs.get("simulated") else ""
            note = f"{len(shown):,} rows{simulated} · {shown.shape[1]} columns · {found}"
            self._preview.show(self._name, ["", *head.columns], head.itertuples(name=None), note)
        hidden: list[Any] = [self._reading, self._pairs] if self._example is not None else []
        if self._sheet is None:
            hidden += [self._pairs, self._grouping]
        elif intervals and not self._by.chosen:
            hidden.append(self._grouping)
        self.children = tuple(part for part in self._parts if part not in hidden)
        self._on_table(table)


_NO_INTERVALS = (
    "No intervals were found. Choose a Layout, pair two columns yourself, or group raw readings "
    "below. Otherwise each number counts as an interval of width zero."
)


def on_screen(message: str) -> str:
    """Reword the keywords in a reader's message as the controls that set them."""
    for name, (label, choices) in _OPTIONS.items():
        for value, text in choices.items():
            message = message.replace(f"{name}={value!r}", f"“{label}: {text}”")
    return re.sub(r"\b(pass|with)( “)", r"choose\2", message.replace("Pass “", "Choose “"))
