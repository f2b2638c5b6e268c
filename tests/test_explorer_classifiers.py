"""The Explorer with IntervalQDA, held-out farness and priors; and its Compare tab."""

import numpy as np
import pandas as pd
import pytest
from sklearn.dummy import DummyClassifier
from sklearn.model_selection import cross_val_score

import ifda_widgets as iw
from ifda_widgets import widgets as w
from ifda_widgets.cli import main
from ifda_widgets.explorer.status import Scores
from ifda_widgets.ui.canvas import Canvas
from tests.widget_tools import (
    choose,
    drawn,
    errors_on_screen,
    find,
    labelled,
    open_every_tab,
    send,
    walk,
)

WATCH = iw.datasets.load_smartwatch()
TRAIN, TEST = WATCH.query("person <= 5"), WATCH.query("person > 5")
X, y = TRAIN[["x", "y", "z"]], TRAIN["exercise"]


@pytest.fixture
def explorer():
    made = iw.Explorer(TRAIN, "exercise", test=TEST, groups="person", time="window", tau=0.95)
    labelled(made, "More settings").value = True
    yield made
    made.close()


@pytest.mark.parametrize(
    ("settings", "model"),
    [
        ({"classifier": "qda"}, iw.IntervalQDA()),
        ({"classifier": "qda", "farness": "training"}, iw.IntervalQDA(farness="training")),
        ({"classifier": "qda", "priors": [9, 1, 1, 1]}, iw.IntervalQDA([9, 1, 1, 1])),
        ({"farness": "held_out"}, iw.IFDA(farness="held_out")),
    ],
)
def test_the_views_the_code_and_the_estimator_agree(explorer, settings, model):
    explorer.update(**settings)
    expected = model.fit(X, y, TRAIN["person"]).diagnose(TEST, TEST["exercise"], 0.95).table
    pd.testing.assert_frame_equal(explorer.diagnostics.table, expected)
    namespace = {}
    exec(explorer.to_code(), namespace)
    pd.testing.assert_frame_equal(namespace["report"].table, expected)
    flagged = f"{expected['local_outlier'].mean():.1%}, against 5% expected"
    assert ("Past τ", flagged) in find(explorer, Scores).content["scores"]
    assert flagged in explorer.to_html(live=False)


def test_what_does_not_apply_says_why_and_comes_back(explorer):
    before = explorer.diagnostics.table
    choose(explorer, "Classifier", "IntervalQDA")
    explorer.selection = ["P7 left Row 2"]
    open_every_tab(explorer)
    assert (explorer.classifier, explorer.farness) == ("qda", "held_out")
    assert errors_on_screen(explorer) == []
    for kind in (w.DeltaSlider, w.OrthogonalityToggle, w.ComponentsChoice, w.SolverChoice):
        assert "IntervalQDA has no" in find(explorer, kind).unavailable_reason
    for kind in (w.Ratios, w.Coefficients, w.DiscriminantSpace):
        assert "no directions" in find(explorer, kind).unavailable_reason
    for kind in (w.Mosaic, w.ClassMap, w.Timeline, w.OriginalSpace, w.CentreWidthPlane):
        assert find(explorer, kind).content["data"]
    send(labelled(explorer, "Use the best"), "press")
    assert "nothing to tune" in errors_on_screen(explorer)[0]

    plane = find(explorer, w.CentreWidthPlane)
    send(plane, "menu", menu=0, position=2)
    send(plane, "brush", x=[-9, 9], y=[1.005, 9])
    assert explorer.selection == TEST.index[TEST["z"].array.length > 1.005].tolist()
    choose(explorer, "Priors", "Equal")
    assert explorer.model.priors == "equal"

    explorer.classifier = "ifda"
    open_every_tab(explorer)
    assert not any(getattr(each, "unavailable_reason", "") for each in walk(explorer))
    assert explorer.farness == "training"
    pd.testing.assert_frame_equal(explorer.diagnostics.table, before)


@pytest.mark.parametrize("name", ["classifier", "farness", "solver"])
def test_an_unknown_choice_is_refused(name):
    state = w.State(TRAIN, "exercise", classifier="qda")
    with pytest.raises(ValueError, match=f"{name} must be"):
        setattr(state, name, "forest")


def test_the_report_command_and_the_static_charts_follow(tmp_path, capsys):
    iw.write_intervals(TRAIN, tmp_path / "watch.csv")
    command = ["report", str(tmp_path / "watch.csv"), "--target", "exercise", "--classifier", "qda"]
    assert main([*command, "--output", str(tmp_path / "page.html")]) == 0
    model = iw.IntervalQDA().fit(X, y)
    assert f"Accuracy        {model.score(X, y):.3f}" in capsys.readouterr().out
    assert "Quadratic discriminant" in (tmp_path / "page.html").read_text("utf-8")
    assert main([*command, "--delta", "0.1"]) == 1
    assert "Leave out --delta" in capsys.readouterr().err
    assert ">prior<" in iw.charts.explanation(model, X[:1])._repr_mimebundle_()["image/svg+xml"]
    with pytest.raises(ValueError, match="IntervalQDA has none"):
        iw.charts.coefficients(model)


@pytest.mark.parametrize("kind", [dict, pd.Series, lambda d: np.array(list(d.values()))])
@pytest.mark.parametrize("read_back", [False, True])
def test_priors_that_are_changed_and_assigned_again_take_effect(kind, read_back):
    priors = kind(dict.fromkeys(sorted(set(y)), 1.0))
    state = w.State(TRAIN, "exercise", rule="mahalanobis", priors=priors)
    if read_back:
        priors = state.priors
    for weight in (1e6, 1e6 + 1e-3):  # An array prints the second as it does the first.
        priors[3 if isinstance(priors, np.ndarray) else "Row"] = weight
        state.priors = priors
        expected = iw.IFDA(rule="mahalanobis", priors=[1, 1, 1, weight]).fit(X, y)
        assert np.allclose(state.model.distances(X), expected.distances(X), rtol=1e-12, atol=0)


def test_widths_that_are_all_zero_bring_a_note():
    state = w.State(iw.centres(X).assign(label=y), "label")
    assert "Every interval has width zero" in w.Status(state).content["notes"][0]


def test_the_compare_tab_spreads_groups_of_one_class_over_the_folds():
    unit = np.repeat(np.arange(12), 10)
    noise = np.random.default_rng(0).random((120, 2))
    table = iw.from_centres(noise + unit[:, None] // 4, noise).assign(unit=unit, k=unit // 4)
    panel = w.Comparison(w.State(table.assign(unit=unit * 5 % 12), "k", groups="unit"))
    send(labelled(panel, "Compare"), "press")
    # Each fold holds one unit of each class, so one guess for all is right a third of the time.
    assert "largest class scores 0.333" in find(panel, Canvas).content["sentence"]


@pytest.mark.slow
def test_the_compare_tab_has_one_footing_and_a_baseline():
    table = iw.datasets.make_simulation("B", prior=0.1, n=200)
    panel = w.Comparison(w.State(table, "class"))
    chart, means = find(panel, Canvas), {}
    for score, footing in (("Accuracy", "shares as priors"), ("Balanced accuracy", "equal priors")):
        choose(panel, "Score", score)
        assert chart.content == {}
        send(labelled(panel, "Compare"), "press")
        assert footing in chart.content["note"]
        scoring = score.lower().replace(" ", "_")
        guessed = cross_val_score(DummyClassifier(), table, table["class"], scoring=scoring, cv=4)
        assert drawn(chart, "baseline")["x"][0] == pytest.approx(guessed.mean())
        means[score] = drawn(chart, "means").set_index("model")["x"]
    assert "IntervalQDA" in means["Accuracy"]
    assert means["Accuracy"]["IFDA, Mallows rule"] > 0.88  # With equal priors it is near 0.82.
