"""The error rate and ℓDAC against any column: where does the classifier go wrong?

One axis serves two lanes. ℓDAC takes it from 0 to 1, and the error rates are scaled to lie above.
"""

import textwrap
from typing import Any

import altair as alt
import numpy as np
from scipy.stats import hypergeom

from ...common.arrays import Ints, Mask
from ...models.diagnostics import Diagnostics
from ..bins import Bins
from ..classes import Classes
from ..figure import Figure, columns
from ..labels import column_axis, column_params, text_width
from ..marks import marked_rows, with_imputed
from ..style import (
    ALERT,
    FAINT,
    INK,
    PAPER,
    counted,
    labelled_ticks,
    layer,
    notes,
    percent,
    round_step,
    span,
    tip,
)
from ..thinning import AS_USUAL, Wanted, thin
from .plane import plane_layers, plane_tables
from .points import given_class

_MOST_POINTS = 1000
_FEW = 10  # A bin with fewer rows is pale.
_CHANCE = 0.05
_LONGEST = 120  # A title holds this many characters of a column's name.
_LINE = 48  # Each line of an axis's title holds this many characters.
_FOOT = 1.16  # The bars stand at this height on the ℓDAC axis.
_TALLEST = 0.8  # The tallest bar has this height.
_HEADROOM = 0.16  # This much room above it is for its counts.
_UNLABELLED = (
    "These rows have no labels, so there is no error rate. The nearer ℓDAC is to 0.5, the less "
    "sure is the predicted class."
)


def errors_figure(
    diagnostics: Diagnostics,
    bins: Bins,
    picked: Mask | None = None,
    focus: Any = None,
    wanted: Wanted = AS_USUAL,
) -> Figure:
    rows = diagnostics.rows
    classes = Classes.of(rows, focus)
    drawn = thin(
        np.ones(len(rows), bool), picked, _MOST_POINTS, marked=marked_rows(rows), wanted=wanted
    )
    places = np.column_stack([bins.x[drawn.rows], rows.ldac[drawn.rows]])
    points = plane_tables(rows, classes, drawn.rows, picked, places, places[:0])["points"]

    # A row without a label can be neither right nor wrong, so it counts only if all are so.
    is_counted = (rows.true >= 0) | (not rows.is_labelled)

    def totals(values: Any) -> Any:
        return np.bincount(bins.codes, values * is_counted, len(bins.names))

    sizes = totals(1).astype(int)
    errors = totals(rows.wrong).astype(int)
    selected = errors if picked is None else totals(rows.wrong & picked)
    filled = np.flatnonzero(sizes)
    n = sizes[filled]
    rates = errors[filled] / n
    step = min(round_step(max(rates.max(), 0.01) / 4), 0.25)
    steps = max(int(np.ceil(rates.max() / step)), 1)
    scale = _TALLEST / (step * steps)
    ticks = {0: "0", 0.5: "0.5", 1: "1"}
    counts = [counted(size, "row") for size in n]
    if rows.is_labelled:
        ticks |= {_FOOT + scale * step * k: f"{100 * step * k:g}%" for k in range(steps + 1)}
        counts = [f"{wrong:,} of {size:,}" for wrong, size in zip(errors[filled], n, strict=True)]
    bars = columns(
        bin_start=bins.starts[filled],
        bin_end=bins.starts[filled] + 1,
        name=[bins.names[code] for code in filled],
        count=counts,
        rate=rates,
        mean=totals(rows.ldac)[filled] / n,
        rate_top=_FOOT + scale * rates,
        selected_top=_FOOT + scale * selected[filled] / n,
        is_few=n < _FEW,
    )
    extent = [float(bins.starts.min()) - 0.05, float(bins.starts.max()) + 1.05]
    length = extent[1] - extent[0]
    params = classes.params | column_params(np.array([*bins.ticks]), [*bins.ticks.values()], length)
    params |= {
        "extent": extent,
        "upward": [-0.06, _FOOT + _HEADROOM + (_TALLEST if rows.is_labelled else 0.1)],
        "levels": list(ticks),
        "level_names": list(ticks.values()),
        "counts_from": length * (max(map(text_width, counts)) + 4),
    }
    unlabelled = (~is_counted).sum()
    note = notes(
        diagnostics.caption,
        drawn.note and f"points: {drawn.note}",
        bins.note,
        f"{unlabelled:,} without a label are not counted" if unlabelled else "",
        "thick line: mean ℓDAC",
        "×\u00a0wrong" if rows.is_labelled else "",
        f"pale: under {_FEW} rows" if (n < _FEW).any() else "",
    )
    title = bins.title if len(bins.title) <= _LONGEST else f"{bins.title[:_LONGEST]}…"
    figure = Figure(
        _draw,
        {"points": points, "bins": bars, "once": columns(one=[1])},
        f"Errors by {title}",
        note,
        params,
        (title, given_class(rows).capitalize(), rows.is_labelled),
        height=300,
        sentence=_sentence(bins, sizes, errors) if rows.is_labelled else _UNLABELLED,
        colour=given_class(rows),
        terms=("ℓDAC",),
    )
    return with_imputed(figure, "points", rows, places[:, 0], places[:, 1])


def _sentence(bins: Bins, sizes: Ints, errors: Ints) -> str:
    """Name the bin whose errors are least likely to be chance, unless chance explains them."""
    n = sizes.sum()
    total = errors.sum()
    if not total:
        return "No row is misclassified."
    overall = f"{total:,} of {counted(n, 'row')} ({percent(total / n)})"
    overall += " is misclassified" if total == 1 else " are misclassified"
    if np.count_nonzero(sizes) == 1:
        return f"{overall}. All the rows are in one bin, so there is nothing to compare."
    # Each bin is set against the rest by Fisher's exact test, with Bonferroni's correction.
    chances = hypergeom.sf(errors - 1, n, total, sizes)
    worst = np.lexsort((-errors, chances))[0]
    if chances[worst] * max(np.count_nonzero(sizes), bins.choices) > _CHANCE:
        return f"{overall}. No single bin has more errors than chance could explain."
    here = errors[worst]
    opening = "Most errors are" if here > total / 2 else "Errors stand out most"
    elsewhere = (total - here) / (n - sizes[worst])
    return (
        f"{opening} where {bins.title} is {bins.names[worst]}: {here:,} of all {total:,}. The "
        f"error rate is {percent(here / sizes[worst])} there, and {percent(elsewhere)} elsewhere."
    )


def _draw(title: str, legend: str, is_labelled: bool) -> Any:
    lines = textwrap.wrap(title, _LINE) if len(title) > _LINE else title
    x = alt.X("x:Q", scale=span("extent"), axis=column_axis(lines))
    side = labelled_ticks("levels", "level_names", title=None, grid=True, domain=False)
    y = alt.Y("y:Q", scale=span("upward"), axis=side)
    once = layer("once")
    bins = layer("bins").transform_calculate(
        left="datum.bin_start + 0.06", right="datum.bin_end - 0.06", x="datum.bin_start + 0.5"
    )
    wide = bins.encode(x="left:Q", x2="right:Q")
    bars = wide.encode(y2=alt.datum(_FOOT))
    means = wide.encode(y="mean:Q")

    def paler(opacity: float) -> Any:
        return alt.expr(f"{opacity} * (datum.is_few ? 0.35 : 1)")

    # Counts that have no room side by side stand upright, from the foot of their bars.
    fits = "room >= counts_from"
    counts = bins.transform_calculate(y=f"{fits} ? datum.rate_top : {_FOOT}").mark_text(
        color=INK,
        angle=alt.expr(f"{fits} ? 0 : 270"),
        align=alt.expr(f"{fits} ? 'center' : 'left'"),
        baseline=alt.expr(f"{fits} ? 'bottom' : 'middle'"),
        dx=alt.expr(f"{fits} ? 0 : 3"),
        dy=alt.expr(f"{fits} ? -2 : 0"),
    )
    about = [tip("name", "Bin"), tip("count", "Misclassified" if is_labelled else "Size")]
    about += [tip("rate", "Error rate", ".1%")] if is_labelled else []
    about += [tip("mean", "Mean ℓDAC", ".3f")]
    # The whole lane above a bin can be clicked, even where the bar has no height.
    targets = bins.mark_rect(opacity=0, cursor="pointer").encode(
        x="bin_start:Q", x2="bin_end:Q", y=alt.datum(_FOOT - 0.06), y2=alt.value(0), tooltip=about
    )
    lanes = {"ℓDAC": 0.5} | ({"Error rate": _FOOT + _TALLEST / 2} if is_labelled else {})
    names = [
        once.mark_text(text=name, angle=270, x=-52, color=INK).encode(y=alt.datum(at))
        for name, at in lanes.items()
    ]
    return alt.layer(
        once.mark_rect(color=FAINT, opacity=0.5).encode(y=alt.datum(0.5), y2=alt.datum(1)),
        *names,
        plane_layers(x, y, legend)[0],
        bars.mark_rect(color=ALERT, opacity=paler(0.2)).encode(y="rate_top:Q"),
        bars.mark_rect(color=ALERT, opacity=paler(0.55)).encode(y="selected_top:Q"),
        means.mark_rule(color=PAPER, strokeWidth=5, opacity=paler(0.8)),
        means.mark_rule(color=INK, strokeWidth=2.5, opacity=paler(1)),
        counts.encode(x="x:Q", y="y:Q", text="count:N"),
        targets,
    )
