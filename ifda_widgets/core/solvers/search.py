"""A deterministic search for the best face, where there are too many faces to enumerate.

1. Climb from the axes, which grows sparse faces, and from a fixed cloud of other starts.
2. Solve the best faces that the climbers reach, and correct them into exact peaks.
3. Change a few coefficients of the highest peaks, and climb again from there. Repeat this until it
   has stopped helping. It finds the peaks that differ from a known one in several signs at once.
"""

import numpy as np

from ...common.arrays import Floats
from .climb import Climb, Stage
from .faces import Problem
from .peaks import Peaks

_STARTS = 40  # Of each of four kinds.
_FIRST_CLIMB = (Stage(0.7, 1.5, 6, 999), Stage(6, 1.5, 12, 64), Stage(12, 3, 10, 64))
_LATER_CLIMB = (Stage(0.7, 1.5, 3, 999), Stage(6, 1.5, 6, 32), Stage(12, 3, 8, 32))
_FACES = 8
_PARENTS = 4
_CHILDREN = 96
_GATE = 0.9
_GAIN = 1 + 1e-6
_CHANGES = (1.5, 8)
_DROP = 0.3
_SEED = 0


def patience(p: int) -> int:
    return min(p // 6, 8)


def search_faces(problem: Problem, hint: Floats | None = None) -> Floats:
    """Return the best direction found. It depends on the problem, and the (p,) hint, alone."""
    random = np.random.default_rng(_SEED)
    climb, peaks = Climb(problem), Peaks(problem)
    if hint is not None:
        peaks.settle(np.sign(hint)[None], _FACES)
    ratios, faces = climb(_starts(problem, random), _FIRST_CLIMB)
    peaks.settle(faces[ratios >= _GATE * ratios[0]], _FACES)
    if not peaks.height:
        return problem.basis[:, 0]
    idle = 0
    while idle < patience(len(problem.basis)):
        before = peaks.height
        ratios, faces = climb(_variations(peaks.highest(_PARENTS), random), _LATER_CLIMB)
        peaks.settle(faces[ratios >= _GATE * before], _FACES)
        idle = 0 if peaks.height > _GAIN * before else idle + 1
    return peaks.best()


def _starts(problem: Problem, random: np.random.Generator) -> Floats:
    """Return (p, k) starts of several kinds, since each kind finds peaks that the others miss."""
    basis = problem.basis
    p, d = basis.shape
    fishers = basis @ (basis.T @ problem.centre_factor)
    return np.hstack(
        [
            np.eye(p),
            random.normal(size=(p, _STARTS)) ** 5,  # A few large coefficients.
            random.normal(size=(p, _STARTS)),
            basis @ random.normal(size=(d, _STARTS)),  # Contrasts of correlated variables.
            fishers @ random.normal(size=(fishers.shape[1], _STARTS)),  # Led by the centres.
        ]
    )


def _variations(parents: Floats, random: np.random.Generator) -> Floats:
    """Return (p, k) copies of the (m, p) parents, with some coefficients flipped, cut or added."""
    m, p = parents.shape
    children = parents[(m * random.random(_CHILDREN) ** 2).astype(int)].T
    is_changed = random.random(children.shape) < np.geomspace(*_CHANGES, _CHILDREN) / p
    changed = np.where(random.random(children.shape) < _DROP, 0, -children)
    is_zero = np.abs(children) < 1e-4
    changed[is_zero] = 0.3 * random.normal(size=is_zero.sum())
    return np.where(is_changed, changed, children)
