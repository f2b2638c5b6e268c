"""How near the best other class is: DAC, ℓDAC and the silhouette (section 4)."""

import numpy as np
from scipy.special import expit

from ..common.arrays import Floats, Ints
from .rule import nearest

# The printed formula has 1, but only 2 gives the paper's figures. See docs/method.md.
PAPERS_SCALE = 2.0
LEAST_PROBABILITY = 1e-12


def best_alternative(by_class: Floats, own: Ints) -> tuple[Ints, Floats]:
    """Return each row's nearest other class, and DAC = min over j ≠ own of dⱼ (equation 4.2).

    ``by_class`` holds (g, n) distances, and ``own`` the (n,) classes. A row whose class is none of
    the g has every class as an alternative.
    """
    others = by_class.copy()
    known = np.flatnonzero(own < len(by_class))
    others[own[known], known] = np.inf
    return nearest(others)


def ldac(distance: Floats, dac: Floats, scale: float) -> Floats:
    """Return ℓDAC = 1 / (1 + exp(−(d − DAC) / scale)) (equation 4.3), for (n,) distances."""
    return np.asarray(expit((distance - dac) / scale))


def distances_of_probabilities(probabilities: Floats) -> Floats:
    """Return d = −2 log p, with a floor under p so that d is finite. It is not in the paper.

    At the paper's scale, ℓDAC is then p_alt / (p_own + p_alt): the probability of the alternative
    class of Raymaekers, Rousseeuw and Hubert (2022).
    """
    return np.asarray(np.abs(2 * np.log(probabilities.clip(LEAST_PROBABILITY, 1))))


def silhouette(ldac: Floats) -> Floats:
    """Return 1 − 2 ℓDAC, as (n,): from 1 for a row that is safely right to −1 for one far wrong."""
    return 1 - 2 * ldac
