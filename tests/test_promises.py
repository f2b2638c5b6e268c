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

RELEASED = Path(__file__).parent / "released" / "a4eca94"
STORED = Path(__file__).parent / "stored" / "a4eca94"
INTERFACE = json.loads((RELEASED / "interface.json").read_text())
RESULTS = json.loads((STORED / "results.json").read_text())
TREES = record.simulated_trees()
TRAITS = (
    "delta n_components orthogonality solver rule priors tau variables selection rows map_class"
)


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


@pytest.mark.parametrize("name", INTERFACE["signatures"])
def test_a_released_name_keeps_its_parameters(name):
    assert_takes_the_same_calls(named(name), INTERFACE["signatures"][name])


@pytest.mark.parametrize("name", INTERFACE["members"])
def test_a_released_class_keeps_its_members(name):
    kind = named(name)
    for member, parameters in INTERFACE["members"][name].items():
        assert hasattr(kind, member), member
        if parameters is not None:
            assert_takes_the_same_calls(getattr(kind, member), parameters)


def test_fitted_objects_keep_their_attributes():
    X, y = TREES[record.VARIABLES], TREES["kind"]
    search = iw.IFDACV([0.1], cv=2, progress=False).fit(X, y)
    fitted = {"IFDACV": search, "IFDA": search.best_estimator_, "Diagnostics": search.diagnose(X)}
    for name, attributes in INTERFACE["attributes"].items():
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


def test_each_command_keeps_its_arguments():
    commands = record.commands()
    for command, released in INTERFACE["commands"].items():
        now = commands[command]
        for name, then in released.items():
            assert set(then["choices"]) <= set(now[name]["choices"]), name
            assert then | {"choices": []} == now[name] | {"choices": []}, name
        assert not [name for name in now if now[name]["required"] and name not in released]


@pytest.mark.parametrize("page", ["readme", "api"])
def test_the_code_of_the_released_manual_runs(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    namespace = {}
    exec((RELEASED / f"{page}.txt").read_text("utf-8"), namespace)
    assert list(namespace["model"].classes_) == ["Autumn", "Spring", "Summer", "Winter"]


def assert_same_columns(found, expected):
    pd.testing.assert_frame_equal(pd.DataFrame(found), pd.DataFrame(expected), rtol=1e-6)


@pytest.mark.filterwarnings("ignore::sklearn.exceptions.InconsistentVersionWarning")
@pytest.mark.parametrize("name", ["mallows", "mahalanobis", "search", "pipeline"])
def test_a_released_pickle_gives_the_same_results(name):
    is_older = Version(sklearn.__version__) < Version("1.9") or Version(pd.__version__).major < 3
    if is_older and name in ("search", "pipeline"):
        pytest.skip("this pickle holds objects of a newer pandas or scikit-learn than is installed")
    opened = pickle.loads((STORED / f"{name}.pickle").read_bytes())
    for model in (opened, pickle.loads(pickle.dumps(opened))):
        for key, found in record.results(model, TREES).items():
            assert_same_columns(found, RESULTS[name][key])
        if name != "pipeline":
            X = TREES[record.VARIABLES]
            assert "Simulated data" in iw.charts.coefficients(model).to_json()
            assert iw.charts.explanation(model, X.iloc[[0]]).to_dict()["hconcat"]


@pytest.mark.parametrize("ending", ["csv", "xlsx", "parquet"])
def test_a_released_table_opens_whole(ending):
    table = iw.read_intervals(STORED / f"trees.{ending}")
    assert table.index.tolist() == TREES.index.tolist()
    assert table.columns.tolist() == TREES.columns.tolist()
    for name in ("kind", "plot", "day"):
        assert table[name].tolist() == TREES[name].tolist()
    for part in (iw.centres, iw.ranges):
        np.testing.assert_allclose(part(table), part(TREES), rtol=1e-13)


def test_a_released_script_gives_the_same_diagnostics(capsys):
    namespace = {}
    exec((STORED / "script.txt").read_text("utf-8"), namespace)
    assert_same_columns(namespace["report"].table.to_dict("list"), RESULTS["script"])
    assert "accuracy" in capsys.readouterr().out
