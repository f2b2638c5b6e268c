"""The cross-validated headline and the view of importance, in a browser."""

import re

import pytest
from playwright.sync_api import expect

from tests.browser.driver import Chart, settle, showing, tab

pytestmark = pytest.mark.browser
CELL = """import ifda_widgets as iw
iw.Explorer(iw.datasets.load_smartwatch(), "exercise", groups="person", delta=0)"""


@pytest.mark.parametrize("host", ["voila", "lab"])
def test_the_headline_cross_validates_and_the_variables_are_weighed(host, page, tmp_path, picture):
    page.set_viewport_size({"width": 1366, "height": 1300})
    with showing(page, host, tmp_path, CELL):
        outlook = page.locator(".ifda-live-accuracy .ifda-outlook")
        expect(outlook).to_contain_text(re.compile(r"^[67]\d% cross-validated"))
        page.get_by_role("button", name="End points").click()
        expect(outlook).to_contain_text(re.compile(r"^9\d% cross-validated"))
        tab(page, "Variables")
        page.get_by_role("button", name="Measure importance").click()
        drops = Chart(page, "What each variable")
        expect(drops.frame).to_contain_text("the ranges of")
        settle(page)
        picture(page)
