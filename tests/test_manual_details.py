"""Small statements of the manual, each tried on made-up data."""

import json
import re
import zipfile

import numpy as np
import pandas as pd
import pytest

import ifda_widgets as iw
from ifda_widgets.upload.suggestions import likely_share


def table(n=60, p=2, g=3):
    rng, codes = np.random.default_rng(0), np.arange(n) % g
    rows = iw.from_centres(rng.normal(size=(n, p)) + codes[:, None], rng.random((n, p)) + 0.1)
    return rows.assign(k=[f"c{code}" for code in codes])


@pytest.mark.parametrize(
    ("every", "start", "step", "count", "starts", "tops"),
    [
        ("minute", "2024-01-01", "10s", 12, ["2024-01-01 00:00", "2024-01-01 00:01"], [5, 11]),
        ("quarter", "2024-03-27", "D", 10, ["2024-01-01", "2024-04-01"], [4, 9]),
        ("year", "2023-12-27", "D", 10, ["2023-01-01", "2024-01-01"], [4, 9]),
    ],
)
def test_the_other_named_periods(every, start, step, count, starts, tops):
    log = pd.DataFrame({"t": pd.date_range(start, periods=count, freq=step), "v": range(count)})
    found = iw.aggregate(log, by=[], time="t", every=every)
    assert found["t"].tolist() == [pd.Timestamp(text) for text in starts]
    assert found["v"].array.right.tolist() == tops


def test_a_named_index_is_the_first_column(tmp_path):
    rows = iw.from_bounds([1], [2], names=["x"]).set_axis(pd.Index(["oak"], name="tree"))
    iw.write_intervals(rows, tmp_path / "a.csv")
    assert (tmp_path / "a.csv").read_text().splitlines() == [
        "tree [index],x_min,x_max",
        "oak,1.0,2.0",
    ]


@pytest.mark.parametrize(("a", "b", "share"), [(90, 10, 0.3), (89, 10, None), (91, 9, None)])
def test_when_rows_are_held_out(a, b, share):
    assert likely_share(pd.Series(["a"] * a + ["b"] * b)) == share


def test_the_keys_of_work_json(tmp_path):
    iw.Explorer(table(), "k", test=0.3).save(tmp_path / "a.ifda")
    with zipfile.ZipFile(tmp_path / "a.ifda") as archive:
        work = json.loads(archive.read("work.json"))
    assert set(work) == {
        "format",
        "written_by",
        "recipes",
        "tables",
        "roles",
        "split",
        "edits",
        "settings",
        "view",
    }
    assert work["roles"] == {"target": "k", "time": None, "groups": None}
    assert set(work["view"]) == {"tau", "rows", "map_class", "selection", "subject"}
    assert (work["split"]["share"], len(work["split"]["test"])) == (0.3, 18)
    kinds = [column["kind"] for column in work["tables"]["data"]["columns"]]
    assert kinds == ["interval", "interval", "plain"]


def test_code_asks_for_a_large_table():
    small, large = (iw.Explorer(table(n), "k").to_code() for n in (3000, 7000))
    assert "IntervalArray.from_arrays" in small
    assert "First set `data` to your table of 7,000 rows" in large


def test_silhouettes_and_timelines_are_thinned():
    rows = table(3000)
    X, y = rows[["x1", "x2"]], rows["k"]
    model = iw.IFDA().fit(X, y)
    # The best row of each of the three classes is added to the 900.
    assert re.search("90[0-3] of 3,000", iw.charts.silhouette(model.diagnose(X, y)).to_json())
    assert "2,400 of 3,000" in iw.charts.timeline(model, X, y, pd.Series(range(3000))).to_json()
