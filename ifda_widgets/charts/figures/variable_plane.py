"""One variable's centres and widths: the plane of a classifier that has no directions."""

from typing import Any

import altair as alt
import numpy as np

from ...common.arrays import Mask
from ...models.classifier import NearestClassifier
from ...models.diagnostics import Diagnostics
from ...tables.intervals import Intervals
from ..classes import Classes
from ..figure import Figure
from ..thinning import thin
from .plane import plane_layers, plane_note, plane_tables
from .points import given_class
from .rectangles import model_barycentres


def variable_plane_figure(
    model: NearestClassifier,
    data: Intervals,
    diagnostics: Diagnostics,
    variable: int,
    picked: Mask | None = None,
    focus: Any = None,
) -> Figure:
    rows = diagnostics.rows
    classes = Classes.of(diagnostics.rows, focus)
    drawn = thin(np.ones(len(rows), bool), picked)
    barycentres = model_barycentres(model)
    places = np.column_stack([data.centres[:, variable], data.ranges[:, variable]])[drawn.rows]
    means = np.column_stack([barycentres.centres[:, variable], barycentres.ranges[:, variable]])
    name = type(model).__name__
    return Figure(
        _draw,
        plane_tables(rows, classes, drawn.rows, picked, places, means),
        "Centre–width plane",
        plane_note(diagnostics, drawn.note),
        classes.params,
        (f"Centre of {data.names[variable]}", given_class(rows).capitalize()),
        sentence=f"{name} has no directions, so this is 1 variable of its {len(data.names)}, "
        "and distance here is not its distance.",
        colour=given_class(rows),
        terms=("IntervalQDA", "Barycentre") if name == "IntervalQDA" else ("Barycentre",),
    )


def _draw(across: str, legend: str) -> Any:
    x = alt.X("x:Q", scale=alt.Scale(zero=False), axis=alt.Axis(title=across, grid=False))
    y = alt.Y("y:Q", axis=alt.Axis(title="Width", grid=False, tickCount=4))
    return alt.layer(*plane_layers(x, y, legend))
