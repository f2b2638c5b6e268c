"""Install into a clean environment outside the checkout, and use all three commands there."""

import os
import subprocess
import sys
import venv
import zipfile
from pathlib import Path

import pytest
from playwright.sync_api import expect

import ifda_widgets as iw
from tests.browser.driver import Chart, run_in_lab, serving

pytestmark = pytest.mark.browser
ROOT = Path(__file__).parents[2]


def run(*command, **options):
    done = subprocess.run(
        list(map(str, command)), capture_output=True, text=True, check=False, **options
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    """Built from the sdist, so that both are shown to be complete."""
    folder = tmp_path_factory.mktemp("dist")
    run(sys.executable, "-m", "build", "--outdir", folder, ROOT)
    return next(folder.glob("*.whl"))


@pytest.fixture(scope="module")
def environment(tmp_path_factory):
    folder = tmp_path_factory.mktemp("clean")
    venv.create(folder, with_pip=True)
    return folder / "bin"


def test_the_wheel_carries_the_assets(wheel):
    names = "\n".join(zipfile.ZipFile(wheel).namelist())
    for part in (
        "py.typed",
        "static/live.js",
        "jupyter/voila/templates/ifda/index.html.j2",
        "weather_hourly.csv.gz",
        "smartwatch.csv.gz",
        "smartwatch_licence.txt",
        "00_why_widths.ipynb",
        "06_your_own_data.ipynb",
        "voila_apps/rtt.ipynb",
    ):
        assert part in names


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_the_commands_work_once_installed(source, wheel, environment, page, tmp_path, monkeypatch):
    if source == "git" and not (ROOT / ".git").exists():
        pytest.skip("this is not a git checkout")
    monkeypatch.delenv("PYTHONPATH", raising=False)
    run(environment / "pip", "uninstall", "-y", "ifda-widgets")
    run(
        environment / "pip", "install", "-q", wheel if source == "wheel" else f"git+{ROOT.as_uri()}"
    )
    home = run(
        environment / "python", "-c", "import ifda_widgets as iw; print(iw.__file__)", cwd=tmp_path
    )
    assert home.startswith(str(environment.parent))

    command = [environment / "ifda-widgets"]
    iw.write_intervals(iw.datasets.load_weather(), tmp_path / "weather.xlsx")
    summary = run(
        *command, "report", "weather.xlsx", "--target", "season", "--output", "a.html", cwd=tmp_path
    )
    assert "1,092 training rows" in summary
    assert os.path.getsize(tmp_path / "a.html") > 500_000

    with serving("app", "weather", command=command, cwd=tmp_path) as server:
        page.goto(server.url)
        assert Chart(page, "Stacked").rows("blocks")
        page.goto("about:blank")
    with serving("lab", "course", command=command, cwd=tmp_path) as server:
        run_in_lab(page, server, "00_why_widths.ipynb")
        # JupyterLab draws only the cells in view, so page through them until the Explorer is.
        page.wait_for_function(
            """() => {
                if (document.querySelector(".ifda-live-accuracy")) return true;
                const view = document.querySelector(".jp-WindowedPanel-outer");
                const isAtEnd = view.scrollTop + view.clientHeight >= view.scrollHeight - 1;
                view.scrollTop = isAtEnd ? 0 : view.scrollTop + 300;
            }""",
            polling=250,
        )
        expect(page.locator(".ifda-live-accuracy")).to_contain_text("61%")
        page.close()
