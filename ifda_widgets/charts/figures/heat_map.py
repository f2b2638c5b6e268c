"""The confusion heat map, which stands in for the mosaic where there are many classes."""

from typing import Any

import altair as alt
import numpy as np

from ..classes import Classes
from ..figure import Figure, Table, columns
from ..style import INK, PALETTE, labelled_ticks, layer, notes, span, tip

_LANE = 12  # Pixels that a class's name needs.


def heat_map_figure(
    blocks: Table, classes: Classes, g: int, note: str, sentence: str, down: str, selecting: bool
) -> Figure:
    """``blocks`` are the mosaic's. Block g, the outliers, gets a last column."""
    count = len(classes.names)
    true = blocks["column"]
    block = blocks["block"]
    across = np.append(classes.places[:g], count)[block]
    is_wrong = (block != true) & (block != g)
    names = [classes.short[code] for code in classes.order]
    return Figure(
        _draw,
        {
            "blocks": blocks
            | columns(x=across, y=classes.places[true], wrong=is_wrong, apart=block == g)
        },
        "Confusion heat map",
        notes(note, "blue: right; orange: wrong; grey: outliers; stronger: more of the class"),
        {
            "across": [-0.5, count + 0.5],
            "downward": [count - 0.5, -0.5],
            "places": list(range(count + 1)),
            "lanes": list(range(count)),
            "names": [*names, "outlier"],
            "selecting": selecting,
        },
        (down,),
        height=max(280, _LANE * count + 40),
        sentence=sentence,
        terms=("τ",),
    )


def block_tooltip() -> list[alt.Tooltip]:
    numbers = [tip("count", "Rows", ",d"), tip("share", "Share of class", ".1%")]
    return [tip("true", "Class"), tip("predicted", "Predicted"), *numbers]


def _draw(down: str) -> Any:
    look: dict[str, Any] = {"labelFontSize": 10, "ticks": False, "grid": True}
    # The columns are in the rows' order, so a name that has no room there can be left out.
    bottom = labelled_ticks(
        "places", "names", title="Predicted class", labelAngle=-90, labelOverlap="greedy", **look
    )
    side = labelled_ticks("lanes", "names", title=down, labelOverlap=False, **look)
    return alt.layer(
        layer("blocks")
        .transform_calculate(
            left="datum.x - 0.5", right="datum.x + 0.5", top="datum.y - 0.5", bottom="datum.y + 0.5"
        )
        .mark_rect(
            cursor="pointer",
            color=alt.expr(f"datum.apart ? muted : datum.wrong ? '{PALETTE[5]}' : '{PALETTE[2]}'"),
            fillOpacity=alt.expr("0.15 + 0.85 * datum.share"),
            stroke=INK,
            strokeWidth=alt.expr("selecting && datum.selected ? 1.5 : 0"),
        )
        .encode(
            x=alt.X("left:Q", scale=span("across"), axis=bottom),
            x2="right:Q",
            y=alt.Y("top:Q", scale=span("downward"), axis=side),
            y2="bottom:Q",
            tooltip=block_tooltip(),
        )
    )
