"""Keep the directions found on a grid of δ, so that the curves and the slider share them."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from ..common.arrays import Floats
from ..common.progress import Progress
from ..core.latent import LAWS
from ..core.solvers.solve import Solution
from ..models.search import DELTAS
from ..models.training import SLOW_VARIABLES, Training

LAW_DELTAS = sorted(law.delta for law in LAWS.values())
_FINE_GRID = sorted({*map(float, DELTAS), 0.002, 0.005})  # Finest where the curves bend most.
SLIDER_STEP = 0.005  # In √δ. The slider rounds δ to three digits.
_SLIDER_STOPS = [float(f"{round(k * SLIDER_STEP, 3) ** 2:.3g}") for k in range(101)]
_QUICK_VARIABLES = 12  # Up to so many, a dozen fits do not delay the first picture much.
_MOST_KEPT = 1024


@dataclass(frozen=True, eq=False)
class Opening:
    """The δ of the first fit and, if an edit led to it, the directions that were on screen."""

    delta: float = 0.0
    directions: dict[Any, Floats] | None = None  # Each variable's coefficients.


@dataclass(frozen=True)
class CachedTraining(Training):
    """Training rows that remember their solutions, and keep the directions' signs steady.

    α and −α are the same direction, and a fit's own choice between them can change as δ moves. A
    view would then flip. So each solution takes the signs of its neighbour on the grid, in a chain
    that starts at δ = 0. The signs then do not depend on the path that the slider took. With many
    variables the chain starts at the opening δ, so that the first picture needs one fit alone.
    After an edit it starts at the δ on screen, with the signs that were on screen.
    """

    opening: Opening = Opening()
    _kept: dict[tuple[float, int, str, str], Solution] = field(default_factory=dict, init=False)

    @property
    def is_quick(self) -> bool:
        return len(self.data.names) <= _QUICK_VARIABLES

    @property
    def grid(self) -> list[float]:
        """The values of δ on the curves. With very many variables, the named ones alone."""
        return _FINE_GRID if len(self.data.names) <= SLOW_VARIABLES else LAW_DELTAS

    def stops_to_solve(self, count: int, orthogonality: str, solver: str) -> list[float]:
        """List the slider's stops that are worth solving ahead of a move, and are not solved."""
        if not self.is_quick or solver == "exact":
            return []
        settings = (count, orthogonality, solver)
        return [delta for delta in _SLIDER_STOPS if (delta, *settings) not in self._kept]

    def solve(
        self, delta: float, count: int, orthogonality: str, solver: str, progress: Progress = False
    ) -> Solution:
        key = (delta, count, orthogonality, solver)
        if key in self._kept:
            return self._kept[key]
        solution = super().solve(delta, count, orthogonality, solver, progress)
        before = self.opening.directions
        start = 0.0 if self.is_quick and before is None else self.opening.delta
        if delta == start and before is not None:
            like = np.zeros_like(solution.directions)
            for j, name in enumerate(self.data.names):
                coefficients = before.get(name, like[j])[:count]
                like[j, : len(coefficients)] = coefficients
            solution = replace(solution, directions=self.pointing_like(solution.directions, like))
        elif delta != start:
            between = [each for each in self.grid if min(start, delta) < each < max(start, delta)]
            nearest = min([start, *between], key=lambda each: abs(each - delta))
            neighbour = self.solve(nearest, count, orthogonality, self.quick_solver(solver))
            directions = self.pointing_like(solution.directions, neighbour.directions)
            solution = replace(solution, directions=directions)
        if delta in (start, *self.grid, *LAW_DELTAS, *_SLIDER_STOPS):
            self._kept[key] = solution
        if len(self._kept) > _MOST_KEPT:
            del self._kept[next(iter(self._kept))]
        return solution
