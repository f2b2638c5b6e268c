import joblib
import numpy as np
import pytest
from sklearn import model_selection as selection
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis

import ifda_widgets as iw
from ifda_widgets.models import ifda, training
from tests.problems import random_problem

X, codes = random_problem(11, p=4, n=160, g=3)
y, GROUPS = np.array(list("abc"))[codes], np.arange(160) // 8
GRID = {"delta": [0.0, 0.05, 0.25], "n_components": [1, 2, 4]}


@pytest.mark.parametrize(
    ("cv", "scoring", "settings"),
    [
        (3, None, {}),
        (selection.GroupKFold(3), "f1_macro", {"orthogonality": "usual"}),
        (selection.TimeSeriesSplit(3), None, {"rule": "mahalanobis", "priors": [1, 2, 3]}),
        (selection.KFold(5), "balanced_accuracy", {}),
        (selection.KFold(5), "balanced_accuracy", {"rule": "mahalanobis"}),
        (3, "roc_auc_ovr", {"rule": "mahalanobis"}),
    ],
)
def test_scores_equal_a_plain_grid_search(cv, scoring, settings):
    groups = GROUPS if isinstance(cv, selection.GroupKFold) else None
    ours = iw.IFDACV(*GRID.values(), cv=cv, scoring=scoring, **settings).fit(X, y, groups)
    plain = selection.GridSearchCV(iw.IFDA(**settings), GRID, cv=cv, scoring=scoring).fit(
        X, y, groups=groups
    )
    assert np.allclose(ours.scores_.values.ravel(), plain.cv_results_["mean_test_score"])
    assert ours.scores_.loc[ours.delta_, ours.n_components_] == pytest.approx(plain.best_score_)
    refit = iw.IFDA(ours.delta_, ours.n_components_, **settings).fit(X, y)
    assert (ours.predict(X) == refit.predict(X)).all()
    assert ours.explain(X[:1]).equals(refit.explain(X[:1]))
    assert ours.best_params_ == {"delta": refit.delta, "n_components": refit.n_components}
    assert ours.feature_names_in_.tolist() == X.columns.tolist()
    theirs = {key: value for key, value in plain.cv_results_.items() if "_time" not in key}
    assert ours.cv_results_.keys() == theirs.keys()
    assert ours.cv_results_["params"] == theirs.pop("params")
    # Means that differ by rounding alone share a rank here, but not in scikit-learn.
    means = theirs["mean_test_score"]
    theirs["rank_test_score"] = [1 + (means > mean + 1e-12).sum() for mean in means]
    for key, values in theirs.items():
        assert np.allclose(ours.cv_results_[key], np.array(values, float)), key


def test_the_default_is_the_papers_protocol_with_no_repeated_work(count_calls):
    scatters, solves = count_calls(training, "scatter"), count_calls(ifda, "find_directions")
    shares = []
    search = iw.IFDACV(progress=shares.append).fit(X.iloc[:, :2], y)
    assert search.split_scores_.shape == (30, 26, 2)
    assert search.scores_.index.tolist() == pytest.approx(np.arange(26) / 100)
    assert len(scatters) == 30 + 2  # The splits, then checking and refitting the whole table.
    assert len(solves) == 30 * 26 + 1
    assert shares == pytest.approx(np.arange(1, 31) / 30)


@pytest.mark.slow
def test_a_dask_cluster_gives_the_same_answer():
    from distributed import Client, LocalCluster

    search = iw.IFDACV(*GRID.values(), cv=4, progress=False)
    expected = search.fit(X, y).split_scores_
    with (
        LocalCluster(n_workers=1, host="127.0.0.1", dashboard_address=None) as cluster,
        Client(cluster) as client,
        joblib.parallel_config(backend="dask"),
    ):
        assert np.array_equal(search.set_params(n_jobs=-1).fit(X, y).split_scores_, expected)
        assert client.run_on_scheduler(lambda dask_scheduler: dask_scheduler.n_tasks) > 0


def test_the_comparison_uses_the_same_folds_for_all():
    cv = selection.StratifiedKFold(3, shuffle=True, random_state=1)
    table = iw.compare(X, y, cv=cv, deltas=[0.1], n_components=[2], progress=False)
    both = np.hstack([iw.centres(X), np.log(iw.ranges(X))])
    expected = [
        selection.cross_val_score(model, features, y, cv=cv)
        for model, features in (
            (iw.IFDA(0.1, 2), X),
            (iw.IFDA(0.1, 2, rule="mahalanobis", priors="empirical"), X),
            (LinearDiscriminantAnalysis(), iw.centres(X)),
            (LinearDiscriminantAnalysis(), both),
        )
    ]
    assert np.allclose(table.filter(like="fold"), expected)
    assert np.allclose(table["mean"], np.mean(expected, 1))
    assert np.allclose(table["std"], np.std(expected, 1, ddof=1))


@pytest.mark.parametrize("options", [{"groups": GROUPS}, {"cv": selection.TimeSeriesSplit(2)}])
def test_the_comparison_survives_zero_widths(options):
    table = iw.compare(X.assign(x1=iw.centres(X)["x1"]), y, deltas=[0.1], progress=False, **options)
    assert (table["mean"] > 0.4).all()
