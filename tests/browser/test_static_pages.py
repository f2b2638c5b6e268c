"""The report and the static site, with no kernel: from disk, under a sub-path, on a phone."""

import functools
import shutil
import tempfile
import threading
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import numpy as np
import pytest
from playwright.sync_api import expect

import ifda_widgets as iw
from ifda_widgets.cli import main
from ifda_widgets.common.resources import bundled
from ifda_widgets.export.handouts import SUCCESSORS
from ifda_widgets.export.site import whole
from tests.browser.driver import Chart, Visitor, settle, tab
from tests.widget_tools import find, send

pytestmark = pytest.mark.browser

WATCH = iw.datasets.load_smartwatch()
TRAIN, TEST = WATCH.query("person <= 5"), WATCH.query("person > 5")


def open_page(page, html, tmp_path):
    (tmp_path / "report.html").write_text(html, encoding="utf-8")
    requests = []
    page.on("request", lambda request: requests.append(request.url))
    page.goto((tmp_path / "report.html").as_uri())
    return requests


def assert_shows(page, delta, orthogonality, part):
    """Compare the page with a fresh model that no widget has touched."""
    rows = {"train": TRAIN, "test": TEST}[part]
    model = iw.IFDA(delta, orthogonality=orthogonality).fit(TRAIN[list("xyz")], TRAIN["exercise"])
    report, class_map = model.diagnose(rows, rows["exercise"]), Chart(page, "Class map")
    stamp = f"{delta if delta else 0} {orthogonality} {part}"
    for chart in (class_map, Chart(page, "Stacked")):
        expect(chart.plot).to_have_attribute("data-stamp", stamp)
    expect(page.locator(".ifda-live-accuracy b")).to_have_text(f"{report.accuracy:.0%}")
    expect(page.locator(".ifda-live-ratio b")).to_have_text(f"{model.ratios_[0]:.2f}")
    expect(page.get_by_role("row", name="Macro F1")).to_contain_text(f"{report.macro_f1:.3f}")
    counts = report.confusion("correct")
    blocks = Chart(page, "Stacked").rows("blocks")
    assert [b["count"] for b in blocks] == [counts.loc[b["true"], b["predicted"]] for b in blocks]
    assert sum(block["count"] for block in blocks) == len(rows)
    points = class_map.rows("points")
    expected = report.table.loc[[point["name"] for point in points], ["ldac", "farness"]]
    assert np.allclose([[p["ldac"], p["farness"]] for p in points], expected, rtol=0, atol=1e-5)


def test_the_report_is_live_and_agrees_with_python(page, tmp_path, picture):
    state = iw.widgets.State(TRAIN, "exercise", test=TEST, groups="person", delta=0.0777)
    requests = open_page(page, state.to_html(progress=False), tmp_path)
    assert_shows(page, 0.0777, "uncorrelated", "test")
    slider = page.get_by_role("slider", name="δ")
    slider.press("ArrowRight")
    assert_shows(page, 1 / 12, "uncorrelated", "test")
    tab(page, "Usual")
    page.get_by_role("button", name="Triangular", exact=True).click()
    assert_shows(page, 1 / 24, "usual", "test")
    tab(page, "Train")
    slider.press("Home")
    assert_shows(page, 0, "usual", "train")
    number = page.get_by_role("spinbutton")
    number.fill("0.0101")
    number.press("Enter")
    assert_shows(page, 0.01, "usual", "train")
    expect(number).to_have_value("0.01")

    tab(page, "Test")
    tab(page, "Uncorrelated")
    slider.press("Home")
    assert_shows(page, 0, "uncorrelated", "test")
    mosaic = Chart(page, "Stacked")
    mosaic.click(0.15, 0.6)  # The arm raises that centres alone take for pendulums.
    expect(page.locator(".ifda-listing")).to_contain_text("100 selected")
    slider.press("End")  # The same rows stay selected, and most are now right.
    mosaic.until("blocks", "rows => rows[0].selected > 80")
    assert sum(block["selected"] for block in mosaic.rows("blocks")) == 100
    Chart(page, "Silhouettes").until("bars", "rows => rows.filter(r => r.lit).length === 100")
    settle(page)
    picture(page)
    Chart(page, "Centre–width").drag((-5, 2), (5, 0))
    Chart(page, "Centre–width").until(
        "points", "rows => rows.every(r => r.lit ? r.y < 2.05 : r.y > 1.95)"
    )
    page.get_by_role("button", name="Clear").click()
    expect(page.locator(".ifda-listing")).to_contain_text("341 test rows")
    expect(page.locator(".ifda-listing")).not_to_contain_text("selected")
    assert len(requests) == 1


def test_a_quick_report_links_its_charts_and_names_stay_text(page, cards, tmp_path, picture):
    table = cards.replace({"user": {"User 3": "</script><!--<img src=x>"}})
    state = iw.widgets.State(table, "user", ["Food", "Gas"], delta=1 / 24, tau=0.95)
    open_page(page, state.to_html(live=False), tmp_path)
    expect(page.get_by_role("row", name="Accuracy")).to_contain_text("0.861")
    mosaic = Chart(page, "Stacked")
    mosaic.click(0.83, 0.3)
    expect(page.locator(".ifda-listing")).to_contain_text("8 selected")
    Chart(page, "Class map").until("points", "rows => rows[0].true === 'User 2'")
    Chart(page, "Class map").drag((0.1, 0.98), (3.9, 0.5))
    mosaic.until(
        "blocks", "rows => rows.filter(r => r.selected).map(r => r.selected).join() === '2,2'"
    )
    expect(page.locator(".ifda-legend")).to_contain_text("<img src=x>")
    expect(page.locator("img, input[type=range]")).to_have_count(0)
    picture(page)


def test_the_reports_table_and_notes_are_the_explorers(page, tmp_path, picture):
    explorer = iw.Explorer(TRAIN, "exercise", test=TEST, priors="empirical", robust=True)
    open_page(page, explorer.to_html(live=False), tmp_path)
    expect(page.locator(".ifda-warning").first).to_contain_text("takes no priors")
    live = find(explorer, iw.widgets.RowTable)
    listing = page.locator(".ifda-listing")

    def both(control, event, **details):
        control.click()
        send(live, event, **details)
        assert not live.error
        lines = ["".join(row["cells"]) for row in live.content["rows"]]
        expect(listing.locator("tbody tr")).to_have_text(lines)
        expect(listing.locator(".ifda-head > .ifda-note")).to_have_text(live.content["note"])

    expect(listing.locator("thead th")).to_have_text(live.content["header"])
    for column, name in [*enumerate(live.content["header"])]:
        both(listing.get_by_role("button", name=name, exact=True), "sort", column=column)
        both(listing.get_by_role("button", name=name, exact=True), "sort", column=column)
    both(listing.get_by_label("Next page"), "page", page=1)
    for at in (5, 2):
        both(listing.get_by_role("checkbox").nth(at), "tick", row=live.content["rows"][at]["row"])
    Chart(page, "Stacked").until("blocks", "rows => rows.reduce((n, r) => n + r.selected, 0) === 2")
    picture(page)


def test_a_report_of_the_quadratic_classifier(page, tmp_path):
    state = iw.widgets.State(TRAIN, "exercise", test=TEST, classifier="qda")
    open_page(page, state.to_html(), tmp_path)
    tab(page, "Train")
    accuracy = (
        iw.IntervalQDA().fit(TRAIN[list("xyz")], TRAIN["exercise"]).score(TRAIN, TRAIN["exercise"])
    )
    expect(page.get_by_role("row", name="Accuracy")).to_contain_text(f"{accuracy:.3f}")
    expect(page.get_by_role("row", name="Measured on")).to_contain_text("296 training rows")
    settle(page)


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    """Every app, and the first two tutorials: tests/test_notebooks.py runs them all."""
    root = tmp_path_factory.mktemp("host")
    for notebook in sorted(bundled("tutorials").glob("*.ipynb"))[:2]:
        shutil.copy(notebook, root)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(whole, "bundled", lambda _: root)
        assert main(["publish", "--output", str(root / "some" / "course")]) == 0
    return root / "some" / "course"


def test_no_page_names_a_folder_of_the_publisher(site):
    for path in site.glob("*.html"):
        text = path.read_text("utf-8")
        assert f"{tempfile.gettempdir()}/" not in text, path.name
        assert f"{Path.home()}/" not in text, path.name


def test_the_site_works_from_disk(page, site, picture):
    sizes = {path.stem: path.stat().st_size for path in site.glob("*.html")}
    pairs = [sizes[name] + sizes[f"{name}-2"] for name in ("rtt", "wifi")]
    assert max(*sizes.values(), *pairs) <= 10_000_000
    home = (site / "index.html").as_uri()
    page.goto(home)
    picture(page)
    pictures = page.get_by_role("link").filter(has_text="only a picture").get_by_role("heading")
    expect(pictures).to_have_text(
        ["Mallows playground", "Sandbox", "Simulation study", "Your data"]
    )
    links = page.get_by_role("link").evaluate_all("links => links.map((link) => link.href)")
    # All but the landing page, two apps' second pages, and the tutorials' old addresses.
    assert len(links) == len(sizes) - 3 - len(SUCCESSORS)
    for link in links:
        page.goto(link)
        name = link.rsplit("/")[-1].removesuffix(".html")
        if name in ("smartwatch", "credit_cards", "weather", "rtt", "wifi"):
            page.get_by_role("slider", name="δ").press("End")
            Chart(page, "Accuracy against").until("now", "rows => rows[0].delta === 0.25")
            settle(page)
        else:
            command = "lab" if name[0].isdigit() else f"app {name}"
            expect(page.get_by_text(f"ifda-widgets {command}").first).to_be_visible()
            live = name.startswith("01")
            expect(page.locator(".ifda-plot" if live else ".ifda-still").first).to_be_visible()
        picture(page, f"-{name}")
        page.get_by_role("link", name="All pages").click()
        expect(page).to_have_url(home)
    page.goto((site / "01_intervals_and_distance.html").as_uri())  # Its old address.
    expect(page).to_have_url((site / "02_intervals_and_distance.html").as_uri())
    expect(page.locator("math").first).to_be_visible()
    expect(page.locator("details details pre").first).to_be_attached()
    expect(page.locator("details pre:visible")).to_have_count(0)  # The solutions are folded.
    page.goto((site / "rtt.html").as_uri())
    page.get_by_role("link", name="To London").click()
    expect(page.locator(".ifda-live-accuracy b")).to_have_text("100%")
    assert Chart(page, "Timeline").rows("split")


def test_the_site_works_under_a_sub_path_on_a_phone(browser, site, picture):
    handler = functools.partial(SimpleHTTPRequestHandler, directory=site.parents[1])
    phone = Visitor(browser, viewport={"width": 390, "height": 760}, has_touch=True, is_mobile=True)
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            phone.page.goto(f"http://127.0.0.1:{server.server_port}/some/course/")
            phone.page.get_by_role("link", name="Smartwatch").first.tap()
            phone.page.get_by_role("button", name="End points").tap()
        finally:
            server.shutdown()
    accuracy, plane = phone.page.locator(".ifda-live-accuracy b"), Chart(phone.page, "Centre–width")
    expect(accuracy).to_have_text("93%")
    settle(phone.page)
    expect(accuracy).to_be_in_viewport(ratio=1)
    expect(plane.plot).to_be_in_viewport(ratio=0.8)
    assert phone.page.evaluate("document.documentElement.scrollWidth") == 390
    picture(phone.page)
    phone.page.goto((site / "01_why_widths.html").as_uri())
    charts = phone.page.locator(".jp-RenderedSVG :is(svg, img), .ifda-still img")
    rights = charts.evaluate_all("all => all.map((chart) => chart.getBoundingClientRect().right)")
    assert 300 < max(rights) <= 390
    phone.close()
    assert phone.faults == []
