"""Many visitors on one server: work ahead gives way, and a page still opens and reloads."""

import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from ifda_widgets.server.channels import is_work_ahead
from tests.browser.driver import serving, showing, wait_until, write_notebook
from tests.browser.hosts import checks
from tests.browser.scripted import ScriptedVisitor

pytestmark = pytest.mark.browser

ON_TWO_CORES = "import os; os.cpu_count = lambda: 2; import ifda_widgets.__main__"
# The kernel is busy, from a press of this button until the file "go" is there.
SLOW_BUTTON = """
import pathlib, time
from ifda_widgets.ui.inputs import Button
def work(_):
    pathlib.Path("began").touch()
    while not pathlib.Path("go").exists():
        time.sleep(0.02)
Button("Slow", work)
"""


def test_work_ahead_waits_while_another_visitor_does(tmp_path):
    write_notebook(tmp_path / "a.ipynb", checks.EXPLORER, SLOW_BUTTON)
    command = (sys.executable, "-c", ON_TWO_CORES)
    with serving("app", tmp_path / "a.ipynb", "--pool", 0, command=command) as server:
        resting, waiting = ScriptedVisitor(server), ScriptedVisitor(server)
        curve = resting.find(lambda state: state.get("work_ahead"))
        while resting.models[curve]["content"]["pending"]:
            resting.wait_for(resting.ask_for_work())
        stops = resting.models[curve]["work_ahead"]

        button = waiting.find(lambda state: state.get("content", {}).get("label") == "Slow")
        waiting.tell(button, "press")
        wait_until((tmp_path / "began").exists, "the slow work")
        ahead = resting.ask_for_work()
        resting.wait_for(resting.tell(curve, "ping"))  # It was sent later, and is answered first.
        assert ahead not in resting.finished
        assert resting.models[curve]["work_ahead"] == stops

        (tmp_path / "go").touch()
        resting.wait_for(ahead)
        assert resting.models[curve]["work_ahead"] < stops


def test_the_page_asks_for_work_ahead_in_the_words_that_the_server_holds_back(page, tmp_path):
    sent = []
    page.on("websocket", lambda socket: socket.on("framesent", lambda frame: sent.append(frame)))
    with showing(page, "voila", tmp_path, checks.EXPLORER):
        page.locator("[data-title^='Accuracy against']:not(.ifda-pending)").wait_for()
        page.locator("[data-title^='Accuracy against'][data-work-ahead='0']").wait_for()
    kinds = [is_work_ahead(frame) for frame in sent if b'"event"' in frame]
    assert kinds == sorted(kinds) and set(kinds) == {False, True}  # The curve's pieces come first.


def test_the_smartwatch_opens_and_reloads_among_thirty_visitors(page):
    def attend(delta):
        visitor = ScriptedVisitor(server)
        visitor.move_delta(delta)
        return visitor

    with (
        serving("app", "smartwatch", "--max-visitors", 40) as server,
        ThreadPoolExecutor(30) as threads,
    ):
        arriving = threads.map(attend, [(number / 62) ** 2 for number in range(1, 31)])
        page.goto(server.url)
        checks.assert_the_slider_works(page)
        visitors = list(arriving)
        moving = threads.map(lambda visitor: visitor.move_delta(0.25), visitors)
        page.reload()
        checks.assert_the_slider_works(page)
        assert len(list(moving)) == 30
        page.close()
