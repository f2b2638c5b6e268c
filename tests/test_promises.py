"""A program written against a release keeps working, and what it stored still opens.

The records in tests/released and tests/stored come from the release itself. Never rewrite them.
"""

import json
import pickle
from functools import reduce
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import sklearn
import traitlets
from packaging.version import Version

import ifda_widgets as iw
from tests.released import record

RELEASES = ("a4eca94", "45c1a3f", "4b8a56f")
RELEASED = Path(__file__).parent / "released"
STORED = Path(__file__).parent / "stored"
INTERFACES = {at: json.loads((RELEASED / at / "interface.json").read_text()) for at in RELEASES}
RESULTS = {at: json.loads((STORED / at / "results.json").read_text()) for at in RELEASES}
PICKLES = [(at, path.stem) for at in RELEASES for path in sorted((STORED / at).glob("*.pickle"))]
each_release = pytest.mark.parametrize("release", RELEASES)
TREES = record.simulated_trees()
TRAITS = (
    "delta n_components orthogonality solver rule priors tau variables selection rows map_class"
)


def each_entry(part):
    pairs = [(release, name) for release in RELEASES for name in INTERFACES[release][part]]
    return pytest.mark.parametrize(("release", "name"), pairs)


def named(name):
    return reduce(getattr, name.split("."), iw)


def assert_takes_the_same_calls(function, released):
    """Old parameters keep their places and defaults, and new ones are optional."""
    now = record.parameters(function)
    positional = [entry for entry in released if entry[1] == "POSITIONAL_OR_KEYWORD"]
    assert now[: len(positional)] == positional
    assert [entry for entry in now if entry in released] == released
    for entry in now:
        assert entry in released or entry[2] is not None or entry[1].startswith("VAR_"), entry


@each_entry("signatures")
def test_a_released_name_keeps_its_parameters(release, name):
    assert_takes_the_same_calls(named(name), INTERFACES[release]["signatures"][name])


@each_entry("members")
def test_a_released_class_keeps_its_members(release, name):
    kind = named(name)
    for member, parameters in INTERFACES[release]["members"][name].items():
        assert hasattr(kind, member), member
        if parameters is not None:
            assert_takes_the_same_calls(getattr(kind, member), parameters)


@each_release
def test_fitted_objects_keep_their_attributes(release):
    X, y = TREES[record.VARIABLES], TREES["kind"]
    search = iw.IFDACV([0.1], cv=2, progress=False).fit(X, y)
    fitted = {"IFDACV": search, "IFDA": search.best_estimator_, "Diagnostics": search.diagnose(X)}
    fitted |= {name: named(name)().fit(X, y) for name in ("IntervalQDA", "IntervalFeatures")}
    for name, attributes in INTERFACES[release]["attributes"].items():
        assert [each for each in attributes if not hasattr(fitted[name], each)] == []
    assert issubclass(iw.DataWarning, UserWarning)


@pytest.mark.parametrize("kind", ["Explorer", "widgets.State"])
def test_each_trait_can_be_set_and_observed(kind):
    owner, heard = named(kind)(TREES, "kind", test=0.3), {}
    owner.observe(lambda change: heard.update({change["name"]: change["new"]}), TRAITS.split())
    values = [0.2, 1, "usual", "exact", "mahalanobis", "empirical", 0.5, ["crown", "height"]]
    wanted = dict(zip(TRAITS.split(), [*values, ["tree 4"], "train", "oak"], strict=True))
    owner.map_class = "elm"
    for name, value in wanted.items():
        setattr(owner, name, value)
    assert heard == wanted
    with pytest.raises(traitlets.TraitError):
        owner.delta = 2


@each_release
def test_each_command_keeps_its_arguments(release):
    commands = record.commands()
    for command, released in INTERFACES[release]["commands"].items():
        now = commands[command]
        for name, then in released.items():
            assert set(then["choices"]) <= set(now[name]["choices"]), name
            assert then | {"choices": []} == now[name] | {"choices": []}, name
        assert not [name for name in now if now[name]["required"] and name not in released]


@each_release
@pytest.mark.parametrize("page", ["readme", "api"])
@pytest.mark.slow
def test_the_code_of_the_released_manual_runs(release, page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    namespace = {}
    exec((RELEASED / release / f"{page}.txt").read_text("utf-8"), namespace)
    exercises = ["Arm raise", "Pendulum", "Rotation", "Row"]
    seasons = ["Autumn", "Spring", "Summer", "Winter"]
    is_smartwatch = release != "a4eca94" and page == "readme"
    assert list(namespace["model"].classes_) == (exercises if is_smartwatch else seasons)


def assert_same_columns(found, expected):
    pd.testing.assert_frame_equal(pd.DataFrame(found), pd.DataFrame(expected), rtol=1e-6)


@pytest.mark.filterwarnings("ignore::sklearn.exceptions.InconsistentVersionWarning")
@pytest.mark.parametrize(("release", "name"), PICKLES)
def test_a_released_pickle_gives_the_same_results(release, name):
    is_older = Version(sklearn.__version__) < Version("1.9") or Version(pd.__version__).major < 3
    if is_older and name in ("search", "pipeline", "features"):
        pytest.skip("this pickle holds objects of a newer pandas or scikit-learn than is installed")
    opened = pickle.loads((STORED / release / f"{name}.pickle").read_bytes())
    for model in (opened, pickle.loads(pickle.dumps(opened))):
        for key, found in record.results(model, TREES).items():
            assert_same_columns(found, RESULTS[release][name][key])
        if name not in ("pipeline", "features", "qda"):
            X = TREES[record.VARIABLES]
            assert "Simulated data" in iw.charts.coefficients(model).to_json()
            assert iw.charts.explanation(model, X.iloc[[0]]).to_dict()["hconcat"]


@each_release
@pytest.mark.parametrize("ending", ["csv", "xlsx", "parquet"])
def test_a_released_table_opens_whole(release, ending):
    table = iw.read_intervals(STORED / release / f"trees.{ending}")
    assert table.index.tolist() == TREES.index.tolist()
    assert table.columns.tolist() == TREES.columns.tolist()
    for name in ("kind", "plot", "day"):
        assert table[name].tolist() == TREES[name].tolist()
    for part in (iw.centres, iw.ranges):
        np.testing.assert_allclose(part(table), part(TREES), rtol=1e-13)


@each_release
def test_a_released_script_gives_the_same_diagnostics(release, capsys):
    namespace = {}
    exec((STORED / release / "script.txt").read_text("utf-8"), namespace)
    assert_same_columns(namespace["report"].table.to_dict("list"), RESULTS[release]["script"])
    assert "accuracy" in capsys.readouterr().out


@pytest.mark.parametrize("release", RELEASES[1:])
def test_released_work_opens_whole(release):
    explorer, then = iw.Explorer.load(STORED / release / "work.ifda"), RESULTS[release]
    assert record.settings_of(explorer) == then["settings"]
    assert_same_columns(explorer.diagnostics.table.to_dict("list"), then["work"])


def test_released_edits_open_whole_and_the_same_calls_make_them_again():
    then = RESULTS["4b8a56f"]
    opened = iw.Explorer.load(STORED / "4b8a56f" / "edited.ifda")
    for explorer in (opened, record.edited_work(TREES)):
        assert_same_columns(explorer.diagnostics.table.to_dict("list"), then["edited"])
        assert_same_columns(explorer.edits.reset_index().to_dict("list"), then["edits"])


def test_searches_comparisons_and_resamples_give_the_released_scores():
    for name, found in record.validations(TREES).items():
        assert_same_columns(found, RESULTS["4b8a56f"]["validations"][name])
