from tests.browser.conftest import browser, page, picture  # noqa: F401
