"""What a visitor costs, forked and plain."""

import statistics
import time
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import psutil
from playwright.sync_api import sync_playwright

from tests.browser.driver import Chart, Server, Visitor, launch, serving, settle, wait_until

from .measure import verdict

_APPS = ("weather", "smartwatch")
_FURTHER = 3  # Visitors after the first, over whom the memory is averaged.
# Each of the Explorer's charts is stamped with the count of changes that it has drawn.
_ALL_ARE_CURRENT = """() => {
    const charts = [...document.querySelectorAll(".ifda-explorer .ifda-plot")];
    const stamps = charts.filter((chart) => chart.clientWidth).map((chart) => chart.dataset.stamp);
    return stamps.length >= 4 && stamps.every((stamp) => stamp === "1");
}"""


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
            wait_for_rest(server)
            kernel = max(server.kernels(), key=lambda each: each.create_time())
            cpu = _cpu(kernel)
            move_delta(visitor.page, 0.4)
            wait_for_rest(server)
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


def move_delta(page: Any, place: float) -> None:
    page.get_by_role("slider", name="δ").fill(f"{place:g}")  # The knob's place is √δ.
    Chart(page, "Accuracy against").until(
        "now", f"rows => Math.abs(rows[0].delta - {place**2}) < 0.001"
    )
    page.wait_for_function(_ALL_ARE_CURRENT)


def wait_for_rest(server: Server) -> None:
    def is_resting() -> bool:
        before = _cpu(*server.family())
        time.sleep(1.5)
        return abs(_cpu(*server.family()) - before) < 0.08

    wait_until(is_resting, "the server and its kernels to rest", 300)


def _cpu(*processes: psutil.Process) -> float:
    seconds = 0.0
    for process in processes:
        with suppress(psutil.NoSuchProcess):
            seconds += sum(process.cpu_times()[:2])
    return seconds
