"""The current snapshot, shared by linked widgets. It tells them when it changes."""

import threading
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, Protocol

import traitlets

from ..analysis.snapshot import Snapshot
from ..charts.look import Look
from ..common.messages import message_of
from ..common.progress import Progress

_PROGRESS_STEP = 0.02  # Smaller steps would send many messages, and not move the bar.


class SettingError(traitlets.TraitError, ValueError):
    """A setting was refused, and nothing changed."""


@dataclass(frozen=True)
class Notice:
    """News of the state itself, as opposed to the analysis."""

    revision: int = 0  # It counts the changes that were accepted.
    refusal: str = ""  # It says why the last change was refused, if it was.
    progress: float = 1.0  # The finished share of a slow fit.


class Follower(Protocol):
    shows_refusals: bool

    def follow(self, topics: set[str]) -> None: ...


class Shared:
    """All that a control or a view needs. :class:`State` adds the traits that users set."""

    def __init__(self, snapshot: Snapshot, look: Look | None = None) -> None:
        self.snapshot = snapshot
        self.look = look or Look()
        self.notice = Notice()
        self.last_saved: Snapshot | None = None
        self.followers: list[Follower] = []
        # JupyterLab may run a widget's callback on another thread than a cell.
        self.lock = threading.RLock()

    @property
    def state(self) -> "Shared":
        """Itself. An Explorer has a ``state`` too, so a widget can be given either."""
        return self

    @property
    def refusal_on_screen(self) -> str:
        """The last refusal, if a status line shows it. A control then need not repeat it."""
        is_shown = any(follower.shows_refusals for follower in self.followers)
        return self.notice.refusal if is_shown else ""

    def update(self, **changes: Any) -> None:
        """Apply the ``changes``, given by the traits' names, with one refit.

        If one of them is refused, a ValueError says why and nothing changes.
        """
        self.move(lambda snapshot, progress: snapshot.changed(changes, progress))

    def mark_saved(self, saved: Snapshot) -> None:
        """Note that ``saved`` has gone to a file, so its edits no longer count as unsaved."""
        self.last_saved = saved
        self.move(lambda snapshot, _: replace(snapshot, saved_edits=saved.dataset.edits))

    def move(self, step: Callable[[Snapshot, Progress], Snapshot]) -> None:
        """Go on to the snapshot that ``step`` makes of the current one, and tell the followers."""
        with self.lock:
            before = self.snapshot
            try:
                after = step(before, self._report_progress if self.followers else True)
            except ValueError as error:
                self.notice = replace(self.notice, refusal=str(error))
                self._announce({"refusal"})
                raise SettingError(message_of(error)) from None
            finally:
                self._report_progress(1.0)
            topics = after.differences(before)
            if self.notice.refusal:
                topics.add("refusal")
            self.snapshot = after
            self.notice = Notice(self.notice.revision + 1)
            self._announce(topics)

    def _report_progress(self, share: float) -> None:
        just_finished = share == 1 and self.notice.progress < 1
        if just_finished or abs(share - self.notice.progress) >= _PROGRESS_STEP:
            self.notice = replace(self.notice, progress=share)
            self._announce({"progress"})

    def _announce(self, topics: set[str]) -> None:
        for follower in list(self.followers):
            follower.follow(topics)


class StateLike(Protocol):
    """A :class:`State`, or an :class:`Explorer` in its place."""

    @property
    def state(self) -> Shared: ...


def state_of(owner: StateLike) -> Any:
    """Return the state of a State or an Explorer, and refuse anything else."""
    if not isinstance(getattr(owner, "state", None), Shared):
        raise TypeError(
            f"state must be a State or an Explorer; got {type(owner).__name__}. Make one with "
            "iw.widgets.State(table, target)."
        )
    return owner.state


def check_look(look: Look, snapshot: Snapshot, texts: Callable[[], list[str]]) -> None:
    """Warn of colours and words that match nothing in a snapshot, nor in the widgets' ``texts``."""
    if look:
        dataset = snapshot.dataset
        names = map(str, [*dataset.table.columns, *snapshot.others])
        look.check(snapshot.rows.labels, [*names, *map(dataset.caption, dataset.parts)], texts)
