"""Descriptive tables, against NumPy's covariances and against sums of Mallows distances."""

import io

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import ifda_widgets as iw
from tests.problems import random_problem

WATCH = iw.datasets.load_smartwatch()
XYZ = WATCH[["x", "y", "z"]]


def test_the_smartwatchs_covariance():
    matrix = iw.covariance(XYZ)
    assert np.diag(matrix).round(4).tolist() == [0.6452, 0.2184, 0.1757]
    assert round(matrix.loc["x", "y"], 4) == 0.0387
    expected = np.cov(iw.centres(XYZ).T) + np.cov(iw.ranges(XYZ).T) / 4
    np.testing.assert_allclose(iw.covariance(XYZ, "endpoints"), expected)
    scale = np.sqrt(np.diag(expected))
    np.testing.assert_allclose(iw.covariance(XYZ, 0.25, True), expected / np.outer(scale, scale))


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("latent", ["triangular", 0.2, stats.beta(2, 5, loc=-1, scale=2)])
def test_the_variances_add_up_to_the_mean_squared_distance(seed, latent):
    X, _ = random_problem(seed, p=3, n=30, g=2)
    total = (iw.mallows_distance(X, iw.barycentre(X), latent) ** 2).sum() / 29
    assert np.trace(iw.covariance(X, latent)) == pytest.approx(total)
    assert (iw.describe(X, latent=latent)["sd"] ** 2).sum() == pytest.approx(total)


def test_by_class():
    table = iw.describe(WATCH[["exercise", "x"]], by="exercise")
    for (name, _), row in table.iterrows():
        cells = WATCH["x"][WATCH["exercise"] == name].array
        expected = [
            len(cells),
            *(np.mean(getattr(cells, a)) for a in ("left", "right", "mid", "length")),
        ]
        expected += [np.std(cells.mid, ddof=1), np.std(cells.length, ddof=1)]
        np.testing.assert_allclose(row[:7], expected)
    assert list(table) == ["n", "lower", "upper", "centre", "range", "centre_sd", "range_sd", "sd"]
    assert table.equals(iw.describe(WATCH[["x"]], by=WATCH["exercise"]))


def test_the_tables_are_plain():
    model = iw.IFDA().fit(XYZ, WATCH["exercise"])
    for table in (iw.describe(XYZ, WATCH["exercise"]), iw.covariance(XYZ), model.summary()):
        assert "\\begin{tabular}" in table.round(2).to_latex()
        table.to_excel(file := io.BytesIO())
        assert len(pd.read_excel(file, engine="calamine")) == len(table)


def test_gaps_one_row_and_unknown_names():
    X = iw.from_bounds([1, np.nan, 3, 5], [2, 4, 5, 9], ["a"], on_missing="keep")
    table = iw.describe(X, by=["p", "p", "q", "q"])
    assert table["n"].tolist() == [1, 2] and table["sd"].isna().tolist() == [True, False]
    with pytest.raises(ValueError, match=r"'a' has .* in row 1"):
        iw.covariance(X)
    with pytest.raises(ValueError, match="by='kind' is not a column"):
        iw.describe(X, by="kind")


def test_a_delta_for_each_variable_gets_advice():
    readings = iw.datasets.load_smartwatch(microdata=True).head(3000)
    deltas = iw.estimate_delta(readings, "window", variables=["x", "y", "z"])
    with pytest.raises(ValueError, match=r"estimate_delta\(…\).mean\(\)"):
        iw.IFDA(deltas).fit(XYZ, WATCH["exercise"])
