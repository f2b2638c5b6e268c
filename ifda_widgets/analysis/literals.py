"""Write a user's value as a Python literal, so that their text never runs as code."""

import datetime
import decimal
import math
from collections.abc import Mapping
from typing import Any

import pandas as pd

from ..common.messages import plain

# The import that code needs, by the prefix with which a literal names that module.
LITERAL_IMPORTS = {
    "datetime.": "import datetime",
    "decimal.": "import decimal",
    "pd.": "import pandas as pd",
}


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
    value = plain(value)
    if isinstance(value, datetime.datetime):
        zone = getattr(value.tzinfo, "key", None) or getattr(value.tzinfo, "zone", None)
        return f"pd.Timestamp({value.isoformat()!r}" + (f", tz={zone!r})" if zone else ")")
    if isinstance(value, datetime.date | datetime.time):
        kind = "date" if isinstance(value, datetime.date) else "time"
        return f"datetime.{kind}.fromisoformat({value.isoformat()!r})"
    if isinstance(value, datetime.timedelta):
        return f"pd.Timedelta({str(pd.Timedelta(value))!r})"
    if isinstance(value, pd.Period):
        return f"pd.Period({str(value)!r}, {value.freqstr!r})"
    if isinstance(value, pd.Interval):
        return f"pd.Interval({literal(value.left)}, {literal(value.right)}, {value.closed!r})"
    if isinstance(value, decimal.Decimal):
        return f"decimal.Decimal({str(value)!r})"
    return repr(value if type(value) in (str, int, float, bool) else str(value))
