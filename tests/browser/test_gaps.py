"""Tune and Compare say which differences are clear, on the smartwatch's ten people."""

from pathlib import Path

import pytest
from playwright.sync_api import expect

from tests.browser.driver import Chart, showing, tab

pytestmark = pytest.mark.browser

CELL = """
import ifda_widgets as iw
iw.Explorer(iw.datasets.load_smartwatch(), "exercise", ["x", "y", "z"], groups="person")
"""
LEGIBILITY = Path(__file__).with_name("legibility.js").read_text(encoding="utf-8")
PLOT_FILLS_A_PHONE = """frame => {
  const { busy, view } = frame.querySelector(".ifda-plot").chart;
  return !busy && 250 < view.width() && view.width() < 390;
}"""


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

        page.set_viewport_size({"width": 390, "height": 1100})
        page.get_by_role("button", name="Use IFDA, Mallows rule").click()
        expect(page.get_by_text("given the classes' shares as costs")).to_be_visible()
        page.wait_for_function(PLOT_FILLS_A_PHONE, arg=comparison.frame.element_handle())
        assert comparison.frame.evaluate(LEGIBILITY) == []
        picture(page, "-phone")
        page.get_by_role("button", name="Use IntervalQDA").click()
        expect(page.get_by_text("given the classes' shares as costs")).to_have_count(0)
        expect(page.get_by_text("IntervalQDA has no δ:")).to_be_visible()
