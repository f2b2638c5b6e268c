"""Add class priors to the paper's rule, so that ``compare`` can give all models the same ones."""

from dataclasses import replace

import numpy as np

from ..common.arrays import Floats
from ..core.rule import Rule
from .ifda import IFDA
from .search import IFDACV
from .training import Training


class MallowsWithPriors(IFDA):
    """The paper's d², plus 2σ² log(largest prior / prior) for each class.

    σ² is the within-class inertia of the projection, for each direction and degree of freedom. It
    puts the term in the units of d². At δ = 0 under centre uncorrelation σ² is 1, as in LDA.
    """

    def make_rule(self, training: Training, directions: Floats) -> Rule:
        summary = training.scatter
        weights = training.priors(self.priors)
        rule = super().make_rule(training, directions)
        inertia = np.trace(rule.transform.T @ summary.within @ rule.transform)
        variance = max(inertia, 0) / (summary.degrees_of_freedom * directions.shape[1])
        return replace(rule, offsets=rule.offsets + 2 * variance * np.log(weights.max() / weights))


class MallowsWithPriorsCV(IFDACV):
    """Chooses δ and s with that term in place."""

    model_type = MallowsWithPriors
