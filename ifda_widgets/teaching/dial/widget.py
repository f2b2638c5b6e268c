"""The direction dial."""

from collections.abc import Hashable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ...analysis.dataset import Dataset
from ...charts.classes import Classes
from ...core.latent import MAX_DELTA, resolve_delta
from ...core.ratio import Criterion
from ...explorer.base import Group
from ...explorer.canvas import Plot
from ...explorer.inputs import Button, Paragraphs, Slider
from ...models.training import Training
from ...tables.building import from_centres
from ...tables.intervals import as_intervals
from .figure import angles_figure, shadows_figure, unit_vectors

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

    With no ``data``, a simulated sample is used on which SLSQP misses the global optimum. The
    variables are standardised first, so that angles on the screen are true angles; the highest
    ratio does not depend on that.

    Examples
    --------
    >>> dial = DirectionDial(angle=90)
    >>> dial.ratios["SLSQP"] < dial.ratios["global optimum"]
    True
    """

    def __init__(
        self,
        data: Any = None,
        target: Hashable = "class",
        variables: Sequence[Hashable] | None = None,
        delta: float | str = 0.25,
        angle: float = 70,
    ) -> None:
        dataset = Dataset.of(two_peaks() if data is None else data, target)
        names = dataset.check_variables(
            dataset.default_variables[:2] if variables is None else variables
        )
        raw = Training.from_table(as_intervals(dataset.table, names), dataset.training_labels)
        if len(names) != 2 or raw.most_components != 2:
            raise ValueError(
                "The dial needs two variables, neither constant nor a copy of the other."
            )
        rows, scale = raw.data, raw.deviations
        standardised = replace(
            rows, centres=(rows.centres - rows.centres.mean(0)) / scale, ranges=rows.ranges / scale
        )
        self._training = Training.from_codes(standardised, raw.classes, raw.codes)
        self._angle = Slider("Angle of α, in degrees", angle % 180, (0, 180, 1), self._turned)
        self._delta = Slider("δ", resolve_delta(delta), (0, MAX_DELTA, 0.005), self._solve)
        self._shadows = Plot(
            lambda start, snapshot, first: self._turn(
                np.degrees(np.arctan2(snapshot[1], snapshot[0])) % 180
            )
        )
        self._curve = Plot(lambda start, snapshot, first: self._turn(np.clip(snapshot[0], 0, 180)))
        self._result = Paragraphs()
        jumps = [
            Button(label, lambda _, name=name: self._turn(self._answers[name], exactly=True))  # type: ignore[misc]
            for name, label in (
                ("global optimum", "Go to the global optimum"),
                ("SLSQP", "Go to SLSQP's answer"),
            )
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
        angles = self._answers | {"your α": self._angle.value}
        return {name: float(self._criterion.ratio(unit_vectors(at))) for name, at in angles.items()}

    def _turn(self, degrees: float, exactly: bool = False) -> None:
        self._angle.show_value(float(degrees if exactly else round(degrees)))
        self._turned()

    def _solve(self) -> None:
        delta = self._delta.value
        self._criterion = Criterion.of(self._training.conditioned.scatter, delta)
        self._answers: dict[str, float] = {}
        for name, solver in (("global optimum", "exact"), ("SLSQP", "slsqp")):
            x, y = self._training.solve(delta, 1, "uncorrelated", solver).directions[:, 0]
            self._answers[name] = float(np.degrees(np.arctan2(y, x)) % 180)
        self._turned()

    def _turned(self) -> None:
        training, angle, ratios = self._training, self._angle.value, self.ratios
        self._shadows.draw(
            shadows_figure(training.data, training.codes, Classes.named(training.classes), angle)
        )
        points = {name: (self._answers.get(name, angle), ratio) for name, ratio in ratios.items()}
        curve = self._criterion.ratio(unit_vectors(_ANGLES))
        self._curve.draw(angles_figure(_ANGLES, curve, points, training.data.caption))
        (x, y), best = unit_vectors(angle), ratios["global optimum"]
        found = (
            "finds it too"
            if ratios["SLSQP"] > best * (1 - 1e-6)
            else f"stops at {ratios['SLSQP']:.3f}"
        )
        self._result.say(
            (
                "result",
                f"α = ({x:.2f}, {y:.2f}) has ratio {ratios['your α']:.3f}. "
                f"The global optimum is {best:.3f}; SLSQP {found}.",
            )
        )
