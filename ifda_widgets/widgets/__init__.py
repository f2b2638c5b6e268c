"""Live widgets. Those built on one :class:`State` are linked to each other."""

from .controls import (
    ClassChoice,
    ComponentsChoice,
    DeltaSlider,
    OrthogonalityToggle,
    RowsToggle,
    RuleChoice,
    SelectionChoice,
    SolverChoice,
    TauChoice,
    VariablesChoice,
)
from .curves import RatioCurve
from .explorer import Explorer
from .panels import Comparison, Exports, Tuner
from .readouts import Ratios, Status
from .row_table import RowTable
from .state import State
from .tabs import Tabs
from .teaching.dial import DirectionDial
from .teaching.farness import FarnessView
from .teaching.microdata import MicrodataView
from .teaching.playground import MallowsPlayground
from .teaching.resampler import Resampler
from .teaching.sandbox import Sandbox
from .teaching.simulation import SimulationLab
from .teaching.steps import Steps
from .views import (
    CentreWidthPlane,
    ClassMap,
    Coefficients,
    DiscriminantSpace,
    FarnessPlot,
    Mosaic,
    OriginalSpace,
    Silhouette,
    Timeline,
)
from .why import WhyThisClass
from .your_data.app import YourData

__all__ = [
    "CentreWidthPlane",
    "ClassChoice",
    "ClassMap",
    "Coefficients",
    "Comparison",
    "ComponentsChoice",
    "DeltaSlider",
    "DirectionDial",
    "DiscriminantSpace",
    "Explorer",
    "Exports",
    "FarnessPlot",
    "FarnessView",
    "MallowsPlayground",
    "MicrodataView",
    "Mosaic",
    "OriginalSpace",
    "OrthogonalityToggle",
    "RatioCurve",
    "Ratios",
    "Resampler",
    "RowTable",
    "RowsToggle",
    "RuleChoice",
    "Sandbox",
    "SelectionChoice",
    "Silhouette",
    "SimulationLab",
    "SolverChoice",
    "State",
    "Status",
    "Steps",
    "Tabs",
    "TauChoice",
    "Timeline",
    "Tuner",
    "VariablesChoice",
    "WhyThisClass",
    "YourData",
]
