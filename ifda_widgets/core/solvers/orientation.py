"""α and −α have the same ratio. Choose between them in a way that does not jump with δ."""

import numpy as np

from ...common.arrays import Floats
from ..ratio import Criterion

_TIE = 1e-8  # Coefficients this close in size are equally large, and the first of them decides.
_NO_RATIO = 1e-9  # An eigenvalue below this share of the largest has an arbitrary eigenvector.
_RIGHT_ANGLE = 1e-6  # A cosine below this says nothing about the side.


def orientation(criterion: Criterion, directions: Floats) -> Floats:
    """Return (s,) signs that point each of (p, s) directions like its counterpart at δ = 0.

    A direction with no such counterpart gets its largest standardised coefficient positive.
    """
    within = criterion.within_centres
    between = criterion.between_centres
    deviations = np.sqrt(within.diagonal())

    def leading_sign(direction: Floats) -> float:
        size = np.abs(direction) * deviations
        leading = (size > (1 - _TIE) * size.max()).argmax()
        return float(np.sign(direction[leading]))

    # Fisher's own directions, best first, are the counterparts.
    whiten = np.linalg.inv(np.linalg.cholesky(within))
    values, vectors = np.linalg.eigh(whiten @ between @ whiten.T)
    values = values[::-1]
    anchors = (vectors.T @ whiten)[::-1]
    signs = []
    for direction, value, anchor in zip(directions.T, values, anchors, strict=False):
        cosine = anchor @ within @ direction / np.sqrt(direction @ within @ direction)
        if value > _NO_RATIO * max(values[0], 1) and abs(cosine) > _RIGHT_ANGLE:
            signs.append(np.sign(cosine) * leading_sign(anchor))
        else:
            signs.append(leading_sign(direction))
    return np.array(signs)
