"""The ratio on one sign pattern, and its global maximum over all of them.

On the face where α has the signs S = diag(s), s ∈ {−1, 0, 1}ᵖ, |α| equals Sα. The ratio is then
the Rayleigh quotient of (B_C + δ S B_R S, W_C + δ S W_R S), whose only local maximum is its top
eigenvector. The global maximum is therefore the best true ratio among those eigenvectors.
"""

from collections.abc import Callable

import numpy as np

from .common import Floats
from .scatter import Criterion

_BATCH = 4096


class Problem:
    """Maximise ``criterion`` over the span of the columns of ``basis``, of shape (p, d).

    A face's zeros are held by a steep penalty, so that all faces give d × d eigenproblems and can
    be solved as one stack. ``stiffness`` is that penalty, as high as rounding error allows.
    """

    def __init__(self, criterion: Criterion, basis: Floats, stiffness: float) -> None:
        self.criterion = c = criterion
        self.between_ranges = c.delta * c.between_ranges
        self.within_ranges = c.delta * c.within_ranges
        # A stand-in for the denominator that is the same on every face.
        self.metric = c.within_centres + 2 * np.diag(self.within_ranges.diagonal())
        self.basis = basis @ np.linalg.inv(np.linalg.cholesky(basis.T @ self.metric @ basis)).T
        self.penalty = stiffness / np.maximum(1, (self.basis**2).sum(1))

    def quotients(self, signs: Floats, basis: Floats) -> tuple[Floats, Floats]:
        """Return the two (k, d, d) matrices of the quotient on each of k faces."""
        c, signed = self.criterion, signs[:, :, None] * basis
        flipped = signed.transpose(0, 2, 1)
        return (
            basis.T @ c.between_centres @ basis + flipped @ (self.between_ranges @ signed),
            basis.T @ c.within_centres @ basis + flipped @ (self.within_ranges @ signed),
        )

    def solve(self, signs: Floats) -> tuple[Floats, Floats]:
        """Return the top eigenvalues (k,) and eigenvectors (k, p) of k faces."""
        between, within = self.quotients(signs, self.basis)
        within += (self.basis.T * (self.penalty * (signs == 0))[:, None, :]) @ self.basis
        values, vectors = top_eigenpairs(between, within)
        return values, vectors @ self.basis.T

    def polish(self, signs: Floats) -> Floats:
        """Return one face's top eigenvector, with its zeros imposed exactly."""
        basis = self.basis
        if (zeros := signs == 0).any():
            _, values, rows = np.linalg.svd(basis[zeros])
            rank = min(int((values > 1e-9).sum()), len(rows) - 1)
            basis = basis @ rows[rank:].T
        return basis @ top_eigenpairs(*self.quotients(signs[None], basis))[1][0]


def top_eigenpairs(between: Floats, within: Floats) -> tuple[Floats, Floats]:
    """Solve a stack of generalised symmetric eigenproblems for their largest eigenvalue."""
    whiten = np.linalg.inv(np.linalg.cholesky(within))
    values, vectors = np.linalg.eigh(whiten @ between @ whiten.transpose(0, 2, 1))
    return values[:, -1], (vectors[:, None, :, -1] @ whiten)[:, 0]


def face_of(vector: Floats, signs: Floats) -> Floats:
    """Return the face that a face's eigenvector really lies on; it may have left its own."""
    size = np.abs(vector)
    return np.where((signs == 0) & (size < 1e-3 * size.max()), 0, np.sign(vector))


def orthants(p: int) -> Floats:
    """Return the 2ᵖ⁻¹ sign patterns without zeros that start with +1."""
    return 1.0 - 2 * (np.arange(2 ** (p - 1))[:, None] >> np.arange(p)[::-1] & 1)


def enumerate_faces(problem: Problem, advance: Callable[[float], object] = float) -> Floats:
    """Return the global maximiser, going from the orthants down to more zeros.

    A face's eigenvalue bounds the ratio on all its sub-faces, so a sub-face is solved only if
    every face just above it could still beat the best ratio found. ``advance`` is told each
    finished share of the work.
    """
    p = len(problem.basis)
    signs, best, done = orthants(p), -1.0, 0.0
    best_signs = signs[0]
    for n_zeros in range(p):
        bounds = np.empty(len(signs))
        for start in range(0, len(signs), _BATCH):
            batch = signs[start : start + _BATCH]
            bounds[start : start + _BATCH], vectors = problem.solve(batch)
            ratios = problem.criterion.ratio(vectors.T)
            if ratios.max() > best:
                winner = ratios.argmax()
                best, best_signs = ratios[winner], face_of(vectors[winner], batch[winner])
            advance(len(batch) / len(signs) / p)
        done += 1 / p
        signs = _sub_faces(signs[bounds > best * (1 + 1e-10)], n_zeros + 1)
        if not len(signs):
            break
    advance(1 - done)
    return problem.polish(best_signs)


def _sub_faces(signs: Floats, n_zeros: int) -> Floats:
    """Return the faces with one more zero whose 2 × ``n_zeros`` parents are all in ``signs``."""
    p = signs.shape[1]
    powers = 3 ** np.arange(p)
    codes = (signs @ powers).astype(int)  # Balanced ternary: s and −s have opposite codes.
    children = np.abs(codes[:, None] - signs.astype(int) * powers)[signs != 0]
    children, parents = np.unique(children, return_counts=True)
    children = children[(parents == 2 * n_zeros) & (children > 0)]
    return (children[:, None] + powers.sum()) // powers % 3 - 1.0
