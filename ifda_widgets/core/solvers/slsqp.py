"""One pass of the paper's Algorithm 1: SLSQP, from a vector of ones.

The authors use NLopt's SLSQP. NLopt has no wheel for some systems, and SciPy's is used there.
"""

import numpy as np
from scipy import optimize

from ...common.arrays import Floats
from ...common.messages import Keyword, Message
from ..ratio import Criterion

MAX_EVALUATIONS = 5000  # Runs that converge take far fewer; this ends one that circles a kink.
MAX_SCIPY_ITERATIONS = 1000  # The same for SciPy, which counts steps of a few evaluations each.
_TOLERANCE = 1e-8  # NLopt's: on the constraints, and on the relative step at which to stop.
_SCIPY_TOLERANCE = 1e-10  # SciPy stops on the change in the ratio, which is flat at a peak.
SCIPY_NOTE = Message(
    "SLSQP ran in SciPy, because NLopt could not be imported. It may stop at another local maximum "
    "than the authors' code, which uses NLopt. ",
    Keyword("solver", "auto"),
    " needs neither.",
)


def has_nlopt() -> bool:
    """Whether NLopt is installed and loads."""
    try:
        import nlopt  # noqa: F401
    except ImportError:
        return False
    return True


def slsqp(criterion: Criterion, metric: Floats, earlier: Floats) -> tuple[Floats, str]:
    """Maximise ξ subject to αᵀMα = 1 and α̂ⱼᵀMα = 0 for each column α̂ⱼ of ``earlier``.

    Returns a local maximiser and ``""``, or the last finite point and why SLSQP stopped there.
    """
    minimise = _with_nlopt if has_nlopt() else _with_scipy
    with np.errstate(all="ignore"):
        return minimise(_Minimisation(criterion, metric, earlier))


class _Minimisation:
    """The problem as both libraries take it: minimise −ξ, with every constraint equal to zero."""

    def __init__(self, criterion: Criterion, metric: Floats, earlier: Floats) -> None:
        self.criterion = criterion
        self.metric = metric
        self.orthogonal = earlier.T @ metric
        self.start = np.ones(len(metric))
        self.last_finite = self.start.copy()

    def value_and_gradient(self, alpha: Floats) -> tuple[float, Floats]:
        ratio, slope = self.criterion.ratio_and_gradient(alpha)
        if np.isfinite(ratio):
            self.last_finite[:] = alpha
        return -ratio, -slope

    def constraints(self, alpha: Floats) -> Floats:
        return np.concatenate([[alpha @ (self.metric @ alpha) - 1], self.orthogonal @ alpha])

    def jacobian(self, alpha: Floats) -> Floats:
        return np.concatenate([[2 * (self.metric @ alpha)], self.orthogonal])


def _with_nlopt(problem: _Minimisation) -> tuple[Floats, str]:
    import nlopt

    # NLopt wants the results written into its own arrays.
    def objective(alpha: Floats, gradient: Floats) -> float:
        value, slope = problem.value_and_gradient(alpha)
        if gradient.size:
            gradient[:] = slope
        return value

    def constraints(result: Floats, alpha: Floats, jacobian: Floats) -> None:
        result[:] = problem.constraints(alpha)
        if jacobian.size:
            jacobian[:] = problem.jacobian(alpha)

    optimiser = nlopt.opt(nlopt.LD_SLSQP, len(problem.start))
    optimiser.set_min_objective(objective)
    optimiser.add_equality_mconstraint(constraints, [_TOLERANCE] * (1 + len(problem.orthogonal)))
    optimiser.set_xtol_rel(_TOLERANCE)
    optimiser.set_maxeval(MAX_EVALUATIONS)
    try:
        alpha = optimiser.optimize(problem.start)
    except nlopt.RoundoffLimited:
        return problem.last_finite, "was stopped by round-off"
    except (RuntimeError, getattr(nlopt, "runtime_error", RuntimeError)):
        return problem.last_finite, "failed"
    if optimiser.last_optimize_result() == nlopt.MAXEVAL_REACHED:
        return alpha, f"reached its limit of {MAX_EVALUATIONS} evaluations"
    return alpha, ""


def _with_scipy(problem: _Minimisation) -> tuple[Floats, str]:
    result = optimize.minimize(
        problem.value_and_gradient,
        problem.start,
        method="SLSQP",
        jac=True,
        constraints={"type": "eq", "fun": problem.constraints, "jac": problem.jacobian},
        options={"ftol": _SCIPY_TOLERANCE, "maxiter": MAX_SCIPY_ITERATIONS},
    )
    if result.success and np.isfinite(result.fun):
        return result.x, ""
    return problem.last_finite, f"gave up ({result.message.lower()})"
