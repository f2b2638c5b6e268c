"""The report: one layout of the listed views, all open, for a page with no kernel."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from ...analysis.selection import Selection
from ...analysis.snapshot import Snapshot
from ...analysis.summary import summary_lines
from ...charts.classes import Classes
from ...charts.style import class_names
from ...common.progress import Progress
from ...ui import inputs
from ...ui.base import Group, off_screen
from .. import controls
from ..curves import AccuracyView
from ..linked import Linked
from ..readouts import Headline, LiveRatio
from ..row_editor import EditList
from ..shared import Shared
from ..status import Legend, Notices, banner
from ..view import View
from ..view_list import views_for
from ..views import ClassMap
from .page import report_page
from .recording import ClearButton, SizeNotice, record

BUDGET = 10_000_000  # A page has at most this many bytes.
_HINT = (
    "Click a block of the mosaic, or drag over the points, to follow those rows through every "
    "chart. This page contains the rows' names and data, so share it as you would the table."
)
_CURVE_HEIGHT, _CHART_HEIGHT = 84, 280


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
    *,
    live: bool = True,
    progress: Progress = False,
    budget: int = BUDGET,
    opening: Sequence[Any] | None = None,
    **page: str,
) -> str:
    """Return a report. ``opening`` widgets replace its heading; ``page`` is for ``report_page``."""
    # The news of the last edit holds for one δ alone, so the page sums the edits up instead.
    news = "" if snapshot.dataset.edits or snapshot.undone else snapshot.news
    state = Shared(replace(snapshot, selection=Selection(), news=news, undone=()))
    with off_screen():
        heading = [inputs.Paragraphs(("heading", snapshot.model.title))]
        first_screen = _first_screen(state, heading if opening is None else opening, live)
        layout = Group("explorer", *first_screen, *_other_views(state, live))
    lines = [("Note", note) for note in [*snapshot.notes, news] if note] + summary_lines(snapshot)
    page = {"title": snapshot.model.title} | page
    overhead = len(report_page("", lines, **page).encode())
    return report_page(record(state, layout, budget, overhead, progress), lines, **page)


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
        Group("bar", *switches, ClearButton(), Legend(state)),
        SizeNotice(),
        _Notices(state),
        Group("columns", *charts),
        inputs.Paragraphs(("hint", _HINT)),
    ]


def _other_views(state: Shared, live: bool) -> list[Any]:
    """Lay out every other view that needs no kernel, and that the classifier can fill."""
    snapshot = state.snapshot
    wide: list[Any] = []
    narrow: list[Any] = []
    for each in views_for(snapshot, "tabs", "settings", *(["curves"] if live else [])):
        needs = getattr(each.view, "needs", "")
        if not each.needs_kernel and (not needs or snapshot.offers(needs)):
            (wide if each.is_wide else narrow).append(each.view(state))
    tables = [_Edits(state)] if snapshot.dataset.edits else []
    tables += [view for view in wide if not isinstance(view, View)]
    return [
        *(view for view in wide if isinstance(view, View)),
        Group("spread", _Summary(state), _Confusion(state)),
        Group("spread", *narrow),
        *(Group("listing", table) for table in tables),
    ]
