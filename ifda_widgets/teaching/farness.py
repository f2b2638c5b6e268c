"""A widget that shows how a class's distances become farness, and what the threshold τ cuts off."""

from typing import Any

import numpy as np
from scipy.special import ndtri
from scipy.stats import norm

from ..analysis.snapshot import Snapshot
from ..charts.classes import Classes
from ..charts.figure import Figure
from ..charts.look import Look
from ..charts.style import notes
from ..common.arrays import Floats
from ..core.farness import Farness
from ..explorer.controls import ClassChoice, TauChoice
from ..explorer.linked import Linked
from ..explorer.state import State
from ..explorer.view import View
from ..ui.base import Group
from .distributions import histogram_figure

_TOPICS = frozenset({"fit", "tau", "map_class"})


def _calibration(snapshot: Snapshot) -> tuple[Floats, Farness, float]:
    """Return the class's training distances, its transform, and the distance at τ."""
    classes = list(snapshot.model.classes_)
    calibration = snapshot.model.training_summary_.calibration
    if snapshot.map_class not in classes:
        raise ValueError(f"{snapshot.map_class!r} has no training rows. Choose another class.")
    code = classes.index(snapshot.map_class)
    fit = calibration.fits[code]
    return calibration.own_distances[code], fit, fit.distance_at(float(ndtri(snapshot.tau)))


def _histogram(
    snapshot: Snapshot,
    look: Look,
    values: Floats,
    span: tuple[float, float],
    cut: float,
    words: tuple[str, str, str],
    **options: Any,
) -> Figure:
    """Draw a number for each training row of the class. See :func:`histogram_figure`."""
    title, note, axis = words
    edges = np.linspace(*span, int(np.clip(3 * np.sqrt(len(values)), 14, 40)))
    held = ", each held out" if snapshot.settings.farness == "held_out" else ""
    rows = f"the {len(values):,} of {snapshot.map_class}{held}"
    words = (title, notes(rows, note), axis)
    name = str(snapshot.map_class)
    (colour,) = look.colours_of([name], [Classes.of(snapshot.rows, snapshot.map_class).key[name]])
    threshold = (cut, f"τ = {snapshot.tau:g}")
    return histogram_figure(values, edges, words, colour=colour, cut=threshold, **options)


class _Distances(View):
    follows = _TOPICS

    def figure(self, snapshot: Snapshot) -> Figure:
        distances, _, cut = _calibration(snapshot)
        high = 1.08 * max(distances.max(), min(cut, 2 * distances.max())) or 1.0
        words = ("Distances to their own class", "", "Distance")
        return _histogram(snapshot, self.look, distances, (0, high), cut, words)


class _Scores(View):
    follows = _TOPICS

    def figure(self, snapshot: Snapshot) -> Figure:
        distances, fit, _ = _calibration(snapshot)
        z = np.linspace(-4, 5, 91)
        note = "line: standard normal distribution; the end bars include all values beyond"
        words = ("After the robust transformation", note, "Score z; farness is Φ(z)")
        cut = float(ndtri(snapshot.tau))
        scores = fit.score(distances)
        return _histogram(snapshot, self.look, scores, (-4, 5), cut, words, curve=(z, norm.pdf(z)))


class _Verdict(Linked):
    script = "text.js"
    follows = _TOPICS

    def show(self, snapshot: Snapshot) -> None:
        distances, fit, cut = _calibration(snapshot)
        tau = snapshot.tau
        n = len(distances)
        beyond = int((fit.score(distances) > ndtri(tau)).sum())
        where = f"at distance {cut:.3g}" if np.isfinite(cut) else "at no finite distance"
        pooled = (
            ", estimated from all the classes because this one has too few distances"
            if fit.pooled
            else ""
        )
        words = (
            f"The transformation has λ = {fit.power:.2f}{pooled}. Farness reaches τ = {tau:g} "
            f"{where}, and {beyond:,} of {n:,} rows are beyond it. A normal distribution would "
            f"give {(1 - tau) * n:.1f} on average."
        )
        self.content = {"paragraphs": [["result", words]]}


class FarnessView(Group):
    """One class's distances, their robust transformation, and what τ cuts off.

    The left histogram holds the distances from a class's training rows to their own class. The
    right one holds the scores z that they become, against the standard normal curve. A row's
    farness is Φ(z), and the bars past the threshold τ are red.

    Parameters
    ----------
    state : State or Explorer
        The analysis to follow. The view's two controls set its ``map_class`` and its ``tau``.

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
