"""Turn promising points into exact local maxima, by an active-set method.

Each point's face is solved, and then corrected, until no coefficient wants to change its sign, to
leave zero or to return to it. No face is solved twice.
"""

import numpy as np

from ...common.arrays import Floats
from .batch_ratio import are_first_on_peak, unit_rows
from .faces import Problem, face_of

_ROUNDS = 16  # Corrections seldom take more than five; this ends a rare long crawl.
_WIDTH = 16  # The most corrected faces in one round.
_HOPEFUL = 0.9  # A face whose eigenvalue is below this share of the best ratio is not corrected.
_GIVE = 1 + 1e-7  # The penalty's give lifts an eigenvalue by about this much.
_CONSIDERED = 40  # The highest points, among which different peaks are sought.


class Peaks:
    """Every face solved so far: its top eigenvalue and eigenvector, and the vector's true ratio."""

    def __init__(self, problem: Problem) -> None:
        p = len(problem.basis)
        self.problem = problem
        self.signs: Floats = np.empty((0, p))
        self.bounds: Floats = np.empty(0)
        self.vectors: Floats = np.empty((0, p))
        self.ratios: Floats = np.empty(0)
        self.height = 0.0  # The best of the ratios.
        self._seen = {bytes(p)}  # All zeros is no face.

    def refine(self, points: Floats, most: int) -> None:
        """Go uphill from the first ``most`` of (k, p) points whose faces are worth solving."""
        for round_number in range(_ROUNDS):
            points = self._worth_solving(points, _WIDTH if round_number else most)
            if not len(points):
                break
            signs = np.sign(points)
            bounds, vectors = self.problem.solve(signs)
            vectors[(vectors * points).sum(1) < 0] *= -1
            ratios = self.problem.ratios(vectors)
            self.signs = np.concatenate([self.signs, signs])
            self.bounds = np.concatenate([self.bounds, bounds])
            self.vectors = np.concatenate([self.vectors, vectors])
            self.ratios = np.concatenate([self.ratios, ratios])
            self.height = float(self.ratios.max())
            order = np.argsort(-ratios)
            order = order[bounds[order] > _HOPEFUL * self.height]
            if not len(order):
                break
            points = self._corrections(points[order], bounds[order], vectors[order])

    def highest(self, most: int) -> Floats:
        """Return up to ``most`` unit vectors (k, p) on different peaks, the highest first."""
        order = np.argsort(-self.ratios)[:_CONSIDERED]
        vectors = unit_rows(self.vectors[order])
        vectors *= face_of(vectors, self.signs[order]) != 0
        return vectors[are_first_on_peak(vectors)][:most]

    def best(self) -> Floats:
        """Return the highest point (p,), with its zeros imposed exactly."""
        winner = self.ratios.argmax()
        vector = self.vectors[winner]
        signs = self.signs[winner]
        if (vector * signs > 0).all():  # Inside an orthant, no penalty has disturbed it.
            return vector
        return self.problem.polish(face_of(vector, signs))

    def _corrections(self, points: Floats, bounds: Floats, vectors: Floats) -> Floats:
        """Return the (2k, p) points to try next, given k points and their faces' eigenpairs."""
        problem = self.problem
        signs = np.sign(points)
        rows = np.arange(len(points))
        is_zero = signs == 0
        size = signs * vectors
        # Where `kink` is positive the ratio has a ridge at zero, and holds a coefficient there
        # unless the smooth part pulls harder. The penalty's give measures that pull.
        kink = bounds[:, None] * (size @ problem.within_ranges) - size @ problem.between_ranges
        pull = bounds[:, None] * problem.penalty * np.abs(vectors)
        gain = np.where(is_zero, pull - kink, 0)  # The one-sided derivative at each zero.
        is_held = np.where(is_zero, gain <= 0, (size < 0) & (kink > 0))
        bold = np.where(is_held, 0, vectors)
        # Making all those changes at once is quick, but may lead downhill. So make just one too:
        # go towards the eigenvector, and stop at the first coefficient to reach zero. If none
        # does, add the variable with the largest derivative.
        overshoot = size / np.where(is_zero, np.inf, -np.abs(points))
        worst = overshoot.max(1, initial=0)
        careful = np.where(is_zero, 0, vectors + worst[:, None] * points)
        changed = np.where(worst > 0, overshoot.argmax(1), gain.argmax(1))
        careful[rows, changed] = np.where(worst > 0, 0, bold[rows, changed])
        return np.concatenate([bold, careful])

    def _worth_solving(self, points: Floats, most: int) -> Floats:
        """Return the first ``most`` points on new faces, and remember those faces."""
        signs = np.sign(points)
        # A face's eigenvalue bounds the ratio on all its sub-faces.
        beaten = self.signs[self.bounds <= _GIVE * self.height]
        is_outside = np.abs(signs @ beaten.T).max(1, initial=0) < np.abs(signs).sum(1)
        codes = signs.astype(np.int8)
        fresh: list[int] = []
        for row in np.flatnonzero(is_outside).tolist():
            key = codes[row].tobytes()
            if key not in self._seen and len(fresh) < most:
                self._seen.update((key, (-codes[row]).tobytes()))  # s and −s are one face.
                fresh.append(row)
        return points[fresh]
