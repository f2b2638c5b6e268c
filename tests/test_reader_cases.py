"""Kinds of file that are easy to misread. Every file in tests/cases is made up."""

import io
import json
import re
import zipfile
from datetime import datetime
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest
from openpyxl.utils.datetime import MAC_EPOCH

import ifda_widgets as iw
from ifda_widgets.common.messages import Keyword, Message, collecting, message_of, remedies_of
from ifda_widgets.io import limits
from ifda_widgets.io.formats.detection import raw_rows
from ifda_widgets.io.reading import interval_table, read_sheet
from tests.test_file_limits import NUMBER, ods, zipped

CASES = Path(__file__).parent / "cases"
INF = np.inf


def read(source, **options):
    """Return the table, and its warnings as one text. In a text, " | " ends a line."""
    if isinstance(source, str):
        source = source.replace(" | ", "\n").encode()
    with collecting() as notes:
        return iw.read_intervals(source, **options), " ".join(notes)


def refusal(source, **options):
    with pytest.raises(ValueError, match=r"\.$") as caught:
        read(source, **options)
    return message_of(caught.value)


def offered(message, name):
    """Return the first value that a message offers for a keyword."""
    if isinstance(message, Keyword):
        return message.value if message.name == name else None
    parts = message.parts if isinstance(message, Message) else ()
    return next((value for part in parts if (value := offered(part, name)) is not None), None)


def bounds(column):
    return [None if pd.isna(cell) else (cell.left, cell.right) for cell in column]


def firsts(table):
    return {name: bounds(column)[0] for name, column in table.select_dtypes("interval").items()}


def workbook(*rows, change=lambda book: None):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    change(book)
    book.save(file := io.BytesIO())
    return file.getvalue()


DROP = {"on_missing": "drop"}
HOURLY = {"UMIDADE. NA HORA (%)": (40, 80), "CALOR NA HORA (°C)": (11, 21)}


@pytest.mark.parametrize(
    ("name", "options", "rows", "starts", "warning"),
    [
        ("01_bare_words.csv", {}, 6, {"value": (10, 70)}, None),
        ("02_bare_centre_width.csv", {}, 6, {"size": (1, 3)}, None),
        ("03_prose_above_spaced_table.txt", {}, 6, {"t": (2.1, 9.5)}, "taken for units"),
        ("04_notes_after_rows.txt", {}, 6, {"t": (2.1, 9.5)}, r"'unchecked'.*'13.5\*'"),
        ("05_dashes_for_missing.csv", DROP, 6, {"Height": (10, 40)}, "^Dropped 1 of 7"),
        ("06_gap_in_less_sure_pair.csv", DROP, 6, HOURLY, "^Dropped 1 of 7"),
        (
            "07_class_lost_with_gaps.csv",
            {"on_missing": "keep"},
            12,
            {"heat": (0, 6), "wind": (0, 4)},
            None,
        ),
        ("08_slash_pairs.csv", {"variables": ["pressure"]}, 6, {"pressure": (71, 112)}, None),
        ("09_open_ended.csv", DROP, 9, {"pay": (8000, 12000)}, r"'25k\+'.*Dropped 1 of 10"),
        ("11_closing_average.csv", {}, 6, {"size": (1, 3)}, "skipped: 'Average'"),
        ("12_dates_before_1900.xlsx", {}, 6, {"t": (1, 8)}, None),
        ("13_weka.arff", {}, 6, {"size": (1, 3)}, None),
        ("14_records.json", {}, 6, {"size": (1, 3)}, None),
        ("16_run_together_names.csv", {}, 6, {"BEST": (15, 22), "T": (5, 30)}, None),
        ("21_hidden_row.xlsx", {}, 7, {"size": (1, 3)}, "1 hidden .* line 8"),
        ("22_negatives_in_brackets.csv", {}, 6, {"gain": (-6.5, 3)}, "as negative numbers"),
        ("23_labels_like_numbers.csv", {}, 6, {"load": (1, 8)}, "'1.1', '1.10'"),
    ],
)
def test_a_case_opens(name, options, rows, starts, warning):
    table, notes = read(CASES / name, **options)
    assert (len(table), firsts(table)) == (rows, starts)
    assert re.search(warning, notes) if warning else not notes


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("09_open_ended.csv", r"row 9 \(line 11 of the file\).*'25k\+'"),
        ("19_range_became_a_date.xlsx", "row 1 .* turns a range .* into a date. Retype it"),
        ("20_formulas_never_calculated.xlsx", "12 formula.* no saved value.* Open .* save it"),
    ],
)
def test_a_case_is_refused_for_its_true_cause(name, words):
    assert re.search(words, refusal(CASES / name))


PROSE = "".join(f"Remark {j} about the site | " for j in range(70))


@pytest.mark.parametrize(
    ("source", "keyword", "starts"),
    [
        (CASES / "08_slash_pairs.csv", "variables", [(71, 112)]),
        (CASES / "10_numbers_above_header.xlsx", "skiprows", [(1, 3)]),
        ("limit,1,9 | scale,2,4 | kind,x_min,x_max | a,1,3", "skiprows", [(1, 3)]),
        ("low,high | 0,9 |  | x_min,x_max | 1,3 | 2,5", "skiprows", [(1, 3)]),
        (PROSE + "kind;x_min;x_max | a;1;3 | b;2;5", "skiprows", [(1, 3)]),
        ("id,TX,TN,rain | 1,9,2,5 | 2,8,4,0 | 3,7,1,30", "pairs", [(2, 9)]),
        ("TMK,TXK,TNK,TGK | 5,9,2,0 | 6,8,4,1 | 4,7,1,-2", "pairs", [(2, 9)]),
        ("1,2,10,30 | 3,5,20,25", "pairs", [(1, 2), (10, 30)]),
        ("k,x_min,x_max,y_min,y_max | a,1,3,, | b,2,5,,", "variables", [(1, 3)]),
    ],
)
def test_following_a_refusal_gives_the_table(source, keyword, starts):
    table, _ = read(source, **{keyword: offered(refusal(source), keyword)})
    assert list(firsts(table).values()) == starts


@pytest.mark.parametrize(
    "marks", [["M"], ["**", "no data"], ["3.2E", "0 mm"], [f"code {c}" for c in "abcdefghijkl"]]
)
def test_any_mark_is_offered_as_missing_and_can_be_named(marks):
    rows = [f"a,{j},{j + 2}" for j in range(20)] + [f"b,{mark},9" for mark in marks]
    text = " | ".join(["k,x_min,x_max", *rows, "b,1,2"])
    assert offered(refusal(text), "na_values") == marks
    assert len(read(text, na_values=marks, **DROP)[0]) == 21


def test_any_two_columns_can_be_paired():
    table, _ = read(CASES / "01_bare_words.csv", pairs={"value": ("LB", "Max")})
    assert firsts(table) == {"value": (40, 70)}
    table, _ = read("a,b,x_min,x_max | 1,2,3,4", pairs={"x": ("a", "b")})
    assert firsts(table) == {"x": (1, 2), "x (interval)": (3, 4)}
    table, _ = read("k,2019,2020 | a,1,2", skiprows=0, pairs={"x": (2019, 2020)})
    assert firsts(table) == {"x": (1, 2)}
    table, _ = read("date,end | 20200101,20200105", pairs={"x": ("date", "end")})
    assert firsts(table) == {"x": (20200101, 20200105)}


@pytest.mark.parametrize("header", ["Min,UB", "low,Max", "C,Range", "heat (C),heat range"])
def test_words_of_two_families_do_not_pair(header):
    assert "No intervals" in refusal(f"{header} | 1,2 | 3,4")


@pytest.mark.parametrize("header", ["C,R", "l,u", "centre,width"])
def test_weak_bare_words_pair_only_side_by_side_and_alone(header):
    assert list(firsts(read(f"{header} | 1,2")[0])) == ["value"]
    assert list(firsts(read(f"{header},x_min,x_max | 1,2,3,4")[0])) == ["x"]
    assert "No intervals" in refusal(f"{header.replace(',', ',n,')} | 1,5,2")


@pytest.mark.parametrize("header", ["RH_mn,RH_mx", "temp_min,temp_maks", "最低気温,最高気温"])
def test_more_words_for_bounds(header):
    assert list(firsts(read(f"{header} | 1,2 | 3,4")[0]).values()) == [(1, 2)]


@pytest.mark.parametrize(
    ("cell", "expected"),
    [
        *((c, (60, INF)) for c in ["60+", ">60", "over 60", "60 or more", "from 60", "ab 60"]),
        *((c, (60, INF)) for c in ["60 et plus", "más de 60", "60以上", "60 - 70+"]),
        *((c, (-INF, 5)) for c in ["<5", "≤ 5", "up to 5", "moins de 5", "5 ou menos"]),
        *((c, None) for c in ["60 üzeri", "powyżej 60", "60 (or so)", "about 60", "60-"]),
        ("60", (60, 60)),
    ],
)
def test_no_part_of_a_typed_cell_is_ignored(cell, expected):
    table, notes = read(f"k,age | a,10-20 | a,15-30 | b,25-50 | b,{cell}", on_missing="keep")
    assert bounds(table["age"])[-1] == expected
    assert (cell in notes) == (cell != "60")


def test_an_open_end_in_a_column_of_bounds_is_a_missing_bound():
    text = "k;x_min;x_max | a;<0,5;2 | a;1,5;3 | b;4;100+ | b;2;6"
    assert "row 0" in refusal(text)
    kept = bounds(read(text, on_missing="keep")[0]["x"])
    assert kept == [(-INF, 2), (1.5, 3), (4, INF), (2, 6)]


@pytest.mark.parametrize("cells", ["3/14 4/22", "03/2024 04/2024", "1/2 3/4", "70/100 85/100"])
def test_dates_and_fractions_stay_text_without_a_word(cells):
    first, second = cells.split()
    table, notes = read(f"v,x_min,x_max | {first},1,2 | {second},3,4")
    assert (table["v"].tolist(), notes) == ([first, second], "")


@pytest.mark.parametrize(
    ("rows", "start"),
    [
        ("a;1,5*;2 | b;2,5;4†", (1.5, 2)),
        ("a;($1,200.50);$3.25 | b;$1.50;$4.25", (-1200.5, 3.25)),
        ("a;(6,5);3 | b;(1,5);4", (-6.5, 3)),
        ("a;50k;62.5K | b;$48k;70000", (50000, 62500)),
        ("a;4,25-;1 | b;0,5;2", (-4.25, 1)),
        ("a;41.5 °F;50.1 °F | b;42.5 °F;51.5 °F", (41.5, 50.1)),
    ],
)
def test_what_is_taken_off_a_number_is_named(rows, start):
    table, notes = read(f"k;x_min;x_max | {rows}")
    assert firsts(table) == {"x": start}
    assert rows.split(";")[1] in notes


@pytest.mark.parametrize("rows", ["1M,2M | 3M,4M", "10 cm,2 m | 30 cm,4 m"])
def test_multipliers_and_mixed_units_are_not_taken_off(rows):
    assert "Write the number alone" in refusal(f"x_min,x_max | {rows}")


@pytest.mark.parametrize("word", ["Mean", "Monthly average", "Mittelwert", "Moyenne :", "平均"])
def test_a_closing_summary_is_skipped_unless_it_is_a_class(word):
    rows = [["k", "x_min", "x_max"], ["a", 1, 2], ["b", 3, 4], [word, 2, 3]]
    last = [[*row[1:], row[0]] for row in rows]
    text = " | ".join(",".join(map(str, row)) for row in last)
    for source in (workbook(*rows), text):
        table, notes = read(source)
        assert (len(table), word in notes) == (2, True)
    assert len(read(workbook(*rows, [word, 5, 6]))[0]) == 4


def test_a_rare_class_called_average_is_found_far_up_a_long_file():
    rows = ["good,1,2"] * 1000
    rows[500] = rows[-1] = "Average,3,4"
    table, notes = read(" | ".join(["k,x_min,x_max", *rows]))
    assert (len(table), notes) == (1000, "")
    assert len(read("k,x_min,x_max | Ann,1,2 | Max,3,4")[0]) == 2
    assert "read as data" in read("k,x_min,x_max | a,1,2 | Subtotal,1,2 | b,3,4")[1]


@pytest.mark.parametrize("labels", [["Poor", "Average"], ["Average", "Average"], ["Min", "Max"]])
def test_labels_like_summaries_survive_writing(labels):
    table = iw.from_bounds([1, 2], [3, 4], ["x"]).assign(k=labels)[["k", "x"]]
    iw.write_intervals(table, file := io.BytesIO())
    assert read(file.getvalue())[0]["k"].tolist() == labels
    assert (b"'" in file.getvalue()) == (labels[0] != labels[1])


def test_full_width_digits():
    assert firsts(read("x_min,x_max | １．５,2 | 3,4")[0]) == {"x": (1.5, 2)}


def test_uneven_rows():
    marked = "tmax tmin frost | 9 2 3 | 8* 2* 5* Provisional | 7 1 --- Provisional | Site closed"
    assert len(read(marked)[0]) == 3
    table, notes = read("k,x_min,x_max | a,1,2 | b,3,4,checked | c,5,6")
    assert (len(table), "'checked'" in notes) == (3, True)
    assert "Line 3 has 4 cells" in refusal("x_min x_max k | 1 2 Rome | 3 4 New York | 5 6 Oslo")
    assert "Line 3 has fewer cells" in read("x_min x_max n | 1 2 3 | 4 5 | 6 7 8")[1]
    table, notes = read("k x_min x_max | a 1 2 | b 3 4 | Taken from the station log of 1990")
    assert (len(table), "closing notes" in notes) == (2, True)


def test_a_less_sure_pair_is_not_given_up_for_a_fault_that_is_provided_for():
    text = "x_min,x_max,pay_from,pay_to | 1,2,9,5 | 3,4,6,8 | 3,4,1,8 | 3,4,2,8"
    assert "stay plain columns" in read(text)[1]
    for way, start in (("swap", (5, 9)), ("drop", (6, 8))):
        table, notes = read(text, on_reversed=way)
        assert (firsts(table)["pay"], "stay plain" in notes) == (start, False)


def test_dropping_names_the_variable_and_the_classes():
    path = CASES / "07_class_lost_with_gaps.csv"
    assert "'cave' with none of its 4" in refusal(path)
    with collecting() as notes:
        iw.read_intervals(path, **DROP)
    (note,) = notes
    assert re.search("cause is 'wind' in 4 row.*'cave' with none of its 4", note)
    assert remedies_of(note) == {"Leave out 'wind'": {"leave_out": ["wind"]}}
    assert len(read(path, variables=offered(note, "variables"), **DROP)[0]) == 12
    content = path.read_bytes().replace(b"bay,12,18", b"bay,,18")
    with collecting() as notes:
        interval_table(read_sheet(content, DROP), DROP, label="site")
    assert "'cave' with none of its 4, 'bay' with 3 of its 4 row(s) in column 'site'." in notes[0]


def test_labels_stay_as_typed():
    table, _ = read(CASES / "23_labels_like_numbers.csv")
    assert table["version"].tolist() == ["1.1"] * 3 + ["1.10"] * 3
    rows = [[label, 1, 2] for label in (1.1, 1.1, "1.10", "1.10")]
    assert read(workbook(["v", "x_min", "x_max"], *rows))[0]["v"].tolist()[1:3] == ["1.1", "1.10"]
    sheet = read_sheet(b"v,x_min,x_max\n1.10,1,2\n1.20,1,2", {})
    assert interval_table(sheet, {}, label="v")["v"].tolist() == ["1.10", "1.20"]
    assert interval_table(sheet, {})["v"].tolist() == [1.1, 1.2]
    stars = "stars,price | 5*,90 | 5*,95 | 4*,60 | 4*,70"
    assert read(stars, layout="plain")[0]["stars"][0] == "5*"


def test_compact_stamps_are_dates():
    log, _ = read(CASES / "18_log_with_compact_stamps.csv", layout="plain")
    assert log["stamp"][1] == pd.Timestamp(2020, 3, 14, 1)
    days = iw.aggregate(log.drop(columns="row"), by=["room"], time="stamp", every="day")
    assert bounds(days["heat"][days["room"] == "cellar"]) == [(4, 14), (5, 15)]
    table, _ = read("date,n | ,1 | 19991231,2", layout="plain")
    assert table["date"].tolist() == [pd.NaT, pd.Timestamp(1999, 12, 31)]
    for name, cell in (
        ("id", 20200314),
        ("people", 20200314),
        ("date", 20200231),
        ("time", 2020031425),
    ):
        assert read(f"{name},n | {cell},1", layout="plain")[0][name][0] == cell


def test_dates_before_1900():
    days = read(CASES / "12_dates_before_1900.xlsx")[0]["day"]
    expected = pd.Timestamp(1899, 12, 30) + pd.to_timedelta(range(-3000, 6000, 1500), unit="D")
    assert (days.tolist(), days[0]) == (expected.tolist(), pd.Timestamp(1891, 10, 13))
    rows = [["day", "x_min", "x_max"], [datetime(1902, 5, 6, 12), 1, 2]]
    content = workbook(*rows, change=lambda book: setattr(book, "epoch", MAC_EPOCH))
    assert read(content)[0]["day"][0] == pd.Timestamp(1902, 5, 6, 12)


def test_a_range_that_became_a_date_in_a_text_file():
    assert "into a date" in refusal("k,crew | a,14-18 | a,8-Mar | b,2-May | b,4-Jun | b,30-38")


def test_formulas_saved_as_zero_are_not_zero_and_saved_values_are_read():
    with zipfile.ZipFile(CASES / "20_formulas_never_calculated.xlsx") as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}

    def saved(value):
        return zipped({name: part.replace(b"<v />", value) for name, part in parts.items()})

    assert "no saved value" in refusal(saved(b"<v>0</v>"))
    table, notes = read(saved(b"<v>7</v>"))
    assert (firsts(table), notes) == ({"size": (7, 7)}, "")


def test_only_the_chosen_sheets_hidden_rows_are_counted():
    def add_sheet(book):
        book.copy_worksheet(book.active).title = "other"
        book["other"].row_dimensions[2].hidden = True

    content = workbook(["x_min", "x_max"], [1, 2], [3, 4], change=add_sheet)
    assert ("1 hidden" in read(content, sheet="other")[1], read(content, sheet=0)[1]) == (True, "")


def test_a_filtered_row_of_an_open_document_is_counted():
    cells = "".join(NUMBER.format(value, "") for value in (1, 2))
    content = ods(("", cells), ('table:visibility="filter"', cells), ("", cells))
    table, notes = read(content, layout="alternating")
    assert len(table) == 3
    assert re.search("1 hidden .* line 2", notes)


FRAME = pd.DataFrame({"kind": ["é", "b"], "x_min": [1.125, 2], "x_max": [3, 5.5]})
RECORDS = FRAME.to_dict("records")
ARFF = """% A made-up file
@RELATION 'two boxes'
@ATTRIBUTE kind STRING
@attribute 'x min' real
@attribute "x max" NUMERIC
@attribute day date "yyyy-MM-dd"
@DATA
% Its rows
'é', 1.125, 3, 2024-03-14
b,2,5.5,?
"""


@pytest.mark.parametrize(
    "text",
    [
        *(FRAME.to_json(orient=way) for way in ("records", "columns", "split", "index")),
        FRAME.to_json(orient="records", lines=True),
        json.dumps({"count": 2, "result": {"rows": RECORDS}}),
        json.dumps({"units": {"x_min": "m"}, "daily": FRAME.to_dict("list")}),
        json.dumps([list(FRAME), *FRAME.astype(str).to_numpy().tolist()]).replace("125", "1250"),
        f"```json\n// A note\n{json.dumps(RECORDS)}\n```\n",
        ARFF,
        ARFF.replace("\n", "\r\n"),
    ],
)
def test_json_and_arff(text):
    table, notes = read(text.encode())
    assert (table["kind"].tolist(), notes) == (["é", "b"], "")
    assert bounds(table["x"]) == [(1.125, 3), (2, 5.5)]
    assert "kind" in raw_rows(text.encode(), {}, 2)[0][1]


def test_json_with_nulls_lists_and_several_tables():
    rows = [{"x": {"min": 1, "max": 2}, "at": [3, 4], "tags": ["a", "b", "c"]}, {"x": None}]
    table, notes = read(json.dumps({"few": rows[:1], "all": rows}).encode(), on_missing="keep")
    assert (list(table), bounds(table["x"])) == (["x", "at_0", "at_1"], [(1, 2), None])
    assert re.search("'all' was read.*Skipped.*'tags'", notes)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ('[{"a": 1}, {"a": ', "cannot be read as JSON"),
        ('{"a": ' * 5000 + "1" + "}" * 5000, "cannot be read as JSON"),
        ('{"a": 1}', "no list of records"),
        (json.dumps([{f"k{j}": 1} for j in range(1001)]), "1,001 columns"),
        (json.dumps([{f"k{j % 900}": 1} for j in range(2000)]), "limit of 100,000 cells"),
        (ARFF + "b,2,5.5,?\n" * 25_000, "limit of 100,000 cells"),
        (ARFF.replace("'é', 1.125, 3, 2024-03-14", "{1 3}"), "sparse"),
        (ARFF.replace("@DATA", "@attribute more real\n@DATA"), "4 values for 5"),
    ],
    ids=range(8),
)
def test_json_and_arff_that_are_damaged_or_too_large(text, words, monkeypatch):
    monkeypatch.setattr(limits, "MAX_CELLS", 100_000)
    assert words in refusal(text.encode())


@pytest.mark.parametrize(
    ("content", "name"),
    [
        (b"$FL2@(#) SPSS DATA FILE", "SPSS"),
        (b"HEADER RECORD*******LIBRARY HEADER RECORD", "SAS"),
        (b"\x89HDF\r\n\x1a\n", "HDF5"),
        (b"CDF\x01\x00", "NetCDF"),
        (b"SQLite format 3\x00", "SQLite"),
        (b"\xd0\xcf\x11\xe0" + "..WordDocument\0".encode("utf-16-le"), "Word"),
        (b"%PDF-1.7\n", "PDF"),
        (b"ARROW1\x00\x00", "Feather"),
        (b"\x80\x04\x95", "pickle"),
        (b"\x89PNG\r\n", "picture"),
        (b"<!DOCTYPE html>", "web page"),
        (zipped({"[Content_Types].xml": "", "word/document.xml": ""}), "Word"),
        (zipped({"Index/Document.iwa": "", "preview.jpg": ""}), "Numbers"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_format_that_is_not_read_is_named(content, name):
    assert re.search(f"{name}.* not read.*(CSV|Parquet)", refusal(content))
