"""Files and frames that are easy to misread. Each is read rightly, or with a warning."""

import io
import uuid

import numpy as np
import openpyxl
import pandas as pd
import pytest

import ifda_widgets as iw
from ifda_widgets.common.messages import collecting, remedies_of


def read(text, **options):
    """Return the table and its warnings. A slash between spaces ends a line."""
    with collecting() as notes:
        return iw.read_intervals(text.replace(" / ", "\n").encode(), **options), notes


def bounds(column):
    return [(cell.left, cell.right) for cell in column]


def test_a_first_row_of_words_is_not_silently_the_header():
    text = "name,price / Ada,unknown / b,1-2 / c,3-9 / d,5-8"
    _, (note,) = read(text)
    assert "'name', 'price' was taken for a title" in note
    (remedy,) = remedies_of(note).values()
    table, _ = read(text, on_missing="drop", **remedy)
    assert bounds(table["price"]) == [(1, 2), (3, 9), (5, 8)]
    assert table.attrs["dropped_rows"] == 1


def test_a_first_row_with_a_time_stamp_is_data():
    log = "stamp,heat / 2024-01-01 10:00,ERR / 2024-01-01 11:00,5 / 2024-01-01 12:00,6"
    table, _ = read(log, layout="plain")
    assert table["heat"].tolist() == ["ERR", "5", "6"]
    with pytest.raises(ValueError, match="row 0 has 'T'"):
        read("day,x_min,x_max / 2024-01-01,T,T / 2024-01-02,1,2 / 2024-01-03,3,4")


def test_a_last_row_with_a_known_label_is_no_note():
    text = "k,x_min,x_max / a,1,2 / b,3,4 / a,,"
    with pytest.raises(ValueError, match=r"missing .* \(line 4"):
        read(text)
    assert read(text, on_missing="drop")[0].attrs["dropped_rows"] == 1


@pytest.mark.parametrize("header", [None, False])
def test_rows_above_headerless_data_are_kept_or_named(header):
    options = {"layout": "alternating", "header": header}
    with pytest.raises(ValueError, match=r"missing .* \(line 1"):
        read("b,, / b,1,2 / c,3,4", **options)
    table, (note,) = read("Survey,, / b,1,2 / c,3,4", **options)
    assert len(table) == 2
    assert "skipped: 'Survey'" in note


@pytest.mark.parametrize(
    "text",
    [
        "k,x / a,1-2 / b,3-9 / c,2-5 / Total,6-16",
        ",k,x_min,x_max / ,a,1,2 / ,b,3,9 / ,c,2,5 / ,Total,6,16",
    ],
)
def test_a_total_is_no_row(text):
    table, (note,) = read(text)
    assert bounds(table["x"]) == [(1, 2), (3, 9), (2, 5)]
    assert "'Total'" in note


@pytest.mark.parametrize(
    ("text", "columns"),
    [
        ("k,2019,2019,2020,2020 / ,min,max,min,max / a,1,2,3,4 / b,5,6,7,8", ["k", "2019", "2020"]),
        (
            "k,heat,,,damp,, / ,mean,min,max,mean,min,max / a,1.5,1,2,3.5,3,4 / b,5,5,6,7,7,8",
            ["k", "heat mean", "heat", "damp mean", "damp"],
        ),
        ("# x_min x_max y_min y_max / 1 2 3 4 / 5 6 7 8", ["x", "y"]),
        ("# x_min,x_max,y_min,y_max / 1,2,3,4 / 5,6,7,8", ["x", "y"]),
    ],
)
def test_other_headers(text, columns):
    table, notes = read(text)
    assert (table.columns.tolist(), notes) == (columns, [])
    assert [bounds(column) for _, column in table.select_dtypes("interval").items()] == [
        [(1, 2), (5, 6)],
        [(3, 4), (7, 8)],
    ]


def test_years_name_the_columns_unless_the_values_are_years_too():
    table, (note,) = read("country,2019,2020 / A,1-2,3-4 / B,5-6,7-8")
    assert bounds(table["2020"]) == [(3, 4), (7, 8)]
    assert "header=False" in note
    table, notes = read("A,1990,2010 / B,1850,1901 / C,1999,2020", layout="alternating")
    assert (bounds(table["x1"])[0], notes) == ((1990, 2010), [])


def test_a_wide_file_is_refused_for_its_columns():
    def wide(extra):
        names = ",".join(f"note{j}x" for j in range(extra))
        return f"x_min,x_max,{names} / 1,2{',0' * extra}"

    assert read(wide(998), variables=["x"])[0].shape == (1, 999)
    with pytest.raises(ValueError, match="1,001 columns, past the limit of 1,000"):
        read(wide(999))


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ('x_min,x_max / 1,2.5 / 1000,1000 / "1,000",1000', "1,000"),
        ("x_min;x_max / 1;2,5 / 1000;1000 / 1.000;1000", "1.000"),
    ],
)
def test_a_declared_thousand_is_not_one(text, code):
    table, _ = read(text, na_values=[code], on_missing="drop")
    assert bounds(table["x"]) == [(1, 2.5)]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("k,x_min,x_max / a,$10,$20 / b,€5,€7", "'x_min' mixes currencies ('$', '€')"),
        ("k;x / a;[$10, €20] / b;[$5, €7]", "'x' mixes currencies"),
        ('x_min,x_max,q / 1.200,1.500,"1,2" / 1.900,2.125,3', "because of column 'q'"),
        ("k,x_min,x_max / a,1,2,5 / b,3,4,5", "one cell more than the header"),
        ('k,x_min,x_max / oak,1,2 / ",3,4 / ",5,6 / ash,1,2', "Lines 3 to 4 were read as one row"),
        ("day,x_min,x_max / 24-01-15,1,2 / 24-02-03,3,4", "may come first or last"),
        ("day,x_min,x_max / 15-01-24,1,2 / 16-01-24,3,4", "with the year last"),
    ],
)
def test_a_doubtful_reading_is_named(text, words):
    assert words in read(text)[1][0]


def test_a_declared_word_does_not_expose_a_workbooks_numbers_to_its_texts():
    book = openpyxl.Workbook()
    book.active.append(["x_min", "x_max", "q"])
    for row in ([1.125, 2.125, "2,5"], ["T", "T", "3,5"], [3.125, 4.125, "1"]):
        book.active.append(row)
    book.save(file := io.BytesIO())
    with collecting():
        table = iw.read_intervals(file.getvalue(), na_values=["T"], on_missing="drop")
    assert bounds(table["x"]) == [(1.125, 2.125), (3.125, 4.125)]


def test_long_identifiers_stay_apart_beside_a_gap():
    table, _ = read("id,x_min,x_max / 90071992547409921,1,2 / ,1,2 / 90071992547409922,3,4")
    assert table["id"].dropna().tolist() == ["90071992547409921", "90071992547409922"]


def test_dates_never_take_two_orders():
    table, (note,) = read("day,x_min,x_max / 01/02/2024,1,2 / 13/02/2024,3,4", dayfirst=False)
    assert table["day"].tolist() == ["01/02/2024", "13/02/2024"]
    assert "(line 3 of the file) does not fit dayfirst=False" in note
    table, notes = read("day,x_min,x_max / 01.02.2024,1,2 / 03.04.2024,3,4")
    assert (table["day"].dt.month.tolist(), notes) == ([2, 4], [])


def test_open_and_closed_intervals_in_one_column():
    halves = [pd.DataFrame({"x": [pd.Interval(1, 3, side)], "n": 7}) for side in ("both", "left")]
    assert iw.centres(pd.concat(halves)).to_dict("list") == {"x": [2, 2], "n": [7, 7]}


def test_labels_in_another_order_than_the_rows():
    table = iw.datasets.make_simulation("A")
    shuffled, labels = table[["x1", "x2"]].sample(frac=1, random_state=0), table["class"]
    with pytest.warns(iw.DataWarning, match="matched by position"):
        iw.IFDA().fit(shuffled, labels)
    # Neither of these warns, since warnings are errors in the tests.
    iw.IFDA().fit(shuffled, labels.loc[shuffled.index])
    iw.IFDA(0).fit(iw.centres(shuffled).to_numpy(), labels.loc[shuffled.index])


ROWS = iw.from_bounds(np.arange(8), np.arange(8) + 1, ["x"]).assign(k=list("abababab"))


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: iw.Explorer("x.csv", "k"), r"iw.read_intervals\('x.csv'\)"),
        (lambda: iw.Explorer(ROWS, ROWS["k"]), "target must be the name of a column"),
        (lambda: iw.Explorer(ROWS.assign(g=1), "k", test=0.3, groups="g"), "'g' has 1 group"),
        (
            lambda: iw.Explorer(ROWS.assign(g=[1, 2, None, 3] * 2), "k", test=0.3, groups="g"),
            "'g' is missing in row 2",
        ),
        (lambda: iw.read_intervals(b"1,2\n3,4", pairs=[(0, 1)]), "pairs must name each variable"),
        (lambda: iw.from_bounds([1, pd.NA], [2, 3]), r"missing value \(NaN\) in row 1"),
        (lambda: iw.from_bounds(["a"], ["b"]), "must be tables of numbers"),
        (
            lambda: iw.aggregate(pd.DataFrame([[1, 2, 3]], columns=list("kxx")), "k"),
            "More than one column is named 'x'",
        ),
    ],
)
def test_a_slip_gets_a_sentence(call, words):
    with pytest.raises(ValueError, match=words):
        call()


def test_what_a_format_cannot_hold_is_text_or_an_error(tmp_path):
    table = ROWS[:2].assign(
        quarter=pd.period_range("2024Q1", periods=2, freq="Q"),
        key=[uuid.UUID(int=1), uuid.UUID(int=2)],
        limit=[np.inf, 1.5],
    )
    iw.write_intervals(table, tmp_path / "a.xlsx")
    back = iw.read_intervals(tmp_path / "a.xlsx")
    assert back["quarter"].tolist() == ["2024Q1", "2024Q2"]
    assert back["key"][1] == "00000000-0000-0000-0000-000000000002"
    assert back["limit"].tolist() == [np.inf, 1.5]
    with pytest.raises(ValueError, match=r"control character .* column 'k'"):
        iw.write_intervals(ROWS.assign(k="a\x01"), tmp_path / "b.xlsx")
    with pytest.raises(ValueError, match=r"column 'k'.*astype\(str\)"):
        iw.write_intervals(ROWS.assign(k=["a", 1] * 4), tmp_path / "b.parquet")
    assert [path.name for path in tmp_path.iterdir()] == ["a.xlsx"]
