"""Farness: how unusual a distance is for a class (section 4).

A class's own distances are made centrally normal by a robust Yeo–Johnson transform, after
Raymaekers and Rousseeuw, *Transforming variables to central normality*. Farness is Φ of the
resulting score.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import minimize_scalar
from scipy.special import ndtri

from .common import Floats

ZERO = 1e-10  # Distances up to this have farness 0.
FEWEST = 6  # Distinct distances that a class needs for a transform of its own.
SKETCH = 2000  # Above this many distances, λ is fitted to so many evenly spaced order statistics.
_MAD = 1.4826


@dataclass(frozen=True)
class Farness:
    """One class's map from a distance to a standard normal score."""

    median: float
    spread: float
    power: float  # λ
    location: float
    scale: float
    pooled: bool = False

    def score(self, distances: Floats) -> Floats:
        """Return Φ⁻¹(farness)."""
        with np.errstate(over="ignore"):
            transformed = yeo_johnson((distances - self.median) / self.spread, self.power)
            return np.where(distances > ZERO, (transformed - self.location) / self.scale, -np.inf)

    def distance_at(self, score: float) -> float:
        """Invert :meth:`score`. A bounded transform never reaches some scores: those give ±∞."""
        level = self.location + self.scale * score
        side = math.copysign(1, level)
        exponent = (self.power if side > 0 else 2 - self.power) or 1e-13
        if 1 + exponent * abs(level) <= 0:
            return side * math.inf
        with np.errstate(over="ignore"):
            x = side * np.expm1(np.log1p(exponent * abs(level)) / exponent)
        return float(self.median + self.spread * x)


def calibrate(own_distances: Sequence[Floats]) -> list[Farness]:
    """Fit each class on its members' distances to it.

    A class with too few distinct distances borrows the shape of all classes' distances, each
    scaled by its class's median. It keeps its own median, or takes the typical one if it has none.
    """
    samples = [np.sort(distances[distances > ZERO]) for distances in own_distances]
    fits = [fit_farness(sample) if _is_enough(sample) else None for sample in samples]
    if all(fits):
        return [fit for fit in fits if fit]
    medians = {j: _middle(sample) for j, sample in enumerate(samples) if len(sample)}
    pool = np.sort(np.concatenate([np.empty(0), *(samples[j] / m for j, m in medians.items())]))
    # Even the pool can be too small: then assume a distance spreads by half its median.
    shape = fit_farness(pool) if _is_enough(pool) else Farness(1.0, 0.5, 1.0, 0.0, 1.0)
    typical = float(np.median(list(medians.values()))) if medians else 1.0

    def borrowed(size: float) -> Farness:
        return replace(shape, median=shape.median * size, spread=shape.spread * size, pooled=True)

    return [fit or borrowed(medians.get(j, typical)) for j, fit in enumerate(fits)]


def fit_farness(distances: Floats) -> Farness:
    """Fit one class, from its positive distances in increasing order."""
    median, spread = _median_and_mad(distances)
    x = (distances - median) / spread
    sketch = x if len(x) <= SKETCH else x[((np.arange(SKETCH) + 0.5) * len(x) / SKETCH).astype(int)]
    with np.errstate(all="ignore"):
        power = _robust_power(sketch)
        return Farness(median, spread, power, *_median_and_mad(yeo_johnson(x, power)))


def yeo_johnson(x: Floats, power: float) -> Floats:
    """The Yeo–Johnson transform with λ = ``power``."""
    return _transformer(x)(power)


def _transformer(x: Floats) -> Callable[[float], Floats]:
    """Prepare to transform ``x`` under many powers."""
    sign = np.copysign(1.0, x)
    logs = np.log1p(np.abs(x))

    def transform(power: float) -> Floats:
        # The exponent is λ for x ≥ 0 and 2 − λ below; the nudge reaches the logarithmic limits.
        exponent = 1 + sign * (power - 1 + 1e-13 * (power in (0, 2)))
        return sign * np.expm1(exponent * logs) / exponent

    return transform


def _robust_power(x: Floats) -> float:
    n = len(x)
    transform = _transformer(x)
    quantiles = ndtri((np.arange(1, n + 1) - 1 / 3) / (n + 1 / 3))

    def misfit(power: float) -> float:
        gaps = (_huber_standardised(_rectified(x, transform(power), power)) - quantiles) / 0.5
        inside = np.fmax(1 - gaps * gaps, 0)
        return float(1 - inside @ (inside * inside) / n)

    low, high = -4.0, 6.0
    for _ in range(4):
        power = _minimise(misfit, low, high)
        transformed = _rectified(x, transform(power), power)
        for _ in range(2):
            central = x[np.abs(_huber_standardised(transformed)) <= ndtri(0.95)]
            if len(central) > 2 and central[0] < central[-1]:
                power = _minimise(_negative_likelihood(central), low, high)
            transformed = transform(power)
        margin = 0.05 * (high - low)
        if power < low + margin:
            low = 1 + 2 * (low - 1)
        elif power > high - margin:
            high = 1 + 2 * (high - 1)
        else:
            break
    return power


def _negative_likelihood(x: Floats) -> Callable[[float], float]:
    transform, jacobian = _transformer(x), float(np.sign(x) @ np.log1p(np.abs(x)))

    def objective(power: float) -> float:
        y = transform(power)
        y -= y.sum() / len(y)
        return float(len(y) / 2 * np.log(y @ y / len(y)) - (power - 1) * jacobian)

    return objective


def _minimise(objective: Callable[[float], float], low: float, high: float) -> float:
    options = {"xatol": 1.22e-4}
    return float(
        minimize_scalar(objective, bounds=(low, high), method="bounded", options=options).x
    )


def _rectified(x: Floats, transformed: Floats, power: float) -> Floats:
    """Continue the transform along its tangent in the tail that it would squash."""
    quarter = math.ceil(len(x) / 4)
    # Mirroring x turns λ into 2 − λ, so the upper tail's formulas serve the lower one too.
    side, exponent = (1, power) if power < 1 else (-1, 2 - power)
    level = 1.5 * side * transformed[-quarter if side == 1 else quarter - 1]
    if exponent < 0:
        level = min(level, -1 / exponent - 1e-5)
    exponent = exponent or 1e-13
    corner = min(np.expm1(np.log1p(exponent * level) / exponent), side * x[-1 if side == 1 else 0])
    height = np.expm1(exponent * np.log1p(corner)) / exponent
    tangent = side * height + (x - side * corner) * (1 + corner) ** (exponent - 1)
    return np.where(side * x > corner, tangent, transformed)


def _huber_standardised(x: Floats) -> Floats:
    """Standardise increasing values by one-step Huber estimates of location and scale."""
    median, spread = _median_and_mad(x)
    weights = 1.5 / np.maximum(np.abs(x - median) / spread, 1.5)
    errors = x - weights @ x / weights.sum()
    start = _MAD * _middle(np.sort(np.abs(errors), kind="stable")) or spread
    clipped = np.minimum(np.abs(errors) / start, 1.5)
    return errors / (start * np.sqrt(clipped @ clipped / len(x) / 0.7784655))


def _median_and_mad(x: Floats) -> tuple[float, float]:
    """For increasing values. The standard deviation stands in for a MAD of zero."""
    median = _middle(x)
    mad = _MAD * _middle(np.sort(np.abs(x - median), kind="stable"))
    return median, mad if mad > 1e-12 * abs(median) else float(x.std(ddof=1)) or 1.0


def _middle(x: Floats) -> float:
    return float(x[(len(x) - 1) // 2] + x[len(x) // 2]) / 2


def _is_enough(x: Floats) -> bool:
    return int(np.count_nonzero(np.diff(x) > 1e-9 * x[1:])) + 1 >= FEWEST
