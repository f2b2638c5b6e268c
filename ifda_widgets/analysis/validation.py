"""Cross-validation for the Explorer's headline and tabs. It sees the training rows alone."""

from typing import Any

import numpy as np
import pandas as pd

from ..common.arrays import Mask
from ..common.messages import collecting, plain
from ..common.progress import Progress
from ..core.latent import LAWS
from ..models.comparison import DECIDED_BY_COMPARE, compare
from ..models.cross_validation import RULES, default_counts, tuned_ifda, untuned_classifiers
from ..models.ifda import IFDA, quick_solver
from ..models.importance import importance
from ..models.out_of_fold import OutOfFold
from ..models.search import IFDACV, SHARED_WITH_IFDA
from .snapshot import Snapshot

# The results of Tune, and of Compare, follow every setting but these.
NOT_FOR_TUNING = ("classifier", "delta", "n_components", "farness")
NOT_FOR_COMPARING = tuple(name for name in DECIDED_BY_COMPARE if name != "variables")
_PRIORS = {"accuracy": "empirical", "balanced_accuracy": "equal"}


class CrossValidatedAccuracy:
    """The accuracy of :func:`cross_diagnose` on the training rows, computed a fold at a time."""

    def __init__(self, snapshot: Snapshot) -> None:
        self._snapshot = snapshot
        self._folds: OutOfFold | None = None
        self._hits: list[Mask] = []
        self.notes: list[str] = []  # What makes the folds unfair, or impossible.
        self.is_pending = True
        self.accuracy: float | None = None  # It stays None if the rows cannot be split.
        self.caption = ""  # It names the rows and the folds.

    def suits(self, snapshot: Snapshot) -> bool:
        """Whether another snapshot has the same rows, and gives them the same classes."""
        own = self._snapshot
        is_same_model = own.settings.key("farness") == snapshot.settings.key("farness")
        return is_same_model and own.dataset is snapshot.dataset

    def add_fold(self) -> None:
        """Fit one more fold, and classify its test rows."""
        try:
            folds = self._folds = self._folds or self._split()
            whole = folds.whole
            train, test = folds.splits[len(self._hits)]
            with collecting():  # The fit to all the rows has warned of them.
                predicted = folds.fit(train).predict(whole.given.take(test))
        except ValueError as error:
            self.notes = [str(error)]
            self.is_pending = False
            return
        self._hits.append(predicted == whole.classes[whole.codes[test]])
        if len(self._hits) == len(folds.splits):
            self.accuracy = float(np.concatenate(self._hits).mean())
            self.caption = folds.caption
            self.is_pending = False

    def _split(self) -> OutOfFold:
        snapshot = self._snapshot
        with collecting() as self.notes:
            splits = snapshot.dataset.splits(snapshot.dataset.training_rows, "diagnosis")
        model = _for_folds(snapshot).with_settings(farness="training")  # No farness is scored.
        return OutOfFold(model, snapshot.training, splits.pairs, splits.description)


def importances(snapshot: Snapshot, scoring: str, progress: Progress) -> pd.DataFrame:
    """Return the result of :func:`importance`, for the classifier on screen."""
    dataset = snapshot.dataset
    rows = dataset.training_rows
    groups = None if dataset.groups is None else rows[dataset.groups]
    table = rows[list(snapshot.settings.variables)], rows[dataset.target]
    splits = dataset.splits(rows, "diagnosis")
    drops = importance(_for_folds(snapshot), *table, groups, splits, scoring, progress)
    # The caption of the rows says too whether they are simulated or edited.
    drops.attrs |= {
        "simulated": False,
        "folds": f"{dataset.caption('train')} · {len(splits.pairs)} {splits.description}",
    }
    return drops


def _for_folds(snapshot: Snapshot) -> Any:
    model = snapshot.model
    return model.for_many_fits() if isinstance(model, IFDA) else model


def tune(snapshot: Snapshot, progress: Progress, scoring: str = "accuracy") -> IFDACV:
    """Cross-validate δ and s, under the other settings. The result's ``cv`` is a ``Splits``."""
    if not snapshot.offers("directions"):
        raise ValueError(
            f"{snapshot.model_name} has nothing to tune. Choose IFDA as the classifier."
        )
    dataset = snapshot.dataset
    rows = dataset.training_rows
    settings = _settings_except(snapshot, NOT_FOR_TUNING)
    shared = {name: value for name, value in settings.items() if name in SHARED_WITH_IFDA}
    search = IFDACV(cv=dataset.splits(rows, "tuning"), scoring=scoring, progress=progress, **shared)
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


def usable_models(snapshot: Snapshot) -> list[str]:
    """Name the models of a comparison that the Explorer can show. The rest are yardsticks."""
    return [*RULES, *untuned_classifiers("equal"), *snapshot.others]


def scored_settings(
    snapshot: Snapshot, name: str, scoring: str, progress: Progress
) -> dict[str, Any]:
    """Return the changes that show a model of :func:`comparison`, as it was fitted there.

    Each fold chose its own δ and s, so they are chosen again in that way from all training rows.
    """
    priors = _PRIORS[scoring]
    costs = snapshot.settings.class_weight
    if name in snapshot.others:
        return {"classifier": name, "class_weight": costs}
    if name not in RULES:
        untuned = untuned_classifiers(priors)[name]
        # A classifier's own default is left unsaid, so that it does not pass to the next one.
        given = None if untuned.parameters.get("priors") == priors else priors
        return {"classifier": untuned.classifier, "priors": given, "class_weight": costs}
    dataset = snapshot.dataset
    rows = dataset.training_rows
    training = snapshot.training
    settings = _settings_except(snapshot, DECIDED_BY_COMPARE)
    with collecting():  # The comparison has given these warnings.
        model = tuned_ifda(
            RULES[name],
            rows[list(snapshot.settings.variables)],
            rows[dataset.target],
            priors,
            deltas=list(LAWS),
            n_components=default_counts(training),
            cv=dataset.splits(rows, "nested"),
            scoring=scoring,
            progress=progress,
            **{key: value for key, value in settings.items() if key in SHARED_WITH_IFDA},
        )
    chosen = {key: getattr(model, key) for key in ("rule", "delta", "n_components")}
    if model.rule == "mallows":
        # The paper's rule takes no priors, but costs in the same proportions do the same.
        shares = training.priors(priors)
        if np.ptp(shares) and not isinstance(costs, str):
            weights = shares / shares.min() * training.class_weights(costs, shares)
            costs = dict(zip(map(plain, training.classes), weights.tolist(), strict=True))
        return chosen | {"classifier": "ifda", "priors": None, "class_weight": costs}
    return chosen | {"classifier": "ifda", "priors": priors, "class_weight": costs}


def _settings_except(snapshot: Snapshot, names: tuple[str, ...]) -> dict[str, Any]:
    """Return the settings that are not left to each classifier, with a solver for many fits."""
    values = vars(snapshot.settings) | {"solver": quick_solver(snapshot.settings.solver)}
    return {k: v for k, v in values.items() if k not in names and v is not None}
