import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from sklearn.base import clone
from sklearn.model_selection import GroupKFold

import ifda_widgets as iw
from ifda_widgets.models import classifier
from tests.problems import random_problem

X, y = random_problem(5, p=3, n=90, g=3)
GROUPS = np.arange(90) // 15
MODELS = [
    iw.IFDA(0.1, farness="held_out"),
    iw.IFDA(0.1, 3, "usual", rule="mahalanobis", priors=[1, 2, 4], farness="held_out"),
    iw.IntervalQDA([1, 2, 4]),
]


def farness(model, table=X, labels=y):
    return model.diagnose(table, labels).table["farness"].to_numpy()


@pytest.mark.parametrize("groups", [None, GROUPS, pd.Series(GROUPS).map("site {}".format)])
@pytest.mark.parametrize("model", MODELS, ids=repr)
def test_each_row_is_measured_by_a_model_that_saw_neither_it_nor_its_group(model, groups):
    # Each class has 30 rows, dealt in turn to ten folds; six groups make six folds.
    folds = np.arange(90) // 3 % 10 if groups is None else GROUPS
    held_out = np.empty((90, 3))
    for fold in set(folds):
        held = folds == fold
        held_out[held] = clone(model).fit(X[~held], y[~held]).distances(X[held])
    fitted = clone(model).fit(X, y, groups)
    expected = iw.Diagnostics.from_distances(held_out, y, fitted.distances(X), y)
    assert np.allclose(farness(fitted), expected.table["farness"])
    papers = clone(model).set_params(farness="training").fit(X, y, groups)
    assert np.array_equal(papers.distances(X), fitted.distances(X))
    assert not np.allclose(farness(papers), farness(fitted), atol=0.01)


@pytest.mark.parametrize("kind", [iw.IFDA, iw.IntervalQDA])
def test_about_the_promised_share_of_new_rows_is_flagged(kind):
    shares = {"training": [], "held_out": []}
    for seed in range(4):
        table, labels = random_problem(seed, p=12, n=1060, g=2)
        for setting, found in shares.items():
            model = kind(farness=setting).fit(table[:60], labels[:60])
            found.append((farness(model, table[60:], labels[60:]) > 0.95).mean())
    assert 0.01 < np.mean(shares["held_out"]) < 0.09 < np.mean(shares["training"]), shares


def test_the_defaults():
    assert iw.IFDA().farness == iw.IFDACV().farness == "training"
    assert iw.IntervalQDA().farness == "held_out"


def test_a_class_in_one_group_is_held_out_by_rows_and_says_so():
    model = iw.IntervalQDA().fit(X, y, np.where(y == 1, 99, GROUPS))
    for each in (model, pickle.loads(pickle.dumps(model))):
        with pytest.warns(iw.DataWarning, match="Class 1 lies in too few groups"):
            assert 0.3 < farness(each)[y == 1].mean() < 0.7


@pytest.mark.parametrize("groups", [GROUPS[1:], "site", np.zeros((90, 2))])
def test_bad_groups_are_named(groups):
    with pytest.raises(ValueError, match=r"groups must be one column.*90 rows"):
        iw.IntervalQDA().fit(X, y, groups)


def test_a_search_hands_its_groups_on():
    search = iw.IFDACV([0.1], [2], GroupKFold(3), progress=False, farness="held_out")
    expected = farness(clone(MODELS[0]).fit(X, y, GROUPS))
    assert np.allclose(farness(search.fit(X, y, GROUPS)), expected)


@pytest.mark.parametrize("model", MODELS[1:], ids=repr)
def test_what_changes_after_the_fit_does_not_reach_a_late_calibration(model, monkeypatch):
    table, labels, groups, priors = X.copy(), y.copy(), GROUPS.copy(), np.array([1.0, 2, 4])
    late = clone(model).set_params(priors=priors).fit(table, labels, groups)
    table["x1"], labels[:], groups[:], priors[0] = X["x2"], 0, 0, 1000
    late.set_params(farness="training")
    monkeypatch.setattr(classifier, "MOST_HELD", 0)  # So the second is calibrated within fit.
    assert np.array_equal(farness(late), farness(clone(model).fit(X, y, GROUPS)))


def test_a_model_stored_in_format_2_still_opens():
    """The file holds ``MODELS[0]``, fitted to these simulated rows and groups. Never rewrite it."""
    model = pickle.loads((Path(__file__).parent / "stored" / "model_format_2.pickle").read_bytes())
    assert model.get_params() == MODELS[0].get_params()
    assert np.allclose(farness(model), farness(clone(model).fit(X, y, GROUPS)))
