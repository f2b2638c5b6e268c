"""Cross-validation for the Explorer's Tune and Compare tabs. It sees the training rows alone."""

from typing import Any

import pandas as pd

from ..common.messages import collecting
from ..common.progress import Progress
from ..models.comparison import compare
from ..models.search import IFDACV
from .snapshot import Snapshot

NOT_FOR_TUNING = {"classifier", "delta", "n_components", "farness"}  # Its scores ignore these.
_PRIORS = {"accuracy": "empirical", "balanced_accuracy": "equal"}


def tune(snapshot: Snapshot, progress: Progress) -> IFDACV:
    """Cross-validate δ and s, under the other settings. The result's ``cv`` is a ``Splits``."""
    if not snapshot.offers("directions"):
        raise ValueError(
            f"{snapshot.model_name} has nothing to tune. Choose IFDA as the classifier."
        )
    dataset = snapshot.dataset
    rows = dataset.training_rows
    search = IFDACV(cv=dataset.splits(rows, "tuning"), progress=progress)
    settings = snapshot.settings.parameters
    shared = (settings.keys() & search.get_params().keys()) - NOT_FOR_TUNING
    search.set_params(**{name: settings[name] for name in shared})
    search.set_params(solver=snapshot.training.quick_solver(search.solver))
    groups = None if dataset.groups is None else rows[dataset.groups]
    return search.fit(rows[list(snapshot.settings.variables)], rows[dataset.target], groups)


def comparison(snapshot: Snapshot, scoring: str, progress: Progress) -> pd.DataFrame:
    """Return the result of :func:`compare`, with words for its folds in ``attrs["folds"]``.

    Every model gets the priors that suit the score, which ``attrs["scoring"]`` names.
    """
    dataset = snapshot.dataset
    rows = dataset.training_rows
    splits = dataset.splits(rows, "comparison")
    orthogonality: Any = snapshot.settings.orthogonality
    with collecting():  # The snapshot's notes already have the training rows' warnings.
        table = compare(
            rows[list(snapshot.settings.variables)],
            rows[dataset.target],
            cv=splits,
            groups=None if dataset.groups is None else rows[dataset.groups],
            scoring=scoring,
            priors=_PRIORS[scoring],
            orthogonality=orthogonality,
            progress=progress,
            others=snapshot.others,
            robust=snapshot.settings.robust,
        )
    table.attrs.update(folds=splits.description, scoring=scoring)
    return table
