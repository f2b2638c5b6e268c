"""The Wi-Fi data, the simulated room, and the plan of the room."""

import functools
import shutil
import threading
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pandas as pd
import pytest

import ifda_widgets as iw
from ifda_widgets.analysis.saved import work_bytes
from ifda_widgets.datasets import fetch
from ifda_widgets.teaching.room.widget import Room, RoomPlan

ACCESS_POINTS = ["AP1", "AP2", "AP3", "AP4", "AP5"]
FILES = ["database_lecture_theatre_train.csv", "database_lecture_theatre_test.csv"]
ADDRESS = (
    "Fx386483710/WiFi_RSS_RTT_Dataset_for_Model_Selection/"
    "48e41763ff1dc37aed1746be82f8d073531d9b82/data"
)

pytestmark = pytest.mark.filterwarnings("ignore:Gross values")


@pytest.fixture(scope="module")
def wifi(data_dir):
    return iw.datasets.load_wifi()


@pytest.fixture
def served(nowhere, monkeypatch):
    """Point downloads at a loopback server, and return the folder of the two files on it."""
    folder = nowhere / "host" / ADDRESS
    folder.mkdir(parents=True)
    handler = functools.partial(SimpleHTTPRequestHandler, directory=nowhere / "host")
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        monkeypatch.setattr(fetch, "HOST", f"http://127.0.0.1:{server.server_port}")
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        monkeypatch.delenv("IFDA_OFFLINE")
        yield folder
        server.shutdown()


@pytest.fixture
def simulated(nowhere):
    with pytest.warns(iw.DataWarning, match="simulated"):
        return iw.datasets.load_wifi(fallback=True)


def split(table):
    return table.query("part == 'train'"), table.query("part == 'test'")


def fitted(model, table):
    train, _ = split(table)
    return model.fit(train[ACCESS_POINTS], train["zone"])


def accuracy(model, table):
    _, test = split(table)
    return fitted(model, table).score(test[ACCESS_POINTS], test["zone"])


def holds_the_code(table):
    return pd.DataFrame({name: table[name].array.right == 100_000 for name in ACCESS_POINTS})


def test_the_table(wifi):
    assert wifi.columns.tolist() == ["part", "X", "Y", "zone", *ACCESS_POINTS]
    assert wifi["part"].tolist() == ["train"] * 528 + ["test"] * 192
    assert wifi.index.is_unique
    assert not wifi.attrs.get("simulated")
    assert wifi[:528].groupby("zone").size().tolist() == [72, 150, 216, 90]
    assert wifi.groupby(["X", "Y"])["part"].nunique().tolist() == [1] * 120
    assert set(wifi.query("X == 9")["zone"]) == {"B"}
    assert holds_the_code(wifi).any(axis=1).mean() == pytest.approx(0.28, abs=0.005)


def test_a_row_is_ten_scans_in_the_order_of_the_file(wifi, data_dir):
    file = pd.read_csv(data_dir / FILES[1])
    ten = file[70:80]
    row = wifi.loc[f"({ten['X'].max():g}, {ten['Y'].max():g}) window 2"]
    assert row["AP4"] == pd.Interval(ten["AP4 RTT(mm)"].min(), ten["AP4 RTT(mm)"].max(), "both")
    scans = iw.datasets.load_wifi(microdata=True)
    assert scans.columns.tolist() == ["part", "X", "Y", "zone", "window", *ACCESS_POINTS]
    assert scans["AP4"][5280:].tolist() == file["AP4 RTT(mm)"].tolist()


@pytest.mark.parametrize(
    ("robust", "expected"),
    [(False, [0.406, 0.396, 0.375, 0.396]), (True, [0.948, 0.948, 0.948, 0.932])],
)
def test_the_accuracies(wifi, robust, expected):
    models = [iw.IFDA(delta, robust=robust) for delta in (0, 1 / 12, 1 / 4)]
    models.append(iw.IntervalQDA(robust=robust))
    assert [accuracy(model, wifi) for model in models] == pytest.approx(expected, abs=5e-4)


def test_exactly_the_codes_are_set_aside(wifi):
    train, _ = split(wifi)
    replaced = fitted(iw.IFDA(robust=True), wifi).screen(train[ACCESS_POINTS])
    assert replaced["value"].tolist() == [100_000] * 163
    assert holds_the_code(train).to_numpy().sum() == 163


def test_both_files_are_downloaded_once(wifi, data_dir, served):
    for name in FILES:
        shutil.copy(data_dir / name, served)
    pd.testing.assert_frame_equal(iw.datasets.load_wifi(), wifi)
    shutil.rmtree(served)
    pd.testing.assert_frame_equal(iw.datasets.load_wifi(), wifi)


def test_a_changed_file_is_refused(served, nowhere):
    (served / FILES[0]).write_text("X,Y\n0,0\n")
    with pytest.raises(OSError, match=f"wrong checksum.*{ADDRESS}/{FILES[0]}.*given"):
        iw.datasets.load_wifi()
    assert not (nowhere / "cache" / FILES[0]).exists()


def test_the_simulated_is_labelled(simulated, nowhere):
    assert simulated.columns.tolist() == ["part", "X", "Y", "zone", *ACCESS_POINTS]
    assert simulated["part"].tolist() == ["train"] * 528 + ["test"] * 192
    assert "simulated" in simulated.attrs["simulated"]
    assert str(nowhere) not in simulated.attrs["simulated"]  # Published pages show it.
    with pytest.warns(iw.DataWarning, match="simulated"):
        assert iw.datasets.load_wifi(microdata=True, fallback=True).attrs["simulated"]


def test_the_simulated_teaches_the_same_lesson(simulated):
    with pytest.warns(iw.DataWarning, match="Gross values.*100000"):
        assert accuracy(iw.IFDA(), simulated) == pytest.approx(0.42, abs=0.005)
    robust = [accuracy(iw.IFDA(delta, robust=True), simulated) for delta in (0, 1 / 12, 1 / 4)]
    assert robust == pytest.approx([0.92] * 3, abs=0.005)


def test_the_plan_follows_the_fit_and_the_rows_shown(simulated):
    train, test = split(simulated)
    state = iw.widgets.State(train, "zone", test=test)
    plan = RoomPlan(state)
    for robust, part, rows in ((False, "test", test), (True, "test", test), (True, "train", train)):
        state.update(robust=robust, rows=part)
        model = fitted(iw.IFDA(robust=robust), simulated)
        rows = rows.assign(predicted=model.predict(rows[ACCESS_POINTS]))
        wrong = rows.query("predicted != zone")
        drawn = plan.figure(state.snapshot).records()
        slices = [(each["x"], each["y"], each["given"]) for each in drawn["slices"]]
        assert sorted(slices) == sorted(wrong[["X", "Y", "predicted"]].itertuples(index=False))
        assert len(drawn["points"]) == len(rows) / 6
        assert f"misclassifies {len(wrong)} of {len(rows)} " in plan.content["sentence"]
        assert "simulated" in plan.content["note"]


def test_a_click_selects_a_point_and_a_drag_several(simulated):
    state = iw.widgets.State(simulated, "zone")
    plan = RoomPlan(state)
    plan.on_click({"x": 4, "y": 6}, 4.2, 6.1)
    assert state.selection == [f"(4, 6) window {number}" for number in range(1, 7)]
    plan.on_brush([-1, 3], [5, -1])
    assert set(state.selection) == set(simulated.query("X <= 3 and Y <= 5").index)
    plan.on_click(None, 5, 5)
    assert not state.selection


def test_a_plan_with_no_mistakes_can_be_saved(simulated, tmp_path):
    train, test = split(simulated)
    state = iw.widgets.State(train, "zone", test=test.query("X == 0"), robust=True)
    RoomPlan(state).chart.save(tmp_path / "plan.svg")
    picture = (tmp_path / "plan.svg").read_text("utf-8")
    assert "misclassifies 0 of" in picture
    assert "Zone D" in picture
    assert "NaN" not in picture


def test_saved_work_of_another_table_has_no_plan(simulated):
    room = Room(iw.Explorer(simulated, "zone"))
    own = work_bytes(room.explorer.state.snapshot)
    other = iw.widgets.State(iw.datasets.make_simulation(n=40), "class")
    room.explorer._open("other.ifda", work_bytes(other.snapshot))
    assert (room.plan.content, room.plan.error) == ({}, "")
    room.explorer._open("own.ifda", own)
    assert room.plan.content["title"] == "Plan of the room"
