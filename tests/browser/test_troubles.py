"""A simulated file with every kind of trouble, in the "your data" app under Voilà."""

import pytest
from playwright.sync_api import expect

from tests.browser.driver import settle, showing
from tests.browser.test_apps import upload
from tests.test_troubles import KEEP, KEEP_ALL, TROUBLES, weather

pytestmark = pytest.mark.browser


def test_every_trouble_is_shown_and_one_click_fits_through_them(page, tmp_path, picture):
    with showing(page, "voila", tmp_path, "import ifda_widgets as iw\niw.widgets.YourData()"):
        upload(page, "simulated weather.csv", weather(*TROUBLES).decode())
        for words in (
            "Treat 'T' as missing · costs no rows",
            "Treat -9999 as missing · costs no rows",
            "Swap the bounds · costs no rows",
            "Drop these 3 rows · costs 3 of 200 rows",
            "Drop these 52 rows · costs 52 of 200 rows",
            "Drop these 2 rows · costs 2 of 200 rows",
            "Leave out 'wind' · costs no rows",
            f"{KEEP} · costs no rows",
            "Fit robustly · costs no rows",
        ):
            expect(page.get_by_role("button", name=words, exact=True)).to_be_visible()
        picture(page, "-troubles")

        page.set_viewport_size({"width": 1366, "height": 1250})
        page.get_by_role("button", name=KEEP_ALL).click()
        expect(page.locator(".ifda-live-accuracy")).to_contain_text("test rows")
        expect(page.locator(".ifda-error:visible")).to_have_count(0)
        expect(page.get_by_role("cell", name=", ?]").first).to_be_visible()
        settle(page)
        picture(page, "-kept")

        second = weather("gaps", "text", "code", n=80).decode()
        upload(page, "more simulated weather.csv", second, "Classify a second file")
        expect(page.locator(".ifda-live-accuracy")).to_contain_text("80 new rows")
