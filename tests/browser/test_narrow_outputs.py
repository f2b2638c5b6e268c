"""In an output of 700 to 1,000 px, no label overlaps another and no title is cut."""

import ast
import json
import re
from functools import partial
from pathlib import Path

import altair as alt
import nbformat
import pytest
from playwright.sync_api import expect

import ifda_widgets as iw
from ifda_widgets.teaching.sandbox.challenges import PRESETS
from tests.browser.driver import Chart, more_settings, showing, tab
from tests.test_notebooks import TUTORIALS

pytestmark = pytest.mark.browser

DETECTOR = Path(__file__).with_name("legibility.js").read_text("utf-8")
WIDTHS = (700, 850, 1000)  # At 850, three charts just fit side by side.
# Two frames pass first, in which the charts hear of a new width.
IS_DRAWN = """async (root) => {
    const frame = () => new Promise(requestAnimationFrame);
    const isDrawn = (host) => !host.clientWidth || (host.chart.view && !host.chart.busy);
    do await frame().then(frame);
    while (![...root.querySelectorAll(".ifda-plot")].every(isDrawn));
}"""


class Inspector:
    """Narrows an output, as a notebook does, while the window stays wide."""

    def __init__(self, page, picture):
        self.page, self.picture, self.faults = page, picture, {}
        self.widths = list(WIDTHS)
        page.set_viewport_size({"width": 1500, "height": 3000})

    def look(self, name):
        output = self.page.locator(".jp-OutputArea").first
        for width in self.widths:
            output.evaluate(f"output => output.style = 'flex: none; width: {width}px'")
            assert output.bounding_box()["width"] == width
            output.evaluate(IS_DRAWN)
            for fault in output.evaluate(DETECTOR):
                self.faults.setdefault(fault, f"{name} at {width}: {fault}")
            self.picture(output, f"-{name}-{width}")
        self.widths.reverse()  # The next view is first seen as it was built, with no resizing.

    def finish(self):
        expect(self.page.locator(".ifda-error:visible")).to_have_count(0)
        if self.faults:
            pytest.fail("\n".join(self.faults.values()), pytrace=False)


@pytest.fixture
def inspector(page, picture):
    return Inspector(page, picture)


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


TABLES = """
import numpy as np, ifda_widgets as iw

def simulated(names, shares, variables):
    rng = np.random.default_rng(0)
    codes = np.repeat(np.arange(len(names)), shares)
    centres = 2 * rng.normal(size=(len(names), 3))[codes] + rng.normal(size=(len(codes), 3))
    table = iw.from_centres(centres, rng.uniform(1, 3, centres.shape), names=variables)
    table["label"] = np.array(names)[codes]
    table.index = [f"Sample {row} of the second survey" for row in range(len(codes))]
    table.attrs["simulated"] = True
    return table

long = simulated(
    [
        "Broad-leaved deciduous woodland",
        "Coniferous plantation, recently felled",
        "Improved grassland",
        "Mountain heath and willow scrub",
        "Saltmarsh, mudflats and other land that the highest tides of the year cover for an hour",
        "Suburban gardens and allotments",
    ],
    [150, 12, 12, 60, 12, 40],
    [f"Daily temperature of the soil at {depth} cm (degrees Celsius)" for depth in (5, 20, 50)],
)
months = "January February March April May June July August September October November December"
twelve = simulated(months.split(), [20] * 12, ["a", "b", "c"])
districts = [f"Northern district {code}" for code in range(30)]
many = simulated(districts, [300] + [8] * 29, ["a", "b", "c"])
"""
EXPLORERS = {
    "smartwatch": """
watch = iw.datasets.load_smartwatch()
iw.Explorer(watch.query("person <= 5"), "exercise", test=watch.query("person > 5"), delta=0)""",
    "rtt": 'iw.Explorer(iw.datasets.make_rtt()[::4], "relay", time="time", test=0.4)',
    "long": 'iw.Explorer(long, "label")',
    "twelve": 'iw.Explorer(twelve, "label")',
    "many": 'iw.Explorer(many, "label")',
}


@pytest.mark.parametrize("data", EXPLORERS)
def test_the_explorer(page, inspector, data, tmp_path):
    with showing(page, "voila", tmp_path, TABLES + EXPLORERS[data]):
        Chart(page, "Accuracy against").until("curve", "rows => rows.at(-1)?.delta === 0.25")
        page.locator(".ifda-table tbody button").first.click()
        Chart(page, "Why this class?")
        Chart(page, "Its intervals")
        inspector.look("first")
        more_settings(page)
        expect(page.locator(".ifda-ratios")).to_be_visible()
        tab(page, "Ratio against δ")
        Chart(page, "Ratio against")
        pages = {
            "Errors by": ["Errors by column"],
            "Rectangles": ["Discriminant space", "Original space"],
            "Variables": ["Coefficients"],
            "Farness": ["Farness from", "Silhouettes"],
        }
        if data == "rtt":
            pages["Timeline"] = ["Timeline"]
        if data == "long":
            pages |= {"Tune": ["Cross-validated"], "Compare": ["Classifiers"], "Export": []}
        for name, titles in pages.items():
            tab(page, name)
            if name in ("Tune", "Compare"):
                press(page, name)
            if name == "Export":
                press(page, "Show Python code")
                expect(page.locator(".ifda-code")).to_be_visible()
            for title in titles:
                Chart(page, title)
            inspector.look(name)
        if data == "long":
            tab(page, "IntervalQDA")
            expect(Chart(page, "Centre–width").frame).to_contain_text("has no directions")
            inspector.look("qda")
        inspector.finish()


LESSONS = """
from ipywidgets import VBox
from ifda_widgets.teaching.windows.widget import Opening
w = iw.widgets
state = w.State(long, "label")

def resampler():
    widget = w.Resampler(state)
    widget.resample(10)
    return widget

w.Tabs({
    "playground": w.MallowsPlayground,
    "opening": lambda: Opening("Smartwatch", "", iw.datasets.load_smartwatch(microdata=True)),
    "dial": w.DirectionDial,
    "microdata": lambda: w.MicrodataView(
        iw.datasets.load_smartwatch(microdata=True).query("person == 1"),
        by=["person", "arm", "exercise", "window"],
    ),
    "farness": lambda: w.FarnessView(state),
    "resampler": resampler,
    "alone": lambda: VBox([w.DeltaSlider(state), w.Ratios(state), w.Mosaic(state)]),
    "simulation": w.SimulationLab,
    "sandbox": w.Sandbox,
    **{story: lambda story=story: w.Steps(story) for story in ("ratio", "class_map", "mosaic")},
})
"""


def test_the_teaching_widgets(page, inspector, tmp_path):
    last_charts = {
        "playground": "Their quantile",
        "opening": "Readings become",
        "dial": "The ratio at",
        "microdata": "Where readings",
        "farness": "After the",
        "resampler": "The best δ",
        "alone": "Stacked",
        "simulation": "Test scores",
    }
    with showing(page, "voila", tmp_path, TABLES + LESSONS):
        for name, title in last_charts.items():
            tab(page, name)
            Chart(page, title)
            if name == "simulation":
                press(page, "Run the paper's whole study")
                expect(page.locator(".ifda-table")).to_be_visible()
            inspector.look(name)
        tab(page, "sandbox")
        Chart(page, "Your rectangles")
        for number, (key, preset) in enumerate(PRESETS.items()):
            page.get_by_label("Preset").select_option(index=number)
            expect(page.locator(".ifda-challenge")).to_contain_text(preset.task)
            inspector.look(f"sandbox-{key}")
        for story, count in {"ratio": 9, "class_map": 7, "mosaic": 6}.items():
            tab(page, story)
            steps = page.locator(".ifda-dots button")
            expect(steps).to_have_count(count)
            for number, step in enumerate(steps.all(), 1):
                working = page.locator(".ifda-working").all_inner_texts()
                step.click()
                expect(page.locator(".ifda-step-title")).to_have_text(step.get_attribute("title"))
                if number > 1:  # A step's arithmetic comes after its figures.
                    expect(page.locator(".ifda-working")).not_to_have_text(working)
                inspector.look(f"{story}-{number}")
        inspector.finish()


def test_the_upload_app(page, inspector, tmp_path):
    tables = {}
    exec(TABLES, tables)
    file = tmp_path / "Simulated land cover, from the second survey of the soil (final copy).csv"
    iw.write_intervals(tables["long"], file)
    with showing(page, "voila", tmp_path, "import ifda_widgets as iw; iw.widgets.YourData()"):
        expect(page.get_by_label("Upload a file")).to_be_attached()
        inspector.look("empty")
        page.get_by_label("Upload a file").set_input_files(file)
        expect(page.get_by_role("button", name="Explore")).to_be_visible()
        for fold in page.locator(".ifda-folder").all():
            fold.click()
        expect(page.get_by_label("Separator")).to_be_visible()
        inspector.look("read")
        press(page, "Explore")
        Chart(page, "Class map")
        inspector.look("explored")
        inspector.finish()


def pictures_of(tutorial):
    """Run a tutorial as far as its last chart, and return the charts' outputs."""
    cells = [cell.source for cell in nbformat.read(tutorial, 4).cells if cell.cell_type == "code"]
    while cells and not re.search(r"iw\.charts\.|alt\.Chart", cells[-1]):
        cells.pop()
    shown = []
    names = {"display": lambda *outputs: shown.extend(outputs)}
    for cell in cells:
        *statements, last = ast.parse(cell).body
        sources = [*map(ast.unparse, statements), ast.unparse(last)]
        if isinstance(last, ast.Expr):
            sources[-1] = f"display({sources[-1]})"
        for source in sources:
            if not re.match(r"display\(iw\.(widgets|Explorer)", source):
                exec(source, names)
    charts = [output for output in shown if isinstance(output, alt.TopLevelMixin)]
    return [chart._repr_mimebundle_() for chart in charts]


@pytest.mark.filterwarnings("ignore::ifda_widgets.DataWarning")
def test_the_tutorials_charts(page, inspector, tmp_path, monkeypatch):
    monkeypatch.setenv("IFDA_DATA_DIR", str(tmp_path))
    monkeypatch.setattr(iw, "IFDACV", partial(iw.IFDACV, cv=2), raising=False)  # For speed.
    with alt.renderers.enable("default"):  # A tutorial chooses another, which this undoes.
        bundles = [bundle for tutorial in TUTORIALS for bundle in pictures_of(tutorial)]
    assert len(bundles) > 20
    (tmp_path / "bundles.json").write_text(json.dumps(bundles))
    cell = "import json\nfor bundle in json.load(open('bundles.json')): display(bundle, raw=True)"
    with showing(page, "lab", tmp_path, cell):
        page.set_viewport_size({"width": 1500, "height": 15_000})
        expect(page.locator(".jp-OutputArea-output:has(img)")).to_have_count(len(bundles))
        inspector.widths = [min(WIDTHS)]  # A picture that fits there fits anywhere.
        inspector.look("charts")
        inspector.finish()
