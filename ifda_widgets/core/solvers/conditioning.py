"""Make awkward scatter matrices solvable, and say how. Sound ones pass through untouched."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import compress
from typing import Any

import numpy as np

from ...common.arrays import Floats, Ints
from ...common.messages import listing
from ..scatter import Scatter

SINGULAR = 1e-10  # An eigenvalue of standardised scatter below this counts as zero,
_FLOOR = 0.1  # and is raised to this: small beside the unit diagonal, far above rounding error.
_ROUNDING = 8 * np.finfo(float).eps  # The relative error that a centre or a range may carry.
_NO_SPREAD = 1e-20  # Within-class inertia below this share of the between-class one is none,
_ASSUMED_SPREAD = 1e-3  # and this share serves as the variable's scale.
_INVOLVED = 1e-3  # A smaller weight in a null direction does not get a variable named.
_DIGITS = 1e13  # A penalty up to this multiple of W_C's least eigenvalue keeps three of its digits.
_STIFFNESS = (1e3, 1e9)  # A softer penalty holds no zero; a steeper one gains nothing.


@dataclass(frozen=True)
class Conditioned:
    """Scatter of the variables at positions ``kept``, with an invertible W_C."""

    scatter: Scatter
    kept: Ints
    stiffness: float  # The steepest penalty that rounding error allows beside W_C.
    notes: list[str]


def condition(scatter: Scatter, names: Sequence[Any]) -> Conditioned:
    """Leave out variables that add nothing, and lift what remains singular in W_C."""
    magnitude = np.abs(scatter.barycentres).max(0).reshape(2, -1).sum(0)
    noise = scatter.counts.sum() * (_ROUNDING * magnitude) ** 2  # The scatter of a constant.
    kept, notes = _useful_variables(scatter, noise, names)
    scatter, p = scatter.select(kept), len(kept)
    within, between = _spread(scatter.within), _spread(scatter.between)
    has_spread = within > noise[kept] + _NO_SPREAD * between
    scale = np.sqrt(np.where(has_spread, within, _ASSUMED_SPREAD * between))
    values, vectors = np.linalg.eigh(scatter.within[:p, :p] / np.outer(scale, scale))
    flat = values < SINGULAR
    if flat.any():
        lift = vectors[:, flat] * scale[:, None]
        lifted = scatter.within.copy()
        lifted[:p, :p] += _FLOOR * lift @ lift.T
        scatter = Scatter(scatter.counts, scatter.barycentres, lifted)
        involved = kept[np.abs(vectors[:, flat]).max(1) > _INVOLVED]
        notes.append(_why_singular(scatter, [names[j] for j in involved]))
    smallest = np.where(flat, _FLOOR, values).min()
    return Conditioned(scatter, kept, float(np.clip(_DIGITS * smallest, *_STIFFNESS)), notes)


def _useful_variables(
    scatter: Scatter, noise: Floats, names: Sequence[Any]
) -> tuple[Ints, list[str]]:
    """Return the positions of the variables to keep, and notes on the others."""
    p, total = scatter.p, scatter.within + scatter.between
    centres_vary, ranges_vary = total.diagonal().reshape(2, p) > noise
    useful = centres_vary | ranges_vary
    if not useful.any():
        raise ValueError(
            f"Every variable is constant ({listing(names)}), so nothing tells the classes apart. "
            "Choose variables that vary."
        )
    notes = []
    if not useful.all():
        notes.append(f"Left out because constant: {listing(compress(names, ~useful))}.")
    if not ranges_vary.any() and scatter.barycentres[:, p:].any():
        notes.append("Each variable's intervals all have the same width, so δ has no effect.")
    if scatter.counts.sum() > p + 1:  # With fewer rows, any variables are collinear.
        redundant = useful & _dependent(total[:p, :p], centres_vary)
        if redundant.any():
            redundant &= _dependent(total[p:, p:], ranges_vary)
        if redundant.any():
            useful &= ~redundant
            notes.append(
                "Left out because it duplicates, or is collinear with, earlier variables: "
                f"{listing(compress(names, redundant))}."
            )
    return np.flatnonzero(useful), notes


def _why_singular(scatter: Scatter, involved: list[Any]) -> str:
    n, g = scatter.counts.sum(), len(scatter.counts)
    if n - g < scatter.p:
        cause = (
            f"There are more variables ({scatter.p}) than {n:.0f} rows in {g} classes can support"
        )
    else:
        cause = f"Within the classes, the centres of {listing(involved)} are constant or collinear"
    return f"{cause}, so the singular within-class scatter was regularised."


def _spread(matrix: Floats) -> Floats:
    """Return each variable's inertia under the uniform law."""
    centres, ranges = matrix.diagonal().reshape(2, -1)
    return centres + ranges / 12


def _dependent(total: Floats, varies: Any) -> Any:
    """Mark the columns that are constant, or linear in earlier ones, by Gaussian elimination."""
    scale = np.sqrt(np.where(varies, total.diagonal(), np.inf))
    residual = total / np.outer(scale, scale)
    dependent = np.ones(len(total), bool)
    for j in range(len(total)):
        if residual[j, j] > SINGULAR:
            dependent[j] = False
            residual = residual - residual[:, j, None] * (residual[j] / residual[j, j])
    return dependent
