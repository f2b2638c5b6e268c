"""Latent laws: how the unseen points U ∈ [-1, 1] spread inside an interval (Table 1)."""

from collections.abc import Callable
from dataclasses import dataclass
from numbers import Real
from typing import Any

import numpy as np
from scipy.special import ndtr, ndtri

from .common import Floats, listing

MAX_DELTA = 0.25
_TAIL = float(ndtr(-3.0))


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
    return 3 * np.exp(-4.5 * u**2) / np.sqrt(2 * np.pi) / (1 - 2 * _TAIL)


LAWS: dict[str, Law] = {
    "point": Law("Point", 0.0, np.zeros_like, atoms=(0.0,)),
    "truncated_normal": Law(
        "Truncated normal",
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
    elif isinstance(delta, Real) and not isinstance(delta, bool) and 0 <= float(delta) <= MAX_DELTA:
        return float(delta)
    raise ValueError(
        f"delta must be a number from 0 to 0.25 or one of {listing(LAWS)}; got {delta!r}."
    )


def moments(latent: Any) -> tuple[float, float]:
    """Return (E[U], δ = E[U²] / 4) of a law's name, a δ, or a SciPy distribution on [-1, 1]."""
    if not hasattr(latent, "support"):
        return 0.0, resolve_delta(latent)
    low, high = latent.support()
    if not (low >= -1 - 1e-12 and high <= 1 + 1e-12):
        raise ValueError(
            f"A latent law must lie within [-1, 1], but this one spans [{low:g}, {high:g}]. "
            "Rescale it, as in scipy.stats.beta(2, 5, loc=-1, scale=2)."
        )
    mean = float(latent.mean())
    variance = latent.var() if hasattr(latent, "var") else latent.variance()
    return mean, (float(variance) + mean**2) / 4
