from tests.browser.conftest import browser, known_faults, page, picture  # noqa: F401
