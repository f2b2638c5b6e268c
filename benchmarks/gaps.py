"""How often the gaps' intervals tell equal models apart, and how often they find a real gap.

All the data is simulated. Five models each see variables of their own, drawn in the same way, so
they are equally good by symmetry. A sixth sees classes that lie further apart.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy.signal import lfilter
from scipy.spatial.distance import cdist
from sklearn.tree import DecisionTreeClassifier

import ifda_widgets as iw
from ifda_widgets.common.arrays import Floats, Ints
from ifda_widgets.common.messages import collecting
from ifda_widgets.models.caught_warnings import caught_warnings
from ifda_widgets.models.gaps import PairedScores
from ifda_widgets.models.splits import Purpose, choose_splits

EQUAL_MODELS = 5
SEPARATION = 1.3  # How far each class's mean is from the origin.
BETTER_SEPARATION = 1.8


def lda(X: Floats, y: Ints, rows: Floats, weights: tuple[float, ...] | None = None) -> Ints:
    classes, codes, counts = np.unique(y, return_inverse=True, return_counts=True)
    means = np.eye(len(classes))[codes].T @ X / counts[:, None]
    residuals = X - means[codes]
    slopes = np.linalg.solve(residuals.T @ residuals / len(X), means.T)
    offsets = np.log(counts if weights is None else weights) - (means.T * slopes).sum(0) / 2
    return classes[(rows @ slopes + offsets).argmax(1)]


def equal_priors(X: Floats, y: Ints, rows: Floats) -> Ints:
    return lda(X, y, rows, weights=(1, 1))


def tenfold_cost(X: Floats, y: Ints, rows: Floats) -> Ints:
    return lda(X, y, rows, weights=(1, 10))


def neighbour(X: Floats, y: Ints, rows: Floats) -> Ints:
    return y[cdist(rows, X).argmin(1)]


def tree(X: Floats, y: Ints, rows: Floats) -> Ints:
    return DecisionTreeClassifier(random_state=0).fit(X, y).predict(rows)


def ifda(X: Floats, y: Ints, rows: Floats) -> Ints:
    """The first two variables are centres, and the other two give the log half widths."""

    def bounds(values: Floats) -> Floats:
        centres = values[:, :2]
        halves = np.exp(values[:, 2:] / 2)
        return np.stack([centres - halves, centres + halves], axis=2).reshape(-1, 4)

    return iw.IFDA(n_components=1).fit(bounds(X), y).predict(bounds(rows))


@dataclass(frozen=True)
class Design:
    n: int
    model: Callable[[Floats, Ints, Floats], Ints] = lda
    shares: tuple[float, ...] = (1 / 3, 1 / 3, 1 / 3)
    groups: int = 0  # They differ in size, and each moves the classes' means in its own way.
    drifts: bool = False  # Whether the means wander over time.
    shared: int = 0  # How many of the four variables all the models have in common.
    scoring: str | None = "accuracy"  # None is accuracy, treated as a score that is not counted.
    purpose: Purpose = "comparison"
    rare_groups: int = 0  # If not 0, the last class lies in only so many of the groups.


def rare(count: int, n: int, scoring: str = "accuracy", **options: Any) -> Design:
    """Two classes, of which one has ``count`` rows. By default the priors are equal."""
    options = {"model": equal_priors} | options
    return Design(n, shares=(1 - count / n, count / n), scoring=scoring, **options)


DESIGNS = {
    "48 rows": Design(48),
    "300 rows": Design(300),
    "2,000 rows": Design(2000),
    "300 rows, 3 of 4 variables shared": Design(300, shared=3),
    "300 rows, 9 to 1": Design(300, shares=(0.9, 0.1)),
    "The same, balanced accuracy": Design(300, shares=(0.9, 0.1), scoring="balanced_accuracy"),
    "150 rows, nearest neighbour": Design(150, neighbour),
    "150 rows, Tune's half splits": Design(150, purpose="tuning"),
    "300 rows, from the folds' scores": Design(300, scoring=None),
    "4 groups, from the folds' scores": Design(300, groups=4),
    "6 groups": Design(300, groups=6),
    "10 groups, IFDA": Design(600, ifda, groups=10),
    "10 groups, Tune's half splits": Design(300, groups=10, purpose="tuning"),
    "20 groups, unpruned tree": Design(300, tree, groups=20),
    "100 groups": Design(600, groups=100),
    "600 rows that drift in time": Design(600, drifts=True),
}
# These are run without the check that withholds a verdict, to show where it is needed.
BALANCED = "balanced_accuracy"
RARE_DESIGNS = {
    "20 in 2,000, accuracy": rare(20, 2000),
    "50 in 1,000, accuracy": rare(50, 1000),
    "100 in 1,000, accuracy": rare(100, 1000),
    "100 in 600, accuracy": rare(100, 600),
    "20 in 2,000, accuracy, shares as priors": rare(20, 2000, model=lda),
    "20 in 2,000, balanced": rare(20, 2000, BALANCED),
    "2 in 200, balanced": rare(2, 200, BALANCED),
    "5 in 200, balanced": rare(5, 200, BALANCED),
    "2 of 12 groups, balanced": rare(40, 600, BALANCED, groups=12, rare_groups=2),
    "5 of 12 groups, balanced": rare(40, 600, BALANCED, groups=12, rare_groups=5),
    "20 in 2,000, balanced, shares as priors": rare(20, 2000, BALANCED, model=lda),
    "20 in 2,000, balanced, a cost of 10": rare(20, 2000, BALANCED, model=tenfold_cost),
    "100 in 1,000, balanced, a cost of 10": rare(100, 1000, BALANCED, model=tenfold_cost),
}


def draw(design: Design, random: np.random.Generator) -> tuple[Floats, Ints, Ints | None]:
    """Return each model's (n, 4) variables, the classes, and any groups."""
    g = len(design.shares)
    y = random.permutation(np.repeat(range(g), [round(design.n * s) for s in design.shares]))
    angles = 2 * np.pi * np.arange(g) / g
    means = np.tile(np.c_[np.cos(angles), np.sin(angles)], 2) / np.sqrt(2)
    separations = np.array([SEPARATION] * EQUAL_MODELS + [BETTER_SEPARATION])
    X = separations[:, None, None] * means[y] + random.normal(size=(len(separations), len(y), 4))
    groups = None
    if design.groups:
        sizes = np.linspace(1, 3, design.groups)
        groups = np.searchsorted(sizes.cumsum() / sizes.sum(), np.arange(len(y)) / len(y))
        if design.rare_groups:
            chosen = random.choice(design.groups, design.rare_groups, replace=False)
            groups[y == g - 1] = np.resize(chosen, (y == g - 1).sum())
        X += 0.5 * random.normal(size=(len(X), design.groups, g, 4))[:, groups, y]
    if design.drifts:  # A drift fades over about 50 rows, and its deviation is 0.5.
        steps = 0.1 * random.normal(size=(len(X), len(y), g, 4))
        X += lfilter([1], [1, -0.98], steps, axis=1)[:, np.arange(len(y)), y]
    X[:, :, : design.shared] = X[0, :, : design.shared]
    return X, y, groups


def trial(design: Design, seed: int) -> dict[str, float]:
    X, y, groups = draw(design, np.random.default_rng(seed))
    times = pd.Series(range(len(y))) if design.drifts else None
    splits = choose_splits(design.purpose, np.unique(y), y, groups, times, seed=seed).pairs
    paired = PairedScores.of(splits, y, groups, design.drifts, design.scoring)
    hits = [
        (test, np.array([design.model(x[train], y[train], x[test]) for x in X]) == y[test])
        for train, test in splits
    ]
    scores = paired.scores(np.array([paired.recalls(*each) for each in hits]))
    points = np.sum([paired.points(*each) for each in hits], axis=0)

    def gaps(models: list[int], best: int | None = None) -> pd.DataFrame:
        """Like ``compare``, this picks the best after looking, unless it is told which."""
        if best is None:
            best = int(scores[:, models].mean(axis=0).argmax())
        return paired.gaps(splits, scores[:, models], points[models], best)

    real = gaps([0, -1], best=1).iloc[0]
    return {
        "two equal": (gaps([0, 1])["gap_low"] > 0).any(),
        "any of five": (gaps(list(range(EQUAL_MODELS)))["gap_low"] > 0).any(),
        "found": real["gap_low"] > 0,
        **real,
    }


def run(trials: str = "500", only: str = "") -> None:
    """With ``only="rare"``, run the designs with a rare class alone."""
    print(f"Simulated data, {trials} tables for each design")
    print("Design | two equal | any of five | real gap | found | covered")
    for number, (name, design) in enumerate((DESIGNS | RARE_DESIGNS).items()):
        if only == "rare" and name not in RARE_DESIGNS:
            continue
        seeds = range(number * int(trials), (number + 1) * int(trials))
        with collecting(), caught_warnings():
            results = pd.DataFrame([trial(design, seed) for seed in seeds])
        mean = results.mean()
        covered = (results["gap_low"] <= mean["gap"]) & (mean["gap"] <= results["gap_high"])
        print(
            f"{name} | {mean['two equal']:.1%} | {mean['any of five']:.0%} | {mean['gap']:.3f} | "
            f"{mean['found']:.0%} | {covered.mean():.0%}",
            flush=True,
        )
