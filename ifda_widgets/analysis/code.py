"""Write the Python that reproduces a fit. Users' text only ever appears as a literal."""

import math
from typing import Any

import numpy as np
import pandas as pd

from ..common.messages import plain
from ..tables.intervals import is_interval
from ..tables.origin import call
from .dataset import Dataset
from .settings import Settings

_SPLITTERS = ("GroupShuffleSplit", "train_test_split")
_MOST_INLINE = 20_000  # Cells of a table that is written out in full.


def reproducing_code(dataset: Dataset, settings: Settings, tau: float, part: str) -> str:
    """Return a script that ends with ``model`` and ``report``, the diagnostics of ``part``."""
    target, variables = literal(dataset.target), literal(list(settings.variables))
    wanted = [*settings.variables, dataset.target, dataset.time, dataset.groups]
    lines = [
        _table(name, table, dataset.origins.get(name), wanted)
        for name, table in dataset.inputs.items()
        if name in ("data", part)
    ]
    split = _split(dataset)
    lines.append(split)
    parameters = dict(sorted(settings.parameters.items()))
    priors, groups = parameters.pop("priors"), ""
    if isinstance(priors, pd.Series):
        priors = priors.to_dict()
    if settings.farness == "held_out" and dataset.group_codes("train") is not None:
        groups = f", groups=train[{literal(dataset.groups)}]"
    if settings.has_directions and settings.farness == "training":
        del parameters["farness"]
    kind = "iw.IFDA" if settings.has_directions else "iw.IntervalQDA"
    model = call(kind, **{name: plain(value) for name, value in parameters.items()})
    if priors is not None:
        model = f"{model[:-1]}, priors={literal(priors)})"
    labelled = dataset.target in dataset.inputs.get(part, dataset.table).columns
    labels = f"{part}[{target}]" if labelled else "None"
    lines += [
        f"variables = {variables}",
        "",
        f"model = {model}",
        f"model.fit(train[variables], train[{target}]{groups})",
        f"report = model.diagnose({part}[variables], {labels}, tau={tau!r})",
        "print(report)",
    ]
    body = "\n".join(lines)
    imports = ["import pandas as pd"] if "pd." in body else []
    if splitter := next((name for name in _SPLITTERS if f"= {name}(" in split), None):
        imports.append(f"from sklearn.model_selection import {splitter}")
    return "\n".join([*imports, "import ifda_widgets as iw", "", body, ""])


def literal(value: Any) -> str:
    """Spell out a label, or a list or mapping of them."""
    if isinstance(value, dict):
        return "{" + ", ".join(f"{literal(k)}: {literal(v)}" for k, v in value.items()) + "}"
    if isinstance(value, tuple):
        return "(" + "".join(f"{literal(item)}, " for item in value) + ")"
    if pd.api.types.is_list_like(value):
        return "[" + ", ".join(map(literal, value)) + "]"
    if pd.isna(value):
        return "None"
    if isinstance(value, pd.Timestamp):
        return f"pd.Timestamp({value.isoformat()!r})"
    if isinstance(value, pd.Interval):
        return f"pd.Interval({literal(value.left)}, {literal(value.right)}, {value.closed!r})"
    value = plain(value)
    if isinstance(value, float) and math.isinf(value):
        return f"float('{value}')"
    return repr(value if type(value) in (str, int, float, bool) else str(value))


def _table(name: str, table: pd.DataFrame, origin: str | None, wanted: list[Any]) -> str:
    if origin:
        return f"{name} = {origin}"
    columns = [column for column in dict.fromkeys(wanted) if column is not None and column in table]
    if len(table) * len(columns) > _MOST_INLINE:
        return (
            f"# First set `{name}` to your table of {len(table):,} rows, too large to write here."
        )
    lines = ["# Simulated data."] if table.attrs.get("simulated") else []
    lines.append(f"{name} = pd.DataFrame(index={literal(table.index)})")
    for column in columns:
        lines.append(f"{name}[{literal(column)}] = {_column(table[column])}")
    return "\n".join(lines)


def _column(column: pd.Series) -> str:
    values = column.array
    if isinstance(values, pd.Categorical):
        categories = literal(values.categories)
        return f"pd.Categorical({literal(values)}, {categories}, ordered={values.ordered})"
    if is_interval(column):
        return (
            f"pd.arrays.IntervalArray.from_arrays(\n    {literal(values.left)},\n"
            f"    {literal(values.right)},\n    closed='both',\n)"
        )
    return literal(values)


def _split(dataset: Dataset) -> str:
    share, n_train = dataset.test_share, len(dataset.parts["train"])
    if share is None:
        return "train = data"
    if not np.array_equal(dataset.parts["test"], dataset.seeded_split(share)):
        # Saved work keeps its split, whatever this version of scikit-learn would draw.
        held = literal(dataset.parts["test"])
        first = f"held = {held}\nrows = set(range(len(data))) - set(held), held"
    elif dataset.time is not None:
        order = f"data[{literal(dataset.time)}].to_numpy().argsort(kind='stable')"
        first = f"order = {order}\nrows = order[:{n_train}], order[{n_train}:]"
    elif dataset.groups is not None:
        first = (
            f"splitter = GroupShuffleSplit(1, test_size={share!r}, random_state=0)\n"
            f"rows = next(splitter.split(data, groups=data[{literal(dataset.groups)}]))"
        )
    else:
        first = (
            f"rows = train_test_split(range(len(data)), test_size={share!r}, "
            f"stratify=data[{literal(dataset.target)}], random_state=0)"
        )
    return f"{first}\ntrain, test = (data.iloc[sorted(part)] for part in rows)"
