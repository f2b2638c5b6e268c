"""What all parsers say alike: of damage, of several tables, and of skipped parts."""

from collections.abc import Iterator
from contextlib import contextmanager

from ...common.messages import Message, listing, warn
from .. import limits


@contextmanager
def parsing(kind: str) -> Iterator[None]:
    """Turn whatever a third-party parser raises on a damaged file into one sentence."""
    try:
        yield
    except limits.TooLarge:
        raise
    except Exception as error:
        raise ValueError(
            f"The file cannot be read as {kind} ({error}). Save it again, or export it as CSV."
        ) from error


def choose(sizes: dict[str, int], wanted: str | int | None, what: str) -> str:
    """Return the name of the table that was asked for, or else of the largest."""
    names = list(sizes)
    if wanted in names:
        return str(wanted)
    if isinstance(wanted, int) and 0 <= wanted < len(names):
        return names[wanted]
    if wanted is not None:
        raise ValueError(
            f"The file has no {what} {wanted!r}. Set sheet to one of {listing(names)}."
        )
    filled = [name for name in names if sizes[name]]
    if not filled:
        raise ValueError(f"The file has no {what} with data in it.")
    chosen = max(filled, key=sizes.__getitem__)
    if len(filled) > 1:
        others = {f"Read {name!r}": {"sheet": name} for name in filled[:8] if name != chosen}
        text = f"The file has several {what}s ({listing(filled)}); {chosen!r} was read."
        warn(Message(text, Message(" Set sheet to read another.", app=""), remedies=others))
    return chosen


def warn_of_skipped(names: list[str]) -> None:
    if names:
        warn(f"Skipped, being neither intervals nor plain values: {listing(names)}.")
