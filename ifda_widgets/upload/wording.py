"""Word an error or warning for the app, where a setting is a control and not a keyword."""

from collections.abc import Mapping
from typing import Any

from ..common.messages import Setting, worded
from ..io.options import OPTIONS
from ..models.settings import DECLARED

TRIM_LABEL = "Interval of a group"
TRIMS = {
    None: "Minimum to maximum",
    (0.01, 0.99): "1% to 99%",
    (0.05, 0.95): "5% to 95%",
    (0.1, 0.9): "10% to 90%",
    (0.25, 0.75): "25% to 75%",
}
CLASSES_LABEL = "Classes"
CALENDAR_NAMES = {
    "month": "Month",
    "season": "Season, northern hemisphere",
    "southern-season": "Season, southern hemisphere",
    "weekday": "Day of the week",
}
_CONTROLS: dict[str, tuple[str, Mapping[Any, str]]] = {
    **OPTIONS,
    "calendar": (CLASSES_LABEL, CALENDAR_NAMES),
    "quantiles": (TRIM_LABEL, TRIMS),
    "robust": (DECLARED["robust"].label, DECLARED["robust"].choices),
}


def on_screen(message: str) -> str:
    """Return a message with each setting named as the control that sets it."""
    return worded(message, "app", _as_control)


def _as_control(setting: Setting) -> str:
    if setting.name == "skiprows" and isinstance(setting.value, int):
        return f"line {setting.value + 1} as the header"
    if setting.name == "header":
        return "“No header”" if setting.value is False else "a header line"
    if setting.name not in _CONTROLS:
        return str(setting)
    label, choices = _CONTROLS[setting.name]
    return f"“{label}: {choices.get(setting.value, setting.value)}”"
