"""The widgets of ipywidgets itself, as plain HTML for a published page."""

from base64 import b64encode
from html import escape
from typing import Any
from uuid import uuid4

import ipywidgets

from ...ui.stills import PICTURE

LABELS = (ipywidgets.HTML, ipywidgets.HTMLMath, ipywidgets.Label)
FIXED = f'<p class="ifda ifda-quiet">{PICTURE}</p>'


def style_of(widget: Any) -> str:
    """Return a widget's ``layout`` as CSS."""
    layout = getattr(widget, "layout", None)
    values = layout.get_state() if layout else {}
    own = {name: value for name, value in values.items() if value and not name.startswith("_")}
    return escape("".join(f"{name.replace('_', '-')}: {value};" for name, value in own.items()))


def box(widget: Any, children: list[str]) -> str:
    """Lay out the HTML of a box's children as the box does."""
    if widget.has_trait("selected_index"):  # It is a Tab, an Accordion or a Stack.
        titles = [widget.get_title(at) or str(at + 1) for at in range(len(children))]
        return folds(titles, children, widget.selected_index)
    kind = "hbox"
    if isinstance(widget, ipywidgets.VBox | ipywidgets.GridBox):
        kind = "vbox" if isinstance(widget, ipywidgets.VBox) else "gridbox"
    return f'<div class="widget-{kind}" style="{style_of(widget)}">{"".join(children)}</div>'


def folds(titles: list[str], pages: list[str], opened: int | None) -> str:
    """Return pages of which one is open at a time."""
    name = uuid4().hex
    each = (
        f'<details name="{name}"{" open" * (at == opened)}><summary>{escape(title)}</summary>'
        f"{page}</details>"
        for at, (title, page) in enumerate(zip(titles, pages, strict=True))
    )
    return f"<div>{''.join(each)}</div>"


def label(widget: Any) -> str:
    value = escape(widget.value) if isinstance(widget, ipywidgets.Label) else widget.value
    return f'<div style="{style_of(widget)}">{escape(widget.description)} {value}</div>'


def outputs(widget: ipywidgets.Output) -> str:
    """Return what an Output holds. Unless that is our widgets alone, say that it is fixed."""
    parts = []
    for output in widget.outputs:
        data = output.get("data", {})
        if "text/html" in data:
            parts.append(data["text/html"])
        elif "image/svg+xml" in data:
            parts.append(_image("svg+xml", b64encode(data["image/svg+xml"].encode()).decode()))
        elif "image/png" in data:
            parts.append(_image("png", data["image/png"]))
        else:
            parts.append(f"<pre>{escape(data.get('text/plain') or output.get('text', ''))}</pre>")
    is_fixed = any(not part.startswith("<!--ifda-place") for part in parts)
    return f'<div style="{style_of(widget)}">{"".join(parts)}{FIXED * is_fixed}</div>'


def control(widget: Any) -> str:
    """Return a picture as it is. For any other widget, give its setting in words."""
    if isinstance(widget, ipywidgets.Image) and widget.format != "url":
        return _image(widget.format, b64encode(widget.value).decode())
    name = getattr(widget, "description", "") or type(widget).__name__
    value = getattr(widget, "value", None)
    words = f"{name}: {value}" if isinstance(value, str | int | float | tuple) else name
    return f"<div>{escape(words)}{FIXED}</div>"


def _image(kind: str, base64: str) -> str:
    return f'<img alt="" src="{escape(f"data:image/{kind};base64,{base64}")}">'
