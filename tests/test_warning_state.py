"""JupyterLab runs widgets on one thread and cells on another. Neither may spoil the warnings."""

import re
import threading
import warnings
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from sklearn.ensemble import RandomForestClassifier
from sklearn.exceptions import ConvergenceWarning
from sklearn.linear_model import LogisticRegression

import ifda_widgets as iw
from tests.test_edits import TRAIN, VARIABLES

PATIENCE = 60  # Seconds. Only a test that has failed waits so long.
WITH_A_GAP = b"x_min,x_max\n1,2\n,3\n2,4\n"


@pytest.fixture
def shown():
    """List the warnings that reach the user, as in a kernel where nothing records them."""
    said = []
    with warnings.catch_warnings():
        warnings.simplefilter("always", UserWarning)
        warnings.showwarning = lambda message, *_: said.append(str(message))
        yield said


def warning_state():
    return list(warnings.filters), warnings.showwarning, warnings._showwarnmsg_impl


def explorer_with(**options):
    forest = RandomForestClassifier(10, **options)
    return iw.widgets.State(TRAIN, "kind", others={"Forest": forest})


def compare(**options):
    fixed = {"cv": 2, "deltas": [0.1], "progress": False}
    return iw.compare(TRAIN[VARIABLES], TRAIN["kind"], **fixed | options)


def test_a_forest_that_overlaps_a_comparison_loses_no_later_warning(shown):
    """The forest starts first and, unless it has to wait its turn, also ends first."""
    state, before = explorer_with(), warning_state()
    forest_began, fold_began, forest_ended = (threading.Event() for _ in range(3))

    def on_progress(change):
        forest_began.set()
        fold_began.wait(PATIENCE)

    def scorer(model, X, y):
        if not fold_began.is_set():
            fold_began.set()
            forest_ended.wait(2)
        return model.score(X, y)

    iw.widgets.Status(state).observe(on_progress, "content")
    with ThreadPoolExecutor(1) as widgets:
        fit = widgets.submit(state.update, classifier="Forest")
        fit.add_done_callback(lambda _: forest_ended.set())
        assert forest_began.wait(PATIENCE)
        compare(scoring=scorer)
        fit.result()
    iw.read_intervals(WITH_A_GAP, on_missing="drop")
    assert len(shown) == 1 and "ropped" in shown[0]
    assert warning_state() == before


def test_each_thread_gets_its_own_warnings_during_a_fit(shown):
    is_fitting, may_end = threading.Event(), threading.Event()

    class Slow(LogisticRegression):
        def fit(self, X, y):
            is_fitting.set()
            may_end.wait(PATIENCE)
            warnings.warn("I took long.", stacklevel=1)
            return super().fit(X, y)

    state = iw.widgets.State(TRAIN, "kind", others={"Slow": Slow()})
    with ThreadPoolExecutor(1) as widgets:
        fit = widgets.submit(state.update, classifier="Slow")
        assert is_fitting.wait(PATIENCE)
        warnings.warn("From a cell.", stacklevel=1)
        may_end.set()
        fit.result()
    assert shown == ["From a cell."]
    assert [n for n in state.snapshot.notes if "Slow" in n] == ["Slow warns: I took long."]


def test_forests_on_several_threads_leave_the_filters_as_they_were(shown):
    states, before = [explorer_with(n_jobs=n_jobs) for n_jobs in (1, 3)], warning_state()
    with ThreadPoolExecutor(2) as widgets:
        list(widgets.map(lambda state: state.update(classifier="Forest"), states))
    assert warning_state() == before


def test_compare_passes_on_a_classifiers_own_warning_once():
    with pytest.warns(ConvergenceWarning) as raised:
        compare(others={"Hasty": LogisticRegression(max_iter=1)})
    assert len(raised) == 1


def test_only_programs_that_own_their_process_change_the_filters():
    package = Path(iw.__file__).parent
    changes = re.compile(r"catch_warnings|simplefilter|filterwarnings|resetwarnings|showwarning")
    found = {
        path.relative_to(package).as_posix()
        for path in package.rglob("*.py")
        if changes.search(path.read_text("utf-8"))
    }
    owners = {name for name in found if name.startswith(("server/", "commands/"))}
    assert found - owners == {"models/caught_warnings.py"}
