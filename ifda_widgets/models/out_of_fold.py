"""Judge each row by a fit that did not see it: the folds, their fits, and pooled diagnostics."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
import pandas as pd
from sklearn.base import clone

from ..common.arrays import Ints
from ..common.inputs import ColumnLike, TableLike
from ..common.messages import collecting, listing, warn
from ..common.progress import Progress, tracking
from ..tables.labels import as_labels, categories_of, natural_order
from .classifier import NearestClassifier, one_column
from .diagnostics import Diagnostics
from .rows import Rows, check_tau
from .search import IFDACV
from .settings import check_settings
from .splits import Split, Splits, SplitterLike, choose_splits, given_splits, warn_of_gaps
from .training import Training

OurClassifier = NearestClassifier | IFDACV
_MOST_WARNINGS = 3


@dataclass(frozen=True)
class OutOfFold:
    """A model, a validated table, and the splits over which the model is refitted."""

    model: Any  # Only its settings count.
    whole: Training
    splits: list[Split]
    description: str  # For a caption, such as "folds by group".

    @classmethod
    def of(cls, model: Any, X: Any, y: Any, groups: Any, cv: SplitterLike) -> Self:
        """Validate a user's arguments, and warn of what makes the folds unfair."""
        is_ours = isinstance(model, OurClassifier)
        whole = Training.from_table(X, one_column(y), groups, is_ours and model.robust)
        if is_ours:
            check_settings(**model.get_params(deep=False))
            whole.check_class_weight(model.class_weight)
        whole.warn_of_bounds()
        if cv is None:
            cv = choose_splits("diagnosis", whole.classes, whole.codes, groups)
        if isinstance(cv, Splits):
            return cls(model, whole, cv.pairs, cv.description)
        splits = given_splits(cv, whole.codes, whole.groups)
        for train, test in splits:
            if len(seen := np.intersect1d(train, test)):
                raise ValueError(
                    f"A split of cv both trains and tests on row {listing(whole.data.index[seen])}"
                    ". Give splits whose test rows are held out."
                )
        groups = whole.groups
        if groups is not None and any(np.isin(groups[a], groups[b]).any() for a, b in splits):
            warn(
                "cv puts rows of one group on both sides of a split, so the scores may be too high "
                "for new groups. Leave cv out, or pass a splitter such as GroupKFold."
            )
        warn_of_gaps(whole.classes, whole.codes, splits, len(splits))
        return cls(model, whole, splits, "folds")

    def fit(self, train: Ints) -> NearestClassifier:
        """Return one of the kit's classifiers, fitted to some rows. They may lack a class."""
        whole = self.whole
        model = clone(self.model)
        if hasattr(model, "priors") and getattr(model, "rule", None) != "mallows":
            model.priors = whole.priors_by_name(model.priors)
        if not isinstance(model.class_weight, str | None):
            present = list(whole.classes[np.unique(whole.codes[train])])
            costs = model.class_weight.items()
            model.class_weight = {label: cost for label, cost in costs if label in present}
        if isinstance(model, IFDACV):
            rows = whole.given.take(train).bounds(), whole.classes[whole.codes[train]]
            groups = None if whole.groups is None else whole.groups[train]
            return model.set_params(progress=False).fit(*rows, groups).best_estimator_
        model.fit_training(whole.subset(train))
        return model

    def tested_once(self) -> Self:
        """Keep each row's first test alone, which of repeated folds is the first repeat."""
        is_new = np.ones(len(self.whole.codes), bool)
        splits = []
        for train, test in self.splits:
            if is_new[test].any():
                splits.append((train, test[is_new[test]]))
                is_new[test] = False
        return replace(self, splits=splits)

    def tracked(self, progress: Progress, label: str) -> Iterator[Split]:
        """Yield the splits, and show how many are done."""
        with tracking(progress, len(self.splits), label) as advance:
            for split in self.splits:
                yield split
                advance(1)

    @property
    def caption(self) -> str:
        """Say which rows are judged, and over which folds."""
        n = len(self.whole.codes)
        tested = len(np.unique(np.concatenate([test for _, test in self.splits])))
        rows = f"{n:,} rows" if tested == n else f"{tested:,} of {n:,} rows"
        folds = f"{len(self.splits):,} {self.description}" if len(self.splits) > 1 else "1 split"
        return f"{rows}, out of fold ({folds})"


def warn_of_folds(notes: list[str]) -> None:
    """Pass on the first few warnings that the folds gave."""
    for note in notes[:_MOST_WARNINGS]:
        warn(f"In some folds: {note}")


class PooledDiagnostics(Diagnostics):
    """Diagnostics whose rows were measured by several fits, each with its own farness."""

    def __init__(self, rows: Rows, caption: str, farness_source: str, notes: list[str]) -> None:
        self.classes = rows.labels
        self.rows = rows
        self.caption = caption
        self.farness_source = farness_source
        self._notes = notes

    @property
    def notes(self) -> list[str]:
        """What to keep in mind when reading these diagnostics."""
        return list(self._notes)


def cross_diagnose(
    model: OurClassifier,
    X: TableLike,
    y: ColumnLike,
    groups: ColumnLike | None = None,
    cv: SplitterLike = None,
    tau: float = 0.99,
    progress: Progress = True,
) -> Diagnostics:
    """Diagnose each row with a fit that never saw it.

    A row's class, distances and farness all come from that fit. Distances from different fits are
    on slightly different scales, but ℓDAC and farness can be pooled. If a fit lacks a row's class,
    as it does for a class of one row, the row is an error with ℓDAC and farness 1.

    Parameters
    ----------
    model : IFDA, IFDACV or IntervalQDA
        Only its settings are used, and it is not changed. An ``IFDACV`` tunes inside each fold.
        Bounds may be missing if it is robust, and each fold then learns its own imputed values.
    X : interval table of shape (n, p)
        The rows.
    y : column of shape (n,)
        Their classes.
    groups : column of shape (n,), optional
        Each row's source, such as a person. The default folds keep each group whole.
    cv : int, splitter or list of splits, optional
        As in scikit-learn. By default ten folds, to which each class's rows or groups are dealt in
        turn. A row is judged by the first split that tests it, and is left out if none does.
    tau : float, default 0.99
        τ, the farness above which a row is an outlier.
    progress : bool or callable, default True
        Whether to show a bar; or a function that is told the finished share.

    Returns
    -------
    Diagnostics
        Its rows are in the order of ``X``. Its ``caption``, which charts print, names the folds.

    Examples
    --------
    >>> import ifda_widgets as iw
    >>> watch = iw.datasets.load_smartwatch()
    >>> X, y = watch[["x", "y", "z"]], watch["exercise"]
    >>> iw.cross_diagnose(iw.IFDA(), X, y, groups=watch["person"]).caption
    '637 rows, out of fold (10 folds by group)'
    """
    if not isinstance(model, OurClassifier):
        raise TypeError(
            f"model must be an IFDA, an IFDACV or an IntervalQDA; got {model!r}. For another "
            "classifier, give the result of cross_val_predict to Diagnostics.from_probabilities."
        )
    check_tau(tau)
    folds = OutOfFold.of(model, X, y, groups, cv).tested_once()
    whole = folds.whole
    labels = whole.classes[whole.codes]
    with collecting() as notes:
        reports = [
            folds.fit(train).diagnose(whole.given.take(test), labels[test], tau)
            for train, test in folds.tracked(progress, "Cross-validating")
        ]
        categories = categories_of(as_labels(one_column(y), pd.RangeIndex(len(labels))))
    warn_of_folds(notes)
    rows = _pooled([report.rows for report in reports], folds)
    return PooledDiagnostics(
        replace(rows, order=natural_order(whole.classes, categories)),
        " · ".join(filter(None, [whole.data.caption, folds.caption])),
        reports[0].farness_source,
        list(dict.fromkeys(note for report in reports for note in report.notes)),
    )


def _pooled(parts: list[Rows], folds: OutOfFold) -> Rows:
    """Join the folds' rows in the table's order, and code their classes as the whole table does."""
    classes = folds.whole.classes
    positions = np.concatenate([test for _, test in folds.splits])
    order = np.argsort(positions)
    code_of = {label: code for code, label in enumerate(classes)}
    recodings = [np.array([code_of[label] for label in part.labels]) for part in parts]
    arrays: dict[str, Any] = {}
    for name, value in vars(parts[0]).items():
        if isinstance(value, np.ndarray) and name != "labels":
            pieces = [getattr(part, name) for part in parts]
            if name in ("true", "given", "predicted", "alternative"):
                pieces = [codes[piece] for codes, piece in zip(recodings, pieces, strict=True)]
            arrays[name] = np.concatenate(pieces)[order]
    index = folds.whole.data.index[positions[order]]
    return replace(parts[0], index=index, labels=classes, g=len(classes), **arrays)
