"""Fill missing bounds with their conditional means under a normal model. It is not in the paper.

The m = 2p bounds of a row have a mean for each class and one covariance, which is shrunk towards
its diagonal. They are estimated by the EM algorithm.

The shrinkage is as if by 2p more rows, and EM takes at most 30 steps. An imputed value that would
cross its partner stops there. For fitting, a training row is filled given its class. For
predictions and diagnostics every row is filled without it: the classes' conditional means are
weighted by their posterior, under equal priors. So no label leaks into a score.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import softmax

from ...common.arrays import Floats, Ints, Mask
from ..scatter import Scatter

_MOST_STEPS = 30
_SETTLED = 1e-3  # EM stops once a step is below so many standard deviations.
_LEAST_VARIANCE = 1e-4
_CELLS = 2**21  # The matrices that are held at once have at most so many cells.


@dataclass(frozen=True)
class Filling:
    """The normal model. Means and covariance are those of (bounds − origin) / unit."""

    origin: Floats  # (m,)
    unit: Floats  # (m,)
    means: Floats  # (g, m)
    covariance: Floats  # (m, m)

    def fill(self, bounds: Floats) -> Floats:
        """Return (k, m) bounds with each NaN filled, for rows whose class is not known.

        The classes' conditional means are weighted by their posterior, under equal priors.
        """
        missing = np.isnan(bounds)
        gaps = _Gaps(missing)
        values = np.where(missing, 0, (bounds - self.origin) / self.unit)
        precision = np.linalg.inv(self.covariance)
        squares = np.empty((len(bounds), len(self.means)))
        for j, mean in enumerate(self.means):
            residuals = gaps.completed(values - mean, precision)[0]
            squares[:, j] = ((residuals @ precision) * residuals).sum(1)
        # A conditional mean is linear in the class's mean, so the means can be mixed first.
        expected = softmax(-squares / 2, axis=1) @ self.means
        filled = expected + gaps.completed(values - expected, precision)[0]
        return _uncrossed(np.where(missing, self.origin + self.unit * filled, bounds), missing)


def fit_filling(complete: Scatter, bounds: Floats, codes: Ints) -> tuple[Filling, Floats]:
    """Return the model, and the training rows that have gaps, filled given their classes.

    ``complete`` summarises the bounds of the rows with no gap, which are not visited again.
    ``bounds`` (k, m) and ``codes`` (k,) are the others.
    A class that lacks a bound in all its rows starts from the mean of the others.
    """
    missing = np.isnan(bounds)
    gaps = _Gaps(missing)
    g, m = complete.barycentres.shape
    members = (codes == np.arange(g)[:, None]).astype(float)  # (g, k)
    counts = complete.counts[:, None]

    # The believed bounds: their class means, and their spread within the classes and in all.
    believed = counts + members @ ~missing
    sums = counts * complete.barycentres + members @ np.nan_to_num(bounds)
    total = believed.sum(0)
    origin = sums.sum(0) / total
    class_means = np.where(believed > 0, sums / believed.clip(1), origin)
    within = complete.within.diagonal() + (counts * (complete.barycentres - class_means) ** 2).sum(
        0
    )
    within += np.nansum((bounds - class_means[codes]) ** 2, axis=0)
    unit = np.sqrt((within + (believed * (class_means - origin) ** 2).sum(0)) / total)
    unit[unit <= 1e-13 * np.abs(origin)] = 1  # A constant, but for rounding.

    prior = m * np.diag(np.maximum(within / total / unit**2, _LEAST_VARIANCE))
    complete_means = (complete.barycentres - origin) / unit
    complete_within = complete.within / np.outer(unit, unit)
    values = (np.where(missing, class_means[codes], bounds) - origin) / unit
    sizes = counts + members.sum(1, keepdims=True)
    uncertainty: Floats = np.zeros((m, m))
    for _ in range(_MOST_STEPS):
        means = (counts * complete_means + members @ values) / sizes
        residuals = values - means[codes]
        shifts = complete_means - means
        products = complete_within + (counts * shifts).T @ shifts + residuals.T @ residuals
        covariance = (products + uncertainty + prior) / (sizes.sum() - g + m)
        completed, uncertainty = gaps.completed(residuals, np.linalg.inv(covariance))
        moves = completed - residuals
        values += moves
        if np.abs(moves).max(initial=0) < _SETTLED:
            break
    filled = _uncrossed(np.where(missing, origin + unit * values, bounds), missing)
    return Filling(origin, unit, means, covariance), filled


class _Gaps:
    """Where some rows' gaps are. Rows with as many gaps are solved together, in batches."""

    def __init__(self, missing: Mask) -> None:
        self._missing = missing
        self._batches = []
        sizes = missing.sum(1)
        for size in np.unique(sizes[sizes > 0]):
            alike = np.flatnonzero(sizes == size)
            for rows in np.array_split(alike, 1 + len(alike) * size**2 // _CELLS):
                columns = np.nonzero(missing[rows])[1].reshape(-1, size)
                patterns, which = np.unique(columns, axis=0, return_inverse=True)
                self._batches.append((rows[:, None], columns, patterns, which.ravel()))

    def completed(self, residuals: Floats, precision: Floats) -> tuple[Floats, Floats]:
        """Return (k, m) residuals with each gap at its conditional mean, and the covariances' sum.

        With P the precision, the gaps h given the rest o have covariance Pₕₕ⁻¹ and mean
        −Pₕₕ⁻¹ Pₕₒ rₒ. Rows with the same gaps share one inverse.
        """
        completed = np.where(self._missing, 0, residuals)
        pulls = completed @ precision
        uncertainty = np.zeros_like(precision)
        for rows, columns, patterns, which in self._batches:
            block = patterns[:, :, None], patterns[:, None, :]
            covariances = np.linalg.inv(precision[block])
            completed[rows, columns] = -np.einsum(
                "kij,kj->ki", covariances[which], pulls[rows, columns]
            )
            np.add.at(uncertainty, block, np.bincount(which)[:, None, None] * covariances)
        return completed, uncertainty


def _uncrossed(bounds: Floats, filled: Mask) -> Floats:
    """A filled bound that crosses its partner is set equal to it. Two filled ones meet halfway.

    The (k, m) columns are the p lower bounds, and then the p upper ones.
    """
    lower, upper = np.hsplit(bounds, 2)
    lower_is_filled, upper_is_filled = np.hsplit(filled, 2)
    meeting = np.select([~lower_is_filled, ~upper_is_filled], [lower, upper], (lower + upper) / 2)
    crossed = lower > upper
    return np.hstack([np.where(crossed, meeting, lower), np.where(crossed, meeting, upper)])
