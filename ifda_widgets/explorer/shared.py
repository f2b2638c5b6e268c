"""What a control or view needs of the state that it follows."""

from dataclasses import dataclass
from typing import Any, Protocol

from ..analysis.snapshot import Snapshot


@dataclass(frozen=True)
class Notice:
    """News of the state itself, as opposed to the analysis."""

    revision: int = 0  # Counts the changes that were accepted.
    refusal: str = ""  # Why the last change was not.
    progress: float = 1.0  # The finished share of a slow fit.


class Follower(Protocol):
    shows_refusals: bool

    def follow(self, topics: set[str]) -> None: ...


class Shared(Protocol):
    """A :class:`State`, or the stand-in through which a report is recorded."""

    lock: Any
    notice: Notice

    @property
    def snapshot(self) -> Snapshot: ...

    @property
    def refusal_on_screen(self) -> str: ...

    def update(self, **changes: Any) -> None: ...

    def add_follower(self, follower: Follower) -> None: ...

    def remove_follower(self, follower: Follower) -> None: ...


def state_of(owner: Any) -> Any:
    """Widgets take a state, or an Explorer in its place."""
    return getattr(owner, "state", owner)
