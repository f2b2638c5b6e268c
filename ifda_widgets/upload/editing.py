"""How a click edits the recipe, and how the recipe follows the columns that the file has.

Nothing here is a widget, so a remedy can be tried without changing the screen.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import pandas as pd

from ..common.messages import listing, warn
from ..io.recipe import Recipe, Remedy
from ..io.steps import Result, Source, as_pairs, run_recipe
from ..tables.classes import calendars_of, can_be_cut
from ..tables.intervals import is_interval
from ..tables.labels import MAX_CLASSES
from ..tables.readings import numeric_columns
from .suggestions import date_columns, likely_label, time_columns

_OF_LABEL = ("label", "classes", "made_name", "spellings", "next_in", "within", "empty_label")
_OF_GROUPS = ("by", "time", "every", "zone", "quantiles", "readings")
_PAIRS_SET_ASIDE = "Your own pairs were set aside, since the layout or the columns have changed."


@dataclass(frozen=True, eq=False)
class SavedTable(Source):
    """The table of saved work, with its label and the recipes that it came with, if any."""

    target: Any = None
    recipes: dict[str, Recipe] = field(default_factory=dict)


def recipes_of(result: Result) -> dict[str, Recipe]:
    """Return the recipe of a result's own file, and that for a second file.

    Saved work keeps its recipes. If it is given another label or grouping, so are they.
    """
    recipes = {"data": result.recipe, "new": result.recipe_for_another_file()}
    source = result.source
    if not isinstance(source, SavedTable) or not source.recipes:
        return recipes
    changed = [
        *_OF_LABEL * (result.target != source.target),
        *_OF_GROUPS * result.recipe.is_grouped,
    ]
    return {
        name: replace(saved, **{each: getattr(recipes[name], each) for each in changed})
        for name, saved in source.recipes.items()
    }


def edited(result: Result, remedy: Remedy) -> Recipe:
    """Return a result's recipe after a remedy, or after a change of a control.

    ``na_values`` and ``pairs`` add to those shown. ``marks`` and ``own_pairs`` replace them.
    """
    recipe = result.recipe
    shown = result.variables
    if "marks" in remedy:
        by_words = marks_of(recipe)
        kept = [by_words.get(mark, mark) for mark in remedy["marks"]]
        own = tuple(mark for mark in kept if isinstance(mark, tuple))
        recipe = replace(recipe, na_values=tuple(m for m in kept if m not in own), na_in=own)
    if remedy.keys() & {"na_values", "na_in", "marks"}:
        # The new gaps must not turn a less sure pair back into plain columns.
        recipe = recipe.after({"add": shown.chosen})
    if remedy.keys() & {"pairs", "own_pairs"}:
        new = dict(remedy.get("pairs", {}))
        pairs = dict(as_pairs(remedy.get("own_pairs", shown.pairs))) | new
        remedy = {**remedy, "pairs": pairs, "only_pairs": True, "add": [*shown.typed, *new]}
    return recipe.after(remedy)


def marks_of(recipe: Recipe) -> dict[str, Any]:
    """Return the marks for a missing value, by the words that the app shows for them."""
    in_one_column = {f"{mark} in {name}": (name, mark) for name, mark in recipe.na_in}
    return {mark: mark for mark in recipe.na_values} | in_one_column


def follow_columns(recipe: Recipe, source: Source, earlier: Sequence[Result]) -> Result:
    """Run a recipe, first taking back each choice whose column is gone, and guessing a label.

    The first of the ``earlier`` results is the one on the screen. What is taken back is warned of.
    """
    if recipe.layout != earlier[0].recipe.layout:
        recipe = _without_own_pairs(recipe)
    result = run_recipe(recipe, source, earlier)
    # Each step's columns are known only once the steps before it have been corrected.
    for correct in (_correct_pivot, _correct_pairs, _correct_grouping, _correct_label):
        if (recipe := correct(result)) != result.recipe:
            result = run_recipe(recipe, source, [result])
    return result


def _correct_pivot(result: Result) -> Recipe:
    if result.parsed is None:
        return result.recipe
    kept = tuple(name if name in result.parsed.frame else None for name in result.recipe.pivot)
    return replace(result.recipe, pivot=kept)


def _correct_pairs(result: Result) -> Recipe:
    recipe = result.recipe
    if result.sheet is None:
        return recipe
    present = set(result.sheet.frame)
    recipe = replace(recipe, na_in=tuple(each for each in recipe.na_in if each[0] in present))
    columns = {column for _, parts in recipe.pairs for column in parts[:2]}
    return recipe if columns <= present else _without_own_pairs(recipe)


def _without_own_pairs(recipe: Recipe) -> Recipe:
    if recipe.pairs:
        warn(_PAIRS_SET_ASIDE)
    return replace(recipe, pairs=(), only_pairs=False)


def _correct_grouping(result: Result) -> Recipe:
    recipe = result.recipe
    table = result.paired
    if table is None or not recipe.is_grouped:
        return recipe
    gone = [name for name in recipe.by if name not in plain_columns(table)]
    if recipe.time not in [None, *date_columns(table)]:
        gone.append(recipe.time)
        recipe = replace(recipe, time=None, every=None)
    if gone:
        warn(f"The readings are no longer grouped by {listing(gone)}, which is not there now.")
    numeric = numeric_columns(table, [*recipe.by, recipe.time])
    return replace(
        recipe,
        by=tuple(name for name in recipe.by if name not in gone),
        zone=recipe.zone if has_zone(table, recipe.time) else None,
        readings=tuple(name for name in recipe.readings or () if name in numeric) or None,
    )


def _correct_label(result: Result) -> Recipe:
    recipe = result.recipe
    table = result.grouped
    if table is None:
        return recipe
    within = tuple(name for name in recipe.within if name in plain_columns(table))
    next_in = recipe.next_in if recipe.next_in in time_columns(table) else None
    recipe = replace(recipe, next_in=next_in, within=within)
    label = recipe.label
    classes = recipe.classes
    # A plain column that has become intervals is no longer the label that was meant.
    if label not in table or (classes is None and is_interval(table[label])):
        label = likely_label(table[plain_columns(table)])
    if label == recipe.label and classes is None:
        return recipe
    choices = class_choices(table, label)
    if label != recipe.label or kind_of(classes) not in choices:
        classes = choices[0]
    return replace(recipe, label=label, classes=classes)


def class_choices(table: pd.DataFrame, label: Any) -> list[Any]:
    """List the values of ``Recipe.classes`` that a column allows, with the likeliest first.

    The empty tuple stands for any cuts that the user types.
    """
    if label is None:
        return [None]
    column = table[label]
    bins = [*range(2, 7), ()] if can_be_cut(column) else []
    if is_interval(column):
        return bins
    if column.nunique() > min(MAX_CLASSES, len(column) / 2):
        return [*calendars_of(column), *bins, None]
    return [None, *calendars_of(column), *bins]


def kind_of(classes: Any) -> Any:
    """Return the item of :func:`class_choices` that some classes belong to."""
    return () if isinstance(classes, tuple) else classes


def plain_columns(table: pd.DataFrame) -> list[Any]:
    return [name for name in table if not is_interval(table[name])]


def has_zone(table: pd.DataFrame, time: Any) -> bool:
    """Whether a time column has a zone. Unix time is in UTC."""
    return time is not None and (table[time].dtype.kind != "M" or table[time].dt.tz is not None)
