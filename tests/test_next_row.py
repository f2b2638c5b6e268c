"""A label from the next row in time, on the command line and in the app. The data is simulated."""

import numpy as np
import pandas as pd
import pytest

from ifda_widgets.cli import _parser, main
from ifda_widgets.commands.flags import analyse
from ifda_widgets.common.messages import collecting
from ifda_widgets.widgets import YourData
from tests.test_another_file import reopened, saved
from tests.test_rows_back import cells, command, log
from tests.test_your_data import assert_code_agrees, press, said, upload
from tests.widget_tools import choose, labelled, send


def days(n=60, towns=("Faro", "Oslo")):
    """Return shuffled rows. Low pressure brings rain on the next day, and not on the same one."""
    rng = np.random.default_rng(n)
    parts = []
    for town in towns:
        pressure = rng.normal(1010, 8, n).round(1)
        rain = np.roll(pressure < 1008, 1) * rng.uniform(1, 9, n).round(1)
        date = pd.date_range("2024-01-01", periods=n)
        columns = {"p_min": pressure, "p_max": pressure + 3, "rain": rain, "wet": 1 * (rain > 0)}
        parts.append(pd.DataFrame({"town": town, "date": date, **columns}))
    return pd.concat(parts).sample(frac=1, random_state=0)


def analysed(table, flags, tmp_path):
    table.to_csv(tmp_path / "days.csv", index=False)
    options = _parser().parse_args(["report", str(tmp_path / "days.csv"), *flags.split()])
    return analyse(options.file, options)


def assert_labels_are_tomorrows(snapshot, table, name_of):
    rain = {(row.town, row.date): row.rain for row in table.itertuples()}
    dataset = snapshot.dataset
    rows = dataset.inputs["data"]
    tomorrow = [rain[row.town, row.date + pd.Timedelta(days=1)] for row in rows.itertuples()]
    assert rows[dataset.target].tolist() == list(map(name_of, tomorrow))
    assert len(rows) == len(table) - table["town"].nunique()
    dates = rows["date"]
    assert dates.iloc[dataset.parts["train"]].max() <= dates.iloc[dataset.parts["test"]].min()


@pytest.mark.parametrize(
    ("flags", "towns", "name_of"),
    [
        ("--target wet --groups town", ("Faro", "Oslo"), lambda rain: int(rain > 0)),
        ("--target rain --cuts 1", ("Faro",), lambda rain: "1 or more" if rain else "under 1"),
    ],
)
def test_the_command(flags, towns, name_of, tmp_path):
    table = days(towns=towns)
    snapshot, notes = analysed(table, f"{flags} --next --time date", tmp_path)
    assert_labels_are_tomorrows(snapshot, table, name_of)
    assert snapshot.diagnostics.accuracy > 0.85
    assert any("has no next row" in note for note in notes)
    with collecting():
        exec(snapshot.to_code(), names := {})
    assert names["report"].table.equals(snapshot.diagnostics.table)


def test_todays_value_may_be_a_variable(tmp_path):
    flags = "--target rain --cuts 1 --next --time date --groups town --variables p rain"
    assert analysed(days(), flags, tmp_path)[0].settings.variables == ("p", "rain")


def test_readings_are_grouped_first(tmp_path):
    readings = log(["p", "q"], 12)
    flags = "--target heat --cuts 5 --next --by phone --time time --every day"
    table = analysed(readings, flags, tmp_path)[0].dataset.table
    assert table["next class of heat"].tolist() == ["under 5"] * 11 + ["5 or more"] * 11


def test_a_gap_in_time_is_reported(tmp_path):
    table = days(towns=["Faro"]).loc[lambda table: table["date"] != "2024-01-10"]
    _, notes = analysed(table, "--target wet --next --time date", tmp_path)
    line = table["date"].tolist().index(pd.Timestamp("2024-01-09")) + 2
    assert any("In 1 of 58 rows" in note and f"(line {line} of" in note for note in notes)


@pytest.mark.parametrize(
    ("flags", "words"), [("", "--next needs --time"), ("--time date", "with --groups 'town'")]
)
def test_an_unclear_order_is_refused(flags, words, tmp_path, capsys):
    days().to_csv(tmp_path / "a.csv", index=False)
    assert main(["report", str(tmp_path / "a.csv"), "--target", "wet", "--next", *flags.split()])
    assert words in capsys.readouterr().err


def test_the_last_rows_of_a_second_file_get_the_forecast(tmp_path):
    days().to_csv(tmp_path / "a.csv", index=False)
    new = days(5).assign(p_min=990, p_max=993)
    new.to_csv(tmp_path / "b.csv", index=False)
    flags = "--target wet --next --time date --groups town"
    rows = cells(command(tmp_path, tmp_path / "a.csv", tmp_path / "b.csv", flags))[1:]
    assert [row[6] for row in rows] == ["1"] * 10


def test_the_app_asks_for_the_groups_and_splits_by_time(tmp_path):
    table = days()
    table.to_csv(tmp_path / "a.csv", index=False)
    app = YourData(tmp_path / "a.csv")
    choose(app, "Label", "wet")
    choose(app, "Predict the class of", "The next row in date")
    press(app, "Within each town")
    send(labelled(app, "Explore"), "press")
    assert_labels_are_tomorrows(app.explorer.state.snapshot, table, lambda rain: int(rain > 0))
    assert labelled(app, "Time: hold out the latest").content["options"] == ["date"]
    assert "The last row of each town has no next row" in said(app)
    assert_code_agrees(app)
    app = reopened(saved(app))
    upload(app, "Classify a second file", "b.csv", days(5).to_csv(index=False).encode())
    assert app.explorer.diagnostics.table["true"].isna().tolist().count(True) == 2
