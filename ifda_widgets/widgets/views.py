"""The live charts. Each is built on a :class:`State` and works alone."""

from typing import Any

import numpy as np

from ..analysis.snapshot import Snapshot
from ..charts.figure import Figure
from ..charts.figures.directions import coefficients_figure, ratio_curve_figure
from ..charts.figures.explanation import intervals_figure, parts_figure
from ..charts.figures.mosaic import mosaic_cells, mosaic_figure
from ..charts.figures.points import (
    class_code,
    class_map_figure,
    farness_figure,
    farness_order,
    farness_position,
)
from ..charts.figures.rectangles import space_figure
from ..charts.figures.silhouette import silhouette_figure
from ..charts.figures.timeline import timeline_figure
from ..charts.style import class_names, notes
from ..common.arrays import Ints, Mask
from ..common.messages import check_choice
from ..core.latent import MAX_DELTA
from ..core.solvers.solve import AUTO_EXACT_LIMIT
from .base import Group
from .state import State, state_of
from .view import Extent, Menu, View, within


class Mosaic(View):
    """The stacked mosaic. A click on a block selects its rows, and turns the class map to them."""

    def __init__(self, state: State, *, outliers: str | None = "correct", **options: Any) -> None:
        check_choice("outliers", outliers, (None, "correct", "all"))
        self._outliers = outliers
        super().__init__(state, **options)

    def figure(self, now: Snapshot) -> Figure:
        return mosaic_figure(now.report, self._outliers, now.picked)

    def hear_click(self, datum: dict[str, Any] | None, x: float, y: float) -> None:
        if not datum or "block" not in datum:
            self.select([])
            return
        now = self.state.snapshot
        column, block = mosaic_cells(now.report, self._outliers)
        rows = (column == datum["column"]) & (block == datum["block"])
        again = now.picked is not None and np.array_equal(rows, now.picked)
        self.state.update(
            selection=None if again else now.pick(rows),
            map_class=now.rows.labels[int(datum["column"])],
        )


class ClassMap(View):
    """ℓDAC against farness for one class. Drag a rectangle to select."""

    follows = View.follows | {"map_class"}
    gesture = "brush"

    def figure(self, now: Snapshot) -> Figure:
        return class_map_figure(now.report, now.map_class, now.picked)

    def menus(self, now: Snapshot) -> list[Menu]:
        return [("Class", class_names(now.rows.labels), class_code(now.report, now.map_class))]

    def draw(self, figure: Figure | None, **more: Any) -> None:
        super().draw(figure, title="Class map", **more)  # The menu names the class.

    def hear_menu(self, menu: int, position: int) -> None:
        self.state.update(map_class=self.state.snapshot.rows.labels[position])

    def hear_brush(self, x: Extent, y: Extent) -> None:
        now = self.state.snapshot
        inside = within(farness_position(now.rows.score), x) & within(now.rows.ldac, y)
        self.select(inside & (now.rows.given == class_code(now.report, now.map_class)))


class FarnessPlot(View):
    """Every row's farness from its own class. Drag a rectangle to select."""

    gesture = "brush"

    def figure(self, now: Snapshot) -> Figure:
        return farness_figure(now.report, now.picked)

    def hear_brush(self, x: Extent, y: Extent) -> None:
        report = self.state.snapshot.report
        self.select(
            within(farness_order(report), x) & within(farness_position(report.rows.score), y)
        )


class Silhouette(View):
    """The silhouettes, with their averages. Drag across a range of them to select."""

    gesture = "brush-x"

    def figure(self, now: Snapshot) -> Figure:
        return silhouette_figure(now.report, now.picked)

    def hear_brush(self, x: Extent, y: Extent) -> None:
        self.select(within(self.state.snapshot.rows.silhouette, x))


class _WithAxes(View):
    """A view whose axes are chosen among the directions or the variables."""

    _axes: tuple[int, ...] = (0, 1)
    gesture = "brush"

    def _axis_names(self, now: Snapshot) -> list[str]:
        return [str(t + 1) for t in range(len(now.model.ratios_))]

    def _chosen_axes(self, now: Snapshot) -> list[int]:
        return [min(axis, len(self._axis_names(now)) - 1) for axis in self._axes]

    def menus(self, now: Snapshot) -> list[Menu]:
        names, axes = self._axis_names(now), self._chosen_axes(now)
        if len(names) <= len(axes):
            return []
        labels = ("Across", "Up")[-len(axes) :]
        return [(label, names, axis) for label, axis in zip(labels, axes, strict=True)]

    def hear_menu(self, menu: int, position: int) -> None:
        self._axes = tuple(position if j == menu else axis for j, axis in enumerate(self._axes))
        self.redraw()


class DiscriminantSpace(_WithAxes):
    """The rows and barycentres along two directions. Drag over their centres to select."""

    _projected = True

    def figure(self, now: Snapshot) -> Figure:
        axes = self._chosen_axes(now)
        return space_figure(
            now.model, now.data, now.report, axes, projected=self._projected, picked=now.picked
        )

    def hear_brush(self, x: Extent, y: Extent) -> None:
        now = self.state.snapshot
        centres = now.data.centres
        if self._projected:
            centres = centres @ now.model.directions_
        across, up = self._chosen_axes(now)
        if across == up:  # Each class has a lane: take those that the brush touches.
            high = within(now.rows.given, [min(y) - 0.3, max(y) + 0.4])
        else:
            high = within(centres[:, up], y)
        self.select(within(centres[:, across], x) & high)


class OriginalSpace(DiscriminantSpace):
    """The rows and barycentres on two variables. Drag over their centres to select."""

    _projected = False

    def _axis_names(self, now: Snapshot) -> list[str]:
        return class_names(now.model.variables_)


class Timeline(_WithAxes):
    """All rows' projected intervals over time. Drag across a period to select it."""

    _axes, gesture = (0,), "brush-x"

    def __init__(self, state: State, **options: Any) -> None:
        if state_of(state).snapshot.dataset.time is None:
            raise ValueError(
                "A timeline needs a time column. Pass time='…' to the State or Explorer."
            )
        super().__init__(state, **options)

    def figure(self, now: Snapshot) -> Figure:
        whole, dataset = now.of_all_rows(), now.dataset
        at, later = dataset.times[0], dataset.parts.get("test")
        follows = later is not None and at[later].min() >= at[dataset.parts["train"]].max()
        return timeline_figure(
            now.model,
            whole.data,
            whole.report,
            dataset.times,
            self._chosen_axes(now)[0],
            float(at[later].min()) if follows else None,
            whole.picked,
        )

    def select(self, rows: Mask | Ints | list[int]) -> None:
        self.state.update(selection=self.state.snapshot.of_all_rows().pick(rows))

    def hear_brush(self, x: Extent, y: Extent) -> None:
        self.select(within(self.state.snapshot.dataset.times[0], x))


class Coefficients(View):
    """Each direction's coefficients."""

    follows = frozenset({"fit"})

    def figure(self, now: Snapshot) -> Figure:
        return coefficients_figure(now.model, now.dataset.caption("train"))


class RatioCurve(View):
    """Each direction's ratio against δ, with the current point. A click sets δ."""

    follows = frozenset({"fit"})

    def figure(self, now: Snapshot) -> Figure:
        settings = now.settings
        searched = settings.solver == "exact" and len(settings.variables) > AUTO_EXACT_LIMIT
        note = notes(now.dataset.caption("train"), "curve by search" if searched else "")
        return ratio_curve_figure(*now.ratio_curve(), settings.delta, now.model.ratios_, note)

    def hear_click(self, datum: dict[str, Any] | None, x: float, y: float) -> None:
        self.state.update(delta=round(min(max(x, 0), MAX_DELTA), 3))


class _Parts(View):
    follows = frozenset({"fit", "rows", "selection", "subject"})
    _figure_of = staticmethod(parts_figure)

    def figure(self, now: Snapshot) -> Figure:
        return self._figure_of(now.model, now.data.take([now.subject]))


class _Intervals(_Parts):
    _figure_of = staticmethod(intervals_figure)


class WhyThisClass(Group):
    """Why a row gets its class: the one clicked in the table, else the least sure selected one."""

    def __init__(self, state: State) -> None:
        super().__init__("columns", _Parts(state), _Intervals(state))
