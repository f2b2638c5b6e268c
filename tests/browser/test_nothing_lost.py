"""A reload, "All apps" and opening saved work ask first, where there is work to lose."""

import pytest
from playwright.sync_api import expect

import ifda_widgets as iw
from tests.browser.driver import download, serving, settle, showing, tab
from tests.test_saved_work import SAMPLE

pytestmark = pytest.mark.browser


@pytest.fixture(scope="module")
def apps():
    with serving("app", "--pool", 0) as running:
        yield running


def button(scope, name):
    return scope.get_by_role("button", name=name, exact=True)


def open_app(page, apps, title):
    page.goto(apps.url)
    page.get_by_role("link", name=title).first.click()
    settle(page)


def leave_out(page, *selections):
    page.get_by_role("button", name="Edit rows").click()
    for step, selection in enumerate(selections, 1):
        page.get_by_label("Selection", exact=True).select_option(label=selection)
        expect(page.get_by_text("selected. Edit a row")).to_be_visible()
        button(page, "Leave out").click()
        expect(page.get_by_label("Step", exact=True)).to_contain_text(f"{step}: ")


def test_a_drawing_outlasts_a_reload_and_all_apps(page, apps, picture):
    open_app(page, apps, "Sandbox")
    questions = []
    page.on("dialog", lambda question: (questions.append(question.type), question.dismiss()))
    page.get_by_role("link", name="All apps").click()  # Nothing is drawn yet.
    page.get_by_role("link", name="Sandbox").first.click()
    button(page, "Add").click()
    expect(page.locator(".ifda-errors")).to_contain_text("of 11")
    page.get_by_role("button", name="Keep this drawing").click()
    expect(page.locator(".ifda-code")).to_contain_text("'A11'")
    picture(page, "code")

    dialog = page.get_by_role("dialog")
    page.evaluate("location.reload()")
    expect(dialog).to_contain_text("Your drawing is not saved")
    button(dialog, "Stay").click()
    button(page, "Add").click()
    expect(page.locator(".ifda-errors")).to_contain_text("of 12")  # The kernel is still there.
    page.get_by_role("link", name="All apps").click()
    picture(page, "question")
    _, code = download(page, button(dialog, "Save the code").click)
    names = {}
    exec(code, names)
    assert len(names["sandbox"].table) == 12
    button(dialog, "Go on").click()
    expect(page).to_have_url(f"{apps.url}/")
    assert questions == ["beforeunload"]


def test_edits_in_a_closed_tab_count_and_other_work_sets_the_app_aside(page, apps, picture):
    open_app(page, apps, "Redirected")
    leave_out(page, "Misclassified")
    tab(page, "To London, with a late drift")
    expect(page.locator(".ifda-live-accuracy b")).to_have_text("100%")
    expect(page.locator(".ifda-news")).to_have_count(0)
    page.get_by_role("link", name="All apps").click()
    dialog = page.get_by_role("dialog")
    _, work = download(page, button(dialog, "Save work").click)
    assert len(iw.Explorer.load(work).edits) > 0
    button(dialog, "Stay").click()

    tab(page, "Export")
    page.get_by_label("Open saved work").set_input_files(SAMPLE)
    expect(page.get_by_role("heading")).to_have_text([SAMPLE.name])
    expect(page).to_have_title(SAMPLE.name)
    expect(page.get_by_text("To Hong Kong")).to_be_hidden()
    expect(page.get_by_role("link", name="All apps")).to_be_visible()
    settle(page)
    page.get_by_role("heading").scroll_into_view_if_needed()
    picture(page)
    button(page, "Close this work").click()
    expect(page.get_by_role("heading")).to_contain_text(["Redirected internet traffic"])
    expect(page).to_have_title("Redirected internet traffic")


def test_the_plan_of_the_room_returns_when_other_work_is_closed(page, apps):
    open_app(page, apps, "Wi-Fi")
    tab(page, "Export")
    page.get_by_label("Open saved work").set_input_files(SAMPLE)
    expect(page).to_have_title(SAMPLE.name)
    expect(page.get_by_text("Feng, Nguyen and Luo")).to_be_hidden()
    settle(page)
    button(page, "Close this work").click()
    expect(page.get_by_text("Plan of the room")).to_be_visible()


def test_undo_redo_and_opening_work_in_jupyterlab(page, tmp_path, picture):
    page.set_viewport_size({"width": 1366, "height": 1400})
    cell = "import ifda_widgets as iw\niw.Explorer(iw.datasets.load_weather(), 'season')"
    with showing(page, "lab", tmp_path, cell):
        leave_out(page, "Global outliers", "Misclassified", "Misclassified")
        steps = page.get_by_label("Step", exact=True).locator("option")
        # The kernel answers between the two clicks, so only the page can tell that they are one.
        for name, left in [("Undo", 2), ("Undo this step", 1), ("Redo", 2)]:
            button(page, name).click()
            expect(steps).to_have_count(left)
            button(page, name).dispatch_event("click", {"detail": 2})
        tab(page, "Export")
        page.get_by_label("Open saved work").set_input_files(SAMPLE)
        dialog = page.get_by_role("dialog")
        expect(dialog).to_contain_text("Your edits are not saved")
        picture(page)
        page.keyboard.press("Escape")
        expect(steps).to_have_count(2)
        page.get_by_label("Open saved work").set_input_files(SAMPLE)
        button(dialog, "Go on without saving").click()
        expect(page.locator(".ifda-legend")).to_contain_text("oak")
