"""Give a second file's rows back to their owner, each with its predicted class or a reason."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from ..common.arrays import Mask
from ..common.messages import collecting, listing, remedies_of
from ..io.as_written import Written
from ..io.recipe import Recipe
from ..io.steps import PivotedSheet, Result, Source, run_recipe
from ..io.variables.bounds import DroppedRows
from ..tables.intervals import Bounds, as_bounds, provenance
from ..tables.names import columns_of
from .snapshot import Snapshot

ENDINGS = (".xlsx", ".csv", ".tsv", ".txt")
_MOST_REMEDIES = 200
_GUESS = "Over half of the bounds are missing or gross, so the class is mostly a guess"


@dataclass(frozen=True)
class Predictions:
    """``table`` has the added columns, with a line for each row of ``result``'s file or groups."""

    result: Result
    table: pd.DataFrame
    notes: list[str]

    @property
    def words(self) -> str:
        """Count the rows of each class, and those that are unusual or have none."""
        counts = self.table["predicted"].value_counts()
        rows = "groups" if self.result.recipe.is_grouped else "rows"
        classes = ", ".join(f"{name} {count:,}" for name, count in counts.items())
        unusual = (self.table["unusual"] == "yes").sum()
        words = f"{counts.sum():,} of {len(self.table):,} {rows}"
        return f"{words}: {classes}; {unusual:,} unusual" if classes else words

    def file(self, ending: str) -> bytes:
        """Return a workbook, or for any other of ``ENDINGS`` text in the file's own dialect."""
        written = self._written().with_columns(self.table)
        return written.to_workbook() if ending == ".xlsx" else written.to_csv()

    def _written(self) -> Written:
        result = self.result
        sheet: Any = result.parsed
        bounds = [*columns_of(result.variables.pairs), *result.variables.chosen]
        cells = Written.of_file(result.source.content, result.recipe.keywords, sheet, bounds)
        if not _has_own_rows(result):
            return _groups(result, cells)
        return cells or Written.of_table(sheet.frame)


def classify_file(snapshot: Snapshot, recipe: Recipe, source: Source) -> Predictions:
    """Classify each row that can be, by the snapshot's model. A faulty row stops nothing.

    ``recipe`` is one for another file. A file that cannot be read at all raises a ValueError.
    """
    variables = snapshot.settings.variables
    result = read_leniently(recipe.only(variables), source)
    given = as_bounds(result.table, variables)
    is_given: Any = np.isfinite(given.bounds())
    is_whole = is_given.all(axis=2)
    is_usable = is_given.any(axis=(1, 2)) if snapshot.model.robust else is_whole.all(axis=1)
    with collecting() as notes:
        table = _predicted(snapshot, given, is_usable)
    for row in np.flatnonzero(~is_usable):
        names = listing(np.array(given.names, object)[~is_whole[row]], 3)
        table.loc[row, "reason"] = f"A bound of {names} is missing, or is not a number"
    if _has_own_rows(result):
        table = _with_dropped_rows(table, result)
    if provenance(snapshot.dataset.inputs["data"]):
        table["model"] = "Fitted on simulated data"
    return Predictions(result, table, [*result.warnings(), *notes])


def read_leniently(recipe: Recipe, source: Source) -> Result:
    """Run a recipe so that a word among numbers is a gap, and a gap costs no row."""
    on_reversed = "swap" if recipe.on_reversed == "swap" else "drop"
    recipe = replace(recipe, on_missing="keep", on_reversed=on_reversed, keeps_empty_groups=True)
    result = run_recipe(recipe, source)
    for _ in range(_MOST_REMEDIES):
        messages = [result.error] if result.error else result.warnings()
        marks = (r for each in messages for r in remedies_of(each).values() if "on_missing" in r)
        words = next((remedy["na_values"] for remedy in marks if "na_values" in remedy), None)
        if not words or result.recipe == (recipe := result.recipe.after({"na_values": words})):
            break
        result = run_recipe(recipe, source)
    if result.error:
        raise result.failure
    return result


def _predicted(snapshot: Snapshot, given: Bounds, is_usable: Mask) -> pd.DataFrame:
    """Return the added columns for every row. Those that are not usable are empty."""
    columns = ["predicted", "runner-up", "farness", "unusual", "reason"]
    table = pd.DataFrame(None, index=range(len(given)), columns=columns, dtype=object)
    if not is_usable.any():
        return table
    diagnostics = snapshot.model.diagnose(given.take(is_usable), tau=snapshot.tau)
    rows = diagnostics.rows
    labels = pd.Index(rows.labels, tupleize_cols=False).to_numpy(object)
    table.loc[is_usable, "predicted"] = labels[rows.predicted]
    table.loc[is_usable, "runner-up"] = labels[rows.alternative]
    table.loc[is_usable, "farness"] = diagnostics.table["farness"].round(4).to_numpy()
    is_unusual = rows.local_outlier | rows.global_outlier
    table.loc[is_usable, "unusual"] = np.where(is_unusual, "yes", "no")
    if rows.replaced is not None and rows.is_guess is not None:
        imputed = [
            f"{n} missing or gross bound(s) were imputed" if n else None for n in rows.replaced
        ]
        table.loc[is_usable, "reason"] = np.where(rows.is_guess, _GUESS, np.array(imputed, object))
    return table


def _has_own_rows(result: Result) -> bool:
    """Whether each row of the result is one row of the file."""
    return not result.recipe.is_grouped and not isinstance(result.sheet, PivotedSheet)


def _with_dropped_rows(table: pd.DataFrame, result: Result) -> pd.DataFrame:
    """Put back the rows that the reader dropped for reversed bounds, each in its place."""
    for note in result.notes["paired"]:
        if isinstance(note, DroppedRows):
            lost = pd.DataFrame(note.lost)
            is_lost = lost.any(axis=1).to_numpy()
            table = table.set_axis(np.flatnonzero(~is_lost)).reindex(lost.index)
            for row in np.flatnonzero(is_lost):
                names = listing(lost.columns[lost.iloc[row]], 3)
                table.loc[row, "reason"] = f"The lower bound of {names} is above the upper bound"
    return table


def _groups(result: Result, cells: Written | None) -> Written:
    """Return a row for each group, whose names are spelt as they are in the file."""
    frame = result.parsed.frame if result.parsed else pd.DataFrame()
    table: pd.DataFrame = result.grouped
    table = table.drop(
        columns=[n for n in result.recipe.by if n not in frame and table[n].isna().all()]
    )
    if cells is None:
        return Written.of_table(table)
    written = Written.of_table(table, cells.dialect)
    as_written = dict(zip(cells.names, cells.columns, strict=True))
    for position, name in enumerate(written.names):
        if name in result.recipe.by and name in as_written and name in frame:
            spellings = dict(zip(frame[name].tolist(), as_written[name], strict=True))
            written.columns[position] = [spellings.get(v, v) for v in written.columns[position]]
    return written
