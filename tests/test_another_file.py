"""Second files, later files and saved recipes in the app. All data is made up."""

import io
from pathlib import Path

import openpyxl
import pytest

import ifda_widgets as iw
from ifda_widgets.ui.ask_first import AskFirst
from ifda_widgets.upload.pointing import RawFile
from ifda_widgets.widgets import YourData
from tests.test_rows_back import log
from tests.test_troubles import KEEP, costs, opened, weather
from tests.test_your_data import assert_code_agrees, press, said, unfolded, upload
from tests.widget_tools import choose, errors_on_screen, find, labelled, send, walk

SECOND = "Classify a second file"


def explored(content):
    app = opened(content)
    send(labelled(app, "Explore"), "press")
    return app


def saved(app):
    app.explorer.save(file := io.BytesIO())
    return file.getvalue()


def reopened(work):
    app = YourData()
    upload(app, "Open saved work", "work.ifda", work)
    return app


def open_another(app, name, content):
    upload(app, "Upload a file", name, content)
    send(find(app, AskFirst), "go_on")


def hand_paired(shift=0):
    rows = (
        f"{'ab'[j % 2]},{j % 2 * 9 + j / 10 + shift},{j % 2 * 9 + 3 + j / 7}" for j in range(20)
    )
    return "\n".join(["kind,dawn,noon", *rows]).encode()


@pytest.fixture
def paired():
    app = opened(hand_paired())
    send(find(app, RawFile), "pair", first=1, second=2)
    send(labelled(app, "Explore"), "press")
    return app


def test_pairs_made_by_hand_serve_a_second_file_after_reopening(paired):
    iw.Explorer.load(saved(paired)).save(passed_on := io.BytesIO())  # Python keeps the recipe too.
    app = reopened(passed_on.getvalue())
    send(labelled(app, "Explore"), "press")
    upload(reopened_again := reopened(saved(app)), SECOND, "b.csv", b"dawn,noon\n1,4\n10,13\n")
    assert reopened_again.explorer.diagnostics.table["predicted"].tolist() == ["a", "b"]


def test_next_months_file_opens_as_the_saved_one_did(paired):
    paired.explorer.delta = 0.2
    app = reopened(saved(paired))
    upload(app, "Upload a file", "b.csv", hand_paired(shift=1))
    press(app, "Use the settings of work.ifda")
    assert (app.explorer.variables, app.explorer.delta) == (["dawn to noon"], 0.2)
    assert app.explorer.state.snapshot.dataset.table["dawn to noon"][0].left == 1


@pytest.mark.parametrize("groups", [("phone", "kind"), ("kind",)])
@pytest.mark.parametrize("is_reopened", [False, True])
@pytest.mark.parametrize("labels", [None, [None, "warm"]])
def test_a_log_that_lacks_the_label_among_its_groups(groups, is_reopened, labels, tmp_path):
    log(["p", "q"], 8, ["cold", "warm"]).to_csv(tmp_path / "a.csv", index=False)
    log(["r", "s"], 2, labels).to_csv(tmp_path / "b.csv", index=False)
    app = YourData(tmp_path / "a.csv")
    choose(app, "Raw readings? Group them by", *groups)
    choose(app, "Time stamps", "time")
    choose(app, "Label", "kind")
    send(labelled(app, "Explore"), "press")
    app = reopened(saved(app)) if is_reopened else app
    upload(app, SECOND, str(tmp_path / "b.csv"), (tmp_path / "b.csv").read_bytes())
    table = app.explorer.diagnostics.table
    assert (app.explorer.rows, len(table)) == (
        "new",
        2 if (groups, labels) == (("kind",), None) else 4,
    )
    assert table["true"].notna().sum() == (2 if labels else 0)
    assert "grouped without it" in said(app)
    assert_code_agrees(app)


def test_work_that_was_saved_with_no_recipe_takes_a_second_file():
    app = reopened((Path(__file__).parent / "stored" / "work_format_3.ifda").read_bytes())
    rows = app.explorer.state.snapshot.dataset.inputs["data"][app.explorer.variables].head(4)
    iw.write_intervals(rows, file := io.BytesIO())
    upload(app, SECOND, "b.csv", file.getvalue())
    assert len(app.explorer.diagnostics.table) == 4


def test_the_worksheet_is_kept_if_the_second_file_has_it():
    def workbook(*names):
        book = openpyxl.Workbook()
        for count, name in enumerate(names, 2):
            sheet = book.create_sheet(name)
            for row in [["kind", "x_min", "x_max"], *[["a", 1, 2], ["b", 5, 7.5]] * count]:
                sheet.append(
                    [row[0], *(v if isinstance(v, str) else v + sheet.max_row / 9 for v in row[1:])]
                )
        book.save(file := io.BytesIO())
        return file.getvalue()

    app = opened(workbook("tidy", "raw"))
    press(app, "Read 'tidy'")
    send(labelled(app, "Explore"), "press")
    for names, rows in [(("tidy", "raw"), 4), (("one", "two"), 6)]:
        upload(app, SECOND, "b.xlsx", workbook(*names))
        assert len(app.explorer.diagnostics.table) == rows


def test_another_file_starts_afresh_and_offers_the_old_settings():
    app = opened(weather())
    choose(app, "Held out for testing", "50%")
    choose(app, "Variables to start with", "heat", "wind")
    send(labelled(app, "Explore"), "press")
    app.explorer.update(delta=0.2, robust=True, tau=0.9)
    upload(app, SECOND, "b.csv", weather(n=60))
    open_another(app, "c.csv", weather(n=160))

    def state():
        explorer = app.explorer
        parts = {part: len(rows) for part, rows in explorer.state.snapshot.dataset.parts.items()}
        return explorer.delta, explorer.robust, explorer.tau, explorer.variables, parts

    assert state() == (1 / 12, False, 0.99, ["heat", "rain", "wind"], {"train": 112, "test": 48})
    press(app, "Use the settings of simulated.csv")
    assert state() == (0.2, True, 0.9, ["heat", "wind"], {"train": 80, "test": 80})
    assert "new analysis" not in said(app)


def test_another_file_does_not_inherit_the_groups():
    app = YourData()
    content = weather().decode().splitlines()
    content = "\n".join(f"{line},{f'p{j % 9}' if j else 'plot'}" for j, line in enumerate(content))
    upload(app, "Upload a file", "a.csv", content.encode())
    press(app, "Keep each plot whole")
    send(labelled(app, "Explore"), "press")
    assert app.explorer.state.snapshot.dataset.groups == "plot"
    open_another(app, "b.csv", content.encode())
    assert app.explorer.state.snapshot.dataset.groups is None


@pytest.mark.parametrize("content", [b"x,y\n1,2\n3,4\n", b"%PDF-1.4", weather("reversed", n=60)])
def test_a_refused_second_file_takes_the_earlier_one_away(content):
    app = explored(weather())
    app.explorer.leave_out({"test": app.explorer.diagnostics.table.index[:1]})
    upload(app, SECOND, "b.csv", weather(n=60))
    upload(app, SECOND, "c.csv", content)
    assert list(app.explorer.state.snapshot.dataset.parts) == ["train", "test"]
    assert len(app.explorer.edits) == 1
    assert "c.csv is not classified yet" in said(app)
    labels = [getattr(part, "content", {}).get("label") for part in walk(app)]
    assert "Download these rows" not in labels
    assert errors_on_screen(app) == []


def test_a_remedy_for_the_second_file_leaves_the_first_alone():
    first = weather().replace(b"\nwinter,", b"\nT,")  # Here T is a class.
    app = explored(first)
    before = app.explorer.state.snapshot.dataset.inputs["data"]
    upload(app, SECOND, "b.csv", weather("text", n=80))
    press(app, "Drop the rows with such a cell")
    assert app.explorer.rows == "new"
    assert app.explorer.state.snapshot.dataset.inputs["data"] is before
    assert "fitted again" not in said(app)


@pytest.mark.parametrize("classifier", ["ifda", "qda", "Random forest"])
def test_a_remedy_that_changes_the_model_says_so_and_holds(classifier):
    app = explored(weather())
    app.explorer.classifier = classifier
    upload(app, SECOND, "b.csv", weather("gaps", n=60))
    assert costs(app)[KEEP] == "costs no rows, and changes the model"
    press(app, KEEP)
    assert "The model was fitted again, robustly. Accuracy: training rows" in said(app)
    app = reopened(saved(app))
    upload(app, SECOND, "c.csv", weather("gaps", n=80))
    assert (app.explorer.robust, len(app.explorer.diagnostics.table)) == (True, 80)


def test_leaving_a_variable_out_for_the_second_file_is_announced():
    app = explored(weather())
    upload(app, SECOND, "b.csv", weather("gaps", n=60))
    button = next(label for label in costs(app) if label.startswith("Leave out"))
    assert costs(app)[button].endswith("changes the model")
    press(app, button)
    assert f"fitted again, without {button.removeprefix('Leave out ')}" in said(app)
    assert labelled(app, "Variables to start with").chosen == app.explorer.variables


def test_keeping_the_gaps_holds_after_a_robust_fit_of_another_file():
    app = opened(weather("gaps"))
    press(app, KEEP)
    open_another(app, "b.csv", weather("gaps", n=120).replace(b"kind,", b"class,"))
    press(app, KEEP)
    choose(unfolded(app), "Separator", "Comma")
    assert app.explorer.robust
