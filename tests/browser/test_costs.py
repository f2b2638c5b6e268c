"""A cost is dragged, and the mosaic, the curve and the headline follow."""

import pytest
from playwright.sync_api import expect

import ifda_widgets as iw
from tests.browser.driver import Chart, settle, showing, tab

pytestmark = pytest.mark.browser
CELL = """import ifda_widgets as iw
iw.Explorer(iw.datasets.make_rtt(), "relay", time="time", test=0.4)"""


@pytest.mark.parametrize("host", ["voila", "lab"])
def test_dragging_a_cost(host, page, tmp_path, picture):
    page.set_viewport_size({"width": 1366, "height": 1450})
    rtt = iw.datasets.make_rtt()
    train, test = rtt[:6898], rtt.query("relay == 'Madrid'").loc[6898:]
    model = iw.IFDA(class_weight={"Madrid": 10})
    recall = model.fit(train.select_dtypes("interval"), train["relay"]).score(test, test["relay"])
    with showing(page, host, tmp_path, CELL):
        headline = page.locator(".ifda-live-accuracy")
        expect(headline).to_contain_text("Lowest recall of a rare class: Madrid, 51%")
        tab(page, "Costs")
        curve = Chart(page, "Recall against false alarms")
        slider = page.get_by_role("slider", name="Cost of missing")
        expect(slider).to_have_attribute("aria-valuetext", "1")
        slider.scroll_into_view_if_needed()
        box = slider.bounding_box()
        middle = box["y"] + box["height"] / 2
        page.mouse.move(box["x"] + box["width"] / 2, middle)
        page.mouse.down()
        page.mouse.move(box["x"] + box["width"], middle, steps=12)
        page.mouse.up()
        expect(headline).to_contain_text("with costs (Madrid × 1000)")
        curve.until("now", "rows => rows[0].recall === 1")
        slider.press("ArrowLeft")
        expect(headline).to_contain_text("Madrid × 890")

        number = page.get_by_role("spinbutton", name="Cost of missing")
        number.fill("10")
        number.press("Enter")
        curve.until("now", f"rows => Math.abs(rows[0].recall - {recall}) < 1e-9")
        expect(headline).to_contain_text("Lowest recall of a rare class: Moscow")
        settle(page)
        picture(page)
        page.get_by_label("Class to find").select_option("Moscow")
        expect(number).to_have_value("1")
        expect(curve.frame).to_contain_text("rows of Moscow")
        page.get_by_role("button", name="Reset all costs").click()
        expect(headline).not_to_contain_text("costs")
