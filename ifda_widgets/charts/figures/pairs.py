"""The rectangles of every pair of variables, as the lower half of a grid."""

from dataclasses import dataclass, replace
from itertools import combinations
from typing import Any

from ...tables.intervals import Intervals
from ..figure import Figure
from ..thinning import Wanted
from .rectangles import sample_figure

MOST_VARIABLES = 8
_AXIS_ROOM = 34  # Each side axis takes so many pixels, so that the columns line up.


def pair_figures(data: Intervals, y: Any, wanted: Wanted) -> list[list[Figure]]:
    """Return the grid's rows. Row i has variable i + 1 upward, and each earlier one across."""
    p = len(data.names)
    rows: list[list[Figure]] = [[] for _ in range(p - 1)]
    for across, upward in combinations(range(p), 2):
        both = [across, upward]
        names = [data.names[j] for j in both]
        two = replace(data, centres=data.centres[:, both], ranges=data.ranges[:, both], names=names)
        figure = sample_figure(two, y, "Pairs of variables", wanted)
        edges = _AxesAtEdges(x=upward == p - 1, y=across == 0)
        side = max(110, min(200, 620 // (p - 1)))
        figure = replace(figure, sentence="", height=side, additions=(*figure.additions, edges))
        rows[upward - 1].append(figure)
    return rows


@dataclass(frozen=True)
class _AxesAtEdges:
    """Only the panels at the left and at the bottom name their axes."""

    x: bool
    y: bool

    def __call__(self, spec: dict[str, Any]) -> None:
        for layer in spec["layer"]:
            for name, is_named in vars(self).items():
                axis = layer["encoding"][name].get("axis") or {}
                axis["tickCount"] = 3
                if not is_named:
                    axis |= {"title": None, "labels": False}
                elif name == "y":
                    axis |= {"minExtent": _AXIS_ROOM, "maxExtent": _AXIS_ROOM}
