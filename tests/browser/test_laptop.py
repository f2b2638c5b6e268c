"""The servers on a laptop: few open files, a wrong registry, a closed lid and a sudden end."""

import json
import os
import re
import socket
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing
from urllib.parse import urlparse

import pytest
from playwright.sync_api import expect

from tests.browser.driver import Visitor, serving, settle, wait_until
from tests.browser.network import LightVisitor, WiFi, ask
from tests.browser.test_visits import COUNTER, enter, has_ended, kernel_of, lesson

pytestmark = pytest.mark.browser
posix = pytest.mark.skipif(sys.platform == "win32", reason="Windows has no such limit or signal")
FULL = "All places are taken"


def after(code):
    """Return the command, with some code that runs before it."""
    return (sys.executable, "-c", f"{code}\nfrom ifda_widgets.cli import main\nexit(main())")


def with_open_files(soft, hard="resource.getrlimit(resource.RLIMIT_NOFILE)[1]"):
    return after(f"import resource; resource.setrlimit(resource.RLIMIT_NOFILE, ({soft}, {hard}))")


def stated_room(server):
    wait_until(lambda: "to share" in server.log, "the link")
    return int(re.search(r"Room for (\d+)", server.log)[1])


def crowd(server, count, stack, path="/"):
    """Let some visitors arrive at the same moment."""
    with ThreadPoolExecutor(count) as threads:
        visitors = list(threads.map(lambda _: LightVisitor(server, path), range(count)))
    for visitor in visitors:
        stack.callback(visitor.leave)
    return visitors


def warnings_in(server):
    words = r"(?im)^\[[WEC] .*|.*(?:warning|error|traceback|cannot).*"
    return re.findall(words, server.log)


@posix
def test_thirty_visitors_under_a_soft_limit_of_256_files(tmp_path):
    flags = ("--max-visitors", 30)
    with (
        lesson(tmp_path, "print(6 * 7, 'days')", *flags, command=with_open_files(256)) as server,
        ExitStack() as stack,
    ):
        assert stated_room(server) == 30
        visitors = crowd(server, 30, stack)
        assert all("42 days" in visitor.html for visitor in visitors)
        assert all(visitor.is_answered() for visitor in visitors)
        assert FULL in LightVisitor(server).html
        assert warnings_in(server) == []


@posix
def test_under_a_hard_limit_the_room_is_what_fits_and_the_rest_wait():
    path = "/voila/render/playground.ipynb"
    command = with_open_files(128, 256)
    with serving("app", "--max-visitors", 30, command=command) as server, ExitStack() as stack:
        room = stated_room(server)
        assert 4 <= room < 16
        assert f"The limit on open files allows {room} visitors, with --pool 0" in server.log
        visitors = crowd(server, 30, stack, path)
        inside = [visitor for visitor in visitors if visitor.status == 200]
        assert len(inside) == room
        assert sum(FULL in visitor.html for visitor in visitors) == 30 - room
        assert all(visitor.is_answered() for visitor in inside)
        inside.pop().leave()
        wait_until(lambda: ask(server, path, "HEAD").status == 200, "a place")
        with ExitStack() as idle:  # Connections that hold no place take files all the same.
            address = ("127.0.0.1", urlparse(server.url).port)
            while ask(server, path, "HEAD").status == 200:
                idle.enter_context(socket.create_connection(address))
        wait_until(lambda: ask(server, path, "HEAD").status == 200, "a place")
        assert crowd(server, 1, stack, path)[0].is_answered()
        assert "Too many open files" not in server.log


WRONG_REGISTRY = """
import mimetypes
for ending in (".js", ".css", ".svg"):
    mimetypes.add_type("text/plain", ending)
"""


def test_widgets_draw_whatever_the_registry_says(page, tmp_path):
    types = {}
    page.on("response", lambda answer: types.update({answer.url: answer.headers}))
    with lesson(tmp_path, COUNTER, "--pool", 0, command=after(WRONG_REGISTRY)) as server:
        for encoding in ("gzip", "identity"):
            for path, wanted in (("voila.js", "javascript"), ("style/index.css", "css")):
                answer = ask(server, f"/voila/static/{path}", Accept_Encoding=encoding)
                assert answer.headers["Content-Type"] == f"text/{wanted}"
        page.goto(server.url)
        enter(page, 1)
        expect(page.get_by_text("heard [1]")).to_be_visible()
        page.close()
    scripts = [headers for url, headers in types.items() if urlparse(url).path.endswith(".js")]
    assert {headers["content-type"] for headers in scripts} == {"text/javascript"}


# On a signal, the server's clocks jump by two hours, as it finds them to have done after a sleep.
SLEEPER = """
import datetime, signal, time
asleep = 0
def sleep(*_):
    global asleep
    asleep += 7200
signal.signal(signal.SIGUSR1, sleep)
for name in {clocks}:
    setattr(time, name, lambda clock=getattr(time, name): clock() + asleep)
class Moved(datetime.datetime):
    @classmethod
    def now(cls, tz=None):
        return cls.fromtimestamp(time.time(), tz)
from ifda_widgets.server import kernels
from jupyter_server import _tz
kernels.datetime = _tz.datetime = Moved
from jupyter_server.services.kernels.kernelmanager import MappingKernelManager
cull = MappingKernelManager.cull_kernels
async def cull_and_say(self):
    was_asleep = asleep
    await cull(self)
    print("Culled after", was_asleep, flush=True)
MappingKernelManager.cull_kernels = cull_and_say
start = MappingKernelManager.initialize_culler
def cull_often(self):
    self.cull_interval = 1
    start(self)
MappingKernelManager.initialize_culler = cull_often
"""


@posix
@pytest.mark.parametrize("clocks", [["time"], ["time", "monotonic"]], ids=["unix", "windows"])
def test_work_outlasts_a_closed_lid(clocks, browser, tmp_path):
    import signal

    command = after(SLEEPER.format(clocks=clocks))
    visitor = Visitor(browser)
    page = visitor.page
    page.clock.install()
    with (
        lesson(tmp_path, COUNTER, "--pool", 0, command=command) as server,
        closing(WiFi(server)) as wifi,
    ):
        page.goto(wifi.url)
        kernel = kernel_of(page)
        enter(page, 1)
        expect(page.get_by_text("heard [1]")).to_be_visible()
        wifi.is_down = True
        wifi.come_back()
        for _ in range(30):  # The page stays awake, and fails far more than its seven retries.
            with page.expect_event("requestfailed"):
                page.clock.fast_forward(240_000)
        expect(page.locator("#ifda-ended")).to_contain_text("as long as the server sleeps")
        server.process.send_signal(signal.SIGUSR1)
        wait_until(lambda: server.log.count("Culled after 7200") >= 3, "the server to wake")
        assert not has_ended(kernel)
        wifi.is_down = False
        enter(page, 2)
        expect(page.get_by_text("heard [1, 2]")).to_be_visible()
        expect(page.locator("#ifda-ended")).to_have_count(0)
        visitor.close()


def test_a_killed_servers_folder_is_cleared_and_a_live_ones_is_not(tmp_path):
    temporary = tmp_path / "t"
    temporary.mkdir()

    def start():
        return lesson(tmp_path, "print(6 * 7, 'days')", "--pool", 0, "--no-fork", TMPDIR=temporary)

    with start() as live:
        lives = set(os.listdir(temporary))
        with start() as killed:
            assert "42 days" in killed.get("/")
        left = set(os.listdir(temporary)) - lives
        assert left
        with start() as later:
            present = set(os.listdir(temporary))
            assert lives < present
            assert not left & present
            stated_room(later)
            later.process.terminate()
            later.process.wait()
        assert "42 days" in live.get("/")
        if sys.platform != "win32":  # There, terminating is killing.
            assert set(os.listdir(temporary)) == lives


@pytest.mark.parametrize("over_tcp", [False, True], ids=["as is", "as on Windows and macOS"])
def test_the_apps_start_without_a_warning(over_tcp, page, tmp_path):
    too_long_for_sockets = tmp_path / ("x" * 60)
    too_long_for_sockets.mkdir()
    flags = ("weather", "--no-fork") if over_tcp else ()
    environment = {"TMPDIR": too_long_for_sockets} if over_tcp else {}
    with serving("app", *flags, **environment) as server:
        page.goto(server.url)
        if not over_tcp:
            page.get_by_role("link", name="New York weather").click()
        settle(page)
        assert warnings_in(server) == []
        page.close()


def test_the_tutorials_start_without_a_warning(browser, tmp_path):
    # Only the tests install nbclassic, which has warnings of its own.
    settings = {"ServerApp": {"jpserver_extensions": {"nbclassic": False}}}
    (tmp_path / "jupyter_server_config.json").write_text(json.dumps(settings))
    visitor = Visitor(browser)
    with serving("lab", tmp_path / "course", JUPYTER_CONFIG_PATH=str(tmp_path)) as server:
        visitor.page.goto(f"{server.url}/?token=test")
        expect(visitor.page.locator(".jp-Notebook h1").first).to_be_visible()
        expect(visitor.page.locator("#jp-main-statusbar")).to_contain_text("Idle")
        assert warnings_in(server) == []
        visitor.close()
