"""A deterministic search for the best face, where there are too many faces to enumerate.

1. From fixed starts, ``climb`` finds the broad peaks and ``growth`` the sparse and narrow ones.
2. ``peaks`` solves the faces that they reach, and corrects them into exact local maxima.
3. Change a few coefficients of the highest peaks, and grow again from there, until that has
   stopped helping. This finds peaks that differ from a known one in several signs at once.
4. Try the other sign of the best peak's smallest coefficients, one at a time.

The sizes below were chosen on random problems with 12 to 50 variables, and checked on others by
``benchmarks/optimum.py``.
"""

import numpy as np

from ...common.arrays import Floats
from . import starts
from .batch_ratio import BatchRatio, are_alike
from .climb import climb
from .faces import Problem
from .growth import Growth, Stage
from .peaks import Peaks

# Growth first lets the signs move, then finds the support, and then closes in on the span.
_FIRST_GROWTH = (Stage(1, 1.5, 6), Stage(8, 1.5, 12), Stage(30, 4, 10, most=64))
_LATER_GROWTH = (Stage(1, 1.5, 4), Stage(8, 1.5, 8), Stage(30, 4, 6, most=32))
_FACES = 10  # So many of the faces that one climb or one growth reaches are solved exactly.
# A first point may still be on the highest peak if it reaches this share of the highest ratio.
_FIRST_SHARE = 0.75
# A point that began on a peak is nearer to its top, so it must reach this share.
_LATER_SHARE = 0.85
_PARENTS = 4  # Step 3 varies so many peaks.
_FLIPS = 3  # Step 4 tries so many coefficients. Growth moves the larger ones.
_GAIN = 1 + 1e-4  # A smaller rise does not earn another round.
# More variables bring more peaks, so steps 1 and 2 run once more for each so many variables.
_PER_ATTEMPT = 16
_MOST_ATTEMPTS = 4  # Steps 1 and 2 run at most so many times.


def search_faces(problem: Problem, hint: Floats | None = None) -> Floats:
    """Return the best direction (p,) found. It depends on the problem and the (p,) hint alone."""
    batch = BatchRatio(problem)
    peaks = Peaks(problem)
    grow = Growth(batch)
    if hint is not None:
        peaks.refine(hint[None], 1)
    attempts = min(1 + len(problem.basis) // _PER_ATTEMPT, _MOST_ATTEMPTS)
    leaders = np.concatenate([_explore(grow, peaks, attempt) for attempt in range(attempts)])
    if not peaks.height:
        return problem.basis[:, 0]  # Nothing separates the classes.
    # Where every climb and every growth led to the best peak, the ratio has a simple shape.
    if not are_alike(peaks.highest(1), leaders).all():
        _vary(grow, peaks, patience=attempts)
    before = 0.0
    while peaks.height > _GAIN * before:
        before = peaks.height
        peaks.refine(starts.flips(peaks.highest(1)[0], _FLIPS), _FLIPS)
    return peaks.best()


def _explore(grow: Growth, peaks: Peaks, attempt: int) -> Floats:
    """Take steps 1 and 2. Return the highest point of the climb and that of the growth, (2, p)."""
    batch = grow.batch
    dense, sparse = starts.fixed(len(batch.onto_span), attempt)
    climbed_ratios, climbed = climb(batch, dense)
    grown_ratios, grown = grow(sparse, _FIRST_GROWTH)
    least = _FIRST_SHARE * max(climbed_ratios.max(initial=0), grown_ratios.max(initial=0))
    points = [grown[grown_ratios >= least][:_FACES], climbed[climbed_ratios >= least][:_FACES]]
    peaks.refine(batch.with_fewer_zeros(np.concatenate(points)), 2 * _FACES)
    return np.concatenate([climbed[:1], grown[:1]])


def _vary(grow: Growth, peaks: Peaks, patience: int) -> None:
    """Take step 3, until ``patience`` rounds in a row have gained nothing."""
    random = np.random.default_rng(0)
    idle = 0
    while idle < patience:
        before = peaks.height
        ratios, grown = grow(starts.variations(peaks.highest(_PARENTS), random), _LATER_GROWTH)
        peaks.refine(grow.batch.with_fewer_zeros(grown[ratios >= _LATER_SHARE * before]), _FACES)
        idle = 0 if peaks.height > _GAIN * before else idle + 1
