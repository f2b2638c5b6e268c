"""An analyst's way through the "your data" app: from wrong labels to saved, corrected work."""

import io

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect

import ifda_widgets as iw
from tests.browser.driver import download, more_settings, serving, settle, showing, tab
from tests.browser.test_apps import open_app, upload
from tests.browser.test_edits import press

pytestmark = pytest.mark.browser

PLANTED = [3, 12, 21, 33, 45, 57]  # Oaks that are labelled as birches.


@pytest.fixture
def server():
    with serving("app", "--pool", 0) as running:
        yield running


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
        expect(headline).to_contain_text("% cross-validated")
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


@pytest.mark.parametrize("host", ["voila", "lab"])
def test_another_file_asks_before_it_replaces_an_analysis(host, page, tmp_path, picture):
    with showing(page, host, tmp_path, "import ifda_widgets as iw\niw.widgets.YourData()"):
        upload(page, "simulated trees.csv", simulated_trees())
        press(page, "Explore")
        headline = page.locator(".ifda-live-accuracy")
        expect(headline).to_contain_text("90 training rows")
        fewer = "".join(simulated_trees().splitlines(keepends=True)[:61])
        dialog = page.get_by_role("dialog")

        page.get_by_label("Or try").select_option("Simulated case B")
        expect(dialog).to_contain_text("Open Simulated case B in place of this work?")
        press(dialog, "Stay")
        expect(page.get_by_label("Or try").locator(":checked")).to_have_text("an example…")

        upload(page, "fewer.csv", fewer)
        expect(dialog).to_contain_text("The analysis of simulated trees.csv is not saved.")
        picture(page, "-asked")
        _, saved = download(page, dialog.get_by_role("button", name="Save work").click)
        assert len(iw.Explorer.load(saved).diagnostics.table) == 90
        press(dialog, "Go on")
        expect(headline).to_contain_text("60 training rows")

        work = {"name": "work.ifda", "mimeType": "application/zip", "buffer": saved}
        page.get_by_label("Open saved work").first.set_input_files(work)
        press(dialog, "Go on without saving")
        expect(headline).to_contain_text("90 training rows")
        upload(page, "fewer.csv", fewer)  # Work that was just opened has nothing to lose.
        expect(headline).to_contain_text("60 training rows")
        settle(page)
        picture(page, "-replaced")


def test_a_reload_and_all_apps_ask_about_an_uploaded_analysis(page, server, picture):
    open_app(page, server, "Your data")
    questions = []
    page.on("dialog", lambda question: (questions.append(question.type), question.dismiss()))
    upload(page, "simulated trees.csv", simulated_trees())
    press(page, "Explore")
    expect(page.locator(".ifda-live-accuracy")).to_contain_text("90 training rows")
    dialog = page.get_by_role("dialog")
    page.evaluate("location.reload()")
    expect(dialog).to_contain_text("The analysis of simulated trees.csv is not saved.")
    press(dialog, "Stay")
    page.get_by_role("link", name="All apps").click()
    expect(dialog).to_contain_text("is not saved")
    picture(page)
    press(dialog, "Stay")
    download(page, page.get_by_role("button", name="Save work").first.click)
    page.get_by_role("link", name="All apps").click()
    expect(page).to_have_url(f"{server.url}/")
    assert questions == ["beforeunload"]
