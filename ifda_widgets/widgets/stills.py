"""A still picture of a widget, for wherever its notebook is read without the kernel.

The still is an output of its own. If it shared the widget's, nbconvert would drop it whenever the
notebook stores widget state. Its style shows one of the two: the widget if that has drawn.
"""

import base64
import io
import os
from html import escape
from typing import Any

from IPython.display import display

_SCALE = 1.5  # Image pixels for each one on the page.
_OUTPUT = ".jp-OutputArea-child"
_STYLE = f"""<style>
{_OUTPUT}:has(.ifda) + {_OUTPUT}:has(.ifda-still),
{_OUTPUT}:not(:has(.ifda)):has(+ {_OUTPUT} .ifda-still) {{ display: none !important; }}
.ifda-still {{ padding: 8px 12px; border: 1px solid #d5d9df; background: #fff; color: #1f2328; }}
.ifda-still img {{ max-width: 100%; margin: 6px 12px 0 0; vertical-align: top; }}
</style>"""
_CAPTION = (
    "A still picture of the widget as it stood when this cell was run. "
    "Later moves of its controls are not in it."
)


class WithStill:
    """Displays a widget and then, except in an app, its still."""

    def _ipython_display_(self: Any) -> None:
        bundle = self._repr_mimebundle_()
        data, metadata = bundle if isinstance(bundle, tuple) else (bundle, None)
        display(data or {"text/plain": repr(self)}, metadata=metadata, raw=True)
        if "VOILA_KERNEL_ID" not in os.environ:
            display({"text/html": still(self), "text/plain": _CAPTION}, raw=True)


def still(widget: Any, caption: str = _CAPTION) -> str:
    """Return HTML with a widget's settings, its numbers and its charts."""
    shown = _shown(widget)
    # A figure that comes in pieces is left out: finishing it would hold up the controls.
    charts = [each for each in shown if "data" in each.content and not each.content.get("pending")]
    settings = " · ".join(filter(None, map(_setting, shown)))
    lines = [settings, *(line for each in shown for line in _lines(each.content))]
    return (
        f'{_STYLE}<div class="ifda-still"><div><i>{_as_text(caption)}</i></div>'
        + "".join(f"<div>{_as_text(line)}</div>" for line in lines if line)
        + "".join(map(_picture, charts))
        + "".join(_table(each.content) for each in shown if "header" in each.content)
        + "</div>"
    )


def _as_text(words: Any) -> str:
    """Escape some words. A dollar sign stands apart, or a notebook would read it as a formula."""
    return escape(str(words)).replace("$", "<span>$</span>")


def _shown(widget: Any) -> list[Any]:
    """List the elements on screen, in order."""
    if hasattr(widget, "content"):
        return [] if widget.excuse else [widget]
    return [inner for child in getattr(widget, "children", ()) for inner in _shown(child)]


def _setting(element: Any) -> str:
    match element.content:
        case {"label": label, "options": options, "kind": kind} if kind != "tabs":
            return f"{label}: {', '.join(options[position] for position in element.value)}"
        case {"label": label, "min": _}:
            return f"{label} = {element.value:.4g}"
    return ""


def _lines(content: dict[str, Any]) -> list[str]:
    match content:
        case {"paragraphs": paragraphs}:
            return [words for style, words in paragraphs if style != "hint"]
        case {"figure": figure, "words": words, "note": note}:
            return [f"{figure} {words} ({note})"]
        case {"names": names, "ratios": ratios, "note": note}:
            pairs = ", ".join(f"{name} {r:.4g}" for name, r in zip(names, ratios, strict=True))
            return [f"Fisher ratios: {pairs} ({note})"]
        case {"scores": scores, "rows": rows}:
            pairs = "; ".join(f"{name} {value}" for name, value in scores)
            return [f"{pairs} ({rows})", *content.get("notes", [])]
    return list(content.get("notes", []))


def _picture(canvas: Any) -> str:
    file = io.BytesIO()
    canvas.chart.save(file, "png", scale_factor=_SCALE)
    png = file.getvalue()
    width = int.from_bytes(png[16:20]) / _SCALE  # That is where a PNG file gives its width.
    words = escape(f"{canvas.content['title']}. {canvas.content['sentence']}")
    source = f"data:image/png;base64,{base64.b64encode(png).decode()}"
    return f'<img src="{source}" width="{width:.0f}" alt="{words}">'


def _table(content: dict[str, Any]) -> str:
    def line(tag: str, cells: list[Any]) -> str:
        return "<tr>" + "".join(f"<{tag}>{_as_text(cell)}</{tag}>" for cell in cells) + "</tr>"

    title = f"{content['title']} ({content['note']})" if content["note"] else content["title"]
    if "page" in content:
        page, pages = content["page"]
        title += f", page {page + 1} of {pages}"
    body = "".join(line("td", row["cells"]) for row in content["rows"])
    return (
        f"<div><b>{_as_text(title)}</b></div><table>{line('th', content['header'])}{body}</table>"
    )
