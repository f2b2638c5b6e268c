"""Acting on rows and choosing one's own classifier, in JupyterLab and in Voilà."""

import pytest
from playwright.sync_api import expect

from tests.browser.driver import Chart, download, more_settings, settle, showing, tab

pytestmark = pytest.mark.browser

CELL = """
import ifda_widgets as iw
from sklearn.ensemble import RandomForestClassifier
from sklearn.linear_model import LogisticRegression
others = {"Forest": RandomForestClassifier(20), "Broken": LogisticRegression(C=-1)}
iw.Explorer(iw.datasets.load_weather(), "season", test=0.3, others=others)
"""


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


@pytest.mark.parametrize("host", ["lab", "voila"])
def test_edit_rows_under_a_forest(page, host, tmp_path, picture):
    page.set_viewport_size({"width": 1366, "height": 1500})
    with showing(page, host, tmp_path, CELL):
        headline = page.locator(".ifda-live-accuracy")
        news = page.locator(".ifda-news")
        expect(headline).to_contain_text("Always guessing the largest class")
        settle(page)
        picture(page, "first")
        page.get_by_role("button", name="Edit rows").click()
        press(page, "Leave out")
        expect(page.locator(".ifda-error:visible")).to_contain_text("No rows are selected")
        honest = headline.locator("b").inner_text()
        page.get_by_label("Selection", exact=True).select_option(label="Misclassified")
        expect(page.get_by_text("rows selected.")).to_be_visible()
        press(page, "Leave out")
        expect(headline.locator("b")).to_have_text("100%")
        expect(headline).to_contain_text(f"{honest} on the unedited rows")
        expect(news).to_contain_text("The directions turned by 0.0°")
        expect(page.get_by_role("table", name="Edited rows")).to_contain_text("left out")
        expect(page.get_by_text("First select rows")).to_be_visible()
        settle(page)
        picture(page, "left_out")

        tab(page, "Export")
        _, report = download(page, page.get_by_role("button", name="this state only").click)
        press(page, "Undo")
        expect(headline.locator("b")).to_have_text(honest)
        page.get_by_role("button", name="Edit rows").click()

        more_settings(page)
        forest = page.get_by_role("radio", name="Forest")
        forest.click()
        expect(headline).to_contain_text("by Forest")
        page.get_by_role("radio", name="Broken").click()
        expect(page.locator(".ifda-error:visible")).to_contain_text("could not be fitted")
        expect(headline).to_contain_text("by Forest")
        expect(forest).to_be_checked()
        tab(page, "Table and why")
        page.get_by_role("checkbox", name="Select").nth(2).check()
        Chart(page, "Its intervals").until("bars", "rows => rows.length > 0")
        settle(page)
        picture(page, "forest")

        reader = page.context.new_page()
        (tmp_path / "report.html").write_bytes(report)
        reader.goto((tmp_path / "report.html").as_uri())
        expect(reader.get_by_role("table", name="Edited rows")).to_contain_text("left out")
        expect(reader.locator(".ifda-live-accuracy")).to_contain_text("on the unedited rows")
        settle(reader)
        picture(reader, "report")
