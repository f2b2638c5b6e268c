"""The Mallows distance (Theorem 2.2) and Moore's projection (equation 2.5)."""

import numpy as np

from .common import Floats


def squared_distances(
    centres_a: Floats,
    ranges_a: Floats,
    centres_b: Floats,
    ranges_b: Floats,
    delta: float | Floats,
    mean: float | Floats = 0.0,
) -> Floats:
    """Return the (len(a), len(b)) squared Mallows distances.

    ``delta`` is E[U²] / 4 and ``mean`` is E[U]: the diagonals of Δ and Ψ, or one number for all.
    """
    p = centres_a.shape[1]
    deltas, means = np.broadcast_to(delta, p), np.broadcast_to(mean, p)
    total = np.zeros((len(centres_a), len(centres_b)))
    for j in range(p):
        centre_gap = centres_a[:, j, None] - centres_b[:, j]
        range_gap = ranges_a[:, j, None] - ranges_b[:, j]
        total += centre_gap**2 + deltas[j] * range_gap**2 + means[j] * centre_gap * range_gap
    return np.maximum(total, 0)


def project(centres: Floats, ranges: Floats, directions: Floats) -> tuple[Floats, Floats]:
    """Return the centres αᵀc and ranges |α|ᵀr along each column α of ``directions``."""
    return centres @ directions, ranges @ np.abs(directions)
