"""Every row's results in one table, to download."""

import numpy as np
import pandas as pd

from ..tables.intervals import is_interval
from .changes import edited_rows
from .snapshot import Snapshot


def results_table(snapshot: Snapshot) -> pd.DataFrame:
    """Return every row's part and diagnostics, after the table's columns that are not variables.

    It lists every unedited row. One that was left out has no diagnostics.
    """
    dataset = snapshot.dataset
    unedited = dataset.unedited
    whole = snapshot.of_all_rows()
    table = whole.diagnostics.table
    if dataset.edits:
        # As objects, so that gaps do not turn whole-number labels into floats.
        labels = dict.fromkeys(["true", "predicted", "alternative"], object)
        table = table.astype(labels).set_axis(dataset.kept).reindex(range(len(unedited.table)))
        positions, edits = edited_rows(dataset)
        for name in ("original", "edit"):
            column = np.full(len(table), None)
            column[positions] = edits[name]
            table.insert(0, name, column)
        table.index = unedited.table.index
    table.insert(0, "rows", unedited.part_names)
    if source := whole.data.caption:
        table["source"] = source
    # Names and identifiers tell the user which row is which.
    used = (*snapshot.settings.variables, dataset.target)
    others = [
        name
        for name, column in unedited.table.items()
        if name not in used and not is_interval(column)
    ]
    for position, name in enumerate(others):
        table.insert(position, name, unedited.table[name].array, allow_duplicates=True)
    return table.rename_axis("row") if table.index.names == [None] else table
