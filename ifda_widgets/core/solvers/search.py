"""A deterministic search for the best face, where there are too many faces to enumerate.

1. From fixed starts, ``climb`` finds the broad peaks and ``growth`` the sparse and narrow ones.
2. ``peaks`` solves the faces that they reach, and corrects them into exact local maxima.
3. Change a few coefficients of the highest peaks, and grow again from there, until that has
   stopped helping. This finds peaks that differ from a known one in several signs at once.
"""

from functools import lru_cache

import numpy as np

from ...common.arrays import Floats
from .climb import climb
from .faces import Problem
from .growth import Growth, Stage
from .landscape import Landscape, are_alike
from .peaks import Peaks

_CLIMBERS = 320
_GROWERS = 96
_FIRST_GROWTH = (Stage(1, 2, 4, 999), Stage(12, 3, 12, 999), Stage(30, 8, 8, 48))
_LATER_GROWTH = (Stage(1, 2, 4, 999), Stage(12, 3, 8, 999), Stage(30, 8, 6, 32))
_FACES = 10
_PARENTS = 4
_CHILDREN = 96
_GATE = 0.75
_LATER_GATE = 0.85
_GAIN = 1 + 1e-4
_CHANGES = (1.5, 8)
_DROP = 0.15
_FLIPS = 3
_SEED = 0
_AGREE = True


def patience(p: int) -> int:
    return min(max(p - 12, 0) // 4, 6)


def search_faces(problem: Problem, hint: Floats | None = None) -> Floats:
    """Return the best direction found. It depends on the problem, and the (p,) hint, alone."""
    p = len(problem.basis)
    landscape, peaks = Landscape(problem), Peaks(problem)
    grow = Growth(landscape)
    dense, sparse = _starts(p, _SEED, _CLIMBERS, _GROWERS)
    climbed_ratios, climbed = climb(landscape, dense)
    grown_ratios, grown = grow(sparse, _FIRST_GROWTH)
    least = _GATE * max(climbed_ratios.max(initial=0), grown_ratios.max(initial=0))
    points = [grown[grown_ratios >= least][:_FACES], climbed[climbed_ratios >= least][:_FACES]]
    if hint is not None:
        points.append(hint[None])
    peaks.settle(landscape.with_room(np.concatenate(points)), 99)
    if not peaks.height:
        return problem.basis[:, 0]
    top = peaks.highest(1)
    is_agreed = _AGREE and are_alike(top, np.concatenate([climbed[:1], grown[:1]])).all()
    rounds = patience(p) + (not is_agreed)
    random = np.random.default_rng(_SEED)
    idle = 0
    while idle < rounds:
        before = peaks.height
        ratios, grown = grow(_variations(peaks.highest(_PARENTS), random), _LATER_GROWTH)
        peaks.settle(landscape.with_room(grown[ratios >= _LATER_GATE * before]), _FACES)
        idle = 0 if peaks.height > _GAIN * before else idle + 1
    before = 0.0
    while peaks.height > before * (1 + 1e-9):
        before = peaks.height
        peaks.settle(_flips(peaks.highest(1)[0]), _FLIPS)
    return peaks.best()


@lru_cache(maxsize=8)
def _starts(p: int, seed, a, b) -> tuple[Floats, Floats]:
    random = np.random.default_rng(seed)
    dense, sparse = random.normal(size=(p, a)), random.normal(size=(p, b))
    sparse[:, ::2] **= 5
    dense[:, ::2] **= 3
    return dense.astype(np.float32), np.hstack([np.eye(p), sparse], dtype=np.float32)


def _flips(peak: Floats) -> Floats:
    support = np.flatnonzero(peak)
    smallest = support[np.argsort(np.abs(peak[support]))][:_FLIPS]
    flipped = np.tile(peak, (len(smallest), 1))
    flipped[np.arange(len(smallest)), smallest] *= -1
    return flipped


def _variations(parents: Floats, random: np.random.Generator) -> Floats:
    """Return (p, k) copies of the (m, p) parents, with some coefficients flipped, cut or added."""
    m, p = parents.shape
    children = parents[(m * random.random(_CHILDREN) ** 2).astype(int)].T
    is_changed = random.random(children.shape) < random.uniform(*_CHANGES, _CHILDREN) / p
    changed = np.where(random.random(children.shape) < _DROP, 0, -children)
    is_zero = children == 0
    changed[is_zero] = 0.3 * random.normal(size=is_zero.sum())
    return np.where(is_changed, changed, children)
