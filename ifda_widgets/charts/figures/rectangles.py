"""Observations as rectangles, or as segments on one axis, with their classes' barycentres."""

from collections.abc import Sequence
from typing import Any

import altair as alt
import numpy as np
import pandas as pd

from ...common.arrays import Floats, Ints, Mask
from ...core.mallows import project
from ...models.rows import Rows
from ...tables.intervals import Intervals
from ...tables.labels import as_labels, categories_of, encode_labels
from ..classes import Classes
from ..fences import Boxes, extent, find_fences, model_barycentres
from ..figure import CodedText, Figure, Table, columns
from ..marks import marked_rows, with_edges, with_imputed
from ..style import INK, by_class, labelled_ticks, layer, lit, notes, span, tip
from ..thinning import AS_USUAL, Wanted, thin
from .points import Scene, given_class, row_names

_MOST = 40  # More rectangles than this hide each other, and the barycentres.


def rectangles_figure(
    boxes: Boxes,
    barycentres: Boxes,
    index: Any,
    classes: Classes,
    axes: tuple[str, ...],
    title: str,
    caption: str,
    colour: str = "true class",
    picked: Mask | None = None,
    measures: Rows | None = None,
    is_gross: Mask | None = None,
    wanted: Wanted = AS_USUAL,
) -> Figure:
    """``axes`` name the boxes' columns, and ``colour`` says which class their codes are.

    ``is_gross`` marks, on each axis, the boxes and then the barycentres that hold a gross value.
    """
    n = len(boxes.codes)
    marked = marked_rows(measures, None if is_gross is None else np.asarray(is_gross[:n].any(1)))
    drawn = thin(np.ones(n, bool), picked, _MOST, marked=marked, wanted=wanted)
    rows = drawn.rows
    labels = classes.names
    boxes = boxes.take(rows)
    both = boxes.plus(barycentres)
    is_out = np.zeros(both.centres.shape, bool)
    if is_gross is not None:
        is_out = np.vstack([is_gross[rows], is_gross[n:]])
    limits = {"xy"[j]: extent(both.bounds(j), is_out[:, j]) for j in range(len(axes))}
    marks = _outlines(boxes, classes)
    marks |= columns(row=rows, name=row_names(index, rows))
    marks["lit"] = np.ones(len(rows), bool) if picked is None else picked[rows]
    means = _outlines(barycentres, classes)
    if len(axes) == 2:
        upward = limits["y"]
    else:
        offsets = _lanes(boxes.codes, marks["left"] + marks["right"])
        marks["bottom"] = marks["top"] = classes.places[boxes.codes] + offsets
        lanes = classes.places[barycentres.codes]
        means |= columns(bottom=lanes + 0.3, top=lanes + 0.42)
        upward = [len(labels) - 0.5, -0.5]
    params = {
        "names": [classes.short[code] for code in classes.order],
        "lanes": list(range(len(labels))),
        "across": limits["x"],
        "upward": upward,
        "strength": 0.6 if marks["lit"].sum() < 100 else 0.4,
    }
    figure = Figure(
        _draw,
        {"boxes": marks, "means": means},
        title,
        notes(caption, drawn.note, f"bold:\u00a0{'training ' * (measures is not None)}barycentres"),
        classes.params | params,
        (colour.capitalize(), *axes),
        height=280 if len(axes) == 2 else max(280, 14 * len(labels)),
        sentence=_sentence(barycentres, labels, axes[0]),
        colour=colour,
        terms=("Barycentre", "Direction"),
    )
    if measures is not None:
        figure = with_imputed(figure, "boxes", measures, marks["right"], marks["top"])
    if is_gross is None:
        return figure
    return with_edges(figure, "boxes", limits, {"row": _sides(marks), "barycentre": _sides(means)})


def _sides(outlines: Table) -> dict[str, Floats]:
    return {
        "x": np.array([outlines["left"], outlines["right"]]),
        "y": np.array([outlines["bottom"], outlines["top"]]),
    }


def _outlines(boxes: Boxes, classes: Classes) -> Table:
    """On one axis alone, ``bottom`` and ``top`` are still to be replaced."""
    left, right = boxes.bounds(0)
    bottom, top = boxes.bounds(min(1, boxes.centres.shape[1] - 1))
    table = columns(given=CodedText(classes.names, boxes.codes), hue=classes.hue(boxes.codes))
    return table | columns(left=left, right=right, bottom=bottom, top=top)


def _sentence(barycentres: Boxes, labels: list[str], axis: str) -> str:
    widths = barycentres.ranges[:, 0]
    centres = barycentres.centres[:, 0]
    narrow, wide = (labels[barycentres.codes[j]] for j in (widths.argmin(), widths.argmax()))
    least, most = f"{widths.min():.3g}", f"{widths.max():.3g}"
    run = f"are all {most}" if least == most else f"run from {least} ({narrow}) to {most} ({wide})"
    return (
        f"Along {axis}, the barycentres have centres that span {np.ptp(centres):.3g}, and widths "
        f"that {run}."
    )


def _lanes(codes: Ints, order_by: Floats) -> Floats:
    """Stack each class's segments inside its lane, in order of their centres."""
    offsets = np.zeros(len(codes))
    for code in np.unique(codes):
        members = np.flatnonzero(codes == code)
        slots = (np.arange(len(members)) + 0.5) / len(members)
        offsets[members[np.argsort(order_by[members])]] = -0.44 + 0.68 * slots
    return offsets


def _draw(legend: str, across: str, upward: str | None = None) -> Any:
    def axis(title: str) -> alt.Axis:
        return alt.Axis(title=title, grid=False, tickCount=5)

    lanes = labelled_ticks("lanes", "names", title=None, labelOverlap=False)
    x = alt.X("left:Q", scale=span("across"), axis=axis(across))
    y = alt.Y("bottom:Q", scale=span("upward"), axis=lanes if upward is None else axis(upward))
    place: dict[str, Any] = {"x": x, "y": y, "x2": "right", "y2": "top"}
    colour = by_class("hue", legend)
    outline = alt.Stroke("hue:N", scale=colour["scale"], legend=None)
    where = [tip("left", "From", ".5~g"), tip("right", "To", ".5~g")]
    if upward is not None:
        where += [tip("bottom", "Up from", ".5~g"), tip("top", "Up to", ".5~g")]
    name = tip("name", "Observation")
    owner = tip("given", "Barycentre of")
    boxes = layer("boxes").encode(**place, color=colour, stroke=outline, opacity=lit())
    boxes = boxes.encode(tooltip=[name, tip("given", "Class"), *where])
    means = layer("means").encode(**place, tooltip=[owner, *where])
    # A rectangle with no width and no height would not show.
    dots = layer("boxes").transform_filter("datum.left == datum.right && datum.bottom == datum.top")
    dots = dots.encode(x=x, y=y, color=colour, opacity=lit(0.7), tooltip=[name])
    middles = layer("means").transform_calculate(
        left="(datum.left + datum.right) / 2", bottom="(datum.bottom + datum.top) / 2"
    )
    middles = middles.encode(x=x, y=y, color=colour, tooltip=[owner])
    fill = alt.expr("strength > 0.5 ? 0.04 : 0.012")
    return alt.layer(
        boxes.mark_rect(
            fillOpacity=fill, strokeOpacity=alt.expr("strength"), strokeWidth=1.2, cursor="pointer"
        ),
        means.mark_rect(filled=False, stroke=INK, strokeWidth=4.5),
        means.mark_rect(filled=False, strokeWidth=2.5).encode(stroke=outline),
        dots.mark_circle(size=20, cursor="pointer"),
        middles.mark_point(
            shape="diamond", filled=True, size=70, opacity=1, stroke=INK, strokeWidth=1
        ),
    )


def sample_figure(data: Intervals, y: Any, title: str, wanted: Wanted = AS_USUAL) -> Figure:
    """Draw labelled rows on their first two variables, with no model."""
    labels = as_labels(y, data.index)
    classes, codes = encode_labels(labels)
    centres = pd.DataFrame(data.centres).groupby(codes).mean().to_numpy()
    ranges = pd.DataFrame(data.ranges).groupby(codes).mean().to_numpy()
    boxes = Boxes(data.centres, data.ranges, codes)
    means = Boxes(centres, ranges, np.arange(len(classes)))
    fences = find_fences(boxes)
    return rectangles_figure(
        boxes,
        means,
        data.index,
        Classes.named(classes, categories_of(labels)),
        tuple(map(str, data.names[:2])),
        title,
        data.caption,
        is_gross=fences.is_gross(boxes.plus(means))[:, :2] if fences else None,
        wanted=wanted,
    )


def space_figure(scene: Scene, axes: Sequence[int], *, projected: bool) -> Figure:
    """Draw the rows along one or two directions or variables, given by position."""
    model, data, diagnostics, fences, picked, focus, wanted = scene
    axes = list(dict.fromkeys(axes))
    means = model_barycentres(model)
    along = (model.directions_ if projected else np.eye(len(data.names)))[:, axes]
    is_gross = None
    if fences:
        is_gross = np.vstack([fences.is_gross_along(each, along) for each in (data, means)])
    return rectangles_figure(
        Boxes(*project(data.centres, data.ranges, along), diagnostics.rows.given),
        Boxes(*project(means.centres, means.ranges, along), means.codes),
        data.index,
        Classes.of(diagnostics.rows, focus),
        tuple(f"Direction {j + 1}" if projected else str(data.names[j]) for j in axes),
        "Discriminant space" if projected else "Original space",
        diagnostics.caption,
        given_class(diagnostics.rows),
        picked,
        diagnostics.rows,
        is_gross,
        wanted,
    )
