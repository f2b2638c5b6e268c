"""The base classes of all our widgets: `Element` is drawn by a script, and `Group` holds others."""

import inspect
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any
from uuid import uuid4

import anywidget
import ipywidgets
import traitlets

from ..charts.look import Look, Say
from ..charts.words import scripts_phrases
from ..common.messages import sentence, unknown_arguments
from .hosts import cell_runner, for_marimo, in_marimo
from .library import carrier_of, code_of, entry_module, file_of
from .phrases import in_words, without_captions
from .stills import WithStill, give_stills_to_boxes

_IS_OFF_SCREEN = ContextVar("is_off_screen", default=False)
_KERNEL_ID = uuid4().hex  # One page can show the widgets of several kernels.


_PLAIN = Look()


@contextmanager
def off_screen() -> Iterator[None]:
    """Make widgets that open no channel, so that nothing that they show is sent to a page."""
    token = _IS_OFF_SCREEN.set(True)
    try:
        yield
    finally:
        _IS_OFF_SCREEN.reset(token)


class _BaseWidget(WithStill, ipywidgets.DOMWidget):
    """Displays with a still picture, and opens no channel under :func:`off_screen`."""

    look = _PLAIN  # A box passes the look of a state's widgets on to those that have none.

    def __new__(cls, *arguments: Any, **keywords: Any) -> Any:
        """Python's own error for an unknown argument would not name the right one."""
        takes = inspect.getfullargspec(cls.__init__) if keywords else None
        if takes and not takes.varkw:
            known = [*takes.args[1:], *takes.kwonlyargs]
            if words := unknown_arguments(keywords, known, cls.__name__):
                raise TypeError(words)
        return super().__new__(cls)

    def _take_look(self, look: Look) -> None:
        raise NotImplementedError

    def open(self) -> None:
        give_stills_to_boxes()
        if _IS_OFF_SCREEN.get():
            ipywidgets.Widget.close(self)  # marimo has opened one already.
        else:
            super().open()

    @property
    def css_classes(self) -> list[str]:
        return list(self._dom_classes)

    def __repr__(self) -> str:
        return f"<{type(self).__name__}>"


class Element(_BaseWidget, anywidget.AnyWidget):
    """A widget whose ``content`` is drawn by a script, and which hears events as ``on_<event>``.

    Voilà shows no exception from a callback, so one is caught and shown here, as ``error``.
    """

    script = ""  # The name of its file in a ``static`` folder.
    _shared_code: tuple[str, ...] = ("library",)
    _code = traitlets.Dict().tag(sync=True, **ipywidgets.widget_serialization)  # See library.py.
    _script = traitlets.Unicode().tag(sync=True)
    # It is in the kit's words here, and is put into the user's as it leaves for the page.
    content = traitlets.Dict().tag(sync=True, to_json=lambda _, element: element.shown_content())
    error = traitlets.Unicode().tag(sync=True)
    # This says why it does not apply just now.
    unavailable_reason = traitlets.Unicode().tag(
        sync=True, to_json=lambda reason, element: element.look.words.say(reason)
    )
    visible = traitlets.Bool(True).tag(sync=True)
    _own_id = traitlets.Unicode().tag(sync=True)  # With it, the script finds the whole model.
    _kernel_id = traitlets.Unicode(_KERNEL_ID).tag(sync=True)

    def __init__(self, **traits: Any) -> None:
        own_id = uuid4().hex
        self._in_own_cell = cell_runner()
        self._esm = entry_module()
        traits |= {"_script": self.script, "_own_id": own_id, "_dom_classes": ("ifda",)}
        if not _IS_OFF_SCREEN.get():
            traits["_code"] = {file_of(name): carrier_of(name) for name in self._shared_code}
        super().__init__(model_id=own_id, **traits)
        self.on_msg(self._receive)

    def _receive(self, _: Any, message: dict[str, Any], buffers: list[Any]) -> None:
        if message["event"] == "ping":  # From kernel.js. It must not clear an error.
            self.send(message | {"event": "pong"})
        elif message["event"] == "code":  # From shared_code.js, when no other way has worked.
            self.send(message | {"code": code_of(message["name"])})
        else:
            self._in_own_cell(self._dispatch, message, buffers)

    def _dispatch(self, message: dict[str, Any], buffers: list[Any]) -> None:
        details = {key: value for key, value in message.items() if key != "event"}
        with self.guarded():
            getattr(self, f"on_{message['event']}")(*buffers, **details)

    def set_state(self, sync_data: dict[str, Any]) -> None:
        self._in_own_cell(super().set_state, sync_data)

    @contextmanager
    def guarded(self) -> Iterator[None]:
        self.error = ""
        try:
            yield
        except Exception as error:
            self.show_error(error)

    def show_error(self, error: Exception) -> None:
        self.error = sentence(error)

    def _take_look(self, look: Look) -> None:
        self.look = look
        if look:
            self.send_state("content")

    def shown_content(self, say: Say | None = None) -> dict[str, Any]:
        """Return ``content`` as the page gets it. Under "said" are its script's own phrases."""
        content = self.content if self.look.captions else without_captions(self.content)
        if not (content and (say or self.look.words.own)):
            return content
        say = say or self.look.words.say
        own = scripts_phrases(self.script)
        return in_words(content, say) | {"said": {phrase: say(phrase) for phrase in own}}

    def texts(self) -> list[str]:
        """List every text that ``words`` can replace."""
        texts = [self.unavailable_reason]

        def note(text: str) -> str:
            texts.append(text)
            return text

        self.shown_content(note)
        return texts

    def recorded_traits(self) -> dict[str, Any]:
        """Return what its script reads besides ``content``, for a page with no kernel."""
        return {
            "unavailable_reason": self.look.words.say(self.unavailable_reason),
            "value": getattr(self, "value", None),
        }

    def download(self, name: str, content: bytes) -> None:
        self.send({"event": "download", "name": name}, [content])


class Group(_BaseWidget, ipywidgets.Box):
    """A box laid out by a class in ``style.css``. Closing it closes what it holds."""

    def __init__(self, style: str, *children: Any) -> None:
        if in_marimo():
            # It draws any widget that has a script. Other hosts' anywidget may be too old to nest.
            self.add_traits(
                _esm=traitlets.Unicode(entry_module()).tag(sync=True),
                _script=traitlets.Unicode("group.js").tag(sync=True),
            )
        # marimo sends each new widget's state, which cannot name children that have no channel.
        at_first = () if _IS_OFF_SCREEN.get() else children
        super().__init__(children=at_first, _dom_classes=("ifda", "ifda-group", f"ifda-{style}"))
        self.children = children

    @traitlets.observe("children")
    def _share_look(self, _: Any = None) -> None:
        ours = [child for child in self.children if isinstance(child, _BaseWidget)]
        if self.look is _PLAIN:
            self.look = next((child.look for child in ours if child.look is not _PLAIN), _PLAIN)
        for child in ours:
            if child.look is _PLAIN and self.look is not _PLAIN:
                child._take_look(self.look)  # noqa: SLF001

    def _take_look(self, look: Look) -> None:
        self.look = look
        self._share_look()

    def _display_(self) -> Any:
        """marimo calls this to show the box."""
        return for_marimo(self)

    def close(self) -> None:
        if self.comm is not None:
            close_all(self.children)
        super().close()


def close_all(widgets: Any) -> None:
    for widget in widgets:
        widget.close()
        widget.layout.close()
