"""Get a file's bytes, unpack them within the size limit, and decode text."""

import bz2
import codecs
import gzip
import io
import lzma
import os
import re
import zipfile
import zlib
from pathlib import Path
from typing import Any

import pyarrow as pa

from ..common.messages import (
    Message,
    Setting,
    listing,
    warn,
)
from . import extents, foreign, limits

WORK_FILE = "work.json"  # The member by which saved work is known.
_PACKED: dict[bytes, Any] = {b"\x1f\x8b": gzip.open, b"BZh": bz2.open, b"\xfd7zXZ": lzma.open}
_MARKS = {
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_CODE_PAGES = ["cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp932", "gb18030", "cp949"]
_EXAMPLE = Setting("encoding", "cp1250")


class BadText(ValueError):
    """Text that cannot be decoded. ``readable`` is its beginning, with the bad bytes replaced."""

    def __init__(self, message: str, content: bytes = b"") -> None:
        super().__init__(message)
        self.readable = content[: 2**20].decode(errors="replace").lstrip("\ufeff")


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


def as_utf8(content: bytes, encoding: str | None) -> bytes:
    """Return text as UTF-8 with no mark. Most files are that already, and are not copied."""
    head = content[:4000]
    is_plain = not encoding and 0 not in head and not content.endswith((b"\x00", b"\x1a"))
    if is_plain and _is_utf8(content):
        _refuse_binary(head.decode(errors="ignore"))
        while content.startswith(codecs.BOM_UTF8):
            content = content[3:]
        return content
    return _decode(content, encoding).encode()


def _is_utf8(content: bytes) -> bool:
    ends = pa.array([0, len(content)], pa.int32()).buffers()[1]
    text = pa.Array.from_buffers(pa.string(), 1, [None, ends, pa.py_buffer(content)])
    try:
        text.validate(full=True)
    except pa.ArrowInvalid:
        return False
    return True


def _decode(content: bytes, encoding: str | None) -> str:
    """Decode by the given encoding, a byte-order mark, UTF-8, or else the likeliest code page."""
    marked = next((name for mark, name in _MARKS.items() if content.startswith(mark)), None)
    head = content[:4000]
    is_declared = marked is not None
    if not marked and head.count(0) > len(head) / 4:
        marked = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        text = content.decode(encoding or marked or "utf-8")
    except LookupError:
        unknown = Message(Setting("encoding", encoding), " is unknown. Try 'utf-8' or 'cp1252'.")
        raise BadText(unknown, content) from None
    except UnicodeDecodeError as error:
        if not is_declared:
            _refuse_binary(head.decode("latin-1"))
        if encoding or marked or _is_mostly_utf8(content):
            raise BadText(
                f"Line {content.count(10, 0, error.start) + 1} is not valid "
                f"{encoding or marked or 'UTF-8, as the other lines are'}. Retype that line, give "
                "the right encoding, or save the file again as UTF-8.",
                content,
            ) from None
        text = _by_code_page(content)
    _refuse_binary(text[:4000].rstrip("\x00\x1a"))
    return text.lstrip("\ufeff").rstrip("\x00\x1a")


def _is_mostly_utf8(content: bytes) -> bool:
    text = content.decode("utf-8", "replace")
    return len(text) - len(text.encode("ascii", "ignore")) > 3 * text.count("\ufffd")


def _refuse_binary(text: str) -> None:
    controls = [found.start() for found in re.finditer(r"[\x00-\x08\x0e-\x19]", text)]
    if controls and len(controls) < len(text) / 100:
        line = text.count("\n", 0, controls[0]) + 1
        problem = f"Line {line} holds an invisible control character. Retype that line."
        raise BadText(problem, text.encode())
    if controls:
        raise ValueError(
            "This is not a kind of file that can be read. Save the table as CSV, Excel, JSON, "
            "ARFF, Parquet, Stata, R data or SODAS XML."
        )


def _by_code_page(content: bytes) -> str:
    from charset_normalizer import from_bytes

    start = re.search(rb"[\x80-\xff]", content)
    window = content[max(start.start() - 40, 0) if start else 0 :][:200_000]
    fields = re.split(rb'[,;\t\r\n"]', window)
    words = list(dict.fromkeys(field for field in fields if not field.isascii()))[:200]
    sample = b" ".join(words)
    # A few accents amid Latin letters say too little to overrule the commonest code page.
    western = not re.search(rb"[\x81\x8d\x8f\x90\x9d]|[\x80-\xff]{3}|[a-z][\xb3\xb9][a-z]", sample)
    best = None if western else from_bytes(sample, cp_isolation=_CODE_PAGES).best()
    encoding = best.encoding if best else "cp1252"
    try:
        text = content.decode(encoding)
    except UnicodeDecodeError:
        problem = "The file's text encoding cannot be told. Give it, as in "
        raise BadText(Message(problem, _EXAMPLE, ", or save the file as UTF-8."), content) from None
    examples = listing((word.decode(encoding, "replace").strip() for word in words), 3)
    found = (
        f"The file is not UTF-8 and does not name its encoding; it was read as {encoding}, giving "
        f"{examples}. If that looks wrong, give the encoding, as in "
    )
    warn(Message(found, _EXAMPLE, "."))
    return text


def declared_encoding(content: bytes) -> str | None:
    """Return the encoding that an XML declaration names, if there is one."""
    found = re.match(rb"\s*<\?xml[^>]*encoding\s*=\s*[\"']([\w.-]+)", content)
    return found[1].decode() if found else None
