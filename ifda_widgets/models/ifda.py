"""Interval Fisher's Discriminant Analysis (IFDA), the paper's method, as an estimator."""

from collections.abc import Hashable, Sequence
from dataclasses import replace
from typing import Any, Self

import numpy as np
import pandas as pd
from sklearn.base import TransformerMixin
from sklearn.utils.validation import check_is_fitted

from ..common.arrays import Floats
from ..common.inputs import ClassWeight, Delta, Priors, TableLike
from ..common.messages import Keyword, Message, warn
from ..common.progress import Progress, tracking
from ..core.extensions.costs import weighted_rule
from ..core.extensions.mahalanobis import mahalanobis_rule
from ..core.latent import resolve_delta
from ..core.mallows import project
from ..core.rule import Rule, mallows_rule
from ..core.solvers.conditioning import Conditioned
from ..core.solvers.solve import Solution, check_size, find_directions
from ..tables.building import from_centres
from ..tables.intervals import Intervals
from .classifier import NearestClassifier
from .data_checks import zero_width_notes
from .summary import summarise
from .training import SLOW_VARIABLES, Training, is_equal

_SLOW_EXACT_VARIABLES = 8  # With more variables, an enumeration shows its progress.


def quick_solver(solver: str) -> str:
    """Return the solver for a curve, a search or many folds, where "exact" would take hours."""
    return "auto" if solver == "exact" else solver


class IFDA(TransformerMixin, NearestClassifier):
    """Interval Fisher's Discriminant Analysis: a classifier and a transformer.

    An interval is a centre and a range. A direction α projects a row with centres c and ranges r
    to the interval with centre αᵀc and range |α|ᵀr. Each direction maximises the Fisher ratio

        ξ(α) = (αᵀ B_C α + δ |α|ᵀ B_R |α|) / (αᵀ W_C α + δ |α|ᵀ W_R |α|)

    among those that are orthogonal to the earlier ones. B and W are the scatter matrices between
    and within the classes, of the centres (C) and of the ranges (R). A row gets the class whose
    projected barycentre is nearest (section 3 of the paper). There are n rows, p variables, g
    classes and s directions.

    Parameters
    ----------
    delta : float or str, default 1/12
        δ, the weight of the ranges: a number in [0, 1/4] or the name of a latent distribution,
        such as "uniform". At 0 the ranges play no part in the directions or the Mallows rule.
    n_components : int, optional
        s, the number of directions. By default min(p, g − 1).
    orthogonality : {"uncorrelated", "usual"}, default "uncorrelated"
        The directions are orthonormal under M = W_C / (n − g), so that the projected centres are
        uncorrelated within the classes; or under M = I.
    solver : {"auto", "exact", "slsqp"}, default "auto"
        "exact" finds the global optimum, for up to 12 variables. "auto" is exact up to 6 and a
        deterministic search above. "slsqp" is the paper's Algorithm 1, which may stop short. It
        runs in NLopt, or, with a warning, in SciPy where NLopt is not installed.
    rule : {"mallows", "mahalanobis"}, default "mallows"
        The paper's distance to the barycentres, or the pooled Mahalanobis distance between
        projected centres and ranges.
    priors : {"equal", "empirical"}, sequence or mapping, optional
        Class priors for the Mahalanobis rule. By default they are equal.
    farness : {"training", "held_out"}, default "training"
        The distances on which farness is calibrated. The paper takes those of the training rows to
        the fitted model, which flags too many new rows. "held_out" measures each training row with
        a model fitted without it, over ten folds.
    robust : bool, default False
        Whether to set gross bounds aside, and to fill them and any missing ones from each row's
        other bounds. It is learnt from the training rows, and serves new rows too: see
        :meth:`screen`. It is not from the paper.
    class_weight : mapping or "balanced", optional
        The cost of missing each class: ``{"fault": 10}`` makes a missed fault ten times as bad as
        another error. It multiplies the priors, and "balanced" makes the products equal. The
        Mallows rule adds 2σ² log(largest cost / cost) to d², where σ² is the within-class inertia
        for each direction. Directions and farness do not change. It is not from the paper.

    Attributes
    ----------
    directions_ : ndarray of shape (p, s)
        Each column is a direction. Its sign means nothing.
    ratios_ : ndarray of shape (s,)
        Each direction's Fisher ratio.
    classes_ : ndarray of shape (g,)
        The labels, sorted.
    variables_ : list of p names
        The variables, in the order of the rows of ``directions_``.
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

    title = "Interval Fisher's Discriminant Analysis"
    offers = frozenset({"directions", "explanations"})
    rule_type = Rule
    pickle_format = 4
    refits_from_scatter = True

    def __init__(
        self,
        delta: Delta = 1 / 12,
        n_components: int | None = None,
        orthogonality: str = "uncorrelated",
        solver: str = "auto",
        rule: str = "mallows",
        priors: Priors = None,
        farness: str = "training",
        robust: bool = False,
        class_weight: ClassWeight = None,
    ) -> None:
        self.delta = delta
        self.n_components = n_components
        self.orthogonality = orthogonality
        self.solver = solver
        self.rule = rule
        self.priors = priors
        self.farness = farness
        self.robust = robust
        self.class_weight = class_weight

    def fit_training(self, training: Training, progress: Progress = False) -> None:
        """Find the directions of ``training``, with ``progress``; make the rule; and warn."""
        training.check_class_weight(self.class_weight)
        solution = training.solution(self, progress)
        self.store_solution(training, solution)
        notes = zero_width_notes(training.data, resolve_delta(self.delta))
        for note in notes + training.notes + solution.notes:
            warn(note)
        if self.rule == "mallows" and not is_equal(self.priors):
            text = "The Mallows rule takes no priors, so they are unused. Set "
            warn(Message(text, Keyword("rule", "mahalanobis"), "."))

    # Every fit, curve, search and resample turns settings into a model by the next three methods.

    def problem(self, training: Training) -> Conditioned:
        """Return the scatter of ``training`` whose Fisher ratio the directions maximise."""
        return training.conditioned

    def solve(self, training: Training, progress: Progress = False) -> Solution:
        """Return the directions of ``training``. A slow search reports to ``progress``.

        A variable that was left out as redundant gets zero coefficients.
        """
        problem = self.problem(training)
        delta = resolve_delta(self.delta)
        count = training.count_components(self.n_components)
        check_size(self.solver, training.most_components)
        limit = _SLOW_EXACT_VARIABLES if self.solver == "exact" else SLOW_VARIABLES
        is_slow = training.most_components > limit
        with tracking(is_slow and progress, count, "Finding directions") as advance:
            found = find_directions(problem, delta, count, self.orthogonality, self.solver, advance)
        directions = np.zeros((len(training.data.names), count))
        directions[problem.kept] = found.directions
        return replace(found, directions=directions)

    def make_rule(self, training: Training, directions: Floats) -> Rule:
        """Return the rule for the classes of ``training``, along the (p, s) ``directions``."""
        priors = self.class_priors(training)
        weights = priors * training.class_weights(self.class_weight, priors)
        if self.rule == "mahalanobis":
            return mahalanobis_rule(training.scatter, directions, weights)
        rule = mallows_rule(training.scatter, directions, resolve_delta(self.delta))
        is_even = weights.max() <= weights.min() * (1 + 1e-12)  # "balanced" leaves rounding error.
        return rule if is_even else weighted_rule(rule, training.scatter, weights)

    def class_priors(self, training: Training) -> Floats:
        """Return the (g,) priors for the classes of ``training``. The paper's are equal."""
        return training.priors(self.priors if self.rule == "mahalanobis" else None)

    def cost_offsets(self, training: Training) -> Floats:
        """Return what the costs add to the d² of each class of ``training``, as (g,)."""
        return np.asarray(self.make_rule(training, self.directions_).offsets - self._rule.offsets)

    def fit_rule(self, training: Training) -> Rule:
        """Return the rule that a fit to ``training`` would have, and store nothing."""
        return self.make_rule(training, training.solution(self).directions)

    def for_many_fits(self, **changes: Any) -> Self:
        """Return a copy with some ``changes``, and a solver that suits curves and folds."""
        return self.with_settings(solver=quick_solver(self.solver), **changes)

    def store_solution(self, training: Training, solution: Solution) -> Self:
        """Become fitted to ``training`` with a ``solution`` that is known, and return self."""
        # The folds keep the priors of the whole table, so that their distances match the model's.
        priors = {"priors": training.priors(self.priors)} if self.rule == "mahalanobis" else {}
        costless = self.for_many_fits(
            n_components=len(solution.ratios), class_weight=None, **priors
        )
        # These are copies, since a solution may be kept and used again.
        self.directions_ = solution.directions.copy()
        self.ratios_ = solution.ratios.copy()
        self.certified_ = solution.certified
        self.store_fit(training, costless.make_rule(training, self.directions_), costless.fit_rule)
        return self

    def summary(self) -> pd.DataFrame:
        """Tabulate the fitted directions.

        Returns
        -------
        DataFrame
            A row for each direction and variable: the direction's Fisher ``ratio``, the
            ``coefficient``, and that times the variable's within-class standard deviation of the
            centres, as ``standardised``. The settings are printed above it, and are in
            ``attrs["settings"]``.
        """
        check_is_fitted(self, "directions_")
        return summarise(self)

    def project(self, X: TableLike) -> pd.DataFrame:
        """Return the rows of ``X`` in the discriminant space, as a table of s intervals."""
        data = self.check_input(X)
        centres, ranges = project(data.centres, data.ranges, self.directions_)
        names = [f"direction {t + 1}" for t in range(centres.shape[1])]
        table = from_centres(pd.DataFrame(centres, index=data.index), ranges, names)
        table.attrs = getattr(X, "attrs", {})
        return table

    def transform(self, X: TableLike) -> Floats:
        """Return an (n, 2s) array for the rows of ``X``: the projected centres, then the ranges."""
        data = self.check_input(X)
        return np.hstack(project(data.centres, data.ranges, self.directions_))

    def get_feature_names_out(self, input_features: Sequence[str] | None = None) -> Any:
        """Return the names of the columns of :meth:`transform`. ``input_features`` is unused."""
        check_is_fitted(self)
        numbers = range(1, len(self.ratios_) + 1)
        names = [f"direction {t} {part}" for part in ("centre", "range") for t in numbers]
        return np.array(names, dtype=object)

    def explain(self, row: TableLike | Intervals, against: Hashable = None) -> pd.DataFrame:
        """Split one row's squared distances to its predicted class and to the next nearest.

        Parameters
        ----------
        row : interval table of one row
            Such as ``X.iloc[[0]]``.
        against : class, optional
            A class to take the place of the next nearest, such as a wrong row's true class.

        Returns
        -------
        DataFrame
            Its two columns are those classes, and each sums to d². Its rows are each direction's
            centre and range parts, and what a class pays for a low prior or cost, if any does.
        """
        data, two = self.two_nearest_classes(row, against)
        parts = self._rule.parts(data.centres, data.ranges)[0, two].T.reshape(-1, 2)
        numbers = range(1, len(self.ratios_) + 1)
        keys = [(f"direction {t}", part) for t in numbers for part in ("centre", "range")]
        name, constants = self.class_constants()
        if constants.any():
            parts = np.vstack([parts, constants[two]])
            keys.append((name, "prior"))
        index = pd.MultiIndex.from_tuples(keys, names=["direction", "part"])
        return pd.DataFrame(parts, index=index, columns=self.classes_[two])
