"""Assign by the nearest class barycentre in the discriminant space, under two metrics."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.spatial.distance import cdist

from .common import Floats
from .conditioning import SINGULAR
from .scatter import BLOCK, Scatter

_AMPLE = 5  # Rows for each of the 2p columns, from which a covariance needs no shrinking.


@dataclass(frozen=True)
class Rule:
    """A squared distance: Euclidean after a linear map, plus a constant for each class."""

    origin: Floats  # (2p,)
    transform: Floats  # (2p, 2s): (centres, ranges) to weighted projected (centres, ranges)
    targets: Floats  # (g, 2s): the barycentres after that map
    offsets: Floats  # (g,): what a class pays for a low prior

    def coordinates(self, centres: Floats, ranges: Floats) -> Floats:
        p = centres.shape[1]
        moved = self.transform[:p].T @ (centres - self.origin[:p]).T
        moved += self.transform[p:].T @ (ranges - self.origin[p:]).T
        return moved.T

    def squared_distances(self, centres: Floats, ranges: Floats) -> Floats:
        """Return an (n, g) matrix."""
        result = np.empty((len(self.targets), len(centres)))
        for start in range(0, len(centres), BLOCK):
            block = slice(start, start + BLOCK)
            points = self.coordinates(centres[block], ranges[block])
            result[:, block] = cdist(self.targets, points, "sqeuclidean")
        result += self.offsets[:, None]
        return result.T

    def running_distances(self, centres: Floats, ranges: Floats) -> Iterator[Floats]:
        """Yield (g, n) sums over the first 1, 2, … directions, less what all classes share.

        Under the Mallows rule these rank the classes as the rules with so many directions do.
        """
        g, s = len(self.targets), self.targets.shape[1] // 2
        points = np.ascontiguousarray(self.coordinates(centres, ranges).T).reshape(2, s, -1)
        total = np.zeros((g, len(centres)))
        for t in range(s):
            targets = self.targets[:, t::s]
            total += (targets**2).sum(1)[:, None] - 2 * targets @ points[:, t]
            yield total

    def parts(self, centres: Floats, ranges: Floats) -> Floats:
        """Split the squared distances, less ``offsets``, as (n, g, centre or range, direction)."""
        gaps = self.coordinates(centres, ranges)[:, None] - self.targets
        return gaps.reshape(*gaps.shape[:2], 2, -1) ** 2


def mallows_rule(scatter: Scatter, directions: Floats, delta: float) -> Rule:
    """The paper's rule, equation 3.6."""
    transform = _moore(directions)
    transform[scatter.p :] *= np.sqrt(delta)
    return _rule(scatter, transform, np.zeros(len(scatter.counts)))


def mahalanobis_rule(scatter: Scatter, directions: Floats, priors: Floats) -> Rule:
    """The pooled Mahalanobis distance between projected centres and ranges, less 2 log prior.

    Whitening is symmetric, so each coordinate stays as close as it can to one direction's centre
    or range, and the distance still splits into those parts.
    """
    moore = _moore(directions)
    covariance = moore.T @ _pooled_covariance(scatter) @ moore
    variances = covariance.diagonal()
    # A projected range that varies by rounding error alone carries no weight.
    live = variances > 1e-12 * np.tile(variances.reshape(2, -1).sum(0), 2)
    deviations = np.sqrt(np.where(live, variances, np.inf))
    values, vectors = np.linalg.eigh(covariance / np.outer(deviations, deviations))
    whiten = vectors / np.sqrt(np.where(values > SINGULAR, values, np.inf)) @ vectors.T
    return _rule(scatter, moore / deviations @ whiten, 2 * np.log(priors.max() / priors))


def _pooled_covariance(scatter: Scatter) -> Floats:
    """Estimate the (2p, 2p) covariance, shrinking its correlations where rows are few.

    The weight is that of oracle approximating shrinkage, faded out as the sample becomes ample.
    """
    n = scatter.degrees_of_freedom
    covariance = scatter.within / n
    # A column that is constant inside each class but differs between them must not be ignored.
    floor = 1e-4 * scatter.between.diagonal() / n
    flat = covariance.diagonal() < 1e-12 * floor
    covariance = covariance + np.diag(np.where(flat, floor, 0))
    deviations = np.sqrt(covariance.diagonal())
    live = deviations > 0
    m = int(live.sum())
    if m < 2 or n >= _AMPLE * m:
        return covariance
    squares = (
        (covariance[np.ix_(live, live)] / np.outer(deviations[live], deviations[live])) ** 2
    ).sum()
    weight = min(1.0, (squares + m**2) / ((n + 1) * max(squares - m, 1e-12)))
    weight *= 1 - n / (_AMPLE * m)
    return (1 - weight) * covariance + weight * np.diag(deviations**2)


def _moore(directions: Floats) -> Floats:
    p, s = directions.shape
    matrix = np.zeros((2 * p, 2 * s))
    matrix[:p, :s], matrix[p:, s:] = directions, np.abs(directions)
    return matrix


def _rule(scatter: Scatter, transform: Floats, offsets: Floats) -> Rule:
    origin = scatter.barycentres[0]
    return Rule(origin, transform, (scatter.barycentres - origin) @ transform, offsets)
