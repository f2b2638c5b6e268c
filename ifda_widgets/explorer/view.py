"""The base of every live chart: it draws a snapshot, and turns clicks and drags into selections."""

from dataclasses import replace
from typing import Any

import traitlets

from ..analysis.fits import Prepared
from ..analysis.snapshot import Snapshot
from ..charts.fences import Boxes, Fences, find_fences
from ..charts.figure import Figure, Table
from ..charts.figures.points import Scene
from ..charts.style import notes
from ..common.arrays import Ints, Mask
from ..ui.canvas import Canvas, packed
from .linked import Linked
from .shared import StateLike

Menu = tuple[str, list[str], int]  # It holds a label, the options and the chosen position.
Extent = list[float]


class View(Linked, Canvas):
    """A chart that follows a state. A click on an observation selects it; one elsewhere clears."""

    follows = Linked.follows | {"map_class"}  # With many classes, that one has the colour.
    options_taken = ("legend", "height")
    _fences: tuple[Prepared, Fences | None] | None = None

    def __init__(
        self, state: StateLike, *, legend: bool = True, height: int | None = None, **traits: Any
    ) -> None:
        super().__init__(state, legend=legend, height=height, **traits)

    def figure(self, snapshot: Snapshot) -> Figure | None:
        """Return what to draw. A mark's ``row`` field is its position among the rows shown."""
        raise NotImplementedError

    def fences(self, snapshot: Snapshot) -> Fences | None:
        """Return the fences of the whole table, if it has gross values. No δ changes them."""
        prepared = snapshot.fit.prepared
        if self._fences is None or self._fences[0] is not prepared:
            data = prepared.rows("all")
            rows = Boxes(data.centres, data.ranges, snapshot.dataset.truth.codes)
            self._fences = prepared, find_fences(rows)
        return self._fences[1]

    def scene(self, snapshot: Snapshot) -> Scene:
        """Return the rows shown, as the figures that draw their intervals take them."""
        shown = snapshot.model, snapshot.data, snapshot.diagnostics
        return Scene(*shown, self.fences(snapshot), snapshot.picked, snapshot.map_class)

    def places(self, snapshot: Snapshot) -> Table:
        """Say where every row lies, so that a brush or a click can select it, in a report too.

        A brush reads ``x``, perhaps ``y``, and perhaps ``among``, a mask of the rows that count.
        """
        return {}

    def menus(self, snapshot: Snapshot) -> list[Menu]:
        """Small choices to show beside the title. ``on_menu(menu, position)`` gets the answer."""
        return []

    def recorded_traits(self) -> dict[str, Any]:
        return super().recorded_traits() | {"places": packed(self.places(self.state.snapshot))}

    @traitlets.observe("unavailable_reason")
    def _clear(self, change: Any) -> None:
        if change["new"]:
            self.draw(None)

    def part(self, snapshot: Snapshot) -> str:
        """Return the part of the rows that is drawn. A chart of the fit alone has the training."""
        return snapshot.part if "rows" in self.follows else "train"

    def draw(self, figure: Figure | None, **more: Any) -> None:
        """Make the note, and so a saved picture, say which rows these are, and if edited."""
        snapshot = self.state.snapshot
        rows = snapshot.dataset.caption(self.part(snapshot))
        if figure and rows not in figure.note:
            # That caption says whether the rows are simulated, so the figure need not.
            rest = [each for each in figure.note.split(" · ") if each != snapshot.data.caption]
            one_of = "one of " if "subject" in self.follows else ""
            figure = replace(figure, note=notes(one_of + rows, *rest))
        super().draw(figure, **more)

    def show(self, snapshot: Snapshot) -> None:
        self.draw(
            self.figure(snapshot), menus=self.menus(snapshot), stamp=self.state.notice.revision
        )

    def select(self, rows: Mask | Ints | list[int]) -> None:
        """Select some of the rows that this chart draws from."""
        self.state.update(selection=self.state.snapshot.pick(rows))

    def on_click(self, datum: dict[str, Any] | None, x: float, y: float) -> None:
        if datum and "row" in datum:
            self.select([int(datum["row"])])
        elif self.gesture:
            self.select([])

    def on_brush(self, x: Extent, y: Extent) -> None:
        places = self.places(self.state.snapshot)
        inside = within(places["x"], x) & places.get("among", True)
        self.select(inside & within(places["y"], y) if "y" in places else inside)

    def on_clear(self) -> None:
        self.select([])


def within(values: Any, extent: Extent) -> Mask:
    """Mark the values between the two ends of a brush."""
    return (values >= min(extent)) & (values <= max(extent))
