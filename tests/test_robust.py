"""Robust fits: against the reference numbers, and by their properties."""

import json
import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sklearn.model_selection import GridSearchCV, StratifiedKFold, cross_val_score
from sklearn.pipeline import make_pipeline
from sklearn.tree import DecisionTreeClassifier

import ifda_widgets as iw
from ifda_widgets.analysis.summary import summary_lines
from ifda_widgets.common.messages import collecting
from ifda_widgets.core.extensions.fences import WARNING_GAP, Membership, fences
from ifda_widgets.models import training

REFERENCE = json.loads((Path(__file__).parent / "reference" / "robust.json").read_text())
BOUNDS = np.array(REFERENCE["bounds"], dtype=float)
LABELS = np.array(REFERENCE["labels"])
NEW = np.array(REFERENCE["new_bounds"], dtype=float)
KINDS = [iw.IFDA, iw.IntervalQDA]
STORED = Path(__file__).parent / "stored"
quick = settings(max_examples=15, deadline=None, derandomize=True)


def bounds_of(table):
    return np.stack(
        [np.column_stack([table[c].array.left, table[c].array.right]) for c in table], 1
    )


def clean(seed, p, g):
    """A simulated table with short tails, and correlated variables."""
    rng, y = np.random.default_rng(seed), np.arange(120) % g
    centres = rng.normal(size=(120, p)) + rng.normal(size=(120, 1)) + rng.normal(size=(g, p))[y]
    return iw.from_centres(centres, rng.uniform(0.5, 1.5, (120, p)) * (1 + y[:, None] / 2)), y


def spoilt(seed, gaps=0.1):
    """Simulated bounds, with a code in two rows and some gaps."""
    X, y = clean(seed, p=3, g=3)
    bounds, rng = bounds_of(X), np.random.default_rng(seed)
    bounds[rng.random(bounds.shape) < gaps] = np.nan
    bounds[[3, 8], [0, 2], 0] = -99999
    return bounds, np.asarray(y)


def filled(model, bounds):
    result, lines = bounds.copy(), model.screen(bounds)
    variables = lines["variable"].str[1:].astype(int) - 1
    result[lines.index, variables, (lines["bound"] == "upper").astype(int)] = lines["stand_in"]
    return result


@pytest.mark.parametrize("kind", KINDS)
def test_the_fences_and_the_filling_match_the_reference(kind):
    model = kind(robust=True).fit(BOUNDS, LABELS)
    assert np.allclose(model.training_summary_.screen.fences, REFERENCE["fences"], atol=1e-5)
    gross = model.screen(BOUNDS).query("problem == 'gross'")
    expected = [(row, f"x{j + 1}", ["lower", "upper"][k]) for row, j, k in REFERENCE["set_aside"]]
    assert list(zip(gross.index, gross["variable"], gross["bound"], strict=True)) == expected
    assert gross["value"].tolist() == [BOUNDS[tuple(at)] for at in REFERENCE["set_aside"]]
    assert np.allclose(filled(model, NEW), REFERENCE["new_filled"], atol=0.01)


def test_the_warnings_fences_match_the_reference():
    found = [fences(*each.T, Membership(LABELS), WARNING_GAP) for each in BOUNDS.swapaxes(0, 1)]
    assert np.allclose(found, REFERENCE["warning_fences"], atol=1e-5)


def test_one_slip_in_the_smartwatch_is_named_and_fitted_through():
    watch = iw.datasets.load_smartwatch()
    train, test = watch.query("person <= 5"), watch.query("person > 5")
    bounds = bounds_of(train[["x", "y", "z"]])
    assert bounds[0, 1, 1] == pytest.approx(0.41, abs=0.005)
    bounds[0, 1, 1] = 41
    X = iw.from_bounds(bounds[..., 0], bounds[..., 1], ["x", "y", "z"]).set_axis(train.index)
    before = X.copy()
    named = f"'y' has 41 in row {train.index[0]!r}.*Correct them.*na_values=.*robust=True"
    with pytest.warns(iw.DataWarning, match=named):
        plain = iw.IFDA(0.25).fit(X, train["exercise"])
    robust = iw.IFDA(0.25, robust=True).fit(X, train["exercise"])
    assert plain.score(test, test["exercise"]) == pytest.approx(0.701, abs=0.001)
    assert robust.score(test, test["exercise"]) == pytest.approx(0.927, abs=0.001)
    first = robust.diagnose(X, train["exercise"]).table.iloc[0]
    assert (first["replaced"], first["overall_farness"], first["global_outlier"]) == (1, 1, True)
    pd.testing.assert_frame_equal(X, before)


@pytest.mark.parametrize(
    "fit",
    [
        iw.IFDA().fit,
        iw.IntervalQDA().fit,
        iw.IFDACV([0.1], cv=2, scoring="f1_macro", progress=False).fit,
        lambda X, y: iw.compare(X, y, cv=2, deltas=[0.1], priors="equal", progress=False),
    ],
)
def test_every_fit_warns_once_and_strays_hide_neither_each_other_nor_a_code(fit):
    X, y = clean(0, p=2, g=2)
    bounds = bounds_of(X)
    bounds[[1, 2, 3], 0, 0] = -999
    bounds[[4, 5], 0, 1] = 3e4, 7e9
    with pytest.warns(iw.DataWarning, match="Gross") as said:
        fit(bounds, y)
    (warning,) = [str(each.message) for each in said if "Gross" in str(each.message)]
    assert "'x1' has -999, 30000, 7e+09 in 5 rows: 1, 2, 3, 4, …" in warning


@pytest.mark.parametrize("n", [8, 20, 30, 100, 1000, 20_000])
@pytest.mark.parametrize("draw", ["normal", "exponential"])
def test_normal_and_exponential_samples_bring_no_warning(draw, n, recwarn):
    for seed in range(20):
        values = getattr(np.random.default_rng(seed), draw)(size=(n, 2, 2))
        for X in (np.sort(values, axis=2), values[..., 0]):
            iw.IFDA(0).fit(X, np.arange(n) % 2)
    assert not [each for each in recwarn if "Gross" in str(each.message)]


def test_a_slip_outside_a_large_tables_sample_is_found():
    bounds = np.sort(np.random.default_rng(0).normal(size=(30_000, 1, 2)), axis=2)
    bounds[12_347, 0, 1] = 500
    y = np.arange(30_000) % 2
    assert 12_347 not in np.concatenate(Membership(y).samples)
    with pytest.warns(iw.DataWarning, match="has 500 in row 12347,"):
        iw.IFDA().fit(bounds, y)
    assert iw.IFDA(robust=True).fit(bounds, y).screen(bounds).index.tolist() == [12_347]


def test_a_slip_in_a_dozen_rows_is_found():
    X, y = clean(0, p=2, g=2)
    bounds = bounds_of(X)[:12]
    bounds[4, 0, 1] = 100 * bounds[:, 0, 1].max()
    with pytest.warns(iw.DataWarning, match="'x1' has .* in row 4,"):
        iw.IFDA().fit(bounds, y[:12])


def test_a_second_mode_is_not_gross():
    X, y = clean(0, p=2, g=2)
    X["flag"] = 1000 * (np.arange(len(X)) % 5 == 0)
    X["two modes"] = X["flag"] + np.linspace(0, 1, len(X))
    for name in ("flag", "two modes"):
        assert iw.IFDA(robust=True).fit(X[["x1", name]], y).screen(X).empty


@quick
@given(st.integers(0, 999), st.sampled_from(KINDS), st.sampled_from(["training", "held_out"]))
def test_with_nothing_to_set_aside_it_is_the_plain_fit_exactly(seed, kind, farness):
    X, y = clean(seed, p=3, g=3)
    robust, plain = (kind(farness=farness, robust=each).fit(X, y) for each in (True, False))
    assert robust.screen(X).empty
    table = robust.diagnose(X, y).table
    assert not table.pop("replaced").any() and not table.pop("guess").any()
    pd.testing.assert_frame_equal(table, plain.diagnose(X, y).table, check_exact=True)


@quick
@given(st.integers(0, 999), st.sampled_from([1e-6, 1e3, -2.0]))
def test_stand_ins_follow_a_change_of_unit_and_never_cross(seed, unit):
    bounds, y = spoilt(seed)
    before = filled(iw.IFDA(robust=True).fit(bounds, y), bounds)
    assert (before[..., 0] <= before[..., 1]).all() and np.abs(before).max() < 999
    believed = np.abs(bounds) < 999
    assert np.array_equal(before[believed], bounds[believed])
    for each in (bounds, before):
        each[:, 0] = (each[:, 0] * unit + 5 * unit)[:, :: int(np.sign(unit))]
    assert np.allclose(
        filled(iw.IFDA(robust=True).fit(bounds, y), bounds), before, rtol=1e-6, atol=0
    )


@pytest.mark.parametrize("kind", KINDS)
def test_no_label_leaks_into_a_training_rows_diagnostics(kind):
    bounds, y = spoilt(1)
    bounds[:12, :2] = np.nan
    bounds[:12, 2] = bounds[20, 2] = [0, 1]
    assert len(set(y[:12])) > 1
    table = kind(robust=True).fit(bounds, y).diagnose(bounds, y).table
    assert table["predicted"][:12].nunique() == 1
    assert table["replaced"].tolist() == (~(np.abs(bounds) < 999)).sum((1, 2)).tolist()
    assert table["guess"].tolist() == (table["replaced"] > 3).tolist() and table["guess"][:12].all()


def test_rows_that_lost_over_half_are_not_fitted():
    bounds, y = spoilt(2, gaps=0)
    bounds[[3, 8]] = np.nan
    model = iw.IFDA(robust=True).fit(bounds, y)
    expected = iw.IFDA().fit(np.delete(bounds, [3, 8], 0), np.delete(y, [3, 8]))
    assert np.allclose(model.directions_, expected.directions_)


def test_a_search_and_a_comparison_learn_inside_each_fold():
    bounds, y = spoilt(3)
    cv = StratifiedKFold(3)
    search = iw.IFDACV([0, 0.2], [1, 2], cv=cv, progress=False, robust=True).fit(bounds, y)
    grid = {"delta": [0, 0.2], "n_components": [1, 2]}
    expected = GridSearchCV(iw.IFDA(robust=True), grid, cv=cv).fit(bounds, y).cv_results_
    assert np.allclose(search.cv_results_["mean_test_score"], expected["mean_test_score"])
    assert len(search.screen(bounds)) == (~(np.abs(bounds) < 999)).sum()

    tree = make_pipeline(iw.IntervalFeatures(), DecisionTreeClassifier(random_state=0))
    options = {"cv": cv, "deltas": [0.2], "n_components": 2, "priors": "equal", "progress": False}
    with collecting():  # The priors do not reach the tree.
        table = iw.compare(bounds, y, others={"Tree": tree}, robust=True, **options)
    folds = table.filter(like="fold")
    for name, model in (
        ("IFDA, Mallows rule", iw.IFDA(0.2, 2, robust=True)),
        ("IntervalQDA", iw.IntervalQDA("equal", robust=True)),
    ):
        assert np.allclose(folds.loc[name], cross_val_score(model, bounds, y, cv=cv))
    for score, (train, test) in zip(folds.loc["Tree"], cv.split(bounds, y), strict=True):
        whole = filled(iw.IFDA(robust=True).fit(bounds[train], y[train]), bounds)
        assert tree.fit(whole[train], y[train]).score(whole[test], y[test]) == score


@pytest.mark.parametrize("kind", KINDS)
def test_a_pickle_keeps_the_screen_and_names_no_inner_class(kind):
    model = kind(robust=True).fit(BOUNDS, LABELS)
    stored = pickle.dumps(model)
    assert b"screening" not in stored and b"extensions" not in stored
    pd.testing.assert_frame_equal(
        pickle.loads(stored).diagnose(NEW).table, model.diagnose(NEW).table
    )


def test_columns_that_pair_up_may_have_gaps_and_keep_their_other_bound():
    names = [f"x{j}_{side}" for j in (1, 2, 3) for side in ("min", "max")]
    bounds, y = spoilt(4)
    frame = pd.DataFrame(bounds.reshape(len(y), 6), columns=names)
    model = iw.IFDA(robust=True).fit(frame, y)
    assert np.allclose(
        model.distances(frame), iw.IFDA(robust=True).fit(bounds, y).distances(bounds)
    )
    with pytest.raises(ValueError, match=r"'x1' has .* in row \d+.*robust=True"):
        iw.IFDA().fit(frame, y)


def test_what_cannot_be_filled_is_said():
    bounds, y = spoilt(5, gaps=0)
    bounds[y == 1, 1] = np.nan
    with pytest.warns(iw.DataWarning, match="Class 1 lacks the variable 'x2'.*Leave the variable"):
        assert np.isfinite(iw.IFDA(robust=True).fit(bounds, y).distances(bounds)).all()
    bounds[:, 1] = np.nan
    with pytest.raises(ValueError, match=r"variable 'x2'.*Leave the variable out"):
        iw.IFDA(robust=True).fit(bounds, y)
    with pytest.raises(ValueError, match="robust must be one of False, True; got 'yes'"):
        iw.IFDA(robust="yes").fit(bounds, y)
    with pytest.raises(ValueError, match="Fit one with robust=True"):
        iw.IFDA().fit(*clean(0, p=2, g=2)).screen(bounds)


@pytest.mark.parametrize(
    ("name", "kind"), [("model_format_3", iw.IFDA), ("qda_format_2", iw.IntervalQDA)]
)
def test_a_stored_robust_model_still_opens(name, kind):
    """Each file holds a robust fit to the reference's made-up bounds. Never rewrite it."""
    model = pickle.loads((STORED / f"{name}.pickle").read_bytes())
    assert np.allclose(filled(model, NEW), REFERENCE["new_filled"], atol=0.01)
    assert np.allclose(model.distances(NEW), kind(robust=True).fit(BOUNDS, LABELS).distances(NEW))


def test_stored_robust_work_still_opens_with_its_gaps():
    """The file holds the same bounds and labels. Never rewrite it."""
    explorer = iw.Explorer.load(STORED / "work_format_2.ifda")
    expected = iw.IFDA(robust=True).fit(BOUNDS, LABELS).diagnose(BOUNDS, LABELS).table
    assert explorer.robust is True
    pd.testing.assert_frame_equal(explorer.diagnostics.table, expected)


@pytest.mark.parametrize("robust", [False, True])
def test_a_move_of_the_slider_neither_checks_nor_screens_again(robust, count_calls):
    X, y = clean(0, p=3, g=3)
    calls = count_calls(training, "learn_screen" if robust else "find_gross_values")
    state = iw.widgets.State(X.assign(kind=y), "kind", test=0.3, robust=robust)
    for delta in (0.01, 0.2):
        state.delta = delta
    assert len(calls) == 1


@pytest.mark.parametrize(("low", "high"), [(17, 3), (10, 10)])
def test_far_values_on_both_sides_do_not_add_up_to_a_second_mode(low, high):
    X, y = clean(0, p=2, g=3)
    bounds = bounds_of(X)
    bounds[:low, 0] = -9999
    bounds[-high:, 0] = 9999
    assert low + high > 0.15 * len(y)
    assert len(iw.IFDA(robust=True).fit(bounds, y).screen(bounds)) == 2 * (low + high)


@pytest.mark.parametrize("robust", [False, True])
def test_a_code_too_common_to_set_aside_is_named_and_hides_no_stray(robust):
    X, y = clean(0, p=2, g=3)
    bounds = bounds_of(X)
    bounds[:30, 0] = -9999
    bounds[50, 0, 0] = -1e9
    with collecting() as said:
        model = iw.IFDA(robust=robust).fit(bounds, y)
    assert "'x1' has -9999 in 30 rows" in said[-1] and "na_values=" in said[-1]
    assert model.screen(bounds).index.tolist() == [50] if robust else "-1e+09 in row 50" in said[0]


def test_rows_that_are_not_fitted_are_counted():
    bounds, y = spoilt(0, gaps=0)
    bounds[3::3, :2] = np.nan
    X = iw.from_bounds(bounds[..., 0], bounds[..., 1], on_missing="keep")
    snapshot = iw.widgets.State(X.assign(kind=y), "kind", robust=True).snapshot
    assert any("Most rows of class 0" in note and "39 of 120" in note for note in snapshot.notes)
    assert "120 training rows, less 39 that" in dict(summary_lines(snapshot))["Fitted on"]
