"""Voronoi cells in the plane. SciPy's fail on points in a line, as barycentres are at δ = 0."""

from itertools import combinations

import numpy as np

from ..common.arrays import Floats


def voronoi_cells(
    means: Floats, size: float, top: float, offsets: Floats | None = None
) -> list[Floats]:
    """Return the corners of the part of a square, ± ``size``, that each point is nearest to.

    The square is cut off at the height ``top``. Any ``offsets`` are added to the squared distances,
    which moves each border and keeps it straight.
    """
    cells = [np.array([[-size, -size], [size, -size], [size, top], [-size, top]])] * len(means)
    for j, k in combinations(range(len(means)), 2):
        normal = means[k] - means[j]
        middle = (means[j] + means[k]) / 2
        shift = 0 if offsets is None else (offsets[k] - offsets[j]) / 2
        cells[j] = _cut(cells[j], middle, normal, shift)
        # Where two classes tie everywhere, the first wins.
        cells[k] = (
            _cut(cells[k], middle, -normal, -shift) if normal.any() or shift else cells[k][:0]
        )
    return cells


def _cut(polygon: Floats, point: Floats, normal: Floats, shift: float) -> Floats:
    """Keep the part of a convex polygon where (x − point) · normal is at most ``shift``."""
    heights = (polygon - point) @ normal - shift
    kept = []
    for here in range(len(polygon)):
        before = here - 1
        if (heights[before] > 0) != (heights[here] > 0):
            share = heights[before] / (heights[before] - heights[here])
            kept.append(polygon[before] + share * (polygon[here] - polygon[before]))
        if heights[here] <= 0:
            kept.append(polygon[here])
    return np.reshape(kept, (-1, 2))
