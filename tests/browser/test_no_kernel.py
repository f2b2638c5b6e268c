"""When the kernel is gone or silent, no control goes on moving beside figures that stand still."""

import nbformat
import pytest
from nbclient import NotebookClient
from playwright.sync_api import expect

from tests.browser.driver import Chart, Visitor, lab_menu, serving, showing, write_notebook
from tests.browser.hosts import checks

pytestmark = pytest.mark.browser


def test_a_kernel_that_dies_in_jupyterlab(page, tmp_path, picture):
    with showing(page, "lab", tmp_path, checks.EXPLORER) as server:
        checks.assert_the_slider_works(page)
        [kernel] = server.kernels()
        kernel.kill()
        checks.assert_is_off(page, checks.STOPPED)
        expect(checks.accuracy(page)).to_have_text("93%")
        page.get_by_role("button", name="Ok").click()
        picture(page)
        expect(page.locator("#jp-main-statusbar")).to_contain_text("Idle")
        lab_menu(page, "Run", "Run All Cells")  # As the line advises.
        checks.assert_the_slider_works(page)


def test_a_kernel_that_dies_under_an_app(browser, tmp_path, picture):
    visitor = Visitor(browser)
    with showing(visitor.page, "voila", tmp_path, checks.EXPLORER) as server:
        checks.assert_the_slider_works(visitor.page)
        for kernel in server.kernels():
            kernel.kill()
        checks.assert_is_off(visitor.page, checks.STOPPED)
        picture(visitor.page)
    visitor.close()
    assert not [fault for fault in visitor.faults if "outside" in fault or "page error" in fault]


@pytest.mark.parametrize("host", ["voila", "lab"])
def test_a_kernel_that_is_silent_for_a_time(page, host, tmp_path, picture):
    with showing(page, host, tmp_path, checks.EXPLORER) as server:
        Chart(page, "Accuracy against").until("curve", "rows => rows.at(-1)?.delta === 0.25")
        kernels = server.kernels()
        for kernel in kernels:
            kernel.suspend()
        place = checks.slider(page).bounding_box()
        checks.slider(page).press("End")
        expect(page.locator(".ifda-kernel-notice")).to_have_text(["Waiting for Python…"])
        assert checks.slider(page).bounding_box()["y"] == pytest.approx(place["y"], abs=1)
        expect(page.locator(".ifda-live-accuracy")).to_have_css("opacity", "0.3")
        picture(page, "-waiting")
        checks.assert_is_off(page, checks.SILENT + checks.BEHIND)
        picture(page, "-off")
        for kernel in kernels:
            kernel.resume()
        expect(checks.accuracy(page)).to_have_text("93%")
        expect(page.locator(".ifda-kernel-notice")).to_have_count(0)
        expect(page.locator(".ifda-live-accuracy")).to_have_css("opacity", "1")
        checks.slider(page).press("Home")
        expect(checks.accuracy(page)).to_have_text("61%")


def test_a_cell_that_is_run_again_while_its_widget_waits(page, tmp_path):
    with showing(page, "lab", tmp_path, checks.EXPLORER) as server:
        expect(checks.accuracy(page)).to_have_text("61%")
        [kernel] = server.kernels()
        kernel.suspend()
        checks.slider(page).press("End")
        expect(page.locator(".ifda-kernel-notice")).to_be_visible()
        lab_menu(page, "Run", "Run All Cells")
        expect(page.locator(".ifda")).to_have_count(0)  # No view is left to hear the answer.
        kernel.resume()
        expect(checks.accuracy(page)).to_have_text("61%")
        expect(page.locator(".ifda-kernel-notice")).to_have_count(0)


def test_a_notebook_with_stored_state_shows_its_still(page, tmp_path, picture):
    path = tmp_path / "work.ipynb"
    write_notebook(path, checks.EXPLORER)
    nbformat.write(NotebookClient(nbformat.read(path, 4)).execute(), path)
    with serving("lab", tmp_path) as server:
        page.goto(f"{server.url}/lab/tree/work.ipynb?token=test&reset")
        expect(page.locator("#jp-main-statusbar")).to_contain_text("Idle")
        page.locator(".jp-StatusItem-trust").wait_for()
        lab_menu(page, "View", "Activate Command Palette")
        page.keyboard.type("Trust Notebook")
        page.keyboard.press("Enter")
        page.get_by_role("button", name="Confirm Trusting").click()
        expect(page.locator(".ifda-slider")).to_be_attached()
        expect(page.locator(".ifda-explorer")).to_be_hidden()
        expect(page.locator(".ifda-still")).to_be_visible()
        picture(page)
        page.close()


def test_a_missing_private_name_is_said_aloud(page, tmp_path):
    with showing(page, "voila", tmp_path, checks.EXPLORER):
        expect(checks.accuracy(page)).to_have_text("61%")

        def renamed(route):
            text = route.fetch().text().replace("_handle_comm_msg", "_handle_message")
            route.fulfill(body=text, content_type="text/javascript")

        page.route(lambda url: "/labextensions/" in url and ".js" in url, renamed)
        page.reload()
        expect(page.locator(".ifda-error:visible").first).to_contain_text("lacks _handle_comm_msg")
