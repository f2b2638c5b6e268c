"""Detect the program that shows the widgets, where it needs special care: Voilà or marimo."""

import os
import sys
from collections.abc import Callable
from contextvars import copy_context
from typing import Any


def in_app() -> bool:
    """Whether this kernel runs a Voilà app."""
    return "VOILA_KERNEL_ID" in os.environ


def in_marimo() -> bool:
    """Whether this code runs in a marimo notebook."""
    return "marimo" in sys.modules and bool(sys.modules["marimo"].running_in_notebook())


def for_marimo(widget: Any) -> Any:
    """Wrap a widget so that marimo shows it. Only marimo calls this, so it is no dependency."""
    return sys.modules["marimo"].ui.anywidget(widget)


def cell_runner() -> Callable[..., Any]:
    """Return ``run(function, *arguments)``, which calls back as if from the cell that is running.

    marimo refuses to make a widget that belongs to no cell, as a newly opened tab would.
    """
    if not in_marimo():
        return lambda function, *arguments: function(*arguments)
    context = copy_context()
    return lambda function, *arguments: context.copy().run(function, *arguments)
