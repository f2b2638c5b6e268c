"""How sure a score is, and where and when a model fails."""

from functools import cache

import numpy as np
from sklearn.model_selection import permutation_test_score

from ....datasets import make_rtt
from ....models.ifda import IFDA
from ..answers import Number, Parts, Word, yes_or_no
from .shared import AXES, NOT_SQUARED, split_in_time, watch_split, weather

_LEVEL = 0.05  # A p-value up to this counts as evidence.
_MANY_OUTLIERS = 0.1  # Ten times the share that the default τ expects.


def honest_score() -> Parts:
    slips = {
        "The model was fitted to those rows, so that score is too high.": "training",
        "That is the best of 200 scores, so it is too high.": "cross-validation",
    }
    reminder = "Compare the honest score with the share of the largest class."
    return {
        "report": Word("test", ["training", "cross-validation", "test"], slips),
        "beats_baseline": yes_or_no(0.79 > 82 / 100, reminder),
    }


def weighed_parts() -> Parts:
    deviations = np.array([2, 0.5])
    differences = np.array([3, 1.5]) - np.array([[0, 1], [3, 3]])
    squared = ((differences / deviations) ** 2).sum(axis=1)
    unweighed = (differences**2).sum(axis=1)
    forgot = "Divide each difference by its standard deviation, before you square it."
    parts: dict[str, Number | Word] = {
        name: Number(own, {forgot: plain, NOT_SQUARED: np.sqrt(own)})
        for name, own, plain in zip(("to_p", "to_q"), squared, unweighed, strict=True)
    }
    slips = {"That is the nearer class before the parts are weighed.": "PQ"[unweighed.argmin()]}
    return parts | {"given": Word("PQ"[squared.argmin()], ["P", "Q"], slips)}


def from_probabilities() -> Parts:
    own, other = 0.5, 0.3
    slips = {
        "The other class's probability goes on top.": own / (own + other),
        "Use only the most probable other class.": 1 - own,
    }
    return {"ldac": Number(other / (own + other), slips, 3)}


def standard_error() -> Parts:
    rows = 400
    accuracy = 320 / rows
    variance = accuracy * (1 - accuracy) / rows
    error = np.sqrt(variance)
    error_slips = {
        "That is the variance. Take its square root.": variance,
        "Divide by the number of rows before you take the square root.": error * np.sqrt(rows),
    }
    lower_slips = {
        "A 95% confidence interval reaches two standard errors to each side.": accuracy - error,
        "That is the upper end.": accuracy + 2 * error,
    }
    return {
        "error": Number(error, error_slips, 3),
        "lower": Number(accuracy - 2 * error, lower_slips),
    }


def clear_gap() -> Parts:
    gap_low = {"a": 0.01, "b": -0.02}
    reminder = (
        "The gap's size does not decide this. See whether the confidence interval includes 0."
    )
    return {name: yes_or_no(low > 0, reminder) for name, low in gap_low.items()}


@cache
def _weekend_test() -> tuple[float, float]:
    """Return the score and the p-value. This takes 300 fits."""
    jfk = weather().query("airport == 'JFK'")
    score, _, p_value = permutation_test_score(
        IFDA(),
        jfk[["temperature", "humidity"]],
        jfk["date"].dt.day_of_week.to_numpy() >= 5,
        cv=3,
        scoring="balanced_accuracy",
        n_permutations=99,
        random_state=0,
    )
    return score, p_value


def shuffled_labels() -> Parts:
    score, p_value = _weekend_test()
    slips = {"That is the score. The p-value is the third result.": score}
    reminder = "Only a small p-value is evidence. Compare yours with 0.05."
    return {"p_value": Number(p_value, slips), "evidence": yes_or_no(p_value <= _LEVEL, reminder)}


def weak_spot() -> Parts:
    train, test = watch_split()
    is_wrong = test["exercise"] != IFDA(0.25).fit(train[AXES], train["exercise"]).predict(test)
    rates = is_wrong.groupby(test["exercise"]).mean()
    errors = is_wrong.groupby(test["exercise"]).sum().max()
    slips = {
        "That is its share of all the errors. Divide by its own rows.": errors / is_wrong.sum(),
        "You divided by all the test rows. Divide by its own rows.": errors / len(test),
        "That is its recall, the share of its rows that are correct.": 1 - rates.max(),
    }
    return {
        "exercise": Word(rates.idxmax(), list(rates.index), synonyms={"Rowing": "Row"}),
        "rate": Number(rates.max(), slips),
    }


def drift() -> Parts:
    train, test, probes = split_in_time(make_rtt("London", shift=-1.5))
    model = IFDA(0, 4).fit(train[probes], train["relay"])
    is_outlier = model.diagnose(test, test["relay"]).table["global_outlier"]
    shares = is_outlier.groupby(test["time"].dt.day).mean()
    first_day = shares.index[shares > _MANY_OUTLIERS][0]
    day_slips = {
        "That is the first day of the test rows. Look for a rise after it.": shares.index[0],
        "The share is high on that day, but it began to rise earlier.": first_day + 1,
    }
    share_slips = {"That is the share among all the test rows.": is_outlier.mean()}
    return {
        "first_day": Number(first_day, day_slips, 0),
        "last_share": Number(shares.iloc[-1], share_slips),
    }
