"""The app's own controls: messages with remedies, and a box to type in."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

from ..common.messages import remedies_of, sentence
from ..explorer.base import Element
from ..explorer.inputs import Input
from .troubles import Trouble
from .wording import on_screen


def named(names: Iterable[Any]) -> dict[Any, str]:
    """Return columns' names as the options of a menu."""
    return {name: str(name) for name in names}


class MessageList(Element):
    """Lines of (style, words or error). Beside each stand the buttons that would settle it."""

    script = "messages.js"

    def __init__(self, on_remedy: Callable[[Mapping[str, Any]], object]) -> None:
        self._on_remedy = on_remedy
        self._remedies: list[list[Mapping[str, Any]]] = []
        super().__init__(content={"lines": [], "turn": 0})

    def say(self, *lines: tuple[str, str | Exception] | Trouble) -> None:
        shown = []
        costs = []
        self._remedies = []
        for line in lines:
            trouble = line if isinstance(line, Trouble) else Trouble(*line)
            message = trouble.message
            words = sentence(message) if isinstance(message, Exception) else message
            if words:
                remedies = remedies_of(message)
                shown.append([trouble.style, on_screen(words), list(remedies)])
                costs.append([trouble.costs.get(button, "") for button in remedies])
                self._remedies.append(list(remedies.values()))
        self.content = {"lines": shown, "costs": costs, "turn": self.content["turn"] + 1}

    def on_remedy(self, line: int, button: int, turn: int) -> None:
        if turn == self.content["turn"]:  # A second click must not hit the next message's button.
            self._on_remedy(self._remedies[line][button])


class Entry(Input):
    """A list that is typed with semicolons between its items."""

    script = "entry.js"

    def __init__(self, label: str, example: str, on_change: Callable[[], object]) -> None:
        self._on_change = on_change
        super().__init__(content={"label": label, "example": example})
        self.show_value("")

    @property
    def items(self) -> list[str]:
        return list(dict.fromkeys(filter(None, map(str.strip, self.value.split(";")))))

    def changed(self, value: Any) -> None:
        self._on_change()
