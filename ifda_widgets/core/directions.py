"""Find the discriminant directions one after another (Definition 3.1)."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from .common import Floats
from .conditioning import Conditioned
from .faces import Problem, enumerate_faces
from .scatter import Criterion
from .search import search_faces
from .slsqp import slsqp

AUTO_EXACT_LIMIT = 6
EXACT_LIMIT = 12
_NO_SEPARATION = 1e-12


@dataclass(frozen=True)
class Solution:
    """M-orthonormal ``directions`` (p, s) and their ``ratios`` (s,)."""

    directions: Floats
    ratios: Floats
    certified: bool
    notes: list[str]


def check_size(solver: str, p: int) -> None:
    """Refuse an enumeration that would not finish."""
    if solver == "exact" and p > EXACT_LIMIT:
        raise ValueError(
            f"solver='exact' enumerates 3ᵖ sign patterns and takes at most {EXACT_LIMIT} "
            f"variables; this table has {p}. Use solver='auto', or fewer variables."
        )


def find_directions(
    data: Conditioned,
    delta: float,
    count: int,
    orthogonality: str,
    solver: str,
    advance: Callable[[float], object] = float,
) -> Solution:
    """Return the first ``count`` directions. ``advance`` hears of progress, one for a direction."""
    raw, p = data.scatter.criterion(delta), data.scatter.p
    uncorrelated = orthogonality == "uncorrelated"
    metric = raw.within_centres / data.scatter.degrees_of_freedom if uncorrelated else np.eye(p)
    # The search runs on standardised variables: its direction β stands for α = unit × β.
    unit = 1 / np.sqrt((raw.within_centres + delta * raw.within_ranges).diagonal())
    criterion = raw.rescaled(unit)
    smooth = delta == 0 or not (raw.within_ranges.any() or raw.between_ranges.any())
    exact = smooth or solver == "exact" or p <= AUTO_EXACT_LIMIT
    directions, ratios, notes = np.zeros((p, count)), np.zeros(count), []
    basis: Floats = np.eye(p)
    for t in range(count):
        problem, earlier = Problem(criterion, basis, data.stiffness), directions[:, :t]
        unreported = 1
        if basis.shape[1] == 1:
            beta = problem.basis[:, 0]
        elif solver == "slsqp":
            beta, trouble = _by_slsqp(raw, metric, earlier, unit, data.scatter.degrees_of_freedom)
            beta = problem.basis @ (problem.basis.T @ problem.metric @ beta)
            if trouble:
                notes.append(
                    f"SLSQP {trouble} on direction {t + 1}; its last point was used and may not "
                    "be a maximum. solver='auto' avoids this."
                )
        elif smooth:
            beta = problem.polish(np.ones(p))
        elif exact:
            beta, unreported = enumerate_faces(problem, advance), 0  # It reports as it goes.
        else:
            beta = search_faces(problem)
        advance(unreported)
        with np.errstate(invalid="ignore"):
            ratios[t] = criterion.ratio(beta)
        if not ratios[t] > _NO_SEPARATION * ratios[:t].max(initial=1):
            beta = _completion(problem)
            ratios[t] = criterion.ratio(beta)
        directions[:, t] = _orthonormalised(unit * beta, earlier, metric, unit)
        basis = _without(basis, unit * (metric @ directions[:, t]))
    ratios[ratios < _NO_SEPARATION * ratios.max(initial=1)] = 0
    directions *= _orientation(criterion, directions / unit[:, None])
    return Solution(directions, ratios, exact and solver != "slsqp", notes)


def _by_slsqp(
    raw: Criterion, metric: Floats, earlier: Floats, unit: Floats, degrees_of_freedom: float
) -> tuple[Floats, str]:
    """Run SLSQP in the user's units, as published, unless they would swamp its tolerances."""
    per_deviation = unit * np.sqrt(degrees_of_freedom)
    extreme = np.abs(np.log10(per_deviation)).max() > 3
    units = per_deviation if extreme else np.ones(len(unit))
    metric = metric * np.outer(units, units)
    size = metric.diagonal().mean() if extreme else 1.0
    alpha, trouble = slsqp(raw.rescaled(units), metric / size, earlier / units[:, None] * size**0.5)
    return alpha * units / unit, trouble


def _completion(problem: Problem) -> Floats:
    """With nothing left to separate, take the axis least spent by the earlier directions."""
    shadows = problem.basis.T @ problem.metric / np.sqrt(problem.metric.diagonal())
    return problem.basis @ shadows[:, (shadows**2).sum(0).round(8).argmax()]


def _orthonormalised(alpha: Floats, earlier: Floats, metric: Floats, unit: Floats) -> Floats:
    """Clear rounding error from the constraints, and from the zeros of a kink."""
    for _ in range(2):
        alpha = alpha - earlier @ (earlier.T @ (metric @ alpha))
    alpha /= np.sqrt(alpha @ metric @ alpha)
    size = np.abs(alpha)
    alpha[(size / unit < 1e-12 * (size / unit).max()) & (size**2 * metric.diagonal() < 1e-24)] = 0
    return alpha


def _without(basis: Floats, normal: Floats) -> Floats:
    """Restrict a basis to the vectors orthogonal to ``normal``, by pivoted elimination.

    Unlike a rotation, this stays accurate when the variables' scales are far apart.
    """
    along = normal @ basis
    pivot = np.abs(along).argmax()
    return (basis - basis[:, pivot, None] * (along / along[pivot]))[
        :, np.arange(len(along)) != pivot
    ]


def _orientation(criterion: Criterion, betas: Floats) -> Floats:
    """Return signs that point each direction like its counterpart at δ = 0.

    A direction with no such counterpart gets its largest standardised coefficient positive.
    """
    within, between = criterion.within_centres, criterion.between_centres
    deviations = np.sqrt(within.diagonal())

    def leading_sign(beta: Floats) -> float:
        size = np.abs(beta) * deviations
        return float(np.sign(beta[(size > (1 - 1e-8) * size.max()).argmax()]))

    whiten = np.linalg.inv(np.linalg.cholesky(within))
    values, vectors = np.linalg.eigh(whiten @ between @ whiten.T)
    signs = []
    for beta, value, anchor in zip(betas.T, values[::-1], (vectors.T @ whiten)[::-1], strict=False):
        cosine = anchor @ within @ beta / np.sqrt(beta @ within @ beta)
        anchored = value > 1e-9 * max(values[-1], 1) and abs(cosine) > 1e-6
        signs.append(np.sign(cosine) * leading_sign(anchor) if anchored else leading_sign(beta))
    return np.array(signs)
