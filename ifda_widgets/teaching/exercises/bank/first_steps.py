"""Intervals, and the distance between them."""

import numpy as np
import pandas as pd
from scipy.stats import beta

from ....models.ifda import IFDA
from ....tables.building import from_bounds
from ....tables.measures import mallows_distance
from ..answers import Number, Parts, yes_or_no
from . import shared

_CLEAR_GAIN = 0.05  # In accuracy.


def first_interval() -> Parts:
    readings = np.array([0.2, -0.4, 0.3, 1.4, 0.1, -0.1])
    middle = (readings.min() + readings.max()) / 2
    width = np.ptp(readings)
    mean = "That is the mean of the readings. The centre lies halfway between the two bounds."
    return {
        "centre": Number(middle, {mean: readings.mean()}),
        "range": Number(width, {shared.HALF_WIDTH: width / 2}),
    }


def new_people() -> Parts:
    train, test = shared.watch_split()
    model = IFDA("triangular").fit(train[shared.AXES], train["exercise"])
    centres_only = IFDA(0).fit(train[shared.AXES], train["exercise"])
    slips = {
        shared.TRAINING_ROWS: model.score(train, train["exercise"]),
        "That is at δ = 0. Move δ to Triangular.": centres_only.score(test, test["exercise"]),
    }
    return {"accuracy": Number(model.score(test, test["exercise"]), slips)}


def will_widths_help() -> Parts:
    train, _ = shared.watch_split()
    reminder = "Compare the two thick bars. Do their centres differ, or only their widths?"
    gains = {
        "left": _gain(train, "exercise", ["Pendulum", "Rotation"], "y"),
        "middle": _gain(train, "exercise", ["Pendulum", "Row"], "x"),
        "right": _gain(shared.weather(), "season", ["Summer", "Winter"], "temperature"),
    }
    return {name: yes_or_no(gain > _CLEAR_GAIN, reminder) for name, gain in gains.items()}


def _gain(table: pd.DataFrame, target: str, classes: list[str], variable: str) -> float:
    rows = table[table[target].isin(classes)]
    X = rows[[variable]]
    y = rows[target]
    return IFDA(0.25).fit(X, y).score(X, y) - IFDA(0).fit(X, y).score(X, y)


def distance() -> Parts:
    a = from_bounds([0], [6])
    b = from_bounds([1], [13])
    right, centres = (mallows_distance(a, b, law).item() for law in ("uniform", "point"))
    range_part = right**2 - centres**2
    slips = {
        shared.SQUARED: right**2,
        shared.HALF_WIDTH: np.sqrt(centres**2 + range_part / 4),
        shared.NO_RANGES: centres,
        shared.NO_DELTA: np.sqrt(centres**2 + 12 * range_part),
    }
    return {"d": Number(right, slips)}


def tipping_delta() -> Parts:
    days = from_bounds([14, 5, 18], [16, 25, 20])
    _, clear, warm = mallows_distance(days, days, 0.25)[0] ** 2
    # The clear day's d² is proportional to δ, and the warm day's does not depend on it.
    delta = 0.25 * warm / clear
    slips = {
        shared.HALF_WIDTH: 4 * delta,
        "That is √δ. Both differences are squared in d².": np.sqrt(delta),
    }
    return {"delta": Number(delta, slips, 3)}


def delta_of_a_law() -> Parts:
    variance = np.var([-1, 0, 1])
    slips = {
        shared.NO_QUARTER: variance,
        "You divided by 2. The half range is squared, so its 2 is squared too.": variance / 2,
        "That is from the standard deviation. Use the variance.": np.sqrt(variance) / 4,
    }
    return {"delta": Number(variance / 4, slips, 3)}


def paired_readings() -> Parts:
    cloudy = np.array([15, 14, 16])
    clear = np.array([5, 25, 15])
    gaps = np.sort(cloudy) - np.sort(clear)
    slips = {
        shared.SQUARED: np.mean(gaps**2),
        "Sort each day's readings before you pair them.": np.sqrt(np.mean((cloudy - clear) ** 2)),
        "Square the differences before you average them.": np.abs(gaps).mean(),
    }
    return {"d": Number(np.sqrt(np.mean(gaps**2)), slips)}


def skewed_law() -> Parts:
    a = from_bounds([4], [6])
    others = from_bounds([0, 2], [8, 10])
    skewed = mallows_distance(a, others, beta(2, 5, loc=-1, scale=2))[0]
    uniform = mallows_distance(a, others)[0]
    mistake = "That is for the uniform distribution. Pass latent=skewed."
    lower, higher = (Number(skewed[j], {mistake: uniform[j]}) for j in (0, 1))
    return {"lower": lower, "higher": higher}
