"""Fit one data set under changing settings, and keep what a change does not affect.

The estimator does every step of the fit. This file only puts caches round it.
"""

import copy
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from typing import Any

import numpy as np

from ..common.arrays import Floats, Ints
from ..common.messages import check_choice, collecting
from ..common.progress import Progress
from ..core.latent import resolve_delta
from ..models.classifier import diagnose_distances
from ..models.data_checks import GrossValues, find_gross_scored_values
from ..models.diagnostics import Diagnostics
from ..models.settings import CLASSIFIERS, Settings, check_settings, key_of
from ..tables.intervals import Intervals
from ..tables.times import time_order
from .dataset import Dataset, kept_rows
from .solutions import CachedTraining, Opening


@dataclass(frozen=True)
class Prepared:
    """One choice of variables: each part's rows, and the training scatter."""

    dataset: Dataset
    training: CachedTraining
    parts: dict[str, Intervals]  # It starts with "all" and "train".
    notes: list[str]
    gross: dict[str, GrossValues]  # A plain fit names those of the test rows and the new rows.
    # Users' own classifiers are slow to fit, so their fits are kept here.
    slow_fits: dict[Any, "Fit"] = field(default_factory=dict)

    def rows(self, part: str) -> Intervals:
        if part not in self.parts:
            self.parts[part] = self.parts["all"].take(self.dataset.parts[part])
        return self.parts[part]


class Fit:
    """A fitted model, and the diagnostics of each part of the rows, computed when first wanted."""

    def __init__(
        self, prepared: Prepared, settings: Settings, progress: Progress = False, other: Any = None
    ) -> None:
        """``other`` is the user's own estimator, if the settings name one."""
        self.prepared = prepared
        self.dataset = prepared.dataset
        self.settings = settings
        self.model = settings.model_type(**copy.deepcopy(settings.parameters))
        if other is not None:
            self.model.set_params(estimator=other, name=settings.classifier)
            self.model.time_order = _time_order(self.dataset)
        self._known: Floats | None = None
        with collecting() as notes:
            self.model.fit_training(prepared.training, progress)
            if other is not None:  # A classifier that cannot predict is refused at once.
                self._known = self.model.distances(prepared.rows("all"))
                self._known[self.dataset.parts["train"]] = self.model.out_of_fold_
        self.notes = prepared.notes + notes
        self._diagnostics: dict[str, Diagnostics] = {}
        self._predictions: dict[str, Ints] = {}

    def _distances(self, part: str) -> Floats:
        if self._known is None:
            return np.asarray(self.model.distances(self.prepared.rows(part)))
        return self._known[self.dataset.positions(part)]

    def _predicted(self, part: str) -> Ints:
        if part in self._diagnostics:
            return self._diagnostics[part].rows.predicted
        if part not in self._predictions:
            self._predictions[part] = self._distances(part).argmin(axis=1)
        return self._predictions[part]

    def accuracy(self, part: str) -> float:
        """Return the accuracy on a part's labelled rows; NaN if it has none."""
        return _accuracy(self.dataset.truth.codes[self.dataset.parts[part]], self._predicted(part))

    def unedited_accuracy(self, part: str) -> float:
        """Return this model's accuracy on all of a part's rows, with their unedited labels.

        A row that was left out, and that the model cannot classify, counts as an error.
        """
        unedited = self.dataset.unedited
        predicted = self._left_out_predictions.copy()
        predicted[self.dataset.kept[self.dataset.parts[part]]] = self._predicted(part)
        rows = unedited.parts[part]
        return _accuracy(unedited.truth.codes[rows], predicted[rows])

    @cached_property
    def _left_out_predictions(self) -> Ints:
        """For each unedited row, this is its predicted class if it is left out, or else −1."""
        unedited = self.dataset.unedited
        predicted = np.full(len(unedited.table), -1)
        rows = np.flatnonzero(~kept_rows(self.dataset.edits, len(unedited.table)))
        if len(rows):
            given = unedited.bounds(self.settings.variables).take(rows)
            is_usable = self.model.robust | np.isfinite(given.bounds()).all(axis=(1, 2))
            if is_usable.any():
                data = given.take(is_usable)
                predicted[rows[is_usable]] = self.model.distances(data).argmin(axis=1)
        return predicted

    def under(self, settings: Settings) -> "Fit":
        """Return the same fit, under settings that differ in what its classifier ignores."""
        same = copy.copy(self)
        same.settings = settings
        return same

    def with_costs(self, class_weight: Any) -> "Fit":
        """Return this fit under other costs. Its directions and its farness serve again."""
        training = self.prepared.training
        training.check_class_weight(class_weight)
        fit = self.under(replace(self.settings, class_weight=class_weight))
        if "class_weight" in self.model.defaults():
            fit.set_model(self.model.with_costs(training, class_weight))
        return fit

    def set_model(self, model: Any) -> None:
        """Take another fitted model, and forget the results of the one before."""
        self.model = model
        self._diagnostics = {}
        self._predictions = {}
        vars(self).pop("_left_out_predictions", None)

    def diagnostics(self, part: str, tau: float) -> Diagnostics:
        if part not in self._diagnostics:
            dataset = self.dataset
            rows = self.prepared.rows(part)
            truth = replace(dataset.truth, codes=dataset.truth.codes[dataset.positions(part)])
            with collecting():  # The diagnostics keep their own warnings, as notes.
                found = diagnose_distances(self.model, rows, self._distances(part), truth, tau)
            found.caption = dataset.caption(part)
            self._diagnostics[part] = found
        if self._diagnostics[part].tau != tau:
            self._diagnostics[part] = copy.copy(self._diagnostics[part])
            self._diagnostics[part].tau = tau
        return self._diagnostics[part]


def _time_order(dataset: Dataset) -> Ints | None:
    """Return the training rows from first to last; None unless each of them has a time."""
    if dataset.time is None:
        return None
    times = dataset.table[dataset.time].iloc[dataset.parts["train"]]
    return None if times.hasnans else time_order(times)


def _is_left_open(name: str, value: Any) -> bool:
    """Whether a setting has the default of None, which leaves it to each classifier."""
    return value is None and getattr(Settings, name) is None


def _accuracy(true: Ints, predicted: Ints) -> float:
    is_labelled = true >= 0
    return float((true == predicted)[is_labelled].mean()) if is_labelled.any() else np.nan


class Fitter:
    """Fits a data set, and keeps the validated rows of the last two choices of variables."""

    def __init__(self, dataset: Dataset, opening: Opening, others: dict[str, Any]) -> None:
        self.dataset = dataset
        self.opening = opening
        self.others = others
        self._prepared: Callable[..., Prepared] = lru_cache(2)(self._prepare)

    def fit(self, settings: Settings, progress: Progress = False) -> Fit:
        """Check the settings and fit. The result's settings have δ, s and farness spelt out.

        Settings that this classifier does not take are checked too, since they wait for another.
        """
        check_choice("classifier", settings.classifier, (*CLASSIFIERS, *self.others))
        variables = self.dataset.check_variables(settings.variables)
        robust = settings.parameters.get("robust", False)
        check_settings(robust=robust)
        prepared = self._prepared(variables, robust)
        prepared.training.priors(settings.priors)
        prepared.training.check_class_weight(settings.class_weight)
        settings = replace(
            settings,
            variables=variables,
            delta=resolve_delta(settings.delta),
            n_components=prepared.training.count_components(settings.n_components),
            farness=settings.parameters["farness"],
        )
        given = vars(settings).items()
        check_settings(**{k: v for k, v in given if k != "classifier" and not _is_left_open(k, v)})
        if settings.classifier in CLASSIFIERS:
            return Fit(prepared, settings, progress)
        key = settings.classifier, key_of(settings.parameters.values())
        if key not in prepared.slow_fits:
            other = self.others[settings.classifier]
            prepared.slow_fits[key] = Fit(prepared, settings, progress, other)
        return prepared.slow_fits[key].under(settings)

    def _prepare(self, variables: tuple[Any, ...], robust: bool) -> Prepared:
        dataset = self.dataset
        with collecting() as notes:
            given = dataset.bounds(variables)
            train = given.take(dataset.parts["train"]) if len(dataset.parts) > 1 else given
            groups = dataset.group_codes("train")
            training = CachedTraining.from_table(train, dataset.training_labels, groups, robust)
        whole = training.data
        gross = {}
        if len(dataset.parts) > 1:
            whole = training.screened(given) if robust else given.checked()
            if not robust:
                scored = {part: given.take(rows) for part, rows in list(dataset.parts.items())[1:]}
                gross = find_gross_scored_values(train, training.codes, scored)
                notes += [each.warning for each in gross.values()]
        training = replace(training, opening=self.opening)
        return Prepared(dataset, training, {"all": whole, "train": training.data}, notes, gross)
