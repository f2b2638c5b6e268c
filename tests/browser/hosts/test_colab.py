"""Colab, in imitation: its Python and its packages, with nbclassic or frames for its page."""

import json
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
from packaging.utils import canonicalize_name
from playwright.sync_api import expect

from tests.browser.hosts import checks
from tests.browser.hosts.jupyter import file_server, in_nbclassic
from tests.browser.hosts.stand_in import VIEW, kernel_of, stand_in_script

pytestmark = pytest.mark.hosts

ROOT = Path(__file__).parents[3]
VERSIONS = ROOT.parent / "shared" / "colab-versions.txt"
HEAD = '<!DOCTYPE html><meta charset="utf-8"><link rel="icon" href="data:,">'
# Colab has these too. They run the tests, and the notebook.
TOOLS = ["pip", "pytest", "nbclassic", "notebook", "polars"]


def run(*command, **options):
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout[-4000:] + done.stderr[-4000:]
    return done.stdout


def uv(*arguments, **options):
    return run(sys.executable, "-m", "uv", *arguments, **options)


def versions_in(text):
    pins = re.findall(r"^([\w.-]+)==(\S+)$", text, re.MULTILINE)
    return {canonicalize_name(name): version for name, version in pins}


@pytest.fixture(scope="module")
def theirs():
    if not VERSIONS.exists():
        reason = "Colab's list of versions is not in ../shared."
        (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)
    return versions_in(VERSIONS.read_text("utf-8"))


@pytest.fixture(scope="module")
def colab(theirs, program, tmp_path_factory):
    """Return a Python that had Colab's versions, and in which plain pip then installed the wheel.

    Of Colab's packages it has those that the kit or the tests can reach.
    """
    folder = tmp_path_factory.mktemp("colab")
    python, pins = folder / "bin" / "python", folder / "pins.txt"
    uv("venv", folder, "--python", program("python") / "bin" / "python")
    pins.write_text("".join(f"{name}=={version}\n" for name, version in theirs.items()))
    wanted = "\n".join([str(ROOT), *TOOLS])
    reached = versions_in(uv("pip", "compile", "-", "-c", pins, "--python", python, input=wanted))
    uv("pip", "install", "--python", python, "-c", pins, *(reached.keys() & theirs.keys()))
    uv("build", "--wheel", "--out-dir", folder, ROOT)
    run(python, "-m", "pip", "install", "--no-compile", *folder.glob("*.whl"))
    return python


def test_installing_replaces_no_package(colab, theirs):
    found = versions_in(uv("pip", "freeze", "--python", colab))
    shared = found.keys() & theirs.keys()
    assert {"altair", "anywidget", "ipywidgets", "psutil", "traitlets"} <= shared
    assert {name: found[name] for name in shared} == {name: theirs[name] for name in shared}
    assert found["ipywidgets"].startswith("7.7.") and found["altair"].startswith("5.5.")


def test_every_widget(colab):
    """Run the tests of the widgets and the charts, and the first tutorial, with that Python.

    ``make colab`` runs the other tutorials too.
    """
    names = (
        "explorer",
        "explorer_classifiers",
        "edits",
        "others",
        "charts",
        "stills",
        "steps",
        "sandbox",
        "resampler",
    )
    files = [f"tests/test_{name}.py" for name in (*names, "your_data", "notebooks")]
    if not os.environ.get("IFDA_EVERY_TUTORIAL"):
        files += ["-k", "not test_notebooks or 01_why_widths"]
    path = os.pathsep.join([str(colab.parent), os.environ["PATH"]])
    uv("pip", "install", "--python", colab, "hypothesis", "--no-deps", "sortedcontainers")
    environment = os.environ | {"PATH": path}
    report = run(colab, "-m", "pytest", "-qx", *files, cwd=ROOT, env=environment)
    assert int(re.search(r"(\d+) passed", report)[1]) > 100


def test_the_explorer_in_nbclassic(page, colab, tmp_path, picture):
    with in_nbclassic(page, tmp_path, checks.EXPLORER, python=colab):
        checks.assert_the_slider_works(page)
        checks.assert_is_whole(page)
        picture(page)
        checks.open_every_tab(page)
        checks.save_and_open_again(page)


def test_the_teaching_widgets_in_nbclassic(page, colab, tmp_path, picture):
    page.set_viewport_size({"width": 1366, "height": 1100})
    with in_nbclassic(page, tmp_path, checks.TEACHING, python=colab):
        checks.use_each_teaching_widget(page, picture)


def write_frame(folder, cell, kernel, style):
    """Return a frame with one cell's output. It grows with its content, up to a limit."""
    parts = [
        f'<div data-model="{data[VIEW]["model_id"]}"></div>' if VIEW in data else data["text/html"]
        for data in (output.data for output in cell.outputs)
    ]
    inside = f"""{HEAD}<body style="margin: 0; {style}">{"".join(parts)}
    <script src="/stand-in.js"></script>
    <script type="module">
        const setIframeHeight = (_, __, {{ maxHeight }}) => {{
            frameElement.style.maxHeight = `${{maxHeight}}px`;
        }};
        globalThis.google = {{ colab: {{ output: {{ setIframeHeight }} }} }};
        const fit = () => (frameElement.height = document.documentElement.offsetHeight + 2);
        new ResizeObserver(fit).observe(document.documentElement);
        const manager = await standInManager({json.dumps(kernel.channels)});
        for (const node of document.querySelectorAll("[data-model]")) {{
            manager.show(node.dataset.model, node);
        }}
    </script>"""
    (folder / f"{cell.id}.html").write_text(inside, "utf-8")
    look = "width: 900px; max-height: 1000px; border: 0; display: block"
    return f'<iframe style="{look}" src="{cell.id}.html"></iframe>'


@pytest.mark.parametrize("theme", ["light", "dark"])
def test_each_output_in_a_frame_of_its_own(page, colab, program, theme, tmp_path, picture):
    linked = (
        "from ipywidgets import VBox\n"
        "VBox([iw.widgets.Status(explorer), iw.widgets.Mosaic(explorer)])"
    )
    paper, ink = ("#fff", "#212121") if theme == "light" else ("#383838", "#d5d5d5")
    with kernel_of(colab, tmp_path) as kernel, file_server(tmp_path) as site:
        cells = [kernel.run(code) for code in (checks.EXPLORER, linked)]
        frames = "".join(write_frame(tmp_path, cell, kernel, f"color: {ink}") for cell in cells)
        html = f'{HEAD}<body style="background: {paper}">{frames}'
        (tmp_path / "index.html").write_text(html, "utf-8")
        (tmp_path / "stand-in.js").write_text(stand_in_script(program, colab.parents[1]), "utf-8")
        page.goto(site.url)
        explorer, mosaic = (page.frame_locator("iframe").nth(at) for at in (0, 1))
        checks.assert_the_slider_works(explorer)
        checks.assert_is_whole(explorer)
        checks.assert_theme(explorer, theme)
        expect(mosaic.locator(".ifda-chart")).to_contain_text("Arm raise taken for Row: 11")
        expect(mosaic.locator(".ifda-plot canvas")).to_be_visible()
        expect(mosaic.locator(".ifda-still")).to_be_hidden()
        overflow = "frame => frame.contentDocument.body.scrollHeight - frame.clientHeight"
        assert page.locator("iframe").first.evaluate(overflow) <= 0
        picture(page.locator("body"))

        # Such a host says nothing when its kernel dies. The widget finds out when it is used.
        for process in kernel.server.kernels():
            process.kill()
        checks.slider(explorer).press("Home")
        checks.assert_is_off(explorer, checks.SILENT + checks.BEHIND)
        picture(page, "-dead")
        page.close()
