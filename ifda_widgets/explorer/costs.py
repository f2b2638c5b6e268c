"""The Costs tab: choose a class, drag the cost of missing it, and see what that buys."""

from typing import Any

import numpy as np

from ..analysis.costs import class_costs, rare_classes, recalls
from ..analysis.snapshot import Snapshot
from ..charts.classes import Classes
from ..charts.figure import Figure
from ..charts.figures.costs import cost_curve_figure
from ..ui.base import Group
from ..ui.inputs import Button, ChoiceInput, Paragraphs, SliderInput
from .linked import Linked
from .shared import StateLike
from .view import View
from .views import Mosaic

_HINT = "At a cost of 10, missing a row of this class is as bad as ten errors that cost 1."
_SLIDER = {"label": "Cost of missing this class", "min": 0.001, "max": 1000, "step": 0.05}


class _Curve(View):
    """It also holds the class that is chosen, which the two controls read."""

    follows = frozenset({"fit", "rows"})
    needs = "class_weight"
    otherwise = "{classifier} takes no costs here. Choose IFDA or IntervalQDA under More settings."
    label: Any = None

    def code(self, snapshot: Snapshot) -> int:
        """Return the chosen class. At first it is the costliest, or else the one most missed."""
        costs = class_costs(snapshot)
        labels = list(costs)
        if self.label not in labels:
            by_recall = [*rare_classes(snapshot), *np.argsort(recalls(snapshot), kind="stable")]
            known = [labels[code] for code in by_recall if code < len(labels)]
            self.label = max(known, key=costs.__getitem__)
        return labels.index(self.label)

    def figure(self, snapshot: Snapshot) -> Figure | None:
        code = self.code(snapshot)
        true = snapshot.rows.true
        if len(np.unique(true[true >= 0] == code)) < 2:
            self.unavailable_reason = (
                f"The curve needs labelled rows of {self.label} and of another class. Show other "
                "rows, or choose another class."
            )
            return None
        distances = snapshot.model.distances(snapshot.data)
        return cost_curve_figure(snapshot.diagnostics, distances, code)


class _CostControl(Linked):
    follows = frozenset({"fit", "refusal"})
    needs = "class_weight"
    otherwise = "{classifier} takes no costs here."

    def __init__(self, curve: _Curve) -> None:
        self.curve = curve
        super().__init__(curve.state)


class _CostSlider(_CostControl, SliderInput):
    def show(self, snapshot: Snapshot) -> None:
        with self.hold_sync():
            self.content = _SLIDER | {"log": True}
            self.show_value(list(class_costs(snapshot).values())[self.curve.code(snapshot)])

    def changed(self, value: Any) -> None:
        costs = class_costs(self.state.snapshot) | {self.curve.label: value}
        self.state.update(class_weight={k: cost for k, cost in costs.items() if cost != 1} or None)


class _ClassMenu(_CostControl, ChoiceInput):
    def __init__(self, slider: _CostSlider) -> None:
        self._slider = slider
        super().__init__(slider.curve)

    def show(self, snapshot: Snapshot) -> None:
        classes = Classes.of(snapshot.rows, snapshot.map_class)
        labels = list(class_costs(snapshot))
        names = {labels[code]: classes.names[code] for code in classes.order if code < len(labels)}
        self.present("Class to find", "select", names, labels[self.curve.code(snapshot)])

    def changed(self, value: Any) -> None:
        self.curve.label = self.chosen
        self.curve.redraw()
        self._slider.redraw()


class Costs(Group):
    """Sets ``class_weight``: choose a class, and drag the cost of missing it.

    The mosaic follows, beside a curve of that class's recall against its false alarms, on which the
    present cost is marked. With two classes it is the ROC curve.

    ``state`` is the :class:`State` or Explorer to follow.
    """

    def __init__(self, state: StateLike) -> None:
        curve = _Curve(state)
        slider = _CostSlider(curve)
        reset = Button("Reset all costs", lambda _: curve.state.update(class_weight=None))
        bar = Group("bar", _ClassMenu(slider), reset, Paragraphs(("hint", _HINT)))
        super().__init__("stack", bar, slider, Group("columns", Mosaic(state), curve))
