"""`find_directions`: choose a solver, run it for each direction in turn, and check the result."""

from dataclasses import dataclass

import numpy as np

from ...common.arrays import Floats, Ints
from ...common.messages import Keyword, Message
from ...common.progress import Advance, ignore_progress
from ..directions import orthogonality_matrix, orthonormalised, successive_directions
from ..ratio import Criterion
from ..scatter import Scatter
from .conditioning import Conditioned, spread, with_finite_lengths
from .faces import Problem, enumerate_faces
from .orientation import orientation
from .repair import repaired_directions
from .search import search_faces
from .slsqp import SCIPY_NOTE, has_nlopt, slsqp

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
        text = (
            f" enumerates 3ᵖ sign patterns and takes at most {EXACT_LIMIT} variables; this table "
            f"has {p}. Use "
        )
        auto = Keyword("solver", "auto")
        raise ValueError(Message(Keyword("solver", "exact"), text, auto, ", or fewer variables."))


def find_directions(
    data: Conditioned,
    delta: float,
    count: int,
    orthogonality: str,
    solver: str,
    advance: Advance = ignore_progress,
) -> Solution:
    """Find the directions that maximise the Fisher ratio, one after another (equation 3.5).

    Parameters
    ----------
    data : Conditioned
        The training scatter of p variables, from ``condition``.
    delta : float
        δ, from 0 to 1/4.
    count : int
        The number of directions s, from 1 to p.
    orthogonality : {"uncorrelated", "usual"}
        Chooses the matrix M of equation 3.4.
    solver : {"auto", "exact", "slsqp"}
        "auto" enumerates the faces of up to ``AUTO_EXACT_LIMIT`` variables, and otherwise searches.
    advance : callable, optional
        Called with each finished piece of the work. The pieces add up to ``count``.

    Returns
    -------
    Solution
        It depends on the first five arguments alone.
    """
    p = data.scatter.p
    method = _method(data.scatter, delta, solver)
    # The search gives each position its own starts, so the data must decide the positions.
    order = _strongest_first(data.scatter) if method == "search" else np.arange(p)
    scatter = data.scatter.select(order)
    maximise = _Maximiser(scatter, delta, orthogonality, method, data.stiffness, advance, count)
    if method == "search":
        found = repaired_directions(maximise, maximise.ratio, p, count)
    else:
        found = successive_directions(maximise, p, count)
    found *= orientation(maximise.criterion, found / maximise.unit[:, None])
    ratios = np.array([maximise.ratio(alpha) for alpha in found.T])
    directions = found[np.argsort(order)]
    notes = maximise.notes
    if method == "slsqp" and not has_nlopt():
        notes = [SCIPY_NOTE, *notes]
    certified = method in ("eigenproblem", "enumeration") and not data.is_regularised
    # A copy offers x − x, a pure width, and under M = I a second use of x. Neither was tried.
    if data.lacks_copies and (method != "eigenproblem" or orthogonality == "usual"):
        certified = False
    if orthogonality == "uncorrelated":
        directions, length_notes = with_finite_lengths(data, directions)
        certified = certified and not length_notes
        notes = notes + length_notes
    return Solution(directions, ratios, certified, notes)


def _method(scatter: Scatter, delta: float, solver: str) -> str:
    p = scatter.p
    if solver == "slsqp":
        return "slsqp"
    if delta == 0 or not (scatter.within[p:, p:].any() or scatter.between[p:, p:].any()):
        return "eigenproblem"  # Where ranges play no part there are no kinks.
    if solver == "exact" or p <= AUTO_EXACT_LIMIT:
        return "enumeration"
    return "search"


def _strongest_first(scatter: Scatter) -> Ints:
    """Order the variables by how well each separates alone, which its unit does not change."""
    return np.argsort(-spread(scatter.between) / spread(scatter.within), kind="stable")


class _Maximiser:
    """Lines 7 to 9 of Algorithm 1, to be called for each direction in turn.

    It works on standardised variables: its direction β stands for α = unit × β.
    """

    def __init__(
        self,
        scatter: Scatter,
        delta: float,
        orthogonality: str,
        method: str,
        stiffness: float,
        advance: Advance,
        count: int,
    ) -> None:
        self.scatter = scatter
        self.method = method
        self.stiffness = stiffness
        self.advance = advance
        self.unreported = count
        self.metric = orthogonality_matrix(scatter, orthogonality)
        self.raw = raw = Criterion.of(scatter, delta)
        self.unit = 1 / np.sqrt((raw.within_centres + delta * raw.within_ranges).diagonal())
        self.criterion = raw.rescaled(self.unit)
        self.bases: list[Floats] = [np.eye(scatter.p)]  # The t-th spans the β allowed after t.
        self.unconstrained = Problem(self.criterion, self.bases[0], stiffness)
        self.least_ratio = _NO_SEPARATION
        self.notes: list[str] = []

    def __call__(self, earlier: Floats, hint: Floats | None = None) -> Floats:
        """Return the direction that follows the (p, t) earlier ones. A search tries ``hint``."""
        problem = self._problem(earlier)
        beta = self._best(problem, earlier, hint)
        ratio = self.ratio(self.unit * beta)
        if not ratio:
            beta = _completion(problem)
        self.least_ratio = max(self.least_ratio, _NO_SEPARATION * ratio)
        return self._with_exact_zeros(orthonormalised(self.unit * beta, earlier, self.metric))

    def ratio(self, alpha: Floats) -> float:
        """Return ξ(α), or 0 where that is rounding error."""
        ratio = float(self.unconstrained.ratios((alpha / self.unit)[None])[0])
        return ratio if ratio > self.least_ratio else 0.0

    def _problem(self, earlier: Floats) -> Problem:
        t = earlier.shape[1]
        if not t:
            return self.unconstrained
        # A repair goes back to an earlier direction, and outdates the bases after it.
        normal = self.unit * (self.metric @ earlier[:, -1])
        self.bases[t:] = [_without(self.bases[t - 1], normal)]
        return Problem(self.criterion, self.bases[t], self.stiffness)

    def _best(self, problem: Problem, earlier: Floats, hint: Floats | None) -> Floats:
        if problem.basis.shape[1] == 1:
            beta = problem.basis[:, 0]
        elif self.method == "slsqp":
            # Bring SLSQP's point, which meets the constraints only roughly, into the span.
            beta = problem.basis @ (problem.basis.T @ problem.metric @ self._by_slsqp(earlier))
        elif self.method == "eigenproblem":
            beta = problem.polish(np.ones(len(self.unit)))
        elif self.method == "enumeration":
            self.unreported -= 1
            return enumerate_faces(problem, self.advance)  # It reports its progress as it goes.
        else:
            beta = search_faces(problem, None if hint is None else hint / self.unit)
        if self.unreported:  # Repairs, and the directions sought only as a check, add none.
            self.unreported -= 1
            self.advance(1)
        return beta

    def _with_exact_zeros(self, alpha: Floats) -> Floats:
        """A coefficient on a kink is zero. To be taken as one, it must be tiny on both scales."""
        standardised = np.abs(alpha) / self.unit
        is_small = standardised < _ROUNDING * standardised.max()
        is_short = alpha**2 * self.metric.diagonal() < _ROUNDING**2
        return np.where(is_small & is_short, 0, alpha)

    def _by_slsqp(self, earlier: Floats) -> Floats:
        """Run SLSQP in the user's units, as published, unless they would swamp its tolerances."""
        per_deviation = self.unit * np.sqrt(self.scatter.degrees_of_freedom)
        is_extreme = np.abs(np.log10(per_deviation)).max() > _MOST_DECADES
        units = per_deviation if is_extreme else np.ones(len(self.unit))
        metric = self.metric * np.outer(units, units)
        size = metric.diagonal().mean() if is_extreme else 1.0
        alpha, failure = slsqp(
            self.raw.rescaled(units), metric / size, earlier / units[:, None] * size**0.5
        )
        if failure:
            text = (
                f"SLSQP {failure} on direction {earlier.shape[1] + 1}; its last point was used and "
                "may not be a maximum. "
            )
            self.notes.append(Message(text, Keyword("solver", "auto"), " avoids this."))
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
