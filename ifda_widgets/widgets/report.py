"""A report: one HTML page with linked charts, which needs no kernel and no network."""

from typing import Any

from scipy.special import ndtr

from ..charts.figure import Figure
from ..charts.figures.directions import coefficients_figure, direction_names
from ..charts.figures.mosaic import mosaic_cells, mosaic_figure
from ..charts.figures.points import class_map_figure, farness_figure, farness_position
from ..charts.figures.rectangles import space_figure
from ..charts.figures.silhouette import silhouette_figure
from ..charts.style import class_names
from ..charts.vega import script_json, vega_script
from ..models.analysis import Fit
from .base import asset


def summary_lines(fit: Fit, part: str, tau: float) -> list[tuple[str, str]]:
    """Return the settings and the scores, as names and words."""
    settings, model, dataset = fit.settings, fit.model, fit.prepared.dataset
    report = fit.report(part, tau)
    ratios = zip(direction_names(len(model.ratios_)), model.ratios_, strict=True)
    priors = model.priors is not None and ", with priors"
    lines = [
        ("Label", str(dataset.target)),
        ("Variables", ", ".join(map(str, settings.variables))),
        ("Fitted on", dataset.caption("train")),
        (
            "Settings",
            f"δ = {settings.delta:.4g}, s = {settings.n_components}, τ = {tau:g}, "
            f"{settings.orthogonality} orthogonality, {settings.rule} rule{priors or ''}, "
            f"{settings.solver} solver{' (global optimum)' if model.certified_ else ''}",
        ),
        ("Fisher ratios", ", ".join(f"{name} {ratio:.4g}" for name, ratio in ratios)),
        (
            "Measured on",
            report.caption + (", so the scores are optimistic" if part == "train" else ""),
        ),
    ]
    if report._is_labelled:
        scores = {"Accuracy": report.accuracy, "Macro F1": report.macro_f1, "G-mean": report.g_mean}
        lines += [(name, f"{score:.3f}") for name, score in scores.items()]
    return [*lines, ("Global outliers", f"{report._global_outliers.sum():,}")]


def report_page(fit: Fit, part: str, tau: float) -> str:
    report, data = fit.report(part, tau), fit.prepared.rows(part)
    rows, labels = report._rows, class_names(report._truth.labels)
    column, block = mosaic_cells(report, "correct")
    axes = range(min(2, len(fit.model.ratios_)))
    others = [
        space_figure(fit.model, data, report, axes, projected=True),
        coefficients_figure(fit.model, fit.prepared.dataset.caption("train")),
        farness_figure(report),
        silhouette_figure(report),
    ]
    confusion = report.confusion() if report._is_labelled else None
    content = {
        "summary": summary_lines(fit, part, tau),
        "notes": [
            *filter(None, [data.caption]),
            *fit.prepared.dataset.notes,
            *fit.notes,
            *report.notes,
        ],
        "confusion": None if confusion is None else confusion.to_numpy().tolist(),
        "labels": labels,
        "mosaic": _scene(mosaic_figure(report)),
        "maps": [_scene(class_map_figure(report, label)) for label in report._truth.labels],
        "others": [_scene(figure) for figure in others],
        "rows": {
            "name": [str(name) for name in report._index],
            "true": report._truth.codes.tolist(),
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
        f"{asset('dom.js', 'live.js', 'report.js')}</script></body></html>"
    )


def _scene(figure: Figure) -> dict[str, Any]:
    return {
        "title": figure.title,
        "note": figure.note,
        "spec": figure.spec(),
        "tables": figure.records(),
        "params": figure.params,
        "height": figure.height + 40,
    }
