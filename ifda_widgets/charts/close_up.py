"""A close-up of one class, in the room above a centre–width plane whose rows form a low strip.

It magnifies both axes alike, so distances in it are true too. Only the browser knows the plot's
size, so the layout is in Vega's expressions, which read the plane's own parameters.

A strip is low if its height is under a quarter of its length, even at δ = 1/4. The close-up then
magnifies at least twice. As δ moves, the strip keeps its scale and slides to follow the rows, so
its axis may start above 0. A static chart takes the class with most errors and outliers, and a
report keeps the class that it opened on. A table with gross values has no close-up.
"""

from typing import Any

import altair as alt
import numpy as np

from ..common.arrays import Floats
from .style import INK, MUTED, PAPER, layer

_LEAST_ZOOM = 2
_MOST_ZOOM = 200


def close_up_params(corners: Floats, name: str) -> dict[str, Any]:
    """Return the parameters for a close-up that holds a box, given by its (2, 2) corners."""
    return {
        "near_middle": corners.mean(0).tolist(),
        "near_size": np.ptp(corners, axis=0).tolist(),
        "near_name": f"Close-up of {name}",
        "near_times": "magnified {} times",
    }


def close_up_layers(unit: str, shading: Any, marks: list[Any]) -> tuple[list[Any], list[Any]]:
    """Return the layers that go below the strip's own, and those that go above them.

    ``unit`` is the strip's data units for one pixel. ``shading`` and ``marks`` are layers on the
    plane's axes, which are moved into the close-up.
    """
    # In pixels from the top: where the strip begins, and where the close-up ends.
    strip = f"(height - 12 - top / {unit})"
    bottom = f"({strip} - 14)"
    wanted = f"max(near_size[0] / (0.7 * width), near_size[1] / ({bottom} - 40))"
    near_unit = f"clamp({wanted}, {unit} / {_MOST_ZOOM}, {unit} / {_LEAST_ZOOM})"
    # live.js reads the first three from the box, to turn a drag inside it into data units.
    fields: dict[str, Any] = {
        "near_x": "near_middle[0]",
        "near_y": "near_middle[1]",
        "near_unit": near_unit,
        "zoom": f"{unit} / datum.near_unit",
        "half_width": "datum.near_unit * width / 2",
        "half_height": f"datum.near_unit * {bottom} / 2",
    }
    zoom = f"({unit} / {near_unit})"
    across_moved = f"middle + (datum.x - near_middle[0]) * {zoom}"
    box_middle = f"base + {unit} * (height - 12 - {bottom} / 2)"
    up_moved = f"{box_middle} + (datum.y - near_middle[1]) * {zoom}"
    is_inside = (
        f"!datum.is_pinned && abs(datum.x - near_middle[0]) < {near_unit} * (width / 2 - 4)"
        f" && abs(datum.y - near_middle[1]) < {near_unit} * ({bottom} / 2 - 4)"
    )

    def moved(chart: Any) -> Any:
        # New fields, since Vega works these out again from the same rows when the size changes.
        chart = chart.transform_calculate(moved_x=across_moved, moved_y=up_moved)
        return chart.encode(x="moved_x:Q", y="moved_y:Q")

    def at(**pixels: str) -> dict[str, Any]:
        return {channel: alt.value(alt.expr(where)) for channel, where in pixels.items()}

    def across(sign: str) -> str:
        pixels = f"(datum.near_x {sign} datum.half_width - middle) / {unit}"
        return f"clamp(width / 2 + {pixels}, 0, width)"

    def up(sign: str) -> str:
        pixels = f"(datum.near_y {sign} datum.half_height - base) / {unit}"
        return f"clamp(height - 12 - {pixels}, {strip} - 6, height)"

    once = layer("once").transform_calculate(**fields)
    outline = once.mark_rect(filled=False, stroke=MUTED, strokeWidth=1)
    link = once.mark_rule(color=MUTED, strokeDash=[2, 3])
    cover = layer("once").mark_rect(color=PAPER)
    name = once.encode(**at(x="6", y="14"), text=alt.value(alt.expr("near_name")))
    times = alt.expr("replace(near_times, '{}', format(datum.zoom, '.2~r'))")
    size = once.encode(**at(x="6", y=f"{bottom} - 6"), text=alt.value(times))
    words: dict[str, Any] = {"align": "left", "baseline": "alphabetic"}
    halo: dict[str, Any] = {"stroke": PAPER, "strokeWidth": 3, "strokeJoin": "round"}
    below = [
        moved(shading),
        cover.encode(**at(x="0", x2="width", y=bottom, y2="height")),
        outline.encode(**at(x="0", x2="width", y="0", y2=bottom)),
    ]
    above = [
        outline.encode(**at(x=across("-"), x2=across("+"), y=up("+"), y2=up("-"))),
        link.encode(**at(x="0", y=bottom, x2=across("-"), y2=up("+"))),
        link.encode(**at(x="width", y=bottom, x2=across("+"), y2=up("+"))),
        *(moved(each.transform_filter(is_inside)) for each in marks),
        *(each.mark_text(**halo, **words) for each in (name, size)),
        *(each.mark_text(color=INK, **words) for each in (name, size)),
    ]
    return below, above
