"""Costs in a comparison, the buttons that use a model, and why a row is wrong (simulated data)."""

import numpy as np
import pandas as pd
import pytest
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.model_selection import GroupKFold, StratifiedKFold, cross_val_score
from sklearn.naive_bayes import GaussianNB
from sklearn.neighbors import KNeighborsClassifier
from sklearn.pipeline import make_pipeline

import ifda_widgets as iw
from ifda_widgets import widgets as w
from ifda_widgets.charts.figures.comparison import comparison_figure
from ifda_widgets.common.messages import collecting
from ifda_widgets.core.latent import LAWS
from ifda_widgets.ui.canvas import Canvas
from tests.test_gaps import made_up_table
from tests.widget_tools import choose, drawn, errors_on_screen, find, labelled, send, walk

N = 120
rng = np.random.default_rng(0)
CODES = np.array([0, 0, 0, 1, 1, 2] * 20)
y = np.array(list("abc"))[CODES]
X = iw.from_centres(rng.normal(size=(N, 1)) + CODES[:, None], 1 + rng.random((N, 1)))
TABLE = X.assign(kind=y, site=np.arange(N) // 30)
CV = StratifiedKFold(4)
QUICK = {"cv": CV, "deltas": [0.1], "n_components": [1], "progress": False}


@pytest.mark.parametrize(
    ("priors", "costs", "products"),
    [
        ("equal", {"c": 2}, [1, 1, 2]),
        ("empirical", pd.Series({"c": 4}), [3, 2, 4]),
        ("empirical", "balanced", [1, 1, 1]),
        ([1, 2, 3], {"a": 5}, [5, 2, 3]),
    ],
)
def test_costs_multiply_the_priors_of_every_built_in_model(priors, costs, products):
    table = iw.compare(X, y, priors=priors, class_weight=costs, **QUICK)
    lda = LinearDiscriminantAnalysis(priors=np.divide(products, sum(products)))
    rivals = [
        (iw.IFDA(0.1, 1, class_weight=dict(zip("abc", products, strict=True))), X),
        (iw.IFDA(0.1, 1, rule="mahalanobis", priors=products), X),
        (lda, iw.centres(X)),
        (lda, iw.IntervalFeatures().fit_transform(X)),
        (iw.IntervalQDA(products), X),
    ]
    expected = [cross_val_score(*pair, y, cv=CV) for pair in rivals]
    assert np.allclose(table.filter(like="fold"), expected)
    assert "costs" in table.attrs["footing"]


def test_costs_are_checked_and_do_not_reach_others():
    with pytest.raises(ValueError, match="cost is given for 'z'"):
        iw.compare(X, y, class_weight={"z": 2}, **QUICK)
    others = {"Bayes": GaussianNB()}
    with pytest.warns(iw.DataWarning, match="priors and costs do not reach 'Bayes'"):
        table = iw.compare(X, y, priors="empirical", class_weight={"c": 3}, others=others, **QUICK)
    assert table.attrs["footing"].endswith("own priors and no costs for 'Bayes'")


def test_a_fold_may_lack_a_class_that_has_a_cost():
    splits = [(np.flatnonzero(y != "c"), np.arange(N))]
    bins = pd.cut(CODES, 3)  # scikit-learn refuses such labels, so they are numbered.
    options = QUICK | {"cv": splits, "priors": "equal"}
    table = iw.compare(X, bins, class_weight={bins[3]: 2, bins[5]: 3}, **options)
    expected = iw.IFDA(0.1, class_weight={"b": 2}).fit(X[y != "c"], y[y != "c"]).score(X, y)
    assert table["mean"].iloc[0] == pytest.approx(expected)


@pytest.mark.parametrize("scoring", ["accuracy", "balanced_accuracy"])
def test_a_large_cost_withholds_the_verdict(scoring):
    with pytest.warns(iw.DataWarning, match="class 'c' weighs up to 20.0 times"):
        iw.compare(X, y, priors="empirical", class_weight={"c": 20}, scoring=scoring, **QUICK)


def test_the_tune_tab_follows_the_score_and_the_costs():
    state = w.State(TABLE, "kind", time="site", class_weight={"c": 3})
    panel = w.Tuner(state)
    choose(panel, "Score", "Balanced accuracy")
    send(labelled(panel, "Tune"), "press")
    chart = find(panel, Canvas)
    splits = list(state.snapshot.dataset.splits(TABLE, "tuning"))
    model = iw.IFDA(0.25, 1, class_weight={"c": 3})
    expected = cross_val_score(model, X, y, cv=splits, scoring="balanced_accuracy").mean()
    assert drawn(chart, "cells")["score"].iloc[-1] == pytest.approx(expected)
    assert "fitted with the costs · balanced accuracy over" in chart.content["note"]
    state.class_weight = None
    assert chart.content == {}


@pytest.mark.parametrize(
    ("score", "costs", "products"),
    [
        ("Accuracy", None, [3, 2, 1]),
        ("Accuracy", {"c": 2}, [3, 2, 2]),
        ("Balanced accuracy", None, [1, 1, 1]),
    ],
)
def test_each_button_shows_the_model_that_was_scored(score, costs, products):
    state = w.State(TABLE, "kind", groups="site", class_weight=costs, others={"B": GaussianNB()})
    panel = w.Comparison(state)
    chart, buttons = panel.children[1:]
    assert buttons.layout.display == "none"
    choose(panel, "Score", score)
    send(labelled(panel, "Compare"), "press")
    assert buttons.layout.display is None
    labels = drawn(chart, "means").set_index("model")["label"]
    offered = [each.content["label"] for each in walk(buttons) if hasattr(each, "on_press")]
    assert offered == [f"Use {name}" for name in labels.index if "yardstick" not in labels[name]]
    assert labels.str.endswith("yardstick").sum() == 2
    scores = chart.result_for(state.snapshot)

    def use(name, expected):
        send(labelled(panel, f"Use {name}"), "press")
        assert list(state.model.predict(X)) == list(expected().fit(X, y).predict(X))
        assert chart.result_for(state.snapshot) is scores
        assert errors_on_screen(panel) == state.snapshot.notes == []

    def mallows():
        weights = dict(zip("abc", products, strict=True))
        deltas = list(LAWS)
        folds = list(GroupKFold(4).split(X, y, TABLE["site"]))
        scoring = score.lower().replace(" ", "_")
        return iw.IFDACV(deltas, cv=folds, scoring=scoring, class_weight=weights, progress=False)

    use("IFDA, Mahalanobis rule", lambda: iw.IFDA(state.delta, rule="mahalanobis", priors=products))
    use("IFDA, Mallows rule", mallows)
    assert state.delta == mallows().fit(X, y).delta_
    send(labelled(panel, "Compare"), "press")  # The shares that stand as costs do not count twice.
    pd.testing.assert_frame_equal(chart.result_for(state.snapshot), scores)
    scores = chart.result_for(state.snapshot)
    use("IntervalQDA", lambda: iw.IntervalQDA(products))
    use("B", lambda: make_pipeline(iw.IntervalFeatures(), GaussianNB()))
    assert state.class_weight == costs
    state.class_weight = {"a": 7}
    assert chart.content == {} and buttons.layout.display == "none"


def test_no_bar_or_axis_passes_one_unless_the_scores_do():
    table = made_up_table().assign(gap_low=[-0.2, 0, 0.005])
    figure = comparison_figure(table, "")
    assert figure.data["means"]["high"].max() == figure.params["across"][1] == 1
    table[["mean", "fold 1"]] += 1
    assert comparison_figure(table, "").data["means"]["high"].max() == pytest.approx(2.15)


def test_a_tie_for_the_highest_mean_is_called_one():
    assert "top has the highest" in comparison_figure(made_up_table(), "").sentence
    tied = made_up_table().assign(mean=1.0, gap=0.0, gap_low=0.0, gap_high=0.0)
    assert "unsure shares the highest" in comparison_figure(tied, "").sentence


@pytest.mark.parametrize(
    "settings",
    [
        {},
        {"rule": "mahalanobis"},
        {"classifier": "qda"},
        {"robust": True},
        {"class_weight": {"b": 2}},
    ],
    ids=str,
)
def test_why_sets_a_wrong_rows_class_against_its_true_one(settings):
    state = w.State(TABLE, "kind", test=TABLE, **settings)  # So the relabelling changes no fit.
    highest = int(iw.centres(X)["x1"].argmax())
    parts, intervals = w.WhyThisClass(state).children
    state.selection = [highest]
    assert "true class" not in parts.content["sentence"]
    true = "abc"[state.model.distances(X)[highest].argmax()]  # It is not the next nearest.
    state.relabel([highest], true)
    squares = pd.Series(state.model.distances(X)[highest] ** 2, list("abc"))
    assert parts.content["sentence"] == (
        f"It is given c, at a squared distance of {squares['c']:.4g}, against {squares[true]:.4g} "
        f"to its true class, {true}."
    )
    assert drawn(intervals, "bars")["given"].tolist() == ["c", str(highest), true]
    with pytest.raises(ValueError, match="against must be one of 'a', 'b', 'c'; got 'z'"):
        state.model.explain(X[:1], against="z")


def test_why_follows_the_out_of_fold_class_of_a_users_classifier():
    state = w.State(TABLE, "kind", others={"Near": KNeighborsClassifier(1)}, classifier="Near")
    row = state.diagnostics.table.query("true != predicted").iloc[0]
    state.selection = [row.name]
    shown = drawn(w.WhyThisClass(state).children[1], "bars")["given"]
    assert shown.tolist() == [row["predicted"], str(row.name), row["true"]]


def test_why_takes_the_two_nearest_for_a_label_that_training_lacks():
    with collecting():
        state = w.State(TABLE, "kind", test=TABLE[:1].assign(kind="z"))
    charts = w.WhyThisClass(state)
    assert errors_on_screen(charts) == []
    assert "true class" not in charts.children[0].content["sentence"]
