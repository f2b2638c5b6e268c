"""Keep the directions found on a grid of δ, so that the curves and the slider share them."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from ..common.arrays import Floats
from ..common.progress import Progress
from ..core.latent import LAWS, resolve_delta
from ..core.solvers.solve import Solution
from ..models.ifda import IFDA
from ..models.search import DELTAS
from ..models.settings import DECLARED, key_of
from ..models.training import SLOW_VARIABLES, Training

LAW_DELTAS = sorted(law.delta for law in LAWS.values())
# The grid is finest near zero, where the curves bend most.
_FINE_GRID = sorted({*map(float, DELTAS), 0.002, 0.005})
SLIDER_STEP = 0.005  # The slider steps by this in √δ, and rounds δ to three digits.
_SLIDER_STOPS = [float(f"{round(k * SLIDER_STEP, 3) ** 2:.3g}") for k in range(101)]
_QUICK_VARIABLES = 12  # With up to so many variables, a dozen fits hardly delay the first picture.
_MOST_KEPT = 1024
_NOT_IN_KEY = {"delta", *(name for name in DECLARED if not DECLARED[name].changes_directions)}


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
    _kept: dict[tuple[float, str], Solution] = field(default_factory=dict, init=False)

    @property
    def is_quick(self) -> bool:
        return len(self.data.names) <= _QUICK_VARIABLES

    @property
    def grid(self) -> list[float]:
        """The values of δ on the curves. With very many variables, the named ones alone."""
        return _FINE_GRID if len(self.data.names) <= SLOW_VARIABLES else LAW_DELTAS

    def stops_to_solve(self, model: IFDA) -> list[float]:
        """List the slider's unsolved stops that are worth solving ahead, from the nearest."""
        if not self.is_quick or model.solver == "exact":
            return []
        key = _key_of(model)
        stops = [delta for delta in _SLIDER_STOPS if (delta, key) not in self._kept]
        knob = resolve_delta(model.delta) ** 0.5
        return sorted(stops, key=lambda stop: abs(stop**0.5 - knob))

    def solution_at(self, model: IFDA, delta: float) -> Solution:
        """Return the model's directions at another δ, by the solver for curves."""
        kept = None if model.solver == "exact" else self._kept.get((delta, _key_of(model)))
        return kept or self.solution(model.for_many_fits(delta=delta))

    def solution(self, model: IFDA, progress: Progress = False) -> Solution:
        delta = resolve_delta(model.delta)
        key = delta, _key_of(model)
        if key in self._kept:
            return self._kept[key]
        solution = model.solve(self, progress)
        before = self.opening.directions
        start = 0.0 if self.is_quick and before is None else self.opening.delta
        if delta == start and before is not None:
            like = np.zeros_like(solution.directions)
            for j, name in enumerate(self.data.names):
                coefficients = before.get(name, like[j])[: like.shape[1]]
                like[j, : len(coefficients)] = coefficients
            solution = replace(solution, directions=self.pointing_like(solution.directions, like))
        elif delta != start:
            between = [each for each in self.grid if min(start, delta) < each < max(start, delta)]
            nearest = min([start, *between], key=lambda each: abs(each - delta))
            neighbour = self.solution_at(model, nearest)
            directions = self.pointing_like(solution.directions, neighbour.directions)
            solution = replace(solution, directions=directions)
        if delta in (start, *self.grid, *LAW_DELTAS, *_SLIDER_STOPS):
            self._kept[key] = solution
        if len(self._kept) > _MOST_KEPT:
            del self._kept[next(iter(self._kept))]
        return solution


def _key_of(model: IFDA) -> str:
    """Return text that differs whenever a setting other than δ could change the directions."""
    return key_of(getattr(model, name) for name in model.defaults() if name not in _NOT_IN_KEY)
