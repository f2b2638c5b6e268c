"""Spell out the characters that a legacy code page lacks, so that δ reads "delta" and not "?"."""

import codecs
import sys
import unicodedata

_HANDLER = "ifda-spell-out"
_SIGNS = {
    "−": "-", "–": "-", "‒": "-", "—": "--", "‘": "'", "’": "'", "′": "'", "“": '"', "”": '"',
    "×": "x", "·": "*", "±": "+/-", "≤": "<=", "≥": ">=", "≠": "!=", "→": "->", "⁄": "/",
    "²": "^2", "³": "^3", "√": "sqrt ", "∞": "infinity", "°": " deg", "λ": "lambda",
}  # fmt: skip


def spell_out_on_streams() -> None:
    """Make standard output and standard error able to take any text."""
    codecs.register_error(_HANDLER, _spell_out)
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors=_HANDLER)


def as_printed(text: str) -> str:
    """Return ``text`` as standard output will show it, for lining up columns."""
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
    return text.encode(encoding, _HANDLER).decode(encoding)


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    missing = error.object[error.start : error.end]
    return "".join(map(_in_ascii, missing)), error.end


def _in_ascii(character: str) -> str:
    if character.isascii():
        return character
    if character in _SIGNS:
        return _SIGNS[character]
    parts = unicodedata.normalize("NFKD", character)  # "₁" gives "1", and "à" gives "a" and "`".
    if parts != character:
        return "".join(_in_ascii(part) for part in parts if not unicodedata.combining(part))
    name = unicodedata.name(character, "")
    if name.startswith("GREEK SMALL LETTER"):
        return name.split()[-1].lower()
    if name.startswith("GREEK CAPITAL LETTER"):
        return name.split()[-1].capitalize()
    return character.encode("ascii", "backslashreplace").decode()  # Two labels must not look alike.
