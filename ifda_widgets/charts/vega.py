"""The Vega libraries as one script, for use with no network."""

import json
from contextlib import suppress
from functools import cache
from importlib.metadata import version
from typing import Any

import altair as alt

from ..common.drafts import write_whole
from ..common.resources import cache_folder

VEGA_LITE = ".".join(alt.SCHEMA_VERSION.lstrip("v").split(".")[:2])


def vega_edition() -> str:
    return f"vega-lite-{VEGA_LITE}-{version('vl-convert-python')}"


@cache
def vega_bundle() -> str:
    """Return JavaScript that defines ``globalThis.ifdaVega``. It takes seconds, so it is kept."""
    path = cache_folder() / f"{vega_edition()}.js"
    with suppress(OSError):
        return path.read_text(encoding="utf-8")
    import vl_convert

    snippet = "globalThis.ifdaVega = {vegaEmbed};"
    bundle: str = vl_convert.javascript_bundle(snippet, vl_version=VEGA_LITE)
    with suppress(OSError):  # A read-only home only costs time.
        path.parent.mkdir(parents=True, exist_ok=True)
        write_whole(path, bundle.encode())
    return bundle


def vega_script() -> str:
    safe = vega_bundle().replace("</script", "<\\/script")
    return f"<script>(() => {{{safe}\n}})()</script>"


def script_json(value: Any) -> str:
    """Return JSON that cannot end the script element that it stands in."""
    return json.dumps(value, separators=(",", ":")).replace("<", "\\u003c")
