"""The discriminant directions, one after another (Definition 3.1 and Algorithm 1)."""

from collections.abc import Callable

import numpy as np

from ..common.arrays import Floats
from .scatter import Scatter


def orthogonality_matrix(scatter: Scatter, orthogonality: str) -> Floats:
    """Return the (p, p) matrix M of equation 3.4: I, or W_C / (n − g) for centre uncorrelation."""
    p = scatter.p
    if orthogonality == "usual":
        return np.eye(p)
    return scatter.within[:p, :p] / scatter.degrees_of_freedom


def successive_directions(maximise: Callable[[Floats], Floats], p: int, count: int) -> Floats:
    """Return the (p, s) directions α̂₁ … α̂ₛ of equation 3.5. This is the loop of Algorithm 1.

    Each maximises ξ(α) subject to αᵀMα = 1, and to α̂ⱼᵀMα = 0 for all earlier j. ``maximise``
    takes the (p, t) earlier directions and returns that α (lines 7 to 9).
    """
    directions = np.zeros((p, count))
    for t in range(count):
        directions[:, t] = maximise(directions[:, :t])
    return directions


def orthonormalised(alpha: Floats, earlier: Floats, metric: Floats) -> Floats:
    """Make the (p,) vector α meet both constraints to the last digits (Algorithm 1, line 9)."""
    # Gram–Schmidt. The second pass removes what rounding left in the first.
    for _ in range(2):
        alpha = alpha - earlier @ (earlier.T @ (metric @ alpha))
    return alpha / np.sqrt(alpha @ metric @ alpha)
