"""The quadratic classifier."""

from collections.abc import Iterator
from copy import deepcopy
from functools import partial
from typing import Any, Self

import numpy as np
import pandas as pd

from ..common.arrays import Floats, Mask
from ..common.messages import listing, warn
from ..core.extensions.quadratic import Quadratic, fit_quadratic
from .classifier import NearestClassifier, one_column
from .training import Training
from .widths import bare_point_notes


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
    farness : {"held_out", "training"}
        As for :class:`IFDA`.

    Attributes
    ----------
    classes_ : ndarray of shape (g,)
    variables_ : list of p names

    Examples
    --------
    >>> import ifda_widgets as iw
    >>> weather = iw.datasets.load_weather()
    >>> X, y = weather[["temperature", "humidity"]], weather["season"]
    >>> iw.IntervalQDA().fit(X, y, groups=weather["date"]).distances(X[:3]).shape
    (3, 4)
    """

    rule_type = Quadratic
    pickle_format = 1

    def __init__(self, priors: Any = "empirical", farness: str = "held_out") -> None:
        self.priors = priors
        self.farness = farness

    def fit(self, X: Any, y: Any, groups: Any = None) -> Self:
        """Fit to an interval table ``X`` and one label for each row.

        ``groups`` names each row's source. Held-out farness then holds whole groups out.
        """
        self._fit(Training.from_table(X, one_column(y), groups))
        for note in self.notes_:
            warn(note)
        return self

    @classmethod
    def from_training(cls, training: Training, **settings: Any) -> Self:
        """Return a model fitted to validated rows. Its warnings are left in ``notes_``."""
        model = cls(**deepcopy(settings))
        model._fit(training)
        return model

    def _fit(self, training: Training) -> None:
        data, priors = training.data, training.priors(self.priors)
        rule = fit_quadratic(data.centres, data.ranges, training.codes, priors)
        self.store_fit(training, rule, partial(_refits, training, priors))
        self.notes_ = bare_point_notes(data) + _notes(training, rule)

    def explain(self, row: Any) -> pd.DataFrame:
        """Split one row's squared distances to its predicted class and to the best rival.

        The two columns are those classes. The rows are each variable's centre and range parts, and
        a last one, "prior", for what the class pays for being rare or widely spread. Each column
        sums to d², and no part is negative. Correlated variables share a gap between them, so a
        part can be large where the variable is usual by itself but not beside the others.
        """
        data, two = self.two_nearest_classes(row)
        parts = self._rule.parts(data.centres, data.ranges)[0, two].T.reshape(-1, 2)
        keys = [
            (name, part)
            for name in self.training_summary_.variables
            for part in ("centre", "range")
        ]
        index = pd.MultiIndex.from_tuples([*keys, ("prior", "prior")], names=["variable", "part"])
        values = np.vstack([parts, self._rule.offsets[two]])
        return pd.DataFrame(values, index=index, columns=self.classes_[two])


def _refits(training: Training, priors: Floats) -> Iterator[tuple[Mask, Quadratic]]:
    for held in training.folds.masks():
        rest = training.data.take(~held)
        yield held, fit_quadratic(rest.centres, rest.ranges, training.codes[~held], priors)


def _notes(training: Training, rule: Quadratic) -> list[str]:
    names, notes = training.data.names, []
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
