"""Write nbgrader's course folder. A file that is there is never changed.

Each table and key is stored, so marking draws no random number, and needs none of this code.
"""

import json
import secrets
from pathlib import Path

from ..common.drafts import write_whole
from .pumps import TASK, simulate

_NOTEBOOK = Path(__file__).with_name("capstone.ipynb")
_CONFIG = Path(__file__).with_name("nbgrader_config.txt")  # It is Python, for nbgrader to run.


def write_course(students: list[str], folder: Path) -> list[str]:
    """Write whatever the course in ``folder`` lacks. Return the students who are new to it."""
    source = folder / "source" / "capstone"
    tables = source / "tables"
    keys = folder / "keys"  # Outside source/, all of which nbgrader gives to the students.
    tables.mkdir(parents=True, exist_ok=True)
    keys.mkdir(mode=0o700, exist_ok=True)
    secret = _secret(keys / "secret.txt", is_in_use=any(tables.glob("*.csv")))
    # A course that an earlier release wrote goes on as it began.
    has_task = all(TASK.encode() in file.read_bytes() for file in tables.glob("*.csv"))
    if not has_task and not (source / _NOTEBOOK.name).exists():
        raise FileNotFoundError(
            f"{str(source / _NOTEBOOK.name)!r} is missing, and today's notebook does not suit this "
            "course's tables. Restore it from a backup, or name a new folder to start again."
        )
    _write_once(keys / ".gitignore", b"*\n")
    _write_once(folder / "nbgrader_config.py", _CONFIG.read_bytes())
    _write_once(source / _NOTEBOOK.name, _NOTEBOOK.read_bytes())
    added = []
    for student in students:
        table_file = tables / f"{student}.csv"
        key_file = keys / f"{student}.json"
        kept = [file for file in (table_file, key_file) if file.exists()]
        if len(kept) == 2:
            continue
        table, key = simulate(secret, student, has_task)
        texts = {table_file: table, key_file: json.dumps(key) + "\n"}
        if kept and kept[0].read_bytes().split() != texts[kept[0]].encode().split():
            (lost,) = texts.keys() - kept
            raise ValueError(
                f"{str(lost)!r} is missing, and a new one would not match {str(kept[0])!r}: that "
                "file, the secret, the kit or NumPy has changed. Restore it from a backup, or "
                "delete the other file too, to give this student a new table."
            )
        for file, text in texts.items():
            _write_once(file, text.encode())
        if not kept:
            added.append(student)
    return added


def _secret(file: Path, is_in_use: bool) -> bytes:
    if is_in_use and not file.exists():
        raise FileNotFoundError(
            f"This course has tables, but its secret, {str(file)!r}, is missing. Restore the "
            "folder 'keys' from a backup, or name a new folder to start again."
        )
    _write_once(file, f"{secrets.token_hex(32)}\n".encode())
    secret = file.read_bytes().strip()
    if len(secret) < 32:
        raise ValueError(f"The secret in {str(file)!r} is too short. Restore it from a backup.")
    return secret


def _write_once(file: Path, content: bytes) -> None:
    if not file.exists():
        write_whole(file, content)
