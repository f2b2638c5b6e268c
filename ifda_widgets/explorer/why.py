"""Why one row gets its class: the parts of its distances, and its intervals beside two classes'."""

import numpy as np

from ..analysis.snapshot import Snapshot
from ..charts.figure import Figure
from ..charts.figures.explanation import intervals_figure, parts_figure
from ..tables.intervals import Intervals
from ..ui.base import Group
from ..ui.inputs import Paragraphs
from .shared import StateLike
from .view import View


class _Intervals(View):
    """If it ``waits``, it draws nothing until a row is clicked in the table or selected."""

    follows = frozenset({"fit", "rows", "selection", "subject"})

    def __init__(self, state: StateLike, waits: bool) -> None:
        self._waits = waits
        super().__init__(state)

    def figure(self, snapshot: Snapshot) -> Figure | None:
        if self._waits and snapshot.asked_about is None and not snapshot.selection:
            return None
        return self.figure_of(snapshot, snapshot.data.take([snapshot.subject]))

    def figure_of(self, snapshot: Snapshot, row: Intervals) -> Figure:
        # A user's classifier judges a training row out of fold, so the diagnostics give its class.
        rows = snapshot.rows
        at = snapshot.subject
        other = rows.given[at] if rows.wrong[at] else rows.alternative[at]
        two = np.array([rows.predicted[at], other]) if other < rows.g else None
        return intervals_figure(snapshot.model, row, self.fences(snapshot), two)


class _Parts(_Intervals):
    needs = "explanations"
    otherwise = "{classifier} does not split its distances into parts."

    def figure_of(self, snapshot: Snapshot, row: Intervals) -> Figure:
        rows = snapshot.rows
        true = rows.true[snapshot.subject]
        return parts_figure(snapshot.model, row, rows.labels[true] if 0 <= true < rows.g else None)


class WhyThisClass(Group):
    """Why a row gets its class: the one clicked in the table, else the least sure selected one.

    A wrong row's predicted class is set against its true one, and any other's against the next.

    ``state`` is the :class:`State` or the :class:`Explorer` that it follows.
    """

    def __init__(self, state: StateLike) -> None:
        super().__init__("columns", _Parts(state, waits=False), _Intervals(state, waits=False))


def why_on_request(state: StateLike) -> Group:
    """Return the same charts for the table's tab, where they wait for a row to be chosen."""
    hint = Paragraphs(("hint", "Click a row's name to see why it gets its class."))
    why = Group("columns", _Parts(state, waits=True), _Intervals(state, waits=True))
    return Group("stack", hint, why)
