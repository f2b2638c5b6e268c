"""Write the Python that splits a table into its training rows and its test rows."""

from contextlib import suppress

import numpy as np

from .dataset import Dataset
from .literals import literal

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
