"""Assign a row to the nearest class barycentre in the discriminant space (equation 3.6)."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.spatial.distance import cdist

from ..common.arrays import Floats, Ints
from .scatter import BLOCK, Scatter


@dataclass(frozen=True)
class Rule:
    """A squared distance: Euclidean after a linear map, plus a constant for each class.

    The paper's map gives each direction the two coordinates αᵀc and √δ |α|ᵀr. The Euclidean
    distance between those is the Mallows distance of equation 3.6.
    """

    origin: Floats  # (2p,): taken off first, so that a large offset costs no digits
    transform: Floats  # (2p, 2s): (centres, ranges) to weighted projected (centres, ranges)
    targets: Floats  # (g, 2s): the barycentres after that map
    offsets: Floats  # (g,): what a class pays for a low prior or cost; zero in the paper

    @classmethod
    def through(cls, scatter: Scatter, transform: Floats, offsets: Floats) -> "Rule":
        origin = scatter.barycentres[0]
        return cls(origin, transform, (scatter.barycentres - origin) @ transform, offsets)

    def coordinates(self, centres: Floats, ranges: Floats) -> Floats:
        """Map (n, p) centres and ranges to (n, 2s) points."""
        p = centres.shape[1]
        moved = self.transform[:p].T @ (centres - self.origin[:p]).T
        moved += self.transform[p:].T @ (ranges - self.origin[p:]).T
        return moved.T

    def squared_distances(self, centres: Floats, ranges: Floats) -> Floats:
        """Return the (n, g) values of d² in equation 3.6."""
        result = np.empty((len(self.targets), len(centres)))
        for start in range(0, len(centres), BLOCK):
            block = slice(start, start + BLOCK)
            points = self.coordinates(centres[block], ranges[block])
            result[:, block] = cdist(self.targets, points, "sqeuclidean")
        result += self.offsets[:, None]
        return result.T

    def parts(self, centres: Floats, ranges: Floats) -> Floats:
        """Return the terms of that sum, as (n, g, 2, s): each direction's centre and range part."""
        gaps = self.coordinates(centres, ranges)[:, None] - self.targets
        n, g, _ = gaps.shape
        return gaps.reshape(n, g, 2, -1) ** 2

    def running_distances(self, centres: Floats, ranges: Floats) -> Iterator[Floats]:
        """Yield that sum over the first 1, 2, … directions, as (g, n), less what all classes share.

        Under the Mallows rule these rank the classes as the rules with so many directions do.
        """
        g = len(self.targets)
        s = self.targets.shape[1] // 2
        points = np.ascontiguousarray(self.coordinates(centres, ranges).T).reshape(2, s, -1)
        total = np.zeros((g, len(centres)))
        for t in range(s):
            targets = self.targets[:, [t, s + t]]
            # ‖x − m‖² = ‖x‖² − 2 mᵀx + ‖m‖², and ‖x‖² is the same for every class.
            total += (targets**2).sum(1)[:, None] - 2 * targets @ points[:, t]
            yield total


def mallows_rule(scatter: Scatter, directions: Floats, delta: float) -> Rule:
    """The paper's rule: d² = Σₜ (αₜᵀc − αₜᵀc̄ⱼ)² + δ (|αₜ|ᵀr − |αₜ|ᵀr̄ⱼ)² (equation 3.6)."""
    transform = moore_matrix(directions)
    transform[scatter.p :] *= np.sqrt(delta)
    return Rule.through(scatter, transform, offsets=np.zeros(len(scatter.counts)))


def moore_matrix(directions: Floats) -> Floats:
    """Write equation 2.5 as a (2p, 2s) matrix: α acts on the centres, and |α| on the ranges."""
    p, s = directions.shape
    matrix = np.zeros((2 * p, 2 * s))
    matrix[:p, :s] = directions
    matrix[p:, s:] = np.abs(directions)
    return matrix


def nearest(by_class: Floats) -> tuple[Ints, Floats]:
    """Return the arg min of equation 3.6 and the minimum, each (n,), from (g, n) distances.

    For few classes this is faster than NumPy's ``argmin``. A tie goes to the first class.
    """
    least = by_class.min(0)
    # Count the classes that come before the first one to reach the minimum.
    position = np.zeros(len(least), np.int8)
    searching = np.ones(len(least), bool)
    for row in by_class[:-1]:
        searching &= row != least
        position += searching
    return position.astype(np.intp), least
