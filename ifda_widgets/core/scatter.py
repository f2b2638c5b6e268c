"""The class barycentres (section 2.3) and the four scatter matrices (section 3)."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..common.arrays import Floats, Ints

BLOCK = 8192  # Rows handled at once: large tables stay in cache and need no full-size copies.


@dataclass(frozen=True)
class Scatter:
    """All that the method needs from the training rows. It does not depend on δ.

    Each row is the vector z = (centres, ranges), of length 2p. So one (2p, 2p) matrix holds the
    scatter of the centres at its top left, and that of the ranges at its bottom right.
    """

    counts: Floats  # (g,): the class sizes nⱼ
    barycentres: Floats  # (g, 2p): the class means z̄ⱼ (equation 2.4)
    within: Floats  # (2p, 2p): W_C and W_R, with their cross products off the diagonal

    @property
    def p(self) -> int:
        return len(self.within) // 2

    @cached_property
    def between(self) -> Floats:
        """B = Σⱼ nⱼ (z̄ⱼ − z̄)(z̄ⱼ − z̄)ᵀ, of shape (2p, 2p): B_C and B_R of equation 3.2."""
        # Measuring from the first class keeps a large offset from swamping the differences.
        gaps = self.barycentres - self.barycentres[0]
        gaps = gaps - self.counts @ gaps / self.counts.sum()
        return (gaps.T * self.counts) @ gaps

    @property
    def degrees_of_freedom(self) -> float:
        """n − g, or 1 where every class has a single row."""
        return max(float(self.counts.sum()) - len(self.counts), 1.0)

    def select(self, variables: Ints) -> "Scatter":
        """Keep some variables, by position."""
        keep = np.concatenate([variables, variables + self.p])
        return Scatter(self.counts, self.barycentres[:, keep], self.within[np.ix_(keep, keep)])


def scatter(centres: Floats, ranges: Floats, codes: Ints, n_classes: int) -> Scatter:
    """Summarise (n, p) centres and ranges whose (n,) classes are ``codes``, each in 0 … g − 1.

    The barycentre z̄ⱼ is the mean of class j (equation 2.4), and W = Σⱼ Σₕ (zₕ − z̄ⱼ)(zₕ − z̄ⱼ)ᵀ
    over its rows h (equation 3.3).
    """
    counts = np.bincount(codes, minlength=n_classes).astype(float)
    # Measuring from the first row keeps a large offset from swamping the sums.
    origin = np.concatenate([centres[0], ranges[0]])
    blocks = [slice(start, start + BLOCK) for start in range(0, len(codes), BLOCK)]

    def rows(block: slice) -> Floats:
        """(2p, rows in the block): each column is one z."""
        values = np.concatenate([centres[block].T, ranges[block].T])
        values -= origin[:, None]
        return values

    def members(block: slice) -> Floats:
        """(g, rows in the block): 1 where the row is in the class."""
        return (codes[block] == np.arange(n_classes)[:, None]).astype(float)

    sums = sum(members(block) @ rows(block).T for block in blocks)
    means = sums / counts[:, None]
    within = np.zeros((len(origin), len(origin)))
    for block in blocks:
        residuals = rows(block)
        residuals -= means.T @ members(block)
        within += residuals @ residuals.T
    return Scatter(counts, means + origin, within)
