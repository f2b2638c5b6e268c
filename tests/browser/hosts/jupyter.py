"""Servers for the hosts' tests: nbclassic, Notebook 7, and plain files."""

import sys
from contextlib import contextmanager

from playwright.sync_api import expect

from tests.browser.driver import free_port, lab_menu, running, serving, write_notebook

# Checks for news and for extensions would leave loopback.
_QUIET = ["--allow-root", "--ip=127.0.0.1", "--LabApp.news_url=None"]


@contextmanager
def jupyter_server(program, folder, *options, python=sys.executable, **environment):
    command = (python, "-m", program)
    with serving(*_QUIET, *options, command=command, cwd=folder, **environment) as server:
        yield server


def file_server(folder):
    port = free_port()
    return running([sys.executable, "-m", "http.server", port, "--bind=127.0.0.1"], port, folder)


@contextmanager
def in_nbclassic(page, folder, *cells, python=sys.executable):
    write_notebook(folder / "test.ipynb", *cells)
    with jupyter_server("nbclassic", folder, python=python) as server:
        # The address has a prefix in this environment, which has Notebook 7 too.
        prefix = "/nbclassic" if python == sys.executable else ""
        page.goto(f"{server.url}{prefix}/notebooks/test.ipynb?token=test")
        page.wait_for_function(
            """() => {
                const kernel = globalThis.Jupyter?.notebook?.kernel;
                return kernel?.info_reply?.status && kernel.widget_manager;
            }"""
        )
        page.evaluate("Jupyter.notebook.execute_all_cells()")
        try:
            yield server
        finally:
            page.close()


@contextmanager
def in_notebook_7(page, folder, *cells):
    write_notebook(folder / "test.ipynb", *cells)
    with jupyter_server("notebook", folder) as server:
        page.goto(f"{server.url}/notebooks/test.ipynb?token=test")
        # Until this button knows the kernel, the indicator may be idle for having none.
        expect(page.locator('[title="Enable Debugger"]').first).to_be_visible()
        expect(page.locator(".jp-Notebook-ExecutionIndicator")).to_have_attribute(
            "data-status", "idle"
        )
        lab_menu(page, "Run", "Run All Cells")
        try:
            yield server
        finally:
            page.close()
