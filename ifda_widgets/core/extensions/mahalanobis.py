"""A second rule, which the paper does not have: the pooled Mahalanobis distance."""

import numpy as np

from ...common.arrays import Floats
from ..rule import Rule, moore_matrix
from ..scatter import Scatter
from ..solvers.conditioning import SINGULAR

_AMPLE = 5  # Rows for each of the 2p columns, from which a covariance needs no shrinking.
_ROUNDING = 1e-12  # A variance below this share of its yardstick is rounding error.
_FLOOR = 1e-4  # The share of its between-class variance that a column with no other is given.


def mahalanobis_rule(scatter: Scatter, directions: Floats, priors: Floats) -> Rule:
    """d² = (y − ȳⱼ)ᵀ S⁻¹ (y − ȳⱼ) + 2 log(max prior / priorⱼ), for (g,) ``priors``.

    y holds the 2s projected centres and ranges, and S is their pooled covariance. Whitening is
    symmetric, so each coordinate stays as close as it can to one direction's centre or range, and
    the distance still splits into those parts.
    """
    moore = moore_matrix(directions)
    covariance = moore.T @ _pooled_covariance(scatter) @ moore
    variances = covariance.diagonal()
    # A projected range that varies by rounding error alone carries no weight.
    of_direction = variances.reshape(2, -1).sum(0)
    varies = variances > _ROUNDING * np.tile(of_direction, 2)
    deviations = np.sqrt(np.where(varies, variances, np.inf))
    values, vectors = np.linalg.eigh(covariance / np.outer(deviations, deviations))
    whiten = (vectors / np.sqrt(np.where(values > SINGULAR, values, np.inf))) @ vectors.T
    return Rule.through(scatter, (moore / deviations) @ whiten, 2 * np.log(priors.max() / priors))


def _pooled_covariance(scatter: Scatter) -> Floats:
    """Estimate the (2p, 2p) covariance, shrinking its correlations where rows are few.

    The weight is that of oracle approximating shrinkage, faded out as the sample becomes ample.
    """
    n = scatter.degrees_of_freedom
    covariance = scatter.within / n
    # A column that is constant inside each class but differs between them must not be ignored.
    floor = _FLOOR * scatter.between.diagonal() / n
    flat = covariance.diagonal() < _ROUNDING * floor
    covariance = covariance + np.diag(np.where(flat, floor, 0))
    deviations = np.sqrt(covariance.diagonal())
    varies = deviations > 0
    m = int(varies.sum())
    if m < 2 or n >= _AMPLE * m:
        return covariance
    pairs = np.ix_(varies, varies)
    correlations = covariance[pairs] / np.outer(deviations, deviations)[pairs]
    squares = (correlations**2).sum()
    weight = min(1.0, (squares + m**2) / ((n + 1) * max(squares - m, _ROUNDING)))
    weight *= 1 - n / (_AMPLE * m)
    return (1 - weight) * covariance + weight * np.diag(deviations**2)
