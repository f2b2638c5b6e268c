"""The Mallows distance and the barycentre, for tables."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from ..common.arrays import Floats
from ..common.messages import listing
from ..core.latent import moments
from ..core.mallows import squared_distances
from .building import from_centres
from .intervals import as_intervals


def mallows_distance(a: Any, b: Any, latent: Any = "uniform") -> Floats:
    """Return the (len(a), len(b)) Mallows distances between two tables' rows, not squared.

    ``latent`` is the law of U on [-1, 1]: a name from Table 1 ("point", "truncated_normal",
    "triangular", "uniform", "inverse_triangular", "endpoints"), a δ, or a SciPy distribution,
    which may be asymmetric. A list, dict or Series gives one law for each variable.
    Variables are matched by name where both tables have names.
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
    if isinstance(latent, Mapping | pd.Series):
        absent = [name for name in first.names if name not in latent]
        if absent:
            raise ValueError(
                f"latent has no law for {listing(absent)}. Give one for each variable."
            )
        latent = [latent[name] for name in first.names]
    laws = latent if isinstance(latent, list | tuple | np.ndarray) else [latent] * len(first.names)
    if len(laws) != len(first.names):
        raise ValueError(f"latent has {len(laws)} laws for {len(first.names)} variables.")
    mean, delta = np.array([moments(law) for law in laws]).T
    return np.sqrt(
        squared_distances(
            first.centres,
            first.ranges,
            second.centres[:, order],
            second.ranges[:, order],
            delta,
            mean,
        )
    )


def barycentre(table: Any) -> pd.DataFrame:
    """Return a one-row table: the mean centre and mean range of each variable."""
    data = as_intervals(table, skip_text=True)
    if not len(data):
        raise ValueError("The table has no rows, so it has no barycentre.")
    mean = from_centres(data.centres.mean(0)[None], data.ranges.mean(0)[None], data.names)
    return mean.set_axis(["barycentre"])
