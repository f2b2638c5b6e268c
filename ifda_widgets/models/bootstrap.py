"""Refit IFDA on resamples of its training rows, to see how far the directions move."""

import numpy as np
import pandas as pd
from sklearn.base import clone

from ..common.arrays import Floats, Ints
from ..common.inputs import ColumnLike, TableLike
from ..common.messages import check_count, warn
from ..common.progress import Progress, tracking
from .classifier import one_column
from .ifda import IFDA
from .search import IFDACV
from .settings import check_settings
from .training import Training

_TRIES = 200


def draw_resample(whole: Training, k: int) -> Ints:
    """Return the k-th resample's rows. It has every class, and leaves some rows out."""
    codes = whole.codes
    rng = np.random.default_rng(k)
    for _ in range(_TRIES):
        if whole.groups is None:
            members = [np.flatnonzero(codes == j) for j in range(len(whole.classes))]
            rows = np.concatenate([rng.choice(each, len(each)) for each in members])
        else:
            count = whole.groups.max() + 1
            times = np.bincount(rng.integers(count, size=count), minlength=count)
            rows = np.repeat(np.arange(len(codes)), times[whole.groups])
        has_every_class = np.bincount(codes[rows], minlength=len(whole.classes)).all()
        if has_every_class and not np.bincount(rows, minlength=len(codes)).all():
            return rows
    if whole.groups is None:
        raise ValueError("Every class has one row, so there is nothing to resample. Add rows.")
    raise ValueError(
        "There are too few groups to leave one out and still have every class. Add groups, or "
        "leave out groups= to resample rows."
    )


def resampled_directions(model: IFDA, whole: Training, sample: Training) -> Floats:
    """Return a resample's (p, s) directions, each pointing like that of the fit to ``whole``.

    A direction is NaN if the resample lacks it, as when a variable is constant there.
    """
    ours = model.directions_
    theirs = model.for_many_fits(n_components=ours.shape[1]).solve(sample).directions
    directions = np.full(ours.shape, np.nan)
    directions[:, : theirs.shape[1]] = theirs
    return whole.pointing_like(directions, ours)


def count_swaps(directions: Floats, resampled: Floats, t: int) -> int:
    """Count the (k, p) resamples of the t-th of (p, s) ``directions`` that are more like another.

    All are standardised.
    """
    likeness = np.abs(resampled @ directions) / np.linalg.norm(directions, axis=0).clip(1e-300)
    return int((likeness.argmax(1) != t).sum())


def bootstrap(
    model: IFDA | IFDACV,
    X: TableLike,
    y: ColumnLike,
    groups: ColumnLike | None = None,
    n_resamples: int = 200,
    progress: Progress = True,
) -> pd.DataFrame:
    """Give each coefficient a 95% percentile interval, from refits on resamples of the rows.

    The resamples are those of :class:`widgets.Resampler`, and are the same on every run. Each
    resample's directions are turned to point like the model's. That hides doubt about a
    direction as a whole, so a direction of pure noise can have intervals that exclude zero.

    Parameters
    ----------
    model : IFDA or IFDACV
        It is not changed. If it is fitted, the directions keep its signs. An ``IFDACV``'s δ and s
        are held at those that it chooses from all the rows. If it is robust, bounds may be missing.
    X : interval table of shape (n, p)
        The training rows. They are drawn with replacement within each class, so a class of one
        row never varies, and the intervals are then too narrow.
    y : column of shape (n,)
        Their classes.
    groups : column of shape (n,), optional
        Each row's source, such as a person. Whole groups are then drawn.
    n_resamples : int, default 200
        How many resamples to draw.
    progress : bool or callable, default True
        Whether to show a bar; or a function that is told the finished share.

    Returns
    -------
    DataFrame
        A row for each direction and variable: the ``coefficient``, with its interval from ``low``
        to ``high``; and ``standardised``, ``standardised_low`` and ``standardised_high``, which
        are those times the variable's within-class standard deviation of the centres. Then come
        two shares of the resamples: ``zero``, where the coefficient is exactly 0, and ``swapped``,
        where the direction is more like another of the model's.

    Examples
    --------
    >>> import ifda_widgets as iw
    >>> watch = iw.datasets.load_smartwatch()
    >>> X, y = watch[["x", "y", "z"]], watch["exercise"]
    >>> iw.bootstrap(iw.IFDA(), X, y, groups=watch["person"], n_resamples=20).index[0]
    ('direction 1', 'x')
    """
    if not isinstance(model, IFDA | IFDACV):
        raise TypeError(
            f"bootstrap resamples the directions of an IFDA or an IFDACV; got {model!r}. For "
            "another classifier, use importance."
        )
    check_count("n_resamples", n_resamples, 2)
    if isinstance(model, IFDACV):
        search = model if hasattr(model, "best_estimator_") else clone(model).fit(X, y, groups)
        model = search.best_estimator_
    check_settings(**model.get_params())
    whole = Training.from_table(X, one_column(y), groups, model.robust)
    fitted = model.with_settings()
    fitted.fit_training(whole, progress is True)
    is_alike = getattr(model, "variables_", None) == fitted.variables_
    if is_alike and model.directions_.shape == fitted.directions_.shape:
        fitted.directions_ = whole.pointing_like(fitted.directions_, model.directions_)
    found = []
    with tracking(progress, n_resamples, "Resampling") as advance:
        for k in range(n_resamples):
            found.append(resampled_directions(fitted, whole, whole.subset(draw_resample(whole, k))))
            advance(1)
    table = _intervals(fitted, np.array(found))
    units = "rows" if whole.groups is None else f"{whole.groups.max() + 1:,} groups"
    table.attrs["resamples"] = f"{n_resamples:,} resamples of {units}"
    return table


def _intervals(model: IFDA, resamples: Floats) -> pd.DataFrame:
    """Add to a model's summary what its (k, p, s) resampled directions say."""
    table = model.summary()
    scale = model.training_summary_.deviations
    columns = []
    for t, direction in enumerate(resamples.transpose(2, 0, 1)):
        kept = direction[~np.isnan(direction).any(1)]
        if len(kept) < len(direction):
            warn(
                f"Only {len(kept):,} of {len(direction):,} resamples have a direction {t + 1}, and "
                "its intervals rest on those. In the others a variable is constant or redundant."
            )
        ends = pd.DataFrame(kept).quantile([0.025, 0.975]).to_numpy()
        swaps = count_swaps(model.directions_ * scale[:, None], kept * scale, t)
        counts = np.array([(kept == 0).sum(0), np.full(len(scale), swaps)])
        columns.append(np.vstack([ends, ends * scale, counts / (len(kept) or np.nan)]).T)
    scaled = ["standardised_low", "standardised_high"]
    table[["low", "high", *scaled, "zero", "swapped"]] = np.vstack(columns)
    return table[["coefficient", "low", "high", "standardised", *scaled, "zero", "swapped"]]
