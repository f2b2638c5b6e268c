"""Carry an analysis over to a table that was read again, or whose roles have changed."""

from dataclasses import replace
from typing import Any

import numpy as np

from ..analysis.dataset import PART_NAMES, Dataset
from ..analysis.selection import Selection
from ..analysis.snapshot import Snapshot
from ..common.arrays import Ints
from ..common.messages import listing
from ..models.settings import BY_CLASS, DECLARED, Settings


def keep_settings(
    before: Snapshot, dataset: Dataset, variables: Any, robust: bool, *, same_rows: bool
) -> tuple[Snapshot, list[str]]:
    """Return the same analysis of another dataset, and what of it no longer applies.

    ``same_rows`` says that an index label still names the row that it did. ``robust`` is the
    one setting that the app's own remedies can change.
    """
    settings, lost = same_settings(before, dataset, variables, robust)
    edited, missed = _with_same_edits(before.dataset, dataset, same_rows)
    if missed:
        lost.append(f"the edits of {missed:,} row(s), which no longer apply")
    labels = list(edited.truth.labels)
    snapshot = Snapshot.on(edited, settings, before.tau, before.others)
    selected = before.dataset.kept[before.selection.positions]
    found = _same_rows(selected, before.dataset, dataset, same_rows)
    changes: dict[str, Any] = {"selection": Selection(edited.find(found))}
    if missed := len(before.selection) - len(changes["selection"]):
        lost.append(f"the selection of {missed:,} row(s) that cannot be found again")
    if before.part not in dataset.parts:
        lost.append(f"the view of the {PART_NAMES[before.part]} rows, since there are none")
    elif set(dataset.parts) <= set(before.dataset.parts):  # A new part is shown instead.
        changes["rows"] = before.part
    if before.map_class in labels:
        changes["map_class"] = before.map_class
    else:
        lost.append(f"the class map of {listing([before.map_class])}, which is no class now")
    return snapshot.changed(changes), lost


def same_settings(
    before: Snapshot, dataset: Dataset, variables: Any, robust: bool
) -> tuple[Settings, list[str]]:
    """Return the model's settings for another dataset, and those that no longer apply."""
    lost = []
    settings = replace(
        before.requested, variables=dataset.check_variables(variables), robust=robust
    )
    gone = [name for name in before.settings.variables if name not in dataset.candidates]
    if gone:
        lost.append(f"the variable {listing(gone)}, which the table no longer has")
    if (settings.n_components or 0) > len(settings.variables):
        lost.append(f"{settings.n_components} directions, for want of variables")
        settings = replace(settings, n_components=len(settings.variables))
    has_other_classes = list(dataset.classes) != list(before.dataset.classes)
    for name in BY_CLASS:
        if has_other_classes and not isinstance(getattr(settings, name), str | None):
            lost.append(f"the {DECLARED[name].label.lower()}, since the classes have changed")
            reset: dict[str, Any] = {name: None}
            settings = replace(settings, **reset)
    return settings, lost


def _with_same_edits(before: Dataset, dataset: Dataset, same_rows: bool) -> tuple[Dataset, int]:
    """Repeat the edits that still apply, and count the rows of the others."""
    edits = []
    for edit in before.edits:
        has_class = before.target == dataset.target and edit.label in list(dataset.classes)
        found = _same_rows(edit.positions, before, dataset, same_rows)
        if len(found) and (edit.leaves_out or has_class):
            edits.append(replace(edit, positions=found))
    try:
        edited = dataset.with_edits(edits)
    except ValueError:  # They would now empty a class.
        edited = dataset
    counts = [sum(len(edit.positions) for edit in each.edits) for each in (before, edited)]
    return edited, counts[0] - counts[1]


def _same_rows(positions: Ints, before: Dataset, dataset: Dataset, same_rows: bool) -> Ints:
    """Find some unedited rows again by their labels, within the table that each came from."""
    found = [np.zeros(0, int)]
    starts = _starts(dataset)
    for name, start in _starts(before).items():
        if same_rows and name in starts:
            old = before.inputs[name].index
            new = dataset.inputs[name].index
            own = positions - start
            own = own[(own >= 0) & (own < len(old))]
            if old.equals(new):
                found.append(own + starts[name])
            elif old.is_unique and new.is_unique:
                found.append(np.flatnonzero(new.isin(old[own])) + starts[name])
    return np.concatenate(found)


def _starts(dataset: Dataset) -> dict[str, int]:
    """Return the position at which each input table begins in the stacked table."""
    lengths = [len(table) for table in dataset.inputs.values()]
    return dict(zip(dataset.inputs, np.cumsum([0, *lengths[:-1]]).tolist(), strict=True))
