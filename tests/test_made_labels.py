"""A label made from a number or a date, on the command line and in the app. It is simulated."""

import numpy as np
import pandas as pd
import pytest

from ifda_widgets.cli import main
from ifda_widgets.common.messages import collecting
from ifda_widgets.tables.classes import MadeLabel
from ifda_widgets.widgets import YourData
from tests.test_ways_through import explored, fitted
from tests.test_your_data import assert_code_agrees, press, said, upload
from tests.widget_tools import choose, labelled


def days(n=24, warmer=0):
    """Return every fifteenth day from Monday, 1 January 2024. Row j has heat's centre at j."""
    rng = np.random.default_rng(0)
    dates = pd.date_range("2024-01-01", periods=n, freq="15D")
    table = pd.DataFrame({"date": dates, "month": dates.month, "stamp": dates.strftime("%Y%m%d")})
    table["heat_min"] = np.arange(n) - 2 + warmer
    table["heat_max"] = np.arange(n) + 2 + warmer
    table["wind_min"] = (8 * abs(dates.month - 7) + rng.uniform(0, 9, n)).round(1)
    table["wind_max"] = (table["wind_min"] + rng.uniform(1, 5, n)).round(1)
    return table.to_csv(index=False)


@pytest.fixture
def file(tmp_path):
    (tmp_path / "days.csv").write_text(days())
    return tmp_path / "days.csv"


@pytest.mark.parametrize(
    ("flags", "name", "labels"),
    [
        ("heat --bins 3", "class of heat", {7: "under 8", 8: "8 to under 16", 16: "16 or more"}),
        ("heat --cuts 5.5 --variables wind", "class of heat", {5: "under 5.5", 6: "5.5 or more"}),
        ("heat --cuts 6 --variables wind heat", "class of heat", {5: "under 6", 6: "6 or more"}),
        ("date --calendar season", "season of date", {3: "winter", 4: "spring", 13: "summer"}),
        ("month --calendar southern-season", "season of month", {0: "summer", 4: "autumn"}),
        ("stamp --calendar weekday", "weekday of stamp", {0: "Mon", 1: "Tue", 6: "Sun"}),
        ("date --calendar month", "month of date", {2: "Jan", 3: "Feb", 23: "Dec"}),
    ],
)
def test_on_the_command_line(flags, name, labels, file):
    table, notes = fitted(file, f"--target {flags}")
    assert table[name][list(labels)].to_dict() == labels
    source = flags.split()[0]
    assert (
        (source not in table)
        == (f"{source!r} is left out" in notes)
        == (source in ("heat", "month"))
    )
    assert ("--calendar 'southern-season'" in notes) == flags.endswith(" season")


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("heat --calendar season", "needs dates"),
        ("date --bins 3", "Only numbers and intervals"),
        ("heat", "make classes of these with --bins 3"),
        ("date", "pass --calendar season"),
        ("heat --bins 1", "at least 2"),
        ("cold --bins 2", "is not a column"),
        ("month --quantiles 0.1 0.9", "Give --by or --every"),
        ("month --time date --every day --zone UTC", "needs time stamps that have an offset"),
    ],
)
def test_bad_flags(flags, words, file, capsys):
    assert main(["report", str(file), "--target", *flags.split()]) == 1
    assert words in capsys.readouterr().err


def test_bins_of_mostly_equal_values_and_of_gaps():
    rain = pd.arrays.IntervalArray.from_arrays([0] * 7 + [1, 2, -np.inf], [0] * 7 + [3, 6, 9])
    table = pd.DataFrame({"rain": rain})
    with collecting() as notes:
        labels = MadeLabel.of(table, "rain", 3).added_to(table)["class of rain"]
    assert labels[:9].tolist() == ["under 2"] * 7 + ["2 or more"] * 2
    assert pd.isna(labels[9])
    assert "gives 2 bins" in notes[0]


def test_in_the_app_and_for_a_second_file(file, tmp_path):
    app = YourData(file)
    press(app, "Season of date")
    assert "northern hemisphere" in said(app)
    choose(app, "Classes", "Season, southern hemisphere")
    assert explored(app)["season of date"][0] == "summer"

    choose(app, "Label", "heat")
    choose(app, "Classes", "Cut at…")
    labelled(app, "Cut at").value = "ten"
    assert "with a decimal point" in said(app)
    labelled(app, "Cut at").value = "10"
    assert explored(app)["class of heat"].value_counts()["under 10"] == 10
    assert app.explorer.variables == ["wind"]
    assert "'heat' is left out" in said(app)

    choose(app, "Classes", "2 bins of equal size")
    explored(app)
    (tmp_path / "more.csv").write_text(days(8, warmer=10))
    upload(app, "Classify a second file", str(tmp_path / "more.csv"), days(8, warmer=10).encode())
    new = app.explorer.state.snapshot.dataset.inputs["new"]
    assert new["class of heat"].tolist() == ["under 12"] * 2 + ["12 or more"] * 6
    assert_code_agrees(app)
    app.explorer.save(tmp_path / "work.ifda")
    reopened = YourData(tmp_path / "work.ifda")
    assert list(reopened.explorer.model.classes_) == [
        "12 or more",
        "under 12",
    ]
