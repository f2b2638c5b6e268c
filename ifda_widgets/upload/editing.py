"""How a click edits the recipe, and how the recipe follows the columns that the file has.

Nothing here is a widget, so a remedy can be tried without changing the screen.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import pandas as pd

from ..common.messages import listing, warn
from ..io.recipe import Recipe, Remedy
from ..io.steps import Result, Source, as_pairs, run_recipe
from ..tables.classes import calendars_of, can_be_cut
from ..tables.intervals import is_interval
from ..tables.labels import MAX_CLASSES
from ..tables.readings import numeric_columns
from .suggestions import likely_label

_PAIRS_SET_ASIDE = "Your own pairs were set aside, since the layout or the columns have changed."


def edited(result: Result, remedy: Remedy) -> Recipe:
    """Return a result's recipe after a remedy, or after a change of a control.

    ``na_values`` and ``pairs`` add to those shown. ``marks`` and ``own_pairs`` replace them.
    """
    recipe = result.recipe
    shown = result.variables
    if "marks" in remedy:
        recipe = replace(recipe, na_values=remedy["marks"])
    if remedy.keys() & {"na_values", "marks"}:
        # The new gaps must not turn a less sure pair back into plain columns.
        recipe = recipe.after({"add": shown.chosen})
    if remedy.keys() & {"pairs", "own_pairs"}:
        new = dict(remedy.get("pairs", {}))
        pairs = dict(as_pairs(remedy.get("own_pairs", shown.pairs))) | new
        remedy = {**remedy, "pairs": pairs, "only_pairs": True, "add": [*shown.typed, *new]}
    return recipe.after(remedy)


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
    columns = {column for _, parts in result.recipe.pairs for column in parts[:2]}
    if result.sheet is None or columns <= set(result.sheet.frame):
        return result.recipe
    return _without_own_pairs(result.recipe)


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


def date_columns(table: pd.DataFrame) -> list[Any]:
    return [name for name in table if table[name].dtype.kind == "M"]


def has_zone(table: pd.DataFrame, time: Any) -> bool:
    return time is not None and table[time].dt.tz is not None
