import hashlib
import re
import socket
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import numpy as np
import pandas as pd
import pytest
from sklearn.model_selection import LeaveOneGroupOut, cross_val_predict

import ifda_widgets as iw
from ifda_widgets.datasets import fetch, rtt

CONTENT = b"some bytes"
LARGE = bytes(25 * 1024)


@pytest.fixture
def requests_seen(nowhere, monkeypatch):
    """Point downloads at a loopback server, whose files behave as they are named."""
    seen, release = [], threading.Event()

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            seen.append(self.path)
            if self.path.endswith("silent"):
                release.wait()
                return
            self.send_response(404 if self.path.endswith("absent") else 200)
            if self.path.endswith(("slow", "stalled")):
                self.send_header("Content-Length", str(len(LARGE)))
                self.end_headers()
                for start in range(0, len(LARGE), 1024):
                    self.wfile.write(LARGE[start : start + 1024])
                    if release.wait(0.1 if self.path.endswith("slow") else None):
                        break
                return
            self.end_headers()
            self.wfile.write(CONTENT if self.path.endswith("good") else b"other")

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        monkeypatch.setattr(fetch, "HOST", f"http://127.0.0.1:{server.server_port}")
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        monkeypatch.delenv("IFDA_OFFLINE")
        yield seen
        release.set()
        server.shutdown()


def remote(name, content=CONTENT):
    return fetch.Remote(name, "owner/repository", "abc", hashlib.sha256(content).hexdigest())


def test_a_slow_download_finishes_and_shows_its_progress(requests_seen, monkeypatch, capsys):
    monkeypatch.setattr(fetch, "PATIENCE", 1)  # The 25 pieces take 2.5 seconds or more.
    assert fetch.fetch(remote("slow", LARGE)) == LARGE
    assert re.search(r"Downloading slow: +\d+%", capsys.readouterr().err)


def test_a_name_look_up_that_hangs_is_given_up(requests_seen, monkeypatch):
    release = threading.Event()
    monkeypatch.setattr(fetch, "PATIENCE", 0.1)
    monkeypatch.setattr(socket, "getaddrinfo", lambda *_: release.wait() and [])
    with pytest.raises(OSError, match=r"no answer within 0\.2 seconds"):
        fetch.fetch(remote("good"))
    release.set()


def test_a_file_is_downloaded_once(requests_seen):
    assert fetch.fetch(remote("good")) == fetch.fetch(remote("good")) == CONTENT
    assert requests_seen == ["/owner/repository/abc/data/good"]


@pytest.mark.parametrize(
    ("name", "why"),
    [
        ("corrupt", "checksum"),
        ("absent", "HTTPError"),
        ("silent", "no answer|Timeout"),
        ("stalled", "nothing more came"),
    ],
)
def test_a_failure_names_the_file_its_address_and_the_folder(
    name, why, requests_seen, nowhere, monkeypatch
):
    monkeypatch.setattr(fetch, "PATIENCE", 1 if name in ("silent", "stalled") else 60)
    with pytest.raises(OSError, match=f"^{name} .*({why}).*http://127.0.0.1.*/{name} .*given"):
        fetch.fetch(remote(name))
    assert not (nowhere / "cache" / name).exists()


def test_offline_forbids_the_download_and_a_wrong_copy_is_not_used(
    requests_seen, nowhere, monkeypatch
):
    monkeypatch.setenv("IFDA_OFFLINE", "1")
    (nowhere / "given").mkdir()
    (nowhere / "given" / "good").write_bytes(b"tampered")
    with pytest.raises(OSError, match=r"wrong checksum.*IFDA_OFFLINE"):
        fetch.fetch(remote("good"))
    assert requests_seen == []


def test_the_fallback_is_labelled(nowhere):
    with pytest.raises(OSError, match=r"creditcard\.rda"):
        iw.datasets.load_credit_card()
    with pytest.warns(iw.DataWarning, match="simulated"):
        cards = iw.datasets.load_credit_card(fallback=True)
    assert cards.shape == (36, 7)
    assert "creditcard.rda" in cards.attrs["simulated"]
    assert str(nowhere) not in cards.attrs["simulated"]  # Published pages show it.
    X, y = cards[["Food", "Gas"]], cards["user"]
    assert iw.IFDA().fit(X, y).diagnose(X, y).caption == "Simulated data"


def test_the_downloaded_tables(cards):
    assert cards.columns.tolist() == ["user", "month", "Food", "Social", "Travel", "Gas", "Clothes"]
    assert cards.index[6] == "User 1, Jul"
    assert iw.datasets.load_credit_card(microdata=True).shape == (1000, 7)
    cars, china = iw.datasets.load_cars(), iw.datasets.load_china_temperature()
    assert (cars.select_dtypes("interval").shape, cars["class"].nunique()) == ((27, 4), 4)
    assert (china.select_dtypes("interval").shape, china["region"].nunique()) == ((899, 4), 6)
    assert china.groupby("station")["region"].nunique().max() == 1


def test_the_weather():
    daily, hourly = iw.datasets.load_weather(), iw.datasets.load_weather(microdata=True)
    assert daily.select_dtypes("interval").shape == (1092, 5)
    assert daily["wind_speed"].array.right.max() < 50
    day = hourly["temperature"][(hourly["airport"] == "JFK") & (hourly["date"] == "2013-07-04")]
    assert daily.loc["JFK 2013-07-04", ["season", "temperature"]].tolist() == [
        "Summer",
        pd.Interval(day.min(), day.max(), "both"),
    ]


def test_the_smartwatch():
    watch, readings = iw.datasets.load_smartwatch(), iw.datasets.load_smartwatch(microdata=True)
    assert watch.columns.tolist() == ["person", "arm", "exercise", "window", "x", "y", "z"]
    assert (len(watch), len(readings), watch["person"].nunique()) == (637, 127_400, 10)
    assert not watch.attrs.get("simulated")
    one = readings.query("person == 7 and arm == 'left' and exercise == 'Row' and window == 2")
    assert (len(one), one.index[-1]) == (200, 3.98)
    assert watch.loc["P7 left Row 2", "y"] == pd.Interval(one["y"].min(), one["y"].max(), "both")


@pytest.mark.parametrize(
    ("delta", "accuracy", "ratio"),
    [
        (0, 0.610, 3.77),
        (0.01, 0.804, 2.99),
        (1 / 24, 0.883, 1.98),
        (1 / 12, 0.886, 1.52),
        (1 / 4, 0.930, 1.41),
    ],
)
def test_widths_decide_the_smartwatch_exercises(delta, accuracy, ratio):
    watch, axes = iw.datasets.load_smartwatch(), ["x", "y", "z"]
    train, test = watch.query("person <= 5"), watch.query("person > 5")
    model = iw.IFDA(delta).fit(train[axes], train["exercise"])
    assert model.score(test[axes], test["exercise"]) == pytest.approx(accuracy, abs=5e-4)
    assert model.ratios_[0] == pytest.approx(ratio, abs=5e-3)


@pytest.mark.parametrize(("mirrored", "ends"), [(True, [0.76, 0.96]), (False, [0.87, 0.99])])
def test_mirrored_wrists_weaken_the_centres(mirrored, ends):
    readings = iw.datasets.load_smartwatch(microdata=True)
    if not mirrored:
        readings["x"] = readings["x"].where(readings["arm"] == "right", -readings["x"])
    watch = iw.aggregate(readings, by=["person", "arm", "exercise", "window"])
    X, y, folds = watch[["x", "y", "z"]], watch["exercise"], LeaveOneGroupOut()
    accuracies = [
        (cross_val_predict(iw.IFDA(delta), X, y, groups=watch["person"], cv=folds) == y).mean()
        for delta in ("point", "triangular", "uniform", "inverse_triangular", "endpoints")
    ]
    assert [accuracies[0], max(accuracies)] == pytest.approx(ends, abs=0.005)


def test_the_simulation_follows_the_papers_design():
    table = iw.datasets.make_simulation("C", prior=0.2, n=20_000)
    second = table[table["class"] == 2].drop(columns="class")
    assert len(second) == 16_000
    for values, means in (
        (iw.centres(second), 1.2 * np.array([20, 10, 5])),
        (iw.ranges(second), 1.05 * np.array([16, 12, 8])),
    ):
        assert np.allclose([values.min(), values.max()], np.outer([0.6, 1.4], means), rtol=2e-3)


def diagnosed(table):
    n = round(0.6 * len(table))
    X, y = table.iloc[:, 2:], table["relay"]
    return iw.IFDA().fit(X[:n], y[:n]).diagnose(X[n:], y[n:])


@pytest.mark.parametrize(
    ("target", "n", "counts"),
    [
        ("Hong Kong", 11496, [254, 301, 292, 3481, 270]),
        ("London", 11434, [192, 297, 285, 3514, 286]),
    ],
)
def test_rtt_has_the_papers_sizes_and_obeys_the_speed_of_light(target, n, counts):
    table = iw.datasets.make_rtt(target)
    assert table.shape == (n, 14)
    assert diagnosed(table).confusion().sum(axis=1).tolist() == counts
    assert (table["relay"] != table["relay"].shift()).sum() == 33
    for probe, place in rtt.PROBES.items():
        assert (
            table[probe].array.left.min() > 2 * rtt.great_circle(place, rtt.TARGETS[target]) / 200
        )
    assert rtt.great_circle(*rtt.TARGETS.values()) == pytest.approx(9620, rel=0.01)


@pytest.mark.parametrize("seed", range(4))
def test_rtt_teaches_both_lessons(seed):
    confusion = diagnosed(iw.datasets.make_rtt("Hong Kong", seed)).confusion()
    swapped = confusion.loc["Madrid", "Moscow"] + confusion.loc["Moscow", "Madrid"]
    assert swapped > 100
    assert swapped > 0.9 * (confusion.values.sum() - confusion.values.trace())
    steady, drifting = (diagnosed(iw.datasets.make_rtt("London", seed, shift=s)) for s in (0, -1.5))
    assert steady.accuracy == drifting.accuracy == 1
    assert drifting.table["global_outlier"].mean() > 3 * steady.table["global_outlier"].mean()
