"""The rectangles that the student drew."""

import numpy as np
import pandas as pd

from ....models.ifda import IFDA
from ....tables.intervals import centres, ranges
from ..answers import Number, Parts, yes_or_no
from .shared import HALF_WIDTH


def your_barycentre(drawn: pd.DataFrame) -> Parts:
    own = drawn.loc[drawn["class"] == "A", ["x1"]]
    if own.empty:
        raise ValueError("Your table has no class A. Draw one, and read sandbox.table again.")
    centre, width = (part(own)["x1"].mean() for part in (centres, ranges))
    everyone = "That averages all the rectangles. Keep those of class A."
    return {
        "centre": Number(centre, {everyone: centres(drawn[["x1"]])["x1"].mean()}),
        "range": Number(width, {HALF_WIDTH: width / 2}),
    }


def your_errors(drawn: pd.DataFrame) -> Parts:
    X = drawn[["x1", "x2"]]
    y = drawn["class"]
    errors = (IFDA().fit(X, y).predict(X) != y).sum()
    return {
        "errors": Number(
            errors, {"That counts the correct rows, not the errors.": len(y) - errors}, 0
        )
    }


def one_outlier() -> Parts:
    five = np.arange(1, 6)
    six = np.append(five, 33)
    median = "That is how far the median moves. A barycentre is a mean."
    slips = {
        "That is its new position. How far did it move?": six.mean(),
        median: np.median(six) - np.median(five),
    }
    reminder = "Compare the new mean with the largest of them."
    return {
        "moves": Number(six.mean() - five.mean(), slips),
        "any_right": yes_or_no(five.max() > six.mean(), reminder),
    }
