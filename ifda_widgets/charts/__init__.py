"""Static Altair charts of fitted models and their diagnostics.

Each function returns an Altair chart that shows with no network. Save one with
``chart.save("name.png")``, or as SVG, PDF or HTML, and join several with ``|`` and ``&``.
Where there are too many rows to see, a random sample is drawn, and the subtitle says so. It also
explains the rings round rows with imputed values, and counts the gross values beyond the edge.
"""

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import replace
from datetime import date
from typing import Any, Literal, TypeAlias, Unpack

import altair as alt
import numpy as np
import pandas as pd
from sklearn.utils.validation import check_is_fitted

from ..common.inputs import ColumnLike, TableLike
from ..common.messages import listing, unknown_arguments
from ..core.latent import MAX_DELTA
from ..models.classifier import NearestClassifier, name_of
from ..models.diagnostics import Diagnostics
from ..models.ifda import IFDA
from ..models.qda import IntervalQDA
from ..models.rows import Outliers
from ..models.search import IFDACV
from ..models.simulation import SimulationStudy
from ..tables.intervals import Bounds, Intervals, as_bounds, as_table, interval_names, provenance
from ..tables.labels import as_labels
from ..tables.times import time_values
from .bins import aligned, bins_of
from .fences import fences_under
from .figure import Figure
from .figures.comparison import comparison_figure
from .figures.directions import coefficients_figure
from .figures.errors import errors_figure
from .figures.explanation import intervals_figure, parts_figure
from .figures.importance import importance_figure
from .figures.mosaic import mosaic_figure
from .figures.pairs import MOST_VARIABLES, pair_figures
from .figures.plane import Frame, plane_figure
from .figures.points import Scene, class_map_figure, farness_figure
from .figures.rectangles import sample_figure, space_figure
from .figures.scores import tuning_figure
from .figures.silhouette import silhouette_figure
from .figures.simulation import simulation_figure
from .figures.timeline import timeline_figure
from .look import Look, LookArguments, texts_of
from .marks import with_names
from .static import Chart, Grid
from .style import counted, notes
from .thinning import AS_USUAL, Wanted

__all__ = [
    "centre_width_plane",
    "class_map",
    "coefficients",
    "comparison",
    "errors_by",
    "explanation",
    "farness",
    "importance",
    "mosaic",
    "pairs",
    "projection",
    "rectangles",
    "silhouette",
    "simulation",
    "timeline",
    "tuning",
]
RowLabels: TypeAlias = Hashable | Iterable[Hashable]
MaxRows: TypeAlias = int | Literal["auto"] | None


def mosaic(
    report: Diagnostics, outliers: Outliers = "correct", **look: Unpack[LookArguments]
) -> Chart:
    """Draw the confusion matrix as a stacked mosaic.

    Each true class has a column, as wide as its share of the rows. The column's blocks are the
    predicted classes, with the correct one at the bottom.

    Parameters
    ----------
    report : Diagnostics
        From a model's ``diagnose``, or from :meth:`Diagnostics.from_distances`.
    outliers : {"correct", "all", None}, default "correct"
        Which global outliers get a block of their own, as in :meth:`Diagnostics.confusion`.
    **look
        As for :func:`class_map`.

    Returns
    -------
    Chart
        The mosaic or, with more than 12 classes, a heat map of the same counts.

    Examples
    --------
    >>> import ifda_widgets as iw
    >>> days = iw.datasets.load_weather()
    >>> X = days.select_dtypes("interval")
    >>> model = iw.IFDA().fit(X, days["season"])
    >>> report = model.diagnose(X, days["season"])
    >>> iw.charts.mosaic(report).title["text"]
    'Stacked mosaic'
    """
    return _chart(mosaic_figure(report, outliers), 360, look, report.rows.labels)


def class_map(
    report: Diagnostics,
    label: Hashable,
    *,
    annotate: RowLabels = None,
    max_rows: MaxRows = "auto",
    **look: Unpack[LookArguments],
) -> Chart:
    """Draw ℓDAC against farness, for the rows of one class.

    A point above ℓDAC = 0.5 is misclassified. A point to the right of τ is unusually far from the
    class.

    Parameters
    ----------
    report : Diagnostics
        From a model's ``diagnose``, or from :meth:`Diagnostics.from_distances`.
    label : hashable
        The class. Rows without a label count in their predicted class.
    annotate : list of index labels, or True, optional
        The rows to name, or True for all. They are drawn even if others are thinned away.
    max_rows : int, None or "auto", default "auto"
        The most rows to draw. None draws them all. "auto" does so for a table of up to 200, and
        otherwise draws a random sample of a size that suits the chart.
    **look
        ``colours`` maps classes to colours, or is "greyscale". ``words`` maps phrases, as they are
        shown, to your own; ``{}`` stands for a number or a name. ``captions=False`` hides the
        sentence, but never a notice that rows were thinned, edited or simulated.

    Returns
    -------
    Chart
        A scatter plot, coloured by predicted class. Triangles are global outliers.

    Examples
    --------
    >>> import ifda_widgets as iw
    >>> days = iw.datasets.load_weather()
    >>> X = days.select_dtypes("interval")
    >>> model = iw.IFDA().fit(X, days["season"])
    >>> report = model.diagnose(X, days["season"])
    >>> iw.charts.class_map(report, "Spring").title["text"]
    'Class map of Spring'
    """
    wanted = Wanted.of(report.rows.index, annotate, max_rows)
    figure = class_map_figure(report, label, wanted=wanted)
    return _chart(figure, 360, look, report.rows.labels, wanted)


def farness(
    report: Diagnostics,
    *,
    annotate: RowLabels = None,
    max_rows: MaxRows = "auto",
    **look: Unpack[LookArguments],
) -> Chart:
    """Return a scatter plot of each row's farness from its own class, class by class.

    ``report`` holds the rows' diagnostics. A dashed line marks its τ, above which a row is a local
    outlier.

    ``annotate``, ``max_rows`` and ``look`` are as for :func:`class_map`.
    """
    wanted = Wanted.of(report.rows.index, annotate, max_rows)
    return _chart(farness_figure(report, wanted=wanted), 560, look, report.rows.labels, wanted)


def silhouette(
    report: Diagnostics,
    *,
    annotate: RowLabels = None,
    max_rows: MaxRows = "auto",
    **look: Unpack[LookArguments],
) -> Chart:
    """Return a bar chart of each row's silhouette, 1 − 2 ℓDAC, with the class and overall means.

    ``report`` holds the rows' diagnostics. A bar to the left of zero is a misclassified row.

    ``annotate``, ``max_rows`` and ``look`` are as for :func:`class_map`.
    """
    wanted = Wanted.of(report.rows.index, annotate, max_rows)
    return _chart(silhouette_figure(report, wanted=wanted), 440, look, report.rows.labels, wanted)


def errors_by(
    report: Diagnostics,
    column: ColumnLike,
    measure: Literal["centre", "width"] = "centre",
    *,
    annotate: RowLabels = None,
    max_rows: MaxRows = "auto",
    **look: Unpack[LookArguments],
) -> Chart:
    """Draw the error rate and ℓDAC against any column, to see where a classifier goes wrong.

    Numbers and dates are cut into bins. Text, and whole numbers with at most 24 distinct values,
    have a bin for each value. To treat other numbers so, pass ``column.astype("category")``.

    Parameters
    ----------
    report : Diagnostics
        From a model's ``diagnose``, or from :meth:`Diagnostics.from_distances`.
    column : Series, or array-like of shape (n,)
        The values, such as ``table["person"]``, which the fit need not have used. A Series is
        matched to the report's rows by its index, and may have more rows. An array is matched by
        position.
    measure : {"centre", "width"}, default "centre"
        What to take of a column of intervals.
    annotate, max_rows, **look
        As for :func:`class_map`.

    Returns
    -------
    Chart
        Each bin's error rate and counts, above each row's ℓDAC and each bin's mean of it.

    Examples
    --------
    >>> import ifda_widgets as iw
    >>> days = iw.datasets.load_weather()
    >>> X = days.select_dtypes("interval")
    >>> report = iw.IFDA().fit(X, days["season"]).diagnose(X, days["season"])
    >>> iw.charts.errors_by(report, days["date"]).title["text"]
    'Errors by date'
    """
    values = aligned(column, report.rows.index)
    wanted = Wanted.of(report.rows.index, annotate, max_rows)
    figure = errors_figure(report, bins_of(values, report.rows, measure), wanted=wanted)
    return _chart(figure, 520, look, report.rows.labels, wanted)


def rectangles(
    X: TableLike,
    y: ColumnLike,
    variables: Sequence[Hashable] | None = None,
    *,
    annotate: RowLabels = None,
    max_rows: MaxRows = "auto",
    **look: Unpack[LookArguments],
) -> Chart:
    """Draw labelled rows and their classes' barycentres as rectangles. This needs no model.

    Parameters
    ----------
    X : table of shape (n, p)
        The interval table. A row that lacks a bound on these axes is left out, and counted.
    y : array-like of shape (n,)
        Its labels.
    variables : list of one or two column names, optional
        The axes. By default they are the first two interval columns.
    annotate, max_rows, **look
        As for :func:`class_map`.

    Returns
    -------
    Chart
        Rectangles or, for one variable, segments in a lane for each class.
    """
    given = as_bounds(X, variables, skip_text=True)
    if variables is not None and len(variables) > 2:
        raise ValueError(f"Rectangles show one or two variables; got {listing(variables)}.")
    data, labels = _whole_rows(replace(given, columns=given.columns[:2], names=given.names[:2]), y)
    wanted = Wanted.of(data.index, annotate, max_rows)
    figure = sample_figure(data, labels, "Original space", wanted)
    return _chart(figure, 440, look, labels.unique(), wanted)


def pairs(
    X: TableLike,
    y: ColumnLike,
    variables: Sequence[Hashable] | None = None,
    *,
    annotate: RowLabels = None,
    max_rows: MaxRows = "auto",
    **look: Unpack[LookArguments],
) -> alt.VConcatChart:
    """Draw the rectangles of every pair of variables, by class. This needs no model.

    Parameters
    ----------
    X : table of shape (n, p)
        The interval table. A row that lacks a bound of these variables is left out, and counted.
    y : array-like of shape (n,)
        Its labels.
    variables : list of two to eight column names, optional
        By default the interval columns or, if there are none, the numbers.
    annotate, max_rows, **look
        As for :func:`class_map`.

    Returns
    -------
    VConcatChart
        The lower half of a grid, with the barycentres in bold.
    """
    if variables is None:
        variables = interval_names(as_table(X)) or None
    given = as_bounds(X, variables, skip_text=True)
    if not 2 <= len(given.names) <= MOST_VARIABLES:
        raise ValueError(
            f"Pairs show 2 to {MOST_VARIABLES} variables; got {len(given.names)}. Choose some with "
            "variables=, or draw one with rectangles."
        )
    data, labels = _whole_rows(given, y)
    wanted = Wanted.of(data.index, annotate, max_rows)
    rows = pair_figures(data, labels, wanted)
    named = [with_names(figure, wanted.named) for row in rows for figure in row]
    figures = _in_look(named, look, labels.unique())
    # Any panel may have a mark of its own to explain.
    parts = dict.fromkeys(part for figure in figures for part in figure.note.split(" · "))
    heading = replace(figures[0], note=notes(*parts)).heading(len(rows) * figures[0].height)
    panels = (figure.plot(figure.height, legend=not at) for at, figure in enumerate(figures))
    grid = [[next(panels) for _ in row] for row in rows]
    return Grid.of(grid, heading, figures[0].lasting_notices)


def projection(
    model: IFDA | IFDACV,
    X: TableLike,
    y: ColumnLike | None = None,
    directions: Sequence[int] | None = None,
    *,
    annotate: RowLabels = None,
    max_rows: MaxRows = "auto",
    **look: Unpack[LookArguments],
) -> Chart:
    """Draw rows and the training barycentres in the discriminant space.

    Along a direction α, a row with centres c and ranges r has the centre αᵀc and the range |α|ᵀr
    (equation 2.5 of the paper).

    Parameters
    ----------
    model : IFDA or IFDACV
        A fitted model.
    X : table of shape (n, p)
        The rows to draw, with the model's variables.
    y : array-like of shape (n,), optional
        Their labels. Without them, a row is coloured by its predicted class.
    directions : list of one or two ints, optional
        The axes, numbered from 1. By default they are the first two directions, or the only one.
    annotate, max_rows, **look
        As for :func:`class_map`.

    Returns
    -------
    Chart
        Rectangles or, for one direction, segments in a lane for each class.
    """
    fitted = _fitted(model)
    numbers = range(1, min(len(fitted.ratios_), 2) + 1) if directions is None else directions
    if len(numbers) not in (1, 2):
        raise ValueError(f"A projection shows one or two directions; got {directions!r}.")
    axes = [_position(fitted, number) for number in numbers]
    scene = _scene(fitted, X, y, annotate, max_rows)
    return _chart_of(scene, space_figure(scene, axes, projected=True), 440, look)


def centre_width_plane(
    model: IFDA | IFDACV,
    X: TableLike,
    y: ColumnLike | None = None,
    direction: int = 1,
    *,
    annotate: RowLabels = None,
    max_rows: MaxRows = "auto",
    **look: Unpack[LookArguments],
) -> Chart:
    """Draw each row's projected interval as the point (centre, √δ × width).

    Both axes have one scale, so distance in the picture is the Mallows distance along that
    direction. Where the rows form a low strip, a close-up shows the class with most errors and
    outliers.

    Parameters
    ----------
    model : IFDA or IFDACV
        A fitted model.
    X : table of shape (n, p)
        The rows to draw, with the model's variables.
    y : array-like of shape (n,), optional
        Their labels. Without them, a row is coloured by its predicted class.
    direction : int, default 1
        The direction to project on, numbered from 1.
    annotate, max_rows, **look
        As for :func:`class_map`.

    Returns
    -------
    Chart
        A scatter plot. Diamonds are the training barycentres, and crosses are errors.
    """
    fitted = _fitted(model)
    position = _position(fitted, direction)
    scene = _scene(fitted, X, y, annotate, max_rows)
    # The frame leaves room for δ up to 1/4, so that a small δ looks small.
    frame = Frame.around(scene, {MAX_DELTA: fitted.directions_[:, position]})
    return _chart_of(scene, plane_figure(scene, position, frame), 400, look)


def coefficients(
    model: IFDA | IFDACV, resampled: pd.DataFrame | None = None, **look: Unpack[LookArguments]
) -> Chart:
    """Return a bar chart of each direction's coefficients, for a fitted ``model``.

    A bar is the coefficient times the variable's within-class standard deviation, so that
    variables in different units can be compared. ``resampled`` is the result of :func:`bootstrap`
    for this model, and adds its 95% intervals.

    ``look`` is as for :func:`class_map`.
    """
    fitted = _fitted(model)
    figure = coefficients_figure(fitted, fitted.training_summary_.caption, resampled)
    return _chart(figure, 440, look)


def explanation(
    model: IFDA | IFDACV | IntervalQDA, row: TableLike, **look: Unpack[LookArguments]
) -> alt.HConcatChart:
    """Show why one row gets its class, and not the second nearest.

    Parameters
    ----------
    model : IFDA, IFDACV or IntervalQDA
        A fitted model.
    row : table of shape (1, p)
        One row, such as ``X.iloc[[0]]``.
    **look
        As for :func:`class_map`.

    Returns
    -------
    HConcatChart
        Two charts: the parts of the two squared distances, as ``model.explain`` gives them, and
        the row's intervals between those of the two barycentres.
    """
    fitted = _fitted(model, "explanations")
    data = fitted.check_input(row)
    fences = fences_under(fitted, data, np.zeros(1, int))
    parts, intervals = _in_look(
        [parts_figure(fitted, data), intervals_figure(fitted, data, fences)], look, fitted.classes_
    )
    return parts.chart(300) | intervals.chart(260)


def timeline(
    model: IFDA | IFDACV,
    X: TableLike,
    y: ColumnLike | None,
    time: ColumnLike,
    *,
    direction: int = 1,
    tau: float = 0.99,
    split: float | date | np.datetime64 | str | None = None,
    annotate: RowLabels = None,
    max_rows: MaxRows = "auto",
    **look: Unpack[LookArguments],
) -> Chart:
    """Draw each row's projected interval at its time (section 5.2 of the paper).

    Parameters
    ----------
    model : IFDA or IFDACV
        A fitted model.
    X : table of shape (n, p)
        The rows to draw, with the model's variables.
    y : array-like of shape (n,), or None
        Their labels. Each class's periods are shaded, unless it holds most of the rows.
    time : array-like of shape (n,)
        Each row's date or number.
    direction : int, default 1
        The direction to project on, numbered from 1.
    tau : float, default 0.99
        A row whose farness from every class is above this is a global outlier.
    split : date or number, optional
        The time at which the test rows start. A line marks it.
    annotate, max_rows, **look
        As for :func:`class_map`.

    Returns
    -------
    Chart
        A vertical segment for each row, with the global outliers in red.
    """
    fitted = _fitted(model)
    scene = _scene(fitted, X, y, annotate, max_rows, tau)
    if len(time) != len(scene.data):
        raise ValueError(f"time has {len(time)} values for {len(scene.data)} rows.")
    line = None if split is None else float(time_values(pd.Series([split], name="split"))[0][0])
    times = time_values(pd.Series(time))
    figure = timeline_figure(scene, times, _position(fitted, direction), line)
    return _chart_of(scene, figure, 560, look)


def tuning(search: IFDACV, **look: Unpack[LookArguments]) -> Chart:
    """Return a heat map of the mean cross-validated score at each δ and number of directions s.

    ``search`` is a fitted :class:`IFDACV`. A black dot marks the settings that it chose, and white
    dots those that are not clearly behind them.

    ``look`` is as for :func:`class_map`.
    """
    best = search.delta_, search.n_components_
    caption = _fitted(search).training_summary_.caption
    return _chart(tuning_figure(search.scores_, best, caption, gaps=search.gaps_), 560, look)


def comparison(table: pd.DataFrame, **look: Unpack[LookArguments]) -> Chart:
    """Return a dot plot of each classifier's scores, with their mean and its gap to the best.

    ``table`` is the result of :func:`compare`. A bar is a gap's 95% interval, and reaches the solid
    line if there is no clear difference. A dashed line marks always guessing the largest class.

    ``look`` is as for :func:`class_map`.
    """
    return _chart(comparison_figure(table, provenance(table)), 440, look)


def simulation(study: SimulationStudy, **look: Unpack[LookArguments]) -> Chart:
    """Return box plots of the test scores in each scenario, against the theoretical benchmarks.

    ``study`` is the result of :func:`simulation_study`.

    ``look`` is as for :func:`class_map`.
    """
    return _chart(simulation_figure(study), 560, look)


def importance(table: pd.DataFrame, **look: Unpack[LookArguments]) -> Chart:
    """Return a dot plot of the drop in score for each variable's centres and ranges.

    ``table`` is the result of :func:`ifda_widgets.importance`. A bar is a 95% interval, and a dot
    is filled if that lies above zero. ``look`` is as for :func:`class_map`.
    """
    return _chart(importance_figure(table), 360, look)


def _in_look(figures: list[Figure], arguments: LookArguments, classes: Any = None) -> list[Figure]:
    if words := unknown_arguments(arguments, LookArguments.__annotations__, "This chart"):
        raise TypeError(words)
    look = Look(**arguments)
    if look:
        look.check(classes, [text for figure in figures for text in texts_of(figure)])
    return list(map(look.figure, figures))


def _chart(
    figure: Figure, width: int, look: LookArguments, classes: Any = None, wanted: Wanted = AS_USUAL
) -> Chart:
    return _in_look([with_names(figure, wanted.named)], look, classes)[0].chart(width)


def _chart_of(scene: Scene, figure: Figure, width: int, look: LookArguments) -> Chart:
    return _chart(figure, width, look, scene.diagnostics.rows.labels, scene.wanted)


def _whole_rows(given: Bounds, y: ColumnLike) -> tuple[Intervals, pd.Series]:
    """Leave out the rows that lack a bound, and count them in the caption."""
    labels = as_labels(y, given.index)
    is_whole = np.isfinite(given.bounds()).all((1, 2))
    if not is_whole.any():
        raise ValueError(
            f"No row has every bound of {listing(given.names)}. Choose other variables."
        )
    if not is_whole.all():
        left_out = f"{counted((~is_whole).sum(), 'row')} with a missing bound left out"
        given = replace(given.take(is_whole), caption=notes(given.caption, left_out))
    return given.checked(), labels[is_whole]


def _fitted(model: Any, need: str = "directions") -> Any:
    """Return a fitted model that offers what a chart needs. A search gives its best model."""
    if isinstance(model, NearestClassifier) and need not in model.offers:
        raise ValueError(
            f"This chart shows {need}, and {name_of(model)} has none. Give it an IFDA, or "
            "draw the rows with rectangles(X, y)."
        )
    check_is_fitted(model)
    return model.best_estimator_ if isinstance(model, IFDACV) else model


def _scene(
    model: IFDA, X: TableLike, y: ColumnLike | None, annotate: Any, max_rows: Any, tau: float = 0.99
) -> Scene:
    data = model.check_input(X)
    report = model.diagnose(X, y, tau=tau)
    fences = fences_under(model, data, report.rows.given)
    return Scene(model, data, report, fences, wanted=Wanted.of(data.index, annotate, max_rows))


def _position(model: IFDA, direction: int) -> int:
    if direction not in range(1, len(model.ratios_) + 1):
        raise ValueError(
            f"The directions are numbered 1 to {len(model.ratios_)}; got {direction!r}."
        )
    return direction - 1
