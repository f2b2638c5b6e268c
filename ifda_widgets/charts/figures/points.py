"""The class map and the farness plot: one point for each observation."""

from typing import Any

import altair as alt
import numpy as np
import pandas as pd
from scipy.special import ndtr, ndtri

from ...common.arrays import Floats, Ints, Mask
from ...common.messages import listing
from ...models.diagnostics import Diagnostics
from ..figure import Figure, Table, Text, columns
from ..style import (
    DASH,
    FAINT,
    INK,
    MUTED,
    by_class,
    class_names,
    labelled_ticks,
    layer,
    lit,
    notes,
    span,
    tip,
)
from ..thinning import thin, thinning_note

_FARTHEST = 4.0
_TICKS = {"0": 0.0, "0.5": 0.5, "0.9": 0.9, "0.99": 0.99, "0.999": 0.999, "1": 1.0}
KINDS = ["typical", "global outlier"]


def farness_position(score: Any) -> Floats:
    """Place farness f at Φ⁻¹((1 + f) / 2), up to a limit, which spreads out values near 1."""
    return np.minimum(np.abs(ndtri(ndtr(-score) / 2)), _FARTHEST)


def row_names(index: pd.Index, rows: Ints) -> list[str]:
    return [str(label) for label in index[rows].tolist()]


def notable(report: Diagnostics) -> Mask:
    """Mark the errors and the outliers."""
    return report.rows.wrong | report.rows.local_outlier


def describe(report: Diagnostics, rows: Ints, picked: Mask | None) -> Table:
    """Return the columns that name some observations, colour them and fill their tooltips."""
    labels, measures = class_names(report.rows.labels), report.rows
    return columns(
        row=rows,
        name=row_names(report.rows.index, rows),
        true=Text([*labels, "(none)"], report.rows.true[rows] % (len(labels) + 1)),
        predicted=Text(labels, measures.predicted[rows]),
        kind=Text(KINDS, report.rows.global_outlier[rows].astype(int)),
        ldac=measures.ldac[rows],
        farness=ndtr(measures.score[rows]),
        lit=np.ones(len(rows), bool) if picked is None else picked[rows],
    )


def tooltip() -> list[alt.Tooltip]:
    return [
        tip("name", "Observation"),
        tip("true", "True"),
        tip("predicted", "Predicted"),
        tip("ldac", "ℓDAC", ".3f"),
        tip("farness", "Farness", ".4f"),
    ]


def class_code(report: Diagnostics, label: Any) -> int:
    labels = list(report.rows.labels)
    if label not in labels:
        raise ValueError(f"There is no class {label!r}. Choose one of {listing(labels)}.")
    return labels.index(label)


def class_map_figure(
    report: Diagnostics, label: Any, picked: Mask | None = None, most: int | None = None
) -> Figure:
    members = report.rows.given == class_code(report, label)
    rows = thin(members, notable(report), picked, most)
    total = int(members.sum())
    points = describe(report, rows, picked) | {"x": farness_position(report.rows.score[rows])}
    return Figure(
        _draw_class_map,
        {"points": points, "once": columns(one=[1])},
        f"Class map of {label}",
        notes(
            report.caption, thinning_note(len(rows), total), "" if total else "none in this class"
        ),
        _params(report, len(rows)),
    )


def farness_order(report: Diagnostics) -> Ints:
    """Return each row's place, from 1, when the rows are ordered by class."""
    given = report.rows.given
    places = np.empty(len(given), int)
    places[np.argsort(given.astype(np.int16), kind="stable")] = np.arange(1, len(given) + 1)
    return places


def farness_figure(report: Diagnostics, picked: Mask | None = None) -> Figure:
    n, labels = len(report.rows.index), class_names(report.rows.labels)
    rows = thin(np.ones(n, bool), notable(report), picked)
    points = describe(report, rows, picked) | {
        "x": farness_order(report)[rows],
        "y": farness_position(report.rows.score[rows]),
    }
    sizes = np.bincount(report.rows.given)
    ends, present = sizes.cumsum() + 0.5, np.flatnonzero(sizes)
    return Figure(
        _draw_farness,
        {"points": points, "borders": columns(x=ends[present][:-1]), "once": columns(one=[1])},
        "Farness from own class",
        notes(report.caption, thinning_note(len(rows), n)),
        _params(report, len(rows))
        | {
            "extent": [0.5 - n / 200, n + 0.5 + n / 200],
            "middles": (ends - sizes / 2)[present].tolist(),
            "names": [labels[j] for j in present],
        },
        (bool(sizes[present].min() < n / 8),),
    )


def _params(report: Diagnostics, drawn: int) -> dict[str, Any]:
    return {
        "classes": class_names(report.classes),
        "cut": float(farness_position(ndtri(report.tau))),
        "tau": f"τ = {report.tau:g}",
        "dot": 70 if drawn < 100 else 24,
    }


def _farness_axis(channel: Any, field: str) -> Any:
    places = [round(float(farness_position(ndtri(f))), 3) for f in _TICKS.values()]
    axis = alt.Axis(
        values=places,
        labelExpr=f"{list(_TICKS)}[indexof({places}, datum.value)]",
        title="Farness",
        labelOverlap=False,
        grid=False,
    )
    return channel(field, scale=alt.Scale(domain=[-0.12, _FARTHEST + 0.15], nice=False), axis=axis)


def _points(x: Any, y: Any) -> Any:
    shapes = alt.Scale(domain=KINDS, range=["circle", "triangle-up"])
    return (
        layer("points")
        .mark_point(
            filled=True,
            cursor="pointer",
            size=alt.ExprRef(expr="datum.kind == 'typical' ? dot : 1.7 * dot"),
            stroke=INK,
            strokeWidth=alt.ExprRef(expr="datum.kind == 'typical' ? 0 : 0.8"),
        )
        .encode(
            x=x,
            y=y,
            color=by_class("predicted", "Predicted", symbolStrokeWidth=0, symbolSize=80),
            shape=alt.Shape(
                "kind:N",
                scale=shapes,
                legend=alt.Legend(
                    title=None,
                    symbolOpacity=1,
                    symbolFillColor=MUTED,
                    symbolStrokeWidth=0,
                    symbolSize=80,
                ),
            ),
            opacity=lit(0.9),
            tooltip=tooltip(),
        )
    )


def _draw_class_map() -> Any:
    axis = alt.Axis(title="ℓDAC", values=[0, 0.25, 0.5, 0.75, 1], format=".2~f", grid=False)
    y = alt.Y("ldac:Q", scale=alt.Scale(domain=[-0.04, 1.04], nice=False), axis=axis)
    once, cut = layer("once"), alt.XDatum(alt.ExprRef(expr="cut"), type="quantitative")
    return alt.layer(
        once.mark_rect(color=FAINT, opacity=0.5).encode(y=alt.datum(0.5), y2=alt.datum(1.04)),
        once.mark_rule(color=MUTED).encode(y=alt.datum(0.5)),
        once.mark_text(text="misclassified", align="left", baseline="top", x=5, y=4, color=MUTED),
        once.mark_rule(color=INK, strokeDash=DASH).encode(x=cut),
        once.mark_text(text=alt.ExprRef(expr="tau"), baseline="bottom", y=-2, color=INK).encode(
            x=cut
        ),
        _points(_farness_axis(alt.X, "x:Q"), y),
    )


def _draw_farness(narrow: bool) -> Any:
    names = labelled_ticks(
        "middles",
        "names",
        title="Observations, by class",
        labelAngle=-35 if narrow else 0,
        labelLimit=90,
        labelOverlap=False,
    )
    x = alt.X("x:Q", scale=span("extent"), axis=names)
    once, cut = layer("once"), alt.YDatum(alt.ExprRef(expr="cut"), type="quantitative")
    return alt.layer(
        layer("borders").mark_rule(color=MUTED, strokeDash=[1, 3]).encode(x=x),
        once.mark_rule(color=INK, strokeDash=DASH).encode(y=cut),
        _points(x, _farness_axis(alt.Y, "y:Q")),
        once.mark_text(
            text=alt.ExprRef(expr="tau"), align="left", baseline="bottom", x=4, dy=-2, color=INK
        ).encode(y=cut),
    )
