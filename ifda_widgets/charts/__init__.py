"""Static Altair charts. They show with no network, and save as PNG, SVG and HTML."""

from collections.abc import Hashable, Sequence
from typing import Any

import pandas as pd
from sklearn.utils.validation import check_is_fitted

from ..common.messages import listing
from ..core.latent import MAX_DELTA
from ..models.diagnostics import Diagnostics
from ..models.ifda import IFDA
from ..models.qda import IntervalQDA
from ..models.search import IFDACV
from ..models.simulation import SimulationStudy
from ..tables.intervals import as_intervals, provenance
from ..tables.times import time_values
from .figures.comparison import comparison_figure
from .figures.directions import coefficients_figure
from .figures.explanation import intervals_figure, parts_figure
from .figures.mosaic import mosaic_figure
from .figures.plane import Frame, plane_figure
from .figures.points import class_map_figure, farness_figure
from .figures.rectangles import sample_figure, space_figure
from .figures.scores import tuning_figure
from .figures.silhouette import silhouette_figure
from .figures.simulation import simulation_figure
from .figures.timeline import timeline_figure
from .static import Chart

__all__ = [
    "centre_width_plane",
    "class_map",
    "coefficients",
    "comparison",
    "explanation",
    "farness",
    "mosaic",
    "projection",
    "rectangles",
    "silhouette",
    "simulation",
    "timeline",
    "tuning",
]


def mosaic(report: Diagnostics, outliers: str | None = "correct") -> Chart:
    """The stacked mosaic. ``outliers`` is as in :meth:`Diagnostics.confusion`.

    With more than 12 classes it is a confusion heat map.
    """
    return mosaic_figure(report, outliers).chart(360)


def class_map(report: Diagnostics, label: Any) -> Chart:
    """ℓDAC against farness, for the rows of one class."""
    return class_map_figure(report, label).chart(360)


def farness(report: Diagnostics) -> Chart:
    """Each row's farness from its own class."""
    return farness_figure(report).chart(560)


def silhouette(report: Diagnostics) -> Chart:
    """Each row's silhouette, with the class and overall averages."""
    return silhouette_figure(report).chart()


def rectangles(X: Any, y: Any, variables: Sequence[Hashable] | None = None) -> Chart:
    """Labelled rows and their barycentres, on one or two variables (by default the first two)."""
    data = as_intervals(X, variables, skip_text=True)
    if variables is not None and len(variables) > 2:
        raise ValueError(f"Rectangles show one or two variables; got {listing(variables)}.")
    return sample_figure(data, y, "Original space").chart()


def projection(
    model: IFDA | IFDACV, X: Any, y: Any = None, directions: Sequence[int] | None = None
) -> Chart:
    """Rows and barycentres along one or two ``directions``, numbered from 1."""
    fitted = _fitted(model)
    numbers = range(1, min(len(fitted.ratios_), 2) + 1) if directions is None else directions
    if len(numbers) not in (1, 2):
        raise ValueError(f"A projection shows one or two directions; got {directions!r}.")
    axes = [_position(fitted, number) for number in numbers]
    return space_figure(
        fitted, fitted.training_summary_.check_input(X), fitted.diagnose(X, y), axes, projected=True
    ).chart()


def centre_width_plane(model: IFDA | IFDACV, X: Any, y: Any = None, direction: int = 1) -> Chart:
    """Rows at (centre, √δ × width) along one ``direction``, where distance is Mallows distance."""
    fitted = _fitted(model)
    data, position = fitted.training_summary_.check_input(X), _position(fitted, direction)
    # The frame leaves room for δ up to 1/4, so that a small δ looks small.
    frame = Frame.around(fitted, data, {MAX_DELTA: fitted.directions_[:, position]})
    return plane_figure(fitted, data, fitted.diagnose(X, y), position, frame).chart(400)


def coefficients(model: IFDA | IFDACV) -> Chart:
    """Each direction's coefficients."""
    return coefficients_figure(_fitted(model), _fitted(model).training_summary_.caption).chart()


def explanation(model: IFDA | IFDACV | IntervalQDA, row: Any) -> Any:
    """Why one row gets its class: the parts of two squared distances, and its intervals."""
    fitted = model if isinstance(model, IntervalQDA) else _fitted(model)
    data = fitted.check_input(row)
    return parts_figure(fitted, data).chart(300) | intervals_figure(fitted, data).chart(260)


def timeline(
    model: IFDA | IFDACV,
    X: Any,
    y: Any,
    time: Any,
    *,
    direction: int = 1,
    tau: float = 0.99,
    split: Any = None,
) -> Chart:
    """Projected intervals against ``time``, with a line where the test rows start (``split``)."""
    fitted = _fitted(model)
    data = fitted.training_summary_.check_input(X)
    if len(time) != len(data):
        raise ValueError(f"time has {len(time)} values for {len(data)} rows.")
    line = None if split is None else float(time_values(pd.Series([split], name="split"))[0][0])
    report, times = fitted.diagnose(X, y, tau), time_values(pd.Series(time))
    figure = timeline_figure(fitted, data, report, times, _position(fitted, direction), line)
    return figure.chart(560)


def tuning(search: IFDACV) -> Chart:
    """The δ × s heat map of a fitted search."""
    best = search.delta_, search.n_components_
    return tuning_figure(search.scores_, best, _fitted(search).training_summary_.caption).chart(560)


def comparison(table: pd.DataFrame) -> Chart:
    """The result of :func:`compare`."""
    return comparison_figure(table, provenance(table)).chart()


def simulation(study: SimulationStudy) -> Chart:
    """The simulation study's scores against their benchmarks."""
    return simulation_figure(study).chart(560)


def _fitted(model: IFDA | IFDACV) -> IFDA:
    if isinstance(model, IntervalQDA):
        raise ValueError(
            "This chart shows directions, and IntervalQDA has none. Give it an IFDA, or draw the "
            "rows with rectangles(X, y)."
        )
    check_is_fitted(model)
    return model.best_estimator_ if isinstance(model, IFDACV) else model


def _position(model: IFDA, direction: int) -> int:
    if direction not in range(1, len(model.ratios_) + 1):
        raise ValueError(
            f"The directions are numbered 1 to {len(model.ratios_)}; got {direction!r}."
        )
    return direction - 1
