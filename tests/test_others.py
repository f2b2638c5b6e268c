"""Users' own classifiers, against scikit-learn's own probabilities."""

import pickle

import numpy as np
import pandas as pd
import pytest
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.ensemble import RandomForestClassifier
from sklearn.linear_model import LogisticRegression
from sklearn.model_selection import LeaveOneGroupOut, cross_val_predict, cross_val_score
from sklearn.naive_bayes import GaussianNB
from sklearn.neighbors import KNeighborsClassifier
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import FunctionTransformer, StandardScaler
from sklearn.svm import LinearSVC

import ifda_widgets as iw
from ifda_widgets.analysis.saved import work_bytes
from ifda_widgets.explorer.readouts import Headline
from tests.test_edits import TEST, TRAIN, VARIABLES, assert_same_report
from tests.test_file_limits import unzipped
from tests.widget_tools import choose, errors_on_screen, labelled, open_every_tab, send

X, Y = TRAIN[VARIABLES], TRAIN["kind"]
BAYES = make_pipeline(iw.IntervalFeatures(), GaussianNB())
State = iw.widgets.State


def on(estimator, table=TRAIN, **options):
    return State(table, "kind", others={"Mine": estimator}, classifier="Mine", **options)


def pac(probabilities, labels):
    """The probability of the alternative class."""
    is_own = np.asarray(labels)[:, None] == np.unique(Y)
    own = probabilities[is_own]
    other = np.where(is_own, 0, probabilities).max(axis=1)
    return other / (own + other)


@pytest.mark.parametrize("estimator", [BAYES, GaussianNB()])
def test_ldac_is_the_classifiers_own_and_farness_is_the_quadratic_models(estimator):
    state = on(estimator, test=TEST)
    fitted = make_pipeline(iw.IntervalFeatures(), GaussianNB()).fit(X, Y)
    probabilities = fitted.predict_proba(TEST[VARIABLES])
    table = state.diagnostics.table
    np.testing.assert_allclose(table["ldac"], pac(probabilities, TEST["kind"]), atol=1e-9)
    np.testing.assert_allclose(state.model.predict_proba(TEST), probabilities)
    qda = iw.IntervalQDA().fit(X, Y).diagnose(TEST[VARIABLES], TEST["kind"]).table
    pd.testing.assert_frame_equal(table.filter(like="farness"), qda.filter(like="farness"))
    assert "outliers are those of IntervalQDA" in iw.widgets.Status(state).content["remark"]
    assert list(pickle.loads(pickle.dumps(state.model)).predict(X)) == list(fitted.predict(X))


def test_training_rows_are_judged_out_of_fold_with_groups_whole():
    table = TRAIN.assign(plot=np.arange(60) // 12)
    nearest = make_pipeline(iw.IntervalFeatures(), KNeighborsClassifier(1))
    state = on(nearest, table, groups="plot")
    expected = cross_val_predict(nearest, X, Y, groups=table["plot"], cv=LeaveOneGroupOut())
    assert list(state.diagnostics.table["predicted"]) == list(expected)
    assert state.diagnostics.accuracy < 1 == state.model.score(X, Y)
    assert Headline(state).content["note"].endswith("out of fold")


def test_the_users_object_is_left_alone_and_its_clone_is_seeded():
    forest = RandomForestClassifier(3)
    first, second = on(forest), on(forest)
    assert not hasattr(forest, "classes_")
    assert forest.random_state is None
    assert_same_report(first.diagnostics, second.diagnostics)
    model = first.model
    first.update(classifier="ifda", delta=0.2)
    first.classifier = "Mine"
    assert first.model is model


class Fragile(ClassifierMixin, BaseEstimator):
    def __init__(self, fault="fit"):
        self.fault = fault

    def fit(self, X, y):
        if self.fault == "fit":
            raise RuntimeError("no licence")
        self.classes_ = np.unique(y)
        return self

    def predict_proba(self, X):
        return np.full((len(X), 3), np.nan) if self.fault == "nan" else {}["gone"]


@pytest.mark.parametrize(
    ("fault", "words"),
    [("fit", "RuntimeError: no licence"), ("predict", "KeyError: 'gone'"), ("nan", "not a number")],
)
def test_a_failing_classifier_leaves_the_last_good_state(fault, words):
    state = State(TRAIN, "kind", others={"Mine": Fragile(fault)})
    status = iw.widgets.Status(state)
    before = state.snapshot
    with pytest.raises(ValueError, match=words):
        state.classifier = "Mine"
    assert words in status.content["refusal"]
    assert (state.snapshot, state.classifier, status.content["progress"]) == (before, "ifda", 1)


def test_progress_and_the_classifiers_own_warnings_are_shown():
    state = State(TRAIN, "kind", others={"Mine": LogisticRegression(max_iter=1)})
    status = iw.widgets.Status(state)
    shares = []
    status.observe(lambda change: shares.append(change["new"]["progress"]), "content")
    state.classifier = "Mine"
    assert shares[:7] == pytest.approx(np.arange(7) / 6)
    assert any(note.startswith("Mine warns: lbfgs failed") for note in status.content["notes"])


@pytest.mark.parametrize(
    ("others", "words"),
    [
        ({"Mine": LinearSVC()}, "no predict_proba"),
        ({"qda": BAYES}, "built-in name 'qda'"),
        ({1: BAYES}, "must be text"),
        ([BAYES], "must map names"),
        ({"Mine": GaussianNB}, "must map names"),
        ({"Yours": BAYES}, "'ifda', 'qda', 'Yours'"),
    ],
)
def test_bad_others(others, words):
    with pytest.raises(ValueError, match=words):
        State(TRAIN, "kind", others=others, classifier="Mine")


def test_saved_work_records_the_name_alone():
    state = on(BAYES, test=TEST)
    state.relabel("tree 3", "oak")
    content = work_bytes(state.snapshot)
    assert set(unzipped(content)) == {"work.json", "data.parquet", "test.parquet"}
    assert_same_report(
        iw.Explorer.load(content, others={"Mine": BAYES}).diagnostics, state.diagnostics
    )
    with pytest.warns(iw.DataWarning, match="'Mine'.*opens on IFDA"):
        opened = iw.Explorer.load(content)
    assert (opened.classifier, len(opened.edits)) == ("ifda", 1)
    assert "opens on IFDA" in iw.widgets.Status(opened).content["edits"]
    with pytest.raises(ValueError, match=r"^others\['Mine'\] could not be fitted"):
        iw.Explorer.load(content, others={"Mine": Fragile()})


@pytest.mark.parametrize("rows", ["train", "test"])
def test_the_code_builds_the_classifier_and_repeats_the_edits(rows):
    steps = FunctionTransformer(iw.ranges), StandardScaler(), RandomForestClassifier(3)
    table = TRAIN.copy()
    table.loc["tree 9", "girth"] = np.nan
    state = on(make_pipeline(*steps), table, test=0.3, robust=True)
    state.leave_out(["tree 3", "tree 4", "tree 5"])
    state.rows = rows
    ran = {}
    exec(state.to_code(), ran)
    assert_same_report(ran["report"], state.diagnostics)


def test_the_code_asks_for_what_it_cannot_write():
    state = on(make_pipeline(FunctionTransformer(lambda table: iw.centres(table)), GaussianNB()))
    assert "First set `estimator`" in state.to_code()


@pytest.mark.slow
def test_every_view_and_the_report():
    explorer = iw.Explorer(TRAIN, "kind", test=0.3, time="plot", others={"{A} <b>": GaussianNB()})
    labelled(explorer, "More settings").value = True
    choose(explorer, "Classifier", "{A} <b>")
    explorer.selection = ["tree 58"]
    open_every_tab(explorer)
    assert errors_on_screen(explorer) == []
    assert iw.widgets.CentreWidthPlane(explorer).content["sentence"].startswith("{A} <b> has no")
    assert iw.widgets.Coefficients(explorer).unavailable_reason.startswith("{A} <b> has no direc")
    assert "{A} &lt;b&gt;, on intervals" in explorer.to_html(progress=False)


def test_from_probabilities():
    train = cross_val_predict(BAYES, X, Y, method="predict_proba")
    test = (
        make_pipeline(iw.IntervalFeatures(), GaussianNB()).fit(X, Y).predict_proba(TEST[VARIABLES])
    )
    alone = iw.Diagnostics.from_probabilities(train, Y, test, TEST["kind"])
    np.testing.assert_allclose(alone.table["ldac"], pac(test, TEST["kind"]), atol=1e-9)
    assert "farness from the probabilities alone" in iw.charts.class_map(alone, "oak").to_json()
    qda = iw.IntervalQDA().fit(X, Y)
    turned = iw.Diagnostics.from_probabilities(
        train[:, ::-1], Y, test[:, ::-1], None, ["oak", "elm", "ash"], farness_from=qda, X=TEST
    ).table
    # A row without a label is measured against the class that the probabilities give it.
    expected = qda.diagnose(TEST, alone.table["predicted"]).table
    np.testing.assert_allclose(turned["farness"], expected["farness"])


def test_certain_probabilities_stay_finite():
    sure = pd.get_dummies(Y).astype(float)
    with pytest.warns(iw.DataWarning, match="pooled"):
        table = iw.Diagnostics.from_probabilities(sure, Y, sure[:2], ["ash", "ash"]).table
    assert table["ldac"].tolist() == pytest.approx([0, 1], abs=1e-9)
    assert np.isfinite(table.select_dtypes("number")).all().all()


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"probabilities": [[2, 3, 4]]}, "sums to 9 in row 0"),
        ({"probabilities": [[-1, 1, 1]]}, "must be finite and not negative"),
        ({"X": X}, "Give both farness_from"),
        ({"X": X, "farness_from": iw.IntervalQDA().fit(X, Y)}, "X has 60 rows"),
    ],
)
def test_bad_probabilities(change, words):
    given = {"probabilities": [[0.5, 0.5, 0]]} | change
    with pytest.raises(ValueError, match=words):
        iw.Diagnostics.from_probabilities(np.full((60, 3), 1 / 3), Y, **given)


@pytest.mark.slow
def test_compare_has_the_users_classifier_and_follows_the_edits():
    state = State(
        TRAIN.assign(plot=np.arange(60) // 15), "kind", groups="plot", others={"Mine": GaussianNB()}
    )
    panel = iw.widgets.Comparison(state)
    send(labelled(panel, "Compare"), "press")
    chart = panel.children[1]
    expected = cross_val_score(BAYES, X, Y, groups=np.arange(60) // 15, cv=LeaveOneGroupOut())
    assert chart.result_for(state.snapshot).loc["Mine", "mean"] == pytest.approx(expected.mean())
    state.leave_out("tree 3")
    assert chart.result_for(state.snapshot) is None


def test_folds_that_must_split_a_group_bring_a_warning():
    state = on(BAYES, TRAIN.assign(site=Y), groups="site")
    assert any("Mine is judged there on single rows" in note for note in state.snapshot.notes)


def test_labels_that_scikit_learn_refuses():
    bins = pd.cut(Y.map({"ash": 1, "elm": 2, "oak": 3}), [0, 1, 2, 3])
    found = on(BAYES, TRAIN.assign(kind=bins)).diagnostics.table
    np.testing.assert_allclose(found["ldac"], on(BAYES).diagnostics.table["ldac"])
    options = {"cv": 2, "deltas": [0.1], "n_components": 1, "priors": [1, 2, 3], "progress": False}
    pd.testing.assert_frame_equal(iw.compare(X, bins, **options), iw.compare(X, Y, **options))
