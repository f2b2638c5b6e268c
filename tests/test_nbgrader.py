"""Take the capstone through the real nbgrader, from release to grades, as docs/marking.md says.

nbgrader has an environment of its own (`make nbgrader`), so that its JupyterLab extensions stay out
of the browser tests. Its kernel is this Python.
"""

import csv
import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import nbformat
import pytest
from nbformat.v4 import new_code_cell

from ifda_widgets.cli import main
from tests.capstone import IGNORES_THE_FAULTS, NOTEBOOK

# One test, since each worker of pytest-xdist would repeat a shared fixture.
pytestmark = pytest.mark.notebooks
ROOT = Path(__file__).parents[1]
NBGRADER = ROOT / "build" / "nbgrader" / "bin" / "nbgrader"
GUIDE = (ROOT / "docs" / "marking.md").read_text("utf-8")
COMMANDS = {line.split()[0]: line for line in re.findall(r"^nbgrader (.*)", GUIDE, re.MULTILINE)}
OWN_ANSWER, OWN_TEST = re.findall(r"^```py\n(.*?)\n```", GUIDE, re.DOTALL | re.MULTILINE)


@pytest.fixture
def nbgrader(tmp_path):
    if not NBGRADER.exists():
        (pytest.fail if os.environ.get("CI") else pytest.skip)("run `make nbgrader` first")
    kernel = tmp_path / "jupyter" / "kernels" / "python3"
    kernel.mkdir(parents=True)
    argv = [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}"]
    (kernel / "kernel.json").write_text(json.dumps({"argv": argv, "display_name": "Python 3"}))
    (tmp_path / "exchange").mkdir()
    (tmp_path / "jupyter" / "nbgrader_config.py").write_text(
        f"c.Exchange.root = {str(tmp_path / 'exchange')!r}\n"
    )
    folders = ["JUPYTER_PATH", "JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR"]
    environment = os.environ | dict.fromkeys(folders, str(tmp_path / "jupyter"))
    environment["PATH"] = f"{NBGRADER.parent}{os.pathsep}{os.environ['PATH']}"  # It runs alembic.

    def run(folder, command):
        done = subprocess.run(
            [NBGRADER, *command.split()],
            cwd=folder,
            env=environment,
            capture_output=True,
            text=True,
            check=False,
        )
        assert done.returncode == 0, done.stdout + done.stderr

    return run


def add_the_guides_question(path):
    notebook = nbformat.read(path, 4)
    plain = {"schema_version": 3, "grade": False, "solution": False, "locked": False}
    answer = plain | {"grade_id": "own", "solution": True}
    test = plain | {"grade_id": "own-test", "grade": True, "locked": True, "points": 1}
    notebook.cells.append(new_code_cell(OWN_ANSWER, id="own", metadata={"nbgrader": answer}))
    notebook.cells.append(new_code_cell(OWN_TEST, id="own-test", metadata={"nbgrader": test}))
    nbformat.write(notebook, path)


def answer(folder, typed_id, answers, deleted=()):
    notebook = nbformat.read(folder / "capstone.ipynb", 4)
    answers = answers | {"student-id": f"student_id = {typed_id!r}"}
    notebook.cells = [cell for cell in notebook.cells if cell.id not in deleted]
    for cell in notebook.cells:
        cell.source = answers.get(cell.id, cell.source)
    nbformat.write(notebook, folder / "capstone.ipynb")


def typed_in(key):
    return {
        "code": f"missing_code = {key.code}",
        "slips": f"slip_rows = {key.slip_rows}",
        "labels": f"suspect_rows = {key.wrong_label_rows}",
        "widths": f"width_variable = {key.width_variable!r}",
        "predictions": f"predictions = {key.new_conditions}",
    }


def test_from_release_to_grades(nbgrader, tmp_path):
    course = tmp_path / "my course"
    roster = tmp_path / "roster.csv"
    secret = "0123456789abcdef" * 4
    (course / "keys").mkdir(parents=True)
    (course / "keys" / "secret.txt").write_text(secret)
    roster.write_text("id\n007\nblank\nnaive\ncopier\npartial\ncareless\n")
    command = ["assignment", str(roster), "--output", str(course)]
    assert main(command) == 0
    add_the_guides_question(course / "source" / "capstone" / "capstone.ipynb")
    nbgrader(course, COMMANDS["generate_assignment"])
    nbgrader(course, COMMANDS["release_assignment"])
    nbgrader(tmp_path, "fetch_assignment capstone --course ifda")
    fetched = tmp_path / "capstone"
    released = (fetched / "capstone.ipynb").read_text("utf-8")
    assert [
        word for word in ("answer_key", "GroupKFold", "keys", "marker") if word in released
    ] == []
    assert {path.suffix for path in fetched.rglob("*.*")} == {".csv", ".ipynb"}

    def key_of(student):
        return SimpleNamespace(**json.loads((course / "keys" / f"{student}.json").read_text()))

    def copy_for(student):
        return shutil.copytree(fetched, tmp_path / "homes" / student / "capstone")

    def submit(student):
        nbgrader(tmp_path / "homes" / student, f"submit capstone --course ifda --student {student}")

    solution = [c for c in nbformat.read(NOTEBOOK, 4).cells if "BEGIN SOLUTION" in c.source]
    good = {cell.id: cell.source for cell in solution} | {"own": OWN_ANSWER}

    # The good student also swaps the data file, and deletes a test. nbgrader restores both.
    work = copy_for("007")
    answer(work, "007", good, deleted=["slips-test"])
    shutil.copy(work / "tables" / "blank.csv", work / "tables" / "007.csv")
    submit("007")
    # This one deletes both cells of a question and the cell with the id, and pastes two copies.
    work = copy_for("careless")
    answer(work, "careless", good, deleted=["ratio", "ratio-test", "student-id"])
    notebook = nbformat.read(work / "capstone.ipynb", 4)
    for name in ("distance", "code-test"):
        (at,) = [at for at, cell in enumerate(notebook.cells) if cell.id == name]
        notebook.cells.insert(at, nbformat.from_dict(notebook.cells[at] | {"id": f"{name}-copy"}))
    nbformat.write(notebook, work / "capstone.ipynb")
    submit("careless")
    copy_for("blank")
    submit("blank")
    answer(copy_for("naive"), "naive", IGNORES_THE_FAULTS)
    submit("naive")
    # The copier gives the good student's id and true answers, and moves to that student's folder.
    work = copy_for("copier")
    copied = typed_in(key_of("007"))
    copied["code"] += "\nimport os\nos.chdir('../../007/capstone')"
    answer(work, "007", copied)
    submit("copier")
    nbgrader(course, COMMANDS["collect"])
    nbgrader(course, COMMANDS["autograde"])
    nbgrader(course, COMMANDS["generate_feedback"])
    nbgrader(course, COMMANDS["release_feedback"])

    # A late student joins after the marking. Two students have no exchange, and send a notebook.
    roster.write_text("id\n007\nJosé\n", "utf-8")
    assert main(command) == 0
    nbgrader(course, COMMANDS["generate_assignment"])
    assert (course / "release" / "capstone" / "tables" / "josé.csv").exists()
    key = key_of("partial")
    partial = {"labels": f"suspect_rows = np.array({key.wrong_label_rows[:3]})"}
    partial["code"] = f"missing_code = {key.code}\nmin = max = file_name = path = None"
    for student, answers in {"José": good, "partial": partial}.items():
        work = course / "submitted" / student / "capstone"
        work.mkdir(parents=True)
        shutil.copy(course / "release" / "capstone" / "capstone.ipynb", work)
        answer(work, student, answers)
    nbgrader(course, COMMANDS["autograde"])
    nbgrader(course, COMMANDS["export"])

    with open(course / "grades.csv", encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    grades = {row["student_id"]: float(row["score"]) for row in rows}
    assert {row["max_score"] for row in rows} == {"21.0"}
    # The written answer's three marks wait for the lecturer.
    assert (grades["007"], grades["José"], grades["partial"], grades["blank"]) == (18, 18, 1.5, 0)
    assert grades["careless"] == 18 - 2
    assert grades["naive"] < 5
    assert grades["copier"] < 5

    pages = list((tmp_path / "exchange" / "ifda" / "feedback").glob("*.html"))
    assert len(pages) == 5
    assert not any(secret in page.read_text("utf-8") for page in pages)
    for student in ("blank", "copier"):
        page = (course / "feedback" / student / "capstone" / "capstone.html").read_text("utf-8")
        text = re.sub(r"<[^>]*>", "", page)
        assert "BEGIN HIDDEN TESTS" in text
        assert ("AssertionError: This notebook uses another" in text) == (student == "copier")
        truth = key_of(student)
        for rows in (truth.slip_rows, truth.wrong_label_rows, truth.code_rows):
            assert not re.search(r"\D+".join(map(str, rows[:4])), text)
        assert not re.search(r"\W+".join(truth.new_conditions[:12]), text.replace("&#39;", "'"))
