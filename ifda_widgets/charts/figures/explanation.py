"""Why this class? Two bar charts set one row against its predicted class and one other."""

from collections.abc import Hashable
from typing import Any

import altair as alt
import numpy as np

from ...common.arrays import Floats, Ints
from ...models.classifier import NearestClassifier
from ...tables.intervals import GROSS, MISSING, Intervals
from ..classes import Classes
from ..fences import Fences, extent, model_barycentres
from ..figure import CodedText, Figure, columns
from ..labels import lane_axis, lane_params, lanes_height
from ..marks import with_edges, with_rings
from ..style import INK, MUTED, PALETTE, by_class, class_names, counted, layer, notes, span, tip

_PROBLEMS = {GROSS: "gross", MISSING: "missing"}
_MOST_NAMED = 6  # A sentence names at most this many imputed values.


def parts_figure(model: NearestClassifier, row: Intervals, true: Hashable = None) -> Figure:
    """If the row's ``true`` class is not the predicted one, it is the other class shown."""
    parts = model.explain(row, true)
    two = class_names(parts.columns)
    groups = list(parts.index.unique(0))  # These are directions, or IntervalQDA's variables.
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
    other = f"its true class, {two[1]}" if parts.columns[1] == true else two[1]
    params = _lanes(model, two, class_names(groups))
    return Figure(
        _draw_parts,
        {"bars": bars},
        f"Why this class? {row.index[0]}",
        row.caption,
        params | {"part_names": ["centre", "range"]},
        height=max(130, lanes_height(params, 26)),
        sentence=f"It is given {two[0]}, at a squared distance of {nearest:.4g}, against "
        f"{second:.4g} to {other}." + _imputed_sentence(row),
        terms=("Direction", "Barycentre"),
    )


def _imputed_sentence(row: Intervals) -> str:
    """Name the bounds of one row that are imputed, to follow another sentence."""
    if row.replaced is None or not row.replaced.any():
        return ""
    bounds = row.bounds()[0]
    named = [
        f"{('lower', 'upper')[side]} {row.names[j]} = {bounds[j, side]:.4g} "
        f"(was {_PROBLEMS[row.replaced[0, j, side]]})"
        for j, side in np.argwhere(row.replaced[0])
    ]
    more = f" and {len(named) - _MOST_NAMED} more" if len(named) > _MOST_NAMED else ""
    is_guess = len(named) > len(row.names)
    guess = " It lost over half of its bounds, so its class is a guess." if is_guess else ""
    return f" Imputed values: {', '.join(named[:_MOST_NAMED])}{more}.{guess}"


def intervals_figure(
    model: NearestClassifier, row: Intervals, fences: Fences | None = None, two: Ints | None = None
) -> Figure:
    """``two`` holds the codes of the classes to show. By default they are the two nearest."""
    two = model.two_nearest_classes(row)[1] if two is None else two
    means = model_barycentres(model)
    names = class_names(model.variables_)
    centres = np.vstack([means.centres[two[0]], row.centres, means.centres[two[1]]])
    radii = np.vstack([means.ranges[two[0]], row.ranges, means.ranges[two[1]]]) / 2
    lower = centres - radii
    upper = centres + radii
    start, stop = _scales(np.vstack([lower, upper]), fences)
    reach = stop - start
    reach[reach == 0] = 1
    who, lane = np.divmod(np.arange(centres.size), len(names))
    gaps = (lower - lower[1]) ** 2 + (upper - upper[1]) ** 2
    nearer = gaps[0] < gaps[2]
    classes = class_names(model.classes_[two])
    shares = ((np.array([lower, upper]) - start) / reach).reshape(2, -1)
    ends = shares.clip(0, 1) + np.array([[-0.004], [0.004]])
    bars = columns(
        given=CodedText([classes[0], str(row.index[0]), classes[1]], who),
        own=who == 1,
        variable=CodedText(names, lane),
        lower=lower.ravel(),
        upper=upper.ravel(),
        start=ends[0],
        end=ends[1],
        y=lane + 0.24 * (who - 1),
    )
    params = _lanes(model, classes, names)
    figure = Figure(
        _draw_intervals,
        {"bars": bars},
        "Its intervals, between the two barycentres",
        notes(row.caption, "middle bars: the observation; each variable on its own scale"),
        params,
        height=max(130, lanes_height(params, 26)),
        sentence=f"Its interval is nearer to that of {classes[0]} than of {classes[1]} on "
        f"{nearer.sum()} of {counted(len(names), 'variable')}, going by the two ends.",
    )
    if row.replaced is not None and row.replaced.any():
        variable, side = np.nonzero(row.replaced[0])
        at = len(names) + variable  # The row's own bars follow the first barycentre's.
        own = [_which_bounds(marks) for marks in row.replaced[0]]
        remarks = ["none"] * len(names) + own + ["none"] * len(names)
        rings = columns(x=ends[side, at], y=bars["y"][at], is_guess=np.zeros(len(at), bool))
        figure = with_rings(figure, "bars", remarks, at, rings, "○\u00a0imputed")
    if fences is None:
        return figure
    places = {"interval": {"x": shares, "y": bars["y"]}}
    return with_edges(figure, "bars", {"x": (0, 1)}, places, sets_axes=False)


def _which_bounds(marks: Ints) -> str:
    sides = zip(("lower", "upper"), marks, strict=True)
    return ", ".join(f"{side} (was {_PROBLEMS[mark]})" for side, mark in sides if mark) or "none"


def _scales(bounds: Floats, fences: Fences | None) -> Floats:
    """Return where each variable's scale starts and stops, given its six bounds in a column."""
    ends = np.array([bounds.min(0), bounds.max(0)])
    if fences:
        is_gross = (bounds < fences.low) | (bounds > fences.high)
        for j in np.flatnonzero(is_gross.any(0)):
            held = extent(bounds[None, :, j], is_gross[:, j])
            ends[:, j] = (fences.low[j], fences.high[j]) if is_gross[:, j].all() else held
    return ends


def _lanes(model: NearestClassifier, two: list[str], names: list[str]) -> dict[str, Any]:
    classes = Classes.named(model.classes_)
    colours = PALETTE[:2] if classes.are_many else [classes.key[name] for name in two]
    return lane_params(names) | {"classes": two, "colours": colours}


def _side(field: str) -> alt.Y:
    return alt.Y(field, scale=span("downward"), axis=lane_axis())


def _draw_parts() -> Any:
    shades = alt.Scale(type="ordinal", domain=["centre", "range", "prior"], range=[1, 0.4, 0.7])
    legend = alt.Legend(
        labelExpr="part_names[datum.value == 'centre' ? 0 : 1]",
        title="Part",
        values=["centre", "range"],
        symbolFillColor=MUTED,
        symbolStrokeWidth=0,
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
