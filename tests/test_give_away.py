"""A variable whose few values decide the label is named by every fit. The tables are simulated."""

import numpy as np
import pandas as pd
import pytest

import ifda_widgets as iw
from ifda_widgets.cli import main
from ifda_widgets.common.messages import collecting
from ifda_widgets.widgets import YourData
from tests.test_real_files import CASES
from tests.test_your_data import press, said
from tests.widget_tools import choose, labelled, send

STATIONS = CASES / "spreadsheets" / "station_number.csv"
rng = np.random.default_rng(0)
NOISE = iw.from_centres(rng.normal(size=(240, 1)), rng.random((240, 1)), ["noise"])
MONTH = np.arange(240) % 12 + 1
SEASON = MONTH % 12 // 3


def named(X, y, model=None):
    with collecting() as notes:
        (model or iw.IFDA()).fit(X, y)
    return [note.split("'")[1] for note in notes if "give the answer away" in note]


@pytest.mark.parametrize(
    "model", [iw.IFDA(), iw.IFDA(robust=True), iw.IntervalQDA(), iw.IFDACV(deltas=[0.1], cv=2)]
)
def test_every_fit_names_it(model):
    assert named(NOISE.assign(month=MONTH), SEASON, model) == ["month"]


def test_compare_and_an_edited_explorer_name_it():
    table = NOISE.assign(month=MONTH)
    with collecting() as notes:
        iw.compare(table, SEASON, cv=2, deltas=[0.1], n_components=[1], progress=False)
    assert sum("'month' may give" in note for note in notes) == 1
    state = iw.widgets.State(table.assign(season=SEASON), "season", ["noise", "month"])
    state.relabel([0], 2)
    assert any("in 239 of 240 rows" in note for note in state.snapshot.notes)


def test_a_rare_class_counts_in_full():
    fault = np.arange(240) < 6
    assert named(NOISE.assign(alarm=1 * fault), fault) == ["alarm"]
    assert named(NOISE.assign(month=MONTH), fault) == []  # Guessing alone is right in 97.5%.


def test_many_values_or_a_mere_tendency_bring_no_warning():
    assert named(NOISE.assign(x=SEASON * 9 + rng.random(240)), SEASON) == []
    assert named(NOISE.assign(x=np.where(rng.random(240) < 0.2, 0, SEASON)), SEASON) == []


def test_no_false_alarm_on_small_tables_of_noise():
    rng = np.random.default_rng(1)
    for n in (8, 12, 16, 24, 40) * 20:
        table = pd.DataFrame(rng.integers(0, 3, (n, 3)), columns=list("abc"))
        assert len(named(table, np.arange(n) % 2)) <= (n == 8)


@pytest.mark.parametrize(
    ("load", "label"),
    [
        (iw.datasets.load_weather, "season"),
        (iw.datasets.load_weather, "airport"),
        (iw.datasets.load_smartwatch, "exercise"),
        (iw.datasets.make_rtt, "relay"),
        (iw.datasets.make_simulation, "class"),
    ],
)
def test_no_false_alarm_on_the_bundled_tables(load, label):
    table = load()
    assert named(table.select_dtypes("interval"), table[label]) == []


def test_the_command_offers_to_leave_it_out(capsys):
    arguments = f"report {STATIONS} --target place --time time --every day --test 0.3".split()
    assert main(arguments) == 0
    assert "leave it out, with --variables heat." in capsys.readouterr().err
    assert main([*arguments, "--variables", "heat"]) == 0
    assert "answer away" not in capsys.readouterr().err


def test_the_app_offers_it_before_and_after_the_fit():
    dates = pd.date_range("2020-01-01", periods=240, freq="5D")
    content = pd.DataFrame({"date": dates, "month": dates.month, "heat": rng.normal(size=240)})
    app = YourData()
    content = content.to_csv(index=False).encode()
    labelled(app, "Upload a file").on_piece(content, name="a.csv", offset=0, size=len(content))
    press(app, "Season of date")
    assert "'month' may give the answer away" in said(app)
    send(labelled(app, "Explore"), "press")
    press(app, "Leave out 'month'")
    assert (app.explorer.variables, "answer away" in said(app)) == (["heat"], False)
    choose(app, "Variables to start with", "month", "heat")
    assert "answer away" in said(app)
