"""Run every tutorial offline, and hold its folded answers and its prose to what the code gives.

Each folded solution runs where it stands, on a copy of the notebook's variables, so that the
notebook itself runs as if untouched. ``prose/`` has a file for each tutorial. A line of it is an
f-string whose value must occur in the text, or a statement after ">>> ".
"""

import ast
import os
import re
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

ROOT = Path(__file__).parents[1]
TUTORIALS = sorted((ROOT / "tutorials").glob("[0-9]*.ipynb"))
CORE = [TUTORIALS[number - 1] for number in (1, 2, 3, 7, 9)]
GLOSSARY = ROOT / "tutorials" / "glossary.ipynb"
FAULTS = ROOT / "tutorials" / "12_faulty_data.ipynb"
CARDS = ROOT / "tutorials" / "11_the_papers_examples.ipynb"
DIRECTIONS = ROOT / "tutorials" / "04_from_lda_to_ifda.ipynb"
SOLUTION = re.compile(r"```python\n(.*?)```(?:\s*It prints:\s*```text\n(.*?)```)?", re.DOTALL)
NO_NLOPT = """
from pathlib import Path
Path(__file__).with_name("asked").touch()
raise ModuleNotFoundError("No module named 'nlopt'")
"""
SHOW_ERRORS = """
import gc
from ifda_widgets.ui.base import Element
print([w.error for w in gc.get_objects() if issubclass(type(w), Element) and w.error])
"""


def prose_of(notebook):
    return "\n".join(cell.source for cell in notebook.cells if cell.cell_type == "markdown")


def claims_code(name):
    """Return code that leaves the values of a page's claims in ``claimed``."""
    lines = (ROOT / "tests" / "prose" / f"{name}.txt").read_text("utf-8").splitlines()
    statements = [line.removeprefix(">>> ") for line in lines if line.startswith(">>> ")]
    claims = [f'f"""{line}"""' for line in lines if not line.startswith(">>> ")]
    assert claims
    return "\n".join([*statements, f"claimed = [{', '.join(claims)}]"])


def unsaid(claimed, prose):
    def plain(text):
        return " ".join(text.replace("−", "-").split())

    return [claim for claim in claimed if plain(claim) not in plain(prose)]


def printed(cell):
    return "".join(output.text for output in cell.outputs if output.get("name") == "stdout")


def text_of(cells):
    outputs = [output for cell in cells for output in cell.get("outputs", [])]
    return "\n".join(
        output.get("text") or output.get("data", {}).get("text/plain", "") for output in outputs
    )


def run(path, folder, real=True):
    """Run a notebook with its solutions, each of which must pass its check; return its own cells.

    With ``real`` false the data is a stand-in, of which the printed numbers are not true.
    """
    notebook = nbformat.read(path, 4)
    own, prose, outputs = notebook.cells, prose_of(notebook), []
    notebook.cells = []
    for cell in own:
        notebook.cells.append(cell)
        for code, expected in SOLUTION.findall(cell.source):
            strict = re.sub(r"^iw\.check\(", "assert iw.check(", code, flags=re.MULTILINE)
            notebook.cells.append(nbformat.v4.new_code_cell(f"exec({strict!r}, dict(globals()))"))
            outputs.append((notebook.cells[-1], expected))
    errors = nbformat.v4.new_code_cell(SHOW_ERRORS)
    claims = nbformat.v4.new_code_cell(f"{claims_code(path.stem)}\nprint(claimed)")
    notebook.cells += [errors, claims]
    NotebookClient(
        notebook, timeout=600, store_widget_state=False, resources={"metadata": {"path": folder}}
    ).execute()

    assert printed(errors).strip() == "[]"
    for starter in (cell for cell in own if cell.cell_type == "code"):
        assert ("Waiting for your answer" in text_of([starter])) == ("iw.check(" in starter.source)
    if real:
        for cell, expected in outputs:
            assert printed(cell).split() == expected.split(), cell.source
        assert unsaid(ast.literal_eval(printed(claims)), prose) == []
    return own


@pytest.mark.notebooks
@pytest.mark.parametrize("path", TUTORIALS, ids=lambda path: path.stem)
def test_a_tutorial_runs_with_no_download_and_without_nlopt(path, tmp_path, monkeypatch):
    monkeypatch.setenv("IFDA_DATA_DIR", str(tmp_path))
    monkeypatch.setenv("IFDA_CACHE_DIR", str(tmp_path))

    def check():
        shown = text_of(run(path, tmp_path, real=path not in (CARDS, FAULTS)))
        assert ("nothing to compare with the paper" in shown) == (path == CARDS)
        assert ("This room is simulated" in shown) == (path == FAULTS)
        assert path in (CARDS, FAULTS) or "Warning" not in shown

    hiding = tmp_path / "hiding"
    hiding.mkdir()
    (hiding / "nlopt.py").write_text(NO_NLOPT)
    with monkeypatch.context() as without_nlopt:
        without_nlopt.setenv("PYTHONPATH", str(hiding), prepend=os.pathsep)
        check()
    # Only a tutorial that asked for NLopt can run differently with it.
    asked = (hiding / "asked").exists()
    assert asked == (path == DIRECTIONS)
    if asked:
        check()


@pytest.mark.notebooks
def test_the_real_credit_cards_give_the_published_numbers(tmp_path, data_dir):
    checks = text_of(cell for cell in run(CARDS, tmp_path) if 'checks["same"]' in cell.source)
    assert (checks.count("True"), checks.count("False")) == (7, 0)


@pytest.mark.notebooks
def test_the_real_wifi_data_gives_the_numbers_in_the_text(tmp_path, data_dir):
    shown = text_of(run(FAULTS, tmp_path))
    assert "100000" in shown  # The warning that the text tells students to read.
    assert "simulated" not in shown


def test_the_names_give_the_order_and_each_tutorial_leads_to_the_next():
    assert [path.name[:3] for path in TUTORIALS] == [f"{k:02}_" for k in range(1, 16)]
    for number, path in enumerate(TUTORIALS, 1):
        cells = nbformat.read(path, 4).cells
        assert cells[0].source.startswith(f"# {number}. ")
        assert cells[-1].source.startswith("## Recap")
        following = {other.name for other in TUTORIALS[number : number + 1]}
        following |= (
            {other.name for other in CORE[CORE.index(path) + 1 :][:1]} if path in CORE else set()
        )
        assert following | {GLOSSARY.name} <= set(re.findall(r"\]\((.*?)\)", cells[-1].source))


def test_the_core_takes_four_hours_and_needs_nothing_optional():
    openings = [nbformat.read(path, 4).cells[0].source for path in CORE]
    assert sum(int(re.search(r"about (\d+) minutes", text)[1]) for text in openings) == 240
    for before, text in zip(CORE, openings[1:], strict=False):
        assert re.search(r"You need tutorial (\d+)", text)[1] == str(int(before.name[:2]))
    assert all(f"]({path.name})" in openings[0] for path in TUTORIALS[1:])  # The map.


def test_each_term_of_the_glossary_is_in_the_tutorial_that_it_names():
    entries = re.findall(
        r"^\| ([^,(|]+).* \((\d+)[, \d]*\) \|", prose_of(nbformat.read(GLOSSARY, 4)), re.M
    )
    assert len(entries) > 50
    for term, number in entries:
        assert term.lower() in prose_of(nbformat.read(TUTORIALS[int(number) - 1], 4)).lower()


def test_the_numbers_in_the_guide():
    namespace = {}
    exec(claims_code("guide"), namespace)
    assert unsaid(namespace["claimed"], (ROOT / "tutorials" / "README.md").read_text("utf-8")) == []


@pytest.mark.parametrize("path", TUTORIALS, ids=lambda path: path.stem)
def test_a_tutorial_is_whole(path):
    notebook = nbformat.read(path, 4)
    prose, cells = prose_of(notebook), notebook.cells
    minutes = int(re.search(r"\*\*Time:\*\* about (\d+) minutes, as an estimate", prose)[1])
    assert minutes <= 60
    assert ("**Core.**" if path in CORE else "**Optional.**") in cells[0].source
    assert f"]({path.name}) | {minutes} |" in (path.parent / "README.md").read_text("utf-8")
    assert "**Goals.**" in prose
    assert "Predict, then try" in prose
    assert not re.search(
        r"\b(laws?|bell|wobble|mutual)\b", re.sub(r"```.*?```", "", prose, flags=re.S)
    )
    if path.name.startswith("14"):  # Here "an interval" alone would have two meanings.
        assert not re.search(r"(?<!confidence )\binterval\b", prose)
    if path == TUTORIALS[0]:
        assert "were chosen, on people 1–5" in prose
        assert "most of the first gain comes from the mirror" in prose

    questions = [j for j, cell in enumerate(cells) if cell.source.startswith("**Exercise ")]
    assert len(questions) == prose.count("<summary>Solution") >= 2
    for j in questions:
        starter, fold = cells[j + 1].source, cells[j + 2].source
        call = ast.parse(starter).body[-1].value
        assert ast.unparse(call.func) == "iw.check"
        assert {ast.unparse(part.value) for part in call.keywords if part.arg != "data"} == {"..."}
        # The solution lies inside the hint's fold, and ends by passing the same check.
        assert re.findall(r"<summary>\w+|</details>", fold) == [
            *("<summary>Hint", "<summary>Solution", "</details>", "</details>")
        ]
        assert f'\niw.check("{call.args[0].value}"' in f"\n{SOLUTION.search(fold)[1]}"


def test_no_notebook_is_stored_with_outputs():
    for path in [*TUTORIALS, *(ROOT / "voila_apps").glob("*.ipynb")]:
        assert not any(cell.get("outputs") for cell in nbformat.read(path, 4).cells)
