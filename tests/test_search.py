"""The search for the directions, where there are too many faces to enumerate."""

import numpy as np
import pytest

import ifda_widgets as iw
from tests.problems import matrices, random_problem, ratio, reference


@pytest.mark.parametrize("case", reference("hard_problems"), ids=lambda case: str(case["seed"]))
def test_the_hard_problems_are_solved(case):
    X, y = random_problem(case["seed"], case["p"], case["n"], case["g"])
    model = iw.IFDA(case["delta"]).fit(X, y)
    assert ratio(model.directions_[:, 0], matrices(X, y), case["delta"]) >= case["at_least"]
    assert (np.diff(model.ratios_) <= 0).all()
