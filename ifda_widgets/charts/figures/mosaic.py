"""The stacked mosaic plot."""

from typing import Any

import altair as alt
import numpy as np

from ...common.arrays import Ints, Mask
from ...core.scores import cross_counts
from ...models.diagnostics import Diagnostics, outlier_name
from ..figure import Figure, columns
from ..style import INK, OUTLIER, PALETTE, PAPER, class_names, labelled_ticks, layer, notes, tip


def mosaic_cells(report: Diagnostics, outliers: str | None) -> tuple[Ints, Ints]:
    """Return each row's column and block. Unlabelled rows count only where no row has a label."""
    rows = report.rows
    columns = rows.true if rows.is_labelled else rows.given
    return columns, rows.blocks(outliers)


def mosaic_figure(
    report: Diagnostics, outliers: str | None = "correct", picked: Mask | None = None
) -> Figure:
    labels, g = class_names(report.rows.labels), len(report.classes)
    outlier = outlier_name(labels)
    column, block = mosaic_cells(report, outliers)
    size, counted = len(labels) + 1, column >= 0
    counts = cross_counts(column[counted], block[counted], size)
    if picked is not None:
        chosen = cross_counts(column[counted & picked], block[counted & picked], size)
    totals = counts.sum(1)
    edges = np.concatenate([[0], totals.cumsum() / totals.sum()])
    present, cells = np.flatnonzero(totals).tolist(), []
    for j in present:
        bottom = 0.0
        # From the bottom: the correct rows, the outliers, then the errors in the classes' order.
        correct = [j] if j < g else []
        stack = dict.fromkeys([*correct, g, *range(g)])
        for k in (k for k in stack if counts[j, k]):
            top = bottom + counts[j, k] / totals[j]
            cells.append((j, k, bottom, top, counts[j, k] if picked is None else chosen[j, k]))
            bottom = top
    js, ks, bottoms, tops, selected = map(np.array, zip(*cells, strict=True))
    blocks = columns(
        column=js,
        block=ks,
        true=[labels[j] for j in js],
        predicted=[outlier if k == g else labels[k] for k in ks],
        left=edges[js],
        right=edges[js + 1],
        bottom=bottoms,
        top=tops,
        count=counts[js, ks],
        selected=selected,
        dark=(ks == g) | (ks % len(PALETTE) == 2),
    )
    narrow = any(totals[j] / totals.sum() < len(labels[j]) / 40 for j in present)
    unlabelled = int((~counted).sum())
    return Figure(
        _draw,
        {"blocks": blocks},
        "Stacked mosaic",
        notes(report.caption, f"{unlabelled:,} unlabelled left out" if unlabelled else ""),
        {
            "fills": [outlier, *labels[:g]],
            "entries": [*labels[:g], *([outlier] if outliers else [])],
            "middles": [float(edges[j] + edges[j + 1]) / 2 for j in present],
            "names": [labels[j] for j in present],
            "selecting": picked is not None,
        },
        ("True class" if report.rows.is_labelled else "Predicted class (no labels)", narrow),
    )


def _draw(across: str, narrow: bool) -> Any:
    unit = alt.Scale(domain=[0, 1])
    names = labelled_ticks(
        "middles", "names", title=across, labelAngle=-50 if narrow else 0, labelLimit=80,
        labelOverlap=False, labelAlign="right" if narrow else "center",
    )  # fmt: skip
    shares = alt.Axis(title="Share of class", format="%", grid=False, tickCount=4)
    fill = alt.Color(
        "predicted:N",
        scale=alt.Scale(domain=alt.ExprRef(expr="fills"), range=[OUTLIER, *PALETTE * 5]),
        legend=alt.Legend(title="Predicted", symbolOpacity=1, values=alt.ExprRef(expr="entries")),
    )
    base = (
        layer("blocks")
        .encode(
            x=alt.X("left:Q", scale=unit, axis=names),
            y=alt.Y("bottom:Q", scale=unit, axis=shares),
            tooltip=[
                tip("true", "Class"),
                tip("predicted", "Predicted"),
                tip("count", "Rows", ",d"),
                tip("share", "Share of class", ".1%"),
            ],
        )
        .transform_calculate(share="datum.top - datum.bottom")
    )
    whole = base.mark_rect(
        stroke=PAPER,
        strokeWidth=1.5,
        cursor="pointer",
        opacity=alt.ExprRef(expr="selecting ? 0.3 : 1"),
    ).encode(x2="right", y2="top", color=fill)
    selected = (
        base.transform_filter("selecting && datum.selected > 0")
        .transform_calculate(reach="datum.bottom + datum.share * datum.selected / datum.count")
        .mark_rect(stroke=INK, strokeWidth=1.5, cursor="pointer")
        .encode(x2="right", y2="reach:Q", color=fill)
    )
    fits = "(datum.faded ? datum.share - datum.part : datum.part) * height > 11"
    fits += " && (datum.right - datum.left) * width > 3 + 7.5 * length(datum.text)"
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
            color=alt.ExprRef(expr="datum.faded ? ink : datum.dark ? 'white' : 'black'"),
            opacity=alt.ExprRef(expr=f"{fits} ? 1 : 0"),
        )
        .encode(x=alt.X("x:Q", axis=names), y=alt.Y("y:Q", axis=shares), text="text:N")
    )
    return alt.layer(whole, selected, counts)
