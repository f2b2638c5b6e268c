"""Costs of errors, in the estimators."""

import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.stats import multivariate_normal
from sklearn.base import clone
from sklearn.model_selection import GridSearchCV

import ifda_widgets as iw
from ifda_widgets.charts.voronoi import voronoi_cells

STORED = Path(__file__).parent / "stored"
VARIABLES = ["x1", "x2"]
COSTS = {"fault": 10, "worn": 0.5}
WEIGHTS = np.array([10, 1, 0.5])  # These are in the order of the classes.
COUNTS = np.array([15, 100, 45])
MODELS = [iw.IFDA(), iw.IFDA(rule="mahalanobis", priors="empirical"), iw.IntervalQDA()]


def machines(seed=0):
    """Simulate three classes that overlap, of which one is rare."""
    rng = np.random.default_rng(seed)
    codes = rng.permutation(np.repeat([0, 1, 2], COUNTS))
    centres = rng.normal(size=(160, 2)) + np.array([[1.5, 0], [0, 0], [0, 1.5]])[codes]
    table = iw.from_centres(centres, rng.uniform(1, 3, (160, 2)) + codes[:, None] / 2, VARIABLES)
    return table.assign(kind=np.array(["fault", "sound", "worn"])[codes], site=np.arange(160) % 8)


TABLE = machines()
X, y = TABLE[VARIABLES], TABLE["kind"]


def fitted(model, **settings):
    return clone(model).set_params(**settings).fit(X, y)


@pytest.mark.parametrize(
    ("weight", "recall", "alarms"), [(1, 0.09, 0.03), (3, 0.81, 0.36), (10, 0.98, 0.73)]
)
def test_spring_against_the_rest(weight, recall, alarms):
    weather = iw.datasets.load_weather()
    days, is_spring = weather[["temperature", "humidity"]], weather["season"] == "Spring"
    found = iw.IntervalQDA(class_weight={True: weight}).fit(days, is_spring).predict(days)
    assert (found[is_spring].mean(), found[~is_spring].mean()) == pytest.approx(
        (recall, alarms), abs=0.005
    )


@pytest.mark.parametrize("model", MODELS[1:])
def test_costs_multiply_the_priors(model):
    for costs, priors in ((COSTS, COUNTS * WEIGHTS), ("balanced", "equal")):
        expected = fitted(model, priors=priors).distances(X)
        assert np.allclose(fitted(model, class_weight=costs).distances(X), expected)


@pytest.mark.parametrize("orthogonality", ["uncorrelated", "usual"])
def test_the_papers_rule_adds_a_term_in_its_own_units(orthogonality):
    plain = iw.IFDA(0.1, orthogonality=orthogonality).fit(X, y)
    parts = pd.DataFrame(plain.transform(X))
    squares = ((parts - parts.groupby(y).transform("mean")) ** 2).sum().to_numpy()
    variance = squares @ [1, 1, 0.1, 0.1] / ((160 - 3) * 2)
    model = fitted(plain, class_weight=COSTS)
    assert np.array_equal(model.directions_, plain.directions_)
    expected = plain.distances(X) ** 2 + 2 * variance * np.log(10 / WEIGHTS)
    assert np.allclose(model.distances(X) ** 2, expected)
    assert np.array_equal(fitted(plain, class_weight="balanced").distances(X), plain.distances(X))


def test_without_widths_it_is_lda_with_the_costs_as_priors():
    centres = iw.centres(X)
    means = centres.groupby(y).mean()
    gaps = centres.to_numpy() - means.loc[y].to_numpy()
    laws = [multivariate_normal(mean, gaps.T @ gaps / (160 - 3)) for mean in means.to_numpy()]
    joint = np.column_stack([law.pdf(centres) for law in laws]) * WEIGHTS
    model = iw.IFDA(0, class_weight=COSTS).fit(X, y)
    assert np.allclose(model.predict_proba(X), joint / joint.sum(1, keepdims=True))


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize(
    "settings", [{"farness": "training"}, {"farness": "held_out", "robust": True}]
)
def test_the_diagnostics_follow_the_costs_but_farness_does_not(model, settings):
    plain = fitted(model, **settings).diagnose(X, y).table
    weighted = fitted(model, class_weight=COSTS, **settings)
    table = weighted.diagnose(X, y).table
    assert (table["predicted"] == "fault").sum() > (plain["predicted"] == "fault").sum()
    assert (table["predicted"] == weighted.predict(X)).all()
    assert ((table["ldac"] > 0.5) == (table["predicted"] != y)).all()
    far = ["farness", "overall_farness", "local_outlier", "global_outlier"]
    pd.testing.assert_frame_equal(table[far], plain[far])
    p = weighted.predict_proba(X)
    borrowed = iw.Diagnostics.from_probabilities(p, y, p, y, farness_from=weighted, X=X)
    assert np.allclose(borrowed.table["farness"], plain["farness"])


@pytest.mark.parametrize(
    ("model", "name"), list(zip(MODELS, ["cost", "prior and cost", "prior and cost"], strict=True))
)
def test_an_explanation_sums_to_the_distances_that_decide(model, name):
    model = fitted(model, class_weight=COSTS)
    for row in range(20):
        parts = model.explain(X.iloc[[row]])
        assert np.allclose(parts.sum(), np.sort(model.distances(X.iloc[[row]])[0] ** 2)[:2])
        assert parts.index[-1][0] == name and (parts >= 0).all(axis=None)


@pytest.mark.parametrize("model", [*MODELS, iw.IFDACV([0.1], cv=2)])
@pytest.mark.parametrize(
    ("costs", "words"),
    [
        ({"fault": -1}, "cost of 'fault' is -1"),
        ({"fault": 0}, "cost of 'fault' is 0"),
        ({"worn": np.inf}, "cost of 'worn' is inf"),
        ({"worn": np.nan}, "cost of 'worn' is nan"),
        ({"worn": "10"}, "cost of 'worn' is '10'"),
        ({"Fault": 2}, "'Fault', which is not a class.*'fault', 'sound', 'worn'"),
        ("equal", "'balanced'.*got 'equal'"),
        ([1, 2, 3], r"such as \{'fault': 10\}"),
    ],
)
def test_a_bad_cost_is_named(model, costs, words):
    with pytest.raises(ValueError, match=words):
        fitted(model, class_weight=costs)


def test_a_search_scores_the_models_with_their_costs():
    search = iw.IFDACV([0, 0.2], cv=3, class_weight=COSTS).fit(X, y)
    grid = {"delta": [0, 0.2], "n_components": [1, 2]}
    expected = GridSearchCV(iw.IFDA(class_weight=COSTS), grid, cv=3).fit(X, y)
    assert np.allclose(search.scores_.to_numpy().ravel(), expected.cv_results_["mean_test_score"])
    assert search.best_estimator_.class_weight == COSTS


@pytest.mark.parametrize(("name", "model"), [("model_format_4", 0), ("qda_format_3", 2)])
def test_a_stored_model_keeps_its_costs(name, model):
    """Each file holds one of ``MODELS`` with ``COSTS``, on the simulated rows. Never rewrite it."""
    stored = pickle.loads((STORED / f"{name}.pickle").read_bytes())
    expected = fitted(MODELS[model], class_weight=COSTS).diagnose(X, y).table
    pd.testing.assert_frame_equal(stored.diagnose(X, y).table, expected)
    stored.set_params(class_weight=None).fit(X, y)
    assert np.allclose(stored.distances(X), fitted(MODELS[model]).distances(X))


@pytest.mark.parametrize("seed", range(5))
def test_the_shaded_regions_are_those_of_the_least_distance_with_its_offset(seed):
    rng = np.random.default_rng(seed)
    means, offsets = rng.normal(size=(4, 2)), rng.uniform(0, 3, 4)
    means[3] = means[0]
    area = 0
    for k, cell in enumerate(voronoi_cells(means, 9, 9, offsets)):
        squares = ((cell[:, None] - means) ** 2).sum(2) + offsets
        assert np.allclose(squares[:, k], squares.min(1))
        across, up = cell.T
        area += abs(across @ np.roll(up, 1) - up @ np.roll(across, 1)) / 2
    assert area == pytest.approx(18**2)
