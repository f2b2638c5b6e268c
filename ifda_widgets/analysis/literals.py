"""Write a user's values and estimators as Python expressions, so that no text runs as code."""

import datetime
import decimal
import inspect
import math
import sys
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from ..common.messages import plain

# The import that code needs, by the prefix with which a literal names that module.
LITERAL_IMPORTS = {
    "datetime.": "import datetime",
    "decimal.": "import decimal",
    "pd.": "import pandas as pd",
}
_BY_HAND = "# First set `estimator` to your classifier, whose settings cannot be written here."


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


def estimator_code(estimator: Any) -> tuple[list[str], str]:
    """Return the imports that it needs, and a line that sets ``estimator`` or asks for it."""
    imports: set[str] = set()
    try:
        line = f"estimator = {_spelt(estimator, imports)}"
    except TypeError:
        return [], _BY_HAND
    return sorted(imports), line


def _spelt(value: Any, imports: set[str]) -> str:
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, str | int | float | None):
        return literal(value)
    if isinstance(value, list | tuple):
        items = ", ".join(_spelt(item, imports) for item in value)
        if isinstance(value, list):
            return f"[{items}]"
        return f"({items},)" if len(value) == 1 else f"({items})"
    if isinstance(value, dict):
        pairs = (f"{_spelt(k, imports)}: {_spelt(v, imports)}" for k, v in value.items())
        return "{" + ", ".join(pairs) + "}"
    if inspect.isfunction(value) or inspect.isclass(value):
        return _imported(value, imports)
    if not hasattr(value, "get_params"):
        raise TypeError
    defaults = inspect.signature(type(value)).parameters
    arguments = [
        f"{name}={_spelt(setting, imports)}"
        for name, setting in value.get_params(deep=False).items()
        if name not in defaults or repr(setting) != repr(defaults[name].default)
    ]
    return f"{_imported(type(value), imports)}({', '.join(arguments)})"


def _imported(named: Any, imports: set[str]) -> str:
    """Import a class or a function from the outermost package that offers it."""
    name = str(named.__name__)
    parts = named.__module__.split(".")
    for end in range(1, len(parts) + 1):
        module = ".".join(parts[:end])
        if module != "__main__" and getattr(sys.modules.get(module), name, None) is named:
            if module == "ifda_widgets":
                return f"iw.{name}"
            imports.add(f"from {module} import {name}")
            return name
    raise TypeError
