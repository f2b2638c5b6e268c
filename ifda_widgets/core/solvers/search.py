"""A deterministic search for the best face, where there are too many faces to enumerate.

A fixed cloud of starting directions climbs the true ratio all at once, by cheap gradient steps.
The faces on which the best of them land are then solved exactly and corrected, as in an
active-set method, until no coefficient wants to change its sign, leave zero or return to it.
"""

from functools import lru_cache

import numpy as np

from ...common.arrays import Floats
from .faces import Problem, face_of

_STARTS = 768
# Each step's length, and how many climbers go on after it (0 for all).
_SCHEDULE = ((1.0, 0), (1.0, 192), (0.7, 0), (0.4, 0), (0.0, 0))
_MOMENTUM = 0.5
_NEAR_ZERO = 0.03  # The share of the largest coefficient below which a ridge pulls one to zero.
_CANDIDATES = 600  # The best points on the climbers' paths, of whose faces
_FACES = 12  # so many are solved in the first round, and up to twice as many in each later one.
_ROUNDS = 16


def search_faces(problem: Problem) -> Floats:
    """Return the best direction found. It depends on the problem alone."""
    p = len(problem.basis)
    seen: set[float] = {0.0}
    best, rugged = -1.0, problem.basis.shape[1] <= 3
    best_signs: Floats = np.ones(p)
    best_vector = None
    signs = _unseen(_climb(problem), seen, _FACES)
    for rounds_done in range(_ROUNDS):
        bounds, vectors = problem.solve(signs)
        vectors[(vectors * signs).sum(1) < 0] *= -1
        ratios = problem.criterion.ratio(vectors.T)
        winner = ratios.argmax()
        if ratios[winner] > best * (1 + 1e-9):
            best, best_signs = ratios[winner], face_of(vectors[winner], signs[winner])
            # With no zeros and no change of sign, the eigenvector needs no polishing.
            best_vector = vectors[winner] if (vectors[winner] * signs[winner] > 0).all() else None
            rugged |= rounds_done > 0
        order = np.argsort(-ratios, kind="stable")
        order = order[bounds[order] > 0.9 * best]
        signs = _corrections(problem, signs[order], bounds[order], vectors[order], best, seen)
        # A best face that only corrections found, or few dimensions left, marks a rugged landscape:
        # there, look all round the best face too.
        if not len(signs) and rugged:
            neighbours = (best_signs + 1 + np.vstack([np.eye(p), 2 * np.eye(p)])) % 3 - 1
            signs = _unseen(neighbours, seen, 2 * _FACES)
        if not len(signs):
            break
    return problem.polish(best_signs) if best_vector is None else best_vector


@lru_cache(maxsize=8)
def _cloud(p: int) -> Floats:
    """Return (p, k) starts: dense, nearly sparse, and the axes, since many peaks are sparse."""
    points = np.random.default_rng(0).normal(size=(p, _STARTS))
    points[:, ::2] **= 5
    points[:, :p] = np.eye(p, min(p, _STARTS))
    return points.astype(np.float32)


def _climb(problem: Problem) -> Floats:
    """Return the sign patterns (k, p) worth solving, most promising first."""
    c, basis, p = problem.criterion, problem.basis, len(problem.basis)
    precondition = basis @ basis.T
    # Single precision is enough to choose faces, unless the variables are nearly collinear.
    real: type[np.floating] = np.float32 if precondition.diagonal().max() < 1e4 else np.float64
    centres = np.concatenate([c.between_centres, c.within_centres], dtype=real)
    ranges = np.concatenate([problem.between_ranges, problem.within_ranges], dtype=real)
    alpha = (precondition @ problem.metric).astype(real) @ _cloud(p)
    precondition, velocity, trail = precondition.astype(real), 0 * alpha, []
    with np.errstate(all="ignore"):  # A start with no component in the span drops out as NaN.
        for step, keep in _SCHEDULE:
            slopes = (ranges @ np.abs(alpha)).reshape(2, p, -1)
            slopes *= np.sign(alpha)
            slopes += (centres @ alpha).reshape(2, p, -1)
            between, within = np.einsum("ipk,pk->ik", slopes, alpha)
            ratios = between / within
            trail.append((alpha, ratios))
            if step:
                velocity = _MOMENTUM * velocity + (step * precondition) @ (
                    slopes[0] / ratios - slopes[1]
                )
                alpha = alpha + velocity
            if keep:
                kept = np.argpartition(-ratios, keep)[:keep]
                alpha, velocity = alpha.take(kept, 1), velocity.take(kept, 1)
    # A step can jump over a narrow peak, so every point on the way is a candidate.
    alpha, ratios = (np.concatenate(part, axis=-1) for part in zip(*trail, strict=True))
    order = np.argpartition(-ratios, _CANDIDATES)[:_CANDIDATES]
    order = order[np.argsort(-ratios[order])]
    alpha, ratios = alpha.take(order, 1), ratios[order]
    size = np.abs(alpha)
    between, within = (ranges @ size).reshape(2, p, -1)
    share = np.where(between < ratios * within, size / size.max(0), 1)
    on_ridge = share < _NEAR_ZERO
    # As many zeros as dimensions usually leave no direction at all, so ask more of them.
    on_ridge &= (on_ridge.sum(0) < basis.shape[1]) | (share < _NEAR_ZERO / 10)
    return np.where(on_ridge, 0, np.sign(alpha)).T[np.isfinite(ratios)]


def _corrections(
    problem: Problem, signs: Floats, bounds: Floats, vectors: Floats, best: float, seen: set[float]
) -> Floats:
    """Return the faces to try next, given the eigenvectors of the last ones."""
    size, side = signs * vectors, np.sign(vectors)
    # Where `kink` is positive the ratio has a ridge at zero, and holds a coefficient there
    # unless the smooth part pulls harder. The penalty's give measures that pull.
    kink = bounds[:, None] * (size @ problem.within_ranges) - size @ problem.between_ranges
    pull = bounds[:, None] * problem.penalty * np.abs(vectors)
    wanted = side * np.where(signs == 0, pull > kink, (side == signs) | (kink <= 0))
    changes = wanted != signs
    if not changes.any():
        return signs[:0]
    # Making all changes at once can cycle, so where there is much to gain make them singly too.
    changes &= ((changes.sum(1) > 1) & (bounds > best))[:, None]
    face, position = np.nonzero(changes)
    singles = signs[face]
    singles[np.arange(len(face)), position] = wanted[face, position]
    return _unseen(np.concatenate([wanted, singles]), seen, 2 * _FACES)


def _unseen(signs: Floats, seen: set[float], most: int) -> Floats:
    """Return the first ``most`` patterns not in ``seen``, and add them to it."""
    keys = np.abs(signs @ _weights(signs.shape[1]))
    fresh = []
    for row, key in enumerate(keys.tolist()):
        if key not in seen:
            seen.add(key)
            fresh.append(row)
            if len(fresh) == most:
                break
    return signs[fresh].astype(float)


@lru_cache(maxsize=8)
def _weights(p: int) -> Floats:
    """Whole numbers whose signed sum tells patterns apart, except s from −s, without rounding."""
    return np.random.default_rng(0).integers(2**44, size=p).astype(float)
