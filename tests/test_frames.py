"""Polars, Arrow, two-level columns and bins give what the flat pandas frame gives."""

import io

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from sklearn.model_selection import GroupKFold

import ifda_widgets as iw

rng = np.random.default_rng(0)
RAW = pd.DataFrame({"box": np.arange(240) // 6, "kind": np.repeat(["a", "b"], 120)})
RAW = RAW.assign(
    u=rng.normal(0, 1 + RAW.index // 120), v=rng.normal(RAW.index // 120)
)  # Simulated.
LEVELS = RAW.groupby(["kind", "box"]).agg(["min", "max"])
FLAT = LEVELS.set_axis(["u_min", "u_max", "v_min", "v_max"], axis=1).reset_index(drop=True)
Y = LEVELS.index.get_level_values("kind").to_numpy()
INTERVALS = iw.from_bounds(
    FLAT[["u_min", "v_min"]], FLAT[["u_max", "v_max"]].to_numpy(), ["u", "v"]
)
FRAMES = {
    "polars": pl.from_pandas,
    "lazy": lambda frame: pl.from_pandas(frame).lazy(),
    "arrow": pa.Table.from_pandas,
}
TABLES = {name: make(FLAT) for name, make in FRAMES.items()}
TABLES |= {"levels": LEVELS, "swapped levels": LEVELS.swaplevel(axis=1)}


@pytest.mark.parametrize("kind", TABLES)
def test_every_function_that_takes_a_table(kind):
    X = TABLES[kind]
    for model in (iw.IFDA(), iw.IntervalQDA(), iw.IFDACV([0, 0.1], cv=2, progress=False)):
        expected = model.fit(INTERVALS, Y).distances(INTERVALS)
        assert np.allclose(model.distances(X), expected)
        assert np.allclose(model.fit(X, Y).distances(INTERVALS), expected)
    features = iw.IntervalFeatures().fit(X)
    assert np.allclose(features.transform(X)[:, 2], np.log(FLAT["u_max"] - FLAT["u_min"]))
    assert features.get_feature_names_out()[0] == "u centre"
    assert np.allclose(iw.ranges(X)["v"], FLAT["v_max"] - FLAT["v_min"])
    assert np.allclose(iw.mallows_distance(X, INTERVALS).diagonal(), 0)
    assert iw.barycentre(X).columns.tolist() == ["u", "v"]
    iw.write_intervals(X, file := io.BytesIO())
    assert iw.read_intervals(file.getvalue())["u"].tolist() == INTERVALS["u"].tolist()


@pytest.mark.parametrize("kind", ["polars", "arrow"])
def test_columns_serve_as_labels_groups_and_bounds(kind):
    frame = FRAMES[kind](FLAT.assign(kind=Y, site=np.arange(40) % 8))
    X, options = TABLES[kind], {"cv": GroupKFold(2), "progress": False, "scoring": "neg_log_loss"}
    search = iw.IFDACV([0, 0.1], farness="held_out", **options)
    expected = search.fit(INTERVALS, Y, np.arange(40) % 8).diagnose(INTERVALS, Y).table
    search.fit(X, frame["kind"], frame["site"])
    pd.testing.assert_frame_equal(search.diagnose(X, frame["kind"]).table, expected)
    built = iw.from_bounds(frame.select(["u_min"]), frame.select(["u_max"]))
    assert built["u_min"].tolist() == INTERVALS["u"].tolist()
    assert iw.aggregate(FRAMES[kind](RAW), "box")["v"].tolist() == INTERVALS["v"].tolist()


@pytest.mark.parametrize("kind", [*FRAMES, "levels"])
def test_the_explorer_takes_them(kind):
    table = LEVELS if kind == "levels" else FRAMES[kind](FLAT.assign(kind=Y))
    state = iw.widgets.State(table, "kind", test=table)
    assert state.variables == ["u", "v"]
    assert np.allclose(state.model.directions_, iw.IFDA().fit(INTERVALS, Y).directions_)
    assert state.diagnostics.accuracy == state.model.score(INTERVALS, Y)


def test_a_faulty_pair_that_is_not_chosen_stops_nothing():
    table = FLAT.assign(kind=Y, w_min=np.nan, w_max=np.nan)
    model = iw.widgets.State(table, "kind", ["u"]).model
    assert (model.predict(table) == model.predict(INTERVALS)).all()
    with pytest.raises(ValueError, match="'w' has a missing value"):
        iw.widgets.State(table, "kind")


def test_bins_are_an_interval_variable_unless_they_are_the_target():
    table = RAW.assign(band=pd.cut(RAW["v"], [-9, 0, 1, 9]), half=pd.qcut(RAW["u"], 2))
    widths = np.select([RAW["v"] <= 0, RAW["v"] <= 1], [9, 1], 8)
    assert iw.ranges(table)["band"].tolist() == widths.tolist()
    assert iw.IFDA().fit(table[["band", "half"]], table["kind"]).variables_ == ["band", "half"]
    state = iw.widgets.State(table, "half")
    assert state.variables == ["band"]
    assert list(state.model.classes_) == list(table["half"].cat.categories)
    assert isinstance(table["band"].dtype, pd.CategoricalDtype)


@pytest.mark.parametrize(
    ("edges", "words"), [([-np.inf, 0, 9], "infinite .* finite outer edges"), ([0, 9], "missing")]
)
def test_an_open_bin_or_none_is_an_error(edges, words):
    with pytest.raises(ValueError, match=f"'band' has an? {words}"):
        iw.widgets.State(RAW.assign(band=pd.cut(RAW["v"], edges)), "kind")
