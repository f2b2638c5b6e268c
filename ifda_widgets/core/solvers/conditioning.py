"""Make awkward scatter matrices solvable, and say how. Sound ones pass through untouched."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...common.arrays import Floats, Ints
from ...common.messages import listing
from ..scatter import Scatter
from .redundancy import useful_variables

SINGULAR = 1e-10  # An eigenvalue of standardised scatter below this counts as zero.
# A zero eigenvalue is raised to this, which is small beside the unit diagonal and far above
# rounding error.
_FLOOR = 0.1
# Where the ratio stays bounded, a zero eigenvalue is raised only to this, so the ratio keeps eight
# digits.
_TIE_BREAK = 1e-8
_ROUNDING = 8 * np.finfo(float).eps  # The relative error that a centre or a range may carry.
_NO_SPREAD = 1e-20  # Within-class inertia below this share of the between-class one counts as zero.
# A variable with no within-class inertia takes this share of its between-class inertia as its
# scale.
_ASSUMED_SPREAD = 1e-3
_INVOLVED = 1e-3  # A smaller weight in a null direction does not get a variable named.
_DIGITS = 1e13  # A penalty up to this multiple of W_C's least eigenvalue keeps three of its digits.
# A penalty below the first of these cannot hold a coefficient at zero, and one above the second
# gains nothing.
_STIFFNESS = (1e3, 1e9)


@dataclass(frozen=True)
class Conditioned:
    """Scatter of the variables at positions ``kept``, with an invertible W_C."""

    scatter: Scatter
    kept: Ints
    stiffness: float  # The steepest penalty that rounding error allows beside W_C.
    notes: list[str]
    lacks_copies: bool  # Whether a scaled copy of a variable was left out.
    is_regularised: bool  # Whether W_C was changed by enough to change the answer.
    collinear: Floats  # (p, k): for collinear centres, W_C was given _TIE_BREAK × this × thisᵀ.


def condition(scatter: Scatter, names: Sequence[Any]) -> Conditioned:
    """Leave out variables that add nothing, and lift what remains singular in W_C."""
    magnitude = np.abs(scatter.barycentres).max(0).reshape(2, -1).sum(0)
    noise = scatter.counts.sum() * (_ROUNDING * magnitude) ** 2  # The scatter of a constant.
    kept, lacks_copies, notes = useful_variables(scatter, noise, names)
    scatter = scatter.select(kept)
    noise = noise[kept]
    p = len(kept)
    within = spread(scatter.within)
    between = spread(scatter.between)
    has_spread = within > noise + _NO_SPREAD * between
    scale = np.sqrt(np.where(has_spread, within, _ASSUMED_SPREAD * between))
    values, vectors = np.linalg.eigh(scatter.within[:p, :p] / np.outer(scale, scale))
    flat = values < SINGULAR
    null = vectors[:, flat]
    collinear = np.empty((p, 0))
    floor = _FLOOR
    if flat.any():
        involved = [names[j] for j in kept[np.abs(null).max(1) > _INVOLVED]]
        lift = null * scale[:, None]
        if _is_merely_collinear(scatter, scale, null):
            collinear = lift
            floor = _TIE_BREAK
            notes.append(
                f"Some centres are collinear: those of {listing(involved)}. All were kept, since "
                "widths never cancel, but other coefficients may give the same projection."
            )
        else:
            notes.append(_why_singular(scatter, involved))
        lifted = scatter.within.copy()
        lifted[:p, :p] += floor * lift @ lift.T
        scatter = Scatter(scatter.counts, scatter.barycentres, lifted)
    stiffness = float(np.clip(_DIGITS * np.where(flat, floor, values).min(), *_STIFFNESS))
    is_regularised = bool(flat.any()) and not collinear.size
    return Conditioned(scatter, kept, stiffness, notes, lacks_copies, is_regularised, collinear)


def with_finite_lengths(data: Conditioned, directions: Floats) -> tuple[Floats, list[str]]:
    """Shorten any of (p, s) directions in which collinear centres cancel, and say so.

    Under centre uncorrelation such a direction has αᵀMα = 0, and cannot be scaled to 1. It gets
    the length that it would have if W_C were regularised.
    """
    lift = ((data.collinear.T @ directions) ** 2).sum(0) / data.scatter.degrees_of_freedom
    cancels = _TIE_BREAK * lift > 0.5  # Most of its unit length is the tie-break's.
    notes = [
        f"The collinear centres cancel in direction {t + 1}, which measures widths alone, so its "
        "length was regularised."
        for t in np.flatnonzero(cancels)
    ]
    return directions / np.sqrt(np.where(cancels, _FLOOR * lift, 1)), notes


def spread(matrix: Floats) -> Floats:
    """Return each variable's inertia (p,) in a (2p, 2p) scatter matrix, under the uniform law."""
    centres, ranges = matrix.diagonal().reshape(2, -1)
    return centres + ranges / 12


def _is_merely_collinear(scatter: Scatter, scale: Floats, null: Floats) -> bool:
    """Whether the ratio is bounded although W_C is singular, as with a, b and a + b.

    That needs BI = 0 wherever WI = 0. ``null`` (p, k) spans the null space of W_C, on ``scale``.
    """
    p = scatter.p
    both = np.outer(scale, scale)
    if (scatter.within.diagonal()[:p] < SINGULAR * scale**2).any():
        return False  # Centres that are constant within the classes, rather than collinear.
    values, vectors = np.linalg.eigh(scatter.within[p:, p:] / both)
    halves = (
        (scatter.between[:p, :p], null),
        (scatter.between[p:, p:], vectors[:, values < SINGULAR]),
    )
    return all(np.trace(flat.T @ (between / both) @ flat) < SINGULAR for between, flat in halves)


def _why_singular(scatter: Scatter, involved: list[Any]) -> str:
    n = scatter.counts.sum()
    g = len(scatter.counts)
    p = scatter.p
    if n - g < p:
        cause = f"There are more variables ({p}) than {n:.0f} rows in {g} classes can support"
    else:
        cause = f"Within the classes, the centres of {listing(involved)} are constant or collinear"
    return f"{cause}, so the singular within-class scatter was regularised."
