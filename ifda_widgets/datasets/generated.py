"""Simulated data: a sample from the paper's simulation study, and simulated card expenses."""

import numpy as np
import pandas as pd

from ..common.messages import check_count
from ..core.scenarios import Scenario
from ..tables.building import from_centres
from ..tables.origin import remembered

SeedLike = int | np.random.Generator | None  # ``numpy.random.default_rng`` takes these.


@remembered("iw.datasets")
def make_simulation(
    case: str | tuple[float, float] = "A",
    prior: float = 0.5,
    n: int = 250,
    random_state: SeedLike = 0,
) -> pd.DataFrame:
    """Draw one simulated sample of section 5.1: intervals ``x1`` to ``x3``, and ``class`` 1 or 2.

    Parameters
    ----------
    case : {"A", "B", "C", "D"} or (float, float), default "A"
        One of the paper's cases, or a pair (a, b) of your own. On average, class 2's centres are
        1 + a times class 1's, and its ranges 1 + b times.
    prior : float, default 0.5
        The share of class 1.
    n : int, default 250
        The number of rows.
    random_state : int, Generator or None, default 0
        Seeds the draw.

    Returns
    -------
    DataFrame of shape (n, 4)
        An interval table, marked by ``attrs["simulated"]``.

    Examples
    --------
    >>> import ifda_widgets as iw
    >>> iw.datasets.make_simulation("B", prior=0.2, n=50)["class"].value_counts().to_dict()
    {2: 40, 1: 10}
    """
    rng = np.random.default_rng(random_state)
    centres, ranges, codes = Scenario.of(case, prior).draw(check_count("n", n, 2), rng)
    table = from_centres(centres, ranges)
    table["class"] = codes + 1
    table.attrs["simulated"] = "Simulated data, drawn as in the paper's simulation study."
    return table


def look_alike_purchases() -> pd.DataFrame:
    """Invent a year of purchases with the credit-card data's columns, and none of its figures."""
    rng = np.random.default_rng(7)
    habits = np.array([[26, 15, 200, 20, 45], [21, 12, 180, 22, 40], [26, 16, 210, 27, 30]])
    users, months = np.divmod(np.arange(1000) % 36, 12)
    monthly = habits[:, None] * rng.normal(1, 0.09, (3, 12, 5))
    reach = rng.uniform(4, 7, (3, 1, 5)) * rng.uniform(0.8, 1.2, (3, 12, 5))
    amounts = monthly[users, months] + reach[users, months] * rng.triangular(-1, 0, 1, (1000, 5))
    table = pd.DataFrame(amounts.round(2), columns=["Food", "Social", "Travel", "Gas", "Clothes"])
    table.insert(0, "user", [f"User {user + 1}" for user in users])
    table.insert(1, "month", months + 1)
    return table
