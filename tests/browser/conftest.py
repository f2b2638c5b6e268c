import os
from pathlib import Path

import pytest
from playwright.sync_api import sync_playwright

from tests.browser.driver import Visitor, launch


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        yield launch(playwright)


@pytest.fixture
def page(browser):
    """A page on which any console error, or any request that leaves loopback, fails the test."""
    visitor = Visitor(browser)
    yield visitor.page
    visitor.close()
    assert visitor.faults == []


@pytest.fixture
def picture(request):
    """Save a screenshot to look at, if ``$IFDA_SCREENSHOTS`` names a folder."""

    def take(target, name=""):
        if folder := os.environ.get("IFDA_SCREENSHOTS"):
            target.screenshot(path=Path(folder) / f"{request.node.name}{name}.png")

    return take
