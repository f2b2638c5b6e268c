"""A message that knows its own remedies, so that a screen can offer them as buttons."""

from collections.abc import Mapping
from typing import Any, Self

Remedies = Mapping[str, Mapping[str, Any]]  # A button's words, and the options that it sets.


class Advice(str):
    """The text of a warning or an error. To anything but a screen it is a plain string."""

    remedies: Remedies

    def __new__(cls, text: str, remedies: Remedies | None = None) -> Self:
        advice = super().__new__(cls, text)
        advice.remedies = remedies or {}
        return advice


def remedies_of(message: str | Exception) -> Remedies:
    text = next(iter(message.args), "") if isinstance(message, Exception) else message
    return text.remedies if isinstance(text, Advice) else {}


def drop_rows(count: int) -> str:
    return "Drop this row" if count == 1 else f"Drop these {count:,} rows"
