"""Voronoi cells in the plane. SciPy's fail on points in a line, as barycentres are at δ = 0."""

from itertools import combinations

import numpy as np

from ..common.arrays import Floats


def voronoi_cells(means: Floats, size: float, top: float) -> list[Floats]:
    """Return the corners of the part of a square, ± ``size``, that each point is nearest to.

    The square is cut off at the height ``top``.
    """
    cells = [np.array([[-size, -size], [size, -size], [size, top], [-size, top]])] * len(means)
    for j, k in combinations(range(len(means)), 2):
        normal = means[k] - means[j]
        middle = (means[j] + means[k]) / 2
        cells[j] = _cut(cells[j], middle, normal)
        # Where two barycentres coincide, the first class wins.
        cells[k] = _cut(cells[k], middle, -normal) if normal.any() else cells[k][:0]
    return cells


def _cut(polygon: Floats, point: Floats, normal: Floats) -> Floats:
    """Keep the part of a convex polygon that is behind the line through ``point``."""
    heights = (polygon - point) @ normal
    kept = []
    for here in range(len(polygon)):
        before = here - 1
        if (heights[before] > 0) != (heights[here] > 0):
            share = heights[before] / (heights[before] - heights[here])
            kept.append(polygon[before] + share * (polygon[here] - polygon[before]))
        if heights[here] <= 0:
            kept.append(polygon[here])
    return np.reshape(kept, (-1, 2))
