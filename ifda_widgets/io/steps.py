"""Run a recipe: read, pivot, pair, group and label. Each step notes the code that repeats it.

>>> source = Source("trees.csv", b"kind,height_min,height_max\\noak,18,24\\n,9,14\\n")
>>> result = run_recipe(Recipe(label="kind", empty_label="other"), source)
>>> result.table
    kind        height
0    oak  [18.0, 24.0]
1  other   [9.0, 14.0]
>>> result.warnings()
["The 1 row(s) with an empty 'kind' are the class 'other'."]
"""

from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager, suppress
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import pandas as pd

from ..common.messages import (
    Keyword,
    Message,
    collecting,
    listing,
    message_of,
    plain,
    warn,
    with_warnings,
)
from ..tables.classes import MadeLabel, as_typed, check_column, name_blanks
from ..tables.frames import with_index_levels
from ..tables.intervals import interval_names, is_interval
from ..tables.labels import labelled_rows, merge_label_spellings
from ..tables.lines import numbered
from ..tables.microdata import grouped
from ..tables.names import Pair
from ..tables.next_row import with_next_label
from ..tables.origin import assigning, call, origin, stamped
from ..tables.readings import Pivot
from .formats.detection import raw_rows
from .options import Options
from .reading import interval_table, read_sheet, recognise
from .recipe import Recipe
from .sheet.grammar import is_typed_range
from .sheet.grid import Sheet
from .sheet.missing import NaValues

_PAIRING = ("layout", "pairs", "variables", "on_reversed", "on_missing")  # These follow a pivot.


@dataclass(frozen=True, eq=False)
class Source:
    """What a recipe runs on: a file's bytes, its path, or a table that needs no reading.

    Exported code reads the file by ``name``.
    """

    name: str
    content: bytes | str | pd.DataFrame
    _top_lines: dict[Any, Any] = field(default_factory=dict, init=False)

    @property
    def is_file(self) -> bool:
        return not isinstance(self.content, pd.DataFrame)

    def top_lines(self, recipe: Recipe, count: int) -> list[tuple[int, list[str]]]:
        """Return the skipped lines and ``count`` more, or none if the file holds no text or table.

        They are remembered, since a large workbook is slow to open.
        """
        key = count, recipe.skiprows, recipe.sheet, recipe.sep, recipe.encoding
        if key not in self._top_lines:
            self._top_lines[key] = []
            with suppress(ValueError):
                limit = count + (recipe.skiprows or 0)
                self._top_lines[key] = raw_rows(self.content, recipe.keywords, limit)
        return list(self._top_lines[key])


@dataclass(frozen=True)
class PivotedSheet(Sheet):
    step: str = ""  # This is the pandas code that made it from the file's own columns.


@dataclass(frozen=True)
class Variables:
    """The variables that a sheet offers, and those of them that a recipe reads."""

    options: Options = field(default_factory=dict)  # With these, ``interval_table`` reads them.
    offered: Sequence[Any] = ()
    chosen: Sequence[Any] = ()
    pairs: Sequence[Pair] = ()  # A pair that was recognised is here even if it is not chosen.
    typed: Sequence[Any] = ()  # These are the chosen columns of text such as "30-38".


@dataclass(eq=False)
class Result:
    """What each step of a recipe gave. The step that raised ``error``, and those after, give None.

    ``notes`` has the warnings of each step that was started, under the step's name.
    """

    source: Source
    recipe: Recipe
    parsed: Sheet | None = None  # It has the file's own columns, and each row's line in the file.
    sheet: Sheet | None = None  # This is the same after any pivot.
    variables: Variables = field(default_factory=Variables)
    paired: pd.DataFrame | None = None
    grouped: pd.DataFrame | None = None
    made: MadeLabel | None = None
    labelled: pd.DataFrame | None = None  # It still has the rows that lack a label.
    table: pd.DataFrame | None = None
    notes: dict[str, list[str]] = field(default_factory=dict)
    error: Exception | None = None

    @property
    def target(self) -> Any:
        """The name of the label's column in ``table``, or None if there is no label."""
        if self.labelled is None:
            return None
        return self.label_name if self.recipe.next_in is None else f"next {self.label_name}"

    @property
    def label_name(self) -> Any:
        """The name of the column with each row's own class."""
        return self.made.name if self.made else self.recipe.made_name or self.recipe.label

    @property
    def failure(self) -> Exception:
        """The error, with the warnings that led to it as its notes. They often hold the cause."""
        return with_warnings(self.error or ValueError(), self.warnings())

    def numbered(self) -> AbstractContextManager[None]:
        """Let the messages about rows give their lines, if the rows are still the file's own."""
        sheet = self.sheet
        if sheet is None or (self.recipe.is_grouped and self.grouped is not None):
            return numbered(None)
        return numbered(sheet.lines, sheet.frame.index)

    def warnings(self, first: str = "parsed", last: str = "table") -> list[str]:
        """List the warnings of the steps from ``first`` to ``last``, each only once."""
        names = list(_STEPS)
        steps = names[names.index(first) : names.index(last) + 1]
        return list(dict.fromkeys(note for step in steps for note in self.notes.get(step, ())))

    def has_done(self, step: str) -> bool:
        return step in self.notes and not (self.error and step == list(self.notes)[-1])

    def parsing_only(self) -> "Result":
        """Return the first step alone, for a later run to reuse without the tables' memory."""
        return Result(self.source, self.recipe, self.parsed, notes={"parsed": self.notes["parsed"]})

    def recipe_for_another_file(self) -> Recipe:
        """Return the recipe that gives another file these variables and these classes.

        What was recognised or computed here is written out, so the new recipe stands alone.
        """
        recipe = self.recipe
        made = self.made
        return replace(
            recipe,
            made_for=tuple(self.parsed.frame) if self.parsed else (),
            layout="cells" if recipe.layout == "cells" else None,
            pairs=as_pairs(self.variables.pairs),
            only_pairs=False,
            variables=tuple(self.variables.chosen),
            needs_intervals=False,
            classes=(made.calendar or made.cuts) if made else None,
            made_name=made.name if made else None,
            spellings=() if made else tuple(_spellings(self).items()),
            respell=False,
            unlabelled="keep",
        )


def as_pairs(pairs: Sequence[Pair]) -> tuple[tuple[Any, tuple[Any, ...]], ...]:
    """Write pairs as a recipe holds them."""
    return tuple((pair.name, (*pair.columns, pair.kind)) for pair in pairs)


def run_recipe(recipe: Recipe, source: Source, earlier: Sequence[Result] = ()) -> Result:
    """Take a source through a recipe's steps, as far as they go. Nothing is raised or warned.

    A step that one of the ``earlier`` results took in the same way is not taken again, so a new
    label does not parse the file again.
    """
    if recipe.made_for is not None:
        recipe = _at_known_columns(recipe, source)
    result = Result(source, recipe)
    reusable = [each for each in earlier if each.source is source]
    for step, (last_field, take) in _STEPS.items():
        reusable = [
            each
            for each in reusable
            if each.has_done(step) and each.recipe.up_to(last_field) == recipe.up_to(last_field)
        ]
        if reusable:
            setattr(result, step, getattr(reusable[0], step))
            result.notes[step] = reusable[0].notes[step]
            continue
        with collecting() as result.notes[step], result.numbered():
            try:
                setattr(result, step, take(result))
            except Exception as error:
                result.error = error
                break
    return result


def _at_known_columns(recipe: Recipe, source: Source) -> Recipe:
    """Keep the first file's worksheet and skipped lines as far as they lead to its columns."""
    untitled = replace(recipe, skiprows=None, header=None) if recipe.skiprows else recipe
    *tried, last = dict.fromkeys(
        [recipe, untitled, *(replace(r, sheet=None) for r in (recipe, untitled))]
    )
    for each in tried:
        with collecting(), suppress(ValueError):
            if set(read_sheet(source.content, each.keywords).frame) & set(recipe.made_for or ()):
                return each
    return last


def _parse(result: Result) -> Sheet | None:
    source = result.source
    return read_sheet(source.content, result.recipe.keywords) if source.is_file else None


def _pivot(result: Result) -> Sheet | None:
    """Give each quantity of a long table a column, and read that as a file of its own."""
    recipe = result.recipe
    sheet = result.parsed
    if sheet is None or None in recipe.pivot:
        return sheet
    if recipe.made_for is not None and not set(recipe.pivot) <= set(sheet.frame):
        return sheet
    wide, step = Pivot(*recipe.pivot).widened(interval_table(sheet, {"layout": "plain"}))
    again = read_sheet(wide.rename(columns=str).to_parquet(), {})
    return PivotedSheet(**vars(again), step=f"{step}.rename(columns=str).to_parquet()")


def _choose_variables(result: Result) -> Variables:
    """Turn the recipe's choices into the reader's keywords ``pairs`` and ``variables``."""
    recipe = result.recipe
    sheet = result.sheet
    if sheet is None:
        return Variables()
    options = recipe.keywords | {"pairs": _pairs_in(sheet, recipe) or None, "variables": None}
    if recipe.only_pairs and recipe.layout != "cells":
        options["layout"] = "plain"
    found = recognise(sheet, options)
    default = [name for name in found.offered if name in found.variables or name in sheet.faults]
    if recipe.variables is None:
        chosen = [name for name in found.offered if name in default or name in recipe.add]
    else:
        added = [name for name in recipe.add if name in found.offered]
        chosen = list(dict.fromkeys([*recipe.variables, *added]))
    chosen = [name for name in chosen if name not in recipe.leave_out]
    if recipe.made_for is not None:
        chosen = [name for name in chosen if name in found.offered]
        options["variables"] = chosen or None
    elif chosen != default or recipe.variables is not None:
        options["variables"] = chosen
    plan = found if set(chosen) <= set(default) else recognise(sheet, options)
    pairs = list(dict.fromkeys(found.pairs + plan.pairs))
    return Variables(options, found.offered, chosen, pairs, [n for n in plan.typed if n in chosen])


def _pairs_in(sheet: Sheet, recipe: Recipe) -> dict[Any, tuple[Any, ...]]:
    if recipe.made_for is not None:
        return {name: parts for name, parts in recipe.pairs if set(parts[:2]) <= set(sheet.frame)}

    def column(key: Any) -> Any:
        # A command line has only text, so digits that name no column stand for a position.
        return int(key) if str(key).isdecimal() and key not in sheet.frame else key

    return {name: tuple(map(column, parts)) for name, parts in recipe.pairs}


def _pair(result: Result) -> Any:
    recipe = result.recipe
    sheet = result.sheet
    if sheet is None:
        return result.source.content
    options = dict(result.variables.options)
    label = recipe.label if recipe.label_in_file else None
    if marks := _marks_by_column(result):
        missing = NaValues.of(marks)
        sheet = replace(sheet, frame=sheet.frame.copy())
        missing.blank_out(sheet.frame, sheet.decimal)
        options["na_values"] = marks | ({None: options["na_values"]} if recipe.na_values else {})
    try:
        table = interval_table(sheet, options, label=label, needs_intervals=recipe.needs_intervals)
    except ValueError as error:
        if not recipe.needs_intervals:
            raise
        raise ValueError(_with_advice(error, sheet, options, label)) from None
    if not interval_names(table):
        options["layout"] = options["layout"] or "plain"
    elif label in table and any(map(is_typed_range, table[label].head(200))):
        # The exported call does not know the label, and must not take it for a variable.
        options["variables"] = options["variables"] or interval_names(table)
    return stamped(table, _reading_code(result.source.name, sheet, options))


def _marks_by_column(result: Result) -> dict[Any, list[str]]:
    """Return the recipe's ``na_in`` by column. A variable's name stands for both its columns."""
    columns = {pair.name: pair.columns for pair in result.variables.pairs}
    present = list(result.sheet.frame) if result.sheet else []
    marks: dict[Any, list[str]] = {}
    for name, mark in result.recipe.na_in:
        if name not in [*present, *columns] and result.recipe.made_for is None:
            raise ValueError(f"There is no column {name!r} among {listing(present, 20)}.")
        for column in [name] if name in present else columns.get(name, ()):
            marks.setdefault(column, []).append(mark)
    return marks


def _with_advice(error: ValueError, sheet: Sheet, options: Options, label: Any) -> str:
    """Where no intervals were found, add the settings that would make some."""
    plan = recognise(sheet, {**options, "variables": None})
    if plan.variables or plan.faults or plan.doubts or sheet.doubts or options["variables"]:
        return message_of(error)
    frame = interval_table(sheet, {"layout": "plain"}, label=label)
    if pivot := Pivot.found_in(frame, [label]):
        return Message("No intervals were found. ", pivot.advice(frame))
    times = [plain(name) for name in frame if name != label and frame[name].dtype.kind == "M"]
    flags: list[str | Keyword] = [Keyword("by"), " and the columns that name a group"]
    if times:
        flags = [Keyword("time", times[0]), " ", Keyword("every", "day")]
    return Message(message_of(error), " To group raw readings here, pass ", *flags, ".")


def _reading_code(path: str, sheet: Sheet, options: Options) -> str:
    """Spell out the call that gives a sheet's table, without the keywords at their defaults."""
    given = {name: value for name, value in options.items() if value not in (None, "error")}
    if not isinstance(sheet, PivotedSheet):
        return call("iw.read_intervals", path, **given)
    pairing = [f"{name}={given.pop(name)!r}" for name in _PAIRING if name in given]
    if isinstance(marks := given.get("na_values"), dict):  # These name the pivoted columns.
        pairing.append(f"na_values={given.pop('na_values')!r}")
        given |= {"na_values": marks[None]} if None in marks else {}
    long = call("iw.read_intervals", path, layout="plain", **given)
    return f"iw.read_intervals({', '.join([long + sheet.step, *pairing])})"


def _group(result: Result) -> pd.DataFrame:
    recipe = result.recipe
    table: pd.DataFrame = result.paired
    if recipe.label_in_file:
        table = _with_named_classes(result, table)
    if not recipe.is_grouped:
        return table
    by = list(recipe.by)
    if recipe.label_in_file:
        if recipe.label in table and recipe.label not in [*by, recipe.time]:
            by.append(recipe.label)  # Each row must have one class.
        table = _settle_unlabelled(table, recipe.label, recipe)
    readings = None if recipe.readings is None else list(recipe.readings)
    if readings and recipe.made_for is not None:
        readings = [name for name in readings if name in table] or None
    periods = recipe.time, recipe.every, recipe.zone
    group = partial(
        grouped,
        by=by,
        periods=periods,
        quantiles=recipe.quantiles,
        variables=readings,
        gaps=recipe.keeps_empty_groups,
    )
    if recipe.made_for is None:
        return group(table)
    if absent := [n for n in [*by, recipe.time] if n not in [*table, recipe.label, None]]:
        raise ValueError(
            f"The readings are grouped by {listing(absent)}, which this file lacks. Its columns "
            f"are {listing(table.columns, 20)}."
        )
    if recipe.label in by and (recipe.label not in table or table[recipe.label].hasnans):
        return _grouped_without_labels(table, recipe.label, group)
    return group(table)


def _grouped_without_labels(
    table: pd.DataFrame, label: Any, group: Callable[[pd.DataFrame], pd.DataFrame]
) -> pd.DataFrame:
    """Group new readings by a label that they may lack. Meanwhile "" stands for no label."""
    warn(f"The readings that have no {label!r} are grouped without it.")
    code = origin(table)
    labels = table.reindex(columns=[label])[label].astype(object).fillna("")
    filling = f"table.reindex(columns=[{label!r}])[{label!r}].astype(object).fillna('')"
    table = group(
        stamped(table.assign(**{label: labels}), code and code + assigning(label, filling))
    )
    code = origin(table)
    emptying = assigning(label, f"table[{label!r}].mask(table[{label!r}] == '')")
    labels = table[label].mask(table[label] == "")
    return stamped(table.assign(**{label: labels}), code and code + emptying)


def _make_label(result: Result) -> MadeLabel | None:
    recipe = result.recipe
    table: pd.DataFrame = result.grouped
    if recipe.classes is None or (recipe.made_for is not None and recipe.label not in table):
        return None
    made = MadeLabel.of(table, recipe.label, recipe.classes)
    return replace(made, name=recipe.made_name or made.name)


def _label(result: Result) -> pd.DataFrame:
    recipe = result.recipe
    table = _with_own_classes(result)
    label = result.label_name
    is_new = recipe.made_for is not None
    if recipe.next_in is None or label is None or (is_new and label not in table):
        return table
    name = f"next {label}"
    if name in table and not is_new:
        raise ValueError(f"The label would be called {name!r}, as a column is. Rename that column.")
    return with_next_label(table, label, name, recipe.next_in, list(recipe.within), is_new)


def _with_own_classes(result: Result) -> pd.DataFrame:
    recipe = result.recipe
    table: pd.DataFrame = result.grouped
    if result.made:
        # Today's value says much about tomorrow's class, and does not give it away.
        table = result.made.added_to(table, keep_source=recipe.next_in is not None)
        return name_blanks(table, result.made.name, recipe.empty_label)
    if recipe.label is not None and recipe.made_for is None:
        check_column(with_index_levels(table, [recipe.label]), recipe.label)
    if not recipe.label_in_file:
        return _with_named_classes(result, table)
    if recipe.label in table and is_interval(table[recipe.label]):
        text = " holds intervals. Choose the column of class labels, or make classes of these with "
        raise ValueError(Message(Keyword("target", recipe.label), text, Keyword("bins", 3), "."))
    return table


def _with_named_classes(result: Result, table: pd.DataFrame) -> pd.DataFrame:
    """Write the labels as the file has them, and name the class of the empty ones."""
    label = result.recipe.label
    return name_blanks(as_typed(table, label, _spellings(result)), label, result.recipe.empty_label)


def _spellings(result: Result) -> dict[float, str]:
    """Return how the label's numbers were typed, if that differs, as 1.10 does from 1.1."""
    sheet = result.sheet
    label = result.recipe.label
    if result.recipe.spellings is not None:
        return dict(result.recipe.spellings)
    if sheet is None or label not in sheet.frame or sheet.frame[label].dtype.kind != "f":
        return {}
    numbers = sheet.frame[label]
    with collecting():
        alone = replace(sheet, frame=numbers.to_frame())
        texts = interval_table(alone, {"layout": "plain"}, label=label)[label]
    if texts.dtype.kind != "O":
        return {}
    return dict(zip(numbers.dropna().tolist(), texts.dropna().tolist(), strict=True))


def _settle_labels(result: Result) -> pd.DataFrame:
    table: pd.DataFrame = result.labelled
    if result.recipe.respell and result.target in table:
        table = merge_label_spellings(table, result.target)
    return _settle_unlabelled(table, result.target, result.recipe)


def _settle_unlabelled(table: pd.DataFrame, target: Any, recipe: Recipe) -> pd.DataFrame:
    return table if recipe.unlabelled == "keep" else labelled_rows(table, target, recipe.unlabelled)


# The steps, in order. Each is named after the field of Result that it fills, and comes with the
# last field of Recipe that it depends on.
_STEPS: dict[str, tuple[str, Callable[[Result], Any]]] = {
    "parsed": ("layout", _parse),
    "sheet": ("pivot", _pivot),
    "variables": ("needs_intervals", _choose_variables),
    "paired": ("needs_intervals", _pair),
    "grouped": ("readings", _group),
    "made": ("made_name", _make_label),
    "labelled": ("empty_label", _label),
    "table": ("unlabelled", _settle_labels),
}
