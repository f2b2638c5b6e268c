"""Where the search starts from. All that is random here is seeded, so a fit is repeatable."""

from functools import lru_cache

import numpy as np

from ...common.arrays import Floats

# With a dozen variables, NumPy's overhead makes so many points little dearer than one.
_CLIMBERS = 320
_GROWERS = 96
_VARIATIONS = 96
_CHANGES = (1.5, 8)  # The fewest and the most coefficients that a variation changes, on average.
_DROPPED = 0.15  # The share of changes that drop a variable. Growth drops them readily itself.
_ADDED = 0.3  # The typical size of a new coefficient, in a unit vector.


@lru_cache(maxsize=16)
def fixed(p: int, attempt: int) -> tuple[Floats, Floats]:
    """Return (p, k) starts for the climb, and others for growth, which begin with the axes."""
    random = np.random.default_rng(attempt)
    dense = random.normal(size=(p, _CLIMBERS))
    sparse = random.normal(size=(p, _GROWERS))
    # An odd power leaves a few large coefficients, with their signs.
    dense[:, ::2] **= 3
    sparse[:, ::2] **= 5
    return dense.astype(np.float32), np.hstack([np.eye(p), sparse], dtype=np.float32)


def variations(peaks: Floats, random: np.random.Generator) -> Floats:
    """Return (p, k) copies of (m, p) unit vectors, with some coefficients flipped, cut or added."""
    m, p = peaks.shape
    chosen = m * random.random(_VARIATIONS) ** 2  # The square favours the first peaks.
    copies = peaks[chosen.astype(int)].T
    changed = np.where(random.random(copies.shape) < _DROPPED, 0, -copies)
    is_zero = copies == 0
    changed[is_zero] = _ADDED * random.normal(size=is_zero.sum())
    is_changed = random.random(copies.shape) < random.uniform(*_CHANGES, _VARIATIONS) / p
    return np.where(is_changed, changed, copies)


def flips(peak: Floats, most: int) -> Floats:
    """Return (k, p) copies of a (p,) vector, each with one of its smallest coefficients flipped."""
    support = np.flatnonzero(peak)
    smallest = support[np.argsort(np.abs(peak[support]))][:most]
    copies = np.tile(peak, (len(smallest), 1))
    copies[np.arange(len(smallest)), smallest] *= -1
    return copies
