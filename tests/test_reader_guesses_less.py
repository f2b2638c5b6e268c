"""Ordinary files that the reader must leave as they are, since programs rely on that."""

import pandas as pd
import pytest

from tests.test_reader_cases import firsts, read

DAYS = [int(f"{day:%Y%m%d}") for day in pd.date_range("2020-01-20", periods=30)]


def column_of(name, cells):
    return read(" | ".join([f"{name},n", *(f"{cell},1" for cell in cells)]), layout="plain")[0][
        name
    ]


@pytest.mark.parametrize(
    "name", ["student", "update_count", "time_ms", "tag", "date_id", "mandate"]
)
def test_numbers_that_only_look_like_dates_stay_numbers(name):
    assert column_of(name, DAYS).tolist() == DAYS


@pytest.mark.parametrize("name", ["MESS_DATUM", "startDate", "Time (UTC)", "YYYYMMDD", "timestamp"])
def test_numbers_that_are_named_as_dates_are_dates(name):
    assert column_of(name, DAYS)[0] == pd.Timestamp(2020, 1, 20)


@pytest.mark.parametrize("cells", ["1a 2a 3a", "4K 8K 2K", "(1) (2) (3)", "5* 4* 3*"])
def test_labels_with_a_digit_stay_text_among_raw_readings(cells):
    assert column_of("group", cells.split()).tolist() == cells.split()


@pytest.mark.parametrize(
    ("header", "first"), [("y_l,y_max", (4, 6)), ("y_c,y_range", (1, 7)), ("y_mid,y_r", (1, 7))]
)
def test_a_letter_pairs_with_a_word_if_both_name_the_variable(header, first):
    assert firsts(read(f"{header} | 4,6")[0]) == {"y": first}


@pytest.mark.parametrize(
    ("cells", "options"),
    [
        ("9,2", {"on_missing": "drop"}),
        ("T,2", {"on_missing": "drop"}),
        (",2", {"on_reversed": "drop"}),
    ],
)
def test_a_less_sure_pair_does_not_stop_a_table_from_which_rows_may_be_dropped(cells, options):
    text = f"x_min,x_max,a_from,a_to | 1,3,{cells} | 2,4,3,5 | 1,5,2,7 | 2,6,4,9"
    table, notes = read(text, **options)
    assert (list(table), len(table)) == (["x", "a_from", "a_to"], 4)
    assert "stay plain columns" in notes


def test_a_less_sure_pair_that_is_whole_in_no_row_costs_no_row():
    table, _ = read("x_min,x_max,a_from,a_to | 1,3,,2 | 2,4,3,", on_missing="drop")
    assert (list(table), len(table)) == (["x", "a_from", "a_to"], 2)


def test_a_less_sure_pair_whose_only_fault_is_dropped_anyway_is_read():
    text = "x_min,x_max,a_from,a_to | ,3,9,2 | 2,4,3,5 | 1,5,2,7 | 2,6,4,9"
    table, notes = read(text, on_missing="drop")
    assert firsts(table) == {"x": (2, 4), "a": (3, 5)}
    assert "stay plain columns" not in notes


def test_an_unnamed_first_column_is_the_index_unless_it_is_paired():
    text = ",top,x_min,x_max | 1,5,2,3 | 2,7,3,4"
    assert read(text)[0].index.tolist() == [1, 2]
    for upper in ("top", 0):
        table, _ = read(text, pairs={"y": ("column 1", upper)})
        assert (firsts(table), table.index.tolist()) == ({"y": (1, 5), "x": (2, 3)}, [0, 1])
