"""General widgets, which know nothing of IFDA: sliders, menus, buttons, text and tables."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
import traitlets

from ..io import limits
from .base import Element


class Input(Element):
    """An element with a ``value``. The browser holds back changes while the kernel is busy, and
    then sends only the last, so quick moves leave no backlog."""

    value = traitlets.Any().tag(sync=True)
    _setting = False
    _on_change: Callable[[], object]

    def changed(self, value: Any) -> None:
        """Act on a value that the user chose. A subclass overrides this, or sets ``_on_change``."""
        self._on_change()

    def show_value(self, value: Any) -> None:
        """Move the control without hearing it as the user's doing."""
        self._setting = True
        try:
            self.value = value
        finally:
            self._setting = False

    @traitlets.observe("value")
    def _on_value(self, change: Any) -> None:
        if not self._setting and self.comm is not None:
            with self.guarded():
                self.changed(change["new"])


class SliderInput(Input):
    script = "slider.js"


class Slider(SliderInput):
    """A labelled slider with a box to type in."""

    def __init__(
        self,
        label: str,
        value: float,
        limits: tuple[float, float, float],
        on_change: Callable[[], object],
    ) -> None:
        self._on_change = on_change
        low, high, step = limits
        content = {"label": label, "min": low, "max": high, "step": step}
        super().__init__(value=value, content=content)


class ChoiceInput(Input):
    """Options go to the browser as text and come back as positions, so they can be any objects."""

    script = "choice.js"
    options: Sequence[Any] = ()

    def present(
        self, label: str, kind: str, options: Mapping[Any, str], chosen: Any, **more: Any
    ) -> None:
        """``kind`` is "select", "toggle", "tabs", or "checks" to choose several."""
        self.options = list(options)
        picks = chosen if kind == "checks" else [chosen]
        with self.hold_sync():
            self.content = {"label": label, "kind": kind, "options": list(options.values()), **more}
            self.show_value([self.options.index(pick) for pick in picks])

    @property
    def chosen(self) -> Any:
        picks = [self.options[position] for position in self.value]
        return picks if self.content["kind"] == "checks" else picks[0]


class Choice(ChoiceInput):
    """A labelled menu. ``options`` maps each value to its text, and the first is chosen."""

    def __init__(
        self,
        label: str,
        options: Mapping[Any, str],
        on_change: Callable[[], object],
        kind: str = "select",
    ) -> None:
        self._on_change = on_change
        super().__init__(content={"label": label, "kind": kind})
        self.offer(options, [] if kind == "checks" else next(iter(options)))

    def offer(self, options: Mapping[Any, str], chosen: Any) -> None:
        self.present(self.content["label"], self.content["kind"], options, chosen)

    def choose(self, chosen: Any) -> None:
        self.offer(dict(zip(self.options, self.content["options"], strict=True)), chosen)


class Button(Element):
    """Runs ``action(progress)``, which may report its progress and return a file to download.

    A ``main`` button stands out. With ``once``, a double click counts as one press.
    """

    script = "button.js"

    def __init__(
        self,
        label: str,
        action: Callable[[Callable[[float], None]], Any],
        main: bool = False,
        once: bool = False,
    ) -> None:
        self._action = action
        super().__init__(content={"label": label, "main": main, "once": once, "done": None})

    def _progress(self, share: float | None) -> None:
        self.content = self.content | {"done": None if share is None else round(share, 2)}

    def on_press(self) -> None:
        self._progress(0)
        try:
            file = self._action(self._progress)
            if file:
                self.download(*file)
        finally:
            self._progress(None)
            self.send({"event": "finished"})


class Paragraphs(Element):
    """Paragraphs of plain text. Each is (style, words), where the style is a class in the CSS."""

    script = "text.js"

    def __init__(self, *paragraphs: tuple[str, str]) -> None:
        super().__init__()
        self.say(*paragraphs)

    def say(self, *paragraphs: tuple[str, str]) -> None:
        self.content = {"paragraphs": [list(p) for p in paragraphs if p[1]]}


class TableOutput(Element):
    script = "table.js"


class TableInput(TableOutput):
    """A table that its owner fills, with ``show``."""

    def show(self, title: str, header: Sequence[Any], rows: Any, note: str = "") -> None:
        cells = [{"cells": [cell_text(cell) for cell in row]} for row in rows]
        names = list(map(str, header))
        self.content = {"title": title, "note": note, "header": names, "rows": cells}


def cell_text(cell: Any) -> str:
    """Write a number, an interval, a date or anything else as a table's cell. A gap is "?"."""
    if isinstance(cell, float | np.floating):
        return "" if np.isnan(cell) else f"{cell:.6g}"
    if isinstance(cell, complex) or hasattr(cell, "left"):
        bounds = (cell.real, cell.imag) if isinstance(cell, complex) else (cell.left, cell.right)
        lower, upper = ("?" if _is_gap(bound) else cell_text(bound) for bound in bounds)
        return f"[{lower}, {upper}]"
    return "" if cell is None else str(cell).removesuffix(" 00:00:00")


def _is_gap(bound: Any) -> bool:
    return isinstance(bound, float | np.floating) and not np.isfinite(bound)


class Upload(Element):
    """Sends a file in small pieces, so that no server's message limit gets in the way.

    The browser refuses a file past the reader's size limit before sending any of it.
    """

    script = "upload.js"

    def __init__(
        self, label: str, on_file: Callable[[str, bytes], object], main: bool = False
    ) -> None:
        self._on_file = on_file
        self._received = bytearray()
        super().__init__(content={"label": label, "limit": limits.MAX_BYTES, "main": main})

    def on_piece(self, piece: Any = b"", *, name: str, offset: int, size: int) -> None:
        try:
            if offset == 0:
                self._received = bytearray()
            limits.check_bytes(max(size, len(self._received) + len(piece)))
            if offset != len(self._received):
                raise ValueError("Part of the file was lost on the way. Upload it again.")
            self._received += piece
            if len(self._received) >= size:
                content = bytes(self._received)
                self._received = bytearray()
                self._on_file(name, content)
        finally:
            self.send({"event": "received"})
