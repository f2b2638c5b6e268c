"""A report: one HTML page with linked charts, which needs no kernel and no network."""

from typing import Any

from scipy.special import ndtr

from ..analysis.snapshot import Snapshot
from ..analysis.summary import summary_lines
from ..charts.classes import Classes
from ..charts.figure import Figure
from ..charts.figures.directions import coefficients_figure, model_axes
from ..charts.figures.mosaic import mosaic_cells, mosaic_figure
from ..charts.figures.plane import Frame, plane_figure
from ..charts.figures.points import class_map_figure, farness_figure, farness_position
from ..charts.figures.rectangles import space_figure
from ..charts.figures.silhouette import silhouette_figure
from ..charts.figures.variable_plane import variable_plane_figure
from ..charts.style import class_names
from ..charts.vega import script_json, vega_script
from ..common.resources import asset
from ..core.latent import MAX_DELTA
from ..models.ifda import IFDA

_TITLES = {
    "ifda": "Interval Fisher's Discriminant Analysis",
    "qda": "Quadratic discriminant analysis of intervals",
}


def report_page(now: Snapshot) -> str:
    report, data = now.report, now.data
    rows, labels = report.rows, class_names(report.rows.labels)
    classes = Classes.of(rows, now.map_class)
    column, block = mosaic_cells(report, "correct")
    others = [*_spaces(now), farness_figure(report), silhouette_figure(report)]
    confusion = report.confusion() if report.rows.is_labelled else None
    content = {
        "title": _TITLES[now.settings.classifier],
        "summary": summary_lines(now),
        "notes": [data.caption, *now.notes] if data.caption else now.notes,
        "confusion": None if confusion is None else confusion.to_numpy().tolist(),
        "labels": labels,
        "order": classes.order,
        "focus": classes.focus,
        "mosaic": _scene(mosaic_figure(report)),
        "maps": [_scene(class_map_figure(report, label)) for label in report.rows.labels],
        "others": [_scene(figure) for figure in others],
        "rows": {
            "name": [str(name) for name in report.rows.index],
            "true": report.rows.true.tolist(),
            "given": rows.given.tolist(),
            "predicted": rows.predicted.tolist(),
            "column": column.tolist(),
            "block": block.tolist(),
            "x": farness_position(rows.score).round(4).tolist(),
            "ldac": rows.ldac.round(4).tolist(),
            "farness": ndtr(rows.score).round(4).tolist(),
        },
    }
    return (
        '<!DOCTYPE html><html lang="en"><meta charset="utf-8"><title>IFDA report</title>'
        '<meta name="viewport" content="width=device-width"><link rel="icon" href="data:,">'
        f'<style>{asset("style.css")}</style><body><main class="ifda ifda-report"></main>'
        f"{vega_script()}"
        f'<script type="module">const report = {script_json(content)};\n'
        f"{asset('dom.js', 'pointing.js', 'live.js', 'report.js')}</script></body></html>"
    )


def _spaces(now: Snapshot) -> list[Figure]:
    """Draw the rows along the directions or, if there are none, on the first variables."""
    model, data, report = now.model, now.data, now.report
    axes = range(min(2, len(model_axes(model))))
    space = space_figure(model, data, report, axes, projected=now.settings.has_directions)
    if not isinstance(model, IFDA):
        return [variable_plane_figure(model, data, report, 0), space]
    frame = Frame.around(model, data, {MAX_DELTA: model.directions_[:, 0]})
    coefficients = coefficients_figure(model, now.dataset.caption("train"))
    return [plane_figure(model, data, report, 0, frame), space, coefficients]


def _scene(figure: Figure) -> dict[str, Any]:
    return {
        "title": figure.title,
        "note": figure.note,
        "sentence": figure.sentence,
        "spec": figure.spec(),
        "tables": figure.records(),
        "params": figure.params,
        "height": figure.height + 40,
    }
