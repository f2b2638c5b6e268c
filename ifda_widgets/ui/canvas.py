"""`Canvas`: the widget that shows every live chart, with Vega in the browser."""

import io
import re
from collections.abc import Callable
from typing import Any

import numpy as np
import traitlets

from ..charts.figure import CodedText, Figure, Table
from ..charts.glossary import explained
from ..charts.look import texts_of
from ..charts.style import notes
from .base import Element
from .library import SHARED_CODE

_AXIS_ROOM = 40  # Pixels. A live chart's height includes its axes.


class Canvas(Element):
    """Shows a :class:`Figure`. Its specification is sent once, and then only columns of data."""

    script = "canvas.js"
    _shared_code = SHARED_CODE
    _spec = traitlets.Dict().tag(sync=True)
    _drag = traitlets.Dict().tag(sync=True)  # A trait, so that drags are held back like a slider's.
    # Pieces of work that change no picture. The browser asks for them as for a figure's pieces.
    work_ahead = traitlets.Int().tag(sync=True)
    gesture = ""  # What dragging does: "brush", "brush-x", "drag" or nothing.

    def __init__(self, *, legend: bool = True, height: int | None = None, **traits: Any) -> None:
        self._legend = legend
        self._height = height
        self._figure: Figure | None = None
        super().__init__(**traits)

    @property
    def chart(self) -> Any:
        """What is on screen, as a static Altair chart."""
        return self.look.figure(self._figure).chart() if self._figure else None

    @property
    def is_unfinished(self) -> bool:
        """Whether pieces of the figure are still to come."""
        return bool(self.content.get("pending"))

    def texts(self) -> list[str]:
        return super().texts() + (texts_of(self.look.styled(self._figure)) if self._figure else [])

    def recorded_traits(self) -> dict[str, Any]:
        return super().recorded_traits() | {"_spec": self._spec}

    def draw(self, figure: Figure | None, **more: Any) -> None:
        """Show a figure, or nothing. ``more`` goes into the content as it is."""
        self._figure = figure
        if figure is None:
            self.content = {}
            return
        figure = self.look.styled(figure)
        worded = self.look.worded(figure)
        colour = f"colour:\u00a0{figure.colour}" if figure.colour and not self._legend else ""
        height = figure.height + _AXIS_ROOM
        if self._height and figure.height <= Figure.height:  # A taller figure needs its room.
            height = self._height
        with self.hold_sync():
            self._spec = worded.spec(self._legend)
            self.content = {
                "title": figure.title,
                "note": notes(figure.note, colour),
                "sentence": figure.sentence,
                "terms": explained(*figure.terms),
                "height": height,
                "square": figure.square,
                "gesture": self.gesture,
                "params": worded.params,
                "data": {name: packed(table) for name, table in worded.data.items()},
                **more,
            }

    def on_more(self) -> None:
        """Do one short turn of the work that is pending, or else of the work ahead."""

    def on_ahead(self) -> None:
        """Nobody waits for this turn, so an app's server lets it through only at a quiet moment."""
        self.on_more()

    def on_click(self, datum: dict[str, Any] | None, x: float, y: float) -> None:
        """A plain chart has nothing to do on a click."""

    def on_clear(self) -> None:
        """Nor on the Escape key."""

    def on_save(self, kind: str) -> None:
        if self._figure and kind in ("png", "svg"):
            file: Any = io.BytesIO() if kind == "png" else io.StringIO()
            self.chart.save(file, kind)
            name = "-".join(re.findall(r"[^\W_]+", self._figure.title.lower()))
            content = file.getvalue() if kind == "png" else file.getvalue().encode()
            self.download(f"{name}.{kind}", content)


class Plot(Canvas):
    """A canvas that its owner draws on. ``on_drag(start, now, first)`` gets data units."""

    def __init__(self, on_drag: Callable[..., object] | None = None, **options: Any) -> None:
        self._on_drag = on_drag
        self._stroke = None
        self.gesture = "drag" if on_drag else ""
        super().__init__(**options)

    @traitlets.observe("_drag")
    def _dragged(self, change: Any) -> None:
        drag = change["new"]
        first = drag["stroke"] != self._stroke
        self._stroke = drag["stroke"]
        if self._on_drag:
            with self.guarded():
                self._on_drag(drag["start"], drag["now"], first)


def packed(table: Table) -> dict[str, Any]:
    """Return a table's columns in the form that ``unpack`` in columns.js reads."""

    def column(values: Any) -> dict[str, Any]:
        if isinstance(values, list):
            return {"text": values}
        if isinstance(values, CodedText):
            return {"values": values.values, "bytes": values.codes.astype("<u2").tobytes()}
        if values.dtype == bool:
            return {"flags": np.asarray(values, "u1").tobytes()}
        return {"numbers": np.asarray(values, "<f8").tobytes()}

    return {name: column(values) for name, values in table.items()}
