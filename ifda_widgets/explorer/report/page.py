"""The page of a report: one HTML file that replays recorded widgets, with no kernel or network."""

from html import escape

from ...charts.vega import vega_script
from ...common.resources import asset
from ...ui.library import library

_HEAD = (
    '<!DOCTYPE html><html lang="en"><meta charset="utf-8">'
    '<meta name="viewport" content="width=device-width"><link rel="icon" href="data:,">'
)
_SCRIPTS = ("explorer/report/replay.js", "explorer/report/report.js")
_STYLES = ("style.css", "explorer/report/report.css")
_FOLLOW_DARK_MODE = """{
  const dark = matchMedia("(prefers-color-scheme: dark)");
  const markTheme = () => document.body.classList.toggle("ifda-dark", dark.matches);
  dark.addEventListener("change", markTheme);
  markTheme();
}"""


def report_page(
    recording: str, summary: list[tuple[str, str]], title: str, before: str = "", after: str = ""
) -> str:
    """Return the page. It shows ``summary`` where scripts are off, between two pieces of HTML."""
    lines = "".join(f"<p>{escape(name)}: {escape(words)}</p>" for name, words in summary)
    body = f"{before}<noscript>{lines}</noscript><main>Opening…</main>{after}"
    return page(title, body) + (
        f'<script type="text/plain" id="recording">{recording}</script>{vega_script()}'
        f'<script type="module">{library()}{{{asset(*_SCRIPTS)}}}</script>'
    )


def page(title: str, body: str) -> str:
    """Wrap some HTML in the kit's style, light or dark as the system is."""
    return (
        f"{_HEAD}<title>{escape(title)}</title><style>{asset(*_STYLES)}</style>"
        f'<body><script>{_FOLLOW_DARK_MODE}</script><div class="ifda ifda-report">{body}</div>'
    )
