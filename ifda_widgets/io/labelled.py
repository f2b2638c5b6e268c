"""Read a file for a fit, when its column of labels is known."""

from collections.abc import Hashable
from typing import Any

import pandas as pd

from ..tables.intervals import interval_names
from ..tables.labels import labelled_rows
from ..tables.origin import call, stamped
from .grammar import is_typed_range
from .reading import interval_table, read_sheet


def read_labelled(path: str, label: Hashable, **options: Any) -> pd.DataFrame:
    """Read as :func:`read_intervals` does, for a fit whose column of labels is known.

    That column is never paired, or read as typed ranges. Rows without a label are an error, unless
    missing values are dropped, kept or declared. Then they are left out, since a fit needs labels.
    """
    table = interval_table(read_sheet(path, options), options, label=label)
    if label in table and any(map(is_typed_range, table[label].head(200))):
        # The code below does not know the label, and must not take it for a variable.
        options.setdefault("variables", interval_names(table) or None)
    code = call("iw.read_intervals", path, **options)
    on_missing = options.get("on_missing", "drop" if options.get("na_values") else "error")
    return labelled_rows(stamped(table, code), label, on_missing)
