"""Arrow's path through a text file gives what our own splitter and patterns give."""

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import ifda_widgets as iw
from ifda_widgets.common.messages import collecting
from ifda_widgets.io.formats import delimited
from ifda_widgets.io.sheet import body, columns, grid, text

KINDS = {
    "whole": ["1", "20", "-3", "0"],
    "point": ["1.5", "-0.25", "3", "1e3", "12345.678901234567"],
    "comma": ["1,5", "-0,25", "3"],
    "either": ["1.234", "12.500", "7"],
    "thousands": ["1,234", "12,500", "7"],
    "words": ["oak", "elm", "São", "a b"],
    "dates": ["2024-03-14", "2024-04-02 10:30"],
    "stamps": ["2024-03-14 10:30:00", "2024-04-02T23:59:59"],
    "cells": ["[1; 2]", "[3; 4.5]"],
}
ODD_CELLS = [
    *("", " ", "NA", "-", "None", "T", "nan", "-nan", "inf", "1e999", "007", "+1", "+-1", "0x1F"),
    *(" 2 ", "1 200", "$5", "−1", "1.", ".5", "1_0", "1e", "9" * 19, "-9999", "true", "Oak", "#"),
    *(
        '"a""b"',
        ' "a,b"',
        'a"b',
        '"a"b',
        '"a\nb"',
        '"open',
        "[1, 2]",
        "(3",
        "\ufeffa",
        "1,5",
        "1.5",
    ),
]
ODD_LINES = [
    "",
    " ",
    "SEPS",
    "HEADER",
    "# a note",
    "# aSEPS",
    "TotalSEPS",
    "SourceSEPS",
    "1",
    "SEPS,x",
]


def outcome(content, options, *, is_fast):
    with pytest.MonkeyPatch.context() as patch, collecting() as notes:
        patch.setattr(grid, "HEAD_ROWS", 20)
        patch.setattr(delimited, "BLOCK_BYTES", 120)
        patch.setattr(columns, "BATCH_CELLS", 7)
        patch.setattr(delimited, "TAIL_BYTES", 1)
        if not is_fast:
            patch.setattr(text, "iso_dates", lambda *_: None)
            patch.setattr(delimited, "clean_block", lambda *_: None)
            patch.setattr(columns.Column, "_add_numbers", lambda *_: False)
        try:
            return iw.read_intervals(content, **options), notes
        except ValueError as error:
            return str(error), notes


def assert_paths_agree(content, options):
    fast, fast_notes = outcome(content, options, is_fast=True)
    slow, slow_notes = outcome(content, options, is_fast=False)
    assert fast_notes == slow_notes
    if isinstance(slow, str) or isinstance(fast, str):
        assert str(fast) == str(slow)
    else:
        pd.testing.assert_frame_equal(fast, slow, check_exact=True)
        assert fast.attrs == slow.attrs


def rows_of(kinds, sep, count=45):
    def cell(kind, row):
        text = KINDS[kind][row % len(KINDS[kind])]
        return f'"{text}"' if sep in text else text

    return [[*(cell(kind, j) for kind in kinds), str(j), str(j + 2)] for j in range(count)]


@settings(max_examples=50)
@given(
    kinds=st.tuples(*[st.sampled_from(list(KINDS))] * 2),
    sep=st.sampled_from(",;\t"),
    ending=st.sampled_from(["\n", "\r\n"]),
    cells=st.lists(
        st.tuples(st.integers(20, 44), st.integers(0, 3), st.sampled_from(ODD_CELLS)), max_size=2
    ),
    lines=st.lists(st.tuples(st.integers(20, 45), st.sampled_from(ODD_LINES)), max_size=2),
    options=st.sampled_from(
        [
            *({}, {"decimal": ","}, {"decimal": "."}, {"layout": "cells"}),
            *({"on_missing": "drop", "na_values": ["T", 3]}, {"variables": ["x"]}),
        ]
    ),
)
def test_both_paths_give_the_same_table_and_warnings(kinds, sep, ending, cells, lines, options):
    rows, header = rows_of(kinds, sep), sep.join(["u", "v", "x_min", "x_max"])
    for row, column, cell in cells:
        rows[row][column] = cell
    texts = [sep.join(row) for row in rows]
    for row, line in lines:
        texts.insert(row, line.replace("SEPS", sep * 3).replace("HEADER", header))
    assert_paths_agree(ending.join([header, *texts, ""]).encode(), options)


@pytest.mark.parametrize("cell", ODD_CELLS)
def test_each_odd_cell_reads_alike_on_both_paths(cell):
    rows = rows_of(["whole", "point"], ",")
    rows[25][0] = rows[33][1] = cell
    rows[40][2] = "99"  # The warning names this row's line.
    text = "\n".join(map(",".join, [["u", "v", "x_min", "x_max"], *rows]))
    assert_paths_agree(text.encode(), {"on_reversed": "swap"})


def test_arrow_takes_what_is_clean_and_resumes_after_what_is_not(count_calls, monkeypatch):
    monkeypatch.setattr(delimited, "BLOCK_BYTES", 4000)
    rows = [f'"oak",{j}.5,{j + 1}.25' for j in range(10_000)]
    rows.insert(5000, "")
    by_hand, as_text = count_calls(body, "summary_word"), count_calls(columns, "TextColumn")
    table = iw.read_intervals("\n".join(["kind,x_min,x_max", *rows, "", ",,"]).encode())
    assert iw.centres(table)["x"].tolist() == [j + 0.875 for j in range(10_000)]
    assert 200 < len(by_hand) < 1000
    assert [call[0] for call in as_text] == ["kind"]
