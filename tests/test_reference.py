"""Numbers computed outside this project, and the paper's own."""

import numpy as np
import pytest
from scipy.special import ndtr, ndtri

import ifda_widgets as iw
from ifda_widgets.core.extensions import calibration
from tests.problems import reference

FITS, LOCAL_OPTIMA = reference("fits"), reference("local_optima")


def fitted(case, **settings):
    X = iw.from_centres(case["centres"], case["ranges"])
    return iw.IFDA(case["delta"], case["n_components"], **settings).fit(X, case["labels"]), X


def assert_same_directions(ours, theirs, tolerance=1e-6):
    assert np.allclose(ours * np.sign((ours * theirs).sum(0)), theirs, atol=tolerance)


def assert_as_authors(model, X, y, authors):
    slack = 100 if model.solver == "slsqp" else 1  # At a kink, SLSQP stops a little short.
    table = model.diagnose(X, y).table
    assert_same_directions(model.directions_, authors["directions"], 1e-5 * slack)
    assert model.ratios_ == pytest.approx(authors["ratios"], abs=1e-7 * slack)
    assert np.allclose(model.distances(X), authors["distances"], atol=1e-5 * slack)
    assert table["predicted"].tolist() == authors["predicted"]
    for column in ("ldac", "farness", "overall_farness"):
        assert np.allclose(table[column], authors[column], atol=1e-4 * slack), column


@pytest.mark.parametrize("solver", ["auto", "exact", "slsqp"])
@pytest.mark.parametrize("case", FITS)
def test_fits_match_the_authors(case, solver):
    assert_as_authors(*fitted(case, solver=solver), case["labels"], case["authors"])


@pytest.mark.parametrize("solver", ["auto", "exact"])
@pytest.mark.parametrize("orthogonality", ["uncorrelated", "usual"])
@pytest.mark.parametrize("case", FITS + LOCAL_OPTIMA)
def test_the_global_optimum_is_found(case, orthogonality, solver):
    model, _ = fitted(case, orthogonality=orthogonality, solver=solver)
    assert model.ratios_ == pytest.approx(case["optimum"][orthogonality]["ratios"], abs=1e-8)
    assert_same_directions(model.directions_, case["optimum"][orthogonality]["directions"])


@pytest.mark.parametrize("case", LOCAL_OPTIMA)
def test_the_search_alone_escapes_the_authors_local_optima(case, monkeypatch):
    monkeypatch.setattr("ifda_widgets.core.solvers.solve.AUTO_EXACT_LIMIT", 0)
    model, _ = fitted(case)
    assert not model.certified_
    assert model.ratios_ == pytest.approx(case["optimum"]["uncorrelated"]["ratios"], abs=1e-8)


@pytest.mark.filterwarnings("ignore:SLSQP")
def test_slsqp_stops_where_the_authors_code_does():
    same = [
        np.allclose(fitted(c, solver="slsqp")[0].ratios_, c["authors"]["ratios"], rtol=1e-3)
        for c in LOCAL_OPTIMA
    ]
    # Which side of a kink a step lands on can turn on the last bit, so not every path is shared.
    assert sum(same) >= 6


@pytest.mark.parametrize("case", reference("farness"), ids=lambda case: case["name"])
def test_farness(case):
    (fit,) = calibration.calibrate([np.array(case["own_distances"])])
    assert fit.power == pytest.approx(case["lambda"], abs=1e-6)
    assert ndtr(fit.score(np.array(case["new_distances"]))) == pytest.approx(
        case["farness"], abs=1e-7
    )
    for distance, value in zip(case["new_distances"], case["farness"], strict=True):
        if 1e-3 < value < 1 - 1e-3:
            assert fit.distance_at(ndtri(value)) == pytest.approx(distance, rel=1e-5)


def test_the_sketch_of_a_large_class_barely_moves_farness(monkeypatch):
    distances = np.sqrt(np.random.default_rng(0).chisquare(4, 20_000))
    sketched = ndtr(calibration.calibrate([distances])[0].score(distances))
    monkeypatch.setattr(calibration, "SKETCH", len(distances))
    assert (
        np.abs(sketched - ndtr(calibration.calibrate([distances])[0].score(distances))).max() < 1e-3
    )


@pytest.mark.parametrize("solver", ["auto", "slsqp"])
def test_the_credit_card_example(cards, solver):
    X, y = cards[["Food", "Gas"]], cards["user"]
    model = iw.IFDA("triangular", 2, solver=solver).fit(X, y)
    assert_as_authors(model, X, y, reference("credit_card"))
    report = model.diagnose(X, y, tau=0.95)
    table = report.table
    assert report.confusion().values.tolist() == [[11, 0, 1], [2, 8, 2], [0, 0, 12]]
    assert report.confusion("correct").values.tolist() == [
        [10, 0, 1, 1],
        [2, 8, 2, 0],
        [0, 0, 12, 0],
    ]
    assert round(report.accuracy, 3) == 0.861
    assert np.flatnonzero(table["global_outlier"]).tolist() == [6]
    assert round(table["overall_farness"].iloc[6], 3) == 0.979
    assert table.groupby("true")["silhouette"].mean().round(2).tolist() == [0.42, 0.24, 0.51]
    assert round(table["silhouette"].mean(), 2) == 0.39
    printed = model.diagnose(X, y, ldac_scale=1.0).table
    assert printed.groupby("true")["silhouette"].mean().round(2).tolist() == [0.67, 0.36, 0.80]


def test_the_simulation_study():
    study = iw.simulation_study(progress=False)
    by_prior = study.summary.sort_index(level=["prior", "case"])
    independent = [0.949, 0.751, 0.725, 0.659, 0.967, 0.765, 0.741, 0.669]
    assert by_prior["accuracy"].tolist() == pytest.approx(independent, abs=0.012)
    errors = study.runs.groupby(["case", "prior"])["one_minus_acv"].sem()
    acv = study.table["one_minus_acv"]
    # Both studies have Monte Carlo error, hence √2.
    assert ((acv["ours"] - acv["paper"]).abs() < 3 * 2**0.5 * errors).drop("D").all()
    assert acv.loc[("D", 0.2), "paper"] == 0.1126
    assert len(study.runs) == 800


def test_a_scenario_is_seeded_and_stands_alone():
    shares = []
    alone = iw.simulation_study(["C"], [0.5], replications=5, progress=shares.append)
    among = iw.simulation_study([(0, 0.5), "C"], [0.5], replications=5, progress=False)
    assert alone.summary.iloc[0].equals(among.summary.iloc[1])
    assert shares == pytest.approx([0.2, 0.4, 0.6, 0.8, 1])
    other_delta = iw.simulation_study(["C"], [0.5], delta=0.2, replications=2, progress=False)
    assert "paper" not in other_delta.table.columns.get_level_values(1)
