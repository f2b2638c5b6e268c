import os
import shutil
import sys
from pathlib import Path

import pytest
from playwright.sync_api import Error, sync_playwright

from tests.browser.driver import Visitor, launch

HOW_TO_GET_IT = (
    "Install it with your system's package manager, or run "
    "`.venv/bin/python -m playwright install --with-deps chromium`, which asks for your password. "
    "IFDA_BROWSER names one that is not on the PATH."
)


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        try:
            running = launch(playwright)
        except Error as error:
            reason = f"Chromium does not start ({error.message.splitlines()[0]}). {HOW_TO_GET_IT}"
            (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)
        yield running


@pytest.fixture(scope="session")
def missing():
    """Skip a test for want of a program, or fail it in CI."""

    def stop(name):
        reason = f"{name} is not installed. `make servers` tries to install it."
        (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)

    return stop


@pytest.fixture(scope="session")
def installed(missing):
    """Find a program by one of its names, in this Python's environment or on the system."""
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"], "/usr/sbin"])

    def find(*names):
        found = filter(None, (shutil.which(name, path=path) for name in names))
        return next(found, None) or missing(names[0])

    return find


@pytest.fixture
def known_faults():
    """Parts of the console errors that a host logs by itself."""
    return ()


@pytest.fixture
def page(browser, known_faults):
    """A page on which any console error, or any request that leaves loopback, fails the test."""
    visitor = Visitor(browser)
    yield visitor.page
    visitor.close()
    faults = [fault for fault in visitor.faults if not any(part in fault for part in known_faults)]
    assert not faults, "\n".join(faults)


@pytest.fixture
def picture(request):
    """Save a screenshot to look at, if ``$IFDA_SCREENSHOTS`` names a folder."""

    def take(target, name=""):
        if folder := os.environ.get("IFDA_SCREENSHOTS"):
            target.screenshot(path=Path(folder) / f"{request.node.name}{name}.png")

    return take
