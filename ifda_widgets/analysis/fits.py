"""Fit one data set under changing settings, and keep what a change does not affect.

The estimator does every step of the fit. This file only puts caches round it.
"""

import copy
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd

from ..common.messages import collecting
from ..common.progress import Progress
from ..core.latent import resolve_delta
from ..models.diagnostics import Diagnostics
from ..models.settings import Settings, check_choices
from ..tables.intervals import Intervals, as_bounds, is_interval
from .dataset import Dataset
from .solutions import CachedTraining


@dataclass(frozen=True)
class Prepared:
    """One choice of variables: each part's rows, and the training scatter."""

    dataset: Dataset
    training: CachedTraining
    parts: dict[str, Intervals]  # It starts with "all" and "train".
    notes: list[str]

    def rows(self, part: str) -> Intervals:
        if part not in self.parts:
            self.parts[part] = self.parts["all"].take(self.dataset.parts[part])
        return self.parts[part]


class Fit:
    """A fitted model, and the diagnostics of each part of the rows, computed when first wanted."""

    def __init__(self, prepared: Prepared, settings: Settings, progress: Progress = False) -> None:
        self.prepared = prepared
        self.settings = settings
        self.model = settings.model_type(**copy.deepcopy(settings.parameters))
        with collecting() as notes:
            self.model.fit_training(prepared.training, progress)
        self.notes = prepared.notes + notes
        self._diagnostics: dict[str, Diagnostics] = {}

    def diagnostics(self, part: str, tau: float) -> Diagnostics:
        if part not in self._diagnostics:
            dataset = self.prepared.dataset
            truth = replace(dataset.truth, codes=dataset.truth.codes[dataset.positions(part)])
            with collecting():  # The diagnostics keep their own warnings, as notes.
                self._diagnostics[part] = self.model.diagnose(self.prepared.rows(part), truth, tau)
            self._diagnostics[part].caption = dataset.caption(part)
        if self._diagnostics[part].tau != tau:
            self._diagnostics[part] = copy.copy(self._diagnostics[part])
            self._diagnostics[part].tau = tau
        return self._diagnostics[part]

    def results(self, tau: float) -> pd.DataFrame:
        """Return every row's part, diagnostics, and the table's columns that are not variables."""
        dataset = self.prepared.dataset
        table = self.diagnostics("all", tau).table
        parts = np.empty(len(table), object)
        for part, rows in dataset.parts.items():
            parts[rows] = part
        table.insert(0, "rows", parts)
        if source := self.prepared.rows("all").caption:
            table["source"] = source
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
    """Fits a data set, and keeps the validated rows of the last two choices of variables."""

    def __init__(self, dataset: Dataset, opening_delta: float) -> None:
        self.dataset = dataset
        self.opening_delta = opening_delta
        self._prepared: Callable[..., Prepared] = lru_cache(2)(self._prepare)

    def fit(self, settings: Settings, progress: Progress = False) -> Fit:
        """Check the settings and fit. The result's settings have δ, s and farness spelt out.

        Settings that this classifier does not take are checked too, since they wait for another.
        """
        check_choices(classifier=settings.classifier)
        variables = self.dataset.check_variables(settings.variables)
        robust = settings.parameters.get("robust", False)
        check_choices(robust=robust)
        prepared = self._prepared(variables, robust)
        prepared.training.priors(settings.priors)
        settings = replace(
            settings,
            variables=variables,
            delta=resolve_delta(settings.delta),
            n_components=prepared.training.count_components(settings.n_components),
            farness=settings.parameters["farness"],
        )
        check_choices(**vars(settings))
        return Fit(prepared, settings, progress)

    def _prepare(self, variables: tuple[Any, ...], robust: bool) -> Prepared:
        dataset = self.dataset
        with collecting() as notes:
            given = as_bounds(dataset.table, variables)
            train = given.take(dataset.parts["train"]) if len(dataset.parts) > 1 else given
            groups = dataset.group_codes("train")
            training = CachedTraining.from_table(train, dataset.training_labels, groups, robust)
        whole = training.data
        if len(dataset.parts) > 1:
            whole = training.screened(given) if robust else given.checked()
        training = replace(training, opening_delta=self.opening_delta)
        return Prepared(dataset, training, {"all": whole, "train": training.data}, notes)
