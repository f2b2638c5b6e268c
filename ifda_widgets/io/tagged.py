"""Labels and names as JSON. A value that JSON has no type for becomes ``{kind: content}``."""

import datetime as dt
import math
from collections.abc import Callable, Mapping
from decimal import Decimal
from typing import Any

import numpy as np
import pandas as pd

from ..common.messages import plain


def to_json(value: Any) -> Any:
    if isinstance(value, np.datetime64 | np.timedelta64):
        value = pd.Series([value]).iloc[0]
    value = plain(value)
    if value is None or value is pd.NA or value is pd.NaT:
        return None
    if isinstance(value, float) and not math.isfinite(value):
        return {"float": str(value)}
    if isinstance(value, str | int | float):
        return value
    if isinstance(value, list | np.ndarray):
        return [to_json(item) for item in value]
    if isinstance(value, tuple):
        return {"tuple": to_json(list(value))}
    if isinstance(value, Mapping | pd.Series):
        return {"mapping": [to_json([key, item]) for key, item in value.items()]}
    if isinstance(value, pd.Interval):
        return {"interval": to_json([value.left, value.right, value.closed])}
    if isinstance(value, dt.datetime):
        zone = getattr(value.tzinfo, "key", None) or getattr(value.tzinfo, "zone", None)
        return {"timestamp": [value.isoformat(), zone]}
    if isinstance(value, dt.timedelta):
        return {"duration": pd.Timedelta(value).isoformat()}
    if isinstance(value, pd.Period):
        return {"period": [str(value), value.freqstr]}
    for kind, name in ((dt.date, "date"), (dt.time, "time"), (Decimal, "decimal")):
        if isinstance(value, kind):
            return {name: str(value)}
    raise TypeError(f"a value of type {type(value).__name__}")


def from_json(value: Any) -> Any:
    if isinstance(value, list):
        return [from_json(item) for item in value]
    if not isinstance(value, dict):
        return value
    ((kind, content),) = value.items()
    return _READERS[kind](from_json(content))


def _timestamp(text: str, zone: str | None) -> pd.Timestamp:
    from zoneinfo import ZoneInfo

    return pd.Timestamp(text).tz_convert(ZoneInfo(zone)) if zone else pd.Timestamp(text)


_READERS: dict[str, Callable[[Any], Any]] = {
    "float": float,
    "tuple": tuple,
    "mapping": dict,
    "interval": lambda parts: pd.Interval(*parts),
    "timestamp": lambda parts: _timestamp(*parts),
    "duration": pd.Timedelta,
    "period": lambda parts: pd.Period(*parts),
    "date": dt.date.fromisoformat,
    "time": dt.time.fromisoformat,
    "decimal": Decimal,
}
