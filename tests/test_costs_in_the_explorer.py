"""Costs of errors, in the Explorer, its headline, its exports and the command line."""

import datetime as dt
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.spatial import Delaunay
from sklearn.base import clone
from sklearn.metrics import recall_score, roc_auc_score
from sklearn.naive_bayes import GaussianNB

import ifda_widgets as iw
from ifda_widgets.analysis.dataset import Dataset
from ifda_widgets.cli import main
from ifda_widgets.explorer.readouts import Headline
from ifda_widgets.explorer.view import View
from ifda_widgets.models import ifda, qda, rows
from ifda_widgets.upload.keep_settings import keep_settings
from tests.test_costs import COSTS, TABLE, VARIABLES, X, machines, y
from tests.widget_tools import (
    choose,
    drawn,
    errors_on_screen,
    finished,
    labelled,
    open_every_tab,
    send,
    walk,
)

SLIDER = "Cost of missing this class"
TEST = machines(1).set_axis(range(1000, 1160))
SETTINGS = [{}, {"rule": "mahalanobis"}, {"classifier": "qda"}, {"robust": True}]


def charts(panel):
    """Return the mosaic and the curve."""
    return [each for each in walk(panel) if isinstance(each, View)]


def rates(model, label, table=TEST):
    is_alarm, is_member = model.predict(table) == label, table["kind"] == label
    return [is_alarm[~is_member].mean(), is_alarm[is_member].mean()]


def headline(table=TABLE, **settings):
    return Headline(iw.widgets.State(table, "kind", **settings)).content


@pytest.mark.parametrize("settings", SETTINGS)
def test_the_point_moves_along_one_curve_as_the_cost_is_dragged(settings):
    state = iw.widgets.State(TABLE, "kind", test=TEST, class_weight={"worn": 0.5}, **settings)
    panel = iw.widgets.Costs(state)
    mosaic, curve = charts(panel)
    choose(panel, "Class to find", "fault")
    line = drawn(curve, "curve")
    pictures = set()
    for cost in (0.1, 3, 10, 200):
        labelled(panel, SLIDER).value = cost
        assert state.class_weight == {"fault": cost, "worn": 0.5}
        alarms, recall = rates(clone(state.model).fit(X, y), "fault")
        assert drawn(curve, "now").iloc[0].tolist() == pytest.approx([alarms, recall])
        assert f"finds {round(15 * recall)} of 15 rows of fault" in curve.content["sentence"]
        assert f"on {round(145 * alarms)} of 145 other rows" in curve.content["sentence"]
        assert drawn(curve, "curve").equals(line)
        assert np.interp(alarms + recall, line.sum(axis=1), line["recall"]) == pytest.approx(recall)
        pictures.add(str(mosaic._figure.records()))
    assert len(pictures) == 4 and curve.content["title"] == "Recall against false alarms"
    choose(panel, "Class to find", "worn")
    assert labelled(panel, SLIDER).value == 0.5
    send(labelled(panel, "Reset all costs"), "press")
    assert state.class_weight is None and labelled(panel, SLIDER).value == 1
    assert errors_on_screen(panel) == []


def test_with_two_classes_it_is_the_roc_curve_of_the_rare_one():
    table = iw.datasets.make_rtt().assign(kind=lambda rtt: rtt["relay"] == "Madrid")
    state = iw.widgets.State(table, "kind")
    _, curve = charts(iw.widgets.Costs(state))
    line = drawn(curve, "curve")
    area = (line["alarms"].diff() * line["recall"].rolling(2).mean()).sum()
    expected = roc_auc_score(table["kind"], state.model.decision_function(table))
    assert (curve.content["title"], curve.label) == ("ROC curve", True)
    assert area == pytest.approx(expected, abs=1e-3) and expected < 0.99


@pytest.mark.parametrize("settings", [{}, {"farness": "held_out"}, {"classifier": "qda"}])
def test_dragging_needs_no_directions_no_fit_and_no_calibration(settings, count_calls):
    explorer = iw.Explorer(TABLE, "kind", groups="site", delta=0.1234, **settings)
    choose(explorer, "More views", "Costs")

    def finish():
        for view in charts(explorer):
            if view.content.get("pending"):
                finished(view)

    finish()
    slow = [(ifda, "find_directions"), (qda, "fit_quadratic"), (rows, "calibrate")]
    calls = [count_calls(*each) for each in slow]
    before = explorer.diagnostics.recall["fault"]
    for cost in (2, 5, 500):
        labelled(explorer, SLIDER).value = cost
        finish()
    assert explorer.diagnostics.recall["fault"] > before and calls == [[], [], []]
    explorer.update(delta=0.2345, farness="training")
    assert len(calls[0]) + len(calls[1]) == len(calls[2]) == 1


def test_the_planes_shading_is_the_class_that_a_row_is_given():
    state = iw.widgets.State(TABLE, "kind", n_components=1, class_weight=COSTS)
    plane = iw.widgets.CentreWidthPlane(state)
    regions, points = drawn(plane, "regions"), drawn(plane, "points")
    predicted = iw.IFDA(n_components=1, class_weight=COSTS).fit(X, y).predict(X)
    for name, members in points.groupby(predicted[points["row"]]):
        cell = Delaunay(regions.loc[regions["hue"] == name, ["x", "y"]])
        assert (cell.find_simplex(members[["x", "y"]]) >= 0).all()


def test_a_drag_spells_out_balanced_costs():
    state = iw.widgets.State(TABLE, "kind", classifier="qda", class_weight="balanced")
    slider = labelled(iw.widgets.Costs(state), SLIDER)
    assert slider.value == pytest.approx(100 / 15)
    slider.value = 20
    assert state.class_weight == pytest.approx({"fault": 20, "worn": 100 / 45})


def test_costs_wait_while_a_classifier_takes_none():
    others = {"Bayes": GaussianNB()}
    state = iw.widgets.State(TABLE, "kind", others=others, classifier="Bayes")
    panel, before = iw.widgets.Costs(state), state.diagnostics.table
    state.class_weight = COSTS
    assert state.diagnostics.table.equals(before)
    assert charts(panel)[1].unavailable_reason.startswith("Bayes takes no costs")
    assert labelled(panel, SLIDER).unavailable_reason.startswith("Bayes takes no costs")
    assert Headline(state).content["note"].startswith("by Bayes, which ignores the costs, on")
    with pytest.raises(ValueError, match="cost of 'worn' is -2"):
        state.class_weight = {"worn": -2}
    state.classifier = "ifda"
    assert (state.model.predict(X) == iw.IFDA(class_weight=COSTS).fit(X, y).predict(X)).all()
    assert not labelled(panel, SLIDER).unavailable_reason and errors_on_screen(panel) == []


def test_rows_without_the_class_have_no_curve_and_no_recall():
    state = iw.widgets.State(TABLE, "kind", test=TEST.query("kind != 'fault'"))
    panel, top = iw.widgets.Costs(state), Headline(state)
    _, curve = charts(panel)
    assert "needs labelled rows of fault" in curve.unavailable_reason
    assert top.content["recall"] == "No row here is in the rare class fault"
    state.classify(TEST[VARIABLES])
    assert curve.unavailable_reason and top.content["recall"] == ""
    state.rows = "train"
    assert not curve.unavailable_reason and errors_on_screen(panel) == []


def test_costs_hold_through_edits_and_in_every_view():
    explorer = iw.Explorer(TABLE, "kind", test=TEST, groups="site", robust=True, n_components=1)
    explorer.leave_out([0, 1, *TEST.query("kind == 'fault'").index])
    assert explorer.state.snapshot.fit.unedited_accuracy("test") > 0  # This fills its cache.
    explorer.class_weight = {"fault": 0.001}
    expected = iw.IFDA(n_components=1, robust=True, class_weight={"fault": 0.001})
    score = expected.fit(X[2:], y[2:]).score(TEST, TEST["kind"])
    assert explorer.state.snapshot.fit.unedited_accuracy("test") == pytest.approx(score)
    explorer.undo()
    open_every_tab(explorer)
    assert (explorer.model.predict(TEST) == expected.fit(X, y).predict(TEST)).all()
    assert errors_on_screen(explorer) == []


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({}, ""),
        ({"class_weight": "balanced"}, ""),  # The paper's rule has equal priors already.
        ({"rule": "mahalanobis"}, "by the Mahalanobis rule, "),
        ({"class_weight": COSTS}, "with costs (fault × 10, worn × 0.5), "),
        ({"class_weight": COSTS | {"sound": 2}}, "with costs (fault × 10, sound × 2, …), "),
        (
            {"classifier": "qda", "rule": "mahalanobis", "class_weight": "balanced"},
            "by IntervalQDA, with balanced costs, ",
        ),
    ],
)
def test_the_headline_names_the_rule_and_the_costs(settings, words):
    assert headline(**settings)["note"].startswith(f"{words}on 160 training rows")


def test_the_headline_gives_the_recall_of_a_class_with_under_a_fifth_of_anothers_rows():
    def of(fault, sound, worn):
        wanted = y.map({"fault": fault, "sound": sound, "worn": worn})
        return TABLE[TABLE.groupby("kind").cumcount() < wanted]

    assert headline(of(15, 75, 45))["recall"] == ""
    for table, words in [
        (of(15, 76, 45), "Recall of the rare class"),
        (of(15, 100, 19), "Lowest recall of a rare class"),
    ]:
        predicted = iw.IntervalQDA().fit(table[VARIABLES], table["kind"]).predict(table)
        counts = table["kind"].value_counts()
        rare = list(counts.index[counts < 20])
        scores = recall_score(table["kind"], predicted, labels=rare, average=None)
        name, recall = rare[scores.argmin()], scores.min()
        assert headline(table, classifier="qda")["recall"] == (
            f"{words}: {name}, {recall:.0%} ({round(recall * counts[name])} of {counts[name]})"
        )


@pytest.mark.parametrize(
    ("labels", "typed"),
    [
        (["it's <b>", "sound", "worn"], "it's <b>"),
        ([7, 8, 9], "7"),
        ([dt.date(2024, 1, day) for day in (1, 2, 3)], "2024-01-01"),
        (list(pd.date_range("2024-01-01", periods=3)), "2024-01-01"),
    ],
)
def test_code_saved_work_and_the_command_line_keep_the_costs(labels, typed, tmp_path, capsys):
    table = TABLE.assign(kind=y.map(dict(zip(["fault", "sound", "worn"], labels, strict=True))))
    expected = iw.IFDA(class_weight={"fault": 10}).fit(X, y).diagnose(X, y)
    explorer = iw.Explorer(table, "kind", class_weight=pd.Series({labels[0]: 3}))
    exec(explorer.to_code(), exported := {})
    assert list(exported["model"].class_weight.values()) == [3]
    labelled(iw.widgets.Costs(explorer), SLIDER).value = 10
    exec(explorer.to_code(), exported)
    explorer.save(tmp_path / "work.ifda")
    opened = iw.Explorer.load(tmp_path / "work.ifda")
    assert opened.class_weight == {labels[0]: 10}
    for report in (explorer.diagnostics, exported["report"], opened.diagnostics):
        assert np.allclose(report.table["ldac"], expected.table["ldac"])

    iw.write_intervals(table, tmp_path / "table.csv")
    command = ["report", str(tmp_path / "table.csv"), "--target=kind", "--class-weight", typed]
    assert main([*command, "10"]) == 0
    out = capsys.readouterr().out
    assert f"Accuracy        {expected.accuracy:.3f}" in out and f"costs ({typed}" in out


@pytest.mark.parametrize(
    ("words", "error"),
    [
        ("fault", "takes a class and its cost"),
        ("fault -1", "cost of 'fault' is -1"),
        ("fault much", "cost of 'fault' is 'much'"),
        ("falt 2", "'falt', which is not a class"),
    ],
)
def test_the_command_line_names_a_bad_cost(words, error, tmp_path, capsys):
    iw.write_intervals(TABLE, tmp_path / "table.csv")
    assert main(
        ["report", str(tmp_path / "table.csv"), "--target=kind", "--class-weight", *words.split()]
    )
    assert error in capsys.readouterr().err


def test_a_report_names_the_costs():
    page = iw.widgets.State(TABLE, "kind", class_weight=COSTS).to_html(live=False)
    assert "costs (fault × 10, worn × 0.5)" in page


def test_stored_work_keeps_its_costs_and_older_work_has_none():
    """The file holds the simulated rows and ``COSTS``. Never rewrite it."""
    stored = Path(__file__).parent / "stored"
    opened = iw.Explorer.load(stored / "work_format_4.ifda")
    assert np.allclose(
        opened.model.distances(X), iw.IFDA(class_weight=COSTS).fit(X, y).distances(X)
    )
    assert iw.Explorer.load(stored / "work_format_3.ifda").class_weight is None


def test_costs_are_dropped_aloud_when_the_classes_change():
    before = iw.widgets.State(TABLE, "kind", class_weight=COSTS).snapshot
    for target, costs in (("kind", COSTS), ("site", None)):
        dataset = Dataset.of(TABLE, target, None, None, None, VARIABLES)
        after, lost = keep_settings(before, dataset, VARIABLES, False, same_rows=True)
        assert after.settings.class_weight == costs
        assert ("the costs, since the classes have changed" in lost) == (costs is None)
