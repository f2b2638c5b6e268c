"""The state of an analysis at one moment: a table, its fitted model, and what is on view.

Every view draws from a :class:`Snapshot`. It needs no widget library, so the command line and saved
work use it too.
"""

from collections.abc import Hashable, Mapping, Sequence
from copy import deepcopy
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from ..common.arrays import Ints, Mask
from ..common.messages import check_choice, listing, plain
from ..common.progress import Progress
from ..core.latent import resolve_delta
from ..core.solvers.solve import Solution
from ..models.classifier import name_of
from ..models.diagnostics import Diagnostics
from ..models.others import Others, others_to_explore
from ..models.rows import Rows, check_tau
from ..models.settings import BY_CLASS, DECLARED, Settings, check_names
from ..tables.intervals import Intervals
from .code import reproducing_code
from .dataset import Dataset, Edit
from .fits import Fit, Fitter
from .selection import Selection
from .solutions import CachedTraining, Opening

# What is on view, with the help of each trait. Unlike the settings, these need no new fit.
VIEW_SETTINGS = {
    "tau": "τ, the farness above which a row is an outlier.",
    "selection": "The index labels of the selected rows.",
    "rows": "Which rows the views show: 'train', 'test' or 'new'.",
    "map_class": "The class in the class map.",
}


@dataclass(frozen=True, eq=False)
class Snapshot:
    """A table, its fit and what is being looked at. It is frozen: ``changed`` gives another.

    Arrays go by position among the rows shown, which are those of ``part``.
    """

    fit: Fit
    tau: float
    part: str  # "train", "test" or "new"; or "all", for a view of every row.
    map_class: Any
    selection: Selection
    asked_about: int | None  # The row whose class the user asked to have explained.
    _fitter: Fitter
    # These are the settings as given, so that a default s can follow the variables.
    requested: Settings
    news: str = ""  # This says what the last edit did, or what opening lost, until the next fit.
    # These steps can be redone. Each comes with its position among the edits.
    undone: tuple[tuple[int, Edit], ...] = ()
    saved_edits: tuple[Edit, ...] = ()  # The work had these edits when last saved or opened.

    @classmethod
    def of(
        cls,
        data: Any,
        target: Hashable,
        variables: Sequence[Hashable] | None = None,
        test: Any = None,
        *,
        time: Hashable | None = None,
        groups: Hashable | None = None,
        tau: float = 0.99,
        others: Others | None = None,
        **settings: Any,
    ) -> "Snapshot":
        """Start an analysis, with the arguments of :class:`Explorer`."""
        variables = variables if isinstance(variables, str | None) else list(variables)
        dataset = Dataset.of(data, target, test, time, groups, variables)
        check_names(settings, DECLARED)
        requested = Settings(dataset.check_variables(variables), **settings)
        return cls.on(dataset, requested, tau, others)

    @classmethod
    def on(
        cls, dataset: Dataset, requested: Settings, tau: float = 0.99, others: Others | None = None
    ) -> "Snapshot":
        """Fit, and show the last part of the rows with nothing selected."""
        fitter = Fitter(dataset, Opening(resolve_delta(requested.delta)), others_to_explore(others))
        fit = fitter.fit(requested, progress=True)
        part = list(dataset.parts)[-1]
        rows = fit.diagnostics(part, check_tau(tau)).rows
        map_class = plain(rows.labels[worst_class(rows)])
        return cls(fit, rows.tau, part, map_class, Selection(), None, fitter, requested)

    # A view reads the members below.

    @property
    def dataset(self) -> Dataset:
        return self._fitter.dataset

    @property
    def settings(self) -> Settings:
        """The settings of the fit, with δ and s as numbers."""
        return self.fit.settings

    @property
    def model(self) -> Any:
        """The fitted estimator, of the class that the settings name."""
        return self.fit.model

    @property
    def model_name(self) -> str:
        return name_of(self.model)

    @property
    def others(self) -> dict[str, Any]:
        """The user's own classifiers by name, not fitted."""
        return self._fitter.others

    @property
    def is_out_of_fold(self) -> bool:
        """Whether each training row is judged by a model that was fitted without it."""
        return self.settings.classifier in self.others

    def offers(self, need: str) -> bool:
        """Whether the classifier has "directions" or "explanations", or takes a named setting."""
        return need in self.model.offers or need in self.model.defaults()

    @property
    def training(self) -> CachedTraining:
        return self.fit.prepared.training

    @property
    def data(self) -> Intervals:
        """The centres and ranges of the rows shown."""
        return self.fit.prepared.rows(self.part)

    @property
    def diagnostics(self) -> Diagnostics:
        return self.fit.diagnostics(self.part, self.tau)

    @property
    def rows(self) -> Rows:
        """The same diagnostics, as arrays."""
        return self.diagnostics.rows

    @property
    def picked(self) -> Mask | None:
        """Which of the rows shown are selected; None if nothing is selected anywhere."""
        return self.selection.among(self.dataset.positions(self.part))

    @property
    def subject(self) -> int:
        """The row to explain: the one asked about, or else the least sure selected one."""
        if self.asked_about is not None:
            return self.asked_about
        doubt = self.rows.ldac
        picked = self.picked
        if picked is not None and picked.any():
            doubt = np.where(picked, doubt, -1)
        return int(doubt.argmax())

    @property
    def notes(self) -> list[str]:
        """Warnings about the table, the fit and the diagnostics."""
        return self.dataset.notes + self.fit.notes + self.diagnostics.notes

    @property
    def has_unsaved_edits(self) -> bool:
        return bool(self.dataset.edits) and self.dataset.edits != self.saved_edits

    @property
    def values(self) -> dict[str, Any]:
        """Every setting but the selection, as a user gives it."""
        shown = {"tau": self.tau, "rows": self.part, "map_class": self.map_class}
        copies = {name: deepcopy(getattr(self.settings, name)) for name in BY_CLASS}
        return vars(self.settings) | shown | copies | {"variables": list(self.settings.variables)}

    @property
    def selected(self) -> pd.DataFrame:
        return self.dataset.table.iloc[self.selection.positions]

    @property
    def selected_labels(self) -> list[Any]:
        return list(self.dataset.table.index[self.selection.positions].tolist())

    def solution_at(self, delta: float) -> Solution:
        """Return the directions and their ratios at another δ, for a curve."""
        return self.training.solution_at(self.model, delta)

    def stops_to_solve(self) -> list[float]:
        """List the values of δ whose directions are worth finding before the slider gets there."""
        return self.training.stops_to_solve(self.model)

    def predictions_at(self, delta: float) -> Ints:
        """Return the code of the class that each row shown would get at another δ."""
        rule = self.model.for_many_fits(delta=delta).fit_rule(self.training)
        return rule.squared_distances(self.data.centres, self.data.ranges).argmin(1)

    def has_same_curves(self, other: "Snapshot", *ignored: str) -> bool:
        """Whether the two differ only in δ, farness, τ, the selection and ``ignored`` settings."""
        ignored += ("delta", "farness")
        is_same_model = self.settings.key(*ignored) == other.settings.key(*ignored)
        return is_same_model and self.dataset is other.dataset and self.part == other.part

    def of_all_rows(self) -> "Snapshot":
        """Return the same picture, with every row of every part shown."""
        return replace(self, part="all", asked_about=None)

    def to_code(self) -> str:
        return reproducing_code(self.dataset, self.settings, self.tau, self.part, self.others)

    def pick(self, rows: Mask | Ints | list[int]) -> Selection:
        """Turn a mask or positions among the rows shown into a value for ``selection``."""
        return Selection(np.unique(self.dataset.positions(self.part)[rows]))

    # The methods below make the next snapshot.

    def changed(self, changes: Mapping[str, Any], progress: Progress = False) -> "Snapshot":
        """Check the changes and apply them all, with one refit at most.

        They are those of ``DECLARED`` and ``VIEW_SETTINGS``, and ``subject``: the position of a
        row to explain.
        """
        check_names(changes.keys() - {"subject"}, [*DECLARED, *VIEW_SETTINGS])
        dataset = self.dataset
        tau = check_tau(changes.get("tau", self.tau))
        part = changes.get("rows", self.part)
        check_choice("rows", part, tuple(dataset.parts))
        map_class = changes.get("map_class", self.map_class)
        labels = list(dataset.truth.labels)
        if map_class not in labels:
            raise ValueError(f"map_class must be one of {listing(labels)}; got {map_class!r}.")
        selection = Selection.of(changes.get("selection", self.selection), dataset, part)
        requested = self._request(changes)
        fit = self.fit
        if requested.key("class_weight") != self.requested.key("class_weight"):
            fit = self._fitter.fit(requested, progress)
        elif requested.key() != self.requested.key():
            fit = fit.with_costs(requested.class_weight)
        same_rows = part == self.part and selection == self.selection
        subject = changes.get("subject", self.asked_about if same_rows else None)
        _check_subject(subject, len(dataset.positions(part)))
        return replace(
            self,
            fit=fit,
            tau=tau,
            part=part,
            map_class=plain(map_class),
            selection=selection,
            asked_about=subject,
            requested=requested,
            news=self.news if fit is self.fit else "",
        )

    def with_new_rows(self, table: Any, progress: Progress = False) -> "Snapshot":
        """Show another table's rows under the same settings, with nothing selected."""
        return self.with_other_new_rows(
            self.dataset.plus("new", table, self.settings.variables), progress
        )

    def with_other_new_rows(self, dataset: Dataset, progress: Progress = False) -> "Snapshot":
        """Go on with the same training and test rows, and with other new rows or none."""
        fitter = Fitter(dataset, self._fitter.opening, self.others)
        news = ""
        if self.dataset.is_edited("new"):
            news = "The earlier new rows were replaced, and their edits went with them."
        # A step that names rows of the replaced table cannot be redone on the new one.
        undone = () if "new" in self.dataset.parts else self.undone
        after = self._refitted(fitter, Selection(), progress)
        return replace(after, part=list(dataset.parts)[-1], news=news, undone=undone)

    def with_edits(self, edits: Sequence[Edit], progress: Progress = False) -> "Snapshot":
        """Refit under the same settings, with these edits in place of the present ones."""
        dataset = self.dataset.with_edits(edits)
        opening = Opening(self.settings.delta)
        if self.offers("directions"):
            directions = dict(zip(self.settings.variables, self.model.directions_, strict=True))
            opening = replace(opening, directions=directions)
        positions = dataset.find(self.dataset.kept[self.selection.positions])
        selection = replace(self.selection, positions=positions)
        return self._refitted(Fitter(dataset, opening, self.others), selection, progress)

    def _refitted(self, fitter: Fitter, selection: Selection, progress: Progress) -> "Snapshot":
        fit = fitter.fit(self.requested, progress)
        labels = list(fitter.dataset.truth.labels)
        map_class = self.map_class if self.map_class in labels else plain(labels[0])
        shown = replace(self, map_class=map_class, selection=selection, asked_about=None)
        return replace(shown, fit=fit, _fitter=fitter, news="")

    def differences(self, before: "Snapshot") -> set[str]:
        """Name the topics in which two snapshots differ."""
        differs = {
            "fit": self.fit is not before.fit,
            "tau": self.tau != before.tau,
            "rows": self.part != before.part or self.dataset is not before.dataset,
            "map_class": self.map_class != before.map_class,
            "selection": self.selection != before.selection,
            "subject": self.asked_about != before.asked_about,
            "saved": self.has_unsaved_edits != before.has_unsaved_edits,
        }
        return {topic for topic, is_different in differs.items() if is_different}

    def _request(self, changes: Mapping[str, Any]) -> Settings:
        wanted = {name: value for name, value in changes.items() if name in DECLARED}
        if "variables" in wanted:
            wanted["variables"] = self.dataset.check_variables(wanted["variables"])
            count = self.requested.n_components
            if count and "n_components" not in wanted:
                wanted["n_components"] = min(count, len(wanted["variables"]))
        return replace(self.requested, **wanted)


def worst_class(rows: Rows) -> int:
    """Return the code of the class with most errors and outliers; failing those, most doubt."""
    flagged = np.bincount(rows.given, rows.wrong | rows.local_outlier)
    # No class's total of ℓDAC reaches n + 1, so this only breaks ties.
    doubt = np.bincount(rows.given, rows.ldac) / (len(rows) + 1)
    return int((flagged + doubt).argmax())


def _check_subject(subject: Any, count: int) -> None:
    is_whole = isinstance(subject, int | np.integer) and not isinstance(subject, bool)
    if subject is not None and not (is_whole and 0 <= subject < count):
        raise ValueError(
            f"subject must be the position of a row that is shown, from 0 to {count - 1}; "
            f"got {plain(subject)!r}."
        )
