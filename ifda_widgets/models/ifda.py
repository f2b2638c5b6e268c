"""The paper's estimator."""

from collections.abc import Callable, Iterator
from copy import deepcopy
from functools import partial
from typing import Any, Self

import numpy as np
import pandas as pd
from sklearn.base import TransformerMixin
from sklearn.utils.validation import check_is_fitted

from ..common.arrays import Floats, Mask
from ..common.messages import warn
from ..core.latent import resolve_delta
from ..core.mallows import project
from ..core.rule import Rule
from ..core.solvers.solve import Solution
from ..tables.building import from_centres
from .classifier import NearestClassifier, one_column
from .training import Training, is_equal
from .widths import zero_width_notes


class IFDA(TransformerMixin, NearestClassifier):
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
        deterministic search above. "slsqp" is the paper's Algorithm 1, which may stop short. It
        runs in NLopt, or, with a warning, in SciPy where NLopt is not installed.
    rule : {"mallows", "mahalanobis"}
        The paper's distance to the barycentres, or the pooled Mahalanobis distance between
        projected centres and ranges.
    priors : {"equal", "empirical"}, sequence or mapping, optional
        Class priors for the Mahalanobis rule. By default they are equal.
    farness : {"training", "held_out"}
        The distances on which farness is calibrated. The paper takes those of the training rows to
        the fitted model, which flags too many new rows. "held_out" measures each training row with
        a model fitted without it, over ten folds.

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

    rule_type = Rule
    pickle_format = 2

    def __init__(
        self,
        delta: float | str = 1 / 12,
        n_components: int | None = None,
        orthogonality: str = "uncorrelated",
        solver: str = "auto",
        rule: str = "mallows",
        priors: Any = None,
        farness: str = "training",
    ) -> None:
        self.delta = delta
        self.n_components = n_components
        self.orthogonality = orthogonality
        self.solver = solver
        self.rule = rule
        self.priors = priors
        self.farness = farness

    def fit(self, X: Any, y: Any, groups: Any = None) -> Self:
        """Fit to an interval table ``X`` and one label for each row.

        ``groups`` names each row's source. Held-out farness then holds whole groups out; nothing
        else uses them.
        """
        delta = resolve_delta(self.delta)
        training = Training.from_table(X, one_column(y), groups)
        count = training.count_components(self.n_components)
        solution = training.solve(delta, count, self.orthogonality, self.solver, progress=True)
        self._fit(training, solution)
        for note in notes_of_fit(training, solution, delta, self.rule, self.priors):
            warn(note)
        return self

    @classmethod
    def from_solution(cls, training: Training, solution: Solution, **settings: Any) -> Self:
        """Return a fitted model with directions that were found elsewhere, as in a search."""
        model = cls(**deepcopy(settings))
        model._fit(training, solution)
        return model

    @staticmethod
    def make_rule(
        training: Training, name: str, directions: Floats, delta: float, priors: Any
    ) -> Rule:
        """Return the rule that classifies along these directions."""
        return training.rule(name, directions, delta, priors)

    def _fit(self, training: Training, solution: Solution) -> None:
        delta = resolve_delta(self.delta)
        # The folds keep the priors of the whole table, so that their distances match the model's.
        priors = training.priors(self.priors) if self.rule == "mahalanobis" else self.priors
        make_rule = partial(self.make_rule, name=self.rule, delta=delta, priors=deepcopy(priors))
        # Ten more enumerations would take long, and hardly move a calibration.
        solver = "auto" if self.solver == "exact" else self.solver
        refits = partial(
            _refits, training, make_rule, delta, len(solution.ratios), self.orthogonality, solver
        )
        self.store_fit(training, make_rule(training, directions=solution.directions), refits)
        self.directions_, self.ratios_ = solution.directions, solution.ratios
        self.certified_ = solution.certified

    def project(self, X: Any) -> pd.DataFrame:
        """Return the rows in the discriminant space, as an interval table of s columns."""
        data = self.check_input(X)
        centres, ranges = project(data.centres, data.ranges, self.directions_)
        names = [f"direction {t + 1}" for t in range(centres.shape[1])]
        table = from_centres(pd.DataFrame(centres, index=data.index), ranges, names)
        table.attrs = getattr(X, "attrs", {})
        return table

    def transform(self, X: Any) -> Floats:
        """Return an (n, 2s) array: the s projected centres, then the s projected ranges."""
        data = self.check_input(X)
        return np.hstack(project(data.centres, data.ranges, self.directions_))

    def get_feature_names_out(self, input_features: Any = None) -> Any:
        """Name the columns of :meth:`transform`."""
        check_is_fitted(self)
        numbers = range(1, len(self.ratios_) + 1)
        names = [f"direction {t} {part}" for part in ("centre", "range") for t in numbers]
        return np.array(names, dtype=object)

    def explain(self, row: Any) -> pd.DataFrame:
        """Split one row's squared distances to its predicted class and to the best rival.

        The two columns are those classes. The rows are each direction's centre and range parts,
        and the price of a low prior where there are priors. Each column sums to d².
        """
        data, two = self.two_nearest_classes(row)
        parts = self._rule.parts(data.centres, data.ranges)[0, two].T.reshape(-1, 2)
        numbers = range(1, len(self.ratios_) + 1)
        keys = [(f"direction {t}", part) for t in numbers for part in ("centre", "range")]
        if self._rule.offsets.any():
            parts, keys = np.vstack([parts, self._rule.offsets[two]]), [*keys, ("prior", "prior")]
        index = pd.MultiIndex.from_tuples(keys, names=["direction", "part"])
        return pd.DataFrame(parts, index=index, columns=self.classes_[two])

    def __setstate__(self, state: dict[str, Any]) -> None:
        if state["_format"] == 1:  # It knew the paper's farness alone.
            state = {**state, "farness": "training"}
            if "_rule" in state:
                state["_calibration_notes"] = []
        super().__setstate__(state)


def _refits(
    training: Training,
    make_rule: Callable[..., Rule],
    delta: float,
    count: int,
    orthogonality: str,
    solver: str,
) -> Iterator[tuple[Mask, Rule]]:
    for held, rest in training.fold_summaries:
        solution = rest.solve(delta, rest.count_components(count), orthogonality, solver)
        yield held, make_rule(rest, directions=solution.directions)


def notes_of_fit(
    training: Training, solution: Solution, delta: float, rule: str, priors: Any
) -> list[str]:
    """Return a fit's warnings. The estimator raises them, and the Explorer shows them."""
    notes = zero_width_notes(training.data, delta) + training.notes + solution.notes
    if rule == "mallows" and not is_equal(priors):
        notes.append(
            "The Mallows rule takes no priors, so they are unused. Set rule='mahalanobis'."
        )
    return notes
