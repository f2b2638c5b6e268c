"""The simulation study, live."""

from collections.abc import Callable

from ..charts.figures.rectangles import sample_figure
from ..charts.figures.simulation import simulation_figure
from ..common.messages import check_choice
from ..core.latent import MAX_DELTA
from ..core.scenarios import CASES
from ..datasets.generated import make_simulation
from ..explorer.base import Group
from ..explorer.canvas import Plot
from ..explorer.inputs import Button, Choice, Paragraphs, Slider, TableInput
from ..models.simulation import SimulationStudy, simulation_study
from ..tables.intervals import as_intervals

_MEANING = (
    "The benchmark knows the true population. 1 − ACV is 0 when a sample finds its direction."
)
_ROWS = {
    "mse_accuracy": "MSE(accuracy)",
    "mse_macro_f1": "MSE(F1)",
    "mse_g_mean": "MSE(G-mean)",
    "one_minus_acv": "1 − ACV",
}


class SimulationLab(Group):
    """Section 5.1 on simulated data: run the paper's study, or leave its four cases by slider.

    ``study`` holds the 100 replications at the sliders' settings.

    Examples
    --------
    >>> len(SimulationLab(case="B").study.runs)
    100
    """

    def __init__(self, case: str = "A", random_state: int = 0) -> None:
        check_choice("case", case, tuple(CASES))
        self._seed = random_state
        self._case = Choice(
            "The paper's cases",
            {name: name for name in CASES} | {"": "Other"},
            self._preset,
            kind="toggle",
        )
        self._a = Slider(
            "a, the shift of class 2's centres", CASES[case][0], (0, 1, 0.05), self._run
        )
        self._b = Slider("b, the shift of its ranges", CASES[case][1], (0, 1, 0.05), self._run)
        self._prior = Slider("p₁, the share of class 1", 0.5, (0.05, 0.95, 0.05), self._run)
        self._delta = Slider(
            "δ, the weight of the ranges", 1 / 12, (0, MAX_DELTA, 0.005), self._run
        )
        self._sample, self._scores, self._result = (
            Plot(height=260),
            Plot(legend=False, height=260),
            Paragraphs(),
        )
        self._figure, self._table = Plot(), TableInput()
        whole = Button("Run the paper's whole study", self._run_all, main=True)
        hint = Paragraphs(
            ("hint", "Cases A to D, p₁ = 0.2 and 0.5, δ = 1/12, 100 replications each.")
        )
        super().__init__(
            "card",
            Group("bar", self._case, self._result),
            Group("sliders", self._a, self._b, self._prior, self._delta),
            Group("columns", self._sample, self._scores),
            Group("bar", whole, hint),
            self._figure,
            self._table,
        )
        self._run()

    def _preset(self) -> None:
        for slider, value in zip(
            (self._a, self._b), CASES.get(self._case.chosen, ()), strict=False
        ):
            slider.show_value(value)
        self._run()

    def _run(self) -> None:
        shifts, prior = (self._a.value, self._b.value), self._prior.value
        case = next((name for name, pair in CASES.items() if pair == shifts), "")
        self._case.choose(case)
        self.study: SimulationStudy = simulation_study(
            [case or shifts],
            [prior],
            delta=self._delta.value,
            random_state=self._seed,
            progress=False,
        )
        sample = make_simulation(shifts, prior, random_state=self._seed)
        self._sample.draw(
            sample_figure(
                as_intervals(sample, ["x1", "x2"]), sample["class"], "One training sample"
            )
        )
        self._scores.draw(simulation_figure(self.study))
        mean = self.study.summary.iloc[0]
        self._result.say(
            (
                "result",
                f"Simulated: mean accuracy {mean['accuracy']:.3f}, "
                f"against {mean['benchmark_accuracy']:.3f} "
                f"for the benchmark; 1 − ACV = {mean['one_minus_acv']:.4f}.",
            ),
            ("hint", _MEANING),
        )

    def _run_all(self, progress: Callable[[float], None]) -> None:
        study = simulation_study(random_state=self._seed, progress=progress)
        self._figure.draw(simulation_figure(study))
        rows = [
            [label, f"{prior:g}"]
            + ["{:.5f} ({:.4f})".format(*study.table.loc[(case, prior), name]) for case in CASES]
            for name, label in _ROWS.items()
            for prior in (0.2, 0.5)
        ]
        note = "Simulated data · the MSEs do not reproduce: the published ones are far larger"
        self._table.show("Ours (and the paper's Table 2)", ["Measure", "p₁", *CASES], rows, note)
