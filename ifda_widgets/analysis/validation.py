"""Tune and compare on an analysis's training rows, with folds that respect its groups or times."""

from typing import Any

import pandas as pd
from sklearn.model_selection import GroupShuffleSplit, StratifiedGroupKFold, TimeSeriesSplit

from ..common.messages import collecting
from ..common.progress import Progress
from ..models.comparison import compare
from ..models.search import IFDACV
from ..tables.times import time_order
from .snapshot import Snapshot

_PRIORS = {"accuracy": "empirical", "balanced_accuracy": "equal"}


def tune(snapshot: Snapshot, progress: Progress) -> IFDACV:
    """Cross-validate δ and s, under the snapshot's other settings."""
    if not snapshot.offers("directions"):
        raise ValueError("IntervalQDA has nothing to tune. Choose IFDA as the classifier.")
    X, y, groups = _training_rows(snapshot)
    settings = snapshot.settings.parameters
    del settings["delta"], settings["n_components"], settings["farness"]
    if settings["solver"] == "exact":
        settings["solver"] = "auto"  # Hundreds of enumerations would take hours.
    cv = None if groups is None else GroupShuffleSplit(30, test_size=0.5, random_state=0)
    return IFDACV(cv=cv, progress=progress, **settings).fit(X, y, groups)


def comparison(snapshot: Snapshot, scoring: str, progress: Progress) -> pd.DataFrame:
    """Return the result of :func:`compare`, with words for its folds in ``attrs["folds"]``.

    Every model gets the priors that suit the score.
    """
    X, y, groups = _training_rows(snapshot)
    cv, folds = None, "stratified folds"
    if groups is not None:
        folds = "folds by group"
        if y.groupby(groups.to_numpy()).nunique().max() == 1:
            # Otherwise a fold is rich in the classes that its training rows lack, and the priors
            # work against every model.
            cv = StratifiedGroupKFold(min(4, groups.nunique(), y.value_counts().max()))
            folds = "stratified folds by group"
    elif snapshot.dataset.time is not None:
        cv, folds = TimeSeriesSplit(4), "folds in time order"
    with collecting():  # The snapshot's notes already have the training rows' warnings.
        table = compare(
            X,
            y,
            cv=cv,
            groups=groups,
            scoring=scoring,
            priors=_PRIORS[scoring],
            orthogonality=snapshot.settings.orthogonality,
            progress=progress,
        )
    table.attrs["folds"] = folds
    return table


def _training_rows(snapshot: Snapshot) -> tuple[pd.DataFrame, pd.Series, Any]:
    dataset = snapshot.dataset
    rows = dataset.inputs["data"].iloc[dataset.parts["train"]]
    if dataset.time is not None and dataset.groups is None:
        rows = rows.iloc[time_order(rows[dataset.time])]
    groups = None if dataset.groups is None else rows[dataset.groups]
    return rows[list(snapshot.settings.variables)], rows[dataset.target], groups
