"""The farness view."""

from typing import Any

import numpy as np
from scipy.special import ndtri
from scipy.stats import norm

from ..analysis.snapshot import Snapshot
from ..charts.classes import Classes
from ..charts.figure import Figure
from ..charts.style import notes
from ..common.arrays import Floats
from ..core.farness import Farness
from ..explorer.base import Group, script
from ..explorer.controls import ClassChoice, TauChoice
from ..explorer.linked import Linked
from ..explorer.state import State
from ..explorer.view import View
from .distributions import histogram_figure

_TOPICS = frozenset({"fit", "tau", "map_class"})


def _own(snapshot: Snapshot) -> tuple[Floats, Farness, float]:
    """Return the class's training distances, its transform, and the distance at τ."""
    classes, calibration = (
        list(snapshot.model.classes_),
        snapshot.model.training_summary_.calibration,
    )
    if snapshot.map_class not in classes:
        raise ValueError(f"{snapshot.map_class!r} has no training rows. Choose another class.")
    code = classes.index(snapshot.map_class)
    fit = calibration.fits[code]
    return calibration.own_distances[code], fit, fit.distance_at(float(ndtri(snapshot.tau)))


class _Distances(View):
    follows = _TOPICS

    def _histogram(
        self,
        snapshot: Snapshot,
        values: Floats,
        low: float,
        high: float,
        curve: Any,
        title: str,
        note: str,
        axis: str,
        cut: float,
    ) -> Figure:
        edges = np.linspace(low, high, int(np.clip(3 * np.sqrt(len(values)), 14, 40)))
        held = ", each held out" if snapshot.settings.farness == "held_out" else ""
        colour = Classes.of(snapshot.rows, snapshot.map_class).key[str(snapshot.map_class)]
        rows = notes(
            snapshot.data.caption,
            f"{len(values):,} training rows of {snapshot.map_class}{held}",
            note,
        )
        return histogram_figure(
            values, edges, curve, (title, rows, axis), colour, (cut, f"τ = {snapshot.tau:g}")
        )

    def figure(self, snapshot: Snapshot) -> Figure:
        distances, _, cut = _own(snapshot)
        high = 1.08 * max(distances.max(), min(cut, 2 * distances.max())) or 1.0
        return self._histogram(
            snapshot,
            distances,
            0,
            high,
            ([], []),
            "Distances to their own class",
            "",
            "Distance",
            cut,
        )


class _Scores(_Distances):
    def figure(self, snapshot: Snapshot) -> Figure:
        distances, fit, _ = _own(snapshot)
        z = np.linspace(-4, 5, 91)
        title, note = (
            "After the robust transformation",
            "line: standard normal; the end bars take what lies beyond",
        )
        return self._histogram(
            snapshot,
            fit.score(distances),
            -4,
            5,
            (z, norm.pdf(z)),
            title,
            note,
            "Score z; farness is Φ(z)",
            float(ndtri(snapshot.tau)),
        )


class _Verdict(Linked):
    _esm = script("text.js")
    follows = _TOPICS

    def show(self, snapshot: Snapshot) -> None:
        distances, fit, cut = _own(snapshot)
        tau, n = snapshot.tau, len(distances)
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
