"""A clean CSV file against ``pandas.read_csv``: time, and peak memory."""

import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

import ifda_widgets as iw

from .measure import cpu_medians, verdict

ROWS = 180_000  # A longer file repeats these.
# Rows, variables, decimals, and whether there is a column of dates, which pandas leaves as text.
SHAPES = [
    (ROWS, 2, 3, False),
    (ROWS, 2, 0, False),
    (ROWS, 2, 3, True),
    (ROWS, 4, 3, False),
    (10 * ROWS, 4, 3, False),
    (ROWS, 8, 16, False),
    (20_000, 50, 3, False),
    (5_000, 200, 2, False),
]
# A new process reads a small file, which loads every library, and then the large one. Linux keeps
# the peak of its resident memory, Arrow's share included, and can be told to start that afresh.
_PEAK = """
import re, sys
from pathlib import Path
import {module}
status = lambda key: int(re.search(key + r":\\s*(\\d+)", Path("/proc/self/status").read_text())[1])
{module}.{function}(sys.argv[1])
Path("/proc/self/clear_refs").write_text("5")
before = status("VmRSS")
{module}.{function}(sys.argv[2])
print((status("VmHWM") - before) / 1024)
"""


def run() -> None:
    with tempfile.TemporaryDirectory() as folder:
        small = Path(folder, "small.csv")
        path = Path(folder, "simulated.csv")
        for rows, variables, decimals, has_dates in SHAPES:
            header, body = _simulated(min(rows, ROWS), variables, decimals, has_dates).split(
                b"\n", 1
            )
            copies = max(rows // ROWS, 1)
            small.write_bytes(b"\n".join([header, *body.split(b"\n", 300)[:300]]))
            path.write_bytes(header + b"\n" + body * copies)
            work = (
                f"{rows:,} simulated rows of {variables} variables with {decimals} decimals, "
                f"a label{' and a date' * has_dates}, {path.stat().st_size / 2**20:.0f} MB"
            )
            jobs = partial(iw.read_intervals, path), partial(pd.read_csv, path)
            ours, theirs = cpu_medians(*jobs, repeats=7 if copies == 1 else 3)
            verdict(
                f"{work}, CPU time", ours / theirs, f"{ours:.2f} s against {theirs:.2f} s", most=2
            )
            if sys.platform == "linux":
                ours = _peak("ifda_widgets", "read_intervals", small, path)
                theirs = _peak("pandas", "read_csv", small, path)
                detail = f"{ours:.0f} MB against {theirs:.0f} MB"
                verdict(f"{work}, peak memory", ours / theirs, detail, most=3)


def _simulated(rows: int, variables: int, decimals: int, has_dates: bool) -> bytes:
    rng = np.random.default_rng(0)
    columns = {"kind": rng.choice(["ash", "birch", "elm", "oak"], rows)}
    if has_dates:
        columns["stamp"] = pd.date_range("2020-01-01", periods=rows, freq="min")
    kind = float if decimals else int
    for j in range(variables):
        lower = rng.normal(50, 10, rows)
        columns[f"x{j}_min"] = lower.round(decimals).astype(kind)
        columns[f"x{j}_max"] = (lower + rng.gamma(4, size=rows)).round(decimals).astype(kind)
    return str(pd.DataFrame(columns).to_csv(index=False, lineterminator="\n")).encode()


def _peak(module: str, function: str, small: Path, large: Path) -> float:
    script = _PEAK.format(module=module, function=function)
    return float(subprocess.check_output([sys.executable, "-c", script, small, large]))
