"""The search for the directions, where there are too many faces to enumerate."""

import numpy as np
import pytest

import ifda_widgets as iw
from ifda_widgets.common.messages import collecting
from ifda_widgets.core.ratio import Criterion
from ifda_widgets.core.solvers import solve
from ifda_widgets.core.solvers.batch_ratio import BatchRatio
from ifda_widgets.core.solvers.faces import Problem
from ifda_widgets.core.solvers.repair import repaired_directions
from tests.problems import (
    FAMILIES,
    family_problem,
    matrices,
    metric,
    random_problem,
    ratio,
    reference,
    rivals,
)

ORTHOGONALITIES = ["uncorrelated", "usual"]


@pytest.mark.parametrize("case", reference("hard_problems"), ids=lambda case: str(case["seed"]))
def test_the_hard_problems_are_solved(case):
    X, y = random_problem(case["seed"], case["p"], case["n"], case["g"])
    model = iw.IFDA(case["delta"]).fit(X, y)
    assert ratio(model.directions_[:, 0], matrices(X, y), case["delta"]) >= case["at_least"]
    assert (np.diff(model.ratios_) <= 0).all()


def test_later_directions_are_near_the_enumerated_optimum():
    tables = [family_problem(family, 100, p=9) for family in FAMILIES]
    ours, exact, _ = np.hstack(
        [rivals(iw.IFDA(1 / 4, 8, o).fit(X, y), X, y) for X, y in tables for o in ORTHOGONALITIES]
    )
    assert (ours >= exact * (1 - 1e-6)).mean() >= 0.95
    assert (ours >= 0.9 * exact).all()


@pytest.mark.parametrize("orthogonality", ORTHOGONALITIES)
@pytest.mark.parametrize("family", FAMILIES)
def test_column_order_and_earlier_fits_change_nothing(family, orthogonality):
    X, y = family_problem(family, 101, p=20)
    model = iw.IFDA(1 / 12, 3, orthogonality)
    first = model.fit(X, y).directions_
    order = np.random.default_rng(0).permutation(20)
    assert np.allclose(model.fit(X.iloc[:, order], y).directions_, first[order], atol=1e-7)
    assert np.array_equal(model.fit(X, y).directions_, first)


def scripted(heights, hidden):
    """Directions are axes of these heights. Axis j is overlooked until ``hidden[j]`` are taken."""

    def maximise(earlier, hint):
        is_visible = ~earlier.any(1) & (np.array(hidden) <= earlier.shape[1])
        return np.eye(len(heights))[np.where(is_visible, heights, -1).argmax()]

    def found(count):
        directions = repaired_directions(maximise, np.array(heights).dot, len(heights), count)
        return (heights @ directions).tolist()

    return found


@pytest.mark.parametrize(
    ("heights", "hidden"),
    [([9, 5, 3, 2, 1], [1, 0, 0, 0, 0]), ([9, 8.9, 8.8, 8.7, 1], [3, 0, 0, 0, 0])],
    ids=["found by the next direction", "found three directions later"],
)
def test_a_shorter_fit_has_the_repairs_of_a_longer_one(heights, hidden):
    found = scripted(heights, hidden)
    for count in range(1, 6):
        assert found(count) == heights[:count]


def test_a_repair_reaches_back_past_any_gap():
    assert scripted([9, 5, 3, 2, 1], [3, 0, 0, 0, 0])(4) == [9, 5, 3, 2]


@pytest.mark.parametrize("orthogonality", ORTHOGONALITIES)
def test_a_search_that_misses_is_repaired(orthogonality, monkeypatch):
    search, hints = solve.search_faces, []

    def miss_the_first(problem, hint):
        hints.append(hint)
        is_first = problem.basis.shape[1] == 12 and hint is None
        return np.ones(12) if is_first else search(problem, hint)

    X, y = random_problem(2014, 12, 600, 5)
    expected = iw.IFDA(1 / 12, 3, orthogonality).fit(X, y).ratios_
    monkeypatch.setattr(solve, "search_faces", miss_the_first)
    model = iw.IFDA(1 / 12, 3, orthogonality).fit(X, y)
    assert any(hint is not None for hint in hints)
    assert model.ratios_ == pytest.approx(expected)
    directions = model.directions_
    assert np.allclose(directions.T @ metric(X, y, orthogonality) @ directions, np.eye(3))
    assert np.array_equal(
        iw.IFDA(1 / 12, 1, orthogonality).fit(X, y).directions_, directions[:, :1]
    )


X, y = random_problem(3, p=9, n=90, g=3)
C, R = iw.centres(X), iw.ranges(X)
UNITS = 10.0 ** np.arange(-8, 10, 2)
AWKWARD = {
    "no separation": (np.tile(C[:30], (3, 1)), np.tile(R[:30], (3, 1)), np.arange(90) // 30),
    "one variable separates hugely": (C.assign(x1=C["x1"] + 1e7 * y), R, y),
    "constant centres": (0 * C, R, y),
    "widths constant in each class": (C, 1 + 0 * R + y[:, None], y),
    "some points": (C, R * (np.arange(9) % 2), y),
    "vast widths": (C, R * 1e4, y),
    "slight widths": (C, R * 1e-7, y),
    "mixed units": (C * UNITS, R * UNITS, y),
    "a sum": (C.assign(x9=C["x1"] + C["x2"]), R.assign(x9=R["x1"] + R["x2"]), y),
    "nearly collinear": (C.assign(x9=C["x1"] + 1e-4 * C["x9"]), R * 1e-3, y),
}


@pytest.mark.parametrize("orthogonality", ORTHOGONALITIES)
@pytest.mark.parametrize("name", AWKWARD)
def test_awkward_data_is_searched_as_well_as_it_is_enumerated(name, orthogonality):
    centres, ranges, labels = AWKWARD[name]
    table = iw.from_centres(centres, ranges)
    with collecting():
        searched = iw.IFDA(1 / 12, 9, orthogonality).fit(table, labels)
        exact = iw.IFDA(1 / 12, 2, orthogonality, "exact").fit(table, labels)
    assert np.isfinite(searched.directions_).all()
    assert searched.ratios_[:2] == pytest.approx(exact.ratios_, rel=1e-4)
    assert (searched.ratios_[1:] <= searched.ratios_[:-1] * (1 + 1e-8)).all()


def test_a_start_on_a_spent_axis_does_not_look_like_a_peak():
    criterion = Criterion(*matrices(X, y), 1 / 12)
    batch = BatchRatio(Problem(criterion, np.eye(9)[:, 1:], 1e9))
    spent = np.linalg.solve(batch.problem.metric, np.eye(9)[0])  # At right angles to the span.
    points = np.column_stack([spent, np.zeros(9), np.eye(9)[1]])
    expected = [0, 0, ratio(np.eye(9)[1], matrices(X, y), 1 / 12)]
    assert batch.heights(points) * batch.unit == pytest.approx(expected, rel=1e-4)
