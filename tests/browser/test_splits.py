"""The Tune and Compare tabs name their splits on screen, and show what those cannot score."""

import pytest
from playwright.sync_api import expect

from tests.browser.driver import Chart, showing, tab

pytestmark = pytest.mark.browser

# The rows are simulated, and their third class starts late.
CELL = """
import numpy as np, ifda_widgets as iw
rng, day = np.random.default_rng(0), np.arange(200)
codes = np.where(day < 130, day % 2, day % 3)
table = iw.from_centres(rng.normal(size=(200, 2)) + codes[:, None], rng.random((200, 2)))
table = table.assign(kind=np.array(["elm", "oak", "pine"])[codes], day=day, site=day % 7)
table.attrs["simulated"] = True
iw.Explorer(table, "kind", time="day", groups="site")
"""


def test_each_tab_names_its_splits(page, tmp_path, picture):
    page.set_viewport_size({"width": 1366, "height": 1150})
    with showing(page, "voila", tmp_path, CELL):
        for name, title in (("Tune", "Cross-validated"), ("Compare", "Classifiers on")):
            tab(page, name)
            page.get_by_role("button", name=name).click()
            expect(Chart(page, title).frame).to_contain_text(
                "folds in time order, which may split a group"
            )
            warning = page.get_by_text("Class 'pine' is missing from the training rows")
            expect(warning.locator("visible=true")).to_have_count(1)
            picture(page, f"-{name}")
