"""Users copy the bundled notebooks, so those use documented names only."""

import json
import re
from pathlib import Path

import pytest

import ifda_widgets as iw

ROOT = Path(__file__).parents[1]
FOLDERS = ("tutorials", "voila_apps", "ifda_widgets/assignment")
NOTEBOOKS = [path for folder in FOLDERS for path in sorted((ROOT / folder).glob("*.ipynb"))]


def undocumented(text):
    """List the imports and the names in some text that are not in an ``__all__``.

    test_docs.py checks that each name in those lists is on the API page.
    """
    imports = re.findall(r"(?:from|import) +ifda_widgets\b.*", text)
    found = [line for line in imports if line != "import ifda_widgets as iw"]
    for name, member in re.findall(r"\biw\.(\w+)(?:\.(\w+))?", text):
        members = getattr(getattr(iw, name, None), "__all__", None)
        if name not in iw.__all__ or (member and members and member not in members):
            found.append(f"iw.{name}.{member}")
    return found


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_a_notebook_and_its_folded_solutions_use_documented_names(path):
    cells = json.loads(path.read_text("utf-8"))["cells"]
    assert undocumented("\n".join("".join(cell["source"]) for cell in cells)) == []


@pytest.mark.parametrize(
    "code", ["from ifda_widgets.teaching import dial", "iw.explorer.base", "iw.charts.Frame()"]
)
def test_a_private_name_is_found(code):
    assert undocumented(code)


def test_copies_of_earlier_apps_still_find_their_two_imports():
    from ifda_widgets.teaching.room.widget import Room
    from ifda_widgets.teaching.windows.widget import Opening

    assert (Room, Opening) == (iw.widgets.WifiRoom, iw.widgets.SmartwatchHeading)
