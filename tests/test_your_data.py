"""The upload app, driven as a browser would drive it."""

import pandas as pd
import pytest

import ifda_widgets as iw
from ifda_widgets.common.messages import collecting
from ifda_widgets.ui.ask_first import AskFirst
from ifda_widgets.upload.messages import MessageList
from ifda_widgets.widgets import YourData
from tests.test_real_files import CASES
from tests.test_saved_work import SAMPLE, trees
from tests.widget_tools import choose, errors_on_screen, find, labelled, send, walk


def boards(app):
    return [part for part in walk(app) if isinstance(part, MessageList)]


def said(app):
    return " ".join(words for board in boards(app) for _, words, _ in board.content["lines"])


def press(app, label):
    for board in boards(app):
        for line, (_, _, buttons) in enumerate(board.content["lines"]):
            if label in buttons:
                send(
                    board,
                    "remedy",
                    line=line,
                    button=buttons.index(label),
                    turn=board.content["turn"],
                )
                assert errors_on_screen(app) == []
                return
    pytest.fail(f"There is no button {label!r} beside: {said(app)}")


def unfolded(app):
    labelled(app, "Reading options").value = True
    return app


def upload(app, label, name, content):
    labelled(app, label).on_piece(content, name=name, offset=0, size=len(content))


def assert_code_agrees(app):
    with collecting():
        exec(app.explorer.to_code(), namespace := {})
    assert namespace["report"].table.equals(app.explorer.diagnostics.table)


def test_the_code_reads_the_file_the_same_way(tmp_path):
    rows = "".join(f"{'ab'[j % 2]};{j % 7 + j % 2 * 3},5;{j % 5 + 1}\n" for j in range(30))
    (tmp_path / "a.csv").write_text(rows)
    app = unfolded(YourData(tmp_path / "a.csv"))
    choose(app, "Layout", "Alternating")
    press(app, "Swap the bounds")
    assert app.explorer.variables == ["x1"]
    assert "but the variable 'column 2', 'column 3'" in said(app)
    assert_code_agrees(app)


def test_a_mistyped_label_can_be_merged(tmp_path):
    labels = ["ok", *["OK", "Worn"] * 60, ""]
    rows = "".join(f"{label},{j % 7},{j % 7 + j % 3 + 1}\n" for j, label in enumerate(labels))
    (tmp_path / "a.csv").write_text(f"state,x_min,x_max\n{rows}")
    app = YourData(tmp_path / "a.csv")
    press(app, "Drop this row")
    assert list(app.explorer.model.classes_) == ["OK", "Worn", "ok"]
    assert "No rows are held out" in said(app)
    press(app, "Merge them")
    assert list(app.explorer.model.classes_) == ["OK", "Worn"]
    assert "'ok' as 'OK'" in said(app)
    assert app.explorer.rows == "test"
    assert app.explorer.state.snapshot.notes[0].startswith("1 row(s) were dropped")
    assert_code_agrees(app)


def test_the_bundled_tables():
    app = YourData()
    for name in labelled(app, "Or try").content["options"][1:]:
        choose(app, "Or try", name)  # An untouched example is left without a question.
        if "hourly" in name:
            choose(app, "Raw readings? Group them by", "airport", "date")
        send(labelled(app, "Explore"), "press")
        assert app.explorer.diagnostics.accuracy > 0.6
        assert "iw.datasets." in app.explorer.to_code()
        assert errors_on_screen(app) == []


@pytest.mark.parametrize(
    ("name", "buttons", "rows"),
    [
        ("01_na_label.csv", ["Drop the rows labelled 'NA'"], 6),
        ("02_sentinel.csv", ["Treat -9999 as missing", "Drop this row"], 7),
        ("10a_unused_empty_pair.csv", ["Leave out 'noise'"], 6),
    ],
)
def test_the_buttons_beside_a_message_give_the_right_result(name, buttons, rows):
    app = YourData(CASES / name)
    assert not [part for part in walk(app) if getattr(part, "content", {}).get("label") == "Header"]
    for label in buttons:
        assert "=" not in said(app)  # No Python keyword reaches the screen.
        press(app, label)
    if app.explorer is None:
        send(labelled(app, "Explore"), "press")
    assert (len(app.explorer.diagnostics.table), app.explorer.diagnostics.accuracy) == (rows, 1)
    assert_code_agrees(app)


def test_a_change_of_reading_keeps_what_applies_and_names_the_rest(tmp_path):
    iw.write_intervals(trees(), tmp_path / "a.csv")
    flat = pd.read_csv(tmp_path / "a.csv", index_col=0)
    flat.loc["tree 1", "crown_min"] = 99
    flat.to_csv(tmp_path / "a.csv")
    app = YourData(tmp_path / "a.csv")
    press(app, "Swap the bounds")
    send(labelled(app, "Explore"), "press")
    explorer = app.explorer
    upload(app, "Classify a second file", "b.csv", flat[5:9].drop(columns="kind").to_csv().encode())
    kept = {"delta": 0.2, "tau": 0.9, "rule": "mahalanobis", "rows": "train", "map_class": "oak"}
    explorer.update(**kept, variables=["crown", "girth"], selection=["tree 1", "tree 30"])
    choose(unfolded(app), "Reversed bounds", "Stop")
    assert "still shows the table as it was" in said(app)
    press(app, "Drop this row")
    assert app.explorer is explorer
    assert {name: getattr(explorer, name) for name in kept} == kept
    assert (explorer.variables, explorer.selection) == (["crown", "girth"], ["tree 30"])
    assert [len(rows) for rows in explorer.state.snapshot.dataset.parts.values()] == [47, 4]
    assert "kept but the selection of 1 row(s)" in said(app)
    choose(app, "Variables to read", "height", "crown")
    assert (explorer.variables, explorer.delta) == (["crown"], 0.2)
    assert "the variable 'girth'" in said(app)
    send(labelled(app, "Explore"), "press")
    assert {name: getattr(explorer, name) for name in kept} == kept


def test_a_large_table_has_test_rows_and_a_suggested_split(tmp_path):
    table = trees(120).assign(day=pd.date_range("2024-01-01", periods=120))
    iw.write_intervals(table, tmp_path / "a.csv")
    app = YourData(tmp_path / "a.csv")
    assert (app.explorer.rows, len(app.explorer.diagnostics.table)) == ("test", 36)
    press(app, "Hold out the latest by day")
    assert app.explorer.diagnostics.table.index.tolist() == table.index[84:].tolist()
    choose(app, "Time: hold out the latest", "None")
    press(app, "Keep each plot whole")
    assert app.explorer.state.snapshot.dataset.parts_of_new_groups == {"test"}


def test_a_log_is_cut_into_local_days(tmp_path):
    stamps = pd.date_range("2024-03-29", periods=24 * 6 - 1, freq="h", tz="Europe/Berlin")
    log = pd.DataFrame({"stamp": stamps.repeat(2), "room": ["a", "b"] * len(stamps)})
    log.assign(heat=log.index**2 % 101 * (1 + log.index % 2)).to_csv(
        tmp_path / "a.csv", index=False
    )
    app = YourData(tmp_path / "a.csv")
    press(app, "One interval a day for each room")
    assert "fewer than 5 readings" in said(app)
    choose(app, "Time zone", "Europe/Berlin")
    assert "fewer than 5 readings" not in said(app)
    assert len(app.explorer.diagnostics.table) == 12
    assert_code_agrees(app)


def test_saved_work_opens_and_can_be_taken_further(tmp_path):
    app = YourData(SAMPLE)
    before = app.explorer.diagnostics.table
    send(labelled(app, "Explore"), "press")
    assert app.explorer.diagnostics.table.equals(before)
    assert (app.explorer.delta, app.explorer.selection) == (0.2, ["tree 13"])
    assert "new" in app.explorer.state.snapshot.dataset.parts
    (tmp_path / "cut.ifda").write_bytes(SAMPLE.read_bytes()[:500])
    assert "damaged" in said(YourData(tmp_path / "cut.ifda"))


def test_edits_and_the_forest_outlive_a_change_of_roles(tmp_path):
    iw.write_intervals(trees().assign(side=["east", "west"] * 24), tmp_path / "trees.csv")
    app = YourData(tmp_path / "trees.csv")
    choose(app, "Label", "kind")
    send(labelled(app, "Explore"), "press")
    app.explorer.leave_out("tree 1")
    app.explorer.relabel("tree 3", "oak")
    app.explorer.selection = ["tree 5"]
    choose(app, "Groups to keep whole", "plot")
    send(labelled(app, "Explore"), "press")
    assert list(app.explorer.edits.index) == ["tree 1", "tree 3"]
    assert app.explorer.selection == ["tree 5"]
    assert list(app.explorer.state.snapshot.others) == ["Random forest"]
    choose(app, "Label", "side")
    send(labelled(app, "Explore"), "press")
    assert list(app.explorer.edits.index) == ["tree 1"]
    assert "the edits of 1 row(s)" in said(app)


def trees_csv(tmp_path, count=48):
    iw.write_intervals(trees(count), tmp_path / "trees.csv")
    return (tmp_path / "trees.csv").read_bytes()


def unsaved(app):
    return find(app, AskFirst).content["unsaved"]


def rows_shown(app):
    return len(app.explorer.state.snapshot.dataset.inputs["data"])


@pytest.mark.parametrize("way", ["upload", "work", "work as an upload", "example"])
def test_nothing_replaces_an_uploaded_analysis_unasked(way, tmp_path):
    app = YourData()
    upload(app, "Upload a file", "first.csv", trees_csv(tmp_path, 36))
    send(labelled(app, "Explore"), "press")
    assert unsaved(app) == "The analysis of first.csv is not saved."
    before = app.explorer.state.snapshot, said(app)
    replace_it = {
        "upload": lambda: upload(app, "Upload a file", "next.csv", trees_csv(tmp_path)),
        "work": lambda: upload(app, "Open saved work", "a.ifda", SAMPLE.read_bytes()),
        "work as an upload": lambda: upload(app, "Upload a file", "a.ifda", SAMPLE.read_bytes()),
        "example": lambda: choose(app, "Or try", "Simulated case B"),
    }[way]
    replace_it()
    send(find(app, AskFirst), "stay")
    assert (app.explorer.state.snapshot, said(app)) == before
    assert labelled(app, "Or try").chosen is None
    replace_it()
    send(find(app, AskFirst), "go_on")
    if way == "example":
        assert (app.explorer, labelled(app, "Or try").chosen) == (None, "Simulated case B")
    else:
        assert rows_shown(app) != 36
        assert unsaved(app) == ("The analysis of next.csv is not saved." if way == "upload" else "")
    assert errors_on_screen(app) == []


def test_what_counts_as_unsaved(tmp_path):
    content = trees_csv(tmp_path)
    app = YourData(tmp_path / "trees.csv")
    assert unsaved(app) == ""  # A reload would give the same.
    choose(app, "Held out for testing", "30%")
    send(labelled(app, "Explore"), "press")
    assert unsaved(app) == "The analysis of trees.csv is not saved."
    send(labelled(app, "Save work"), "press")
    assert unsaved(app) == ""
    upload(app, "Classify a second file", "b.csv", content.replace(b"tree ", b"new "))
    assert "is not saved" in unsaved(app)
    app.explorer.save(tmp_path / "work.ifda")
    app.explorer.leave_out("new 1")
    assert unsaved(app).startswith("Your edits are not saved")
    upload(app, "Classify a second file", "c.csv", content)
    send(find(app, AskFirst), "stay")
    assert list(app.explorer.edits.index) == ["new 1"]


def test_an_example_asks_only_once_it_is_edited():
    app = YourData()
    choose(app, "Or try", "Simulated case B")
    send(labelled(app, "Explore"), "press")
    assert unsaved(app) == ""
    app.explorer.leave_out(app.explorer.diagnostics.table.index[:1])
    choose(app, "Or try", "New York weather, daily")
    assert (len(app.explorer.edits), labelled(app, "Or try").chosen) == (1, "Simulated case B")
