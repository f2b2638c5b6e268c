import numpy as np
import pytest
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.dummy import DummyClassifier
from sklearn.model_selection import GroupKFold, StratifiedKFold, cross_val_score
from sklearn.neighbors import KNeighborsClassifier
from sklearn.pipeline import make_pipeline

import ifda_widgets as iw
from tests.problems import matrices

SIMULATED = iw.datasets.make_simulation("B", prior=0.1, n=400)
X, y = SIMULATED[["x1", "x2", "x3"]], SIMULATED["class"]
CV = StratifiedKFold(4, shuffle=True, random_state=1)
NEIGHBOURS = make_pipeline(iw.IntervalFeatures(), KNeighborsClassifier())
MALLOWS = "IFDA, Mallows rule"
MODELS = [MALLOWS, "IFDA, Mahalanobis rule", "LDA on centres", "LDA on centres and log ranges"]


def compare(table=X, **options):
    fixed = {"cv": CV, "deltas": [0.1], "n_components": [1], "progress": False}
    return iw.compare(table, y, **fixed | options)


def folds(table):
    return table.filter(like="fold")


def test_without_priors_the_footing_is_uneven_and_imbalance_brings_a_warning():
    with pytest.warns(iw.DataWarning, match=r"imbalanced \(40 to 360 rows\).*priors='empirical'"):
        uneven = compare()
    assert uneven.index.tolist() == list(MODELS)
    assert uneven["mean"].idxmin() == MALLOWS
    assert np.array_equal(folds(uneven)[:1], folds(compare(priors="equal"))[:1])
    assert np.array_equal(folds(uneven)[1:], folds(compare(priors="empirical"))[1:4])
    assert "equal priors for the Mallows rule" in uneven.attrs["footing"]


@pytest.mark.parametrize(
    ("priors", "shares", "scoring", "words"),
    [
        ("equal", [0.5, 0.5], "balanced_accuracy", "equal priors"),
        ("empirical", None, "accuracy", "the classes' shares"),
        ({2: 3, 1: 1}, [0.25, 0.75], "f1_macro", "the given priors"),
        (np.array([1, 3]), [0.25, 0.75], "accuracy", "the given priors"),
    ],
)
def test_with_priors_every_model_has_them(priors, shares, scoring, words):
    table = compare(priors=priors, scoring=scoring)
    rivals = [
        (iw.IFDA(0.1, 1, rule="mahalanobis", priors=priors), X),
        (LinearDiscriminantAnalysis(priors=shares), iw.centres(X)),
        (LinearDiscriminantAnalysis(priors=shares), np.c_[iw.centres(X), np.log(iw.ranges(X))]),
        (iw.IntervalQDA(priors), X),
        (DummyClassifier(), iw.centres(X)),
    ]
    *expected, baseline = [cross_val_score(*pair, y, cv=CV, scoring=scoring) for pair in rivals]
    assert table.index.tolist() == [*MODELS, "IntervalQDA"]
    assert np.allclose(folds(table)[1:], expected)
    assert table.attrs["baseline"] == pytest.approx(baseline.mean())
    assert table.attrs["footing"].startswith(words)
    assert table.attrs["simulated"]


@pytest.mark.parametrize("orthogonality", ["uncorrelated", "usual"])
def test_the_papers_rule_takes_priors_by_the_manuals_formula(orthogonality):
    expected = []
    for train, test in CV.split(X, y):
        model = iw.IFDA(0.1, 2, orthogonality).fit(X.iloc[train], y.iloc[train])
        *_, centres, ranges = matrices(X.iloc[train], y.iloc[train])
        inertia = [a @ centres @ a + 0.1 * abs(a) @ ranges @ abs(a) for a in model.directions_.T]
        price = 2 * np.mean(inertia) / (len(train) - 2) * np.log([3, 1])
        predicted = 1 + (model.distances(X.iloc[test]) ** 2 + price).argmin(1)
        expected.append((predicted == y.iloc[test]).mean())
    table = compare(priors=[1, 3], n_components=[2], orthogonality=orthogonality)
    assert np.allclose(folds(table).loc[MALLOWS], expected)


def test_with_priors_and_no_weight_on_ranges_the_papers_rule_is_lda():
    table = folds(compare(priors=[1, 2], deltas=[0]))
    assert np.allclose(table.loc[MALLOWS], table.loc["LDA on centres"])


def test_others_run_on_the_same_folds_and_stay_unfitted():
    groups, cv = np.arange(400) % 7, GroupKFold(3)
    table = compare(cv=cv, groups=groups, priors="empirical", others={"Near": NEIGHBOURS})
    expected = cross_val_score(NEIGHBOURS, X, y, cv=cv, groups=groups)
    assert np.allclose(folds(table).loc["Near"], expected)
    assert not hasattr(NEIGHBOURS[0], "floors_")
    assert table.attrs["footing"].endswith("own priors for 'Near'")


def test_others_that_may_stand_on_another_footing_bring_a_warning():
    with pytest.warns(iw.DataWarning, match="priors do not reach 'Near'"):
        compare(priors="equal", others={"Near": NEIGHBOURS})


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"priors": {1: 1}}, "priors must be.*each of 1, 2"),
        ({"others": [NEIGHBOURS]}, "others must map names"),
        ({"others": {"Near": KNeighborsClassifier}}, "others must map names"),
        ({"others": {MALLOWS: NEIGHBOURS}}, "repeats the built-in name"),
        ({"others": {"Near": KNeighborsClassifier(0)}}, r"others\['Near'\] could not be fitted"),
    ],
)
def test_a_bad_setting_is_named(options, message):
    with pytest.raises(ValueError, match=message):
        compare(**options)


def test_a_scorer_that_cannot_score_a_guess_leaves_no_baseline():
    def margin(model, rows, labels):
        return np.mean((model.decision_function(rows) > 0) == (labels == 2))

    table = compare(priors="equal", scoring=margin)
    assert np.isnan(table.attrs["baseline"])
    assert np.allclose(folds(table), folds(compare(priors="equal")))


def test_a_table_without_widths_brings_one_warning():
    with pytest.warns(iw.DataWarning, match="width zero") as got:
        compare(iw.centres(X), priors="equal")
    assert len(got) == 1
