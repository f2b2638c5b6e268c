"""What a visitor costs, forked and plain, and what happens when thirty arrive together."""

import statistics
import threading
import time
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import psutil
from playwright.sync_api import TimeoutError as PageTimeout
from playwright.sync_api import sync_playwright

from tests.browser.driver import Chart, Server, Visitor, launch, serving, settle, wait_until

from .measure import verdict

_APPS = ("weather", "smartwatch")
_FURTHER = 3  # Visitors after the first, over whom the memory is averaged.
_CLASS = 30
# Each of the Explorer's charts is stamped with the count of changes that it has drawn.
_ALL_ARE_CURRENT = """() => {
    const charts = [...document.querySelectorAll(".ifda-explorer .ifda-plot")];
    const stamps = charts.filter((chart) => chart.clientWidth).map((chart) => chart.dataset.stamp);
    return stamps.length >= 4 && stamps.every((stamp) => stamp === "1");
}"""
_PATIENCE = 1200  # Seconds. The visitors' browsers share the cores with the server.


@dataclass
class _Cost:
    memory: float  # MB that each further visitor adds to all the server's processes.
    cpu: float  # Seconds that a kernel takes to start and to fill its page.
    server_cpu: float  # Seconds that the server itself spends on a visitor.
    paint: float
    ending: float  # The longest time from closing a page to the end of its kernel.


def run() -> None:
    with sync_playwright() as playwright:
        browser = launch(playwright)
        for name in _APPS:
            _compare(browser, name)
        _crowd(browser)


def _compare(browser: Any, name: str) -> None:
    plain = _cost(browser, name, "--no-fork")
    forked = _cost(browser, name)
    verdict(
        f"{name}, MB for each further visitor",
        forked.memory,
        f"{plain.memory:.0f} plain, so {forked.memory / plain.memory:.2f} of it",
        most=110,
    )
    verdict(
        f"{name}, a forked kernel's CPU time over a plain one's",
        forked.cpu / plain.cpu,
        f"{forked.cpu:.2f} s and {plain.cpu:.2f} s, and {forked.server_cpu:.2f} s in the server; "
        f"first paint {forked.paint:.1f} s and {plain.paint:.1f} s",
        most=1 / 3,
    )
    verdict(
        f"{name}, seconds from closing a page to its kernel's end",
        max(forked.ending, plain.ending),
        f"{forked.ending:.1f} forked and {plain.ending:.1f} plain",
        most=5,
    )


def _cost(browser: Any, name: str, *flags: str) -> _Cost:
    with serving("app", name, "--pool", 0, *flags) as server:
        itself = server.family()[0]
        visitors = []
        kernels = []
        samples = []
        for _ in range(1 + _FURTHER):
            visitor = Visitor(browser)
            start = time.perf_counter()
            visitor.page.goto(server.url)
            settle(visitor.page)
            paint = time.perf_counter() - start
            _wait_for_rest(server)
            kernel = max(server.kernels(), key=lambda each: each.create_time())
            cpu = _cpu(kernel)
            _move_delta(visitor.page, 0.4)
            _wait_for_rest(server)
            visitors.append(visitor)
            kernels.append(kernel)
            samples.append((server.megabytes(), cpu, _cpu(itself), paint))
        memory, cpus, server_cpu, paints = zip(*samples, strict=True)
        return _Cost(
            memory=(memory[-1] - memory[0]) / _FURTHER,
            cpu=statistics.median(cpus[1:]),
            server_cpu=(server_cpu[-1] - server_cpu[0]) / _FURTHER,
            paint=statistics.median(paints[1:]),
            ending=max(map(_leave, visitors, kernels)),
        )


def _leave(visitor: Visitor, kernel: psutil.Process) -> float:
    start = time.perf_counter()
    visitor.page.close()
    wait_until(lambda: not kernel.is_running(), "the kernel to end")
    seconds = time.perf_counter() - start
    visitor.close()
    return seconds


def _crowd(browser: Any) -> None:
    """Serve with no flags at all, and send half of the class to each app."""
    with serving("app") as server:
        wait_until(server.kernels, "the pools")
        _wait_for_rest(server)
        before = server.megabytes()
        processes = len(server.family())
        memory = [before]
        done = threading.Event()

        def watch() -> None:
            while not done.wait(2):
                memory.append(server.megabytes())

        threading.Thread(target=watch, daemon=True).start()
        visitors = [Visitor(browser) for _ in range(_CLASS)]
        cpu = _cpu(*server.family())
        start = time.perf_counter()
        for number, visitor in enumerate(visitors):
            visitor.context.set_default_timeout(1000 * _PATIENCE)
            url = f"{server.url}/voila/render/{_APPS[number % 2]}.ipynb"
            visitor.page.evaluate("url => { setTimeout(() => location.assign(url)) }", url)
        for visitor in visitors:
            visitor.page.wait_for_url("**/*.ipynb", wait_until="commit")
            shown = visitor.page.locator(".ifda-plot, #ifda-ended:has-text('stopped')").first
            shown.wait_for(state="attached")
            if shown.get_attribute("id") == "ifda-ended":
                raise SystemExit(f"A page of the {_CLASS} lost its kernel.\n{server.log}")
            settle(visitor.page)
        seconds = time.perf_counter() - start
        cpu = _cpu(*server.family()) - cpu
        errors = []
        for number, visitor in enumerate(visitors):
            visitor.context.set_default_timeout(60_000)
            try:
                _move_delta(visitor.page, (number + 10) / 100)
            except PageTimeout:
                errors.append(f"page {number} did not follow δ within a minute")
        results = {Chart(v.page, "Centre–width").rows("means")[0]["y"] for v in visitors}
        for visitor in visitors:
            errors += visitor.faults
            errors += visitor.page.locator(".ifda-error:visible").all_inner_texts()
        memory.append(server.megabytes())
        done.set()
        verdict(
            f"{_CLASS} at once, GB at the peak",
            max(memory) / 1000,
            f"all painted in {seconds:.0f} s, for {cpu:.0f} CPU-seconds of the server and kernels; "
            f"{len(results)} different results for {_CLASS} values of δ; errors: {errors}; "
            f"{sum(visitor.late_scripts for visitor in visitors)} scripts loaded late",
            most=4,
        )
        for visitor in visitors:
            visitor.page.close()
            visitor.close()
        with suppress(AssertionError):  # The count is reported either way.
            wait_until(lambda: len(server.family()) == processes, "the kernels to end", 60)
        _wait_for_rest(server)
        after = server.megabytes()
        verdict(
            "memory after they leave, over that before they came",
            after / before,
            f"{after:.0f} MB in {len(server.family())} processes, "
            f"and {before:.0f} MB in {processes}",
            most=1.1,
        )


def _move_delta(page: Any, place: float) -> None:
    page.get_by_role("slider", name="δ").fill(f"{place:g}")  # The knob's place is √δ.
    Chart(page, "Accuracy against").until(
        "now", f"rows => Math.abs(rows[0].delta - {place**2}) < 0.001"
    )
    page.wait_for_function(_ALL_ARE_CURRENT)


def _wait_for_rest(server: Server) -> None:
    def is_resting() -> bool:
        before = _cpu(*server.family())
        time.sleep(1.5)
        return abs(_cpu(*server.family()) - before) < 0.08

    wait_until(is_resting, "the server and its kernels to rest", _PATIENCE)


def _cpu(*processes: psutil.Process) -> float:
    seconds = 0.0
    for process in processes:
        with suppress(psutil.NoSuchProcess):
            seconds += sum(process.cpu_times()[:2])
    return seconds
