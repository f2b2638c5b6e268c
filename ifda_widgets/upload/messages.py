"""The app's messages. Each has its remedies as buttons, and names a setting by its control."""

from collections.abc import Mapping
from typing import Any

from ..common.messages import Keyword, remedies_of, sentence, worded
from ..io.options import OPTIONS
from ..io.recipe import Remedy
from ..models.settings import DECLARED
from ..ui.base import Element
from .controls import CLASSES, CLASSES_LABEL, TRIM_LABEL, TRIMS, OnEdit
from .problems import Problem

_CONTROLS: dict[str, tuple[str, Mapping[Any, str]]] = {
    **OPTIONS,
    "calendar": (CLASSES_LABEL, CLASSES),
    "quantiles": (TRIM_LABEL, TRIMS),
    "robust": (DECLARED["robust"].label, DECLARED["robust"].choices),
}


class MessageList(Element):
    """Lines of (style, words or error). Beside each stand the buttons that would settle it."""

    script = "messages.js"

    def __init__(self, on_remedy: OnEdit) -> None:
        self._on_remedy = on_remedy
        self._remedies: list[list[Remedy]] = []
        super().__init__(content={"lines": [], "turn": 0})

    def say(self, *lines: tuple[str, str | Exception] | Problem) -> None:
        shown = []
        costs = []
        self._remedies = []
        for line in lines:
            problem = line if isinstance(line, Problem) else Problem(*line)
            message = problem.message
            words = sentence(message) if isinstance(message, Exception) else message
            if words:
                remedies = remedies_of(message)
                shown.append([problem.style, worded(words, "app", _as_control), list(remedies)])
                costs.append([problem.costs.get(button, "") for button in remedies])
                self._remedies.append(list(remedies.values()))
        self.content = {"lines": shown, "costs": costs, "turn": self.content["turn"] + 1}

    def on_remedy(self, line: int, button: int, turn: int) -> None:
        if turn == self.content["turn"]:  # A second click must not hit the next message's button.
            self._on_remedy(self._remedies[line][button])


def _as_control(setting: Keyword) -> str:
    if setting.name == "skiprows" and isinstance(setting.value, int):
        return f"line {setting.value + 1} as the header"
    if setting.name == "header":
        return "“No header”" if setting.value is False else "a header line"
    if setting.name not in _CONTROLS:
        return str(setting)
    label, choices = _CONTROLS[setting.name]
    return f"“{label}: {choices.get(setting.value, setting.value)}”"
