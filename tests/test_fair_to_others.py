"""Users' own classifiers are judged on what they would do for the user. All data is simulated."""

import numpy as np
import pandas as pd
import pytest
from sklearn import model_selection as selection
from sklearn.base import BaseEstimator, ClassifierMixin, clone
from sklearn.calibration import CalibratedClassifierCV
from sklearn.compose import make_column_selector, make_column_transformer
from sklearn.ensemble import StackingClassifier
from sklearn.linear_model import LogisticRegression
from sklearn.naive_bayes import GaussianNB
from sklearn.neighbors import KNeighborsClassifier
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import FunctionTransformer, OneHotEncoder, StandardScaler

import ifda_widgets as iw

N = 240
rng = np.random.default_rng(0)
IS_FAULT = np.arange(N) % 4 == 0
X = iw.from_centres(rng.normal(size=(N, 2)) + IS_FAULT[:, None], 1 + rng.random((N, 2)))
y = np.where(IS_FAULT, "fault", "sound")
SITES = np.arange(N) // 48
TABLE = X.assign(kind=y, site=SITES)
FEATURES = iw.IntervalFeatures().set_output(transform="pandas").fit_transform(X)
QUICK = {"deltas": [0.1], "n_components": 1, "priors": "empirical", "progress": False}


def on(estimator, table=TABLE, **options):
    return iw.widgets.State(table, "kind", others={"Mine": estimator}, classifier="Mine", **options)


def compared(estimator, **options):
    table = iw.compare(X, y, others={"Mine": estimator}, **QUICK | options)
    return table.filter(like="fold").loc["Mine"].to_numpy()


def test_a_threshold_decides_and_the_class_map_follows_it():
    alarm = selection.FixedThresholdClassifier(
        LogisticRegression(), threshold=0.1, pos_label="fault"
    )
    state = on(alarm, TABLE[:160], test=TABLE[160:])
    fitted = clone(alarm).fit(FEATURES[:160], y[:160])
    expected = fitted.predict(FEATURES[160:])
    p = fitted.predict_proba(FEATURES[160:])[:, 0]
    assert (expected == "fault").sum() > 2 * (p > 0.5).sum()
    table = state.diagnostics.table
    assert list(table["predicted"]) == list(state.model.predict(X[160:])) == list(expected)
    assert list(table["ldac"] > 0.5) == list(expected != y[160:])
    # A threshold of 0.1 is a ninefold weight on the faults' probability.
    weighted = 9 * p / (9 * p + 1 - p)
    assert np.allclose(table["ldac"], np.where(IS_FAULT[160:], 1 - weighted, weighted), atol=0.03)
    assert np.allclose(state.model.predict_proba(X[160:])[:, 0], p)
    by_site = selection.cross_val_predict(
        alarm, FEATURES, y, groups=SITES, cv=selection.LeaveOneGroupOut()
    )
    assert list(on(alarm, groups="site").diagnostics.table["predicted"]) == list(by_site)


class Contrary(GaussianNB):
    """No weights on its probabilities give its predictions."""

    def predict(self, X):
        return self.classes_[self.predict_proba(X).argmin(axis=1)]


def test_any_predict_decides():
    table = on(Contrary(), TABLE[:160], test=TABLE[160:]).diagnostics.table
    expected = Contrary().fit(FEATURES[:160], y[:160]).predict(FEATURES[160:])
    assert list(table["predicted"]) == list(expected)
    assert list(table["ldac"] > 0.5) == list(expected != y[160:])


@pytest.mark.parametrize("unknown", ["ignore", "error"])
def test_a_pipeline_that_takes_intervals_for_categories_gets_numbers(unknown):
    columns = make_column_transformer(
        (OneHotEncoder(handle_unknown=unknown), make_column_selector(dtype_exclude="number")),
        (StandardScaler(), make_column_selector(dtype_include="number")),
    )
    model = make_pipeline(columns, LogisticRegression())
    assert np.allclose(compared(model, cv=3), selection.cross_val_score(model, FEATURES, y, cv=3))
    assert list(on(model).model.predict(X)) == list(model.fit(FEATURES, y).predict(FEATURES))


def test_a_pipeline_that_drops_the_intervals_gets_numbers():
    columns = make_column_transformer(
        (StandardScaler(), make_column_selector(dtype_include="number"))
    )
    fitted = on(make_pipeline(columns, GaussianNB()), variables=["x1", "site"]).model.estimator_
    assert isinstance(fitted[0], iw.IntervalFeatures)


def test_a_pipeline_that_can_only_take_categories_brings_a_warning():
    columns = make_column_transformer((OneHotEncoder(handle_unknown="ignore"), ["x1"]))
    with pytest.warns(iw.DataWarning, match="'Mine'.*take them for categories"):
        compared(make_pipeline(columns, LogisticRegression()), cv=2)


def test_a_pipeline_that_reads_intervals_keeps_them():
    model = make_pipeline(FunctionTransformer(iw.centres), GaussianNB())
    assert np.allclose(compared(model, cv=3), selection.cross_val_score(model, X, y, cv=3))


BY_GROUP = selection.GroupKFold(2)
SEARCH = selection.GridSearchCV(KNeighborsClassifier(), {"n_neighbors": [1, 15]}, cv=BY_GROUP)


@pytest.mark.parametrize(
    "model",
    [
        SEARCH,
        make_pipeline(iw.IntervalFeatures(), SEARCH),
        CalibratedClassifierCV(GaussianNB(), cv=BY_GROUP),
        selection.GridSearchCV(iw.IFDA(), {"delta": [0.1]}, cv=BY_GROUP),
    ],
    ids=["search", "in a pipeline", "calibration", "search of IFDA"],
)
def test_groups_reach_a_model_that_asks_for_them(model):
    assert on(model, groups="site").diagnostics.accuracy > 0.7
    with pytest.raises(ValueError, match=r"could not be fitted.*groups"):
        on(model)


def test_compare_gives_a_search_the_groups_of_its_fold():
    expected = [
        clone(SEARCH).fit(FEATURES.iloc[a], y[a], groups=SITES[a]).score(FEATURES.iloc[b], y[b])
        for a, b in selection.GroupKFold(4).split(X, y, SITES)
    ]
    assert np.allclose(compared(SEARCH, groups=SITES), expected)


def test_out_of_fold_results_hold_out_stretches_of_time():
    day = np.arange(N)
    # The value drifts, and the class changes every 12 days. Only a neighbour in time tells it.
    table = iw.from_centres(day[:, None] * 1.0, np.ones((N, 1))).assign(kind=day // 12 % 2, day=day)
    nearest = KNeighborsClassifier(1)
    shuffled = table.sample(frac=1, random_state=0)
    state = on(nearest, shuffled, time="day")
    expected = selection.cross_val_predict(
        nearest, day[:, None], table["kind"], cv=selection.KFold(5)
    )
    assert list(state.diagnostics.table["predicted"].sort_index()) == list(expected)
    assert state.diagnostics.accuracy < 0.6 < 0.8 < on(nearest, shuffled).diagnostics.accuracy
    ran = {}
    exec(state.to_code(), ran)
    pd.testing.assert_frame_equal(ran["report"].table, state.diagnostics.table)


class NumbersOnly(ClassifierMixin, BaseEstimator):
    """This has XGBoost's restriction on labels, so that the tests need not install XGBoost."""

    def fit(self, X, y):
        self.classes_ = np.arange(len(set(y)))
        if set(y) != set(self.classes_):
            raise ValueError("Invalid classes inferred from unique values of `y`.")
        self.model_ = GaussianNB().fit(X, y)
        return self

    def predict(self, X):
        return self.model_.predict(X)

    def predict_proba(self, X):
        return self.model_.predict_proba(X)


def test_a_model_that_needs_numbered_classes_takes_text_labels():
    pd.testing.assert_frame_equal(
        on(NumbersOnly()).diagnostics.table, on(GaussianNB()).diagnostics.table
    )
    for scoring in ("accuracy", "roc_auc"):
        expected = selection.cross_val_score(GaussianNB(), FEATURES, y, cv=3, scoring=scoring)
        assert np.allclose(compared(NumbersOnly(), cv=3, scoring=scoring), expected)


def test_a_default_stack_works():
    stack = StackingClassifier([("bayes", GaussianNB()), ("near", KNeighborsClassifier())])
    expected = clone(stack).fit(FEATURES, y).predict_proba(FEATURES)
    assert np.allclose(on(stack).model.predict_proba(X), expected)
