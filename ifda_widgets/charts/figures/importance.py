"""A dot plot of what a score loses when each variable's centres, or its ranges, are shuffled."""

from typing import Any

import altair as alt
import numpy as np
import pandas as pd

from ...models.importance import PARTS
from ..figure import CodedText, Figure, columns
from ..labels import lane_axis, lane_params, lanes_height
from ..style import INK, PALETTE, by_class, class_names, layer, notes, padded, span, tip

_MOST_NAMED = 3


def importance_figure(table: pd.DataFrame) -> Figure:
    """The variables are ordered by their larger drop. A dot is filled if the drop is clear."""
    if list(table.index.names) != ["variable", "part"] or "drop" not in table:
        raise ValueError("This chart takes the table that iw.importance returns.")
    variables = table.index.get_level_values("variable")
    order = (
        table["drop"]
        .groupby(variables, sort=False)
        .max()
        .sort_values(ascending=False, kind="stable")
    )
    lane = order.index.get_indexer(variables)
    part = pd.Index(PARTS).get_indexer(table.index.get_level_values("part"))
    names = class_names(order.index)
    has_intervals = table["low"].notna().all()
    dots = columns(
        variable=CodedText(names, lane),
        hue=CodedText(list(PARTS), part),
        x=table["drop"],
        low=table["low"].fillna(table["drop"]),
        high=table["high"].fillna(table["drop"]),
        y=lane + 0.36 * (part - 0.5),
        is_range=part == 1,
        is_clear=table["low"] > 0,
    )
    params = lane_params(names) | {"classes": list(PARTS), "colours": [PALETTE[2], PALETTE[0]]}
    ends = np.concatenate([dots["low"], dots["high"], [0]])
    bars = f"bars: 95% intervals from {table.attrs.get('intervals', 'paired results')}"
    return Figure(
        _draw,
        {"dots": dots, "once": columns(one=[1])},
        "What each variable is worth",
        notes(
            "Simulated data" * bool(table.attrs.get("simulated")),
            table.attrs.get("folds", ""),
            notes(bars, "filled: clearly above 0") if has_intervals else "",
        ),
        params | {"across": padded(ends.min(), ends.max())},
        (f"Drop in {table.attrs.get('scoring', 'score').replace('_', ' ')} when shuffled",),
        height=max(130, lanes_height(params, 34)),
        sentence=_sentence(table)
        if has_intervals
        else "There are no intervals, to say which drops are real.",
        terms=("Importance",),
    )


def _sentence(table: pd.DataFrame) -> str:
    clear = table[table["low"] > 0].sort_values("drop", ascending=False)
    if clear.empty:
        return "No drop is clearly above 0. Similar variables can stand in for each other."
    named = [f"the {part}s of {name}" for name, part in clear.index[:_MOST_NAMED]]
    more = [f"{len(clear) - _MOST_NAMED} more"] if len(clear) > _MOST_NAMED else []
    *first, last = named + more
    return f"This model clearly relies on {', '.join(first)}{' and ' * bool(first)}{last}."


def _draw(title: str) -> Any:
    x = alt.X("x:Q", scale=span("across"), axis=alt.Axis(title=title, grid=False, tickCount=5))
    y = alt.Y("y:Q", scale=span("downward"), axis=lane_axis(domain=False))
    numbers = [tip("x", "Drop", ".3f"), tip("low", "From", ".3f"), tip("high", "To", ".3f")]
    tooltip = [tip("variable", "Variable"), tip("hue", "Part"), *numbers]
    dots = layer("dots").encode(y=y, tooltip=tooltip)
    colour = by_class("hue", "Shuffled", symbolType="circle", symbolStrokeWidth=0)
    return alt.layer(
        layer("once").mark_rule(color=INK).encode(x=alt.datum(0)),
        dots.mark_circle(size=0).encode(x=x, color=colour),
        dots.mark_rule(strokeWidth=2).encode(x="low:Q", x2="high", color=colour),
        dots.mark_point(
            size=70,
            opacity=1,
            strokeWidth=2,
            fill=alt.expr("datum.is_clear ? colours[indexof(classes, datum.hue)] : paper"),
        ).encode(x=x, stroke=alt.Stroke("hue:N", scale=colour["scale"], legend=None)),
    )
