"""Write the Python that reproduces a fit. Users' text only ever appears as a literal."""

from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd

from ..models.settings import Settings
from ..tables.intervals import is_interval
from .changes import edited_rows
from .dataset import Dataset
from .literals import LITERAL_IMPORTS, estimator_code, literal

MOST_INLINE = 20_000  # A table with more cells than this is not written out in the code.
_TAKE = "\ntrain, test = (data.iloc[sorted(part)] for part in rows)"
# For each kind of split that ``choose_splits`` makes, and for a list of positions.
_CODE = {
    "time": "order = data[{time}].to_numpy().argsort(kind='stable')\n"
    "rows = order[:{n_train}], order[{n_train}:]" + _TAKE,
    "stratified groups": """\
# Hold out a share of each class's groups: at least one, but never its last.
shuffled = data[~data[{groups}].duplicated()].sample(frac=1, random_state=0)
held = []
for _, own in shuffled[{groups}].groupby(shuffled[{target}], observed=True):
    count = min(max(round({share} * len(own)), 1), len(own) - 1)
    held.extend(own.iloc[:count])
is_held = data[{groups}].isin(held)
train, test = data[~is_held], data[is_held]""",
    "groups": "splitter = GroupShuffleSplit(1, test_size={share}, random_state=0)\n"
    "rows = next(splitter.split(data, groups=data[{groups}]))" + _TAKE,
    "rows": "rows = train_test_split(range(len(data)), test_size={share}, "
    "stratify=data[{target}], random_state=0)" + _TAKE,
    "stored": "held = {held}\nrows = set(range(len(data))) - set(held), held" + _TAKE,
}
_IMPORTS = {
    "groups": ["from sklearn.model_selection import GroupShuffleSplit"],
    "rows": ["from sklearn.model_selection import train_test_split"],
}


def reproducing_code(
    dataset: Dataset, settings: Settings, tau: float, part: str, others: dict[str, Any]
) -> str:
    """Return a script that ends with ``model`` and ``report``, the diagnostics of ``part``."""
    wanted = [*settings.variables, dataset.target, dataset.time, dataset.groups]
    lines = [
        _table(name, table, dataset.origins.get(name), wanted)
        for name, table in dataset.inputs.items()
        if name in ("data", part)
    ]
    imports, split = split_code(dataset.unedited)
    lines.append(split)
    for name in dict.fromkeys(["train", part]):
        lines += _edits(dataset, name)
    lines += [f"variables = {literal(list(settings.variables))}", ""]
    if settings.classifier in others:
        more, estimator = estimator_code(others[settings.classifier])
        imports += more
        lines += [estimator, *_fit_of_other(dataset, settings, tau, part)]
    else:
        lines += _fit(dataset, settings, tau, part)
    body = "\n".join([*lines, "print(report)"])
    imports = [line for prefix, line in LITERAL_IMPORTS.items() if prefix in body] + imports
    return "\n".join([*imports, "import ifda_widgets as iw", "", body, ""])


def _edits(dataset: Dataset, part: str) -> list[str]:
    """Repeat what the edits did to one part, by the rows' labels where those are plain."""
    positions, edits = edited_rows(dataset)
    is_own = (edits["rows"] == part).to_numpy()
    if not is_own.any():
        return []
    rows = dataset.unedited.parts[part]
    index = dataset.unedited.table.index[rows]
    places = np.searchsorted(rows, positions[is_own])
    new = edits["new"][is_own]

    def mask(is_chosen: Any) -> str:
        chosen = places[np.asarray(is_chosen)]
        if index.is_unique and index.inferred_type in ("integer", "string"):
            return f"{part}.index.isin({literal(index[chosen])})"
        return f"pd.RangeIndex(len({part})).isin({literal(chosen)})"

    lines = [f"# Edits. A score on edited rows may flatter the model.\n{part} = {part}.copy()"]
    target = literal(dataset.target)
    if part in dataset.inputs and new.notna().any():
        # A second table's own column may be missing, empty, or of a type that lacks the class.
        has_column = dataset.target in dataset.inputs[part]
        labels = f"{part}[{target}].astype(object)" if has_column else "None"
        lines.append(f"{part}[{target}] = {labels}")
    for label in new.dropna().unique():
        is_given = [each == label for each in new]
        lines.append(f"{part}.loc[{mask(is_given)}, {target}] = {literal(label)}")
    if new.isna().any():
        lines.append(f"{part} = {part}[~{mask(new.isna())}]")
    return lines


def _fit(dataset: Dataset, settings: Settings, tau: float, part: str) -> list[str]:
    target = literal(dataset.target)
    groups = ""
    if settings.farness == "held_out" and dataset.group_codes("train") is not None:
        groups = f", groups=train[{literal(dataset.groups)}]"
    has_column = dataset.target in dataset.inputs.get(part, dataset.table).columns
    has_labels = has_column or (dataset.truth.codes[dataset.parts[part]] >= 0).any()
    labels = f"{part}[{target}]" if has_labels else "None"
    return [
        f"model = {_model(settings)}",
        f"model.fit(train[variables], train[{target}]{groups})",
        f"report = model.diagnose({part}[variables], {labels}, tau={tau!r})",
    ]


def _fit_of_other(dataset: Dataset, settings: Settings, tau: float, part: str) -> list[str]:
    name = literal(settings.classifier)
    given = {
        "time": dataset.time,
        "groups": dataset.groups,
        "tau": tau,
        "farness": settings.farness,
        "robust": settings.robust or None,
    }
    arguments = [
        f"train, {literal(dataset.target)}, variables" + ("" if part == "train" else f", {part}"),
        f"others={{{name}: estimator}}, classifier={name}",
        ", ".join(f"{key}={literal(value)}" for key, value in given.items() if value is not None),
    ]
    return [
        "# This judges the training rows out of fold, and takes farness from IntervalQDA.",
        "state = iw.widgets.State(\n    " + ",\n    ".join(arguments) + ",\n)",
        "model = state.model  # model.estimator_ is the fitted clone.",
        "report = state.diagnostics",
    ]


def _model(settings: Settings) -> str:
    defaults = settings.model_type.defaults()
    given = {
        name: value.to_dict() if isinstance(value, pd.Series) else value
        for name, value in settings.parameters.items()
        if value is not defaults[name] or value not in (None, False)
    }
    arguments = ", ".join(f"{name}={literal(value)}" for name, value in given.items())
    return f"iw.{settings.model_type.__name__}({arguments})"


def _table(name: str, table: pd.DataFrame, origin: str | None, wanted: list[Any]) -> str:
    if origin:
        return f"{name} = {origin}"
    columns = [column for column in dict.fromkeys(wanted) if column is not None and column in table]
    if len(table) * len(columns) > MOST_INLINE:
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


def split_code(dataset: Dataset) -> tuple[list[str], str]:
    """Return the imports that it needs, and code that makes ``train`` and perhaps ``test``."""
    if dataset.test_share is None:
        return [], "train = data"
    # Saved work keeps its split, even if another one, or none, would be drawn now.
    kind = "stored"
    with suppress(ValueError):
        drawn = dataset.hold_out(dataset.test_share)
        [(_, held)] = drawn
        if np.array_equal(dataset.parts["test"], np.sort(held)):
            kind = drawn.kind
    code = _CODE[kind].format(
        target=literal(dataset.target),
        time=literal(dataset.time),
        groups=literal(dataset.groups),
        share=dataset.test_share,
        n_train=len(dataset.parts["train"]),
        held=literal(dataset.parts["test"]) if kind == "stored" else None,
    )
    return list(_IMPORTS.get(kind, [])), code
