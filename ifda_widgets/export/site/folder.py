"""Write pages into a folder, and never over a file that was not written here."""

import hashlib
import json
import os
from collections.abc import Iterable
from pathlib import Path

from ...common.drafts import write_whole
from ...common.messages import listing

RECORD = ".ifda-site.json"  # The checksum of each page, as it was written.


class Folder:
    """The output folder, with the record of the pages that were written into it."""

    def __init__(self, path: Path) -> None:
        if path.exists() and not path.is_dir():
            raise ValueError(f"{path} is a file. Give --output a folder.")
        self.path = path
        self._written = _read_record(path / RECORD)

    def check(self, names: Iterable[str]) -> None:
        """Refuse if one of these files is there, and is someone else's or has been edited."""
        foreign = [name for name in names if not self._is_free(name)]
        if foreign:
            raise ValueError(
                f"{self.path} holds {listing(foreign)}, which this command did not write, or which "
                "has been edited since. Move it away, or choose another --output."
            )

    def write(self, name: str, text: str) -> None:
        self.check([name])
        self.path.mkdir(parents=True, exist_ok=True)
        content = text.encode()
        write_whole(self.path / name, content)
        self._written[name] = _checksum(content)
        write_whole(self.path / RECORD, json.dumps({"pages": self._written}).encode())

    def _is_free(self, name: str) -> bool:
        file = self.path / name
        if not os.path.lexists(file):
            return True
        is_plain = file.is_file() and not file.is_symlink()
        return is_plain and self._written.get(name) == _checksum(file.read_bytes())


def _read_record(file: Path) -> dict[str, str]:
    if not os.path.lexists(file):
        return {}
    try:
        pages = json.loads(file.read_bytes())["pages"]
    except (OSError, ValueError, KeyError, TypeError):
        pages = None
    if file.is_symlink() or not isinstance(pages, dict):
        raise ValueError(f"{file} is not this command's record. Choose another --output.")
    return pages


def _checksum(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()
