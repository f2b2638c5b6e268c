"""What a visitor waits for and costs: first paint, warm and cold, and ten visitors at once."""

import statistics
import time
from typing import Any

from playwright.sync_api import expect, sync_playwright

from ifda_widgets.publishing.serving import app_notebooks
from tests.browser.driver import Chart, Server, Visitor, launch, serving, settle, wait_until

_VISITORS = 10


def run() -> None:
    with sync_playwright() as playwright:
        browser = launch(playwright)
        for name in app_notebooks():
            cold, warm = (_first_paint(browser, name, pool) for pool in (0, 1))
            print(
                f"{name}: first paint {warm:.1f} s warm, {cold:.1f} s cold: "
                f"{cold / warm:.1f} times as fast",
                flush=True,
            )
        for name, pool in (("weather", 1), ("weather", _VISITORS), ("rtt", _VISITORS)):
            _crowd(browser, name, pool)


def _wait_for_pool(server: Server, pool: int) -> None:
    """Wait until the kernels have started and then stopped using the CPU."""
    wait_until(lambda: len(server.kernels()) >= pool, "the pool")

    def used() -> float:
        return float(sum(sum(kernel.cpu_times()[:2]) for kernel in server.kernels()))

    def is_resting() -> bool:
        before = used()
        time.sleep(1.5)
        return used() - before < 0.05 * max(pool, 1)

    wait_until(is_resting, "the kernels to finish their notebooks", 300)


def _wait_for_paint(page: Any, name: str) -> None:
    if name == "your_data":
        expect(page.get_by_text("Upload a file", exact=True)).to_be_visible()
    else:
        settle(page)


def _first_paint(browser: Any, name: str, pool: int) -> float:
    with serving("app", name, "--pool", pool) as server:
        _wait_for_pool(server, pool)
        visitor, start = Visitor(browser), time.perf_counter()
        visitor.page.goto(server.url)
        _wait_for_paint(visitor.page, name)
        seconds = time.perf_counter() - start
        visitor.close()
    return seconds


def _crowd(browser: Any, name: str, pool: int) -> None:
    with serving("app", name, "--pool", pool) as server:
        _wait_for_pool(server, pool)
        visitors, start = [Visitor(browser) for _ in range(_VISITORS)], time.perf_counter()
        for visitor in visitors:
            visitor.page.evaluate("url => { setTimeout(() => location.assign(url)) }", server.url)
        for visitor in visitors:
            visitor.page.wait_for_url(f"{server.url}/", wait_until="commit", timeout=300_000)
            _wait_for_paint(visitor.page, name)
        seconds = time.perf_counter() - start
        for number, visitor in enumerate(visitors, 1):
            visitor.page.locator("input[type=range]").fill(f"{number / 20:g}")
        for number, visitor in enumerate(visitors, 1):
            Chart(visitor.page, "Accuracy against").until(
                "now", f"rows => rows[0].delta === {float(f'{(number / 20) ** 2:.3g}')}"
            )
        ratios = {Chart(v.page, "Centre–width").rows("means")[0]["y"] for v in visitors}
        oldest = sorted(server.kernels(), key=lambda kernel: kernel.create_time())[:_VISITORS]
        memory = [kernel.memory_full_info() for kernel in oldest]
        private, resident = (
            statistics.median(getattr(m, kind) for m in memory) / 2**20 for kind in ("uss", "rss")
        )
        errors = sum(
            len(v.faults) + v.page.locator(".ifda-error:visible").count() for v in visitors
        )
        print(
            f"{name}, {_VISITORS} at once, pool of {pool}: all painted in {seconds:.0f} s; "
            f"{len(ratios)} different results for {_VISITORS} values of δ; {errors} errors; "
            f"{private:.0f} MB private and {resident:.0f} MB resident for each kernel",
            flush=True,
        )
        for visitor in visitors:
            visitor.close()
