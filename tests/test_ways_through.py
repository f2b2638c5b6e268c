"""A refusal's own advice leads to the right table, on the command line and in the app."""

import re
import shlex
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

import ifda_widgets as iw
from ifda_widgets.cli import _parser, main
from ifda_widgets.commands.flags import analyse, as_flags
from ifda_widgets.common.messages import Keyword, Message, collecting
from ifda_widgets.upload.pointing import RawFile
from ifda_widgets.widgets import YourData
from tests.test_troubles import KEEP, KEEP_ALL, NAME_EMPTY, costs, opened, weather
from tests.test_your_data import assert_code_agrees, press, said, unfolded, upload
from tests.widget_tools import choose, errors_on_screen, find, labelled, send

pytestmark = pytest.mark.slow
CASES = Path(__file__).parent / "cases"
ODD = (
    "Simulated trial,,,\nsite,7,12,3\nkind,n,dawn,noon\n"
    "a,1,1,4\na,2,2,6\na,3,?!,5\na,4,1,3\nb,5,7,9\nb,6,8,12\nb,7,6,11\n"
)


def case(number):
    """Some files of other tests begin with the same numbers."""
    words = {5: "dashes", 6: "gap", 7: "class", 8: "slash", 9: "open", 10: "numbers"}
    return next(CASES.glob(f"{number:02}_{words.get(number, '')}*"))


def fitted(path, flags):
    """Return the command's table and warnings, having checked that its code gives the same."""
    options = _parser().parse_args(["report", str(path), *shlex.split(flags)])
    snapshot, notes = analyse(str(path), options)
    with collecting():
        exec(snapshot.to_code(), namespace := {})
    assert "iw.read_intervals(" in snapshot.to_code()
    assert namespace["report"].table.equals(snapshot.diagnostics.table)
    return snapshot.dataset.table, " ".join(notes)


def advised(path, flags, pattern, capsys):
    """Return the flags that the command prints, found by a pattern."""
    main(["report", str(path), *shlex.split(flags)])
    printed = capsys.readouterr().err
    assert re.search(pattern, printed), printed
    return re.search(pattern, printed)[0]


def bounds(table, name):
    return [[cell.left, cell.right] for cell in table[name]]


def explored(app):
    send(labelled(app, "Explore"), "press")
    assert app.explorer, said(app)
    assert errors_on_screen(app) == []
    assert_code_agrees(app)
    return app.explorer.state.snapshot.dataset.table


def raw_file(app):
    labelled(app, "Header, pairs and missing marks").value = True
    return find(app, RawFile)


def pair(raw, *names):
    first, second = map(raw.content["columns"].index, names)
    send(raw, "pair", first=first, second=second)


@pytest.mark.parametrize(
    ("words", "marks"),
    [
        ("f --na-values --", ["--"]),
        ("f --na-values=--", ["--"]),
        ("f --na-values -- --- -9999 -.- --robust", ["--", "---", "-9999", "-.-"]),
        ("f --na-values NA -- --robust", ["NA", "--"]),
        ("--na-values NA -- f", ["NA"]),
    ],
)
def test_any_mark_can_be_given(words, marks):
    options = _parser().parse_args(["report", "--target", "k", *words.split()])
    assert (options.file, options.na_values) == ("f", marks)
    assert bool(options.robust) == ("robust" in words)


@pytest.mark.skipif(sys.platform == "win32", reason="It needs a POSIX shell.")
def test_printed_advice_survives_a_shell():
    marks = ["--", "it's", "$x *", "\\N", "-"]
    options = _parser().parse_args(["report", "f", "--target", "k"])
    settings = Keyword("na_values", marks), Keyword("sep", "\t"), Keyword("skiprows", 3)
    pairs = Keyword("pairs", {"a b": ("c (m)", "w", "range")})
    flags = " ".join(as_flags(Message(setting), options) for setting in (*settings, pairs))
    words = subprocess.check_output(["sh", "-c", f"printf '%s\\n' {flags}"], text=True)
    again = _parser().parse_args(["report", "f", "--target", "k", *words.splitlines()])
    assert (again.na_values, again.sep, again.skiprows) == (marks, "\t", 3)
    assert (again.pair, again.pair_as) == ([["a b", "c (m)", "w"]], [["a b", "range"]])


def test_advice_on_windows_has_double_quotation_marks(monkeypatch):
    options = _parser().parse_args(["report", "f", "--target", "k"])
    monkeypatch.setattr(sys, "platform", "win32")
    assert as_flags(Message(Keyword("na_values", ["no value"])), options).endswith('"no value"')


def test_header_pair_and_mark_on_the_command_line(tmp_path):
    (tmp_path / "a.csv").write_text(ODD)
    common = "--target kind --skiprows 2 --na-values '?!' --on-missing drop"
    for columns in ("dawn noon", "2 3"):
        table, _ = fitted(tmp_path / "a.csv", f"{common} --pair t {columns}")
        assert bounds(table, "t") == [[1, 4], [2, 6], [1, 3], [7, 9], [8, 12], [6, 11]]
    table, _ = fitted(tmp_path / "a.csv", f"{common} --pair t dawn noon --pair-as t radius")
    assert bounds(table, "t")[0] == [-3, 5]


def test_header_pair_and_mark_by_pointing_and_each_taken_back(tmp_path):
    (tmp_path / "a.csv").write_text(ODD)
    app = YourData(tmp_path / "a.csv")
    raw = find(app, RawFile)  # It is open, since the file gave no intervals.
    before = raw.content
    send(raw, "header", line=2)
    assert raw.content["columns"] == ["kind", "n", "dawn", "noon"]
    pair(raw, "dawn", "noon")
    assert "'?!'" in said(app)
    send(raw, "mark", text="?!", is_missing=True)
    press(app, "Drop this row")
    send(raw, "change_pair", name="dawn to noon", to="t", kind=0)
    assert bounds(explored(app), "t") == [[1, 4], [2, 6], [1, 3], [7, 9], [8, 12], [6, 11]]
    send(raw, "change_pair", name="t", to="kind", kind=0)
    assert errors_on_screen(app) == ["Give each variable a name of its own."]
    # A second file need not have the first one's titles.
    upload(app, "Classify a second file", "b.csv", b"dawn,noon\n1,4\n7,9\n8,9\n2,3\n")
    assert app.explorer.diagnostics.table["predicted"].tolist() == list("abba")
    send(raw, "mark", text="?!", is_missing=False)
    assert "should hold numbers" in said(app)
    send(raw, "unpair", name="t")
    send(raw, "header", line=None)
    assert raw.content == before


def test_a_refused_file_can_be_pointed_at():
    app = opened(b"k,x_min,x_max\n")
    assert "no rows" in said(app)
    assert find(app, RawFile).content["lines"][0] == [0, ["k", "x_min", "x_max"]]


def test_names_stand_over_their_own_columns_and_more_can_be_shown():
    rows = "".join(f"r{j},{'ab'[j % 2]},,{j},{j + 2}\n" for j in range(50))
    raw = raw_file(opened(f",kind,,u,v\n{rows}".encode()))
    assert raw.content["heads"] == [None, 0, None, 1, 2]
    send(raw, "more")
    assert (len(raw.content["lines"]), raw.content["has_more"]) == (51, False)


def test_a_class_that_dropping_would_lose(capsys):
    flags = "--target site --on-missing drop"
    assert advised(case(7), flags, "'cave'", capsys)
    table, _ = fitted(case(7), f"{flags} {advised(case(7), flags, '--variables heat', capsys)}")
    assert len(table) == 12
    app = YourData(case(7))
    assert costs(app)["Drop these 4 rows"] == "costs 4 of 12 rows, and all of 'cave'"
    press(app, "Drop these 4 rows")
    assert "'cave'" in said(app)
    press(app, "Leave out 'wind'")
    assert len(explored(app)) == 12


def test_labels_stay_as_typed():
    for table in (fitted(case(23), "--target version")[0], explored(YourData(case(23)))):
        assert table["version"].tolist() == ["1.1"] * 3 + ["1.10"] * 3


def test_labels_keep_a_spelling_that_numbers_would_lose(tmp_path):
    (tmp_path / "a.csv").write_text(case(23).read_text().replace("1.1,", "1.20,"))
    app = YourData(tmp_path / "a.csv")
    choose(app, "Label", "version")
    for table in (fitted(tmp_path / "a.csv", "--target version")[0], explored(app)):
        assert table["version"].tolist() == ["1.20"] * 3 + ["1.10"] * 3


@pytest.mark.parametrize(
    ("number", "target", "flags", "button", "name", "rows", "start"),
    [
        (5, "sport", "--on-missing 'drop'", "Drop this row", "Height", 6, [10, 40]),
        (6, "estacao", "--on-missing 'drop'", "Drop this row", "CALOR NA HORA (°C)", 6, [11, 21]),
        (
            8,
            "group",
            "--variables pressure",
            "Read 'pressure' as intervals",
            "pressure",
            6,
            [71, 112],
        ),
        (9, "role", "--on-missing 'drop'", "Drop this row", "pay", 9, [8000, 12000]),
        (10, "kind", "--skiprows 3", "Take line 4 for the header", "depth", 6, [1, 3]),
    ],
)
def test_each_refusal_offers_what_works(number, target, flags, button, name, rows, start, capsys):
    advice = advised(case(number), f"--target {target}", flags, capsys)
    app = YourData(case(number))
    assert "Keep all that can be kept" not in costs(app)
    press(app, button)
    for table in (fitted(case(number), f"--target {target} {advice}")[0], explored(app)):
        assert (len(table), bounds(table, name)[0]) == (rows, start)


@pytest.mark.parametrize("number", [13, 14])
def test_arff_and_json_open(number):
    app = YourData(case(number))
    assert bounds(explored(app), "size")[0] == [1, 3]
    assert [name for name, *_ in raw_file(app).content["pairs"]] == ["size"]


def test_a_likely_pair_is_offered(tmp_path, capsys):
    path = tmp_path / "a.csv"
    path.write_text("k,dawn,noon\na,1,4\na,2,6\na,1,3\nb,7,9\nb,8,12\nb,6,11\n")
    advice = advised(path, "--target k", r"--pair .{1,20} dawn noon", capsys)
    app = YourData(path)
    press(app, "Pair 'dawn' and 'noon'")
    for table in (fitted(path, f"--target k {advice}")[0], explored(app)):
        assert table.iloc[0, 1] == pd.Interval(1, 4, "both")


def test_ungrouped_readings_leave_their_counter_out_too():
    app = YourData(case(18))
    assert app.explorer.variables == ["heat"]
    assert "are not variables: 'row'" in said(app)
    assert "are not variables: 'row'" in fitted(case(18), "--target room --layout plain")[1]


def test_a_reading_without_a_stamp_is_counted_out(tmp_path):
    (tmp_path / "a.csv").write_text(case(18).read_text() + "97,,loft,99\n")
    table, notes = fitted(tmp_path / "a.csv", "--target room --time stamp --every day")
    assert bounds(table, "heat")[3] == [11, 21]
    assert "1 of 97 readings have no 'stamp'" in notes


def test_an_empty_label_becomes_a_class(capsys):
    advice = advised(case(17), "--target trouble", r"--empty-label '\w+'", capsys)
    table, _ = fitted(case(17), f"--target trouble {advice}")
    assert table["trouble"].tolist() == ["none"] * 3 + ["snoring"] * 2 + ["waking"] * 2
    app = YourData(case(17))
    press(app, NAME_EMPTY)
    assert explored(app)["trouble"].tolist() == table["trouble"].tolist()
    labelled(app, "Name for an empty label").value = "sound"
    assert explored(app)["trouble"][0] == "sound"
    upload(app, "Classify a second file", str(case(17)), case(17).read_bytes())
    assert app.explorer.state.snapshot.dataset.inputs["new"]["trouble"][0] == "sound"


def test_a_log_becomes_days_without_its_counter(capsys):
    advice = advised(case(18), "--target room", r"--time '\w+' --every '\w+'", capsys)
    table, notes = fitted(case(18), f"--target room {advice}")
    app = YourData(case(18))
    press(app, "One interval a day for each room")
    for days, words in ((table, notes), (explored(app), said(app))):
        assert bounds(days, "heat") == [[4, 14], [5, 15], [10, 20], [11, 21]]
        assert "row" not in days
        assert "identifier" in words and "'row'" in words
    asked, _ = fitted(case(18), f"--target room {advice} --variables row heat")
    choose(app, "Readings", "row", "heat")
    assert bounds(asked, "row")[0] == bounds(explored(app), "row")[0] == [1, 24]


def test_aggregate_tells_counters_and_identifiers_from_readings():
    log = pd.DataFrame({"site": list("ab") * 12, "heat": [3, 9, 4] * 8, "n": range(24)})
    log = log.assign(sensorId=[7, 8] * 12, lap=[*range(12)] * 2, uv_index=[1, 5, 2] * 8)
    with pytest.warns(iw.DataWarning, match="'n', 'sensorId', 'lap'"):
        table = iw.aggregate(log, "site")
    assert table.columns.tolist() == ["site", "heat", "sensorId", "uv_index"]
    assert table["sensorId"].tolist() == [7, 8]
    assert bounds(iw.aggregate(log, "site", variables=["n"]), "n") == [[0, 22], [1, 23]]
    assert iw.estimate_delta(log, "site", variables=["n"]).index.tolist() == ["n"]
    with pytest.raises(ValueError, match="variables must name numeric columns"):
        iw.aggregate(log, "site", variables=["site"])


def test_a_long_table_is_pivoted_as_advised(capsys):
    table = iw.read_intervals(case(15), layout="plain")
    with collecting() as notes:
        iw.aggregate(table, ["station", "date"])
    assert "'element' tells different quantities apart" in notes[0]
    wide = eval(notes[0].partition("with ")[2].rstrip("."))
    assert wide.loc[0, ["TMIN", "TMAX", "PRCP"]].tolist() == [8, 15, 31]
    for flags in ("--target station", "--target station --by station date"):
        advice = advised(case(15), flags, r"--pivot \w+ \w+", capsys)
        assert bounds(fitted(case(15), f"{flags} {advice}")[0], "T")[0] == [8, 15]
    app = YourData(case(15))
    press(app, "One column for each element")
    assert bounds(explored(app), "T")[0] == [8, 15]
    upload(app, "Classify a second file", str(case(15)), case(15).read_bytes())
    assert (app.explorer.rows, len(app.explorer.diagnostics.table)) == ("new", 6)
    choose(unfolded(app), "Long table: names in", "None")
    assert "tells different quantities apart" in said(app)


def test_a_long_log_is_pivoted_and_then_grouped(tmp_path):
    rows = [
        f"{who},2024-05-0{day},{kind},{unit},{base + day * step + 9 * (who == 'b') * (1 + step)}"
        for who in "ab"
        for day in (1, 2, 3)
        for kind, unit, base in (("pulse", "bpm", 60), ("steps", "n", 500))
        for step in (0, 1, day + 1)
    ]
    (tmp_path / "a.csv").write_text("\n".join(["who,day,type,unit,value", *rows]))
    flags = "--target who --pivot type value --by day --variables pulse"
    table, notes = fitted(tmp_path / "a.csv", flags)
    assert bounds(table, "pulse")[0] == [60, 62]
    assert "leaves out 'unit'" in notes


def test_a_second_file_shows_all_its_troubles_at_once():
    app = opened(weather())
    send(labelled(app, "Explore"), "press")
    upload(app, "Classify a second file", "b.csv", weather("gaps", "text", "reversed", n=80))
    assert {"Treat 'T' as missing", "Swap the bounds", KEEP} <= costs(app).keys()
    assert costs(app)["Drop these 45 rows"] == "costs 45 of 80 rows"
    press(app, KEEP_ALL)
    assert (app.explorer.rows, len(app.explorer.diagnostics.table)) == ("new", 80)
