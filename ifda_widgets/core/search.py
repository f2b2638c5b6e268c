"""A deterministic search for the best face, where there are too many faces to enumerate.

A fixed cloud of starting directions climbs the true ratio all at once, by cheap gradient steps.
The faces on which the best of them land are then solved exactly and corrected, as in an
active-set method, until no coefficient wants to change its sign, leave zero or return to it.
"""

from functools import lru_cache

import numpy as np

from .common import Floats
from .faces import Problem

_STARTS = 512
_STEPS = (1.0, 1.0, 0.7, 0.5, 0.35, 0.2)
_SURVIVORS = {1: 192, 3: 96}  # Before these steps, only so many climbers go on.
_FACES = 12
_ROUNDS = 12


def search_faces(problem: Problem) -> Floats:
    """Return the best face found. It depends on the problem alone."""
    p = len(problem.basis)
    seen: set[bytes] = set()
    best, best_signs = -1.0, np.ones(p)
    signs = _unseen(_climb(problem), seen, _FACES)
    for _ in range(_ROUNDS):
        bounds, vectors = problem.solve(signs)
        vectors[(vectors * signs).sum(1) < 0] *= -1
        ratios = problem.criterion.ratio(vectors.T)
        winner = ratios.argmax()
        if ratios[winner] > best:
            best, best_signs = ratios[winner], np.sign(vectors[winner]) * np.abs(signs[winner])
        order = np.argsort(-ratios, kind="stable")
        order = order[bounds[order] > 0.9 * best]
        signs = _corrections(problem, signs[order], bounds[order], vectors[order], best, seen)
        if not len(signs):
            break
    return best_signs


@lru_cache(maxsize=8)
def _cloud(p: int) -> Floats:
    """Return (p, k) starts: dense, nearly sparse, and the axes, since many peaks are sparse."""
    points = np.random.default_rng(0).normal(size=(p, _STARTS))
    points[:, ::2] **= 5
    points[:, :p] = np.eye(p, min(p, _STARTS))
    return points


def _climb(problem: Problem) -> Floats:
    """Return the sign patterns (k, p) that the climbers reach, best first."""
    c, basis = problem.criterion, problem.basis
    precondition = basis @ basis.T
    centres = np.array([c.between_centres, c.within_centres])
    ranges = np.array([problem.between_ranges, problem.within_ranges])
    alpha = precondition @ problem.metric @ _cloud(len(basis))
    velocity, best_alpha, best = np.zeros_like(alpha), alpha.copy(), np.zeros(_STARTS)
    with np.errstate(all="ignore"):  # A start with no component in the span drops out as NaN.
        for count, step in enumerate((*_STEPS, 0.0)):
            slopes = ranges @ np.abs(alpha)
            slopes *= np.sign(alpha)
            slopes += centres @ alpha
            between, within = np.einsum("ipk,pk->ik", slopes, alpha)
            ratios = between / within
            np.copyto(best_alpha, alpha, where=ratios > best)
            best = np.fmax(best, ratios)
            if not step:
                break
            velocity = 0.5 * velocity + (step * precondition) @ (slopes[0] / ratios - slopes[1])
            alpha = alpha + velocity
            if keep := _SURVIVORS.get(count):
                kept = np.argpartition(-best, keep)[:keep]
                alpha, velocity = alpha[:, kept], velocity[:, kept]
                best_alpha, best = best_alpha[:, kept], best[kept]
    order = np.argsort(-best, kind="stable")
    size = np.abs(best_alpha)
    on_ridge = problem.between_ranges @ size < best * (problem.within_ranges @ size)
    return (np.sign(best_alpha) * ~(on_ridge & (size < 0.03 * size.max(0)))).T[order]


def _corrections(
    problem: Problem, signs: Floats, bounds: Floats, vectors: Floats, best: float, seen: set[bytes]
) -> Floats:
    """Return the faces to try next, given the eigenvectors of the last ones."""
    size, side = signs * vectors, np.sign(vectors)
    # Where `kink` is positive the ratio has a ridge at zero, and holds a coefficient there
    # unless the smooth part pulls harder. The penalty's give measures that pull.
    kink = bounds[:, None] * (size @ problem.within_ranges) - size @ problem.between_ranges
    pull = bounds[:, None] * problem.penalty * np.abs(vectors)
    wanted = side * np.where(signs == 0, pull > kink, (side == signs) | (kink <= 0))
    changes = wanted != signs
    # Making all changes at once can cycle, so where there is much to gain make them singly too.
    changes &= ((changes.sum(1) > 1) & (bounds > best))[:, None]
    face, position = np.nonzero(changes)
    singles = signs[face]
    singles[np.arange(len(face)), position] = wanted[face, position]
    return _unseen(np.concatenate([wanted, singles]), seen, 2 * _FACES)


def _unseen(signs: Floats, seen: set[bytes], most: int) -> Floats:
    """Return the first ``most`` patterns not in ``seen``, and add them to it."""
    leading = signs[np.arange(len(signs)), (signs != 0).argmax(1)]
    keys, p = (signs * leading[:, None]).astype(np.int8).tobytes(), signs.shape[1]
    fresh = []
    for row in np.flatnonzero(leading).tolist():
        key = keys[row * p : (row + 1) * p]
        if key not in seen:
            seen.add(key)
            fresh.append(row)
            if len(fresh) == most:
                break
    return signs[fresh]
