"""Latent laws: how the unseen points U ∈ [-1, 1] spread inside an interval (section 2.1).

A point inside the interval with centre c and range r is V = c + U r / 2. The laws are those of
Table 1.
"""

from collections.abc import Callable
from dataclasses import dataclass
from numbers import Real
from typing import Any

import numpy as np
from scipy.special import ndtr, ndtri

from ..common.arrays import Floats
from ..common.messages import listing

MAX_DELTA = 0.25  # Var[U] is at most 1, when all the weight is on the two end points.
_TAIL = float(ndtr(-3.0))  # What N(0, 1/9) loses on each side when it is cut to [-1, 1].


@dataclass(frozen=True)
class Law:
    """A symmetric law on [-1, 1], with δ = Var[U] / 4.

    A discrete law has equally likely ``atoms`` and a ``density`` of zero.
    """

    label: str
    delta: float
    quantile: Callable[[Floats], Floats]
    density: Callable[[Floats], Floats] = np.zeros_like
    atoms: tuple[float, ...] = ()


def _normal_density(u: Floats) -> Floats:
    """The density of N(0, 1/9) cut to [-1, 1]: 3 φ(3u) / (2 Φ(3) − 1)."""
    return 3 * np.exp(-4.5 * u**2) / np.sqrt(2 * np.pi) / (1 - 2 * _TAIL)


LAWS: dict[str, Law] = {
    "point": Law("Point", 0.0, np.zeros_like, atoms=(0.0,)),
    "truncated_normal": Law(
        "Truncated normal",
        # δ = 1/36 − φ(3) / (6 (2 Φ(3) − 1))
        (1 - 2 * float(_normal_density(np.array(1.0)))) / 36,
        lambda t: ndtri(_TAIL + t * (1 - 2 * _TAIL)) / 3,
        _normal_density,
    ),
    "triangular": Law(
        "Triangular",
        1 / 24,
        lambda t: np.sign(t - 0.5) * (1 - np.sqrt(1 - np.abs(2 * t - 1))),
        lambda u: 1 - np.abs(u),
    ),
    "uniform": Law("Uniform", 1 / 12, lambda t: 2 * t - 1, lambda u: np.full_like(u, 0.5)),
    "inverse_triangular": Law(
        "Inverse triangular", 1 / 8, lambda t: np.sign(t - 0.5) * np.sqrt(np.abs(2 * t - 1)), np.abs
    ),
    "endpoints": Law("End points", 1 / 4, lambda t: np.where(t < 0.5, -1.0, 1.0), atoms=(-1, 1)),
}


def resolve_delta(delta: Any) -> float:
    """Return δ from a number in [0, 1/4] or the name of a law."""
    if isinstance(delta, str):
        name = delta.strip().lower().replace("-", "_").replace(" ", "_")
        if name in LAWS:
            return LAWS[name].delta
    is_number = isinstance(delta, Real) and not isinstance(delta, bool)
    if is_number and 0 <= float(delta) <= MAX_DELTA:
        return float(delta)
    if np.iterable(delta) and not isinstance(delta, str):
        raise ValueError(
            "delta must be one number for all the variables here, and not one for each. Of the "
            "values from estimate_delta, take the mean, as in estimate_delta(…).mean(). To choose "
            "a classifier's δ by cross-validation, use IFDACV."
        )
    raise ValueError(
        f"delta must be a number from 0 to 0.25 or one of {listing(LAWS)}; got {delta!r}."
    )


def moments(latent: Any) -> tuple[float, float]:
    """Return (E[U], δ = E[U²] / 4) of a law's name, a δ, or a SciPy distribution on [-1, 1].

    These are one variable's entries of Ψ and Δ in Theorem 2.2.
    """
    if not hasattr(latent, "support"):
        return 0.0, resolve_delta(latent)
    low, high = latent.support()
    if not (low >= -1 - 1e-12 and high <= 1 + 1e-12):
        raise ValueError(
            f"A latent distribution must lie within [-1, 1], but this one spans "
            f"[{low:g}, {high:g}]. Rescale it, as in scipy.stats.beta(2, 5, loc=-1, scale=2)."
        )
    mean = float(latent.mean())
    variance = latent.var() if hasattr(latent, "var") else latent.variance()
    return mean, (float(variance) + mean**2) / 4
