"""The head of the smartwatch app: its title, beside a picture of how its intervals were made."""

from collections.abc import Mapping
from typing import Any

import altair as alt
import numpy as np
import pandas as pd

from ...charts.classes import Classes
from ...charts.figure import CodedText, Figure, columns
from ...charts.style import INK, by_class, layer, padded, place
from ...common.arrays import Floats
from ...ui.base import Group
from ...ui.canvas import Plot
from ...ui.inputs import Paragraphs

_TRACE = 0.42  # A window's readings take this share of its room, and its interval the rest.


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
            "Four seconds become one interval: similar centres, but "
            f"{widths.max() / widths.min():.0f} times the width."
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


# The picture shows the first window of the first person's right wrist, along z.
_WINDOW = "person == 1 and arm == 'right' and window == 1"
_EXERCISES = ("Pendulum", "Arm raise")


class SmartwatchHeading(Group):
    """A heading for the smartwatch data, beside two exercises' readings becoming intervals.

    ``title``, ``invitation`` and ``caution`` are its three lines of text, from large to small.
    ``readings`` is the table of ``load_smartwatch(microdata=True)``.
    """

    def __init__(
        self, title: str, invitation: str, readings: pd.DataFrame, caution: str = ""
    ) -> None:
        chosen = readings.query(_WINDOW)
        windows = {name: chosen["z"][chosen["exercise"] == name].to_numpy() for name in _EXERCISES}
        key = Classes.named(sorted(readings["exercise"].unique())).key
        inset = Plot(legend=False, height=66)
        inset.add_class("ifda-inset")
        inset.draw(windows_figure(windows, [key[name] for name in windows], "g"))
        words = Paragraphs(("heading", title), ("result", invitation), ("hint", caution))
        super().__init__("columns", words, inset)


Opening = SmartwatchHeading  # Copies of the smartwatch app from earlier releases import this name.
