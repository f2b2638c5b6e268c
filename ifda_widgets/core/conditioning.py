"""Make awkward scatter matrices solvable, and say how. Sound ones pass through untouched."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from .common import Floats, Ints, listing
from .scatter import Scatter

SINGULAR = 1e-10  # An eigenvalue of standardised scatter below this counts as zero,
_FLOOR = 0.1  # and is raised to this.


@dataclass(frozen=True)
class Conditioned:
    """Scatter of the variables at positions ``kept``, with an invertible W_C."""

    scatter: Scatter
    kept: Ints
    stiffness: float  # The steepest penalty that rounding error allows beside W_C.
    notes: list[str]


def condition(scatter: Scatter, names: Sequence[Any]) -> Conditioned:
    """Leave out variables that add nothing, and lift what remains singular in W_C."""
    p, n = scatter.p, scatter.counts.sum()
    total = scatter.within + scatter.between
    magnitude = np.abs(scatter.barycentres).max(0).reshape(2, p).sum(0)
    noise = n * (8 * np.finfo(float).eps * magnitude) ** 2
    varies = total.diagonal() > np.tile(noise, 2)
    useful = varies[:p] | varies[p:]
    if not useful.any():
        raise ValueError(
            f"Every variable is constant ({listing(names)}), so nothing tells the classes apart. "
            "Choose variables that vary."
        )
    notes = []
    if not useful.all():
        constant = [names[j] for j in np.flatnonzero(~useful).tolist()]
        notes.append(f"Left out because constant: {listing(constant)}.")
    if not varies[p:].any() and scatter.barycentres[:, p:].any():
        notes.append("Each variable's intervals all have the same width, so δ has no effect.")
    if n > p + 1:
        redundant = useful & _dependent(total[:p, :p], varies[:p])
        if (
            redundant.any()
            and (redundant := redundant & _dependent(total[p:, p:], varies[p:])).any()
        ):
            useful &= ~redundant
            notes.append(
                "Left out because it duplicates, or is collinear with, earlier variables: "
                f"{listing(names[j] for j in np.flatnonzero(redundant).tolist())}."
            )
    kept = np.flatnonzero(useful)
    scatter = scatter.select(kept)
    spread, overall = (_spread(matrix) for matrix in (scatter.within, scatter.between))
    scale = np.sqrt(np.where(spread > noise[kept] + 1e-20 * overall, spread, 1e-3 * overall))
    centres = slice(len(kept))
    values, vectors = np.linalg.eigh(scatter.within[centres, centres] / np.outer(scale, scale))
    if (flat := values < SINGULAR).any():
        lift = vectors[:, flat] * scale[:, None]
        within = scatter.within.copy()
        within[centres, centres] += _FLOOR * lift @ lift.T
        scatter = Scatter(scatter.counts, scatter.barycentres, within)
        involved = kept[np.abs(vectors[:, flat]).max(1) > 1e-3]
        cause = (
            f"There are more variables ({len(kept)}) than {n:.0f} rows in "
            f"{len(scatter.counts)} classes can support"
            if n - len(scatter.counts) < len(kept)
            else f"Within the classes, the centres of {listing(names[j] for j in involved)} are "
            "constant or collinear"
        )
        notes.append(f"{cause}, so the singular within-class scatter was regularised.")
    smallest = np.where(flat, _FLOOR, values).min()
    return Conditioned(scatter, kept, float(np.clip(1e13 * smallest, 1e3, 1e9)), notes)


def _spread(matrix: Floats) -> Floats:
    """Return each variable's inertia under the uniform law."""
    centres, ranges = matrix.diagonal().reshape(2, -1)
    return centres + ranges / 12


def _dependent(total: Floats, varies: Any) -> Any:
    """Mark the columns that are constant, or linear in earlier ones."""
    scale = np.sqrt(np.where(varies, total.diagonal(), np.inf))
    residual = total / np.outer(scale, scale)
    dependent = np.ones(len(total), bool)
    for j in range(len(total)):
        if residual[j, j] > SINGULAR:
            dependent[j] = False
            residual = residual - residual[:, j, None] * (residual[j] / residual[j, j])
    return dependent
