"""From a file to an interval table: what was recognised first, and each step open to change."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from .. import datasets
from ..common.messages import (
    Message,
    collecting,
    listing,
    warn,
)
from ..datasets.smartwatch import CAUTIONS
from ..explorer.base import Group, close_all
from ..explorer.file_picker import Upload
from ..explorer.inputs import Choice, Paragraphs, TableInput
from ..explorer.tabs import Fold
from ..io.labelled import spellings_of
from ..io.reading import Sheet, recognise
from ..io.variables.advice import no_intervals
from ..tables.intervals import interval_names
from ..tables.readings import Pivot
from .grouping import Grouping
from .options import ReadingOptions
from .parts import MessageList, named
from .pointing import RawFile
from .troubles import Remedy, Trouble, is_listed

_SMARTWATCH = "Smartwatch exercises"
_EXAMPLES: dict[str, Callable[[], pd.DataFrame]] = {
    _SMARTWATCH: datasets.load_smartwatch,
    "New York weather, daily": datasets.load_weather,
    "New York weather, hourly readings": lambda: datasets.load_weather(microdata=True),
    "Simulated case B": lambda: datasets.make_simulation("B"),
    "Simulated round-trip times": datasets.make_rtt,
}
_PREVIEW = 5
_FORMATS = (
    "CSV, text, Excel, JSON, ARFF, Parquet, Stata, R data or SODAS XML, up to 200 MB. It goes "
    "only to the machine that runs this page."
)
_NO_INTERVALS = (
    "No intervals were found. Pair two columns by clicking their names above, or group raw "
    "readings below. Otherwise each number counts as an interval of width zero."
)
_NO_INTERVALS_GIVEN = (
    "No intervals were found. Group raw readings below. Otherwise each number counts as an "
    "interval of width zero."
)


class Importer(Group):
    """Calls ``on_table`` with each new table, or with None while there is none.

    ``on_file`` gets each upload, and hands a data file back to :meth:`load`. ``on_remedy`` gets
    each remedy that is pressed, and hands the part that concerns reading back to :meth:`apply`.
    """

    def __init__(
        self,
        on_table: Callable[[pd.DataFrame | None], object],
        on_file: Callable[[str, bytes], object],
        on_work: Callable[[str, bytes], object],
        on_remedy: Callable[[Remedy], object],
    ) -> None:
        self._on_table = on_table
        self.source = 0  # Counts the files and examples that were opened.
        self._name = ""
        self._content = b""
        self._given: pd.DataFrame | None = None  # A table that needs no reading.
        self._sheet: Sheet | None = None
        self._read_notes: list[str] = []
        # What came of the last reading.
        self._table: pd.DataFrame | None = None
        self._error: Exception | None = None
        self._notes: list[str] = []
        self._examples = Choice(
            "Or try", {None: "an example…"} | named(_EXAMPLES), self._open_example
        )
        self._options = ReadingOptions(self._read, self._build)
        self._fold = Fold("Reading options", lambda: self._options)
        self._raw = RawFile(self.apply)
        self._raw_fold = Fold("Header, pairs and missing marks", lambda: self._raw)
        self._grouping = Grouping(self._build)
        self._messages = MessageList(on_remedy)
        self._preview = TableInput()
        self._bar = Group(
            "bar",
            Upload("Upload a file", on_file, main=True),
            Upload("Open saved work", on_work),
            self._examples,
            Paragraphs(("hint", _FORMATS)),
        )
        super().__init__("card", self._bar)

    @property
    def row_key(self) -> Any:
        """Differs whenever an index label may have come to name another row."""
        chosen = self._options.keywords | {"pivot": self._options.pivot}
        shape = [chosen[name] for name in ("header", "skiprows", "sheet", "sep", "pivot")]
        dropping = [chosen[name] for name in ("on_missing", "on_reversed")]
        return self.source, shape, self._grouping.is_used and (self._grouping.key, dropping)

    def load(self, name: str, content: bytes) -> None:
        """Start on a file, with every option back at its default."""
        self._start(name, content, None)
        self._read()

    def show_saved(self, name: str, table: pd.DataFrame) -> None:
        """Show the table of saved work. ``on_table`` is not called: its roles are known."""
        self._start(name, b"", table)
        self._grouping.offer(table)
        self._show(table, [], None)

    def read_another(self, name: str, content: bytes, remedy: Remedy) -> pd.DataFrame:
        return self._grouping.grouped(self._options.second_table_of(name, content, remedy))

    def trials(self) -> Callable[[Remedy], pd.DataFrame]:
        """Return a function that gives the table, its warnings or its error after some remedy."""
        sheets = {"": self._sheet} if self._sheet else {}

        def table_after(remedy: Remedy) -> pd.DataFrame:
            if remedy and self._given is None:
                table = self._options.trial(self._content, sheets, remedy)
                return self._grouping.grouped(table)
            for note in self._notes:
                warn(note)
            if self._table is None:
                raise self._error or ValueError("")
            return self._table

        return table_after

    def apply(self, remedy: Remedy) -> None:
        if "time" in remedy:
            self._grouping.apply(remedy)
            self._build()
        else:
            self._options.apply(remedy)

    def _start(self, name: str, content: bytes, table: pd.DataFrame | None) -> None:
        self.source += 1
        self._name = name
        self._content = content
        self._given = table
        self._sheet = None
        self._read_notes = []
        self._examples.choose(None)
        self._raw_fold.value = False
        self._raw.start(content)
        self._options.reset()
        self._grouping.reset()

    def _open_example(self) -> None:
        if name := self._examples.chosen:
            self._start(name, b"", _EXAMPLES[name]())
            self._examples.choose(name)
            self._build()

    def _read(self) -> None:
        if self._given is None:
            self._sheet = None
        self._build()

    def _build(self) -> None:
        table = None
        failure = None
        with collecting() as notes:
            try:
                ungrouped = self._ungrouped()
                self._grouping.offer(ungrouped)
                table = self._grouping.grouped(ungrouped)
            except Exception as error:
                failure = error
        self._show(table, self._read_notes + notes, failure)
        self._on_table(table)

    def _ungrouped(self) -> pd.DataFrame:
        if self._given is not None:
            return self._given
        if self._sheet is None:
            with collecting() as self._read_notes:
                self._sheet = self._options.parse(self._content)
        return self._options.table_of(self._name, self._sheet)

    def say(self, troubles: Sequence[Trouble]) -> None:
        """Say what was recognised, then the troubles, and then the other warnings."""
        table = self._table
        intervals = [] if table is None else interval_names(table)
        lines: list[tuple[str, Any] | Trouble] = []
        if table is not None and intervals:
            others = [name for name in table if name not in intervals]
            besides = f" Other columns: {listing(others)}." if others else ""
            lines.append(("found", f"Intervals: {listing(intervals)}.{besides}"))
        elif table is not None:
            lines.append(("warning", self._without_intervals(table)))
        lines += troubles
        lines += [("warning", note) for note in self._notes if not is_listed(note, troubles)]
        if self._examples.chosen == _SMARTWATCH:
            lines.append(("hint", CAUTIONS))
        self._messages.say(*lines)

    def _without_intervals(self, table: pd.DataFrame) -> Message:
        is_file = self._given is None
        if is_file and (pivot := Pivot.found_in(table, [])):
            return Message("No intervals were found. ", pivot.advice(table))
        words = _NO_INTERVALS if is_file else _NO_INTERVALS_GIVEN
        remedies = dict(self._grouping.suggestions(table))
        for name, columns in self._likely_pairs().items():
            remedies[f"Pair {columns[0]!r} and {columns[1]!r}"] = {"pairs": {name: columns}}
        return Message(words, remedies=remedies)

    def _likely_pairs(self) -> dict[Any, Any]:
        """Return the pairs that the reader offers when it finds no intervals."""
        if self._sheet is None:
            return {}
        refusal = no_intervals(self._sheet, recognise(self._sheet, {"layout": "plain"}), None)
        return next((each["pairs"] for each in refusal.remedies.values() if "pairs" in each), {})

    def spellings(self, label: Any) -> dict[float, str]:
        return {} if self._sheet is None else spellings_of(self._sheet, label)

    def _show(self, table: pd.DataFrame | None, notes: list[str], error: Exception | None) -> None:
        self._table = table
        self._notes = notes
        self._error = error
        intervals = [] if table is None else interval_names(table)
        self._show_preview(table, len(intervals))
        parts: list[Any] = [self._bar]
        if self._given is None:
            self._raw.follow(self._options.keywords, self._sheet, self._options.pairs)
            self._raw_fold.value = self._raw_fold.value or not intervals
            parts += [self._raw_fold, self._raw_fold.panel]
        parts += [self._preview, self._messages]
        if self._grouping.is_used or (table is not None and not intervals):
            parts.append(self._grouping)
        if self._given is None:
            parts += [self._fold, self._fold.panel]
        self.children = tuple(parts)

    def _show_preview(self, table: pd.DataFrame | None, intervals: int) -> None:
        if table is None:
            self._preview.content = {}
            return
        head = table.iloc[:_PREVIEW, :40]
        simulated = ", simulated" if table.attrs.get("simulated") else ""
        size = f"{len(table):,} rows{simulated} · {table.shape[1]} columns"
        note = f"{size} · {intervals} interval variable(s)"
        rows = head.itertuples(name=None)
        self._preview.show(Path(self._name).name, ["", *head.columns], rows, note)

    def close(self) -> None:
        close_all([self._options, self._fold, self._grouping, self._messages, self._preview])
        close_all([self._raw, self._raw_fold])
        super().close()
