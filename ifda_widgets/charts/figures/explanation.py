"""Why this class? Two bar charts set one row against its nearest and second nearest class."""

from typing import Any

import altair as alt
import numpy as np

from ...models.classifier import NearestClassifier
from ...tables.intervals import Intervals
from ..classes import Classes
from ..figure import CodedText, Figure, columns
from ..labels import lane_axis, lane_params, lanes_height
from ..style import INK, MUTED, PALETTE, by_class, class_names, counted, layer, notes, span, tip
from .rectangles import model_barycentres


def parts_figure(model: NearestClassifier, row: Intervals) -> Figure:
    parts = model.explain(row)
    two = class_names(parts.columns)
    groups = list(parts.index.unique(0))  # Directions, or IntervalQDA's variables.
    ends = parts.groupby(level=0, sort=False).cumsum()
    lane = np.tile([groups.index(group) for group, _ in parts.index], 2)
    side = np.repeat([0, 1], len(parts))
    bars = columns(
        given=CodedText(two, side),
        direction=CodedText(class_names(groups), lane),
        part=[part for _, part in parts.index] * 2,
        value=parts.to_numpy().T.ravel(),
        start=(ends - parts).to_numpy().T.ravel(),
        end=ends.to_numpy().T.ravel(),
        top=lane - 0.38 + 0.4 * side,
        bottom=lane - 0.02 + 0.4 * side,
    )
    nearest, second = parts.sum()
    params = _lanes(model, two, class_names(groups))
    return Figure(
        _draw_parts,
        {"bars": bars},
        f"Why this class? {row.index[0]}",
        row.caption,
        params,
        height=max(130, lanes_height(params, 26)),
        sentence=f"It is given {two[0]}, at a squared distance of {nearest:.4g}, against "
        f"{second:.4g} to {two[1]}.",
        terms=("Direction", "Barycentre"),
    )


def intervals_figure(model: NearestClassifier, row: Intervals) -> Figure:
    two = np.argsort(model.distances(row)[0], kind="stable")[:2]
    means = model_barycentres(model)
    names = class_names(model.variables_)
    centres = np.vstack([means.centres[two[0]], row.centres, means.centres[two[1]]])
    radii = np.vstack([means.ranges[two[0]], row.ranges, means.ranges[two[1]]]) / 2
    lower = centres - radii
    upper = centres + radii
    start = lower.min(0)
    reach = upper.max(0) - lower.min(0)
    reach[reach == 0] = 1
    who, lane = np.divmod(np.arange(centres.size), len(names))
    gaps = (lower - lower[1]) ** 2 + (upper - upper[1]) ** 2
    nearer = gaps[0] < gaps[2]
    classes = class_names(model.classes_[two])
    bars = columns(
        given=CodedText([classes[0], str(row.index[0]), classes[1]], who),
        own=who == 1,
        variable=CodedText(names, lane),
        lower=lower.ravel(),
        upper=upper.ravel(),
        start=((lower - start) / reach).ravel() - 0.004,
        end=((upper - start) / reach).ravel() + 0.004,
        y=lane + 0.24 * (who - 1),
    )
    params = _lanes(model, classes, names)
    return Figure(
        _draw_intervals,
        {"bars": bars},
        "Its intervals, between the two barycentres",
        notes(row.caption, "middle bars: the observation; each variable on its own scale"),
        params,
        height=max(130, lanes_height(params, 26)),
        sentence=f"Its interval is nearer to that of {classes[0]} than of {classes[1]} on "
        f"{nearer.sum()} of {counted(len(names), 'variable')}, going by the two ends.",
    )


def _lanes(model: NearestClassifier, two: list[str], names: list[str]) -> dict[str, Any]:
    classes = Classes.named(model.classes_)
    colours = PALETTE[:2] if classes.are_many else [classes.key[name] for name in two]
    return lane_params(names) | {"classes": two, "colours": colours}


def _side(field: str) -> alt.Y:
    return alt.Y(field, scale=span("downward"), axis=lane_axis())


def _draw_parts() -> Any:
    shades = alt.Scale(type="ordinal", domain=["centre", "range", "prior"], range=[1, 0.4, 0.7])
    legend = alt.Legend(
        title="Part", values=["centre", "range"], symbolFillColor=MUTED, symbolStrokeWidth=0
    )
    names = [tip("given", "To"), tip("direction", "Along"), tip("part", "Part")]
    bars = layer("bars").encode(
        x=alt.X("start:Q", axis=alt.Axis(title="Part of the squared distance", tickCount=5)),
        x2="end",
        y=_side("top:Q"),
        y2="bottom",
        color=by_class("given", "To"),
        opacity=alt.Opacity("part:N", scale=shades, legend=legend),
        tooltip=[*names, tip("value", "Size", ".4g")],
    )
    return alt.layer(bars.mark_rect())


def _draw_intervals() -> Any:
    bounds = [tip("lower", "From", ".5~g"), tip("upper", "To", ".5~g")]
    bars = layer("bars").encode(
        x=alt.X("start:Q", scale=alt.Scale(domain=[-0.02, 1.02], nice=False), axis=None),
        x2="end",
        y=_side("y:Q"),
        tooltip=[tip("given", "Of"), tip("variable", "Variable"), *bounds],
    )
    means = bars.transform_filter("!datum.own").encode(color=by_class("given", "Barycentre"))
    own = bars.transform_filter("datum.own")
    return alt.layer(means.mark_rule(strokeWidth=5), own.mark_rule(strokeWidth=5, color=INK))
