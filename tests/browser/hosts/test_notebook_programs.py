"""nbclassic and Notebook 7, run for real."""

import pytest
from playwright.sync_api import expect

from tests.browser.driver import lab_menu
from tests.browser.hosts import checks
from tests.browser.hosts.jupyter import in_nbclassic, in_notebook_7

pytestmark = pytest.mark.hosts

# nbclassic has no dark theme of its own. Users get one from a stylesheet such as this.
DARK_SHEET = "body, #notebook-container { background: #202124 !important; color: #eee; }"


def test_nbclassic(page, tmp_path, picture):
    with in_nbclassic(page, tmp_path, checks.EXPLORER):
        checks.assert_the_slider_works(page)
        # It does this by itself or not, by the height that the output has as the still arrives.
        page.evaluate("Jupyter.notebook.get_cell(0).output_area.scroll_area()")
        checks.assert_is_whole(page)
        checks.assert_theme(page, "light")
        picture(page, "-light")
        page.add_style_tag(content=DARK_SHEET)
        checks.assert_theme(page, "dark")
        picture(page, "-dark")
        page.evaluate("Jupyter.notebook.kernel.restart()")
        checks.assert_is_off(page, checks.STOPPED)


def test_notebook_7(page, tmp_path, picture):
    # It scrolls an output of over a hundred lines.
    tall = "import ipywidgets\nipywidgets.VBox([explorer], layout={'height': '2500px'})"
    with in_notebook_7(page, tmp_path, checks.EXPLORER + tall):
        checks.assert_the_slider_works(page)
        expect(page.locator(".jp-mod-outputsScrolled")).to_be_attached()
        checks.assert_is_whole(page)
        checks.assert_theme(page, "light")
        picture(page, "-light")
        lab_menu(page, "Settings", "Theme", "JupyterLab Dark")
        checks.assert_theme(page, "dark")
        checks.assert_is_whole(page)
        picture(page, "-dark")
