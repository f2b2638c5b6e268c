"""Quadratic discriminant analysis (QDA) of intervals, as an estimator. It is not in the paper."""

from collections.abc import Hashable

import numpy as np
import pandas as pd

from ..common.arrays import Floats
from ..common.inputs import ClassWeight, Priors, TableLike
from ..common.messages import listing, warn
from ..common.progress import Progress
from ..core.extensions.quadratic import Quadratic, fit_quadratic
from ..tables.intervals import Intervals
from .classifier import NearestClassifier
from .data_checks import bare_point_notes
from .training import Training


class IntervalQDA(NearestClassifier):
    """A regularised quadratic discriminant on centres and log ranges. It is not from the paper.

    Each class has its own covariance Sₖ of the m columns that vary, shrunk towards the pooled one,
    and Student tails. With qₖ the squared Mahalanobis distance to the class's mean and
    oₖ = log det Sₖ − 2 log priorₖ, the nearest class by

        dₖ² = 0.75 [(10 + m) log(1 + qₖ/8) + oₖ − min o]

    wins. There is nothing to tune, and rescaling a variable changes nothing.

    Parameters
    ----------
    priors : {"empirical", "equal"}, sequence or mapping, default "empirical"
        The classes' shares of the training rows, equal weights (as for None), or your own.
    farness : {"held_out", "training"}, default "held_out"
        The distances on which farness is calibrated: those of each training row to a model that
        was fitted without it, over ten folds; or those to the fitted model itself.
    robust : bool, default False
        Whether to set gross bounds aside, and to fill them and any missing ones from each row's
        other bounds. It is learnt from the training rows, and serves new rows too: see
        :meth:`screen`. It is not from the paper.
    class_weight : mapping or "balanced", optional
        The cost of missing each class: ``{"fault": 10}`` makes a missed fault ten times as bad as
        another error. It multiplies the priors, and "balanced" makes the products equal. Farness
        does not change.

    Attributes
    ----------
    classes_ : ndarray of shape (g,)
        The labels, sorted.
    variables_ : list of p names
        The variables that it was fitted on.

    Examples
    --------
    >>> import ifda_widgets as iw
    >>> weather = iw.datasets.load_weather()
    >>> X, y = weather[["temperature", "humidity"]], weather["season"]
    >>> iw.IntervalQDA().fit(X, y, groups=weather["date"]).distances(X[:3]).shape
    (3, 4)
    """

    title = "Quadratic discriminant analysis of intervals"
    offers = frozenset({"explanations"})
    rule_type = Quadratic
    pickle_format = 3

    def __init__(
        self,
        priors: Priors = "empirical",
        farness: str = "held_out",
        robust: bool = False,
        class_weight: ClassWeight = None,
    ) -> None:
        self.priors = priors
        self.farness = farness
        self.robust = robust
        self.class_weight = class_weight

    def fit_training(self, training: Training, progress: Progress = False) -> None:
        """Fit each class of ``training``, and warn. It is too quick to need ``progress``."""
        training.check_class_weight(self.class_weight)
        priors = self.class_priors(training)

        def refit(rows: Training) -> Quadratic:
            data, codes = rows.fitted_rows()
            return fit_quadratic(data.centres, data.ranges, codes, priors)

        rule = refit(training)
        self.store_fit(training, rule, refit)
        for note in bare_point_notes(training.data) + _notes(training, rule):
            warn(note)

    def class_priors(self, training: Training) -> Floats:
        """Return the (g,) priors for the classes of ``training``."""
        return training.priors(self.priors)

    def cost_offsets(self, training: Training) -> Floats:
        """Return what the costs add to the d² of each class of ``training``, as (g,)."""
        weights = training.class_weights(self.class_weight, self.class_priors(training))
        return np.asarray(self._rule.weighted_offsets(weights) - self._rule.offsets)

    def explain(self, row: TableLike | Intervals, against: Hashable = None) -> pd.DataFrame:
        """Split one row's squared distances to its predicted class and to the next nearest.

        Correlated variables share a gap between them. So a part can be large where the variable
        is usual by itself, but not beside the others.

        Parameters
        ----------
        row : interval table of one row
            Such as ``X.iloc[[0]]``.
        against : class, optional
            A class to take the place of the next nearest, such as a wrong row's true class.

        Returns
        -------
        DataFrame
            Its two columns are those classes, and each sums to d². Its rows are each variable's
            centre and range parts. A last one, "prior", is what the class pays for being rare or
            widely spread; with costs it is "prior and cost". No part is negative.
        """
        data, two = self.two_nearest_classes(row, against)
        parts = self._rule.parts(data.centres, data.ranges)[0, two].T.reshape(-1, 2)
        keys = [
            (name, part)
            for name in self.training_summary_.variables
            for part in ("centre", "range")
        ]
        last, constants = self.class_constants()
        index = pd.MultiIndex.from_tuples([*keys, (last, "prior")], names=["variable", "part"])
        values = np.vstack([parts, constants[two]])
        return pd.DataFrame(values, index=index, columns=self.classes_[two])


def _notes(training: Training, rule: Quadratic) -> list[str]:
    names = training.data.names
    notes = []
    used = set(rule.kept % len(names))
    constant = [name for j, name in enumerate(names) if j not in used]
    if constant:
        notes.append(f"Left out because constant: {listing(constant)}.")
    single = training.classes[training.scatter.counts == 1]
    if len(single):
        notes.append(
            f"Class {listing(single)} has one row, which serves as its mean; its spread is that of "
            "the other classes."
        )
    return notes
