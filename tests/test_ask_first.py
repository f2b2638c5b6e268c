"""An Explorer asks before it drops edits, and one press of Undo or Redo is one step."""

import io

import pytest

import ifda_widgets as iw
from ifda_widgets.explorer.status import Notices
from ifda_widgets.ui.ask_first import AskFirst
from tests.widget_tools import choose, errors_on_screen, find, labelled, send, walk

TABLE = iw.datasets.make_simulation("B", n=40)


def saved(explorer):
    file = io.BytesIO()
    explorer.save(file)
    return file.getvalue()


def upload(explorer, content):
    choose(explorer, "More views", "Export")
    opener = labelled(explorer, "Open saved work")
    opener.on_piece(content, name="mine.ifda", offset=0, size=len(content))


def titles(explorer):
    return [getattr(widget, "content", {}).get("title") for widget in walk(explorer)]


@pytest.fixture
def explorer():
    return iw.Explorer(TABLE, "class")


def test_only_unsaved_edits_would_be_lost(explorer):
    guard = find(explorer, AskFirst)
    explorer.update(delta=0.2, selection=TABLE.index[:2])
    assert guard.content["unsaved"] == ""
    choose(explorer, "More views", "Export")
    button = labelled(explorer, "Save work")
    ways = (lambda: saved(explorer), lambda: send(guard, "save"), lambda: send(button, "press"))
    for count, save in enumerate(ways, 1):
        explorer.leave_out(TABLE.index[count])
        assert f"{count} row" in guard.content["unsaved"]
        save()
        assert guard.content["unsaved"] == ""


def test_opening_work_waits_for_the_answer(explorer):
    guard = find(explorer, AskFirst)
    work = saved(iw.Explorer(TABLE, "class", delta=0.2))
    explorer.leave_out(TABLE.index[0])
    upload(explorer, work)
    send(guard, "stay")
    send(guard, "go_on")  # No question is open now.
    assert len(explorer.edits) == 1
    upload(explorer, work)
    send(guard, "go_on")
    assert explorer.edits.empty and explorer.delta == 0.2 and not errors_on_screen(explorer)
    assert "mine.ifda" not in titles(explorer)  # The data are the Explorer's own.


def test_work_on_other_data_gets_its_own_heading_until_it_is_closed(explorer):
    upload(explorer, saved(iw.Explorer(iw.datasets.make_simulation("A", n=60), "class")))
    heading = list(walk(explorer))[titles(explorer).index("mine.ifda")]
    assert len(explorer.diagnostics.table) == 60
    send(heading, "close_work")
    assert len(explorer.diagnostics.table) == 40 and "mine.ifda" not in titles(explorer)


def test_an_apps_own_work_keeps_its_heading_but_other_test_rows_do_not():
    watch = iw.datasets.load_smartwatch()
    train, test = watch.query("person <= 5"), watch.query("person > 5")
    explorer = iw.Explorer(train, "exercise", test=test)
    upload(explorer, saved(explorer))
    assert "mine.ifda" not in titles(explorer)
    upload(explorer, saved(iw.Explorer(train, "exercise", test=test.query("person > 8"))))
    assert "mine.ifda" in titles(explorer)


def test_a_press_that_is_repeated_before_the_answer_counts_once(explorer):
    notices = find(explorer, Notices)
    for label in TABLE.index[:3]:
        explorer.leave_out(label)
    for event, steps, left in [("undo", 3, 2), ("undo", 2, 1), ("redo", 1, 2)]:
        send(notices, event, steps=steps)
        send(notices, event, steps=steps)
        assert len(explorer.edits) == left
    assert notices.content["history"] == {"undo": 2, "redo": 1}
