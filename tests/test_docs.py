"""Run the code in the README and the docs, a page at a time."""

import re
import shlex
from pathlib import Path

import pytest

from ifda_widgets import __all__ as public
from ifda_widgets import charts, datasets, widgets
from ifda_widgets.cli import _parser, main

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("*/*.md"))]
# `ifda-widgets lab`, run in the checkout, leaves the user's own copy of the tutorials there.
PAGES = [page for page in PAGES if not page.parent.name.startswith((".", "ifda-tutorials"))]

COMMAND = re.compile(r"^(?:(?:uvx .*)?ifda-widgets|python -m ifda_widgets) (.*)", re.MULTILINE)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_a_page_runs_and_its_links_lead_somewhere(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text, namespace = page.read_text("utf-8"), {"__name__": "docs"}
    assert text.startswith("# ")
    for language, code in re.findall(r"^```(python|sh)\n(.*?)^```", text, re.DOTALL | re.MULTILINE):
        if language == "python":
            exec(compile(code, page.name, "exec"), namespace)
        for command in COMMAND.findall(code):
            arguments = shlex.split(command, comments=True)
            if arguments[0] == "report":
                assert main(arguments) == 0
            else:
                assert _parser().parse_args(arguments).run  # The browser tests start these servers.
    for link, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)", text):
        target = page.parent / link if link else page
        assert target.exists(), link
        if anchor:
            headings = re.findall("^#+ (.*)", target.read_text("utf-8").lower(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", each).replace(" ", "-") for each in headings]


def test_the_readme_leads_to_every_page():
    links = re.findall(r"\]\((docs/[^)#]+\.md)", (ROOT / "README.md").read_text("utf-8"))
    assert {ROOT / link for link in links} == set(ROOT.glob("docs/*.md"))


def test_every_public_name_is_in_the_api_page():
    text = (ROOT / "docs" / "api.md").read_text("utf-8")
    names = [*public, *charts.__all__, *datasets.__all__, *widgets.__all__]
    assert [name for name in names if not re.search(rf"[`.]{name}\b", text)] == []
