"""Write the Python that splits a table into its training rows and its test rows."""

import numpy as np

from .dataset import Dataset
from .literals import literal

_SPLITTERS = ("GroupShuffleSplit", "train_test_split")


def split_code(dataset: Dataset) -> tuple[list[str], str]:
    """Return the imports that it needs, and code that makes ``train`` and perhaps ``test``."""
    share, n_train = dataset.test_share, len(dataset.parts["train"])
    if share is None:
        return [], "train = data"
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
    imports = [f"from sklearn.model_selection import {n}" for n in _SPLITTERS if f"= {n}(" in first]
    return imports, f"{first}\ntrain, test = (data.iloc[sorted(part)] for part in rows)"
