"""The base of every control and view that follows a state."""

from typing import Any

import traitlets

from ..analysis.snapshot import Snapshot
from ..common.messages import sentence
from .base import Element
from .inputs import Input
from .shared import Shared, state_of

NO_DIRECTIONS = "IntervalQDA has no directions."


class Linked(Element):
    """Draws itself from ``state.snapshot``, and asks for changes through ``state.update``.

    ``follows`` names the topics that redraw it: those of :meth:`Snapshot.differences`, and
    "refusal" and "progress" for the state's notice. While hidden it rests, and catches up later.
    """

    follows = frozenset({"fit", "tau", "rows", "selection"})
    shows_refusals = False
    without_directions = ""  # If it needs δ or directions: what to say when there are none.

    def __init__(self, state: Shared, **traits: Any) -> None:
        self.state: Shared = state_of(state)
        self._stale = False
        super().__init__(**traits)
        self.state.add_follower(self)
        self.redraw()

    def show(self, snapshot: Snapshot) -> None:
        """Set ``content``, and whatever else the browser needs."""
        raise NotImplementedError

    def redraw(self) -> None:
        """Show the current snapshot now or, if hidden, when next seen."""
        with self.state.lock:
            self._stale = not self.visible
            if not self.visible:
                return
            snapshot = self.state.snapshot
            self.unavailable_reason = (
                "" if snapshot.settings.has_directions else self.without_directions
            )
            # A control stays in place, greyed, so that the user sees what is out of use.
            if not self.unavailable_reason or isinstance(self, Input):
                with self.guarded():
                    self.show(snapshot)

    def follow(self, topics: set[str]) -> None:
        if topics & self.follows:
            self.redraw()

    @traitlets.observe("visible")
    def _catch_up(self, _: Any) -> None:
        with self.state.lock:
            if self._stale:
                self.redraw()

    def show_error(self, error: Exception) -> None:
        if sentence(error) != self.state.refusal_on_screen:
            super().show_error(error)

    def close(self) -> None:
        if hasattr(self, "state"):
            self.state.remove_follower(self)
        super().close()
