"""Real servers and a real Chromium, for the browser tests, the benchmarks and the pictures."""

import atexit
import json
import os
import re
import shutil
import socket
import subprocess
import sys
import tempfile
import time
import urllib.request
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from urllib.parse import urlparse
from uuid import uuid4

import nbformat
import psutil
from playwright.sync_api import expect

# In ms. Every wait is for a condition; this only bounds a failure.
PATIENCE = int(os.environ.get("IFDA_PATIENCE", 120_000))
expect.set_options(timeout=PATIENCE)
WARM = "ifda_widgets.server.warm"  # In the command line of the parent and its forks.
_LATE_SCRIPT = "[anywidget] Failed to initialize model"


def launch(playwright):
    # The headless shell is Chromium without its windows and menus, and takes a third less CPU.
    names = ["chromium-headless-shell", "chromium", "chromium-browser", "google-chrome"]
    names.insert(0, os.environ.get("IFDA_BROWSER", ""))
    quiet = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
    # No other address can be reached. Playwright's routing could do that, but turns the cache off.
    loopback = ["--no-proxy-server", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]
    path = next(filter(None, map(shutil.which, names)), None)
    return playwright.chromium.launch(executable_path=path, args=quiet + loopback)


def wait_until(condition, what, seconds=120):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, f"Timed out waiting for {what}"
        time.sleep(0.05)


class Server:
    def __init__(self, process, port, home):
        self.process, self.url, self.home = process, f"http://127.0.0.1:{port}", Path(home)

    @property
    def log(self):
        return (self.home / "log").read_text("utf-8")

    def family(self):
        """Return the server's process, and all that it has started."""
        server = psutil.Process(self.process.pid)
        return [server, *server.children(recursive=True)]

    def kernels(self):
        found = []
        for child in self.family():
            with suppress(psutil.Error):
                is_forked = WARM in child.cmdline() and child.ppid() != self.process.pid
                if is_forked or "ipykernel_launcher" in child.cmdline():
                    found.append(child)
        return found

    def megabytes(self):
        """Add up PSS, which shares out each page among its users, or else private memory."""
        total = 0
        for process in self.family():
            with suppress(psutil.NoSuchProcess):
                memory = process.memory_full_info()
                total += getattr(memory, "pss", memory.uss)
        return total / 1e6

    def answers(self):
        assert self.process.poll() is None, self.log
        with suppress(OSError), socket.create_connection(("127.0.0.1", urlparse(self.url).port), 1):
            return True
        return False

    def get(self, path, method="GET"):
        opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        request = urllib.request.Request(self.url + path, method=method)
        return opener.open(request, timeout=120).read().decode()


@contextmanager
def serving(*arguments, command=(sys.executable, "-m", "ifda_widgets"), cwd=None, **environment):
    """Run ``ifda-widgets ARGUMENTS`` on a free loopback port, with Jupyter's settings isolated."""
    port = free_port()
    arguments = [*command, *arguments, "--port", port, "--no-browser"]
    with running(arguments, port, cwd, **environment) as server:
        yield server


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


@contextmanager
def running(command, port, cwd=None, **environment):
    """Run any server until it answers on ``port``, and afterwards end all that it started."""
    with tempfile.TemporaryDirectory() as home, open(f"{home}/log", "w") as log:
        folders = ("JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR", "IPYTHONDIR")
        settings = dict.fromkeys(folders, home) | {"JUPYTER_TOKEN": "test", "IFDA_OFFLINE": "1"}
        process = subprocess.Popen(
            list(map(str, command)),
            env=os.environ | settings | environment,
            stdin=subprocess.DEVNULL,
            stdout=log,
            stderr=log,
            cwd=cwd,
        )
        server = Server(process, port, home)
        try:
            wait_until(server.answers, "the server")
            yield server
        finally:
            with suppress(psutil.Error):
                for member in server.family():
                    with suppress(psutil.Error):
                        member.kill()
            process.wait()


class Visitor:
    """A page that notes every console error and every request that would leave loopback.

    A script that took over two seconds to load is counted apart, since the widget recovers.
    """

    def __init__(self, browser, **options):
        self.context = browser.new_context(**{"viewport": {"width": 1366, "height": 768}} | options)
        self.context.set_default_timeout(PATIENCE)
        self.page, self.faults, self.late_scripts = self.context.new_page(), [], 0
        self.context.on("requestfailed", self._note_request)
        self.page.on("websocket", lambda s: is_outside(s.url) and self.faults.append(s.url))
        self.page.on("pageerror", lambda error: self._note(f"page error: {error}"))
        self.page.on(
            "console", lambda m: m.type == "error" and self._note(f"{m.text} {m.location}")
        )

    def _note(self, error):
        if _LATE_SCRIPT in error:
            self.late_scripts += 1
        else:
            self.faults.append(error)

    def _note_request(self, request):
        """Every outside request fails, unless a test answers it from a file of its own."""
        if is_outside(request.url):
            self.faults.append(f"outside request: {request.url}")

    def close(self):
        self.context.close()


def is_outside(url):
    parts = urlparse(url)
    return parts.scheme in ("http", "https", "ws", "wss") and parts.hostname != "127.0.0.1"


def run_in_lab(page, server, notebook):
    """Open a notebook in JupyterLab and run all its cells."""
    page.goto(f"{server.url}/lab/tree/{notebook}?token=test&reset")
    expect(page.locator("#jp-main-statusbar")).to_contain_text("Idle")
    lab_menu(page, "Run", "Run All Cells")


def lab_menu(page, *path):
    page.locator(".lm-MenuBar-itemLabel").get_by_text(path[0], exact=True).click()
    for item in path[1:]:
        page.locator(".lm-Menu-itemLabel").get_by_text(item, exact=True).click()


class Chart:
    """A live chart, found by the start of its title."""

    def __init__(self, scope, title):
        self.frame = scope.locator(f'.ifda-chart[data-title^="{title}"]').first
        self.plot = self.frame.locator(".ifda-plot")
        self.page = self.frame.page
        expect(self.plot).to_have_attribute("data-gesture", re.compile(".*"))

    def rows(self, table):
        return self.plot.evaluate(
            "(host, table) => host.chart.view.data(table).map((row) => ({...row}))", table
        )

    def until(self, table, test):
        """Wait until a JavaScript function of a table's rows is true."""
        self.page.wait_for_function(
            f"([host, table]) => !host.chart.busy && ({test})(host.chart.view.data(table))",
            arg=[self.plot.element_handle(), table],
        )

    def at(self, x, y):
        """Return the page position of a point in data units."""
        self.plot.scroll_into_view_if_needed()
        return self.plot.evaluate(
            """({chart}, [x, y]) => {
                const [left, top] = chart.corner();
                const { view, zoom } = chart;
                return [left + zoom * view.scale("x")(x), top + zoom * view.scale("y")(y)];
            }""",
            [x, y],
        )

    def click(self, x, y):
        self.page.mouse.click(*self.at(x, y))

    def drag(self, start, end):
        first, last = self.at(*start), self.at(*end)
        self.page.mouse.move(*first)
        self.page.mouse.down()
        self.page.mouse.move(*last, steps=6)
        self.page.mouse.up()


def settle(page):
    """Wait until every chart on the page has drawn what it was sent."""
    page.wait_for_function(
        """() => {
            const inside = (root) => [...root.querySelectorAll("*")].flatMap(
                (node) => (node.shadowRoot ? inside(node.shadowRoot) : [node]));
            const hosts = inside(document).filter((h) => h.matches(".ifda-plot") && h.clientWidth);
            return hosts.length && hosts.every((h) => h.chart.view && !h.chart.busy);
        }"""
    )


def write_notebook(path, *cells):
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    cells = [nbformat.v4.new_code_cell(cell) for cell in cells]
    nbformat.write(nbformat.v4.new_notebook(cells=cells, metadata={"kernelspec": kernel}), path)


_SHARED = {}  # For each host: its settings, its folder, its server, and the means to end both.


def _shared_server(host, environment):
    """Return a folder and its server, which goes on serving as long as tests want its settings."""
    settings = {name: value for name, value in os.environ.items() if name.startswith("IFDA_")}
    settings |= environment
    if host in _SHARED and _SHARED[host][0] != settings:
        _SHARED.pop(host)[-1].close()
    if host not in _SHARED:
        stack = ExitStack()
        atexit.register(stack.close)
        root = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        write_notebook(root / "test.ipynb", "")
        command = ("lab", root) if host == "lab" else ("app", root / "test.ipynb", "--pool", 0)
        _SHARED[host] = settings, root, stack.enter_context(serving(*command, **environment)), stack
    return _SHARED[host][1:3]


@contextmanager
def in_lab(page, folder, **environment):
    """Lend a JupyterLab with no kernel, and the name under which it shows ``folder``."""
    root, server = _shared_server("lab", environment)
    name = uuid4().hex[:8]
    (root / name).symlink_to(folder)
    try:
        yield server, name
    finally:
        page.close()
        for kernel in server.kernels():
            with suppress(psutil.Error):
                kernel.resume()  # A test that failed may have left it suspended.
        for kernel in json.loads(server.get("/api/kernels?token=test")):
            server.get(f"/api/kernels/{kernel['id']}?token=test", "DELETE")
        shutil.rmtree(server.home / "lab", ignore_errors=True)  # The theme and the layout.
        (root / name).unlink()


@contextmanager
def showing(page, host, folder, *cells, **environment):
    """Run some cells in ``folder`` under "voila" or "lab", and show their outputs on the page.

    Tests share these two servers. Each test has a new kernel, which is then the server's only one.
    """
    if host == "lab":
        write_notebook(folder / "test.ipynb", *cells)
        with in_lab(page, folder, **environment) as (server, name):
            run_in_lab(page, server, f"{name}/test.ipynb")
            yield server
        return
    root, server = _shared_server(host, environment)
    go_there = f"__import__('os').chdir({str(folder)!r})"
    write_notebook(root / "test.ipynb", f"{go_there}\n{cells[0]}", *cells[1:])
    try:
        page.goto(server.url)
        yield server
    finally:
        page.close()
        for kernel in server.kernels():
            with suppress(psutil.Error):
                kernel.kill()
        wait_until(lambda: not server.kernels(), "the kernel to end")


def download(page, action):
    with page.expect_download() as arrival:
        action()
    return arrival.value.suggested_filename, arrival.value.path().read_bytes()


def tab(scope, name):
    scope.get_by_role("radio", name=name, exact=True).check()


def more_settings(scope):
    scope.get_by_role("button", name="More settings").click()
