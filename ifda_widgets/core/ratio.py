"""The interval Fisher ratio and its gradient (section 3)."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..common.arrays import Floats
from .scatter import Scatter

_ROUNDING = 1e-14  # An eigenvalue below this share of the largest is zero.


@dataclass(frozen=True)
class Criterion:
    """The ratio ξ(α) = BI / WI, from four (p, p) matrices and δ.

    ``alpha`` is one direction, of shape (p,), or k of them as the columns of a (p, k) matrix.
    """

    between_centres: Floats  # B_C
    between_ranges: Floats  # B_R
    within_centres: Floats  # W_C
    within_ranges: Floats  # W_R
    delta: float

    @classmethod
    def of(cls, scatter: Scatter, delta: float) -> "Criterion":
        c = slice(scatter.p)
        r = slice(scatter.p, None)
        between = scatter.between
        within = scatter.within
        return cls(between[c, c], between[r, r], within[c, c], within[r, r], delta)

    @cached_property
    def between_factors(self) -> tuple[Floats, Floats]:
        """F_C and F_R, of p rows and about g − 1 columns: B_C = F_C F_Cᵀ and δ B_R = F_R F_Rᵀ."""
        return _factor(self.between_centres), _factor(self.delta * self.between_ranges)

    def inertia(self, alpha: Floats) -> Floats:
        """Return the four terms of equations 3.2 and 3.3 in this order, as (4,) or (4, k)::

        BI = αᵀ B_C α + δ |α|ᵀ B_R |α|
        WI = αᵀ W_C α + δ |α|ᵀ W_R |α|
        """
        size = np.abs(alpha)
        terms = [
            (alpha * (self.between_centres @ alpha)).sum(0),
            (size * (self.between_ranges @ size)).sum(0) * self.delta,
            (alpha * (self.within_centres @ alpha)).sum(0),
            (size * (self.within_ranges @ size)).sum(0) * self.delta,
        ]
        return np.array(terms).clip(0)  # Rounding can take a zero just below zero.

    def ratio(self, alpha: Floats) -> Floats:
        """Return ξ = BI / WI (equation 3.5), as a number or (k,)."""
        between, within = self.half_gradients(alpha)
        # BI and WI grow with the square of α, so each is α times half its own gradient.
        return np.asarray((alpha * between).sum(0) / (alpha * within).sum(0))

    def ratio_and_gradient(self, alpha: Floats) -> tuple[float, Floats]:
        """Return ξ and the (p,) gradient ξ′ = (BI′ − ξ WI′) / WI (Proposition 3.2, part 3)."""
        between, within = self.half_gradients(alpha)
        within_inertia = alpha @ within
        ratio = float(alpha @ between / within_inertia)
        return ratio, 2 * (between - ratio * within) / within_inertia

    def half_gradients(self, alpha: Floats) -> tuple[Floats, Floats]:
        """Return BI′ / 2 and WI′ / 2, each shaped like ``alpha`` (Proposition 3.2, part 2).

        BI′ / 2 = B_C α + δ sgn(α) B_R |α|, and likewise for WI. The sign of zero is taken as +1.
        """
        size = np.abs(alpha)
        signed_delta = np.where(alpha < 0, -self.delta, self.delta)
        return (
            self.between_centres @ alpha + signed_delta * (self.between_ranges @ size),
            self.within_centres @ alpha + signed_delta * (self.within_ranges @ size),
        )

    def rescaled(self, unit: Floats) -> "Criterion":
        """Return the same ratio as a function of β, where α = unit × β and ``unit`` is (p,)."""
        both = np.outer(unit, unit)
        return Criterion(
            self.between_centres * both,
            self.between_ranges * both,
            self.within_centres * both,
            self.within_ranges * both,
            self.delta,
        )


def _factor(matrix: Floats) -> Floats:
    """Return F with FFᵀ = ``matrix``, and as many columns as its rank, or one if that is zero."""
    # On a unit diagonal, a variable that separates well cannot hide the others in its rounding.
    scale = np.sqrt(matrix.diagonal())
    divisor = np.where(scale > 0, scale, 1)
    values, vectors = np.linalg.eigh(matrix / np.outer(divisor, divisor))
    kept = values >= _ROUNDING * values[-1] if values[-1] > 0 else np.arange(len(values)) == 0
    return scale[:, None] * vectors[:, kept] * np.sqrt(values[kept])
