"""Tabs and a folding panel. Their contents are built when first opened, and rest while closed."""

from collections.abc import Callable, Mapping
from typing import Any

from .base import Element, Group, close_all
from .inputs import Choice, Input


class Tabs(Group):
    """``pages`` maps titles to functions that build them. Each is built when first opened."""

    label = "More views"

    def __init__(self, pages: Mapping[str, Callable[[], Any]]) -> None:
        self.makers = pages
        self._pages: dict[str, Any] = {}
        self._bar = Choice(self.label, {name: name for name in pages}, self._open, kind="tabs")
        super().__init__("stack", self._bar)
        self._open()

    def page(self, name: str) -> Any:
        """Return the page with this ``name``, and build it if it was never opened."""
        if name not in self._pages:
            self._pages[name] = self.makers[name]()
        return self._pages[name]

    def _open(self) -> None:
        name = self._bar.chosen
        _set_visible(self.page(name), True)
        self.children = (self._bar, self._pages[name])
        for other in self._pages.keys() - {name}:
            _set_visible(self._pages[other], False)

    def close(self) -> None:
        close_all(self._pages.values())
        super().close()


class Fold(Input):
    """A button that opens and closes ``panel``, which its owner places. ``build`` fills that."""

    script = "fold.js"

    def __init__(self, label: str, build: Callable[[], Any]) -> None:
        self.panel = Group("fold")
        self._build = build
        self._inside: Any = None
        super().__init__(value=False, content={"label": label})

    def changed(self, value: Any) -> None:
        self._inside = self._inside or self._build()
        self.panel.children = (self._inside,) if value else ()
        _set_visible(self._inside, bool(value))

    def close(self) -> None:
        close_all([self._inside] if self._inside else [])
        super().close()


def _set_visible(widget: Any, visible: bool) -> None:
    """Let a hidden page's views rest, and wake those of the open one."""
    if isinstance(widget, Element):
        widget.visible = visible
    for child in getattr(widget, "children", ()):
        _set_visible(child, visible)
