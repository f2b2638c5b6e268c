"""Cross-validation for the Explorer's Tune and Compare tabs. It sees the training rows alone."""

from typing import Any

import pandas as pd

from ..common.messages import collecting
from ..common.progress import Progress
from ..models.comparison import DECIDED_BY_COMPARE, compare
from ..models.ifda import quick_solver
from ..models.search import IFDACV, SHARED_WITH_IFDA
from .snapshot import Snapshot

# The results of Tune, and of Compare, follow every setting but these.
NOT_FOR_TUNING = ("classifier", "delta", "n_components", "farness")
NOT_FOR_COMPARING = tuple(name for name in DECIDED_BY_COMPARE if name != "variables")
_PRIORS = {"accuracy": "empirical", "balanced_accuracy": "equal"}


def tune(snapshot: Snapshot, progress: Progress) -> IFDACV:
    """Cross-validate δ and s, under the other settings. The result's ``cv`` is a ``Splits``."""
    if not snapshot.offers("directions"):
        raise ValueError(
            f"{snapshot.model_name} has nothing to tune. Choose IFDA as the classifier."
        )
    dataset = snapshot.dataset
    rows = dataset.training_rows
    settings = _settings_except(snapshot, NOT_FOR_TUNING)
    shared = {name: value for name, value in settings.items() if name in SHARED_WITH_IFDA}
    search = IFDACV(cv=dataset.splits(rows, "tuning"), progress=progress, **shared)
    groups = None if dataset.groups is None else rows[dataset.groups]
    return search.fit(rows[list(snapshot.settings.variables)], rows[dataset.target], groups)


def comparison(snapshot: Snapshot, scoring: str, progress: Progress) -> pd.DataFrame:
    """Return the result of :func:`compare`, with words for its folds in ``attrs["folds"]``.

    Every model gets the priors that suit the score, which ``attrs["scoring"]`` names.
    """
    dataset = snapshot.dataset
    rows = dataset.training_rows
    splits = dataset.splits(rows, "comparison")
    with collecting():  # The snapshot's notes already have the training rows' warnings.
        table = compare(
            rows[list(snapshot.settings.variables)],
            rows[dataset.target],
            cv=splits,
            groups=None if dataset.groups is None else rows[dataset.groups],
            scoring=scoring,
            priors=_PRIORS[scoring],
            progress=progress,
            others=snapshot.others,
            **_settings_except(snapshot, DECIDED_BY_COMPARE),
        )
    table.attrs.update(folds=splits.description, scoring=scoring)
    return table


def _settings_except(snapshot: Snapshot, names: tuple[str, ...]) -> dict[str, Any]:
    """Return the settings that are not left to each classifier, with a solver for many fits."""
    values = vars(snapshot.settings) | {"solver": quick_solver(snapshot.settings.solver)}
    return {k: v for k, v in values.items() if k not in names and v is not None}
