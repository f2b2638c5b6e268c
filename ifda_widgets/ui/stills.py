"""A still picture of a widget, for wherever its notebook is read without the kernel.

The still is an output of its own. If it shared the widget's, nbconvert would drop it whenever the
notebook stores widget state. Its style shows one of the two: the widget, if that found its kernel.
"""

import os
from html import escape
from typing import Any

import anywidget
import ipywidgets
from IPython import get_ipython
from IPython.display import display

from ..charts.static import svg_url, to_svg
from .hosts import in_app

# NAME is a class on the widget, and kernel.js sets data-kernel on each of its elements. Only the
# last rule names a host: it hides what JupyterLab writes in place of a widget that it cannot draw.
_STYLE = """<style>
:root:has(:is(.NAME, .NAME *)[data-kernel]:not([data-kernel="absent"])) .NAME-still,
:is(.NAME, .NAME *).ifda:is([data-kernel="absent"], :has([data-kernel="absent"]))
{ display: none !important; }
.ifda-still { padding: 8px 12px; border: 1px solid #d5d9df; background: #fff; color: #1f2328; }
.ifda-still img { display: inline; max-width: 100%; margin: 6px 12px 0 0; vertical-align: top; }
.ifda-still :is(tr, th, td) { background: #fff; color: inherit; }
.jp-OutputArea-child:not(:has(.NAME)):has(+ * .NAME-still) { display: none !important; }
</style>"""
CAPTION = (
    "A still picture of the widget as it stood when this cell was run. "
    "Later moves of its controls are not in it."
)
PICTURE = "This is a fixed picture, since the widget needs Python."  # In a published page.


class WithStill:
    """Displays a widget and then its still."""

    def _ipython_display_(self) -> None:
        _display_with_still(self)


def give_stills_to_boxes() -> None:
    """Have IPython show a still under any box of ipywidgets that holds one of our widgets."""
    if shell := get_ipython():
        formatter = shell.display_formatter.ipython_display_formatter
        if ipywidgets.Box not in formatter.type_printers:
            formatter.for_type(ipywidgets.Box, _display_box)


def _display_box(box: ipywidgets.Box) -> None:
    if _shown(box) and not _displays_itself(box):
        _display_with_still(box)
    elif hasattr(box, "_ipython_display_"):
        box._ipython_display_()
    else:
        raise NotImplementedError  # IPython then shows the box in its usual way.


def _displays_itself(box: ipywidgets.Box) -> bool:
    """Whether a box's class has its own way to be displayed. In ipywidgets 7, all share one."""
    method = getattr(type(box), "_ipython_display_", None)
    return method is not getattr(ipywidgets.Box, "_ipython_display_", None)


def _display_with_still(widget: Any) -> None:
    if widget.comm is None:
        display({"text/plain": repr(widget)}, raw=True)
        return
    has_still = _wants_stills()
    if has_still:
        widget.add_class(_name(widget))
    # This serves a Box too, which has no such method in ipywidgets 7. It adds what Colab needs.
    bundle: Any = anywidget.AnyWidget._repr_mimebundle_(widget)
    display(bundle[0], metadata=bundle[1], raw=True)
    if has_still:
        display({"text/html": still(widget), "text/plain": _say(widget, CAPTION)}, raw=True)


def _wants_stills() -> bool:
    setting = os.environ.get("IFDA_STILLS") or "1"
    if setting not in ("0", "1"):
        raise ValueError(f"IFDA_STILLS is {setting!r}. Set it to '0' for no stills, or to '1'.")
    return setting == "1" and not in_app()


def _name(widget: Any) -> str:
    """Return the CSS class that ties a widget to its still."""
    return f"ifda-{widget.model_id}" if widget.comm is not None else "ifda-closed"


def still(widget: Any, caption: str = CAPTION) -> str:
    """Return HTML with a widget's settings, its numbers and its charts."""
    shown = _shown(widget)
    # A figure that comes in pieces is left out: finishing it would hold up the controls.
    charts = [each for each in shown if "data" in each.content and not each.is_unfinished]
    settings = " · ".join(filter(None, map(_setting, shown)))
    contents = [each.shown_content() for each in shown]
    lines = [settings, *(line for content in contents for line in _lines(content))]
    name = _name(widget)
    caption = _say(widget, caption)
    return (
        _STYLE.replace("NAME", name)
        + f'<div class="ifda-still {name}-still"><div><i>{_as_text(caption)}</i></div>'
        + "".join(f"<div>{_as_text(line)}</div>" for line in lines if line)
        + "".join(map(_picture, charts))
        + "".join(_table(content) for content in contents if "header" in content)
        + "</div>"
    )


def _say(widget: Any, text: str) -> str:
    """Return a text in the words of the first part of a widget that has some for it."""
    said = (each.look.words.say(text) for each in _shown(widget))
    return next((own for own in said if own != text), text)


def _as_text(words: Any) -> str:
    """Escape some words. A dollar sign stands apart, or a notebook would read it as a formula."""
    return escape(str(words)).replace("$", "<span>$</span>")


def _shown(widget: Any) -> list[Any]:
    """List our elements that are on screen, in order."""
    if not isinstance(widget, ipywidgets.Box):
        is_ours = isinstance(widget, WithStill)
        return [widget] if is_ours and not widget.unavailable_reason else []
    children = widget.children
    if widget.has_trait("selected_index"):  # A Tab, Accordion or Stack shows one child, or none.
        children = [child for at, child in enumerate(children) if at == widget.selected_index]
    return [inner for child in children for inner in _shown(child)]


def _setting(element: Any) -> str:
    match element.shown_content():
        case {"label": label, "count": count} if count:
            return f"{label}: {count}"
        case {"label": label, "options": options, "kind": kind} if kind != "tabs":
            return f"{label}: {', '.join(options[position] for position in element.value)}"
        case {"label": label, "min": _}:
            return f"{label} = {element.value:.4g}"
    return ""


def _lines(content: dict[str, Any]) -> list[str]:
    quiet = [content.get(name, "") for name in ("imputed", "remark", "edits")]
    notices = [*content.get("notes", []), *quiet]
    match content:
        case {"paragraphs": paragraphs}:
            return [words for style, words in paragraphs if style != "hint"]
        case {"figure": figure, "words": words, "note": note}:
            return [
                f"{figure} {words} ({note})",
                content.get("outlook", ""),
                content.get("base", ""),
                content.get("caution", ""),
            ]
        case {"names": names, "ratios": ratios, "note": note}:
            pairs = ", ".join(f"{name} {r:.4g}" for name, r in zip(names, ratios, strict=True))
            title = content.get("said", {}).get("Fisher ratios", "Fisher ratios")
            return [f"{title}: {pairs} ({note})"]
        case {"scores": scores, "rows": rows}:
            pairs = "; ".join(f"{name} {value}" for name, value in scores)
            return [f"{pairs} ({rows})", *notices]
    return notices


def _picture(canvas: Any) -> str:
    svg = to_svg(canvas.chart.to_dict(validate=False))
    words = escape("{title}. {sentence}".format_map(canvas.shown_content()))
    return f'<img src="{svg_url(svg)}" alt="{words}">'


def _table(content: dict[str, Any]) -> str:
    def line(tag: str, cells: list[Any]) -> str:
        return "<tr>" + "".join(f"<{tag}>{_as_text(cell)}</{tag}>" for cell in cells) + "</tr>"

    title = f"{content['title']} ({content['note']})" if content["note"] else content["title"]
    if "page" in content:
        page, pages = content["page"]
        title += f", page {page + 1} of {pages}"
    header = line("th", content["header"])
    body = "".join(line("td", row["cells"]) for row in content["rows"])
    return f"<div><b>{_as_text(title)}</b></div><table>{header}{body}</table>"
