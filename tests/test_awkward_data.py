"""Awkward data gives a finite result, with a warning or an error that names the cause."""

import numpy as np
import pandas as pd
import pytest

import ifda_widgets as iw
from ifda_widgets.common.messages import collecting
from tests.problems import random_problem
from tests.widget_tools import errors_on_screen, open_every_tab

X, y = random_problem(2, p=3, n=60, g=3)
C, R = iw.centres(X), iw.ranges(X)
WIDE, FEW = random_problem(2, p=14, n=9, g=3)
NAMES = ["a.b", "T [°C]", "it's", "<b>x</b>", 'q"\\', "datum"]


def extra(centres, ranges):
    return iw.from_centres(C.assign(z=centres), R.assign(z=ranges))


CASES = {
    "one zero width": (iw.from_centres(C, R.mask(R.iloc[0, 0] == R, 0)), y, None),
    "all zero widths": (C, y, "width zero"),
    "all equal widths": (iw.from_centres(C, 0 * R + 2), y, "same width"),
    "one variable": (X[["x1"]], y, None),
    "constant": (extra(0.1, 0.3), y, "constant: 'z'"),
    "constant centres": (extra(0, R["x1"] ** 2), y, "'z' are constant"),
    "constant in each class": (extra(y / 10, 1), y, "'z' are constant"),
    "duplicated": (X.assign(z=X["x1"]), y, "duplicates.*'z'"),
    "collinear": (extra(C["x1"] + C["x2"], R["x1"] + R["x2"]), y, "collinear.*'z'"),
    "collinear centres": (extra(C["x1"] - C["x2"], R["x3"] ** 2), y, "collinear.*'z'"),
    "collinear in each class": (extra(C["x1"] + y, R["x1"]), y, "'z' are constant or collinear"),
    "nearly collinear": (extra(C["x1"] + 1e-4 * np.sin(np.arange(60)), R["x1"]), y, None),
    "more variables than rows": (WIDE, FEW, "more variables"),
    "two rows": (X[:2], y[:2], "one row"),
    "class of one": (X, [*y[:-1], 7], "Class 7 has one row"),
    "identical rows": (X.iloc[np.where(y == 0, 0, np.arange(60))], y, "Class 0 has fewer than 6"),
    "huge": (iw.from_centres(C * 1e6, R * 1e6), y, None),
    "tiny": (iw.from_centres(C * 1e-6, R * 1e-6), y, None),
    "mixed scales": (iw.from_centres(C * [1e-6, 1, 1e6], R * [1e-6, 1, 1e6]), y, None),
    "offset": (iw.from_centres(C + 1e9, R), y, None),
    "fractions as labels": (X, y / 2, None),
    "categorical labels": (X, pd.Categorical.from_codes(y, ["z", "a", "m", "unused"]), None),
    "flags as labels": (X, y > 0, None),
    "duplicate index": (X.set_axis(np.arange(60) // 3), y, None),
    "many rows": (*random_problem(0, n=6000), None),
    "odd names": (X.set_axis(NAMES[:3], axis=1), np.array(NAMES[3:])[y], None),
    "labels alike": (X, np.array(["a", "A", "b"])[y], "letter case"),
}


@pytest.mark.parametrize(
    "settings",
    [{}, {"delta": 0}, {"orthogonality": "usual"}, {"solver": "slsqp"}, {"rule": "mahalanobis"}],
    ids=str,
)
@pytest.mark.parametrize("name", CASES)
def test_the_result_is_finite_and_the_cause_is_named(name, settings):
    table, labels, cause = CASES[name]
    if name == "all zero widths" and settings == {"delta": 0}:
        cause = None
    with collecting() as notes:
        model = iw.IFDA(n_components=table.shape[1], **settings).fit(table, labels)
        report = model.diagnose(table, labels)
    notes = pd.Series([note for note in notes if not note.startswith("SLSQP")], dtype=str)
    assert notes.str.contains(cause).any() if cause else notes.empty, notes.tolist()
    assert np.isfinite(model.directions_).all()
    assert np.isfinite(model.ratios_).all()
    assert np.isfinite(report.table.select_dtypes("number")).all(axis=None)
    assert not report.table.isna().any(axis=None)


@pytest.mark.parametrize("name", CASES)
def test_the_explorer_shows_every_view(name):
    table, labels, _ = CASES[name]
    explorer = iw.Explorer(table.assign(label=labels), "label")
    explorer.update(delta=0.2, selection=[table.index[0]])
    open_every_tab(explorer)
    assert errors_on_screen(explorer) == []
    assert 'id="recording"' in explorer.to_html(live=False)  # Recording refuses any NaN.


@pytest.mark.parametrize("name", ["constant", "duplicated", "offset", "huge", "tiny"])
def test_what_adds_nothing_changes_no_prediction(name):
    table = CASES[name][0]
    with collecting():
        assert np.allclose(
            iw.IFDA().fit(table, y).distances(table), iw.IFDA().fit(X, y).distances(X), atol=1e-4
        )


@pytest.mark.parametrize("rule", ["mallows", "mahalanobis"])
def test_a_variable_that_is_constant_in_each_class_separates_them(rule):
    table = CASES["constant in each class"][0]
    with collecting():
        assert iw.IFDA(rule=rule).fit(table, y).score(table, y) == 1


def test_usual_directions_stay_orthonormal_across_scales():
    directions = (
        iw.IFDA(n_components=3, orthogonality="usual").fit(CASES["mixed scales"][0], y).directions_
    )
    assert np.abs(directions.T @ directions - np.eye(3)).max() < 1e-8


@pytest.mark.parametrize(
    ("value", "words"),
    [(np.nan, "missing"), (np.inf, "infinite"), (-50, "lower bound above"), (1e200, "Rescale")],
)
def test_a_bad_bound_names_its_row_and_variable(value, words):
    table = pd.DataFrame({"t_min": [1.0, 2, 3, 4], "t_max": [2, 3, value, 5]}, index=list("wxyz"))
    with pytest.raises(ValueError, match=f"(?=.*{words})Variable 't' .* row 'y'"):
        iw.IFDA().fit(table, [0, 0, 1, 1])


@pytest.mark.parametrize(
    ("table", "labels", "words"),
    [
        (X, ["a"] * 60, "only one class"),
        (X, [*y[:-1], None], "missing .* row 59"),
        (X, np.arange(60), "identifier"),
        (X, y[:5], "60 rows"),
        (X, [1, "a"] * 30, "mixes kinds"),
        (X.assign(note="text"), y, "'note' holds neither"),
        (0 * C, y, "Every variable is constant"),
        (X[:0], [], "no rows"),
        (X.set_axis(["a", "a", "b"], axis=1), y, "named 'a'"),
    ],
)
def test_what_cannot_be_fitted_says_why(table, labels, words):
    with pytest.raises(ValueError, match=words):
        iw.IFDA().fit(table, labels)


def test_columns_are_matched_by_name_at_prediction():
    model = iw.IFDA().fit(X, y)
    assert np.array_equal(
        model.distances(X[["x3", "x1", "x2"]].assign(label="a")), model.distances(X)
    )
    with pytest.raises(ValueError, match="no variable 'x2'"):
        model.predict(X[["x1", "x3"]])


def test_a_label_unseen_in_training_counts_as_an_error():
    model = iw.IFDA().fit(X[y < 2], y[y < 2])
    with pytest.warns(iw.DataWarning, match="label 2 is unseen"):
        report = model.diagnose(X, y)
    assert report.accuracy == (model.predict(X) == y).mean()
    assert report.confusion().sum(axis=1).tolist() == [20, 20, 20]
    assert (report.table["ldac"][y == 2] == 1).all()
    explorer = iw.Explorer(X.assign(label=y)[y < 2], "label", test=X.assign(label=y))
    explorer.map_class = 2
    open_every_tab(explorer)
    assert errors_on_screen(explorer) == []
