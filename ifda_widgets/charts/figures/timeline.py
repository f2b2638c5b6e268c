"""Projected intervals over time (section 5.2)."""

from typing import Any

import altair as alt
import numpy as np

from ...common.arrays import Floats
from ...core.mallows import project
from ..classes import Classes
from ..fences import extent
from ..figure import Figure, columns
from ..marks import gross_outlier_words, marked_rows, with_edges, with_imputed
from ..style import ALERT, DASH, INK, by_class, layer, lit, notes, padded, percent, span
from ..thinning import thin
from .directions import model_axes
from .points import KIND_NAME, KINDS, Scene, describe, tooltip

_MOST_PERIODS = 300
_MOST_INTERVALS = 2400


def timeline_figure(
    scene: Scene, times: tuple[Floats, bool], direction: int, split: float | None
) -> Figure:
    """``split`` is the time at which the test rows start, if they all follow the training rows."""
    model, data, diagnostics, fences, picked, focus, wanted = scene
    at, is_calendar = times
    n = len(data)
    outliers = diagnostics.rows.global_outlier
    classes = Classes.of(diagnostics.rows, focus)
    name, alpha = model_axes(model)[direction]
    is_gross = fences.is_gross_along(data, alpha) if fences else None
    marked = marked_rows(diagnostics.rows, is_gross)
    drawn = thin(np.ones(n, bool), picked, _MOST_INTERVALS, outliers, marked, wanted)
    rows = drawn.rows
    centres, ranges = project(data.centres[rows], data.ranges[rows], alpha)
    bounds = np.array([centres - ranges / 2, centres + ranges / 2])
    limits = None if is_gross is None else extent(bounds, is_gross[rows])
    # A report rounds a long column to its own range, which a gross value must not stretch.
    lower, upper = bounds.clip(limits[0], limits[1]) if limits else bounds
    marks = describe(diagnostics.rows, rows, picked)
    marks |= columns(time=at[rows], lower=lower, upper=upper)
    order = np.argsort(at, kind="stable")
    codes = diagnostics.rows.true[order]
    ordered = at[order]
    starts = np.flatnonzero(np.diff(codes, prepend=-2))
    sizes = np.bincount(codes + 1)
    # A class that holds most rows is the background against which the others are events.
    shaded = (codes[starts] >= 0) & (sizes[codes[starts] + 1] <= n / 2)
    crowded = shaded.sum() > _MOST_PERIODS
    shaded &= not crowded
    hues = classes.hue(codes[starts][shaded])
    late = outliers[order[n - max(n // 5, 1) :]]
    ends = np.append(starts[1:], n - 1)
    periods = columns(hue=hues, time=ordered[starts][shaded], end=ordered[ends][shaded])
    line = columns(time=[] if split is None else [split])
    entries = [name for name in classes.key if name in hues.tolist()]
    unshaded = "classes alternate too fast to shade" if crowded else ""
    figure = Figure(
        _draw,
        {"marks": marks, "periods": periods, "split": line},
        "Timeline",
        notes(diagnostics.caption, drawn.note, unshaded),
        classes.params
        | {"entries": entries, "kinds": KINDS, "extent": padded(ordered[0], ordered[-1], 0.005)},
        (is_calendar, name),
        height=240,
        sentence=f"Global outliers are {percent(outliers.mean())} of all rows, and "
        f"{percent(late.mean())} of the latest fifth." + gross_outlier_words(diagnostics.rows),
        terms=("Direction", "τ"),
    )
    figure = with_imputed(figure, "marks", diagnostics.rows, marks["time"], upper)
    if limits is None:
        return figure
    return with_edges(figure, "marks", {"y": limits}, {"row": {"x": marks["time"], "y": bounds}})


def _draw(is_calendar: bool, title: str) -> Any:
    scale = span("extent", type="utc" if is_calendar else "linear")
    axis = alt.Axis(title=None, grid=False, tickCount=8)
    x = alt.X("time:T" if is_calendar else "time:Q", scale=scale, axis=axis)
    split = layer("split").encode(x=x)
    marks = layer("marks").encode(
        x=x,
        y=alt.Y("lower:Q", scale=alt.Scale(zero=False), axis=alt.Axis(title=title, grid=False)),
        y2="upper",
        opacity=lit(0.75, 0.08),
        tooltip=tooltip(),
    )
    look: dict[str, Any] = {"strokeWidth": 1.2, "strokeCap": "round", "cursor": "pointer"}
    legend = alt.Legend(title=None, symbolOpacity=1, symbolStrokeWidth=3, labelExpr=KIND_NAME)
    red = alt.Stroke("kind:N", scale=alt.Scale(domain=KINDS[1:], range=[ALERT]), legend=legend)
    colour = by_class("hue", "True class", values=alt.expr("entries"))
    return alt.layer(
        layer("periods").mark_rect(opacity=0.28).encode(x=x, x2="end", color=colour),
        marks.transform_filter("datum.kind == 'typical'").mark_rule(color=INK, **look),
        marks.transform_filter("datum.kind != 'typical'").mark_rule(**look).encode(stroke=red),
        split.mark_rule(color=INK, strokeDash=DASH, strokeWidth=1.5),
        split.mark_text(text="training", align="right", baseline="bottom", dx=-4, y=-2, color=INK),
        split.mark_text(text="test", align="left", baseline="bottom", dx=4, y=-2, color=INK),
    )
