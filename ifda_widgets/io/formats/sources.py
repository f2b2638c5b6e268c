"""Get a file's bytes, and unpack them within the size limit."""

import bz2
import gzip
import io
import lzma
import os
import zipfile
import zlib
from pathlib import Path
from typing import Any

from ...common.messages import listing
from .. import limits
from . import extents, foreign

WORK_FILE = "work.json"  # A zip archive with this member is saved work.
_PACKED: dict[bytes, Any] = {b"\x1f\x8b": gzip.open, b"BZh": bz2.open, b"\xfd7zXZ": lzma.open}


def read_bytes(source: Any) -> bytes:
    """Return the content of a path, a file object or bytes."""
    if isinstance(source, str | os.PathLike):
        path = Path(source).expanduser()
        if not path.is_file():
            raise FileNotFoundError(f"There is no file at {str(path)!r}. Check the path.")
        limits.check_bytes(path.stat().st_size)
        content = path.read_bytes()
    elif isinstance(source, bytes | bytearray | memoryview):
        content = bytes(source)
    elif hasattr(source, "read"):
        content = source.read(limits.MAX_BYTES + 1)
        if isinstance(content, str):
            content = content.encode()
    else:
        raise TypeError(f"Give a path, a file object or bytes, not {type(source).__name__}.")
    limits.check_bytes(len(content))
    return content


def is_saved_work(content: bytes) -> bool:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            return WORK_FILE in archive.namelist()
    except zipfile.BadZipFile:
        return False


def load(source: Any) -> bytes:
    """Return the content, unpacked."""
    content = read_bytes(source)
    try:
        for _ in range(4):
            inner = _unpack(content)
            if inner is None:
                break
            content = inner
        else:
            raise ValueError("The file is packed too many times over. Unpack it first.")
    except (OSError, EOFError, RuntimeError, lzma.LZMAError, zipfile.BadZipFile, zlib.error) as e:
        raise ValueError(f"The file cannot be unpacked ({e}). Save or download it again.") from e
    if not content or content.isspace():
        raise ValueError("The file is empty.")
    return content


def _unpack(content: bytes) -> bytes | None:
    """Return what is inside a compressed file. A workbook is checked, and stays as it is."""
    for magic, opener in _PACKED.items():
        if content.startswith(magic):
            with opener(io.BytesIO(content)) as stream:
                inner: bytes = stream.read(limits.MAX_BYTES + 1)
            limits.check_unpacked(len(inner))
            return inner
    if not content.startswith(b"PK\x03\x04"):
        return None
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        members = [m for m in archive.infolist() if not m.is_dir() and "__MACOSX" not in m.filename]
        limits.check_unpacked(sum(m.file_size for m in members))
        names = [member.filename for member in members]
        foreign.refuse_archive(names, content)
        if "[Content_Types].xml" in names or "content.xml" in names:
            extents.check_workbook((m.filename, extract(archive, m)) for m in members)
            return None
        if WORK_FILE in names:
            raise ValueError(
                "This is saved work, not a table. Open it with Explorer.load, or with "
                "ifda-widgets app."
            )
        if len(members) != 1:
            raise ValueError(f"The archive holds {listing(names)}. Unpack it and choose one file.")
        return extract(archive, members[0])


def extract(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bytes:
    """Read no more than the declared size; the checksum fails if the declaration was false."""
    with archive.open(member) as stream:
        return stream.read(member.file_size + 1)
