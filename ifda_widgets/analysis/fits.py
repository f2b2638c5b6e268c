"""Fit one data set under changing settings, redoing only what a change affects."""

import copy
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
import pandas as pd

from ..common.arrays import Floats, Ints
from ..common.messages import check_choice, collecting
from ..common.progress import Progress
from ..core.directions import ORTHOGONALITIES
from ..core.latent import LAWS, resolve_delta
from ..core.ldac import PAPERS_SCALE
from ..core.ratio import Criterion
from ..core.rule import nearest
from ..core.solvers.solve import SOLVERS, Solution
from ..models.diagnostics import Diagnostics
from ..models.ifda import IFDA, notes_of_fit
from ..models.qda import IntervalQDA
from ..models.search import DELTAS
from ..models.training import RULES, SLOW_VARIABLES, Training
from ..tables.intervals import Intervals, as_intervals, is_interval
from .dataset import Dataset
from .settings import CLASSIFIERS, Settings

# Where the ratio curve is computed: finely at first, where it bends most.
CURVE = np.array(sorted({*DELTAS, 0.002, 0.005}))
_CHOICES = {
    "classifier": CLASSIFIERS,
    "rule": RULES,
    "orthogonality": ORTHOGONALITIES,
    "solver": SOLVERS,
}
_LAWS = np.array(sorted(law.delta for law in LAWS.values()))
_FEW_LAWS = [LAWS[name].delta for name in ("point", "uniform", "endpoints")]


@dataclass(frozen=True)
class Prepared:
    """One choice of variables: each part's rows, and the training scatter."""

    dataset: Dataset
    whole: Intervals
    training: Training
    parts: dict[str, Intervals]
    notes: list[str]

    def rows(self, part: str) -> Intervals:
        if part not in self.parts:
            self.parts[part] = self.whole.take(self.dataset.parts[part])
        return self.parts[part]


class Fit:
    """A fitted model, and the diagnostics of each part of the rows, computed when first wanted."""

    def __init__(
        self, prepared: Prepared, settings: Settings, model: IFDA | IntervalQDA, notes: list[str]
    ) -> None:
        self.prepared, self.settings, self.model = prepared, settings, model
        self.notes = prepared.notes + notes
        self._reports: dict[str, Diagnostics] = {}

    @cached_property
    def inertia(self) -> Floats:
        """(4, s): between centres, between ranges, within centres, within ranges."""
        data = self.prepared.training.conditioned
        criterion = Criterion.of(data.scatter, self.settings.delta)
        return criterion.inertia(self.model.directions_[data.kept])

    def diagnostics(self, part: str, tau: float) -> Diagnostics:
        if part not in self._reports:
            dataset, data = self.prepared.dataset, self.prepared.rows(part)
            diagnostics = Diagnostics(
                self.model.distances(data),
                replace(dataset.truth, codes=dataset.truth.codes[dataset.positions(part)]),
                self.model.classes_,
                self.model.training_summary_.calibration,
                data.index,
                tau,
                ldac_scale=PAPERS_SCALE,
            )
            diagnostics.caption = dataset.caption(part)
            self._reports[part] = diagnostics
        if self._reports[part].tau != tau:
            self._reports[part] = copy.copy(self._reports[part])
            self._reports[part].tau = tau
        return self._reports[part]

    def results(self, tau: float) -> pd.DataFrame:
        """Return every row's part, diagnostics, and the table's columns that are not variables."""
        dataset, table = self.prepared.dataset, self.diagnostics("all", tau).table
        parts = np.empty(len(table), object)
        for part, rows in dataset.parts.items():
            parts[rows] = part
        table.insert(0, "rows", parts)
        if self.prepared.whole.caption:
            table["source"] = self.prepared.whole.caption
        # Names and identifiers tell the user which row is which.
        used = (*self.settings.variables, dataset.target)
        others = [
            name
            for name, column in dataset.table.items()
            if name not in used and not is_interval(column)
        ]
        for position, name in enumerate(others):
            table.insert(position, name, dataset.table[name].array, allow_duplicates=True)
        return table.rename_axis("row") if table.index.names == [None] else table


class Fitter:
    """Holds the bounded caches. Every result depends on the data and settings alone."""

    def __init__(self, dataset: Dataset) -> None:
        self.dataset = dataset
        self.prepared: Callable[[tuple[Any, ...]], Prepared] = lru_cache(2)(self._prepare)
        # For each family of settings, the solutions at the grid's and the laws' δ.
        self._kept: Callable[[Settings], dict[float, Solution]] = lru_cache(8)(lambda _: {})
        self._anchor = lru_cache(8 * len(CURVE))(self._solve_anchor)

    def fit(self, settings: Settings, progress: Progress = False) -> Fit:
        """Check the settings and fit. The result's settings have δ, s and farness spelt out."""
        for name, choices in _CHOICES.items():
            check_choice(name, getattr(settings, name), choices)
        variables = self.dataset.check_variables(settings.variables)
        prepared = self.prepared(variables)
        training = prepared.training
        training.priors(settings.priors)
        count = training.count_components(settings.n_components)
        chosen = replace(
            settings,
            variables=variables,
            delta=resolve_delta(settings.delta),
            n_components=count,
            farness=settings.parameters["farness"],
        )
        if not chosen.has_directions:
            quadratic = IntervalQDA.from_training(training, **chosen.parameters)
            return Fit(prepared, chosen, quadratic, quadratic.notes_)
        family, grid = self._family(chosen), self.grid(chosen)
        if family.solver == chosen.solver and chosen.delta in (*grid, *_LAWS):
            found = self._solution(family, chosen.delta, progress)
        else:
            found = self._solve(chosen, chosen.delta, progress)
        below = int(np.searchsorted(grid, chosen.delta, side="right")) - 1
        solution = _aligned(found, self._anchor(family, below), training)
        model = IFDA.from_solution(training, solution, **chosen.parameters)
        notes = notes_of_fit(training, solution, chosen.delta, chosen.rule, chosen.priors)
        return Fit(prepared, chosen, model, notes)

    def curve(self, settings: Settings) -> tuple[Floats, Floats]:
        """Return values of δ, and the (len(δ), s) ratios at them."""
        deltas, family = self.grid(settings), self._family(settings)
        return deltas, np.array([self._anchor(family, k).ratios for k in range(len(deltas))])

    def predictions(self, settings: Settings, k: int, data: Intervals) -> Ints:
        """Return the class codes that some rows get at the k-th δ of the grid."""
        directions = self._anchor(self._family(settings), k).directions
        delta = self.grid(settings)[k]
        training = self.prepared(settings.variables).training
        rule = training.rule(settings.rule, directions, float(delta), settings.priors)
        return nearest(rule.squared_distances(data.centres, data.ranges).T)[0]

    def directions_at_laws(self, settings: Settings) -> dict[float, Floats]:
        family, is_wide = self._family(settings), len(settings.variables) > SLOW_VARIABLES
        deltas = _FEW_LAWS if is_wide else _LAWS.tolist()
        return {delta: self._solution(family, delta).directions for delta in deltas}

    def grid(self, settings: Settings) -> Floats:
        """Many variables make each solve slow, so the curve then has the named laws alone."""
        return CURVE if len(settings.variables) <= SLOW_VARIABLES else _LAWS

    def _prepare(self, variables: tuple[Any, ...]) -> Prepared:
        dataset = self.dataset
        with collecting() as notes:
            whole = as_intervals(dataset.table, variables)
            train = whole.take(dataset.parts["train"]) if len(dataset.parts) > 1 else whole
            training = Training.from_table(
                train, dataset.training_labels, dataset.group_codes("train")
            )
        return Prepared(dataset, whole, training, {"all": whole, "train": train}, notes)

    @staticmethod
    def _family(settings: Settings) -> Settings:
        """Keep what the directions depend on, besides δ. A whole curve is never enumerated."""
        solver = "slsqp" if settings.solver == "slsqp" else "auto"
        return Settings(
            settings.variables, 0.0, settings.n_components, settings.orthogonality, solver
        )

    def _solution(self, family: Settings, delta: float, progress: Progress = False) -> Solution:
        kept = self._kept(family)
        if delta not in kept:
            kept[delta] = self._solve(family, delta, progress)
        return kept[delta]

    def _solve(self, settings: Settings, delta: float, progress: Progress) -> Solution:
        training = self.prepared(settings.variables).training
        count = training.count_components(settings.n_components)
        return training.solve(delta, count, settings.orthogonality, settings.solver, progress)

    def _solve_anchor(self, family: Settings, k: int) -> Solution:
        """Solve at the k-th δ of the grid, pointing each direction as at the one before.

        Chained from δ = 0, the signs never flip as δ moves and yet do not depend on its path.
        """
        training = self.prepared(family.variables).training
        solution = self._solution(family, float(self.grid(family)[k]))
        return _aligned(solution, self._anchor(family, k - 1), training) if k else solution


def _aligned(solution: Solution, anchor: Solution, training: Training) -> Solution:
    agreement = training.deviations**2 @ (solution.directions * anchor.directions)
    return replace(solution, directions=solution.directions * np.where(agreement < 0, -1, 1))
