"""A widget that runs the paper's simulation study (section 5.1), at settings chosen by slider."""

from collections.abc import Callable
from functools import partial
from typing import Literal

import numpy as np

from ..charts.figures.rectangles import sample_figure
from ..charts.figures.simulation import simulation_figure
from ..common.messages import check_choice
from ..core.latent import MAX_DELTA
from ..core.scenarios import CASES
from ..datasets.generated import make_simulation
from ..models.simulation import simulation_study
from ..tables.intervals import as_intervals
from ..ui.base import Group
from ..ui.canvas import Plot
from ..ui.inputs import Button, Choice, Paragraphs, Slider, TableInput

_RESULT = (
    "Simulated: mean accuracy {accuracy:.3f}, against {benchmark_accuracy:.3f} for the benchmark"
)
_NO_DIRECTION = (
    "The classes differ in nothing that counts at this δ. So the benchmark tosses a coin, and "
    "there is no true direction to find."
)
_MEANING = (
    "The benchmark knows the true population. 1 − ACV is 0 when a sample finds its direction."
)
_WHOLE_STUDY = "Cases A to D, p₁ = 0.2 and 0.5, δ = 1/12, 100 replications each."
_DELTAS = (0, MAX_DELTA, 0.005)  # The slider's two ends, and its step.
_ROWS = {
    "mse_accuracy": "MSE(accuracy)",
    "mse_macro_f1": "MSE(F1)",
    "mse_g_mean": "MSE(G-mean)",
    "one_minus_acv": "1 − ACV",
}


class SimulationLab(Group):
    """Section 5.1 on simulated data: run the paper's study, or leave its four cases by slider.

    The sliders set how far class 2's centres and ranges are shifted, the share of class 1, and δ.
    Each move runs 100 replications, and compares them with a benchmark that knows the population.

    Parameters
    ----------
    case : {"A", "B", "C", "D"}, default "A"
        The paper's case to start at.
    random_state : int, default 0
        The seed of every sample that is drawn.

    Attributes
    ----------
    study : SimulationStudy
        The replications at the sliders' settings, as :func:`simulation_study` returns them.

    Examples
    --------
    >>> len(SimulationLab(case="B").study.runs)
    100
    """

    def __init__(self, case: Literal["A", "B", "C", "D"] = "A", random_state: int = 0) -> None:
        check_choice("case", case, tuple(CASES))
        self._seed = random_state
        self._simulate = partial(simulation_study, random_state=random_state, progress=False)
        cases = {name: name for name in CASES} | {"": "Other"}
        self._case = Choice("The paper's cases", cases, self._go_to_case, kind="toggle")
        a, b = CASES[case]
        self._a = Slider("a, the shift of class 2's centres", a, (0, 1, 0.05), self._run)
        self._b = Slider("b, the shift of its ranges", b, (0, 1, 0.05), self._run)
        self._prior = Slider("p₁, the share of class 1", 0.5, (0.05, 0.95, 0.05), self._run)
        self._delta = Slider("δ, the weight of the ranges", 1 / 12, _DELTAS, self._run)
        self._sample = Plot(height=260)
        self._scores = Plot(legend=False, height=260)
        self._result = Paragraphs()
        self._figure = Plot()
        self._table = TableInput()
        whole = Button("Run the paper's whole study", self._run_all, main=True)
        super().__init__(
            "card",
            Group("bar", self._case, self._result),
            Group("sliders", self._a, self._b, self._prior, self._delta),
            Group("columns", self._sample, self._scores),
            Group("bar", whole, Paragraphs(("hint", _WHOLE_STUDY))),
            self._figure,
            self._table,
        )
        self._run()

    def _go_to_case(self) -> None:
        if self._case.chosen:
            a, b = CASES[self._case.chosen]
            self._a.show_value(a)
            self._b.show_value(b)
        self._run()

    def _run(self) -> None:
        shifts = (self._a.value, self._b.value)
        prior = self._prior.value
        case = next((name for name, pair in CASES.items() if pair == shifts), "")
        self._case.choose(case)
        self.study = self._simulate([case or shifts], [prior], delta=self._delta.value)
        sample = make_simulation(shifts, prior, random_state=self._seed)
        data = as_intervals(sample, ["x1", "x2"])
        self._sample.draw(sample_figure(data, sample["class"], "One training sample"))
        self._scores.draw(simulation_figure(self.study))
        means = self.study.summary.iloc[0]
        result = _RESULT.format(**means)
        if np.isnan(means["one_minus_acv"]):
            self._result.say(("result", f"{result}."), ("hint", _NO_DIRECTION))
        else:
            angle = f"1 − ACV = {means['one_minus_acv']:.4f}"
            self._result.say(("result", f"{result}; {angle}."), ("hint", _MEANING))

    def _run_all(self, progress: Callable[[float], None]) -> None:
        study = self._simulate(progress=progress)
        self._figure.draw(simulation_figure(study))
        rows = [
            [label, f"{prior:g}"]
            + ["{:.5f} ({:.4f})".format(*study.table.loc[(case, prior), name]) for case in CASES]
            for name, label in _ROWS.items()
            for prior in (0.2, 0.5)
        ]
        note = "Simulated data · the MSEs do not reproduce: the published ones are far larger"
        self._table.show("Ours (and the paper's Table 2)", ["Measure", "p₁", *CASES], rows, note)
