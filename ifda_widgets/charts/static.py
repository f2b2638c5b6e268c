"""Altair charts that show and save with no network, and leave Altair's settings alone."""

import hashlib
import json
import os
import re
from pathlib import Path
from typing import Any

import altair as alt

from .style import config
from .vega import VEGA_LITE, script_json, vega_script

_EXPRESSION_KEYS = ("expr", "labelExpr", "filter", "calculate", "test")


class _Offline:
    def _repr_mimebundle_(self: Any, *args: Any, **kwargs: Any) -> dict[str, str]:
        import vl_convert

        return {"image/svg+xml": vl_convert.vegalite_to_svg(self.to_dict(), vl_version=VEGA_LITE)}

    def save(self: Any, fp: Any, format: Any = None, **options: Any) -> None:
        """Save as PNG, SVG, PDF, JSON or HTML. An HTML page carries its own JavaScript."""
        is_path = isinstance(fp, str | os.PathLike)
        kind = format or (Path(fp).suffix.lstrip(".") if is_path else None)
        if kind == "png":
            options.setdefault("scale_factor", 2)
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
            Path(fp).write_text(page, encoding="utf-8")
        else:
            fp.write(page)

    def to_dict(self: Any, *args: Any, **options: Any) -> dict[str, Any]:
        """Add our style at the last moment: Altair refuses to combine charts that have a config."""
        spec: dict[str, Any] = super().to_dict(*args, **options)  # type: ignore[misc]
        if (options.get("context") or {}).get("top_level", True):
            ours = config(live=False)
            spec["config"] = alt.utils.update_nested(ours, spec.get("config", {}))
        return spec

    def __or__(self: Any, other: Any) -> Any:
        return _Row(hconcat=[self, other])

    def __and__(self: Any, other: Any) -> Any:
        return _Column(vconcat=[self, other])


class Chart(_Offline, alt.LayerChart):  # type: ignore[misc]
    """An Altair chart that shows offline. ``|`` and ``&`` keep it so."""


class _Row(_Offline, alt.HConcatChart):  # type: ignore[misc]
    pass


class _Column(_Offline, alt.VConcatChart):  # type: ignore[misc]
    pass


def static_chart(spec: dict[str, Any], data: dict[str, Any], params: dict[str, Any]) -> Chart:
    """Fill a live specification, so that it needs nothing from a chart that it becomes part of.

    Each layer carries its rows, and the parameters get a suffix that no other chart's have.
    """
    suffix = "_" + hashlib.sha1(json.dumps(params).encode()).hexdigest()[:8]
    names = re.compile(rf"(?<![\w.'])({'|'.join(params)})\b")

    def filled(node: Any, key: str = "") -> Any:
        if key == "data":
            return {"values": data[node["name"]]}
        if isinstance(node, dict):
            return {k: filled(value, k) for k, value in node.items()}
        if isinstance(node, list):
            return [filled(item) for item in node]
        if key not in _EXPRESSION_KEYS:
            return node
        sized = re.sub(r"\b(width|height)\b", lambda match: str(spec[match[1]]), node)
        return names.sub(rf"\1{suffix}", sized)

    whole = filled({k: v for k, v in spec.items() if k not in ("$schema", "params", "config")})
    whole["params"] = [alt.VariableParameter(name=k + suffix, value=v) for k, v in params.items()]
    _keep_scales_apart(whole)
    with alt.utils.schemapi.debug_mode(False):  # Validation is slow, and runs on export anyway.
        whole["layer"] = [
            alt.Chart(**layer | {"encoding": alt.FacetedEncoding(**layer.get("encoding", {}))})
            for layer in whole["layer"]
        ]
        return Chart(**whole, view={"stroke": None})


def _keep_scales_apart(spec: dict[str, Any]) -> None:
    """Stop Altair merging our colours with a neighbour's. Each legend is then drawn only once."""
    channels = ("color", "stroke", "shape", "opacity")
    spec["resolve"] = {"scale": dict.fromkeys(channels, "independent")}
    for channel in channels:
        encodings = [layer.get("encoding", {}).get(channel, {}) for layer in spec["layer"]]
        for later in [encoding for encoding in encodings if encoding.get("legend")][1:]:
            later["legend"] = None
