"""An nbconvert exporter whose page asks the network for nothing."""

from typing import Any

from jinja2 import pass_context
from latex2mathml.converter import convert
from nbconvert.exporters import HTMLExporter
from nbconvert.filters.markdown_mistune import IPythonRenderer, MarkdownWithMath

# The usual page, less the scripts that it loads from CDNs.
_TEMPLATE = """{%- extends 'index.html.j2' -%}
{%- block html_head_js_requirejs -%}<link rel="icon" href="data:,">{%- endblock -%}
{%- block html_head_js_mathjax -%}{%- endblock -%}
{%- block html_head_js_mermaidjs -%}{%- endblock -%}
"""


class _WithMathML(IPythonRenderer):
    """Writes formulas as MathML, which browsers draw by themselves."""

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
