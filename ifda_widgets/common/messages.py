"""Errors and warnings about data, which carry their remedies as data.

A message that names a setting is built from parts, so that Python, the command line and the app
can each word the setting, and none of them touches the text that quotes the user's data:

>>> skip = Keyword("skiprows", 3, button="Skip 3 rows")
>>> error = ValueError(Message("Line 1 has 'time=0'. To skip it, ", PASS, skip, "."))
>>> print(error)
Line 1 has 'time=0'. To skip it, pass skiprows=3.
>>> print(worded(error, "command", lambda setting: f"--{setting.name} {setting.value}"))
Line 1 has 'time=0'. To skip it, pass --skiprows 3.
>>> remedies_of(error)
{'Skip 3 rows': {'skiprows': 3}}
"""

import difflib
import inspect
import logging
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal, Self

import numpy as np

_COLLECTED: ContextVar[list[str] | None] = ContextVar("collected", default=None)
Remedies = Mapping[str, Mapping[str, Any]]  # The words on a button, and the settings that it makes.


class DataWarning(UserWarning):
    """The result is usable, but something about the data deserves a look."""


@dataclass(frozen=True)
class Keyword:
    """A keyword that a message names, with or without a ``value``.

    With ``button`` it is a remedy: the app shows a button with these words, which sets the value.
    """

    name: str
    value: Any = ...
    button: str = ""

    def __str__(self) -> str:
        return f"{self.name}=" if self.value is ... else f"{self.name}={self.value!r}"


class Message(str):
    """Python's wording of an error or warning: a string that remembers its parts.

    Put it inside another message as a part. An f-string or ``+`` keeps the text alone.

    Parameters
    ----------
    *parts : str, Keyword or Message
        They are joined with nothing between them.
    remedies : mapping, optional
        Buttons for the app, besides those of the parts.
    app, command : str, optional
        What the app, or the command line, says in place of these parts. The buttons stay.
    """

    parts: tuple[str | Keyword, ...]
    remedies: dict[str, Mapping[str, Any]]
    instead: dict[str, str | None]

    def __new__(
        cls,
        *parts: str | Keyword,
        remedies: Remedies | None = None,
        app: str | None = None,
        command: str | None = None,
    ) -> Self:
        message = super().__new__(cls, "".join(map(str, parts)))
        message.parts = parts
        message.instead = {"app": app, "command": command}
        message.remedies = dict(remedies or {})
        for part in parts:
            message.remedies |= remedies_of(part)
        return message


def remedies_of(message: str | Keyword | Exception) -> Remedies:
    """Return the buttons that would settle an error or warning."""
    if isinstance(message, Exception):
        message = message_of(message)
    if isinstance(message, Keyword) and message.button:
        return {message.button: {message.name: message.value}}
    return message.remedies if isinstance(message, Message) else {}


def message_of(error: Exception) -> str:
    """Return an error's text, with its parts if it has any. ``str(error)`` loses them."""
    has_parts = len(error.args) == 1 and isinstance(error.args[0], Message)
    return error.args[0] if has_parts else str(error)


def worded(
    message: str | Keyword | Exception,
    place: Literal["app", "command"],
    spell: Callable[[Keyword], str],
) -> str:
    """Return a message as ``place`` says it, with each setting as ``spell`` writes it."""
    if isinstance(message, Exception):
        message = message_of(message)
    if isinstance(message, Keyword):
        return spell(message)
    if not isinstance(message, Message):
        return message
    instead = message.instead[place]
    if instead is not None:
        return worded(instead, place, spell)
    return "".join(worded(part, place, spell) for part in message.parts)


PASS = Message("pass ", app="choose ")  # The verb before a setting.


def warn(message: str) -> None:
    """Raise a :class:`DataWarning` that points at the caller's line, outside this package."""
    notes = _COLLECTED.get()
    if notes is not None:
        if message not in notes:
            notes.append(message)
        return
    package = str(Path(__file__).parent.parent)
    frame = inspect.currentframe()
    level = 1
    while frame is not None and frame.f_code.co_filename.startswith(package):
        frame = frame.f_back
        level += 1
    warnings.warn(message, DataWarning, stacklevel=level)


@contextmanager
def collecting() -> Iterator[list[str]]:
    """Gather this thread's data warnings in a list, for a screen, instead of raising them."""
    notes: list[str] = []
    token = _COLLECTED.set(notes)
    try:
        yield notes
    finally:
        _COLLECTED.reset(token)


def with_warnings(error: Exception, notes: list[str]) -> Exception:
    """Return an error that carries the warnings which led to it. They often hold the cause."""
    vars(error)["warnings"] = list(dict.fromkeys([*notes, *warnings_of(error)]))
    return error


def warnings_of(error: Exception) -> list[str]:
    return list(vars(error).get("warnings", []))


def listing(items: Any, most: int = 8) -> str:
    """Quote some names for a message, cutting a long list short."""
    names = [repr(plain(item)) for item in items]
    more = f" and {len(names) - most} more" if len(names) > most else ""
    return ", ".join(names[:most]) + more


def plain(value: Any) -> Any:
    """Unwrap NumPy scalars, so that a message says ``3`` and not ``np.int64(3)``."""
    if isinstance(value, tuple):
        return tuple(plain(part) for part in value)
    if isinstance(value, np.datetime64):
        return value.astype("datetime64[us]").item()  # In nanoseconds, item() gives an integer.
    if isinstance(value, np.timedelta64):
        return value.astype("timedelta64[us]").item()
    return value.item() if isinstance(value, np.generic) else value


def first_row(index: Any, marked: Any) -> str:
    """Quote the index label of the first row that is marked True."""
    return repr(plain(index[marked.argmax()]))


def check_choice(setting: str, value: Any, choices: tuple[Any, ...]) -> None:
    """Raise a ValueError that lists the choices, unless ``value`` is one of them."""
    if not isinstance(value, str | bool | np.bool_ | None) or value not in choices:
        raise ValueError(f"{setting} must be one of {listing(choices)}; got {value!r}.")


def unknown_arguments(given: Iterable[str], known: Iterable[str], owner: str) -> str:
    """Name the keywords that are not ``known``, each with the nearest that is; or return ""."""
    known = list(known)
    sentences = []
    for name in [name for name in given if name not in known]:
        near = difflib.get_close_matches(name, known, 1)
        advice = f"Did you mean {near[0]}=?" if near else f"It takes {', '.join(known)}."
        sentences.append(f"{owner} has no argument {name}=. {advice}")
    return " ".join(sentences)


def check_count(setting: str, value: Any, least: int = 1) -> int:
    """Return ``value`` if it is a whole number of at least ``least``."""
    if isinstance(value, bool) or not isinstance(value, int | np.integer) or value < least:
        raise ValueError(f"{setting} must be a whole number of at least {least}; got {value!r}.")
    return int(value)


def sentence(error: Exception) -> str:
    """Say what went wrong. Our own errors are already sentences; anything else is a fault."""
    if isinstance(error, ValueError | OSError):
        return message_of(error)
    logging.getLogger("ifda_widgets").error("Unexpected error in a widget", exc_info=error)
    return f"Something unexpected went wrong ({type(error).__name__}: {error})."
