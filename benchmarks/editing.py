"""The refit after an edit, against a fit of the same table by the estimator."""

from functools import partial

import pandas as pd

import ifda_widgets as iw
from ifda_widgets.analysis import editing
from ifda_widgets.analysis.snapshot import Snapshot
from ifda_widgets.common.messages import collecting
from tests.problems import random_problem

from .measure import RTT_TRAIN, cpu_medians, rtt_rows, verdict


def run() -> None:
    wide, labels = random_problem(7, 30, 2000, 5)
    wide = wide.assign(kind=labels)
    with collecting():
        _measure("weather", iw.datasets.load_weather(), "season")
        _measure("smartwatch", iw.datasets.load_smartwatch(), "exercise")
        _measure("simulated RTT", rtt_rows(RTT_TRAIN), "relay")
        _measure("30 simulated variables", wide, "kind")
        _measure("simulated RTT", rtt_rows(100_000), "relay")


def _measure(name: str, table: pd.DataFrame, target: str) -> None:
    """An edit returns with its line written, and so has classified every row, too."""
    snapshot = Snapshot.of(table, target)
    X = table.select_dtypes("interval")
    y = table[target]
    rows = y.index[y != y.iloc[0]][:: len(table) // 10]
    fit, scored, *edits = cpu_medians(
        lambda: iw.IFDA().fit(X, y),
        lambda: iw.IFDA().fit(X, y).predict(X),
        partial(editing.leave_out, snapshot, rows),
        partial(editing.relabel, snapshot, rows, y.iloc[0]),
        repeats=9,
    )
    edit = max(edits)
    detail = f"{edit * 1e3:.1f} ms against {fit * 1e3:.1f}; {edit / scored:.2f} with predict"
    verdict(f"{name}, {len(table):,} rows, an edit over a fit", edit / fit, detail, most=1.5)
