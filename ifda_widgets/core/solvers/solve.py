"""Choose a solver for each direction, and tidy what it finds."""

from dataclasses import dataclass

import numpy as np

from ...common.arrays import Floats
from ...common.progress import Advance, ignore_progress
from ..directions import orthogonality_matrix, successive_directions
from ..ratio import Criterion
from .conditioning import Conditioned
from .faces import Problem, enumerate_faces
from .orientation import orientation
from .search import search_faces
from .slsqp import slsqp

SOLVERS = ("auto", "exact", "slsqp")
AUTO_EXACT_LIMIT = 6  # Up to so many variables, enumeration is about as quick as the search.
EXACT_LIMIT = 12  # Enumeration takes seconds here, and triples with each further variable.
_NO_SEPARATION = 1e-12  # A ratio below this share of the first (or of 1) is rounding error.
_ROUNDING = 1e-12  # So is a coefficient below this share of the largest.
_MOST_DECADES = 3  # SLSQP's tolerances suit deviations from 10⁻³ to 10³.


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
    advance: Advance = ignore_progress,
) -> Solution:
    """Return the first ``count`` directions. ``advance`` hears of progress, one for a direction."""
    maximise = _Maximiser(data, delta, orthogonality, solver, advance)
    directions = successive_directions(maximise, maximise.metric, count, maximise.with_exact_zeros)
    directions *= orientation(maximise.criterion, directions / maximise.unit[:, None])
    ratios = np.array(maximise.ratios)
    ratios[ratios < _NO_SEPARATION * ratios.max(initial=1)] = 0
    return Solution(directions, ratios, maximise.is_exact, maximise.notes)


class _Maximiser:
    """Line 7 of Algorithm 1, to be called for each direction in turn.

    It works on standardised variables: its direction β stands for α = unit × β.
    """

    def __init__(
        self, data: Conditioned, delta: float, orthogonality: str, solver: str, advance: Advance
    ) -> None:
        self.data, self.solver, self.advance = data, solver, advance
        self.metric = orthogonality_matrix(data.scatter, orthogonality)
        self.raw = raw = Criterion.of(data.scatter, delta)
        self.unit = 1 / np.sqrt((raw.within_centres + delta * raw.within_ranges).diagonal())
        self.criterion = raw.rescaled(self.unit)
        # Where ranges play no part there are no kinks, and one eigenproblem is the answer.
        self.is_smooth = delta == 0 or not (raw.within_ranges.any() or raw.between_ranges.any())
        can_enumerate = solver == "exact" or data.scatter.p <= AUTO_EXACT_LIMIT
        self.is_exact = solver != "slsqp" and (self.is_smooth or can_enumerate)
        self.basis: Floats = np.eye(data.scatter.p)  # Spans the β that are still allowed.
        self.ratios: list[float] = []
        self.notes: list[str] = []

    def __call__(self, earlier: Floats) -> Floats:
        if earlier.size:
            self.basis = _without(self.basis, self.unit * (self.metric @ earlier[:, -1]))
        problem = Problem(self.criterion, self.basis, self.data.stiffness)
        beta = self._best(problem, earlier)
        with np.errstate(invalid="ignore"):
            separates = self.criterion.ratio(beta) > _NO_SEPARATION * max([1, *self.ratios])
        if not separates:
            beta = _completion(problem)
        self.ratios.append(float(self.criterion.ratio(beta)))
        return self.unit * beta

    def with_exact_zeros(self, alpha: Floats) -> Floats:
        """A coefficient on a kink is zero. To be taken as one, it must be tiny on both scales."""
        standardised = np.abs(alpha) / self.unit
        is_small = standardised < _ROUNDING * standardised.max()
        is_short = alpha**2 * self.metric.diagonal() < _ROUNDING**2
        return np.where(is_small & is_short, 0, alpha)

    def _best(self, problem: Problem, earlier: Floats) -> Floats:
        if problem.basis.shape[1] == 1:
            beta = problem.basis[:, 0]
        elif self.solver == "slsqp":
            # Bring SLSQP's point, which meets the constraints only roughly, into the span.
            beta = problem.basis @ (problem.basis.T @ problem.metric @ self._by_slsqp(earlier))
        elif self.is_smooth:
            beta = problem.polish(np.ones(len(self.unit)))
        elif self.is_exact:
            return enumerate_faces(problem, self.advance)  # It reports its progress as it goes.
        else:
            beta = search_faces(problem)
        self.advance(1)
        return beta

    def _by_slsqp(self, earlier: Floats) -> Floats:
        """Run SLSQP in the user's units, as published, unless they would swamp its tolerances."""
        per_deviation = self.unit * np.sqrt(self.data.scatter.degrees_of_freedom)
        is_extreme = np.abs(np.log10(per_deviation)).max() > _MOST_DECADES
        units = per_deviation if is_extreme else np.ones(len(self.unit))
        metric = self.metric * np.outer(units, units)
        size = metric.diagonal().mean() if is_extreme else 1.0
        alpha, trouble = slsqp(
            self.raw.rescaled(units), metric / size, earlier / units[:, None] * size**0.5
        )
        if trouble:
            self.notes.append(
                f"SLSQP {trouble} on direction {earlier.shape[1] + 1}; its last point was used and "
                "may not be a maximum. solver='auto' avoids this."
            )
        return alpha * units / self.unit


def _completion(problem: Problem) -> Floats:
    """With nothing left to separate, take the axis least spent by the earlier directions."""
    shadows = problem.basis.T @ problem.metric / np.sqrt(problem.metric.diagonal())
    lengths = (shadows**2).sum(0).round(8)  # Rounded, so that a tie goes to the first axis.
    return problem.basis @ shadows[:, lengths.argmax()]


def _without(basis: Floats, normal: Floats) -> Floats:
    """Restrict a (p, d) basis to the vectors orthogonal to ``normal``, by pivoted elimination.

    Unlike a rotation, this stays accurate when the variables' scales are far apart.
    """
    along = normal @ basis
    pivot = np.abs(along).argmax()
    eliminated = basis - basis[:, pivot, None] * (along / along[pivot])
    return eliminated[:, np.arange(len(along)) != pivot]
