"""Why one row gets its class."""

from collections.abc import Callable
from typing import Any

from ..analysis.snapshot import Snapshot
from ..charts.figure import Figure
from ..charts.figures.explanation import intervals_figure, parts_figure
from .base import Group
from .inputs import Paragraphs
from .row_table import RowTable
from .state import State
from .view import View


class _Explanation(View):
    """If it ``waits``, it draws nothing until a row is clicked in the table or selected."""

    follows = frozenset({"fit", "rows", "selection", "subject"})

    def __init__(self, state: State, figure_of: Callable[[Any, Any], Figure], waits: bool) -> None:
        self._figure_of, self._waits = figure_of, waits
        super().__init__(state)

    def figure(self, snapshot: Snapshot) -> Figure | None:
        if self._waits and snapshot.asked_about is None and not snapshot.selection:
            return None
        return self._figure_of(snapshot.model, snapshot.data.take([snapshot.subject]))


def _explanations(state: State, waits: bool) -> list[_Explanation]:
    return [_Explanation(state, figure_of, waits) for figure_of in (parts_figure, intervals_figure)]


class WhyThisClass(Group):
    """Why a row gets its class: the one clicked in the table, else the least sure selected one."""

    def __init__(self, state: State) -> None:
        super().__init__("columns", *_explanations(state, waits=False))


class TableAndWhy(Group):
    def __init__(self, state: State) -> None:
        super().__init__(
            "stack",
            RowTable(state),
            Paragraphs(("hint", "Click a row's name to see why it gets its class.")),
            Group("columns", *_explanations(state, waits=True)),
        )
