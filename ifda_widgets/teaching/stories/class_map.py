"""The story of the class map: from a row's two distances, to its ℓDAC and its farness."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import ndtr, ndtri

from ...charts.figure import Figure
from ...charts.figures.plane import Frame, plane_figure
from ...charts.figures.points import Scene, class_map_figure, farness_position
from ...charts.style import PALETTE
from ...common.arrays import Floats
from ...core.farness import yeo_johnson
from ...models.ifda import IFDA
from ...tables.building import from_centres
from ...tables.intervals import as_intervals
from ..annotation import Label, Line, annotated, with_rows
from ..distributions import histogram_figure
from .step import MADE_UP, Step, minus, number

# These places in the centre–width plane are chosen so that every distance is a whole number.
BARYCENTRES = np.array([[-2.0, 5], [2, 5]])
PLACES = np.array([[-2.0, 8], [1, 5], [-10, 5], [6, 5]])
NAMES = ["P", "Q", "R", "S"]
# Each class has two training rows at each of these distances.
SPREAD = np.array([1, 1.5, 2, 2, 2.5, 2.5, 2.5, 3, 3.5, 4.5])
TAU = 0.99
_ALL = [0, 1, 2, 3]
_DOT = 110
_GUIDES = ("once",)  # From this table the map draws its lines and its regions' names.


def _table(places: Floats) -> pd.DataFrame:
    """With one variable and δ = ¼, a place is (centre, half the width)."""
    return from_centres(places[:, 0], 2 * places[:, 1])


class ClassMapStory:
    """Seven steps on four rows of class A, one for each region of the map."""

    def __init__(self) -> None:
        turns = np.arange(len(SPREAD))
        offsets = SPREAD[:, None] * np.column_stack([np.cos(turns), np.sin(turns)])
        training = np.vstack([mean + side * offsets for mean in BARYCENTRES for side in (-1, 1)])
        model = IFDA(0.25, orthogonality="usual")
        model.fit(_table(training), np.repeat(["A", "B"], 2 * len(SPREAD)))
        table = _table(PLACES).set_axis(NAMES)
        diagnostics = model.diagnose(table, ["A"] * len(NAMES), TAU)
        diagnostics.caption = MADE_UP
        self.rows = diagnostics.rows
        calibration = model.training_summary_.calibration
        self.fit = calibration.fits[0]
        self.own = calibration.own_distances[0].round(9)
        scene = Scene(model, as_intervals(table), diagnostics)
        self.near = plane_figure(scene, 0, Frame(6, 9))
        self.far = plane_figure(scene, 0, Frame(11, 9))
        self.map = class_map_figure(diagnostics, "A")

    def step_distances(self) -> Step:
        own, other = self._both_distances(0)
        return Step(
            "A row has two distances",
            "Row P is labelled A. Its distance to the barycentre ◆ of its own class is d. Its "
            "distance to the nearest alternative class is called DAC. The class map is computed "
            "from these two numbers.",
            [f"to its own class A: d = {own}", f"to the alternative B: DAC = {other}"],
            self._plane([0]),
        )

    def step_ldac(self) -> Step:
        ldac = self.rows.ldac[0]
        label = Label(0, ldac, f"P is at this height: {number(ldac)}", 4, -11, "left")
        sentence = f"P has ℓDAC {number(ldac)}. The next step finds its horizontal position."
        return Step(
            "The vertical axis: is another class nearer?",
            "ℓDAC converts the difference d − DAC to a number between 0 and 1. It is near 0 when "
            "the row's own class is much nearer, and ½ when the two distances are equal. We "
            "divide the difference by 2, as the paper's figures do, although its printed formula "
            "does not.",
            [
                f"d − DAC = {self._gap(0)}",
                f"ℓDAC = 1 / (1 + exp(−(d − DAC) / 2)) = 1 / (1 + exp("
                f"{number((self.rows.dac[0] - self.rows.distance[0]) / 2)})) = {number(ldac)}",
            ],
            self._plane([0]),
            self._map([], sentence, label, lines=[Line(0, ldac, 4, ldac, True)], without=_GUIDES),
        )

    def step_farness(self) -> Step:
        fit = self.fit
        distance = self.rows.distance[0]
        standardised = (distance - fit.median) / fit.spread
        transformed = yeo_johnson(np.array([standardised]))(fit.power)[0]
        z = number(self.rows.score[0])
        across = float(farness_position(self.rows.score[0]))
        up = self.rows.ldac[0]
        farness = self._farness_of(0)
        label = Label(across, 0.9, f"farness {farness}", 6, 0, "left")
        lines = [Line(0, up, 4, up, True), Line(across, 0, across, 1, True)]
        return Step(
            "The horizontal axis: is the row far from its class?",
            "We compare d with the distances of A's own training rows. Farness is approximately "
            "the proportion of them that are smaller than d. It comes from a fitted distribution, "
            "so it can distinguish far from very far. MAD, the scaled median absolute deviation, "
            "is a robust estimate of the standard deviation.",
            [
                f"(d − median) / MAD = ({minus(distance, fit.median)}) / {number(fit.spread)} = "
                f"{number(standardised)}",
                f"the Yeo–Johnson transformation, with λ = {number(fit.power)}, reduces the "
                f"skewness: {number(transformed)}",
                f"standardised again: z = ({minus(transformed, fit.location)}) / "
                f"{number(fit.scale)} = {z}",
                f"farness = Φ({z}) = {farness}",
            ],
            self._histogram([0]),
            self._map([], f"P has farness {farness}.", label, lines=lines, without=_GUIDES),
        )

    def step_point(self) -> Step:
        return Step(
            "The row is a point on the map",
            "Farness is on the horizontal axis, and ℓDAC is on the vertical axis. The farness "
            "axis is stretched near 1, where the unusual rows are. The colour shows the predicted "
            "class.",
            [self._summary(0)],
            self._plane([0]),
            self._map([0], f"P is at {self._at(0)}.", without=_GUIDES),
        )

    def step_upper_half(self) -> Step:
        label = Label(4, 0.5, "above ½: misclassified", 0, -11, "right")
        sentence = f"Q is at {self._at(1)}, directly above P."
        return Step(
            "Above one half, the row is misclassified",
            "Q is also labelled A, and it is as far from A as P is. But Q is nearer to B than to "
            "A, so its predicted class is B, and it is in the upper half of the map.",
            [self._summary(row) for row in (0, 1)],
            self._plane([0, 1]),
            self._map([0, 1], sentence, label, without=("cut",)),
        )

    def step_threshold(self) -> Step:
        cut = self.fit.distance_at(float(ndtri(TAU)))
        far = " and ".join(np.array(NAMES)[self.rows.local_outlier])
        return Step(
            "Beyond τ, the row is unusual for its class",
            "R and S are farther from A than any of its training rows. R is also far from B, so "
            "it is a global outlier ▲. S is not a global outlier, because its distance to B is "
            "typical for a row of B.",
            [f"farness reaches τ = {TAU} at d = {number(cut)}", *map(self._summary, (2, 3))],
            self._histogram(_ALL, cut),
            self._map(_ALL, f"{far} are beyond τ.", without=("regions[",)),
        )

    def step_regions(self) -> Step:
        return Step(
            "Four regions, and what to do in each",
            "The two lines answer two questions about each row. Is its predicted class right or "
            "wrong? Is the row typical of its own class, or unusual?",
            [
                "P is in “Right and typical”. You do not need to do anything.",
                "Q is in “Wrong, but typical”. The classes overlap here, so look for a better "
                "variable.",
                "R is in “Right, unusual”. Check its measurements.",
                "S is in “Wrong, unusual”. Check its label.",
            ],
            self._plane(_ALL, measured=False),
            self._map(_ALL, self.map.sentence),
        )

    def _both_distances(self, row: int) -> tuple[str, str]:
        return number(self.rows.distance[row]), number(self.rows.dac[row])

    def _gap(self, row: int) -> str:
        own, other = self._both_distances(row)
        return f"{own} − {other} = {number(self.rows.distance[row] - self.rows.dac[row])}"

    def _farness_of(self, row: int) -> str:
        farness = ndtr(self.rows.score[row])
        return "over 0.999" if farness > 0.999 else number(farness)

    def _at(self, row: int) -> str:
        return f"farness {self._farness_of(row)} and ℓDAC {number(self.rows.ldac[row])}"

    def _summary(self, row: int) -> str:
        return f"{NAMES[row]}: d − DAC = {self._gap(row)}; {self._at(row)}"

    def _plane(self, shown: list[int], measured: bool = True) -> Figure:
        """Draw some rows, and measure the last one's distances."""
        labels = [Label(PLACES[row, 0], PLACES[row, 1], NAMES[row], dy=-16) for row in shown]
        labels += [Label(x, y, "AB"[k], dy=20) for k, (x, y) in enumerate(BARYCENTRES)]
        lines = []
        sentence = "All four rows are labelled A. Those on B's side are misclassified ✕."
        if measured:
            row = shown[-1]
            own, other = self._both_distances(row)
            x, y = PLACES[row]
            lines = [Line(x, y, a, b, bool(k)) for k, (a, b) in enumerate(BARYCENTRES)]
            (ax, ay), (bx, by) = (PLACES[row] + BARYCENTRES) / 2  # These are the lines' middles.
            if ay == y:  # Both lines are level.
                labels.append(Label(ax, ay, f"d = {own}", -4, -12))
                labels.append(Label(bx, by, f"DAC = {other}", 6, -18, "left"))
            else:
                labels.append(Label(ax, ay, f"d = {own}", -6, 0, "right"))
                labels.append(Label(bx, by, f"DAC = {other}", 8, -6, "left"))
            sentence = f"{NAMES[row]} is at distance {own} from A and {other} from B."
        note = f"{MADE_UP} · colour: true class · shading: the nearest barycentre"
        figure = replace(_only(self.far if shown == _ALL else self.near, shown), colour="")
        return annotated(figure, labels, lines, ("beyond",), sentence=sentence, note=note)

    def _histogram(self, shown: list[int], cut: float | None = None) -> Figure:
        note = f"{MADE_UP} · numbers: rows in each bar"
        titles = ("Distances of A's training rows to A", note, "Distance, d")
        figure = histogram_figure(self.own, np.arange(0.25, 10, 0.5), titles, colour=PALETTE[0])
        bars = [bar for bar in figure.records()["bars"] if bar["count"]]
        labels = [Label((b["x"] + b["end"]) / 2, b["y"], str(b["count"]), dy=10) for b in bars]
        top = 0.8 * max(bar["y"] for bar in bars)
        distances = self.rows.distance.round(9)
        lines = []
        for distance in np.unique(distances[shown]):
            names = ", ".join(NAMES[row] for row in shown if distances[row] == distance)
            labels.append(Label(distance, top, f"{names}\nd = {distance:g}", 4, 0, "left"))
            lines.append(Line(distance, 0, distance, top, True))
        if cut:
            labels.append(Label(cut, 1.2 * top, f"τ = {TAU}", 4, 0, "left"))
            lines.append(Line(cut, 0, cut, 1.2 * top))
        last = distances[shown[-1]]
        sentence = (
            f"Of A's {len(self.own)} training rows, {(self.own < last).sum()} are nearer than "
            f"{last:g}, and {(self.own > last).sum() or 'none'} are farther."
        )
        return annotated(figure, labels, lines, sentence=sentence)

    def _map(self, shown: list[int], sentence: str, *labels: Label, **options: Any) -> Figure:
        """Draw some rows on the class map. ``options`` go to :func:`annotated`."""
        across = farness_position(self.rows.score)
        names = [Label(across[k], self.rows.ldac[k], NAMES[k], -10, 0, "right") for k in shown]
        return annotated(_only(self.map, shown), [*names, *labels], sentence=sentence, **options)


def _only(figure: Figure, shown: list[int]) -> Figure:
    """Keep some rows' points, and draw them large."""
    kept = np.flatnonzero(np.isin(figure.data["points"]["row"], shown))
    points = with_rows(figure, points=kept).data["points"] | {"dot": np.full(len(kept), _DOT)}
    params = figure.params | {"dot": _DOT}
    return replace(figure, data=figure.data | {"points": points}, params=params)
