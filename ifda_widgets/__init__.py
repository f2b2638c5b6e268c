"""Interval Fisher's Discriminant Analysis, to learn, teach and apply in Jupyter."""

from importlib import import_module
from importlib.metadata import version
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from . import charts, datasets, widgets
    from .common.messages import DataWarning
    from .io.reading import read_intervals
    from .io.writing import write_intervals
    from .models.comparison import compare
    from .models.diagnostics import Diagnostics
    from .models.features import IntervalFeatures
    from .models.ifda import IFDA
    from .models.qda import IntervalQDA
    from .models.search import IFDACV
    from .models.simulation import simulation_study
    from .tables.building import from_bounds, from_centres
    from .tables.intervals import centres, ranges
    from .tables.measures import barycentre, mallows_distance
    from .tables.microdata import aggregate, estimate_delta
    from .teaching.exercises.checking import check
    from .widgets import Explorer

# Names load on first use, so that the estimator brings in no widget or chart library.
_HOMES = {
    "common.messages": ["DataWarning"],
    "teaching.exercises.checking": ["check"],
    "tables.measures": ["barycentre", "mallows_distance"],
    "tables.microdata": ["aggregate", "estimate_delta"],
    "io.reading": ["read_intervals"],
    "tables.building": ["from_bounds", "from_centres"],
    "tables.intervals": ["centres", "ranges"],
    "io.writing": ["write_intervals"],
    "models.comparison": ["compare"],
    "models.diagnostics": ["Diagnostics"],
    "models.features": ["IntervalFeatures"],
    "models.ifda": ["IFDA"],
    "models.qda": ["IntervalQDA"],
    "models.search": ["IFDACV"],
    "models.simulation": ["simulation_study"],
    "widgets": ["Explorer"],
}

__version__ = version("ifda-widgets")
__all__ = [
    "IFDA",
    "IFDACV",
    "DataWarning",
    "Diagnostics",
    "Explorer",
    "IntervalFeatures",
    "IntervalQDA",
    "aggregate",
    "barycentre",
    "centres",
    "charts",
    "check",
    "compare",
    "datasets",
    "estimate_delta",
    "from_bounds",
    "from_centres",
    "mallows_distance",
    "ranges",
    "read_intervals",
    "simulation_study",
    "widgets",
    "write_intervals",
]


def __getattr__(name: str) -> Any:
    if name in ("charts", "datasets", "widgets"):
        return import_module(f".{name}", __name__)
    for module, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f".{module}", __name__), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
