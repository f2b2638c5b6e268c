"""The story of the class map: from a row's two distances, to its ℓDAC and its farness."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import ndtr, ndtri

from ...charts.figure import Figure
from ...charts.figures.plane import Frame, plane_figure
from ...charts.figures.points import class_map_figure, farness_position
from ...charts.style import PALETTE
from ...common.arrays import Floats
from ...core.farness import yeo_johnson
from ...models.ifda import IFDA
from ...tables.building import from_centres
from ...tables.intervals import as_intervals
from ..annotation import Label, Line, annotated, with_rows
from ..distributions import histogram_figure
from .step import MADE_UP, Step, minus, number

# Places in the centre–width plane, chosen so that every distance is a whole number.
BARYCENTRES = np.array([[-2.0, 5], [2, 5]])
PLACES = np.array([[-2.0, 8], [1, 5], [-10, 5], [6, 5]])
NAMES = ["P", "Q", "R", "S"]
# Each class has two training rows at each of these distances.
SPREAD = np.array([1, 1.5, 2, 2, 2.5, 2.5, 2.5, 3, 3.5, 4.5])
TAU = 0.99
_ALL = [0, 1, 2, 3]
_DOT = 110
_GUIDES = ("once",)  # The table from which the map draws its lines and its regions' names.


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
        self.near = plane_figure(model, as_intervals(table), diagnostics, 0, Frame(6, 9))
        self.far = plane_figure(model, as_intervals(table), diagnostics, 0, Frame(11, 9))
        self.map = class_map_figure(diagnostics, "A")

    def step_distances(self) -> Step:
        own, other = self._both_distances(0)
        return Step(
            "A row has two distances",
            "Row P is labelled A. It has a distance d to the barycentre ◆ of its own class, and a "
            "distance to the nearest alternative class, called DAC. The class map is made of "
            "these two numbers.",
            [f"to its own class A: d = {own}", f"to the alternative B: DAC = {other}"],
            self._plane([0]),
        )

    def step_ldac(self) -> Step:
        ldac = self.rows.ldac[0]
        label = Label(0, ldac, f"P is at this height: {number(ldac)}", 4, -11, "left")
        sentence = f"P has ℓDAC {number(ldac)}. Its place across is still to be found."
        return Step(
            "Up: is another class nearer?",
            "ℓDAC squeezes the difference d − DAC to between 0 and 1. It is near 0 where the row's "
            "own class is far nearer, and ½ at a tie. The halving is that of the paper's figures; "
            "its printed formula has none.",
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
            "Across: is that far, for this class?",
            "Compare d with the distances of A's own training rows. Farness is about the share of "
            "them that are nearer. It is read from a smooth curve fitted to them, so that it can "
            "tell far from very far. MAD is a standard deviation that outliers cannot sway.",
            [
                f"(d − median) / MAD = ({minus(distance, fit.median)}) / {number(fit.spread)} = "
                f"{number(standardised)}",
                f"Yeo–Johnson with λ = {number(fit.power)} takes out any skew: "
                f"{number(transformed)}",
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
            "Farness goes across and ℓDAC goes up. The farness axis is stretched near 1, where "
            "the unusual rows are. The colour is the class that the row is given.",
            [self._summary(0)],
            self._plane([0]),
            self._map([0], f"P is at {self._at(0)}.", without=_GUIDES),
        )

    def step_upper_half(self) -> Step:
        label = Label(4, 0.5, "above ½: misclassified", 0, -11, "right")
        sentence = f"Q is at {self._at(1)}, straight above P."
        return Step(
            "Above one half, the row is misclassified",
            "Q is labelled A too, and is just as far from A as P is. But B is nearer still, so Q "
            "is given class B and lands in the upper half.",
            [self._summary(row) for row in (0, 1)],
            self._plane([0, 1]),
            self._map([0, 1], sentence, label, without=("cut",)),
        )

    def step_threshold(self) -> Step:
        cut = self.fit.distance_at(float(ndtri(TAU)))
        far = " and ".join(np.array(NAMES)[self.rows.local_outlier])
        return Step(
            "Past τ, the row is unusual for its class",
            "R and S are farther from A than any of its training rows. R is far from B as well, "
            "which makes it a global outlier ▲. S is not: it could pass for a row of B.",
            [f"farness passes τ = {TAU} at d = {number(cut)}", *map(self._summary, (2, 3))],
            self._histogram(_ALL, cut),
            self._map(_ALL, f"{far} are past τ.", without=("Wrong", "Right")),
        )

    def step_regions(self) -> Step:
        return Step(
            "Four regions, and what to do in each",
            "The two lines ask two questions of each row: is it given its own class, and is it "
            "like the rest of that class?",
            [
                "P, right and typical: nothing to do",
                "Q, wrong but typical: the classes overlap; look for a better variable",
                "R, right but unusual: check its measurements",
                "S, wrong and unusual: check its label",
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
        sentence = "All four rows are labelled A. Those in B's half are misclassified ✕."
        if measured:
            row = shown[-1]
            own, other = self._both_distances(row)
            x, y = PLACES[row]
            lines = [Line(x, y, a, b, bool(k)) for k, (a, b) in enumerate(BARYCENTRES)]
            (ax, ay), (bx, by) = (PLACES[row] + BARYCENTRES) / 2  # The middles of the two lines.
            if ay == y:  # Both lines are level.
                labels.append(Label(ax, ay, f"d = {own}", -4, -12))
                labels.append(Label(bx, by, f"DAC = {other}", 6, -18, "left"))
            else:
                labels.append(Label(ax, ay, f"d = {own}", -6, 0, "right"))
                labels.append(Label(bx, by, f"DAC = {other}", 8, -6, "left"))
            sentence = f"{NAMES[row]} is {own} from A and {other} from B."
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
            f"{last:g}, and {(self.own > last).sum() or 'none'} farther."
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
