"""The apps, as ``ifda-widgets app`` serves them."""

import io

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect

import ifda_widgets as iw
from ifda_widgets.io.limits import MAX_BYTES
from tests.browser.driver import (
    Chart,
    Visitor,
    download,
    more_settings,
    serving,
    settle,
    tab,
)
from tests.test_promises import INTERFACES

pytestmark = pytest.mark.browser


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    """No downloaded data is at hand here, as on a lecture hall's Wi-Fi."""
    empty = tmp_path_factory.mktemp("no-data")
    with serving("app", IFDA_DATA_DIR=str(empty), IFDA_CACHE_DIR=str(empty)) as running:
        yield running


def open_app(page, server, title):
    page.goto(server.url)
    page.get_by_role("link", name=title).click()
    expect(page.get_by_role("heading", name=title)).to_be_visible()


def upload(page, name, text, button="Upload a file"):
    page.get_by_label(button).set_input_files(
        {"name": name, "mimeType": "text/csv", "buffer": text.encode()}
    )


def move_delta(page):
    plane = Chart(page, "Centre–width")
    before = plane.rows("means")[0]["y"]
    page.get_by_role("slider", name="δ").fill("0.4")  # The knob's place is √δ.
    plane.until("means", f"rows => rows[0].y !== {before}")
    Chart(page, "Accuracy against").until("now", "rows => rows[0].delta === 0.16")
    settle(page)


def test_the_landing_page(page, server, picture):
    page.goto(server.url)
    expect(page.get_by_role("link")).to_have_count(9)
    expect(page.get_by_role("link").first).to_contain_text("Smartwatch")
    pictures = page.locator("main a > svg")
    assert len(set(pictures.evaluate_all("all => all.map((svg) => svg.innerHTML)"))) == 9
    assert pictures.first.bounding_box()["height"] > 100
    for title in ("Credit cards", "Simulation study", "Redirected internet traffic", "Wi-Fi"):
        expect(page.get_by_role("link", name=title).locator("svg")).to_contain_text("Simulated")
    picture(page)


def test_each_app_links_back_to_the_landing_page(page, server):
    page.goto(server.url)
    for title in page.locator("main h2").all_inner_texts():
        page.get_by_role("link", name=title).click()
        expect(page.locator(".ifda").first).to_be_visible()
        page.get_by_role("link", name="All apps").click()
        expect(page).to_have_url(f"{server.url}/")


def test_the_playground(page, server, picture):
    open_app(page, server, "Mallows playground")
    page.get_by_role("slider", name="B, upper").fill("16")
    expect(page.locator(".ifda-result")).to_contain_text("d = 8.00")
    settle(page)
    picture(page)


def test_credit_cards_fall_back_under_a_banner(page, server, picture):
    open_app(page, server, "Credit cards")
    expect(page.locator(".ifda-warning")).to_contain_text("These figures are simulated")
    move_delta(page)
    expect(page.get_by_text("DataWarning")).to_have_count(0)
    picture(page)


def test_visitors_to_the_weather_have_their_own_state(page, browser, server, picture):
    other = Visitor(browser)
    for each in (page, other.page):
        open_app(each, server, "New York weather")
    move_delta(page)
    more_settings(other.page)
    other.page.get_by_label("Outliers, τ").select_option("0.9")
    expect(Chart(other.page, "Class map").plot).to_have_attribute("data-stamp", "1")
    expect(other.page.locator(".ifda-law")).to_have_text("Uniform")
    other.close()
    assert other.faults == []
    picture(page)


def test_the_simulation(page, server, picture):
    page.set_viewport_size({"width": 1366, "height": 1250})
    open_app(page, server, "Simulation study")
    page.get_by_role("button", name="whole study").click()
    expect(page.get_by_role("row", name="1 − ACV 0.2")).to_contain_text("(0.1126)")
    page.wait_for_function("[...document.querySelectorAll('.ifda-plot')].at(-1).chart.view")
    picture(page)


def test_rtt_and_its_timeline(page, server, picture):
    page.set_viewport_size({"width": 1366, "height": 1150})
    open_app(page, server, "Redirected internet traffic")
    move_delta(page)
    tab(page, "To London, with a late drift")
    expect(page.locator(".ifda-live-accuracy b")).to_have_text("100%")
    tab(page, "Timeline")
    timeline, times = Chart(page, "Timeline"), iw.datasets.make_rtt("London")["time"]
    assert timeline.rows("split")[0]["time"] == times[6860].timestamp() * 1000
    picture(page)
    timeline.drag(*((times[row].timestamp() * 1000, 100) for row in (9200, 11000)))
    Chart(page, "Stacked").until(
        "blocks", "rows => Math.abs(rows.reduce((n, r) => n + r.selected, 0) - 1800) < 40"
    )


def test_your_data_from_a_messy_file_to_a_second_one(page, server, picture):
    page.set_viewport_size({"width": 1366, "height": 1250})
    rng, kinds = np.random.default_rng(0), np.arange(40) % 2
    low = (rng.normal(size=40) + 3 * kinds).round(2)
    table = pd.DataFrame(
        {
            "id": [f"=s{j}" for j in range(40)],
            "kind": np.where(kinds, "oak", "elm"),
            "short": low,
            "tall": low + rng.integers(1, 5, 40),
        }
    )
    table.loc[3, "tall"] = -50
    open_app(page, server, "Your data")
    upload(
        page, "trees.csv", "Simulated trees\n\n" + table.to_csv(sep=";", decimal=",", index=False)
    )
    expect(page.locator(".ifda-warning")).to_contain_text("No intervals were found")
    expect(page.get_by_label("Separator")).to_have_count(0)
    page.get_by_role("button", name="Pair column short").click()
    page.get_by_role("button", name="Pair column tall").click()
    expect(page.locator(".ifda-error:visible")).to_contain_text("above its upper bound in row 3")
    picture(page, "-stopped")
    page.get_by_role("button", name="Drop this row").click()
    page.get_by_role("button", name="Reading options").click()
    expect(page.get_by_label("Reversed bounds").locator(":checked")).to_have_text("Drop the row")
    expect(page.locator(".ifda-warning")).to_contain_text("Dropped 1 of 40 rows")
    expect(page.get_by_label("Label", exact=True).locator(":checked")).to_have_text("kind")
    page.get_by_role("button", name="Explore").click()
    expect(page.locator(".ifda-live-accuracy")).to_contain_text("39 training rows")

    upload(page, "more.csv", "id,short,tall\n=new,-1,1\nother,4,6", "Classify a second file")
    expect(page.locator(".ifda-live-accuracy")).to_contain_text("2 new rows, without labels")
    tab(page, "Ratio against δ")
    expect(page.get_by_text("39 training rows", exact=True)).to_have_count(1)
    expect(page.get_by_text("Reading…").locator("visible=true")).to_have_count(0)
    settle(page)
    picture(page)
    name, content = download(page, page.get_by_role("button", name="Download these rows").click)
    rows = pd.read_excel(io.BytesIO(content), engine="calamine")[
        ["id", "short", "predicted"]
    ].values.tolist()
    assert (name, rows) == ("more classified.xlsx", [["=new", -1, "elm"], ["other", 4, "oak"]])
    tab(page, "Export")
    results = pd.read_csv(
        io.BytesIO(download(page, page.get_by_role("button", name="CSV, all rows").click)[1])
    )
    assert results.query("rows == 'new'")[["id", "predicted"]].values.tolist() == [
        ["'=new", "elm"],
        ["other", "oak"],
    ]


def test_your_data_aggregates_readings_and_takes_large_files(page, server, tmp_path, picture):
    open_app(page, server, "Your data")
    with open(tmp_path / "huge.csv", "wb") as file:
        file.truncate(MAX_BYTES + 2**20)
    page.get_by_label("Upload a file").set_input_files(tmp_path / "huge.csv")
    expect(page.locator(".ifda-error:visible")).to_contain_text(
        "201 MB, past the limit of 200 MB, and was not sent"
    )

    rng, batch = np.random.default_rng(0), np.arange(260_000) // 1000
    text = pd.DataFrame(
        {
            "batch": batch,
            "class": np.where(batch % 2, "a", "b"),
            "u": rng.normal(batch % 2),
            "v": rng.normal(size=len(batch)),
        }
    ).to_csv(index=False)
    assert len(text) > 11 * 2**20
    upload(page, "simulated readings.csv", text)
    expect(page.get_by_text("260,000 rows")).to_be_visible()
    page.get_by_label("Raw readings? Group them by").first.click()
    page.get_by_role("checkbox", name="batch").check()
    expect(page.get_by_text("260 rows · 4 columns · 2 interval")).to_be_visible()
    page.get_by_label("Held out for testing").select_option("50%")
    page.get_by_role("button", name="Explore").click()
    expect(page.locator(".ifda-live-accuracy")).to_contain_text("130 test rows")
    settle(page)
    picture(page)


def test_your_data_offers_the_smartwatch(page, server, picture):
    open_app(page, server, "Your data")
    page.get_by_label("Or try").select_option("Smartwatch exercises")
    expect(page.get_by_text("Left wrists mirror")).to_be_visible()
    page.get_by_role("button", name="Explore").click()
    expect(page.locator(".ifda-legend")).to_contain_text("Pendulum")
    settle(page)
    picture(page)


def test_your_data_mends_a_file_by_buttons_and_keeps_its_place(page, browser, server, picture):
    page.set_viewport_size({"width": 1366, "height": 1250})
    rng, kinds = np.random.default_rng(0), np.arange(200) % 2
    low = (rng.normal(size=200) + 2 * kinds).round(2)
    table = pd.DataFrame({"site": np.arange(200) // 10, "kind": np.where(kinds, "oak", "<b>elm")})
    table = table.assign(GirthLowCm=low, GirthHighCm=low + 1 + kinds, bark_min="", bark_max="")
    table.loc[[3, 4, 5], ["GirthLowCm", "GirthHighCm"]] = -9999
    open_app(page, server, "Your data")
    upload(page, "simulated trees.csv", table.to_csv(index=False))
    page.get_by_role("button", name="Leave out 'bark'").click()
    page.get_by_role("button", name="Keep each site whole").wait_for()
    picture(page, "-read")
    page.get_by_role("button", name="Keep each site whole").click()
    expect(page.get_by_label("Groups to keep whole").locator(":checked")).to_have_text("site")
    page.get_by_role("button", name="Explore").click()
    move_delta(page)
    tab(page, "Farness")
    Chart(page, "Silhouettes")
    page.get_by_role("button", name="Treat -9999 as missing").click()
    expect(page.get_by_text("still shows the table as it was")).to_be_visible()
    picture(page, "-stopped")
    page.get_by_role("button", name="Drop these 3 rows").click()
    expect(page.get_by_text("197 rows · 3 columns")).to_be_visible()
    expect(page.get_by_text("still shows the table as it was")).to_have_count(0)
    Chart(page, "Accuracy against").until("now", "rows => rows[0].delta === 0.16")
    expect(page.get_by_role("radio", name="Farness", exact=True)).to_be_checked()
    page.get_by_role("button", name="Reading options").click()
    expect(page.get_by_role("button", name="-9999 is not missing")).to_be_visible()
    settle(page)
    picture(page)

    name, saved = download(page, page.get_by_role("button", name="Save work").click)
    headline = page.locator(".ifda-live-accuracy").text_content()
    other = Visitor(browser)
    open_app(other.page, server, "Your data")
    other.page.get_by_label("Open saved work").set_input_files(
        {"name": name, "mimeType": "application/zip", "buffer": saved}
    )
    expect(other.page.locator(".ifda-live-accuracy")).to_have_text(headline)
    Chart(other.page, "Accuracy against").until("now", "rows => rows[0].delta === 0.16")
    settle(other.page)
    picture(other.page, "-opened")
    other.close()
    assert other.faults == []


def test_your_data_cuts_a_log_into_days(page, server, picture):
    stamps = pd.date_range("2024-03-01", periods=24 * 60, freq="h", tz="Europe/Lisbon")
    rng = np.random.default_rng(0)
    rooms = [
        pd.DataFrame({"stamp": stamps, "room": room, "heat": rng.normal(20, spread, len(stamps))})
        for room, spread in (("cellar", 1), ("loft", 3))
    ]
    open_app(page, server, "Your data")
    upload(page, "simulated log.csv", pd.concat(rooms).to_csv(index=False))
    page.get_by_role("button", name="One interval a day for each room").click()
    expect(page.get_by_text("follow the UTC clock")).to_be_visible()
    picture(page)
    page.get_by_label("Time zone").select_option("Europe/Lisbon")
    expect(page.get_by_text("122 rows · 3 columns · 1 interval")).to_be_visible()
    page.get_by_label("One interval every").select_option("Week")
    expect(page.get_by_text("20 rows · 3 columns · 1 interval")).to_be_visible()


def test_app_opens_straight_on_a_file(page, tmp_path):
    iw.write_intervals(iw.datasets.make_simulation(), tmp_path / "simulated.xlsx")
    with serving("app", tmp_path / "simulated.xlsx", "--pool", 0) as running:
        page.goto(running.url)
        expect(page.locator(".ifda-live-accuracy")).to_contain_text("75 test rows")
        page.close()


@pytest.mark.parametrize(
    "route", sorted({route for each in INTERFACES.values() for route in each["routes"]})
)
def test_a_released_route_still_answers(server, route):
    assert ("Classifying intervals" if route == "/" else "widget-view+json") in server.get(route)
