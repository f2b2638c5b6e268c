"""The estimator, the Explorer, its exported code and its saved work agree."""

import numpy as np
import pandas as pd
import pytest

import ifda_widgets as iw

TABLE = iw.datasets.make_simulation("B", n=60).reset_index(drop=True)
VARIABLES = ["x1", "x2", "x3"]


def run_exported(explorer):
    namespace = {}
    exec(explorer.to_code(), namespace)
    return namespace


def test_the_latest_rows_are_right_in_the_hour_that_autumn_repeats():
    # A row each minute. The clocks go back from 02:00 to 01:00 after the 45th.
    start = pd.Timestamp("2024-10-27 00:15", tz="UTC")
    times = pd.date_range(start, periods=len(TABLE), freq="min").tz_convert("Europe/Lisbon")
    table = TABLE.sample(frac=1, random_state=0).reset_index(drop=True).assign(at=times)
    explorer = iw.Explorer(table, "class", test=0.2, time="at")
    latest = list(range(len(table)))[-round(0.2 * len(table)) :]
    assert explorer.diagnostics.table.index.tolist() == latest
    assert run_exported(explorer)["test"].index.tolist() == latest


def test_unused_priors_get_the_same_warning():
    with pytest.warns(iw.DataWarning, match="takes no priors") as said:
        iw.IFDA(priors=[1, 9]).fit(TABLE[VARIABLES], TABLE["class"])
    explorer = iw.Explorer(TABLE, "class", priors=[1, 9])
    assert str(said[0].message) in explorer.state.snapshot.notes
    explorer.rule = "mahalanobis"
    assert str(said[0].message) not in explorer.state.snapshot.notes


@pytest.mark.parametrize("edges", [[0, 20, 40, 1000], [-np.inf, 20, 40, np.inf]])
def test_exported_code_keeps_labels_that_are_bins(edges):
    table = TABLE[VARIABLES].assign(band=pd.cut(np.arange(len(TABLE)) + 1, edges))
    explorer = iw.Explorer(table, "band", test=0.3)
    exported = run_exported(explorer)
    assert list(exported["model"].classes_) == list(table["band"].cat.categories)
    pd.testing.assert_frame_equal(exported["report"].table, explorer.diagnostics.table)


@pytest.mark.parametrize("subject", [999, -1, 1.5, "first", True])
def test_a_subject_that_is_no_row_is_refused(subject, tmp_path):
    explorer = iw.Explorer(TABLE, "class")
    explorer.update(subject=np.int64(3))
    with pytest.raises(ValueError, match=f"subject must be .* from 0 to {len(TABLE) - 1}"):
        explorer.update(subject=subject)
    explorer.save(tmp_path / "work.ifda")
    assert iw.Explorer.load(tmp_path / "work.ifda").state.snapshot.subject == 3
