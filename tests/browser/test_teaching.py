import pytest
from playwright.sync_api import expect

from tests.browser.driver import Chart, settle, showing, tab

pytestmark = pytest.mark.browser

PAGES = """
import ifda_widgets as iw
from ifda_widgets import widgets as w
hourly = iw.datasets.load_weather(microdata=True)
pages = {
    "playground": w.MallowsPlayground,
    "dial": w.DirectionDial,
    "microdata": lambda: w.MicrodataView(hourly, by=["date", "airport"]),
    "farness": lambda: w.FarnessView(w.State(iw.datasets.load_weather(), "season")),
    "simulation": w.SimulationLab,
}
"""
CELL = PAGES + "w.Tabs(pages)"


def playground(page, result):
    intervals = Chart(page, "Two intervals")
    intervals.drag((5, 1), (8, 1))  # A moves from [2, 8] to [5, 11].
    intervals.until("bars", "rows => rows[0].x === 5")
    intervals.drag((13, 0), (18, 0))  # B grows from [10, 13] to [10, 18].
    expect(result).to_contain_text("36.00 from the centres + 0.33 from the ranges")
    page.get_by_label("Latent distribution", exact=True).select_option(index=5)
    expect(result).to_contain_text("+ 1.00 from the ranges = 37.00")
    page.get_by_label("Latent distribution", exact=True).select_option(index=2)
    Chart(page, "Their quantile").until("gap", "rows => rows[0].value === 5 && rows[9].other > 11")


def dial(page, result):
    expect(result).to_contain_text("SLSQP stops at")
    Chart(page, "Rectangles").drag((3, 0.5), (0, 4))
    expect(result).to_contain_text("α = (0.00, 1.00)")
    page.get_by_role("button", name="Go to the global optimum").click()
    curve = Chart(page, "The ratio at")
    curve.until("points", "rows => rows[2].y === rows[0].y && rows[1].y < 0.7 * rows[0].y")
    assert max(row["y"] for row in curve.rows("curve")) == pytest.approx(
        curve.rows("points")[0]["y"], rel=1e-3
    )


def microdata(page, result):
    expect(result).to_contain_text("E[U²]")
    before = result.inner_text()
    page.get_by_role("slider", name="trimmed").fill("0.1")
    expect(result).not_to_have_text(before)
    Chart(page, "Readings").until("points", "rows => rows.some(r => !r.kept)")


def farness(page, result):
    page.get_by_label("Class", exact=True).select_option("Summer")
    page.get_by_label("Outliers, τ").select_option("0.5")
    expect(result).to_contain_text("138 of 276 rows")  # Half lie beyond the median.
    page.get_by_label("Outliers, τ").select_option("0.95")
    Chart(page, "After the").until("cut", "rows => Math.abs(rows[0].x - 1.645) < 0.001")


def simulation(page, result):
    tab(page, "D")
    expect(result).to_contain_text("mean accuracy 0.6")
    page.get_by_role("slider", name="a, the shift").fill("1")
    expect(page.get_by_role("radio", name="Other")).to_be_checked()
    expect(result).to_contain_text("mean accuracy 0.9")


@pytest.mark.parametrize("host", ["voila", "lab"])
def test_each_teaching_widget(page, host, tmp_path, picture):
    with showing(page, host, tmp_path, CELL):
        for use in (playground, dial, microdata, farness, simulation):
            tab(page, use.__name__)
            use(page, page.locator(".ifda-result"))
            settle(page)
            expect(page.locator(".ifda-error:visible")).to_have_count(0)
            picture(page.locator(".ifda-card"), f"-{use.__name__}")
