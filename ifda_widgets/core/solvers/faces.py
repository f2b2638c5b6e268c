"""The ratio on one sign pattern, and its global maximum over all of them.

On the face where α has the signs S = diag(s), s ∈ {−1, 0, 1}ᵖ, |α| equals Sα. The ratio is then
the Rayleigh quotient of (B_C + δ S B_R S, W_C + δ S W_R S), whose only local maximum is its top
eigenvector. The global maximum is therefore the best true ratio among those eigenvectors.
"""

from itertools import product

import numpy as np

from ...common.arrays import Floats
from ...common.progress import Advance, ignore_progress
from ..ratio import Criterion

_BATCH = 4096  # Faces solved as one stack: enough to hide Python's overhead, in little memory.
_RANK = 1e-9  # A singular value below this is a constraint that the others already impose.
_GIVE = 1e-3  # The penalty holds a zero to within this share of the largest coefficient.
_MARGIN = 1 + 1e-10  # A bound must beat the best ratio by more than rounding error.
_TINY = np.finfo(float).tiny


class Problem:
    """Maximise ``criterion`` over the span of the columns of ``basis``, of shape (p, d).

    A face's zeros are held by a steep penalty, so that all faces give problems of one size and can
    be solved as one stack. ``stiffness`` is that penalty, as high as rounding error allows.
    """

    def __init__(self, criterion: Criterion, basis: Floats, stiffness: float) -> None:
        self.criterion = criterion
        self.between_ranges = criterion.delta * criterion.between_ranges
        self.within_ranges = criterion.delta * criterion.within_ranges
        self.centre_factor, self.range_factor = criterion.between_factors
        # This approximates the denominator, and is the same on every face.
        self.metric = criterion.within_centres + 2 * np.diag(self.within_ranges.diagonal())
        # The basis is orthonormal under it, so that the eigenproblems are well conditioned.
        self.basis = basis @ np.linalg.inv(np.linalg.cholesky(basis.T @ self.metric @ basis)).T
        self.penalty = stiffness / np.maximum(1, (self.basis**2).sum(1))

    def ratios(self, vectors: Floats) -> Floats:
        """Return the true ratios (k,) of (k, p) vectors. A vector of zeros has the ratio 0."""
        sizes = np.abs(vectors)
        between = np.hstack([vectors @ self.centre_factor, sizes @ self.range_factor]) ** 2
        within = vectors * (vectors @ self.criterion.within_centres)
        within += sizes * (sizes @ self.within_ranges)
        return between.sum(1) / np.maximum(within.sum(1), _TINY)

    def quotients(self, signs: Floats, basis: Floats) -> tuple[Floats, Floats]:
        """Return F (k, d, r) and W (k, d, d), where FFᵀ over W is the quotient on each of k faces.

        The between matrix FFᵀ has rank r ≤ 2(g − 1), however many variables there are.
        """
        signed = basis.T * signs[:, None, :]
        n_centres = self.centre_factor.shape[1]
        factor = np.empty((*signed.shape[:2], n_centres + self.range_factor.shape[1]))
        factor[:, :, :n_centres] = basis.T @ self.centre_factor
        factor[:, :, n_centres:] = signed @ self.range_factor
        within = signed @ self.within_ranges @ signed.transpose(0, 2, 1)
        within += basis.T @ self.criterion.within_centres @ basis
        return factor, within

    def solve(self, signs: Floats) -> tuple[Floats, Floats]:
        """Return the top eigenvalues (k,) and eigenvectors (k, p) of k faces."""
        factor, within = self.quotients(signs, self.basis)
        # Add penalty × αⱼ² to the denominator, for each coefficient that should be zero.
        weights = self.penalty * (signs == 0)
        within += (self.basis.T * weights[:, None, :]) @ self.basis
        values, vectors = top_eigenpairs(factor, within)
        return values, vectors @ self.basis.T

    def polish(self, signs: Floats) -> Floats:
        """Return one face's top eigenvector, with its zeros imposed exactly."""
        basis = self.basis
        zeros = signs == 0
        if zeros.any():
            # Keep the part of the span on which those coefficients vanish, and at least a line.
            _, values, rows = np.linalg.svd(basis[zeros])
            rank = min(int((values > _RANK).sum()), len(rows) - 1)
            basis = basis @ rows[rank:].T
        _, vectors = top_eigenpairs(*self.quotients(signs[None], basis))
        return basis @ vectors[0]


def top_eigenpairs(factor: Floats, within: Floats) -> tuple[Floats, Floats]:
    """Solve FFᵀv = λWv for stacks of F (k, d, r) and W (k, d, d).

    Returns the largest λ (k,) and their v (k, d), of any length.
    """
    _, d, r = factor.shape
    if r < d:
        # With v = W⁻¹Fu this is FᵀW⁻¹Fu = λu, which is only r × r.
        to_vector = np.linalg.solve(within, factor)
        small = factor.transpose(0, 2, 1) @ to_vector
    else:
        whiten = np.linalg.inv(np.linalg.cholesky(within))
        to_vector = whiten.transpose(0, 2, 1)
        whitened = whiten @ factor
        small = whitened @ whitened.transpose(0, 2, 1)
    values, vectors = np.linalg.eigh(small)
    return values[:, -1], (to_vector @ vectors[:, :, -1:])[:, :, 0]


def face_of(vector: Floats, signs: Floats) -> Floats:
    """Return the face that a face's eigenvector really lies on; it may have left its own."""
    size = np.abs(vector)
    return np.where((signs == 0) & (size < _GIVE * size.max(-1, keepdims=True)), 0, np.sign(vector))


def enumerate_faces(problem: Problem, advance: Advance = ignore_progress) -> Floats:
    """Return the global maximiser, going from the orthants down to more zeros.

    A face's eigenvalue bounds the ratio on all its sub-faces, so a sub-face is solved only if
    every face just above it could still beat the best ratio found. ``advance`` is told each
    finished share of the work.
    """
    p = len(problem.basis)
    # The 2ᵖ⁻¹ sign patterns without zeros that start with +1.
    signs = np.array([(1.0, *rest) for rest in product((1.0, -1.0), repeat=p - 1)])
    best = -1.0
    done = 0.0
    best_signs = signs[0]
    for n_zeros in range(p):
        bounds = np.empty(len(signs))
        for start in range(0, len(signs), _BATCH):
            batch = signs[start : start + _BATCH]
            bounds[start : start + _BATCH], vectors = problem.solve(batch)
            ratios = problem.ratios(vectors)
            if ratios.max() > best:
                winner = ratios.argmax()
                best = ratios[winner]
                best_signs = face_of(vectors[winner], batch[winner])
            advance(len(batch) / len(signs) / p)
        done += 1 / p
        signs = _sub_faces(signs[bounds > best * _MARGIN], n_zeros + 1)
        if not len(signs):
            break
    advance(1 - done)
    return problem.polish(best_signs)


def _sub_faces(signs: Floats, n_zeros: int) -> Floats:
    """Return the faces with one more zero whose 2 × ``n_zeros`` parents are all in ``signs``."""
    # Read a face's signs as a number in base 3, with the digits −1, 0 and 1. Setting one sign to
    # zero takes its term out of that code. s and −s are one face, and have opposite codes.
    places = 3 ** np.arange(signs.shape[1])
    terms = signs.astype(int) * places
    children = np.abs(terms.sum(1, keepdims=True) - terms)[signs != 0]
    children, parents = np.unique(children, return_counts=True)
    children = children[(parents == 2 * n_zeros) & (children > 0)]
    shifted = children + places.sum()  # Adding 11…1 makes the digits 0, 1 and 2.
    return shifted[:, None] // places % 3 - 1.0
