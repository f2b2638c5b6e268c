"""A second file's rows come back as they were written, with their classes. All data is made up."""

import csv
import io
from datetime import datetime

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import ifda_widgets as iw
from ifda_widgets.analysis.predictions import classify_file
from ifda_widgets.cli import main
from ifda_widgets.io.recipe import Recipe
from ifda_widgets.io.steps import Source, run_recipe
from ifda_widgets.widgets import YourData
from tests.test_real_files import CASES
from tests.test_your_data import press, said, upload
from tests.widget_tools import labelled

TRAIN = CASES / "spreadsheets" / "round_trip_train.csv"
NEW = CASES / "spreadsheets" / "round_trip_new.csv"
ADDED = ["predicted", "runner-up", "farness", "unusual", "reason"]
TREES = iw.read_intervals(TRAIN)
RECIPE = run_recipe(Recipe(label="kind"), Source("", TRAIN.read_bytes())).recipe_for_another_file()


def back(content, ending=".csv", **changes):
    snapshot = iw.widgets.State(TREES, "kind", **changes).snapshot
    return classify_file(snapshot, RECIPE, Source("new", content)).file(ending)


def cells(content, sep=",", encoding="utf-8-sig"):
    return list(csv.reader(io.StringIO(content.decode(encoding), newline=""), delimiter=sep))


def page(content):
    return openpyxl.load_workbook(io.BytesIO(content)).active


def command(tmp_path, train, new, flags, name="out.csv"):
    arguments = ["report", train, "--classify", new, "--predictions", tmp_path / name]
    assert main([*map(str, arguments), *flags.split()]) == 0
    return (tmp_path / name).read_bytes()


def downloaded(app, label="Download them as CSV"):
    button = labelled(app, label)
    files = []
    button.download = lambda *file: files.append(file)
    button.on_press()
    return files[0]


def test_the_command_gives_the_file_back_with_five_more_columns(tmp_path, capsys):
    lines = command(tmp_path, TRAIN, NEW, "--target kind").decode().splitlines()
    for line, own in zip(lines, NEW.read_text().splitlines(), strict=True):
        assert line.startswith(f"{own};")
    header, *rows = (line.split(";")[7:] for line in lines)
    assert header == ADDED
    assert [row[:2] for row in rows] == [["oak", "ash"], ["ash", "oak"], ["", ""]]
    assert "'size' is missing" in rows[2][4]
    new = iw.from_bounds([2.1, 6], [5, 12.5], ["size"])
    farness = iw.IFDA().fit(TREES[["size"]], TREES["kind"]).diagnose(new).table["farness"]
    assert [float(row[2].replace(",", ".")) for row in rows[:2]] == farness.round(4).tolist()
    assert "Classified 2 of 3 rows" in capsys.readouterr().out


def test_in_a_workbook_text_stays_text_and_bounds_are_numbers(tmp_path):
    sheet = page(command(tmp_path, TRAIN, NEW, "--target kind", "out.xlsx"))
    first = ["9007199254741039", "+000123456789", "1.10", "00925", "=1+1"]
    assert [(cell.value, cell.data_type) for cell in sheet[2][:5]] == [(t, "s") for t in first]
    assert [(cell.value, cell.number_format) for cell in sheet[2][5:7]] == [(2.1, "0.00"), (5, "0")]
    assert [cell.value for cell in sheet["C"][1:]] == ["1.10", "3.50", "1E5"]
    assert [cell.value for cell in sheet["H"]] == ["predicted", "oak", "ash", None]


def test_a_workbook_keeps_its_types_and_formats():
    book = openpyxl.Workbook()
    book.active.append(["A title"])
    book.active.append(["code", "day", "note", "size_min", "size_max"])
    for row in (
        [925, datetime(2024, 3, 1), "=x", 2, 5],
        [1234, datetime(2024, 3, 2), "007", 6, 12],
    ):
        book.active.append(row)
    book.active["A3"].number_format = "00000"
    book.active["C3"].data_type = "s"
    book.save(file := io.BytesIO())
    sheet = page(back(file.getvalue(), ".xlsx"))
    assert [cell.value for cell in sheet[2][:6]] == [925, datetime(2024, 3, 1), "=x", 2, 5, "oak"]
    assert (sheet["A2"].number_format, sheet["C2"].data_type, sheet["C3"].value) == (
        "00000",
        "s",
        "007",
    )
    assert cells(back(file.getvalue()))[1][:4] == ["925", "2024-03-01", "'=x", "2"]


TEXT = st.text('ab ,;"\n=+-01.é', max_size=6)


@settings(max_examples=40, deadline=None)
@given(
    st.lists(st.tuples(TEXT, TEXT), min_size=2, max_size=5),
    st.sampled_from(",;\t|"),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]),
    st.sampled_from(["\n", "\r\n"]),
)
def test_any_text_comes_back_unchanged_in_its_own_dialect(notes, sep, encoding, newline):
    rows = [["id", "note", "size_min", "size_max", "more"]]
    rows += [[f"tree {j}", a, str(j), str(j + 4), f"é{b}"] for j, (a, b) in enumerate(notes)]
    text = io.StringIO()
    csv.writer(text, delimiter=sep, lineterminator=newline, quoting=csv.QUOTE_ALL).writerows(rows)
    content = text.getvalue().encode(encoding)
    result = back(content)
    assert [row[:5] for row in cells(result, sep, encoding)] == rows
    assert result.decode(encoding).endswith(newline)
    values = page(back(content, ".xlsx")).values
    assert [["" if c is None else str(c) for c in row[:5]] for row in values] == rows


def test_a_code_page_spaces_and_an_index_are_kept():
    text = ",town,size_min,size_max\r\n7, São João ,2,5\r\n7,Évora,6,12\r\n"
    lines = back(text.encode("cp1252")).decode("cp1252").split("\r\n")
    assert [line.rsplit(",", 5)[0] for line in lines] == text.split("\r\n")


def test_each_faulty_row_stays_in_its_place_with_its_reason():
    content = b"Title\n\nid,size_min,size_max\na,9,3\nb,2,5\n\nc,T,5\nd,6,12\ne,90,200\nTotal,9,9\n"
    table = pd.read_csv(io.BytesIO(back(content)), keep_default_na=False, dtype=str)
    assert table["id"].tolist() == list("abcde")
    assert table["size_min"].tolist() == ["9", "2", "T", "6", "90"]
    assert table["predicted"].tolist() == ["", "oak", "", "ash", "ash"]
    assert table["unusual"].tolist() == ["", "no", "", "no", "yes"]
    assert "lower bound of 'size' is above" in table["reason"][0]
    assert "not a number" in table["reason"][2]


def test_a_robust_model_says_what_it_imputed_and_guesses_no_empty_row():
    rows = cells(back(b"id,size_min,size_max\na,,12\nb,,\nc,2,5\n", robust=True))[1:]
    assert [row[3] for row in rows] == ["ash", "", "oak"]
    assert [row[7][:9] for row in rows] == ["1 missing", "A bound o", ""]


@pytest.mark.parametrize("changes", [{"classifier": "qda"}, {"class_weight": {"ash": 1e9}}])
def test_the_classes_are_those_of_the_model_on_the_screen(changes):
    new = iw.from_bounds(np.linspace(1, 6, 9), np.linspace(5, 12, 9), ["size"])
    iw.write_intervals(new, file := io.BytesIO())
    expected = iw.widgets.State(TREES, "kind", **changes).model.predict(new)
    assert [row[2] for row in cells(back(file.getvalue(), **changes))[1:]] == list(expected)


@pytest.mark.parametrize("form", ["parquet", "json"])
def test_formats_with_no_lines(form):
    table = pd.DataFrame({"predicted": ["=a", "007"], "size_min": [2, 6], "size_max": [5.5, 12]})
    content = table.to_parquet() if form == "parquet" else table.to_json(orient="records").encode()
    header, *rows = page(back(content, ".xlsx")).values
    assert header[:4] == (*table.columns, "predicted (2)")
    assert [row[:4] for row in rows] == [("=a", 2, 5.5, "oak"), ("007", 6, 12, "ash")]


def test_what_a_workbook_cannot_hold_is_refused_and_a_csv_holds_it():
    content = f"id,size_min,size_max\na,2,5\n{'b' * 40_000},6,12\n".encode()
    with pytest.raises(ValueError, match=r"column 'id', data row 2 .* Choose CSV"):
        back(content, ".xlsx")
    assert len(cells(back(content))[2][0]) == 40_000


def log(phones, days, kinds=None):
    """Return six readings a day from each phone. The first phone is the cold one."""
    rng = np.random.default_rng(len(phones) + days)
    rows = [
        {"phone": phone, "time": time, "heat": round(rng.normal(10 * j), 1)}
        | ({"kind": kinds[j]} if kinds else {})
        for j, phone in enumerate(phones)
        for time in pd.date_range("2024-01-01", periods=6 * days, freq="4h")
    ]
    return pd.DataFrame(rows)


def test_grouped_rows_come_back_as_groups_even_with_no_label_or_no_reading(tmp_path):
    log(["+351", "+352"], 8, ["cold", "warm"]).to_csv(tmp_path / "a.csv", index=False)
    new = log(["+353", "+354"], 2)
    new.loc[18:, "heat"] = None
    new.to_csv(tmp_path / "b.csv", index=False)
    flags = "--target kind --by phone --time time --every day"
    header, *rows = cells(command(tmp_path, tmp_path / "a.csv", tmp_path / "b.csv", flags))
    assert header == ["phone", "time", "heat_min", "heat_max", *ADDED]
    assert [row[:2] for row in rows] == [
        [p, f"2024-01-0{d}"] for p in ("+353", "+354") for d in "12"
    ]
    assert [row[4] for row in rows] == ["cold", "cold", "warm", ""]
    assert float(rows[0][3]) == new["heat"][:6].max()


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--predictions out.csv", "needs --classify"),
        ("--classify new.csv --predictions out.pdf", ".xlsx or .csv"),
        ("--classify new.csv --predictions new.csv", "is the file to classify"),
        ("--classify new.csv --predictions out.csv", "no variable 'size'"),
    ],
)
def test_the_command_refuses_and_writes_nothing(flags, words, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "new.csv").write_text("x_min,x_max\n1,2\n3,4\n")
    assert main(["report", str(TRAIN), "--target", "kind", *flags.split()]) == 1
    assert words in capsys.readouterr().err
    assert [path.name for path in tmp_path.iterdir()] == ["new.csv"]


def test_the_app_gives_back_dropped_and_left_out_rows_too(tmp_path):
    app = YourData(TRAIN)
    upload(app, "Classify a second file", "orders.csv", NEW.read_bytes())
    assert "orders.csv is not classified yet" in said(app)
    press(app, "Drop this row")
    app.explorer.leave_out({"new": [0]})
    expected = command(tmp_path, TRAIN, NEW, "--target kind")
    assert downloaded(app) == ("orders classified.csv", expected)
    name, content = downloaded(app, "Download these rows")
    assert (name, page(content).max_row) == ("orders classified.xlsx", 4)


def test_a_simulated_model_says_so():
    table = iw.datasets.make_simulation("B")
    iw.write_intervals(table.head(3), file := io.BytesIO())
    source = Source("new", file.getvalue())
    found = classify_file(iw.widgets.State(table, "class").snapshot, Recipe(made_for=()), source)
    assert cells(found.file(".csv"))[1][-1] == "Fitted on simulated data"
