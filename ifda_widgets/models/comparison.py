"""Compare IFDA's two rules with LDA and other classifiers, by nested cross-validation."""

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, Literal

import numpy as np
import pandas as pd
from joblib import Parallel, delayed
from sklearn.base import BaseEstimator

from ..common.arrays import Floats
from ..common.inputs import ClassWeight, ColumnLike, Delta, Priors, TableLike
from ..common.messages import collecting, listing, warn
from ..common.progress import Progress, tracking
from ..core.latent import LAWS
from ..tables.intervals import as_table, provenance
from .caught_warnings import SKLEARN_LOCK
from .cross_validation import CrossValidation, built_in_names, default_counts, untuned_classifiers
from .data_checks import zero_width_notes
from .folds import code_groups
from .gaps import GAP_COLUMNS, PairedScores, warn_of_absent_classes
from .others import checked_others, labels_for_sklearn
from .search import deltas_to_try
from .settings import DECLARED, check_names
from .splits import (
    Scoring,
    Seed,
    Split,
    SplitterLike,
    choose_splits,
    given_splits,
    is_in_time_order,
)
from .training import Training, is_equal

# compare decides these settings itself. The user may give any other.
DECIDED_BY_COMPARE = (
    "variables",
    "classifier",
    "delta",
    "n_components",
    "rule",
    "priors",
    "farness",
)
_IMBALANCE = 1.5  # Priors are taken to matter once one class has so many times another's rows.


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
    class_weight: ClassWeight = None,
    **settings: Any,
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
        As in scikit-learn, except where a fold lacks a class. "balanced_accuracy" then takes that
        class's mean recall in the folds that test it, so each class counts equally in the mean.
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
        One that does not read intervals as numbers is given the columns of
        :class:`IntervalFeatures`. One that asks for ``groups`` gets them.
    robust : bool, default False
        Whether gross and missing bounds are replaced, as for :class:`IFDA`. That is learnt from
        each training fold, and all models get the same imputed values, ``others`` too.
    class_weight : mapping or "balanced", optional
        The cost of missing each class, as for :class:`IFDA`. It multiplies the priors of every
        model but ``others``. It does not weigh the score, so accuracy is usually lower with costs.
    **settings
        Any other setting of the kit's classifiers, such as ``solver``. It goes to those that
        take it. ``rule`` and ``farness`` cannot be set.

    Returns
    -------
    DataFrame
        A row for each model: the ``mean`` and ``std`` of its scores, and its score in each fold.
        Then its ``gap``, which is the best mean minus its own, and that gap's 95% interval, from
        ``gap_low`` to ``gap_high``. A model is clearly behind if ``gap_low`` is above 0. Otherwise
        these rows show no clear difference, which does not mean that the two are equal.

        For "accuracy" and "balanced_accuracy" the interval resamples the paired out-of-fold results
        of whole ``groups``; or else of stretches of time, if the folds are in time order; or else
        of rows. Any other score, or fewer than six groups, gets a corrected t interval from the
        folds' paired scores, which is NaN for a single fold. ``attrs["intervals"]`` says which.
        Where a rare class makes the intervals unreliable they are NaN, with a warning that
        ``attrs["no_verdict"]`` repeats.

        ``attrs["footing"]`` says in words who had which priors. ``attrs["baseline"]`` is the mean
        score of always guessing the training fold's largest class, or NaN if the scorer cannot
        score that. ``attrs["baseline_gap_low"]`` is its ``gap_low``.
        ``pd.DataFrame(attrs["chosen"])`` has the ``delta`` and ``n_components`` that were chosen,
        for each ``fold`` and each ``model`` of IFDA's.

    Examples
    --------
    >>> import ifda_widgets as iw
    >>> watch = iw.datasets.load_smartwatch()
    >>> X, y = watch[["x", "y", "z"]], watch["exercise"]
    >>> scores = iw.compare(X, y, groups=watch["person"], deltas=[0.25], priors="empirical")
    >>> scores["mean"].idxmin()
    'LDA on centres'
    """
    check_names(settings, DECLARED.keys() - DECIDED_BY_COMPARE)
    whole = Training.from_table(X, y, robust=robust)
    whole.check_class_weight(class_weight)
    whole.warn_of_bounds()
    built_in = built_in_names(priors)
    others = checked_others(others, built_in)
    with SKLEARN_LOCK:
        if cv is None:
            cv = choose_splits("comparison", whole.classes, whole.codes, groups, seed=random_state)
        groups = None if groups is None else np.asarray(groups)
        splits = given_splits(cv, whole.codes, groups)
    if n_components is None:
        n_components = default_counts(whole)
    named = replace(whole, classes=labels_for_sklearn(whole.classes))
    weights = priors if isinstance(priors, str | None) else whole.priors(priors)
    costs = whole.class_weights(class_weight, whole.priors(priors))
    if not isinstance(class_weight, str | None):
        class_weight = dict(zip(named.classes, costs, strict=True))
    with collecting():  # The table's warnings were given when it was validated.
        intervals = as_table(X) if others else None
    in_time_order = is_in_time_order(cv)
    group_codes = code_groups(groups, len(whole.codes))
    paired = PairedScores.of(splits, whole.codes, group_codes, in_time_order, scoring)
    cross_validation = CrossValidation(
        whole=named,
        table=intervals,
        groups=groups,
        in_time_order=in_time_order,
        grid={"deltas": deltas, "n_components": n_components},
        settings={"orthogonality": orthogonality, "robust": robust, **settings},
        scoring=scoring,
        priors=named.priors_by_name(weights),
        class_weight=class_weight,
        others=others,
        seed=random_state,
        paired=paired,
    )
    jobs = (delayed(cross_validation.score_fold)(*split) for split in splits)
    names = pd.Index([*built_in, *others], name="model")
    recalls = []
    chosen = []
    raised: dict[str, Warning] = {}
    points = np.zeros((len(names) + 1, paired.n_units))  # The baseline comes last.
    with tracking(progress, len(splits), "Comparing") as advance:
        results = Parallel(n_jobs, return_as="generator")(jobs)
        for fold, (fold_recalls, fold_points, in_fold, choices) in enumerate(results, 1):
            chosen += [{"fold": fold, **choice} for choice in choices]
            raised |= {str(each): each for each in in_fold}
            recalls.append(fold_recalls)
            points += fold_points
            advance(1)
    for each in raised.values():
        warnings.warn(each, stacklevel=2)
    largest_delta = max(deltas_to_try(deltas))
    for note in zero_width_notes(whole.data, largest_delta) + whole.notes:
        warn(note)
    untuned = untuned_classifiers(priors)
    with_own_priors = [
        *(name for name in untuned if "priors" not in untuned[name].parameters),
        *others,
    ]
    _warn_of_uneven_priors(whole, priors, class_weight, with_own_priors)
    paired = paired.checked(splits, whole.classes, whole.priors(priors) * costs)
    warn_of_absent_classes(scoring, paired, len(splits), whole.classes)
    if paired.no_verdict:
        warn(paired.no_verdict)
    table = _table(names, splits, paired.scores(np.array(recalls)), points, paired)
    table.attrs["footing"] = _priors_used(priors, class_weight, with_own_priors)
    table.attrs["chosen"] = chosen
    if provenance(X):
        table.attrs["simulated"] = True
    return table


def _table(
    names: pd.Index, splits: list[Split], scores: Floats, points: Floats, paired: PairedScores
) -> pd.DataFrame:
    """Lay out the (folds, models) scores, whose last model is the baseline."""
    folds = [f"fold {number}" for number in range(1, len(splits) + 1)]
    by_fold = pd.DataFrame(scores[:, :-1].T, names, folds)
    summary = {"mean": by_fold.mean(axis=1), "std": by_fold.std(axis=1).fillna(0)}
    table = pd.DataFrame(summary).join(by_fold)
    best = int(table["mean"].fillna(-np.inf).argmax())
    gaps = paired.gaps(splits, scores, points, best)
    table[GAP_COLUMNS] = gaps.to_numpy()[:-1]
    table.attrs = {
        "baseline": float(scores[:, -1].mean()),
        "baseline_gap_low": float(gaps["gap_low"].iloc[-1]),
    } | gaps.attrs
    return table


def _warn_of_uneven_priors(
    whole: Training, priors: Priors, class_weight: ClassWeight, others: list[str]
) -> None:
    """Warn where some models go by the classes' shares, and the rest by quite other priors."""
    counts = whole.scatter.counts
    weights = whole.priors(priors)
    costs = whole.class_weights(class_weight, weights)

    def is_uneven(weights: Floats) -> bool:
        return bool((counts / weights).max() > _IMBALANCE * (counts / weights).min())

    # Under "balanced" costs the priors make no difference.
    if priors is None and is_uneven(weights) and not isinstance(class_weight, str):
        warn(
            f"The classes are imbalanced ({counts.min():,.0f} to {counts.max():,.0f} rows), and "
            "the Mallows rule has equal priors while the other three use the classes' shares, so "
            "the ranking may reflect the priors. Set priors='empirical', or priors='equal' with "
            "scoring='balanced_accuracy'."
        )
    elif others and is_uneven(weights * costs):
        given = "priors" if class_weight is None else "priors and costs"
        remedy = "priors='empirical'" + ("" if class_weight is None else " and no costs")
        warn(
            f"The {given} do not reach {listing(others)}, and most classifiers go by the classes' "
            f"shares, which differ from them. Set {remedy}, or see that these estimators weigh "
            "the classes in the same way."
        )


def _priors_used(priors: Priors, class_weight: ClassWeight, others: list[str]) -> str:
    """Say which models had which priors and costs."""
    if isinstance(class_weight, str):
        words = "balanced costs, which act as equal priors"
    elif priors is None:
        words = "equal priors for the Mallows rule, the classes' shares for the other three"
    elif is_equal(priors):
        words = "equal priors"
    else:
        which = "the classes' shares as priors" if isinstance(priors, str) else "the given priors"
        words = f"{which}, added to the Mallows rule too"
    if isinstance(class_weight, dict):
        words += ", times the costs"
    own = "own priors" if class_weight is None else "own priors and no costs"
    return f"{words}; {own} for {listing(others)}" if others else words
