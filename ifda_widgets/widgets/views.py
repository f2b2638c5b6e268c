"""The live charts. Each is built on a :class:`State` and works alone."""

from typing import Any, ClassVar

import numpy as np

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
from ..core.common import Mask, check_choice
from ..core.directions import AUTO_EXACT_LIMIT
from ..core.latent import MAX_DELTA
from .base import Group, Linked
from .canvas import Canvas
from .state import State

Menu = tuple[str, list[str], int]  # A label, the options and the chosen position.
Extent = list[float]


class View(Linked, Canvas):
    """A chart that follows a state. A click on an observation selects it; one elsewhere clears."""

    _part: str | None = None  # Whose rows the chart draws, if not those of the part shown.

    def __init__(self, state: State, *, legend: bool = True, height: int | None = None) -> None:
        super().__init__(state, legend=legend, height=height)

    def _make(self) -> Figure | None:
        raise NotImplementedError

    def _menus(self) -> list[Menu]:
        """Small choices to show beside the title."""
        return []

    def _refresh(self) -> None:
        self._draw(self._make(), menus=self._menus(), stamp=self.state._revision)

    def _on_click(self, datum: dict[str, Any] | None, x: float, y: float) -> None:
        if datum and "row" in datum:
            self.state._select(np.array([int(datum["row"])]), self._part)
        elif self._gesture:
            self.state._select(np.zeros(0, int))


def _within(values: Any, extent: Extent) -> Mask:
    return (values >= min(extent)) & (values <= max(extent))


class Mosaic(View):
    """The stacked mosaic. A click on a block selects its rows, and turns the class map to them."""

    def __init__(self, state: State, *, outliers: str | None = "correct", **options: Any) -> None:
        check_choice("outliers", outliers, (None, "correct", "all"))
        self._outliers = outliers
        super().__init__(state, **options)

    def _make(self) -> Figure:
        return mosaic_figure(self.state.diagnostics, self._outliers, self.state._picked())

    def _on_click(self, datum: dict[str, Any] | None, x: float, y: float) -> None:
        report, picked = self.state.diagnostics, self.state._picked()
        if not datum or "block" not in datum:
            self.state._select(np.zeros(0, int))
            return
        column, block = mosaic_cells(report, self._outliers)
        rows = (column == datum["column"]) & (block == datum["block"])
        again = picked is not None and np.array_equal(rows, picked)
        self.state._select(rows & (not again), map_class=report._truth.labels[int(datum["column"])])


class ClassMap(View):
    """ℓDAC against farness for one class. Drag a rectangle to select."""

    _topics: ClassVar[set[str]] = View._topics | {"map_class"}
    _gesture = "brush"

    def _make(self) -> Figure:
        return class_map_figure(self.state.diagnostics, self.state._map_class, self.state._picked())

    def _menus(self) -> list[Menu]:
        report = self.state.diagnostics
        return [
            ("Class", class_names(report._truth.labels), class_code(report, self.state._map_class))
        ]

    def _draw(self, figure: Figure | None, **more: Any) -> None:
        super()._draw(figure, title="Class map", **more)  # The menu names the class.

    def _on_menu(self, menu: int, position: int) -> None:
        self.state.map_class = self.state._dataset.truth.labels[position]

    def _on_brush(self, x: Extent, y: Extent) -> None:
        report = self.state.diagnostics
        rows = report._rows
        inside = _within(farness_position(rows.score), x) & _within(rows.ldac, y)
        self.state._select(inside & (rows.given == class_code(report, self.state._map_class)))


class FarnessPlot(View):
    """Every row's farness from its own class. Drag a rectangle to select."""

    _gesture = "brush"

    def _make(self) -> Figure:
        return farness_figure(self.state.diagnostics, self.state._picked())

    def _on_brush(self, x: Extent, y: Extent) -> None:
        report = self.state.diagnostics
        self.state._select(
            _within(farness_order(report), x) & _within(farness_position(report._rows.score), y)
        )


class Silhouette(View):
    """The silhouettes, with their averages. Drag across a range of them to select."""

    _gesture = "brush-x"

    def _make(self) -> Figure:
        return silhouette_figure(self.state.diagnostics, self.state._picked())

    def _on_brush(self, x: Extent, y: Extent) -> None:
        self.state._select(_within(1 - 2 * self.state.diagnostics._rows.ldac, x))


class _WithAxes(View):
    """A view whose axes are chosen among the directions or the variables."""

    _axes: tuple[int, ...] = (0, 1)
    _gesture = "brush"

    def _axis_names(self) -> list[str]:
        return [f"Direction {t + 1}" for t in range(len(self.state.model.ratios_))]

    def _chosen_axes(self) -> list[int]:
        return [min(axis, len(self._axis_names()) - 1) for axis in self._axes]

    def _menus(self) -> list[Menu]:
        names = self._axis_names()
        if len(names) <= len(self._axes):
            return []
        labels = ("Across", "Up")[-len(self._axes) :]
        short = [name.replace("Direction ", "") for name in names]
        return [
            (label, short, axis) for label, axis in zip(labels, self._chosen_axes(), strict=True)
        ]

    def _on_menu(self, menu: int, position: int) -> None:
        self._axes = tuple(position if j == menu else axis for j, axis in enumerate(self._axes))
        self._refresh()


class DiscriminantSpace(_WithAxes):
    """The rows and barycentres along two directions. Drag over their centres to select."""

    _projected = True

    def _make(self) -> Figure:
        state = self.state
        return space_figure(
            state.model,
            state._data,
            state.diagnostics,
            self._chosen_axes(),
            projected=self._projected,
            picked=state._picked(),
        )

    def _on_brush(self, x: Extent, y: Extent) -> None:
        centres = self.state._data.centres
        if self._projected:
            centres = centres @ self.state.model.directions_
        across, up = self._chosen_axes()
        lanes = self.state.diagnostics._rows.given
        high = (
            _within(lanes, [min(y) - 0.3, max(y) + 0.4])
            if across == up
            else _within(centres[:, up], y)
        )
        self.state._select(_within(centres[:, across], x) & high)


class OriginalSpace(DiscriminantSpace):
    """The rows and barycentres on two variables. Drag over their centres to select."""

    _projected = False

    def _axis_names(self) -> list[str]:
        return class_names(self.state.model.variables_)


class Timeline(_WithAxes):
    """All rows' projected intervals over time. Drag across a period to select it."""

    _axes, _gesture, _part = (0,), "brush-x", "all"

    def __init__(self, state: State, **options: Any) -> None:
        if getattr(state, "state", state)._dataset.time is None:
            raise ValueError(
                "A timeline needs a time column. Pass time='…' to the State or Explorer."
            )
        super().__init__(state, **options)

    def _make(self) -> Figure:
        state, dataset = self.state, self.state._dataset
        at, later = dataset.times[0], dataset.parts.get("test")
        follows = later is not None and at[later].min() >= at[dataset.parts["train"]].max()
        return timeline_figure(
            state.model,
            state._fit.prepared.whole,
            state._fit.report("all", state._tau),
            dataset.times,
            self._chosen_axes()[0],
            float(at[later].min()) if follows else None,
            state._picked("all"),
        )

    def _on_brush(self, x: Extent, y: Extent) -> None:
        self.state._select(_within(self.state._dataset.times[0], x), "all")


class Coefficients(View):
    """Each direction's coefficients."""

    _topics: ClassVar[set[str]] = {"fit"}

    def _make(self) -> Figure:
        return coefficients_figure(self.state.model, self.state._dataset.caption("train"))


class RatioCurve(View):
    """Each direction's ratio against δ, with the current point. A click sets δ."""

    _topics: ClassVar[set[str]] = {"fit"}

    def _make(self) -> Figure:
        state, settings = self.state, self.state._fit.settings
        searched = settings.solver == "exact" and len(settings.variables) > AUTO_EXACT_LIMIT
        note = notes(state._dataset.caption("train"), "curve by search" if searched else "")
        return ratio_curve_figure(
            *state._analysis.curve(settings), settings.delta, state.model.ratios_, note
        )

    def _on_click(self, datum: dict[str, Any] | None, x: float, y: float) -> None:
        self.state.delta = round(min(max(x, 0), MAX_DELTA), 3)


class _Parts(View):
    _topics: ClassVar[set[str]] = {"fit", "rows", "selection", "subject"}
    _figure_of = staticmethod(parts_figure)

    def _make(self) -> Figure:
        return self._figure_of(self.state.model, self.state._data.take([self.state._subject_row()]))


class _Intervals(_Parts):
    _figure_of = staticmethod(intervals_figure)


class WhyThisClass(Group):
    """Why a row gets its class: the one clicked in the table, else the least sure selected one."""

    def __init__(self, state: State) -> None:
        super().__init__("columns", _Parts(state), _Intervals(state))
