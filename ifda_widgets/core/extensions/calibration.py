"""Fit each class's farness to its own training distances.

The method is Raymaekers and Rousseeuw's, in *Transforming variables to central normality*: choose
λ so that the central distances look normal, whatever the outliers do. The constants are theirs,
unless a comment gives another reason.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np
from scipy.optimize import minimize_scalar
from scipy.special import ndtri

from ...common.arrays import Floats
from ..farness import NEAR_ZERO, ZERO, Farness, yeo_johnson

FEWEST = 6  # Distinct distances that a class needs for a transform of its own.
SKETCH = 2000  # For speed, λ is fitted to at most so many evenly spaced order statistics.
_MAD = 1.4826  # Makes the median absolute deviation estimate a normal standard deviation.
_HUBER = 1.5  # Huber's estimates clip at so many deviations.
_HUBER_VARIANCE = 0.7784655  # A standard normal that is clipped there has this variance.
_BIWEIGHT = 0.5  # Tukey's loss counts any larger gap from a normal quantile as a plain miss.
_CENTRAL = float(ndtri(0.95))  # Scores up to this size are the centre, on which λ is refitted.
_TANGENT_FROM = 1.5  # The transform turns straight at this multiple of its value at a quartile.
# If the transform has a bound, it turns straight at least this far short of it.
_BELOW_BOUND = 1e-5
_POWERS = (-4.0, 6.0)  # λ is first looked for in this interval.
_NEAR_END = 0.05  # A λ within this share of an end of that interval moves the end outwards.
_WIDENINGS = 4  # λ is searched for at most so many times.
_TOLERANCE = 1.22e-4  # In λ. It is that of R's optimiser, whose results the tests hold.
# Even all classes together can be too few: then assume that a distance spreads by half its median.
_LAST_RESORT = Farness(median=1.0, spread=0.5, power=1.0, location=0.0, scale=1.0)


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
    scaled = [samples[j] / median for j, median in medians.items()]
    pool = np.sort(np.concatenate([np.empty(0), *scaled]))
    shape = fit_farness(pool) if _is_enough(pool) else _LAST_RESORT
    typical = float(np.median(list(medians.values()))) if medians else 1.0

    def borrowed(size: float) -> Farness:
        return replace(shape, median=shape.median * size, spread=shape.spread * size, pooled=True)

    return [fit or borrowed(medians.get(j, typical)) for j, fit in enumerate(fits)]


def fit_farness(distances: Floats) -> Farness:
    """Fit one class, from its positive distances in increasing order."""
    median, spread = _median_and_mad(distances)
    x = sketch = (distances - median) / spread
    if len(x) > SKETCH:
        ranks = (np.arange(SKETCH) + 0.5) * len(x) / SKETCH
        sketch = x[ranks.astype(int)]
    with np.errstate(all="ignore"):
        power = _robust_power(sketch)
        location, scale = _median_and_mad(yeo_johnson(x)(power))
    return Farness(median, spread, power, location, scale)


def _robust_power(x: Floats) -> float:
    """Return λ for standardised values in increasing order."""
    n = len(x)
    transform = yeo_johnson(x)
    quantiles = ndtri((np.arange(1, n + 1) - 1 / 3) / (n + 1 / 3))

    def misfit(power: float) -> float:
        """The mean of Tukey's loss 1 − (1 − gap²)³ between the scores and the normal quantiles."""
        scores = _huber_standardised(_rectified(x, transform(power), power))
        gaps = (scores - quantiles) / _BIWEIGHT
        inside = np.fmax(1 - gaps * gaps, 0)
        return float(1 - inside @ (inside * inside) / n)

    low, high = _POWERS
    for _ in range(_WIDENINGS):
        # A robust first guess; then, twice, maximum likelihood on the values that look central.
        power = _minimise(misfit, low, high)
        transformed = _rectified(x, transform(power), power)
        for _ in range(2):
            central = x[np.abs(_huber_standardised(transformed)) <= _CENTRAL]
            if len(central) > 2 and central[0] < central[-1]:
                power = _minimise(_negative_likelihood(central), low, high)
            transformed = transform(power)
        # An end that λ comes near goes twice as far from 1.
        margin = _NEAR_END * (high - low)
        if power < low + margin:
            low = 1 + 2 * (low - 1)
        elif power > high - margin:
            high = 1 + 2 * (high - 1)
        else:
            break
    return power


def _negative_likelihood(x: Floats) -> Callable[[float], float]:
    """Return λ ↦ n/2 log var YJ(x; λ) − (λ − 1) Σ sgn(x) log(1 + |x|)."""
    transform = yeo_johnson(x)
    jacobian = float(np.sign(x) @ np.log1p(np.abs(x)))

    def objective(power: float) -> float:
        y = transform(power)
        y -= y.sum() / len(y)
        return float(len(y) / 2 * np.log(y @ y / len(y)) - (power - 1) * jacobian)

    return objective


def _minimise(objective: Callable[[float], float], low: float, high: float) -> float:
    options = {"xatol": _TOLERANCE}
    found = minimize_scalar(objective, bounds=(low, high), method="bounded", options=options)
    return float(found.x)


def _rectified(x: Floats, transformed: Floats, power: float) -> Floats:
    """Continue the transform along its tangent in the tail that it would squash.

    Otherwise a λ that pulls the outliers in would look like a good fit.
    """
    quarter = math.ceil(len(x) / 4)
    # Mirroring x turns λ into 2 − λ, so the upper tail's formulas serve the lower one too.
    side = 1 if power < 1 else -1
    exponent = power if power < 1 else 2 - power
    at_quartile = side * transformed[::side][-quarter]
    extreme = side * x[::side][-1]
    level = _TANGENT_FROM * at_quartile
    if exponent < 0:
        level = min(level, -1 / exponent - _BELOW_BOUND)
    exponent = exponent or NEAR_ZERO
    # The corner is where the transform reaches that level, within the data.
    corner = min(np.expm1(np.log1p(exponent * level) / exponent), extreme)
    height = np.expm1(exponent * np.log1p(corner)) / exponent
    slope = (1 + corner) ** (exponent - 1)
    tangent = side * height + (x - side * corner) * slope
    return np.where(side * x > corner, tangent, transformed)


def _huber_standardised(x: Floats) -> Floats:
    """Standardise increasing values by one-step Huber estimates of location and scale."""
    median, spread = _median_and_mad(x)
    weights = _HUBER / np.maximum(np.abs(x - median) / spread, _HUBER)
    errors = x - weights @ x / weights.sum()
    start = _mad(errors) or spread
    clipped = np.minimum(np.abs(errors) / start, _HUBER)
    return errors / (start * np.sqrt(clipped @ clipped / len(x) / _HUBER_VARIANCE))


def _median_and_mad(x: Floats) -> tuple[float, float]:
    """For increasing values. The standard deviation, or else 1, stands in for a MAD of zero."""
    median = _middle(x)
    mad = _mad(x - median)
    if mad > 1e-12 * abs(median):
        return median, mad
    return median, float(x.std(ddof=1)) or 1.0


def _mad(errors: Floats) -> float:
    # The sizes fall and then rise, and a stable sort merges two such runs quickly.
    return _MAD * _middle(np.sort(np.abs(errors), kind="stable"))


def _middle(x: Floats) -> float:
    """The median of increasing values."""
    return float(x[(len(x) - 1) // 2] + x[len(x) // 2]) / 2


def _is_enough(x: Floats) -> bool:
    steps = np.count_nonzero(np.diff(x) > 1e-9 * x[1:])  # Steps larger than rounding error.
    return int(steps) + 1 >= FEWEST
