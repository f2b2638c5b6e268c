"""How long the Explorer takes to open on 50 variables, against one fit of the same table."""

import time
from functools import partial

import ipywidgets
import pandas as pd
from playwright.sync_api import Browser, sync_playwright

import ifda_widgets as iw
from ifda_widgets.charts.vega import vega_bundle
from ifda_widgets.common.messages import collecting
from tests.browser.driver import launch
from tests.problems import family_problem

from .measure import cpu_medians, verdict
from .painting import showing

VARIABLES = 50
TARGET = 1.5
# A family of simulated tables, a seed and δ. The last two values of δ belong to no named law.
CASES = (
    ("heavy ranges", 0, 1 / 12),
    ("weak separation", 1, 1 / 4),
    ("correlated", 2, 0.03),
    ("extremes of readings", 3, 0.15),
)
# The plane, the mosaic and the class map are the first screen's charts. The curve may come later.
_PAINTED = """() => {
  const drawn = document.querySelectorAll(".ifda-explorer > .ifda-columns .ifda-plot[data-stamp]");
  return drawn.length >= 3 && Date.now() / 1000;
}"""


def run() -> None:
    vega_bundle()  # It is built once on a machine, and that is no part of opening.
    with collecting(), sync_playwright() as playwright:
        browser = launch(playwright)
        for family, seed, delta in CASES:
            table = simulated_table(family, seed)
            fit, opening = cpu_medians(
                partial(iw.IFDA(delta).fit, table.drop(columns="class"), table["class"]),
                partial(_open_and_close, table, delta),
                repeats=3,
            )
            name = f"{family}, {table['class'].nunique()} classes, δ = {delta:.3g}"
            detail = f"{opening:.2f} s against {fit:.2f} s"
            verdict(f"{name}, Explorer(…) over the fit", opening / fit, detail, most=TARGET)
            painted = _seconds_to_paint(browser, family, seed, delta)
            detail = f"{painted:.1f} s"
            verdict(f"{name}, to paint over the fit", painted / fit, detail, most=TARGET)


def simulated_table(family: str, seed: int) -> pd.DataFrame:
    X, y = family_problem(family, seed, VARIABLES)
    table: pd.DataFrame = X.assign(**{"class": y})
    return table


def _open_and_close(table: pd.DataFrame, delta: float) -> None:
    iw.Explorer(table, "class", delta=delta).close()


def page_with_button(family: str, seed: int, delta: float) -> ipywidgets.VBox:
    """Run in the app's kernel. The button opens an Explorer, as running a cell would."""
    table = simulated_table(family, seed)
    button = ipywidgets.Button(description="Open")
    box = ipywidgets.VBox([button])

    def open_explorer(_: ipywidgets.Button) -> None:
        box.children = (iw.Explorer(table, "class", delta=delta),)

    button.on_click(open_explorer)
    return box


def _seconds_to_paint(browser: Browser, family: str, seed: int, delta: float) -> float:
    """Time an open page from the call of ``Explorer`` until the first screen's charts are drawn."""
    code = f"from benchmarks.opening import *\npage_with_button{(family, seed, delta)!r}"
    with showing(browser, code) as page:
        page.get_by_role("button", name="Open").click()
        start = time.time()
        painted_at: float = page.wait_for_function(_PAINTED).json_value()
    return painted_at - start
