"""A widget for turning a direction α by hand, to see how the Fisher ratio depends on it."""

from collections.abc import Hashable, Sequence
from dataclasses import replace
from typing import Any

import altair as alt
import numpy as np
import pandas as pd

from ..analysis.dataset import Dataset
from ..charts.classes import Classes
from ..charts.figure import Figure
from ..charts.style import MUTED, by_class, layer, notes, place
from ..charts.thinning import thin
from ..common.inputs import Delta, TableLike
from ..core.latent import MAX_DELTA, resolve_delta
from ..models.ifda import IFDA
from ..models.training import Training
from ..tables.building import from_centres
from ..tables.intervals import as_intervals
from ..ui.base import Group
from ..ui.canvas import Plot
from ..ui.inputs import Button, Paragraphs, Slider
from .angles import angle_of, angles_figure, ratio_at, unit_vectors
from .annotation import with_rows
from .shadows import arrow_table, boxes_table, shadow_layers, shadow_tables


def shadows_figure(training: Training, degrees: float) -> Figure:
    """``training`` has two variables, centred on zero and on comparable scales."""
    drawn = thin(np.ones(len(training.data), bool), None, 90)
    rows = drawn.rows[np.argsort(training.codes[drawn.rows], kind="stable")]
    data = training.data.take(rows)
    classes = Classes.named(training.classes)
    given = classes.hue(training.codes[rows])
    reach = float(np.hypot(*np.abs(data.bounds()).max(2).T).max())
    alpha = unit_vectors(degrees)
    # Each shadow has its own track, parallel to the direction and clear of the rectangles.
    tracks = np.outer(reach * np.linspace(0.9, 1.22, len(rows)), unit_vectors(degrees - 90))
    tables = shadow_tables(data, given, alpha, tracks)
    tables["boxes"] = boxes_table(data, given)
    tables["arrow"] = arrow_table(0, 1.25 * reach * alpha, ["α"])
    extent = [-1.5 * reach, 1.5 * reach]
    names = [f"{name}, standardised" for name in data.names]
    params = classes.params | {"across": extent, "upward": extent, "names": names}
    note = notes(data.caption, drawn.note, "drag to turn α")
    title = "Rectangles and their shadows"
    figure = Figure(_draw, tables, title, note, params, height=340, square=True)
    # The rays of one rectangle are enough to show how a shadow is cast.
    farthest = int(np.abs(data.centres @ alpha).argmax())
    return with_rows(figure, rays=[farthest, len(rows) + farthest])


def _draw() -> Any:
    once = layer("arrow")  # It has one row.
    axis = once.mark_rule(color=MUTED, opacity=0.4)

    def axis_name(variable: int, **look: Any) -> Any:
        text = alt.ExprRef(expr=f"names[{variable}]")
        return once.mark_text(text=text, y="height", color=MUTED, **look)

    return alt.layer(
        axis.encode(x=alt.XDatum(0, axis=None)),
        axis.encode(y=alt.YDatum(0, axis=None)),
        axis_name(0, x="width", align="right", baseline="bottom"),
        axis_name(1, x=0, angle=270, align="left", baseline="top"),
        *shadow_layers(place, by_class("given", None, orient="top-left"), weight=1),
    )


_ANGLES = np.linspace(0, 180, 361)


def two_peaks() -> pd.DataFrame:
    """Simulate two classes whose ratio has a low peak on the side where SLSQP starts."""
    rng = np.random.default_rng(13)
    second = np.repeat([0, 1], 15)[:, None]
    centres = rng.normal(size=(30, 2)) + second * np.array([1.5, -1.2])
    ranges = rng.uniform(0.8, 1.6, (30, 2)) + second * 1.7
    table = from_centres(centres, ranges)
    table["class"] = np.where(second[:, 0], "wide", "narrow")
    table.attrs["simulated"] = True
    return table


class DirectionDial(Group):
    """Turn α by hand over two variables, and see the Moore shadows and the ratio at each angle.

    The variables are standardised first, so that angles on the screen are true angles. The highest
    ratio does not depend on that.

    Parameters
    ----------
    data : DataFrame, optional
        An interval table. By default, a simulated sample on which SLSQP misses the global optimum.
    target : column name, default "class"
        The column of ``data`` that holds the classes.
    variables : two column names, optional
        By default, the table's first two variables.
    delta : float or str, default 0.25
        The δ to start at: a number from 0 to 1/4, or the name of a latent distribution.
    angle : float, default 70
        The angle of α to start at, in degrees from the first variable's axis.

    Attributes
    ----------
    ratios : dict
        The Fisher ratio at the "global optimum", at the answer of "SLSQP", and at "your α".

    Examples
    --------
    >>> dial = DirectionDial(angle=90)
    >>> dial.ratios["SLSQP"] < dial.ratios["global optimum"]
    True
    """

    def __init__(
        self,
        data: TableLike | None = None,
        target: Hashable = "class",
        variables: Sequence[Hashable] | None = None,
        delta: Delta = 0.25,
        angle: float = 70,
    ) -> None:
        dataset = Dataset.of(two_peaks() if data is None else data, target)
        default = dataset.default_variables[:2]
        names = dataset.check_variables(default if variables is None else variables)
        raw = Training.from_table(as_intervals(dataset.table, names), dataset.training_labels)
        if len(names) != 2 or raw.most_components != 2:
            raise ValueError(
                "The dial needs two variables, neither constant nor a copy of the other."
            )
        centres = (raw.data.centres - raw.data.centres.mean(0)) / raw.deviations
        standardised = replace(raw.data, centres=centres, ranges=raw.data.ranges / raw.deviations)
        self._training = Training.from_codes(standardised, raw.classes, raw.codes)
        self._angle = Slider("Angle of α, in degrees", angle % 180, (0, 180, 1), self._show)
        self._delta = Slider("δ", resolve_delta(delta), (0, MAX_DELTA, 0.005), self._solve)
        self._shadows = Plot(lambda start, end, first: self._turn(round(angle_of(end) % 180)))
        self._curve = Plot(lambda start, end, first: self._turn(round(np.clip(end[0], 0, 180))))
        self._result = Paragraphs()
        jumps = [
            Button("Go to the global optimum", lambda _: self._turn(self._found["global optimum"])),
            Button("Go to SLSQP's answer", lambda _: self._turn(self._found["SLSQP"])),
        ]
        super().__init__(
            "card",
            Group("columns", self._angle, self._delta),
            Group("bar", *jumps, self._result),
            Group("columns", self._shadows, self._curve),
        )
        self._solve()

    @property
    def ratios(self) -> dict[str, float]:
        """The ratio at the "global optimum", at the answer of "SLSQP", and at "your α"."""
        return {name: ratio for name, (_, ratio) in self._points().items()}

    def _points(self) -> dict[str, tuple[float, float]]:
        """Return the angle and the ratio of each direction that is marked on the curve."""
        angles = self._found | {"your α": self._angle.value}
        ratios = ratio_at(self._training, self._delta.value, np.array(list(angles.values())))
        return {name: (angles[name], float(ratios[k])) for k, name in enumerate(angles)}

    def _turn(self, degrees: float) -> None:
        self._angle.show_value(float(degrees))
        self._show()

    def _solve(self) -> None:
        self._found: dict[str, float] = {}
        for name, solver in (("global optimum", "exact"), ("SLSQP", "slsqp")):
            solution = IFDA(self._delta.value, 1, solver=solver).solve(self._training)
            self._found[name] = float(angle_of(solution.directions[:, 0]) % 180)
        self._show()

    def _show(self) -> None:
        self._shadows.draw(shadows_figure(self._training, self._angle.value))
        curve = ratio_at(self._training, self._delta.value, _ANGLES)
        self._curve.draw(angles_figure(_ANGLES, curve, self._points(), self._training.data.caption))
        x, y = unit_vectors(self._angle.value)
        best, slsqp, yours = self.ratios.values()
        verdict = "also finds it" if slsqp > best * (1 - 1e-6) else f"stops at {slsqp:.3f}"
        words = (
            f"The direction α = ({x:.2f}, {y:.2f}) has ratio {yours:.3f}. The global optimum is "
            f"{best:.3f}, and the optimiser SLSQP {verdict}."
        )
        self._result.say(("result", words))
