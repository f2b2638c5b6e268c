"""A file as people save it gives what the clean one gives, or a message that names the cause."""

import io
from datetime import date

import openpyxl
import pandas as pd
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

import ifda_widgets as iw
from ifda_widgets.common.messages import collecting

CLEAN = "city,day,T_min,T_max\nKöln,2024-03-14,-1.5,1200.25\nSão Paulo,2024-04-02,0.125,7\n"
EXPECTED = iw.from_bounds([-1.5, 0.125], [1200.25, 7], ["T"])
GERMAN = "city;day;T_min;T_max\nKöln;14.03.2024;-1,5;1.200,25\nSão Paulo;02.04.2024;0,125;7\n"


def assert_as_clean(table):
    assert table.columns.tolist() == ["city", "day", "T"]
    assert table["city"].tolist() == ["Köln", "São Paulo"]
    assert table["day"].tolist() == [pd.Timestamp(2024, 3, 14), pd.Timestamp(2024, 4, 2)]
    assert table["T"].tolist() == EXPECTED["T"].tolist()


def dated(first, second):
    return CLEAN.replace("2024-03-14", first).replace("2024-04-02", second)


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]
)
def test_unicode_encodings(encoding):
    assert_as_clean(iw.read_intervals(CLEAN.encode(encoding)))


@pytest.mark.parametrize(
    ("word", "page"),
    [("Köln", "cp1252"), ("Москва и Новосибирск", "cp1251"), ("Białystok", "cp1250")],
)
def test_a_code_page_is_read_and_named(word, page):
    content = f"city,x_min,x_max\n{word},1,2\n".encode(page)
    with pytest.warns(iw.DataWarning, match=f"read as {page}"):
        assert iw.read_intervals(content)["city"][0] == word
    assert iw.read_intervals(content, encoding=page)["city"][0] == word


@pytest.mark.parametrize(
    "text",
    [
        GERMAN,
        "sep=;\n" + GERMAN,
        GERMAN.replace("1.200", "1\u202f200"),
        GERMAN.replace(";", "\t").replace("1.200", "1 200"),
        CLEAN.replace("1200.25", '"1,200.25"'),
        CLEAN.replace("1200.25", "1'200.25").replace("-1.5", "−1.5"),
        "Weather, 2024\n\n" + CLEAN,
        "Weather;;;\nExported 2024;;;\n;;;\n" + GERMAN,
        CLEAN.replace("\n", "\r\n\r\n"),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace("\n", ",,\n,,,,,\n"),
        CLEAN.replace(",", " , ").replace("\n", " \n "),
        CLEAN.replace("city,day,T_min,T_max", ",,T,\ncity,day,min,max"),
        CLEAN.replace("city,day,T_min,T_max", ",day,T,T\n,,min,max\ncity,,,"),
        dated("14/03/2024", "02/04/2024"),
        dated("3/14/24", "4/2/24"),
        dated("14 Mar 2024", "2-Apr-2024"),
        dated('"March 14, 2024"', '"April 2, 2024"'),
        dated("2024/03/14", "2024/04/02"),
        dated("2024-03-14T00:00:00", "2024-04-02 00:00"),
    ],
)
def test_text_as_people_save_it(text):
    assert_as_clean(iw.read_intervals(text.encode()))


def workbook(rows, extra=None):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    if extra:
        book.active[extra] = 1
    book.save(file := io.BytesIO())
    return file.getvalue()


def test_a_workbook_with_a_title_two_header_rows_and_numbers_typed_as_text():
    rows = [
        ["Weather"],
        [],
        [None, "city", "day", "T", None],
        [None, None, None, "Min", "Max"],
        [None, " Köln ", date(2024, 3, 14), "-1,5", 1200.25],
        [],
        [None, "São Paulo", date(2024, 4, 2), 0.125, 7],
    ]
    assert_as_clean(iw.read_intervals(workbook(rows)))
    with pytest.raises(ValueError, match="stray cell"):
        iw.read_intervals(workbook(rows, "XFD1000000"))


@pytest.mark.parametrize(
    ("text", "decimal", "lower"),
    [("x_min;x_max\n1.200;1.300", ",", 1200), ('x_min,x_max\n"1,200","1,300"', ",", 1.2)],
)
def test_an_ambiguous_number_is_not_guessed(text, decimal, lower):
    with pytest.raises(ValueError, match=r"'1.200' in column 'x_min' is ambiguous.*decimal="):
        iw.read_intervals(text.encode())
    assert iw.read_intervals(text.encode(), decimal=decimal)["x"][0].left == lower


def test_an_ambiguous_date_is_not_guessed():
    content = dated("01/02/2024", "03/04/2024").encode()
    with pytest.warns(iw.DataWarning, match="'01/02/2024'.*dayfirst"):
        assert iw.read_intervals(content)["day"][0] == "01/02/2024"
    assert iw.read_intervals(content, dayfirst=True)["day"][0].month == 2


@pytest.mark.parametrize(
    ("more", "words"),
    [
        ("köln,2024-01-01,1,2", "letter case"),
        ("Total,,1,2", "'Total'"),
        ("Source: us", "'Source: us'"),
        ("city,day,T_min,T_max", "repeats the header"),
    ],
)
def test_doubtful_rows_are_reported(more, words):
    with pytest.warns(iw.DataWarning, match=words):
        iw.read_intervals((CLEAN + more).encode())


@pytest.mark.parametrize(
    ("row", "words"),
    [
        (
            "a,2024-01-01,5,2",
            r"'T' has its lower bound above .* row 2 \(line 4.*on_reversed='swap'",
        ),
        ("a,2024-01-01,,2", r"'T' has a missing .* row 2 \(line 4.*on_missing='drop'"),
        ("a,2024-01-01,1,inf", r"'T' has a missing or infinite"),
        ("a,2024-01-01,~5,9", r"'T_min' .* row 2 has '~5'"),
        ("a,b,2024-01-01,1,2", "Line 4 has 5 cells"),
        ('"a,2024-01-01,1,2\nb,2024-01-01,1,2', "Line 4 opens a quotation"),
    ],
)
def test_a_bad_row_is_named(row, words):
    with pytest.raises(ValueError, match=words):
        iw.read_intervals((CLEAN + row).encode())


def test_a_row_of_units_is_skipped_with_a_warning():
    with pytest.warns(iw.DataWarning, match="units and skipped: '°C'"):
        assert_as_clean(iw.read_intervals(CLEAN.replace("T_max\n", "T_max\n,,°C,min\n").encode()))


def test_one_stray_byte_does_not_turn_utf8_into_a_code_page():
    with pytest.raises(ValueError, match="Line 6 is not valid UTF-8"):
        iw.read_intervals((CLEAN + CLEAN.split("\n", 1)[1]).encode() + b"\xe9,2024-01-01,1,2")


def test_a_first_row_with_gaps_is_not_taken_for_a_header():
    with pytest.raises(ValueError, match=r"missing .* row 0"):
        iw.read_intervals(b"NA,NA,1,2\n1,2,3,4\n5,6,7,8", layout="alternating")


def test_bad_bounds_are_swapped_or_dropped_on_request():
    content = b"x_min,x_max\n1,2\n5,3\nNA,4\n"
    with collecting() as notes:
        table = iw.read_intervals(content, on_reversed="swap", on_missing="drop")
    assert table["x"][1] == pd.Interval(3, 5, "both")
    assert "swapped" in notes[0]
    assert "Dropped 1 of 3" in notes[1]
    with collecting():
        assert (
            iw.read_intervals(content, on_reversed="drop", on_missing="drop").attrs["dropped_rows"]
            == 2
        )


numbers = st.floats(-1e140, 1e140)
tricky = st.sampled_from(
    [
        "1",
        "007",
        "1,5",
        " a",
        "=1+1",
        "'x'",
        "'=a",
        "NA",
        "true",
        "2024-01-01",
        "Total",
        "Average",
        "[1, 2]",
        "# a",
        "min",
        "max",
        'a"b',
        "a;b",
        "$I",
    ]
)
texts = tricky | st.text(st.characters(categories=["L", "N", "P", "S"]), min_size=1, max_size=6)


@pytest.mark.parametrize("ending", ["csv", "tsv", "xlsx", "parquet"])
@given(
    rows=st.lists(
        st.tuples(numbers, numbers, texts, texts, st.integers(-(10**9), 10**9)),
        min_size=1,
        max_size=6,
    ),
    name=texts,
)
@example(rows=[(0.0, 0.0, "[1, 2]", "1", 0)], name="x")
def test_writing_round_trips_exactly(ending, rows, name, tmp_path_factory):
    a, b, labels, names, counts = zip(*rows, strict=True)
    table = iw.from_bounds(list(map(min, a, b)), list(map(max, a, b)), [name])
    table = table.assign(the_label=labels, the_count=counts).set_axis(pd.Index(names, name="who"))
    iw.write_intervals(table, path := tmp_path_factory.mktemp("written") / f"table.{ending}")
    with collecting():
        pd.testing.assert_frame_equal(iw.read_intervals(path), table, check_exact=True)


def test_written_text_is_never_a_formula(tmp_path):
    table = EXPECTED.rename(columns={"T": "=T"}).assign(note=["=1+1", "@x"])
    iw.write_intervals(table, tmp_path / "a.xlsx")
    iw.write_intervals(table, text := io.StringIO())
    assert text.getvalue().splitlines()[:2] == ["'=T_min,'=T_max,note", "-1.5,1200.25,'=1+1"]
    assert all(
        cell.data_type != "f"
        for row in openpyxl.load_workbook(tmp_path / "a.xlsx").active
        for cell in row
    )


@given(st.binary(max_size=60) | st.text('x_minax,;"\n[]1.-e$I \t', max_size=60).map(str.encode))
def test_anything_else_gives_a_table_or_a_value_error(tail):
    for content in (tail, b"x_min,x_max\n1,2\n" + tail):
        try:
            with collecting():
                table = iw.read_intervals(content)
        except ValueError as error:
            assert str(error).endswith(".")
        else:
            assert (iw.ranges(table.select_dtypes("interval")) >= 0).all(axis=None)
