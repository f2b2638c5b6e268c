"""How near the search, and SLSQP, come to the global optimum."""

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

import ifda_widgets as iw
from ifda_widgets.common.arrays import Floats
from ifda_widgets.common.messages import collecting
from ifda_widgets.core.ratio import Criterion
from ifda_widgets.core.solvers.batch_ratio import BatchRatio
from ifda_widgets.core.solvers.climb import climb
from ifda_widgets.core.solvers.faces import Problem, enumerate_faces
from ifda_widgets.core.solvers.growth import Growth, Stage
from ifda_widgets.core.solvers.peaks import Peaks
from ifda_widgets.core.solvers.search import search_faces
from tests.problems import (
    FAMILIES,
    FORMATS,
    family_problem,
    rivals,
    wide_real_tables,
)

from .measure import verdict

Case = tuple[Any, ...]  # X, y, δ and the number of directions
DELTAS = (1 / 24, 1 / 12, 1 / 4)
SEEDS = {12: 9, 20: 6, 32: 4, 50: 3}  # For each number of variables, in each family.
PERMUTATIONS = 2
RESTARTS = 3
STARTS = 200
LONG_GROWTH = (Stage(0.5, 1, 10), Stage(5, 1, 30), Stage(20, 3, 30, most=100))


def run() -> None:
    shortfalls = [
        _judge(f"families, p = {p}", _families(p, seeds, 4), _many) for p, seeds in SEEDS.items()
    ]
    worst = np.concatenate(shortfalls)
    verdict("per cent of fits over 1% short", 100 * (worst > 0.01).mean(), "all families", most=2)
    verdict("worst per cent short", 100 * worst.max(), f"{len(worst)} fits", most=10)

    if FORMATS.is_dir():
        tables = wide_real_tables(FORMATS)
        _judge("real tables, p = 7 to 9", ((X, y, d, 5) for X, y in tables for d in DELTAS))
    _judge("families, p = 9, enumerated", _families(9, 3, 5))
    _judge("families, p = 12, enumerated", _families(12, 1, 2))


def _families(p: int, seeds: int, count: int) -> Iterable[Case]:
    for family in FAMILIES:
        for seed in range(seeds):
            yield *family_problem(family, seed, p), DELTAS[(seed + 1) % 3], count


def _judge(
    name: str, cases: Iterable[Case], judge: Callable[[Problem], Floats] = enumerate_faces
) -> Floats:
    """Print how the fits did, and return the shortfall of each one's worst direction."""
    ours = []
    theirs = []
    rises = 0
    unnested = 0
    with collecting():
        for X, y, delta, count in cases:
            for orthogonality in ("uncorrelated", "usual"):
                model = iw.IFDA(delta, count, orthogonality).fit(X, y)
                ratios = rivals(model, X, y, judge)
                ours.append(1 - ratios[0] / ratios.max(0))
                theirs.append(1 - ratios[2] / ratios.max(0))
                rises += (ratios[0, 1:] > ratios[0, :-1] * (1 + 1e-8)).any()
                shorter = iw.IFDA(delta, count // 2, orthogonality).fit(X, y).directions_
                unnested += not np.array_equal(shorter, model.directions_[:, : count // 2])
    print(f"{name}: {len(ours)} fits; {rises} with a rise; {unnested} not nested")
    for solver, gaps in (("auto", np.array(ours)), ("slsqp", np.array(theirs))):
        print(
            f"  {solver}: {(gaps <= 1e-6).mean():.1%} of directions within 1e-6; "
            f"{(gaps.max(1) > 0.01).sum()} fits over 1% short; worst {gaps.max():.2%}",
            flush=True,
        )
    return np.array(ours).max(1)


def _many(problem: Problem) -> Floats:
    """Return the best of the search on permuted columns, and of many long restarts."""
    rng = np.random.default_rng(1)
    p = len(problem.basis)
    c = problem.criterion
    found = []
    for _ in range(PERMUTATIONS):
        order = rng.permutation(p)
        both = np.ix_(order, order)
        between = c.between_centres[both], c.between_ranges[both]
        permuted = Criterion(*between, c.within_centres[both], c.within_ranges[both], c.delta)
        found.append(search_faces(Problem(permuted, problem.basis[order], 1e9))[np.argsort(order)])
    batch = BatchRatio(problem)
    peaks = Peaks(problem)
    for restart in range(RESTARTS):
        starts = rng.normal(size=(p, STARTS)) ** (1, 3, 7)[restart % 3]
        for _, points in (climb(batch, starts), Growth(batch)(starts, LONG_GROWTH)):
            peaks.refine(batch.with_fewer_zeros(points), 12)
    return max([*found, peaks.best()], key=lambda beta: float(c.ratio(beta)))
