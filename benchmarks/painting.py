"""From the slider to paint in Chromium, against the same views through ``alt.JupyterChart``."""

import gc
import statistics
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

import altair as alt
import ipywidgets
import numpy as np
import psutil
from playwright.sync_api import sync_playwright

import ifda_widgets as iw
from ifda_widgets.explorer.view import View
from ifda_widgets.ui.base import Group
from tests.browser.driver import Visitor, launch, serving, write_notebook

from .measure import RTT_TEST, RTT_TRAIN, rtt_rows, verdict

SIZES = {"small": "36 rows", "rtt": "RTT size", "large": "ten times RTT size"}
_MOVES = 41
# Both pages are timed alike: until each of the four charts' canvases has been drawn on since the
# move, and the browser has come round to the next frame.
_WATCH = """
const clear = CanvasRenderingContext2D.prototype.clearRect;
CanvasRenderingContext2D.prototype.clearRect = function (...args) {
  globalThis.onDraw?.(this.canvas);
  return clear.apply(this, args);
};
"""
_MOVE = """([delta, isTyped]) => new Promise((resolve, reject) => {
  const drawn = new Set();
  setTimeout(() => reject(new Error(`only ${drawn.size} charts were drawn`)), 20000);
  const control = document.querySelector(isTyped ? "[role=spinbutton]" : "input[type=range]");
  const start = performance.now();
  globalThis.onDraw = (canvas) => {
    drawn.add(canvas.closest(".lm-Widget"));
    if (drawn.size < 4) return;
    globalThis.onDraw = null;
    requestAnimationFrame(() => setTimeout(() => resolve(performance.now() - start)));
  };
  control.value = isTyped ? delta : Math.sqrt(delta);
  control.dispatchEvent(new Event(isTyped ? "change" : "input", { bubbles: true }));
})"""
_IS_AT_REST = """!document.body.innerText.includes("is being computed")
  && !document.querySelector("[data-work-ahead]:not([data-work-ahead='0'])")"""
_REST = "new Promise((resolve) => requestIdleCallback(() => setTimeout(resolve, 150)))"


def explorer(size: str) -> iw.Explorer:
    if size == "small":
        cards = iw.datasets.load_credit_card(fallback=True)
        return iw.Explorer(cards, "user", ["Food", "Gas"], tau=0.95)
    factor = 10 if size == "large" else 1
    rows = rtt_rows(factor * (RTT_TRAIN + RTT_TEST))
    train = rows.iloc[: factor * RTT_TRAIN]
    test = rows.iloc[factor * RTT_TRAIN :]
    whole = iw.Explorer(train, "relay", test=test, n_components=8)
    whole.map_class = "Regular"  # The largest class, so the most to draw.
    return whole


def through_jupyter_chart(whole: iw.Explorer) -> iw.Explorer:
    """Swap each live chart for a JupyterChart. Fitting, thinning and layout stay the same."""
    alt.JupyterChart.enable_offline()

    def swap(widget: Any) -> Any:
        if isinstance(widget, Group):
            widget.children = tuple(map(swap, widget.children))
        if not isinstance(widget, View):
            return widget
        # Our own page asks for these pieces by itself.
        while widget.content.get("pending") or widget.work_ahead:
            widget.on_more()
        chart = alt.JupyterChart(
            widget.chart, embed_options={"renderer": "canvas", "actions": False}
        )

        def redraw(figure: Any, stamp: int, **_: Any) -> None:
            chart.chart = figure.chart(280).properties(usermeta={"stamp": stamp})

        widget.draw = redraw  # type: ignore[method-assign, assignment]
        return chart

    swap(whole)
    return whole


def run(*sizes: str) -> None:
    """Time the given ones of ``SIZES``. With none, time all, and check the memory too."""
    if unknown := set(sizes) - set(SIZES):
        raise SystemExit(f"No size {', '.join(unknown)}. Choose among {', '.join(SIZES)}.")
    with sync_playwright() as playwright:
        browser = launch(playwright)
        for size in sizes or SIZES:
            whole = f"explorer({size!r})"
            if size == "large":
                (usual, large), _ = _slider_to_paint(browser, "explorer('rtt')", whole)
                detail = f"{large:.0f} ms against {usual:.0f} ms"
                work = f"slider to paint, {SIZES[size]}, over RTT size"
                verdict(work, large / usual, detail, most=2)
                continue
            both = _slider_to_paint(browser, whole, f"through_jupyter_chart({whole})")
            for way, (ours, theirs) in zip(("slider", "typed δ"), both, strict=True):
                detail = f"{ours:.0f} ms against {theirs:.0f} ms"
                work = f"{way} to paint, {SIZES[size]}, times as fast"
                verdict(work, theirs / ours, detail, least=5)
    if not sizes:
        _a_thousand_moves()


def _slider_to_paint(browser: Any, *expressions: str) -> list[list[float]]:
    """Return each page's median ms for the slider, and for a typed δ that is not solved ahead.

    The pages take turns, so that they share any slow spell.
    """
    with ExitStack() as stack:
        pages = []
        for expression in expressions:
            code = f"from benchmarks.painting import *\n{expression}"
            page = stack.enter_context(showing(browser, code))
            page.wait_for_function("document.querySelectorAll('canvas').length >= 4")
            page.wait_for_function(_IS_AT_REST)
            page.evaluate(_REST)
            pages.append(page)
        medians = []
        for is_typed in (False, True):
            times: list[list[float]] = [[] for _ in pages]
            for delta in np.linspace(0.0651, 0.4951, _MOVES + 3) ** 2:
                for page, record in zip(pages, times, strict=True):
                    record.append(page.evaluate(_MOVE, [float(delta), is_typed]))
                    page.evaluate(_REST)
            medians.append([statistics.median(record[3:]) for record in times])
    return medians


@contextmanager
def showing(browser: Any, code: str) -> Iterator[Any]:
    """Serve one cell of code as an app, and give the page that is opening it."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "timed.ipynb"
        write_notebook(path, code)
        with serving(
            "app", path, "--pool", "0", PYTHONPATH=str(Path(__file__).parents[1])
        ) as server:
            visitor = Visitor(browser)
            visitor.page.add_init_script(_WATCH)
            visitor.page.goto(server.url)
            yield visitor.page
            visitor.close()


def _a_thousand_moves() -> None:
    whole = explorer("rtt")
    readings = []
    for count in (200, 1000):
        for delta in np.random.default_rng(count).uniform(0, 0.25, count):
            whole.delta = float(delta)
        gc.collect()
        widgets = sum(isinstance(thing, ipywidgets.Widget) for thing in gc.get_objects())
        readings.append((psutil.Process().memory_info().rss / 2**20, widgets))
    (before, few), (after, many) = readings
    detail = f"{before:.0f} MB to {after:.0f} MB; {few} widgets to {many}"
    verdict("1,000 moves at RTT size, memory after over before", after / before, detail, most=1.02)
