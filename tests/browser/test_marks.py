"""From the warning of a gross value to a robust fit and back, in each host and in a report."""

import pytest
from playwright.sync_api import expect

from tests.browser.driver import Chart, lab_menu, settle, showing, tab

pytestmark = pytest.mark.browser
ROW = "P1 left Arm raise 1"
SLIP = """
import numpy as np, pandas as pd, ifda_widgets as iw
watch = iw.datasets.load_smartwatch()
def spoil(row, name, upper):
    old = watch[name].iloc[row]
    watch.loc[watch.index[row], name] = pd.Interval(old.left, upper, old.closed)
def explore(**settings):
    parts = watch[watch["person"] <= 5], watch[watch["person"] > 5]
    return iw.Explorer(parts[0], "exercise", test=parts[1], delta=0.25, **settings)
spoil(0, "y", 41)
"""


def button(page, name):
    return page.get_by_role("button", name=name, exact=True)


def hover(chart, name):
    point = next(row for row in chart.rows("rings") if row["name"] == name)
    chart.page.mouse.move(*chart.at(point["x"], point["y"]))
    return chart.page.locator("#vg-tooltip-element")


@pytest.mark.parametrize("host", ["voila", "lab"])
def test_the_warnings_buttons_work_from_the_keyboard(page, host, tmp_path, picture):
    with showing(page, host, tmp_path, SLIP, "explore()"):
        plane = Chart(page, "Centre–width")
        class_map = Chart(page, "Class map")
        accuracy = page.locator(".ifda-live-accuracy b")
        expect(accuracy).to_have_text("70%")
        if host == "lab":
            lab_menu(page, "Settings", "Theme", "JupyterLab Dark")
            expect(page.locator(".ifda-dark").first).to_be_attached()
            expect(page.locator("#jupyterlab-splash")).to_have_count(0)
        page.locator(".ifda-explorer").evaluate("node => node.scrollIntoView()")
        settle(page)
        for chart in (plane, class_map):
            expect(chart.plot).to_be_in_viewport(ratio=0.99)
        picture(page, "-warned")

        button(page, "Show those rows").press("Enter")
        expect(page.get_by_role("radio", name="Train", exact=True)).to_be_checked()
        expect(page.locator(".ifda-table tbody tr").first).to_contain_text(ROW)
        for chart in (plane, class_map):
            chart.until("points", f"rows => rows.filter(r => r.lit).map(r => r.name) == '{ROW}'")
        picture(page, "-shown")

        page.keyboard.press("Tab")
        page.keyboard.press("Space")
        expect(page.locator(".ifda-quiet")).to_contain_text("1 gross bound")
        expect(page.locator(".ifda-warning")).to_have_count(0)
        expect(button(page, "Back to the plain fit")).to_be_focused()
        expect(page.locator(".ifda-lit")).to_contain_text("upper y was 41")
        expect(class_map.frame).to_contain_text("because of a gross bound")
        settle(page)
        expect(hover(class_map, ROW)).to_contain_text("1 bound, gross")
        picture(page, "-robust")
        expect(Chart(page, "Why this class").frame).to_contain_text("Imputed values: upper y")
        Chart(page, "Its intervals").plot.scroll_into_view_if_needed()
        picture(page, "-why")
        before = plane.rows("rings")[0]["y"]
        page.get_by_role("slider").press("Home")
        plane.until("rings", "rows => rows.length === 1 && rows[0].y === 0")
        page.get_by_role("slider").press("End")
        plane.until("rings", f"rows => Math.abs(rows[0].y - {before}) < 1e-6")

        button(page, "Back to the plain fit").press("Enter")
        expect(button(page, "Fit robustly")).to_be_visible()
        tab(page, "Rectangles")
        space = Chart(page, "Original space")
        expect(space.frame).to_contain_text("1 row beyond the edge")
        space.plot.scroll_into_view_if_needed()
        settle(page)
        assert space.plot.evaluate("({chart}) => chart.view.scale('y').domain()[1]") < 8
        picture(page, "-rectangles")
        button(page, "Fit robustly").click()
        tab(page, "Test")
        expect(accuracy).to_have_text("93%")


def test_a_long_warning_takes_two_lines_until_it_is_read(page, tmp_path, picture):
    more = "for row in range(1, 19): spoil(row, 'xyz'[row % 3], 1000.5 * row)"
    with showing(page, "voila", tmp_path, SLIP, more, "explore()"):
        plane = Chart(page, "Centre–width")
        settle(page)
        words = page.locator(".ifda-offer > div")
        assert words.bounding_box()["height"] < 40
        expect(plane.plot).to_be_in_viewport(ratio=0.99)
        picture(page)
        words.focus()
        assert words.bounding_box()["height"] > 40
        button(page, "Show those rows").click()
        plane.until("points", "rows => rows.filter(r => r.lit).length === 19")
        picture(page, "-shown")


@pytest.mark.filterwarnings("ignore:Gross values")
@pytest.mark.parametrize("robust", [False, True])
def test_a_report_has_the_words_and_the_marks_but_no_buttons(page, robust, tmp_path, picture):
    names = {}
    exec(SLIP + "spoil(400, 'y', 1e6)", names)
    report = tmp_path / "report.html"
    report.write_text(names["explore"](robust=robust).to_html(live=False), encoding="utf-8")
    page.goto(report.as_uri())
    plane = Chart(page, "Centre–width")
    settle(page)
    expect(page.locator(".ifda-quiet" if robust else ".ifda-warning")).to_contain_text("ross")
    expect(button(page, "Show those rows")).to_have_count(0)
    expect(plane.frame).to_contain_text("imputed values" if robust else "1 row beyond the edge")
    assert plane.rows("rings" if robust else "arrows")
    expect(page.get_by_role("columnheader", name="Imputed values")).to_have_count(int(robust))
    picture(page)
