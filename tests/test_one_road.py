"""Whatever the settings, every road to a fit gives the estimator's results and its warnings."""

import contextlib
import io
import warnings

import numpy as np
import pandas as pd
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

import ifda_widgets as iw
from ifda_widgets.analysis import validation
from ifda_widgets.analysis.snapshot import Snapshot
from ifda_widgets.cli import main
from ifda_widgets.explorer.curves import AccuracyView
from ifda_widgets.models import ifda
from ifda_widgets.models.settings import CLASSIFIERS, DECLARED, Settings
from tests.problems import random_problem
from tests.widget_tools import choose, find, finished, send

ESTIMATORS = {"ifda": iw.IFDA, "qda": iw.IntervalQDA}
# The choices come from the declaration, so a new setting is tried as soon as it is declared.
VALUES = {name: list(each.choices) for name, each in DECLARED.items() if each.choices} | {
    "delta": [0, 0.013, 0.25, "triangular"],
    "n_components": [1, 2, 3],
    "priors": ["equal", "empirical", [1, 2, 9], {"a": 5, "b": 1, "c": 1}],
    "class_weight": ["balanced", {"c": 10}, {"a": 0.2, "b": 3}],
}
CHOSEN = st.fixed_dictionaries({}, optional={k: st.sampled_from(v) for k, v in VALUES.items()})
FLAWS = [
    "none",
    "a constant",
    "a copy",
    "no widths",
    "a class of one row",
    "a class at one site",
    "a slip",
]
VARIABLES = ["x1", "x2", "x3"]


def simulated(seed, flaw):
    X, codes = random_problem(seed, p=3, g=3)
    centres, ranges = iw.centres(X).round(3), iw.ranges(X).round(3)
    labels, sites = np.array(list("abc"))[codes], np.arange(len(X)) % 7
    if flaw == "a constant":
        centres["x2"], ranges["x2"] = 4.0, 1.0
    elif flaw == "a copy":
        centres["x3"], ranges["x3"] = centres["x1"], ranges["x1"]
    elif flaw == "no widths":
        ranges *= 0
    elif flaw == "a class of one row":
        labels[np.flatnonzero(labels == "c")[1:]] = "a"
    elif flaw == "a class at one site":
        sites[labels == "c"] = 0
    elif flaw == "a slip":
        centres.loc[5, "x1"] = 4100
    return iw.from_centres(centres, ranges).assign(kind=labels, site=sites)


@contextlib.contextmanager
def warnings_raised():
    said = []
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", iw.DataWarning)
        yield said
    said += [str(each.message) for each in caught if each.category is iw.DataWarning]


@settings(max_examples=30, deadline=None, derandomize=True, phases=[Phase.generate])
@given(st.integers(0, 99), st.sampled_from(FLAWS), CHOSEN, st.booleans())
def test_every_road_agrees_with_the_estimator(tmp_path_factory, seed, flaw, chosen, by_update):
    folder = tmp_path_factory.mktemp("roads")
    table = simulated(seed, flaw)
    estimator = ESTIMATORS[chosen.get("classifier", "ifda")]
    taken = {name: value for name, value in chosen.items() if name in estimator().get_params()}
    with warnings_raised() as expected_warnings:
        model = estimator(**taken).fit(table[VARIABLES], table["kind"], table["site"])
        expected = model.diagnose(table, table["kind"], tau=0.9)

    def check(diagnostics, said, other):
        pd.testing.assert_frame_equal(diagnostics.table, expected.table, rtol=1e-9)
        assert said == expected_warnings
        assert np.allclose(getattr(other, "ratios_", 0), getattr(model, "ratios_", 0), rtol=1e-12)

    state = iw.widgets.State(table, "kind", groups="site", tau=0.9, **({} if by_update else chosen))
    state.update(**chosen)
    check(state.diagnostics, iw.widgets.Status(state).content["notes"], state.model)

    exported = {}
    with warnings_raised() as said, contextlib.redirect_stdout(io.StringIO()):
        exec(state.to_code(), exported)
    check(exported["report"], said, exported["model"])

    explorer = iw.Explorer(state.snapshot, "kind")
    explorer.save(folder / "work.ifda")
    opened = iw.Explorer.load(folder / "work.ifda")
    check(opened.diagnostics, opened.state.snapshot.notes, opened.model)
    explorer.close()
    opened.close()

    if "priors" not in taken:  # There is no flag for them.
        iw.write_intervals(table, folder / "table.csv")
        command = [
            "report",
            str(folder / "table.csv"),
            "--target=kind",
            "--groups=site",
            "--tau=.9",
        ]
        command += ["--tau=0.9", f"--classifier={chosen.get('classifier', 'ifda')}"]
        command += ["--robust"] * taken.pop("robust", False)
        if isinstance(taken.get("class_weight"), dict):
            for label, cost in taken.pop("class_weight").items():
                command += ["--class-weight", label, str(cost)]
        command += [f"--{name.replace('_', '-')}={value}" for name, value in taken.items()]
        out, err = io.StringIO(), io.StringIO()
        with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
            assert main(command) == 0
        assert f"Accuracy        {expected.accuracy:.3f}" in out.getvalue()
        assert f"Past τ          {expected.table['local_outlier'].mean():.1%}" in out.getvalue()
        assert expected.confusion().to_string() in out.getvalue()
        # The command line names its flags, where Python names keywords.
        printed = (
            err.getvalue().replace("--robust", "robust=True").replace("--na-values", "na_values=")
        )
        assert printed.splitlines() == [f"Warning: {each}" for each in expected_warnings]


@pytest.mark.parametrize("name", CLASSIFIERS)
def test_a_classifiers_settings_are_declared_with_its_defaults(name):
    assert Settings(classifier=name).parameters == ESTIMATORS[name]().get_params()
    assert set(ESTIMATORS[name]().get_params()) <= set(DECLARED)


def test_a_search_takes_each_of_ifdas_settings_with_the_same_default():
    shared = iw.IFDA().get_params()
    del shared["delta"], shared["n_components"]
    assert shared.items() <= iw.IFDACV().get_params().items()


def test_compare_uses_the_solver_that_is_chosen(count_calls):
    snapshot = Snapshot.of(simulated(0, "none"), "kind", ["x1"], groups="site", solver="slsqp")
    fits = count_calls(ifda, "find_directions")
    validation.comparison(snapshot, "accuracy", False)
    assert {solver for *_, solver, _ in fits} == {"slsqp"}
    with pytest.raises(TypeError, match=r"no setting 'rule'.*'solver'"):
        iw.compare(snapshot.dataset.table[["x1"]], snapshot.dataset.table["kind"], rule="mallows")


def test_the_rule_menu_leaves_no_unused_priors_behind():
    state = iw.widgets.State(simulated(0, "none"), "kind")
    menu = iw.widgets.RuleChoice(state)
    choose(menu, "Rule", "Mahalanobis, priors")
    assert (state.rule, state.priors) == ("mahalanobis", "empirical")
    choose(menu, "Rule", "Mallows (paper)")
    assert (state.rule, state.priors, state.snapshot.notes) == ("mallows", None, [])


@pytest.mark.parametrize("delta", [0.07, 0.25])
def test_many_variables_open_on_one_fit_and_the_frame_follows(delta, count_calls):
    X, y = random_problem(1, p=14, g=4)
    expected = iw.IFDA(delta).fit(X, y)
    fits = count_calls(ifda, "find_directions")
    explorer = iw.Explorer(X.assign(kind=y), "kind", delta=delta)
    assert len(fits) == 1
    assert np.array_equal(explorer.model.directions_, expected.directions_)
    plane = finished(find(explorer, iw.widgets.CentreWidthPlane))
    frame = plane.content["params"]["reach"], plane.content["params"]["top"]
    steps = []
    for explorer.delta in np.linspace(0, 0.5, 21) ** 2:
        assert (plane.content["params"]["reach"], plane.content["params"]["top"]) == frame
        scaled = explorer.model.directions_ * expected.training_summary_.deviations[:, None]
        steps.append(scaled / np.linalg.norm(scaled, axis=0))
    assert (np.array(steps[1:]) * steps[:-1]).sum(1).min() > -0.9


def test_the_sliders_stops_are_solved_ahead_and_give_the_same_answers(count_calls):
    table = simulated(3, "none")
    expected = iw.IFDA(0.0342).fit(table[VARIABLES], table["kind"])  # The 37th stop: 0.185².
    state = iw.widgets.State(table, "kind")
    curve = finished(AccuracyView(state))
    picture = curve.content
    while curve.work_ahead:
        send(curve, "more")
    assert curve.content is picture
    fits = count_calls(ifda, "find_directions")
    state.delta = 0.0342
    assert not fits and np.array_equal(state.model.ratios_, expected.ratios_)
    state.delta = 0.0343
    assert len(fits) == 1
