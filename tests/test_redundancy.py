"""Which variables can be left out, and when an optimum may be called proven."""

from itertools import permutations

import numpy as np
import pytest
from scipy import linalg, optimize
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis

import ifda_widgets as iw
from ifda_widgets.common.messages import collecting
from tests.problems import matrices, metric, random_problem, ratio

ORTHOGONALITIES = ["uncorrelated", "usual"]


def with_third(seed, weights, g=3):
    """Two variables, and a third that interval arithmetic makes of them."""
    X, y = random_problem(seed, p=2, n=120, g=g)
    C, R = iw.centres(X), iw.ranges(X)
    return iw.from_centres(C.assign(x3=C @ weights), R.assign(x3=R @ np.abs(weights))), y


def fit(X, y, *settings):
    with collecting():
        return iw.IFDA(*settings).fit(X, y)


def best_by_sampling(X, y, delta, normals):
    """The best ratio of the table as it stands, from many points and with no eigenproblem."""
    scatter, basis = matrices(X, y), linalg.null_space(normals) if len(normals) else np.eye(3)

    def loss(point):
        return -ratio(basis @ point, scatter, delta)

    points = sorted(np.random.default_rng(0).normal(size=(1000, basis.shape[1])), key=loss)
    options = {"xatol": 1e-7, "fatol": 1e-10}
    ends = [optimize.minimize(loss, x, method="Nelder-Mead", options=options) for x in points[:3]]
    return -min(end.fun for end in ends)


@pytest.mark.parametrize("orthogonality", ORTHOGONALITIES)
@pytest.mark.parametrize("weights", [(1, 1), (1, -1)], ids=["sum", "difference"])
@pytest.mark.parametrize("seed", [0, 1, 4])
def test_a_sum_is_solved_as_posed_in_any_column_order(seed, weights, orthogonality):
    X, y = with_third(seed, weights)
    model = fit(X, y, 1 / 12, 2, orthogonality)
    normals = model.directions_.T @ metric(X, y, orthogonality)
    assert model.certified_
    assert np.allclose(normals @ model.directions_, np.eye(2), atol=5e-3)
    for t in range(2):
        assert model.ratios_[t] == pytest.approx(best_by_sampling(X, y, 1 / 12, normals[:t]), 1e-5)
    for order in permutations(X.columns):
        other = fit(X[list(order)], y, 1 / 12, 2, orthogonality)
        assert other.ratios_ == pytest.approx(model.ratios_, rel=1e-6)
        assert np.allclose(other.distances(X), model.distances(X), rtol=1e-5)


def test_a_sum_can_separate_better_than_its_parts():
    X, y = with_third(4, (1, 1))
    with pytest.warns(iw.DataWarning, match="collinear: those of 'x1', 'x2', 'x3'. All were kept"):
        whole = iw.IFDA().fit(X, y)
    assert whole.ratios_[0] > 1.05 * iw.IFDA().fit(X[["x1", "x2"]], y).ratios_[0]


def test_at_delta_zero_a_sum_changes_no_prediction():
    X, y = with_third(0, (1, 1), g=4)
    parts = iw.centres(X[["x1", "x2"]])
    lda = LinearDiscriminantAnalysis(priors=np.full(4, 1 / 4)).fit(parts, y)
    model = fit(X, y, 0)
    assert (model.predict(X) == lda.predict(parts)).all()
    assert model.ratios_[2] == 0


def test_a_direction_whose_centres_cancel_is_finite_and_not_certified():
    X, y = with_third(0, (1, 1), g=4)
    with collecting() as notes:
        model = iw.IFDA().fit(X, y)
    assert any("cancel in direction 3" in note for note in notes)
    assert not model.certified_
    assert np.ptp(iw.centres(X) @ model.directions_[:, 2]) < 1e-5
    assert np.abs(model.directions_[:, 2]).max() < 10 / iw.centres(X).std().min()


@pytest.mark.parametrize("orthogonality", ORTHOGONALITIES)
@pytest.mark.parametrize("factor", [1, -2, 0.5])
def test_the_same_copy_is_left_out_in_any_column_order(factor, orthogonality):
    X, y = with_third(1, (factor, 0))
    kept = ["x2", "x3" if abs(factor) > 1 else "x1"]
    expected = iw.IFDA(orthogonality=orthogonality).fit(X[kept], y).distances(X)
    for order in permutations(X.columns):
        with pytest.warns(iw.DataWarning, match=f"duplicates.*kept: '{kept[1]}'"):
            model = iw.IFDA(orthogonality=orthogonality).fit(X[list(order)], y)
        assert np.allclose(model.distances(X), expected)


def test_leaving_out_a_copy_is_certified_only_where_it_cannot_matter():
    X, y = with_third(4, (1, 0))
    model = fit(X, y)
    assert best_by_sampling(X, y, 1 / 12, []) > 1.01 * model.ratios_[0]  # x1 − x3 is a pure width.
    assert not model.certified_
    assert fit(X, y, 0).certified_
    assert not fit(X, y, 0, None, "usual").certified_


def test_a_constant_keeps_the_certificate_and_regularising_does_not():
    assert fit(*with_third(0, (0, 0))).certified_
    assert not fit(*random_problem(0, p=5, n=6, g=3)).certified_
