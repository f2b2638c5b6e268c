"""Turn text in any encoding into UTF-8."""

import codecs
import re
from contextlib import suppress
from itertools import product

import pyarrow as pa

from ...common.messages import Keyword, Message, listing, warn

_MARKS = {
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_CODE_PAGES = ["cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp932", "gb18030", "cp949"]
_EXAMPLE = Keyword("encoding", "cp1250")


class BadText(ValueError):
    """Text that cannot be decoded. ``readable`` is its beginning, with the bad bytes replaced."""

    def __init__(self, message: str, content: bytes = b"") -> None:
        super().__init__(message)
        self.readable = content[: 2**20].decode(errors="replace").lstrip("\ufeff")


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
        unknown = Message(Keyword("encoding", encoding), " is unknown. Try 'utf-8' or 'cp1252'.")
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


def encoding_of(content: bytes, utf8: bytes, given: str | None) -> tuple[str, bool]:
    """Return the encoding in which ``content`` spells ``utf8``, and whether it has a mark of it."""
    text = utf8.decode()
    unicode = ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"]
    if not given and content.isascii() and 0 not in content:
        return "ascii", False  # If other letters are added, Excel needs a mark before them.
    for encoding, has_mark in product([*unicode, given or "utf-8", *_CODE_PAGES], [True, False]):
        with suppress(UnicodeError):
            if content.startswith(("\ufeff" * has_mark + text).encode(encoding)):
                return encoding, has_mark
    return "utf-8", True
