"""Scores, the mosaic, farness and the class map."""

from dataclasses import replace

import numpy as np
from scipy.special import ndtr
from scipy.stats import gmean

from ....core.farness import Farness
from ....core.ldac import PAPERS_SCALE, ldac
from ....models.ifda import IFDA
from ..answers import Number, Parts, Word, yes_or_no
from .shared import TRAINING_ROWS, WEATHER, weather_split

_CONFUSION = np.array([[54, 4, 2], [6, 21, 3], [4, 3, 3]])  # True A, B and C down the side.
_TAU = 0.95
_EVERY_CLASS = "A global outlier exceeds τ for every class, and not only for its own."
_REGIONS = {
    (False, False): "Right and typical",
    (False, True): "Right, unusual",
    (True, False): "Wrong, but typical",
    (True, True): "Wrong, unusual",
}  # The chart's names, by whether the row is misclassified and whether it is past τ.
# Copies of the earlier course ask for these names.
_EARLIER_NAMES = dict(
    zip(("typical", "unusual", "overlap", "suspect"), _REGIONS.values(), strict=True)
)


def scores() -> Parts:
    right = _CONFUSION.diagonal()
    recall = right / _CONFUSION.sum(1)
    precision = right / _CONFUSION.sum(0)
    f1 = 2 / (1 / recall + 1 / precision)
    plain = "That is the arithmetic mean of the recalls."
    weighted = "You weighted by class size. In a macro mean each class counts once."
    by_column = "You divided by a column total, which gives precision. Use the row total."
    f1_slips = {
        "That is the accuracy.": right.sum() / _CONFUSION.sum(),
        plain: recall.mean(),
        weighted: np.average(f1, weights=_CONFUSION.sum(1)),
    }
    g_mean_slips = {
        plain: recall.mean(),
        by_column: gmean(precision),
        "With three classes, take the cube root.": np.sqrt(recall.prod()),
    }
    return {
        "recall_b": Number(recall[1], {by_column: precision[1]}, 3),
        "macro_f1": Number(f1.mean(), f1_slips, 3),
        "g_mean": Number(gmean(recall), g_mean_slips, 3),
    }


def mosaic_block() -> Parts:
    areas = _CONFUSION / _CONFUSION.sum()
    heights = _CONFUSION / _CONFUSION.sum(1, keepdims=True)
    predicted = "A column stands for a true class, not a predicted one."
    slips = {
        "That is its area. A height is a share of the true class alone.": areas[1, 0],
        "That block is A predicted as B. The true classes are the rows.": heights[0, 1],
    }
    return {
        "width": Number(areas[1].sum(), {predicted: areas[:, 1].sum()}),
        "height": Number(heights[1, 0], slips, 3),
    }


def _machine(weights: list[float], other_slips: dict[str, float], if_wrong: str) -> Parts:
    """Classify a machine with d² = 5 to "sound" and 2 to "faulty", given the classes' weights."""
    squared = np.array([5.0, 2.0])
    charge = 2 * np.log(max(weights) / np.array(weights))
    slips = {
        "That is the penalty alone. Add it to d².": charge[1],
        "The logarithm must be doubled.": squared[1] + charge[1] / 2,
        "Use the natural logarithm.": squared[1] + charge[1] / np.log(10),
    }
    names = ["sound", "faulty"]
    totals = squared + charge
    return {
        "faulty": Number(totals[1], slips | other_slips),
        "given": Word(names[totals.argmin()], names, {if_wrong: names[totals.argmax()]}),
    }


def priors() -> Parts:
    return _machine([0.95, 0.05], {}, "That is the choice under equal priors.")


def costly_miss() -> Parts:
    no_cost = {"That uses the priors alone. Multiply by the cost.": 2 + 2 * np.log(0.95 / 0.05)}
    return _machine([0.95, 0.05 * 10], no_cost, "That is the choice with no cost.")


def close_call() -> Parts:
    def at(own: float, dac: float, scale: float = PAPERS_SCALE) -> float:
        return float(ldac(np.array([own]), np.array([dac]), scale).item())

    # The row is 3 from its own class, and 6 and 2 from the others.
    slips = {
        "The difference is d − DAC, in that order.": at(2, 3),
        "You used d² in place of d. Take square roots first.": at(3**2, 2**2),
        "Divide the difference by 2, as the paper's figures do.": at(3, 2, scale=1),
        "DAC is the distance to the nearest other class.": at(3, 6),
    }
    return {"ldac": Number(at(3, 2), slips)}


def farness() -> Parts:
    fit = Farness(median=3, spread=1, power=0, location=0, scale=0.8)
    d = np.array([5.0])
    z = fit.score(d).item()
    slips = {
        "That is the score z. Farness is Φ(z).": z,
        "That is the share that lies farther. Farness is the share that lies nearer.": ndtr(-z),
        "You left out the transform.": ndtr(replace(fit, power=1).score(d).item()),
        "Standardise again after the transform.": ndtr(replace(fit, scale=1).score(d).item()),
        "You used d² in place of d.": ndtr(fit.score(d**2).item()),
    }
    return {"farness": Number(ndtr(z), slips, 3)}


def local_or_global() -> Parts:
    far = np.array([0.98, 0.70, 0.999])  # From its own class first.
    slips = {
        "That is the farness from its own class. Look at all the classes.": far[0],
        "That is the largest farness. Take the class that fits best.": far.max(),
    }
    return {
        "overall": Number(far.min(), slips),
        "is_local": yes_or_no(far[0] > _TAU, "Compare τ with the farness from its own class."),
        "is_global": yes_or_no(far.min() > _TAU, _EVERY_CLASS),
    }


def _region(close: float, far: float) -> Word:
    wrong = bool(close > 0.5)
    past = bool(far > _TAU)
    slips = {
        "Look at ℓDAC again: above ½ the row is misclassified.": _REGIONS[not wrong, past],
        "Look at the farness again, and compare it with τ.": _REGIONS[wrong, not past],
    }
    return Word(_REGIONS[wrong, past], list(_REGIONS.values()), slips, _EARLIER_NAMES)


def regions() -> Parts:
    return {"p": _region(0.8, 0.6), "q": _region(0.2, 0.99), "r": _region(0.9, 0.999)}


def planted_label() -> Parts:
    train, test = weather_split()
    model = IFDA().fit(train[WEATHER], train["season"])
    row = model.diagnose(test.loc[["JFK 2013-01-27"]], ["Summer"], tau=_TAU).table.iloc[0]
    return {
        "region": _region(row["ldac"], row["farness"]),
        "is_global": yes_or_no(row["global_outlier"], _EVERY_CLASS),
    }


def flagged_days() -> Parts:
    train, test = weather_split()
    model = IFDA().fit(train[WEATHER], train["season"])
    seen, new = (model.diagnose(rows, rows["season"], tau=_TAU).table for rows in (train, test))
    slips = {
        TRAINING_ROWS: seen["local_outlier"].mean(),
        "Those are the global outliers. Count the local ones.": new["global_outlier"].mean(),
        "That is at the default τ of 0.99. Pass tau=0.95.": (new["farness"] > 0.99).mean(),
    }
    return {"share": Number(new["local_outlier"].mean(), slips, 3)}
