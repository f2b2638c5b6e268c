"""The state that controls and views share."""

import threading
from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import fields, replace
from typing import Any

import numpy as np
import pandas as pd
import traitlets

from ..core.common import Ints, Mask, check_choice, listing, plain
from ..io.tables import Intervals
from ..models.analysis import Analysis, Fit, Settings
from ..models.code import reproducing_code
from ..models.dataset import Dataset
from ..models.diagnostics import Diagnostics, check_tau
from ..models.ifda import IFDA
from .base import sentence
from .report import report_page

_FIT_SETTINGS = {field.name for field in fields(Settings)}


class SettingError(traitlets.TraitError, ValueError):
    """A setting was refused, and nothing changed."""


class Setting(traitlets.TraitType[Any, Any]):
    """A trait whose assignment goes through its owner's ``update``, and so takes effect at once."""

    allow_none = True

    def set(self, obj: Any, value: Any) -> None:
        obj.update(**{str(self.name): value})

    def publish(self, obj: Any, value: Any) -> None:
        super().set(obj, value)


class HasSettings(traitlets.HasTraits):
    """The traits of both :class:`State` and :class:`Explorer`."""

    delta = Setting(help="δ: a number in [0, 1/4] or a law's name.")
    orthogonality = Setting(help="'uncorrelated' or 'usual'.")
    n_components = Setting(help="s. None sets it back to min(p, g − 1).")
    solver = Setting(help="'auto', 'exact' or 'slsqp'.")
    rule = Setting(help="'mallows' or 'mahalanobis'.")
    priors = Setting(help="Class priors, used by the Mahalanobis rule.")
    tau = Setting(help="The farness above which a row is an outlier.")
    variables = Setting(help="A list of column names.")
    selection = Setting(help="A list of index labels.")
    rows = Setting(help="Which rows the views show: 'train', 'test' or 'new'.")
    map_class = Setting(help="The class in the class map.")

    def _publish(self, values: dict[str, Any]) -> None:
        for name, value in values.items():
            getattr(type(self), name).publish(self, value)


SETTINGS = [name for name, trait in vars(HasSettings).items() if isinstance(trait, Setting)]


class State(HasSettings):
    """A table, the settings, the current fit and the selection. Widgets built on it are linked.

    It takes the arguments of :class:`Explorer` and has the same traits.

    Examples
    --------
    >>> import ifda_widgets as iw
    >>> from ipywidgets import VBox
    >>> state = iw.widgets.State(iw.datasets.load_weather(), target="season")
    >>> lesson = VBox([iw.widgets.DeltaSlider(state), iw.widgets.Mosaic(state)])
    """

    def __init__(
        self,
        data: Any,
        target: Hashable,
        variables: Sequence[Hashable] | None = None,
        test: Any = None,
        *,
        time: Hashable | None = None,
        groups: Hashable | None = None,
        tau: float = 0.99,
        **settings: Any,
    ) -> None:
        super().__init__()
        # JupyterLab may run a widget's callback on another thread than a cell.
        self._lock = threading.RLock()
        self._listeners: list[Callable[[set[str]], None]] = []
        self._error, self._progress, self._revision = "", 1.0, 0
        self._status_lines = 0
        self._analysis = Analysis(dataset := Dataset.of(data, target, test, time, groups))
        self._check_names(settings, _FIT_SETTINGS)
        chosen = dataset.default_variables if variables is None else variables
        self._requested = Settings(dataset.check_variables(chosen), **settings)
        self._fit = self._fitted(self._analysis, self._requested)
        self._tau, self._part = check_tau(tau), list(dataset.parts)[-1]
        self._map_class = plain(self._fit.model.classes_[0])
        self._mask: Mask | None = None
        self._subject: int | None = None  # The row that a click in the table asked about.
        self._publish(self._values() | {"selection": []})

    @property
    def model(self) -> IFDA:
        """The current fitted estimator."""
        return self._fit.model

    @property
    def diagnostics(self) -> Diagnostics:
        """The diagnostics of the rows shown."""
        return self._fit.report(self._part, self._tau)

    @property
    def selected(self) -> pd.DataFrame:
        """The selected rows of the table."""
        table = self._dataset.table
        return table.iloc[:0] if self._mask is None else table[self._mask]

    def to_code(self) -> str:
        """Return Python that reproduces ``model`` and, as ``report``, ``diagnostics``."""
        return reproducing_code(self._dataset, self._fit.settings, self._tau, self._part)

    def to_html(self) -> str:
        """Return a report with linked charts, which opens with no kernel and no network."""
        return report_page(self._fit, self._part, self._tau)

    def update(self, **changes: Any) -> None:
        """Set several traits with one refit. If one is refused, none changes."""
        self._check_names(changes, SETTINGS)
        with self._changing():
            mask = self._labelled(changes["selection"]) if "selection" in changes else self._mask
            self._apply(self._analysis, mask, changes)

    def classify(self, table: Any) -> None:
        """Show another table's rows, labelled or not, under the same model, as ``rows="new"``."""
        with self._changing():
            self._apply(Analysis(self._dataset.plus("new", table)), None, {"rows": "new"})

    # What follows is for the widgets of this package.

    @property
    def _dataset(self) -> Dataset:
        return self._analysis.dataset

    @property
    def _data(self) -> Intervals:
        return self._fit.prepared.rows(self._part)

    def _picked(self, part: str | None = None) -> Mask | None:
        """Mark the selected among a part's rows; None if nothing is selected."""
        return (
            None if self._mask is None else self._mask[self._dataset.positions(part or self._part)]
        )

    def _select(self, rows: Mask | Ints, part: str | None = None, **changes: Any) -> None:
        """Select by position in a part, which stays exact where index labels repeat."""
        mask = np.zeros(len(self._dataset.table), bool)
        mask[self._dataset.positions(part or self._part)[rows]] = True
        with self._changing():
            self._apply(self._analysis, mask if mask.any() else None, changes)

    def _explain(self, row: int) -> None:
        self._subject = row
        self._announce({"subject"})

    def _subject_row(self) -> int:
        """Return the shown row to explain: the one asked about, else the least sure selected."""
        if self._subject is not None:
            return self._subject
        picked, ldac = self._picked(), self.diagnostics._rows.ldac
        return int((ldac if picked is None else ldac + 2 * picked).argmax())

    def _report_error(self, error: Exception) -> None:
        self._error = sentence(error)
        self._announce({"status", "refused"})

    def _report_progress(self, share: float) -> None:
        if abs(share - self._progress) >= 0.02 or share == 1 != self._progress:
            self._progress = share
            self._announce({"progress"})

    @contextmanager
    def _changing(self) -> Iterator[None]:
        with self._lock:
            try:
                yield
            except ValueError as error:
                self._report_error(error)
                raise SettingError(str(error)) from None

    def _apply(self, analysis: Analysis, mask: Mask | None, changes: dict[str, Any]) -> None:
        dataset = analysis.dataset
        tau, part = check_tau(changes.get("tau", self._tau)), changes.get("rows", self._part)
        check_choice("rows", part, tuple(dataset.parts))
        labels = list(dataset.truth.labels)
        if (map_class := changes.get("map_class", self._map_class)) not in labels:
            if "map_class" in changes:
                raise ValueError(f"map_class must be one of {listing(labels)}; got {map_class!r}.")
            map_class = labels[0]
        requested, fit = self._request(changes), self._fit
        if analysis is not self._analysis or repr(requested) != repr(self._requested):
            fit = self._fitted(analysis, requested)
        same_mask = mask is self._mask or np.array_equal(np.asarray(mask), np.asarray(self._mask))
        moved = {
            "fit": fit is not self._fit,
            "tau": tau != self._tau,
            "rows": part != self._part or analysis is not self._analysis,
            "map_class": map_class != self._map_class,
            "selection": not same_mask,
            "status": bool(self._error),
        }
        if moved["rows"] or moved["selection"]:
            self._subject = None
        self._analysis, self._requested, self._fit, self._mask = analysis, requested, fit, mask
        self._tau, self._part, self._map_class, self._error = tau, part, plain(map_class), ""
        self._revision += 1
        self._announce({topic for topic, happened in moved.items() if happened})
        selection = (
            {}
            if same_mask
            else {"selection": [] if mask is None else dataset.table.index[mask].tolist()}
        )
        self._publish(self._values() | selection)

    def _request(self, changes: dict[str, Any]) -> Settings:
        wanted = {name: value for name, value in changes.items() if name in _FIT_SETTINGS}
        if "variables" in wanted:
            given = (
                self._dataset.default_variables
                if wanted["variables"] is None
                else wanted["variables"]
            )
            wanted["variables"] = self._dataset.check_variables(given)
            if (count := self._requested.n_components) and "n_components" not in wanted:
                wanted["n_components"] = min(count, len(wanted["variables"]))
        return replace(self._requested, **wanted)

    def _fitted(self, analysis: Analysis, settings: Settings) -> Fit:
        try:
            return analysis.fit(settings, self._report_progress if self._listeners else True)
        finally:
            self._report_progress(1.0)

    def _labelled(self, labels: Any) -> Mask | None:
        index = self._dataset.table.index
        wanted = (
            []
            if labels is None
            else list(labels)
            if pd.api.types.is_list_like(labels)
            else [labels]
        )
        if not wanted:
            return None
        mask = np.asarray(index.isin(wanted))
        found = set(index[mask])
        if unknown := [label for label in wanted if label not in found]:
            raise ValueError(
                f"selection takes index labels, and there is no row {listing(unknown)}."
            )
        return mask

    def _values(self) -> dict[str, Any]:
        settings = self._fit.settings
        shown = {"tau": self._tau, "rows": self._part, "map_class": self._map_class}
        return vars(settings) | shown | {"variables": list(settings.variables)}

    def _announce(self, topics: set[str]) -> None:
        for listener in list(self._listeners):
            listener(topics)

    @staticmethod
    def _check_names(given: dict[str, Any], allowed: Any) -> None:
        if unknown := [name for name in given if name not in allowed]:
            raise TypeError(
                f"There is no setting {listing(unknown)}. "
                f"Choose among {listing(sorted(allowed), 20)}."
            )
