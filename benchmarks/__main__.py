"""Run the benchmarks named on the command line, or all. ``painting:rtt`` runs one size."""

import os
import platform
import sys
from collections.abc import Callable

from . import (
    accuracy,
    apps,
    arriving,
    editing,
    fitting,
    gaps,
    limits,
    opening,
    optimum,
    painting,
    reading,
    reporting,
    robustness,
    slsqp,
    stills,
)

SUITES: dict[str, Callable[..., None]] = {
    "fitting": fitting.run,
    "optimum": optimum.run,
    "slsqp": slsqp.run,
    "accuracy": accuracy.run,
    "gaps": gaps.run,
    "robustness": robustness.run,
    "painting": painting.run,
    "opening": opening.run,
    "editing": editing.run,
    "reporting": reporting.run,
    "stills": stills.run,
    "apps": apps.run,
    "arriving": arriving.run,
    "reading": reading.run,
    "limits": limits.run,
}

requests = [request.split(":") for request in sys.argv[1:] or SUITES]
if unknown := {name for name, *_ in requests} - set(SUITES):
    sys.exit(f"No benchmark {', '.join(unknown)}. Choose among {', '.join(SUITES)}.")
print(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}")
for name, *arguments in requests:
    print(f"\n== {name}", flush=True)
    SUITES[name](*arguments)
