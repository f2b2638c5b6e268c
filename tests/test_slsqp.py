"""``solver="slsqp"`` when its library fails, and in SciPy where there is no NLopt."""

import pickle
import sys

import numpy as np
import pytest

import ifda_widgets as iw
from tests.problems import metric, random_problem, reference
from tests.test_reference import FITS, LOCAL_OPTIMA, assert_as_authors, fitted

IN_SCIPY = "SLSQP ran in SciPy, because NLopt"


@pytest.fixture
def no_nlopt(monkeypatch):
    monkeypatch.setitem(sys.modules, "nlopt", None)


def assert_usable_despite(words):
    X, y = random_problem(0, p=4, g=3)
    with pytest.warns(iw.DataWarning, match=words):
        directions = iw.IFDA(solver="slsqp").fit(X, y).directions_
    assert np.allclose(directions.T @ metric(X, y, "uncorrelated") @ directions, np.eye(2))


@pytest.mark.parametrize("words", ["round-off", "failed", "limit of 3"])
def test_nlopt_failures_leave_a_usable_fit(words, monkeypatch):
    nlopt = pytest.importorskip("nlopt")
    failures = {"round-off": nlopt.RoundoffLimited, "failed": RuntimeError}

    def fail(self, start):
        raise failures[words]

    if words in failures:
        monkeypatch.setattr(nlopt.opt, "optimize", fail)
    monkeypatch.setattr("ifda_widgets.core.solvers.slsqp.MAX_EVALUATIONS", 3)
    assert_usable_despite(words)


def test_a_scipy_failure_leaves_a_usable_fit(no_nlopt, monkeypatch):
    monkeypatch.setattr("ifda_widgets.core.solvers.slsqp.MAX_SCIPY_ITERATIONS", 2)
    assert_usable_despite("iteration limit")


@pytest.mark.parametrize("case", FITS)
def test_scipy_matches_the_authors(case, no_nlopt):
    assert_as_authors(*fitted(case, solver="slsqp"), case["labels"], case["authors"])


def test_scipy_matches_the_authors_on_the_credit_cards(cards, no_nlopt):
    X, y = cards[["Food", "Gas"]], cards["user"]
    model = iw.IFDA("triangular", 2, solver="slsqp").fit(X, y)
    assert_as_authors(model, X, y, reference("credit_card"))


def test_scipy_stops_on_the_authors_lower_peaks(no_nlopt):
    same = [
        np.allclose(fitted(case, solver="slsqp")[0].ratios_, case["authors"]["ratios"], rtol=1e-3)
        for case in LOCAL_OPTIMA
    ]
    assert sum(same) >= 6  # As with NLopt, a path can turn on the last bit.


@pytest.mark.filterwarnings("error")
def test_only_a_fit_in_scipy_says_so(monkeypatch):
    pytest.importorskip("nlopt")
    X, y = random_problem(0, p=4, g=3)
    in_nlopt = iw.IFDA(solver="slsqp").fit(X, y)
    monkeypatch.setitem(sys.modules, "nlopt", None)
    iw.IFDA(solver="auto").fit(X, y)
    with pytest.warns(iw.DataWarning, match=IN_SCIPY) as caught:
        in_scipy = iw.IFDA(solver="slsqp").fit(X, y)
    assert len(caught) == 1
    assert in_scipy.ratios_ == pytest.approx(in_nlopt.ratios_, rel=1e-4)


def test_tuning_and_the_explorer_say_so_too(no_nlopt):
    X, y = random_problem(0, p=2, g=3)
    with pytest.warns(iw.DataWarning, match=IN_SCIPY):
        iw.IFDACV([0.1], [1], cv=2, solver="slsqp", progress=False).fit(X, y)
    state = iw.widgets.State(X.assign(kind=y), "kind", solver="slsqp")
    assert sum(IN_SCIPY in note for note in state.snapshot.notes) == 1


def test_a_model_that_nlopt_fitted_opens_without_it(monkeypatch):
    pytest.importorskip("nlopt")
    X, y = random_problem(0, p=4, g=3)
    model = iw.IFDA(solver="slsqp", farness="held_out").fit(X, y)
    stored = pickle.dumps(model)
    expected = model.diagnose(X, y).table
    monkeypatch.setitem(sys.modules, "nlopt", None)
    assert pickle.loads(stored).diagnose(X, y).table.equals(expected)
