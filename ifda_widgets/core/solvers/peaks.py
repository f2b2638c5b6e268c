"""Turn promising faces into exact local maxima, by an active-set method.

Each face is solved, and then corrected, until no coefficient wants to change its sign, to leave
zero or to return to it. No face is solved twice.
"""

import numpy as np

from ...common.arrays import Floats
from .faces import Problem, face_of

_ROUNDS = 16  # Corrections seldom take more than five; this ends a rare long crawl.
_HOPEFUL = 0.97  # A face whose eigenvalue is below this share of the best ratio is not corrected.
_CONSIDERED = 40  # The highest points, among which distinct peaks are sought.
_SAME_PEAK = 0.97  # Two points with a larger cosine are on one peak.


class Peaks:
    """Every face solved so far, with its top eigenvector and that vector's true ratio."""

    def __init__(self, problem: Problem) -> None:
        p = len(problem.basis)
        self.problem = problem
        self.signs: Floats = np.empty((0, p))
        self.vectors: Floats = np.empty((0, p))
        self.ratios: Floats = np.empty(0)
        self.height = 0.0  # The best of the ratios.
        self._seen = {bytes(p)}  # All zeros is no face.

    def settle(self, faces: Floats, most: int) -> None:
        """Solve the first ``most`` new ones of (k, p) faces, and follow their corrections."""
        signs = self._unseen(faces, most)
        for _ in range(_ROUNDS):
            if not len(signs):
                break
            bounds, vectors = self.problem.solve(signs)
            vectors[(vectors * signs).sum(1) < 0] *= -1
            ratios = self.problem.ratios(vectors)
            self.signs = np.concatenate([self.signs, signs])
            self.vectors = np.concatenate([self.vectors, vectors])
            self.ratios = np.concatenate([self.ratios, ratios])
            self.height = float(self.ratios.max())
            order = np.argsort(-ratios, kind="stable")
            order = order[bounds[order] > _HOPEFUL * self.height]
            corrected = self._corrections(signs[order], bounds[order], vectors[order])
            signs = self._unseen(corrected, 2 * most)

    def highest(self, most: int) -> Floats:
        """Return up to ``most`` unit vectors (k, p) on different peaks, the highest first."""
        vectors = self.vectors[np.argsort(-self.ratios, kind="stable")[:_CONSIDERED]]
        lengths = np.linalg.norm(vectors, axis=1, keepdims=True)
        vectors = vectors / np.where(lengths > 0, lengths, 1)
        is_repeat = np.tril(np.abs(vectors @ vectors.T) > _SAME_PEAK, -1).any(1)
        return vectors[~is_repeat][:most]

    def best(self) -> Floats:
        """Return the highest point (p,), with its zeros imposed exactly."""
        winner = self.ratios.argmax()
        vector, signs = self.vectors[winner], self.signs[winner]
        if (vector * signs > 0).all():  # Inside an orthant, no penalty has disturbed it.
            return vector
        return self.problem.polish(face_of(vector, signs))

    def _corrections(self, signs: Floats, bounds: Floats, vectors: Floats) -> Floats:
        """Return the faces to try next, given the eigenpairs of the last ones."""
        problem, size, side = self.problem, signs * vectors, np.sign(vectors)
        # Where `kink` is positive the ratio has a ridge at zero, and holds a coefficient there
        # unless the smooth part pulls harder. The penalty's give measures that pull.
        kink = bounds[:, None] * (size @ problem.within_ranges) - size @ problem.between_ranges
        pull = bounds[:, None] * problem.penalty * np.abs(vectors)
        wanted = side * np.where(signs == 0, pull > kink, (side == signs) | (kink <= 0))
        # Making all changes at once can cycle, so where there is much to gain make them singly too.
        changes = wanted != signs
        changes &= ((changes.sum(1) > 1) & (bounds > self.height))[:, None]
        face, position = np.nonzero(changes)
        singles = signs[face]
        singles[np.arange(len(face)), position] = wanted[face, position]
        return np.concatenate([wanted, singles])

    def _unseen(self, faces: Floats, most: int) -> Floats:
        """Return the first ``most`` faces that are new, and remember them."""
        codes = faces.astype(np.int8)
        fresh: list[int] = []
        for row, code in enumerate(codes):
            key = code.tobytes()
            if key not in self._seen:
                self._seen.update((key, (-code).tobytes()))  # s and −s are one face.
                fresh.append(row)
                if len(fresh) == most:
                    break
        return faces[fresh]
