"""One pass of the paper's Algorithm 1: NLopt's SLSQP, from a vector of ones."""

import numpy as np

from ...common.arrays import Floats
from ..ratio import Criterion

MAX_EVALUATIONS = 5000  # Runs that converge take far fewer; this ends one that circles a kink.
_TOLERANCE = 1e-8  # On the constraints, and on the relative step at which to stop.


class MissingSolverError(ModuleNotFoundError, ValueError):
    """A failed import, and also a setting that cannot be used, which a widget shows as such."""


def slsqp(criterion: Criterion, metric: Floats, earlier: Floats) -> tuple[Floats, str]:
    """Maximise ξ subject to αᵀMα = 1 and α̂ⱼᵀMα = 0 for each column α̂ⱼ of ``earlier``.

    Returns a local maximiser and ``""``, or the last finite point and why NLopt stopped there.
    """
    try:
        import nlopt
    except ImportError as error:
        raise MissingSolverError(
            "solver='slsqp' needs NLopt, which could not be imported. Install it with "
            "`pip install nlopt`, or use solver='auto', which needs nothing more."
        ) from error

    orthogonal = earlier.T @ metric
    last = np.ones(len(metric))

    def objective(alpha: Floats, gradient: Floats) -> float:
        # NLopt minimises, and wants the gradient written into its own array.
        ratio, slope = criterion.ratio_and_gradient(alpha)
        if np.isfinite(ratio):
            last[:] = alpha
        if gradient.size:
            gradient[:] = -slope
        return -ratio

    def constraints(result: Floats, alpha: Floats, jacobian: Floats) -> None:
        image = metric @ alpha
        result[0], result[1:] = alpha @ image - 1, orthogonal @ alpha
        if jacobian.size:
            jacobian[0], jacobian[1:] = 2 * image, orthogonal

    optimiser = nlopt.opt(nlopt.LD_SLSQP, len(metric))
    optimiser.set_min_objective(objective)
    optimiser.add_equality_mconstraint(constraints, [_TOLERANCE] * (1 + len(orthogonal)))
    optimiser.set_xtol_rel(_TOLERANCE)
    optimiser.set_maxeval(MAX_EVALUATIONS)
    try:
        with np.errstate(all="ignore"):
            alpha = optimiser.optimize(last.copy())
    except nlopt.RoundoffLimited:
        return last, "was stopped by round-off"
    except (RuntimeError, getattr(nlopt, "runtime_error", RuntimeError)):
        return last, "failed"
    if optimiser.last_optimize_result() == nlopt.MAXEVAL_REACHED:
        return alpha, f"reached its limit of {MAX_EVALUATIONS} evaluations"
    return alpha, ""
