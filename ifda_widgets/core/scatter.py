"""The four scatter matrices, the interval Fisher ratio and its gradient (section 3)."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .common import Floats, Ints

BLOCK = 8192  # Rows handled at once: large tables stay in cache and need no full-size copies.


@dataclass(frozen=True)
class Scatter:
    """All that the method needs from the training rows. It does not depend on δ.

    Each row is the vector (centres, ranges), of length 2p.
    """

    counts: Floats  # (g,): the class sizes n_j
    barycentres: Floats  # (g, 2p)
    within: Floats  # (2p, 2p): W_C and W_R on the diagonal, their cross products off it

    @property
    def p(self) -> int:
        return len(self.within) // 2

    @cached_property
    def between(self) -> Floats:
        """(2p, 2p): B_C and B_R on the diagonal."""
        gaps = self.barycentres - self.barycentres[0]
        gaps = gaps - self.counts @ gaps / self.counts.sum()
        return gaps.T * self.counts @ gaps

    @property
    def degrees_of_freedom(self) -> float:
        return max(float(self.counts.sum()) - len(self.counts), 1.0)

    def criterion(self, delta: float) -> "Criterion":
        c, r = slice(self.p), slice(self.p, None)
        between, within = self.between, self.within
        return Criterion(between[c, c], between[r, r], within[c, c], within[r, r], delta)

    def select(self, variables: Ints) -> "Scatter":
        """Keep some variables, by position."""
        keep = np.concatenate([variables, variables + self.p])
        return Scatter(self.counts, self.barycentres[:, keep], self.within[np.ix_(keep, keep)])


def scatter(centres: Floats, ranges: Floats, codes: Ints, n_classes: int) -> Scatter:
    """Summarise (n, p) centres and ranges whose classes are ``codes``, each in 0 … g − 1."""
    counts = np.bincount(codes, minlength=n_classes).astype(float)
    # Measuring from the first row keeps a large offset from swamping the sums.
    origin = np.concatenate([centres[0], ranges[0]])
    blocks = [slice(start, start + BLOCK) for start in range(0, len(codes), BLOCK)]

    def rows(block: slice) -> Floats:
        values = np.concatenate([centres[block].T, ranges[block].T])
        values -= origin[:, None]
        return values

    def members(block: slice) -> Floats:
        return (codes[block] == np.arange(n_classes)[:, None]).astype(float)

    means = sum(members(block) @ rows(block).T for block in blocks) / counts[:, None]
    within = np.zeros((len(origin), len(origin)))
    for block in blocks:
        residuals = rows(block)
        residuals -= means.T @ members(block)
        within += residuals @ residuals.T
    return Scatter(counts, means + origin, within)


@dataclass(frozen=True)
class Criterion:
    """The interval Fisher ratio ξ(α), from B_C, B_R, W_C, W_R and δ."""

    between_centres: Floats
    between_ranges: Floats
    within_centres: Floats
    within_ranges: Floats
    delta: float

    def rescaled(self, unit: Floats) -> "Criterion":
        """Return the same ratio as a function of β, where α = unit × β."""
        both = np.outer(unit, unit)
        return Criterion(
            self.between_centres * both,
            self.between_ranges * both,
            self.within_centres * both,
            self.within_ranges * both,
            self.delta,
        )

    def inertia(self, alpha: Floats) -> Floats:
        """Return the centre and range parts of BI, then those of WI, for α or each column of it."""
        size = np.abs(alpha)
        return np.array(
            [
                (alpha * (self.between_centres @ alpha)).sum(0),
                (size * (self.between_ranges @ size)).sum(0) * self.delta,
                (alpha * (self.within_centres @ alpha)).sum(0),
                (size * (self.within_ranges @ size)).sum(0) * self.delta,
            ]
        ).clip(0)

    def ratio(self, alpha: Floats) -> Floats:
        """Return ξ = BI / WI, for α or each column of it."""
        between, within = self._slopes(alpha)
        return np.asarray((alpha * between).sum(0) / (alpha * within).sum(0))

    def ratio_and_gradient(self, alpha: Floats) -> tuple[float, Floats]:
        """Return ξ(α) and ξ′(α) (Proposition 3.2)."""
        between, within = self._slopes(alpha)
        denominator = alpha @ within
        ratio = float(alpha @ between / denominator)
        return ratio, 2 * (between - ratio * within) / denominator

    def _slopes(self, alpha: Floats) -> tuple[Floats, Floats]:
        """Return half the gradients of BI and WI, taking the sign of zero as +1."""
        size, sign = np.abs(alpha), np.where(alpha < 0, -self.delta, self.delta)
        return (
            self.between_centres @ alpha + sign * (self.between_ranges @ size),
            self.within_centres @ alpha + sign * (self.within_ranges @ size),
        )
