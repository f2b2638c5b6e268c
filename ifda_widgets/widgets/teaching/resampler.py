"""The resampler."""

import time
from collections.abc import Callable

import numpy as np
import pandas as pd

from ...analysis.resampling import Resamples
from ...analysis.snapshot import Snapshot
from ...charts.figure import Figure
from ...charts.figures.wobble import best_delta_figure, coefficient_wobble_figure
from ...charts.style import class_names, counted, notes
from ...common.messages import check_count
from ...common.progress import ignore_progress
from ..base import Group, script
from ..inputs import Button
from ..linked import Linked
from ..shared import state_of
from ..state import State
from ..view import Menu, View

MOST = 200  # More dots would only hide each other.
_BATCH = 20
_TURN = 0.03  # Seconds of refitting, after which a move of the slider gets its turn.
_TOPICS = frozenset({"fit"})
_NOT_FOR_QDA = (
    "IntervalQDA has no directions and no δ, so there is nothing here to resample. Set "
    "classifier='ifda' to use this."
)
Source = Callable[[Snapshot], Resamples]


class _Coefficients(View):
    """When δ moves, the browser asks for the same resamples' new directions a few at a time."""

    follows = _TOPICS
    _direction = 0

    def __init__(self, state: State, resamples: Source) -> None:
        self._resamples = resamples
        super().__init__(state)

    def figure(self, now: Snapshot) -> Figure:
        scale = now.ifda.memory_.deviations[:, None]
        return coefficient_wobble_figure(
            now.ifda.directions_ * scale,
            self._resamples(now).directions(now) * scale,
            self._chosen(now),
            class_names(now.ifda.variables_),
            notes(now.dataset.caption("train"), f"δ = {now.settings.delta:.3g}"),
        )

    def menus(self, now: Snapshot) -> list[Menu]:
        names = [f"Direction {t + 1}" for t in range(len(now.ifda.ratios_))]
        return [("Direction", names, self._chosen(now))] if len(names) > 1 else []

    def show(self, now: Snapshot) -> None:
        if not now.settings.has_directions:
            self.draw(None)
            return
        self.draw(
            self.figure(now), menus=self.menus(now), pending=self._resamples(now).pending(now)
        )

    def hear_menu(self, menu: int, position: int) -> None:
        self._direction = position
        self.redraw()

    def hear_more(self) -> None:
        with self.state.lock:
            now, deadline = self.state.snapshot, time.monotonic() + _TURN
            while self._resamples(now).pending(now) and time.monotonic() < deadline:
                self._resamples(now).refit_one(now)
            self.redraw()

    def _chosen(self, now: Snapshot) -> int:
        return min(self._direction, len(now.ifda.ratios_) - 1)


class _BestDelta(View):
    follows = _TOPICS

    def __init__(self, state: State, resamples: Source) -> None:
        self._resamples = resamples
        super().__init__(state)

    def figure(self, now: Snapshot) -> Figure | None:
        if not now.settings.has_directions:
            return None
        resamples = self._resamples(now)
        return best_delta_figure(
            resamples.deltas, resamples.accuracies, now.dataset.caption("train")
        )


class _Method(Linked):
    """Says what is drawn, and how many times it has been."""

    _esm = script("text.js")
    follows = _TOPICS
    without_directions = _NOT_FOR_QDA

    def __init__(self, state: State, resamples: Source) -> None:
        self._resamples = resamples
        super().__init__(state)

    def show(self, now: Snapshot) -> None:
        resamples, rows = self._resamples(now), now.dataset.caption("train")
        what = f"the {rows} again, within each class"
        if resamples.groups is not None:
            count = counted(resamples.groups.max() + 1, "whole group")
            what = f"{count} ({now.dataset.groups}) from the {rows}"
        words = (
            f"{counted(len(resamples.samples), 'resample')} so far. Each draws {what}: some come "
            "twice or more, and some not at all."
        )
        if resamples.groups is None and now.dataset.time is not None:
            words += " Rows close in time may be alike, and then the true wobble is larger."
        self.content = {"paragraphs": [["method", words]]}


class Resampler(Group):
    """Resample the training rows, and watch the coefficients and the best δ wobble.

    Whole groups are drawn where the state has groups. Test rows are never used.

    Examples
    --------
    >>> import ifda_widgets as iw
    >>> state = iw.widgets.State(iw.datasets.load_smartwatch(), "exercise", groups="person")
    >>> resampler = Resampler(state)
    >>> resampler.resample(2)
    >>> len(resampler.table)
    2
    """

    def __init__(self, state: State) -> None:
        self._state = state_of(state)
        if not isinstance(self._state, State):
            raise TypeError(
                f"state must be a State or an Explorer; got {type(state).__name__}. Make one with "
                "iw.widgets.State(table, target)."
            )
        self._kept: Resamples | None = None
        self._views = [
            kind(state, self._resamples) for kind in (_Method, _Coefficients, _BestDelta)
        ]
        buttons = [
            Button("Resample", lambda progress: self._add(1, progress), main=True),
            Button(f"Resample {_BATCH} times", lambda progress: self._add(_BATCH, progress)),
            Button("Start again", lambda _: self._clear()),
        ]
        method, *charts = self._views
        super().__init__("card", Group("bar", *buttons), method, Group("columns", *charts))

    def resample(self, times: int = 1) -> None:
        """Do as the button does."""
        if check_count("times", times) > MOST:
            raise ValueError(f"times must be at most {MOST}; got {times!r}.")
        self._add(times, ignore_progress)

    @property
    def table(self) -> pd.DataFrame:
        """A row for each resample: its "best delta", and the coefficients as fitted."""
        with self._state.lock:
            now = self._state.snapshot
            resamples = self._caught_up(now)
            directions = resamples.directions(now)
        columns = {
            f"direction {t + 1}: {name}": directions[:, j, t]
            for t in range(directions.shape[2])
            for j, name in enumerate(now.ifda.variables_)
        }
        index = pd.Index(np.arange(len(directions)) + 1, name="resample")
        return pd.DataFrame({"best delta": resamples.best_deltas, **columns}, index)

    def _resamples(self, now: Snapshot) -> Resamples:
        if self._kept is None or not self._kept.suits(now):
            self._kept = Resamples(now)
        return self._kept

    def _caught_up(self, now: Snapshot) -> Resamples:
        resamples = self._resamples(now)
        while resamples.pending(now):
            resamples.refit_one(now)
        return resamples

    def _add(self, times: int, progress: Callable[[float], None]) -> None:
        with self._state.lock:
            now = self._state.snapshot
            if not now.settings.has_directions:
                raise ValueError(_NOT_FOR_QDA)
            resamples = self._resamples(now)
            if len(resamples.samples) == MOST:
                raise ValueError(f"{MOST} resamples are the most that are kept. Start again.")
            times = min(times, MOST - len(resamples.samples))
            for done in range(times):
                resamples.add()
                self._caught_up(now)
                self._redraw()
                progress((done + 1) / times)

    def _clear(self) -> None:
        with self._state.lock:
            self._kept = None
            self._redraw()

    def _redraw(self) -> None:
        for view in self._views:
            view.redraw()
