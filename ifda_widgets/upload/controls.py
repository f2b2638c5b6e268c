"""The controls that edit a recipe: its reading options, its grouping and its label.

They keep no choices of their own. Each sends a change to ``on_edit``, and is then given the new
result to ``show``.
"""

import zoneinfo
from collections.abc import Callable, Iterable, Mapping
from typing import Any

from ..io.options import OPTIONS
from ..io.recipe import Recipe, Remedy
from ..io.steps import Result
from ..tables.readings import measurements, numeric_columns
from ..tables.times import PERIODS
from ..ui.base import Group, close_all
from ..ui.inputs import Choice, Input
from .editing import class_choices, has_zone, kind_of, plain_columns
from .suggestions import date_columns, time_columns

OnEdit = Callable[[Remedy], object]
NONE: dict[Any, str] = {None: "None"}
TRIM_LABEL = "Interval of a group"
TRIMS = {
    None: "Minimum to maximum",
    (0.01, 0.99): "1% to 99%",
    (0.05, 0.95): "5% to 95%",
    (0.1, 0.9): "10% to 90%",
    (0.25, 0.75): "25% to 75%",
}
CLASSES_LABEL = "Classes"
CLASSES: dict[Any, str] = {
    None: "As they are",
    "month": "Month",
    "season": "Season, northern hemisphere",
    "southern-season": "Season, southern hemisphere",
    "weekday": "Day of the week",
    **{count: f"{count} bins of equal size" for count in range(2, 7)},
    (): "Cut at…",
}
_OTHER = "other"
_PERIODS = {name: name.capitalize() for name in PERIODS} | {_OTHER: "Another period…"}


def named(names: Iterable[Any]) -> dict[Any, str]:
    """Return columns' names as the options of a menu."""
    return {name: str(name) for name in names}


def _menu(
    on_edit: OnEdit, name: str, label: str, options: Mapping[Any, str], kind: str = "select"
) -> Choice:
    """Return a menu that sets the recipe's field ``name``."""
    menu: Choice = Choice(label, options, lambda: on_edit({name: menu.chosen}), kind)
    return menu


class Entry(Input):
    """A box to type in. A list is typed with semicolons between its items."""

    script = "entry.js"

    def __init__(self, label: str, example: str, on_change: Callable[[], object]) -> None:
        self._on_change = on_change
        super().__init__(content={"label": label, "example": example})
        self.show_value("")

    @property
    def items(self) -> list[str]:
        return list(dict.fromkeys(filter(None, map(str.strip, self.value.split(";")))))


class ReadingOptions(Group):
    """A menu for each option of the reader. The header, pairs and marks are set in ``RawFile``."""

    def __init__(self, on_edit: OnEdit) -> None:
        self._on_edit = on_edit
        self._menus = {
            name: _menu(on_edit, name, *OPTIONS[name]) for name in OPTIONS if name != "header"
        }
        self._variables = Choice("Variables to read", {}, self._variables_chosen, kind="checks")
        self._pivot = [
            Choice(label, NONE, self._pivot_chosen)
            for label in ("Long table: names in", "Long table: values in")
        ]
        super().__init__("bar", self._variables, *self._menus.values(), *self._pivot)

    def show(self, result: Result) -> None:
        recipe = result.recipe
        parsed = result.parsed
        # After a refusal the worksheets stay on offer, so that another one can be chosen.
        if parsed or recipe.sheet is None:
            sheets = OPTIONS["sheet"][1] | named(parsed.others if parsed else ())
            self._menus["sheet"].offer(sheets, recipe.sheet)
        for name, menu in self._menus.items():
            menu.choose(getattr(recipe, name))
        columns = parsed.frame if parsed else filter(None, recipe.pivot)
        options = NONE | named(columns)
        for menu, column in zip(self._pivot, recipe.pivot, strict=True):
            menu.offer(options, column)
        self._variables.offer(named(result.variables.offered), result.variables.chosen)

    def _variables_chosen(self) -> None:
        chosen = self._variables.chosen
        others = [name for name in self._variables.options if name not in chosen]
        self._on_edit({"add": chosen, "leave_out": others})

    def _pivot_chosen(self) -> None:
        self._on_edit({"pivot": [menu.chosen for menu in self._pivot]})


class Grouping(Group):
    """The arguments of :func:`aggregate`. A control is shown once it applies."""

    def __init__(self, on_edit: OnEdit) -> None:
        self._on_edit = on_edit
        self._by = _menu(on_edit, "by", "Raw readings? Group them by", {}, "checks")
        self._time = Choice("Time stamps", NONE, self._period_chosen)
        self._every = Choice("One interval every", _PERIODS, self._period_chosen)
        self._frequency = Entry("A pandas frequency", "15min", self._period_chosen)
        self._zone = _menu(on_edit, "zone", "Time zone", NONE)
        self._trim = _menu(on_edit, "quantiles", TRIM_LABEL, TRIMS)
        self._readings = _menu(on_edit, "readings", "Readings", {}, "checks")
        super().__init__("bar")

    @property
    def _period(self) -> str:
        is_typed = self._every.chosen == _OTHER
        return next(iter(self._frequency.items), "D") if is_typed else self._every.chosen

    def _period_chosen(self) -> None:
        time = self._time.chosen
        self._on_edit({"time": time, "every": None if time is None else self._period})

    def show(self, result: Result) -> None:
        recipe = result.recipe
        table = result.paired
        if table is None:
            return
        times = date_columns(table)
        is_zoned = has_zone(table, recipe.time)
        zones = sorted(zoneinfo.available_timezones()) if is_zoned else []
        self._by.offer(named(plain_columns(table)), recipe.by)
        self._time.offer(NONE | named(times), recipe.time)
        if recipe.every != self._period:
            self._every.choose(recipe.every or "day")
        self._zone.offer({None: "As read"} | named(zones), recipe.zone if is_zoned else None)
        self._trim.choose(recipe.quantiles)
        if recipe.is_grouped:
            keys = [*recipe.by, recipe.time]
            readings = recipe.readings or measurements(table, keys)
            self._readings.offer(named(numeric_columns(table, keys)), readings)
        self.children = _applying(
            (self._by, True),
            (self._time, bool(times)),
            (self._every, recipe.time is not None),
            (self._frequency, self._every.chosen == _OTHER),
            (self._zone, is_zoned),
            (self._trim, True),
            (self._readings, recipe.is_grouped),
        )

    def close(self) -> None:
        close_all([self._time, self._every, self._frequency, self._zone, self._readings])
        super().close()


class Labelling:
    """The controls that choose the label, or make one. Their owner places them."""

    def __init__(self, on_edit: OnEdit) -> None:
        self._on_edit = on_edit
        self._table: Any = None
        self._recipe = Recipe()
        self._column = Choice("Label", NONE, self._column_chosen)
        self._classes = Choice(CLASSES_LABEL, NONE, self._classes_chosen)
        self._cuts = Entry("Cut at", "10; 20", self._classes_chosen)
        self._next = Choice("Predict the class of", NONE, self._next_chosen)
        self._within = _menu(on_edit, "within", "Within each", {}, "checks")
        self._empty = Entry("Name for an empty label", "none", self._empty_named)

    def show(self, result: Result) -> tuple[Any, ...]:
        """Return the controls that apply to the chosen column."""
        recipe = result.recipe
        self._recipe = recipe
        self._table = result.grouped
        table = self._table
        choices = class_choices(table, recipe.label)
        self._column.offer({None: "Choose…"} | named(table), recipe.label)
        self._classes.offer({each: CLASSES[each] for each in choices}, kind_of(recipe.classes))
        times = time_columns(table)
        ahead = {name: f"The next row in {name}" for name in times}
        self._next.offer({None: "This row"} | ahead, recipe.next_in)
        groups = [name for name in plain_columns(table) if table[name].dtype.kind in "Oib"]
        groups = [name for name in groups if name not in (recipe.label, recipe.next_in)]
        self._within.offer(named([*groups, *recipe.within]), recipe.within)
        self._empty.show_value(recipe.empty_label or "")
        return _applying(
            (self._column, True),
            (self._classes, choices != [None]),
            (self._cuts, isinstance(recipe.classes, tuple)),
            (self._next, bool(times) and recipe.label is not None),
            (self._within, recipe.next_in is not None and bool(groups)),
            (self._empty, recipe.label is not None and table[recipe.label].hasnans),
        )

    def _column_chosen(self) -> None:
        label = self._column.chosen
        self._on_edit({"label": label, "classes": class_choices(self._table, label)[0]})

    def _classes_chosen(self) -> None:
        classes = self._classes.chosen
        self._on_edit({"classes": list(map(_cut, self._cuts.items)) if classes == () else classes})

    def _next_chosen(self) -> None:
        within = [name for name in self._recipe.by if name != self._recipe.label]
        self._on_edit({"next_in": self._next.chosen, "within": self._recipe.within or within})

    def _empty_named(self) -> None:
        self._on_edit({"empty_label": self._empty.value.strip() or None})

    def close(self) -> None:
        close_all([self._column, self._classes, self._cuts, self._next, self._within, self._empty])


def _applying(*controls: tuple[Any, bool]) -> tuple[Any, ...]:
    return tuple(control for control, applies in controls if applies)


def _cut(text: str) -> float | str:
    """Read a typed number. Any other text is left for the recipe's step to refuse."""
    try:
        return float(text.replace("−", "-"))
    except ValueError:
        return text
