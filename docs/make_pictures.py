"""Make the pictures in the README and the docs, from the bundled data. Run ``make pictures``."""

from pathlib import Path

from playwright.sync_api import sync_playwright

import ifda_widgets as iw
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


def explorer() -> None:
    with serving("app", "weather") as server, sync_playwright() as playwright:
        page = Visitor(launch(playwright)).page
        page.set_viewport_size({"width": 1180, "height": 900})
        page.goto(server.url)
        Chart(page, "Stacked").click(0.38, 0.1)
        Chart(page, "Class map").until("points", "rows => rows[0].true === 'Spring'")
        page.get_by_label("Selection").select_option("None")
        Chart(page, "Class map").until("points", "rows => rows.every(row => row.lit)")
        page.mouse.move(0, 0)
        settle(page)
        page.screenshot(
            path=FOLDER / "explorer.png", clip={"x": 10, "y": 62, "width": 1160, "height": 578}
        )


if __name__ == "__main__":
    FOLDER.mkdir(exist_ok=True)
    charts()
    explorer()
