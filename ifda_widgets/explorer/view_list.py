"""The one list of views. The Explorer, the report and ``iw.widgets`` all take theirs from it."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal

from ..analysis.snapshot import Snapshot
from .costs import Costs
from .curves import RatioCurve
from .errors_by import ErrorsBy
from .exports import Exports
from .panels import Comparison, Importance, Tuner
from .readouts import Ratios
from .row_table import RowTable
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
from .why import WhyThisClass, why_on_request


@dataclass(frozen=True)
class Listed:
    """A view, and where the layouts put it."""

    view: type  # A widget that takes a state. It is in ``iw.widgets`` under its own name.
    tab: str = ""  # The title of its tab in the Explorer. Views with one title share the tab.
    area: Literal["tabs", "first screen", "curves", "settings"] = "tabs"
    is_wide: bool = False  # A wide view has a line to itself, and the others stand side by side.
    needs_kernel: bool = False  # Such a view cannot be recorded, so a report leaves it out.
    needs_time: bool = False  # Such a view is left out unless the table has a time column.
    setting: str = ""  # The name of a setting whose control goes at the top of the view's tab.
    in_tab: Callable[[Any], Any] | None = None  # This builds it for its tab, if that differs.


VIEWS = [
    Listed(CentreWidthPlane, area="first screen"),
    Listed(Mosaic, area="first screen"),
    Listed(ClassMap, area="first screen"),
    Listed(RatioCurve, "Ratio against δ", area="curves"),
    Listed(Ratios, area="settings"),
    Listed(RowTable, "Table and why", is_wide=True),
    Listed(WhyThisClass, "Table and why", is_wide=True, needs_kernel=True, in_tab=why_on_request),
    Listed(Timeline, "Timeline", is_wide=True, needs_time=True),
    Listed(ErrorsBy, "Errors by", is_wide=True),
    Listed(DiscriminantSpace, "Rectangles"),
    Listed(OriginalSpace, "Rectangles"),
    Listed(Coefficients, "Variables"),
    Listed(Importance, "Variables", is_wide=True, needs_kernel=True),
    Listed(FarnessPlot, "Farness", setting="farness"),
    Listed(Silhouette, "Farness"),
    Listed(Costs, "Costs", is_wide=True, needs_kernel=True),
    Listed(Tuner, "Tune", is_wide=True, needs_kernel=True),
    Listed(Comparison, "Compare", is_wide=True, needs_kernel=True),
    Listed(Exports, "Export", is_wide=True, needs_kernel=True),
]


def views_for(snapshot: Snapshot, *areas: str) -> list[Listed]:
    """Return the views of some areas that suit a snapshot's table."""
    has_time = snapshot.dataset.time is not None
    return [each for each in VIEWS if each.area in areas and (has_time or not each.needs_time)]
