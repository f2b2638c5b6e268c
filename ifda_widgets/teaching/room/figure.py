"""A plan of the room: each measuring point is a pie, with a slice for each of its windows."""

from typing import Any

import altair as alt
import numpy as np
import pandas as pd
from scipy.spatial.distance import pdist

from ...analysis.snapshot import Snapshot
from ...charts.classes import Classes
from ...charts.figure import Figure, Table, columns
from ...charts.style import INK, PAPER, counted, layer, lit, notes, tip
from ...datasets.wifi import CUTS, ZONES
from ..shadows import class_colour, on_board

_WALL = 1  # Grid steps between the outermost points and the edge of the plan.
_HEADING = 1.5  # More steps at the top, for the zones' names.
_LARGEST_PIE = 1.6  # Steps across.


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
    windows["given"] = np.array(classes.names)[rows.predicted]  # The field that has the colour.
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
