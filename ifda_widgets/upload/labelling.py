"""The controls that choose the label, or make one from a number, a date or an empty cell."""

from collections.abc import Callable
from typing import Any

import pandas as pd

from ..common.messages import Message, collecting, listing
from ..explorer.base import close_all
from ..explorer.inputs import Choice
from ..tables.classes import Classes, MadeLabel, as_typed, calendars_of, can_be_cut, name_blanks
from ..tables.intervals import is_interval
from ..tables.labels import MAX_CLASSES
from .parts import Entry, named
from .suggestions import likely_label
from .troubles import Remedy
from .wording import CALENDAR_NAMES, CLASSES_LABEL

_CUTS = "cuts"
_BINS: dict[Any, str] = {count: f"{count} bins of equal size" for count in range(2, 7)}
_NO_LABEL = "No column looks like a label. Choose a number or a date as the label, to make classes."


class Labelling:
    """``controls`` are those that apply to the chosen column. Their owner places them."""

    def __init__(
        self, on_change: Callable[[], object], spellings_of: Callable[[Any], dict[float, str]]
    ) -> None:
        self._spellings_of = spellings_of
        self._on_change = on_change
        self._source = Choice("Label", {None: "Choose…"}, self._source_chosen)
        self._classes = Choice(CLASSES_LABEL, {None: "As they are"}, on_change)
        self._cuts = Entry("Cut at", "10; 20", on_change)
        self._empty = Entry("Name for an empty label", "none", on_change)
        self.controls: list[Any] = [self._source]
        self._table = pd.DataFrame()
        self._made: MadeLabel | None = None
        self._notes: list[str] = []
        self.error: ValueError | None = None  # Why the label cannot be made.

    @property
    def source(self) -> Any:
        return self._source.chosen

    @property
    def target(self) -> Any:
        """The name of the label in the table that :meth:`follow` returned."""
        if self.error:
            return None
        return self._made.name if self._made else self.source

    def start_afresh(self) -> None:
        self._empty.show_value("")

    def offer(self, table: pd.DataFrame) -> list[str]:
        """Offer a table's columns. Say so if the chosen one is no longer among them."""
        self._table = table
        source = self.source
        # A plain column that has become intervals is no longer the label that was meant.
        is_kept = source in table and (self._made or not is_interval(table[source]))
        plain = [name for name in table if not is_interval(table[name])]
        options = {None: "Choose…"} | named(table)
        self._source.offer(options, source if is_kept else likely_label(table[plain]))
        self._offer_classes(keep=bool(is_kept))
        if is_kept or source is None:
            return []
        return [f"the label {listing([source])}, which the table no longer has"]

    def apply(self, remedy: Remedy) -> None:
        if "empty_label" in remedy:
            self._empty.show_value(remedy["empty_label"])
        if "label" in remedy:
            source, classes = remedy["label"]
            self._source.choose(source)
            self._offer_classes(keep=False)
            self._classes.choose(classes)

    def follow(self, table: pd.DataFrame) -> pd.DataFrame:
        """Make the label as the controls say, and return the table with it."""
        self._made = None
        self.error = None
        with collecting() as self._notes:
            try:
                if self._classes.chosen is not None:
                    self._made = MadeLabel.of(table, self.source, self._rule())
                labelled = self.added_to(table)
            except ValueError as error:
                self._made = None
                self.error = error
                labelled = table
        applies = {
            self._source: True,
            self._classes: list(self._classes.options) != [None],
            self._cuts: self._classes.chosen == _CUTS,
            self._empty: self.source in table and table[self.source].hasnans,
        }
        self.controls = [control for control, is_shown in applies.items() if is_shown]
        if self._made:
            counts = labelled[self.target].value_counts(sort=False)
            sizes = ", ".join(f"{name} ({count:,})" for name, count in counts.items() if count)
            self._notes.insert(0, f"Classes, with their rows: {sizes}.")
        return labelled

    def added_to(self, table: pd.DataFrame) -> pd.DataFrame:
        if self._made and self.source in table:
            table = self._made.added_to(table)
        elif not self._made:
            table = as_typed(table, self.source, self._spellings_of(self.source))
        return name_blanks(table, self.target, self._empty.value.strip())

    def advice(self) -> list[tuple[str, Any]]:
        if self.error:
            return [("error", self.error)]
        if self.source is not None:
            return [("hint", note) for note in self._notes]
        dates = [
            name
            for name, column in self._table.items()
            if column.dtype.kind == "M" or str(name).lower() == "month"
        ]
        remedies = {
            f"{calendar.capitalize()} of {name}": {"label": (name, calendar)}
            for name in dates[:1]
            for calendar in calendars_of(self._table[name])
            if calendar != "southern-season"  # The season's note offers it.
        }
        return [("hint", Message(_NO_LABEL, remedies=remedies))]

    def _rule(self) -> Classes:
        if self._classes.chosen != _CUTS:
            return self._classes.chosen
        try:
            return [float(cut.replace("−", "-")) for cut in self._cuts.items]
        except ValueError:
            raise ValueError(
                "Write the numbers to cut at with a decimal point, and with semicolons between "
                "them, as in 2.5; 10."
            ) from None

    def _offer_classes(self, keep: bool) -> None:
        """List what can be made of the chosen column, with the likeliest first."""
        options: dict[Any, str] = {None: "As they are"}
        if self.source is not None:
            column = self._table[self.source]
            calendars = {name: CALENDAR_NAMES[name] for name in calendars_of(column)}
            bins = _BINS | {_CUTS: "Cut at…"} if can_be_cut(column) else {}
            if is_interval(column):
                options = bins
            elif column.nunique() > min(MAX_CLASSES, len(column) / 2):
                options = calendars | bins | options
            else:
                options = options | calendars | bins
        is_kept = keep and self._classes.chosen in options
        self._classes.offer(options, self._classes.chosen if is_kept else next(iter(options)))

    def _source_chosen(self) -> None:
        self._offer_classes(keep=False)
        self._on_change()

    def close(self) -> None:
        close_all([self._source, self._classes, self._cuts, self._empty])
