"""Users' own scikit-learn classifiers, fitted to interval tables and diagnosed beside ours.

An estimator gets the interval table. If it cannot fit that, or ignores the intervals, or takes them
for categories, it gets the columns of ``IntervalFeatures``. If it refuses the labels, as XGBoost
does text, it gets them numbered from 0. It gets ``groups`` if its ``fit`` or a splitter inside it
takes them. A clone's ``random_state`` is 0 where the user's is None, so that a refit differs by an
edit alone.

The class is that of its own ``predict``. If that is not always the most probable class, as under a
threshold, each class's distance gets an offset, so that ℓDAC is ½ at the model's own boundary.
Training rows are judged over five folds. With a time these are five stretches, each judged from the
others, earlier and later. Otherwise they keep groups whole.
"""

from collections.abc import Collection, Mapping
from typing import Any

import numpy as np
import pandas as pd
from sklearn.base import BaseEstimator, clone
from sklearn.utils.multiclass import type_of_target

from ..common.arrays import Floats, Ints, Mask
from ..common.inputs import TableLike
from ..common.messages import collecting, listing, warn
from ..common.progress import Progress, tracking
from ..core.ldac import distances_of_probabilities
from ..tables.building import from_centres
from ..tables.intervals import Intervals
from .adapters import fit_clone
from .caught_warnings import SKLEARN_LOCK, caught_warnings
from .classifier import NearestClassifier
from .folds import deal
from .qda import IntervalQDA
from .settings import CLASSIFIERS, DECLARED
from .training import Training
from .training_summary import TrainingSummary, record_variables

Others = Mapping[str, BaseEstimator]
FOLDS = 5
_MOST_WARNINGS = 3
_HAIR = 1e-9  # A distance that must lose a tie is made longer by this much.


def checked_others(others: Any, built_in: Collection[str]) -> dict[str, Any]:
    """Return a clone of each estimator, so that nothing done here or later reaches across."""
    others = {} if others is None else others
    if not isinstance(others, Mapping) or not all(map(is_estimator, others.values())):
        raise ValueError(
            "others must map names to scikit-learn classifiers, as in {'Forest': "
            f"RandomForestClassifier()}}; got {others!r}."
        )
    taken = [name for name in others if name in built_in]
    if taken:
        raise ValueError(f"others repeats the built-in name {listing(taken)}. Choose another.")
    return {name: clone(estimator) for name, estimator in others.items()}


def is_estimator(model: Any) -> bool:
    """Whether this is a scikit-learn estimator, and not its class."""
    return hasattr(model, "fit") and hasattr(model, "get_params") and not isinstance(model, type)


def others_to_explore(others: Any) -> dict[str, Any]:
    """Check the estimators, and seed them, so that a refit differs by the edit alone."""
    clones = checked_others(others, [*CLASSIFIERS, *DECLARED["classifier"].choices.values()])
    for name, estimator in clones.items():
        if not isinstance(name, str) or not name.strip():
            raise ValueError(f"The names in others must be text, such as 'Forest'; got {name!r}.")
        settings = estimator.get_params()
        unset = {key: key.split("__")[-1] for key in settings if settings[key] is None}
        # A stack with the default final estimator has no predict_proba until it is fitted.
        if not hasattr(estimator, "predict_proba") and "final_estimator" not in unset.values():
            raise ValueError(
                f"others[{name!r}] has no predict_proba, which the diagnostics need. Wrap it in "
                "scikit-learn's CalibratedClassifierCV."
            )
        estimator.set_params(**{key: 0 for key, last in unset.items() if last == "random_state"})
    return clones


def labels_for_sklearn(classes: Any) -> Any:
    """Return the classes or, if scikit-learn refuses them as it does intervals, their codes."""
    # Each is given three times, since scikit-learn warns of labels that are nearly all different.
    with SKLEARN_LOCK:
        is_usable = type_of_target(np.repeat(classes, 3)) in ("binary", "multiclass")
    return classes if is_usable else np.arange(len(classes))


class OtherClassifier(NearestClassifier):
    """A user's classifier, whose distance to a class is d = −2 log p for its probability p.

    It is the ``model`` of an Explorer that shows one of its ``others``. ``estimator_`` is the
    fitted clone, and ``out_of_fold_`` holds the training rows' (n, g) distances, each from a clone
    that did not see the row. Farness is that of :class:`IntervalQDA`.

    The clone's own ``predict`` gives the class. If that is not always the most probable one, as
    under a threshold, each class's distance gets an offset that puts the boundary in its place.
    """

    farness_model_: IntervalQDA
    time_order: Ints | None = None  # The training rows from first to last, if they have times.
    offsets_: Floats | float = 0.0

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
        order = np.arange(len(y)) if self.time_order is None else self.time_order
        folds = self._folds(training)

        def fit(is_used: Mask) -> Any:
            rows = order[is_used[order]]
            groups = None if training.groups is None else training.groups[rows]
            name = f"others[{self.name!r}]"
            return fit_clone(name, self.estimator, table.iloc[rows], y[rows], groups)

        with (
            tracking(progress, len(folds) + 1, f"Fitting {self.name}") as advance,
            collecting(),  # IntervalQDA has said what there is to say about these rows.
        ):
            advance(0)
            with caught_warnings() as raised:
                self.estimator_ = fit(usable)
                distances, predicted = self._outputs(self.estimator_, table)
            self.offsets_ = _offsets(distances, predicted)
            # A class's only row is in no fold, and so keeps these distances.
            self.out_of_fold_ = _with_nearest(distances + self.offsets_, predicted)
            advance(1)
            for held in folds:
                with caught_warnings() as in_fold:
                    distances, predicted = self._outputs(fit(usable & ~held), table[held])
                distances += _offsets(distances, predicted)
                self.out_of_fold_[held] = _with_nearest(distances, predicted)
                raised += in_fold
                advance(1)
        self._pass_on(raised)

    def _folds(self, training: Training) -> list[Mask]:
        """Hold out whole stretches of time; or else whole groups; or else single rows."""
        units = training.groups
        noun = "groups"
        if self.time_order is not None:
            n = len(self.time_order)
            units = np.argsort(self.time_order) * min(FOLDS, n) // n
            noun = "stretches of time"
        dealt = deal(training.codes, units, FOLDS)
        if len(dealt.ungrouped):
            warn(
                f"Class {listing(training.classes[dealt.ungrouped])} lies in too few {noun} to "
                f"hold whole ones out. {self.name} is judged there on single rows, so its training "
                "accuracy may be far too high for new ones."
            )
        return dealt.masks

    def _pass_on(self, raised: list[Warning]) -> None:
        first_lines = [str(each).strip().partition("\n")[0] for each in raised]
        for line in list(dict.fromkeys(first_lines))[:_MOST_WARNINGS]:
            warn(f"{self.name} warns: {line}")

    def _outputs(self, fitted: Any, table: pd.DataFrame) -> tuple[Floats, Ints]:
        """Return the rows' (n, g) values of −2 log p, and the codes of their predicted classes."""
        probabilities = np.zeros((len(table), len(self.classes_)))
        labels = pd.Index(labels_for_sklearn(self.classes_))
        try:
            probabilities[:, labels.get_indexer(fitted.classes_)] = fitted.predict_proba(table)
            predicted = probabilities.argmax(axis=1)
            if hasattr(fitted, "predict"):
                predicted = labels.get_indexer(np.ravel(fitted.predict(table)))
        except Exception as error:
            raise ValueError(
                f"others[{self.name!r}] could not predict. {type(error).__name__}: {error}"
            ) from error
        if not np.isfinite(probabilities).all():
            raise ValueError(
                f"others[{self.name!r}] gave a probability that is not a number. Check its "
                "settings, and whether a variable is constant within a class."
            )
        if (predicted < 0).any():
            raise ValueError(
                f"others[{self.name!r}] predicted a label that is not among {listing(labels)}. "
                "Its predict must give each row one of those classes."
            )
        return distances_of_probabilities(probabilities), predicted

    def distances(self, X: TableLike | Intervals) -> Floats:
        table = _as_table(self.check_input(X))
        with caught_warnings() as raised:
            distances, predicted = self._outputs(self.estimator_, table)
        self._pass_on(raised)
        return _with_nearest(distances + self.offsets_, predicted)

    def predict_proba(self, X: TableLike) -> Floats:
        return np.asarray(self.estimator_.predict_proba(_as_table(self.check_input(X))))

    def decision_function(self, X: TableLike) -> Floats:
        scores = self.distances(X) / -2
        return scores[:, 1] - scores[:, 0] if scores.shape[1] == 2 else scores


def _offsets(distances: Floats, predicted: Ints) -> Floats:
    """Return the least (g,) additions to the distances that make each predicted class the nearest.

    They are zero for a model that picks the most probable class, and where no additions can do it.
    """
    leads = distances[np.arange(len(predicted)), predicted, None] - distances
    offsets = np.zeros(distances.shape[1])
    for _ in offsets:  # This is the Bellman–Ford algorithm, which needs g rounds at most.
        needed = (leads + offsets[predicted, None]).max(axis=0)
        if (needed <= offsets + _HAIR).all():
            return offsets
        offsets = np.maximum(offsets, needed)
    return np.zeros_like(offsets)


def _with_nearest(distances: Floats, predicted: Ints) -> Floats:
    """Move any class that is nearer than a row's predicted one to just beyond it."""
    is_predicted = predicted[:, None] == np.arange(distances.shape[1])
    least = distances[is_predicted][:, None]
    return np.where(is_predicted, least, np.maximum(distances, least + _HAIR))


def _as_table(data: Intervals) -> pd.DataFrame:
    return from_centres(data.centres, data.ranges, data.names).set_axis(data.index)
