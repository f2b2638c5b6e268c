"""The paper's identities, against independent computations."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, optimize, stats
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis

import ifda_widgets as iw
from ifda_widgets.core.latent import LAWS
from ifda_widgets.core.ratio import Criterion
from ifda_widgets.core.scatter import scatter
from tests.problems import matrices, random_problem

seeds, deltas = st.integers(0, 10**6), st.floats(0, 0.25)
TABLE_1 = {
    "endpoints": 1 / 4,
    "inverse_triangular": 1 / 8,
    "uniform": 1 / 12,
    "triangular": 1 / 24,
    "truncated_normal": 1 / 36 - stats.norm.pdf(3) / (6 * (2 * stats.norm.cdf(3) - 1)),
    "point": 0,
}
A, B = iw.from_bounds([[1, -4]], [[3, 9]]), iw.from_bounds([[2.5, 0]], [[8, 1]])


def integrated(quantiles):
    def gap(t, j):
        a, b = (x.iloc[0, j].mid + x.iloc[0, j].length / 2 * quantiles[j](t) for x in (A, B))
        return (a - b) ** 2

    return sum(integrate.quad(gap, 0, 1, args=(j,), points=[0.5])[0] for j in (0, 1)) ** 0.5


@pytest.mark.parametrize("name", TABLE_1)
def test_named_laws_match_table_1_and_their_quantile_functions(name):
    law = LAWS[name]
    assert law.delta == pytest.approx(TABLE_1[name], abs=1e-15)
    assert iw.mallows_distance(A, B, name)[0, 0] == pytest.approx(integrated([law.quantile] * 2))
    if not law.atoms:
        assert integrate.quad(law.density, -1, law.quantile(0.3))[0] == pytest.approx(0.3)


def test_each_variable_can_have_its_own_asymmetric_law():
    laws = [stats.beta(2, 5, loc=-1, scale=2), stats.triang(0.9, loc=-1, scale=2)]
    expected = integrated([law.ppf for law in laws])
    assert iw.mallows_distance(A, B, laws)[0, 0] == pytest.approx(expected)
    by_name = {"x2": laws[1], "x1": laws[0]}
    assert iw.mallows_distance(A, B[["x2", "x1"]], by_name)[0, 0] == pytest.approx(expected)


def test_a_discrete_law_is_accepted():
    law = stats.rv_discrete(values=([-1, 1], [0.2, 0.8]))
    lower_gaps, upper_gaps = np.array([1.5, 4]), np.array([5, 8])
    expected = 0.2 * lower_gaps @ lower_gaps + 0.8 * upper_gaps @ upper_gaps
    assert iw.mallows_distance(A, B, law)[0, 0] ** 2 == pytest.approx(expected)


@pytest.mark.parametrize(
    ("latent", "words"),
    [(stats.norm(), r"within \[-1, 1\]"), ("bell", "uniform"), (["uniform"], "1 distributions")],
)
def test_a_bad_law_is_refused(latent, words):
    with pytest.raises(ValueError, match=words):
        iw.mallows_distance(A, B, latent)


@given(seeds, deltas)
def test_the_distance_is_a_metric_and_the_barycentre_minimises_it(seed, delta):
    X, _ = random_problem(seed, n=12)
    d = iw.mallows_distance(X, X, delta)
    assert np.allclose(d, d.T)
    assert (d[:, None] <= d[:, :, None] + d[None] + 1e-9).all()
    best = (iw.mallows_distance(X, iw.barycentre(X), delta) ** 2).sum()
    assert best <= (d**2).sum(0).min()


@given(seeds, deltas)
def test_total_inertia_is_between_plus_within(seed, delta):
    X, y = random_problem(seed)
    alpha = np.random.default_rng(seed).normal(size=3)
    centres, ranges = iw.centres(X).to_numpy(), iw.ranges(X).to_numpy()
    projected = iw.from_centres(centres @ alpha, ranges @ np.abs(alpha))
    total = (iw.mallows_distance(projected, iw.barycentre(projected), delta) ** 2).sum()
    criterion = Criterion.of(scatter(centres, ranges, y, y.max() + 1), delta)
    assert criterion.inertia(alpha).sum() == pytest.approx(total)
    assert np.allclose(list(vars(criterion).values())[:4], matrices(X, y))


@given(seeds, deltas)
def test_the_gradient_matches_finite_differences(seed, delta):
    X, y = random_problem(seed, p=4)
    criterion = Criterion.of(
        scatter(iw.centres(X).values, iw.ranges(X).values, y, y.max() + 1), delta
    )
    rng = np.random.default_rng(seed)
    alpha = rng.uniform(0.1, 1, 4) * rng.choice([-1, 1], 4)
    numeric = optimize.approx_fprime(alpha, criterion.ratio, 1e-8)
    assert criterion.ratio_and_gradient(alpha)[1] == pytest.approx(numeric, rel=1e-3, abs=1e-5)


@given(seeds)
def test_moores_projection_spans_the_corners(seed):
    X, y = random_problem(seed, p=2, g=3)
    model = iw.IFDA().fit(X, y)
    first, second = X.iloc[0]
    corners = np.array(
        [[a, b] for a in (first.left, first.right) for b in (second.left, second.right)]
    )
    shadows = corners @ model.directions_
    ends = [[cell.left, cell.right] for cell in model.project(X).iloc[0]]
    assert np.allclose(ends, np.column_stack([shadows.min(0), shadows.max(0)]))


@given(seeds, st.integers(2, 9), st.booleans())
def test_delta_zero_is_lda_with_equal_priors(seed, p, every_direction):
    X, y = random_problem(seed, p=p, n=120)
    g = y.max() + 1
    model = iw.IFDA(0, p if every_direction else None).fit(X, y)
    lda = LinearDiscriminantAnalysis(priors=np.full(g, 1 / g), tol=1e-9).fit(iw.centres(X), y)
    assert model.certified_
    assert (model.predict(X) == lda.predict(iw.centres(X))).all()
    assert not model.ratios_[g - 1 :].any()


@given(seeds)
def test_rescaling_a_variable_changes_no_distance(seed):
    X, y = random_problem(seed)
    units = np.array([1e-6, 1, 1e6])
    rescaled = iw.from_centres(iw.centres(X) * units, iw.ranges(X) * units)
    assert np.allclose(
        iw.IFDA().fit(rescaled, y).distances(rescaled), iw.IFDA().fit(X, y).distances(X)
    )


def test_aggregation_and_the_estimate_of_delta():
    raw = pd.DataFrame(
        {"day": list("aaabbb"), "kind": list("uuuvvv"), "x": [0, 1, 4, 10, np.nan, 20]}
    )
    table = iw.aggregate(raw, by="day")
    assert table["kind"].tolist() == ["u", "v"]
    assert table["x"].tolist() == [pd.Interval(0, 4, "both"), pd.Interval(10, 20, "both")]
    assert iw.estimate_delta(raw, by="day")["x"] == pytest.approx((1 + 0.25 + 1 + 1 + 1) / 5 / 4)
    assert iw.aggregate(raw, "day", (0.25, 0.75))["x"][0] == pd.Interval(0.5, 2.5, "both")
    with pytest.raises(ValueError, match="'x' has no reading in group 'b'"):
        iw.aggregate(raw.iloc[[0, 4]], by="day")


def test_delta_is_recovered_from_many_readings():
    rng = np.random.default_rng(0)
    raw = pd.DataFrame(
        {
            "g": np.arange(40_000) % 4,
            "flat": rng.random(40_000),
            "peaked": rng.triangular(0, 1, 2, 40_000),
        }
    )
    assert iw.estimate_delta(raw, "g").tolist() == pytest.approx([1 / 12, 1 / 24], rel=0.05)
