"""Each row's diagnostics as arrays, for the code that draws and counts them."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from numbers import Real
from typing import Any, Literal, TypeAlias

import numpy as np
import pandas as pd
from scipy.special import ndtri

from ..common.arrays import Floats, Ints, Mask
from ..common.messages import check_choice
from ..core.extensions.calibration import calibrate
from ..core.farness import Farness
from ..core.ldac import best_alternative, ldac, silhouette
from ..core.rule import nearest
from ..core.scores import cross_counts
from ..tables.intervals import GROSS
from ..tables.labels import Coded, natural_order

# Which global outliers get a column of their own in a confusion matrix.
Outliers: TypeAlias = Literal["correct", "all"] | None


@dataclass(frozen=True)
class OwnDistances:
    """The distances of each class's training rows to it, and warnings about how they were got."""

    by_class: list[Floats]
    notes: list[str]

    @classmethod
    def of(cls, distances: Floats, codes: Ints) -> "OwnDistances":
        return cls([column[codes == j] for j, column in enumerate(distances.T)], [])


class Calibration:
    """Each class's training distances to itself, and the farness fitted to them when needed."""

    def __init__(self, own: OwnDistances | Callable[[], OwnDistances]) -> None:
        self._own = own

    def _measured(self) -> OwnDistances:
        if callable(self._own):
            self._own = self._own()
        return self._own

    @property
    def own_distances(self) -> list[Floats]:
        return self._measured().by_class

    @property
    def notes(self) -> list[str]:
        return self._measured().notes

    @cached_property
    def fits(self) -> list[Farness]:
        return calibrate(self.own_distances)


@dataclass(frozen=True, eq=False)
class Rows:
    """Read-only (n,) arrays, by position. A class is coded by its position in ``labels``."""

    index: pd.Index
    labels: Any  # The g training classes, then any labels that training did not see.
    order: list[int]  # The codes, in the order in which classes are shown.
    g: int
    true: Ints  # −1 for a row without a label.
    given: Ints  # The true class, or the predicted one for a row without a label.
    predicted: Ints
    alternative: Ints
    distance: Floats
    dac: Floats
    ldac: Floats
    score: Floats  # Φ⁻¹(farness), which keeps its digits where farness rounds to 1.
    overall_score: Floats
    tau: float
    # A robust model counts each row's imputed bounds, and marks the rows where over half are
    # imputed.
    replaced: Ints | None = None
    is_guess: Mask | None = None

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            if isinstance(value, np.ndarray) and name != "labels":
                value.flags.writeable = False

    def __len__(self) -> int:
        return len(self.index)

    def at_tau(self, tau: Any) -> "Rows":
        return replace(self, tau=check_tau(tau))

    def with_imputed(self, marks: Ints) -> "Rows":
        """Count a screen's (n, p, 2) marks. A row with a gross bound is as far as a row can be."""
        counts = np.count_nonzero(marks, axis=(1, 2))
        overall_score = np.where((marks == GROSS).any((1, 2)), np.inf, self.overall_score)
        is_guess = counts > marks.shape[1]
        return replace(self, overall_score=overall_score, replaced=counts, is_guess=is_guess)

    @property
    def is_labelled(self) -> bool:
        return bool((self.true >= 0).any())

    @property
    def wrong(self) -> Mask:
        return self.given != self.predicted

    @property
    def silhouette(self) -> Floats:
        return silhouette(self.ldac)

    @property
    def local_outlier(self) -> Mask:
        return self.score > ndtri(self.tau)

    @property
    def global_outlier(self) -> Mask:
        """The least farness from any class passes τ (equation 4.1)."""
        return self.overall_score > ndtri(self.tau)

    def blocks(self, outliers: str | None) -> Ints:
        """Return each row's column in the confusion matrix, where g stands for the outliers."""
        check_choice("outliers", outliers, (None, "correct", "all"))
        if outliers is None:
            return self.predicted
        moved = self.global_outlier
        if outliers == "correct":
            moved &= ~self.wrong
        return np.where(moved, self.g, self.predicted)

    def counts(self, outliers: str | None = None) -> Ints:
        """Return the square confusion matrix of the labelled rows."""
        labelled = self.true >= 0
        if not labelled.any():
            raise ValueError(
                "These rows have no labels, so they have no scores. Pass y to get them."
            )
        size = len(self.labels) + (outliers is not None)
        return cross_counts(self.true[labelled], self.blocks(outliers)[labelled], size)


def measure_rows(
    distances: Floats,
    truth: Coded,
    index: pd.Index,
    fits: list[Farness],
    tau: float,
    scale: float,
    far_distances: Floats | None = None,
) -> Rows:
    """Work out each row's measures from its (n, g) distances. ``scale`` is that of ℓDAC.

    Farness is that of ``far_distances``, if they are given.
    """
    n, g = distances.shape
    by_class = np.ascontiguousarray(distances.T)
    everyone = np.arange(n)
    predicted, _ = nearest(by_class)
    given = np.where(truth.codes < 0, predicted, truth.codes)
    unseen = given >= g
    own = np.where(unseen, predicted, given)
    alternative, dac = best_alternative(by_class, given)
    distance = by_class[own, everyone]
    ldacs = ldac(distance, dac, scale)
    # Ties and rounding must not blur the rule that ℓDAC > ½ means misclassified.
    ldacs[(given != predicted) & (ldacs <= 0.5)] = np.nextafter(0.5, 1)
    far = by_class if far_distances is None else far_distances.T
    scores = np.array([fit.score(row) for fit, row in zip(fits, far, strict=True)])
    score = scores[own, everyone]
    ldacs[unseen] = 1
    score[unseen] = np.inf
    return Rows(
        index=index,
        labels=truth.labels,
        order=natural_order(truth.labels, truth.categories),
        g=g,
        true=truth.codes,
        given=given,
        predicted=predicted,
        alternative=alternative,
        distance=distance,
        dac=dac,
        ldac=ldacs,
        score=score,
        overall_score=scores.min(0),
        tau=check_tau(tau),
    )


def check_tau(tau: Any) -> float:
    if not isinstance(tau, Real) or not 0 <= float(tau) <= 1:
        raise ValueError(f"tau must be a number from 0 to 1, such as 0.99; got {tau!r}.")
    return float(tau)
