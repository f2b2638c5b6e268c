"""Edit a sketch by pointer or by command, with undo."""

from collections import deque
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from .challenges import PRESETS, Preset
from .sketch import SIZE, Box, Sketch, snapped

Point = Sequence[float]
COMMANDS = (
    "undo", "redo", "open", "choose", "add", "delete", "relabel", "move", "grow", "select",
    "select_next", "show_direction", "drag", "drop", "cancel",
)  # fmt: skip
STEP = 0.5  # One key moves a rectangle by this much, or adds it to a width.
_MOST_UNDONE = 500
_NEW_WIDTH = 2.0


@dataclass(frozen=True)
class Page:
    """All that undo brings back."""

    preset: str
    sketch: Sketch
    delta: float
    selected: int | None = None
    start: int = 0  # This counts the times that a preset was opened before this page was drawn.

    @property
    def box(self) -> Box | None:
        """The selected rectangle."""
        return self.sketch.get(self.selected)


class Editor:
    """The sketch and its history. Each of the ``COMMANDS`` is a method, which the page may call."""

    def __init__(self, preset: str, presets: Mapping[str, Preset] = PRESETS) -> None:
        self.presets = presets
        self.page = Page(preset, presets[preset].start, presets[preset].delta)
        self.pen = "A"  # New rectangles get this class.
        self.direction = 0  # The shadows are cast on the direction at this position.
        self.past: deque[Page] = deque(maxlen=_MOST_UNDONE)
        self.future: deque[Page] = deque()
        self._preview: Page | None = None

    @property
    def shown(self) -> Page:
        """The page, with any drag that is under way."""
        return self._preview or self.page

    def undo(self) -> None:
        self._go_back(self.past, self.future)

    def redo(self) -> None:
        self._go_back(self.future, self.past)

    def _go_back(self, source: deque[Page], destination: deque[Page]) -> None:
        """Only the opening of a preset moves δ, so only going back over that step restores it."""
        self._preview = None
        if source:
            destination.append(self.page)
            page = source.pop()
            is_same_start = page.start == self.page.start
            self.page = replace(page, delta=self.page.delta) if is_same_start else page

    def open(self, preset: str) -> None:
        opened = self.presets[preset]
        page = Page(preset, opened.start, opened.delta, start=self.page.start)
        if page != replace(self.page, selected=None):
            page = replace(page, start=page.start + 1)
        self._keep(page)

    def choose(self, label: str) -> None:
        """Choose the class to draw."""
        self.pen = label

    def show_direction(self, position: int) -> None:
        self.direction = position

    def add(self) -> None:
        """Add a square of the pen's class, as near the middle as there is a free place."""
        places = np.mgrid[1 : SIZE[0], 1 : SIZE[1]].reshape(2, -1).T
        crowding = np.linalg.norm(places - np.divide(SIZE, 2), axis=1)
        for box in self.page.sketch.boxes:
            crowding += 100 * (np.abs(places - [box.x, box.y]).max(1) < _NEW_WIDTH)
        x, y = places[crowding.argmin()].tolist()
        number = self.page.sketch.next_number
        self._keep(self._with(Box(number, self.pen, x, y, _NEW_WIDTH, _NEW_WIDTH)))

    def delete(self) -> None:
        if self.page.selected is not None:
            sketch = self.page.sketch.without(self.page.selected)
            self._keep(replace(self.page, sketch=sketch, selected=None))

    def relabel(self, label: str) -> None:
        """Relabel the selected box; with none selected, choose the class to draw."""
        if self.page.selected is None:
            self.pen = label
        self._change(lambda box: replace(box, label=label))

    def move(self, across: int, up: int) -> None:
        self._change(lambda box: box.moved(STEP * across, STEP * up))

    def grow(self, across: int, up: int) -> None:
        self._change(lambda box: box.grown(STEP * across, STEP * up))

    def select(self, number: int | None) -> None:
        self._keep(replace(self.page, selected=number))

    def select_next(self, by: int) -> None:
        numbers = [box.number for box in self.page.sketch.boxes]
        if self.page.selected in numbers:
            self.select(numbers[(numbers.index(self.page.selected) + by) % len(numbers)])
        elif numbers:
            self.select(numbers[0 if by > 0 else -1])

    def drag(self, start: Point, end: Point, reach: float, draws: bool = False) -> None:
        """Show what letting go here would do. A pointer may miss its aim by ``reach``."""
        self._preview = self._dragged(start, end, reach, draws)

    def drop(self, start: Point, end: Point, reach: float, draws: bool = False) -> None:
        self._preview = None  # The preview must go even if the next line finds the board full.
        self._keep(self._dragged(start, end, reach, draws))

    def cancel(self) -> None:
        self._preview = None

    def _dragged(self, start: Point, end: Point, reach: float, draws: bool) -> Page:
        """Resize by a corner of the selected box, move a box, or draw on empty paper."""
        across = snapped(end[0] - start[0])
        up = snapped(end[1] - start[1])
        selected = self.page.box
        if selected and not draws and _holds_corner(selected, start, reach):
            sides = np.where(np.array(start) < [selected.x, selected.y], -2, 2)
            return self._with(selected.grown(*(sides * [across, up])))
        held = None if draws else self._box_at(start, reach / 2)
        if held:
            return self._with(held.moved(across, up))
        box = Box.between(self.page.sketch.next_number, self.pen, start, end)
        if (across or up) and (box.width or box.height):
            return self._with(box)
        return replace(self.page, selected=None)

    def _box_at(self, point: Point, reach: float) -> Box | None:
        """Return the smallest box at a point, so that one inside another can be taken."""
        sketch = self.page.sketch
        is_near = (np.abs(point - sketch.data.centres) <= sketch.data.ranges / 2 + reach).all(1)
        near = [sketch.boxes[k] for k in np.flatnonzero(is_near)]
        near.sort(key=lambda box: (box.width * box.height, box.number != self.page.selected))
        return near[0] if near else None

    def _with(self, box: Box) -> Page:
        return replace(self.page, sketch=self.page.sketch.put(box), selected=box.number)

    def _change(self, change: Callable[[Box], Box]) -> None:
        if self.page.box:
            self._keep(self._with(change(self.page.box)))

    def _keep(self, page: Page) -> None:
        """Make a page the current one. Selecting alone is not a step to undo."""
        if (page.start, page.sketch) != (self.page.start, self.page.sketch):
            self.past.append(self.page)
            self.future.clear()
        self.page = page
        self._preview = None


def _holds_corner(box: Box, point: Point, reach: float) -> bool:
    """On a small box the corners' reach covers the middle, which must still move it."""
    offset = np.abs(np.subtract(point, [box.x, box.y]))
    to_corner = np.linalg.norm(offset - np.array([box.width, box.height]) / 2)
    return bool(to_corner <= reach and to_corner < np.linalg.norm(offset))
