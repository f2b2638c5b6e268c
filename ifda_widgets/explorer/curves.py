"""The views with δ across. A click on either sets δ."""

import time
from collections import deque
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from ..analysis.accuracy import AccuracyCurve
from ..analysis.snapshot import Snapshot
from ..analysis.summary import WHY_UNEDITED
from ..charts.figure import Figure
from ..charts.figures.curves import accuracy_figure, accuracy_sentence, ratio_curve_figure
from ..charts.style import counted, notes
from ..core.latent import MAX_DELTA
from ..core.solvers.solve import AUTO_EXACT_LIMIT
from .shared import StateLike
from .view import View

_TURN = 0.015  # After so many seconds of work, a move of the slider gets its turn.
_KEPT = 6  # So many curves are kept: one for each part of the rows, under each orthogonality.
_CAVEATS = {
    "train": "Training accuracy is optimistic. To choose δ,",
    "test": "Choosing δ on these rows adds bias, so",
    "new": "Choosing δ on these rows adds bias, so",
}


class _AgainstDelta(View):
    needs = "delta"
    otherwise = (
        "{classifier} has no δ, so there is no curve. The Compare tab compares it with IFDA."
    )

    def on_click(self, datum: dict[str, Any] | None, x: float, y: float) -> None:
        self.state.update(delta=round(min(max(x, 0), MAX_DELTA), 3))

    def _method(self, snapshot: Snapshot) -> str:
        searched = (
            snapshot.settings.solver == "exact"
            and len(snapshot.settings.variables) > AUTO_EXACT_LIMIT
        )
        return "curve by search" if searched else ""


class RatioCurve(_AgainstDelta):
    """Each direction's ratio against δ, with the current point. A click sets δ.

    ``state`` is the :class:`State` or Explorer to follow. ``legend=False`` hides the legend, and
    ``height`` is in pixels. ``traits`` are a look of its own, or those of any Jupyter widget.
    """

    follows = frozenset({"fit"})

    def figure(self, snapshot: Snapshot) -> Figure:
        deltas = snapshot.training.grid
        ratios = np.array([snapshot.solution_at(delta).ratios for delta in deltas])
        current = snapshot.settings.delta, snapshot.model.ratios_
        return ratio_curve_figure(np.array(deltas), ratios, *current, self._method(snapshot))


class AccuracyView(_AgainstDelta):
    """Accuracy against δ, with its band.

    Drawing computes none of the curve. The browser asks for it a little at a time, once the page
    is painted and while the controls are at rest. After that it asks for the directions at the
    slider's other stops, nearest first, so that a move need not wait for the solver.
    """

    follows = frozenset({"fit", "rows"})
    advice = "use Tune"

    def __init__(self, state: StateLike, **options: Any) -> None:
        self._curves: deque[AccuracyCurve] = deque(maxlen=_KEPT)
        super().__init__(state, **options)

    def figure(self, snapshot: Snapshot) -> Figure | None:
        curve = self._curve_of(snapshot)
        if not snapshot.rows.is_labelled:
            return None
        found = "The curve is being computed…"
        if not curve.pending:
            found = accuracy_sentence(curve.points, snapshot.settings.rule)
        note = notes(self._band_words(snapshot, curve), self._method(snapshot))
        current = snapshot.settings.delta, snapshot.diagnostics.accuracy
        sentence = f"{found} {_CAVEATS[snapshot.part]} {self.advice}."
        if snapshot.dataset.is_edited(snapshot.part):
            sentence += f" {WHY_UNEDITED}"
        return accuracy_figure(curve.points, current, note, sentence)

    def draw(self, figure: Figure | None, **more: Any) -> None:
        snapshot = self.state.snapshot
        with self.hold_sync():
            self.work_ahead = len(snapshot.stops_to_solve()) if figure else 0
            super().draw(figure, pending=self._curve_of(snapshot).pending, **more)

    def on_more(self) -> None:
        with self.state.lock:
            snapshot = self.state.snapshot
            if not snapshot.offers(self.needs):
                return  # The classifier changed while the request was on its way.
            curve = self._curve_of(snapshot)
            if curve.pending:
                for _ in _one_turn(range(curve.pending)):
                    curve.add_point()
                self.redraw()
            else:
                for delta in _one_turn(snapshot.stops_to_solve()):
                    snapshot.solution_at(delta)
                self.work_ahead = len(snapshot.stops_to_solve())

    def _curve_of(self, snapshot: Snapshot) -> AccuracyCurve:
        for curve in self._curves:
            if curve.snapshot.has_same_curves(snapshot):
                return curve
        self._curves.append(AccuracyCurve(snapshot))
        return self._curves[-1]

    def _band_words(self, snapshot: Snapshot, curve: AccuracyCurve) -> str:
        if curve.band.n_groups is None:
            return "95% band, resampling rows"
        if curve.band.n_groups == 1:
            return f"no band: all rows have one {snapshot.dataset.groups}"
        groups = counted(curve.band.n_groups, "group")
        return f"95% band, resampling {groups} ({snapshot.dataset.groups})"


def _one_turn(jobs: Iterable[float]) -> Iterator[float]:
    """Yield the first job, and more until it is the slider's turn."""
    deadline = time.monotonic() + _TURN
    for job in jobs:
        yield job
        if time.monotonic() > deadline:
            return
