"""The two-class populations of the simulation study (section 5.1)."""

from dataclasses import dataclass
from numbers import Real
from typing import Any

import numpy as np

from ..common.arrays import Floats, Ints
from ..common.messages import listing
from .scatter import Scatter

# Each case's (a, b).
CASES = {"A": (0.6, 0.6), "B": (0.2, 0.2), "C": (0.2, 0.05), "D": (0.05, 0.2)}
_MEANS = np.array([20.0, 10, 5, 16, 12, 8])  # Class 1: three centres, then three ranges.
_SPREAD = 0.4  # Each is uniform within this share of its mean.


@dataclass(frozen=True)
class Scenario:
    """Class 2's centres are 1 + a times class 1's and its ranges 1 + b times."""

    a: float
    b: float
    prior: float  # The share of class 1.

    @classmethod
    def of(cls, case: Any, prior: float) -> "Scenario":
        """``case`` is "A" to "D", or a pair (a, b)."""
        shifts: Any = CASES.get(case.upper()) if isinstance(case, str) else case
        is_pair = np.shape(shifts) == (2,) and all(isinstance(x, Real) for x in shifts)
        if not is_pair or not all(-1 < float(x) < np.inf for x in shifts):
            raise ValueError(
                f"case must be one of {listing(CASES)}, or a pair (a, b) above −1; got {case!r}."
            )
        if not isinstance(prior, Real) or not 0 < prior < 1:
            raise ValueError(f"prior must lie between 0 and 1; got {prior!r}.")
        return cls(float(shifts[0]), float(shifts[1]), float(prior))

    def is_separable(self, delta: float) -> bool:
        """Whether the classes differ in anything that the paper's rule sees at this δ."""
        return self.a != 0 or (self.b != 0 and delta > 0)

    def one_minus_acv(self, direction: Floats, ideal: Floats, delta: float) -> float:
        """Compare two unit directions. It is NaN if no direction is better than another."""
        if not self.is_separable(delta):
            return np.nan
        if self.a == 0:  # Widths alone differ, so a coefficient is as good with either sign.
            direction, ideal = np.abs(direction), np.abs(ideal)
        return 1 - min(abs(float(direction @ ideal)), 1)

    def counts(self, n: int) -> Ints:
        """Return the (2,) class sizes: n p₁, rounded, and the rest."""
        first = round(n * self.prior)
        if not 0 < first < n:
            raise ValueError(f"n={n} with prior={self.prior} leaves a class empty. Raise n.")
        return np.array([first, n - first])

    def means(self) -> Floats:
        """Return the (2, 6) theoretical barycentres."""
        factors = np.repeat([1 + self.a, 1 + self.b], 3)
        return np.array([_MEANS, _MEANS * factors])

    def draw(self, n: int, rng: np.random.Generator) -> tuple[Floats, Floats, Ints]:
        """Return centres (n, 3), ranges (n, 3) and class codes."""
        codes = np.repeat([0, 1], self.counts(n))
        values = self.means()[codes] * rng.uniform(1 - _SPREAD, 1 + _SPREAD, (n, 6))
        return values[:, :3], values[:, 3:], codes

    def scatter(self, n: int) -> Scatter:
        """Return the theoretical scatter of n rows.

        The six columns are independent, and a uniform law of half-width h has variance h² / 3.
        """
        counts = self.counts(n).astype(float)
        means = self.means()
        return Scatter(counts, means, np.diag(counts @ (_SPREAD * means) ** 2 / 3))
