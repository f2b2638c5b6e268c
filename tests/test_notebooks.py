"""Run every tutorial offline, and check each folded solution against its printed output."""

import re
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

pytestmark = pytest.mark.notebooks
ROOT = Path(__file__).parents[1]
TUTORIALS = sorted((ROOT / "tutorials").glob("*.ipynb"))
SOLUTION = re.compile(r"<details>.*?```python\n(.*?)```\s*```text\n(.*?)```", re.DOTALL)
NEEDS_DOWNLOAD = re.compile("load_cars|load_china|load_credit_card")
SHOW_ERRORS = """
import gc
from ifda_widgets.widgets.base import Element
print([w.error for w in gc.get_objects() if issubclass(type(w), Element) and w.error])
"""


def executed(path, folder, keep):
    """Run a notebook, then the solutions that ``keep`` accepts; return the notebook's own cells."""
    notebook = nbformat.read(path, 4)
    prose = "\n".join(cell.source for cell in notebook.cells if cell.cell_type == "markdown")
    checks = [*(pair for pair in SOLUTION.findall(prose) if keep(pair[0])), (SHOW_ERRORS, "[]")]
    own = list(notebook.cells)
    notebook.cells += [nbformat.v4.new_code_cell(code) for code, _ in checks]
    NotebookClient(
        notebook, timeout=600, store_widget_state=False, resources={"metadata": {"path": folder}}
    ).execute()
    for cell, (code, expected) in zip(notebook.cells[len(own) :], checks, strict=True):
        printed = "".join(output.text for output in cell.outputs if output.get("name") == "stdout")
        assert printed.split() == expected.split(), code
    return [cell for cell in own if cell.cell_type == "code"]


def text_of(cells):
    outputs = [output for cell in cells for output in cell.outputs]
    return "\n".join(
        output.get("text") or output.get("data", {}).get("text/plain", "") for output in outputs
    )


@pytest.mark.parametrize("path", TUTORIALS, ids=lambda path: path.stem)
def test_a_tutorial_runs_with_no_download(path, tmp_path, monkeypatch):
    monkeypatch.setenv("IFDA_DATA_DIR", str(tmp_path))
    monkeypatch.setenv("IFDA_CACHE_DIR", str(tmp_path))
    on_cards = "credit_cards" in path.name
    shown = text_of(
        executed(path, tmp_path, lambda code: not on_cards and not NEEDS_DOWNLOAD.search(code))
    )
    assert ("nothing to compare with the paper" in shown) == on_cards
    assert on_cards or "Warning" not in shown


@pytest.mark.parametrize(
    "path",
    [p for p in TUTORIALS if NEEDS_DOWNLOAD.search(p.read_text("utf-8"))],
    ids=lambda path: path.stem,
)
def test_the_parts_that_need_downloaded_data(path, tmp_path, data_dir):
    on_cards = "credit_cards" in path.name
    cells = executed(path, tmp_path, lambda code: on_cards or NEEDS_DOWNLOAD.search(code))
    if on_cards:
        checks = text_of(cell for cell in cells if 'checks["same"]' in cell.source)
        assert (checks.count("True"), checks.count("False")) == (7, 0)


def test_the_course_is_whole_and_stored_without_outputs():
    assert len(TUTORIALS) == 6
    for path in TUTORIALS:
        text = path.read_text("utf-8")
        assert text.count("<summary>Solution") >= 3
        assert all(part in text for part in ("**Time:**", "**Goals.**", "Predict, then try"))
    for path in [*TUTORIALS, *(ROOT / "voila_apps").glob("*.ipynb")]:
        assert not any(cell.get("outputs") for cell in nbformat.read(path, 4).cells)
