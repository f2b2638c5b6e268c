"""Two stretches of raw readings, and the interval that each becomes."""

from collections.abc import Mapping
from typing import Any

import altair as alt
import numpy as np

from ...charts.figure import CodedText, Figure, columns
from ...charts.style import INK, by_class, layer, padded
from ...common.arrays import Floats
from ..placing import place

_TRACE = 0.42  # The share of a window's room that its readings take; the rest is for its interval.


def windows_figure(windows: Mapping[str, Floats], colours: list[str], unit: str) -> Figure:
    """``windows`` maps each name to its readings, which are measured in ``unit``."""
    names = list(windows)
    readings = list(windows.values())
    lower, upper = np.array([(each.min(), each.max()) for each in readings]).T
    centres = (lower + upper) / 2
    widths = upper - lower
    starts = np.arange(len(names))
    owners = np.repeat(starts, [len(each) for each in readings])
    times = np.concatenate([np.linspace(0, _TRACE, len(each)) for each in readings])
    traces = columns(name=CodedText(names, owners), x=owners + times, y=np.concatenate(readings))
    text = [
        f"{name}|centre {centre:.1f} {unit}|width {width:.1f} {unit}".replace("-", "−")
        for name, centre, width in zip(names, centres, widths, strict=True)
    ]
    intervals = columns(name=names, start=starts, x=starts + _TRACE + 0.04, text=text)
    intervals |= columns(y=lower, upper=upper, centre=centres)
    extent = {"across": [0, len(names)], "upward": padded(lower.min(), upper.max())}
    return Figure(
        _draw,
        {"traces": traces, "intervals": intervals},
        "Readings become intervals",
        params={"classes": names, "colours": colours, **extent},
        height=70,
        sentence=(
            "Four seconds of readings become one interval. The centres are similar, but "
            f"{names[widths.argmax()]} is {widths.max() / widths.min():.0f} times as wide."
        ),
    )


def _draw() -> Any:
    colour = by_class("name", None)
    intervals = layer("intervals")
    return alt.layer(
        intervals.mark_rect(opacity=0.12).encode(
            **place("start", "y"), x2="x:Q", y2="upper:Q", color=colour
        ),
        layer("traces").mark_line(strokeWidth=1.3).encode(**place("x", "y"), color=colour),
        intervals.mark_rule(strokeWidth=6).encode(**place("x", "y"), y2="upper:Q", color=colour),
        intervals.mark_circle(color=INK, opacity=1, size=24).encode(**place("x", "centre")),
        intervals.mark_text(align="left", dx=8, dy=-13, lineBreak="|", color=INK).encode(
            **place("x", "centre"), text="text:N"
        ),
    )
