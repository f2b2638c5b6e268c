"""`AskFirst`: the question that comes before anything that would lose unsaved work."""

from collections.abc import Callable

from .base import Element


class AskFirst(Element):
    """Asks before unsaved work is lost, and offers to save it, to go on, or to stay.

    It takes no room on the page. In an app it also asks before a reload and before "All apps".

    Parameters
    ----------
    unsaved : function
        It returns a sentence that says what is not saved, or "" if nothing would be lost. Call
        :meth:`refresh` whenever its answer may have changed.
    save : function
        It returns the name and the content of a file that holds the work.
    save_label : str
        The words on the button that saves.
    """

    script = "ask_first.js"

    def __init__(
        self,
        unsaved: Callable[[], str],
        save: Callable[[], tuple[str, bytes]],
        save_label: str = "Save work",
    ) -> None:
        self._unsaved = unsaved
        self._save = save
        self._waiting: Callable[[], object] | None = None
        super().__init__(content={"unsaved": unsaved(), "save": save_label})

    def refresh(self) -> None:
        """Tell the page what would be lost now. On a reload, it has no time to ask the kernel."""
        self.content = self.content | {"unsaved": self._unsaved()}

    def ask(self, question: str, go_on: Callable[[], object]) -> None:
        """Call ``go_on`` now if nothing would be lost, or else when the user agrees to it."""
        self.refresh()
        self._waiting = go_on
        if self.content["unsaved"]:
            self.send({"event": "ask", "question": question})
        else:
            self.on_go_on()

    def on_save(self) -> None:
        name, content = self._save()
        self.refresh()
        self.send({"event": "saved", "name": name}, [content])

    def on_go_on(self) -> None:
        go_on, self._waiting = self._waiting, None
        if go_on:
            go_on()

    def on_stay(self) -> None:
        self._waiting = None
