"""The paper's Monte Carlo study (section 5.1): how near a fitted IFDA comes to the ideal one."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product
from typing import Literal

import numpy as np
import pandas as pd

from ..common.arrays import Floats, Ints
from ..common.inputs import Delta
from ..common.messages import check_count
from ..common.progress import Progress, tracking
from ..core.latent import resolve_delta
from ..core.rule import Rule, mallows_rule
from ..core.scatter import Scatter, scatter
from ..core.scenarios import CASES, Scenario
from ..core.scores import cross_counts, summary
from ..core.solvers.conditioning import condition
from ..core.solvers.solve import find_directions
from .settings import check_settings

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
    cases: Sequence[str | tuple[float, float]] = ("A", "B", "C", "D"),
    priors: Sequence[float] = (0.2, 0.5),
    *,
    delta: Delta = 1 / 12,
    n: int = 250,
    replications: int = 100,
    solver: Literal["auto", "exact", "slsqp"] = "auto",
    random_state: int = 0,
    progress: Progress = True,
) -> SimulationStudy:
    """Fit one direction to ``n`` rows and test on 5n, many times, for each case and prior.

    The data is simulated, as in section 5.1 of the paper. The benchmark is the classifier made from
    the theoretical scatter matrices and barycentres; each mean squared error (MSE) is about its
    mean score. ACV is the absolute cosine between the fitted and the theoretical direction.

    Where the centres do not differ (a = 0), the theoretical coefficients have no signs, so ACV
    compares their sizes. If δ or b is 0 too, there is no such direction, and 1 − ACV is NaN. The
    benchmark then has the expected scores of tossing a coin.

    Parameters
    ----------
    cases : sequence of str or (float, float), default ("A", "B", "C", "D")
        The paper's cases, or pairs (a, b), as for :func:`datasets.make_simulation`.
    priors : sequence of float, default (0.2, 0.5)
        The shares of class 1. Each is run with each case.
    delta, solver
        As for :class:`IFDA`, with the same defaults.
    n : int, default 250
        The number of training rows.
    replications : int, default 100
        How many samples to draw for each case and prior.
    random_state : int, default 0
        Each case and prior starts from this seed, so its result does not depend on the others.
    progress : bool or callable, default True
        Whether to show a bar; or a function that is told the finished share.

    Returns
    -------
    SimulationStudy
        Its ``runs`` has a row for each replication, its ``summary`` the means, and its ``table``
        the paper's Table 2.

    Examples
    --------
    >>> import ifda_widgets as iw
    >>> study = iw.simulation_study(cases=["A"], priors=[0.2, 0.5], replications=3)
    >>> len(study.runs), len(study.summary)
    (6, 2)
    """
    weight = resolve_delta(delta)
    check_settings(solver=solver)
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
                record = {"case": case, "prior": prior, **_scores(rule, *test)}
                best = _scores(ideal, *test) if scenario.is_separable(weight) else _chance(test[2])
                record |= {f"benchmark_{name}": x for name, x in best.items()}
                record["one_minus_acv"] = scenario.one_minus_acv(direction, ideal_direction, weight)
                records.append(record)
                advance(1)
    runs = pd.DataFrame(records)
    benchmarks = runs.groupby(["case", "prior"], sort=False).transform("mean")
    errors = {f"mse_{m}": (runs[m] - benchmarks[f"benchmark_{m}"]) ** 2 for m in MEASURES}
    means = runs.assign(**errors).groupby(["case", "prior"], sort=False).mean()
    as_in_paper = (n, weight) == (250, 1 / 12)
    published = PUBLISHED if as_in_paper else PUBLISHED.iloc[:0]
    sources = {"ours": means[PUBLISHED.columns], "paper": published.reindex(means.index)}
    sources["paper"] = sources["paper"].dropna(axis=1, how="all")
    table = pd.concat(sources, axis=1).swaplevel(axis=1)[PUBLISHED.columns]
    for frame in (runs, means, table):
        frame.attrs = {"simulated": True}
    return SimulationStudy(runs, means, table)


def _fit(summarised: Scatter, delta: float, solver: str) -> tuple[Floats, Rule]:
    """Return the first direction at unit length, and its rule."""
    data = condition(summarised, range(summarised.p))
    direction = find_directions(data, delta, 1, "uncorrelated", solver).directions
    return direction[:, 0] / np.linalg.norm(direction), mallows_rule(summarised, direction, delta)


def _chance(codes: Ints) -> dict[str, float]:
    """Return the scores of giving each class to half of every class's rows."""
    return summary(np.repeat(np.bincount(codes)[:, None], 2, axis=1))


def _scores(rule: Rule, centres: Floats, ranges: Floats, codes: Ints) -> dict[str, float]:
    return summary(cross_counts(codes, rule.squared_distances(centres, ranges).argmin(1), 2))
