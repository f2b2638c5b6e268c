"""Make the pictures in the README, the docs and the landing page. Run ``make pictures``."""

from pathlib import Path

from playwright.sync_api import sync_playwright

import ifda_widgets as iw
from docs.card_pictures import cards
from tests.browser.driver import Chart, Visitor, launch, serving, settle

FOLDER = Path(__file__).parent / "pictures"


def charts() -> None:
    weather = iw.datasets.load_weather().query("airport == 'JFK'")
    X, y = weather.select_dtypes("interval"), weather["season"]
    model = iw.IFDA().fit(X, y)
    report = model.diagnose(X, y, tau=0.95)
    report.caption = "365 training rows"
    pictures = {
        "mosaic": iw.charts.mosaic(report) | iw.charts.class_map(report, "Spring"),
        "farness": iw.charts.farness(report) | iw.charts.silhouette(report),
        "space": iw.charts.projection(model, X[::5], y[::5]) | iw.charts.coefficients(model),
        "why": iw.charts.explanation(model, X.loc[["JFK 2013-05-21"]]),
        "timeline": iw.charts.timeline(model, X, y, weather["date"], tau=0.95),
    }
    for name, chart in pictures.items():
        chart.save(FOLDER / f"{name}.png", scale_factor=1)


def plane() -> None:
    watch = iw.datasets.load_smartwatch()
    train, test = watch.query("person <= 5"), watch.query("person > 5")
    flat, lifted = (
        iw.charts.centre_width_plane(
            iw.IFDA(delta).fit(train[["x", "y", "z"]], train["exercise"]), test, test["exercise"]
        )
        for delta in (0, 0.25)
    )
    (flat | lifted).save(FOLDER / "plane.png", scale_factor=1)


def errors_and_close_up() -> None:
    watch = iw.datasets.load_smartwatch()
    train = watch.query("person <= 5")
    test = watch.query("person > 5")
    state = iw.widgets.State(train, "exercise", test=test, groups="person", delta=0.25)
    iw.widgets.ErrorsBy(state).chart.save(FOLDER / "errors_by.png", scale_factor=1)
    state = iw.widgets.State(iw.datasets.make_rtt("Hong Kong"), "relay", time="time", test=0.4)
    iw.widgets.CentreWidthPlane(state).chart.save(FOLDER / "close_up.png", scale_factor=1)


def explorer() -> None:
    with serving("app", "smartwatch") as server, sync_playwright() as playwright:
        page = Visitor(launch(playwright)).page
        page.goto(server.url)
        page.get_by_role("button", name="End points").click()
        curve = Chart(page, "Accuracy against")
        curve.until("now", "rows => rows[0].delta === 0.25")
        curve.until("curve", "rows => rows.at(-1)?.delta === 0.25")
        page.mouse.move(0, 0)
        settle(page)
        page.screenshot(
            path=FOLDER / "explorer.png", clip={"x": 10, "y": 6, "width": 1346, "height": 716}
        )


if __name__ == "__main__":
    FOLDER.mkdir(exist_ok=True)
    cards()
    charts()
    plane()
    errors_and_close_up()
    explorer()
