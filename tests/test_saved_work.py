"""Saved work opens as it was left, or says why it cannot."""

import datetime as dt
import io
import json
import os
import pickle
from dataclasses import fields
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from packaging.version import Version

import ifda_widgets as iw
from ifda_widgets.analysis.editing import leave_out
from ifda_widgets.analysis.saved import load_work, save_work, work_bytes
from ifda_widgets.analysis.snapshot import Snapshot
from ifda_widgets.analysis.summary import results_table
from ifda_widgets.io import limits
from ifda_widgets.io.stored import restore_table, store_table
from ifda_widgets.models.settings import Settings
from tests.test_file_limits import unzipped, zipped
from tests.widget_tools import choose, errors_on_screen, labelled

# Written once, in format 1, from trees() and SETTINGS. Never write it again.
SAMPLE = Path(__file__).parent / "stored" / "work_format_1.ifda"
SETTINGS = {
    "variables": ["crown", "height"],
    "delta": 0.2,
    "n_components": 1,
    "orthogonality": "usual",
    "solver": "exact",
    "rule": "mahalanobis",
    "priors": {"ash": 1, "elm": 2, "oak": 3},
    "classifier": "ifda",
    "farness": "held_out",
}


def trees(count=48):
    j = np.arange(count)
    centres = np.column_stack([j % 3 + np.sin(j), j % 3 * np.cos(j * j), np.sin(3 * j)])
    widths = 1 + np.abs(np.cos(np.outer(j, [1, 2, 5]))) * (1 + j % 3)[:, None]
    table = iw.from_centres(centres, widths, ["height", "crown", "girth"])
    table = table.assign(kind=np.array(["ash", "elm", "oak"])[j % 3], plot=j // 6)
    table.index, table.attrs = [f"tree {k}" for k in j], {"simulated": "Simulated trees."}
    return table


def assert_same_work(opened, snapshot):
    assert opened.values == snapshot.values
    assert (opened.selection, opened.asked_about) == (snapshot.selection, snapshot.asked_about)
    assert opened.dataset.table.attrs == snapshot.dataset.table.attrs
    pd.testing.assert_frame_equal(results_table(opened), results_table(snapshot), check_exact=True)


@pytest.fixture(scope="module")
def content():
    return work_bytes(Snapshot.of(trees(), "kind", test=0.25))


def edited(content, change):
    members = unzipped(content)
    work = json.loads(members["work.json"])
    change(work)
    return zipped(members | {"work.json": json.dumps(work)})


def test_the_explorer_saves_and_loads_everything(tmp_path):
    settings = SETTINGS | {"robust": True, "class_weight": {"elm": 4}}
    assert set(settings) == {field.name for field in fields(Settings)}
    explorer = iw.Explorer(trees(), "kind", test=0.25, groups="plot", tau=0.9, **settings)
    explorer.classify(trees(5).drop(columns="kind"))
    explorer.update(rows="train", map_class="elm", selection=["tree 3", "tree 40"], subject=2)
    explorer.save(tmp_path / "work.ifda")
    opened = iw.Explorer.load(tmp_path / "work.ifda")
    assert_same_work(opened.state.snapshot, explorer.state.snapshot)
    assert {name: getattr(opened, name) for name in settings} == settings
    assert opened.selection == ["tree 3", "tree 40"]  # The new table's "tree 3" is not shown.
    assert opened.children[0].content["paragraphs"] == [["warning", "Simulated trees."]]
    assert os.listdir(tmp_path) == ["work.ifda"]
    with pytest.raises(ValueError, match=r"saved work, not a table"):
        iw.read_intervals(tmp_path / "work.ifda")


@pytest.mark.parametrize(
    "options",
    [
        {"classifier": "qda", "priors": [1, 2, 3], "delta": "endpoints"},
        {"test": trees(9), "rule": "mahalanobis", "priors": "empirical"},
        {"test": 0.3, "time": "plot"},
    ],
)
def test_other_splits_and_settings(options):
    snapshot = Snapshot.of(trees(), "kind", **options)
    assert_same_work(load_work(work_bytes(snapshot)), snapshot)


def test_the_file_names_the_version_that_wrote_it(content):
    assert Version(iw.__version__) >= Version("0.4.0")
    written_by = json.loads(unzipped(content)["work.json"])["written_by"]
    assert written_by == f"ifda-widgets {iw.__version__}"


def test_defaults_stay_defaults():
    opened = load_work(work_bytes(Snapshot.of(trees(), "kind", ["height"])))
    later = opened.changed({"variables": ["height", "crown"]})
    assert later.settings.n_components == 2
    assert later.changed({"classifier": "qda"}).settings.farness == "held_out"


@pytest.mark.parametrize(
    "labels", [[True, False], [7, 8], pd.cut([1, 2], 2), pd.to_datetime([0, 10**15])]
)
def test_labels_of_any_type(labels):
    snapshot = Snapshot.of(trees().assign(kind=pd.Series(labels).array.take([0, 1] * 24)), "kind")
    assert_same_work(load_work(work_bytes(snapshot)), snapshot)


def test_the_split_is_the_saved_one_even_in_the_code(content, capsys):
    opened = load_work(edited(content, lambda work: work["split"].update(test=[0, 1, 2, 47])))
    assert opened.diagnostics.table.index.tolist() == ["tree 0", "tree 1", "tree 2", "tree 47"]
    exec(opened.to_code(), namespace := {})
    pd.testing.assert_frame_equal(namespace["report"].table, opened.diagnostics.table)


@pytest.mark.parametrize("is_uploaded", [False, True])
def test_the_code_of_reopened_work_reads_large_tables_from_its_file(
    is_uploaded, tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    snapshot = Snapshot.of(trees(6000), "kind", test=trees(5500), delta=0.2)
    save_work(leave_out(snapshot, ["tree 5", "tree 5900"]), path := tmp_path / "Ana's.ifda")
    opened = load_work(path.read_bytes(), None, path.name) if is_uploaded else load_work(path)
    exec(opened.to_code(), ran := {})
    assert len(opened.to_code()) < 2000 and (len(ran["train"]), len(ran["test"])) == (5999, 5499)
    pd.testing.assert_frame_equal(ran["report"].table, opened.diagnostics.table)
    assert "load_tables" not in opened.with_new_rows(trees(5)).to_code().split("new =")[1]


def test_the_stored_sample_gives_what_a_fresh_fit_does():
    opened, table = load_work(SAMPLE), trees()
    is_test = table["plot"].isin([2, 6])
    train, test = table[~is_test], table[is_test]
    parameters = {k: v for k, v in SETTINGS.items() if k not in ("variables", "classifier")}
    model = iw.IFDA(**parameters).fit(train[["crown", "height"]], train["kind"], train["plot"])
    expected = model.diagnose(test, test["kind"], tau=0.9).table
    pd.testing.assert_frame_equal(opened.diagnostics.table, expected, check_index_type=False)
    assert (opened.selected_labels, len(opened.dataset.parts["new"])) == (["tree 13"], 5)
    assert opened.diagnostics.caption == "12 test rows, simulated"


COLUMNS = {
    "text": ["=1+1", None, "é"],
    "mixed": np.array([1, "1", dt.date(2024, 1, 2)], dtype=object),
    "lists": [[1], [], [2.5, np.inf]],
    "ordered": pd.Categorical([3, None, 1], [3, 2, 1], ordered=True),
    "zoned": pd.date_range("2024-10-27 01:00", periods=3, freq="h", tz="Europe/Berlin", unit="ns"),
    "nullable": pd.array([1, None, 2**60], "Int64"),
    "months": pd.period_range("2024-01", periods=3, freq="M"),
    "open": pd.arrays.IntervalArray.from_breaks([0, 1, 2, 5]),
    "exact": [0.1 + 0.2, np.nan, 5e-324],
}


@settings(max_examples=25)
@given(
    kinds=st.lists(st.sampled_from(list(COLUMNS)), min_size=3, max_size=3),
    names=st.lists(
        st.sampled_from(["x", "x_min", "index", "", 0, 1.5, ("a", 1)]),
        min_size=3,
        max_size=3,
        unique=True,
    ),
    index=st.sampled_from(
        [
            pd.RangeIndex(3),
            pd.Index(["a", "a", "b"], name="x"),
            pd.MultiIndex.from_arrays([COLUMNS["zoned"], [1, 1, 2]], names=["when", None]),
        ]
    ),
)
def test_any_table_is_stored_exactly(kinds, names, index):
    table = pd.DataFrame({name: COLUMNS[kind] for name, kind in zip(names, kinds, strict=True)})
    table.index = index
    parquet, about = store_table(table)
    restored = restore_table(parquet, json.loads(json.dumps(about, allow_nan=False)))
    pd.testing.assert_frame_equal(restored, table, check_exact=True, check_freq=False)


def test_a_failed_save_leaves_the_earlier_file_whole(content, tmp_path, monkeypatch):
    path, snapshot = tmp_path / "work.ifda", load_work(content).changed({"delta": 0})
    path.write_bytes(content)
    with pytest.raises(ValueError, match="Column 'odd' cannot be saved"):
        save_work(Snapshot.of(trees().assign(odd=object()), "kind"), path)

    def fill_the_disk(_):
        raise OSError("No space left on device")

    monkeypatch.setattr(os, "fsync", fill_the_disk)
    with pytest.raises(OSError, match="No space"):
        save_work(snapshot, path)
    monkeypatch.setattr(limits, "MAX_BYTES", 1000)
    with pytest.raises(ValueError, match="larger than the limit"):
        save_work(snapshot, path)
    assert (os.listdir(tmp_path), path.read_bytes()) == (["work.ifda"], content)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda work: work.update(format=5), "format 5.*Upgrade"),
        (lambda work: work.pop("roles"), r"damaged \('roles' is missing"),
        (lambda work: work["split"].update(test=[-1]), "damaged .*names a row"),
        (lambda work: work["settings"].update(delta="1/8 + 0"), "damaged .*delta must be"),
        (lambda work: work["view"].update(map_class={"code": "1"}), "damaged"),
    ],
)
def test_a_newer_or_altered_file_gets_a_sentence(content, change, words):
    with pytest.raises(ValueError, match=words):
        load_work(edited(content, change))


def test_a_damaged_or_foreign_file_gets_a_sentence(content):
    flipped = content[:2000] + bytes([content[2000] ^ 1]) + content[2001:]
    for bad in (b"", content[:-30], flipped, b"x_min,x_max\n1,2", pickle.dumps(trees())):
        with pytest.raises(ValueError, match="not saved work, or is damaged"):
            load_work(io.BytesIO(bad))


def test_the_file_holds_open_formats_and_no_code(tmp_path):
    iw.write_intervals(trees(), tmp_path / "private name.csv")
    snapshot = Snapshot.of(iw.read_intervals(tmp_path / "private name.csv"), "kind")
    members = unzipped(work_bytes(snapshot))
    assert list(members) == ["work.json", "data.parquet"]
    assert "private name" in snapshot.to_code()
    assert b"private name" not in members["work.json"]
    stored = pd.read_parquet(io.BytesIO(members["data.parquet"]))
    assert stored["crown_max"].tolist() == list(trees()["crown"].array.right)


def test_open_replaces_an_explorers_work_and_keeps_its_tab():
    explorer = iw.Explorer(iw.datasets.make_simulation(), "class")
    choose(explorer, "More views", "Export")
    sample = SAMPLE.read_bytes()
    labelled(explorer, "Open saved work").on_piece(sample, name="a", offset=0, size=len(sample))
    assert (explorer.delta, explorer.selection) == (0.2, ["tree 13"])
    assert labelled(explorer, "More views").chosen == "Export"
    assert errors_on_screen(explorer) == []
