"""The simulation study of section 5.1."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from ..common.messages import check_choice, check_count
from ..common.progress import Progress, tracking
from ..core.latent import resolve_delta
from ..core.rule import Rule, mallows_rule
from ..core.scatter import Scatter, scatter
from ..core.scenarios import CASES, Scenario
from ..core.scores import cross_counts, summary
from ..core.solvers.conditioning import condition
from ..core.solvers.solve import SOLVERS, find_directions

MEASURES = ("accuracy", "macro_f1", "g_mean")
_TEST_FACTOR = 5
# Table 2 of the paper: cases A to D for p₁ = 0.2, then for p₁ = 0.5.
PUBLISHED = pd.DataFrame(
    {
        "mse_accuracy": [0.0010, 0.0055, 0.0065, 0.0198, 0.0004, 0.0021, 0.0019, 0.0266],
        "mse_macro_f1": [0.0009, 0.0038, 0.0045, 0.0154, 0.0004, 0.0021, 0.0019, 0.0268],
        "mse_g_mean": [0.0014, 0.0086, 0.0064, 0.0553, 0.0014, 0.0051, 0.0043, 0.0470],
        "one_minus_acv": [0.0023, 0.0088, 0.0107, 0.1126, 0.0022, 0.0061, 0.0072, 0.0569],
    },
    index=pd.MultiIndex.from_product([[0.2, 0.5], list(CASES)], names=["prior", "case"]),
).swaplevel()


@dataclass(frozen=True, repr=False)
class SimulationStudy:
    """Results on simulated data.

    Attributes
    ----------
    runs : DataFrame
        One row for each replication: its scores, the benchmark's on the same test set, 1 − ACV.
    summary : DataFrame
        For each (case, prior): mean scores, mean benchmarks, MSEs and mean 1 − ACV.
    table : DataFrame
        The paper's Table 2, with ours beside the published values where the settings are theirs.
    """

    runs: pd.DataFrame
    summary: pd.DataFrame
    table: pd.DataFrame

    def __repr__(self) -> str:
        return f"Simulation study (simulated data)\n{self.table.round(5)}"


def simulation_study(
    cases: Sequence[Any] = ("A", "B", "C", "D"),
    priors: Sequence[float] = (0.2, 0.5),
    *,
    delta: float | str = 1 / 12,
    n: int = 250,
    replications: int = 100,
    solver: str = "auto",
    random_state: int = 0,
    progress: Progress = True,
) -> SimulationStudy:
    """Fit one direction to ``n`` rows and test on 5n, many times, for each case and prior.

    A case is "A" to "D" or a pair (a, b). The benchmark is the classifier made from the theoretical
    scatter matrices and barycentres; each MSE is about its mean score. Every scenario uses the
    same random numbers, so that its result does not depend on which others are run.

    A prior is the share of class 1. ``delta`` and ``solver`` are :class:`IFDA`'s. Each scenario is
    run ``replications`` times from the seed ``random_state``. ``progress=False`` hides the bar.
    """
    weight = resolve_delta(delta)
    check_choice("solver", solver, SOLVERS)
    check_count("n", n, 8)
    check_count("replications", replications)
    scenarios = {}
    for case, prior in product(cases, np.atleast_1d(priors)):
        scenario = Scenario.of(case, prior)
        name = case.upper() if isinstance(case, str) else f"a = {scenario.a:g}, b = {scenario.b:g}"
        scenarios[name, scenario.prior] = scenario
    if not scenarios:
        raise ValueError("Give at least one case and one prior.")
    records = []
    with tracking(progress, len(scenarios) * replications, "Simulating") as advance:
        for (case, prior), scenario in scenarios.items():
            rng = np.random.default_rng(random_state)
            ideal_direction, ideal = _fit(scenario.scatter(n), weight, "exact")
            for _ in range(replications):
                direction, rule = _fit(scatter(*scenario.draw(n, rng), 2), weight, solver)
                test = scenario.draw(_TEST_FACTOR * n, rng)
                records.append(
                    {"case": case, "prior": prior}
                    | _scores(rule, *test)
                    | {f"benchmark_{name}": x for name, x in _scores(ideal, *test).items()}
                    | {"one_minus_acv": 1 - min(abs(direction @ ideal_direction), 1)}
                )
                advance(1)
    runs = pd.DataFrame(records)
    groups = runs.groupby(["case", "prior"], sort=False)
    errors = {
        f"mse_{name}": (runs[name] - groups[f"benchmark_{name}"].transform("mean")) ** 2
        for name in MEASURES
    }
    means = runs.assign(**errors).groupby(["case", "prior"], sort=False).mean()
    as_in_paper = (n, weight) == (250, 1 / 12)
    published = PUBLISHED if as_in_paper else PUBLISHED.iloc[:0]
    sources = {"ours": means[PUBLISHED.columns], "paper": published.reindex(means.index)}
    table = (
        pd.concat(sources, axis=1).swaplevel(axis=1)[PUBLISHED.columns].dropna(axis=1, how="all")
    )
    for frame in (runs, means, table):
        frame.attrs = {"simulated": True}
    return SimulationStudy(runs, means, table)


def _fit(summarised: Scatter, delta: float, solver: str) -> tuple[Any, Rule]:
    """Return the first direction at unit length, and its rule."""
    data = condition(summarised, range(summarised.p))
    direction = find_directions(data, delta, 1, "uncorrelated", solver).directions
    return direction[:, 0] / np.linalg.norm(direction), mallows_rule(summarised, direction, delta)


def _scores(rule: Rule, centres: Any, ranges: Any, codes: Any) -> dict[str, float]:
    return summary(cross_counts(codes, rule.squared_distances(centres, ranges).argmin(1), 2))
