"""Write a user's value as a Python literal, so that their text never runs as code."""

import math
from collections.abc import Mapping
from typing import Any

import pandas as pd

from ..common.messages import plain


def literal(value: Any) -> str:
    """Spell out a label, or a list or mapping of them."""
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{literal(k)}: {literal(v)}" for k, v in value.items()) + "}"
    if isinstance(value, tuple):
        return "(" + "".join(f"{literal(item)}, " for item in value) + ")"
    if pd.api.types.is_list_like(value):
        return "[" + ", ".join(map(literal, value)) + "]"
    if isinstance(value, float) and not math.isfinite(value):
        return f"float('{value}')"
    if pd.isna(value):
        return "None"
    if isinstance(value, pd.Timestamp):
        return f"pd.Timestamp({value.isoformat()!r})"
    if isinstance(value, pd.Interval):
        return f"pd.Interval({literal(value.left)}, {literal(value.right)}, {value.closed!r})"
    value = plain(value)
    return repr(value if type(value) in (str, int, float, bool) else str(value))
