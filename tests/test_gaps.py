"""The intervals of gaps to the best, in compare, IFDACV and both tabs. All data is simulated."""

import pickle
from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from sklearn import model_selection as selection
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.dummy import DummyClassifier
from sklearn.utils.class_weight import compute_sample_weight

import ifda_widgets as iw
from benchmarks import gaps as benchmark
from ifda_widgets.charts.figures.comparison import comparison_figure
from ifda_widgets.charts.figures.scores import tuning_figure
from ifda_widgets.charts.static import to_svg
from ifda_widgets.models.gaps import PairedScores
from ifda_widgets.ui.canvas import Canvas
from tests.widget_tools import find, labelled, send

GAPS = ["gap", "gap_low", "gap_high"]
QUICK = {"deltas": [0.25], "n_components": [1], "progress": False}
N = 150
rng = np.random.default_rng(0)
y = rng.permutation([0] * 85 + [1] * 65)
X = iw.from_centres(rng.normal(size=(N, 1)) + y[:, None], rng.random((N, 1)) + 3 * y[:, None])
SITES = rng.integers(8, size=N)
BY_SITE = list(selection.GroupKFold(4).split(X, y, SITES))
CENTRES = "LDA on centres"


def hits(model, rows, splits):
    rows = pd.DataFrame(rows)
    return [model.fit(rows.iloc[a], y[a]).predict(rows.iloc[b]) == y[b] for a, b in splits]


def by_hand(best, other, splits, units, scoring="accuracy"):
    """The manual's recipe: the gap in every subset of the units, its middle 95%, and √2."""
    parts = []
    for (_, test), a, b in zip(splits, best, other, strict=True):
        weight = compute_sample_weight(None if scoring == "accuracy" else "balanced", y[test])
        parts.append(pd.DataFrame({"unit": units[test], "w": weight / len(test), "d": 1.0 * a - b}))
    rows = pd.concat(parts)
    gap = np.average(rows["d"], weights=rows["w"])
    sums = rows.assign(d=rows["d"] * rows["w"]).groupby("unit").sum().to_numpy()
    subsets = [np.sum(s, 0) for size in range(len(sums)) for s in combinations(sums, size + 1)]
    gaps = sorted(lead / weight for weight, lead in subsets)
    tail = 2 ** len(sums) // 40
    return [gap, *(gap + np.sqrt(2) * (end - gap) for end in (gaps[tail - 1], gaps[-tail]))]


def lda_pair(splits):
    lda = LinearDiscriminantAnalysis()
    both = np.c_[iw.centres(X), np.log(iw.ranges(X))]
    return hits(lda, both, splits), hits(lda, iw.centres(X), splits)


def best_and_centres(table, splits):
    """The hits of whichever model won, and those of LDA on centres."""
    with_ranges, centres = lda_pair(splits)
    rivals = {
        "IFDA, Mallows rule": hits(iw.IFDA(0.25, 1), X, splits),
        "IFDA, Mahalanobis rule": hits(iw.IFDA(0.25, 1, rule="mahalanobis"), X, splits),
        "LDA on centres and log ranges": with_ranges,
    }
    return rivals[table["mean"].idxmax()], centres


@pytest.mark.parametrize("scoring", ["accuracy", "balanced_accuracy"])
def test_compare_resamples_whole_groups(scoring):
    table = iw.compare(X, y, groups=SITES, scoring=scoring, **QUICK)
    assert table.columns.tolist() == ["mean", "std", *(f"fold {k}" for k in "1234"), *GAPS]
    assert np.allclose(table["gap"], table["mean"].max() - table["mean"])
    assert table.loc[table["mean"].idxmax(), GAPS].tolist() == [0, 0, 0]
    best, centres = best_and_centres(table, BY_SITE)
    assert np.allclose(table.loc[CENTRES, GAPS], by_hand(best, centres, BY_SITE, SITES, scoring))
    guess = by_hand(best, hits(DummyClassifier(), X, BY_SITE), BY_SITE, SITES, scoring)
    assert table.attrs["baseline_gap_low"] == pytest.approx(guess[1])
    assert table.attrs["intervals"] == "resampling 8 groups"


def test_folds_in_time_order_resample_stretches_of_time():
    cv = selection.TimeSeriesSplit(4)
    table = iw.compare(X, y, cv=cv, **QUICK)
    splits = list(cv.split(X))
    expected = by_hand(*best_and_centres(table, splits), splits, np.arange(N) // 10)
    # Half of the 4,095 subsets are drawn, so the ends are only close.
    assert np.allclose(table.loc[CENTRES, GAPS], expected, atol=0.015)
    assert table.attrs["intervals"] == "resampling 12 stretches of time"


def test_repeats_of_the_folds_are_not_new_rows():
    splits = list(selection.StratifiedKFold(3).split(X, y))
    once = iw.compare(X, y, cv=splits, **QUICK)
    again = iw.compare(X, y, cv=splits[::-1] + splits, **QUICK)
    assert once.loc[CENTRES, "gap_low"] > 0
    assert np.allclose(once[GAPS], again[GAPS])
    assert again.attrs["intervals"] == "resampling 150 rows"


def test_many_rows_take_bounded_room_and_give_the_normal_interval():
    n = 100_000
    right = np.random.default_rng(1).random((2, n)) < [[0.8], [0.7]]
    splits = [(np.arange(1), np.arange(n))]
    paired = PairedScores.of(splits, np.zeros(n, int), None, False, "accuracy")
    points = paired.points(np.arange(n), right)
    assert points.shape == (2, 200)
    _, low, high = paired.gaps(splits, right.mean(1)[None], points, 0).iloc[1]
    error = stats.sem(1.0 * right[0] - right[1])
    assert high - low == pytest.approx(2 * 1.96 * np.sqrt(2) * error, rel=0.15)


@pytest.mark.parametrize(
    ("options", "reason"),
    [
        ({"groups": SITES, "scoring": "roc_auc"}, "this score is not a count of rows"),
        ({"groups": SITES % 5}, "there are too few groups to resample"),
    ],
)
def test_other_scores_and_few_groups_pair_the_folds_and_say_so(options, reason):
    table = iw.compare(X, y, **options, **QUICK)
    folds = table.filter(like="fold")
    gaps = folds.loc[table["mean"].idxmax()] - folds.loc[CENTRES]
    splits = selection.GroupKFold(4).split(X, y, options["groups"])
    overlap = np.mean([len(test) / len(train) for train, test in splits])
    ends = stats.t.interval(0.95, 3, gaps.mean(), gaps.std() * np.sqrt(1 / 4 + overlap))
    assert np.allclose(table.loc[CENTRES, GAPS], [gaps.mean(), *ends])
    assert reason in comparison_figure(table, "").note


def test_one_fold_of_another_score_has_gaps_without_intervals():
    table = iw.compare(X, y, cv=BY_SITE[:1], scoring="f1", **QUICK)
    assert table["gap"].notna().all()
    assert table[["gap_low", "gap_high"]].isna().all(axis=None)
    assert "no paired intervals" in to_svg(iw.charts.comparison(table).to_dict())


@pytest.mark.parametrize("rule", ["mallows", "mahalanobis"])
def test_a_search_gives_each_settings_gap_in_the_same_way(rule):
    wider = X.assign(noise=np.random.default_rng(1).normal(size=N))
    search = iw.IFDACV([0, 0.01, 0.25], cv=BY_SITE, rule=rule, progress=False).fit(wider, y, SITES)
    assert search.gaps_.index.names == ["delta", "n_components"]
    assert len(search.gaps_) == 6
    best = hits(iw.IFDA(**search.best_params_, rule=rule), wider, BY_SITE)
    for setting, found in search.gaps_.iterrows():
        other = hits(iw.IFDA(*setting, rule=rule), wider, BY_SITE)
        assert np.allclose(found, by_hand(best, other, BY_SITE, SITES))


def test_a_search_that_was_stored_without_gaps_still_draws():
    search = iw.IFDACV([0, 0.24, 0.25], cv=BY_SITE, progress=False).fit(X, y)
    assert "1 of the other 2" in iw.charts.tuning(pickle.loads(pickle.dumps(search))).to_json()
    del search.gaps_
    opened = pickle.loads(pickle.dumps(search))
    assert opened.gaps_ is None
    assert "White dots" not in iw.charts.tuning(opened).to_json()
    assert not hasattr(pickle.loads(pickle.dumps(iw.IFDACV())), "gaps_")


def made_up_table():
    """A wide spread over the folds hides no steady gap, and a large gap need not be clear."""
    values = [[0.90, -0.02, 0.12], [0.95, 0, 0], [0.94, 0.005, 0.015]]
    table = pd.DataFrame(values, ["unsure", "top", "steady"], ["mean", "gap_low", "gap_high"])
    table = table.assign(std=0.1, gap=0.95 - table["mean"], **{"fold 1": table["mean"]})
    table.attrs = {"baseline": 0.93, "baseline_gap_low": -0.01}
    return table


def test_the_chart_tells_no_clear_difference_from_equal():
    figure = comparison_figure(made_up_table(), "")
    means = figure.data["means"]
    assert means["text"] == [
        "0.900 · no clear difference",
        "0.950 · best",
        "0.940 · clearly behind",
    ]
    assert np.allclose([means["low"], means["high"]], [[0.83, 0.95, 0.935], [0.97, 0.95, 0.945]])
    assert len(figure.data["folds"]["x"]) == 3
    assert "steady is clearly behind" in figure.sentence
    assert "does not mean equal: unsure could be up to 0.120 behind" in figure.sentence
    assert figure.sentence.endswith("0.930, which the best does not clearly beat.")


def test_models_that_agree_on_every_row_are_not_called_equal():
    table = made_up_table().assign(mean=1.0, gap=0.0, gap_low=0.0, gap_high=0.0)
    assert "which does not mean equal. Always" in comparison_figure(table, "").sentence


@pytest.mark.parametrize("dropped", [{"columns": GAPS}, {"index": "top"}])
def test_a_table_without_gaps_or_without_its_best_draws_with_no_verdict(dropped):
    table = made_up_table().drop(**dropped)
    svg = to_svg(iw.charts.comparison(table).to_dict())
    assert "± 0.100" in svg
    assert "clearly behind" not in svg


def test_the_tuning_map_marks_the_settings_that_are_not_clearly_behind():
    table = made_up_table()
    table.attrs["intervals"] = "resampling 9 groups"
    scores = pd.DataFrame({1: table["mean"].to_numpy()}, [0, 0.1, 0.2])
    figure = tuning_figure(scores, (0.1, 1), "", gaps=table)
    assert figure.data["cells"]["close"].tolist() == [True, False, False]
    assert "1 of the other 2. They need not be equal: one could be up to 0.120" in figure.sentence


@pytest.mark.parametrize(("kind", "button"), [("Tuner", "Tune"), ("Comparison", "Compare")])
def test_a_tab_resamples_the_groups_and_forgets_when_the_rows_change(kind, button):
    state = iw.widgets.State(X.assign(kind=y, site=SITES), "kind", groups="site")
    panel = getattr(iw.widgets, kind)(state)
    send(labelled(panel, button), "press")
    chart = find(panel, Canvas)
    state.delta = 0.2
    assert "resampling 8 groups" in chart.content["note"]
    fewer = iw.widgets.State(X.assign(kind=y, site=SITES)[1:], "kind", groups="site", delta=0.2)
    assert chart.figure(fewer.snapshot) is None


@pytest.mark.slow
def test_equal_models_are_seldom_told_apart_and_a_real_gap_is_mostly_found():
    design = benchmark.Design(400, groups=40)
    rates = pd.DataFrame([benchmark.trial(design, seed) for seed in range(200)]).mean()
    assert rates["two equal"] <= 0.07
    assert rates["found"] >= 0.5
