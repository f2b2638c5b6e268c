"""How long an app's page takes to draw: for one visitor, and for a class that comes together."""

import itertools
import statistics
import tempfile
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Any
from urllib.parse import urlparse

from playwright.sync_api import sync_playwright

from tests.browser.driver import Server, Visitor, launch, serving, wait_until, write_notebook
from tests.browser.scripted import ScriptedVisitor

from .apps import move_delta, wait_for_rest
from .measure import verdict

_VISITS = 7
_CLASS = 30
_ARRIVAL = 10  # Seconds within which the whole class comes.
_BETWEEN_MOVES = 5  # Seconds for which a visitor looks at the charts, before moving δ again.
# The page notes the moment itself, so that the time of asking it is not counted.
_NOTE_WHEN_DRAWN = """(function look() {
    const plots = [...document.querySelectorAll(".ifda-plot")].filter((plot) => plot.clientWidth);
    const areDrawn = plots.length >= 4 && plots.every((plot) => plot.chart?.view);
    if (areDrawn || document.querySelector(".noUi-handle")) globalThis.drawnAt = performance.now();
    else setTimeout(look, 20);
})()"""


def run(*apps: str) -> None:
    with sync_playwright() as playwright:
        browser = launch(playwright)
        for app in apps or ("smartwatch", "weather", "rtt"):
            _alone(browser, app)
            _together(browser, app)


def _visitor(browser: Any) -> Visitor:
    visitor = Visitor(browser)
    visitor.page.add_init_script(_NOTE_WHEN_DRAWN)
    return visitor


def _seconds_to_draw(page: Any, url: str) -> float:
    page.goto(url, wait_until="commit")
    return float(page.wait_for_function("globalThis.drawnAt", polling=100).json_value()) / 1000


def _alone(browser: Any, app: str) -> None:
    """Visit the app and a page with one ipywidgets slider in turn, each with an empty cache."""
    with tempfile.TemporaryDirectory() as folder, ExitStack() as stack:
        plain = Path(folder) / "plain.ipynb"
        write_notebook(plain, "import ipywidgets\nipywidgets.IntSlider()")
        # The pool is large enough that every visit finds its notebook already run.
        servers = [
            stack.enter_context(serving("app", what, "--pool", _VISITS + 2))
            for what in (app, plain)
        ]
        for server in servers:
            wait_until(lambda server=server: len(server.kernels()) > _VISITS, "the pool")
            wait_for_rest(server)
        times: list[list[float]] = [[], []]
        for _ in range(1 + _VISITS):
            for server, record in zip(servers, times, strict=True):
                visitor = _visitor(browser)
                record.append(_seconds_to_draw(visitor.page, server.url))
                visitor.close()
                for each in servers:
                    wait_for_rest(each)
        scripted = ScriptedVisitor(servers[0])
        scripted.leave()
    # The server compresses each script for its first visitor.
    ours, theirs = (statistics.median(record[1:]) for record in times)
    detail = f"{ours:.2f} s against {theirs:.2f} s"
    verdict(f"{app}, a first visit over a plain slider's", ours / theirs, detail, most=1.25)
    detail = f"{len(scripted.models)} models"
    verdict(f"{app}, MB of state", scripted.state_bytes / 1e6, detail, most=0.7)


def _together(browser: Any, app: str) -> None:
    """One browser comes in the middle of a scripted class, and reloads while all are at work."""
    with serving("app", app) as server, ThreadPoolExecutor(_CLASS) as threads:
        files = _files_of(browser, server)
        wait_for_rest(server)
        visitor = _visitor(browser)
        waits: list[float] = []
        done = threading.Event()
        delays = [_ARRIVAL * number / (_CLASS - 2) for number in range(_CLASS - 1)]
        jobs = [threads.submit(_attend, server, files, delay, waits, done) for delay in delays]
        try:
            time.sleep(_ARRIVAL / 2)
            first = _seconds_to_live(visitor.page, server)
            wait_until(lambda: len(waits) == len(jobs) or any(j.done() for j in jobs), "all", 600)
            reloads = [_seconds_to_live(visitor.page, server) for _ in range(3)]
            memory = server.megabytes()
        finally:
            done.set()
        moves = [seconds for job in jobs for seconds in job.result()]
        visitor.close()
    waits.append(first)
    verdict(
        f"{app}, the longest wait of {_CLASS} who come within {_ARRIVAL} s",
        max(waits),
        f"median {statistics.median(waits):.1f} s; the browser {first:.1f} s, and "
        f"{min(reloads):.1f} to {max(reloads):.1f} s to reload; a later move takes "
        f"{statistics.median(moves):.2f} s, at worst {max(moves):.1f}; {memory / 1000:.1f} GB; "
        f"errors: {visitor.faults}",
        most=30,
    )


def _files_of(browser: Any, server: Server) -> list[str]:
    """Return the addresses that a real first visit asks for, apart from its page and kernel."""
    visitor = _visitor(browser)
    urls: list[str] = []
    visitor.page.on("request", lambda request: urls.append(request.url))
    _seconds_to_draw(visitor.page, server.url)
    visitor.close()
    paths = [urlparse(url).path for url in urls if url.startswith(server.url)]
    return [path for path in paths[1:] if "/api/kernels" not in path and "shutdown" not in path]


def _seconds_to_live(page: Any, server: Server) -> float:
    """A page is live when its charts are drawn, and have followed a move of δ."""
    start = time.perf_counter()
    _seconds_to_draw(page, server.url)
    move_delta(page, 0.4)
    return time.perf_counter() - start


def _attend(
    server: Server, files: list[str], delay: float, waits: list[float], done: threading.Event
) -> list[float]:
    """Open the app, note the wait, and go on using it. Return the seconds of each later move."""
    time.sleep(delay)
    start = time.perf_counter()
    visitor = ScriptedVisitor(server, files=files)
    visitor.move_delta(0.16)
    waits.append(time.perf_counter() - start)
    moves = []
    asked = None
    for stop in itertools.cycle(range(10, 100, 7)):
        next_move = time.monotonic() + _BETWEEN_MOVES
        with suppress(TimeoutError):
            while asked := asked or visitor.ask_for_work():
                visitor.wait_for(asked, next_move - time.monotonic())
                asked = None
        if done.wait(next_move - time.monotonic()):
            break
        start = time.perf_counter()
        visitor.move_delta((stop / 200) ** 2)
        moves.append(time.perf_counter() - start)
    visitor.leave()
    return moves
