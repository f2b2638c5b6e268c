"""The estimator and its tuning, against SLSQP, scikit-learn's LDA and GridSearchCV."""

import tracemalloc
from collections.abc import Iterable
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.model_selection import GridSearchCV, StratifiedShuffleSplit

import ifda_widgets as iw
from ifda_widgets.common.messages import collecting
from ifda_widgets.models.search import DELTAS
from tests.problems import random_problem

from .measure import RTT_TRAIN, cpu_medians, rtt_rows, verdict


def run() -> None:
    rows = rtt_rows(RTT_TRAIN)
    X = rows.drop(columns="relay")
    y = rows["relay"]
    random = (
        (*random_problem(seed, 12, RTT_TRAIN, 5), (1 / 24, 1 / 12, 1 / 4)[seed % 3])
        for seed in range(100, 130)
    )
    with collecting():  # SLSQP's warnings about its own limits.
        _against_slsqp("simulated RTT", ((X, y, delta) for delta in DELTAS))
        _against_slsqp("random problems of RTT size", random)
        _tuning(X, y)
    _a_million_rows()


def _against_slsqp(name: str, cases: Iterable[tuple[Any, ...]]) -> None:
    """Both times depend on the table and on δ, so give the total and the range."""
    pairs = [
        cpu_medians(
            *(partial(iw.IFDA(delta, 8, solver=s).fit, X, y) for s in ("auto", "slsqp")), repeats=3
        )
        for X, y, delta in cases
    ]
    ours, theirs = np.array(pairs).T
    each = ours / theirs
    detail = (
        f"{ours.mean() * 1e3:.0f} ms against {theirs.mean() * 1e3:.0f} ms; single fits "
        f"{each.min():.2f} to {each.max():.2f}, {(each > 1).sum()} of {len(each)} slower"
    )
    verdict(f"{name}, time of fit over SLSQP's", ours.sum() / theirs.sum(), detail, most=1)


def _tuning(X: pd.DataFrame, y: pd.Series) -> None:
    cv = StratifiedShuffleSplit(2, test_size=0.5, random_state=0)
    counts = list(range(2, 10))
    ours = iw.IFDACV(DELTAS, counts, cv=cv, progress=False)
    theirs = GridSearchCV(iw.IFDA(solver="slsqp"), {"delta": DELTAS, "n_components": counts}, cv=cv)
    fast, slow = cpu_medians(partial(ours.fit, X, y), partial(theirs.fit, X, y), repeats=1)
    detail = f"{fast:.2f} s against {slow:.1f} s"
    verdict("IFDACV, times as fast as GridSearchCV over SLSQP", slow / fast, detail, least=25)


def _a_million_rows() -> None:
    rng = np.random.default_rng(0)
    n = 1_000_000
    y = rng.integers(5, size=n)
    centres = rng.normal(size=(n, 12)) + rng.normal(size=(5, 12))[y]
    ranges = rng.gamma(4, size=(n, 12)) * rng.uniform(0.5, 1.5, (5, 12))[y]
    X = iw.from_centres(centres, ranges)
    columns = np.hstack([centres, ranges])

    def ours(count: int) -> None:
        iw.IFDA(n_components=4).fit(X.iloc[:count], y[:count]).predict(X.iloc[:count])

    def lda() -> None:
        LinearDiscriminantAnalysis(solver="lsqr").fit(columns, y).predict(columns)

    full, tenth, theirs = cpu_medians(partial(ours, n), partial(ours, n // 10), lda, repeats=3)
    verdict(
        "1,000,000 rows, time over LDA's",
        full / theirs,
        f"{full:.2f} s against {theirs:.2f} s",
        most=1,
    )
    verdict(
        "1,000,000 rows, time over 100,000 rows'", full / tenth, f"{tenth:.3f} s for those", most=12
    )
    tracemalloc.start()
    ours(n)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    verdict(
        "1,000,000 rows, extra memory over the input",
        peak / columns.nbytes,
        f"{peak / 2**20:.0f} MB",
        most=2,
    )
