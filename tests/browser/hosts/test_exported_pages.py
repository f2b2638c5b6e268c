"""Pages from nbconvert and Quarto, read online: they draw widgets, but have no kernel.

The scripts that they name on CDNs are served from local copies.
"""

import os
import re
import subprocess
import sys
from pathlib import Path
from urllib.parse import urlparse

import nbformat
import pytest
from nbclient import NotebookClient
from playwright.sync_api import expect

from tests.browser.driver import Chart, write_notebook
from tests.browser.hosts import checks

pytestmark = pytest.mark.hosts

IN_A_BOX = """
from ipywidgets import Label, VBox
state = iw.widgets.State(train, "exercise", test=test, delta=0.25)
VBox([Label("My own label"), iw.widgets.DeltaSlider(state), iw.widgets.Mosaic(state)])
"""
WITH_NO_STILL = """
import os
os.environ["IFDA_STILLS"] = "0"
iw.Explorer(train, "exercise", test=test, delta=0.25)
"""


@pytest.fixture(scope="module")
def notebook(tmp_path_factory):
    """A notebook that has been run, and holds its widgets' state."""
    path = tmp_path_factory.mktemp("exported") / "work.ipynb"
    write_notebook(path, checks.EXPLORER, IN_A_BOX, WITH_NO_STILL)
    nbformat.write(NotebookClient(nbformat.read(path, 4)).execute(), path)
    return path


def serve_scripts(page, program):
    anywidget = Path(sys.prefix, "share/jupyter/nbextensions/anywidget/index.js")
    copies = {
        "https://**/require*.js": (program("requirejs") / "require.js").read_bytes(),
        "https://**/embed-amd.js": (program("html-manager") / "dist/embed-amd.js").read_bytes(),
        "**/anywidget.js": anywidget.read_bytes(),
        "https://**/mathjax/**": b"",
        "https://**/jquery*.js": b"",
    }
    headers = {"Access-Control-Allow-Origin": "*", "Content-Type": "text/javascript; charset=utf-8"}
    for pattern, body in copies.items():
        page.route(pattern, lambda route, _, body=body: route.fulfill(body=body, headers=headers))


@pytest.mark.parametrize("maker", ["nbconvert", "quarto"])
def test_no_control_moves_without_its_figures(page, maker, notebook, program, picture):
    if maker == "quarto":
        command = ["micromamba", "run", "--prefix", program("quarto"), "quarto", "render"]
        options = ["--output", "quarto.html"]
    else:
        command = [sys.executable, "-m", "nbconvert"]
        options = ["--to", "html", "--output", "nbconvert.html"]
    environment = os.environ | {"QUARTO_PYTHON": sys.executable}
    subprocess.run([*command, notebook, *options], check=True, cwd=notebook.parent, env=environment)
    html = notebook.with_name(f"{maker}.html")
    # The copies are not the same bytes as the files that the page names.
    html.write_bytes(re.sub(rb' integrity="sha[^"]*"', b"", html.read_bytes()))
    page.route(
        "http://127.0.0.1/**/*.*",
        lambda route: route.fulfill(path=html.parent / urlparse(route.request.url).path[1:]),
    )
    serve_scripts(page, program)
    page.goto(f"http://127.0.0.1/{html.name}")

    # The first two cells have stills. Their widgets are drawn, and then give way.
    first, last = page.locator(".ifda-explorer").first, page.locator(".ifda-explorer").last
    expect(page.locator(".ifda-slider")).to_have_count(3)
    expect(first).to_be_hidden()
    stills = page.locator(".ifda-still:visible")
    expect(stills).to_contain_text(["61% right", "count = 0.25"])
    expect(page.locator(".widget-label")).to_have_text("My own label")
    expect(page.locator(".widget-label")).to_be_visible()
    expect(page.locator(".ifda-slider:visible")).to_have_count(1)

    # The last has none. It keeps its figures, and its controls are off.
    checks.assert_is_off(last.locator(".."), checks.ABSENT)
    expect(checks.accuracy(last)).to_have_text("93%")
    Chart(last, "Stacked").until("blocks", "rows => rows.length > 4")
    picture(page.locator("main").first)
