"""Altair charts that show and save with no network, and leave Altair's settings alone."""

import base64
import hashlib
import json
import os
import re
import textwrap
from collections.abc import Callable
from html import escape
from numbers import Real
from pathlib import Path
from typing import Any

import altair as alt

from ..common.drafts import write_whole
from .fonts import warn_of_missing_fonts, with_fallbacks
from .style import LIGHT, config
from .vega import VEGA_LITE, script_json, vega_script

_EXPRESSION_KEYS = ("expr", "labelExpr", "filter", "calculate", "test")
_WHOLE_CHART_KEYS = {"$schema", "config", "params", "datasets"}
_NARROWEST_OUTPUT = 600  # Pixels. A notebook may cut off a picture that is wider.
_CHARACTER_WIDTH = 6  # Pixels, in a subtitle.
_MARGINS = 80  # Pixels beside the plot that a subtitle can use too.


class _Offline:
    """Replaces the methods of an Altair chart that would fetch JavaScript from the network."""

    def _repr_mimebundle_(self: Any, *args: Any, **kwargs: Any) -> dict[str, str]:
        spec = self.to_dict()
        svg = to_svg(spec)
        width = float(svg.split(' width="', 1)[1].split('"', 1)[0])
        if width <= _NARROWEST_OUTPUT:
            return {"image/svg+xml": svg}
        comes_apart = _is_all_ours(self) and not isinstance(self, Chart)
        html = _flowing(spec) if comes_apart else _image(svg, spec)
        return {"image/svg+xml": svg, "text/html": f"<div>{html}</div>"}

    def save(self: Any, fp: Any, format: Any = None, **options: Any) -> None:
        """Save as PNG, SVG, PDF, JSON or HTML. An HTML page carries its own JavaScript.

        ``fp`` is a path or an open file, and ``format`` defaults to the path's suffix. Except for
        HTML, ``options`` go to Altair's own ``save``; a PNG has ``scale_factor=2`` by default.
        """
        is_path = isinstance(fp, str | os.PathLike)
        kind = format or (Path(fp).suffix.lstrip(".") if is_path else None)
        if kind == "png":
            options.setdefault("scale_factor", 2)
        if kind in ("png", "pdf"):  # These are drawn here. A viewer draws the others' text.
            warn_of_missing_fonts(self.to_dict(validate=False))
        if kind != "html":
            alt.TopLevelMixin.save(self, fp, format, **options)
            return
        page = (
            '<!DOCTYPE html><html lang="en"><meta charset="utf-8"><title>Chart</title>'
            f'<link rel="icon" href="data:,"><div id="chart"></div>{vega_script()}<script>'
            f'ifdaVega.vegaEmbed("#chart", {script_json(self.to_dict())}, {{actions: false}})'
            "</script></html>"
        )
        if is_path:
            write_whole(fp, page.encode())
        else:
            fp.write(page)

    def to_dict(self: Any, *args: Any, **options: Any) -> dict[str, Any]:
        """Add our style at the last moment: Altair refuses to combine charts that have a config."""
        spec: dict[str, Any] = super().to_dict(*args, **options)  # type: ignore[misc]
        if (options.get("context") or {}).get("top_level", True):
            spec["config"] = alt.utils.update_nested(config(live=False), spec.get("config", {}))
            spec = with_fallbacks(spec)
        return spec

    def __or__(self: Any, other: Any) -> alt.HConcatChart:
        return _Row(hconcat=[self, other])

    def __and__(self: Any, other: Any) -> alt.VConcatChart:
        return _Column(vconcat=[self, other])


class Chart(_Offline, alt.LayerChart):  # type: ignore[misc]
    """An Altair chart that shows offline. ``|`` and ``&`` keep it so."""

    def to_dict(self, *args: Any, **options: Any) -> dict[str, Any]:
        """Write the size into the expressions, since in a row ``width`` is not this chart's."""
        spec: dict[str, Any] = super().to_dict(*args, **options)
        sizes = {name: spec.get(name) for name in ("width", "height")}
        known = {name: size if isinstance(size, Real) else name for name, size in sizes.items()}
        known["room"] = known["width"]
        sized = _renaming({name: str(size) for name, size in known.items()})
        spec = _with_notices(spec, spec["layer"][0], spec.get("width"))
        return spec | {"layer": _rewritten(spec["layer"], sized)}


class _Row(_Offline, alt.HConcatChart):  # type: ignore[misc]
    """Charts side by side, from ``|``."""


class _Column(_Offline, alt.VConcatChart):  # type: ignore[misc]
    """Charts one above another, from ``&``."""


class Grid(_Column):
    """Rows of panels under one title. The first row carries the notices."""

    def to_dict(self, *args: Any, **options: Any) -> dict[str, Any]:
        spec: dict[str, Any] = super().to_dict(*args, **options)
        return _with_notices(spec, spec["vconcat"][0], None)

    @classmethod
    def of(cls, rows: list[list[Chart]], title: dict[str, Any], notices: str) -> "Grid":
        lines = [_Row(hconcat=panels, spacing=14, bounds="flush") for panels in rows]
        lines[0].description = notices
        return cls(vconcat=lines, title=title, spacing=10)


def wrapped(words: str, width: Any) -> list[str]:
    """Cut a subtitle into the lines that fit above a plot of some width, if that is known."""
    pixels = width if isinstance(width, int | float) else _NARROWEST_OUTPUT
    return textwrap.wrap(words, int(pixels + _MARGINS) // _CHARACTER_WIDTH)


def _with_notices(spec: dict[str, Any], carrier: dict[str, Any], width: Any) -> dict[str, Any]:
    """Put the notices, which are the ``carrier``'s description, under a title that lacks them."""
    title = spec.get("title", "")
    title = title if isinstance(title, dict) else {"text": title}
    lines = title.get("subtitle", [])
    lines = [lines] if isinstance(lines, str) else lines
    said = "".join("".join(lines).split())
    notices = carrier.get("description", "").split(" · ")
    if not (lost := [each for each in notices if "".join(each.split()) not in said]):
        return spec
    subtitle = [*lines, *wrapped(" · ".join(lost), width)]
    title = {"subtitleColor": LIGHT["muted"], **title, "text": title["text"] or " "}
    return spec | {"title": title | {"subtitle": subtitle}}


def to_svg(spec: dict[str, Any]) -> str:
    """Draw a Vega-Lite specification, with no browser or network."""
    import vl_convert

    return vl_convert.vegalite_to_svg(spec, vl_version=VEGA_LITE)


def svg_url(svg: str) -> str:
    """Return an address that holds the picture itself."""
    return f"data:image/svg+xml;base64,{base64.b64encode(svg.encode()).decode()}"


def _is_all_ours(chart: Any) -> bool:
    """Only our own charts are sure to share no scale with their neighbours."""
    if isinstance(chart, _Row):
        return all(map(_is_all_ours, chart.hconcat))
    if isinstance(chart, _Column):
        return all(map(_is_all_ours, chart.vconcat))
    return isinstance(chart, Chart)


def _flowing(spec: dict[str, Any]) -> str:
    """Return HTML in which a row's charts go on to the next line where they have no room."""
    shared = {key: spec[key] for key in _WHOLE_CHART_KEYS & spec.keys()}
    own = spec.keys() - shared.keys()
    if own == {"hconcat"}:
        return " ".join(_flowing(shared | part) for part in spec["hconcat"])
    if own == {"vconcat"}:
        return "".join(f"<div>{_flowing(shared | part)}</div>" for part in spec["vconcat"])
    return _image(to_svg(spec), spec)


def _image(svg: str, spec: dict[str, Any]) -> str:
    """Return an image that shrinks to fit its output."""
    words = escape(spec.get("description", "Chart"))
    style = "display: inline-block; max-width: 100%; margin: 0 8px 8px 0; vertical-align: top"
    return f'<img src="{svg_url(svg)}" alt="{words}" style="{style}">'


def _renaming(new_names: dict[str, str]) -> Callable[[str], str]:
    """Return a function that replaces these variables in an expression."""
    pattern = re.compile(rf"(?<![\w.'])({'|'.join(new_names)})\b")
    return lambda expression: pattern.sub(lambda match: new_names[match[1]], expression)


def _rewritten(node: Any, rewrite: Callable[[str], str], key: str = "") -> Any:
    """Return a copy of part of a specification, with every expression rewritten."""
    if key == "data":
        return node
    if isinstance(node, dict):
        return {k: _rewritten(value, rewrite, k) for k, value in node.items()}
    if isinstance(node, list):
        return [_rewritten(item, rewrite) for item in node]
    return rewrite(node) if key in _EXPRESSION_KEYS and isinstance(node, str) else node


def static_chart(
    spec: dict[str, Any], data: dict[str, Any], params: dict[str, Any], notices: str = ""
) -> Chart:
    """Fill a live specification, so that it needs nothing from a chart that it becomes part of.

    Each layer carries its rows, and the parameters get a suffix that no other chart's have. The
    first layer carries the ``notices`` too, where a new title does not replace them.
    """
    params = {name: value for name, value in params.items() if name != "room"}
    suffix = "_" + hashlib.sha1(json.dumps(params).encode()).hexdigest()[:8]
    own = {key: value for key, value in spec.items() if key not in _WHOLE_CHART_KEYS}
    whole = _rewritten(own, _renaming({name: name + suffix for name in params}))
    for part in [whole, *whole["layer"]]:
        if "data" in part:
            part["data"] = {"values": data[part["data"]["name"]]}
    whole["params"] = [alt.VariableParameter(name=k + suffix, value=v) for k, v in params.items()]
    whole["layer"][0] |= {"description": notices} if notices else {}
    _keep_scales_apart(whole)
    with alt.utils.schemapi.debug_mode(False):  # Validation is slow, and runs on export anyway.
        for layer in whole["layer"]:
            layer["encoding"] = alt.FacetedEncoding(**layer.get("encoding", {}))
        whole["layer"] = [alt.Chart(**layer) for layer in whole["layer"]]
        return Chart(**whole, view={"stroke": None})


def _keep_scales_apart(spec: dict[str, Any]) -> None:
    """Stop Altair merging our colours with a neighbour's. Each legend is then drawn only once."""
    channels = ("color", "stroke", "shape", "opacity")
    spec["resolve"] = {"scale": dict.fromkeys(channels, "independent")}
    for channel in channels:
        encodings = [layer.get("encoding", {}).get(channel, {}) for layer in spec["layer"]]
        for later in [encoding for encoding in encodings if encoding.get("legend")][1:]:
            later["legend"] = None
