"""Simulate one student's messy table of pump readings, and the answer key that goes with it.

This code is public, so it says only what kinds of fault there are. Where they are, and each new
row's class, depend on a seed that cannot be computed without the lecturer's secret.
"""

import hmac
import json
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis

from ..common.arrays import Floats, Ints
from .task import method_task

Key: TypeAlias = dict[str, Any]  # docs/marking.md lists its entries.

_TITLE = "# Simulated data: no real pump was measured.\n"
TASK = "# Your task: "  # This starts the second line of a table.
_VARIABLES = ["temperature", "pressure", "flow", "vibration"]
_CLASSES = np.array(["healthy", "worn", "blocked"])
_CODES = [-99, -777, -888, -999, -7777, -8888, -9999, 88888, 99999]
_DAYS = 15  # Rows for each pump.
_LABELLED = 16 * _DAYS
_ROWS = 30 * _DAYS
_WRONG_LABELS = 6  # The notebook tells students this number.
_ALLOWANCE = 0.05  # Full marks go to an accuracy this far below that of a fit with no faults.


def simulate(secret: bytes, student: str, has_task: bool = True) -> tuple[str, Key]:
    """Return a student's table, as the text of a CSV file, and its answer key.

    A course from an earlier release has no task on the method. All the rest is the same in both.
    """
    rng = np.random.default_rng(int.from_bytes(hmac.digest(secret, student.encode(), "sha256")))
    labelled_pumps = rng.permutation(np.arange(_LABELLED) // _DAYS)
    new_pumps = rng.permutation(np.arange(_LABELLED, _ROWS) // _DAYS)
    pumps = np.concatenate([labelled_pumps, new_pumps])
    classes = rng.integers(len(_CLASSES), size=_ROWS)
    width_variable = int(rng.integers(len(_VARIABLES))) if rng.random() < 0.5 else None
    centres, ranges = _readings(rng, classes, pumps, width_variable)

    features = np.hstack([centres, np.log(ranges)])
    reference = LinearDiscriminantAnalysis().fit(features[:_LABELLED], classes[:_LABELLED])
    accuracy = reference.score(features[_LABELLED:], classes[_LABELLED:])
    scores = reference.decision_function(features[:_LABELLED])
    labels, wrong_labels = _mislabel(rng, classes[:_LABELLED], scores)

    bounds = _in_units(rng, centres, ranges)
    others = rng.permutation(np.setdiff1d(np.arange(_LABELLED), wrong_labels))
    slips = others[: rng.integers(8, 13)]
    coded = others[-rng.integers(10, 17) :]
    code = int(rng.choice(_CODES))
    _spoil(rng, bounds, slips, coded, code)

    table = pd.DataFrame({"pump": [f"P{pump + 1:02}" for pump in pumps]})
    table["condition"] = pd.Series(_CLASSES[labels])  # The new rows get none.
    for j, name in enumerate(_VARIABLES):
        table[f"{name}_min"] = bounds[:, j, 0]
        table[f"{name}_max"] = bounds[:, j, 1]
    table.index = pd.RangeIndex(1, _ROWS + 1, name="row")
    key = {
        "code": code,
        "code_rows": sorted(table.index[coded].tolist()),
        "slip_rows": sorted(table.index[slips].tolist()),
        "wrong_label_rows": sorted(table.index[wrong_labels].tolist()),
        "width_variable": "none" if width_variable is None else _VARIABLES[width_variable],
        "pumps": table["pump"].iloc[:_LABELLED].tolist(),
        "new_conditions": _CLASSES[classes[_LABELLED:]].tolist(),
        "target_accuracy": round(float(accuracy) - _ALLOWANCE, 3),
    }
    title = _TITLE
    if has_task:
        sound = np.setdiff1d(others, [*slips, *coded])
        task, answers = method_task(rng, bounds, _CLASSES[labels], sound)
        title += f"{TASK}{json.dumps(task)}\n"
        key |= answers
    return title + table.to_csv(float_format="%g", lineterminator="\n"), key


def _readings(
    rng: np.random.Generator, classes: Ints, pumps: Ints, width_variable: int | None
) -> tuple[Floats, Floats]:
    """Return (n, p) centres and ranges, in units of the centres' deviation within a class."""
    shape = (_ROWS, len(_VARIABLES))
    ranges = 3 * rng.lognormal(0, 0.2, shape)
    order = rng.permutation(len(_CLASSES))[classes]
    if width_variable is None:
        means = np.array([[0, 2], [0, -2], [3.5, 0]])
    else:  # Two classes have nearly the same centres, and one of them is wider.
        means = np.array([[0, 0.3], [0, -0.3], [4, 0]])
        ranges[order == 0, width_variable] += 6
    plane = np.linalg.qr(rng.normal(size=(len(_VARIABLES), 2))).Q.T
    offsets = rng.normal(0, 0.45, (pumps.max() + 1, len(_VARIABLES)))
    return means[order] @ plane + offsets[pumps] + rng.normal(0, 0.9, shape), ranges


def _in_units(rng: np.random.Generator, centres: Floats, ranges: Floats) -> Floats:
    """Return (n, p, 2) bounds, as sensors would report them: positive, and to one decimal."""
    bounds = np.stack([centres - ranges / 2, centres + ranges / 2], axis=2)
    level = rng.uniform(18, 25, (len(_VARIABLES), 1))
    unit = rng.uniform(2, 4, (len(_VARIABLES), 1))
    return np.round((bounds + level) * unit, 1)


def _mislabel(rng: np.random.Generator, classes: Ints, scores: Floats) -> tuple[Ints, Ints]:
    """Return the labels with some made wrong, and those rows.

    Only a row whose class is clear gets a wrong label, since no one could find any other.
    """
    rows = np.arange(len(classes))
    wrong = (classes + rng.integers(1, len(_CLASSES), len(classes))) % len(_CLASSES)
    is_own = np.arange(len(_CLASSES)) == classes[:, None]
    margins = scores[rows, classes] - np.where(is_own, -np.inf, scores).max(axis=1)
    clearest = np.argsort(margins)[-len(rows) // 3 :]
    chosen = rng.choice(clearest, _WRONG_LABELS, replace=False)
    return np.where(np.isin(rows, chosen), wrong, classes), chosen


def _spoil(rng: np.random.Generator, bounds: Floats, slips: Ints, coded: Ints, code: int) -> None:
    """Move the decimal point of an upper bound in some rows, and put the code in others."""
    variables = rng.permutation(len(_VARIABLES))
    turns = np.arange(len(slips))
    # Each variable has a slip by 100, so a fit that ignores them has no sound variable to lean on.
    factors = np.where(turns < len(variables), 100, rng.choice([10, 100], len(slips)))
    bounds[slips, variables[turns % len(variables)], 1] *= factors
    bounds[coded, rng.choice(variables[:2], len(coded))] = code
