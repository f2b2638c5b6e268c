"""The scatter matrices: ordinary LDA by hand, and IFDA in NumPy."""

import numpy as np
import pandas as pd

from ....common.arrays import Floats
from ....models.ifda import IFDA
from ....tables.intervals import centres, ranges
from ..answers import Number, Parts, Word
from .shared import AXES, NO_RANGES, NOT_SQUARED, SUBTRACTED, UPSIDE_DOWN, watch_split

_SWAPPED = "You have exchanged the between and the within matrix."


def _scatter(values: pd.DataFrame, labels: pd.Series) -> tuple[Floats, Floats]:
    """Return the between and the within scatter matrix."""
    means = values.groupby(labels).transform("mean")
    between = (means - values.mean()).to_numpy()
    within = (values - means).to_numpy()
    return between.T @ between, within.T @ within


def lda_ratio() -> Parts:
    points = pd.DataFrame({"x1": [0, 2, 4, 3, 5, 7], "x2": [0, 3, 3, 0, 3, 3]})
    B, W = _scatter(points, pd.Series(list("AAABBB")))
    alpha = np.array([2, -1])
    between = alpha @ B @ alpha
    within = alpha @ W @ alpha
    diagonal = W.diagonal() @ alpha**2
    slips = {
        "You left out the two entries that are off the diagonal.": diagonal,
        "The entry off the diagonal occurs twice in the matrix.": (diagonal + within) / 2,
        "The middle term is negative, because α has one negative entry.": 2 * diagonal - within,
    }
    unsquared = {"The matrix is multiplied by α twice, so α₁ is squared.": B[0, 0] * alpha[0]}
    return {
        "between": Number(between, unsquared, 1),
        "within": Number(within, slips, 1),
        "ratio": Number(between / within, {UPSIDE_DOWN: within / between}),
    }


def numpy_ratio() -> Parts:
    train, _ = watch_split()
    B_C, W_C = _scatter(centres(train[AXES]), train["exercise"])
    B_R, W_R = _scatter(ranges(train[AXES]), train["exercise"])
    alpha = np.array([1, 0, -1])

    def ratio(weights: Floats, delta: float) -> float:
        between = alpha @ B_C @ alpha + delta * weights @ B_R @ weights
        return float(between / (alpha @ W_C @ alpha + delta * weights @ W_R @ weights))

    right = ratio(np.abs(alpha), 0.25)
    slips = {SUBTRACTED: ratio(alpha, 0.25), NO_RANGES: ratio(alpha, 0), UPSIDE_DOWN: 1 / right}
    of_centres = "That is from the centres. Pass the ranges to scatter."
    return {
        "b_r": Number(B_R[0, 0], {_SWAPPED: W_R[0, 0], of_centres: B_C[0, 0]}, 1),
        "w_r": Number(W_R[0, 0], {_SWAPPED: B_R[0, 0], of_centres: W_C[0, 0]}, 1),
        "ratio": Number(right, slips, 3),
    }


def numpy_prediction() -> Parts:
    train, test = watch_split()
    model = IFDA(0.25).fit(train[AXES], train["exercise"])
    squared = model.distances(test.iloc[[0]])[0] ** 2
    first_alone = IFDA(0.25, 1).fit(train[AXES], train["exercise"]).distances(test.iloc[[0]])
    slips = {
        NOT_SQUARED: np.sqrt(squared.min()),
        "That uses only the first direction. Add up all three.": first_alone.min() ** 2,
    }
    names = list(model.classes_)
    farthest = {"That class is the farthest. Choose the nearest.": names[squared.argmax()]}
    return {
        "smallest": Number(squared.min(), slips),
        "given": Word(names[squared.argmin()], names, farthest, {"Rowing": "Row"}),
    }
