"""The app's first card: the buttons that bring a file, and what the recipe makes of that file."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from .. import datasets
from ..common.messages import listing
from ..datasets.smartwatch import CAUTIONS
from ..io.steps import Result, Source
from ..tables.intervals import interval_names
from ..ui.base import Group, close_all
from ..ui.inputs import Choice, Paragraphs, TableInput, Upload
from ..ui.tabs import Fold
from .controls import Grouping, OnEdit, ReadingOptions, named
from .messages import MessageList
from .pointing import RawFile
from .problems import Problem, is_listed
from .suggestions import ways_to_intervals

_SMARTWATCH = "Smartwatch exercises"
EXAMPLES: dict[str, Callable[[], pd.DataFrame]] = {
    _SMARTWATCH: datasets.load_smartwatch,
    "New York weather, daily": datasets.load_weather,
    "New York weather, hourly readings": lambda: datasets.load_weather(microdata=True),
    "Simulated case B": lambda: datasets.make_simulation("B"),
    "Simulated round-trip times": datasets.make_rtt,
}
_PREVIEW_ROWS = 5
_PREVIEW_COLUMNS = 40
_FORMATS = (
    "CSV, text, Excel, JSON, ARFF, Parquet, Stata, R data or SODAS XML, up to 200 MB. It goes "
    "only to the machine that runs this page."
)


class Importer(Group):
    """Shows a result as far as its grouped table, with the controls of the steps up to there.

    ``on_file`` gets each upload, ``on_work`` each saved work, and ``on_example`` each bundled table
    that is chosen. ``on_edit`` gets each change of a control, and each remedy that is pressed.
    """

    def __init__(
        self,
        on_file: Callable[[str, bytes], object],
        on_work: Callable[[str, bytes], object],
        on_example: Callable[[Source], object],
        on_edit: OnEdit,
    ) -> None:
        self._on_example = on_example
        self._example: str | None = None
        examples = {None: "an example…"} | named(EXAMPLES)
        self._examples = Choice("Or try", examples, self._example_chosen)
        self._options = ReadingOptions(on_edit)
        self._fold = Fold("Reading options", lambda: self._options)
        self._raw = RawFile(on_edit)
        self._raw_fold = Fold("Header, pairs and missing marks", lambda: self._raw)
        self._grouping = Grouping(on_edit)
        self._messages = MessageList(on_edit)
        self._preview = TableInput()
        self._bar = Group(
            "bar",
            Upload("Upload a file", on_file, main=True),
            Upload("Open saved work", on_work),
            self._examples,
            Paragraphs(("hint", _FORMATS)),
        )
        super().__init__("card", self._bar)

    def _example_chosen(self) -> None:
        name = self._examples.chosen
        self._examples.choose(self._example)  # The user may yet decide to keep the present work.
        if name:
            self._on_example(Source(name, EXAMPLES[name]()))

    def start_afresh(self) -> None:
        self._raw_fold.value = False

    def show(self, result: Result) -> None:
        source = result.source
        table = result.grouped
        intervals = [] if table is None else interval_names(table)
        self._example = source.name if source.name in EXAMPLES else None
        self._examples.choose(self._example)
        self._show_preview(source.name, table, len(intervals))
        self._grouping.show(result)
        parts: list[Any] = [self._preview, self._messages]
        if result.recipe.is_grouped or (table is not None and not intervals):
            parts.append(self._grouping)
        if source.is_file:
            self._options.show(result)
            self._raw.show(result)
            self._raw_fold.value = self._raw_fold.value or not intervals
            parts = [self._raw_fold, self._raw_fold.panel, *parts, self._fold, self._fold.panel]
        self.children = (self._bar, *parts)

    def say(self, result: Result, problems: Sequence[Problem]) -> None:
        """Say what was recognised, then the problems, and then the other warnings."""
        table = result.grouped
        lines: list[tuple[str, Any] | Problem] = []
        if table is not None and (intervals := interval_names(table)):
            others = [name for name in table if name not in intervals]
            besides = f" Other columns: {listing(others)}." if others else ""
            lines.append(("found", f"Intervals: {listing(intervals)}.{besides}"))
        elif table is not None:
            lines.append(("warning", ways_to_intervals(result)))
        notes = [note for note in result.warnings(last="grouped") if not is_listed(note, problems)]
        cautions = CAUTIONS if result.source.name == _SMARTWATCH else ""
        warnings = [("warning", note) for note in notes]
        self._messages.say(*lines, *problems, *warnings, ("hint", cautions))

    def _show_preview(self, name: str, table: pd.DataFrame | None, intervals: int) -> None:
        if table is None:
            self._preview.content = {}
            return
        head = table.iloc[:_PREVIEW_ROWS, :_PREVIEW_COLUMNS]
        simulated = ", simulated" if table.attrs.get("simulated") else ""
        size = f"{len(table):,} rows{simulated} · {table.shape[1]} columns"
        note = f"{size} · {intervals} interval variable(s)"
        self._preview.show(Path(name).name, ["", *head.columns], head.itertuples(name=None), note)

    def close(self) -> None:
        close_all([self._options, self._fold, self._grouping, self._messages, self._preview])
        close_all([self._raw, self._raw_fold])
        super().close()
