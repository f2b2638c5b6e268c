"""Far values that are a class's signal, guessed rows, and gross values in test rows."""

import numpy as np
import pandas as pd
import pytest

import ifda_widgets as iw
from ifda_widgets.common.messages import collecting
from tests.widget_tools import send

w = iw.widgets
KINDS = [iw.IFDA, iw.IntervalQDA]


def sensors(seed, faults=100, n=1000, rise=40):
    """Simulated bounds. Each fault raises the maximum of one of three sensors."""
    rng = np.random.default_rng(seed)
    lower = rng.normal(size=(n, 3))
    bounds = np.stack([lower, lower + rng.uniform(1, 2, (n, 3))], axis=2)
    bounds[np.arange(faults), np.arange(faults) % 3, 1] += rise
    return bounds, np.where(np.arange(n) < faults, "fault", "sound")


def table_of(bounds, labels):
    return iw.from_bounds(bounds[..., 0], bounds[..., 1]).assign(kind=labels)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("faults", [30, 100, 250])
@pytest.mark.parametrize("mirrored", [False, True])
def test_one_classs_habit_brings_no_warning_and_keeps_its_recall(kind, faults, mirrored):
    (bounds, y), (new, truth) = sensors(0, faults), sensors(1, faults)
    if mirrored:
        bounds, new = -bounds[..., ::-1], -new[..., ::-1]
    plain, robust = (kind(robust=each).fit(bounds, y) for each in (False, True))
    assert robust.screen(new).empty
    assert (robust.predict(new) == plain.predict(new)).all()
    assert (robust.predict(new)[truth == "fault"] == "fault").mean() > 0.95


def test_slips_and_codes_are_still_set_aside_beside_a_habit():
    bounds, y = sensors(0)
    bounds[[1, 500, 501], 0, 1] = 4000
    bounds[::40, 1, 0] = -9999
    screened = iw.IFDA(robust=True).fit(bounds, y).screen(bounds)
    assert sorted(screened["value"]) == [-9999] * 25 + [4000] * 3


def test_a_habit_is_found_outside_the_sample_of_a_large_class():
    bounds, y = sensors(0, faults=4500, n=45_000)  # Every third fault is sampled.
    assert iw.IFDA(robust=True).fit(bounds, y).screen(bounds).empty


@pytest.mark.parametrize(
    ("in_class", "elsewhere", "is_code", "is_kept"),
    [
        (10, 0, False, True),
        (9, 0, False, False),  # That is under a tenth of the class.
        (20, 17, False, True),
        (20, 19, False, False),  # That is under ten times the others' share.
        (20, 0, True, False),
    ],
)
def test_what_counts_as_a_habit(in_class, elsewhere, is_code, is_kept):
    bounds, y = sensors(0, rise=0)
    far = np.r_[:in_class, 100 : 100 + elsewhere]
    bounds[far, 0, 1] = 40 if is_code else bounds[far, 0, 1] + 40
    screened = iw.IFDA(robust=True).fit(bounds, y).screen(bounds)
    assert screened.index.tolist() == ([] if is_kept else far.tolist())


def test_the_explorer_neither_advises_a_robust_fit_nor_cuts_the_axes():
    state = w.State(table_of(*sensors(0)), "kind", test=table_of(*sensors(1)))
    status = w.Status(state).content
    assert (status["notes"], status["offer"]) == ([], None)
    assert "beyond the edge" not in w.OriginalSpace(state).content["note"]


@pytest.mark.parametrize("kind", KINDS)
def test_a_robust_fit_warns_if_it_replaces_values_in_most_of_a_class(kind):
    bounds, y = sensors(0, faults=12)  # Four rows for each sensor are too few for a habit.
    with pytest.warns(iw.DataWarning, match="in 12 of the 12 training rows of class 'fault'"):
        kind(robust=True).fit(bounds, y)
    bounds[:6] = bounds[-6:]
    assert len(kind(robust=True).fit(bounds, y).screen(bounds)) == 6


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("method", ["predict", "predict_proba"])
def test_predicting_warns_of_the_rows_that_are_mostly_guessed(kind, method):
    predict = getattr(kind(robust=True).fit(*sensors(0)), method)
    new = sensors(1)[0][-9:]
    new[2, 0] = new[2, 1, 0] = np.nan
    assert len(predict(new)) == 9  # Half of a row's bounds are enough.
    new[5, :2] = np.nan
    new[7, 1:] = 1e6
    with pytest.warns(iw.DataWarning, match=r"in 2 of 9 row\(s\).*guess for 5, 7\."):
        predict(new)


@pytest.mark.parametrize("classifier", ["ifda", "qda"])
def test_gross_values_in_test_rows_and_new_rows_are_named(classifier):
    bounds, y = sensors(0)
    test, new = (sensors(seed)[0] for seed in (1, 2))
    test[[300, 400], 1, 1] = 9999
    new[7, 2, 0] = -5000
    state = w.State(table_of(bounds, y), "kind", test=table_of(test, y), classifier=classifier)
    state.classify(table_of(new, y))
    status = w.Status(state)
    (line,) = status.content["notes"]
    usual = f"lie between {bounds[:, 1].min():.6g} and {bounds[:, 1].max():.6g}."
    assert "2 of the test rows. Variable 'x2' has 9999 in 2 rows: 300, 400," in line
    assert usual in line and "1 of the new rows. Variable 'x3' has -5000 in row 7," in line
    assert sum("Gross values" in note for note in state.snapshot.notes) == 2
    for part, rows in (("new", [7]), ("test", [300, 400]), ("train", [300, 400])):
        state.rows = part
        send(status, "show_rows")
        assert state.selection == rows
    assert state.rows == "test"


def test_the_wifi_warning_stays_for_the_test_rows_and_a_robust_fit_says_what_it_gained(data_dir):
    wifi = iw.datasets.load_wifi()
    train, test = wifi.query("part == 'train'"), wifi.query("part == 'test'")
    points = [f"AP{number}" for number in range(1, 6)]
    has_code = pd.DataFrame({name: wifi[name].array.right == 1e5 for name in points}).any(axis=1)
    assert has_code[528:].sum() == 63
    state = w.State(train, "zone", test=test)
    status = w.Status(state)
    (line,) = status.content["notes"]
    assert line.startswith("Gross values can ruin a fit") and "63 of the test rows" in line
    send(status, "fit_robustly")
    assert "test rows 39.6% → 94.8%" in status.content["imputed"]
    state.delta = 0.25  # Now the two fits differ in more than that.
    assert "→" not in status.content["imputed"]

    state.robust = False
    state.leave_out(list(train.index[has_code[:528]]))
    (line,) = status.content["notes"]
    assert line.startswith("Gross values can give a wrong class to 63 of the test rows")
    send(status, "fit_robustly")
    kept = train[~has_code[:528].to_numpy()]
    with collecting():
        fits = [iw.IFDA(0.25, robust=r).fit(kept[points], kept["zone"]) for r in (False, True)]
    before, after = (fit.score(test, test["zone"]) for fit in fits)
    assert f"test rows {before:.1%} → {after:.1%}" in status.content["imputed"]
    state.undo()
    assert "→" not in status.content["imputed"]
