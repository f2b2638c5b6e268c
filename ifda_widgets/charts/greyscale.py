"""Tell classes apart with no colour: by their greys, shapes and dashes, and by name."""

from copy import deepcopy
from dataclasses import replace
from typing import Any

import numpy as np

from .figure import Figure
from .style import OUTLIER, PALETTE, notes

_SHAPES = ["circle", "square", "triangle-down", "cross", "triangle-right", "triangle-left"]
_DASHES = [[1, 0], [6, 3], [1.5, 2], [8, 2, 1.5, 2], [3, 3], [12, 4]]
_LEVELS = 25, 200  # The darkest grey and the lightest, of 255.
_SET_APART = "#f0f0f0"  # This is lighter than any class, for the outliers' blocks.
_MARKED = {"kind": "datum.kind != 'typical'", "outcome": "datum.outcome == 'misclassified'"}


def greys(usual: list[str]) -> list[str]:
    """Return greys, as far apart as they can be, for the entries that have these colours."""
    levels = iter(np.linspace(*_LEVELS, sum(colour != OUTLIER for colour in usual)))
    return [_SET_APART if c == OUTLIER else "#" + f"{int(next(levels)):02x}" * 3 for c in usual]


def in_greyscale(figure: Figure) -> Figure:
    key = "△\u00a0global outlier" if "cut" in figure.params else ""  # The legend has the classes.
    return replace(figure, note=notes(figure.note, key), additions=(*figure.additions, _by_shape))


def _by_shape(spec: dict[str, Any]) -> None:
    layers = []
    for layer in spec["layer"]:
        layers.append(layer)
        encoding = layer.get("encoding", {})
        mark = layer["mark"]
        if encoding.get("shape", {}).get("field") in _MARKED:
            layers.append(_outline(layer))
            encoding["shape"] = _like(encoding["color"], _SHAPES)
            mark |= {"stroke": {"expr": "ink"}, "strokeWidth": 0.5, "size": _size(layer)}
        elif mark["type"] == "rect" and "stroke" in encoding:
            mark |= {"strokeDash": _dashes("datum.hue"), "strokeOpacity": 1}
            if legend := encoding.get("color", {}).get("legend"):
                # The legend shows the outlines, and not the faint fills.
                lines = {"symbolType": "stroke", "symbolSize": 600, "symbolStrokeWidth": 2}
                encoding["stroke"]["legend"] = (
                    legend | lines | {"symbolDash": _dashes("datum.value")}
                )
                encoding["color"]["legend"] = None
        elif mark.get("shape") == "diamond":
            layers += _names(layer)
    spec["layer"] = layers


def _like(colour: dict[str, Any], values: list[Any]) -> dict[str, Any]:
    """Encode the classes in another channel, which then shares the colours' legend."""
    repeated = [values[at % len(values)] for at in range(len(PALETTE) + 1)]
    return deepcopy(colour) | {"scale": {"domain": {"expr": "classes"}, "range": repeated}}


def _dashes(name: str) -> dict[str, str]:
    return {"expr": f"{_DASHES}[indexof(classes, {name}) % {len(_DASHES)}]"}


def _size(layer: dict[str, Any], factor: float = 1) -> dict[str, str]:
    dot = "dot" if "kind" in layer["mark"]["size"]["expr"] else "datum.dot"
    return {"expr": f"{factor} * {dot}"}


def _outline(layer: dict[str, Any]) -> dict[str, Any]:
    """The shape now tells the class, so an outlier's or an error's mark goes round the point."""
    outline = deepcopy(layer)
    encoding = outline["encoding"]
    field = encoding.pop("shape")["field"]
    del encoding["color"]
    outline["transform"] = [*layer.get("transform", []), {"filter": _MARKED[field]}]
    shape = "triangle-up" if field == "kind" else "M-1,-1L1,1M-1,1L1,-1"
    look = {"shape": shape, "size": _size(layer, 5 if field == "kind" else 3), "strokeWidth": 1}
    outline["mark"] = {"type": "point", "stroke": {"expr": "ink"}, **look}
    return outline


def _names(layer: dict[str, Any]) -> list[dict[str, Any]]:
    """Write each barycentre's class beside it, over a halo."""
    encoding = {axis: layer["encoding"][axis] for axis in "xy"} | {"text": {"field": "given"}}
    words = {"type": "text", "dy": -14, "fontWeight": 600, "color": {"expr": "ink"}}
    halo = words | {"stroke": {"expr": "paper"}, "strokeWidth": 3, "strokeJoin": "round"}
    return [deepcopy(layer | {"mark": mark, "encoding": encoding}) for mark in (halo, words)]
