"""Steps, the Resampler and the Sandbox, by mouse, finger and keyboard."""

import pytest
from playwright.sync_api import expect

from tests.browser.driver import Chart, Visitor, serving, settle, showing, tab
from tests.browser.test_every_screen import swipe

pytestmark = pytest.mark.browser

CELL = """
import ifda_widgets as iw
from ifda_widgets import widgets as w
from ipywidgets import VBox
state = w.State(iw.datasets.load_smartwatch(), "exercise", groups="person", delta=0.25)
w.Tabs({
    "ratio": lambda: w.Steps("ratio"),
    "class_map": lambda: w.Steps("class_map"),
    "mosaic": lambda: w.Steps("mosaic"),
    "resampler": lambda: VBox([w.DeltaSlider(state), w.Resampler(state)]),
    "sandbox": w.Sandbox,
})
"""


def button(page, name):
    return page.get_by_role("button", name=name, exact=True)


def step_through(page, count, last_line):
    expect(page.locator(".ifda-dots button")).to_have_count(count)
    expect(button(page, "Back")).to_be_disabled()
    for step in range(2, count + 1):
        title = page.locator(".ifda-dots button").nth(step - 1).get_attribute("title")
        button(page, "Next").click()
        expect(page.locator(".ifda-step-title")).to_have_text(title)
        settle(page)
    expect(page.locator(".ifda-working").last).to_contain_text(last_line)
    expect(button(page, "Next")).to_be_disabled()


def ratio(page):
    step_through(page, 9, "= 18.25")
    button(page, "Back").click()
    page.keyboard.press("ArrowLeft")
    Chart(page, "Centre–width").until("labels", "rows => rows[0].words === 'd² = 17'")


def class_map(page):
    step_through(page, 7, "Check its label")
    Chart(page, "Class map").until("points", "rows => rows.length === 4")


def mosaic(page):
    step_through(page, 6, "3 global outliers")
    Chart(page, "Stacked").until("blocks", "rows => rows.some((r) => r.predicted === 'outlier')")


def resampler(page):
    button(page, "Resample 20 times").click()
    coefficients, best = Chart(page, "Coefficients"), Chart(page, "The best δ")
    best.until("best", "rows => rows.length === 20")
    expect(best.frame).to_contain_text("widths help")
    coefficients.until("dots", "rows => rows.length === 60 && rows.some((r) => r.x === 0)")
    page.get_by_role("slider", name="δ").press("Home")  # At δ = 0 the ratio has no kinks.
    coefficients.until("dots", "rows => rows.length === 60 && rows.every((r) => r.x !== 0)")
    page.get_by_role("slider", name="δ").press("End")
    coefficients.frame.get_by_label("Direction", exact=True).select_option(index=1)
    coefficients.until("dots", "rows => rows.length === 60 && rows.some((r) => r.x === 0)")


def has(board, name, *bounds):
    sides = "[r.left, r.right, r.bottom, r.top].join()"
    wanted = ",".join(f"{bound:g}" for bound in bounds)
    board.until("boxes", f"rows => rows.some((r) => r.name === '{name}' && {sides} === '{wanted}')")


def sandbox(page):
    board, cells = Chart(page, "Your rectangles"), page.locator(".jp-Cell").count()
    settle(page)
    board.click(4, 4)
    expect(page.locator(".ifda-tools-status")).to_contain_text("A4: x1 from 3.5 to 6.5")
    board.drag((6.5, 5), (5.5, 4))
    has(board, "A4", 4.5, 5.5, 3, 4)
    for key in ["Escape", "Shift+Space", *["Shift+ArrowRight", "Shift+ArrowUp"] * 3]:
        page.keyboard.press(key)
    has(board, "B10", 9.25, 12.75, 1, 5)
    expect(page.locator(".ifda-solved")).to_be_visible()
    # In JupyterLab these keys would otherwise add and delete cells.
    for key in ("n", "b", "a", "d", "d", "ArrowUp", "Delete", "Control+z"):
        page.keyboard.press(key)
    has(board, "D11", 7, 9, 5.5, 7.5)
    page.keyboard.press("Control+Shift+z")
    board.until("boxes", "rows => rows.length === 10")
    button(page, "Add").click()
    board.until("boxes", "rows => rows.length === 11")
    page.keyboard.press("Control+z")
    board.until("boxes", "rows => rows.length === 10")
    expect(page.locator(".jp-Cell")).to_have_count(cells)


@pytest.mark.parametrize("host", ["voila", "lab"])
def test_each_lesson(page, host, tmp_path, picture):
    page.set_viewport_size({"width": 1366, "height": 1100})
    with showing(page, host, tmp_path, CELL):
        for use in (ratio, class_map, mosaic, resampler, sandbox):
            tab(page, use.__name__)
            use(page)
            settle(page)
            expect(page.locator(".ifda-error:visible")).to_have_count(0)
            picture(page.locator(".ifda-card"), f"-{use.__name__}")


@pytest.fixture(scope="module")
def app():
    with serving("app", "sandbox", "--pool", 0) as running:
        yield running


def test_the_app_by_mouse_on_a_laptop(page, app, picture):
    page.goto(app.url)
    board = Chart(page, "Your rectangles")
    settle(page)
    expect(page.locator(".ifda-card")).to_be_in_viewport(ratio=1)
    picture(page)
    page.get_by_label("Preset").select_option(label="One far outlier")
    has(board, "A6", 0.75, 2.25, 10.5, 11.5)
    page.mouse.move(*board.at(1.5, 11))
    page.mouse.down()
    page.mouse.move(*board.at(14, 10), steps=8)
    expect(page.locator(".ifda-errors")).to_have_text("2 of 11 wrong")  # Before letting go.
    page.mouse.up()
    button(page, "Undo").click()  # The whole drag is one step.
    has(board, "A6", 0.75, 2.25, 10.5, 11.5)

    button(page, "Draw C").click()
    board.drag((11, 7), (14, 9))
    has(board, "C12", 11, 14, 7, 9)
    button(page, "Relabel D").click()
    expect(page.get_by_text("Class C is empty")).to_be_visible()
    page.keyboard.down("Shift")
    board.drag((12, 8), (15, 11))
    page.keyboard.up("Shift")
    has(board, "C13", 12, 15, 8, 11)
    shadows = Chart(page, "Shadows on α₁")
    shadows.until("rows", "rows => rows.length === 13")
    expect(page.locator(".ifda-card")).to_be_in_viewport(ratio=1)
    picture(page, "-four")
    first = shadows.rows("rows")[0]
    shadows.click(first["centre"], first["y"])
    expect(page.locator(".ifda-tools-status")).to_contain_text("A1:")
    button(page, "Delete").click()
    board.until("boxes", "rows => rows.length === 12 && rows.every((r) => r.name !== 'A1')")
    expect(page.locator(".ifda-error:visible")).to_have_count(0)


def test_the_app_by_finger_on_a_dark_phone(browser, app, picture):
    screen = {"width": 390, "height": 720}
    visitor = Visitor(browser, viewport=screen, has_touch=True, is_mobile=True, color_scheme="dark")
    page = visitor.page
    page.goto(app.url)
    board = Chart(page, "Your rectangles")
    page.wait_for_function("host => host.chart.size.height < 300", arg=board.plot.element_handle())
    settle(page)
    assert page.evaluate("document.documentElement.scrollWidth") == 390
    swipe(page, board.at(8, 9), board.at(8, 5))  # Straight down, which must not scroll the page.
    has(board, "A2", 7.25, 8.75, 4.5, 5.5)
    swipe(page, board.at(8.75, 5.5), board.at(9.75, 6.5))
    has(board, "A2", 6.25, 9.75, 3.5, 6.5)
    swipe(page, board.at(14, 1), board.at(15.5, 4))
    has(board, "A11", 14, 15.5, 1, 4)
    button(page, "Relabel B").tap()
    has(board, "B11", 14, 15.5, 1, 4)
    expect(board.plot).to_be_in_viewport(ratio=0.9)
    picture(page)
    button(page, "Delete").tap()
    board.until("boxes", "rows => rows.length === 10")
    visitor.close()
    assert visitor.faults == []


def test_the_lab_opens_on_the_first_tutorial(page, tmp_path):
    with serving("lab", tmp_path) as server:
        page.goto(f"{server.url}/?token=test")
        expect(page.get_by_role("heading", name="Why widths matter")).to_be_visible()
        expect(page.locator("#jp-main-statusbar")).to_contain_text("Idle")
        page.close()
