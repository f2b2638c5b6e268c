"""Interval Fisher's Discriminant Analysis, to learn, teach and apply in Jupyter."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .common import __version__ as __version__

if TYPE_CHECKING:
    from . import charts as charts
    from . import datasets as datasets
    from . import widgets as widgets
    from .common.messages import DataWarning as DataWarning
    from .io.reading import read_intervals as read_intervals
    from .io.writing import write_intervals as write_intervals
    from .models.bootstrap import bootstrap as bootstrap
    from .models.comparison import compare as compare
    from .models.diagnostics import Diagnostics as Diagnostics
    from .models.features import IntervalFeatures as IntervalFeatures
    from .models.ifda import IFDA as IFDA
    from .models.importance import importance as importance
    from .models.out_of_fold import cross_diagnose as cross_diagnose
    from .models.qda import IntervalQDA as IntervalQDA
    from .models.search import IFDACV as IFDACV
    from .models.simulation import simulation_study as simulation_study
    from .tables.building import from_bounds as from_bounds
    from .tables.building import from_centres as from_centres
    from .tables.describing import covariance as covariance
    from .tables.describing import describe as describe
    from .tables.intervals import centres as centres
    from .tables.intervals import ranges as ranges
    from .tables.measures import barycentre as barycentre
    from .tables.measures import mallows_distance as mallows_distance
    from .tables.microdata import aggregate as aggregate
    from .tables.microdata import estimate_delta as estimate_delta
    from .teaching.exercises.checking import check as check
    from .widgets import Explorer as Explorer

# Names load on first use, so that the estimator brings in no widget or chart library.
_MODULES = ["charts", "datasets", "widgets"]
_HOMES = {
    "common.messages": ["DataWarning"],
    "teaching.exercises.checking": ["check"],
    "tables.measures": ["barycentre", "mallows_distance"],
    "tables.describing": ["covariance", "describe"],
    "tables.microdata": ["aggregate", "estimate_delta"],
    "io.reading": ["read_intervals"],
    "tables.building": ["from_bounds", "from_centres"],
    "tables.intervals": ["centres", "ranges"],
    "io.writing": ["write_intervals"],
    "models.bootstrap": ["bootstrap"],
    "models.importance": ["importance"],
    "models.out_of_fold": ["cross_diagnose"],
    "models.comparison": ["compare"],
    "models.diagnostics": ["Diagnostics"],
    "models.features": ["IntervalFeatures"],
    "models.ifda": ["IFDA"],
    "models.qda": ["IntervalQDA"],
    "models.search": ["IFDACV"],
    "models.simulation": ["simulation_study"],
    "widgets": ["Explorer"],
}

__all__ = [*_MODULES, *(name for names in _HOMES.values() for name in names)]


def __getattr__(name: str) -> Any:
    if name in _MODULES:
        return import_module(f".{name}", __name__)
    for module, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f".{module}", __name__), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
