"""A page opens however late its parts come, gets shared code once, and says when it cannot open."""

import re

import pytest
from playwright.sync_api import expect

from tests.browser.driver import Chart, Visitor, lab_menu, showing
from tests.browser.hosts import checks

pytestmark = pytest.mark.browser

# The widget manager looks for a model between pauses of 100 ms, for two seconds. This makes its
# first pause last as it does on a busy machine: until the models have come, and the time is up.
ONE_LONG_PAUSE = """
const later = setTimeout;
globalThis.setTimeout = (wake, ms, ...more) => {
    if (ms !== 100 || !new Error().stack.includes("get_model")) return later(wake, ms, ...more);
    const end = Date.now() + 2000;
    const isOver = () => Date.now() > end && HAVE_COME;
    const look = () => (isOver() ? wake() : later(look, 20));
    look();
};
"""
# Waits of a quarter of a minute pass at once.
IMPATIENT = """
const every = setInterval;
globalThis.setInterval = (act, ms) => every(act, ms === 15000 ? 50 : ms);
const now = performance.now.bind(performance);
globalThis.skipped = 0;
performance.now = () => now() + skipped;
"""
# While `isDeaf` is true, the kernel never hears the messages that have these words.
DEAF_TO = """
globalThis.isDeaf = true;
const send = WebSocket.prototype.send;
globalThis.unheard = [];
WebSocket.prototype.send = function (message) {
    const isLost = isDeaf && new TextDecoder().decode(message).match(WORDS);
    if (isLost) unheard.push(() => send.call(this, message));
    else send.call(this, message);
};
"""
LOST_FILE = ("Failed to load resource", "ChunkLoadError", "Loading chunk")


def received_by(page):
    """Return a list that fills with what the page's websockets receive."""
    frames = []
    page.on("websocket", lambda socket: socket.on("framereceived", lambda f: frames.append(f)))
    return frames


def count_of(words, frames):
    return sum((f if isinstance(f, bytes) else f.encode()).count(words) for f in frames)


def test_models_that_come_during_the_managers_last_pause(page, tmp_path):
    page.add_init_script(
        ONE_LONG_PAUSE.replace("HAVE_COME", "jupyterapp.widgetManager.restoredStatus")
    )
    with showing(page, "voila", tmp_path, checks.EXPLORER):
        dead = page.get_by_text("model not found")
        expect(checks.accuracy(page).or_(dead)).to_have_text("61%")
        checks.assert_the_slider_works(page)
        expect(page.locator("#ifda-opening")).to_have_count(0)


@pytest.mark.parametrize("known_faults", [["widget model not found"]], ids=[""])
def test_the_same_race_on_reloading_jupyterlab(page, tmp_path):
    with showing(page, "lab", tmp_path, checks.EXPLORER):
        expect(checks.accuracy(page)).to_have_text("61%")
        lab_menu(page, "File", "Save Notebook")
        expect(page.locator(".lm-TabBar-tab.jp-mod-dirty")).to_have_count(0)
        page.add_init_script(ONE_LONG_PAUSE.replace("HAVE_COME", "globalThis.ifdaCode"))
        with page.expect_console_message(lambda message: "model not found" in message.text):
            page.reload()
        checks.assert_the_slider_works(page)
        expect(page.get_by_text("model not found")).to_have_count(0)


def test_an_app_gets_its_code_as_files_which_the_browser_keeps(page, tmp_path):
    frames = received_by(page)
    sizes = """() => performance.getEntriesByType("resource")
        .filter(({ name }) => /ifda.(library|vega)/.test(name)).map((file) => file.transferSize)"""
    with showing(page, "voila", tmp_path, checks.EXPLORER):
        Chart(page, "Stacked")
        assert sum(map(len, frames)) < 700_000
        assert count_of(b"class KernelWatch", frames) == count_of(b"ifdaVega", frames) == 0
        assert [size > 10_000 for size in page.evaluate(sizes)] == [True, True]
        page.reload()
        Chart(page, "Stacked")
        assert page.evaluate(sizes) == [0, 0]


def test_a_notebook_gets_its_code_once(page, tmp_path):
    frames = received_by(page)
    with showing(page, "lab", tmp_path, checks.EXPLORER, "iw.widgets.MallowsPlayground()"):
        Chart(page, "Stacked")
        expect(page.locator(".jp-OutputArea-output .ifda:not(.ifda *)")).to_have_count(2)
        for words in (b"class KernelWatch", b"div.output_scroll", b"globalThis.ifdaVega="):
            assert count_of(words, frames) == 1


@pytest.mark.parametrize("known_faults", [LOST_FILE], ids=[""])
@pytest.mark.parametrize(("file", "words"), [("vega", "draws charts"), ("library", "this widget")])
def test_code_that_does_not_come_is_said_and_asked_for_again(page, file, words, tmp_path, picture):
    page.add_init_script(IMPATIENT + DEAF_TO.replace("WORDS", '/"event":"code"/'))
    page.route(re.compile(f"/ifda/{file}"), lambda route: route.abort())
    with showing(page, "voila", tmp_path, checks.EXPLORER):
        notice = page.locator(".ifda-explorer .ifda-late")
        expect(notice).to_contain_text([words])
        picture(page)
        page.evaluate("isDeaf = false")
        notice.get_by_role("button", name="Try again").click()
        expect(page.locator(".ifda-late")).to_have_count(0)
        checks.assert_the_slider_works(page)


def test_a_slow_page_says_so_and_still_opens(page, tmp_path, picture):
    page.add_init_script(IMPATIENT + DEAF_TO.replace("WORDS", "/request_state/"))
    with showing(page, "voila", tmp_path, checks.EXPLORER):
        page.wait_for_function("unheard.length > 1")  # It has given up, and asks model by model.
        page.evaluate("skipped = 20000")
        expect(page.locator("#ifda-opening")).to_contain_text("It keeps trying")
        picture(page)
        page.evaluate("isDeaf = false; unheard.forEach((send) => send())")
        checks.assert_the_slider_works(page)
        expect(page.locator("#ifda-opening")).to_have_count(0)


def test_a_page_that_cannot_open_says_so_and_tries_again(browser, tmp_path, picture):
    visitor = Visitor(browser)
    page = visitor.page
    lost = re.compile("/anywidget/")
    page.route(lost, lambda route: route.abort())
    with showing(page, "voila", tmp_path, checks.EXPLORER):
        expect(page.locator("#ifda-opening")).to_contain_text("This page could not open")
        picture(page)
        page.unroute(lost)
        page.get_by_role("button", name="Try again").click()
        checks.assert_the_slider_works(page)
        expect(page.locator("#ifda-opening")).to_have_count(0)
    visitor.close()
    assert not [fault for fault in visitor.faults if "outside" in fault]
