"""Write the Python that reproduces a fit. Users' text only ever appears as a literal."""

from typing import Any

import pandas as pd

from ..models.settings import Settings
from ..tables.intervals import is_interval
from .dataset import Dataset
from .literals import literal
from .split_code import split_code

_MOST_INLINE = 20_000  # Cells of a table that is written out in full.


def reproducing_code(dataset: Dataset, settings: Settings, tau: float, part: str) -> str:
    """Return a script that ends with ``model`` and ``report``, the diagnostics of ``part``."""
    target = literal(dataset.target)
    wanted = [*settings.variables, dataset.target, dataset.time, dataset.groups]
    lines = [
        _table(name, table, dataset.origins.get(name), wanted)
        for name, table in dataset.inputs.items()
        if name in ("data", part)
    ]
    imports, split = split_code(dataset)
    groups = ""
    if settings.farness == "held_out" and dataset.group_codes("train") is not None:
        groups = f", groups=train[{literal(dataset.groups)}]"
    labelled = dataset.target in dataset.inputs.get(part, dataset.table).columns
    labels = f"{part}[{target}]" if labelled else "None"
    lines += [
        split,
        f"variables = {literal(list(settings.variables))}",
        "",
        f"model = {_model(settings)}",
        f"model.fit(train[variables], train[{target}]{groups})",
        f"report = model.diagnose({part}[variables], {labels}, tau={tau!r})",
        "print(report)",
    ]
    body = "\n".join(lines)
    if "pd." in body:
        imports = ["import pandas as pd", *imports]
    return "\n".join([*imports, "import ifda_widgets as iw", "", body, ""])


def _model(settings: Settings) -> str:
    given = {
        name: value
        for name, value in settings.parameters.items()
        if value is not None and value is not False
    }
    if isinstance(given.get("priors"), pd.Series):
        given["priors"] = given["priors"].to_dict()
    arguments = ", ".join(f"{name}={literal(value)}" for name, value in given.items())
    return f"iw.{settings.model_type.__name__}({arguments})"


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
