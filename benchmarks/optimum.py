"""How often the search, and SLSQP, reach the global optimum."""

from collections.abc import Iterator
from typing import Any

import numpy as np

import ifda_widgets as iw
from ifda_widgets.common.messages import collecting
from tests.problems import FORMATS, random_problem, rivals, wide_real_tables

from .measure import RTT_TRAIN, rtt_rows, verdict

Case = tuple[Any, Any, float, int]  # X, y, δ and the number of directions


def run() -> None:
    _judge("random problems, p = 7 to 10", _random())
    rows = rtt_rows(RTT_TRAIN)
    _judge(
        "simulated RTT",
        ((rows.drop(columns="relay"), rows["relay"], d, 8) for d in (0.01, 1 / 12, 0.19)),
    )
    if FORMATS.is_dir():
        tables = wide_real_tables(FORMATS)
        _judge(
            "real tables, p = 7 to 9",
            ((X, y, d, 5) for X, y in tables for d in (1 / 24, 1 / 12, 1 / 4)),
        )


def _random() -> Iterator[Case]:
    for seed in range(1000, 1100):  # Not the seeds on which the search was tuned.
        X, y = random_problem(seed, p=7 + seed % 4)
        yield X, y, (0.01, 1 / 24, 1 / 12, 1 / 8, 1 / 4)[seed % 5], 5


def _judge(name: str, cases: Iterator[Case]) -> None:
    with collecting():
        ours, exact, slsqp = np.hstack(
            [
                rivals(iw.IFDA(delta, count, orthogonality).fit(X, y), X, y)
                for X, y, delta, count in cases
                for orthogonality in ("uncorrelated", "usual")
            ]
        )
    detail = (
        f"{len(ours)} directions; worst shortfall {1 - (ours / exact).min():.2%}; "
        f"SLSQP reaches {(slsqp >= exact * (1 - 1e-6)).mean():.1%}"
    )
    verdict(
        f"{name}: per cent within 1e-6 of exact",
        100 * (ours >= exact * (1 - 1e-6)).mean(),
        detail,
        least=99,
    )
    verdict(
        f"{name}: worst per cent below SLSQP",
        max(100 * (1 - ours / slsqp).max(), 0),
        "same earlier directions",
        most=1,
    )
