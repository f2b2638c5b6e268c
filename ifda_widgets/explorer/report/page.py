"""The page of a report: one HTML file that replays recorded widgets, with no kernel or network."""

import re
from functools import cache
from html import escape

from ...charts.vega import vega_bundle
from ...common.resources import asset
from ...ui.library import library, styles

_HEAD = (
    '<!DOCTYPE html><html lang="en"><meta charset="utf-8">'
    '<meta name="viewport" content="width=device-width"><link rel="icon" href="data:,">'
)
_SCRIPTS = ("explorer/report/replay.js", "explorer/report/report.js")
SCRIPT_FILE = "ifda.js"  # The pages of a site share this file.
_FOLLOW_DARK_MODE = """{
  const dark = matchMedia("(prefers-color-scheme: dark)");
  const markTheme = () => document.body.classList.toggle("ifda-dark", dark.matches);
  dark.addEventListener("change", markTheme);
  markTheme();
}"""


def report_page(
    recording: str,
    summary: list[tuple[str, str]],
    title: str,
    before: str = "",
    after: str = "",
    script: str = "",
) -> str:
    """Return the page. It shows ``summary`` where scripts are off, between two pieces of HTML."""
    lines = "".join(f"<p>{escape(name)}: {escape(words)}</p>" for name, words in summary)
    body = f"{before}<noscript>{lines}</noscript><main>{slot(0, 0)}</main>{after}"
    return page(title, body) + replaying(recording, script)


def slot(scene: int, widget: int, style: str = "") -> str:
    """Return the HTML that a widget of a recorded scene replaces, given their positions."""
    return f'<div data-slot="{scene} {widget}" style="{style}">…</div>'


def replaying(recording: str, script: str = "") -> str:
    """Return the end of a page: a recording, and the script that fills the slots from it.

    ``script`` is the name of a file that holds :func:`replay_script`. Without it, the page does.
    """
    data = f'<script type="text/plain" id="recording">{recording}</script>'
    if script:
        return f'{data}<script src="{script}" charset="utf-8"></script>'
    return f"{data}<script>" + replay_script().replace("</script", "<\\/script") + "</script>"


@cache
def replay_script() -> str:
    """Return Vega, the library and the replay. A page on disk cannot import a module's file."""
    ours = re.sub(r"^export ({ addStyles };)?", "", library(), flags=re.MULTILINE)
    replay = f'"use strict";{ours}{{{asset(*_SCRIPTS)}}}'
    return f"(() => {{{vega_bundle()}\n}})();\n(async () => {{{replay}}})();"


def style_sheet() -> str:
    return f"<style>{styles()}{asset('explorer/report/report.css')}</style>"


def page(title: str, body: str) -> str:
    """Wrap some HTML in the kit's style, light or dark as the system is."""
    return (
        f"{_HEAD}<title>{escape(title)}</title>{style_sheet()}"
        f'<body><script>{_FOLLOW_DARK_MODE}</script><div class="ifda ifda-report">{body}</div>'
    )
