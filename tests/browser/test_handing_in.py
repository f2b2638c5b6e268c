"""A notebook keeps its figures when it is exported, or opened again without its kernel."""

import subprocess
import sys

import nbformat
import pytest
from playwright.sync_api import expect

from tests.browser.driver import (
    Chart,
    Visitor,
    download,
    lab_menu,
    serving,
    showing,
    write_notebook,
)

pytestmark = pytest.mark.browser

CELL = """
import ifda_widgets as iw
watch = iw.datasets.load_smartwatch()
iw.Explorer(watch.query("person <= 5"), "exercise", test=watch.query("person > 5"), delta=0.25)
"""


def assert_shows_the_still(page):
    expect(page.locator(".ifda-still")).to_contain_text("93% right")
    expect(page.locator(".ifda-still img:visible")).to_have_count(3)
    page.wait_for_function(
        "[...document.querySelectorAll('.ifda-still img')].every((i) => i.naturalWidth > 400)"
    )
    expect(page.get_by_text("Error displaying").locator("visible=true")).to_have_count(0)


def test_nbconvert_keeps_the_picture(page, tmp_path, picture):
    path = tmp_path / "work.ipynb"
    write_notebook(path, CELL)
    notebook = nbformat.read(path, 4)
    notebook.cells.append(nbformat.v4.new_markdown_cell(r"So $\delta = \frac{1}{4}$; $\left( x$."))
    fold = '<details><summary>Answer</summary>\n\nIt is **93**. <img src="dot.svg">\n\n</details>'
    notebook.cells.append(nbformat.v4.new_markdown_cell(fold))
    (tmp_path / "dot.svg").write_text('<svg xmlns="http://www.w3.org/2000/svg"/>')
    nbformat.write(notebook, path)
    for kind in ("html", "offline_html"):
        command = ["nbconvert", "--execute", "--to", kind, "--output", kind, str(path)]
        subprocess.run([sys.executable, "-m", *command], check=True, capture_output=True)
    page.goto((tmp_path / "offline_html.html").as_uri())
    assert_shows_the_still(page)
    expect(page.locator("math mfrac")).to_be_visible()
    expect(page.get_by_text(r"$\left( x$")).to_be_visible()  # A broken formula stays as typed.
    expect(page.locator("details strong")).to_be_hidden()
    page.get_by_text("Answer", exact=True).click()
    expect(page.locator("details strong")).to_be_visible()
    assert page.locator("details img").get_attribute("src").startswith("data:")
    picture(page)

    # Jupyter's own page names scripts on CDNs. It is read here with none of them loaded.
    plain = (tmp_path / "html.html").read_text("utf-8")
    page.goto("about:blank")
    page.evaluate(
        """(html) => {
            const whole = new DOMParser().parseFromString(html, "text/html");
            document.body.append(whole.querySelector("main"));
        }""",
        plain,
    )
    assert_shows_the_still(page)


def test_export_from_jupyterlab_and_open_again(page, browser, tmp_path, picture):
    with showing(page, "lab", tmp_path, CELL):
        Chart(page, "Stacked")
        expect(page.locator(".ifda-still")).to_be_attached()
        expect(page.locator(".ifda-still")).to_be_hidden()
        lab_menu(page, "File", "Save Notebook")
        expect(page.locator(".lm-TabBar-tab.jp-mod-dirty")).to_have_count(0)
        route = "File", "Save and Export Notebook As", "Offline_html"
        name, content = download(page, lambda: lab_menu(page, *route))
    assert name == "test.html"
    assert b"93% right" in content

    reader = Visitor(browser)
    with serving("lab", tmp_path) as server:  # A new server, with none of the first one's kernels.
        reader.page.goto(f"{server.url}/lab/tree/test.ipynb?token=test&reset")
        expect(reader.page.locator("#jp-main-statusbar")).to_contain_text("Idle")
        assert_shows_the_still(reader.page)
        picture(reader.page)
        reader.close()
    assert [fault for fault in reader.faults if "model not found" not in fault] == []
