"""The Wi-Fi app under Voilà, in JupyterLab and as static pages."""

import re

import pytest
from playwright.sync_api import expect

from ifda_widgets.cli import main
from tests.browser.driver import Chart, serving, settle, showing, tab

pytestmark = pytest.mark.browser


def headline(page):
    return page.locator(".ifda-live-accuracy b")


def first_screen(page):
    """Check that the lesson needs no scrolling, and return the plan and the button."""
    plan = Chart(page, "Plan of the room")
    button = page.get_by_role("button", name="Fit robustly")
    warning = page.get_by_text("Gross values can ruin a fit")
    cautions = map(page.get_by_text, ("Widths add nothing", "not the paper's measurements"))
    settle(page)
    for part in (headline(page), warning, button, plan.frame, *cautions):
        expect(part).to_be_in_viewport(ratio=1)
    return plan, button


def click_the_worst_point(page, plan):
    point = max(plan.rows("points"), key=lambda point: point["wrong"])
    plan.click(point["x"], point["y"])
    plan.until("points", "rows => rows.filter((row) => row.lit).length === 1")
    expect(page.locator(".ifda-table tbody .ifda-lit")).to_have_count(6)
    expect(page.locator(".ifda-table tbody .ifda-lit").first).to_contain_text(point["place"])
    return point


def test_one_click_takes_the_real_data_from_40_to_95(page, data_dir, picture):
    with serving("app", "wifi", "--pool", 0, IFDA_DATA_DIR=str(data_dir)) as server:
        page.goto(server.url)
        expect(headline(page)).to_have_text("40%")
        plan, button = first_screen(page)
        assert len(plan.rows("slices")) == 116  # 192 × (1 − 0.396)
        (left, bottom), (right, top) = plan.at(0, 0), plan.at(10, 10)
        assert right - left == pytest.approx(bottom - top)
        expect(page.locator(".ifda-room").get_by_text("simulated")).to_have_count(0)
        picture(page, "-plain")
        page.set_viewport_size({"width": 1024, "height": 768})
        first_screen(page)
        picture(page, "-projector")
        page.set_viewport_size({"width": 1366, "height": 768})

        button.click()
        expect(headline(page)).to_have_text("95%")
        plan.until("slices", "rows => rows.length === 10")  # 192 × (1 − 0.948)
        expect(page.get_by_text("Gross values can ruin a fit")).to_have_count(0)
        settle(page)
        picture(page, "-robust")

        point = click_the_worst_point(page, plan)
        page.mouse.move(*plan.at(point["x"] + 0.1, point["y"]))
        expect(page.locator("#vg-tooltip-element")).to_contain_text(point["misplaced"])
        picture(page, "-selected")
        plan.plot.press("Escape")
        plan.until("points", "rows => rows.every((row) => row.lit)")
        plan.plot.press("Home")
        plan.plot.press("Enter")
        plan.until("points", "rows => rows.filter((row) => row.lit).length === 1")
        plan.plot.press("Escape")
        tab(page, "Train")
        plan.until("points", "rows => rows.length === 88 && rows.every((row) => row.lit)")
        picture(page, "-train")
        page.close()


def test_the_simulated_room_says_so_and_teaches_the_same(page, tmp_path, picture):
    nowhere = {"IFDA_DATA_DIR": str(tmp_path), "IFDA_CACHE_DIR": str(tmp_path)}
    with serving("app", "wifi", "--pool", 0, **nowhere) as server:
        page.goto(server.url)
        expect(headline(page)).to_have_text(re.compile(r"^[34]\d%"))
        plan, button = first_screen(page)
        expect(page.get_by_text("This room is simulated")).to_be_in_viewport(ratio=1)
        expect(plan.frame).to_contain_text("192 test rows, simulated")
        expect(page.get_by_text("DataWarning")).to_have_count(0)
        picture(page, "-plain")
        button.click()
        expect(headline(page)).to_have_text(re.compile(r"^9\d%"))
        plan.until("slices", "rows => rows.length < 20")
        settle(page)
        picture(page, "-robust")
        page.set_viewport_size({"width": 390, "height": 760})
        page.wait_for_function("document.documentElement.scrollWidth <= innerWidth")
        settle(page)
        picture(page, "-phone")
        page.close()


def test_the_plan_in_jupyterlab(page, data_dir, tmp_path, picture):
    cell = """
import ifda_widgets as iw
from ifda_widgets.teaching.room.widget import Room
wifi = iw.datasets.load_wifi()
Room(iw.Explorer(wifi[:528], "zone", test=wifi[528:]))
"""
    with showing(page, "lab", tmp_path, cell, IFDA_DATA_DIR=str(data_dir)):
        plan = Chart(page, "Plan of the room")
        page.get_by_role("button", name="Fit robustly").click()
        plan.until("slices", "rows => rows.length === 10")
        click_the_worst_point(page, plan)
        picture(page)


def test_the_static_pages_show_both_fits(page, data_dir, tmp_path, picture):
    assert main(["publish", "wifi", "--output", str(tmp_path)]) == 0
    page.goto((tmp_path / "index.html").as_uri())
    expect(headline(page)).to_have_text("40%")
    expect(page.get_by_text("Gross values can ruin a fit")).to_be_visible()
    expect(page.get_by_role("button", name="Fit robustly")).to_have_count(0)
    settle(page)
    picture(page, "-plain")
    page.get_by_role("link", name="Charts of the robust fit").click()
    expect(headline(page)).to_have_text("95%")
    assert len(Chart(page, "Plain fit: 40% right").rows("slices")) == 116
    assert len(Chart(page, "Robust fit: 95% right").rows("slices")) == 10
    expect(page.get_by_text("Feng, Nguyen and Luo")).to_be_visible()
    settle(page)
    picture(page, "-robust")
