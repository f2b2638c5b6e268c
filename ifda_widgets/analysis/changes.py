"""What the edits changed: a table of the rows, and words for the steps and for their effect."""

import numpy as np
import pandas as pd

from ..common.arrays import Floats, Ints
from ..common.messages import listing
from .dataset import PART_NAMES, UNEDITED, Dataset, Edit, last_steps
from .fits import Fit

LEFT_OUT = "left out"
RELABELLED = "relabelled"
_MOST_ANGLES = 3


def edited_rows(dataset: Dataset) -> tuple[Ints, pd.DataFrame]:
    """Return the edited rows' positions before the edits, and the table ``Explorer.edits``."""
    unedited = dataset.unedited
    steps = last_steps(dataset.edits, len(unedited.table))
    positions = np.flatnonzero(steps != UNEDITED)
    before = unedited.table[unedited.target].iloc[positions]
    edits = [dataset.edits[step] for step in steps[positions]]
    columns = {
        "step": steps[positions] + 1,
        "rows": unedited.part_names[positions],
        "edit": [LEFT_OUT if edit.leaves_out else RELABELLED for edit in edits],
        "original": pd.Series(before.to_numpy(object), dtype=object),
        "new": pd.Series([edit.label for edit in edits], dtype=object),
    }
    table = pd.DataFrame(columns).set_axis(before.index)
    # A row that was given its own class back counts as unedited.
    is_same = np.array([_is_same(*pair) for pair in zip(before, table["new"], strict=True)], bool)
    table = table[~is_same]
    return positions[~is_same], table.rename_axis("row") if table.index.names == [None] else table


def _is_same(original: object, new: object) -> bool:
    return not pd.isna(original) and bool(original == new)


def step_words(edit: Edit, dataset: Dataset) -> str:
    """Say what one edit does, as in "left out 3 training rows"."""
    parts = dataset.unedited.part_names[edit.positions]
    counts = {name: int((parts == part).sum()) for part, name in PART_NAMES.items()}
    rows = " and ".join(f"{count:,} {name}" for name, count in counts.items() if count)
    rows += " row" if len(parts) == 1 else " rows"
    return (
        f"left out {rows}" if edit.leaves_out else f"gave {rows} the class {listing([edit.label])}"
    )


def edits_in_words(dataset: Dataset) -> str:
    """Count the rows that all the edits together left out and relabelled."""
    kinds = edited_rows(dataset)[1]["edit"]
    counts = {kind: int((kinds == kind).sum()) for kind in (LEFT_OUT, RELABELLED)}
    words = [f"{n:,} {'row' if n == 1 else 'rows'} {kind}" for kind, n in counts.items() if n]
    return " and ".join(words) or "no row differs from the unedited table"


def accuracy_words(before: Fit, after: Fit) -> str:
    """Give each part's accuracy before and after a change."""
    scores = []
    for part in after.dataset.parts:
        change = _from_to(before.accuracy(part), after.accuracy(part))
        if after.dataset.is_edited(part) or before.dataset.is_edited(part):
            unedited = _from_to(before.unedited_accuracy(part), after.unedited_accuracy(part))
            change += f" (unedited, {unedited})" if change and unedited else ""
        if change:
            scores.append(f"{PART_NAMES[part]} rows {change}")
    return f"Accuracy: {'; '.join(scores)}."


def effect_words(before: Fit, after: Fit) -> str:
    """Give the accuracies before and after an edit, and how far the directions turned."""
    words = accuracy_words(before, after)
    if "directions" not in after.model.offers:
        return words
    deviations = after.model.training_summary_.deviations
    angles = turned_by(before.model.directions_, after.model.directions_, deviations)
    turns = ", ".join(f"{angle:.1f}°" for angle in angles[:_MOST_ANGLES])
    if len(angles) == 1:
        return f"{words} The direction turned by {turns}."
    which = f"first {_MOST_ANGLES} " if len(angles) > _MOST_ANGLES else ""
    return f"{words} The {which}directions turned by {turns}."


def _from_to(before: float, after: float) -> str:
    return "" if np.isnan([before, after]).any() else f"{before:.1%} → {after:.1%}"


def turned_by(before: Floats, after: Floats, deviations: Floats) -> Floats:
    """Return the angle in degrees between the (p, s) directions of two fits, one by one.

    Each variable is measured in its own ``deviations``, so that no unit changes an angle. α and −α
    are the same direction, so an angle is at most 90°.
    """
    count = min(before.shape[1], after.shape[1])
    scale = np.where(deviations > 0, deviations, 1)[:, None]
    old = before[:, :count] * scale
    new = after[:, :count] * scale
    lengths = np.linalg.norm(old, axis=0) * np.linalg.norm(new, axis=0)
    cosines = np.abs((old * new).sum(axis=0)) / lengths
    return np.asarray(np.degrees(np.arccos(cosines.clip(0, 1))))
