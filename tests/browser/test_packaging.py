"""Install into a clean environment outside the checkout, and use all three commands there."""

import os
import shlex
import subprocess
import sys
import tarfile
import venv
import zipfile
from pathlib import Path

import pytest
from playwright.sync_api import expect

import ifda_widgets as iw
from tests.browser.driver import Chart, run_in_lab, serving, settle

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


@pytest.fixture
def clone(wheel, tmp_path):
    """A copy of the sources that a test may write in."""
    with tarfile.open(next(wheel.parent.glob("*.tar.gz"))) as sdist:
        sdist.extractall(tmp_path / "sources", filter="data")
    return next((tmp_path / "sources").iterdir())


def run_the_first_tutorial(page, server):
    run_in_lab(page, server, "01_why_widths.ipynb")
    # JupyterLab lays out only the cells near the view, and a chart with no width is not drawn.
    page.wait_for_function(
        """() => {
            const chart = document.querySelector(".ifda-chart[data-title^=Stacked]");
            chart?.scrollIntoView();
            if (chart) return chart.querySelector("canvas");
            const view = document.querySelector(".jp-WindowedPanel-outer");
            const isAtEnd = view.scrollTop + view.clientHeight >= view.scrollHeight - 1;
            view.scrollTop = isAtEnd ? 0 : view.scrollTop + 300;
        }""",
        polling=250,
    )
    Chart(page, "Stacked").until("blocks", "rows => rows.some((row) => row.count === 100)")
    page.close()


@pytest.mark.parametrize("source", ["sdist", "git"])
def test_the_wheel_carries_the_assets(source, wheel, tmp_path):
    if source == "git":  # What `pip install git+…` would install, which is only what is committed.
        if not (ROOT / ".git").exists():
            pytest.skip("this is not a git checkout")
        run(sys.executable, "-m", "pip", "wheel", "--no-deps", f"git+{ROOT.as_uri()}", cwd=tmp_path)
        (wheel,) = tmp_path.glob("*.whl")
    names = "\n".join(zipfile.ZipFile(wheel).namelist())
    for part in (
        "py.typed",
        "assignment/capstone.ipynb",
        "static/live.js",
        "jupyter/voila/templates/ifda/index.html.j2",
        "weather_hourly.csv.gz",
        "smartwatch.csv.gz",
        "smartwatch_licence.txt",
        "01_why_widths.ipynb",
        "15_where_a_model_fails.ipynb",
        "glossary.ipynb",
        "voila_apps/rtt.ipynb",
    ):
        assert part in names


def test_the_commands_work_once_installed(wheel, page, tmp_path, monkeypatch):
    monkeypatch.delenv("PYTHONPATH", raising=False)
    venv.create(tmp_path / "clean", with_pip=True)
    environment = tmp_path / "clean" / "bin"
    run(environment / "pip", "install", "-q", "--no-compile", wheel)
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
        run_the_first_tutorial(page, server)


def readme_command(start, word):
    """Return the words of the README's first command that has this start and holds this word."""
    lines = (ROOT / "README.md").read_text("utf-8").splitlines()
    commands = [shlex.split(line, comments=True) for line in lines if line.startswith(start)]
    return next(words for words in commands if word in words)


def test_the_readmes_uvx_commands(clone, page, picture, monkeypatch):
    monkeypatch.delenv("PYTHONPATH", raising=False)
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=os.pathsep)
    run("uvx", "--from", ".", "ifda-widgets", "--version", cwd=clone)  # Installing takes a while.
    with serving(command=readme_command("uvx ", "app"), cwd=clone) as server:
        page.goto(server.url)
        page.get_by_role("link", name="Smartwatch").click()
        accuracy = page.locator(".ifda-live-accuracy")
        expect(accuracy).to_contain_text("61%")
        page.get_by_role("slider", name="δ").press("End")
        expect(accuracy).to_contain_text("93%")
        settle(page)
        picture(page, "-app")
        page.goto("about:blank")
    with serving(command=readme_command("uvx ", "lab"), cwd=clone) as server:
        run_the_first_tutorial(page, server)

    # As after a `git pull`, and then in a lecture hall with no network.
    (clone / "ifda_widgets" / "cli.py").write_text("def main(): print('newer')")
    assert run("uvx", "--offline", "--from", ".", "ifda-widgets", cwd=clone) == "newer\n"
