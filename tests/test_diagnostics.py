import numpy as np
import pandas as pd
import pytest
from sklearn import metrics

import ifda_widgets as iw
from tests.problems import random_problem

X, y = random_problem(5, n=300, g=3)
MODEL = iw.IFDA().fit(X[:150], y[:150])


def test_scores_match_scikit_learn():
    report, predicted = MODEL.diagnose(X[150:], y[150:]), MODEL.predict(X[150:])
    precision, recall, f1, _ = metrics.precision_recall_fscore_support(y[150:], predicted)
    assert 0.4 < report.accuracy == metrics.accuracy_score(y[150:], predicted) < 1
    assert np.allclose([report.precision, report.recall], [precision, recall])
    assert report.macro_f1 == pytest.approx(f1.mean())
    assert report.g_mean == pytest.approx(recall.prod() ** (1 / 3))
    assert (report.confusion().values == metrics.confusion_matrix(y[150:], predicted)).all()


def test_the_outlier_column_takes_the_correct_ones_or_all():
    report = MODEL.diagnose(X, y, tau=0.6)
    outliers = report.table.query("global_outlier")
    correct = (outliers["true"] == outliers["predicted"]).sum()
    assert 0 < report.confusion("correct")["outlier"].sum() == correct < len(outliers)
    assert report.confusion("all")["outlier"].sum() == len(outliers)
    assert report.confusion("all").to_numpy().sum() == len(X)


def test_farness_does_not_depend_on_the_other_rows_diagnosed():
    pd.testing.assert_frame_equal(
        MODEL.diagnose(X[200:203], y[200:203]).table, MODEL.diagnose(X, y).table[200:203]
    )


def test_unlabelled_rows_are_measured_against_their_predicted_class():
    report, as_predicted = MODEL.diagnose(X), MODEL.diagnose(X, MODEL.predict(X))
    assert report.table["true"].isna().all()
    pd.testing.assert_frame_equal(report.table.iloc[:, 1:], as_predicted.table.iloc[:, 1:])
    with pytest.raises(ValueError, match="no labels"):
        report.confusion()
    partly = MODEL.diagnose(X, [*y[:100], *[None] * 200])
    assert partly.accuracy == MODEL.score(X[:100], y[:100])


def test_any_classifiers_distances_can_be_diagnosed():
    distances = MODEL.distances(X)[:, ::-1]
    report = iw.Diagnostics.from_distances(
        distances[:150], y[:150], distances, y, classes=[2, 1, 0]
    )
    pd.testing.assert_frame_equal(report.table, MODEL.diagnose(X, y).table)


def test_a_tie_that_is_lost_counts_as_misclassified():
    train = np.random.default_rng(0).random((20, 2))
    report = iw.Diagnostics.from_distances(
        train, ["a", "b"] * 10, [[1, 1], [1, 1], [1, 3]], ["a", "b", "a"]
    )
    assert (report.table["ldac"] > 0.5).tolist() == [False, True, False]
    assert report.table.loc[2, ["distance", "alternative", "dac"]].tolist() == [1, "b", 3]
    assert report.table["ldac"][2] == pytest.approx(1 / (1 + np.e))


@pytest.mark.parametrize(
    ("distances", "words"), [([[1, -1]], "row 0 for class 'b'"), ([[1, 2, 3]], "2 classes")]
)
def test_bad_distances_are_refused(distances, words):
    with pytest.raises(ValueError, match=words):
        iw.Diagnostics.from_distances(np.ones((4, 2)), list("abab"), distances)
