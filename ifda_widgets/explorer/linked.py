"""The base of every control and view that follows a state, and so is linked to the others."""

from typing import Any

import traitlets

from ..analysis.snapshot import Snapshot
from ..common.messages import sentence
from ..ui.base import Element
from ..ui.inputs import Input
from .shared import Shared, StateLike, state_of


class Linked(Element):
    """Draws itself from ``state.snapshot``, and asks for changes through ``state.update``.

    While it is hidden it rests, and it catches up later.
    """

    # These topics redraw it. They come from Snapshot.differences, "refusal" and "progress".
    follows = frozenset({"fit", "tau", "rows", "selection"})
    # If the classifier does not offer what it `needs`, it shows the sentence `otherwise`.
    needs = ""
    otherwise = "{classifier} has no directions."
    shows_refusals = False

    def __init__(self, state: StateLike, **traits: Any) -> None:
        self.state: Shared = state_of(state)
        self._stale = False
        super().__init__(**traits)
        self.state.followers.append(self)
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
            applies = not self.needs or snapshot.offers(self.needs)
            reason = self.otherwise.format(classifier=snapshot.model_name)
            self.unavailable_reason = "" if applies else reason
            # A control stays in place, greyed, so that the user sees what is out of use.
            if applies or isinstance(self, Input):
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
        if hasattr(self, "state") and self in self.state.followers:
            self.state.followers.remove(self)
        super().close()
