"""A widget that bootstraps the training rows, to show the sampling variability of a fit."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from ...analysis.snapshot import Snapshot
from ...charts.figure import Figure
from ...charts.style import class_names, counted
from ...common.messages import check_count
from ...common.progress import ignore_progress
from ...explorer.linked import Linked
from ...explorer.shared import StateLike, state_of
from ...explorer.view import Menu, View
from ...ui.base import Group
from ...ui.inputs import Button
from .bootstrap import Resamples
from .figure import best_delta_figure, bootstrap_coefficients_figure

MOST = 200  # More dots would only hide each other.
_BATCH = 20
_TURN = 0.03  # After so many seconds of refitting, a move of the slider gets its turn.
_NO_DIRECTIONS = (
    "{classifier} has no directions and no δ, so there is nothing here to resample. Set "
    "classifier='ifda' to use this."
)


class _Part(Linked):
    """A part of the resampler. ``resamples(snapshot)`` returns those that all the parts share."""

    follows = frozenset({"fit"})

    def __init__(self, state: StateLike, resamples: Callable[[Snapshot], Resamples]) -> None:
        self._resamples = resamples
        super().__init__(state)


class _Coefficients(_Part, View):
    """When δ moves, the browser asks for the same resamples' new directions a few at a time."""

    _direction = 0

    def figure(self, snapshot: Snapshot) -> Figure:
        scale = snapshot.model.training_summary_.deviations[:, None]
        return bootstrap_coefficients_figure(
            snapshot.model.directions_ * scale,
            self._resamples(snapshot).directions(snapshot) * scale,
            self._chosen(snapshot),
            class_names(snapshot.model.variables_),
            f"δ = {snapshot.settings.delta:.3g}",
        )

    def menus(self, snapshot: Snapshot) -> list[Menu]:
        names = [f"Direction {t + 1}" for t in range(len(snapshot.model.ratios_))]
        return [("Direction", names, self._chosen(snapshot))] if len(names) > 1 else []

    def show(self, snapshot: Snapshot) -> None:
        if not snapshot.offers("directions"):
            self.draw(None)
            return
        pending = self._resamples(snapshot).pending(snapshot)
        self.draw(self.figure(snapshot), menus=self.menus(snapshot), pending=pending)

    def on_menu(self, menu: int, position: int) -> None:
        self._direction = position
        self.redraw()

    def on_more(self) -> None:
        with self.state.lock:
            snapshot = self.state.snapshot
            self._resamples(snapshot).refit(snapshot, seconds=_TURN)
            self.redraw()

    def _chosen(self, snapshot: Snapshot) -> int:
        return min(self._direction, len(snapshot.model.ratios_) - 1)


class _BestDelta(_Part, View):
    def figure(self, snapshot: Snapshot) -> Figure | None:
        if not snapshot.offers("directions"):
            return None
        resamples = self._resamples(snapshot)
        return best_delta_figure(resamples.deltas, resamples.accuracies, snapshot.settings.rule)


class _Method(_Part):
    """Says what is drawn, and how many times it has been."""

    script = "text.js"
    needs = "directions"
    otherwise = _NO_DIRECTIONS

    def show(self, snapshot: Snapshot) -> None:
        resamples = self._resamples(snapshot)
        rows = snapshot.dataset.caption("train")
        what = f"from the {rows}, within each class"
        if resamples.groups is not None:
            count = counted(resamples.groups.max() + 1, "whole group")
            what = f"{count} ({snapshot.dataset.groups}) from the {rows}"
        words = (
            f"You have drawn {counted(len(resamples.samples), 'resample')}. Each one draws "
            f"{what}. It draws with replacement, so some appear more than once and others do not "
            "appear."
        )
        if resamples.groups is None and snapshot.dataset.time is not None:
            words += (
                " Rows that are close in time may be correlated, and then the true sampling "
                "variability is larger."
            )
        self.content = {"paragraphs": [["method", words]]}


class Resampler(Group):
    """Bootstrap the training rows, and see how far the coefficients and the best δ move.

    Each resample draws the training rows again with replacement, within each class. Where the state
    has groups, whole groups are drawn. The best δ is judged on the rows that were not drawn. Test
    rows are never used, and the k-th resample is the same every time.

    Parameters
    ----------
    state : State or Explorer
        The analysis to follow. The resamples are kept when δ or τ moves, and dropped when the
        training rows or another setting of the fit changes.

    Attributes
    ----------
    table : DataFrame
        A row for each resample: its "best delta", and the coefficients as fitted.

    Examples
    --------
    >>> import ifda_widgets as iw
    >>> state = iw.widgets.State(iw.datasets.load_smartwatch(), "exercise", groups="person")
    >>> resampler = Resampler(state)
    >>> resampler.resample(2)
    >>> len(resampler.table)
    2
    """

    def __init__(self, state: StateLike) -> None:
        self._state = state_of(state)
        self._kept: Resamples | None = None
        kinds = (_Method, _Coefficients, _BestDelta)
        self._views = [kind(state, self._resamples) for kind in kinds]
        buttons = [
            Button("Resample", lambda progress: self._add(1, progress), main=True),
            Button(f"Resample {_BATCH} times", lambda progress: self._add(_BATCH, progress)),
            Button("Start again", lambda _: self._clear()),
        ]
        method, *charts = self._views
        super().__init__("card", Group("bar", *buttons), method, Group("columns", *charts))

    def resample(self, times: int = 1) -> None:
        """Draw ``times`` more resamples, as the buttons do, up to 200 in all. Returns nothing."""
        if check_count("times", times) > MOST:
            raise ValueError(f"times must be at most {MOST}; got {times!r}.")
        self._add(times, ignore_progress)

    @property
    def table(self) -> pd.DataFrame:
        """A row for each resample: its "best delta", and the coefficients as fitted."""
        with self._state.lock:
            snapshot = self._state.snapshot
            resamples = self._resamples(snapshot)
            resamples.refit(snapshot)
            directions = resamples.directions(snapshot)
        columns = {
            f"direction {t + 1}: {name}": directions[:, j, t]
            for t in range(directions.shape[2])
            for j, name in enumerate(snapshot.model.variables_)
        }
        index = pd.Index(np.arange(len(directions)) + 1, name="resample")
        return pd.DataFrame({"best delta": resamples.best_deltas, **columns}, index)

    def _resamples(self, snapshot: Snapshot) -> Resamples:
        if self._kept is None or not self._kept.suits(snapshot):
            self._kept = Resamples(snapshot)
        return self._kept

    def _add(self, times: int, progress: Callable[[float], None]) -> None:
        with self._state.lock:
            snapshot = self._state.snapshot
            if not snapshot.offers("directions"):
                raise ValueError(_NO_DIRECTIONS.format(classifier=snapshot.model_name))
            resamples = self._resamples(snapshot)
            if len(resamples.samples) == MOST:
                raise ValueError(
                    f"At most {MOST} resamples are kept. Press Start again to draw new ones."
                )
            times = min(times, MOST - len(resamples.samples))
            for done in range(times):
                resamples.add()
                resamples.refit(snapshot)
                self._redraw()
                progress((done + 1) / times)

    def _clear(self) -> None:
        with self._state.lock:
            self._kept = None
            self._redraw()

    def _redraw(self) -> None:
        for view in self._views:
            view.redraw()
