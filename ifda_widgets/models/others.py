"""Users' own scikit-learn classifiers, fitted to interval tables and diagnosed beside ours."""

from collections.abc import Collection, Mapping
from typing import Any

import numpy as np
import pandas as pd
from sklearn.base import BaseEstimator, clone
from sklearn.pipeline import make_pipeline
from sklearn.utils.multiclass import type_of_target

from ..common.arrays import Floats
from ..common.inputs import TableLike
from ..common.messages import collecting, listing, warn
from ..common.progress import Progress, tracking
from ..core.ldac import distances_of_probabilities
from ..tables.building import from_centres
from ..tables.intervals import Intervals
from .caught_warnings import SKLEARN_LOCK, caught_warnings
from .classifier import NearestClassifier
from .features import IntervalFeatures
from .folds import deal
from .qda import IntervalQDA
from .settings import CLASSIFIERS, DECLARED
from .training import Training
from .training_summary import TrainingSummary, record_variables

Others = Mapping[str, BaseEstimator]
FOLDS = 5
_MOST_WARNINGS = 3


def checked_others(others: Any, built_in: Collection[str]) -> dict[str, Any]:
    """Return a clone of each estimator, so that nothing done here or later reaches across."""
    others = {} if others is None else others
    if not isinstance(others, Mapping) or not all(map(_is_estimator, others.values())):
        raise ValueError(
            "others must map names to scikit-learn classifiers, as in {'Forest': "
            f"RandomForestClassifier()}}; got {others!r}."
        )
    taken = [name for name in others if name in built_in]
    if taken:
        raise ValueError(f"others repeats the built-in name {listing(taken)}. Choose another.")
    return {name: clone(estimator) for name, estimator in others.items()}


def _is_estimator(model: Any) -> bool:
    return hasattr(model, "fit") and hasattr(model, "get_params") and not isinstance(model, type)


def others_to_explore(others: Any) -> dict[str, Any]:
    """Check the estimators, and seed them, so that a refit differs by the edit alone."""
    clones = checked_others(others, [*CLASSIFIERS, *DECLARED["classifier"].choices.values()])
    for name, estimator in clones.items():
        if not isinstance(name, str) or not name.strip():
            raise ValueError(f"The names in others must be text, such as 'Forest'; got {name!r}.")
        if not hasattr(estimator, "predict_proba"):
            raise ValueError(
                f"others[{name!r}] has no predict_proba, which the diagnostics need. Wrap it in "
                "scikit-learn's CalibratedClassifierCV."
            )
        unseeded = [
            key
            for key, value in estimator.get_params().items()
            if key.split("__")[-1] == "random_state" and value is None
        ]
        estimator.set_params(**dict.fromkeys(unseeded, 0))
    return clones


def labels_for_sklearn(classes: Any) -> Any:
    """Return the classes or, if scikit-learn refuses them as it does intervals, their codes."""
    # Each is given three times, since scikit-learn warns of labels that are nearly all different.
    with SKLEARN_LOCK:
        is_usable = type_of_target(np.repeat(classes, 3)) in ("binary", "multiclass")
    return classes if is_usable else np.arange(len(classes))


def fit_clone(name: str, estimator: Any, table: pd.DataFrame, y: Any) -> Any:
    """Fit a clone to an interval table or, if it cannot take one, to its centres and log ranges."""
    faults = []
    for candidate in (estimator, make_pipeline(IntervalFeatures(), estimator)):
        try:
            return clone(candidate).fit(table, y)
        except Exception as error:  # It is the user's code, and may raise anything.
            faults.append(f"{type(error).__name__}: {str(error).strip().rstrip('.')}.")
            cause = error
    words = faults[0]
    if faults[1] != words:
        words = f"Given centres and log ranges: {faults[1]} Given intervals: {faults[0]}"
    raise ValueError(f"others[{name!r}] could not be fitted. {words}") from cause


class OtherClassifier(NearestClassifier):
    """A user's classifier, whose distance to a class is d = −2 log p for its probability p.

    It is the ``model`` of an Explorer that shows one of its ``others``. ``estimator_`` is the
    fitted clone, and ``out_of_fold_`` holds the training rows' (n, g) distances, each from a clone
    that did not see the row. Farness is that of :class:`IntervalQDA`.
    """

    farness_model_: IntervalQDA

    def __init__(
        self, farness: str = "held_out", robust: bool = False, estimator: Any = None, name: str = ""
    ) -> None:
        self.farness = farness
        self.robust = robust
        self.estimator = estimator
        self.name = name

    @property
    def title(self) -> str:  # type: ignore[override]
        return f"{self.name}, on intervals"

    @property
    def training_summary_(self) -> TrainingSummary:  # type: ignore[override]
        return self.farness_model_.training_summary_

    def fit_training(self, training: Training, progress: Progress = False) -> None:
        self.farness_model_ = IntervalQDA(farness=self.farness, robust=self.robust)
        self.farness_model_.fit_training(training)
        self.classes_ = training.classes
        record_variables(self, training.data)
        table = _as_table(training.data)
        y = labels_for_sklearn(training.classes)[training.codes]
        usable = training.screening.is_fitted if training.screening else np.ones(len(y), bool)
        dealt = deal(training.codes, training.groups, FOLDS)
        folds = dealt.masks
        if len(dealt.ungrouped):
            warn(
                f"Class {listing(training.classes[dealt.ungrouped])} lies in too few groups to "
                f"hold whole ones out. {self.name} is judged there on single rows, so its training "
                "accuracy may be far too high for a new group."
            )
        with (
            tracking(progress, len(folds) + 1, f"Fitting {self.name}") as advance,
            collecting(),  # IntervalQDA has said what there is to say about these rows.
        ):
            advance(0)
            with caught_warnings() as raised:
                self.estimator_ = fit_clone(self.name, self.estimator, table[usable], y[usable])
                # A class's only row is in no fold, and so keeps these distances.
                self.out_of_fold_ = self._distances(self.estimator_, table)
            advance(1)
            for held in folds:
                rest = usable & ~held
                with caught_warnings() as in_fold:
                    fitted = fit_clone(self.name, self.estimator_, table[rest], y[rest])
                    self.out_of_fold_[held] = self._distances(fitted, table[held])
                raised += in_fold
                advance(1)
        self._pass_on(raised)

    def _pass_on(self, raised: list[Warning]) -> None:
        first_lines = [str(each).strip().partition("\n")[0] for each in raised]
        for line in list(dict.fromkeys(first_lines))[:_MOST_WARNINGS]:
            warn(f"{self.name} warns: {line}")

    def _distances(self, fitted: Any, table: pd.DataFrame) -> Floats:
        probabilities = np.zeros((len(table), len(self.classes_)))
        try:
            columns = pd.Index(labels_for_sklearn(self.classes_)).get_indexer(fitted.classes_)
            probabilities[:, columns] = fitted.predict_proba(table)
        except Exception as error:
            raise ValueError(
                f"others[{self.name!r}] could not predict. {type(error).__name__}: {error}"
            ) from error
        if not np.isfinite(probabilities).all():
            raise ValueError(
                f"others[{self.name!r}] gave a probability that is not a number. Check its "
                "settings, and whether a variable is constant within a class."
            )
        return distances_of_probabilities(probabilities)

    def distances(self, X: TableLike | Intervals) -> Floats:
        table = _as_table(self.check_input(X))
        with caught_warnings() as raised:
            distances = self._distances(self.estimator_, table)
        self._pass_on(raised)
        return distances

    def predict_proba(self, X: TableLike) -> Floats:
        return np.asarray(self.estimator_.predict_proba(_as_table(self.check_input(X))))

    def decision_function(self, X: TableLike) -> Floats:
        scores = self.distances(X) / -2
        return scores[:, 1] - scores[:, 0] if scores.shape[1] == 2 else scores


def _as_table(data: Intervals) -> pd.DataFrame:
    return from_centres(data.centres, data.ranges, data.names).set_axis(data.index)
