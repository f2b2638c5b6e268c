"""Files from outside the field. tests/cases has one made-up file of each kind."""

import io
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import ifda_widgets as iw
from ifda_widgets.common.messages import collecting

CASES = Path(__file__).parent / "cases"
FOUR_ROWS = iw.from_bounds([1, 2, 8, 9], [2, 4, 9, 12])


def read(text, **options):
    return iw.read_intervals(text.encode(), **options)


def bounds(column):
    return [(cell.left, cell.right) for cell in column]


def first_bounds(table):
    return [bounds(column)[0] for _, column in table.select_dtypes("interval").items()]


def column_of(*cells, name="x"):
    return pd.DataFrame({"kind": "k", name: cells}).to_csv(index=False)


@pytest.mark.parametrize(
    ("name", "options", "rows", "firsts"),
    [
        ("04_set_label.rds", {}, 6, [(1, 3)]),
        ("05_multiline_note.csv", {}, 4, [(120, 180)]),
        ("07_dash_ranges.csv", {}, 4, [(30, 38), (2, 4), (21000, 27000)]),
        ("08a_word_inside_name.csv", {}, 4, [(40, 55), (4, 11), (6.1, 6.9)]),
        ("08b_accents.csv", {}, 4, [(1.5, 2.5), (40, 70), (3, 5)]),
        ("09a_ticker_rows.csv", {}, 3, [(9.75, 11.25)]),
        ("09b_groupby_two_keys.csv", {}, 4, [(2, 5)]),
        ("10a_unused_empty_pair.csv", {"variables": ["heat"]}, 6, [(15, 19)]),
        ("10b_false_pair.csv", {"variables": ["level"]}, 4, [(3, 8)]),
        ("11_stata.dta", {}, 4, [(1, 3)]),
    ],
)
def test_a_case_opens_without_a_warning(name, options, rows, firsts):
    table = iw.read_intervals(CASES / name, **options)
    assert (len(table), first_bounds(table)) == (rows, firsts)


def test_the_cases_keep_their_other_columns():
    kinds = iw.read_intervals(CASES / "04_set_label.rds")["kind"]
    assert kinds.tolist() == ["pine"] * 3 + ["elm"] * 3
    assert iw.read_intervals(CASES / "05_multiline_note.csv")["note"][0].count("\n") == 1
    assert iw.read_intervals(CASES / "09a_ticker_rows.csv")["Date"][0] == pd.Timestamp(2031, 3, 3)
    table = iw.read_intervals(CASES / "09b_groupby_two_keys.csv")
    assert table.columns.tolist() == ["kind", "box", "mass"]


def test_cells_with_one_value_or_uneven_spaces():
    leaf = iw.read_intervals(CASES / "06a_single_in_brackets.csv")["leaf"]
    assert bounds(leaf) == [(4, 9), (6, 6), (1, 2), (0.5, 3)]
    leaf = iw.read_intervals(CASES / "06b_uneven_spaces.csv")["leaf"]
    assert bounds(leaf) == [(4.5, 9.5), (5.5, 8.25), (1.5, 2.5), (0.5, 3.5)]
    assert bounds(read(column_of("4,9", "5, 8", "1, 2"))["x"]) == [(4, 9), (5, 8), (1, 2)]
    commas = column_of("[1,5; 3,5]", "[6,5]", "[ 7 ]", "[2; 4]")
    assert bounds(read(commas)["x"]) == [(1.5, 3.5), (6.5, 6.5), (7, 7), (2, 4)]


@pytest.mark.parametrize("word", ["NA", "N/A", "null", "?", "-"])
def test_a_label_that_may_mean_missing_is_kept_and_named(word):
    text = (CASES / "01_na_label.csv").read_text().replace("NA", word)
    table = read(text)
    with collecting() as notes:
        assert word in iw.IFDA().fit(table[["size"]], table["ripe"]).classes_
    assert f"{word!r} in 2 row(s)" in notes[0]
    table = read(text, na_values=[word]).dropna(subset="ripe")
    model = iw.IFDA().fit(table[["size"]], table["ripe"])
    assert (len(table), list(model.classes_)) == (6, ["no", "yes"])
    assert model.score(table[["size"]], table["ripe"]) == 1


def test_plus_and_minus_are_classes():
    iw.IFDA().fit(FOUR_ROWS, ["-", "-", "+", "+"])


@pytest.mark.parametrize("code", [-9999, -99999, 999.9, -999.9, 9999, 1e20])
def test_a_code_is_named_and_can_be_declared(code):
    text = (CASES / "02_sentinel.csv").read_text().replace("-9999", str(code))
    with collecting() as notes:
        assert len(read(text)) == 8
        table = read(text, na_values=[code], on_missing="drop")
    assert f"na_values=[{code}]" in notes[0]
    assert "Dropped 1 of 8" in notes[1]
    assert iw.IFDA().fit(table[["soil"]], table["bed"]).score(table[["soil"]], table["bed"]) == 1


def test_a_code_is_named_as_the_cause_of_reversed_bounds_and_among_raw_readings():
    with pytest.raises(ValueError, match=r"above its upper.*na_values=\[-9999\]"):
        read("x_min,x_max\n1,2\n3,-9999\n2,4")
    with pytest.warns(iw.DataWarning, match=r"'rain' has -99.9 in 2 row"):
        read("rain\n0\n-99.9\n250\n-99.9", layout="plain")
    with pytest.warns(iw.DataWarning, match=r"'x' has -1 in 1 row"):
        read(column_of("$20K-$90K", "-1", "$30K-$200K"))


@pytest.mark.parametrize("rows", ["980,999.9\n960,990", "10,99\n5,60", "-1,3\n0,2", "-99,0\n-80,5"])
def test_nines_among_their_like_are_measurements(rows):
    assert len(read(f"x_min,x_max\n{rows}")) == 2


@pytest.mark.parametrize(
    "text",
    [
        "k,x_min,x_max\na,-9999.0,5\nb,1,2",
        "k;x_min;x_max\na;-9999,0;5\nb;1;2",
        'k,x\na,"[-9999, 5]"\nb,"[1, 2]"',
        "k,x\na,-9999 to 5\nb,1 to 2",
        "k,x_min,x_max\na,T,T\nb,1,2",
        "k,x\na,T\nb,[1; 2]",
        "k,x\na,T\nb,1-2",
    ],
)
def test_declared_values_match_however_they_are_written(text):
    with pytest.warns(iw.DataWarning, match="Dropped 1 of 2"):
        assert bounds(read(text, na_values=["T", "-9999"], on_missing="drop")["x"]) == [(1, 2)]


def test_declared_values_by_column_or_variable_and_in_typed_files():
    text = "land,ripe,x_min,x_max,n\nNA,NA,1,2,0\nEU,yes,0,3,0\nEU,no,4,5,0"
    with collecting():
        table = read(text, na_values={"ripe": "NA", "x": [0]}, on_missing="drop")
    assert table.drop(columns="x").fillna("gap").values.tolist() == [
        ["NA", "gap", 0],
        ["EU", "no", 0],
    ]
    with pytest.raises(ValueError, match="na_values names 'y'"):
        read(text, na_values={"y": [0]})
    frame = pd.DataFrame({"x_min": [1, 2, 3], "x_max": np.float32([4, 999.9, 5])})
    frame.to_stata(file := io.BytesIO(), write_index=False)
    with pytest.warns(iw.DataWarning, match=r"na_values=\[999.9\]"):
        iw.read_intervals(file.getvalue())
    whole = pd.DataFrame({"x": pd.arrays.IntervalArray.from_arrays([1, -99], [2, 3])})
    for content in (file.getvalue(), frame.to_parquet(), whole.to_parquet()):
        with pytest.raises(ValueError, match=r"missing .* row 1"):
            iw.read_intervals(content, na_values=[999.9, -99])


def test_labels_that_differ_in_the_kind_of_space():
    with pytest.warns(iw.DataWarning, match="differ only in their spaces"):
        table = iw.read_intervals(CASES / "12_nbsp_label.csv")
    assert table["bed"].value_counts().to_dict() == {"full sun": 4, "shade": 2}
    with pytest.warns(iw.DataWarning, match=r"differ only in .*'a\\u2009b'"):
        iw.IFDA().fit(FOUR_ROWS, ["a b", "a b", "a\u2009b", "a\u2009b"])


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["-5--2", "-3 - 4", "−1–0"], [(-5, -2), (-3, 4), (-1, 0)]),
        (["1.5-2.5 kg", "3 kg to 4 kg", "5 kg"], [(1.5, 2.5), (3, 4), (5, 5)]),
        (["1,5-2,5", "3..4", "5~6"], [(1.5, 2.5), (3, 4), (5, 6)]),
        (["10%-20%", "15-30%"], [(10, 20), (15, 30)]),
        (["$21-27K", "$500-2K", "$1.1K-$1.2M"], [(21e3, 27e3), (500, 2e3), (1100, 1.2e6)]),
        (["$21,000 - $27,000", "$8,000 - $9,500"], [(21e3, 27e3), (8e3, 9500)]),
        (["$53K-$91K (est.)", "$63K-$112K(est.)"], [(53e3, 91e3), (63e3, 112e3)]),
        (["270-300 K", "280-310 K"], [(270, 300), (280, 310)]),
        (["from 2 to 4", "between 3 and 5"], [(2, 4), (3, 5)]),
        (["80-120", "90-145"], [(80, 120), (90, 145)]),
    ],
)
def test_ranges_as_people_type_them(cells, expected):
    assert bounds(read(column_of(*cells))["x"]) == expected


def test_typed_ranges_do_not_mislead_the_search_for_the_separator():
    assert first_bounds(read("kind,years of work\na,2 to 4\nb,3 to 5")) == [(2, 4)]
    assert first_bounds(read("k;u;v\na;1,5-2,5;3,5-4,5\nb;1,5-3,5;2,5-4,5")) == [
        (1.5, 2.5),
        (3.5, 4.5),
    ]


@pytest.mark.parametrize(
    ("name", "cells"),
    [
        ("x", ["2019-20", "2020-21"]),
        ("x", ["2019-2020", "2020–2021"]),
        ("x", ["2024-03", "2024-04"]),
        ("x", ["03-14", "04-22"]),
        ("x", ["3-4 March", "7-9 March"]),
        ("x", ["12-345", "17-902"]),
        ("x", ["555-1234", "555-9876"]),
        ("x", ["3-1", "0-2"]),
        ("x", ["202-555-0143", "202-555-0178"]),
        ("x", ["9:00-17:00", "8:00-16:00"]),
        ("x", ["A12-A15", "B10-B19"]),
        ("x", ["12-14 Mill Lane", "3-5 High Street"]),
        ("partCode", ["12-15", "13-19"]),
    ],
)
def test_dates_and_codes_stay_text(name, cells):
    frame = pd.DataFrame({name: cells, "hours": ["30-38", "32-40"]})
    with collecting():
        table = read(frame.to_csv(index=False))
    assert table[name].tolist() == cells
    assert first_bounds(table) == [(30, 38)]
    with pytest.raises(ValueError, match="No intervals"):
        read(column_of(*cells, name=name))


def test_a_doubtful_column_is_read_on_request():
    text = column_of("12-345", "17-902")
    with pytest.raises(ValueError, match=r"may be codes.*variables="):
        read(text)
    assert bounds(read(text, variables=["x"])["x"]) == [(12, 345), (17, 902)]


def test_ranges_beside_other_intervals_stay_text_as_they_always_did():
    text = "age,hours,x_min,x_max\n" + "".join(
        f"{['18-25', '26-40'][j % 2]},{30 + j}-{40 + j},1,2\n" for j in range(6)
    )
    with pytest.warns(iw.DataWarning, match="'hours' has cells such as '30-40', but stays text"):
        assert first_bounds(read(text)) == [(1, 2)]
    table = read(text, variables=["hours", "x"])
    assert (first_bounds(table), table["age"][0]) == ([(30, 40), (1, 2)], "18-25")
    with pytest.warns(iw.DataWarning, match="'age'.* names of classes"):
        assert first_bounds(read(text.replace("x_min,x_max", "u,v"))) == [(30, 40)]


def test_ranges_in_different_units_are_never_mixed_silently():
    with pytest.raises(ValueError, match=r"mixes units \('g', 'kg'\)"):
        read(column_of("2-4 kg", "500-900 g"), variables=["x"])
    with pytest.raises(ValueError, match="mixes currencies"):
        read(column_of("$2-$4", "€5-€9"))
    with pytest.warns(iw.DataWarning, match="end in different ways.*Per Hour"):
        read(column_of("$53K-$91K", "$17-$24 Per Hour"))
    with pytest.raises(ValueError, match=r"row 2 has 'lots'.*na_values=\['lots'\]"):
        read(column_of("1-10", "5-49", "lots"))


@pytest.mark.parametrize(
    ("header", "name"),
    [
        ("DepthLowCm;DepthHighCm", "DepthCm"),
        ("Tmin (°C);Tmax (°C)", "T (°C)"),
        ("Min temp (°C);Max temp (°C)", "temp (°C)"),
        ("pay_from;pay_to", "pay"),
        ("Lowest price;Highest price", "price"),
        ("Temperatura mínima;Temperatura máxima", "Temperatura"),
        ("Temperatura mi\u0301nima;Temperatura ma\u0301xima", "Temperatura"),
        ("precio desde;precio hasta", "precio"),
        ("Prix minimal;Prix maximal", "Prix"),
        ("limite inférieure;limite supérieure", "limite"),
        ("peso minimo;peso massimo", "peso"),
        ("Tiefsttemperatur;Höchsttemperatur", "temperatur"),
        ("Preis von;Preis bis", "Preis"),
        ("Druck Untergrenze;Druck Obergrenze", "Druck"),
        ("Caudal;\nmín.;máx.", "Caudal"),
    ],
)
def test_the_words_for_bounds(header, name):
    assert bounds(read(f"{header}\n1;2\n3;5")[name]) == [(1, 2), (3, 5)]


@pytest.mark.parametrize(
    "columns",
    [
        "valid_from,valid_to\n2001,2005\n2002,2003",
        "from,to\n20240105,20240301\n20240211,20240219",
        "from,to\n7,2\n1,9",
        "days,toys\n1,2\n3,9",
        "from,to\nOslo,Rome\nBern,Riga",
    ],
)
def test_from_and_to_need_not_be_bounds(columns):
    lines = zip(columns.split("\n"), ["x_min,x_max", "1,2", "3,4"], strict=True)
    assert first_bounds(read("\n".join(map(",".join, lines)))) == [(1, 2)]


def test_a_gap_in_a_less_sure_pair_does_not_stop_a_file_that_opened_without_it():
    text = "x_min,x_max,pay_from,pay_to\n1,2,5,\n3,4,6,8"
    with pytest.warns(iw.DataWarning, match="bounds of 'pay', but row 0"):
        assert read(text).columns.tolist() == ["x", "pay_from", "pay_to"]
    with pytest.raises(ValueError, match=r"'pay' has a missing"):
        read(text, variables=["x", "pay"])
    with pytest.warns(iw.DataWarning, match="Dropped 1 of 2"):
        chosen = read(text, on_missing="drop")
    assert first_bounds(chosen) == [(3, 4), (6, 8)]


@pytest.mark.parametrize("keys", [["kind"], ["kind", "box"]])
@pytest.mark.parametrize("form", ["csv", "xlsx", "parquet", "swapped"])
def test_what_pandas_writes_for_two_levels(keys, form):
    raw = pd.DataFrame({"kind": list("aaaabbbb"), "box": [1, 1, 2, 2, 3, 3, 4, 4]})
    raw = raw.assign(u=np.arange(8) + 0.5, v=np.arange(8) ** 2)
    groups, file = raw.groupby(keys)[["u", "v"]], io.BytesIO()
    summary = groups.agg(["min", "mean", "max"])
    if form == "swapped":
        summary.swaplevel(axis=1).sort_index(axis=1).to_csv(file)
    else:
        getattr(summary, {"xlsx": "to_excel"}.get(form, f"to_{form}"))(file)
    table = iw.read_intervals(file.getvalue()).reset_index()
    assert table[keys].values.tolist() == summary.index.to_frame().values.tolist()
    for name in "uv":
        assert bounds(table[name]) == list(zip(groups.min()[name], groups.max()[name], strict=True))


def test_a_label_merged_down_a_workbook_belongs_to_each_row():
    book = openpyxl.Workbook()
    for row in (["kind", "x_min", "x_max"], ["a", 1, 2], [None, 3, 4], ["b", 5, 6]):
        book.active.append(row)
    book.active.merge_cells("A2:A3")
    book.save(file := io.BytesIO())
    assert iw.read_intervals(file.getvalue())["kind"].tolist() == ["a", "a", "b"]


@pytest.mark.parametrize("version", [114, 117, 118, 119])
def test_stata_with_value_labels(version):
    frame = pd.DataFrame({"kind": pd.Categorical(["oak", "elm"]), "x_min": [1, 2], "x_max": [3, 5]})
    frame.to_stata(file := io.BytesIO(), write_index=False, version=version)
    table = iw.read_intervals(file.getvalue())
    assert (table["kind"].tolist(), bounds(table["x"])) == (["oak", "elm"], [(1, 3), (2, 5)])
    with pytest.raises(ValueError, match="cannot be read as Stata"):
        iw.read_intervals(file.getvalue()[:200])


def test_sets_of_several_values_are_still_skipped():
    frame = pd.DataFrame(
        {"x_min": 1, "x_max": 2, "one": [["a"], ["b"]], "two": [["a"], ["a", "b"]]}
    )
    with pytest.warns(iw.DataWarning, match="plain values: 'two'"):
        assert iw.read_intervals(frame.to_parquet())["one"].tolist() == ["a", "b"]


def test_two_stray_quotation_marks_that_swallow_rows_are_reported():
    with pytest.warns(iw.DataWarning, match="Lines 2 to 4 were read as one row"):
        read('k,x_min,x_max\n"a,1,2\nb,3,4\nc",5,6\nd,7,8')


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("y_min,y_max", [",", ",", ","]),
        ("y_min,y_max", ["1,2", ",", "5,3"]),
        ("y_min,y_max", ["1,2", "oops,3", "4,5"]),
        ("y_min,y_max", ["1,2", "-9999,-9999", "4,5"]),
        ("y", ["[1; 2]", "oops", "[4; 5]"]),
        ("y", ['"1,234"', '"2,345"', '"3,456"']),
    ],
)
def test_only_chosen_variables_cost_rows_or_cause_trouble(header, cells):
    text = f"k,x_min,x_max,{header}\n" + "".join(f"a,1,{j + 2},{c}\n" for j, c in enumerate(cells))
    with pytest.raises((ValueError, iw.DataWarning), match="'y"):
        read(text)
    for on_missing in ("error", "drop"):
        table = read(text, variables=["x"], on_missing=on_missing)
        assert bounds(table["x"]) == [(1, 2), (1, 3), (1, 4)]
        assert iw.centres(table).columns.tolist() == ["x"]


def test_the_way_out_of_an_unwanted_variable_is_named():
    for name, kept in (("10a_unused_empty_pair.csv", "heat"), ("10b_false_pair.csv", "level")):
        with pytest.raises(ValueError, match=rf"variables=\['{kept}'\]"):
            iw.read_intervals(CASES / name)
    with pytest.raises(ValueError, match=r"no variable 'hot'\. Choose among 'heat', 'noise'"):
        iw.read_intervals(CASES / "10a_unused_empty_pair.csv", variables=["hot"])


def test_a_word_in_the_first_row_is_not_taken_for_units():
    with pytest.raises(ValueError, match=r"row 0 has 'T'.*na_values=\['T'\]"):
        read("k,x_min,x_max\na,T,3\nb,1,2\nc,2,4")
    with pytest.raises(ValueError, match="row 0 has 'unknown'"):
        read(column_of("unknown", "1-2", "3-5", "4-8"))


def test_units_in_a_row_or_in_the_cells_are_named_as_such():
    with pytest.warns(iw.DataWarning, match="taken for units and skipped: 'mm'"):
        assert len(read("k,x_min,x_max,y_min,y_max\n,,mm,-,-\na,1,2,3,4\nb,2,3,4,5")) == 2
    with pytest.raises(ValueError, match=r"'2 mm' \(line 2 of the file\)\. Write the number"):
        read("x_min,x_max\n1,2 mm\n3,4 mm")


@given(
    sep=st.sampled_from(",;\t"),
    comma=st.booleans(),
    header=st.sampled_from([("Rain min (mm)", "Rain max (mm)"), ("RainLow (mm)", "RainHigh (mm)")]),
    odd=st.dictionaries(st.integers(0, 299), st.sampled_from(["T", "-", "-9999", ""]), max_size=4),
    note=st.sampled_from(["", "dry", "see 3, 4, 7\nand 8; 9; 10, 11"]),
    bare_rows=st.integers(0, 3),
)
def test_many_troubles_at_once(sep, comma, header, odd, note, bare_rows):
    lower = np.arange(300) % 17 + 0.25
    cells = [[str(x).replace(".", ",") if comma else str(x) for x in (a, a + 2)] for a in lower]
    for row, cell in odd.items():
        cells[row][row % 2] = cell
    frame = pd.DataFrame(cells, columns=list(header)).assign(snow_min="", snow_max="", note="-")
    frame.loc[1, "note"] = note
    text = "Simulated rain\n\n" + frame.to_csv(index=False, sep=sep) + f"{sep * 4}\n" * bare_rows
    with collecting():
        table = read(text, variables=["Rain (mm)"], na_values=["T", -9999], on_missing="drop")
    assert bounds(table["Rain (mm)"]) == [(a, a + 2) for j, a in enumerate(lower) if j not in odd]
