"""Altair charts that show and save with no network, and leave Altair's settings alone."""

import hashlib
import json
import os
import re
from pathlib import Path
from typing import Any

import altair as alt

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

    def __or__(self, other: Any) -> Any:
        return _joined(_Row, "hconcat", self, other)

    def __and__(self, other: Any) -> Any:
        return _joined(_Column, "vconcat", self, other)


class Chart(_Offline, alt.LayerChart):  # type: ignore[misc]
    """An Altair chart that shows offline. Combine several with ``|`` and ``&``."""


class _Row(_Offline, alt.HConcatChart):  # type: ignore[misc]
    pass


class _Column(_Offline, alt.VConcatChart):  # type: ignore[misc]
    pass


def static_chart(spec: dict[str, Any], data: dict[str, Any], params: dict[str, Any]) -> Chart:
    """Fill a live specification. Its names get a suffix, so that charts can be combined."""
    suffix = "_" + hashlib.sha1(json.dumps([data, params]).encode()).hexdigest()[:8]
    names = re.compile(rf"(?<![\w.'])({'|'.join(params)})\b")

    def renamed(node: Any, key: str = "") -> Any:
        if isinstance(node, dict):
            if key == "data" and "name" in node:
                return {"name": node["name"] + suffix}
            return {k: renamed(value, k) for k, value in node.items()}
        if isinstance(node, list):
            return [renamed(item) for item in node]
        if key not in _EXPRESSION_KEYS:
            return node
        return names.sub(
            rf"\1{suffix}", re.sub(r"\b(width|height)\b", lambda m: str(spec[m[1]]), node)
        )

    filled = renamed(
        {key: value for key, value in spec.items() if key not in ("$schema", "params")}
    )

    filled["params"] = [alt.VariableParameter(name=k + suffix, value=v) for k, v in params.items()]
    with alt.utils.schemapi.debug_mode(False):  # Validation is slow, and runs on export anyway.
        filled["layer"] = [
            alt.Chart(**layer | {"encoding": alt.FacetedEncoding(**layer.get("encoding", {}))})
            for layer in filled["layer"]
        ]
        return Chart(**filled, datasets={name + suffix: rows for name, rows in data.items()})


def _joined(kind: Any, key: str, *charts: Any) -> Any:
    parts = [chart.copy(deep=False) for chart in charts]
    datasets, params, config = {}, {}, parts[0].config
    for part in parts:
        if part["datasets"] is not alt.Undefined:
            datasets.update(part["datasets"])
        if part["params"] is not alt.Undefined:
            params.update({param.name: param for param in part["params"]})
        part.datasets = part.params = part.config = alt.Undefined
    own = dict.fromkeys(("color", "stroke", "shape", "opacity"), "independent")
    return kind(
        **{key: parts},
        datasets=datasets,
        params=list(params.values()),
        config=config,
        resolve={"scale": own},
    )
