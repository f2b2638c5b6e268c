"""Data that go wrong: a mirrored axis, spikes, wrong labels, and what to do about a fault."""

import numpy as np
import pandas as pd

from ....datasets import load_smartwatch
from ....datasets.wifi import ZONES, zones_at
from ....models.ifda import IFDA
from ....tables.intervals import centres
from ....tables.microdata import aggregate
from ..answers import Number, Parts, Word
from .shared import AXES, watch_split

_ACTIONS = ("correct", "leave out", "fit robustly", "keep")


def mirror() -> Parts:
    train, _ = watch_split()
    means = centres(train[AXES]).groupby([train["arm"], train["exercise"]]).mean()
    mirrored = (means.loc["left"] * means.loc["right"]).sum().idxmin()
    same_sign = "Along {}, the two arms have similar centres. Look for opposite signs."
    slips = {same_sign.format(axis): axis for axis in AXES if axis != mirrored}
    reminder = "A width is never negative, and a mirror image is as wide as the original."
    return {
        "axis": Word(mirrored, AXES, slips),
        "changes": Word(
            "centres", ("centres", "widths"), {reminder: "widths"}, {"centers": "centres"}
        ),
    }


def _accuracy(readings: pd.DataFrame, quantiles: tuple[float, float] | None) -> float:
    table = aggregate(readings, ["person", "arm", "exercise", "window"], quantiles)
    train = table.query("person <= 5")
    test = table.query("person > 5")
    return float(IFDA().fit(train[AXES], train["exercise"]).score(test, test["exercise"]))


def spikes() -> Parts:
    readings = load_smartwatch(microdata=True)
    spiky = readings.copy()
    spiky[AXES] += 5 * (np.random.default_rng(0).random((len(readings), 3)) < 0.005)
    mistake = "That is for min–max intervals. Pass quantiles=(0.05, 0.95)."
    return {
        name: Number(_accuracy(table, (0.05, 0.95)), {mistake: _accuracy(table, None)})
        for name, table in (("without_spikes", readings), ("with_spikes", spiky))
    }


def wrong_labels(suspect: pd.DataFrame) -> Parts:
    by_place = pd.Series(zones_at(suspect["X"]), suspect.index)
    is_wrong = suspect["zone"] != by_place
    if not is_wrong.any():
        raise ValueError("Your table has no wrong label. Run the cell that makes suspect again.")
    labelled = suspect["zone"][is_wrong].iloc[0]
    should_be = by_place[is_wrong].iloc[0]
    X = suspect.select_dtypes("interval")
    errors = (IFDA().fit(X, suspect["zone"]).predict(X) != suspect["zone"]).sum()
    all_errors = "That counts every misclassified row. Most lie near a border, with a right label."
    return {
        "labelled": Word(labelled, ZONES, {"That is the zone that they should have.": should_be}),
        "should_be": Word(should_be, ZONES, {"That is the label that they have now.": labelled}),
        "rows": Number(is_wrong.sum(), {all_errors: errors}, 0),
    }


def remedies() -> Parts:
    known = {
        "You would lose a row whose true value you know.": "leave out",
        "A robust fit would estimate a value that you already know.": "fit robustly",
    }
    many = {
        "You would lose a third of the rows, and could not classify such new rows.": "leave out",
        "Nobody knows the missing readings.": "correct",
    }
    sound = {"The row is not faulty. Removing it would only hide an error.": "leave out"}
    broken = {
        "Its values are not gross, so a robust fit would use them.": "fit robustly",
        "Nobody knows the true values.": "correct",
    }
    return {
        "a": Word("correct", _ACTIONS, known),
        "b": Word("fit robustly", _ACTIONS, many),
        "c": Word("keep", _ACTIONS, sound),
        "d": Word("leave out", _ACTIONS, broken),
    }
