"""Choose a student's own δ, rows and direction, and work out the answers on the method."""

from typing import Any

import numpy as np

from ..common.arrays import Floats, Ints
from ..common.messages import collecting
from ..models.ifda import IFDA

_CHECKED = 16  # So many rows of each class are known to have no error.
_TAU = 0.9  # The notebook tells students this number.
_MARGIN = 0.03  # A row of the class map is at least this far from both of its lines.
_REGIONS = np.array(["Right and typical", "Right, unusual", "Wrong, but typical", "Wrong, unusual"])


def method_task(
    rng: np.random.Generator, bounds: Floats, labels: Any, sound: Ints
) -> tuple[dict[str, Any], dict[str, Any]]:
    """Return what the student is told, and the answers. Rows are numbered from 1 in both.

    ``bounds`` has the shape (n, p, 2), and ``sound`` holds the positions of the rows with no error.
    """
    delta = int(rng.integers(10, 26)) / 100
    direction = rng.permutation([2, -1, 1, -2])
    of_each = (sound[labels[sound] == label] for label in np.unique(labels))
    checked = np.sort(np.concatenate([rng.permutation(rows)[:_CHECKED] for rows in of_each]))
    centres = bounds[checked].mean(axis=2)
    ranges = bounds[checked, :, 1] - bounds[checked, :, 0]

    # The second row of the pair is the one for which the widths count most.
    of_centres = ((centres - centres[0]) ** 2).sum(axis=1)[1:]
    of_ranges = delta * ((ranges - ranges[0]) ** 2).sum(axis=1)[1:]
    other = int(np.argmax(of_ranges / of_centres))

    # In this plane, the Mallows distance between two projections is the ordinary one.
    plane = np.column_stack([centres @ direction, np.sqrt(delta) * ranges @ abs(direction)])
    own = labels[checked]
    means = np.array([plane[own == label].mean(axis=0) for label in own])
    ratio = ((means - plane.mean(axis=0)) ** 2).sum() / ((plane - means) ** 2).sum()

    others = np.setdiff1d(sound, checked)
    with collecting():
        model = IFDA(delta).fit(bounds[checked], own)
        table = model.diagnose(bounds[others], labels[others], tau=_TAU).table
    mapped, regions = _varied_rows(rng, table["ldac"].to_numpy(), table["farness"].to_numpy())
    task = {
        "delta": delta,
        "direction": direction.tolist(),
        "pair": (checked[[0, other + 1]] + 1).tolist(),
        "map_rows": (others[mapped] + 1).tolist(),
        "checked_rows": (checked + 1).tolist(),
    }
    answers = {
        "distance": float(np.sqrt(of_centres[other] + of_ranges[other])),
        "projection": [float(centres[0] @ direction), float(ranges[0] @ abs(direction))],
        "ratio": float(ratio),
        "regions": regions,
    }
    return task, answers


def _varied_rows(rng: np.random.Generator, ldac: Floats, farness: Floats) -> tuple[Ints, list[str]]:
    """Pick four rows from as many regions of the class map as there are, so that guessing fails."""
    region = 2 * (ldac > 0.5) + (farness > _TAU)
    clear = rng.permutation(
        np.flatnonzero(np.minimum(abs(ldac - 0.5), abs(farness - _TAU)) > _MARGIN)
    )
    turn = [np.count_nonzero(region[clear[:at]] == region[row]) for at, row in enumerate(clear)]
    rows = rng.permutation(clear[np.argsort(turn, kind="stable")[:4]])
    return rows, _REGIONS[region[rows]].tolist()
