"""marimo, run for real as an app and as an editor."""

import re
import subprocess
import sys
import textwrap
from contextlib import contextmanager
from pathlib import Path

import marimo
import pytest
from playwright.sync_api import expect

from tests.browser.driver import Chart, Visitor, free_port, running
from tests.browser.hosts import checks

pytestmark = pytest.mark.hosts

_SETTINGS = "[runtime]\nauto_instantiate = true\n"


def write_marimo(folder, *cells):
    parts = [f"@app.cell\ndef _():\n{textwrap.indent(cell.strip(), '    ')}\n" for cell in cells]
    path = folder / "lesson.py"
    path.write_text("import marimo\napp = marimo.App(width='full')\n\n" + "\n".join(parts), "utf-8")
    return path


@contextmanager
def in_marimo(page, mode, folder, *cells, theme="light"):
    path, port = write_marimo(folder, *cells), free_port()
    (folder / ".marimo.toml").write_text(f'{_SETTINGS}[display]\ntheme = "{theme}"\n')
    command = [sys.executable, "-m", "marimo", mode, path, "--headless", "--no-token", "-p", port]
    folders = dict.fromkeys(("XDG_CONFIG_HOME", "XDG_STATE_HOME"), str(folder))
    with running(command, port, folder, MARIMO_SKIP_UPDATE_CHECK="1", **folders) as server:
        page.goto(server.url)
        try:
            yield server
        finally:
            page.close()
        assert "Traceback" not in server.log, server.log


@pytest.mark.parametrize(("mode", "theme"), [("run", "light"), ("edit", "dark")])
def test_the_explorer(page, mode, theme, tmp_path, picture):
    with in_marimo(page, mode, tmp_path, checks.EXPLORER, theme=theme):
        checks.assert_the_slider_works(page)
        checks.assert_theme(page, theme)
        if mode == "edit":
            page.get_by_test_id("expand-output-button").dispatch_event("click")
            expect(page.locator(".output-area").first).to_have_css("max-height", "none")
        Chart(page, "Accuracy against").until("curve", "rows => rows.at(-1)?.delta === 0.25")
        picture(page)
        Chart(page, "Stacked").click(0.1, 0.1)
        expect(page.get_by_label("Selection", exact=True)).to_contain_text("87 selected")
        checks.open_every_tab(page)
        picture(page, "-export")
        checks.save_and_open_again(page)
        checks.assert_theme(page, theme)


@pytest.mark.parametrize("mode", ["run", "edit"])
def test_the_teaching_widgets(page, mode, tmp_path, picture):
    page.set_viewport_size({"width": 1366, "height": 1100})
    with in_marimo(page, mode, tmp_path, checks.TEACHING):
        checks.use_each_teaching_widget(page, picture)


def test_two_visitors_have_an_explorer_each(page, browser, tmp_path):
    with in_marimo(page, "run", tmp_path, checks.EXPLORER) as server:
        checks.assert_the_slider_works(page)
        second = Visitor(browser)
        second.page.goto(server.url)
        checks.assert_the_slider_works(second.page)
        checks.slider(second.page).press("Home")
        expect(checks.accuracy(second.page)).to_have_text("61%")
        expect(checks.accuracy(page)).to_have_text("93%")
        second.close()
        assert second.faults == []


def test_the_manuals_notebook(page, tmp_path, picture):
    """Widgets in marimo's own stack stay linked, and another cell follows them."""
    manual = (Path(__file__).parents[3] / "docs" / "notebooks.md").read_text("utf-8")
    [code] = re.findall(r"```py\n(import marimo.*?)```", manual, re.DOTALL)
    first, second = code.split("# In a second cell:")
    with in_marimo(page, "run", tmp_path, f"{first}\nreturn get_delta, mo", second):
        expect(page.get_by_text("δ is now 0.000")).to_be_visible()
        checks.drag_to_the_end(page)
        expect(page.get_by_text("δ is now 0.250")).to_be_visible()
        expect(page.locator(".ifda-plot canvas")).to_be_visible()
        picture(page)


def test_what_marimo_cannot_draw_says_so(page, tmp_path, picture):
    cell = """
import ipywidgets, ifda_widgets as iw
iw.widgets.Tabs({"Mine": ipywidgets.IntSlider})
"""
    box = "import ipywidgets as _i, ifda_widgets as _iw\n_i.VBox([_iw.widgets.MallowsPlayground()])"
    with in_marimo(page, "run", tmp_path, cell, box):
        expect(page.locator(".ifda-error:visible")).to_contain_text("marimo cannot draw this part")
        picture(page)
        expect(page.get_by_text("Jupyter widgets are not supported in marimo")).to_be_visible()


def test_an_exported_page_has_its_controls_off(page, tmp_path, picture):
    path = write_marimo(tmp_path, checks.EXPLORER)
    command = [sys.executable, "-m", "marimo", "export", "html", path, "-o", tmp_path / "page.html"]
    subprocess.run(command, check=True, capture_output=True)
    assets = Path(marimo.__file__).parent / "_static"

    def from_the_package(route):
        file = assets / route.request.url.split("/dist/")[1]
        route.fulfill(path=file, headers={"Access-Control-Allow-Origin": "*"})

    page.route("https://**/@marimo-team/**", from_the_package)
    page.goto((tmp_path / "page.html").as_uri())
    expect(checks.accuracy(page)).to_have_text("61%")
    picture(page)
    checks.assert_is_off(page, checks.ABSENT)
    words = "plot => getComputedStyle(plot, '::before').content"
    assert page.locator(".ifda-plot").first.evaluate(words) == '"This chart needs Python."'
