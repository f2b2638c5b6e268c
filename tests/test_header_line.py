"""Saying which line is the header, and the raw preview from which it is chosen."""

from pathlib import Path

import pandas as pd
import pytest

import ifda_widgets as iw
from ifda_widgets.common.messages import collecting, remedies_of
from ifda_widgets.io.formats.detection import raw_rows

CASES = Path(__file__).parent / "cases"
SETTINGS_ABOVE = b'limit;1;9\n"open\n\nkind,x_min,x_max\na,1,3\nb,2,5\n'


@pytest.mark.parametrize(
    ("source", "first_name", "skiprows", "rows"),
    [
        (SETTINGS_ABOVE, "kind", 3, 2),
        (b"sep=;\n" + SETTINGS_ABOVE.replace(b",", b";"), "kind", 4, 2),
        (CASES / "10_numbers_above_header.xlsx", "kind", 3, 6),
        (CASES / "03_prose_above_spaced_table.txt", "year", 5, 6),
    ],
)
def test_the_preview_gives_the_skiprows_that_reads_the_file(source, first_name, skiprows, rows):
    preview = raw_rows(source, {"skiprows": skiprows}, 7)
    assert [skip for skip, cells in preview if cells[:1] == [first_name]] == [skiprows]
    with collecting():
        table = iw.read_intervals(source, skiprows=skiprows)
    assert (table.columns[0], len(table)) == (first_name, rows)


def test_the_line_that_is_named_is_the_header_whatever_it_looks_like():
    with pytest.warns(iw.DataWarning, match="header=False"):
        table = iw.read_intervals(b"a,b\n7,8\n1,2\n3,4", skiprows=1, pairs={"x": ("7", "8")})
    assert table["x"].array.left.tolist() == [1, 3]
    table = iw.read_intervals(b"a,b\n7,8\n1,2", skiprows=1, header=False, layout="alternating")
    assert table["x1"].array.left.tolist() == [7, 1]
    assert list(iw.read_intervals(b"note\nk,x,\n,min,max\na,1,2", skiprows=1)) == ["k", "x"]


def test_lines_keep_their_numbers_and_bad_counts_are_refused():
    with pytest.raises(ValueError, match="line 7 of the file"):
        iw.read_intervals(SETTINGS_ABOVE + b"c,,4", skiprows=3)
    with pytest.raises(ValueError, match="skiprows=9 leaves no rows"):
        iw.read_intervals(SETTINGS_ABOVE, skiprows=9)
    with pytest.raises(ValueError, match="skiprows must be a whole number"):
        iw.read_intervals(SETTINGS_ABOVE, skiprows=-1)


def test_a_number_for_header_offers_skiprows():
    content = b"one\ntwo\nkind,x_min,x_max\na,1,3"
    with collecting() as notes:
        iw.read_intervals(content, header=2)
    assert "header=2 was taken for True" in notes[0]
    (remedy,) = remedies_of(notes[0]).values()
    assert remedy["skiprows"] == 2
    assert list(iw.read_intervals(content, **remedy)) == ["kind", "x"]


def test_the_preview_of_broken_text_and_of_a_typed_format():
    broken = "é,é,é,é\n".encode() + b'"a,\xe9\n\n1,2,3,4,5\n6,7'
    expected = [(0, ["é"] * 4), (1, ["a,\ufffd"]), (2, []), (3, list("12345"))]
    assert raw_rows(broken, {}, 4) == expected
    parquet = pd.DataFrame({"x_min": [1, None, 3], "x_max": 4.5}).to_parquet()
    assert raw_rows(parquet, {}, 3) == [
        (0, ["x_min", "x_max"]),
        (1, ["1", "4.5"]),
        (2, ["", "4.5"]),
    ]
    with pytest.warns(iw.DataWarning, match="skiprows=1 was not used"):
        iw.read_intervals(parquet, skiprows=1, on_missing="keep")
