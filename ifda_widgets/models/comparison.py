"""Compare IFDA's two rules with other classifiers, on the same folds."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from joblib import Parallel, delayed
from sklearn.model_selection import TimeSeriesSplit

from ..common.messages import collecting, listing, warn
from ..common.progress import Progress, tracking
from ..core.latent import LAWS, resolve_delta
from ..tables.intervals import as_table, provenance
from .cross_validation import CrossValidation
from .search import DELTAS
from .splits import Splits, choose_splits, given_splits
from .training import Training, is_equal
from .widths import zero_width_notes

MODELS = (
    "IFDA, Mallows rule",
    "IFDA, Mahalanobis rule",
    "LDA on centres",
    "LDA on centres and log ranges",
)
QUADRATIC = "IntervalQDA"
_IMBALANCE = 1.5  # Priors are taken to matter once one class has so many times another's rows.
_ROUNDING = 1e-12  # Means that differ by less are equal.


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
    priors: Any = None,
    others: Mapping[str, Any] | None = None,
) -> pd.DataFrame:
    """Cross-validate classifiers, and return each one's mean, std and score in every fold.

    IFDA's δ (by default among the six named laws) and s (by default up to 20) are chosen inside
    each training fold, by folds that respect ``groups`` or a ``TimeSeriesSplit``'s order. The
    default ``cv`` is stratified 4-fold, three times; with ``groups`` it is 4-fold by group.

    Parameters
    ----------
    X, y, groups
        The interval table, its labels, and perhaps each row's source, which a fold keeps whole.
    cv, scoring, n_jobs, random_state
        As in scikit-learn.
    deltas, n_components, orthogonality
        The values of δ and s among which IFDA's are chosen, and its orthogonality condition.
    progress : bool or callable
        Whether to show a bar; or a function that is told the finished share.
    priors : {"equal", "empirical"}, sequence or mapping, optional
        The priors of IFDA's two rules, two LDAs and :class:`IntervalQDA`. The paper's rule has no
        priors, which is to say equal ones. Unequal ones add 2σ² log(largest prior / prior) to its
        d², where σ² is the within-class inertia for each direction; that is not in the paper.
        Without ``priors`` there is no IntervalQDA, the paper's rule is left as it is, and the other
        three use the classes' shares. That is uneven, so imbalanced classes bring a warning.
    others : mapping of name to estimator, optional
        More rows. A clone of each is fitted to each fold's interval table, with its own priors.

    Returns
    -------
    DataFrame
        ``attrs["footing"]`` says in words who had which priors. ``attrs["baseline"]`` is the mean
        score of always guessing the training fold's largest class, or NaN if the scorer cannot
        score that.
    """
    whole = Training.from_table(X, y)
    built_in = [*MODELS] if priors is None else [*MODELS, QUADRATIC]
    others = _checked_others(others, built_in)
    if cv is None:
        cv = choose_splits("comparison", whole.classes, whole.codes, groups, seed=random_state)
    if groups is not None:
        groups = np.asarray(groups)
    splits = given_splits(cv, whole.codes, groups)
    if n_components is None:
        n_components = range(1, min(whole.most_components, 20) + 1)
    with collecting():  # The table's warnings were given when it was validated.
        intervals = as_table(X) if others else None
    validation = CrossValidation(
        whole=whole,
        table=intervals,
        groups=groups,
        ordered=cv.kind == "time" if isinstance(cv, Splits) else isinstance(cv, TimeSeriesSplit),
        search={"deltas": deltas, "n_components": n_components, "orthogonality": orthogonality},
        scoring=scoring,
        priors=whole.priors_by_name(priors),
        others=others,
        seed=random_state,
    )
    jobs = (delayed(validation.score_fold)(*split) for split in splits)
    folds: dict[str, list[float]] = {}
    baselines = []
    with tracking(progress, len(splits), "Comparing") as advance:
        for scores, baseline in Parallel(n_jobs, return_as="generator")(jobs):
            folds[f"fold {len(folds) + 1}"] = scores
            baselines.append(baseline)
            advance(1)
    for note in _table_notes(whole, deltas) + _footing_notes(whole, priors, others):
        warn(note)
    table = pd.DataFrame(folds, index=pd.Index([*built_in, *others], name="model"))
    table = pd.concat(
        {"mean": table.mean(axis=1), "std": table.std(axis=1).fillna(0)}, axis=1
    ).join(table)
    table.attrs = {"footing": _footing(priors, others), "baseline": float(np.mean(baselines))}
    if provenance(X):
        table.attrs["simulated"] = True
    return table


def tied_with_best(table: pd.DataFrame) -> list[Any]:
    """Name the best model of a comparison, then those that tie with it, in falling order.

    A gap between two means is a tie if it is within either one's standard deviation over the folds.
    """
    ranked = table.dropna(subset="mean").sort_values("mean", ascending=False, kind="stable")
    if ranked.empty:
        return []
    best = ranked.iloc[0]
    spread = ranked["std"].clip(lower=best["std"])
    return list(ranked.index[best["mean"] - ranked["mean"] <= spread + _ROUNDING])


def _checked_others(others: Any, built_in: list[str]) -> dict[str, Any]:
    if others is None:
        return {}
    is_mapping = isinstance(others, Mapping)
    if not is_mapping or not all(_is_estimator(model) for model in others.values()):
        raise ValueError(
            "others must map names to scikit-learn classifiers, as in {'Forest': make_pipeline("
            f"IntervalFeatures(), RandomForestClassifier())}}; got {others!r}."
        )
    taken = [name for name in others if name in built_in]
    if taken:
        raise ValueError(f"others repeats the built-in name {listing(taken)}. Choose another.")
    return dict(others)


def _is_estimator(model: Any) -> bool:
    return hasattr(model, "fit") and hasattr(model, "get_params") and not isinstance(model, type)


def _table_notes(whole: Training, deltas: Any) -> list[str]:
    tried = deltas if np.ndim(deltas) else [deltas]
    largest = DELTAS[-1] if deltas is None else max(resolve_delta(delta) for delta in tried)
    return zero_width_notes(whole.data, largest) + whole.notes


def _footing_notes(whole: Training, priors: Any, others: dict[str, Any]) -> list[str]:
    """Warn where some models go by the classes' shares, and the rest by quite other priors."""
    counts = whole.scatter.counts
    rows_per_prior = counts / whole.priors(priors)
    if rows_per_prior.max() <= _IMBALANCE * rows_per_prior.min():
        return []
    if priors is None:
        return [
            f"The classes are imbalanced ({counts.min():,.0f} to {counts.max():,.0f} rows), and "
            "the Mallows rule has equal priors while the other three use the classes' shares, so "
            "the ranking may reflect the priors. Set priors='empirical', or priors='equal' with "
            "scoring='balanced_accuracy'."
        ]
    if others:
        return [
            f"The priors do not reach {listing(others)}, and most classifiers go by the classes' "
            "shares, which differ from them. Set priors='empirical', or see that these estimators "
            "weigh the classes in the same way."
        ]
    return []


def _footing(priors: Any, others: dict[str, Any]) -> str:
    if priors is None:
        words = "equal priors for the Mallows rule, the classes' shares for the other three"
    elif is_equal(priors):
        words = "equal priors"
    else:
        which = "the classes' shares as priors" if isinstance(priors, str) else "the given priors"
        words = f"{which}, added to the Mallows rule too"
    return f"{words}; own priors for {listing(others)}" if others else words
