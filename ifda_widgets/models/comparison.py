"""Compare IFDA's two rules with LDA and other classifiers, by nested cross-validation."""

from collections.abc import Mapping, Sequence
from typing import Any, Literal

import numpy as np
import pandas as pd
from joblib import Parallel, delayed
from sklearn.base import BaseEstimator
from sklearn.model_selection import TimeSeriesSplit

from ..common.inputs import ColumnLike, Delta, Priors, TableLike
from ..common.messages import collecting, listing, warn
from ..common.progress import Progress, tracking
from ..core.latent import LAWS
from ..tables.intervals import as_table, provenance
from .cross_validation import CrossValidation
from .search import deltas_to_try
from .splits import Scoring, Seed, Splits, SplitterLike, choose_splits, given_splits
from .training import Training, is_equal
from .widths import zero_width_notes

MODELS = (
    "IFDA, Mallows rule",
    "IFDA, Mahalanobis rule",
    "LDA on centres",
    "LDA on centres and log ranges",
)
_IMBALANCE = 1.5  # Priors are taken to matter once one class has so many times another's rows.
_ROUNDING = 1e-12  # Means that differ by less are equal.


def compare(
    X: TableLike,
    y: ColumnLike,
    *,
    cv: SplitterLike = None,
    groups: ColumnLike | None = None,
    scoring: Scoring = "accuracy",
    deltas: Sequence[Delta] = tuple(LAWS),
    n_components: int | Sequence[int] | None = None,
    orthogonality: Literal["uncorrelated", "usual"] = "uncorrelated",
    n_jobs: int | None = None,
    random_state: Seed = 0,
    progress: Progress = True,
    priors: Priors = None,
    others: Mapping[str, BaseEstimator] | None = None,
    robust: bool = False,
) -> pd.DataFrame:
    """Cross-validate IFDA's two rules, two LDAs and any other classifiers, on the same folds.

    IFDA's δ and s are chosen inside each training fold, by further folds that keep the order of a
    ``TimeSeriesSplit``, or else keep ``groups`` whole. One LDA sees the centres alone. The other
    sees the columns of :class:`IntervalFeatures`, with floors learnt from the training fold.

    Parameters
    ----------
    X : interval table of shape (n, p)
        The rows.
    y : column of shape (n,)
        Their classes.
    cv : int, splitter or list of splits, optional
        As in scikit-learn. By default four stratified folds, three times. With ``groups``, four
        folds of whole groups, which are stratified if each group lies in one class.
    groups : column of shape (n,), optional
        Each row's source, such as a person or a site.
    scoring : str or callable, default "accuracy"
        As in scikit-learn.
    deltas : sequence of float or str, default the six named distributions
        The values of δ to choose among.
    n_components : int or sequence of int, optional
        The values of s to choose among. By default 1 to min(p, 20).
    orthogonality : {"uncorrelated", "usual"}, default "uncorrelated"
        As for :class:`IFDA`.
    n_jobs : int, optional
        How many folds joblib runs at once.
    random_state : int, RandomState or None, default 0
        Seeds the stratified folds of rows. Folds by group or by time are not random.
    progress : bool or callable, default True
        Whether to show a bar; or a function that is told the finished share.
    priors : {"equal", "empirical"}, sequence or mapping, optional
        The priors of IFDA's two rules, two LDAs and :class:`IntervalQDA`. The paper's rule has no
        priors, which is to say equal ones. Unequal ones add 2σ² log(largest prior / prior) to its
        d², where σ² is the within-class inertia for each direction; that is not in the paper.
        Without ``priors`` there is no IntervalQDA, the paper's rule is left as it is, and the other
        three use the classes' shares. That is uneven, so imbalanced classes bring a warning.
    others : mapping of name to estimator, optional
        More models. A clone of each is fitted to each fold's interval table, with its own priors.
    robust : bool, default False
        Whether gross and missing bounds are replaced, as for :class:`IFDA`. That is learnt from
        each training fold, and every model gets the same stand-ins, the LDAs and ``others`` too.

    Returns
    -------
    DataFrame
        A row for each model: the ``mean`` and ``std`` of its scores, and its score in each fold.
        ``attrs["footing"]`` says in words who had which priors. ``attrs["baseline"]`` is the mean
        score of always guessing the training fold's largest class, or NaN if the scorer cannot
        score that.

    Examples
    --------
    >>> import ifda_widgets as iw
    >>> watch = iw.datasets.load_smartwatch()
    >>> X, y = watch[["x", "y", "z"]], watch["exercise"]
    >>> scores = iw.compare(X, y, groups=watch["person"], deltas=[0.25], priors="empirical")
    >>> scores["mean"].idxmin()
    'LDA on centres'
    """
    whole = Training.from_table(X, y, robust=robust)
    whole.warn_of_bounds()
    built_in = [*MODELS] if priors is None else [*MODELS, "IntervalQDA"]
    others = _checked_others({} if others is None else others, built_in)
    if cv is None:
        cv = choose_splits("comparison", whole.classes, whole.codes, groups, seed=random_state)
    if groups is not None:
        groups = np.asarray(groups)
    splits = given_splits(cv, whole.codes, groups)
    if n_components is None:
        n_components = range(1, min(whole.most_components, 20) + 1)
    with collecting():  # The table's warnings were given when it was validated.
        intervals = as_table(X) if others else None
    cross_validation = CrossValidation(
        whole=whole,
        table=intervals,
        groups=groups,
        in_time_order=cv.kind == "time"
        if isinstance(cv, Splits)
        else isinstance(cv, TimeSeriesSplit),
        grid={
            "deltas": deltas,
            "n_components": n_components,
            "orthogonality": orthogonality,
            "robust": robust,
        },
        scoring=scoring,
        priors=whole.priors_by_name(priors),
        others=others,
        seed=random_state,
    )
    jobs = (delayed(cross_validation.score_fold)(*split) for split in splits)
    folds: dict[str, list[float]] = {}
    baselines = []
    with tracking(progress, len(splits), "Comparing") as advance:
        for scores, baseline in Parallel(n_jobs, return_as="generator")(jobs):
            folds[f"fold {len(folds) + 1}"] = scores
            baselines.append(baseline)
            advance(1)
    largest_delta = max(deltas_to_try(deltas))
    for note in zero_width_notes(whole.data, largest_delta) + whole.notes:
        warn(note)
    _warn_of_uneven_priors(whole, priors, others)
    by_fold = pd.DataFrame(folds, index=pd.Index([*built_in, *others], name="model"))
    summary = {"mean": by_fold.mean(axis=1), "std": by_fold.std(axis=1).fillna(0)}
    table = pd.DataFrame(summary).join(by_fold)
    table.attrs = {"footing": _priors_used(priors, others), "baseline": float(np.mean(baselines))}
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
    if not isinstance(others, Mapping) or not all(map(_is_estimator, others.values())):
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


def _warn_of_uneven_priors(whole: Training, priors: Priors, others: dict[str, Any]) -> None:
    """Warn where some models go by the classes' shares, and the rest by quite other priors."""
    counts = whole.scatter.counts
    rows_per_prior = counts / whole.priors(priors)
    is_uneven = rows_per_prior.max() > _IMBALANCE * rows_per_prior.min()
    if is_uneven and priors is None:
        warn(
            f"The classes are imbalanced ({counts.min():,.0f} to {counts.max():,.0f} rows), and "
            "the Mallows rule has equal priors while the other three use the classes' shares, so "
            "the ranking may reflect the priors. Set priors='empirical', or priors='equal' with "
            "scoring='balanced_accuracy'."
        )
    elif is_uneven and others:
        warn(
            f"The priors do not reach {listing(others)}, and most classifiers go by the classes' "
            "shares, which differ from them. Set priors='empirical', or see that these estimators "
            "weigh the classes in the same way."
        )


def _priors_used(priors: Priors, others: dict[str, Any]) -> str:
    """Say which models had which priors."""
    if priors is None:
        words = "equal priors for the Mallows rule, the classes' shares for the other three"
    elif is_equal(priors):
        words = "equal priors"
    else:
        which = "the classes' shares as priors" if isinstance(priors, str) else "the given priors"
        words = f"{which}, added to the Mallows rule too"
    return f"{words}; own priors for {listing(others)}" if others else words
