"""The state that controls and views share."""

import threading
from collections.abc import Callable, Hashable, Sequence
from dataclasses import replace
from typing import Any

import pandas as pd
import traitlets

from ..analysis.snapshot import SETTINGS, Snapshot, check_names
from ..common.progress import Progress
from ..models.diagnostics import Diagnostics
from ..models.ifda import IFDA
from ..models.qda import IntervalQDA
from .report.recording import report_html
from .shared import Follower, Notice

_PROGRESS_STEP = 0.02  # Smaller steps would send many messages, and not move the bar.


class SettingError(traitlets.TraitError, ValueError):
    """A setting was refused, and nothing changed."""


class Setting(traitlets.Any):
    """A trait whose assignment goes through its owner's ``update``, and so takes effect at once."""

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
    priors = Setting(help="Class priors, used by the Mahalanobis rule and by IntervalQDA.")
    classifier = Setting(help="'ifda' or 'qda'.")
    farness = Setting(help="'training' or 'held_out'. None sets it back to the classifier's own.")
    tau = Setting(help="The farness above which a row is an outlier.")
    variables = Setting(help="A list of column names.")
    selection = Setting(help="A list of index labels.")
    rows = Setting(help="Which rows the views show: 'train', 'test' or 'new'.")
    map_class = Setting(help="The class in the class map.")

    def publish(self, values: dict[str, Any]) -> None:
        """Give the traits values that are already in effect, and tell their observers."""
        for name, value in values.items():
            getattr(type(self), name).publish(self, value)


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
        self.lock = threading.RLock()
        self.notice = Notice()
        self._followers: list[Follower] = []
        if not isinstance(data, Snapshot):
            data = Snapshot.of(
                data, target, variables, test, time=time, groups=groups, tau=tau, **settings
            )
        self._snapshot: Snapshot = data
        self.publish(data.values | {"selection": data.selected_labels})

    @property
    def snapshot(self) -> Snapshot:
        """The read-only picture of the analysis that views draw from."""
        return self._snapshot

    @property
    def model(self) -> IFDA | IntervalQDA:
        """The current fitted estimator."""
        return self.snapshot.model

    @property
    def diagnostics(self) -> Diagnostics:
        """The diagnostics of the rows shown."""
        return self.snapshot.diagnostics

    @property
    def selected(self) -> pd.DataFrame:
        """The selected rows of the table."""
        return self.snapshot.selected

    def to_code(self) -> str:
        """Return Python that reproduces ``model`` and, as ``report``, ``diagnostics``."""
        return self.snapshot.to_code()

    def to_html(self, *, live: bool = True, progress: Progress = True) -> str:
        """Return a report, which opens with no kernel and no network.

        Its δ slider and switches work, from recorded states. ``live=False`` is quicker and smaller,
        and holds the current state alone.
        """
        with self.lock:
            return report_html(self.snapshot, live=live, progress=progress)

    def update(self, **changes: Any) -> None:
        """Set several traits with one refit. If one is refused, none changes."""
        check_names(changes.keys() - {"subject"}, SETTINGS)
        self._move(lambda snapshot, progress: snapshot.changed(changes, progress))

    def classify(self, table: Any) -> None:
        """Show another table's rows, labelled or not, under the same model, as ``rows="new"``."""
        self._move(lambda snapshot, progress: snapshot.with_new_rows(table, progress))

    def replace_analysis(self, snapshot: Snapshot) -> None:
        """Go on with another analysis, such as saved work. Internal, like ``snapshot``."""
        self._move(lambda before, progress: snapshot)

    def add_follower(self, follower: Follower) -> None:
        self._followers.append(follower)

    def remove_follower(self, follower: Follower) -> None:
        self._followers = [other for other in self._followers if other is not follower]

    @property
    def refusal_on_screen(self) -> str:
        """The last refusal, if a status line shows it. A control then need not repeat it."""
        is_shown = any(follower.shows_refusals for follower in self._followers)
        return self.notice.refusal if is_shown else ""

    def _move(self, step: Callable[[Snapshot, Any], Snapshot]) -> None:
        with self.lock:
            before = self._snapshot
            try:
                snapshot = step(before, self._report_progress if self._followers else True)
            except ValueError as error:
                self.notice = replace(self.notice, refusal=str(error))
                self._announce({"refusal"})
                raise SettingError(str(error)) from None
            finally:
                self._report_progress(1.0)
            topics = snapshot.differences(before)
            if self.notice.refusal:
                topics.add("refusal")
            self._snapshot, self.notice = snapshot, Notice(self.notice.revision + 1)
            self._announce(topics)
            values = snapshot.values
            if "selection" in topics or snapshot.dataset is not before.dataset:
                values["selection"] = snapshot.selected_labels
            self.publish(values)

    def _report_progress(self, share: float) -> None:
        just_finished = share == 1 and self.notice.progress < 1
        if just_finished or abs(share - self.notice.progress) >= _PROGRESS_STEP:
            self.notice = replace(self.notice, progress=share)
            self._announce({"progress"})

    def _announce(self, topics: set[str]) -> None:
        for follower in list(self._followers):
            follower.follow(topics)
