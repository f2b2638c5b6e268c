"""The class map and the farness plot: one point for each observation."""

from typing import Any, NamedTuple

import altair as alt
import numpy as np
import pandas as pd
from scipy.special import ndtr, ndtri

from ...common.arrays import Floats, Ints, Mask
from ...models.diagnostics import Diagnostics
from ...models.rows import Rows
from ...tables.intervals import Intervals
from .. import style
from ..classes import Classes
from ..fences import Fences
from ..figure import CodedText, Figure, Table, columns
from ..labels import column_axis, column_params
from ..marks import gross_outlier_words, marked_rows, with_imputed
from ..style import DASH, INK, MUTED, PAPER, by_class, counted, layer, lit, notes, span, tip
from ..thinning import AS_USUAL, Wanted, thin

_FARTHEST = 4.0
_FARNESS_AXIS = [-0.12, _FARTHEST + 0.15]
_TICKS = {"0": 0.0, "0.5": 0.5, "0.9": 0.9, "0.99": 0.99, "0.999": 0.999, "1": 1.0}
KINDS = ["typical", "global outlier"]
KIND_NAME = "kinds[datum.value == 'typical' ? 0 : 1]"  # The parameter may be in a user's words.
# These name the corners of the class map, for rows without labels and for rows with them.
_REGIONS = {
    False: {"Typical": ("bottom", "left"), "Unusual": ("bottom", "right")},
    True: {
        "Wrong, but typical": ("top", "left"),
        "Wrong, unusual": ("top", "right"),
        "Right and typical": ("bottom", "left"),
        "Right, unusual": ("bottom", "right"),
    },
}
_LETTER = 6.6  # Pixels, on average in one of the widest fonts.


class Scene(NamedTuple):
    """Some rows under a model, with what the user has chosen among them."""

    model: Any
    data: Intervals
    diagnostics: Diagnostics
    fences: Fences | None = None  # A table with no gross value has none.
    picked: Mask | None = None  # These rows are selected.
    focus: Any = None  # With more classes than colours, this one has the colour.
    wanted: Wanted = AS_USUAL


def farness_position(score: Any) -> Floats:
    """Place farness f at Φ⁻¹((1 + f) / 2), up to a limit, which spreads out values near 1."""
    return np.minimum(np.abs(ndtri(ndtr(-score) / 2)), _FARTHEST)


def row_names(index: pd.Index, rows: Ints) -> list[str]:
    return style.class_names(index[rows].tolist())


def describe(rows: Rows, drawn: Ints, picked: Mask | None) -> Table:
    """Return the columns that name some observations and fill their tooltips."""
    labels = style.class_names(rows.labels)
    return columns(
        row=drawn,
        name=row_names(rows.index, drawn),
        true=CodedText([*labels, "(none)"], rows.true[drawn] % (len(labels) + 1)),  # −1 goes last.
        predicted=CodedText(labels, rows.predicted[drawn]),
        kind=CodedText(KINDS, rows.global_outlier[drawn].astype(int)),
        ldac=rows.ldac[drawn],
        farness=ndtr(rows.score[drawn]),
        lit=np.ones(len(drawn), bool) if picked is None else picked[drawn],
    )


def given_class(rows: Rows) -> str:
    """Say which class ``rows.given`` is."""
    return "true class" if rows.is_labelled else "predicted class"


def tooltip() -> list[alt.Tooltip]:
    classes = [tip("true", "True"), tip("predicted", "Predicted")]
    measures = [tip("ldac", "ℓDAC", ".3f"), tip("farness", "Farness", ".4f")]
    return [tip("name", "Observation"), *classes, *measures]


def class_map_figure(
    diagnostics: Diagnostics, label: Any, picked: Mask | None = None, wanted: Wanted = AS_USUAL
) -> Figure:
    rows = diagnostics.rows
    classes = Classes.of(diagnostics.rows, label)
    members = rows.given == classes.focus
    drawn = thin(
        members, picked, outliers=rows.global_outlier, marked=marked_rows(rows), wanted=wanted
    )
    points = _points_table(rows, classes, drawn.rows, picked)
    points["x"] = farness_position(rows.score[drawn.rows])
    figure = Figure(
        _draw_class_map,
        {"points": points, "once": columns(one=[1])},
        f"Class map of {label}",
        _note(diagnostics, drawn.note),
        _params(rows, classes, len(drawn.rows)) | {"regions": list(_REGIONS[rows.is_labelled])},
        (rows.is_labelled,),
        sentence=_class_map_sentence(rows, classes.focus, str(label))
        + gross_outlier_words(rows, members),
        colour="predicted class",
        terms=("ℓDAC", "Farness", "τ"),
    )
    return with_imputed(figure, "points", rows, points["x"], points["ldac"])


def _class_map_sentence(rows: Rows, code: int, name: str) -> str:
    """A row with no label is drawn with its predicted class, but is neither right nor wrong."""
    members = rows.true == code
    taken = (rows.true < 0) & (rows.predicted == code)
    total = counted(members.sum(), "row")
    if code >= rows.g:
        return f"{name} has {total} here but none in training, so none can be classified rightly."

    def unusual(among: Mask) -> str:
        return f"{(among & rows.local_outlier).sum():,} unusually far from that class"

    sentences = []
    if members.any():
        wrong = (members & rows.wrong).sum()
        sentences.append(f"{name} has {total}: {wrong:,} misclassified, and {unusual(members)}.")
    if taken.any():
        noun = "unlabelled row" if rows.is_labelled else "row"
        sentences.append(f"{counted(taken.sum(), noun)} taken for {name}, with {unusual(taken)}.")
    none = "is of class" if rows.is_labelled else "is taken for"
    return " ".join(sentences) or f"None of these rows {none} {name}."


def farness_order(rows: Rows) -> Ints:
    """Return each row's place, from 1, when the rows are ordered by class."""
    lanes = Classes.of(rows).places[rows.given].astype(np.int16)
    places = np.empty(len(rows), int)
    places[np.argsort(lanes, kind="stable")] = np.arange(1, len(rows) + 1)
    return places


def farness_figure(
    diagnostics: Diagnostics,
    picked: Mask | None = None,
    focus: Any = None,
    wanted: Wanted = AS_USUAL,
) -> Figure:
    rows = diagnostics.rows
    classes = Classes.of(diagnostics.rows, focus)
    n = len(diagnostics.rows)
    marked = marked_rows(rows)
    drawn = thin(
        np.ones(n, bool), picked, outliers=rows.global_outlier, marked=marked, wanted=wanted
    )
    points = _points_table(rows, classes, drawn.rows, picked)
    points["x"] = farness_order(rows)[drawn.rows]
    points["y"] = farness_position(rows.score[drawn.rows])
    sizes = np.bincount(classes.places[rows.given])
    ends = sizes.cumsum() + 0.5
    present = np.flatnonzero(sizes)
    names = [classes.short[classes.order[place]] for place in present]
    flagged = rows.local_outlier
    figure = Figure(
        _draw_farness,
        {"points": points, "borders": columns(x=ends[present][:-1]), "once": columns(one=[1])},
        "Farness from own class",
        _note(diagnostics, drawn.note),
        _params(rows, classes, len(drawn.rows))
        | column_params((ends - sizes / 2)[present], names, span=1.01 * n)
        | {"extent": [0.5 - n / 200, n + 0.5 + n / 200]},
        (classes.are_many,),
        sentence=f"Farness from the {given_class(rows)} is past τ in {flagged.sum():,} of "
        f"{counted(n, 'row')} ({style.percent(flagged.mean())}). τ is meant to flag "
        f"{100 * (1 - rows.tau):.3g}% of ordinary rows." + gross_outlier_words(rows),
        colour="predicted class",
        terms=("Farness", "τ"),
    )
    return with_imputed(figure, "points", rows, points["x"], points["y"])


def _points_table(rows: Rows, classes: Classes, drawn: Ints, picked: Mask | None) -> Table:
    return describe(rows, drawn, picked) | {"hue": classes.hue(rows.predicted[drawn])}


def _params(rows: Rows, classes: Classes, drawn: int) -> dict[str, Any]:
    cut = float(farness_position(ndtri(rows.tau)))
    return classes.params | {
        "cut": cut,
        "kinds": ["other row", "global outlier"],  # A local outlier is not "typical".
        "tau": f"τ = {rows.tau:g}",
        "dot": 70 if drawn < 100 else 24,
    }


def _farness_axis(channel: Any, field: str) -> Any:
    places = [round(float(farness_position(ndtri(f))), 3) for f in _TICKS.values()]
    axis = alt.Axis(
        values=places,
        tickCount=len(places),  # Without this, Vega drops every other tick in a small chart.
        labelExpr=f"{list(_TICKS)}[indexof({places}, datum.value)]",
        title="Farness",
        labelOverlap=False,
        grid=False,
    )
    return channel(field, scale=alt.Scale(domain=_FARNESS_AXIS, nice=False), axis=axis)


def _points(x: Any, y: Any) -> Any:
    shapes = alt.Scale(domain=KINDS, range=["circle", "triangle-up"])
    symbols: dict[str, Any] = {"symbolStrokeWidth": 0, "symbolSize": 80}
    legend = alt.Legend(
        title=None, symbolOpacity=1, symbolFillColor=MUTED, labelExpr=KIND_NAME, **symbols
    )
    points = layer("points").encode(
        x=x,
        y=y,
        color=by_class("hue", "Predicted class", **symbols),
        shape=alt.Shape("kind:N", scale=shapes, legend=legend),
        opacity=lit(0.9),
        tooltip=tooltip(),
    )
    size = alt.expr("datum.kind == 'typical' ? dot : 1.7 * dot")
    edge = alt.expr("datum.kind == 'typical' ? 0 : 0.8")
    return points.mark_point(filled=True, cursor="pointer", size=size, stroke=INK, strokeWidth=edge)


def _draw_class_map(is_labelled: bool) -> Any:
    ticks = [0, 0.25, 0.5, 0.75, 1]
    axis = alt.Axis(title="ℓDAC", values=ticks, tickCount=len(ticks), format=".2~f", grid=False)
    # The margins above 1 and below 0 hold the regions' names, clear of the points.
    y = alt.Y("ldac:Q", scale=alt.Scale(domain=[-0.13, 1.13], nice=False), axis=axis)
    once = layer("once")
    cut = alt.XDatum(alt.expr("cut"), type="quantitative")
    low, high = _FARNESS_AXIS
    share = f"(cut - {low}) / {high - low}"
    sides = {"left": f"width * {share}", "right": f"width * (1 - {share})"}
    names = [
        _region_name(f"regions[{at}]", edge, side, sides[side])
        for at, (edge, side) in enumerate(_REGIONS[is_labelled].values())
    ]
    return alt.layer(
        once.mark_rect(color=style.FAINT, opacity=0.5).encode(y=alt.datum(0.5), y2=alt.datum(1.13)),
        once.mark_rule(color=MUTED).encode(y=alt.datum(0.5)),
        *names,
        once.mark_rule(color=INK, strokeDash=DASH).encode(x=cut),
        once.mark_text(text=alt.expr("tau"), baseline="bottom", y=-2, color=INK).encode(x=cut),
        _points(_farness_axis(alt.X, "x:Q"), y),
    )


def _region_name(words: str, edge: Any, side: Any, room: str) -> Any:
    """Write in a corner of the class map, on two lines if one is too long for the ``room``."""
    cut = f"indexof({words}, ' ')"
    fits = f"({cut} < 0 || {room} > {_LETTER} * length({words}) + 6)"
    drop = "3" if edge == "top" else f"{fits} ? -3 : -14"
    return layer("once").mark_text(
        text=alt.expr(f"{fits} ? {words} : [slice({words}, 0, {cut}), slice({words}, {cut} + 1)]"),
        color=MUTED,
        lineHeight=11,
        align=side,
        baseline=edge,
        x=0 if side == "left" else "width",
        y=0 if edge == "top" else "height",
        dx=4 if side == "left" else -2,
        dy=alt.expr(drop),
    )


def _draw_farness(are_many: bool) -> Any:
    names = column_axis("Observations, by class", are_many)
    x = alt.X("x:Q", scale=span("extent"), axis=names)
    once = layer("once")
    cut = alt.YDatum(alt.expr("cut"), type="quantitative")
    tau: dict[str, Any] = {"align": "left", "baseline": "bottom", "x": 4, "dy": -3}
    tau["text"] = alt.expr("tau")
    return alt.layer(
        layer("borders").mark_rule(color=MUTED, strokeDash=[1, 3]).encode(x=x),
        once.mark_rule(color=INK, strokeDash=DASH).encode(y=cut),
        _points(x, _farness_axis(alt.Y, "y:Q")),
        # A halo keeps the words clear of the points beneath them.
        once.mark_text(stroke=PAPER, strokeWidth=4, strokeJoin="round", **tau).encode(y=cut),
        once.mark_text(color=INK, **tau).encode(y=cut),
    )


def _note(diagnostics: Diagnostics, thinning: str) -> str:
    source = diagnostics.farness_source
    return notes(diagnostics.caption, thinning, f"farness from {source}" if source else "")
