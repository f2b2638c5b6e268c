"""The Explorer and the HTML report in Firefox, with a real mouse."""

import pytest

import ifda_widgets as iw
from tests.browser.driver import serving, wait_until
from tests.browser.firefox import firefox

pytestmark = pytest.mark.browser
SLIDER = "document.querySelector('input[type=range][aria-label*=δ]')"
ACCURACY = "document.querySelector('.ifda-live-accuracy b')?.textContent"
DRAWN = """(hosts => hosts.length > 2 && hosts.every(h => h.chart?.view && !h.chart.busy))
    ([...document.querySelectorAll('.ifda-plot')].filter(h => h.clientWidth))"""


@pytest.fixture(scope="module")
def program(installed):
    return installed("firefox-esr", "firefox")


@pytest.fixture
def tab(program, tmp_path_factory):
    with firefox(program, tmp_path_factory.mktemp("profile")) as running:
        yield running
    assert running.faults == []


@pytest.fixture
def explorer():
    """The weather app's Explorer, whose numbers the browser must show."""
    opened = iw.Explorer(iw.datasets.load_weather(), target="season", test=0.3, groups="date")
    yield opened
    opened.close()


def plot(title):
    return f"document.querySelector('.ifda-chart[data-title^=\"{title}\"] .ifda-plot')"


def place(tab, element, across, down):
    box = tab.evaluate(f"{element}.getBoundingClientRect()")
    return box["x"] + across * box["width"], box["y"] + down * box["height"]


def move_delta_and_select(tab, explorer):
    tab.until(DRAWN)
    means = f"{plot('Centre–width')}.chart.view.data('means')[0].y"
    before = tab.evaluate(means)
    tab.drag(place(tab, SLIDER, 0.5, 0.5), place(tab, SLIDER, 1.02, 0.5))
    tab.until(f"{plot('Accuracy against')}.chart.view.data('now')[0]?.delta === 0.25")
    tab.until(f"{means} !== {before}")
    explorer.delta = 0.25
    tab.until(f"{ACCURACY} === '{explorer.diagnostics.accuracy:.0%}'")
    tab.until(DRAWN)
    class_map = plot("Class map")
    tab.drag(place(tab, class_map, 0.25, 0.2), place(tab, class_map, 0.8, 0.7))
    tab.until(f"{plot('Stacked')}.chart.view.data('blocks').some(block => block.selected)")


def test_the_explorer_works_and_its_kernel_ends_with_its_tab(tab, explorer):
    with serving("app", "weather", "--pool", 0) as server:
        tab.goto(server.url)
        move_delta_and_select(tab, explorer)
        assert server.kernels()
        tab.close_tab()
        wait_until(lambda: not server.kernels(), "the kernel to end", 60)


def test_the_report_is_live_from_a_file(tab, explorer, tmp_path):
    (tmp_path / "report.html").write_text(explorer.to_html(progress=False), encoding="utf-8")
    tab.goto((tmp_path / "report.html").as_uri())
    move_delta_and_select(tab, explorer)
