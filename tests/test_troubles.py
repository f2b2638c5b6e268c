"""The app lists all of a file's troubles, with remedies and their costs. The file is simulated."""

import numpy as np
import pandas as pd
import pytest

from ifda_widgets.widgets import YourData
from tests.test_your_data import assert_code_agrees, boards, press, said, unfolded, upload
from tests.widget_tools import choose, labelled, send

KEEP = "Keep the gaps and fit robustly"
KEEP_ALL = "Keep all that can be kept, and fit robustly"
NAME_EMPTY = "Empty is a class: call it “none”"
TROUBLES = ("reversed", "gaps", "text", "code", "labels", "gross")


def weather(*troubles, n=200):
    """Return simulated days, in which each trouble has rows of its own."""
    rng = np.random.default_rng(0)
    summer = np.arange(n) % 2
    table = pd.DataFrame({"season": np.where(summer, "summer", "winter")})
    for name, centre in (("heat", 5 + 15 * summer), ("rain", 20 - 5 * summer), ("wind", 15)):
        table[f"{name}_min"] = rng.normal(centre, 3, n).round(1)
        table[f"{name}_max"] = (table[f"{name}_min"] + rng.uniform(1, 6, n)).round(1)
    table = table.astype(object)
    changes = {
        "reversed": ([10, 11, 12], "heat_max", -5),
        "gaps": ([1, *range(20, 59)], "wind_max", None),
        "text": ([3, 60, 61, 62, 63], "rain_min", "T"),
        "code": (range(70, 77), "heat_min", -9999),
        "labels": ([80, 81], "season", None),
        "gross": ([90, 91], "heat_max", [5432, 81234]),
    }
    for trouble in troubles:
        rows, column, value = changes[trouble]
        table.loc[list(rows), column] = value
    return table.to_csv(index=False).encode()


def opened(content):
    app = YourData()
    upload(app, "Upload a file", "simulated.csv", content)
    return app


def costs(app):
    return {
        button: cost
        for board in boards(app)
        for line, row in zip(board.content["lines"], board.content.get("costs", []), strict=True)
        for button, cost in zip(line[2], row, strict=True)
    }


def test_all_troubles_are_shown_at_once_and_one_click_settles_them(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "simulated.csv").write_bytes(weather(*TROUBLES))
    app = opened(weather(*TROUBLES))
    free = ["Treat 'T' as missing", "Treat -9999 as missing", "Swap the bounds", "Fit robustly"]
    leaving = [f"Leave out {name!r}" for name in ("heat", "rain", "wind")]
    assert costs(app) == dict.fromkeys([*free, *leaving, KEEP, NAME_EMPTY], "costs no rows") | {
        "Drop these 3 rows": "costs 3 of 200 rows",
        "Drop these 52 rows": "costs 52 of 200 rows",  # 40 gaps, 5 words and 7 codes.
        "Drop the rows with such a cell": "costs 52 of 200 rows",
        "Drop these 2 rows": "costs 2 of 200 rows",
        KEEP_ALL: "costs 2 of 200 rows",
    }
    assert "=" not in said(app)
    press(app, KEEP_ALL)
    assert app.explorer.robust
    assert len(app.explorer.state.snapshot.dataset.table) == 198
    assert app.explorer.diagnostics.accuracy > 0.9
    assert not any(costs(app).values())
    assert_code_agrees(app)


def test_a_cost_is_what_its_button_then_costs():
    app = opened(weather("gaps", "code"))
    assert costs(app)["Drop these 47 rows"] == "costs 47 of 200 rows"
    press(app, "Drop these 47 rows")
    assert costs(app)["Treat -9999 as missing"] == "costs 7 of 160 rows"
    press(app, "Treat -9999 as missing")
    assert "Dropped 47 of 200 rows" in said(app)


def test_robust_outlives_a_change_of_reading_and_serves_a_second_file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "simulated.csv").write_bytes(weather("gaps"))
    (tmp_path / "more.csv").write_bytes(weather("gaps", n=60))
    app = opened(weather("gaps"))
    press(app, KEEP)
    choose(unfolded(app), "Separator", "Comma")
    assert app.explorer.robust
    upload(app, "Classify a second file", "more.csv", weather("gaps", n=60))
    assert (app.explorer.rows, len(app.explorer.diagnostics.table)) == ("new", 60)
    assert_code_agrees(app)


def test_a_fit_that_is_refused_for_a_gap_can_be_made_robust():
    app = opened(weather("gaps"))
    choose(unfolded(app), "Missing bounds", "Keep the gap")
    send(labelled(app, "Explore"), "press")
    assert app.explorer is None
    assert "=" not in said(app)
    press(app, "Fit robustly")
    assert app.explorer.robust


@pytest.mark.parametrize(("gaps", "button"), [("Stop", KEEP), ("Keep the gap", "Fit robustly")])
def test_gaps_in_the_second_file_alone(gaps, button):
    app = opened(weather())
    choose(unfolded(app), "Missing bounds", gaps)
    send(labelled(app, "Explore"), "press")
    upload(app, "Classify a second file", "more.csv", weather("gaps", n=60))
    press(app, button)
    assert (app.explorer.rows, len(app.explorer.diagnostics.table)) == ("new", 60)


def test_keeping_gaps_starts_without_a_variable_that_is_never_whole():
    app = opened(weather("gaps").replace(b"wind_max", b"wind_max,snow_min,snow_max"))
    assert costs(app)["Drop these 40 rows"] == "costs 40 of 200 rows"
    choose(unfolded(app), "Missing bounds", "Keep the gap")
    press(app, "Fit robustly")
    assert app.explorer.variables == ["heat", "rain", "wind"]


def test_the_list_follows_the_explorers_own_control():
    app = opened(weather("gross"))
    send(labelled(app, "Explore"), "press")
    assert "81234" in said(app)
    app.explorer.robust = True
    assert "81234" not in said(app)


def test_a_doubt_that_only_the_user_can_settle_gets_no_single_click():
    app = opened(b"kind;x_min;x_max\na;1,234;2,345\na;;2,345\nb;3,234;4,345\nb;5,234;6,345\n")
    assert {"Decimal comma", KEEP} <= costs(app).keys()
    assert not any(button.startswith("Keep all") for button in costs(app))


def test_groups_are_not_said_to_stay_whole_under_a_time_column():
    app = opened(b"kind,day,x_min,x_max\na,1,1,2\nb,2,3,5\na,3,1,3\nb,4,4,5\n")
    groups = labelled(app, "Groups to keep whole")
    choose(app, "Time: hold out the latest", "day")
    assert groups.content["label"] == "Groups (time may split them)"
    choose(app, "Time: hold out the latest", "None")
    assert groups.content["label"] == "Groups to keep whole"
