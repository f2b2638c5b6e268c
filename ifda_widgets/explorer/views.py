"""The live charts of the rows and their diagnostics. Each follows a state, and works alone."""

from typing import Any

import numpy as np

from ..analysis.snapshot import Snapshot
from ..analysis.solutions import LAW_DELTAS
from ..charts.classes import Classes
from ..charts.figure import Figure, Table
from ..charts.figures.directions import coefficients_figure, model_axes
from ..charts.figures.mosaic import mosaic_cells, mosaic_figure
from ..charts.figures.plane import Frame, plane_figure, plane_points
from ..charts.figures.points import (
    Scene,
    class_map_figure,
    farness_figure,
    farness_order,
    farness_position,
)
from ..charts.figures.rectangles import space_figure
from ..charts.figures.silhouette import silhouette_figure
from ..charts.figures.timeline import timeline_figure
from ..charts.figures.variable_plane import variable_plane_figure
from ..charts.marks import as_drawn
from ..charts.style import class_names
from ..common.arrays import Ints, Mask
from ..common.messages import check_choice
from ..core.latent import LAWS, MAX_DELTA
from ..models.training import SLOW_VARIABLES
from .shared import StateLike, state_of
from .view import Extent, Menu, View, within

_FEW_DELTAS = [0.0, LAWS["uniform"].delta, MAX_DELTA]


class SteadyFrame:
    """A frame that holds the rows along one direction, at each of several values of δ.

    That takes a fit at each. Where fits are slow, the first picture is framed by its own fit
    alone, and the browser asks for the others one at a time.
    """

    def __init__(self, snapshot: Snapshot, direction: int, scene: Scene) -> None:
        self._scene = scene
        self._snapshot = snapshot
        self._direction = direction
        is_wide = len(snapshot.settings.variables) > SLOW_VARIABLES
        self._deltas = _FEW_DELTAS if is_wide else LAW_DELTAS
        self.pending = list(self._deltas)
        alpha = snapshot.model.directions_[:, direction]
        self.frame = Frame.around(scene, {MAX_DELTA: alpha})
        while self.pending and snapshot.training.is_quick:
            self.add_delta()

    def suits(self, snapshot: Snapshot, direction: int) -> bool:
        is_same = snapshot.has_same_curves(self._snapshot, "class_weight")
        return direction == self._direction and is_same

    def add_delta(self) -> None:
        """Fit at one more δ. The frame changes once, after the last."""
        snapshot = self._snapshot
        snapshot.solution_at(self.pending.pop(0))
        if not self.pending:
            directions = {delta: snapshot.solution_at(delta).directions for delta in self._deltas}
            alphas = {delta: each[:, self._direction] for delta, each in directions.items()}
            self.frame = Frame.around(self._scene, alphas)


class Mosaic(View):
    """The stacked mosaic. A click on a block selects its rows, and turns the class map to them.

    ``state`` is the :class:`State` or Explorer to follow. The ``options`` are ``legend`` and
    ``height``, as for :class:`ClassMap`. ``outliers`` says which global outliers get a block of
    their own: "correct" (the default), "all" or None, as in :meth:`Diagnostics.confusion`.
    """

    def __init__(
        self, state: StateLike, *, outliers: str | None = "correct", **options: Any
    ) -> None:
        check_choice("outliers", outliers, (None, "correct", "all"))
        self._outliers = outliers
        super().__init__(state, **options)
        self.add_class("ifda-mosaic")

    def figure(self, snapshot: Snapshot) -> Figure:
        return mosaic_figure(snapshot.diagnostics, self._outliers, snapshot.picked)

    def places(self, snapshot: Snapshot) -> Table:
        column, block = mosaic_cells(snapshot.diagnostics, self._outliers)
        return {"column": column, "block": block}

    def on_click(self, datum: dict[str, Any] | None, x: float, y: float) -> None:
        if not datum or "block" not in datum:
            self.select([])
            return
        snapshot = self.state.snapshot
        places = self.places(snapshot)
        rows = (places["column"] == datum["column"]) & (places["block"] == datum["block"])
        again = snapshot.picked is not None and np.array_equal(rows, snapshot.picked)
        self.state.update(
            selection=None if again else snapshot.pick(rows),
            map_class=snapshot.rows.labels[int(datum["column"])],
        )


class ClassMap(View):
    """ℓDAC against farness for one class. Drag a rectangle to select.

    ``state`` is the :class:`State` or Explorer to follow. ``legend=False`` hides the legend, and
    ``height`` is in pixels. ``traits`` are a look of its own, or those of any Jupyter widget.
    """

    gesture = "brush"

    def figure(self, snapshot: Snapshot) -> Figure:
        return class_map_figure(snapshot.diagnostics, snapshot.map_class, snapshot.picked)

    def menus(self, snapshot: Snapshot) -> list[Menu]:
        classes = Classes.of(snapshot.rows, snapshot.map_class)
        names = [classes.short[code] for code in classes.order]
        return [("Class", names, classes.order.index(classes.focus))]

    def draw(self, figure: Figure | None, **more: Any) -> None:
        super().draw(figure, title="Class map", **more)  # The menu names the class.

    def on_menu(self, menu: int, position: int) -> None:
        rows = self.state.snapshot.rows
        self.state.update(map_class=rows.labels[Classes.of(rows).order[position]])

    def places(self, snapshot: Snapshot) -> Table:
        rows = snapshot.rows
        members = rows.given == Classes.of(rows, snapshot.map_class).focus
        return {"x": farness_position(rows.score), "y": rows.ldac, "among": members}


class FarnessPlot(View):
    """Every row's farness from its own class. Drag a rectangle to select.

    ``state`` is the :class:`State` or Explorer to follow. ``legend=False`` hides the legend, and
    ``height`` is in pixels. ``traits`` are a look of its own, or those of any Jupyter widget.
    """

    gesture = "brush"

    def figure(self, snapshot: Snapshot) -> Figure:
        return farness_figure(snapshot.diagnostics, snapshot.picked, snapshot.map_class)

    def places(self, snapshot: Snapshot) -> Table:
        return {"x": farness_order(snapshot.rows), "y": farness_position(snapshot.rows.score)}


class Silhouette(View):
    """The silhouettes, with their averages. Drag across a range of them to select.

    ``state`` is the :class:`State` or Explorer to follow. ``legend=False`` hides the legend, and
    ``height`` is in pixels. ``traits`` are a look of its own, or those of any Jupyter widget.
    """

    gesture = "brush-x"

    def figure(self, snapshot: Snapshot) -> Figure:
        return silhouette_figure(snapshot.diagnostics, snapshot.picked, snapshot.map_class)

    def places(self, snapshot: Snapshot) -> Table:
        return {"x": snapshot.rows.silhouette}


class _WithAxes(View):
    """A view whose axes are chosen among the directions or the variables."""

    _axes: tuple[int, ...] = (0, 1)
    gesture = "brush"

    def _axis_names(self, snapshot: Snapshot) -> list[str]:
        return [name for name, _ in model_axes(snapshot.model)]

    def _chosen_axes(self, snapshot: Snapshot) -> list[int]:
        return [min(axis, len(self._axis_names(snapshot)) - 1) for axis in self._axes]

    def menus(self, snapshot: Snapshot) -> list[Menu]:
        names = self._axis_names(snapshot)
        axes = self._chosen_axes(snapshot)
        if len(names) <= len(axes):
            return []
        single = "Direction" if snapshot.offers("directions") else "Variable"
        labels = ("Across", "Up") if len(axes) == 2 else (single,)
        return [(label, names, axis) for label, axis in zip(labels, axes, strict=True)]

    def on_menu(self, menu: int, position: int) -> None:
        self._axes = tuple(position if j == menu else axis for j, axis in enumerate(self._axes))
        self.redraw()


class CentreWidthPlane(_WithAxes):
    """Each row at (centre, √δ × width) along a direction, where distance is Mallows distance.

    The scale holds still while δ moves. Rows that form a low strip get a close-up of the class
    in the class map. Drag a rectangle to select.

    ``state`` is the :class:`State` or Explorer to follow. ``legend=False`` hides the legend, and
    ``height`` is in pixels. ``traits`` are a look of its own, or those of any Jupyter widget.

    Examples
    --------
    >>> import ifda_widgets as iw
    >>> state = iw.widgets.State(iw.datasets.load_smartwatch(), target="exercise")
    >>> plane = iw.widgets.CentreWidthPlane(state)
    """

    _axes = (0,)
    _frame: SteadyFrame | None = None
    is_unfinished = False  # The picture is whole, even while its frame is still to be settled.

    def figure(self, snapshot: Snapshot) -> Figure:
        (axis,) = self._chosen_axes(snapshot)
        scene = self.scene(snapshot)
        if not snapshot.offers("directions"):
            self._frame = None
            return variable_plane_figure(scene, axis)
        if not (self._frame and self._frame.suits(snapshot, axis)):
            self._frame = SteadyFrame(snapshot, axis, scene)
        return plane_figure(scene, axis, self._frame.frame)

    def draw(self, figure: Figure | None, **more: Any) -> None:
        super().draw(figure, pending=len(self._frame.pending) if self._frame else 0, **more)

    def on_more(self) -> None:
        with self.state.lock:
            if self._frame and self._frame.pending:
                self._frame.add_delta()
            self.redraw()

    def places(self, snapshot: Snapshot) -> Table:
        (axis,) = self._chosen_axes(snapshot)
        data = snapshot.data
        if not self._frame:
            return {
                "x": as_drawn(self._figure, "x", data.centres[:, axis]),
                "y": as_drawn(self._figure, "y", data.ranges[:, axis]),
            }
        frame = self._frame.frame.following(snapshot.model, data, axis)
        points = plane_points(snapshot.model, data.centres, data.ranges, axis, frame.origin)
        x, y = frame.pinned(points).T
        return {"x": x, "y": y}


class DiscriminantSpace(_WithAxes):
    """The rows and barycentres along two directions. Drag over their centres to select.

    ``state`` is the :class:`State` or Explorer to follow. ``legend=False`` hides the legend, and
    ``height`` is in pixels. ``traits`` are a look of its own, or those of any Jupyter widget.
    """

    _projected = True
    needs = "directions"
    otherwise = "{classifier} has no directions. The original space shows the same rows."

    def figure(self, snapshot: Snapshot) -> Figure:
        axes = self._chosen_axes(snapshot)
        return space_figure(self.scene(snapshot), axes, projected=self._projected)

    def on_brush(self, x: Extent, y: Extent) -> None:
        snapshot = self.state.snapshot
        centres = snapshot.data.centres
        if self._projected:
            centres = centres @ snapshot.model.directions_
        across, up = self._chosen_axes(snapshot)
        if across == up:  # Each class has a lane: take those that the brush touches.
            high = within(
                Classes.of(snapshot.rows).places[snapshot.rows.given], [min(y) - 0.3, max(y) + 0.4]
            )
        else:
            high = within(as_drawn(self._figure, "y", centres[:, up]), y)
        self.select(within(as_drawn(self._figure, "x", centres[:, across]), x) & high)


class OriginalSpace(DiscriminantSpace):
    """The rows and barycentres on two variables. Drag over their centres to select.

    ``state`` is the :class:`State` or Explorer to follow. ``legend=False`` hides the legend, and
    ``height`` is in pixels. ``traits`` are a look of its own, or those of any Jupyter widget.
    """

    _projected = False
    needs = ""

    def _axis_names(self, snapshot: Snapshot) -> list[str]:
        return class_names(snapshot.model.variables_)


class Timeline(_WithAxes):
    """All rows' projected intervals over time. Drag across a period to select it.

    ``state`` is the :class:`State` or Explorer to follow. The ``options`` are ``legend`` and
    ``height``, as for :class:`ClassMap`.
    """

    _axes = (0,)
    gesture = "brush-x"

    def __init__(self, state: StateLike, **options: Any) -> None:
        if state_of(state).snapshot.dataset.time is None:
            raise ValueError(
                "A timeline needs a time column. Pass time='…' to the State or Explorer."
            )
        super().__init__(state, **options)

    def part(self, snapshot: Snapshot) -> str:
        return "all"

    def figure(self, snapshot: Snapshot) -> Figure:
        dataset = snapshot.dataset
        at = dataset.times[0]
        later = dataset.parts.get("test")
        follows = later is not None and at[later].min() >= at[dataset.parts["train"]].max()
        split = float(at[later].min()) if follows else None
        scene = self.scene(snapshot.of_all_rows())
        return timeline_figure(scene, dataset.times, self._chosen_axes(snapshot)[0], split)

    def select(self, rows: Mask | Ints | list[int]) -> None:
        self.state.update(selection=self.state.snapshot.of_all_rows().pick(rows))

    def places(self, snapshot: Snapshot) -> Table:
        return {"x": snapshot.dataset.times[0]}


class Coefficients(View):
    """Each direction's coefficients.

    ``state`` is the :class:`State` or Explorer to follow. ``legend=False`` hides the legend, and
    ``height`` is in pixels. ``traits`` are a look of its own, or those of any Jupyter widget.
    """

    follows = frozenset({"fit"})
    needs = "directions"
    otherwise = (
        "{classifier} has no directions, and so no coefficients. Click a row in the table to see "
        "why it gets its class."
    )

    def figure(self, snapshot: Snapshot) -> Figure:
        return coefficients_figure(snapshot.model)
