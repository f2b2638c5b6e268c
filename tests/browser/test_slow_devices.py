"""A browser that is too busy to load the widgets' scripts within anywidget's two seconds."""

import pytest
from playwright.sync_api import expect

from tests.browser.driver import Chart, Visitor, download, showing, tab

pytestmark = pytest.mark.browser

NO_TIME = """
const timeout = AbortSignal.timeout.bind(AbortSignal);
AbortSignal.timeout = (ms) => timeout(ms === 2000 ? 0 : ms);
"""
WATCH = """
import ifda_widgets as iw
watch = iw.datasets.load_smartwatch()
train, test = watch.query("person <= 5"), watch.query("person > 5")
explorer = iw.Explorer(train, target="exercise", test=test, delta=0)
explorer
"""


@pytest.mark.parametrize("host", ["voila", "lab"])
def test_widgets_that_loaded_late_still_follow_their_kernel(browser, host, tmp_path):
    visitor = Visitor(browser)
    page = visitor.page
    page.add_init_script(NO_TIME)
    # In JupyterLab, the second cell's change arrives while the scripts are still loading.
    with showing(page, host, tmp_path, WATCH, "explorer.delta = 0.01"):
        accuracy = page.locator(".ifda-live-accuracy b")
        expect(accuracy).to_have_text("80%")
        page.get_by_role("button", name="End points").click()
        expect(accuracy).to_have_text("93%")
        Chart(page, "Accuracy against").until("now", "rows => rows[0].delta === 0.25")
        expect(page.locator(".ifda-group > :not(.ifda)")).to_have_count(0)  # Its layout is whole.
        tab(page, "Export")
        name, _ = download(page, page.get_by_role("button", name="Save work").click)
        assert name.endswith(".ifda")
    visitor.close()
    assert visitor.late_scripts, "No script was late, so nothing was tested."
    assert visitor.faults == []
