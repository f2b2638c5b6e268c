"""The base of every classifier here. Each gives a row the class at the least distance from it.

A subclass says how its distance is fitted. Predictions, probabilities, farness, diagnostics and
pickling all follow from that distance, and are written once, in this file.
"""

import inspect
from collections.abc import Callable, Hashable
from copy import deepcopy
from dataclasses import asdict
from functools import cache, partial
from typing import Any, ClassVar, Protocol, Self

import numpy as np
import pandas as pd
from scipy.special import softmax
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.utils.validation import check_is_fitted, column_or_1d

from ..common.arrays import Floats, Ints
from ..common.inputs import ClassWeight, ColumnLike, TableLike
from ..common.messages import listing, warn
from ..common.progress import Progress
from ..core.extensions.filling import Filling
from ..core.ldac import PAPERS_SCALE
from ..tables.intervals import Intervals
from .diagnostics import Diagnostics
from .rows import Calibration, OwnDistances
from .screening import Screen, warn_of_guesses
from .settings import check_settings
from .training import MOST_HELD, Training
from .training_summary import TrainingSummary, record_variables


class Metric(Protocol):
    """A fitted rule: a dataclass of arrays that measures (n, p) rows against g classes."""

    def squared_distances(self, centres: Floats, ranges: Floats) -> Floats: ...


# Such a function fits the same model to other rows, as for each fold of held-out farness.
Refit = Callable[[Training], Metric]


class NearestClassifier(ClassifierMixin, BaseEstimator):
    """Gives each row its nearest class.

    A subclass takes ``farness`` and its own settings in ``__init__``, sets the class attributes
    below, and writes :meth:`fit_training`.
    """

    title: ClassVar[str]  # The heading of its report.
    # "directions" if it has directions_ and ratios_, and "explanations" if it has explain.
    offers: ClassVar[frozenset[str]] = frozenset()
    rule_type: ClassVar[type]  # The class of its fitted rule, which a pickle does not name.
    pickle_format: ClassVar[int] = 1
    refits_from_scatter: ClassVar[bool] = False  # If so, its folds need not keep their rows.
    farness: str
    robust = False  # A subclass that takes this setting needs nothing more for it.
    class_weight: ClassWeight = None  # A subclass that takes this setting writes cost_offsets.
    cost_offsets_: Floats | None = None  # Where there are costs, they add these (g,) values to d².
    variables_: list[Any]

    @classmethod
    def defaults(cls) -> dict[str, Any]:
        """Return each setting that the classifier takes, with its default."""
        return dict(_defaults(cls))  # type: ignore[arg-type]  # A class is hashable.

    def with_settings(self, **changes: Any) -> Self:
        """Return a copy that is not fitted, with some ``changes`` to its settings.

        It does the job of scikit-learn's ``clone``, in a small part of the time.
        """
        model = type(self)(**{name: deepcopy(getattr(self, name)) for name in self.defaults()})
        for name, value in changes.items():
            setattr(model, name, value)
        return model

    def fit(self, X: TableLike, y: ColumnLike, groups: ColumnLike | None = None) -> Self:
        """Fit the model to labelled intervals.

        Parameters
        ----------
        X : interval table of n rows and p variables
            Interval columns, columns that pair up by name, or an (n, p, 2) array of bounds.
            For a robust model, a bound may be missing: NaN or ±∞.
        y : array-like of shape (n,)
            Each row's class.
        groups : array-like of shape (n,), optional
            Each row's source, such as a person. Held-out farness then holds whole groups out.
            Nothing else uses them.

        Returns
        -------
        self
            The fitted model.
        """
        check_settings(**self.get_params())
        training = Training.from_table(X, one_column(y), groups, self.robust)
        self.fit_training(training, progress=True)
        return self

    def fit_training(self, training: Training, progress: Progress = False) -> None:
        """For subclasses: fit a rule to the validated ``training`` rows, store it, and warn.

        :meth:`fit` and the Explorer both call this, so they give the same results. A slow fit
        reports to ``progress``.
        """
        raise NotImplementedError

    def store_fit(self, training: Training, rule: Metric, refit: Refit) -> None:
        """For subclasses: become fitted, with a ``rule`` that was fitted to ``training``.

        ``refit`` serves held-out farness. It may run much later, so it must not read the settings.
        Neither takes account of the costs, which are added here.
        """
        data = training.data
        if self.farness == "held_out":
            measure = partial(_held_out_distances, training, refit, not self.refits_from_scatter)
        else:
            measure = partial(_training_distances, rule, data, training.codes)
        # Most fits, as in a search, are never diagnosed, so a small table's distances can wait.
        can_wait = data.centres.size <= MOST_HELD
        self.training_summary_ = TrainingSummary(
            variables=list(data.names),
            named=data.named,
            barycentres=training.scatter.barycentres,
            deviations=training.deviations,
            caption=data.caption,
            calibration=Calibration(measure if can_wait else measure()),
            owner=type(self).__name__,
            screen=training.screening.screen if training.screening else None,
        )
        self._rule: Any = rule
        self.classes_ = training.classes
        record_variables(self, data)
        self.cost_offsets_ = None if self.class_weight is None else self.cost_offsets(training)
        training.warn_of_bounds()

    def class_priors(self, training: Training) -> Floats:
        """For subclasses that take costs: return the (g,) priors, which the costs multiply."""
        raise NotImplementedError

    def cost_offsets(self, training: Training) -> Floats:
        """For subclasses that take costs: return what those add to each class's d², as (g,)."""
        raise NotImplementedError

    def with_costs(self, training: Training, class_weight: ClassWeight) -> Self:
        """Return this fit to ``training`` under another valid ``class_weight``, at once."""
        model = type(self)()
        model.__dict__ = self.__dict__ | {"class_weight": deepcopy(class_weight)}
        model.cost_offsets_ = None if class_weight is None else model.cost_offsets(training)
        return model

    def without_costs(self, distances: Floats) -> Floats:
        """Return this model's (n, g) ``distances`` with the costs taken out, for farness.

        A cost says how bad an error is, and makes no row more or less typical of its class.
        """
        if self.cost_offsets_ is None:
            return distances
        return np.asarray(np.sqrt(np.maximum(distances**2 - self.cost_offsets_, 0)))

    def class_constants(self) -> tuple[str, Floats]:
        """Return a name for the part of d² that is the same for every row, and its (g,) values."""
        offsets = self._rule.offsets
        if self.cost_offsets_ is None:
            return "prior", offsets
        return "prior and cost" if offsets.any() else "cost", offsets + self.cost_offsets_

    def check_input(self, X: TableLike | Intervals) -> Intervals:
        """Return the centres and ranges of the training variables in ``X``, validated."""
        if not hasattr(self, "training_summary_"):
            check_is_fitted(self, "training_summary_")
        return self.training_summary_.check_input(X)

    def distances(self, X: TableLike | Intervals) -> Floats:
        """Return the (n, g) distances, not squared, from the rows of ``X`` to the classes.

        The columns are in the order of ``classes_``. The model finds its variables in ``X`` by
        name, if it was fitted on a table with names. The distances include any priors and costs.
        """
        data = self.check_input(X)
        return _distances(self._rule, data, self.cost_offsets_)

    def predict(self, X: TableLike | Intervals) -> Any:
        """Return an (n,) array with the nearest class of each row of the interval table ``X``."""
        data = self.check_input(X)
        warn_of_guesses(data)
        nearest = self.distances(data).argmin(1)
        return self.classes_[nearest]

    def decision_function(self, X: TableLike) -> Floats:
        """Return −d²/2 for each row of ``X`` and each class, as an (n, g) array.

        With two classes it is an (n,) array: the second class's value less the first's.
        """
        scores = self.distances(X) ** 2 / -2
        return scores[:, 1] - scores[:, 0] if scores.shape[1] == 2 else scores

    def predict_proba(self, X: TableLike) -> Floats:
        """Return (n, g) weights for the rows of ``X``, in proportion to exp(−d²/2).

        Each row sums to 1. They are normal posteriors under the Mahalanobis rule, tempered Student
        posteriors under the quadratic one, and not calibrated under the paper's. They follow
        ``class_weight``, as in scikit-learn.
        """
        data = self.check_input(X)
        warn_of_guesses(data)
        return np.asarray(softmax(self.distances(data) ** 2 / -2, axis=1))

    def diagnose(
        self,
        X: TableLike | Intervals,
        y: ColumnLike | None = None,
        tau: float = 0.99,
        ldac_scale: float = PAPERS_SCALE,
    ) -> Diagnostics:
        """Measure how well, how surely and how typically each row is classified (section 4).

        Parameters
        ----------
        X : interval table of n rows
            Training rows or new ones. Farness is calibrated on the training rows alone.
        y : array-like of shape (n,), optional
            The true classes. A row without one is measured against its predicted class.
        tau : float, default 0.99
            τ, the farness above which a row is an outlier.
        ldac_scale : float, default 2
            How steeply ℓDAC passes from 0 to 1. The paper's value is 2.

        Returns
        -------
        Diagnostics
            The scores, the confusion matrix, and a table with a line for each row.
        """
        data = self.check_input(X)
        return diagnose_distances(self, data, self.distances(data), y, tau, ldac_scale)

    def screen(self, X: TableLike) -> pd.DataFrame:
        """List the bounds that a robust model replaces before it classifies some rows.

        Parameters
        ----------
        X : interval table
            Training rows or new ones. It is not changed.

        Returns
        -------
        DataFrame
            A line for each such bound, under its row's label: the ``variable``, which ``bound``,
            the ``problem`` ("gross" or "missing"), its ``value``, and the imputed value, as
            ``stand_in``.

        Examples
        --------
        >>> import ifda_widgets as iw
        >>> weather = iw.datasets.load_weather()
        >>> model = iw.IFDA(robust=True).fit(weather[["temperature"]], weather["season"])
        >>> model.screen(iw.from_bounds([5], [999], ["temperature"])).iloc[0, :4].tolist()
        ['temperature', 'upper', 'gross', np.float64(999.0)]
        """
        check_is_fitted(self, "training_summary_")
        summary = self.training_summary_
        if summary.screen is None:
            raise ValueError("This model replaces no bounds. Fit one with robust=True.")
        return summary.screen.listing(summary.bounds_of(X))

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.allow_nan = self.robust is True
        return tags

    def two_nearest_classes(
        self, row: TableLike | Intervals, against: Hashable = None
    ) -> tuple[Intervals, Ints]:
        """Return one ``row``, validated, and the positions of its two nearest classes.

        The class ``against`` takes the second place, unless it is the nearest.
        """
        data = self.check_input(row)
        if len(data) != 1:
            raise ValueError(f"explain takes one row, such as X.iloc[[0]]; got {len(data)}.")
        two = np.argsort(self.distances(data)[0], kind="stable")[:2]
        if against is not None:
            labels = list(self.classes_)
            if against not in labels:
                raise ValueError(f"against must be one of {listing(labels)}; got {against!r}.")
            if labels.index(against) != two[0]:
                two[1] = labels.index(against)
        return data, two

    def __getstate__(self) -> dict[str, Any]:
        """Store plain arrays only, so that a pickle outlives changes to the classes inside."""
        state = {**super().__getstate__(), "_format": self.pickle_format}
        if "_rule" in state:
            summary = state.pop("training_summary_")
            state.update(
                _rule=vars(self._rule),
                _named=summary.named,
                _barycentres=summary.barycentres,
                _deviations=summary.deviations,
                _caption=summary.caption,
                _calibration=summary.calibration.own_distances,
                _calibration_notes=summary.calibration.notes,
                _screen=summary.screen and asdict(summary.screen),
            )
        return state

    def __setstate__(self, state: dict[str, Any]) -> None:
        # A setting that is newer than the pickle gets its default.
        state = self.defaults() | state
        if state.pop("_format") > self.pickle_format:
            raise ValueError("This model was saved by a newer ifda-widgets. Upgrade to open it.")
        if "_rule" in state:
            own = OwnDistances(state.pop("_calibration"), state.pop("_calibration_notes", []))
            screen = state.pop("_screen", None)
            state["_rule"] = self.rule_type(**state["_rule"])
            state["training_summary_"] = TrainingSummary(
                variables=state["variables_"],
                named=state.pop("_named"),
                barycentres=state.pop("_barycentres"),
                deviations=state.pop("_deviations"),
                caption=state.pop("_caption"),
                calibration=Calibration(own),
                owner=type(self).__name__,
                screen=screen and Screen(screen["fences"], Filling(**screen["filling"])),
            )
        super().__setstate__(state)


@cache
def _defaults(model_type: Any) -> dict[str, Any]:
    return {name: each.default for name, each in inspect.signature(model_type).parameters.items()}


def name_of(model: NearestClassifier) -> str:
    """Return what a classifier is called on screen: the user's name for it, or its class's."""
    return getattr(model, "name", type(model).__name__)


def diagnose_distances(
    model: NearestClassifier,
    data: Intervals,
    distances: Floats,
    y: Any,
    tau: float,
    ldac_scale: float = PAPERS_SCALE,
) -> Diagnostics:
    """Do the work of ``diagnose``, for validated rows whose (n, g) distances are known."""
    summary = model.training_summary_
    farness_model = getattr(model, "farness_model_", None)
    far = model.without_costs(distances) if farness_model is None else farness_model.distances(data)
    diagnostics = Diagnostics(
        distances, y, model.classes_, summary.calibration, data.index, tau, ldac_scale, far
    )
    if farness_model is not None:
        diagnostics.farness_source = name_of(farness_model)
    if data.replaced is not None:
        diagnostics.rows = diagnostics.rows.with_imputed(data.replaced)
    diagnostics.caption = data.caption or summary.caption
    for note in diagnostics.notes:
        warn(note)
    return diagnostics


def one_column(y: Any) -> Any:
    """Flatten a column vector of labels, with scikit-learn's usual warning."""
    if y is None:
        raise ValueError("A classifier requires y to be passed, but the target y is None.")
    is_column = isinstance(y, np.ndarray | list) and len(y) and np.shape(y[0]) == (1,)
    return column_or_1d(y, warn=True) if is_column else y


def _distances(rule: Metric, data: Intervals, cost_offsets: Floats | None = None) -> Floats:
    squares = rule.squared_distances(data.centres, data.ranges)
    if cost_offsets is not None:
        squares += cost_offsets
    return np.sqrt(squares, out=squares)


def _training_distances(rule: Metric, data: Intervals, codes: Ints) -> OwnDistances:
    return OwnDistances.of(_distances(rule, data), codes)


def _held_out_distances(training: Training, refit: Refit, with_rows: bool) -> OwnDistances:
    """Measure each row with the rule that was fitted without its fold."""
    # A row that cannot be held out stays at zero, which the calibration passes over.
    distances = np.zeros((len(training.codes), len(training.classes)))
    for k, held in enumerate(training.folds.masks):
        if rest := training.without_fold(k, with_rows):
            given = training.given if rest.screening else training.data
            distances[held] = _distances(refit(rest), rest.screened(given.take(held)))
    own = OwnDistances.of(distances, training.codes)
    ungrouped = training.classes[training.folds.ungrouped]
    if len(ungrouped):
        own.notes.append(
            f"Class {listing(ungrouped)} lies in too few groups to hold whole ones out, so its "
            "farness is calibrated on single held-out rows, and may flag too many of a new group."
        )
    return own
