"""An nbconvert exporter whose page asks the network for nothing."""

import re
from typing import Any

from jinja2 import pass_context
from latex2mathml.converter import convert
from nbconvert.exporters import HTMLExporter
from nbconvert.filters.markdown_mistune import IPythonRenderer, MarkdownWithMath

# The usual page, less the scripts that it loads from CDNs, and with charts that fit a phone.
_TEMPLATE = """{%- extends 'index.html.j2' -%}
{%- block html_head_js_requirejs -%}<link rel="icon" href="data:,">{%- endblock -%}
{%- block html_head_js_mathjax -%}{%- endblock -%}
{%- block html_head_js_mermaidjs -%}
<style>.jp-RenderedSVG :is(svg, img) { max-width: 100%; height: auto; }</style>
{%- endblock -%}
"""
_IMAGE = re.compile(r"""<img\b(?:"[^"]*"|'[^']*'|[^'">])*>""", re.IGNORECASE)


class _WithMathML(IPythonRenderer):
    """Writes formulas as MathML, which browsers draw by themselves."""

    def _html_embed_images(self, html: str) -> str:
        """Pass on each image alone. Given more, nbconvert closes the tags that it finds open, and
        so empties a ``<details>`` fold that has Markdown inside."""
        embed = super()._html_embed_images
        return _IMAGE.sub(lambda found: embed(found[0]), html)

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
        return nb, resources
