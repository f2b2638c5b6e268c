"""Climb the ratio from many dense starts at once, by a few long gradient steps within the span.

The steps are too long to settle anywhere, and cross the kinks freely. So they show where the broad
peaks are, but pass over narrow ones: those are for ``growth``.
"""

import numpy as np

from ...common.arrays import Floats
from .batch_ratio import BatchRatio, inertia, with_sizes

# Each step's length, and the share of the climbers that go on after it. Length 1 is a step of the
# power method. The last entry only measures where they have arrived.
_SCHEDULE = ((1.0, 1.0), (1.0, 0.3), (0.7, 1.0), (0.4, 1.0), (0.0, 1.0))
_MOMENTUM = 0.5  # Damps the zigzag across a ridge.
_NEAR_ZERO = 0.03  # A coefficient below this share of the largest is taken to be on a ridge.


def climb(batch: BatchRatio, starts: Floats) -> tuple[Floats, Floats]:
    """Climb from (p, k) starts. Return ratios (m,), highest first, and points (m, p) near them."""
    alpha: Floats = batch.onto_span @ starts.astype(batch.dtype, copy=False)
    velocity = np.zeros_like(alpha)
    trail: list[Floats] = []  # A step can jump over a peak, so every point on the way counts.
    heights: list[Floats] = []
    for length, share in _SCHEDULE:
        z = with_sizes(alpha)
        between = batch.between @ z
        within = batch.within @ z
        ratios = inertia(z, between) / inertia(z, within)
        trail.append(alpha)
        heights.append(ratios)
        if length:
            # BI′ / ξ − WI′ points along the gradient. The half for |α| acts through sgn(α).
            halves = between / ratios - within
            slope = halves[0] + np.sign(alpha) * halves[1]
            velocity = _MOMENTUM * velocity + length * batch.preconditioner @ slope
            alpha = alpha + velocity
        if share < 1:
            count = int(share * len(ratios))
            kept = np.argpartition(-ratios, count)[:count]
            alpha = alpha.take(kept, 1)
            velocity = velocity.take(kept, 1)
    peak_ratios, points = batch.highest(trail, heights)
    size = np.abs(points)
    points[size < _NEAR_ZERO * size.max(1, keepdims=True, initial=0)] = 0
    return peak_ratios, points
