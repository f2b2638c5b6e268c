"""Interval Fisher's Discriminant Analysis, to learn, teach and apply in Jupyter."""

from importlib import import_module
from typing import Any

from .core.common import DataWarning as DataWarning

_HOMES = {
    "from_bounds": "io.tables",
    "from_centres": "io.tables",
    "centres": "io.tables",
    "ranges": "io.tables",
    "read_intervals": "io.reading",
    "write_intervals": "io.writing",
    "aggregate": "io.microdata",
    "estimate_delta": "io.microdata",
    "mallows_distance": "io.measures",
    "barycentre": "io.measures",
    "IFDA": "models.ifda",
    "IFDACV": "models.search",
    "Diagnostics": "models.diagnostics",
    "compare": "models.comparison",
    "simulation_study": "models.simulation",
    "Explorer": "widgets",
}


def __getattr__(name: str) -> Any:
    if name in ("charts", "widgets", "datasets"):
        return import_module(f".{name}", __name__)
    if name in _HOMES:
        return getattr(import_module(f".{_HOMES[name]}", __name__), name)
    raise AttributeError(name)
