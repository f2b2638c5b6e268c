import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import linalg

import ifda_widgets as iw
from ifda_widgets.models.training import Training
from tests.problems import (
    brute_force,
    matrices,
    metric,
    random_problem,
    ratio,
    rivals,
    wide_real_tables,
)

ORTHOGONALITIES = ["uncorrelated", "usual"]
seeds, orthogonalities = st.integers(0, 10**6), st.sampled_from(ORTHOGONALITIES)


@settings(max_examples=12)
@given(seeds, st.integers(2, 5), st.floats(0.001, 0.25), orthogonalities)
def test_pruned_enumeration_equals_brute_force(seed, p, delta, orthogonality):
    X, y = random_problem(seed, p)
    model = iw.IFDA(delta, p, orthogonality).fit(X, y)
    normals, scatter = model.directions_.T @ metric(X, y, orthogonality), matrices(X, y)
    assert model.certified_
    for t, direction in enumerate(model.directions_.T):
        assert ratio(direction, scatter, delta) == pytest.approx(model.ratios_[t])
        assert model.ratios_[t] == pytest.approx(brute_force(scatter, delta, normals[:t]), rel=1e-7)


@pytest.mark.filterwarnings("ignore:SLSQP")
@given(
    seeds,
    st.integers(1, 14),
    st.floats(0, 0.25),
    orthogonalities,
    st.sampled_from(["auto", "slsqp"]),
)
def test_directions_are_orthonormal_nested_and_repeatable(seed, p, delta, orthogonality, solver):
    X, y = random_problem(seed, p)
    directions = iw.IFDA(delta, p, orthogonality, solver).fit(X, y).directions_
    assert np.abs(directions.T @ metric(X, y, orthogonality) @ directions - np.eye(p)).max() < 1e-8
    fewer = iw.IFDA(delta, (p + 1) // 2, orthogonality, solver).fit(X, y).directions_
    assert np.array_equal(fewer, directions[:, : (p + 1) // 2])


def assert_near_exact(cases):
    ours, exact, local = np.hstack(
        [rivals(iw.IFDA(*rest).fit(X, y), X, y) for X, y, *rest in cases]
    )
    assert (ours >= exact * (1 - 1e-6)).mean() >= 0.99
    assert (ours >= 0.99 * local).all()


@pytest.mark.slow
def test_the_search_reaches_the_optimum_on_random_problems():
    assert_near_exact(
        (
            *random_problem(seed, 7 + seed % 4),
            (1 / 24, 1 / 12, 1 / 4)[seed % 3],
            4,
            ORTHOGONALITIES[seed // 4 % 2],
        )
        for seed in range(500, 532)
    )


def test_the_search_reaches_the_optimum_on_real_tables(formats_dir):
    assert_near_exact(
        (X, y, 1 / 12, 4, o) for X, y in wide_real_tables(formats_dir) for o in ORTHOGONALITIES
    )


def test_only_proven_optima_are_certified():
    X, y = random_problem(0, p=7)
    assert iw.IFDA().fit(X.iloc[:, :6], y).certified_
    assert iw.IFDA(solver="exact").fit(X, y).certified_
    assert not iw.IFDA().fit(X, y).certified_
    assert not iw.IFDA(solver="slsqp").fit(X.iloc[:, :2], y).certified_


def test_enumeration_reports_progress_at_twelve_variables_and_refuses_thirteen():
    X, y = random_problem(1, p=13)
    shares = []
    iw.IFDA(1 / 12, 1, "usual", "exact").solve(
        Training.from_table(X.iloc[:, :12], y), shares.append
    )
    assert len(shares) > 2
    assert shares == sorted(shares)
    assert shares[-1] == pytest.approx(1)
    with pytest.raises(ValueError, match=r"at most 12 .* solver='auto'"):
        iw.IFDA(solver="exact").fit(X, y)


def test_a_wide_search_reports_progress_and_is_no_worse_than_slsqp():
    X, y = random_problem(1, p=32, n=400, g=3)
    shares = []
    found = iw.IFDA(1 / 12, 2, "usual", "auto").solve(Training.from_table(X, y), shares.append)
    assert shares == [0.5, 1]
    local = iw.IFDA(solver="slsqp", orthogonality="usual").fit(X, y).directions_
    ours, theirs = (ratio(d[:, 0], matrices(X, y), 1 / 12) for d in (found.directions, local))
    assert ours >= 0.99 * theirs


@pytest.mark.parametrize(("delta", "solver"), [(1 / 12, "slsqp"), (0, "auto")])
def test_the_other_wide_fits_report_progress_too(delta, solver):
    X, y = random_problem(1, p=32, n=400, g=3)
    shares = []
    iw.IFDA(delta, 2, "usual", solver).solve(Training.from_table(X, y), shares.append)
    assert shares == [0.5, 1]


def test_a_wide_fit_at_delta_zero_is_fishers_eigenproblem():
    X, y = random_problem(2, p=32, n=400, g=4)
    between, _, within, _ = matrices(X, y)
    expected = linalg.eigvalsh(between, within)[::-1][:3]
    assert iw.IFDA(0).fit(X, y).ratios_ == pytest.approx(expected)
