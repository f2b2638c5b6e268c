"""The Wi-Fi app: an Explorer, beside a plan of the room that is linked to it."""

from dataclasses import replace
from functools import partial
from typing import Any

import altair as alt
import numpy as np
import pandas as pd
from scipy.spatial.distance import pdist

from ...analysis.snapshot import Snapshot
from ...charts.classes import Classes
from ...charts.figure import Figure, Table, columns
from ...charts.style import INK, PAPER, counted, layer, lit, notes, percent, tip
from ...datasets.wifi import CUTS, ZONES
from ...explorer.explorer import Explorer
from ...explorer.view import View
from ...ui.base import Group
from ...ui.canvas import Plot
from ...ui.inputs import Paragraphs
from ...ui.tabs import Tabs
from ..shadows import class_colour, on_board

_WALL = 1  # The edge of the plan is this many grid steps from the outermost points.
_HEADING = 1.5  # This many more steps at the top hold the zones' names.
_LARGEST_PIE = 1.6  # A pie is at most this many steps across.


def has_plan(snapshot: Snapshot) -> bool:
    """Whether the table is the Wi-Fi data's, as that of other saved work may not be."""
    numbers = snapshot.dataset.table.select_dtypes("number").dropna(axis=1)
    is_zoned = set(snapshot.rows.labels) == set(ZONES) and snapshot.rows.is_labelled
    return is_zoned and {"X", "Y"} <= set(numbers.columns)


def shown_places(snapshot: Snapshot) -> Table:
    """Return the ``x`` and ``y`` of each row shown."""
    shown = snapshot.dataset.table.iloc[snapshot.dataset.positions(snapshot.part)]
    return columns(x=shown["X"].to_numpy(float), y=shown["Y"].to_numpy(float))


def plan_figure(snapshot: Snapshot) -> Figure:
    """Draw the labelled rows among those shown, in a room that holds the points of every part."""
    rows = snapshot.rows
    classes = Classes.of(rows)
    windows = pd.DataFrame(shown_places(snapshot))
    windows["zone"] = np.array(classes.names)[rows.given]
    windows["given"] = np.array(classes.names)[rows.predicted]  # This field sets the colour.
    windows["wrong"] = rows.wrong
    windows["lit"] = True if snapshot.picked is None else snapshot.picked
    windows = windows[rows.true >= 0].sort_values(["wrong", "given"], ascending=[False, True])
    by_point = windows.groupby(["x", "y"])
    angle = 2 * np.pi / by_point["wrong"].transform("size")
    windows["start"] = by_point.cumcount() * angle
    windows["end"] = windows["start"] + angle
    points = pd.DataFrame([_point(group) for _, group in by_point])

    table = snapshot.dataset.table
    left = float(table["X"].min() - _WALL)
    right = float(table["X"].max() + _WALL)
    bottom = float(table["Y"].min() - _WALL)
    top = float(table["Y"].max() + _WALL + _HEADING)
    bands = pd.DataFrame({"given": ZONES, "x": [left, *CUTS], "x2": [*CUTS, right]})
    bands = bands.assign(y=bottom, y2=top, middle=(bands["x"] + bands["x2"]) / 2)
    params = classes.params | {
        "frame": [left, right, bottom, top],
        "pie": float(pdist(points[["x", "y"]]).min(initial=_LARGEST_PIE)),
        "selecting": snapshot.picked is not None,
    }
    misplaced = windows[windows["wrong"]]
    return Figure(
        _draw,
        {"bands": _table(bands), "slices": _table(misplaced), "points": _table(points)},
        "Plan of the room",
        notes(snapshot.diagnostics.caption, "zones drawn by this package"),
        params,
        height=400,
        sentence=(
            f"The model misclassifies {len(misplaced):,} of {counted(len(windows), 'window')}, at "
            f"{(points['wrong'] > 0).sum():,} of {counted(len(points), 'point')}. Each slice is "
            "one such window, in the colour of its predicted zone. An empty circle has no errors."
        ),
    )


def _point(windows: pd.DataFrame) -> dict[str, Any]:
    x, y, zone = windows[["x", "y", "zone"]].iloc[0]
    taken_for = windows["given"][windows["wrong"]].value_counts()
    where = "".join(f"; {count} predicted as {zone}" for zone, count in taken_for.items())
    return {
        "x": x,
        "y": y,
        "place": f"({x:g}, {y:g})",
        "zone": zone,
        "wrong": taken_for.sum(),
        "misplaced": f"{taken_for.sum()} of {counted(len(windows), 'window')}{where}",
        "lit": windows["lit"].any(),
    }


def _table(frame: pd.DataFrame) -> Table:
    return columns(**{str(name): column.tolist() for name, column in frame.items()})


def _at(x: str, y: str) -> dict[str, Any]:
    return on_board(x, y, titles=("X, in grid steps", "Y"), grid=False)


def _draw() -> Any:
    radius = "0.48 * pie * (scale('x', 1) - scale('x', 0))"
    size = alt.expr(f"4 * pow({radius}, 2)")
    bands = layer("bands").transform_calculate(name="'Zone ' + datum.given")
    points = layer("points").encode(**_at("x", "y"))
    slices = layer("slices").mark_arc(
        radius=alt.expr(radius),
        theta=alt.expr("datum.start"),
        theta2=alt.expr("datum.end"),
        stroke=PAPER,
        strokeWidth=0.5,
    )
    rings = points.mark_point(
        size=size,
        fill="transparent",
        stroke=alt.expr("selecting && datum.lit ? ink : muted"),
        strokeWidth=alt.expr("selecting && datum.lit ? 2.5 : 1"),
        cursor="pointer",
    )
    tooltip = [tip("place", "Point"), tip("zone", "Zone"), tip("misplaced", "Misclassified")]
    return alt.layer(
        bands.mark_rect(opacity=0.16).encode(
            **_at("x", "y"), x2="x2", y2="y2", color=class_colour()
        ),
        bands.mark_text(baseline="top", dy=4, fontWeight=600, color=INK).encode(
            **_at("middle", "y2"), text="name:N"
        ),
        points.mark_circle(size=size, color=PAPER, opacity=1),
        slices.encode(**_at("x", "y"), color=class_colour(), opacity=lit()),
        rings.encode(opacity=lit(off=0.4), tooltip=tooltip),
    )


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
    needs_kernel = True  # Its marks are points and not rows, so a page could not light them.

    def figure(self, snapshot: Snapshot) -> Figure | None:
        return plan_figure(snapshot) if has_plan(snapshot) else None

    def places(self, snapshot: Snapshot) -> Table:
        return shown_places(snapshot)

    def on_click(self, datum: dict[str, Any] | None, x: float, y: float) -> None:
        if datum:
            self.on_brush([datum["x"]], [datum["y"]])
        else:
            self.on_clear()


class WifiRoom(Group):
    """An ``explorer`` of the Wi-Fi data, beside a plan of the room that shows where it errs.

    The table is that of :func:`load_wifi`, with "zone" as its label. For another table, the plan
    is left out. A click on a point of the plan selects its rows.
    """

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


Room = WifiRoom  # Copies of the Wi-Fi app from earlier releases import this name.
