"""Descriptive statistics that go with the Mallows distance, as plain tables of numbers."""

from collections.abc import Hashable
from typing import Any

import numpy as np
import pandas as pd

from ..common.inputs import ColumnLike, TableLike
from ..common.messages import first_row, listing
from ..core.latent import moments
from .frames import with_index_levels
from .intervals import as_intervals, as_table, centres, provenance, ranges
from .labels import as_labels, categories_of, natural_order
from .measures import Latent, Latents, latent_moments


def describe(
    X: TableLike, by: Hashable | ColumnLike | None = None, latent: Latents = "uniform"
) -> pd.DataFrame:
    """Summarise each variable of an interval table, overall or by class.

    Parameters
    ----------
    X : interval table
        Text columns are left out, and a plain number is an interval of width zero. An interval
        that lacks a bound is left out of that variable's line alone.
    by : column name, or column of shape (n,), optional
        Each row's class.
    latent : str, float or SciPy distribution, default "uniform"
        The latent distribution, or one for each variable, as for :func:`mallows_distance`. Only
        ``sd`` depends on it.

    Returns
    -------
    DataFrame
        A row for each variable, or each class and variable. ``n`` counts the intervals. ``lower``,
        ``upper``, ``centre`` and ``range`` are means, and so describe the barycentre. ``centre_sd``
        and ``range_sd`` have the divisor n − 1, and ``sd`` is the root of the diagonal of
        :func:`covariance`. Those three are NaN for a class of one row.

    Examples
    --------
    The centres are 1, 3 and 5, and the ranges 2, 8 and 14, so the variance is 2² + 6² / 4.

    >>> table = describe([[[0, 2]], [[-1, 7]], [[-2, 12]]], latent="endpoints")
    >>> float(table["sd"].pow(2).round(6).iloc[0])
    13.0
    """
    named: list[Any] = [] if by is None or pd.api.types.is_list_like(by) else [by]
    table = as_table(X, roles=named)
    if named:
        table = with_index_levels(table, named)
        if by not in table.columns:
            columns = listing(table.columns, 20)
            raise ValueError(f"by={by!r} is not a column. The columns are {columns}.")
        by = table[by]
        table = table.drop(columns=named)
    middles = centres(table)
    widths = ranges(table)
    mean, delta = latent_moments(latent, list(middles.columns))

    def summarise(c: pd.DataFrame, r: pd.DataFrame) -> pd.DataFrame:
        both = ((c - c.mean()) * (r - r.mean())).sum() / (c.count() - 1)
        columns = {
            "n": c.count(),
            "lower": c.mean() - r.mean() / 2,
            "upper": c.mean() + r.mean() / 2,
            "centre": c.mean(),
            "range": r.mean(),
            "centre_sd": c.std(),
            "range_sd": r.std(),
            "sd": np.sqrt((c.var() + delta * r.var() + mean * both).clip(lower=0)),
        }
        return pd.DataFrame(columns).rename_axis("variable")

    if not len(table):
        raise ValueError("The table has no rows to describe.")
    if by is None:
        return _marked(summarise(middles, widths), X)
    labels = as_labels(by, table.index)
    codes, classes = pd.factorize(labels, sort=True)
    if (codes < 0).any():
        row = first_row(table.index, codes < 0)
        raise ValueError(f"The class is missing in row {row}. Fill it in or drop the row.")
    order = natural_order(list(classes), categories_of(labels))
    parts = {classes[j]: summarise(middles[codes == j], widths[codes == j]) for j in order}
    return _marked(pd.concat(parts, names=["class"]), X)


def covariance(X: TableLike, latent: Latent = "uniform", correlation: bool = False) -> pd.DataFrame:
    """Compute the covariance matrix that goes with the Mallows distance.

    It is Σ_CC + δ Σ_RR, from the sample covariances of the centres and of the ranges, with the
    divisor n − 1. A latent distribution that is not symmetric adds E[U] (Σ_CR + Σ_RC) / 2. Its
    trace is the sum of the rows' squared Mallows distances to their barycentre, over n − 1.

    Parameters
    ----------
    X : interval table of p variables
        Text columns are left out. A missing bound is an error.
    latent : str, float or SciPy distribution, default "uniform"
        The latent distribution of all the variables, as for :func:`mallows_distance`.
    correlation : bool, default False
        Whether to divide by the standard deviations. A constant variable then gets NaN.

    Returns
    -------
    DataFrame of shape (p, p)

    Examples
    --------
    >>> import ifda_widgets as iw
    >>> iw.covariance(iw.datasets.load_smartwatch()[["x", "y"]]).round(4).to_numpy().tolist()
    [[0.6452, 0.0387], [0.0387, 0.2184]]
    """
    mean, delta = moments(latent)
    data = as_intervals(X, skip_text=True)
    if len(data) < 2:
        raise ValueError(f"A covariance needs two rows or more; the table has {len(data)}.")
    p = len(data.names)
    values = np.hstack([data.centres, data.ranges])
    # Taking the first row away gives a constant variable a variance of exactly 0.
    blocks = np.cov(values - values[0], rowvar=False).reshape(2, p, 2, p)
    matrix = np.einsum("ab,aibj->ij", [[1, mean / 2], [mean / 2, delta]], blocks)
    if correlation:
        deviations = np.sqrt(np.where(matrix.diagonal() > 0, matrix.diagonal(), np.nan))
        matrix = (matrix / np.outer(deviations, deviations)).clip(-1, 1)
    return _marked(pd.DataFrame(matrix, data.names, data.names), X)


def _marked(result: pd.DataFrame, X: TableLike) -> pd.DataFrame:
    """Let a result say if its table was simulated."""
    result.attrs = {"simulated": True} if provenance(X) else {}
    return result
