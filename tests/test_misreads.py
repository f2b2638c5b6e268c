"""Kinds of file that are easy to misread, and the rules that every message about a cell follows.

The files are made up.
"""

import io
import shlex
import warnings

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import ifda_widgets as iw
from ifda_widgets.cli import main
from ifda_widgets.common.messages import collecting, remedies_of
from ifda_widgets.widgets import YourData
from tests.test_real_files import CASES
from tests.test_troubles import costs, opened
from tests.test_your_data import assert_code_agrees, press, said
from tests.widget_tools import choose, labelled, send

FILES = CASES / "spreadsheets"


def read(source, **options):
    """Return the table, or the error, and all that was said."""
    with collecting() as notes:
        try:
            table = iw.read_intervals(source, **options)
        except ValueError as error:
            return error, " ".join([*notes, str(error)])
    return table, " ".join(notes)


def dated(*dates, **options):
    rows = "".join(f"{date},{j},{j + 1}\n" for j, date in enumerate(dates))
    table, notes = read(f"date,x_min,x_max\n{rows}".encode(), **options)
    return table["date"].astype(str).tolist(), notes


def report(capsys, file, flags):
    status = main(["report", str(file), *shlex.split(flags)])
    return status, *capsys.readouterr()


@pytest.mark.parametrize("unit", ["%", " kg", " m2"])
def test_a_decimal_comma_beside_a_unit_puts_a_dot_in_doubt(unit):
    content = (FILES / "thousands_dot.csv").read_bytes().replace(b"%", unit.encode())
    assert "Column 'change' has decimal commas" in read(content)[1]
    assert read(content, decimal=",")[0]["value"][0] == pd.Interval(52310, 53045, "both")
    assert read(content.replace(b"0,", b"0.").replace(b"1,", b"1.").replace(b"2,", b"2."))[1] == ""


def test_years_of_two_digits_are_one_run():
    table, notes = read(FILES / "two_digit_years.csv")
    assert sorted(set(table["date"].dt.year)) == list(range(1962, 1982))
    assert "read as 1962 to 1981" in notes


@settings(max_examples=25, deadline=None)
@given(st.integers(1950, 2049), st.integers(0, 60), st.sampled_from(["%d-%b-%y", "%m/%d/%y %H:%M"]))
def test_any_run_of_years_that_ends_by_2049(last, span, form):
    dates = [pd.Timestamp(year, 3, 25) for year in range(last - span, last + 1)]
    assert dated(*(date.strftime(form) for date in dates))[0] == [str(d.date()) for d in dates]


@pytest.mark.parametrize("mark", "/.-")
def test_a_year_that_may_come_first_is_asked_about(mark):
    content = (FILES / "year_first.csv").read_bytes().replace(b"/", mark.encode())
    table, notes = read(content)
    assert table["date"].dtype.kind == "O" and "for the year first, dayfirst=False" in notes
    assert str(read(content, dayfirst=False)[0]["date"][0].date()) == "2023-12-28"
    assert str(read(content, dayfirst=True)[0]["date"][0].date()) == "2028-12-23"
    press(app := opened(content), "Year first")
    assert "stays text" not in said(app)


def test_months_with_the_year_first_and_days_with_it_last():
    assert "first or last" in dated("23/11/01", "23/12/01", "24/01/01")[1]
    assert dated("28/12/23", "29/12/23", "01/01/24") == (
        ["2023-12-28", "2023-12-29", "2024-01-01"],
        "",
    )


@pytest.mark.parametrize(
    "dates",
    [
        ("2022-06-30 20:00", "2022-06-30 24:00"),
        ("30.06.2022 20:00:00", "30.06.2022 24:00:00"),
        ("2022063020", "2022063024"),
        ("202206302000", "202206302400"),
    ],
)
def test_the_hour_24_starts_the_next_day(dates):
    assert dated(*dates) == (["2022-06-30 20:00:00", "2022-07-01 00:00:00"], "")


def test_the_cell_that_is_no_time_gets_the_blame(tmp_path, capsys):
    assert report(capsys, FILES / "hour_24.csv", "--target site --time time --every day")[0] == 0
    text = (FILES / "hour_24.csv").read_text().replace("24:00", "00:00")
    (tmp_path / "a.csv").write_text(text.replace("06-01 12:00", "06-01 25:00", 1))
    flags = "--target site --time time --every day"
    status, _, said = report(capsys, tmp_path / "a.csv", flags)
    assert status == 1 and said.count("'2022-06-01 25:00' (line 4 of the file)") == 2
    assert report(capsys, tmp_path / "a.csv", f"{flags} --na-values '2022-06-01 25:00'")[0] == 0


@pytest.mark.parametrize("scale", [1, 1000])
def test_unix_time(scale, tmp_path, capsys):
    readings = pd.read_csv(FILES / "unix_stamps.csv")
    readings["timestamp"] *= scale
    readings.to_csv(tmp_path / "a.csv", index=False)
    with collecting():
        hours = iw.aggregate(readings, "room", time="timestamp", every="hour")
    assert (len(hours), hours["timestamp"][0]) == (32, pd.Timestamp("2025-03-01", tz="UTC"))
    flags = "--target room --time timestamp --every hour --zone Asia/Tokyo"
    assert "32 training rows" in report(capsys, tmp_path / "a.csv", flags)[1]
    app = YourData(tmp_path / "a.csv")
    press(app, "One interval a day for each room")
    choose(app, "One interval every", "Hour")
    send(labelled(app, "Explore"), "press")
    assert len(app.explorer.diagnostics.table) == 32
    assert_code_agrees(app)


def test_digits_that_spell_an_hour_are_no_unix_time():
    readings = pd.DataFrame({"when": [2020031408, 2020031409], "heat": [1.5, 2.5]})
    with pytest.raises(ValueError, match="must hold dates"):
        iw.aggregate(readings, [], time="when", every="day")


def test_arff_declares_its_dates_and_escapes():
    table, notes = read(FILES / "declared.arff")
    assert (str(table["day"][0].date()), notes) == ("2020-01-02", "")
    assert table["tree's"][0] == pd.Interval(1, 3, "both")
    assert set(table["place"]) == {"Old Town", "Harbour"}
    content = b"""@relation r\n@attribute t DATE "dd/MM/yyyy 'at' HH:mm"\n@attribute n string
@attribute x_min real\n@attribute x_max real\n@data
'01/02/2020 at 09:30',"it's, \\"so\\"",1,2\n?,'a\\tb "c"',3,4\n"""
    table, _ = read(content)
    assert table["t"].astype(str)[0] == "2020-02-01 09:30:00" and table["t"].hasnans
    assert table["n"].tolist() == ['it\'s, "so"', 'a\tb "c"']


def test_a_hidden_sheet_is_read_only_on_request():
    table, notes = read(FILES / "hidden_sheet.xlsx")
    assert (len(table), table["size"][0], notes) == (4, pd.Interval(1, 3, "both"), "")
    book = openpyxl.load_workbook(FILES / "hidden_sheet.xlsx")
    hidden = next(sheet for sheet in book if sheet.sheet_state != "visible")
    assert len(read(FILES / "hidden_sheet.xlsx", sheet=hidden.title, layout="plain")[0]) > 4


def test_zero_for_not_measured(capsys):
    file = FILES / "zero_for_missing.csv"
    assert "[0, 0] in 40 of 80 rows" in (said := report(capsys, file, "--target sport")[2])
    assert "pass --na-values 0." in said
    assert (
        "40 training rows"
        in report(capsys, file, "--target sport --na-values 0 --on-missing drop")[1]
    )


def test_the_zeros_of_rainfall_stay(tmp_path, capsys):
    table = pd.read_csv(FILES / "zero_for_missing.csv")
    rain = np.random.default_rng(0).exponential(3, 80).round(1) * (np.arange(80) % 2)
    table.assign(rain_min=rain / 2, rain_max=rain).to_csv(file := tmp_path / "a.csv", index=False)
    notes = read(file)[1]
    assert "'rain'" not in notes and "na_values={'pulse_min': [0], 'pulse_max': [0]}" in notes
    assert "--na-in pulse_min 0 --na-in pulse_max 0" in report(capsys, file, "--target sport")[2]
    flags = "--target sport --na-in pulse 0 --na-values T --on-missing drop"
    assert "40 training rows" in report(capsys, file, flags)[1]
    app = YourData(file)
    press(app, "Treat 0 as missing in 'pulse'")
    press(app, "Drop these 40 rows")
    assert len(app.explorer.diagnostics.table) == 40
    assert_code_agrees(app)


def test_a_sparse_reading_is_named_when_the_fit_fails(capsys):
    file = FILES / "sparse_reading.csv"
    flags = "--target time --calendar season --time time --every day --na-values -200"
    status, _, told = report(capsys, file, flags)
    assert status == 1 and "6 of 13 days were left out for having no reading of 'ozone'" in told
    assert "pass --variables heat" in told
    assert "13 training rows" in report(capsys, file, f"{flags} --variables heat")[1]
    app = opened(file.read_bytes().replace(b"-200.0", b"").replace(b"-200", b""))
    press(app, "One interval a day")
    press(app, "Season of time")
    send(labelled(app, "Explore"), "press")
    assert "only one class" in said(app) and "6 of 13 days" in said(app)
    assert costs(app)["Leave out 'ozone'"] == "saves 6 of 13 rows"


def test_only_bounds_of_one_quantity_are_offered():
    assert "If 'TN' and 'TX' are" in read(FILES / "pair_offer.csv")[1]
    rng = np.random.default_rng(0)
    heat = rng.normal(15, 4, 40).round(1)
    unlike = {
        "humidity": rng.uniform(50, 90, 40),
        "pressure": 1000 + heat,
        "heat (°F)": heat * 1.8 + 32,
        "heat index": rng.normal(900, 90, 40),
    }
    for name, values in unlike.items():
        content = pd.DataFrame({"heat (°C)" if "°" in name else "heat": heat, name: values})
        assert "are lower and upper" not in read(content.to_csv(index=False).encode())[1]


def stata(table, **options):
    table.assign(x_min=[1.0, 2.0], x_max=[3.0, 4.0]).to_stata(
        file := io.BytesIO(), write_index=False, **options
    )
    return file.getvalue()


def test_stata_times_that_count_leap_seconds():
    times = pd.to_datetime(["1970-01-01 00:00:00", "2020-06-01 12:00:27"])  # 27 had passed by then.
    content = stata(pd.DataFrame({"at": times}), convert_dates={"at": "tc"}).replace(b"%tc", b"%tC")
    with warnings.catch_warnings(action="error"):
        read_back = iw.read_intervals(content)["at"]
    assert read_back.astype(str).tolist() == ["1970-01-01 00:00:00", "2020-06-01 12:00:00"]


def test_stata_value_labels_that_repeat():
    labels = {"kind": {1: "oak", 8: "other", 9: "other"}}
    table, notes = read(stata(pd.DataFrame({"kind": [1, 9]}), value_labels=labels))
    assert table["kind"].tolist() == ["oak", "other (9)"] and "'other'" in notes


def test_a_very_long_cell_meets_its_true_limit():
    content = b'note,x_min,x_max\na,1,2\n"' + b"word, " * 25_000
    assert (
        "Line 3 has a cell that is longer than the limit of 131,072"
        in read(content + b'",3,4\n')[1]
    )
    assert "Line 3 opens a quotation mark" in read(content + b",3,4\n")[1]


def test_flags_that_repeat_their_bounds_names_are_no_variable():
    def content(second):
        rows = "".join(f"{j},{j + 3},{second(j)},{second(j) + j % 2}\n" for j in range(12))
        return f"t_min,t_max,t_min,t_max\n{rows}".encode()

    table, notes = read(content(lambda j: j % 2))
    assert list(table) == ["t"] and "quality flags" in notes
    assert len(read(content(lambda j: j % 2), variables=["t", "t (2)"])[0].columns) == 2
    assert len(read(content(lambda j: j * 1.5))[0].columns) == 2


def with_fault(header, good, bad):
    """Put a title above twelve rows, of which the one on line 6 is faulty."""
    rows = [good.format(j + 1, j + 15) for j in range(12)]
    rows[2] = bad
    labelled_rows = (f"{'ab'[j % 2]};{row}" if row[0] != ";" else row for j, row in enumerate(rows))
    return "\n".join(["A title", "", f"kind;{header}", *labelled_rows]).encode()


FAULTS = [
    with_fault("x_min;x_max", "{};{}", "3;oops"),
    with_fault("x_min;x_max", "{};{}", "3;"),
    with_fault("x_min;x_max", "{};{}", "30;4"),
    with_fault("x_min;x_max", "{};{}", "-9999;4"),
    with_fault("x_min;x_max", "{};{}", "3*;4"),
    with_fault("x_min;x_max", "{};{}", "3;81234"),
    with_fault("x_min;x_max", "{};{}", "3;1.234"),
    with_fault("x_min;x_max", "{};{}", ";3;4"),
    with_fault("x", "[{}, {}]", "[3, oops]"),
    with_fault("x", "{} to {}", "oops"),
    with_fault("x_min;x_max;d", "{0};{1};2024-01-{1}", "3;4;2024-13-45"),
    with_fault("x_min;x_max;yLowCm;yHighCm", "{0};{1};{0};{1}", "3;4;;4"),
]


@pytest.mark.parametrize("content", FAULTS, ids=lambda content: content.split(b"\n")[5].decode())
def test_a_message_about_a_cell_gives_its_line_and_a_way_to_drop_it(content, tmp_path, capsys):
    (tmp_path / "a.csv").write_bytes(content)
    told = report(capsys, tmp_path / "a.csv", "--target kind")[2]
    assert "(line 6 of the file)" in told
    assert "(line 6 of the file)" in said(opened(content))
    for line in told.splitlines():
        assert "correct" not in line.lower() or "drop" in line


@pytest.mark.parametrize(
    "rows", ["a,5,1\nb,6,2", "a,,1\nb,2,", "a,1,x\nb,2,y", ",1,2\n,3,4"], ids=repr
)
def test_no_remedy_drops_every_row(rows, tmp_path, capsys):
    content = f"kind,x_min,x_max\n{rows}\n".encode()
    (tmp_path / "a.csv").write_bytes(content)
    status, _, told = report(capsys, tmp_path / "a.csv", "--target kind")
    assert status == 1 and "'drop'" not in told and "--na-values" not in told
    outcome = read(content)[0]
    assert not isinstance(outcome, ValueError) or "Drop" not in str(remedies_of(outcome))
