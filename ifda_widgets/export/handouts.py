"""Copy the tutorials into a student's folder, with or without their solutions."""

import json
import os
import re
from pathlib import Path

from ..common.drafts import write_whole
from ..common.messages import listing
from ..common.resources import bundled

FIRST_TUTORIAL = "01_why_widths.ipynb"
# Each notebook of the earlier course, and the one that teaches its subject now.
SUCCESSORS = {
    "00_why_widths": "01_why_widths",
    "01_intervals_and_distance": "02_intervals_and_distance",
    "01b_the_method_by_hand": "03_the_method_by_hand",
    "01c_make_the_data": "03_the_method_by_hand",
    "02_fisher_directions": "04_from_lda_to_ifda",
    "02b_choosing_the_settings": "07_choosing_the_settings",
    "02c_reading_the_coefficients": "08_reading_the_coefficients",
    "02d_scores_and_the_mosaic": "09_scores_and_the_mosaic",
    "02e_farness": "10_farness_and_the_class_map",
    "02f_the_class_map": "10_farness_and_the_class_map",
    "03_credit_cards": "11_the_papers_examples",
    "04_simulation_study": "11_the_papers_examples",
    "05_round_trip_times": "15_where_a_model_fails",
    "06_your_own_data": "06_making_intervals",
    "06b_choosing_a_classifier": "13_other_classifiers",
}
_SUBFOLDER = "new-course"

# A solution is folded inside its hint, and holds no fold of its own.
_SOLUTION = re.compile(
    r"\s*<details><summary>(?:Solution|Answer)</summary>.*?</details>", re.DOTALL
)
_MARK = re.compile(rb"<summary>(?:Solution|Answer)</summary>")


def course_folder(folder: Path) -> Path:
    """Return where the course goes: ``folder``, or a subfolder if the earlier course is there.

    The two courses number their notebooks differently, so in one folder neither order would show.
    """
    has_moved = (folder / _SUBFOLDER / FIRST_TUTORIAL).exists()
    if has_moved or (_earlier_course(folder) and not (folder / FIRST_TUTORIAL).exists()):
        return folder / _SUBFOLDER
    return folder


def _earlier_course(folder: Path) -> list[Path]:
    paths = [folder / f"{stem}.ipynb" for stem in SUCCESSORS]
    return [path for path in paths if os.path.lexists(path)]


def copy_tutorials(folder: Path, solutions: bool = True) -> tuple[int, int]:
    """Copy each tutorial that is not there yet. Return how many were copied, and how many kept.

    Without ``solutions``, the copies keep their checks and hints, and lose every folded solution
    and answer. A file that is there may hold a student's work, so it is never changed. A note is
    printed if such files are not what was asked for. The copies go to :func:`course_folder`.
    """
    earlier = _earlier_course(folder)
    target = course_folder(folder)
    target.mkdir(parents=True, exist_ok=True)
    sources = sorted(p for p in bundled("tutorials").iterdir() if p.suffix in (".ipynb", ".md"))
    kept = [path for path in sources if os.path.lexists(target / path.name)]
    for path in sources:
        if path in kept:
            continue
        content = path.read_bytes() if solutions else _without_solutions(path).encode()
        write_whole(target / path.name, content)  # Half a file would be kept for ever.
    present = [target / path.name for path in kept]
    if earlier and target != folder:
        print(
            f"Note: {folder} holds an earlier version of the course. It is unchanged, and its "
            f"exercises still work. The present course is in {target}.",
            flush=True,
        )
    if earlier and not solutions:  # Whoever is given this folder gets those files too.
        present += [*earlier, folder / "README.md"]
    for note in _notes(present, solutions):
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
    return notes


def _is_readable(path: Path) -> bool:
    return path.is_file() and os.access(path, os.R_OK)
