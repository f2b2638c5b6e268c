"""A recipe holds every choice on the way from a file to a labelled table.

The app's controls edit a recipe, the command's flags build one, and ``steps.run_recipe`` runs it.

>>> recipe = Recipe(sep=";", label="kind").after({"na_values": [-9999], "on_missing": "drop"})
>>> recipe.na_values
('-9999',)
>>> Recipe.from_json(recipe.to_json()) == recipe
True
"""

from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from typing import Any, Self

from ..common.messages import listing
from ..tables.classes import Classes
from ..tables.microdata import Quantiles
from . import tagged
from .options import OPTIONS

Names = tuple[Any, ...]
Remedy = Mapping[str, Any]  # New values for some settings, as a message's button carries them.


@dataclass(frozen=True)
class Recipe:
    """The fields stand in the order of the steps, and no step depends on a later field.

    A field without a comment is the keyword of that name in ``read_intervals`` or ``aggregate``.
    Lists are stored as tuples, and mappings as tuples of (key, value).
    """

    # A recipe that was made for another file has that file's columns here. The titles, pivot,
    # pairs, variables and label then apply only as far as the present file has them.
    made_for: Names | None = None
    # If this is True, the label is a column of the file, and is known from the start. It is then
    # never paired, and rows without it are settled before they are grouped. Otherwise the label is
    # taken, or made, from the grouped table.
    label_in_file: bool = False

    # 1. Read the cells.
    skiprows: int | None = None
    header: bool | None = None
    sep: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    dayfirst: bool | None = None
    sheet: str | int | None = None
    na_values: tuple[str, ...] = ()
    layout: str | None = None

    # 2. Pivot a long table, if both its column of names and its column of values are given.
    pivot: Names = (None, None)

    # 3. Pair the columns.
    pairs: tuple[tuple[Any, Names], ...] = ()
    na_in: tuple[tuple[Any, str], ...] = ()  # Each is a column, and a mark for a gap in it alone.
    only_pairs: bool = False  # If this is True, the columns' names give no further pairs.
    variables: Names | None = None
    add: Names = ()  # These variables are read too, if the file has them.
    leave_out: Names = ()  # These variables are not read.
    on_reversed: str = "error"
    on_missing: str = "error"
    needs_intervals: bool = False  # If this is True, only the "plain" layout may give no intervals.

    # 4. Group raw readings.
    by: Names = ()
    time: Any = None
    every: str | None = None
    zone: str | None = None  # The periods are cut by the clock of this time zone.
    quantiles: Quantiles = None
    keeps_empty_groups: bool = False  # If this is True, a group with no reading has a gap.
    readings: Names | None = None  # This is the keyword ``variables`` of ``aggregate``.

    # 5. Make the label.
    label: Any = None  # This column holds the classes, or they are made from it.
    classes: Classes | None = None  # This says how they are made.
    made_name: str | None = None  # By default a made label is named after its column.
    # These are the texts of labels that read as numbers, such as 1.10. The default is the file's.
    spellings: tuple[tuple[float, str], ...] | None = None
    next_in: Any = None  # If this names a time column, a row gets the class of the next row.
    within: Names = ()  # That next row has the same values in these columns.
    empty_label: str | None = None  # The rows with no label become a class of this name.

    # 6. Settle the labels.
    respell: bool = False  # If this is True, labels that differ in case or spaces are merged.
    unlabelled: str = "error"  # Rows with no label are an "error", or we "drop" or "keep" them.

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            object.__setattr__(self, name, _frozen(value))

    @property
    def is_grouped(self) -> bool:
        return bool(self.by) or self.time is not None or self.every is not None

    @property
    def keywords(self) -> dict[str, Any]:
        """The keywords of ``read_intervals``, except ``pairs`` and ``variables``."""
        keywords = {name: getattr(self, name) for name in (*OPTIONS, "skiprows")}
        return keywords | {"na_values": list(self.na_values) or None}

    @property
    def row_key(self) -> Any:
        """Two recipes with one key give a file's rows the same index labels."""
        shape = self.header, self.skiprows, self.sheet, self.sep, None in self.pivot or self.pivot
        groups = self.by, self.time, self.every, self.zone, self.on_missing, self.on_reversed
        return shape, self.is_grouped and groups

    def up_to(self, name: str) -> list[Any]:
        """Return the values on which the step whose last field is ``name`` depends."""
        values = list(vars(self).values())
        return values if self.label_in_file else values[: _FIELDS.index(name) + 1]

    def after(self, remedy: Remedy) -> Self:
        """Return the recipe with a remedy's values, passing over the names that are not fields.

        ``na_values``, ``na_in``, ``add`` and ``leave_out`` extend their lists. Other values replace
        the old.
        """
        changes = {name: value for name, value in remedy.items() if name in _FIELDS}
        add = remedy.get("add", ())
        leave_out = remedy.get("leave_out", ())
        lists = {
            "na_values": [*self.na_values, *map(str, remedy.get("na_values", ()))],
            "na_in": [*self.na_in, *_frozen(remedy.get("na_in", ()))],
            "add": [name for name in [*self.add, *add] if name not in leave_out],
            "leave_out": [*(name for name in self.leave_out if name not in add), *leave_out],
        }
        changes |= {name: tuple(dict.fromkeys(items)) for name, items in lists.items()}
        return replace(self, **changes)

    def only(self, variables: Names) -> Self:
        """Return the recipe for another file that reads no more than a model's ``variables``."""
        if self.is_grouped:
            return replace(self, readings=variables)
        return replace(self, variables=variables, add=(), leave_out=())

    def to_json(self) -> dict[str, Any]:
        """Return the fields that are not at their defaults, as values for ``json.dumps``."""
        defaults = vars(Recipe())
        changed = {name: value for name, value in vars(self).items() if value != defaults[name]}
        return {name: tagged.to_json(value) for name, value in changed.items()}

    @classmethod
    def from_json(cls, stored: Mapping[str, Any]) -> Self:
        """Undo :meth:`to_json`. A field that was added since then gets its default."""
        if unknown := [name for name in stored if name not in _FIELDS]:
            raise ValueError(
                f"The recipe has the setting {listing(unknown)}, which this version does not know. "
                "Upgrade ifda-widgets."
            )
        return cls(**{name: tagged.from_json(value) for name, value in stored.items()})


_FIELDS = [field.name for field in fields(Recipe)]


def _frozen(value: Any) -> Any:
    if isinstance(value, Mapping):
        value = list(value.items())
    return tuple(map(_frozen, value)) if isinstance(value, list | tuple) else value
