"""How people write one number or one interval, as patterns."""

import re
from typing import Any

from ...tables.labels import MISSING

# These texts, in lower case, stand for no value in a column of numbers.
_DASHES = [dash * count for dash in "-–—" for count in range(2, 7)]
GAPS = frozenset([*MISSING, *_DASHES, "..", "...", "…", "n.a.", "n.d.", "#nv", "#n/d", "#name?"])
GROUP = " '’\u00a0\u202f\u2009"
MONEY = "[$€£¥]"
MARKS = "*#†‡"  # After a number, these point to a footnote.


def _number(decimal: str, thousands: str) -> str:
    whole = rf"(?:[1-9]\d{{0,2}}(?:[{thousands}{GROUP}]\d{{3}})+|\d+)"
    digits = rf"(?:{whole}(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:[eE][-+]?\d+)?"
    return rf"[-+−]?(?:{MONEY} ?[-−]?)?(?:{digits}|(?i:inf|infinity))(?:[{GROUP}]?{MONEY})?"


NUMBER = {".": _number(".", ","), ",": _number(",", ".")}  # The key is the decimal mark.
EITHER = f"(?:{NUMBER['.']}|{NUMBER[',']})"
_GAP = "(?i:NA|NaN|)"
BRACKETED = rf"[\[(] *(?:{EITHER}|{_GAP}) *[,;:] *(?:{EITHER}|{_GAP}) *[\])]"
SINGLE = rf"\[ *{EITHER} *\]"
BARE = rf"{EITHER} *[,;] *{EITHER}"
_VALUE = re.compile(f"{EITHER}|{BRACKETED}|{BARE}")

_CURRENCY = r"(?:R|US|[ACS])(?=\$)|(?:USD|EUR|GBP|CHF|BRL) ?"
_UNIT = r"(?:[%‰°/]|[^\W\d_])(?:[^\d()\[\]~+<>≤≥–—-]|(?<=[a-z])[23]){0,24}?"
_JOINT = r"\s*(?:[-–—‒−~～〜…/]|\.{2,3})\s*|\s+(?i:to|and|a|à|até|hasta|bis)\s+"


def _side(name: str) -> str:
    return (
        rf"(?:{_CURRENCY})?(?P<{name}>{EITHER})(?P<{name}_scale>[kKM](?![^\W\d]))?"
        rf"(?: ?{MONEY})?(?:\s*(?P<{name}_unit>{_UNIT}))??"
    )


# These match a range as people type it, such as "$21K to $27K a year (estimate)", or one value
# among such ranges.
TYPED = re.compile(
    r"(?P<opening>(?i:from|between|von|de|desde|da|entre) )?"
    rf"{_side('lower')}(?:(?P<joint>{_JOINT}){_side('upper')}|(?(opening)(?!)))"
    r"\s*(?P<remark>\(.*\)|\[.*\]|\*+)?"
)


# These signs and words, before or after a number, leave a bound open.
_OPEN_BEFORE = {
    "upper": ">=?|≥|over|above|(?:more|greater) than|at least|from|über|ab|mehr als|mindestens|"
    "plus de|[àa] partir de|m[áa]s de|desde|mais de|acima de|oltre|più di|meer dan|vanaf|более|от",
    "lower": "<=?|≤|under|below|(?:less|fewer) than|at most|up to|unter|bis(?: zu)?|weniger als|"
    "moins de|jusqu['’]à|menos de|hasta|até|abaixo de|meno di|fino a|minder dan|tot|менее|до",
}
_OPEN_AFTER = {
    "upper": r"\+(?![\d.])|(?:or|and|&) (?:more|over|above|up|older|higher)\b|plus\b|"
    r"(?:oder|und) (?:mehr|älter)|(?:et|ou) plus|[oy] más|ou mais|e oltre|o più|of meer|以上",
    "lower": r"(?:or|and|&) (?:less|fewer|under|below|younger|lower)\b|oder weniger|ou moins|"
    r"ou? menos|o meno|of minder|以下|未満",
}
_OPEN = [
    *(
        (side, re.compile(rf"(.*\d\D*?)\s*(?:{words})(\D*)", re.IGNORECASE))
        for side, words in _OPEN_AFTER.items()
    ),
    *(
        (side, re.compile(rf"(?:{words})\s*([^\w\s]{{0,2}}\d[\d.,' ]*)(\D*)", re.IGNORECASE))
        for side, words in _OPEN_BEFORE.items()
    ),
]


def open_end(cell: str) -> tuple[str, str]:
    """Return the bound that a cell such as ``25k+`` leaves open, or ""; and the rest of it."""
    for side, form in _OPEN if len(cell) < 80 else ():
        if found := form.fullmatch(cell):
            return side, "".join(found.groups()).strip()
    return "", cell


def is_value(cell: Any) -> bool:
    """Whether one cell is a number or an interval."""
    if isinstance(cell, str):
        return _VALUE.fullmatch(cell.strip()) is not None
    return isinstance(cell, int | float) and not isinstance(cell, bool)


def is_typed_range(cell: Any) -> bool:
    """Whether one cell has the form of ``30-38``, as some dates and codes have too."""
    found = TYPED.fullmatch(cell.strip()) if isinstance(cell, str) else None
    return found is not None and found["joint"] is not None
