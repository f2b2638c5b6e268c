"""Point at a simulated file's header, columns and marks, and make a label, in both hosts."""

import pytest
from playwright.sync_api import expect

from tests.browser.driver import settle, showing
from tests.browser.test_apps import upload
from tests.test_made_labels import days
from tests.test_ways_through import ODD

pytestmark = pytest.mark.browser
APP = "import ifda_widgets as iw\niw.widgets.YourData()"


def button(page, name):
    return page.get_by_role("button", name=name, exact=True)


@pytest.mark.parametrize("host", ["voila", "lab"])
def test_pointing_and_a_made_label(host, page, tmp_path, picture):
    with showing(page, host, tmp_path, APP):
        upload(page, "simulated trial.csv", ODD)
        expect(button(page, "Line 3 is the header")).to_be_visible()
        picture(page, "-opened")
        button(page, "Line 3 is the header").click()
        expect(button(page, "Line 3 is the header")).to_have_attribute("aria-pressed", "true")

        # From here by keyboard. The focus is still on line 3, and passes over the header's cells.
        for key in ["ArrowDown", *["ArrowRight"] * 3, "ArrowDown", "ArrowDown"]:
            page.keyboard.press(key)
        expect(button(page, "?! means missing")).to_be_focused()
        page.keyboard.press("Enter")
        expect(button(page, "?! is not missing")).to_be_visible()
        for _ in range(5):
            page.keyboard.press("ArrowUp")
        expect(button(page, "Pair column dawn")).to_be_focused()
        page.keyboard.press("Space")
        expect(page.get_by_text("Now click the upper bound that goes with dawn")).to_be_visible()
        page.keyboard.press("ArrowRight")
        page.keyboard.press("Enter")
        expect(page.get_by_role("button", name="Drop this row")).to_be_visible()
        picture(page, "-pointed")
        page.get_by_role("button", name="Drop this row").click()
        page.get_by_label("Name of variable 1").fill("heat")
        page.keyboard.press("Enter")
        expect(page.get_by_text("Intervals: 'heat'.")).to_be_visible()
        expect(page.get_by_role("cell", name="[7, 9]")).to_be_visible()

        button(page, "?! means missing").click()
        expect(page.locator(".ifda-error:visible")).to_contain_text("should hold numbers")
        button(page, "Pair column noon").click()
        expect(page.get_by_text("No intervals were found")).to_be_visible()
        button(page, "Line 3 is the header").click()
        expect(button(page, "Line 3 is the header")).to_have_attribute("aria-pressed", "false")

        upload(page, "simulated days.csv", days())
        button(page, "Season of date").click()
        page.get_by_label("Classes", exact=True).select_option("Season, southern hemisphere")
        expect(page.get_by_text("Classes, with their rows: summer (5)")).to_be_visible()
        page.get_by_label("Label", exact=True).select_option("heat")
        page.get_by_label("Classes", exact=True).select_option("Cut at…")
        page.get_by_label("Cut at", exact=True).fill("10")
        page.keyboard.press("Enter")
        expect(page.get_by_text("under 10 (10), 10 or more (14)")).to_be_visible()
        expect(page.get_by_text("'heat' is left out of the variables")).to_be_visible()
        button(page, "Explore").click()
        expect(page.locator(".ifda-live-accuracy")).to_contain_text("24 training rows")
        settle(page)
        picture(page, "-label")
