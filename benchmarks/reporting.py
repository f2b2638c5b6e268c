"""Out-of-fold diagnostics, importance and the bootstrap, against the fits that they need."""

from functools import partial
from typing import Any

import numpy as np
from sklearn.base import clone
from sklearn.ensemble import RandomForestClassifier
from sklearn.model_selection import GroupKFold
from sklearn.pipeline import make_pipeline

import ifda_widgets as iw
from ifda_widgets.common.messages import collecting

from .measure import cpu_medians, verdict

WATCH = iw.datasets.load_smartwatch()
X, Y, PEOPLE = WATCH[["x", "y", "z"]], WATCH["exercise"], WATCH["person"]
SPLITS = list(GroupKFold(10).split(X, Y, PEOPLE))
_SHUFFLES = 5  # A table of this size is shuffled so many times.
_RESAMPLES = 100


def run() -> None:
    forest = make_pipeline(iw.IntervalFeatures(), RandomForestClassifier(30, random_state=0))
    models = {"IFDA": iw.IFDA(), "robust": iw.IFDA(robust=True), "QDA": iw.IntervalQDA()}
    for name, model in models.items():
        job = partial(iw.cross_diagnose, model, X, Y, PEOPLE, SPLITS, progress=False)
        _measure(f"cross_diagnose, {name}", job, partial(_diagnoses, model))
    for name, model in (models | {"forest": forest}).items():
        job = partial(iw.importance, model, X, Y, PEOPLE, SPLITS, progress=False)
        _measure(f"importance, {name}", job, partial(_predictions, model))
    _measure("bootstrap", partial(iw.bootstrap, iw.IFDA(), X, Y, PEOPLE, _RESAMPLES, False), _fits)


def _measure(name: str, job: Any, plain_loop: Any) -> None:
    with collecting():
        ours, plain = cpu_medians(job, plain_loop, repeats=3)
    verdict(name, ours / plain, f"{ours:.2f} s against {plain:.2f}", most=1.5)


def _diagnoses(model: Any) -> None:
    for train, test in SPLITS:
        fitted = clone(model).fit(X.iloc[train], Y.iloc[train], PEOPLE.iloc[train])
        fitted.diagnose(X.iloc[test], Y.iloc[test])


def _predictions(model: Any) -> None:
    """Predict the rows as they are and for each part, with all the shuffles in one call."""
    for train, test in SPLITS:
        fitted = clone(model).fit(X.iloc[train], Y.iloc[train])
        rows = X.iloc[np.tile(test, _SHUFFLES)]
        for _ in range(1 + 2 * X.shape[1]):
            fitted.predict(rows)


def _fits() -> None:
    for rows in np.random.default_rng(0).integers(len(X), size=(_RESAMPLES, len(X))):
        iw.IFDA().fit(X.iloc[rows], Y.iloc[rows])
