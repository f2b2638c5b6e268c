"""How SciPy's SLSQP, which stands in where NLopt has no wheel, compares with NLopt's."""

import sys
from unittest.mock import patch

import numpy as np

import ifda_widgets as iw
from ifda_widgets.common.arrays import Floats
from ifda_widgets.common.messages import collecting
from ifda_widgets.core.solvers.slsqp import has_nlopt
from tests.problems import FAMILIES, family_problem

from .optimum import DELTAS

VARIABLES = (3, 6, 12, 20)
SEEDS = 6
DIRECTIONS = 3


def run() -> None:
    if not has_nlopt():
        print("NLopt is not installed, so there is nothing to compare.")
        return
    for p in VARIABLES:
        in_nlopt = _ratios(p)
        with patch.dict(sys.modules, nlopt=None):
            shares = _ratios(p) / in_nlopt
        agree = (np.abs(shares - 1) < 1e-3).all(axis=1)
        print(
            f"p = {p}: {agree.sum()} of {len(shares)} fits agree to 0.1% in every ratio; SciPy's "
            f"first ratio is {shares[:, 0].min():.3f} to {shares[:, 0].max():.3f} times NLopt's, "
            f"and the later ones {shares[:, 1:].min():.3f} to {shares[:, 1:].max():.3f}",
            flush=True,
        )


def _ratios(p: int) -> Floats:
    """Return a row of ratios for each problem."""
    rows = []
    with collecting():
        for family in FAMILIES:
            for seed in range(SEEDS):
                X, y = family_problem(family, seed, p)
                for orthogonality in ("uncorrelated", "usual"):
                    model = iw.IFDA(DELTAS[seed % 3], DIRECTIONS, orthogonality, "slsqp")
                    rows.append(model.fit(X, y).ratios_)
    return np.array(rows)
