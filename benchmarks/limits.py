"""How the work grows towards the stated limits."""

import io
from functools import partial

import numpy as np
import pandas as pd

import ifda_widgets as iw
from ifda_widgets.io.limits import MAX_BYTES
from ifda_widgets.tables.intervals import MAX_VARIABLES
from ifda_widgets.tables.labels import MAX_CLASSES
from tests.problems import random_problem

from .measure import cpu_medians, rtt_rows


def run() -> None:
    for (X, y), s in (
        (_problem(12, 5), 4),
        (_problem(50, 10), 9),
        (random_problem(3, 50, 5000, 10), 9),  # Correlated, with many peaks.
        (_problem(MAX_VARIABLES, MAX_CLASSES), 2),
    ):
        p = X.shape[1]
        g = y.max() + 1
        fits = [partial(iw.IFDA(delta, n_components=s).fit, X, y) for delta in (1 / 12, 0)]
        ours, fishers = cpu_medians(*fits, repeats=1)
        explore = partial(iw.Explorer, X.assign(label=y), "label", n_components=s)
        (opening,) = cpu_medians(explore, repeats=1)
        print(
            f"p = {p}, g = {g}, s = {s}: fit {ours:.2f} s, "
            f"{ours / fishers:.1f} times that at δ = 0; "
            f"the Explorer opens in {opening:.1f} s",
            flush=True,
        )
    X, y = _problem(12, 5)
    fits = [partial(iw.IFDA(solver=solver).fit, X, y) for solver in ("exact", "auto")]
    exact, auto = cpu_medians(*fits, repeats=3)
    print(f"exact at p = 12: {exact:.2f} s, {exact / auto:.0f} times the search", flush=True)
    _largest_file()


def _problem(p: int, g: int, n: int = 5000) -> tuple[pd.DataFrame, np.ndarray]:
    rng = np.random.default_rng(0)
    y = rng.integers(g, size=n)
    centres = rng.normal(size=(n, p)) + 0.5 * rng.normal(size=(g, p))[y]
    return iw.from_centres(centres, rng.gamma(4, size=(n, p)) * rng.uniform(0.5, 1.5, (g, p))[y]), y


def _largest_file() -> None:
    iw.write_intervals(rtt_rows(10_000), sample := io.BytesIO())
    header, body = sample.getvalue().split(b"\n", 1)
    content = header + b"\n" + body * (MAX_BYTES // len(body))
    ours, theirs = cpu_medians(
        partial(iw.read_intervals, content), lambda: pd.read_csv(io.BytesIO(content)), repeats=1
    )
    print(
        f"a CSV of {len(content) / 2**20:.0f} MB: {ours:.0f} s, "
        f"{ours / theirs:.0f} times pandas.read_csv"
    )
