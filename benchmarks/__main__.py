"""Run the benchmarks named on the command line, or all of them."""

import os
import platform
import sys

from . import accuracy, apps, fitting, limits, optimum, painting, reading, slsqp, stills

SUITES = {
    "fitting": fitting.run,
    "optimum": optimum.run,
    "slsqp": slsqp.run,
    "accuracy": accuracy.run,
    "painting": painting.run,
    "stills": stills.run,
    "apps": apps.run,
    "reading": reading.run,
    "limits": limits.run,
}

if unknown := set(sys.argv[1:]) - set(SUITES):
    sys.exit(f"No benchmark {', '.join(unknown)}. Choose among {', '.join(SUITES)}.")
print(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}")
for name in sys.argv[1:] or SUITES:
    print(f"\n== {name}", flush=True)
    SUITES[name]()
