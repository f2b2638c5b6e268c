"""The smartwatch app by mouse, finger and keyboard, on a laptop and a phone, light and dark."""

import re
import time

import pytest
from playwright.sync_api import expect

from tests.browser.driver import Chart, Visitor, serving, settle, showing

pytestmark = pytest.mark.browser


@pytest.fixture(scope="module")
def server():
    with serving("app") as running:
        yield running


@pytest.fixture
def phone(browser):
    screen = {"width": 390, "height": 720}
    visitor = Visitor(browser, viewport=screen, has_touch=True, is_mobile=True)
    yield visitor.page
    visitor.close()
    assert visitor.faults == []


def open_smartwatch(page, server):
    page.goto(f"{server.url}/voila/render/smartwatch.ipynb")
    accuracy = page.locator(".ifda-live-accuracy b")
    expect(accuracy).to_have_text("61%")
    Chart(page, "Accuracy against").until("curve", "rows => rows.at(-1)?.delta === 0.25")
    settle(page)
    return accuracy, page.get_by_role("slider", name="δ"), Chart(page, "Centre–width")


def lit_only(plane, test):
    plane.until("points", f"rows => rows.every((r) => !!r.lit === ({test}))")


def test_one_drag_lifts_the_classes_apart(page, server, picture):
    accuracy, slider, plane = open_smartwatch(page, server)
    for part in page.locator("h1, .ifda-top, .ifda-bar, .ifda-chart:visible").all():
        expect(part).to_be_in_viewport(ratio=0.99)
    expect(page.get_by_text("from 83% to 98%")).to_be_in_viewport(ratio=1)
    plane.until("points", "rows => rows.every((r) => r.y === 0)")
    picture(page, "-before")
    corners = [plane.at(0, 0), plane.at(1, 1)]
    assert corners[1][0] - corners[0][0] == pytest.approx(corners[0][1] - corners[1][1], rel=1e-6)

    box = slider.bounding_box()
    page.mouse.move(box["x"] + 12, box["y"] + 12)
    page.mouse.down()
    page.mouse.move(box["x"] + box["width"], box["y"] + 12, steps=12)
    page.mouse.up()
    expect(slider).to_have_attribute("aria-valuetext", "δ = 0.25, End points")
    Chart(page, "Accuracy against").until("now", "rows => rows[0].delta === 0.25")
    expect(accuracy).to_have_text("93%")
    settle(page)
    plane.until("means", "rows => rows[0].y > 5 * rows[1].y")  # Arm raise, over Pendulum.
    assert [plane.at(0, 0), plane.at(1, 1)] == corners
    picture(page, "-after")


def test_the_keyboard_alone(page, server, picture):
    accuracy, slider, plane = open_smartwatch(page, server)
    slider.press("ArrowRight")
    expect(slider).to_have_attribute("aria-valuetext", "δ = 0.000025")
    slider.press("End")
    expect(accuracy).to_have_text("93%")
    slider.press("Home")
    expect(slider).to_have_attribute("aria-valuenow", "0")
    expect(accuracy).to_have_text("61%")

    page.get_by_role("button", name="Explain Orthogonality").press("Enter")
    expect(page.get_by_text("units do not matter")).to_be_in_viewport(ratio=1)
    picture(page, "-term")
    page.keyboard.press("Escape")
    expect(page.get_by_text("units do not matter")).to_be_hidden()

    mosaic = page.get_by_role("img", name=re.compile("Arm raise taken for Pendulum: 100 of"))
    Chart(page, "Stacked").frame.get_by_label("Save the chart").press("Tab")
    expect(mosaic).to_be_focused()
    for key in ("ArrowRight", "ArrowRight", "Enter"):
        page.keyboard.press(key)
    expect(page.get_by_role("status").filter(has_text="Rows 100")).to_be_visible()
    lit_only(plane, "r.true === 'Arm raise' && r.predicted === 'Pendulum'")
    picture(page, "-ring")
    page.keyboard.press("Escape")
    lit_only(plane, "true")


def swipe(page, start, end):
    """Send real touches, which the browser itself turns into pointer events or into scrolling."""
    touches = page.context.new_cdp_session(page)

    def touch(kind, *places, **more):
        points = [{"x": x, "y": y} for x, y in places]
        touches.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points, **more})

    touch("touchStart", start)
    for step in range(1, 9):
        touch("touchMove", [a + (b - a) * step / 8 for a, b in zip(start, end, strict=True)])
    # The finger lifts from rest. Lifted on the move it would fling, and Chromium takes a tap that
    # follows a fling only as the end of that fling.
    touch("touchEnd", timestamp=time.time() + 0.1)


def test_a_finger_on_a_phone(phone, server, picture):
    accuracy, slider, plane = open_smartwatch(phone, server)
    assert phone.evaluate("document.documentElement.scrollWidth") == 390
    phone.get_by_role("button", name="Explain δ", exact=True).tap()
    expect(phone.get_by_text("At 0 only centres count").first).to_be_in_viewport(ratio=1)
    phone.locator("h1").tap()
    expect(phone.get_by_text("At 0 only centres count").first).to_be_hidden()

    box = slider.bounding_box()
    swipe(phone, (box["x"] + 12, box["y"] + 12), (box["x"] + box["width"], box["y"] + 12))
    Chart(phone, "Accuracy against").until("now", "rows => rows[0].delta === 0.25")
    expect(accuracy).to_have_text("93%")
    settle(phone)
    for part in (slider, accuracy):
        expect(part).to_be_in_viewport(ratio=1)
    expect(plane.plot).to_be_in_viewport(ratio=0.9)
    picture(phone)

    point = max(plane.rows("points"), key=lambda row: row["x"] + row["y"])
    phone.touchscreen.tap(*plane.at(point["x"], point["y"]))
    lit_only(plane, f"r.row === {point['row']}")
    swipe(phone, plane.at(-5.5, 4), plane.at(-0.1, 4))
    plane.until("points", "rows => rows.filter((r) => r.lit).length > 100")
    assert all(row["x"] < 0 for row in plane.rows("points") if row["lit"])
    selected = phone.get_by_label("Selection").locator(":checked").inner_text()

    top = plane.plot.bounding_box()["y"]
    swipe(phone, plane.at(4, 1), plane.at(4, 8))
    phone.wait_for_function(
        f"host => host.getBoundingClientRect().y < {top - 80}", arg=plane.plot.element_handle()
    )
    expect(phone.get_by_label("Selection").locator(":checked")).to_have_text(selected)


def is_dark(page):
    """Look at the pixels: a page's corner, drawn onto a canvas from its own screenshot."""
    return page.evaluate(
        """async (bytes) => {
            const image = await createImageBitmap(new Blob([new Uint8Array(bytes)]));
            const pen = new OffscreenCanvas(1, 1).getContext("2d");
            pen.drawImage(image, 0, 0);
            return pen.getImageData(0, 0, 1, 1).data[1] < 60;
        }""",
        list(page.screenshot(clip={"x": 2, "y": 400, "width": 1, "height": 1})),
    )


def test_the_systems_dark_mode(page, server, picture):
    page.emulate_media(color_scheme="dark")
    page.goto(server.url)
    assert is_dark(page)
    picture(page, "-landing")
    *_, plane = open_smartwatch(page, server)
    assert is_dark(page)
    assert plane.plot.evaluate("host => host.chart.values.paper") == "#111111"
    picture(page)
    page.emulate_media(color_scheme="light")
    page.wait_for_function(
        "host => host.chart.values.paper === '#ffffff'", arg=plane.plot.element_handle()
    )
    assert not is_dark(page)


DISTRICTS = """
import numpy as np, ifda_widgets as iw
rng, codes = np.random.default_rng(0), np.arange(1000) % {g}
centres = 4 * rng.normal(size=({g}, 3))[codes] + rng.normal(size=(1000, 3))
table = iw.from_centres(centres, rng.uniform(1, 3, (1000, 3)))
table["district"] = [f"Northern district {{code}}" for code in codes]
table.attrs["simulated"] = True
iw.Explorer(table, "district")
"""


@pytest.mark.parametrize("g", [20, 50])
def test_many_classes(page, g, tmp_path, picture):
    page.set_viewport_size({"width": 1366, "height": 1150})
    with showing(page, "voila", tmp_path, DISTRICTS.format(g=g)):
        Chart(page, "Confusion heat map").click(10, 10)
        expect(page.locator(".ifda-legend")).to_contain_text("Northern district 10")
        expect(page.locator(".ifda-lit").first).to_contain_text("Northern district 10")
        settle(page)
        picture(page)
