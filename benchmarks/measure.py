"""Timing and reporting."""

import math
import statistics
import time
from collections.abc import Callable

import pandas as pd

import ifda_widgets as iw

RTT_TRAIN = 6900
RTT_TEST = 4600


def cpu_medians(*jobs: Callable[[], object], repeats: int) -> list[float]:
    """Return each job's median CPU seconds. The jobs take turns, so they share any slow spell."""
    times: list[list[float]] = [[] for _ in jobs]
    for _ in range(repeats):
        for job, record in zip(jobs, times, strict=True):
            start = time.process_time()
            job()
            record.append(time.process_time() - start)
    return [statistics.median(record) for record in times]


def verdict(
    work: str, ratio: float, detail: str, least: float = -math.inf, most: float = math.inf
) -> None:
    target = f"at least {least:g}" if least > -math.inf else f"at most {most:g}"
    outcome = "met" if least <= ratio <= most else "MISSED"
    print(f"{work}: {ratio:.3g} ({target}: {outcome}); {detail}", flush=True)


def rtt_rows(count: int) -> pd.DataFrame:
    """Return simulated round-trip times, from as many seeds as it takes."""
    tables = [iw.datasets.make_rtt(random_state=seed) for seed in range(count // 11_000 + 1)]
    rows = pd.concat(tables, ignore_index=True).iloc[:count].drop(columns="time")
    rows.attrs = tables[0].attrs
    return rows
