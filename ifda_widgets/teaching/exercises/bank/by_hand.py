"""Five rectangles, from their projections to a prediction."""

import numpy as np

from ....common.arrays import Floats
from ..answers import Number, Parts, Word
from .shared import HALF_WIDTH, NO_DELTA, NO_RANGES, NOT_SQUARED, SUBTRACTED, UPSIDE_DOWN

# Each row is the left, right, bottom and top of a rectangle. The shapes are (n, variable, end).
_ROWS = [[1, 3, 2, 4], [3, 5, 4, 8], [4, 8, 8, 10], [2, 8, 3, 5], [3, 11, 3, 9]]
_FIVE = np.reshape(_ROWS, (5, 2, 2))
_NEW = np.reshape([1, 9, 2, 10], (1, 2, 2))
_CLASSES = ("A", "B")
_CODES = np.array([0, 0, 0, 1, 1])
_ALPHA = np.array([2, -1])
_DELTA = 1 / 4


def _shadows(bounds: Floats, weights: Floats) -> Floats:
    """Return (n, 2) centres and ranges, where the variables' ranges get these weights."""
    return np.column_stack([bounds.mean(2) @ _ALPHA, np.ptp(bounds, axis=2) @ weights])


def _sums(weights: Floats, delta: float) -> dict[str, float]:
    shadows = _shadows(_FIVE, weights)
    means = np.array([shadows[code == _CODES].mean(0) for code in (0, 1)])  # The barycentres.
    metric = np.array([1, delta])
    apart = (means - shadows.mean(0)) ** 2 @ metric
    between = apart @ np.bincount(_CODES)
    within = ((shadows - means[_CODES]) ** 2 @ metric).sum()
    to_a, to_b = (_shadows(_NEW, weights) - means) ** 2 @ metric
    return {"apart": apart.sum(), "between": between, "within": within, "to_a": to_a, "to_b": to_b}


def _worked() -> tuple[dict[str, float], dict[str, dict[str, float]]]:
    """Return the sums done right, and done with each of the usual mistakes."""
    weights = np.abs(_ALPHA)
    return _sums(weights, _DELTA), {
        SUBTRACTED: _sums(_ALPHA, _DELTA),
        HALF_WIDTH: _sums(weights / 2, _DELTA),
        NO_RANGES: _sums(weights, 0),
        NO_DELTA: _sums(weights, 1),
    }


def shadow() -> Parts:
    centre, width = _shadows(_FIVE, np.abs(_ALPHA))[-1]
    unsigned = "The centre keeps the signs of α. Only the range uses |α|."
    slips = {SUBTRACTED: _shadows(_FIVE, _ALPHA)[-1, 1], HALF_WIDTH: width / 2}
    return {
        "centre": Number(centre, {unsigned: _FIVE[-1].mean(1) @ np.abs(_ALPHA)}),
        "range": Number(width, slips),
    }


def inertia() -> Parts:
    right, mistaken = _worked()
    between = {mistake: sums["between"] for mistake, sums in mistaken.items()}
    within = {mistake: sums["within"] for mistake, sums in mistaken.items()}
    ratio = {mistake: between[mistake] / within[mistake] for mistake in mistaken}
    unweighted = "Count each class's squared distance once for every row that it has."
    between[unweighted] = right["apart"]
    ratio[unweighted] = right["apart"] / right["within"]
    within["That is a mean. Inertia is a sum over the rows."] = right["within"] / len(_FIVE)
    ratio[UPSIDE_DOWN] = right["within"] / right["between"]
    return {
        "between": Number(right["between"], between, 1),
        "within": Number(right["within"], within, 1),
        "ratio": Number(right["between"] / right["within"], ratio),
    }


def new_rectangle() -> Parts:
    right, mistaken = _worked()
    parts: dict[str, Number | Word] = {}
    for name in ("to_a", "to_b"):
        slips = {mistake: sums[name] for mistake, sums in mistaken.items()}
        parts[name] = Number(right[name], slips | {NOT_SQUARED: np.sqrt(right[name])}, 1)
    nearest, other = _CLASSES if right["to_a"] < right["to_b"] else _CLASSES[::-1]
    reminder = "Choose the class with the smaller d², including the part from the ranges."
    return parts | {"given": Word(nearest, _CLASSES, {reminder: other})}
