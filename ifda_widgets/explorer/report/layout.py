"""The report: one layout of the listed views, all open, for a page with no kernel."""

from collections.abc import Iterator, Sequence
from typing import Any

from ...analysis.snapshot import Snapshot
from ...analysis.summary import summary_lines
from ...charts.classes import Classes
from ...charts.look import Look
from ...charts.style import class_names
from ...common.progress import Progress
from ...ui import inputs
from ...ui.base import Group, off_screen
from .. import controls
from ..curves import AccuracyView
from ..linked import Linked
from ..present import Present
from ..readouts import Headline, LiveRatio
from ..row_editor import EditList
from ..shared import Shared
from ..status import Legend, Notices, Status, banner
from ..view import View
from ..view_list import Listed, views_for
from ..views import ClassMap
from .page import report_page
from .recording import BUDGET, record
from .scene import ClearButton, LinkedScene, MoreViews, SizeNotice, elements_of, lasting_news

_HINT = (
    "Click a block of the mosaic, or drag over the points, to follow those rows through every "
    "chart. This page contains the rows' names and data, so share it as you would the table."
)
_CURVE_HEIGHT, _CHART_HEIGHT = 100, 274


class _Curve(AccuracyView):
    advice = "cross-validate"  # A report has no Tune tab.


class _Headline(Headline):
    """Cross-validates the opening settings alone. Each other δ would take ten more fits."""

    def __init__(self, state: Shared) -> None:
        self._opening = state.snapshot.settings.key()
        super().__init__(state)

    def cross_validates(self, snapshot: Snapshot) -> bool:
        return snapshot.settings.key() == self._opening and super().cross_validates(snapshot)


class _Notices(Notices):
    has_buttons = False


class _Edits(EditList):
    page_size = 2000

    def show(self, snapshot: Snapshot) -> None:
        super().show(snapshot)
        if self.content.pop("page", None):  # A report cannot turn pages.
            self.content["note"] += f" · the latest {self.page_size:,} are listed"


class _Summary(Linked, inputs.TableOutput):
    def show(self, snapshot: Snapshot) -> None:
        rows = [{"cells": line} for line in summary_lines(snapshot)]
        self.content = {"title": "Settings and scores", "note": "", "header": [], "rows": rows}


class _Confusion(Linked, inputs.TableOutput):
    def show(self, snapshot: Snapshot) -> None:
        rows = snapshot.rows
        if not rows.is_labelled:
            self.content = {}
            return
        names = class_names(rows.labels)
        counts = rows.counts()
        predictable = [code for code in rows.order if code < rows.g]
        self.content = {
            "title": "Confusion matrix",
            "note": snapshot.diagnostics.caption,
            "header": ["True \\ predicted", *(names[k] for k in predictable)],
            "rows": [{"cells": [names[j], *counts[j, predictable].tolist()]} for j in rows.order],
        }


def report_html(
    snapshot: Snapshot,
    look: Look | None = None,
    *,
    live: bool = True,
    progress: Progress = False,
    budget: int = BUDGET,
    opening: Sequence[Any] | None = None,
    **page: str,
) -> str:
    """Return a report. ``opening`` widgets replace its heading; ``page`` is for ``report_page``."""
    state = Shared(snapshot.changed({"selection": None}), look)
    with off_screen():
        heading = [inputs.Paragraphs(("heading", snapshot.model.title))]
        top = _first_screen(state, heading if opening is None else opening, live)
        scene = LinkedScene(state, Group("explorer", *top, *_other_views(state, live)))
    notes = [*snapshot.notes, lasting_news(snapshot)]
    lines = [("Note", note) for note in notes if note] + summary_lines(snapshot)
    page = {"title": snapshot.model.title} | page
    overhead = len(report_page("", lines, **page).encode())
    return report_page(record([scene], budget, overhead, progress), lines, **page)


def embedded_explorer(state: Shared) -> Group:
    """Return the report's layout for a place among other text, with its later views folded."""
    more = Group("more", *_other_views(state, live=True))
    return Group("explorer", *_first_screen(state, [], live=True), MoreViews(), more)


def usual_texts(snapshot: Snapshot) -> list[str]:
    """List the texts of the controls and the views, as they would show this snapshot."""
    state = Shared(snapshot)
    with off_screen():
        others = controls.SelectionChoice(state), Status(state), *controls.more_settings(state)
        panels = [each.view(state) for each in views_for(snapshot, "tabs") if each.needs_kernel]
        whole = Group("stack", embedded_explorer(state), *others, *panels)
    return [text for element in elements_of(whole) for text in element.texts()]


def _first_screen(state: Shared, heading: Sequence[Any], live: bool) -> list[Any]:
    """Lay out the Explorer's first screen. Only a ``live`` one has controls."""
    snapshot = state.snapshot
    top: list[Any] = [Group("figures", _Headline(state), LiveRatio(state))]
    switches: list[Any] = []
    if live and snapshot.offers("delta"):
        top = [controls.DeltaSlider(state), *top, _Curve(state, height=_CURVE_HEIGHT)]
    if live and snapshot.offers("orthogonality"):
        switches.append(controls.OrthogonalityToggle(state))
    if live:
        switches.append(controls.RowsToggle(state))
    # With many classes, the page's legend keeps to one of them, so the class map needs its own.
    are_many = Classes.of(snapshot.rows).are_many
    charts = [
        each.view(state, legend=are_many and each.view is ClassMap, height=_CHART_HEIGHT)
        for each in views_for(snapshot, "first screen")
    ]
    return [
        Group("stack", *heading, banner(snapshot.dataset.table)),
        Group("top", *top),
        Group("bar", *switches, ClearButton(), Present(state), Legend(state)),
        SizeNotice(),
        _Notices(state),
        Group("columns", *charts),
        inputs.Paragraphs(("hint", _HINT)),
    ]


def _recordable_views(snapshot: Snapshot, *areas: str) -> Iterator[Listed]:
    """Yield the views of some areas that need no kernel, and that the classifier can fill."""
    for each in views_for(snapshot, *areas):
        needs = getattr(each.view, "needs", "")
        if not each.needs_kernel and (not needs or snapshot.offers(needs)):
            yield each


def _other_views(state: Shared, live: bool) -> list[Any]:
    """Lay out every view that is not on the first screen."""
    snapshot = state.snapshot
    wide: list[Any] = []
    narrow: list[Any] = []
    for each in _recordable_views(snapshot, "tabs", "settings", *(["curves"] if live else [])):
        (wide if each.is_wide else narrow).append(each.view(state))
    tables = [_Edits(state)] if snapshot.dataset.edits else []
    tables += [view for view in wide if not isinstance(view, View)]
    return [
        *(view for view in wide if isinstance(view, View)),
        Group("spread", _Summary(state), _Confusion(state)),
        Group("spread", *narrow),
        *(Group("listing", table) for table in tables),
    ]
