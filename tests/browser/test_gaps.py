"""Tune and Compare say which differences are clear, on the smartwatch's ten people."""

import pytest
from playwright.sync_api import expect

from tests.browser.driver import Chart, showing, tab

pytestmark = pytest.mark.browser

CELL = """
import ifda_widgets as iw
iw.Explorer(iw.datasets.load_smartwatch(), "exercise", ["x", "y", "z"], groups="person")
"""


def test_both_tabs_draw_their_gaps(page, tmp_path, picture):
    page.set_viewport_size({"width": 1366, "height": 1150})
    with showing(page, "voila", tmp_path, CELL):
        tab(page, "Tune")
        page.get_by_role("button", name="Tune").click()
        tuning = Chart(page, "Cross-validated")
        expect(tuning.frame).to_contain_text("95% intervals from resampling 10 groups")
        close = [cell["delta"] for cell in tuning.rows("cells") if cell["close"]]
        assert 0 not in close  # The centres alone are clearly worse.
        assert 0.25 in close
        picture(page, "-tune")
        tuning.click(25, 2)  # A click on a dot reaches its cell.
        expect(page.get_by_role("spinbutton", name="δ")).to_have_value("0.25")

        tab(page, "Compare")
        page.get_by_role("button", name="Compare").click()
        comparison = Chart(page, "Classifiers on")
        expect(comparison.frame).to_contain_text("which does not mean equal")
        behind = [row["model"] for row in comparison.rows("means") if row["behind"]]
        assert behind == ["LDA on centres"]
        picture(page, "-compare")
