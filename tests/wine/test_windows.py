"""The installed kit on Windows' Python, under Wine. ``make wine`` sets it up and runs this."""

import os
import re
import subprocess
from functools import partial
from pathlib import Path

import pytest
from playwright.sync_api import expect

import ifda_widgets as iw
from tests.browser import driver
from tests.browser.driver import Chart, download, serving, settle, tab
from tests.test_saved_work import SAMPLE

pytestmark = [
    pytest.mark.wine,
    pytest.mark.skipif("IFDA_WINE_DIR" not in os.environ, reason="`make wine` runs these"),
]
PYTHON = Path(__file__).with_name("python")
README = Path(__file__).parents[2] / "README.md"
PATIENCE = 600_000  # In ms. Under Wine, a server or a kernel can take minutes to start.


@pytest.fixture(autouse=True)
def end_windows_programs():
    """A Windows program's children are not its children on Linux, so Wine must end them."""
    yield
    prefix = {"WINEPREFIX": os.path.join(os.environ["IFDA_WINE_DIR"], "prefix")}
    for option in ("--kill", "--wait"):
        subprocess.run(["wineserver", option], env=os.environ | prefix, check=False)


@pytest.fixture
def folder(tmp_path):
    """A folder named as a Windows user's may be, with a space and an accent."""
    path = tmp_path / "My données"
    path.mkdir()
    return path


def python(folder, *arguments):
    """Run Windows' Python, and return what it printed in Windows' Western code page."""
    done = subprocess.run([PYTHON, *arguments], cwd=folder, capture_output=True, check=False)
    output = done.stdout.decode("cp1252")
    assert done.returncode == 0, output
    return output


def script(folder, code):
    (folder / "script.py").write_text(code, "utf-8")
    return python(folder, "script.py")


def test_this_is_windows_and_the_installed_kit(folder):
    code = "import sys, ifda_widgets, nlopt; print(sys.platform, ifda_widgets.__file__)"
    assert re.match(r"win32 .*\\Lib\\site-packages\\ifda_widgets\\", script(folder, code))


def test_the_readme_example(folder):
    example = re.search(r"^```python\n(.*?)^```", README.read_text("utf-8"), re.S | re.M)[1]
    scores = [float(word) for word in script(folder, example).split()]
    assert scores == pytest.approx([0.61, 0.93], abs=0.005)


def test_report(folder, page, picture):
    iw.write_intervals(iw.datasets.load_weather(), folder / "météo.xlsx")
    arguments = ["report", "météo.xlsx", "--target", "season", "--output", "page.html"]
    summary = python(folder, "-m", "ifda_widgets", *arguments)
    assert "1,092 training rows" in summary
    assert "delta" in summary and "tau" in summary and "?" not in summary
    page.goto((folder / "page.html").as_uri())
    expect(page.get_by_role("slider", name="δ")).to_be_visible()
    assert Chart(page, "Stacked").rows("blocks")
    settle(page)
    picture(page)


def test_work_moves_between_linux_and_windows(folder):
    (folder / "from linux.ifda").write_bytes(SAMPLE.read_bytes())
    code = """
import ifda_widgets as iw

explorer = iw.Explorer.load("from linux.ifda")
explorer.save("from windows.ifda")
explorer.delta = 0.05
explorer.save("from windows.ifda")  # Over a file that exists, which Windows treats differently.
again = iw.Explorer.load("from windows.ifda")
print(again.delta, again.diagnostics.accuracy)
"""
    printed = [float(word) for word in script(folder, code).split()]
    expected = iw.Explorer.load(SAMPLE)
    expected.delta = 0.05
    assert printed == [0.05, expected.diagnostics.accuracy]
    returned = iw.Explorer.load(folder / "from windows.ifda")
    assert returned.diagnostics.table.equals(expected.diagnostics.table)
    left = sorted(path.name for path in folder.iterdir())
    assert left == ["from linux.ifda", "from windows.ifda", "script.py"]


def test_a_killed_servers_folder_is_cleared_and_a_live_ones_kept(folder):
    code = """
import os, subprocess, sys
from pathlib import Path
from ifda_widgets.server.scratch import scratch_folder

if sys.argv[1:]:
    with scratch_folder() as own:
        print(own, flush=True)
        os._exit(0)  # As if killed.
with scratch_folder() as live:
    left = Path(subprocess.check_output([sys.executable, __file__, "die"], text=True).strip())
    print(left.exists())
    with scratch_folder():
        print(left.exists(), live.exists())
"""
    assert script(folder, code).split() == ["True", "False", "True"]


def test_the_smartwatch_app(folder, page, picture, monkeypatch):
    monkeypatch.setattr(driver, "wait_until", partial(driver.wait_until, seconds=PATIENCE / 1000))
    command = (PYTHON, "-m", "ifda_widgets")
    with serving("app", "smartwatch", command=command, cwd=folder) as server:
        try:
            page.goto(server.url, timeout=PATIENCE)
            accuracy = page.locator(".ifda-live-accuracy b")
            expect(accuracy).to_have_text("61%", timeout=PATIENCE)
            settle(page)
            picture(page, "-before")
            page.get_by_role("slider", name="δ").press("End")
            expect(accuracy).to_have_text("93%")
            Chart(page, "Accuracy against").until("now", "rows => rows[0].delta === 0.25")
            settle(page)
            picture(page, "-after")
            tab(page, "Export")
            _, saved = download(page, page.get_by_role("button", name="Save work").click)
            assert iw.Explorer.load(saved).delta == 0.25
        finally:
            page.close()  # Before the server goes, or the page would log that it had.
            print((server.home / "log").read_text("cp1252"))
