import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from sklearn.compose import make_column_transformer
from sklearn.impute import SimpleImputer
from sklearn.pipeline import make_pipeline
from sklearn.utils import estimator_checks

import ifda_widgets as iw
from tests.problems import random_problem

TRAIN = iw.from_centres(
    np.arange(9.0).reshape(3, 3), [[0, 1, 0], [4, 5999, 0], [8, 0, 0]], ["a", "b", "c"]
)
X, y = random_problem(3, p=2, n=60, g=2)
PAIRED = pd.DataFrame(
    {
        f"{name}_{end}": getattr(X[name].array, side)
        for name in X
        for end, side in (("min", "left"), ("max", "right"))
    }
)


def test_the_floors_come_from_the_training_rows_alone():
    features = iw.IntervalFeatures().fit(TRAIN)
    # Half of 4; a thousandth of the mean 2,000; and no positive width.
    assert features.floors_.tolist() == [2, 2, 1]
    new = iw.from_centres([[1, 2, 3], [4, 5, 6]], [[0, 0.01, 0], [3, 7, 5]], ["a", "b", "c"])
    expected = np.hstack([[[1, 2, 3], [4, 5, 6]], np.log([[2, 2, 1], [3, 7, 5]])])
    assert np.allclose(features.transform(new), expected)
    # The file holds such a transformer, fitted to the same made-up rows. Never rewrite it.
    stored = pickle.loads((Path(__file__).parent / "stored" / "features.pickle").read_bytes())
    assert np.allclose(stored.transform(new), expected)
    assert stored.get_feature_names_out(["a", "b", "c"])[-1] == "c log range"


def test_a_table_comes_out_with_its_index_and_names():
    features = iw.IntervalFeatures().set_output(transform="pandas").fit(PAIRED)
    found = features.transform(X.iloc[5:8, ::-1].assign(note="other columns are passed over"))
    assert found.columns.tolist() == ["x1 centre", "x2 centre", "x1 log range", "x2 log range"]
    assert found.index.tolist() == [5, 6, 7]
    assert np.allclose(found, np.hstack([iw.centres(X), np.log(iw.ranges(X))])[5:8])
    with pytest.raises(ValueError, match="no variable 'x2'"):
        features.transform(X[["x1"]])


def test_paired_columns_keep_their_names_in_a_column_transformer():
    both = make_column_transformer((iw.IntervalFeatures(), ["x2_min", "x2_max"])).fit(PAIRED)
    names = [name.split("__")[1] for name in both.get_feature_names_out()]
    assert names == ["x2 centre", "x2 log range"]


@pytest.mark.filterwarnings("ignore::ifda_widgets.DataWarning")
@pytest.mark.parametrize(
    "check",
    [
        estimator_checks.check_transformer_get_feature_names_out,
        estimator_checks.check_transformer_get_feature_names_out_pandas,
        estimator_checks.check_set_output_transform_pandas,
    ],
)
def test_scikit_learns_conventions_for_names(check):
    check("IntervalFeatures", iw.IntervalFeatures())


@pytest.mark.parametrize(
    "last",
    [
        iw.IFDA(0.1),
        iw.IFDACV([0, 0.1], cv=2, progress=False),
        iw.IFDACV([0.1], cv=2, progress=False),
        iw.IntervalQDA(),
        iw.IntervalFeatures(),
    ],
    ids=repr,
)
def test_bounds_that_lose_their_names_bring_a_warning_whose_advice_works(last):
    pipeline = make_pipeline(SimpleImputer(), last)
    with pytest.warns(iw.DataWarning, match=r'width zero.*set_output\(transform="pandas"\)') as got:
        pipeline.fit(PAIRED, y)
    assert len(got) == 1
    pipeline.set_output(transform="pandas").fit(PAIRED, y)
    assert pipeline[-1].feature_names_in_.tolist() == ["x1", "x2"]
