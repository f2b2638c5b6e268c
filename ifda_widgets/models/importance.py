"""Permutation importance: what the score loses without each variable's centres, or its ranges."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from sklearn.base import BaseEstimator
from sklearn.metrics import check_scoring

from ..common.arrays import Ints
from ..common.inputs import ColumnLike, TableLike
from ..common.messages import collecting, warn
from ..common.progress import Progress
from ..tables.building import from_centres
from ..tables.intervals import Intervals, as_table, is_interval
from .adapters import fit_clone
from .gaps import PairedScores, warn_of_absent_classes
from .others import OtherClassifier, is_estimator, labels_for_sklearn
from .out_of_fold import OurClassifier, OutOfFold, warn_of_folds
from .splits import Scoring, SplitterLike, is_in_time_order

PARTS = ("centre", "range")
# A small table is shuffled more often, up to this many times, until so many rows are scored.
_MOST_SHUFFLES = 20
_ROWS_WANTED = 3000


def importance(
    model: BaseEstimator,
    X: TableLike,
    y: ColumnLike,
    groups: ColumnLike | None = None,
    cv: SplitterLike = None,
    scoring: Scoring = None,
    progress: Progress = True,
) -> pd.DataFrame:
    """Measure, out of fold, how much a classifier relies on each variable's centres and ranges.

    Each fold's test rows are scored as they are, and then with one variable's centres shuffled and
    its ranges kept, or the reverse. The values are shuffled over the whole table, so a fold may be
    one row, or one class. That is done up to 20 times, in the same way on every run.

    A drop describes this model, and not the variable alone. Correlated variables can share their
    importance, so that each looks needless. If the model uses their difference, each can instead
    look essential, since shuffling makes rows unlike any real one.

    Parameters
    ----------
    model : scikit-learn classifier
        One of the kit's, or your own, which is fitted as ``others`` are in :func:`compare`. Only
        clones are fitted. Bounds may be missing for a robust model of the kit's, and are imputed
        before they are shuffled.
    X : interval table of shape (n, p)
        The rows.
    y : column of shape (n,)
        Their classes.
    groups : column of shape (n,), optional
        Each row's source, such as a person. The default folds keep each group whole.
    cv : int, splitter or list of splits, optional
        As in scikit-learn. By default the ten folds of :func:`cross_diagnose`. A row whose class
        a fit lacks, as for a class of one row, is an error with or without shuffling.
    scoring : str or callable, optional
        As in :func:`compare`; by default accuracy. With a rare class, use "balanced_accuracy".
    progress : bool or callable, default True
        Whether to show a bar; or a function that is told the finished share.

    Returns
    -------
    DataFrame
        A row for each variable and part, "centre" or "range": the mean ``drop`` in the score, and
        its 95% interval, from ``low`` to ``high``. The intervals are those of :func:`compare`'s
        gaps, and are not corrected for their number. ``attrs`` names the ``scoring``, the
        ``folds`` and the source of the ``intervals``.

    Examples
    --------
    >>> import ifda_widgets as iw
    >>> watch = iw.datasets.load_smartwatch()
    >>> X, y = watch[["x", "y", "z"]], watch["exercise"]
    >>> table = iw.importance(iw.IFDA(delta=0), X, y, groups=watch["person"])
    >>> table.xs("range", level="part")["drop"].tolist()
    [0.0, 0.0, 0.0]
    """
    if not is_estimator(model):
        raise TypeError(f"model must be a classifier, such as iw.IFDA(); got {model!r}.")
    scoring = "accuracy" if scoring is None else scoring
    scorer = check_scoring(model, scoring)
    folds = OutOfFold.of(model, X, y, groups, cv)
    whole = folds.whole
    paired = PairedScores.of(folds.splits, whole.codes, whole.groups, is_in_time_order(cv), scoring)
    # One model is compared with itself here, so what it weighs each class by is no concern.
    paired = paired.checked(folds.splits, whole.classes, np.bincount(whole.codes).astype(float))
    warn_of_absent_classes(scoring, paired, len(folds.splits), whole.classes)
    if paired.no_verdict:
        warn(paired.no_verdict)
    n = len(whole.codes)
    shuffles = min(_MOST_SHUFFLES, math.ceil(_ROWS_WANTED / n))
    rng = np.random.default_rng(0)
    donors = np.array([rng.permutation(n) for _ in range(shuffles)])
    recalls: list[Any] = []
    points = np.zeros((2 * len(whole.data.names) + 1, paired.n_units))
    with collecting() as notes:
        plain = [name for name, column in as_table(X).items() if not is_interval(column)]
        for train, test in folds.tracked(progress, "Shuffling"):
            fitted, data, labels = _fit(folds, train, plain)
            truth = np.tile(labels[test], shuffles)
            tables: Iterator[Any] = _shuffled(
                data, np.tile(test, shuffles), donors[:, test].ravel()
            )
            if not isinstance(fitted, OurClassifier):
                tables = (_as_frame(each, plain) for each in tables)
            if paired.scoring is None:
                recalls.append([[scorer(fitted, each, truth)] for each in tables])
                continue
            hits = np.array([np.ravel(fitted.predict(each)) == truth for each in tables])
            hits = hits.reshape(len(hits), shuffles, -1).mean(1)
            recalls.append(paired.recalls(test, hits))
            points += paired.points(test, hits)
    warn_of_folds(notes)
    gaps = paired.gaps(folds.splits, paired.scores(np.array(recalls)), points, best=0)
    keys = [(name, part) for name in whole.data.names for part in PARTS]
    index = pd.MultiIndex.from_tuples(keys, names=["variable", "part"])
    table = pd.DataFrame(gaps.to_numpy()[1:], index, ["drop", "low", "high"])
    table.attrs = gaps.attrs | {"folds": folds.caption, "simulated": bool(whole.data.caption)}
    table.attrs["scoring"] = scoring if isinstance(scoring, str) else "score"
    return table


def _fit(folds: OutOfFold, train: Ints, plain: list[Any]) -> tuple[Any, Intervals, Any]:
    """Return a fold's fitted model, all the rows as it screens them, and their labels for it."""
    whole = folds.whole
    model = folds.model
    data = whole.data
    if isinstance(model, OurClassifier) and not isinstance(model, OtherClassifier):
        fitted = folds.fit(train)
        if whole.screening:
            data = fitted.check_input(whole.given)
            # With no marks, the shuffled rows are not screened again, and bring no warning.
            data = replace(data, replaced=np.zeros_like(data.replaced))
        return fitted, data, whole.classes[whole.codes]
    if whole.screening:
        data = whole.subset(train).screened(whole.given)
    labels = labels_for_sklearn(whole.classes)[whole.codes]
    groups = None if whole.groups is None else whole.groups[train]
    estimator = model.estimator if isinstance(model, OtherClassifier) else model
    rows = _as_frame(data.take(train), plain)
    return fit_clone("The model", estimator, rows, labels[train], groups), data, labels


def _shuffled(data: Intervals, rows: Ints, donors: Ints) -> Iterator[Intervals]:
    """Yield some rows as they are, and then with each part of each variable from the donors."""
    kept = data.take(rows)
    yield kept
    for j in range(len(data.names)):
        for part in ("centres", "ranges"):
            values = getattr(kept, part).copy()
            values[:, j] = getattr(data, part)[donors, j]
            yield replace(kept, **{part: values})


def _as_frame(data: Intervals, plain: list[Any]) -> pd.DataFrame:
    """Return an interval table, in which the variables named in ``plain`` are numbers."""
    table = from_centres(data.centres, data.ranges, data.names)
    for name in plain:
        table[name] = data.centres[:, data.names.index(name)]
    return table
