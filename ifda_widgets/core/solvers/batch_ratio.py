"""Evaluate the Fisher ratio for the search, at hundreds of points at once, in single precision.

Write z = (α, m), where m stands for |α|. Then BI = zᵀBz and WI = zᵀWz, with B = diag(B_C, δB_R)
and W = diag(W_C, δW_R). The two halves are stacked, so k points are (2, p, k) and B is (2, p, p).
"""

from typing import Any

import numpy as np

from ...common.arrays import Floats, Mask
from .faces import Problem

TINY = 1e-30  # This keeps a point at the origin from dividing by zero.
_SINGLE_PRECISION = 1e4  # Up to this variance inflation, float32 is enough to choose faces.
_ROUNDING = 100  # A projection's error is at most so many units of the last digit.
_CONSIDERED = 96  # Different peaks are sought among so many of the highest points.
_ALIKE = 0.98  # Two points with a larger cosine are most likely on one peak.
_UNDISTURBED = 1e-6  # A zero that moves less than this, in a unit vector, lies in the span.


class BatchRatio:
    """One problem's matrices, with B divided by ``unit`` so that no product overflows."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        preconditioner = problem.basis @ problem.basis.T  # This is roughly W⁻¹ within the span.
        is_well_conditioned = preconditioner.diagonal().max() < _SINGLE_PRECISION
        self.dtype: Any = np.float32 if is_well_conditioned else np.float64
        onto_span = preconditioner @ problem.metric
        # B_C is restricted to the allowed span. Otherwise the separation along the earlier
        # directions would pull each step out of that span.
        factor = onto_span.T @ problem.centre_factor
        between = np.array([factor @ factor.T, problem.between_ranges])
        self.unit = max(float(between.max()), TINY)
        self.between: Floats = (between / self.unit).astype(self.dtype)
        self.within: Floats = np.array(
            [problem.criterion.within_centres, problem.within_ranges], self.dtype
        )
        self.preconditioner: Floats = preconditioner.astype(self.dtype)
        self.onto_span: Floats = onto_span.astype(self.dtype)

    def heights(self, alpha: Floats) -> Floats:
        """Return ξ / ``unit`` (k,) at the points of the span that are nearest to (p, k) ones."""
        z = with_sizes(self.onto_span @ alpha)
        heights = inertia(z, self.between @ z) / inertia(z, self.within @ z)
        # Of a point at right angles to the span, nothing is left but rounding error.
        rounding = _ROUNDING * np.finfo(self.dtype).eps * np.abs(alpha).sum(0)
        return np.where(z[1].sum(0) > rounding, heights, 0)

    def highest(self, trail: list[Floats], heights: list[Floats]) -> tuple[Floats, Floats]:
        """Pick high points that differ from one another, from lists of (p, k) and (k,) arrays.

        Returns their ratios (m,), highest first, and the points as unit vectors (m, p).
        """
        ratios = np.concatenate(heights).astype(float) * self.unit
        order = np.argsort(-ratios)[:_CONSIDERED]
        points = unit_rows(np.concatenate(trail, axis=1).T[order])
        is_first = are_first_on_peak(points)
        return ratios[order[is_first]], points[is_first].astype(float)

    def with_fewer_zeros(self, points: Floats) -> Floats:
        """Free enough zeros of (m, p) points for each one's face to meet the span.

        A point near the span may lack a small coefficient that the span demands. In d dimensions,
        d zeros usually leave no direction, so keep the d − 1 that the span disturbs least.
        """
        d = self.problem.basis.shape[1]
        moved = points @ self.onto_span.T
        disturbance = np.where(points == 0, np.abs(moved), np.inf)
        too_much = np.maximum(np.sort(disturbance)[:, d - 1, None], _UNDISTURBED)
        return np.where((points == 0) & (disturbance >= too_much), moved, points)


def with_sizes(alpha: Floats) -> Floats:
    """Return z = (α, |α|)."""
    return np.array([alpha, np.abs(alpha)])


def inertia(z: Floats, image: Floats) -> Floats:
    """Return BI or WI (k,), given Bz or Wz. It is positive, whatever the rounding."""
    return np.abs(np.einsum("hpk,hpk->k", z, image)) + TINY


def unit_rows(points: Floats) -> Floats:
    """Scale each row to length 1. A row of zeros stays as it is."""
    return points / np.sqrt(np.einsum("kp,kp->k", points, points) + TINY)[:, None]


def are_alike(points: Floats, others: Floats) -> Mask:
    """Mark the (m, n) pairs of (m, p) and (n, p) unit vectors that seem to be on one peak."""
    return np.abs(points @ others.T) > _ALIKE


def are_first_on_peak(points: Floats) -> Mask:
    """Mark those of (m, p) unit vectors that are unlike all before them."""
    return are_alike(points, points).argmax(1) == np.arange(len(points))
