"""How often the gaps' intervals tell equal models apart, and how often they find a real gap.

All the data is simulated. Five models each see variables of their own, drawn in the same way, so
they are equally good by symmetry. A sixth sees classes that lie further apart.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.signal import lfilter
from scipy.spatial.distance import cdist
from sklearn.tree import DecisionTreeClassifier

import ifda_widgets as iw
from ifda_widgets.common.arrays import Floats, Ints
from ifda_widgets.common.messages import collecting
from ifda_widgets.models.gaps import PairedScores
from ifda_widgets.models.splits import Purpose, choose_splits

EQUAL_MODELS = 5
SEPARATION = 1.3  # How far each class's mean is from the origin.
BETTER_SEPARATION = 1.8


def lda(X: Floats, y: Ints, rows: Floats) -> Ints:
    classes, codes, counts = np.unique(y, return_inverse=True, return_counts=True)
    means = np.eye(len(classes))[codes].T @ X / counts[:, None]
    residuals = X - means[codes]
    slopes = np.linalg.solve(residuals.T @ residuals / len(X), means.T)
    return classes[(rows @ slopes - (means.T * slopes).sum(0) / 2 + np.log(counts)).argmax(1)]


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
    by_split = np.array(
        [
            paired.points(
                test, np.array([design.model(x[train], y[train], x[test]) for x in X]) == y[test]
            )
            for train, test in splits
        ]
    )
    scores = by_split.sum(axis=2)
    points = by_split.sum(axis=0)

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


def run(trials: str = "500") -> None:
    print(f"Simulated data, {trials} tables for each design")
    print("Design | two equal | any of five | real gap | found | covered")
    for number, (name, design) in enumerate(DESIGNS.items()):
        seeds = range(number * int(trials), (number + 1) * int(trials))
        with collecting():
            results = pd.DataFrame([trial(design, seed) for seed in seeds])
        mean = results.mean()
        covered = (results["gap_low"] <= mean["gap"]) & (mean["gap"] <= results["gap_high"])
        print(
            f"{name} | {mean['two equal']:.1%} | {mean['any of five']:.0%} | {mean['gap']:.3f} | "
            f"{mean['found']:.0%} | {covered.mean():.0%}",
            flush=True,
        )
