"""Live widgets. Those built on one :class:`State` are linked to each other."""

from typing import TYPE_CHECKING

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
from .explorer.explorer import Explorer
from .explorer.state import State
from .explorer.status import Status
from .explorer.view_list import VIEWS as _VIEWS
from .teaching.dial import DirectionDial
from .teaching.farness import FarnessView
from .teaching.microdata import MicrodataView
from .teaching.playground import MallowsPlayground
from .teaching.resampler.widget import Resampler
from .teaching.room.widget import WifiRoom
from .teaching.sandbox.widget import Sandbox
from .teaching.simulation import SimulationLab
from .teaching.stories.widget import Steps
from .teaching.windows.widget import SmartwatchHeading
from .ui.phrases import phrases
from .ui.tabs import Tabs
from .upload.app import YourData

if TYPE_CHECKING:  # An editor cannot run the last lines of this file, and finds the views here.
    from .explorer.view_list import *  # noqa: F403

__all__ = [
    "ClassChoice",
    "ComponentsChoice",
    "DeltaSlider",
    "DirectionDial",
    "Explorer",
    "FarnessView",
    "MallowsPlayground",
    "MicrodataView",
    "OrthogonalityToggle",
    "Resampler",
    "RowsToggle",
    "RuleChoice",
    "Sandbox",
    "SelectionChoice",
    "SimulationLab",
    "SmartwatchHeading",
    "SolverChoice",
    "State",
    "Status",
    "Steps",
    "Tabs",
    "TauChoice",
    "VariablesChoice",
    "WifiRoom",
    "YourData",
    "phrases",
]
__all__ += [each.view.__name__ for each in _VIEWS]
globals().update({each.view.__name__: each.view for each in _VIEWS})
