"""The Mallows distance (section 2.2) and Moore's projection (section 2.4)."""

import numpy as np

from ..common.arrays import Floats


def squared_distances(
    centres_a: Floats,
    ranges_a: Floats,
    centres_b: Floats,
    ranges_b: Floats,
    delta: float | Floats,
    mean: float | Floats = 0.0,
) -> Floats:
    """Return the (m, n) squared Mallows distances between (m, p) rows a and (n, p) rows b.

    Theorem 2.2, equation 2.2::

        d² = Σⱼ (c_aj − c_bj)² + δⱼ (r_aj − r_bj)² + E[Uⱼ] (c_aj − c_bj)(r_aj − r_bj)

    ``delta`` is E[U²] / 4 and ``mean`` is E[U], each of shape (p,) or one number for all. A
    symmetric law has E[U] = 0, which leaves equation 2.3.
    """
    p = centres_a.shape[1]
    deltas = np.broadcast_to(delta, p)
    means = np.broadcast_to(mean, p)
    total = np.zeros((len(centres_a), len(centres_b)))
    for j in range(p):
        centre_gap = centres_a[:, j, None] - centres_b[:, j]
        range_gap = ranges_a[:, j, None] - ranges_b[:, j]
        total += centre_gap**2 + deltas[j] * range_gap**2 + means[j] * centre_gap * range_gap
    return np.maximum(total, 0)  # The last term can round a zero to just below zero.


def project(centres: Floats, ranges: Floats, directions: Floats) -> tuple[Floats, Floats]:
    """Project (n, p) rows on (p, s) directions, giving (n, s) centres and ranges.

    Equation 2.5: the centre is αᵀc and the range is |α|ᵀr. Widths add, whatever the signs of α.
    """
    return centres @ directions, ranges @ np.abs(directions)
