"""The widgets of a report, and the part that each plays when the page replays them."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy.special import ndtr

from ...analysis.snapshot import Snapshot
from ...analysis.summary import summary_lines
from ...charts.classes import Classes
from ...charts.figure import CodedText, Table, columns
from ...charts.figures.mosaic import mosaic_cells
from ...charts.marks import has_stand_ins, stand_in_remarks
from ...charts.style import class_names
from .. import controls, inputs, views
from ..base import Group
from ..curves import AccuracyView
from ..errors_by import ErrorsBy
from ..linked import Linked
from ..readouts import Headline, LiveRatio
from ..row_editor import EditList
from ..shared import Shared
from ..status import Legend, Notices, banner

_HINT = (
    "Click a block of the mosaic, or drag over the points, to follow those rows through every "
    "chart. This page contains the rows' names and data, so share it as you would the table."
)
_CURVE_HEIGHT, _CHART_HEIGHT = 84, 280


class _Curve(AccuracyView):
    advice = "cross-validate"  # A report has no Tune tab.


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


class ReportLayout(Group):
    """The Explorer's first screen, and then its other views, all open."""

    def __init__(self, state: Shared, *, live: bool, opening: Sequence[Any] | None) -> None:
        snapshot = state.snapshot
        # With many classes, the page's legend keeps to one of them, so the map needs its own.
        self.class_map = views.ClassMap(
            state, legend=Classes.of(snapshot.rows).are_many, height=_CHART_HEIGHT
        )
        self.roles: dict[Any, str] = {self.class_map: "map"}
        self.orthogonalities: Sequence[str] = ()

        top: list[Any] = [Group("figures", Headline(state), LiveRatio(state))]
        switches = []
        if live and snapshot.offers("delta"):
            slider = self._as("delta", controls.DeltaSlider(state))
            top = [slider, *top, self._as("curve", _Curve(state, height=_CURVE_HEIGHT))]
        if live and snapshot.offers("orthogonality"):
            switches.append(self._as("orthogonality", controls.OrthogonalityToggle(state)))
            self.orthogonalities = switches[0].options
        if live:
            switches.append(self._as("part", controls.RowsToggle(state)))
        first = (views.CentreWidthPlane, views.Mosaic)
        charts = [view(state, legend=False, height=_CHART_HEIGHT) for view in first]
        spaces = [views.OriginalSpace]
        if snapshot.offers("directions"):
            spaces = [views.DiscriminantSpace, views.Coefficients]
        has_groups = snapshot.dataset.groups is not None
        has_time = snapshot.dataset.time is not None
        super().__init__(
            "explorer",
            Group(
                "stack",
                *(
                    [inputs.Paragraphs(("heading", snapshot.model.title))]
                    if opening is None
                    else opening
                ),
                banner(snapshot.dataset.table),
            ),
            Group("top", *top),
            Group(
                "bar",
                *switches,
                self._as("clear", inputs.Button("", lambda _: None)),
                Legend(state),
            ),
            self._as("notice", inputs.Paragraphs()),
            _Notices(state),
            Group("columns", *charts, self.class_map),
            inputs.Paragraphs(("hint", _HINT)),
            *([self._as("all rows", views.Timeline(state))] if has_time else []),
            *([ErrorsBy(state)] if has_groups else []),
            Group("spread", _Summary(state), _Confusion(state)),
            Group(
                "spread", *(view(state) for view in (*spaces, views.FarnessPlot, views.Silhouette))
            ),
            *([Group("listing", _Edits(state))] if snapshot.dataset.edits else []),
            Group("listing", self._as("listing", inputs.TableInput())),
        )

    def _as(self, role: str, widget: Any) -> Any:
        self.roles[widget] = role
        return widget


def rows_content(snapshot: Snapshot) -> Table:
    """Return what the page needs of every row shown, to select and list them."""
    rows = snapshot.rows
    labels = class_names(rows.labels)
    column, block = mosaic_cells(snapshot.diagnostics, "correct")
    table = columns(
        position=snapshot.dataset.positions(snapshot.part),
        name=[inputs.cell_text(name) for name in rows.index],
        true=CodedText(
            [*labels, ""], rows.true % (len(labels) + 1)
        ),  # −1, for no label, goes last.
        predicted=CodedText(labels, rows.predicted),
        column=column,
        block=block,
        ldac=rows.ldac,
        farness=ndtr(rows.score),
    )
    if has_stand_ins(rows) is not None:
        table["stand_ins"] = stand_in_remarks(rows, np.arange(len(rows)))
    return table
