"""Out-of-fold diagnostics, importance and the bootstrap, against plain loops over fits."""

import numpy as np
import pandas as pd
import pytest
from sklearn.base import clone
from sklearn.ensemble import RandomForestClassifier
from sklearn.model_selection import (
    GroupKFold,
    LeaveOneOut,
    RepeatedStratifiedKFold,
    StratifiedKFold,
    TimeSeriesSplit,
    cross_val_predict,
)

import ifda_widgets as iw
from ifda_widgets.common.messages import collecting
from ifda_widgets.explorer.readouts import Headline
from tests.widget_tools import drawn, errors_on_screen, finished, labelled, send

w = iw.widgets


def simulated(n=240, seed=0):
    """The class shows in the centre of "place" and the width of "spread". "noise" is noise."""
    rng = np.random.default_rng(seed)
    y = np.arange(n) % 2
    centres = rng.normal(size=(n, 3)) + np.outer(y, [1.5, 0, 0])
    ranges = rng.uniform(1, 4, (n, 3)) + np.outer(y, [0, 5, 0])
    X = iw.from_centres(centres, ranges, ["place", "spread", "noise"])
    return X.set_axis([f"r{j}" for j in range(n)]), np.array(["a", "b"])[y]


X, y = simulated(60)
GROUPS = np.arange(60) // 6
MODELS = [
    iw.IFDA(0.02),
    iw.IFDA(rule="mahalanobis", class_weight={"a": 3}),
    iw.IFDA(robust=True),
    iw.IntervalQDA(),
    iw.IFDACV(deltas=[0, 0.25], n_components=[1], cv=2, progress=False),
]


@pytest.mark.parametrize("model", MODELS, ids=repr)
def test_each_row_is_judged_by_a_fit_that_never_saw_it(model):
    cv = StratifiedKFold(3, shuffle=True, random_state=0)
    parts = [
        clone(model).fit(X.iloc[train], y[train]).diagnose(X.iloc[test], y[test], tau=0.9).table
        for train, test in cv.split(X, y)
    ]
    report = iw.cross_diagnose(model, X, y, cv=cv, tau=0.9)
    pd.testing.assert_frame_equal(report.table, pd.concat(parts).loc[X.index], atol=1e-7)


def test_leave_one_out_groups_repeats_and_time():
    model = iw.IFDA(0)
    for cv, groups in [(LeaveOneOut(), None), (GroupKFold(5), GROUPS)]:
        expected = cross_val_predict(model, X, y, cv=cv, groups=groups)
        assert iw.cross_diagnose(model, X, y, groups, cv).table["predicted"].tolist() == [*expected]
    repeated = RepeatedStratifiedKFold(n_splits=3, n_repeats=2, random_state=0)
    assert iw.cross_diagnose(model, X, y, cv=repeated).caption == "60 rows, out of fold (3 folds)"
    later = iw.cross_diagnose(model, X, y, cv=TimeSeriesSplit(3))
    assert later.caption.startswith("45 of 60") and later.table.index.equals(X.index[15:])


def test_a_class_of_one_row_is_an_error_with_a_warning():
    labels = np.append(y[:-1], "c")
    with collecting() as notes:
        table = iw.cross_diagnose(iw.IFDA(), X, labels).table
    assert (table["ldac"].iloc[-1], table["true"].iloc[-1]) == (1, "c")
    assert any("'c' is missing from the training rows" in note for note in notes)


def test_every_chart_of_diagnostics_says_that_it_is_out_of_fold():
    report = iw.cross_diagnose(iw.IFDA(), X, y)
    charts = iw.charts
    for chart in (
        charts.mosaic(report),
        charts.class_map(report, "a"),
        charts.farness(report),
        charts.silhouette(report),
        charts.errors_by(report, X["noise"]),
    ):
        assert "60 rows, out of fold" in " ".join(chart.to_dict()["title"]["subtitle"])


def outlook(headline):
    while headline.content.get("pending"):
        send(headline, "ahead")
    return headline.content.get("outlook")


@pytest.mark.parametrize("groups", [None, "site"])
def test_the_headline_adds_a_cross_validated_accuracy(groups):
    table = X.assign(kind=y, site=GROUPS)
    state = w.State(table, "kind", groups=groups, delta=0)
    headline = Headline(state)
    for step in (
        lambda: None,
        lambda: state.update(delta=0.01, robust=True),
        lambda: state.update(classifier="qda", class_weight={"b": 50}),
        lambda: state.relabel(["r0", "r2", "r4"], "b"),
    ):
        step()
        assert headline.content["outlook"] == "new rows may do worse"  # Nothing stale is shown.
        rows = state.snapshot.dataset.table
        report = iw.cross_diagnose(state.model, X, rows["kind"], groups and rows[groups])
        assert outlook(headline) == f"{report.accuracy:.0%} cross-validated"


def test_the_headline_follows_time_and_leaves_test_rows_to_speak():
    table = X.assign(kind=y, day=range(60))
    expected = iw.cross_diagnose(iw.IFDA(), X, y, cv=TimeSeriesSplit(4)).accuracy
    assert outlook(Headline(w.State(table, "kind", time="day"))).startswith(f"{expected:.0%}")
    state = w.State(table, "kind", test=0.3)
    state.rows = "train"
    assert outlook(Headline(state)) == "new rows may do worse"


def test_compare_returns_what_it_chose_in_each_fold():
    cv = StratifiedKFold(3)
    table = iw.compare(X, y, cv=cv, deltas=[0, 0.25], n_components=[1, 2], progress=False)
    chosen = pd.DataFrame(table.attrs["chosen"]).query("model == 'IFDA, Mallows rule'")
    assert chosen["fold"].tolist() == [1, 2, 3]
    for row, (train, test) in zip(chosen.itertuples(), cv.split(X, y), strict=True):
        model = iw.IFDA(row.delta, row.n_components).fit(X.iloc[train], y[train])
        assert model.score(X.iloc[test], y[test]) == table.loc[row.model, f"fold {row.fold}"]


@pytest.mark.parametrize(
    "model",
    [iw.IFDA(0.1, 2), iw.IntervalQDA(), RandomForestClassifier(30, random_state=0)],
    ids=lambda model: type(model).__name__,
)
def test_importance_finds_the_telling_centre_and_width_and_blames_no_noise(model):
    X, y = simulated(400, seed=1)
    rng = np.random.default_rng(2)
    # The widths overlap here, so that the centres have something to add.
    widths = iw.ranges(X).assign(spread=rng.uniform(1, 9, 400) + 4 * (y == "b"))
    table = iw.importance(model, iw.from_centres(iw.centres(X), widths), y, cv=5)
    assert set(table.index[table["low"] > 0]) == {("place", "centre"), ("spread", "range")}
    assert (table["low"] <= table["drop"]).all() and (table["drop"] <= table["high"]).all()


def test_a_drop_is_what_shuffling_costs():
    X, y = simulated(600)
    train, test = np.arange(300), np.arange(300, 600)
    model = iw.IFDA(0).fit(X.iloc[train], y[train])
    rng = np.random.default_rng(5)
    centres = iw.centres(X).iloc[test]
    shuffled = (
        centres.assign(place=rng.permutation(centres["place"].to_numpy())) for _ in range(40)
    )
    scores = [model.score(iw.from_centres(c, iw.ranges(X).iloc[test]), y[test]) for c in shuffled]
    table = iw.importance(iw.IFDA(0), X, y, cv=[(train, test)])
    expected = model.score(X.iloc[test], y[test]) - np.mean(scores)
    assert table.loc[("place", "centre"), "drop"] == pytest.approx(expected, abs=0.04)
    assert (table.xs("range", level="part")["drop"] == 0).all()


def test_a_near_copy_takes_a_share_of_the_importance():
    X, y = simulated(400)
    twin = iw.from_centres(
        iw.centres(X)[["place"]] + 0.01 * iw.centres(X)[["noise"]].to_numpy(),
        iw.ranges(X)[["place"]],
    )
    forest = RandomForestClassifier(30, min_samples_leaf=10, random_state=0)
    alone, shared = (
        iw.importance(forest, table, y, cv=3).loc[("place", "centre"), "drop"]
        for table in (X[["place"]], X[["place"]].assign(twin=twin["place"].array))
    )
    assert shared < 0.7 * alone


def test_importance_with_gaps_and_a_rare_class():
    X, y = simulated(300)
    keep = (y == "a") | (np.arange(300) < 40)
    lower, upper = (X.map(lambda cell, a=a: getattr(cell, a))[keep] for a in ("left", "right"))
    lower.iloc[0, 0] = np.nan
    gappy = iw.from_bounds(lower, upper, on_missing="keep")
    with pytest.raises(ValueError, match="robust=True"):
        iw.importance(iw.IFDA(), gappy, y[keep])
    table = iw.importance(iw.IFDA(0.25, robust=True), gappy, y[keep], scoring="balanced_accuracy")
    assert table["drop"].idxmax() == ("spread", "range")


@pytest.mark.parametrize("classifier", ["ifda", "qda", "Forest"])
def test_the_explorers_view_of_importance(classifier):
    forest = RandomForestClassifier(10, random_state=0)
    table = X.assign(kind=y, site=GROUPS)
    state = w.State(table, "kind", groups="site", others={"Forest": forest}, classifier=classifier)
    panel = w.Importance(state)
    send(labelled(panel, "Measure importance"), "press")
    view = panel.children[1]
    model = {"ifda": iw.IFDA(), "qda": iw.IntervalQDA(), "Forest": forest}[classifier]
    expected = iw.importance(model, X, y, GROUPS)
    assert errors_on_screen(panel) == []
    np.testing.assert_allclose(drawn(view, "dots")["x"], expected["drop"])
    assert "60 training rows · 10 folds by group" in view.content["note"]
    for name, part in expected.index:
        is_named = f"the {part}s of {name}" in view.content["sentence"]
        assert is_named == (expected.loc[(name, part), "low"] > 0)
    state.leave_out(["r0"])
    assert view.content == {}


def test_the_summary():
    model = iw.IFDA("endpoints", 2).fit(X, y)
    table = model.summary()
    centres = iw.centres(X)
    deviations = np.sqrt(((centres - centres.groupby(y).transform("mean")) ** 2).sum() / 58)
    second = table.loc["direction 2"]
    np.testing.assert_allclose(second["standardised"], model.directions_[:, 1] * deviations)
    assert (second["ratio"] == model.ratios_[1]).all()
    assert repr(table).startswith("IFDA(delta=0.25, n_components=2, ")


@pytest.mark.parametrize("groups", [None, "site"])
def test_the_bootstrap_gives_the_resamplers_intervals(groups):
    state = w.State(X.assign(kind=y, site=GROUPS), "kind", groups=groups, delta=0.1)
    resampler = w.Resampler(state)
    resampler.resample(20)
    view = next(part for part in resampler.children[-1].children if "dots" in part._figure.data)
    dots = drawn(finished(view), "dots")
    table = iw.bootstrap(state.model, X, y, groups and GROUPS, n_resamples=20)
    ends = dots.groupby("name")["x"].quantile([0.025, 0.975]).unstack().loc[X.columns]
    np.testing.assert_allclose(table[["standardised_low", "standardised_high"]], ends, atol=1e-9)
    bars = iw.charts.coefficients(state.model, resampled=table).layer[1].data["values"]
    assert [bar["high"] / bar["end"] for bar in bars if bar["end"]] == pytest.approx(
        (table["high"] / table["coefficient"])[table["coefficient"] != 0].tolist()
    )
    with pytest.raises(ValueError, match="for this fitted model"):
        iw.charts.coefficients(iw.IFDA(0).fit(X, y), resampled=table)
