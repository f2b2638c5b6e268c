"""Errors by a column, and the plane's close-up, under a real pointer."""

from itertools import pairwise

import pytest
from playwright.sync_api import expect

from tests.browser.driver import Chart, settle, showing
from tests.browser.test_narrow_outputs import DETECTOR, IS_DRAWN

pytestmark = pytest.mark.browser

ERRORS = """
import ifda_widgets as iw
watch = iw.datasets.load_smartwatch()
train, test = watch.query("person <= 5"), watch.query("person > 5")
state = iw.widgets.State(train, "exercise", test=test, groups="person", delta=0.25)
iw.widgets.ErrorsBy(state)
"""
PLANE = """
rtt = iw.datasets.make_rtt("Hong Kong").iloc[::30]
iw.widgets.CentreWidthPlane(iw.widgets.State(rtt, "relay", n_components=1))
"""
# Where the close-up draws each row, in pixels of the page.
MAGNIFIED = """({chart}) => {
    const [left, top] = chart.corner();
    const layers = chart.view.scenegraph().root.items[0].items;
    const {items} = layers.findLast((layer) => layer.items[0]?.datum?.row !== undefined);
    return items.map((mark) => ({row: mark.datum.row, x: left + mark.x, y: top + mark.y}));
}"""


def lit_only(chart, test):
    chart.until("points", f"rows => rows.every((r) => !!r.lit === ({test}))")


@pytest.mark.parametrize("host", ["voila", "lab"])
def test_bins_and_the_close_up_select_their_rows(page, host, tmp_path, picture):
    page.set_viewport_size({"width": 1200, "height": 1300})
    with showing(page, host, tmp_path, ERRORS, PLANE):
        errors = Chart(page, "Errors by")
        plane = Chart(page, "Centre–width")
        expect(errors.frame).to_contain_text("Most errors are where person is 7")
        settle(page)
        picture(page)
        errors.click(0.5, 1.6)  # Person 6 has no errors, and so no bar.
        lit_only(errors, "r.name.startsWith('P6 ')")
        errors.drag((1.5, 1.6), (3.02, 1.5))
        lit_only(errors, "r.x >= 1.5 && r.x < 3")
        errors.drag((1, 0.95), (2, 0.45))
        errors.until("points", "rows => rows.every((r) => !r.lit || r.name.startsWith('P7 '))")
        assert 19 <= sum(row["lit"] for row in errors.rows("points")) < 50
        errors.click(1.5, 1.3)
        lit_only(errors, "r.name.startsWith('P7 ')")
        errors.frame.get_by_label("Column", exact=True).select_option(label="x: width")
        expect(errors.frame).to_contain_text("where width of x is")
        errors.plot.press("End")
        errors.plot.press("Escape")
        lit_only(errors, "true")
        errors.plot.press("Home")
        errors.plot.press("Enter")
        lit_only(errors, "r.x < 1")

        plane.plot.scroll_into_view_if_needed()
        marks = sorted(plane.plot.evaluate(MAGNIFIED), key=lambda mark: mark["x"])
        true = {row["row"]: row for row in plane.rows("points")}
        first = marks[0]
        scale = (marks[-1]["x"] - first["x"]) / (
            true[marks[-1]["row"]]["x"] - true[first["row"]]["x"]
        )
        assert scale > 1.99 * (plane.at(1, 0)[0] - plane.at(0, 0)[0])
        for mark in marks:  # One scale serves both axes.
            rise = true[mark["row"]]["y"] - true[first["row"]]["y"]
            assert first["y"] - mark["y"] == pytest.approx(scale * rise, abs=1e-6)
        gaps = [right["x"] - left["x"] for left, right in pairwise(marks)]
        count = 1 + max(range(5, len(gaps)), key=gaps.__getitem__)
        page.mouse.move(marks[count]["x"] - gaps[count - 1] / 2, min(m["y"] for m in marks) - 3)
        page.mouse.down()
        page.mouse.move(first["x"] - 3, max(m["y"] for m in marks) + 3, steps=4)
        page.mouse.up()
        lit_only(plane, f"{[mark['row'] for mark in marks[:count]]}.includes(r.row)")
        settle(page)
        picture(page, "-selected")
        if host == "voila":
            page.set_viewport_size({"width": 420, "height": 1300})
            body = page.locator("body")
            body.evaluate(IS_DRAWN)
            picture(page, "-narrow")
            assert body.evaluate(DETECTOR) == []
