"""Leaving rows out and relabelling them, against fits of tables that were edited by hand."""

import datetime
from decimal import Decimal
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import ifda_widgets as iw
from ifda_widgets.analysis.saved import load_work, work_bytes
from ifda_widgets.analysis.summary import results_table, summary_lines
from ifda_widgets.explorer.readouts import Headline
from ifda_widgets.explorer.row_editor import EditList
from tests.test_saved_work import assert_same_work, edited, trees
from tests.widget_tools import choose, errors_on_screen, find, labelled, open_every_tab, send

VARIABLES = ["height", "crown", "girth"]
TRAIN, TEST = trees(90).iloc[:60], trees(90).iloc[60:]
# Written once, in format 3, by edited_state(). Never write it again.
SAMPLE = Path(__file__).parent / "stored" / "work_format_3.ifda"


def edited_state(kind=iw.widgets.State):
    state = kind(TRAIN, "kind", test=TEST)
    state.leave_out(["tree 1", "tree 2", "tree 61"])
    state.relabel(["tree 3", "tree 63"], "oak")
    return state


def by_hand():
    train, test = TRAIN.drop(["tree 1", "tree 2"]), TEST.drop("tree 61")
    train.loc["tree 3", "kind"] = test.loc["tree 63", "kind"] = "oak"
    return iw.IFDA().fit(train[VARIABLES], train["kind"]), train, test


def score(model, table):
    return np.mean(model.predict(table[VARIABLES]) == table["kind"])


def assert_same_report(found, expected):
    pd.testing.assert_frame_equal(found.table, expected.table, atol=1e-6, check_dtype=False)


def test_an_edit_fits_the_table_that_was_edited_by_hand():
    state = edited_state()
    model, train, test = by_hand()
    assert_same_report(state.diagnostics, model.diagnose(test[VARIABLES], test["kind"]))
    state.rows = "train"
    assert_same_report(state.diagnostics, model.diagnose(train[VARIABLES], train["kind"]))
    assert state.edits.reset_index().fillna("").to_numpy().tolist() == [
        ["tree 1", 1, "train", "left out", "elm", ""],
        ["tree 2", 1, "train", "left out", "oak", ""],
        ["tree 3", 2, "train", "relabelled", "ash", "oak"],
        ["tree 61", 1, "test", "left out", "elm", ""],
        ["tree 63", 2, "test", "relabelled", "ash", "oak"],
    ]


@pytest.mark.parametrize(
    "kinds",
    [pd.Categorical(["c", "b", "a"] * 20, ["c", "b", "a"]), [3, 1, 2] * 20, [True, False] * 30],
)
@pytest.mark.parametrize("index", [range(60), [7] * 60, pd.date_range("2020", periods=60)])
def test_the_table_and_the_split_stay_and_the_code_repeats_the_edits(kinds, index):
    table = trees(60).assign(kind=kinds).set_axis(index)
    original = table.copy()
    state = iw.widgets.State(table, "kind", test=0.3)
    held = state.snapshot.dataset.parts["test"]
    state.selection = state.snapshot.pick([0, 1])
    state.leave_out()
    state.rows = "train"
    state.selection = state.snapshot.pick([0, 1, 2, 3, 4])
    state.relabel(to=kinds[1])
    pd.testing.assert_frame_equal(table, original)
    dataset = state.snapshot.dataset
    assert dataset.kept[dataset.parts["test"]].tolist() == held[2:].tolist()
    assert dataset.training_rows["kind"].iloc[:5].tolist() == [kinds[1]] * 5
    state.rows = "test"
    ran = {}
    exec(state.to_code(), ran)
    assert_same_report(ran["report"], state.diagnostics)


def test_the_line_gives_the_rows_the_accuracies_and_the_turn():
    state = iw.widgets.State(TRAIN, "kind", test=TEST)
    state.leave_out(["tree 1", "tree 2"])
    train = TRAIN.drop(["tree 1", "tree 2"])
    old, new = (iw.IFDA().fit(t[VARIABLES], t["kind"]) for t in (TRAIN, train))
    centres = iw.centres(train[VARIABLES])
    scale = (centres - centres.groupby(train["kind"]).transform("mean")).std().to_numpy()
    a, b = old.directions_[:, 0] * scale, new.directions_[:, 0] * scale
    angle = np.degrees(np.arctan2(np.linalg.norm(np.cross(a, b)), abs(a @ b)))
    assert state.snapshot.news.startswith(
        f"Left out 2 training rows. Accuracy: training rows {score(old, TRAIN):.1%} → "
        f"{score(new, train):.1%} (unedited, {score(old, TRAIN):.1%} → "
        f"{score(new, TRAIN):.1%}); test rows {score(old, TEST):.1%} → {score(new, TEST):.1%}. "
        f"The directions turned by {angle:.1f}°, "
    )
    notices = iw.widgets.Status(state)
    state.delta = 0.2
    assert notices.content["edits"] == "Edits: 2 rows left out."


def test_removing_the_errors_does_not_flatter():
    state = iw.widgets.State(TRAIN, "kind", test=TEST)
    headline = Headline(state)
    true = score(iw.IFDA().fit(TRAIN[VARIABLES], TRAIN["kind"]), TEST)
    assert true < 0.95
    assert not headline.content["caution"]
    state.leave_out(state.diagnostics.table.query("true != predicted").index)
    assert headline.content["figure"] == "100%"
    assert headline.content["caution"].startswith(f"{true:.0%} on the unedited rows. Editing")
    assert dict(summary_lines(state.snapshot))["Unedited"].startswith(f"{true:.3f}")
    state.rows = "train"
    assert not headline.content["caution"]


def test_the_base_rate_guesses_the_largest_class_of_the_rows_shown():
    train = TRAIN.drop(TRAIN.index[TRAIN["kind"] != "elm"][:6])
    test = TEST.drop(TEST.index[TEST["kind"] == "elm"][:5])
    headline = Headline(iw.widgets.State(train, "kind", test=test))
    assert headline.content["base"].endswith(" 40%")  # 10 oaks among 25


@pytest.mark.parametrize(
    ("edit", "words"),
    [
        (lambda s: s.leave_out(TRAIN.query("kind == 'ash'").index), "class 'ash' with no training"),
        (lambda s: s.relabel(TRAIN.query("kind == 'ash'").index, "oak"), "class 'ash' with no"),
        (lambda s: s.leave_out(TEST.index.drop("tree 61")), "leave no test rows"),
        (lambda s: s.leave_out(), "No rows are selected"),
        (lambda s: s.leave_out([]), "list of rows is empty"),
        (lambda s: s.leave_out("tree 999"), "no row 'tree 999'"),
        (lambda s: s.relabel(["tree 1", "tree 4"], "ash"), "'tree 1' is left out already"),
        (lambda s: s.relabel("tree 4", "oka"), "'ash', 'elm', 'oak'.*got 'oka'"),
        (lambda s: s.relabel("oak"), r"relabel\(to='ash'\)"),
        (lambda s: s.relabel("tree 4", "elm"), "have the class 'elm' already"),
        (lambda s: s.undo(3), "from 1 to 2"),
    ],
)
def test_a_refused_edit_changes_nothing(edit, words):
    state = edited_state()
    before = state.snapshot
    with pytest.raises(ValueError, match=words):
        edit(state)
    assert state.snapshot is before


def test_a_label_that_two_tables_share_means_the_row_that_is_shown():
    state = iw.widgets.State(TRAIN.reset_index(drop=True), "kind", test=TEST.reset_index(drop=True))
    state.leave_out([3, 50])
    assert state.edits["rows"].to_dict() == {3: "test", 50: "train"}
    twins = iw.widgets.State(TRAIN.set_axis([0, 1] * 30), "kind")
    with pytest.raises(ValueError, match="Several rows have the index label 0"):
        twins.leave_out(0)


@pytest.mark.parametrize("source", [SAMPLE, None])
def test_any_step_can_be_undone_after_saving(source):
    state = edited_state()
    opened = iw.Explorer.load(source or work_bytes(state.snapshot))
    assert_same_work(opened.state.snapshot, state.snapshot)
    opened.undo(1)
    assert list(opened.edits.index) == ["tree 3", "tree 63"]
    opened.undo()
    assert opened.edits.empty
    assert_same_report(opened.diagnostics, iw.widgets.State(TRAIN, "kind", test=TEST).diagnostics)
    with pytest.raises(ValueError, match="no edit to undo"):
        opened.undo()


def test_redo_puts_each_step_back_in_its_place_until_the_next_edit():
    state = edited_state()
    edits, report = state.edits, state.diagnostics
    state.undo(1)
    state.undo()
    state.delta = 0.2
    state.redo()
    assert list(state.edits.index) == ["tree 3", "tree 63"]
    state.delta = 1 / 12
    state.redo()
    assert state.snapshot.news.startswith("Redid the step that left out 2 training and 1 test")
    pd.testing.assert_frame_equal(state.edits, edits)
    assert_same_report(state.diagnostics, report)
    state.undo()
    state.leave_out("tree 9")
    with pytest.raises(ValueError, match="no edit to redo"):
        state.redo()


def test_a_step_is_not_redone_on_another_tables_rows():
    state = iw.widgets.State(TRAIN, "kind")
    state.classify(TEST)
    state.leave_out("tree 61")
    state.undo()
    state.classify(TEST[::-1])
    with pytest.raises(ValueError, match="no edit to redo"):
        state.redo()


def test_edits_are_unsaved_while_they_differ_from_those_last_saved_or_opened():
    assert not iw.widgets.State(TRAIN, "kind", delta=0.2).snapshot.has_unsaved_edits
    state = edited_state()
    assert state.snapshot.has_unsaved_edits
    assert not load_work(work_bytes(state.snapshot)).has_unsaved_edits
    state.mark_saved(state.snapshot)
    state.classify(TEST)
    assert not state.snapshot.has_unsaved_edits
    state.undo()
    assert state.snapshot.has_unsaved_edits
    state.redo()
    assert not state.snapshot.has_unsaved_edits


DAYS = pd.to_datetime(["2020-01-01", "2020-07-01"])


@pytest.mark.parametrize(
    "classes",
    [
        pd.Categorical(["a", "b"]),
        [4, 7],
        [True, False],
        DAYS,
        DAYS.date,
        DAYS.tz_localize("Europe/Oslo"),
        DAYS.to_period("M"),
        DAYS - DAYS[0],
        [datetime.time(8), datetime.time(20, 30)],
        [Decimal("0.1"), Decimal(2)],
    ],
    ids=lambda classes: repr(classes[1]),
)
@pytest.mark.parametrize("column", ["of one class", "empty", "absent"])
def test_the_code_gives_a_second_table_a_class_that_it_lacks(classes, column):
    train = TRAIN.assign(kind=pd.Series(classes).array.take([0, 1] * 30))
    test = {
        "of one class": TEST.assign(kind=pd.Categorical([classes[0]] * 30)),
        "empty": TEST.assign(kind=np.nan),
        "absent": TEST.drop(columns="kind"),
    }[column]
    state = iw.widgets.State(train, "kind", test=test)
    state.relabel(["tree 0", "tree 61"], classes[1])
    exec(state.to_code(), ran := {})
    assert list(ran["model"].classes_) == list(state.model.classes_)
    assert ran["report"].table.loc["tree 61", "true"] == classes[1]
    assert_same_report(ran["report"], state.diagnostics)


@pytest.mark.parametrize("edit", [{"rows": [900], "class": None}, {"rows": [1], "class": "yew"}])
def test_a_damaged_edit_is_refused(edit):
    content = edited(SAMPLE.read_bytes(), lambda work: work.update(edits=[edit]))
    with pytest.raises(ValueError, match="damaged"):
        load_work(content)


def test_the_selection_keeps_its_rows():
    state = iw.widgets.State(TRAIN, "kind")
    state.selection = ["tree 2", "tree 9"]
    state.leave_out(["tree 0", "tree 2"])
    assert state.selection == ["tree 9"]
    assert load_work(work_bytes(state.snapshot)).selected_labels == ["tree 9"]
    state.undo()
    assert state.selection == ["tree 9"]


def test_the_results_list_every_unedited_row():
    table = results_table(edited_state().snapshot)
    assert list(table.index) == [*TRAIN.index, *TEST.index]
    columns = ["rows", "edit", "original", "true"]
    assert table.loc["tree 63", columns].tolist() == ["test", "relabelled", "ash", "oak"]
    assert table.loc["tree 1", columns].tolist()[:3] == ["train", "left out", "elm"]
    assert table["ldac"].isna().sum() == 3
    model, _, test = by_hand()
    assert list(table.loc[test.index, "predicted"]) == list(model.predict(test[VARIABLES]))


def test_new_rows_keep_the_edits_and_can_be_labelled():
    state = edited_state()
    state.classify(trees(6).drop(columns="kind").set_axis(list("abcdef")))
    state.relabel(["a", "b"], "elm")
    ran = {}
    exec(state.to_code(), ran)
    assert_same_report(ran["report"], state.diagnostics)
    state.classify(trees(4))
    assert len(state.edits) == 5
    assert "their edits went with them" in state.snapshot.news


def test_leaving_out_the_gaps_allows_a_plain_fit():
    table = TRAIN.copy()
    table.loc["tree 5", "height"] = np.nan
    state = iw.widgets.State(table, "kind", robust=True)
    state.leave_out("tree 5")
    state.robust = False
    rest = TRAIN.drop("tree 5")
    right = score(iw.IFDA().fit(rest[VARIABLES], rest["kind"]), rest) * 59
    assert state.snapshot.fit.unedited_accuracy("train") == pytest.approx(right / 60)


def test_no_view_flips_after_an_edit():
    state = iw.widgets.State(TRAIN, "kind", delta=0.2)
    state.model.directions_ *= -1
    before = state.model.directions_
    state.leave_out("tree 7")
    assert ((before * state.model.directions_).sum(axis=0) > 0).all()


@pytest.mark.slow
def test_the_buttons_and_every_view():
    explorer = iw.Explorer(TRAIN, "kind", test=0.3, time="plot", groups="plot")
    open_every_tab(explorer)
    labelled(explorer, "Edit rows").value = True
    choose(explorer, "More views", "Table and why")
    table = find(explorer, iw.widgets.RowTable)
    order = [row["row"] for row in table.content["rows"]]
    send(table, "tick", row=order[3])
    send(table, "tick", row=order[1])
    assert [row["row"] for row in table.content["rows"]] == order  # No row moves under the pointer.
    ticked = set(explorer.selection)
    send(labelled(explorer, "Leave out"), "press")
    assert set(explorer.edits.index) == ticked
    assert len(find(explorer, EditList).content["rows"]) == len(ticked) == 2
    explorer.selection = ["tree 0"]
    choose(explorer, "New class", "oak")
    send(labelled(explorer, "Relabel"), "press")
    assert explorer.edits.loc["tree 0", "new"] == "oak"
    assert explorer.selection == []
    open_every_tab(explorer)
    assert "2 rows left out and 1 row relabelled" in explorer.to_html(live=False, progress=False)
    choose(explorer, "Step", "1: left out 2 test rows")
    send(labelled(explorer, "Undo this step"), "press")
    assert list(explorer.edits.index) == ["tree 0"]
    assert errors_on_screen(explorer) == []


@pytest.mark.parametrize(
    ("table", "rows", "edited"),
    [
        (TRAIN.reset_index(), lambda table: table["plot"] == 2, list(range(12, 18))),
        (TRAIN.reset_index().set_index(["plot", "index"]), (1, "tree 7"), [(1, "tree 7")]),
        (
            TRAIN.set_axis(pd.date_range("2020", periods=60, tz="Europe/Oslo")),
            "2020-01-09",
            [pd.Timestamp("2020-01-09", tz="Europe/Oslo")],
        ),
    ],
)
def test_rows_are_named_as_in_pandas(table, rows, edited):
    state = iw.widgets.State(table, "kind")
    with pytest.raises(ValueError, match=r"table\.index\[mask\]"):
        state.leave_out(np.arange(60) == 5)
    state.leave_out(rows(table) if callable(rows) else rows)
    assert list(state.edits.index) == edited
