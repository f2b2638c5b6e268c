"""The stacked mosaic plot (section 4): the confusion matrix, with an area for each count."""

from typing import Any

import altair as alt
import numpy as np

from ...common.arrays import Ints, Mask
from ...core.scores import cross_counts
from ...models.diagnostics import Diagnostics, outlier_name
from ...models.rows import Rows
from ..classes import Classes
from ..figure import CodedText, Figure, columns
from ..labels import column_axis, column_params
from ..marks import gross_outlier_words
from ..style import INK, OUTLIER, PALETTE, PAPER, by_class, counted, layer, notes
from .heat_map import block_tooltip, heat_map_figure


def mosaic_cells(diagnostics: Diagnostics, outliers: str | None) -> tuple[Ints, Ints]:
    """Return each row's column and block. Unlabelled rows count only where no row has a label."""
    rows = diagnostics.rows
    column = rows.true if rows.is_labelled else rows.given
    return column, rows.blocks(outliers)


def mosaic_figure(
    diagnostics: Diagnostics, outliers: str | None = "correct", picked: Mask | None = None
) -> Figure:
    """With more classes than colours, the same counts come as a confusion heat map."""
    rows = diagnostics.rows
    classes = Classes.of(diagnostics.rows)
    labels = classes.names
    g = rows.g
    outlier = outlier_name(classes.names)
    column, block = mosaic_cells(diagnostics, outliers)
    size = len(labels) + 1
    is_counted = column >= 0
    counts = cross_counts(column[is_counted], block[is_counted], size)
    chosen = counts
    if picked is not None:
        chosen = cross_counts(column[is_counted & picked], block[is_counted & picked], size)
    totals = counts.sum(1)
    present = [j for j in classes.order if totals[j]]
    predictable = [k for k in classes.order if k < g]
    cells = []
    for j in present:
        # The correct rows are lowest, then the outliers, then the errors in the classes' order.
        correct = [j] if j < g else []
        cells += [(j, k) for k in dict.fromkeys([*correct, g, *predictable]) if counts[j, k]]
    js, ks = np.array(cells).T
    blocks = columns(
        column=js,
        block=ks,
        true=CodedText(labels, js),
        predicted=CodedText([*labels[:g], outlier], ks),
        count=counts[js, ks],
        selected=chosen[js, ks],
        share=counts[js, ks] / totals[js],
    )
    unlabelled = int((~is_counted).sum())
    note = notes(diagnostics.caption, f"{unlabelled:,} unlabelled left out" if unlabelled else "")
    across = "True class" if rows.is_labelled else "Predicted class (no labels)"
    set_apart = gross_outlier_words(rows, is_counted & (block == g))
    sentence = _sentence(rows, labels) + set_apart
    if set_apart and outliers == "correct" and rows.is_labelled:
        sentence += " The outlier blocks count as right."
    selecting = picked is not None
    if classes.are_many:
        return heat_map_figure(blocks, classes, g, note, sentence, across, selecting)
    widths = totals[present] / totals.sum()
    rights = np.zeros(size)
    rights[present] = widths.cumsum()
    # Each column's shares add up to 1, so the running sum less the whole columns is a height.
    tops = blocks["share"].cumsum() - np.cumsum(np.diff(js, prepend=js[0]) != 0)
    names = [classes.short[j] for j in present]
    fills = {labels[k]: PALETTE[k] for k in predictable} | ({outlier: OUTLIER} if outliers else {})
    blocks |= columns(
        left=rights[js] - totals[js] / totals.sum(),
        right=rights[js],
        bottom=(tops - blocks["share"]).round(12),
        top=tops.round(12),
    )
    return Figure(
        _draw,
        {"blocks": blocks},
        "Stacked mosaic",
        note,
        column_params(rights[present] - widths / 2, names)
        | {"classes": list(fills), "colours": list(fills.values()), "selecting": selecting},
        (across,),
        sentence=sentence,
        colour="predicted class",
        terms=("Mosaic", "τ", "Imputed value") if set_apart else ("Mosaic", "τ"),
    )


def _sentence(rows: Rows, labels: list[str]) -> str:
    if not rows.is_labelled:
        sizes = np.bincount(rows.predicted)
        total = counted(sizes.max(), "row")
        return f"No class is predicted more often than {labels[sizes.argmax()]}, with {total}."
    counts = rows.counts()
    errors = counts - np.diag(counts.diagonal())
    if not errors.any():
        return f"Every {'labelled ' * bool((rows.true < 0).any())}row is given its true class."
    true, taken = np.unravel_index(errors.argmax(), errors.shape)
    is_tied = (errors == errors.max()).sum() > 1
    which = "One of the commonest mistakes" if is_tied else "The commonest mistake"
    how_many = f"{errors.max():,} of its {counted(counts[true].sum(), 'row')}"
    return f"{which} is {labels[true]} taken for {labels[taken]}: {how_many}."


def _draw(across: str) -> Any:
    unit = alt.Scale(domain=[0, 1])
    shares = alt.Axis(title="Share of class", format="%", grid=False, tickCount=4)
    fill = by_class("predicted", "Predicted class")
    x = alt.X("left:Q", scale=unit, axis=column_axis(across))
    y = alt.Y("bottom:Q", scale=unit, axis=shares)
    base = layer("blocks").encode(x=x, y=y, tooltip=block_tooltip())
    fading = alt.expr("selecting ? 0.3 : 1")
    whole = base.mark_rect(stroke=PAPER, strokeWidth=1.5, cursor="pointer", opacity=fading)
    whole = whole.encode(x2="right", y2="top", color=fill)
    selected = (
        base.transform_filter("selecting && datum.selected > 0")
        .transform_calculate(reach="datum.bottom + datum.share * datum.selected / datum.count")
        .mark_rect(stroke=INK, strokeWidth=1.5, cursor="pointer")
        .encode(x2="right", y2="reach:Q", color=fill)
    )
    fits = "(datum.faded ? datum.share - datum.part : datum.part) * height > 11"
    fits += " && (datum.right - datum.left) * width > 3 + 7.5 * length(datum.text)"
    is_dark = "luminance(colours[indexof(classes, datum.predicted)]) < 0.18"
    # In a block that is partly selected, the count sits in the larger part.
    counts = (
        base.transform_calculate(
            text="(selecting && datum.selected ? datum.selected + '/' : '') + datum.count",
            x="(datum.left + datum.right) / 2",
            faded="datum.selected < datum.count / 2",
            part="datum.share * datum.selected / datum.count",
            y="datum.bottom + (datum.part + (datum.faded ? datum.share : 0)) / 2",
        )
        .mark_text(
            fontWeight=600,
            cursor="pointer",
            color=alt.expr(f"datum.faded ? ink : {is_dark} ? 'white' : 'black'"),
            opacity=alt.expr(f"{fits} ? 1 : 0"),
        )
        .encode(x="x:Q", y="y:Q", text="text:N")
    )
    return alt.layer(whole, selected, counts)
