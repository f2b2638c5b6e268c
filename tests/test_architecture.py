"""What docs/architecture.md says of the code is true."""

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
HOW_TO = dict(re.findall(r"^## Adding a (\w+)\n(.*?)(?=^## )", PAGE, re.DOTALL | re.MULTILINE))
CHANGE = re.compile(r"^```(py|diff)\n# (\S+)\n(.*?)^```", re.DOTALL | re.MULTILINE)

# What the page says will follow from its three changes, beyond what its own examples show.
FOLLOWS = """
import pickle, sys
import numpy as np
from sklearn.neighbors import NearestCentroid
import ifda_widgets as iw
from ifda_widgets.cli import main
from tests.widget_tools import choose, errors_on_screen, labelled, open_every_tab

table = iw.datasets.make_simulation("B", prior=0.2, n=80)
X, y = table[["x1", "x2", "x3"]], table["class"]
explorer = iw.Explorer(table, "class", classifier="qda")
labelled(explorer, "More settings").value = True
choose(explorer, "Priors count", "Half")
expected = iw.IntervalQDA(priors=y.value_counts() ** 0.5).fit(X, y).distances(X)
assert np.allclose(explorer.model.distances(X), expected)
iw.write_intervals(table, "table.csv")
assert main("report table.csv --target class --classifier qda --strength half".split()) == 0
assert iw.Explorer.load(f"{sys.argv[1]}/work.ifda").strength == "full"
with open(f"{sys.argv[1]}/qda.pickle", "rb") as file:
    assert pickle.load(file).strength == "full"

choose(explorer, "Classifier", "NearestMean")
explorer.update(farness="held_out", selection=table.index[:3])
open_every_tab(explorer)
assert "Margins" in labelled(explorer, "More views").content["options"]
assert errors_on_screen(explorer) == []
assert "does not use this setting" in labelled(explorer, "Priors count").unavailable_reason
predicted = NearestCentroid().fit(iw.centres(X), y).predict(iw.centres(X))
exported = {}
exec(explorer.to_code(), exported)
for model in (explorer.model, exported["model"], pickle.loads(pickle.dumps(explorer.model))):
    assert np.array_equal(model.predict(X), predicted)
assert "The nearest mean of the centres" in explorer.to_html(progress=False)
assert main("report table.csv --target class --classifier mean".split()) == 0
"""


def apply(diff, text):
    for hunk in diff.split("...\n"):
        lines = hunk.splitlines(keepends=True)
        before = "".join(line[1:] for line in lines if line[0] in " -")
        assert text.count(before) == 1, before
        text = text.replace(before, "".join(line[1:] for line in lines if line[0] in " +"))
    return text


@pytest.mark.parametrize("thing", ["setting", "classifier", "view"])
def test_each_addition_takes_three_files_or_fewer(thing):
    assert 1 <= len(CHANGE.findall(HOW_TO[thing])) <= 3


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
        "import doctest\n"
        "failed, tried = doctest.testfile('examples.txt', False, encoding='utf-8')\n"
        f"assert tried and not failed\n{FOLLOWS}"
    )
    done = subprocess.run(
        [sys.executable, "-X", "utf8", "-c", script, ROOT / "tests" / "stored" / "45c1a3f"],
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": str(ROOT)},  # For tests/. The copy is found first.
        capture_output=True,
        encoding="utf-8",
    )
    assert done.returncode == 0, done.stdout + done.stderr
    assert "half priors count" in done.stdout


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
