"""What the manual says of the code, and of adding to it, is true."""

import importlib
import os
import re
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PAGE = (ROOT / "docs" / "architecture.md").read_text("utf-8")
CHANGE = re.compile(r"^```(py|diff)\n# (\S+)\n(.*?)^```", re.DOTALL | re.MULTILINE)


def apply(diff, text):
    for hunk in diff.split("...\n"):
        lines = hunk.splitlines(keepends=True)
        before = "".join(line[1:] for line in lines if line[0] in " -")
        assert text.count(before) == 1, before
        text = text.replace(before, "".join(line[1:] for line in lines if line[0] in " +"))
    return text


@pytest.mark.slow
def test_the_additions_work_in_a_copy_of_the_package(tmp_path):
    for folder in ("ifda_widgets", "datasets"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    for kind, name, code in CHANGE.findall(PAGE):
        path = tmp_path / name
        path.write_text(apply(code, path.read_text("utf-8")) if kind == "diff" else code, "utf-8")
    examples = "\n".join(re.findall(r"^```pycon\n(.*?)^```", PAGE, re.DOTALL | re.MULTILINE))
    (tmp_path / "examples.txt").write_text(examples, "utf-8")
    script = (
        "import doctest, runpy\n"
        "failed, tried = doctest.testfile('examples.txt', False, encoding='utf-8')\n"
        "assert tried and not failed\n"
        "runpy.run_module('tests.additions', run_name='__main__')"
    )
    done = subprocess.run(
        [sys.executable, "-X", "utf8", "-c", script],
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": str(ROOT)},  # For tests/. The copy is found first.
        capture_output=True,
        encoding="utf-8",
    )
    assert done.returncode == 0, done.stdout + done.stderr
    assert done.stdout.count("passed: check_") == 5


def test_the_table_of_folders_is_in_the_order_that_lint_enforces():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))
    layers = project["tool"]["importlinter"]["contracts"][0]["layers"]
    enforced = [set(each.split(" | ")) for each in layers if each not in ("__main__", "cli")]
    table = PAGE.partition("| Folder | Job |\n|---|---|\n")[2].partition("\n\n")[0]
    listed = [set(re.findall(r"`(\w+)", row.split("|")[1])) for row in table.splitlines()]
    assert listed == enforced[::-1]


def test_no_private_name_is_reached_through_a_string():
    """ruff finds the other ways. Voilà's names are looked up in one file, which checks them.

    A name with an underscore at each end is one of IPython's public hooks.
    """
    reaches = re.compile(
        r"""(?:attr|get_state|trait_values|observe)\([^()]*["']_[a-z]\w*[a-z]["']"""
    )
    found = [
        f"{path.name}: {line.strip()}"
        for path in (ROOT / "ifda_widgets").rglob("*.py")
        for line in path.read_text("utf-8").splitlines()
        if reaches.search(line) and path.name != "voila_names.py" and "@traitlets" not in line
    ]
    assert found == []


@pytest.mark.parametrize("folder", ["benchmarks", "docs"])
def test_the_scripts_outside_the_package_import_what_is_there(folder):
    for path in (Path(__file__).parents[1] / folder).glob("[a-z]*.py"):
        importlib.import_module(f"{folder}.{path.stem}")
