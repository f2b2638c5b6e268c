"""Priors and costs for the paper's rule, which has neither.

If missing class k costs wₖ, the least expected cost comes from multiplying its prior by wₖ. So one
weight for each class serves both.
"""

from dataclasses import replace

import numpy as np

from ...common.arrays import Floats
from ..rule import Rule
from ..scatter import Scatter


def weighted_rule(rule: Rule, scatter: Scatter, weights: Floats) -> Rule:
    """Add 2σ² log(max w / wₖ) to the Mallows rule's d², for (g,) positive ``weights``.

    σ² is the within-class inertia of the projection, for each direction and degree of freedom. It
    puts the term in the units of d². At δ = 0 under centre uncorrelation σ² is 1, as in LDA.
    """
    s = rule.transform.shape[1] // 2
    inertia = np.trace(rule.transform.T @ scatter.within @ rule.transform)
    variance = max(inertia, 0) / (scatter.degrees_of_freedom * s)
    return replace(rule, offsets=2 * variance * np.log(weights.max() / weights))
