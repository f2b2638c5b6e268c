"""What the classifiers share: all that follows from a distance to each class."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import Any, ClassVar, Protocol

import numpy as np
from scipy.special import softmax
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.utils.validation import check_is_fitted, column_or_1d

from ..common.arrays import Floats, Ints, Mask
from ..common.messages import check_choice, listing, warn
from ..tables.intervals import Intervals
from .diagnostics import Diagnostics
from .rows import Calibration, OwnDistances
from .training import Training
from .training_summary import TrainingSummary, record_variables

FARNESS = ("training", "held_out")
_MOST_HELD = 250_000  # Cells of training data that a model keeps until farness is first wanted.


class Metric(Protocol):
    """A fitted rule: a dataclass of arrays that measures (n, p) rows against g classes."""

    def squared_distances(self, centres: Floats, ranges: Floats) -> Floats: ...


# Yields, for each fold, the rows that it holds out and the rule that is fitted without them.
Refits = Callable[[], Iterable[tuple[Mask, Metric]]]


class NearestClassifier(ClassifierMixin, BaseEstimator):
    """Assigns a row to its nearest class. A subclass fits a rule, and hands it to ``store_fit``."""

    rule_type: ClassVar[type]  # The class of that rule, which a pickle does not name.
    pickle_format: ClassVar[int]
    farness: str
    variables_: list[Any]

    def store_fit(self, training: Training, rule: Metric, refits: Refits) -> None:
        """Become fitted. ``refits`` may run much later, so it must not read the settings."""
        check_choice("farness", self.farness, FARNESS)
        data = training.data
        if self.farness == "held_out":
            measure = partial(_held_out_distances, training, refits)
        else:
            measure = partial(_training_distances, rule, data, training.codes)
        # Most fits, as in a search, are never diagnosed, so a small table's distances can wait.
        can_wait = data.centres.size <= _MOST_HELD
        self.training_summary_ = TrainingSummary(
            variables=list(data.names),
            named=data.named,
            barycentres=training.scatter.barycentres,
            deviations=training.deviations,
            caption=data.caption,
            calibration=Calibration(measure if can_wait else measure()),
            owner=type(self).__name__,
        )
        self._rule: Any = rule
        self.classes_ = training.classes
        record_variables(self, data)

    def check_input(self, X: Any) -> Intervals:
        """Validate new rows, and pick out the training variables."""
        if not hasattr(self, "training_summary_"):
            check_is_fitted(self, "training_summary_")
        return self.training_summary_.check_input(X)

    def distances(self, X: Any) -> Floats:
        """Return the (n, g) distances to the classes, not squared."""
        data = self.check_input(X)
        return _distances(self._rule, data)

    def predict(self, X: Any) -> Any:
        """Return the nearest class of each row."""
        nearest = self.distances(X).argmin(1)
        return self.classes_[nearest]

    def decision_function(self, X: Any) -> Floats:
        """Return −d²/2 for each class; with two classes, the second's less the first's."""
        scores = self.distances(X) ** 2 / -2
        return scores[:, 1] - scores[:, 0] if scores.shape[1] == 2 else scores

    def predict_proba(self, X: Any) -> Floats:
        """Return weights proportional to exp(−d²/2), for scorers that need them.

        They are normal posteriors under the Mahalanobis rule, tempered Student posteriors under
        the quadratic one, and uncalibrated under the paper's.
        """
        return np.asarray(softmax(self.distances(X) ** 2 / -2, axis=1))

    def diagnose(
        self, X: Any, y: Any = None, tau: float = 0.99, ldac_scale: float = 2.0
    ) -> Diagnostics:
        """Return the diagnostics of any rows. Farness is calibrated on the training rows alone."""
        data = self.check_input(X)
        diagnostics = Diagnostics(
            self.distances(data),
            y,
            self.classes_,
            self.training_summary_.calibration,
            data.index,
            tau,
            ldac_scale,
        )
        diagnostics.caption = data.caption or self.training_summary_.caption
        for note in diagnostics.notes:
            warn(note)
        return diagnostics

    def two_nearest_classes(self, row: Any) -> tuple[Intervals, Ints]:
        """Return one row, validated, and the positions of its two nearest classes."""
        data = self.check_input(row)
        if len(data) != 1:
            raise ValueError(f"explain takes one row, such as X.iloc[[0]]; got {len(data)}.")
        return data, np.argsort(self.distances(data)[0], kind="stable")[:2]

    def __getstate__(self) -> dict[str, Any]:
        """Store plain arrays only, so that a pickle outlives changes to the classes inside."""
        state = {**super().__getstate__(), "_format": self.pickle_format}
        if "_rule" in state:
            memory = state.pop("training_summary_")
            state.update(
                _rule=vars(self._rule),
                _named=memory.named,
                _barycentres=memory.barycentres,
                _deviations=memory.deviations,
                _caption=memory.caption,
                _calibration=memory.calibration.own_distances,
                _calibration_notes=memory.calibration.notes,
            )
        return state

    def __setstate__(self, state: dict[str, Any]) -> None:
        state = dict(state)
        if state.pop("_format") > self.pickle_format:
            raise ValueError("This model was saved by a newer ifda-widgets. Upgrade to open it.")
        if "_rule" in state:
            own = OwnDistances(state.pop("_calibration"), state.pop("_calibration_notes"))
            state["_rule"] = self.rule_type(**state["_rule"])
            state["training_summary_"] = TrainingSummary(
                variables=state["variables_"],
                named=state.pop("_named"),
                barycentres=state.pop("_barycentres"),
                deviations=state.pop("_deviations"),
                caption=state.pop("_caption"),
                calibration=Calibration(own),
                owner=type(self).__name__,
            )
        super().__setstate__(state)


def one_column(y: Any) -> Any:
    """Flatten a column vector of labels, with scikit-learn's usual warning."""
    if y is None:
        raise ValueError("A classifier requires y to be passed, but the target y is None.")
    is_column = isinstance(y, np.ndarray | list) and len(y) and np.shape(y[0]) == (1,)
    return column_or_1d(y, warn=True) if is_column else y


def _distances(rule: Metric, data: Intervals) -> Floats:
    squares = rule.squared_distances(data.centres, data.ranges)
    return np.sqrt(squares, out=squares)


def _training_distances(rule: Metric, data: Intervals, codes: Ints) -> OwnDistances:
    return OwnDistances.of(_distances(rule, data), codes)


def _held_out_distances(training: Training, refits: Refits) -> OwnDistances:
    """Measure each row with the rule that was fitted without its fold."""
    # A row that cannot be held out stays at zero, which the calibration passes over.
    distances = np.zeros((len(training.codes), len(training.classes)))
    for held, rule in refits():
        distances[held] = _distances(rule, training.data.take(held))
    own = OwnDistances.of(distances, training.codes)
    ungrouped = training.classes[training.folds.ungrouped]
    if len(ungrouped):
        own.notes.append(
            f"Class {listing(ungrouped)} lies in too few groups to hold whole ones out, so its "
            "farness is calibrated on single held-out rows, and may flag too many of a new group."
        )
    return own
