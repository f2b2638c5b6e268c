"""An nbconvert exporter whose page asks the network for nothing."""

import re
from pathlib import Path
from typing import Any

from jinja2 import pass_context
from latex2mathml.converter import convert
from nbconvert.exporters import HTMLExporter
from nbconvert.filters.markdown_mistune import IPythonRenderer, MarkdownWithMath

_TEMPLATE = Path(__file__).with_name("offline.html.j2").read_text("utf-8")
_NOTEBOOK = re.compile(r"(?![a-z]+://)[^#?]*\.ipynb(#.*)?")  # It is not beside the page.
_BAR = re.compile(r"^.*\d%\|.*\|.*$|^[ \r]+$", re.MULTILINE)  # A progress bar, or its erasure.
# A warning starts with a path on the author's computer, and is followed by a line of code.
_WARNING = re.compile(r"^.*\.py:\d+: (\w*Warning: .*)(\n  .*)?", re.MULTILINE)
_IMAGE = re.compile(r"""<img\b(?:"[^"]*"|'[^']*'|[^'">])*>""", re.IGNORECASE)


class _WithMathML(IPythonRenderer):
    """Writes formulas as MathML, which browsers draw by themselves."""

    def _html_embed_images(self, html: str) -> str:
        """Pass on each image alone. Given more, nbconvert closes the tags that it finds open, and
        so empties a ``<details>`` fold that has Markdown inside."""
        embed = super()._html_embed_images
        return _IMAGE.sub(lambda found: embed(found[0]), html)

    def link(self, text: str, url: str, title: str | None = None) -> str:
        return text if _NOTEBOOK.fullmatch(url) else super().link(text, url, title)

    def inline_math(self, body: str) -> str:
        return _mathml(body, "inline") or super().inline_math(body)

    def block_math(self, body: str) -> str:
        return _mathml(body, "block") or super().block_math(body)

    def latex_environment(self, name: str, body: str) -> str:
        whole = f"\\begin{{{name}}}{body}\\end{{{name}}}"
        return _mathml(whole, "block") or super().latex_environment(name, body)


def _mathml(latex: str, display: str) -> str:
    try:
        return convert(latex, display=display)
    except Exception:  # The library's errors share no base. The formula then stays as typed.
        return ""


class OfflineHTML(HTMLExporter):
    """``jupyter nbconvert --to offline_html``: widgets as their stills, formulas as MathML."""

    export_from_notebook = "Offline HTML"

    def __init__(self, config: Any = None, **options: Any) -> None:
        super().__init__(config, raw_template=_TEMPLATE, embed_images=True, **options)

    @pass_context
    def markdown2html(self, context: Any, source: str) -> str:
        renderer = _WithMathML(
            escape=False,
            attachments=context.get("cell", {}).get("attachments", {}),
            embed_images=True,
            path=context.get("resources", {}).get("metadata", {}).get("path", ""),
            exclude_anchor_links=True,
        )
        return MarkdownWithMath(renderer=renderer).render(source)

    def _preprocess(self, nb: Any, resources: Any) -> tuple[Any, Any]:
        """Drop stored widget state, which ``--execute`` adds: it needs a script from a CDN."""
        nb, resources = super()._preprocess(nb, resources)
        nb.metadata.pop("widgets", None)
        for cell in nb.cells:
            if "outputs" in cell:
                cell.outputs = list(filter(_is_left_after_tidying, cell.outputs))
        _mark_folded_sections(nb.cells)
        return nb, resources


def _is_left_after_tidying(output: Any) -> bool:
    """Take progress bars and paths out of an output. Return whether it still has something."""
    if output.get("name") == "stderr":
        output.text = _WARNING.sub(r"\1", _BAR.sub("", output.text)).strip("\n")
        return bool(output.text)
    data = output.get("data", {})
    is_widget = "application/vnd.jupyter.widget-view+json" in data
    return not (is_widget and _BAR.match(data.get("text/plain", "")))


def _mark_folded_sections(cells: list[Any]) -> None:
    """Tell the template which cells lie under a heading that JupyterLab has collapsed."""
    folded = 0  # This is the level of the collapsed heading, while there is one.
    for before, cell in zip([None, *cells], cells, strict=False):
        found = cell.cell_type == "markdown" and re.match(r"\s*(#+) ", cell.source)
        level = len(found[1]) if found else 0
        if before and 0 < level <= folded:
            before.metadata["ends_fold"] = True
            folded = 0
        if level and not folded and cell.metadata.get("jp-MarkdownHeadingCollapsed"):
            cell.metadata["starts_fold"] = True
            folded = level
    if folded:
        cells[-1].metadata["ends_fold"] = True
