"""The directions, their settings and their coefficients."""

import numpy as np
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.model_selection import LeaveOneGroupOut

from ....models.ifda import IFDA
from ....models.search import IFDACV
from ....tables.building import from_centres
from ....tables.intervals import centres, ranges
from ..answers import Number, Parts, Word
from .shared import AXES, NO_QUARTER, TRAINING_ROWS, WEATHER, seasons, watch_split

_THREE = ["temperature", "humidity", "pressure"]
_ENDS = {"at_zero": 0, "at_quarter": 0.25}  # The parts that are asked at the two ends of δ.


def same_as_lda() -> Parts:
    X, y = seasons(_THREE)
    lda = LinearDiscriminantAnalysis(priors=[0.25] * 4).fit(centres(X), y).predict(centres(X))
    parts = {}
    for name, delta in _ENDS.items():
        differ = (IFDA(delta).fit(X, y).predict(X) != lda).sum()
        slips = {"That counts the days on which they agree.": len(y) - differ}
        parts[name] = Number(differ, slips, 0)
    return parts


def extra_directions() -> Parts:
    rows = watch_split()[0].query("exercise in ['Pendulum', 'Arm raise']")
    parts = {}
    for name, delta in _ENDS.items():
        first, second = IFDA(delta, 2).fit(rows[AXES], rows["exercise"]).ratios_
        parts[name] = Number(second, {"That is the first ratio. The second is at [1].": first}, 3)
    return parts


def lower_peak() -> Parts:
    train, _ = watch_split()
    slsqp = IFDA(0.25, solver="slsqp").fit(train[AXES], train["exercise"]).ratios_[0]
    exact = IFDA(0.25, solver="exact").fit(train[AXES], train["exercise"]).ratios_[0]
    return {
        "slsqp": Number(slsqp, {'That is the global maximum. Pass solver="slsqp".': exact}),
        "exact": Number(exact, {'That is where SLSQP stops. Pass solver="exact".': slsqp}),
    }


def delta_from_readings() -> Parts:
    readings = np.array([10, 14, 15, 16, 20])
    u = (readings - (readings.min() + readings.max()) / 2) / (np.ptp(readings) / 2)
    delta = np.mean(u**2) / 4
    slips = {
        NO_QUARTER: 4 * delta,
        "You divided by the range. U is measured in half ranges, from −1 to 1.": delta / 4,
        "You divided by n − 1. Take the plain mean of U².": np.var(u, ddof=1) / 4,
    }
    return {"delta": Number(delta, slips, 3)}


def one_direction() -> Parts:
    train, test = watch_split()
    search = IFDACV(n_components=[1], cv=LeaveOneGroupOut(), progress=False)
    search.fit(train[AXES], train["exercise"], groups=train["person"])
    slips = {
        TRAINING_ROWS: search.score(train, train["exercise"]),
        "That is the validation score, from people 1–5. Use the test rows.": search.best_score_,
    }
    return {
        "delta": Number(search.delta_, decimals=3),
        "accuracy": Number(search.score(test, test["exercise"]), slips, 3),
    }


def units() -> Parts:
    X, y = seasons(_THREE)
    pascal = from_centres(centres(X) * [1, 1, 100], ranges(X) * [1, 1, 100])
    centres_only = from_centres(centres(pascal), ranges(X))
    parts = {}
    for kind in ("uncorrelated", "usual"):
        before, after, halfway = (
            IFDA(orthogonality=kind).fit(table, y).predict(table)
            for table in (X, pascal, centres_only)
        )
        slips = {"Convert the ranges as well as the centres.": (before != halfway).sum()}
        parts[kind] = Number((before != after).sum(), slips, 0)
    return parts


def leading_variable() -> Parts:
    X, y = seasons(WEATHER)
    in_bars = from_centres(*(part(X) * [1, 1, 1, 1, 0.001] for part in (centres, ranges)))
    fitted = np.abs(IFDA().fit(in_bars, y).directions_[:, 0])
    spread = (centres(in_bars) - centres(in_bars).groupby(y).transform("mean")).std().to_numpy()
    mistake = "Its coefficient is large only because its values vary little. Standardise first."
    slips = {mistake: WEATHER[fitted.argmax()]}
    return {"variable": Word(WEATHER[(fitted * spread).argmax()], WEATHER, slips)}


def exact_zeros() -> Parts:
    train, _ = watch_split()
    parts = {}
    for name, delta in _ENDS.items():
        directions = IFDA(delta).fit(train[AXES], train["exercise"]).directions_
        small = (abs(directions) < 0.1).sum()
        slips = {"A small coefficient is not a zero. Test with == 0.": small}
        parts[name] = Number((directions == 0).sum(), slips, 0)
    return parts


def without_one_person() -> Parts:
    train, _ = watch_split()
    zeros = 0
    for person in train["person"].unique():
        others = train[train["person"] != person]
        first = IFDA(0.25).fit(others[AXES], others["exercise"]).directions_[:, 0]
        zeros += first[AXES.index("y")] == 0
    slips = {"That counts the fits in which it is not zero.": train["person"].nunique() - zeros}
    return {"fits": Number(zeros, slips, 0)}
