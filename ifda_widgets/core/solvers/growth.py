"""Grow faces from many starts at once, by steps that land exactly on the kinks.

With z = (α, m) as in ``batch_ratio``, the ratio is largest where √BI − WI / 2 is. All that is hard
lies in the condition m = |α|, so each step of ADMM (the alternating direction method of
multipliers) treats the two apart:

1. With the slope q = Bz / √BI, maximise qᵀx − xᵀWx / 2 − ρ ‖x − (z − u)‖² / 2 over all x whose
   first half is in the allowed span: x = (W + ρI)⁻¹ (q + ρ (z − u)).
2. Let z be the point with m = |α| that is nearest to x + u.
3. Add the disagreement x − z to u.

Step 2 holds a coefficient at exactly zero until its one-sided derivative is positive. So from an
axis, a sparse face grows by the variables that raise the ratio; a dense start sheds the others.
"""

from typing import NamedTuple

import numpy as np

from ...common.arrays import Floats
from .batch_ratio import BatchRatio, inertia, with_sizes

_STEPS_PER_SLOPE = 2  # The slope changes slowly, and costs as much as the rest of a step.


class Stage(NamedTuple):
    """Some steps at one ρ for each half of z, on the scale of W's unit diagonal.

    A low ρ on the centres lets signs change. A high one holds a point to the allowed span.
    """

    centre_rho: float
    range_rho: float
    steps: int
    most: int | None = None  # Only so many take part: the highest of the stage before.


class Growth:
    """Grows faces for one problem, and keeps the inverses that this needs."""

    def __init__(self, batch: BatchRatio) -> None:
        self.batch = batch
        self._inverses: dict[tuple[float, float], Floats] = {}

    def __call__(self, starts: Floats, stages: tuple[Stage, ...]) -> tuple[Floats, Floats]:
        """Grow from (p, k) starts. Return ratios (m,), highest first, and their points (m, p)."""
        batch = self.batch
        z = with_sizes(starts.astype(batch.dtype, copy=False))
        # Begin at the length at which √BI − WI / 2 is largest.
        z *= np.sqrt(inertia(z, batch.between @ z)) / inertia(z, batch.within @ z)
        multipliers = np.zeros_like(z)  # ρu, which keeps its meaning when ρ changes.
        trail: list[Floats] = []  # A point may pass a peak and leave it, so every stage counts.
        heights: list[Floats] = []
        for stage in stages:
            if stage.most is not None:
                kept = np.argpartition(-heights[-1], stage.most)[: stage.most]
                z = z.take(kept, 2)
                multipliers = multipliers.take(kept, 2)
            z, multipliers = self._steps(z, multipliers, stage)
            trail.append(z[0])
            heights.append(batch.heights(z[0]))
        return batch.highest(trail, heights)

    def _steps(self, z: Floats, multipliers: Floats, stage: Stage) -> tuple[Floats, Floats]:
        """Take one stage's steps, as numbered above."""
        rho = np.array([stage.centre_rho, stage.range_rho], self.batch.dtype)[:, None, None]
        centre_weight, range_weight = (rho / rho.sum()).ravel()
        inverse = self._inverse(stage.centre_rho, stage.range_rho)
        damping = rho * inverse
        z = z.copy()
        u = multipliers / rho
        alpha, size = z  # Views, which follow each change in place.
        u_centres, u_ranges = u
        zeros = np.zeros_like(size)  # NumPy's maximum is quicker with an array than with 0.
        for step in range(stage.steps):
            if step % _STEPS_PER_SLOPE == 0:
                slope = self.batch.between @ z
                pull = inverse @ slope / np.sqrt(inertia(z, slope))
            u += pull + damping @ (z - u)  # Now x + u.
            np.maximum(centre_weight * np.abs(u_centres) + range_weight * u_ranges, zeros, out=size)
            np.copysign(size, u_centres, out=alpha)
            u -= z
        return z, rho * u

    def _inverse(self, centre_rho: float, range_rho: float) -> Floats:
        """Return the two halves of (W + ρI)⁻¹, the first of them within the span."""
        if (centre_rho, range_rho) not in self._inverses:
            problem = self.batch.problem
            basis = problem.basis
            identity = np.eye(len(basis))
            centres = problem.criterion.within_centres + centre_rho * identity
            halves = [
                basis @ np.linalg.solve(basis.T @ centres @ basis, basis.T),
                np.linalg.inv(problem.within_ranges + range_rho * identity),
            ]
            self._inverses[centre_rho, range_rho] = np.array(halves, self.batch.dtype)
        return self._inverses[centre_rho, range_rho]
