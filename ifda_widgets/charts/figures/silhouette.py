"""The silhouette plot: a bar for each row shows how surely it is classified, class by class."""

from typing import Any

import altair as alt
import numpy as np

from ...common.arrays import Mask
from ...models.diagnostics import Diagnostics
from ..classes import Classes
from ..figure import Figure, columns
from ..style import DASH, INK, MUTED, by_class, labelled_ticks, layer, lit, notes, span, tip
from ..thinning import AS_USUAL, Wanted, thin
from .points import describe, given_class, tooltip

_MOST_BARS = 900
_LANE = 14  # Pixels from one class's name to the next.


def silhouette_figure(
    diagnostics: Diagnostics,
    picked: Mask | None = None,
    focus: Any = None,
    wanted: Wanted = AS_USUAL,
) -> Figure:
    rows = diagnostics.rows
    given = rows.given
    widths = rows.silhouette
    n = len(rows)
    classes = Classes.of(rows, focus)
    drawn = np.zeros(n, bool)
    drawn[thin(np.ones(n, bool), picked, _MOST_BARS, wanted=wanted).rows] = True
    sizes = np.bincount(given, minlength=len(classes.names))
    present = [j for j in classes.order if sizes[j]]
    # A small class is stretched, so that its label fits and its errors can be seen.
    heights = np.maximum(sizes[present] / n, 0.4 / len(present))
    starts = np.cumsum(heights + 0.02) - heights
    lanes = []
    for j, start, height in zip(present, starts, heights, strict=True):
        members = np.flatnonzero(given == j)
        members = members[np.argsort(-widths[members])]
        drawn[members[0]] = True
        ranks = np.flatnonzero(drawn[members])
        # Each drawn bar also stands for the rows below it that were thinned away.
        edges = start + height * np.append(ranks, len(members)) / len(members)
        lanes.append((members[ranks], edges[:-1], edges[1:]))
    shown, tops, bottoms = map(np.concatenate, zip(*lanes, strict=True))
    bars = describe(rows, shown, picked)
    bars |= columns(hue=classes.hue(given[shown]), value=widths[shown], top=tops, bottom=bottoms)
    means = np.bincount(given, widths)[present] / sizes[present]
    middles = starts + heights / 2
    extent = float(starts[-1] + heights[-1] + 0.02)
    closest = np.diff(middles).min(initial=extent) / extent
    best, worst = (classes.names[present[j]] for j in (means.argmax(), means.argmin()))
    sentence = f"The mean silhouette is {widths.mean():.2f}."
    if f"{means.max():.2f}" != f"{means.min():.2f}":
        sentence = (
            f"{best} is told apart most surely (mean {means.max():.2f}), and {worst} least "
            f"({means.min():.2f})."
        )
    names = [classes.short[j] for j in present]
    thinned = f"{len(shown):,} of {n:,} drawn, in proportion" if len(shown) < n else ""
    averages = {
        "means": columns(y=middles, mean=means, text=[f"mean {_short(mean)}" for mean in means]),
        "overall": columns(mean=[widths.mean()], text=[f"overall {_short(widths.mean())}"]),
    }
    return Figure(
        _draw,
        {"bars": bars, **averages},
        "Silhouettes",
        notes(diagnostics.caption, thinned),
        classes.params | {"extent": [0, extent], "middles": middles.tolist(), "names": names},
        (given_class(rows).capitalize(),),
        height=max(280, min(30 * len(present), 360), round(_LANE / closest)),
        sentence=sentence,
        colour=given_class(rows),
        terms=("Silhouette", "ℓDAC"),
    )


def _short(mean: float) -> str:
    return f"{mean:z.2f}".replace("-", "−")


def _draw(legend: str) -> Any:
    axis = alt.Axis(title="Silhouette, 1 − 2 ℓDAC", tickCount=4)
    names = labelled_ticks("middles", "names", title=None, ticks=False, domain=False)
    bars = layer("bars").encode(
        x=alt.X("value:Q", scale=alt.Scale(domain=[-1, 1]), axis=axis),
        x2=alt.datum(0),
        y=alt.Y("top:Q", scale=span("extent", reverse=True), axis=names),
        y2="bottom",
        color=by_class("hue", legend),
        opacity=lit(off=0.2),
        tooltip=[*tooltip(), tip("value", "Silhouette", ".3f")],
    )
    overall = layer("overall").encode(x="mean:Q")
    return alt.layer(
        bars.mark_rect(cursor="pointer"),
        layer("overall").mark_rule(color=MUTED).encode(x=alt.datum(0)),
        overall.mark_rule(color=INK, strokeDash=DASH),
        overall.mark_text(baseline="bottom", y=-2, color=INK).encode(text="text:N"),
        layer("means").mark_text(align="left", x=6, color=INK).encode(y="y:Q", text="text:N"),
    )
