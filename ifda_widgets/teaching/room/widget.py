"""The Wi-Fi app: an Explorer, beside a plan of the room that is linked to it."""

from dataclasses import replace
from functools import partial
from typing import Any

from ...analysis.snapshot import Snapshot
from ...charts.figure import Figure, Table
from ...charts.style import notes, percent
from ...explorer.base import Group
from ...explorer.canvas import Plot
from ...explorer.explorer import Explorer
from ...explorer.inputs import Paragraphs
from ...explorer.tabs import Tabs
from ...explorer.view import View
from .figure import has_plan, plan_figure, shown_places

_FITS = {"Plain fit": False, "Robust fit": True}
_WITHOUT_PYTHON = (
    "This page cannot fit a model, so it contains both fits. Use the links above to choose the "
    "fit that the charts below show. The two plans are fixed pictures, and the controls do not "
    "change them."
)


class RoomPlan(View):
    """The Wi-Fi data's points, and their misplaced windows. A click selects a point's rows."""

    follows = frozenset({"fit", "rows", "selection"})
    gesture = "brush"

    def figure(self, snapshot: Snapshot) -> Figure | None:
        return plan_figure(snapshot) if has_plan(snapshot) else None

    def places(self, snapshot: Snapshot) -> Table:
        return shown_places(snapshot)

    def on_click(self, datum: dict[str, Any] | None, x: float, y: float) -> None:
        if datum:
            self.on_brush([datum["x"]], [datum["y"]])
        else:
            self.on_clear()


class Room(Group):
    """Lays an Explorer of the Wi-Fi data out beside its plan."""

    def __init__(self, explorer: Explorer) -> None:
        self.explorer = explorer
        self.plan = RoomPlan(explorer, legend=False)
        super().__init__("room", self.plan, explorer)

    def both_plans(self) -> Group:
        """Return fixed plans of the plain and the robust fit, for a page with no kernel."""
        plans = []
        for name, robust in _FITS.items():
            snapshot = self._snapshot(robust)
            figure = plan_figure(snapshot)
            title = f"{name}: {percent(snapshot.diagnostics.accuracy)} right"
            note = notes(figure.note, f"δ = {snapshot.settings.delta:.3g}")
            plan = Plot(legend=False)
            plan.draw(replace(figure, title=title, note=note, height=320))
            plans.append(plan)
        return Group("columns", *plans, Paragraphs(("result", _WITHOUT_PYTHON)))

    def both_fits(self) -> Tabs:
        """Return an Explorer of each fit, for the same page."""
        target = self.explorer.state.snapshot.dataset.target
        return Tabs(
            {
                f"Charts of the {name.lower()}": partial(Explorer, self._snapshot(robust), target)
                for name, robust in _FITS.items()
            }
        )

    def _snapshot(self, robust: bool) -> Snapshot:
        return self.explorer.state.snapshot.changed({"robust": robust})
