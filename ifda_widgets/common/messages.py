"""Warnings about data, and the parts of clear error messages."""

import inspect
import logging
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path
from typing import Any

import numpy as np

_COLLECTED: ContextVar[list[str] | None] = ContextVar("collected", default=None)


class DataWarning(UserWarning):
    """The result is usable, but something about the data deserves a look."""


def warn(message: str) -> None:
    """Raise a :class:`DataWarning` that points at the caller's line, outside this package."""
    notes = _COLLECTED.get()
    if notes is not None:
        if message not in notes:
            notes.append(message)
        return
    package = str(Path(__file__).parent.parent)
    frame, level = inspect.currentframe(), 1
    while frame is not None and frame.f_code.co_filename.startswith(package):
        frame, level = frame.f_back, level + 1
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
    return value.item() if isinstance(value, np.generic) else value


def check_choice(setting: str, value: Any, choices: tuple[Any, ...]) -> None:
    """Raise a ValueError that lists the choices, unless ``value`` is one of them."""
    if not isinstance(value, str | None) or value not in choices:
        raise ValueError(f"{setting} must be one of {listing(choices)}; got {value!r}.")


def check_count(setting: str, value: Any, least: int = 1) -> int:
    """Return ``value`` if it is a whole number of at least ``least``."""
    if isinstance(value, bool) or not isinstance(value, int | np.integer) or value < least:
        raise ValueError(f"{setting} must be a whole number of at least {least}; got {value!r}.")
    return int(value)


def sentence(error: Exception) -> str:
    """Say what went wrong. Our own errors are already sentences; anything else is a fault."""
    if isinstance(error, ValueError | OSError):
        return str(error)
    logging.getLogger("ifda_widgets").error("Unexpected error in a widget", exc_info=error)
    return f"Something unexpected went wrong ({type(error).__name__}: {error})."
