"""Warnings that our libraries log on every normal start, and that nobody can or need act on."""

import logging
import warnings
from typing import Any

# Jupyter pings its websockets itself. Tornado reads the same two settings, with another meaning.
PING_TIMEOUT = "The websocket_ping_timeout"
# Trust is about a notebook's stored outputs, which Voilà throws away.
NOT_TRUSTED = "Notebook %s is not trusted"
# One of JupyterLab's own extensions reads every setting, the deprecated ones too.
OLD_TOKEN_SETTING = "ServerApp.token config is deprecated"
# Jupyter interrupts a kernel before it ends it, and the visitor may have left it at work.
INTERRUPTED = "KeyboardInterrupt caught in kernel"


def drop(logger: logging.Logger, start: str) -> None:
    """Leave out of a log the messages that begin with ``start``."""
    logger.addFilter(lambda record: not str(record.msg).startswith(start))


def drop_warning(start: str) -> None:
    """The same for Python's warnings. A filter would lose to the one that Voilà adds later."""
    show = warnings.showwarning

    def show_others(message: Warning | str, *details: Any, **more: Any) -> None:
        if not str(message).startswith(start):
            show(message, *details, **more)

    warnings.showwarning = show_others
