"""What every widget here shares: its assets, its messages and how it shows an error."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar

import anywidget
import ipywidgets
import traitlets

if TYPE_CHECKING:
    from .state import State

STATIC = Path(__file__).parent / "static"


@cache
def asset(*names: str) -> str:
    """Join plain files from ``static``. There is no build step."""
    return "\n".join((STATIC / name).read_text(encoding="utf-8") for name in names)


def sentence(error: Exception) -> str:
    """Say what went wrong. Our own errors are already sentences; anything else is a fault."""
    if isinstance(error, ValueError | OSError):
        return str(error)
    logging.getLogger("ifda_widgets").error("Unexpected error in a widget", exc_info=error)
    return f"Something unexpected went wrong ({type(error).__name__}: {error})."


class Element(anywidget.AnyWidget):
    """A widget whose ``content`` is drawn by a script, and which hears events as ``_on_<event>``.

    Voilà shows no exception from a callback, so one is caught and shown here, as ``error``.
    """

    _css = asset("style.css")
    content = traitlets.Dict().tag(sync=True)
    error = traitlets.Unicode().tag(sync=True)
    visible = traitlets.Bool(True).tag(sync=True)

    def __init__(self, **traits: Any) -> None:
        super().__init__(**traits)
        self.add_class("ifda")
        self.on_msg(self._receive)

    def _receive(self, _: Any, message: dict[str, Any], buffers: list[Any]) -> None:
        details = {key: value for key, value in message.items() if key != "event"}
        with self._guarded():
            getattr(self, f"_on_{message['event']}")(*buffers, **details)

    @contextmanager
    def _guarded(self) -> Iterator[None]:
        self.error = ""
        try:
            yield
        except Exception as error:
            self._show_error(error)

    def _show_error(self, error: Exception) -> None:
        self.error = sentence(error)

    def __repr__(self) -> str:
        return f"<{type(self).__name__}>"

    def _download(self, name: str, content: bytes) -> None:
        self.send({"event": "download", "name": name}, [content])


class Linked(Element):
    """An element that follows a :class:`State`. While hidden it rests, and catches up later."""

    _topics: ClassVar[set[str]] = {"fit", "tau", "rows", "selection"}

    def __init__(self, state: "State", **traits: Any) -> None:
        self.state: State = getattr(state, "state", state)  # An Explorer will do.
        self._stale = False
        super().__init__(**traits)
        self.state._listeners.append(self._hear)
        self._hear(self._topics)

    def _refresh(self) -> None:
        raise NotImplementedError

    def _hear(self, topics: set[str]) -> None:
        self._stale = self._stale or bool(topics & self._topics)
        if self._stale and self.visible:
            self._stale = False
            with self.state._lock, self._guarded():
                self._refresh()

    @traitlets.observe("visible")
    def _catch_up(self, _: Any) -> None:
        if self._stale:
            self._hear(set())

    def _show_error(self, error: Exception) -> None:
        # A status line, where there is one, already shows a refused setting.
        if not (self.state._status_lines and sentence(error) == self.state._error):
            super()._show_error(error)

    def close(self) -> None:
        if hasattr(self, "state") and self._hear in self.state._listeners:
            self.state._listeners.remove(self._hear)
        super().close()


class Group(ipywidgets.Box):
    """A box laid out by a class in ``style.css``. Closing it closes what it holds."""

    def __init__(self, style: str, *children: Any) -> None:
        super().__init__(children=children, _dom_classes=("ifda", "ifda-group", f"ifda-{style}"))

    def close(self) -> None:
        if self.comm is not None:
            close_all(self.children)
        super().close()

    def __repr__(self) -> str:
        return f"<{type(self).__name__}>"


def close_all(widgets: Any) -> None:
    for widget in widgets:
        widget.close()
        widget.layout.close()
