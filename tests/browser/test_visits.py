"""A visit to the app server: its kernel, from its start to its end, and the room for it."""

import json
import re
import socket
import sys
import time
from contextlib import closing, contextmanager, suppress
from datetime import UTC, datetime
from urllib.parse import urlparse

import psutil
import pytest
from playwright.sync_api import expect
from websockets.sync.client import connect

from tests.browser.driver import WARM, Visitor, serving, wait_until, write_notebook
from tests.browser.network import WiFi, ask

pytestmark = pytest.mark.browser
forks = pytest.mark.skipif(sys.platform != "linux", reason="kernels are forked on Linux only")

COUNTER = """
import os, ipywidgets
number, total = ipywidgets.IntText(description="Number"), ipywidgets.Label(f"pid {os.getpid()}")
heard = []
def add(change):
    heard.append(change.new)
    total.value = f"heard {heard}"
number.observe(add, "value")
ipywidgets.VBox([number, total])
"""

FACTS = """
import os, random, sys, numpy, pandas
was_warm = "altair" in sys.modules
import ifda_widgets
ifda_widgets.visits = getattr(ifda_widgets, "visits", 0) + 1
print("FACTS", os.getpid(), int(was_warm), ifda_widgets.visits, random.random(),
      numpy.random.rand(), os.environ["VOILA_KERNEL_ID"], os.path.basename(os.getcwd()),
      pandas.get_option("display.max_columns"), "END")
"""

# A server that waits twelve seconds for a silent page, in place of three minutes.
HURRIED = (
    sys.executable,
    "-c",
    "from ifda_widgets.server import kernels; kernels.GRACE = 12;"
    "from ifda_widgets.cli import main; main()",
)


@contextmanager
def lesson(folder, cell, *flags, **options):
    write_notebook(folder / "lesson.ipynb", cell)
    with serving("app", folder / "lesson.ipynb", *flags, **options) as running:
        yield running


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    folder = tmp_path_factory.mktemp("counter")
    with lesson(folder, COUNTER, "--pool", 0, "--max-visitors", 2) as running:
        yield running


@pytest.fixture
def visit(browser):
    """Open pages whose requests may fail, since the network or the kernel is taken from them."""
    visitors = []

    def open_page(url):
        visitors.append(Visitor(browser))
        visitors[-1].page.goto(url)
        return visitors[-1].page

    yield open_page
    for visitor in visitors:
        visitor.page.close()
        visitor.close()
        assert [fault for fault in visitor.faults if "127.0.0.1" not in fault] == []


def kernel_of(page):
    return psutil.Process(int(page.get_by_text("pid ").inner_text().split()[1]))


def has_ended(process):
    with suppress(psutil.NoSuchProcess):
        return process.status() == psutil.STATUS_ZOMBIE
    return True


def enter(page, number):
    page.get_by_label("Number").fill(str(number))
    page.get_by_label("Number").press("Enter")


def facts(server):
    return re.search("FACTS (.*?) END", server.get("/"))[1].split()


def test_a_kernel_ends_on_reloading_leaving_and_closing(page, server):
    for leave in (page.reload, lambda: page.goto("about:blank"), page.close):
        if page.url == "about:blank":
            page.goto(server.url)
        kernel = kernel_of(page)
        leave()
        # Far sooner than for a page that has only fallen silent. The benchmark has the time.
        wait_until(lambda kernel=kernel: has_ended(kernel), "the kernel to end", 60)


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere kernels listen on TCP ports")
def test_a_kernel_listens_on_files_which_no_other_connection_can_take(tmp_path):
    write_notebook(
        tmp_path / "a.ipynb",
        "import ipykernel\nipykernel.get_connection_info(unpack=True)['transport'] * 2",
    )
    with serving("app", tmp_path / "a.ipynb", "--pool", 0) as running:
        assert "ipcipc" in running.get("/")


def test_a_socket_that_goes_away_ends_its_kernel_without_a_goodbye(server):
    kernel_id = re.search('name="ifda-kernel" content="(.*?)"', server.get("/"))[1]
    address = f"ws{server.url.removeprefix('http')}/api/kernels/{kernel_id}"
    with connect(f"{address}/channels", proxy=None, open_timeout=120) as link:
        link.close(1001)
    wait_until(lambda: ask(server, f"/api/kernels/{kernel_id}").status == 404, "its end", 60)


def test_another_site_cannot_end_a_kernel(page, server):
    page.goto(server.url)
    kernel_id = page.locator("meta[name=ifda-kernel]").get_attribute("content")
    assert ask(server, f"/voila/api/shutdown/{kernel_id}", "POST").status == 403
    enter(page, 1)
    expect(page.get_by_text("heard [1]")).to_be_visible()
    page.close()


def test_a_drop_in_the_network_loses_nothing(visit, server):
    with closing(WiFi(server)) as wifi:
        page, heard = visit(wifi.url), []
        kernel_of(page)
        for direction in ("up", "down"):  # A change is lost, and then the answer to one.
            wifi.loses = [direction]
            heard.append(len(heard) + 1)
            enter(page, heard[-1])
            # A websocket's binary frame starts with one of these, compressed or not.
            wait_until(lambda: any(data[0] in (0x82, 0xC2) for data in wifi.lost), "a loss")
            wifi.come_back()
            expect(page.get_by_text(f"heard {heard}")).to_be_visible()
            heard.append(len(heard) + 1)
            enter(page, heard[-1])
            expect(page.get_by_text(f"heard {heard}")).to_be_visible()
        page.close()
        wait_until(lambda: not server.kernels(), "the kernel to end", 60)


def test_a_page_that_vanishes_frees_its_kernel_and_a_quiet_one_keeps_it(visit, tmp_path):
    with (
        lesson(tmp_path, COUNTER, "--pool", 0, command=HURRIED) as running,
        closing(WiFi(running)) as wifi,
    ):
        quiet = visit(running.url)
        kept = kernel_of(quiet)
        quiet.evaluate("Object.defineProperty(document, 'hidden', {value: true})")
        kernel = kernel_of(visit(wifi.url))
        wifi.loses = ("up", "down")
        wait_until(lambda: has_ended(kernel), "the kernel to end")
        assert not has_ended(kept)


def test_a_page_whose_scripts_are_slow_to_come_keeps_its_kernel(page, tmp_path):
    with lesson(tmp_path, COUNTER, "--pool", 0, command=HURRIED) as running:
        held = []
        page.route(re.compile(r"\.js"), lambda route: held.append(route))
        page.goto(running.url, wait_until="commit").finished()
        (own,) = running.kernels()
        running.get("/")  # This later visitor is silent, so its end shows that the time is up.
        (silent,) = set(running.kernels()) - {own}
        while not has_ended(silent):
            with page.expect_response("**/api/kernels/*"):
                pass
        assert held
        assert not has_ended(own)
        page.route(re.compile(r"\.js"), lambda route: route.continue_())
        for route in held:
            route.continue_()
        enter(page, 3)
        expect(page.get_by_text("heard [3]")).to_be_visible()
        page.close()


def test_the_next_visitor_waits_and_a_dead_kernel_affects_one(visit, server, picture):
    wait_until(lambda: not server.kernels(), "earlier visitors to leave")
    first, second = visit(server.url), visit(server.url)
    doomed, _ = kernel_of(first), kernel_of(second)
    third = visit(server.url)
    expect(third.get_by_role("heading")).to_have_text("All places are taken just now")
    picture(third)
    assert ask(server, "/").status == 503
    assert len(server.kernels()) == 2
    doomed.kill()
    expect(first.locator("#ifda-ended")).to_contain_text("Reload it")
    kernel_of(third)
    enter(second, 7)
    expect(second.get_by_text("heard [7]")).to_be_visible()
    expect(second.locator("#ifda-ended")).to_have_count(0)


def test_leaving_while_the_notebook_runs_frees_the_kernel_and_the_place(tmp_path):
    endless = "open('started', 'w').close()\n__import__('threading').Event().wait()"
    with lesson(tmp_path, endless, "--pool", 0, "--max-visitors", 1) as running:
        with socket.create_connection(("127.0.0.1", urlparse(running.url).port)) as link:
            link.sendall(b"GET / HTTP/1.1\r\nHost: 127.0.0.1\r\n\r\n")
            wait_until((tmp_path / "started").exists, "the cell to start")
            assert ask(running, "/", "HEAD").status == 503
        wait_until(lambda: not running.kernels(), "the kernel to end", 60)
        assert ask(running, "/", "HEAD").status == 200


def test_a_pooled_kernel_starts_its_idle_time_when_handed_out(tmp_path):
    cell = "import os\nopen('kernel', 'w').write(os.environ['VOILA_KERNEL_ID'])"
    with lesson(tmp_path, cell) as running:
        note = tmp_path / "kernel"
        wait_until(lambda: note.exists() and note.read_text(), "the pool")
        kernel_id = note.read_text()

        def status():
            return json.loads(running.get(f"/api/kernels/{kernel_id}"))

        def last_used():
            return datetime.fromisoformat(status()["last_activity"])

        wait_until(lambda: time.time() - last_used().timestamp() > 2, "it to lie idle")
        arrival = datetime.now(UTC)
        assert kernel_id in running.get("/")
        assert last_used() >= arrival


@pytest.mark.parametrize("flags", [pytest.param([], marks=forks), ["--no-fork"]], ids=str)
def test_visitors_share_nothing_and_no_kernel_outlives_a_killed_server(flags, tmp_path):
    with lesson(tmp_path, FACTS, "--pool", 0, *flags) as running:
        pids, warm, visits, *streams, folders, columns = zip(
            facts(running), facts(running), strict=True
        )
        assert set(warm) == {"0" if flags else "1"}
        assert (set(visits), set(folders), set(columns)) == ({"1"}, {tmp_path.name}, {"20"})
        assert [len(set(pair)) for pair in (pids, *streams)] == [2, 2, 2, 2]
        family = running.family()
        assert set(map(int, pids)) <= {member.pid for member in family}
        running.process.kill()
        try:
            wait_until(lambda: all(map(has_ended, family)), "every process to end", 60)
        finally:
            for member in family:
                with suppress(psutil.Error):
                    member.kill()


@forks
def test_visitors_outlast_the_warm_parent_and_it_is_replaced(tmp_path):
    with lesson(tmp_path, FACTS, "--pool", 0) as running:
        kernel = psutil.Process(int(facts(running)[0]))
        parent = kernel.parent()
        assert WARM in parent.cmdline()
        parent.kill()
        assert [facts(running)[1] for _ in range(2)] == ["0", "1"]
        assert not has_ended(kernel)
        family = [kernel, *running.family()]
        running.process.terminate()
        wait_until(lambda: all(map(has_ended, family)), "every process to end", 60)


@forks
def test_a_parent_with_a_thread_is_not_forked(tmp_path):
    (tmp_path / "sitecustomize.py").write_text(
        "import threading\nthreading.Thread(target=threading.Event().wait, daemon=True).start()"
    )
    search = ":".join([str(tmp_path), *sys.path])
    with lesson(tmp_path, FACTS, "--pool", 0, PYTHONPATH=search) as running:
        assert facts(running)[1] == "0"
        assert "Kernels cannot be forked here" in running.log


# The kernel keeps talking until the button is pressed, so it cannot be ended while the page loads.
TALKATIVE = """
import threading, ipywidgets
button, pressed = ipywidgets.Button(description="Fall silent"), threading.Event()
button.on_click(lambda _: pressed.set())
def talk():
    while not pressed.wait(0.5):
        button.send({})
threading.Thread(target=talk, daemon=True).start()
button
"""


def test_an_idle_kernel_is_ended_and_its_page_says_so(browser, tmp_path, picture):
    visitor = Visitor(browser)
    page = visitor.page
    write_notebook(tmp_path / "idle.ipynb", TALKATIVE)
    with serving("app", tmp_path / "idle.ipynb", "--pool", 0, "--idle-minutes", 0.25) as running:
        page.goto(running.url)
        page.get_by_role("button", name="Fall silent").click()
        expect(page.locator("#ifda-ended")).to_have_count(0)
        assert running.kernels()
        expect(page.locator("#ifda-ended")).to_contain_text("Reload it")
        wait_until(lambda: not running.kernels(), "the kernel to end")
        picture(page)
        visitor.close()
    assert ["/api/kernels/" in fault for fault in visitor.faults] == [True]


# The kernel holds back its output for five seconds, as a busy machine does, but not its reply.
LATE_OUTPUT = """
import time
get_ipython().kernel.iopub_thread.schedule(lambda: time.sleep(5))
get_ipython().kernel.session.send(
    get_ipython().kernel.iopub_socket,
    "display_data",
    {"data": {"text/plain": "came " + "late"}, "metadata": {}},
    parent=get_ipython().kernel.get_parent(),
)
__import__("sys").stdout.flush = __import__("sys").stderr.flush = lambda: None
"""


def test_output_that_comes_late_still_reaches_the_page(tmp_path):
    write_notebook(tmp_path / "late.ipynb", LATE_OUTPUT)
    with serving("app", tmp_path / "late.ipynb", "--pool", 0) as running:
        assert "came late" in running.get("/")
