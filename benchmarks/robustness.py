"""The tables of docs/robust.md: robust fits on real tables that are spoilt, and their cost."""

import tracemalloc
import warnings
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

import ifda_widgets as iw
from ifda_widgets.common.arrays import Floats
from ifda_widgets.common.messages import collecting
from ifda_widgets.models.data_checks import find_gross_values
from ifda_widgets.models.splits import choose_splits
from ifda_widgets.tables.intervals import as_bounds, interval_names
from tests.problems import FORMATS

from .accuracy import SOURCES
from .measure import cpu_medians, verdict

_DRAWS = 10  # Of the folds and of the rows to spoil, for each table.
# The other files that have classes: in a column, or in so many first letters of the rows' names.
_FILES: dict[str, tuple[str, str | int]] = {
    "Water flow": ("water_flow_zero_widths.csv", "class"),
    "Fungi": ("fungi_reversed_bound.csv", "class"),
    "Loans": ("loans_quantile.csv", 1),
    "Abalone": ("sodas_abalone.xml", 1),
    "Mushrooms": ("mushroom_min_max.csv", "Edibility"),
    "Faces": ("face.iGAP.csv", 3),
}
Spoil = Callable[[Floats, np.random.Generator], Floats]


def run(*parts: str) -> None:
    """``parts`` may name "accuracy" or "cost" alone."""
    with collecting(), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "The least populated class")
        if "cost" not in parts:
            for kind in (iw.IFDA, iw.IntervalQDA):
                _accuracy(partial(kind, farness="training"), kind.__name__)
        if "accuracy" not in parts:
            _cost()


def real_tables() -> Iterator[tuple[str, pd.DataFrame, pd.Series, Any]]:
    """Yield each real table that has classes: its name, intervals, labels and groups."""
    for name, (load, target, source) in SOURCES.items():
        table = load()
        yield name, table[interval_names(table)], table[target], table.get(source)
    wifi = iw.datasets.load_wifi()
    yield "Wi-Fi", wifi[interval_names(wifi)], wifi["zone"], wifi.groupby(["X", "Y"]).ngroup()
    for name, (file, label) in _FILES.items():
        table = iw.read_intervals(FORMATS / file, on_reversed="swap")
        labels = table[label] if isinstance(label, str) else table.index.str[:label].to_series()
        yield name, table[interval_names(table)], labels, None


def spoilt(bounds: Floats, rng: np.random.Generator, factor: float = 100) -> Floats:
    """In 5% of the rows, multiply one bound by a factor or, at 100, perhaps make it a code."""
    bounds = bounds.copy()
    count = max(round(0.05 * len(bounds)), 1)
    rows = rng.choice(len(bounds), count, replace=False)
    variables = rng.integers(bounds.shape[1], size=count)
    sides = rng.integers(2, size=count)
    digits = np.ceil(np.log10(np.abs(bounds).max((0, 2)) + 1)) + 2
    is_code = (rng.random(count) < 0.5) & (factor == 100)
    slips = factor * bounds[rows, variables, sides]
    bounds[rows, variables, sides] = np.where(is_code, 1 - 10 ** digits[variables], slips)
    bounds.sort(axis=2)  # As a minimum and a maximum would come out.
    return bounds


def with_gaps(bounds: Floats, rng: np.random.Generator) -> Floats:
    return np.where(rng.random((*bounds.shape[:2], 1)) < 0.1, np.nan, bounds)


def _accuracy(kind: Callable[..., Any], title: str) -> None:
    found = {}
    for name, X, y, groups in real_tables():
        codes, classes = pd.factorize(y)
        # Each draw has its own four folds. Those by group are the same every time.
        splits = [
            choose_splits("comparison", np.asarray(classes), codes, groups, seed=seed).pairs[:4]
            for seed in range(_DRAWS)
        ]
        score = partial(_score, kind, as_bounds(X).bounds(), codes, splits)
        found[f"{name} ({len(X)})"] = {
            "plain": score(None, False),
            "robust": score(None, True),
            "spoilt plain": score(spoilt, False),
            "spoilt robust": score(spoilt, True),
            "×10 plain": score(partial(spoilt, factor=10), False),
            "×10 robust": score(partial(spoilt, factor=10), True),
            "gaps medians": score(with_gaps, True, medians=True),
            "gaps robust": score(with_gaps, True),
        }
    table = 100 * pd.DataFrame(found).T
    with_mean = pd.concat([table, table.mean().to_frame("Mean").T])
    print(f"\n{title}, accuracy in %\n{with_mean.round(1).to_string()}")
    is_large = [int(name.rpartition("(")[2][:-1]) >= 100 for name in table.index]
    loss = (table["plain"] - table["robust"])[is_large]
    verdict("As published, most points lost", loss.max(), loss.idxmax(), most=1.5)
    for case, most in (("spoilt", 1.5), ("gaps", 4)):
        loss = table["robust"] - table[f"{case} robust"]
        detail = f"{loss.min():.1f} to {loss.max():.1f}"
        verdict(f"{case}, mean points lost", loss.mean(), detail, most=most)
    gain = table["gaps robust"] - table["gaps medians"]
    print(f"gaps, points ahead of medians: {gain.mean():.1f}; {gain.min():.1f} to {gain.max():.1f}")


def _score(
    kind: Callable[..., Any],
    bounds: Floats,
    y: Any,
    splits: Any,
    spoil: Spoil | None,
    robust: bool,
    medians: bool = False,
) -> float:
    """Spoil training and test rows alike. With ``medians``, the training rows' fill any gaps."""
    scores = []
    for seed, folds in enumerate(splits):
        X = spoil(bounds, np.random.default_rng(seed)) if spoil else bounds
        for train, test in folds:
            given = np.where(np.isnan(X), np.nanmedian(X[train], axis=0), X) if medians else X
            scores.append(
                kind(robust=robust).fit(given[train], y[train]).score(given[test], y[test])
            )
    return float(np.mean(scores))


def _cost() -> None:
    rng = np.random.default_rng(0)
    n = 1_000_000
    y = rng.integers(5, size=n)
    centres = rng.normal(size=(n, 12)) + rng.normal(size=(5, 12))[y]
    clean = iw.from_centres(centres, rng.gamma(4, size=(n, 12)) * rng.uniform(0.5, 1.5, (5, 12))[y])
    X = iw.from_bounds(*spoilt(as_bounds(clean).bounds(), rng).transpose(2, 0, 1))

    def fit(table: pd.DataFrame, robust: bool, count: int = n) -> None:
        iw.IFDA(n_components=4, robust=robust).fit(table.iloc[:count], y[:count])

    for name, table in (("clean", clean), ("spoilt", X)):
        check = partial(find_gross_values, as_bounds(table), y)
        alone, whole = cpu_medians(check, partial(fit, table, False), repeats=5)
        detail = f"{alone:.2f} s of {whole:.2f} s"
        verdict(
            f"The check, {name}, over the rest of a fit", alone / (whole - alone), detail, most=0.25
        )
    plain, robust, tenth = cpu_medians(
        partial(fit, clean, False), partial(fit, X, True), partial(fit, X, True, n // 10), repeats=5
    )
    verdict(
        "Robust over plain, time", robust / plain, f"{robust:.2f} s against {plain:.2f}", most=4
    )
    verdict("Robust, over a tenth of the rows", robust / tenth, f"{tenth:.2f} s for those", most=12)
    peaks = []
    for table, is_robust in ((clean, False), (X, True)):
        tracemalloc.start()
        fit(table, is_robust)
        peaks.append(tracemalloc.get_traced_memory()[1] / 2**20)
        tracemalloc.stop()
    detail = f"{peaks[1]:.0f} MB against {peaks[0]:.0f}"
    verdict("Robust over plain, memory", peaks[1] / peaks[0], detail, most=2)
