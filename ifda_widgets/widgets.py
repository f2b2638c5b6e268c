"""Live widgets. Those built on one :class:`State` are linked to each other."""

from .explorer.controls import (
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
from .explorer.curves import RatioCurve
from .explorer.errors_by import ErrorsBy
from .explorer.explorer import Explorer
from .explorer.exports import Exports
from .explorer.panels import Comparison, Tuner
from .explorer.readouts import Ratios
from .explorer.row_table import RowTable
from .explorer.state import State
from .explorer.status import Status
from .explorer.tabs import Tabs
from .explorer.views import (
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
from .explorer.why import WhyThisClass
from .teaching.dial.widget import DirectionDial
from .teaching.farness import FarnessView
from .teaching.microdata import MicrodataView
from .teaching.playground.widget import MallowsPlayground
from .teaching.resampler.widget import Resampler
from .teaching.sandbox.widget import Sandbox
from .teaching.simulation import SimulationLab
from .teaching.stories.widget import Steps
from .upload.app import YourData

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
    "ErrorsBy",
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
