import pickle
import pickletools
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.spatial.distance import cdist
from sklearn.base import clone
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.linear_model import LogisticRegression
from sklearn.model_selection import GridSearchCV, cross_val_score
from sklearn.pipeline import make_pipeline
from sklearn.utils.estimator_checks import parametrize_with_checks

import ifda_widgets as iw
from tests.problems import brute_force, matrices, random_problem

X, y = random_problem(3, p=3, n=240, g=3)


@pytest.mark.filterwarnings("ignore::ifda_widgets.DataWarning")
@parametrize_with_checks(
    [
        iw.IFDA(),
        iw.IFDA(rule="mahalanobis"),
        iw.IFDACV([0, 0.1], cv=2, progress=False),
        iw.IntervalQDA(),
        iw.IFDA(robust=True),
        iw.IFDACV([0.1], cv=2, progress=False, robust=True),
        iw.IntervalQDA(robust=True),
        iw.IntervalFeatures(),
    ]
)
def test_scikit_learn_conventions(estimator, check):
    check(estimator)


def test_pipelines_and_searches_take_interval_tables():
    assert (
        cross_val_score(make_pipeline(iw.IFDA(), LogisticRegression(max_iter=2000)), X, y).mean()
        > 0.5
    )
    search = GridSearchCV(iw.IFDA(), {"delta": [0, "uniform"]}, error_score="raise").fit(X, y)
    assert search.best_score_ > 0.5


def test_every_form_of_table_gives_the_same_fit():
    bounds = np.stack([[X[name].array.left, X[name].array.right] for name in X]).transpose(2, 0, 1)
    paired = pd.DataFrame(
        bounds.reshape(len(X), -1), columns=[f"{n}_{e}" for n in X for e in ("min", "max")]
    )
    model = iw.IFDA().fit(X, y)
    for form in (bounds, paired, X.astype(object)):
        assert np.allclose(iw.IFDA().fit(form, y).distances(form), model.distances(X))
        assert np.allclose(model.distances(form), model.distances(X))
    assert model.predict(X.iloc[5]) == model.predict(X)[5]


def test_the_mahalanobis_rule_is_lda_on_the_projection():
    rows = np.r_[0:240:3, 1:120:3, 2:60:3]
    model = iw.IFDA(n_components=2, rule="mahalanobis", priors="empirical").fit(
        X.iloc[rows], y[rows]
    )
    features, labels = model.transform(X.iloc[rows]), y[rows]
    means = np.array([features[labels == j].mean(0) for j in range(3)])
    residuals = features - means[labels]
    inverse = np.linalg.inv(residuals.T @ residuals / (len(rows) - 3))
    expected = cdist(model.transform(X), means, "mahalanobis", VI=inverse) ** 2 + 2 * np.log(
        [1, 2, 4]
    )
    assert np.allclose(model.distances(X) ** 2, expected)
    lda = LinearDiscriminantAnalysis().fit(features, labels)
    assert (model.predict(X) == lda.predict(model.transform(X))).mean() > 0.99


@pytest.mark.parametrize(
    "settings", [{}, {"rule": "mahalanobis"}, {"rule": "mahalanobis", "priors": {0: 8, 1: 1, 2: 3}}]
)
def test_ldac_marks_the_errors_and_the_parts_add_up(settings):
    model = iw.IFDA(**settings).fit(X, y)
    table = model.diagnose(X, y).table
    assert ((table["ldac"] > 0.5) == (model.predict(X) != y)).all()
    for row in range(10):
        parts = model.explain(X.iloc[[row]])
        assert parts.columns[0] == model.predict(X)[row]
        assert (parts >= 0).all(axis=None)
        assert np.allclose(parts.sum(), np.sort(model.distances(X)[row])[:2] ** 2)


def test_the_papers_parts_are_those_of_its_formula():
    model = iw.IFDA(delta=0.2).fit(X, y)
    parts = model.explain(X.iloc[[0]]).iloc[:, 0]
    mean, own = (
        model.project(iw.barycentre(X[y == parts.name])).iloc[0, 1],
        model.project(X).iloc[0, 1],
    )
    assert parts["direction 2", "centre"] == pytest.approx((own.mid - mean.mid) ** 2)
    assert parts["direction 2", "range"] == pytest.approx(0.2 * (own.length - mean.length) ** 2)


@pytest.mark.parametrize(
    "settings",
    [
        {"delta": 0.3},
        {"delta": "flat"},
        {"n_components": 4},
        {"n_components": 1.5},
        {"orthogonality": "no"},
        {"solver": "fast"},
        {"rule": "near"},
        {"farness": "new"},
        {"priors": [1, 2], "rule": "mahalanobis"},
    ],
)
def test_a_bad_setting_is_named(settings):
    with pytest.raises(ValueError, match=next(iter(settings))):
        iw.IFDA(**settings).fit(X, y)


@pytest.mark.parametrize(
    "model",
    [
        iw.IFDA(rule="mahalanobis"),
        iw.IFDACV([0.1], [2], cv=2, rule="mahalanobis", progress=False),
        iw.IntervalQDA(),
    ],
    ids=repr,
)
def test_priors_that_are_changed_in_place_count_from_the_next_fit(model):
    priors = {0: 1, 1: 1, 2: 1}
    model = clone(model).set_params(priors=priors).fit(X, y)
    before = model.decision_function(X)
    priors[0] = 50
    assert np.array_equal(model.decision_function(X), before)
    after = model.fit(X, y).decision_function(X)
    assert (after[:, 0] - after[:, 1] > before[:, 0] - before[:, 1] + 2).all()


def test_a_pickle_keeps_everything_and_names_no_inner_class():
    model = iw.IFDA(rule="mahalanobis").fit(X, y)
    stored = pickle.dumps(model)
    pd.testing.assert_frame_equal(
        pickle.loads(stored).diagnose(X, y).table, model.diagnose(X, y).table
    )
    words = [
        word for _, word, _ in pickletools.genops(stored) if str(word).startswith("ifda_widgets")
    ]
    assert words == ["ifda_widgets.models.ifda"]
    search = iw.IFDACV([0.1], cv=2, progress=lambda share: None).fit(X, y)
    assert (pickle.loads(pickle.dumps(search)).predict(X) == search.predict(X)).all()


def test_a_model_stored_in_format_1_still_opens():
    """The file holds ``IFDA(0.1).fit(X, y)``, on this module's simulated rows. Never rewrite it."""
    model = pickle.loads((Path(__file__).parent / "stored" / "model_format_1.pickle").read_bytes())
    assert model.ratios_[0] == pytest.approx(brute_force(matrices(X, y), 0.1, np.empty((0, 3))))
    fresh = iw.IFDA(0.1).fit(X, y)
    assert model.get_params() == fresh.get_params()
    pd.testing.assert_frame_equal(model.diagnose(X, y).table, fresh.diagnose(X, y).table)


# pandas imports pyarrow itself wherever it is installed. So each import is put down to the module
# that asked for it, whether or not the library was loaded already.
FIT_AND_LIST_IMPORTS = """
import builtins, sys
asked, plain_import = set(), builtins.__import__
def watch(name, globals=None, locals=None, fromlist=(), level=0):
    if not level and (globals or {}).get("__name__", "").startswith("ifda_widgets"):
        asked.add(name.partition(".")[0])
    return plain_import(name, globals, locals, fromlist, level)
builtins.__import__ = watch

import numpy as np, pandas as pd, ifda_widgets as iw
bounds = np.sort(np.random.default_rng(0).normal(size=(40, 2, 2)))
pairs = pd.DataFrame(bounds.reshape(40, 4), columns=["a_min", "a_max", "b_min", "b_max"])
y = pd.Series(["elm", "oak"] * 20)
for X in (bounds, pairs, iw.from_bounds(bounds[..., 0], bounds[..., 1])):
    for robust in (False, True):
        iw.IFDA(robust=robust).fit(X, y).diagnose(X, y).table
print(*asked, *(set(sys.modules) - {"pyarrow"}))
"""


def test_fitting_imports_no_arrow_chart_or_widget_library():
    output = subprocess.check_output([sys.executable, "-c", FIT_AND_LIST_IMPORTS], text=True)
    unwanted = "pyarrow altair vl_convert ipywidgets anywidget traitlets IPython voila nlopt"
    assert "sklearn" in output.split()
    assert set(output.split()) & set(unwanted.split()) == set()
