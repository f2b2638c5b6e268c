"""Axes whose names stay apart, however narrow the chart is.

Where there is too little room, class names slant, or stand upright if there are more than 8. Those
of very small classes move aside, and keep their order. On an axis, a name of over 16 characters
loses its middle, or the words that all the names share. A legend shows up to 48 characters, and a
tooltip all. Titles and variables' names wrap, and one of over 60 characters is shortened too.
"""

import textwrap
import unicodedata
from functools import partial
from typing import Any

import altair as alt
import numpy as np
from scipy.optimize import isotonic_regression

from ..common.arrays import Floats
from .classes import short_names
from .style import labelled_ticks

# In pixels, for labels in an 11 px font.
_LINE = 13
_SPACE = 5  # Between two level names.
_PITCHES = {-45: 17, -90: 12}  # From one name to the next, at each angle.
_NARROWEST = 160  # The narrowest plot in which names are sure to stay apart.

_MOST_SLANTED = 8  # More names than this stand upright.


def column_params(middles: Floats, names: list[str], span: float = 1) -> dict[str, Any]:
    """Return the parameters of ``column_axis``, for names at ``middles`` on an axis ``span`` long.

    The names are level if they fit so. Otherwise they turn, and those that are still too close are
    nudged aside. The chart decides which, from its plot's width: that is filled in as ``room``.
    """
    places = middles / span
    gaps = np.diff(places)
    widths = np.array([text_width(name) for name in names])
    level = ((widths[:-1] + widths[1:]) / 2 + _SPACE) / gaps
    angle = -45 if len(names) <= _MOST_SLANTED else -90
    pitch = _PITCHES[angle]
    # The least movement that puts every name a pitch from the next, in the narrowest plot.
    packed = _NARROWEST * places - pitch * np.arange(len(names))
    nudges = isotonic_regression(packed).x - packed
    return {
        "middles": middles.tolist(),
        "names": names,
        "level_from": float(level.max(initial=0)),
        "turned": angle,
        "apart_from": max(float(pitch / gaps.min(initial=1)), _NARROWEST + 1),
        "nudges": nudges.round(1).tolist(),
        "room": 0,
    }


def column_axis(title: str | list[str], are_many: bool = False) -> alt.Axis:
    """Name columns of unequal widths. Where they ``are_many``, a name with no room is left out."""
    named_ticks = partial(labelled_ticks, "middles", "names", title=title)
    if are_many:
        return named_ticks(labelAngle=-90, labelOverlap="greedy")
    is_level = "room >= level_from"
    nudge = "nudges[indexof(middles, datum.value)]"
    crowding = f"clamp((apart_from - room) / (apart_from - {_NARROWEST}), 0, 1)"
    return named_ticks(
        labelOverlap=False,
        labelAngle=alt.expr(f"{is_level} ? 0 : turned"),
        labelAlign=alt.expr(f"{is_level} ? 'center' : 'right'"),
        labelBaseline=alt.expr(f"{is_level} ? 'top' : 'middle'"),
        labelOffset=alt.expr(f"{is_level} ? 0 : {nudge} * {crowding}"),
    )


def lane_params(names: list[str], most: int = 30) -> dict[str, Any]:
    """Return the parameters of ``lane_axis``. A name wraps at ``most`` characters."""
    short = short_names(names, 2 * most)
    return {
        "lanes": list(range(len(names))),
        "downward": [len(names) - 0.5, -0.5],
        "names": [textwrap.wrap(name, most) if len(name) > most else name for name in short],
    }


def lanes_height(params: dict[str, Any], least: int) -> int:
    """Return the height for the lanes of ``lane_params``, with at ``least`` so much for each."""
    lines = max(len(name) if isinstance(name, list) else 1 for name in params["names"])
    return len(params["names"]) * max(least, _LINE * lines + _SPACE)


def lane_axis(**options: Any) -> alt.Axis:
    """Name the lanes 0, 1, … down the side of a chart. ``options`` go to the axis."""
    name = "names[datum.value]"
    raised = f"isArray({name}) ? (1 - length({name})) * {_LINE / 2} : 0"
    options |= {"title": None, "ticks": False, "labelOverlap": False}
    return labelled_ticks("lanes", "names", labelOffset=alt.expr(raised), **options)


def text_width(words: str) -> float:
    """Estimate a width in pixels, for one of the widest fonts that a system may use."""

    def width(character: str) -> float:
        if character in "mwMW…%@" or unicodedata.east_asian_width(character) in "WF":
            return 11
        if character in "fijlrtI .,:;'()-":
            return 4
        return 8 if character.isupper() else 7

    return sum(map(width, words))
