"""The controls that turn raw readings into intervals."""

import zoneinfo
from collections.abc import Callable, Mapping
from typing import Any

import pandas as pd

from ..common.messages import (
    Remedies,
    listing,
    warn,
)
from ..explorer.base import Group, close_all
from ..explorer.inputs import Choice
from ..tables.intervals import is_interval
from ..tables.microdata import grouped
from ..tables.readings import measurements, numeric_columns
from ..tables.times import PERIODS
from .parts import Entry, named
from .suggestions import likely_groups, likely_label
from .wording import TRIM_LABEL, TRIMS

_OTHER = "other"


class Grouping(Group):
    """The arguments of :func:`aggregate`. A control is shown once it applies."""

    def __init__(self, on_change: Callable[[], object]) -> None:
        periods = {name: name.capitalize() for name in PERIODS} | {_OTHER: "Another period…"}
        self._by = Choice("Raw readings? Group them by", {}, on_change, kind="checks")
        self._time = Choice("Time stamps", {None: "None"}, on_change)
        self._every = Choice("One interval every", periods, on_change)
        self._frequency = Entry("A pandas frequency", "15min", on_change)
        self._zone = Choice("Time zone", {None: "As read"}, on_change)
        self._trim = Choice(TRIM_LABEL, TRIMS, on_change)
        self._readings = Choice("Readings", {}, self._readings_chosen, kind="checks")
        self._on_change = on_change
        super().__init__("bar")
        self.reset()

    def reset(self) -> None:
        self._by.offer({}, [])
        self._time.offer({None: "None"}, None)
        self._every.choose("day")
        self._zone.choose(None)
        self._trim.choose(None)
        self._are_readings_chosen = False

    def _readings_chosen(self) -> None:
        self._are_readings_chosen = True
        self._on_change()

    @property
    def is_used(self) -> bool:
        return bool(self._by.chosen) or self._time.chosen is not None

    @property
    def key(self) -> Any:
        """What decides which readings make a row."""
        return self._by.chosen, self._time.chosen, self._period, self._zone.chosen

    @property
    def _period(self) -> str:
        is_typed = self._every.chosen == _OTHER
        return next(iter(self._frequency.items), "D") if is_typed else self._every.chosen

    def offer(self, table: pd.DataFrame) -> None:
        """Offer a table's columns, keeping the choices that still apply."""
        plain = [name for name in table if not is_interval(table[name])]
        times = [name for name in plain if table[name].dtype.kind == "M"]
        by = self._by.chosen
        time = self._time.chosen
        gone = [name for name in by if name not in plain]
        if time not in [None, *times]:
            gone.append(time)
            time = None
        if gone:
            warn(f"The readings are no longer grouped by {listing(gone)}, which is not there now.")
        self._by.offer(named(plain), [name for name in by if name in plain])
        self._time.offer({None: "None"} | named(times), time)
        is_zoned = time is not None and table[time].dt.tz is not None
        zones = sorted(zoneinfo.available_timezones()) if is_zoned else []
        zone = self._zone.chosen if is_zoned else None
        self._zone.offer({None: "As read"} | named(zones), zone)
        if self.is_used:
            numeric = numeric_columns(table, [*by, time])
            kept = [name for name in self._readings.chosen if name in numeric]
            self._are_readings_chosen = self._are_readings_chosen and bool(kept)
            readings = kept if self._are_readings_chosen else measurements(table, [*by, time])
            self._readings.offer(named(numeric), readings)
        applies = {
            self._by: True,
            self._time: bool(times),
            self._every: time is not None,
            self._frequency: time is not None and self._every.chosen == _OTHER,
            self._zone: is_zoned,
            self._trim: True,
            self._readings: self.is_used,
        }
        self.children = tuple(control for control, is_shown in applies.items() if is_shown)

    def suggestions(self, table: pd.DataFrame) -> Remedies:
        """Offer to cut a log into periods, for each source or else each class."""
        times = self._time.options[1:]
        if not times:
            return {}
        label = likely_label(table[self._by.options].drop(columns=times))
        source = None if label is None else likely_groups(table.drop(columns=times), label)
        by = [name for name in (source, label) if name is not None]
        each = f" for each {' and '.join(map(str, by))}" if by else ""
        return {f"One interval a day{each}": {"by": by, "time": times[0]}}

    def apply(self, remedy: Mapping[str, Any]) -> None:
        self._by.choose(remedy["by"])
        self._time.choose(remedy["time"])
        self._every.choose("day")

    def grouped(self, table: pd.DataFrame) -> pd.DataFrame:
        if not self.is_used:
            return table
        time = self._time.chosen
        readings = [name for name in self._readings.chosen if name in table]
        return grouped(
            table,
            by=self._by.chosen,
            time=time,
            every=None if time is None else self._period,
            zone=self._zone.chosen,
            quantiles=self._trim.chosen,
            variables=readings if self._are_readings_chosen else None,
        )

    def close(self) -> None:
        close_all([self._time, self._every, self._frequency, self._zone, self._readings])
        super().close()
