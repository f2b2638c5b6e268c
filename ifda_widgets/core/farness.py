"""Farness: how unusual a distance is for a class (section 4).

A class's own distances are made centrally normal by a Yeo–Johnson transform. Farness is Φ of the
resulting score. ``extensions/calibration.py`` fits the transform.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..common.arrays import Floats

ZERO = 1e-10  # Distances up to this have farness 0.
NEAR_ZERO = 1e-13  # Stands in for an exponent of 0, at which the transform is a logarithm.


@dataclass(frozen=True)
class Farness:
    """One class's map from a distance to a standard normal score."""

    median: float  # This is the median of the class's own distances.
    spread: float  # This is their MAD.
    power: float  # λ
    location: float  # This is the median after the transform.
    scale: float  # This is the MAD after the transform.
    pooled: bool = False  # Whether the shape was borrowed from all classes together.

    def score(self, distances: Floats) -> Floats:
        """Return Φ⁻¹(farness) = (YJ((d − median) / spread; λ) − location) / scale, as (n,)."""
        with np.errstate(over="ignore"):
            transformed = yeo_johnson((distances - self.median) / self.spread)(self.power)
            return np.where(distances > ZERO, (transformed - self.location) / self.scale, -np.inf)

    def distance_at(self, score: float) -> float:
        """Invert :meth:`score`. A bounded transform never reaches some scores: those give ±∞."""
        level = self.location + self.scale * score
        side = math.copysign(1, level)
        exponent = self.power if side > 0 else 2 - self.power
        exponent = exponent or NEAR_ZERO
        if 1 + exponent * abs(level) <= 0:
            return side * math.inf
        with np.errstate(over="ignore"):
            x = side * np.expm1(np.log1p(exponent * abs(level)) / exponent)
        return float(self.median + self.spread * x)


def yeo_johnson(x: Floats) -> Callable[[float], Floats]:
    """Return the transform of (n,) values as a function of λ, since a fit tries many.

    YJ(x; λ) = sgn(x) ((1 + |x|)ᵉ − 1) / e, where e = λ for x ≥ 0 and e = 2 − λ for x < 0.
    """
    sign = np.copysign(1.0, x)
    logs = np.log1p(np.abs(x))

    def transform(power: float) -> Floats:
        nudge = NEAR_ZERO if power in (0, 2) else 0.0
        exponent = 1 + sign * (power - 1 + nudge)
        return sign * np.expm1(exponent * logs) / exponent

    return transform
