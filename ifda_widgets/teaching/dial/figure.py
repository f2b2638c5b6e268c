"""The dial's left half: rectangles, and their shadows on a direction that can be turned."""

from typing import Any

import altair as alt
import numpy as np

from ...charts.classes import Classes
from ...charts.figure import Figure
from ...charts.style import MUTED, by_class, layer, notes
from ...charts.thinning import thin
from ...models.training import Training
from ..angles import unit_vectors
from ..annotation import with_rows
from ..placing import place
from ..shadows import arrow_table, boxes_table, shadow_layers, shadow_tables


def shadows_figure(training: Training, degrees: float) -> Figure:
    """``training`` has two variables, centred on zero and on comparable scales."""
    drawn = thin(np.ones(len(training.data), bool), None, 90)
    rows = drawn.rows[np.argsort(training.codes[drawn.rows], kind="stable")]
    data = training.data.take(rows)
    classes = Classes.named(training.classes)
    given = classes.hue(training.codes[rows])
    reach = float(np.hypot(*np.abs(data.bounds()).max(2).T).max())
    alpha = unit_vectors(degrees)
    # Each shadow has its own track, parallel to the direction and clear of the rectangles.
    tracks = np.outer(reach * np.linspace(0.9, 1.22, len(rows)), unit_vectors(degrees - 90))
    tables = shadow_tables(data, given, alpha, tracks)
    tables["boxes"] = boxes_table(data, given)
    tables["arrow"] = arrow_table(0, 1.25 * reach * alpha, ["α"])
    extent = [-1.5 * reach, 1.5 * reach]
    names = [f"{name}, standardised" for name in data.names]
    params = classes.params | {"across": extent, "upward": extent, "names": names}
    note = notes(data.caption, drawn.note, "drag to turn α")
    title = "Rectangles and their shadows"
    figure = Figure(_draw, tables, title, note, params, height=340, square=True)
    # The rays of one rectangle are enough to show how a shadow is cast.
    farthest = int(np.abs(data.centres @ alpha).argmax())
    return with_rows(figure, rays=[farthest, len(rows) + farthest])


def _draw() -> Any:
    once = layer("arrow")  # It has one row.
    axis = once.mark_rule(color=MUTED, opacity=0.4)

    def axis_name(variable: int, **look: Any) -> Any:
        text = alt.ExprRef(expr=f"names[{variable}]")
        return once.mark_text(text=text, y="height", color=MUTED, **look)

    return alt.layer(
        axis.encode(x=alt.XDatum(0, axis=None)),
        axis.encode(y=alt.YDatum(0, axis=None)),
        axis_name(0, x="width", align="right", baseline="bottom"),
        axis_name(1, x=0, angle=270, align="left", baseline="top"),
        *shadow_layers(place, by_class("given", None, orient="top-left"), weight=1),
    )
