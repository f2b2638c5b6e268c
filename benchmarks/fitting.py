"""The estimator and its tuning, against SLSQP, scikit-learn's LDA and GridSearchCV."""

import tracemalloc
from functools import partial

import numpy as np
import pandas as pd
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.model_selection import GridSearchCV, StratifiedShuffleSplit

import ifda_widgets as iw
from ifda_widgets.common.messages import collecting
from ifda_widgets.models.search import DELTAS

from .measure import RTT_TRAIN, medians, rtt_rows, verdict


def run() -> None:
    rows = rtt_rows(RTT_TRAIN)
    X, y = rows.drop(columns="relay"), rows["relay"]
    with collecting():  # SLSQP's warnings about its own limits.
        _one_fit(X, y)
        _tuning(X, y)
    _a_million_rows()


def _one_fit(X: pd.DataFrame, y: pd.Series) -> None:
    """SLSQP's time depends on δ, so the figure is over the paper's grid."""
    pairs = [
        medians(
            *(partial(iw.IFDA(delta, 8, solver=s).fit, X, y) for s in ("auto", "slsqp")), repeats=5
        )
        for delta in DELTAS
    ]
    ours, theirs = np.array(pairs).T
    detail = (
        f"{ours.mean() * 1e3:.1f} ms against {theirs.mean() * 1e3:.1f} ms; for single values of δ, "
        f"{(theirs / ours).min():.1f} to {(theirs / ours).max():.1f}, "
        f"median {np.median(theirs / ours):.1f}"
    )
    verdict("fit at RTT size, times as fast as SLSQP", theirs.sum() / ours.sum(), detail, least=3)


def _tuning(X: pd.DataFrame, y: pd.Series) -> None:
    cv, counts = StratifiedShuffleSplit(2, test_size=0.5, random_state=0), list(range(2, 10))
    ours = iw.IFDACV(DELTAS, counts, cv=cv, progress=False)
    theirs = GridSearchCV(iw.IFDA(solver="slsqp"), {"delta": DELTAS, "n_components": counts}, cv=cv)
    fast, slow = medians(partial(ours.fit, X, y), partial(theirs.fit, X, y), repeats=3)
    detail = f"{fast:.2f} s against {slow:.1f} s"
    verdict("IFDACV, times as fast as GridSearchCV over SLSQP", slow / fast, detail, least=25)


def _a_million_rows() -> None:
    rng, n = np.random.default_rng(0), 1_000_000
    y = rng.integers(5, size=n)
    centres = rng.normal(size=(n, 12)) + rng.normal(size=(5, 12))[y]
    ranges = rng.gamma(4, size=(n, 12)) * rng.uniform(0.5, 1.5, (5, 12))[y]
    X, columns = iw.from_centres(centres, ranges), np.hstack([centres, ranges])

    def ours(count: int) -> None:
        iw.IFDA(n_components=4).fit(X.iloc[:count], y[:count]).predict(X.iloc[:count])

    def lda() -> None:
        LinearDiscriminantAnalysis().fit(columns, y).predict(columns)

    full, tenth, theirs = medians(partial(ours, n), partial(ours, n // 10), lda, repeats=7)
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
