"""What every host must do."""

import re
import tempfile
from functools import partial
from pathlib import Path

from playwright.sync_api import expect

import ifda_widgets as iw
from tests.browser import test_lessons, test_teaching
from tests.browser.driver import download, settle, tab

EXPLORER = """
import ifda_widgets as iw
watch = iw.datasets.load_smartwatch()
train, test = watch.query("person <= 5"), watch.query("person > 5")
explorer = iw.Explorer(train, "exercise", test=test, delta=0)
explorer
"""
_MORE_PAGES = """
from ifda_widgets.ui.base import Group
state = w.State(iw.datasets.load_smartwatch(), "exercise", groups="person", delta=0.25)
w.Tabs(pages | {
    "ratio": lambda: w.Steps("ratio"),
    "resampler": lambda: Group("stack", w.DeltaSlider(state), w.Resampler(state)),
    "sandbox": w.Sandbox,
    "your_data": w.YourData,
})
"""
TEACHING = test_teaching.PAGES + _MORE_PAGES
ABSENT = (
    "Python is not running behind this page, so the controls are off. Run the notebook to use them."
)
SILENT = (
    "Python does not answer, so the controls are off until it does. "
    "It is busy, out of reach, or has stopped."
)
BEHIND = " The faded figures may be from before your last change."
# A kernel may die before it has confirmed the last move. The line then warns of that too.
STOPPED = re.compile(
    f"^Python has stopped, so the controls are off. Run the notebook again to use them.({BEHIND})?$"
)
INK = {"light": "rgb(31, 35, 40)", "dark": "rgb(230, 232, 235)"}
CHART_INK = {"light": "#1f2328", "dark": "#e6e8eb"}

# The boxes that scroll or cut a widget. One that also holds the cell's code is the notebook's page.
_CUTTING = """(widget) => {
    const isPage = (node) => node.matches("body") ||
        node.querySelector(".CodeMirror, .cm-editor");
    const cutting = [];
    for (let node = widget; !isPage(node); node = node.parentElement) {
        const extra = Math.max(
            node.scrollHeight - node.clientHeight, node.scrollWidth - node.clientWidth);
        const isCut = extra > 2 && getComputedStyle(node).overflow !== "visible";
        if (isCut) cutting.push(node.className);
    }
    return cutting;
}"""


def accuracy(scope):
    return scope.locator(".ifda-live-accuracy b").first


def slider(scope):
    return scope.get_by_role("slider", name="δ").first


def drag_to_the_end(scope):
    slider(scope).hover(position={"x": 12, "y": 13})
    box, mouse = slider(scope).bounding_box(), slider(scope).page.mouse
    mouse.down()
    mouse.move(box["x"] + box["width"], box["y"] + 13, steps=8)
    mouse.up()


def assert_the_slider_works(scope):
    """The headline of the README: the smartwatch goes from 61% to 93%, and the charts follow."""
    expect(accuracy(scope)).to_have_text("61%")
    drag_to_the_end(scope)
    expect(accuracy(scope)).to_have_text("93%")
    mosaic = scope.locator('.ifda-chart[data-title^="Stacked"]').first
    expect(mosaic).to_contain_text("Arm raise taken for Row: 11")
    for plot in scope.locator(".ifda-explorer > .ifda-columns .ifda-plot").all():
        expect(plot.locator("canvas")).to_be_visible()
    expect(scope.locator(".ifda-kernel-notice, .ifda-error:visible")).to_have_count(0)


def assert_is_whole(scope):
    """No scroll box is round the Explorer, and its still is there but hidden."""
    assert scope.locator(".ifda-explorer").first.evaluate(_CUTTING) == []
    expect(scope.locator(".ifda-still").first).to_be_attached()
    expect(scope.locator(".ifda-still:visible")).to_have_count(0)


def assert_theme(scope, theme):
    expect(accuracy(scope).locator("..")).to_have_css("color", INK[theme])
    scope.locator(".ifda-plot").first.evaluate(
        """(host, ink) => new Promise(function check(done) {
            if (host.chart.view?.signal("ink") === ink) done();
            else requestAnimationFrame(() => check(done));
        })""",
        CHART_INK[theme],
    )


def assert_is_off(scope, why):
    """The Explorer's controls cannot be used, and one line says why."""
    explorer = scope.locator(".ifda-explorer").first
    expect(explorer.locator(".ifda-kernel-notice")).to_have_text([why])
    expect(explorer.locator(".ifda-kernel-notice")).to_be_visible()
    expect(slider(scope)).to_be_disabled()
    controls = ":is(input, select, button):enabled:not(.ifda-explain > *)"
    expect(explorer.locator(controls)).to_have_count(0)


def open_every_tab(page):
    """Each of these makes new widgets, in a callback."""
    explorer = page.locator(".ifda-explorer").first
    shows = {
        "Rectangles": '.ifda-chart[data-title^="Original"] canvas',
        "Variables": '.ifda-chart[data-title^="Coefficients"] canvas',
        "Farness": '.ifda-chart[data-title^="Silhouette"] canvas',
        "Tune": ".ifda-action button",
        "Compare": ".ifda-action button",
        "Export": ".ifda-upload",
    }
    for name, part in shows.items():
        tab(explorer, name)
        expect(explorer.locator(part).locator("visible=true").first).to_be_visible()
    explorer.get_by_role("button", name="More settings").click()
    expect(explorer.locator("td.ifda-ratio").first).to_contain_text("1.41")
    expect(explorer.locator(".ifda-error:visible")).to_have_count(0)


def save_and_open_again(page):
    """In the Export tab, files go both ways. Opening one makes the whole Explorer anew."""
    name, work = download(page, page.get_by_role("button", name="Save work").last.click)
    assert iw.Explorer.load(work).delta == 0.25
    _, report = download(page, page.get_by_role("button", name="HTML, this state").click)
    assert b"Accuracy" in report
    slider(page).press("Home")
    expect(accuracy(page)).to_have_text("61%")
    file = {"name": name, "mimeType": "application/zip", "buffer": work}
    page.get_by_label("Open saved work").set_input_files(file)
    expect(page.get_by_text(f"This is the saved work {name}.")).to_be_visible()
    expect(accuracy(page)).to_have_text("93%")


def your_data(page):
    table = iw.datasets.make_simulation("B")
    with tempfile.TemporaryDirectory() as folder:
        iw.write_intervals(table, Path(folder, "simulated.csv"))
        page.locator(".ifda-upload input").first.set_input_files(Path(folder, "simulated.csv"))
        page.get_by_role("button", name="Explore").click()
        expect(accuracy(page)).to_have_text(re.compile(r"\d+%"))


def use_each_teaching_widget(page, picture):
    result = page.locator(".ifda-result")
    uses = {
        name: partial(getattr(test_teaching, name), result=result)
        for name in ("playground", "dial", "microdata", "farness", "simulation")
    }
    uses |= {name: getattr(test_lessons, name) for name in ("ratio", "resampler", "sandbox")}
    for name, use in (uses | {"your_data": your_data}).items():
        tab(page, name)
        use(page)
        settle(page)
        expect(page.locator(".ifda-error:visible")).to_have_count(0)
        picture(page, f"-{name}")
