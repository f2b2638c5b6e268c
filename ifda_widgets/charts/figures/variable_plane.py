"""One variable's centres and widths: the plane of a classifier that has no directions."""

from typing import Any

import altair as alt
import numpy as np

from ...models.classifier import name_of
from ..classes import Classes
from ..fences import extent, model_barycentres
from ..figure import Figure
from ..marks import marked_rows, with_edges, with_imputed
from ..thinning import thin
from .plane import plane_layers, plane_note, plane_tables, plane_things
from .points import Scene, given_class


def variable_plane_figure(scene: Scene, variable: int) -> Figure:
    model, data, diagnostics, fences, picked, focus, wanted = scene
    rows = diagnostics.rows
    classes = Classes.of(diagnostics.rows, focus)
    is_gross = fences.is_gross(data)[:, variable] if fences else None
    drawn = thin(
        np.ones(len(rows), bool), picked, marked=marked_rows(rows, is_gross), wanted=wanted
    )
    barycentres = model_barycentres(model)
    places = np.column_stack([data.centres[:, variable], data.ranges[:, variable]])[drawn.rows]
    means = np.column_stack([barycentres.centres[:, variable], barycentres.ranges[:, variable]])
    limits = {}
    pinned = places
    if fences and is_gross is not None:
        is_out = np.concatenate([is_gross[drawn.rows], fences.is_gross(barycentres)[:, variable]])
        across, up = np.vstack([places, means]).T
        limits = {"x": extent(across[None], is_out), "y": [0, extent(up[None], is_out)[1]]}
        pinned = places.clip(*np.transpose(list(limits.values())))
    name = name_of(model)
    figure = Figure(
        _draw,
        plane_tables(rows, classes, drawn.rows, picked, pinned, means),
        "Centre–width plane",
        plane_note(diagnostics, drawn.note),
        classes.params,
        (f"Centre of {data.names[variable]}", given_class(rows).capitalize()),
        sentence=f"{name} has no directions, so this is 1 variable of its {len(data.names)}, "
        "and distance here is not its distance.",
        colour=given_class(rows),
        terms=("IntervalQDA", "Barycentre") if name == "IntervalQDA" else ("Barycentre",),
    )
    figure = with_imputed(figure, "points", rows, pinned[:, 0], pinned[:, 1])
    return with_edges(figure, "points", limits, plane_things(places, means)) if limits else figure


def _draw(across: str, legend: str) -> Any:
    x = alt.X("x:Q", scale=alt.Scale(zero=False), axis=alt.Axis(title=across, grid=False))
    y = alt.Y("y:Q", axis=alt.Axis(title="Width", grid=False, tickCount=4))
    return alt.layer(*plane_layers(x, y, legend))
