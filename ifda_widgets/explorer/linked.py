"""The base of every control and view that follows a state, and so is linked to the others."""

from typing import Any

import traitlets

from ..analysis.snapshot import Snapshot
from ..charts.look import Look
from ..common.messages import sentence, unknown_arguments, warn
from ..ui.base import Element
from ..ui.inputs import Input
from .shared import Shared, StateLike, check_look, state_of

_RELABEL = "To change a text, give words={the phrase: your own}. iw.widgets.phrases lists them."
# Users of ipywidgets try these arguments.
_INSTEAD = {
    **dict.fromkeys(("description", "label", "title"), _RELABEL),
    "value": "Give the setting to the State, as in State(…, delta=0.1).",
}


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
    has_buttons = True  # In a page with no kernel, it leaves out those that would need one.
    options_taken: tuple[str, ...] = ()  # These are its arguments besides the look and the traits.

    def __init__(self, state: StateLike, **traits: Any) -> None:
        self.state: Shared = state_of(state)
        self._stale = False
        own = {name: traits.pop(name) for name in self.state.look.arguments if name in traits}
        self.look = self.state.look.overruled(**own)
        super().__init__(**self._known(traits))
        self.state.followers.append(self)
        self.redraw()
        check_look(Look(**own), self.state.snapshot, self.texts)

    def _known(self, traits: dict[str, Any]) -> dict[str, Any]:
        """Return the arguments that it takes, and warn of each other one."""
        name = type(self).__name__
        takes = [*self.options_taken, *self.look.arguments, "layout"]
        known = {}
        for key, value in traits.items():
            if key in _INSTEAD:
                warn(f"{name} has no argument {key}=, so it is ignored. {_INSTEAD[key]}")
            elif key in self.options_taken or key in self.class_trait_names():
                known[key] = value
            else:
                warn(f"{unknown_arguments([key], takes, name)} It is ignored.")
        return known

    def texts(self) -> list[str]:
        """Add the notes that other rows would bring."""
        dataset = self.state.snapshot.dataset
        others = map(dataset.caption, dataset.parts) if "note" in self.content else ()
        return [*super().texts(), *others]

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
