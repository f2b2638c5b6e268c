"""Copy the tutorials into a student's folder, with or without their solutions."""

import json
import os
import re
from pathlib import Path

from ..common.drafts import write_whole
from ..common.messages import listing
from ..common.resources import bundled

# A solution is folded inside its hint, and holds no fold of its own.
_SOLUTION = re.compile(
    r"\s*<details><summary>(?:Solution|Answer)</summary>.*?</details>", re.DOTALL
)
_MARK = re.compile(rb"<summary>(?:Solution|Answer)</summary>")


def copy_tutorials(folder: Path, solutions: bool = True) -> tuple[int, int]:
    """Copy each tutorial that is not there yet. Return how many were copied, and how many kept.

    Without ``solutions``, the copies keep their checks and hints, and lose every folded solution
    and answer. A file that is there may hold a student's work, so it is never changed. A note is
    printed if such files are not what was asked for.
    """
    folder.mkdir(parents=True, exist_ok=True)
    sources = sorted(p for p in bundled("tutorials").iterdir() if p.suffix in (".ipynb", ".md"))
    kept = [path for path in sources if os.path.lexists(folder / path.name)]
    for path in sources:
        if path in kept:
            continue
        content = path.read_bytes() if solutions else _without_solutions(path).encode()
        write_whole(folder / path.name, content)  # Half a file would be kept for ever.
    for note in _notes([folder / path.name for path in kept], solutions):
        print(note, flush=True)
    return len(sources) - len(kept), len(kept)


def _without_solutions(path: Path) -> str:
    text = path.read_text(encoding="utf-8")
    if path.suffix == ".md":
        return _SOLUTION.sub("", text)
    notebook = json.loads(text)
    for cell in notebook["cells"]:
        cell["source"] = _SOLUTION.sub("", "".join(cell["source"])).splitlines(keepends=True)
    return json.dumps(notebook, indent=1, ensure_ascii=False) + "\n"


def _notes(kept: list[Path], solutions: bool) -> list[str]:
    contents = {path.name: path.read_bytes() for path in kept if _is_readable(path)}
    solved = [name for name, content in contents.items() if _MARK.search(content)]
    checked = [name for name, content in contents.items() if b"iw.check(" in content]
    unsolved = [name for name in checked if name not in solved]
    unchecked = [name for name in solved if name.endswith(".ipynb") and name not in checked]
    notes = []
    if solved and not solutions:
        notes.append(
            f"Warning: this folder still holds solutions, in {listing(solved, 3)}. Files are never "
            "overwritten, so name a new folder to get a set that you can hand out."
        )
    if unsolved and solutions:
        notes.append(
            f"Note: there are no solutions in {listing(unsolved, 3)}. Files are never overwritten, "
            "so name a new folder to get them."
        )
    if unchecked:
        notes.append(
            f"Note: an earlier version, with no checks, was kept of {listing(unchecked, 3)}. Name "
            "a new folder to get the whole of the present course."
        )
    return notes


def _is_readable(path: Path) -> bool:
    return path.is_file() and os.access(path, os.R_OK)
