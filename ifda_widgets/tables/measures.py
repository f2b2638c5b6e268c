"""The Mallows distance and the barycentre, for tables."""

from collections.abc import Mapping, Sequence
from typing import Any, Protocol, TypeAlias

import numpy as np
import pandas as pd

from ..common.arrays import Floats
from ..common.inputs import Delta, TableLike
from ..common.messages import listing
from ..core.latent import moments
from ..core.mallows import squared_distances
from .building import from_centres
from .intervals import as_intervals


class Distribution(Protocol):
    """A frozen SciPy distribution, such as ``scipy.stats.beta(2, 5, loc=-1, scale=2)``."""

    def support(self) -> Any: ...

    def mean(self) -> Any: ...


Latent: TypeAlias = Delta | Distribution
Latents: TypeAlias = Latent | Sequence[Latent] | Mapping[Any, Latent] | pd.Series


def mallows_distance(a: TableLike, b: TableLike, latent: Latents = "uniform") -> Floats:
    """Compute the Mallows (L2 Wasserstein) distance between each row of ``a`` and each of ``b``.

    A point in an interval is centre + U · range / 2, where the latent variable U lies in [−1, 1].
    With Δc and Δr the differences in centre and in range, and δ = E[U²] / 4, each variable adds
    Δc² + δ Δr² + E[U] Δc Δr to the squared distance. The last term is 0 if U is symmetric.
    This is Theorem 2.2 of the paper.

    Parameters
    ----------
    a, b : tables with the same variables
        Variables are matched by name where both tables have names. Text columns are left out.
    latent : str, float or SciPy distribution, default="uniform"
        The distribution of U: a name from Table 1 of the paper ("point", "truncated_normal",
        "triangular", "uniform", "inverse_triangular", "endpoints"), a δ, or a SciPy distribution,
        which may be asymmetric. A list, dict or Series gives one for each variable.

    Returns
    -------
    ndarray of shape (len(a), len(b))
        The distances, not squared.

    Examples
    --------
    The centres of [0, 2] and [−1, 9] differ by 3 and their ranges by 8, so 3² + 8² / 4 = 5².

    >>> mallows_distance([[[0, 2]]], [[[-1, 9]]], latent="endpoints")
    array([[5.]])
    """
    first = as_intervals(a, skip_text=True)
    second = as_intervals(b, skip_text=True)
    named = first.named and second.named
    if len(first.names) != len(second.names) or (named and set(first.names) != set(second.names)):
        raise ValueError(
            f"a has the variables {listing(first.names)}, but b has {listing(second.names)}. "
            "Give both the same ones."
        )
    order = [second.names.index(name) for name in first.names] if named else slice(None)
    mean, delta = latent_moments(latent, first.names)
    others = second.centres[:, order], second.ranges[:, order]
    return np.sqrt(squared_distances(first.centres, first.ranges, *others, delta, mean))


def latent_moments(latent: Latents, names: list[Any]) -> Floats:
    """Return (2, p): E[U] and δ for each of the named variables."""
    if isinstance(latent, Mapping | pd.Series):
        absent = [name for name in names if name not in latent]
        if absent:
            raise ValueError(
                f"latent has no distribution for {listing(absent)}. Give one for each variable."
            )
        latent = [latent[name] for name in names]
    laws = latent if isinstance(latent, list | tuple | np.ndarray) else [latent] * len(names)
    if len(laws) != len(names):
        raise ValueError(f"latent has {len(laws)} distributions for {len(names)} variables.")
    return np.array([moments(law) for law in laws]).T


def barycentre(table: TableLike) -> pd.DataFrame:
    """Return the barycentre of ``table``: one row, with each variable's mean centre and range.

    It is the row with the least sum of squared Mallows distances to the table's rows.
    """
    data = as_intervals(table, skip_text=True)
    if not len(data):
        raise ValueError("The table has no rows, so it has no barycentre.")
    mean = from_centres(data.centres.mean(0)[None], data.ranges.mean(0)[None], data.names)
    return mean.set_axis(["barycentre"])
