import pickle
import pickletools
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.special import softmax
from scipy.stats import multivariate_t

import ifda_widgets as iw
from ifda_widgets.common.messages import collecting
from ifda_widgets.models.training import Training
from tests.problems import random_problem, reference

X, y = random_problem(3, p=3, n=120, g=3)
C, R = iw.centres(X), iw.ranges(X)
MODEL = iw.IntervalQDA().fit(X, y)


@pytest.mark.parametrize("case", reference("quadratic"))
def test_the_distances_are_the_references(case):
    with collecting():
        model = iw.IntervalQDA().fit(case["bounds"], case["labels"])
    np.testing.assert_allclose(model.distances(case["new_bounds"]), case["distances"], rtol=1e-8)


@pytest.mark.parametrize(
    ("priors", "weights"),
    [("empirical", [40, 20, 10]), ("equal", [1, 1, 1]), ({2: 5, 0: 1, 1: 2}, [1, 2, 5])],
)
def test_the_probabilities_are_tempered_student_posteriors(priors, weights):
    rows = np.r_[0:120:3, 1:60:3, 2:30:3]
    z, labels, m = np.hstack([C, np.log(R)])[rows], y[rows], 6
    classes = [z[labels == k] for k in range(3)]
    scatters = [np.cov(part.T) * (len(part) - 1) for part in classes]
    within, freedom = sum(scatters), len(rows) - 3
    pooled = (within + m * np.diag(within.diagonal()) / freedom) / (freedom + m)
    logs = []
    for part, scatter, weight in zip(classes, scatters, weights, strict=True):
        covariance = (scatter + 10 * m * pooled) / (len(part) - 1 + 10 * m)
        logs.append(multivariate_t(part.mean(0), 0.8 * covariance, 10).logpdf(z) + np.log(weight))
    model = iw.IntervalQDA(priors).fit(X.iloc[rows], labels)
    assert np.allclose(model.predict_proba(X.iloc[rows]), softmax(0.75 * np.array(logs), axis=0).T)


def test_units_offsets_and_column_order_change_nothing():
    scale = np.array([1e-6, 1, 1e6])
    moved = iw.from_centres((C + 1e4) * scale, R * scale).iloc[:, ::-1]
    model = iw.IntervalQDA().fit(moved, y)
    assert np.allclose(model.distances(moved), MODEL.distances(X))
    parts = MODEL.explain(X[:1])
    assert np.allclose(model.explain(moved[:1]).loc[parts.index], parts)


def test_the_parts_add_up_and_ldac_marks_the_errors():
    distances, predicted = MODEL.distances(X), MODEL.predict(X)
    assert 0 < (predicted != y).sum() < 30
    assert ((MODEL.diagnose(X, y).table["ldac"] > 0.5) == (predicted != y)).all()
    for row in range(10):
        parts = MODEL.explain(X.iloc[[row]])
        assert parts.columns.tolist() == np.argsort(distances[row])[:2].tolist()
        assert (parts >= 0).all(axis=None)
        assert np.allclose(parts.sum(), np.sort(distances[row])[:2] ** 2)
    with pytest.raises(ValueError, match="one row"):
        MODEL.explain(X[:2])


@pytest.mark.parametrize("part", ["centre", "range"])
@pytest.mark.parametrize("variable", X.columns)
def test_the_explanation_blames_what_was_changed(variable, part):
    centres, ranges = C[:1].copy(), R[:1].copy()
    if part == "centre":
        centres[variable] += 50
    else:
        ranges[variable] *= 1e5
    parts = MODEL.explain(iw.from_centres(centres, ranges))
    assert parts.idxmax().tolist() == [(variable, part)] * 2


AWKWARD = {
    "class of one": (X, [*y[:-1], 7], "Class 7 has one row"),
    "two rows": (X[:2], y[:2], "one row"),
    "some zero widths": (iw.from_centres(C, R.where(R.median() < R, 0)), y, None),
    "named points": (C, y, None),
    "bare points": (C.to_numpy(), y, "set_output"),
    "constant": (X.assign(z=0.1), y, "constant: 'z'"),
    "constant in each class": (X.assign(z=y), y, "give the answer away"),
    "one row alone differs": (pd.DataFrame({"z": np.arange(120) == 0}), y, None),
    "duplicated": (X.assign(z=X["x1"]), y, None),
    "more variables than rows": (*random_problem(2, p=14, n=9, g=3), None),
}


@pytest.mark.parametrize("name", AWKWARD)
def test_awkward_data_gives_finite_results_and_names_the_cause(name):
    table, labels, cause = AWKWARD[name]
    with collecting() as notes:
        model = iw.IntervalQDA().fit(table, labels)
    assert cause in " ".join(notes) if cause else not notes
    with collecting():
        report = model.diagnose(table, labels)
    assert np.isfinite(report.table.select_dtypes("number")).all(axis=None)
    assert np.allclose(model.explain(table[:1]).sum(), np.sort(model.distances(table)[0])[:2] ** 2)
    assert name == "one row alone differs" or report.accuracy > 0.6


def test_a_constant_variable_is_ignored_even_where_a_new_row_differs():
    constant = iw.from_centres(C.assign(z=0.1), R.assign(z=0.3))
    with pytest.warns(iw.DataWarning, match="'z'"):
        model = iw.IntervalQDA().fit(constant, y)
    assert np.allclose(model.distances(X.assign(z=99.0)), MODEL.distances(X))


@pytest.mark.parametrize("settings", [{"priors": [1, 2]}, {"priors": "flat"}, {"farness": "cv"}])
def test_a_bad_setting_is_named(settings):
    with pytest.raises(ValueError, match=next(iter(settings))):
        iw.IntervalQDA(**settings).fit(X, y)


def test_a_fit_to_validated_rows_warns_and_outlives_a_change_to_its_priors():
    priors = {0: 1, 1: 1, 2: 1}
    model = iw.IntervalQDA(priors=priors)
    with collecting() as notes:
        model.fit_training(Training.from_table(X.assign(z=1), y))
    priors[0] = 50
    assert notes == ["Left out because constant: 'z'."]
    assert np.allclose(model.distances(X.assign(z=1)), MODEL.distances(X))


def test_a_pickle_keeps_everything_and_names_no_inner_class():
    stored = pickle.dumps(MODEL)
    pd.testing.assert_frame_equal(
        pickle.loads(stored).diagnose(X, y).table, MODEL.diagnose(X, y).table
    )
    words = [word for _, word, _ in pickletools.genops(stored) if "ifda_widgets" in str(word)]
    assert words == ["ifda_widgets.models.qda"]
    with pytest.raises(ValueError, match="Upgrade"):
        iw.IntervalQDA().__setstate__({**MODEL.__getstate__(), "_format": 99})


def test_a_model_stored_in_format_1_still_opens():
    """The file holds this module's ``MODEL``, fitted to simulated rows. Never rewrite it."""
    model = pickle.loads((Path(__file__).parent / "stored" / "qda_format_1.pickle").read_bytes())
    pd.testing.assert_frame_equal(model.diagnose(X, y).table, MODEL.diagnose(X, y).table)
    pd.testing.assert_frame_equal(model.explain(X[:1]), MODEL.explain(X[:1]))
