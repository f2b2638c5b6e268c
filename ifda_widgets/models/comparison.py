"""Compare IFDA's two rules with ordinary LDA, on the same folds."""

import warnings
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from joblib import Parallel, delayed
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.dummy import DummyClassifier
from sklearn.metrics import check_scoring
from sklearn.model_selection import (
    GroupKFold,
    KFold,
    RepeatedStratifiedKFold,
    TimeSeriesSplit,
)

from ..common.arrays import Floats, Ints
from ..common.messages import collecting, warn
from ..common.progress import Progress, tracking
from ..core.latent import LAWS
from ..tables.intervals import Intervals, provenance
from .search import IFDACV, check_splittable, make_splits
from .training import Training

MODELS = (
    "IFDA, Mallows rule",
    "IFDA, Mahalanobis rule",
    "LDA on centres",
    "LDA on centres and log ranges",
)


def compare(
    X: Any,
    y: Any,
    *,
    cv: Any = None,
    groups: Any = None,
    scoring: Any = "accuracy",
    deltas: Sequence[float | str] = tuple(LAWS),
    n_components: int | Sequence[int] | None = None,
    orthogonality: str = "uncorrelated",
    n_jobs: int | None = None,
    random_state: Any = 0,
    progress: Progress = True,
) -> pd.DataFrame:
    """Cross-validate four classifiers, and return each one's mean, std and score in every fold.

    IFDA's δ (by default among the six named laws) and s (by default up to 20) are chosen inside
    each training fold, by folds that respect ``groups`` or a ``TimeSeriesSplit``'s order. The
    Mahalanobis rule and both LDAs use the classes' shares as priors. The default ``cv`` is
    stratified 4-fold, three times; with ``groups`` it is 4-fold by group.
    """
    whole = Training.from_table(X, y)
    if groups is not None:
        groups = np.asarray(groups)
    if cv is None:
        check_splittable(whole)
        cv = _folds(whole.codes, groups, 3, random_state)
    splits = make_splits(cv, whole, groups, random_state)
    if n_components is None:
        n_components = range(1, min(whole.most_components, 20) + 1)
    search = {
        "deltas": deltas,
        "n_components": n_components,
        "orthogonality": orthogonality,
        "scoring": scoring,
        "progress": False,
    }
    ordered = isinstance(cv, TimeSeriesSplit)
    jobs = (delayed(_score_fold)(whole, s, groups, ordered, search, random_state) for s in splits)
    folds = {}
    with tracking(progress, len(splits), "Comparing") as advance:
        for number, scores in enumerate(Parallel(n_jobs, return_as="generator")(jobs), 1):
            folds[f"fold {number}"] = scores
            advance(1)
    for note in whole.notes:
        warn(note)
    table = pd.DataFrame(folds, index=pd.Index(MODELS, name="model"))
    table = pd.concat(
        {"mean": table.mean(axis=1), "std": table.std(axis=1).fillna(0)}, axis=1
    ).join(table)
    table.attrs = {"simulated": True} if provenance(X) else {}
    return table


def _folds(codes: Ints, groups: Any, repeats: int, seed: Any) -> Any:
    if groups is not None:
        return GroupKFold(min(4, len(set(groups))))
    if np.bincount(codes).max() < 4:
        return KFold(min(4, len(codes)), shuffle=True, random_state=seed)
    return RepeatedStratifiedKFold(n_splits=4, n_repeats=repeats, random_state=seed)


def _score_fold(
    whole: Training,
    split: tuple[Ints, Ints],
    groups: Any,
    ordered: bool,
    search: dict[str, Any],
    seed: Any,
) -> list[float]:
    train, test = split
    labels = whole.classes[whole.codes]
    fitting, held_out = whole.data.take(train), whole.data.take(test)
    codes, groups = whole.codes[train], None if groups is None else groups[train]
    # Small samples need more repeats to choose steadily, and can afford them.
    repeats = 3 if len(train) < 500 else 1
    inner = TimeSeriesSplit(3) if ordered else _folds(codes, groups, repeats, seed)
    scorer, scores = check_scoring(IFDACV(), search["scoring"]), []
    # The caller reports on the whole table once; folds of folds would only repeat it.
    with collecting(), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "The least populated class|Variables are collinear")
        splits = [s for s in inner.split(codes, codes, groups) if len(set(codes[s[0]])) > 1]
        if not splits:
            raise ValueError("A training fold has too few classes to tune on. Choose another cv.")
        for rule, priors in (("mallows", None), ("mahalanobis", "empirical")):
            tuned = IFDACV(cv=splits, rule=rule, priors=priors, **search)
            tuned.fit(fitting.bounds(), labels[train])
            model = tuned.best_estimator_
            if rule == "mahalanobis":
                model.set_params(**_fullest_near_best(tuned)).fit(fitting.bounds(), labels[train])
            scores.append(scorer(model, held_out.bounds(), labels[test]))
        for features in (lambda data: data.centres, _with_log_ranges(fitting)):
            lda = LinearDiscriminantAnalysis()
            columns = features(fitting)
            if (columns == _class_firsts(columns, codes)).all():
                lda = DummyClassifier()  # LDA cannot fit columns that never vary within a class.
            lda.fit(columns, labels[train])
            scores.append(scorer(lda, features(held_out), labels[test]))
    return scores


def _fullest_near_best(tuned: IFDACV) -> dict[str, Any]:
    """Take the largest s that scores within one standard error of the best.

    The Mahalanobis rule can discount a useless direction, so dropping one needs evidence.
    """
    scores, splits = tuned.scores_, tuned.split_scores_
    error = (
        splits.reshape(len(splits), -1)[:, scores.to_numpy().argmax()].std() / len(splits) ** 0.5
    )
    count = scores.columns[scores.max() >= tuned.best_score_ - error - 1e-12].max()
    return {"delta": float(scores[count].idxmax()), "n_components": int(count)}


def _class_firsts(values: Floats, codes: Ints) -> Floats:
    _, first, inverse = np.unique(codes, return_index=True, return_inverse=True)
    return values[first[inverse]]


def _with_log_ranges(fitting: Intervals) -> Any:
    """A width of zero has no logarithm: it counts as half the smallest positive training width."""
    smallest = np.where(fitting.ranges > 0, fitting.ranges, np.inf).min(0)
    floor = np.where(np.isfinite(smallest), smallest / 2, 1)
    return lambda data: np.hstack(
        [data.centres, np.log(np.where(data.ranges > 0, data.ranges, floor))]
    )
