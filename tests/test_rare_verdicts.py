"""Scores and verdicts where a class is rare, in compare, IFDACV and Tune. All data is simulated."""

import numpy as np
import pandas as pd
import pytest
from sklearn import model_selection as selection
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.dummy import DummyClassifier
from sklearn.metrics import recall_score

import ifda_widgets as iw
from benchmarks import gaps as benchmark
from ifda_widgets.charts.figures.comparison import comparison_figure
from ifda_widgets.charts.figures.scores import tuning_figure
from ifda_widgets.common.messages import collecting
from ifda_widgets.models.gaps import PairedScores

QUICK = {"deltas": [0.1], "n_components": [1], "progress": False}
BALANCED = "balanced_accuracy"
MACHINES = np.arange(360) // 30


def machines(faulty, each=10):
    """Twelve machines of 30 rows, of which the first ``faulty`` have ``each`` faults."""
    rng = np.random.default_rng(0)
    is_fault = (faulty > MACHINES) & (np.arange(360) % 30 < each)
    X = iw.from_centres(rng.normal(size=(360, 1)) + 2 * is_fault[:, None], rng.random((360, 1)))
    return X, np.where(is_fault, "fault", "sound")


def by_class_then_fold(model, X, y, splits):
    """The manual's recipe: each class's mean recall over the folds that test it, averaged."""
    recalls = []
    for train, test in splits:
        predicted = model.fit(X.iloc[train], y[train]).predict(X.iloc[test])
        present = np.unique(y[test])
        found = recall_score(y[test], predicted, labels=present, average=None)
        recalls.append(pd.Series(found, present))
    assert min(map(len, recalls)) == 1
    return pd.DataFrame(recalls).mean().mean()


@pytest.mark.parametrize("folds", [4, 12])
def test_a_class_is_scored_in_the_folds_that_test_it(folds):
    X, y = machines(2)
    splits = list(selection.GroupKFold(folds).split(X, y, MACHINES))
    options = {"cv": splits, "scoring": BALANCED, **QUICK}
    with collecting() as said:
        table = iw.compare(
            X, y, groups=MACHINES, priors="equal", others={"Sound": DummyClassifier()}, **options
        )
    assert table.attrs["baseline"] == table.loc["Sound", "mean"] == 0.5
    assert table["mean"].idxmin() == "Sound"
    lda = LinearDiscriminantAnalysis(priors=[0.5, 0.5])
    expected = by_class_then_fold(lda, iw.centres(X), y, splits)
    assert table.loc["LDA on centres", "mean"] == pytest.approx(expected)
    assert np.allclose(table.filter(like="fold").mean(axis=1), table["mean"])
    assert any("'fault' is tested in only 2 of the groups" in words for words in said)
    assert table[["gap_low", "gap_high"]].isna().all(axis=None)
    search = iw.IFDACV(**options).fit(X, y, MACHINES)
    assert search.best_score_ == pytest.approx(by_class_then_fold(iw.IFDA(0.1), X, y, splits))


def test_what_is_resampled_adds_up_to_the_score():
    codes = (machines(6)[1] == "sound").astype(int)
    splits = list(selection.LeaveOneGroupOut().split(codes, codes, MACHINES))
    paired = PairedScores.of(splits, codes, MACHINES, False, BALANCED)
    hits = np.random.default_rng(0).random(360) < np.where(codes, 0.9, 0.4)
    points = sum(paired.points(test, np.array([hits[test], test >= 0])) for _, test in splits)
    expected = pd.Series(hits).groupby([codes, MACHINES]).mean().groupby(level=0).mean().mean()
    assert points[0].sum() / points[1].sum() == pytest.approx(expected)


def test_another_score_by_class_warns_where_a_fold_lacks_a_class():
    X, y = machines(2)
    with pytest.warns(iw.DataWarning, match="no row of class 'fault'.*balanced_accuracy"):
        iw.IFDACV(cv=selection.GroupKFold(4), scoring="f1_macro", **QUICK).fit(X, y, MACHINES)


@pytest.mark.parametrize("priors", [None, "equal", {"fault": 1, "sound": 2}])
def test_accuracy_gives_no_verdict_on_models_that_favour_a_rare_class(priors):
    X, y = machines(12, each=1)
    with collecting() as said:
        table = iw.compare(X, y, cv=4, priors=priors, **QUICK)
    words = table.attrs["no_verdict"]
    assert words in said and "'fault'" in words and "balanced accuracy" in words
    assert table["gap"].notna().all() and table["gap_low"].isna().all()
    figure = comparison_figure(table, "")
    assert words in figure.sentence and "clearly" not in figure.sentence
    assert not figure.data["means"]["behind"].any()


@pytest.mark.parametrize(("priors", "scoring"), [("empirical", "accuracy"), ("equal", BALANCED)])
def test_the_score_that_suits_the_priors_gives_a_verdict(priors, scoring):
    table = iw.compare(*machines(12, each=1), cv=4, priors=priors, scoring=scoring, **QUICK)
    assert table["gap_low"].notna().all() and "no_verdict" not in table.attrs


def tuned(X, y, groups=None, **options):
    search = iw.IFDACV([0, 0.1, 0.2], progress=False, **options).fit(X, y, groups)
    return tuning_figure(search.scores_, (search.delta_, 1), "", gaps=search.gaps_)


def test_the_tuning_map_has_dots_only_where_the_scores_can_tell():
    X, y = machines(12)
    enough = tuned(X, y, MACHINES % 6)
    assert enough.data["cells"]["close"].any()
    few = tuned(X, y, MACHINES % 5)
    assert few.sentence.endswith("The 5 groups are too few to tell the settings apart.")
    rare = tuned(*machines(12, each=1))
    assert rare.sentence.endswith("Score by balanced accuracy, with equal priors and no costs.")
    for figure in (few, rare):
        assert not figure.data["cells"]["close"].any() and "95%" not in figure.note
    for figure in (enough, few, rare):
        assert "optimistic, since it was picked as the best of 3." in figure.sentence
    assert "optimistic" not in iw.charts.tuning(iw.IFDACV(cv=2, **QUICK).fit(X, y)).to_json()


@pytest.mark.slow
def test_the_benchmark_shows_why_the_verdict_is_withheld():
    def rate(name):
        design = benchmark.RARE_DESIGNS[name]
        return np.mean([benchmark.trial(design, seed)["two equal"] for seed in range(40)])

    assert rate("20 in 2,000, accuracy") > 0.2
    assert rate("20 in 2,000, balanced") <= 0.1
