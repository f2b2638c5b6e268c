"""`ErrorsBy`: the live chart of the error rate and ℓDAC against any column of the table."""

from collections.abc import Hashable
from typing import Any, Literal

from ..analysis.dataset import Dataset
from ..analysis.snapshot import Snapshot
from ..charts.bins import MEASURES, MOST_CATEGORIES, Bins, bins_of, check_measure
from ..charts.figure import Figure, Table
from ..charts.figures.errors import errors_figure
from ..common.messages import listing
from ..tables.intervals import is_interval
from .shared import StateLike, state_of
from .view import Menu, View

Axis = tuple[Hashable, str]  # A column, and what to take of it if it holds intervals.


class ErrorsBy(View):
    """The error rate and ℓDAC against any column. Click a bar, or drag, to select rows.

    Parameters
    ----------
    state : State or Explorer
        It follows this, and is linked to all else that does.
    column : str, optional
        The column to open on, which the fit need not use. By default it is the groups, or else the
        time, or else a column of a few categories, or else the first variable.
    measure : {"centre", "width"}, default "centre"
        What to take of that column, if it holds intervals.
    **options
        ``legend=False`` hides the legend, and ``height`` is in pixels.

    Examples
    --------
    >>> import ifda_widgets as iw
    >>> state = iw.widgets.State(iw.datasets.load_smartwatch(), target="exercise")
    >>> iw.widgets.ErrorsBy(state, "x", "width").chart.title["text"]
    'Errors by width of x'
    """

    gesture = "brush"

    def __init__(
        self,
        state: StateLike,
        column: Hashable | None = None,
        measure: Literal["centre", "width"] = "centre",
        **options: Any,
    ) -> None:
        dataset = state_of(state).snapshot.dataset
        if column is None:
            column = dataset.default_variables[0] if measure == "width" else _most_useful(dataset)
        if not isinstance(column, Hashable) or column not in dataset.table.columns:
            raise ValueError(
                f"column must be the name of one of {listing(dataset.table.columns, 20)}. To use "
                "other values, add them to the table first."
            )
        check_measure(dataset.table[column], measure)
        self._axis: Axis = (column, measure)
        self._kept: tuple[Dataset, tuple[Any, ...], Bins] | None = None
        super().__init__(state, **options)

    def _chosen(self, dataset: Dataset) -> Axis:
        """A column may go, with the table of new rows that brought it."""
        return self._axis if self._axis in _axes(dataset) else (_most_useful(dataset), "centre")

    def _bins(self, snapshot: Snapshot) -> Bins:
        """Return the rows' bins. A new fit changes them only if they were chosen for errors."""
        dataset = snapshot.dataset
        positions = dataset.positions(snapshot.part)
        column, measure = self._chosen(dataset)
        key = (column, measure, positions.tobytes())
        kept = self._kept
        if kept and kept[0] is dataset and kept[1] == key and not kept[2].choices:
            return kept[2]
        values = dataset.table[column].iloc[positions]
        is_id = column in (dataset.groups, dataset.target)
        bins = bins_of(values, snapshot.rows, measure, is_id=is_id)
        self._kept = dataset, key, bins
        return bins

    def figure(self, snapshot: Snapshot) -> Figure:
        bins = self._bins(snapshot)
        return errors_figure(snapshot.diagnostics, bins, snapshot.picked, snapshot.map_class)

    def draw(self, figure: Figure | None, **more: Any) -> None:
        super().draw(figure, title="Errors by column", **more)  # The menu and the axis name it.

    def menus(self, snapshot: Snapshot) -> list[Menu]:
        axes = _axes(snapshot.dataset)
        return [("Column", list(axes.values()), list(axes).index(self._chosen(snapshot.dataset)))]

    def on_menu(self, menu: int, position: int) -> None:
        self._axis = list(_axes(self.state.snapshot.dataset))[position]
        self.redraw()

    def places(self, snapshot: Snapshot) -> Table:
        return {"x": self._bins(snapshot).x, "y": snapshot.rows.ldac}


def _axes(dataset: Dataset) -> dict[Axis, str]:
    """Return the menu: the plain columns, and then each interval column's centre and width."""
    table = dataset.table
    intervals = [name for name in table.columns if is_interval(table[name])]
    plain = {(name, "centre"): str(name) for name in table.columns if name not in intervals}
    return plain | {(name, each): f"{name}: {each}" for name in intervals for each in MEASURES}


def _most_useful(dataset: Dataset) -> Hashable:
    for role in (dataset.groups, dataset.time):
        if role is not None:
            return role
    variables = dataset.default_variables
    for name, column in dataset.table.items():
        if name != dataset.target and name not in variables:
            # A column of names, with one for each row, would tell nothing.
            most = min(MOST_CATEGORIES, len(column) // 2)
            if 1 < column.iloc[:: 1 + len(column) // 1000].astype(str).nunique() <= most:
                return name
    return variables[0]
