"""The farness view."""

from typing import Any, ClassVar

import numpy as np
from scipy.special import ndtri
from scipy.stats import norm

from ...charts.figure import Figure
from ...charts.figures.distributions import histogram_figure
from ...charts.style import class_colours, notes
from ...core.common import Floats
from ...core.farness import Farness
from ..base import Group, Linked, asset
from ..controls import ClassChoice, TauChoice
from ..state import State
from ..views import View

_TOPICS = {"fit", "tau", "map_class"}


def _own(state: State) -> tuple[Floats, Farness, float, int]:
    """Return the class's training distances, its transform, the distance at τ, and its code."""
    classes, calibration = list(state.model.classes_), state.model._calibration
    if state._map_class not in classes:
        raise ValueError(f"{state._map_class!r} has no training rows. Choose another class.")
    code = classes.index(state._map_class)
    fit = calibration.fits[code]
    return calibration.own_distances[code], fit, fit.distance_at(float(ndtri(state._tau))), code


class _Distances(View):
    _topics: ClassVar[set[str]] = _TOPICS

    def _histogram(
        self,
        values: Floats,
        low: float,
        high: float,
        curve: Any,
        title: str,
        note: str,
        axis: str,
        cut: float,
    ) -> Figure:
        state = self.state
        edges = np.linspace(low, high, int(np.clip(3 * np.sqrt(len(values)), 14, 40)))
        colour = class_colours(len(state.model.classes_))[_own(state)[3]]
        rows = notes(
            state._data.caption, f"{len(values):,} training rows of {state._map_class}", note
        )
        return histogram_figure(
            values, edges, curve, (title, rows, axis), colour, (cut, f"τ = {state._tau:g}")
        )

    def _make(self) -> Figure:
        distances, _, cut, _ = _own(self.state)
        high = 1.08 * max(distances.max(), min(cut, 2 * distances.max())) or 1.0
        return self._histogram(
            distances, 0, high, ([], []), "Distances to the class barycentre", "", "Distance", cut
        )


class _Scores(_Distances):
    def _make(self) -> Figure:
        distances, fit, _, _ = _own(self.state)
        z = np.linspace(-4, 5, 91)
        title, note = (
            "After the robust transformation",
            "line: standard normal; the end bars take what lies beyond",
        )
        return self._histogram(
            fit.score(distances),
            -4,
            5,
            (z, norm.pdf(z)),
            title,
            note,
            "Score z; farness is Φ(z)",
            float(ndtri(self.state._tau)),
        )


class _Verdict(Linked):
    _esm = asset("dom.js", "text.js")
    _topics: ClassVar[set[str]] = _TOPICS

    def _refresh(self) -> None:
        distances, fit, cut, _ = _own(self.state)
        tau, n = self.state._tau, len(distances)
        beyond = int((fit.score(distances) > ndtri(tau)).sum())
        where = f"at distance {cut:.3g}" if np.isfinite(cut) else "nowhere"
        pooled = " (pooled with the other classes: too few distances)" if fit.pooled else ""
        words = (
            f"λ = {fit.power:.2f}{pooled}. τ = {tau:g} cuts {where}: {beyond:,} of {n:,} rows, "
            f"where a normal sample would lose {(1 - tau) * n:.1f}."
        )
        self.content = {"paragraphs": [["result", words]]}


class FarnessView(Group):
    """One class's distances, their robust transformation, and what τ cuts off.

    Examples
    --------
    >>> import ifda_widgets as iw
    >>> view = FarnessView(iw.widgets.State(iw.datasets.load_weather(), target="season"))
    """

    def __init__(self, state: State) -> None:
        super().__init__(
            "card",
            Group("bar", ClassChoice(state), TauChoice(state), _Verdict(state)),
            Group("columns", _Distances(state), _Scores(state)),
        )
