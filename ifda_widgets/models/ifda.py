"""The estimator."""

from functools import partial
from typing import Any, Self

import numpy as np
import pandas as pd
from scipy.special import softmax
from sklearn.base import BaseEstimator, ClassifierMixin, TransformerMixin
from sklearn.utils.validation import check_is_fitted, column_or_1d

from ..common.arrays import Floats, Ints
from ..common.messages import warn
from ..core.latent import resolve_delta
from ..core.mallows import project
from ..core.rule import Rule
from ..core.solvers.solve import Solution
from ..tables.building import from_centres
from ..tables.intervals import Intervals
from .diagnostics import Diagnostics
from .memory import Memory
from .rows import Calibration
from .training import Training

_PICKLE_FORMAT = 1
_MOST_HELD = 250_000  # Cells of training data that a model keeps until farness is first wanted.


class IFDA(ClassifierMixin, TransformerMixin, BaseEstimator):
    """Interval Fisher's Discriminant Analysis: a classifier and a transformer.

    Parameters
    ----------
    delta : float or str, default 1/12
        δ, the weight of the ranges: a number in [0, 1/4] or the name of a latent law.
    n_components : int, optional
        s, the number of directions. By default min(p, g − 1).
    orthogonality : {"uncorrelated", "usual"}
        M = W_C / (n − g), or M = I.
    solver : {"auto", "exact", "slsqp"}
        "exact" finds the global optimum, for up to 12 variables. "auto" is exact up to 6 and a
        deterministic search above. "slsqp" is the paper's Algorithm 1, which may stop short.
    rule : {"mallows", "mahalanobis"}
        The paper's distance to the barycentres, or the pooled Mahalanobis distance between
        projected centres and ranges.
    priors : "empirical", sequence or mapping, optional
        Class priors for the Mahalanobis rule. By default they are equal.

    Attributes
    ----------
    directions_ : ndarray of shape (p, s)
    ratios_ : ndarray of shape (s,)
    classes_ : ndarray of shape (g,)
    variables_ : list of p names
    certified_ : bool
        Whether every direction is proven to be the global optimum.

    Examples
    --------
    >>> import ifda_widgets as iw
    >>> weather = iw.datasets.load_weather()
    >>> X, y = weather[["temperature", "humidity"]], weather["season"]
    >>> model = iw.IFDA(delta="uniform").fit(X, y)
    >>> model.directions_.shape
    (2, 2)
    """

    def __init__(
        self,
        delta: float | str = 1 / 12,
        n_components: int | None = None,
        orthogonality: str = "uncorrelated",
        solver: str = "auto",
        rule: str = "mallows",
        priors: Any = None,
    ) -> None:
        self.delta = delta
        self.n_components = n_components
        self.orthogonality = orthogonality
        self.solver = solver
        self.rule = rule
        self.priors = priors

    def fit(self, X: Any, y: Any) -> Self:
        """Fit to an interval table ``X`` and one label for each row."""
        delta = resolve_delta(self.delta)
        training = Training.from_table(X, one_column(y))
        count = training.count_components(self.n_components)
        solution = training.solve(delta, count, self.orthogonality, self.solver, progress=True)
        self._adopt(training, solution)
        for note in training.notes + solution.notes:
            warn(note)
        if self.priors is not None and self.rule == "mallows":
            warn("The Mallows rule takes no priors, so they are unused. Set rule='mahalanobis'.")
        return self

    @classmethod
    def from_solution(cls, training: Training, solution: Solution, **settings: Any) -> Self:
        """Return a fitted model with directions that were found elsewhere, as in a search."""
        model = cls(**settings)
        model._adopt(training, solution)
        return model

    def _adopt(self, training: Training, solution: Solution) -> None:
        data, delta = training.data, resolve_delta(self.delta)
        self._rule = training.rule(self.rule, solution.directions, delta, self.priors)
        self.directions_, self.ratios_ = solution.directions, solution.ratios
        self.certified_, self.classes_ = solution.certified, training.classes
        self.variables_, self.n_features_in_ = list(data.names), len(data.names)
        if data.named and all(isinstance(name, str) for name in data.names):
            self.feature_names_in_ = np.array(data.names, dtype=object)
        elif hasattr(self, "feature_names_in_"):
            del self.feature_names_in_
        # Most fits, as in a search, are never diagnosed, so a small table's distances can wait.
        own_distances = partial(_own_distances, self._rule, data, training.codes)
        can_wait = data.centres.size <= _MOST_HELD
        self.memory_ = Memory(
            variables=self.variables_,
            named=data.named,
            barycentres=training.scatter.barycentres,
            deviations=training.deviations,
            caption=data.caption,
            calibration=Calibration(own_distances if can_wait else own_distances()),
        )

    def distances(self, X: Any) -> Floats:
        """Return the (n, g) distances to the class barycentres, not squared."""
        data = self._validated(X)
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

        They are normal posteriors under the Mahalanobis rule, and uncalibrated under the paper's.
        """
        return np.asarray(softmax(self.distances(X) ** 2 / -2, axis=1))

    def project(self, X: Any) -> pd.DataFrame:
        """Return the rows in the discriminant space, as an interval table of s columns."""
        data = self._validated(X)
        centres, ranges = project(data.centres, data.ranges, self.directions_)
        names = [f"direction {t + 1}" for t in range(centres.shape[1])]
        table = from_centres(pd.DataFrame(centres, index=data.index), ranges, names)
        table.attrs = getattr(X, "attrs", {})
        return table

    def transform(self, X: Any) -> Floats:
        """Return an (n, 2s) array: the s projected centres, then the s projected ranges."""
        data = self._validated(X)
        return np.hstack(project(data.centres, data.ranges, self.directions_))

    def get_feature_names_out(self, input_features: Any = None) -> Any:
        """Name the columns of :meth:`transform`."""
        check_is_fitted(self)
        numbers = range(1, len(self.ratios_) + 1)
        names = [f"direction {t} {part}" for part in ("centre", "range") for t in numbers]
        return np.array(names, dtype=object)

    def diagnose(
        self, X: Any, y: Any = None, tau: float = 0.99, ldac_scale: float = 2.0
    ) -> Diagnostics:
        """Return the diagnostics of any rows. Farness is calibrated on the training rows alone."""
        data = self._validated(X)
        report = Diagnostics(
            self.distances(data),
            y,
            self.classes_,
            self.memory_.calibration,
            data.index,
            tau,
            ldac_scale,
        )
        report.caption = data.caption or self.memory_.caption
        for note in report.notes:
            warn(note)
        return report

    def explain(self, row: Any) -> pd.DataFrame:
        """Split one row's squared distances to its predicted class and to the best rival.

        The two columns are those classes. The rows are each direction's centre and range parts,
        and the price of a low prior where there are priors. Each column sums to d².
        """
        data = self._validated(row)
        if len(data) != 1:
            raise ValueError(f"explain takes one row, such as X.iloc[[0]]; got {len(data)}.")
        two = np.argsort(self.distances(data)[0], kind="stable")[:2]
        parts = self._rule.parts(data.centres, data.ranges)[0, two].T.reshape(-1, 2)
        numbers = range(1, len(self.ratios_) + 1)
        keys = [(f"direction {t}", part) for t in numbers for part in ("centre", "range")]
        if self._rule.offsets.any():
            parts, keys = np.vstack([parts, self._rule.offsets[two]]), [*keys, ("prior", "prior")]
        index = pd.MultiIndex.from_tuples(keys, names=["direction", "part"])
        return pd.DataFrame(parts, index=index, columns=self.classes_[two])

    def _validated(self, X: Any) -> Intervals:
        if not hasattr(self, "memory_"):
            check_is_fitted(self, "memory_")
        return self.memory_.conform(X)

    def __getstate__(self) -> dict[str, Any]:
        """Store plain arrays only, so that a pickle outlives changes to the classes inside."""
        state = {**super().__getstate__(), "_format": _PICKLE_FORMAT}
        if "_rule" in state:
            memory = state.pop("memory_")
            state.update(
                _rule=vars(self._rule),
                _named=memory.named,
                _barycentres=memory.barycentres,
                _deviations=memory.deviations,
                _caption=memory.caption,
                _calibration=memory.calibration.own_distances,
            )
        return state

    def __setstate__(self, state: dict[str, Any]) -> None:
        state = dict(state)
        if state.pop("_format") > _PICKLE_FORMAT:
            raise ValueError("This model was saved by a newer ifda-widgets. Upgrade to open it.")
        if "_rule" in state:
            state["_rule"] = Rule(**state["_rule"])
            state["memory_"] = Memory(
                variables=state["variables_"],
                named=state.pop("_named"),
                barycentres=state.pop("_barycentres"),
                deviations=state.pop("_deviations"),
                caption=state.pop("_caption"),
                calibration=Calibration(state.pop("_calibration")),
            )
        super().__setstate__(state)


def _distances(rule: Rule, data: Intervals) -> Floats:
    squares = rule.squared_distances(data.centres, data.ranges)
    return np.sqrt(squares, out=squares)


def _own_distances(rule: Rule, data: Intervals, codes: Ints) -> list[Floats]:
    return Calibration.from_training(_distances(rule, data), codes).own_distances


def one_column(y: Any) -> Any:
    """Flatten a column vector of labels, with scikit-learn's usual warning."""
    if y is None:
        raise ValueError("IFDA requires y to be passed, but the target y is None.")
    is_column = isinstance(y, np.ndarray | list) and len(y) and np.shape(y[0]) == (1,)
    return column_or_1d(y, warn=True) if is_column else y
