"""Saving and opening work, in an app and in JupyterLab."""

import pytest
from playwright.sync_api import expect

import ifda_widgets as iw
from tests.browser.driver import Chart, download, serving, settle, showing, tab
from tests.test_saved_work import SAMPLE

pytestmark = pytest.mark.browser


def test_app_opens_straight_on_saved_work(page, picture):
    with serving("app", SAMPLE, "--pool", 0) as running:
        page.goto(running.url)
        expect(page.locator(".ifda-live-accuracy")).to_contain_text("test rows")
        expect(page.get_by_text("Simulated trees")).to_be_visible()
        Chart(page, "Accuracy against").until("now", "rows => rows[0].delta === 0.2")
        settle(page)
        picture(page)
        page.close()


def test_save_load_and_open_in_jupyterlab(page, tmp_path, picture):
    page.set_viewport_size({"width": 1366, "height": 1250})
    cells = (
        "import ifda_widgets as iw\n"
        "iw.Explorer(iw.datasets.make_simulation(), 'class', test=0.4, delta=0.16).save('a.ifda')",
        "iw.Explorer.load('a.ifda')",
    )
    with showing(page, "lab", tmp_path, *cells):
        expect(page.locator(".ifda-live-accuracy")).to_contain_text("100 test rows")
        Chart(page, "Accuracy against").until("now", "rows => rows[0].delta === 0.16")
        tab(page, "Export")
        _, saved = download(page, page.get_by_role("button", name="Save work").click)
        assert iw.Explorer.load(saved).delta == 0.16
        opener = page.get_by_label("Open saved work")
        opener.set_input_files({"name": "a.ifda", "mimeType": "text/plain", "buffer": saved[:99]})
        expect(page.locator(".ifda-error:visible")).to_contain_text("damaged")
        opener.set_input_files(SAMPLE)
        expect(page.get_by_text("This is the saved work")).to_be_visible()
        expect(page.locator(".ifda-legend")).to_contain_text("oak")
        expect(page.get_by_role("button", name="Save work")).to_be_visible()
        settle(page)
        picture(page)
