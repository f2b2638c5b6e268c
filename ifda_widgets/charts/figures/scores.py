"""The heat map of cross-validated scores over δ and the number of directions s."""

from typing import Any

import altair as alt
import numpy as np
import pandas as pd

from ...common.arrays import Floats
from ...models.gaps import has_intervals
from ..figure import Figure, columns
from ..style import ALERT, labelled_ticks, layer, notes, span, tip
from .comparison import could_trail, gap_texts

Cell = tuple[float, int]  # δ and s


def tuning_figure(
    scores: pd.DataFrame,
    best: Cell,
    note: str,
    current: Cell | None = None,
    gaps: pd.DataFrame | None = None,
) -> Figure:
    """``scores`` has δ down and s across. ``best`` gets a dot, and ``current`` an outline.

    ``gaps`` is ``IFDACV.gaps_``. The settings that are not clearly behind get a small dot,
    unless the groups are too few to tell, or the intervals were withheld.
    """
    i, j = np.divmod(np.arange(scores.size), scores.shape[1])
    deltas = scores.index.to_numpy()[i]
    counts = scores.columns.to_numpy()[j]
    delta, count = current or (np.nan, 0)
    cells = columns(delta=deltas, count=counts, score=scores.to_numpy().ravel(), x=i, y=j)
    cells["best"] = (deltas == best[0]) & (counts == best[1])
    cells["now"] = (np.abs(deltas - delta) < 1e-9) & (counts == count)
    cells["close"] = np.zeros(scores.size, dtype=bool)
    cells["gap"] = ["not known"] * scores.size
    sentence = (
        f"The best score (the black dot) is {scores.loc[best]:.3f}, at δ = {best[0]:.4g} and "
        f"s = {best[1]}."
    )
    if scores.size == 1:
        gaps = None
    else:
        sentence += f" It is optimistic, since it was picked as the best of {scores.size}."
    if gaps is not None and "no_verdict" in gaps.attrs:
        sentence += f" {gaps.attrs['no_verdict']}"
    elif gaps is not None and "few_units" in gaps.attrs:
        sentence += f" The {gaps.attrs['few_units']} are too few to tell the settings apart."
    elif gaps is not None and has_intervals(gaps):
        cells["close"] = (gaps["gap_low"].to_numpy() <= 0) & ~cells["best"]
        cells["gap"] = gap_texts(gaps)
        sentence += _close_settings(gaps["gap_high"].to_numpy()[cells["close"]], scores.size - 1)
        note = notes(f"95% intervals from {gaps.attrs['intervals']}", note)
    return Figure(
        _draw_tuning,
        {"cells": cells},
        "Cross-validated score",
        note,
        {
            "across": [-0.5, len(scores) - 0.5],
            "upward": [-0.5, scores.shape[1] - 0.5],
            "places": list(range(len(scores))),
            "deltas": [f"{delta:.3g}" for delta in scores.index],
            "lanes": list(range(scores.shape[1])),
            "counts": [str(count) for count in scores.columns],
        },
        height=max(150, 22 * scores.shape[1]),
        sentence=sentence,
        terms=("δ", "Direction"),
    )


def _close_settings(highs: Floats, others: int) -> str:
    """Tell of the settings that are not clearly behind, given their intervals' upper ends."""
    if not len(highs):
        return " Every other setting is clearly behind."
    return (
        f" White dots mark the settings that are not clearly behind it: {len(highs)} of the other "
        f"{others}. They need not be equal{could_trail('one', highs.max())}."
    )


def _draw_tuning() -> Any:
    across = labelled_ticks("places", "deltas", title="δ", labelOverlap=True, labelSeparation=6)
    upward = labelled_ticks("lanes", "counts", title="s", titleAngle=0, titlePadding=10)
    x = alt.X("left:Q", scale=span("across"), axis=across)
    y = alt.Y("bottom:Q", scale=span("upward"), axis=upward)
    tooltip = [tip("delta", "δ", ".4~f"), tip("count", "s", "d"), tip("score", "Score", ".4f")]
    tooltip.append(tip("gap", "Gap to the best (95% interval)"))
    cells = layer("cells").encode(tooltip=tooltip)
    boxes = cells.transform_calculate(
        left="datum.x - 0.5", right="datum.x + 0.52", bottom="datum.y - 0.5", top="datum.y + 0.52"
    ).encode(x=x, y=y, x2="right:Q", y2="top:Q")
    legend = alt.Legend(title="Score", format=".3f", gradientLength=110)
    colour = alt.Color("score:Q", scale=alt.Scale(scheme="viridis"), legend=legend)
    best = cells.transform_filter("datum.best").encode(x="x:Q", y="y:Q")
    close = cells.transform_filter("datum.close").encode(x="x:Q", y="y:Q")
    return alt.layer(
        boxes.mark_rect(cursor="pointer").encode(color=colour),
        boxes.transform_filter("datum.now").mark_rect(filled=False, stroke=ALERT, strokeWidth=2.5),
        close.mark_circle(
            color="white", stroke="black", strokeWidth=0.7, opacity=1, size=24, cursor="pointer"
        ),
        best.mark_circle(color="black", stroke="white", opacity=1, size=110, cursor="pointer"),
    )
