"""Warnings that our libraries log on every normal start, and that nobody can or need act on."""

import logging

# Jupyter pings its websockets itself. Tornado reads the same two settings, with another meaning.
PING_TIMEOUT = "The websocket_ping_timeout"
# Trust is about a notebook's stored outputs, which Voilà throws away.
NOT_TRUSTED = "Notebook %s is not trusted"


def drop(logger: logging.Logger, start: str) -> None:
    """Leave out of a log the messages that begin with ``start``."""
    logger.addFilter(lambda record: not str(record.msg).startswith(start))
