"""Your own data, and the choice of a classifier."""

import pandas as pd
from sklearn.model_selection import GroupKFold, KFold, cross_val_score

from ....datasets import load_weather
from ....models.ifda import IFDA
from ....models.qda import IntervalQDA
from ....tables.building import from_bounds
from ....tables.microdata import aggregate, estimate_delta
from ..answers import Number, Parts, Word, yes_or_no
from .shared import AXES, NO_QUARTER, TRAINING_ROWS, WEATHER, seasons, watch, watch_split

_DAY = ["date", "airport"]


def weather_delta() -> Parts:
    deltas = estimate_delta(load_weather(microdata=True), by=_DAY)
    return {
        name: Number(delta, {NO_QUARTER: 4 * delta}, 3)
        for name, delta in (("least", deltas.min()), ("greatest", deltas.max()))
    }


def trimming() -> Parts:
    hourly = load_weather(microdata=True)
    accuracies = []
    folds = GroupKFold(4, shuffle=True, random_state=0)
    for quantiles in (None, (0.1, 0.9)):
        days = aggregate(hourly, _DAY, quantiles)
        X = days[WEATHER]
        y = days["season"]
        accuracies.append(cross_val_score(IFDA(), X, y, groups=days["date"], cv=folds).mean())
    whole, trimmed = accuracies
    slips = {
        "That is without trimming. Pass quantiles=(0.1, 0.9).": whole,
        TRAINING_ROWS: IFDA().fit(X, y).score(X, y),
    }
    return {"accuracy": Number(trimmed, slips, 3)}


def desert_day() -> Parts:
    model = IFDA(n_components=5).fit(*seasons(WEATHER))
    day = from_bounds([[95, 0, 2, 0, 1010]], [[100, 5, 4, 5, 1015]], names=WEATHER)
    row = model.diagnose(day).table.iloc[0]
    guessed = {"That is a natural guess, but ask the model.": "Summer"}
    return {
        "season": Word(row["predicted"], list(model.classes_), guessed),
        "flagged": yes_or_no(row["global_outlier"], "Read the column global_outlier of diagnose."),
    }


def leaky_folds() -> Parts:
    X = watch()[AXES]
    y = watch()["exercise"]
    mixed = cross_val_score(IFDA(0.25), X, y, cv=KFold(5, shuffle=True, random_state=0)).mean()
    folds = GroupKFold(5, shuffle=True, random_state=0)
    apart = cross_val_score(IFDA(0.25), X, y, cv=folds, groups=watch()["person"]).mean()
    return {
        "by_row": Number(mixed, {"That is with whole people held out.": apart}, 3),
        "by_person": Number(apart, {"Those folds mix each person's rows.": mixed}, 3),
    }


def ties() -> Parts:
    scores = {"mean": [0.80, 0.79, 0.84], "std": [0.02, 0.06, 0.03]}
    table = pd.DataFrame(scores, index=["ifda", "forest", "quadratic"])
    best = table.loc["quadratic"]
    tied = table.index[best["mean"] - table["mean"] <= table["std"].clip(lower=best["std"])]
    reminder = "Compare its gap to the best mean with the larger of the two standard deviations."
    return {name: yes_or_no(name in tied, reminder) for name in ("ifda", "forest")}


def quadratic() -> Parts:
    train, test = watch_split()
    model = IntervalQDA().fit(train[AXES], train["exercise"], groups=train["person"])
    seen, new = ((model.predict(rows) != rows["exercise"]).sum() for rows in (train, test))
    slips = {TRAINING_ROWS: seen, "That counts the rows that are right.": len(test) - new}
    return {"errors": Number(new, slips, 0)}


def baseline() -> Parts:
    counts = pd.Series([180, 15, 5])
    share = counts.max() / counts.sum()
    by_class = "That is its balanced accuracy, the mean of the recalls."
    return {
        "accuracy": Number(share, {by_class: 1 / len(counts)}),
        "balanced": Number(1 / len(counts), {"That is its accuracy. Average the recalls.": share}),
    }
