"""How people write one number or one interval, as patterns."""

import re
from typing import Any

GROUP = " '’\u00a0\u202f\u2009"
MONEY = "[$€£¥]"


def _number(decimal: str, thousands: str) -> str:
    whole = rf"(?:[1-9]\d{{0,2}}(?:[{thousands}{GROUP}]\d{{3}})+|\d+)"
    digits = rf"(?:{whole}(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:[eE][-+]?\d+)?"
    return rf"[-+−]?(?:{MONEY} ?[-−]?)?(?:{digits}|(?i:inf|infinity))(?:[{GROUP}]?{MONEY})?"


NUMBER = {".": _number(".", ","), ",": _number(",", ".")}  # By the decimal mark.
EITHER = f"(?:{NUMBER['.']}|{NUMBER[',']})"
_GAP = "(?i:NA|NaN|)"
BRACKETED = rf"[\[(] *(?:{EITHER}|{_GAP}) *[,;:] *(?:{EITHER}|{_GAP}) *[\])]"
SINGLE = rf"\[ *{EITHER} *\]"
BARE = rf"{EITHER} *[,;] *{EITHER}"
_VALUE = re.compile(f"{EITHER}|{BRACKETED}|{BARE}")

_CURRENCY = r"(?:R|US|[ACS])(?=\$)|(?:USD|EUR|GBP|CHF|BRL) ?"
_UNIT = r"(?:[%‰°/]|[^\W\d_])(?:[^\d()\[\]~–—-]|(?<=[a-z])[23]){0,24}?"
_JOINT = r"\s*(?:[-–—‒−~…]|\.{2,3})\s*|\s+(?i:to|and|a|à|até|hasta|bis)\s+"


def _side(name: str) -> str:
    return (
        rf"(?:{_CURRENCY})?(?P<{name}>{EITHER})(?P<{name}_scale>[kKM](?![^\W\d]))?"
        rf"(?: ?{MONEY})?(?:\s*(?P<{name}_unit>{_UNIT}))??"
    )


# A range as people type it, such as "$21K to $27K a year (estimate)", or one value among such.
TYPED = re.compile(
    rf"(?i:from |between )?{_side('lower')}(?:(?P<joint>{_JOINT}){_side('upper')})?"
    r"\s*(?P<remark>\(.*\)|\[.*\]|\*+)?"
)


def is_value(cell: Any) -> bool:
    """Whether one cell is a number or an interval."""
    if isinstance(cell, str):
        return _VALUE.fullmatch(cell.strip()) is not None
    return isinstance(cell, int | float) and not isinstance(cell, bool)


def is_typed_range(cell: Any) -> bool:
    """Whether one cell has the form of ``30-38``, as some dates and codes have too."""
    found = TYPED.fullmatch(cell.strip()) if isinstance(cell, str) else None
    return found is not None and found["joint"] is not None
