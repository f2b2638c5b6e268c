"""An analyst's way through the "your data" app: from wrong labels to saved, corrected work."""

import io

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect

import ifda_widgets as iw
from tests.browser.driver import download, more_settings, settle, showing, tab
from tests.browser.test_apps import upload
from tests.browser.test_edits import press

pytestmark = pytest.mark.browser

PLANTED = [3, 12, 21, 33, 45, 57]  # Oaks that are labelled as birches.


def simulated_trees():
    kinds = np.tile(["oak", "birch", "pine"], 30)
    means = np.tile([[30, 18], [18, 8], [26, 6]], (30, 1))
    centres = np.random.default_rng(0).normal(means, 1.2)
    kinds[PLANTED] = "birch"
    table = pd.DataFrame({"kind": kinds})
    for name, centre in zip(["height", "crown"], centres.T, strict=True):
        table[f"{name}_min"] = (centre - 1).round(1)
        table[f"{name}_max"] = (centre + 1.5).round(1)
    return table.to_csv(index=False)


def test_from_wrong_labels_to_corrected_work(page, tmp_path, picture):
    page.set_viewport_size({"width": 1366, "height": 1900})
    with showing(page, "voila", tmp_path, "import ifda_widgets as iw\niw.widgets.YourData()"):
        upload(page, "simulated trees.csv", simulated_trees())
        press(page, "Explore")
        headline = page.locator(".ifda-live-accuracy")
        expect(headline).to_contain_text("93% right")
        more_settings(page)
        page.get_by_role("radio", name="Random forest").click()
        expect(headline).to_contain_text("by Random forest, on 90 training rows, out of fold")
        page.get_by_role("radio", name="IFDA", exact=True).click()
        expect(headline).to_contain_text("new rows may do worse")
        more_settings(page)

        page.get_by_role("button", name="Edit rows").click()
        for row in PLANTED:  # They lead the table, which is sorted by ℓDAC.
            page.get_by_role("checkbox", name=f"Select {row}", exact=True).check()
        expect(page.get_by_text("6 rows selected.")).to_be_visible()
        expect(page.get_by_label("New class").locator(":checked")).to_have_text("oak")
        settle(page)
        picture(page, "-found")
        press(page, "Relabel")
        expect(page.locator(".ifda-news")).to_contain_text("Gave 6 training rows the class 'oak'")
        expect(headline).to_contain_text("100% right")
        expect(headline).to_contain_text("93% on the unedited rows")
        expect(page.get_by_role("table", name="Edited rows").get_by_role("row")).to_have_count(6)
        tab(page, "Errors by")
        expect(page.get_by_text("Errors by column")).to_be_visible()
        settle(page)
        picture(page, "-corrected")

        _, listed = download(page, page.get_by_role("button", name="CSV, edits").click)
        assert pd.read_csv(io.BytesIO(listed))["row"].tolist() == PLANTED
        _, saved = download(page, page.get_by_role("button", name="Save work").first.click)
        assert iw.Explorer.load(saved).edits["new"].to_dict() == dict.fromkeys(PLANTED, "oak")

        press(page, "Undo")
        expect(headline).to_contain_text("93% right")
        tab(page, "Export")
        work = {"name": "work.ifda", "mimeType": "application/zip", "buffer": saved}
        page.get_by_label("Open saved work").last.set_input_files(work)
        expect(page.locator(".ifda-news")).to_contain_text("Edits: 6 rows relabelled.")
        press(page, "Undo")
        expect(headline).to_contain_text("93% right")
