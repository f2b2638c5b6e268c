"""A classifier that the paper does not have: a regularised quadratic discriminant, with long tails.

It sees a row as z = (centres, log ranges), and uses neither δ nor directions. Its constants were
fixed once, on nine real data sets, and are not meant to be tuned.
"""

from dataclasses import dataclass

import numpy as np

from ...common.arrays import Floats, Ints
from ..scatter import BLOCK

_LEAST_WIDTH = 1e-3  # No width counts as less than this share of its variable's mean width.
_LEAST_VARIANCE = 1e-4  # Nor a within-class variance as less than this share of the total one.
_BORROWED_ROWS = 10  # For each column, a class borrows so many rows' worth of pooled covariance.
_TAILS = 10  # The Student law's degrees of freedom.
_TEMPER = 0.75  # Softens the probabilities. It changes no prediction.
_ROUNDING = 8 * np.finfo(float).eps  # The relative error that a centre or a range may carry.


@dataclass(frozen=True)
class Quadratic:
    """d² = 0.75 (10 + m) log(1 + q/8) + offset, where q is a class's squared Mahalanobis distance.

    q is taken over the m columns of z that vary in the training rows.
    """

    floors: Floats  # (p,): the least width of each variable
    kept: Ints  # (m,): the positions of those columns among the 2p
    means: Floats  # (g, m)
    whiteners: Floats  # (g, m, m): q = ‖(z − mean) @ whitener‖²
    offsets: Floats  # (g,): what a class pays for being wide or rare

    def squared_distances(self, centres: Floats, ranges: Floats) -> Floats:
        """Return the (n, g) values of d², for (n, p) centres and ranges."""
        q = np.empty((len(self.means), len(centres)))
        for start in range(0, len(centres), BLOCK):
            block = slice(start, start + BLOCK)
            z = log_features(centres[block], ranges[block], self.floors)[:, self.kept]
            for k, (mean, whitener) in enumerate(zip(self.means, self.whiteners, strict=True)):
                gaps = (z - mean) @ whitener
                q[k, block] = np.einsum("ij,ij->i", gaps, gaps)
        return self._with_tails(q.T) + self.offsets

    def parts(self, centres: Floats, ranges: Floats) -> Floats:
        """Split d² less the offset, as (n, g, 2, p): each variable's centre and range part.

        Each column takes the share that its whitened gap has in q.
        """
        z = log_features(centres, ranges, self.floors)[:, self.kept]
        squares = np.einsum("ngi,gij->ngj", z[:, None] - self.means, self.whiteners) ** 2
        q = squares.sum(2, keepdims=True)
        n, g, _ = squares.shape
        parts = np.zeros((n, g, 2 * len(self.floors)))
        parts[:, :, self.kept] = self._with_tails(q) * squares / np.where(q > 0, q, 1)
        return parts.reshape(n, g, 2, len(self.floors))

    def weighted_offsets(self, weights: Floats) -> Floats:
        """Return the (g,) offsets of the same fit, with each prior multiplied by its weight."""
        offsets = self.offsets - 2 * _TEMPER * np.log(weights)
        return np.asarray(offsets - offsets.min())

    def _with_tails(self, q: Floats) -> Floats:
        return _TEMPER * (_TAILS + len(self.kept)) * np.log1p(q / (_TAILS - 2))


def fit_quadratic(centres: Floats, ranges: Floats, codes: Ints, priors: Floats) -> Quadratic:
    """Fit (n, p) centres and ranges, whose (n,) ``codes`` hold each of the g classes of ``priors``.

    With Wₖ the scatter of class k, W their sum, ν = n − g and D = diag(W)/ν, the pooled covariance
    is S₀ = (W + m D)/(ν + m), and that of class k is Sₖ = (Wₖ + 10 m S₀)/(nₖ − 1 + 10 m).
    """
    floors = width_floors(ranges)
    kept = _varying_columns(centres, ranges, floors)
    z = log_features(centres, ranges, floors)[:, kept]
    n, m = z.shape
    g = len(priors)
    # On a common scale, no unit or offset costs digits. The scale cancels from the result.
    origin = z[0].copy()
    scale = np.ptp(z, axis=0)
    z -= origin
    z /= scale

    means = np.empty((g, m))
    scatters = np.empty((g, m, m))
    for k in range(g):
        members = z[codes == k]
        means[k] = members.mean(0)
        members -= means[k]
        scatters[k] = members.T @ members

    # Shrink the pooled covariance towards its diagonal, and each class's towards the pooled one.
    within = scatters.sum(0)
    freedom = max(n - g, 1)
    variances = np.maximum(within.diagonal() / freedom, _LEAST_VARIANCE * z.var(0))
    pooled = (within + m * np.diag(variances)) / (freedom + m)
    borrowed = _BORROWED_ROWS * m
    weights = np.bincount(codes) - 1 + borrowed
    covariances = (scatters + borrowed * pooled) / weights[:, None, None]

    whiteners = np.array([_whitener(covariance) for covariance in covariances])
    costs = np.linalg.slogdet(covariances).logabsdet - 2 * np.log(priors)
    return Quadratic(
        floors=floors,
        kept=kept,
        means=origin + scale * means,
        whiteners=whiteners / scale[:, None],
        offsets=_TEMPER * (costs - costs.min()),
    )


def width_floors(ranges: Floats) -> Floats:
    """Return the (p,) widths that replace smaller ones, since zero has no logarithm.

    Each is half the least positive width, or a thousandth of the mean width if that is more. It is
    1 for a variable with no positive width.
    """
    least = np.where(ranges > 0, ranges, np.inf).min(0)
    floors = np.maximum(least / 2, _LEAST_WIDTH * ranges.mean(0))
    return np.where(np.isfinite(least), floors, 1.0)


def log_features(centres: Floats, ranges: Floats, floors: Floats) -> Floats:
    """Return z, as (n, 2p): the centres, then the logarithms of the floored ranges."""
    return np.hstack([centres, np.log(np.maximum(ranges, floors))])


def _varying_columns(centres: Floats, ranges: Floats, floors: Floats) -> Ints:
    """A width is a difference of bounds, so it carries their rounding error, as a centre does."""
    noise = _ROUNDING * (np.abs(centres).max(0) + ranges.max(0))
    centres_vary = np.ptp(centres, axis=0) > noise
    ranges_vary = ranges.max(0) - np.maximum(ranges.min(0), floors) > noise
    return np.flatnonzero(np.concatenate([centres_vary, ranges_vary]))


def _whitener(covariance: Floats) -> Floats:
    """Whiten by the correlations' symmetric root, which keeps each coordinate near its column."""
    deviations = np.sqrt(covariance.diagonal())
    values, vectors = np.linalg.eigh(covariance / np.outer(deviations, deviations))
    return (vectors / np.sqrt(values)) @ vectors.T / deviations[:, None]
