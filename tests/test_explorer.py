"""The Explorer as Python sees it. tests/browser drives the same things through Chromium."""

import gc
import io

import ipywidgets
import numpy as np
import pandas as pd
import pytest

import ifda_widgets as iw
from ifda_widgets import widgets as w
from ifda_widgets.explorer.curves import AccuracyView
from ifda_widgets.explorer.status import Notices
from ifda_widgets.models import ifda, rows, training
from ifda_widgets.ui.canvas import Canvas
from tests.problems import random_problem
from tests.widget_tools import choose, errors_on_screen, find, finished, labelled, send, walk

X, codes = random_problem(5, p=4, n=150, g=3)
DATA = X.assign(label=np.array(list("abc"))[codes], day=np.arange(150)[::-1] // 5).set_axis(
    [f"r{j}" for j in range(150)]
)


@pytest.fixture
def explorer():
    made = iw.Explorer(DATA[:100], "label", test=DATA[100:])
    yield made
    made.close()


def downloaded(button):
    files = []
    button.send = lambda message, buffers=None: files.extend(buffers or [])
    send(button, "press")
    return files[0] if files else None


def test_a_trait_has_taken_effect_when_its_assignment_returns(explorer):
    explorer.variables = ["x3", "x1"]
    explorer.delta, explorer.orthogonality, explorer.n_components = "endpoints", "usual", 1
    explorer.rule, explorer.tau = "mahalanobis", 0.9
    model = iw.IFDA(0.25, 1, "usual", rule="mahalanobis").fit(
        DATA[:100][["x3", "x1"]], DATA["label"][:100]
    )
    pd.testing.assert_frame_equal(
        explorer.diagnostics.table, model.diagnose(DATA[100:], DATA["label"][100:], 0.9).table
    )
    assert explorer.delta == explorer.state.delta == find(explorer, w.DeltaSlider).value == 0.25


def test_s_follows_the_number_of_variables(explorer):
    explorer.n_components = 4
    explorer.variables = ["x1"]
    assert explorer.n_components == 1


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("delta", 2),
        ("variables", []),
        ("variables", ["label"]),
        ("tau", 7),
        ("selection", ["nobody"]),
        ("rows", "new"),
        ("n_components", 9),
        ("map_class", "z"),
        ("priors", [1]),
        ("solver", None),
    ],
)
def test_a_refused_setting_changes_nothing_and_shows_a_sentence(explorer, name, value):
    before, model = getattr(explorer, name), explorer.model
    with pytest.raises(ValueError, match=r"\.$") as refusal:
        setattr(explorer, name, value)
    assert getattr(explorer, name) == before
    assert explorer.model is model
    assert find(explorer, Notices).content["refusal"] == str(refusal.value)
    explorer.delta = 0.1
    assert not find(explorer, Notices).content["refusal"]


def test_a_control_alone_shows_its_own_refusal_and_goes_back():
    control = w.VariablesChoice(w.State(DATA, "label", ["x2"]))
    control.value = []
    assert "at least one variable" in control.error
    assert control.chosen == ["x2"]


def test_observers_on_changes_made_on_screen(explorer):
    heard = []
    explorer.observe(lambda change: heard.append(change["new"]), ["delta", "selection"])
    find(explorer, w.DeltaSlider).value = 0.2
    send(find(explorer, w.ClassMap), "click", datum={"row": 3}, x=0, y=0)
    assert heard == [0.2, ["r103"]]


def test_the_selection_is_exact_and_survives_a_refit(explorer):
    table = explorer.diagnostics.table
    send(find(explorer, w.Mosaic), "click", datum={"column": 1, "block": 1}, x=0, y=0)
    expected = table.query("true == 'b' and predicted == 'b' and not global_outlier").index.tolist()
    assert explorer.map_class == "b"
    explorer.update(delta=0.25, variables=["x1"])
    assert explorer.selection == expected != []
    pd.testing.assert_frame_equal(explorer.selected, DATA.loc[expected])


def test_a_brush_counts_every_row_though_few_are_drawn():
    big, labels = random_problem(5, n=12_000, g=2)
    explorer = iw.Explorer(big.assign(label=labels).set_axis(np.arange(12_000) // 2), "label")
    explorer.map_class = 0
    class_map, table = find(explorer, w.ClassMap), explorer.diagnostics.table
    drawn = class_map._figure.data["points"]
    assert len(drawn["row"]) < 500
    assert "of 6,000 drawn" in class_map.content["note"]
    send(class_map, "brush", x=[-1, 5], y=[0.5, -1])
    assert len(explorer.selected) == len(table.query("true == 0 and predicted == 0")) > 3000
    assert find(explorer, w.Mosaic)._figure.data["blocks"]["selected"].sum() == len(
        explorer.selected
    )


def test_each_change_redoes_only_what_it_affects(explorer, count_calls):
    finished(find(explorer, AccuracyView))
    scatters, solves = count_calls(training, "scatter"), count_calls(ifda, "find_directions")
    calibrations = count_calls(rows, "calibrate")
    explorer.tau, explorer.selection, explorer.rows = 0.8, ["r1"], "train"
    assert (len(scatters), len(solves), len(calibrations)) == (0, 0, 0)
    explorer.delta = 0.123
    assert (len(scatters), len(solves), len(calibrations)) == (0, 1, 1)


def test_a_hidden_view_rests_and_then_catches_up(explorer):
    choose(explorer, "More views", "Farness")
    choose(explorer, "More views", "Table and why")
    view = find(explorer, w.Silhouette)
    before = view._figure
    explorer.delta = 0.2
    assert view._figure is before
    choose(explorer, "More views", "Farness")
    assert view._figure.data["overall"]["mean"][0] == pytest.approx(
        explorer.diagnostics.table["silhouette"].mean()
    )


@pytest.mark.parametrize("seed", range(6))
def test_directions_neither_flip_nor_depend_on_the_path(seed):
    table, labels = random_problem(seed, p=4, g=3)
    state = w.State(table.assign(label=labels), "label", n_components=4)
    spread = np.sqrt(
        sum(
            ((iw.centres(table)[labels == j] - iw.centres(table)[labels == j].mean()) ** 2).sum()
            for j in range(3)
        )
    )
    seen = {}
    for delta in np.linspace(0, 0.25, 84):
        state.delta = delta
        scaled = state.model.directions_ * spread.to_numpy()[:, None]
        seen[delta] = scaled / np.linalg.norm(scaled, axis=0)
    steps = np.array(list(seen.values()))
    assert (steps[1:] * steps[:-1]).sum(1).min() > -0.9
    fresh = w.State(table.assign(label=labels), "label", n_components=4, delta=delta)
    assert np.array_equal(fresh.model.directions_, state.model.directions_)


@pytest.mark.slow
def test_moves_leave_no_widgets_or_fits_behind(explorer):
    def census():
        gc.collect()
        return sum(isinstance(thing, ipywidgets.Widget | iw.IFDA) for thing in gc.get_objects())

    explorer.delta = 0.1  # The accuracy curve keeps the one fit that it started from.
    before = census()
    for delta in np.linspace(0, 0.25, 30):
        explorer.delta = delta
    assert census() == before


def test_tuning_sees_the_training_rows_alone(explorer, count_calls):
    explorer.variables = ["x1", "x2"]
    choose(explorer, "More views", "Tune")
    send(labelled(explorer, "Use the best"), "press")
    search = iw.IFDACV(progress=False).fit(DATA[:100][["x1", "x2"]], DATA["label"][:100])
    heat_map = find(find(explorer, w.Tuner), Canvas)
    assert np.array_equal(heat_map._figure.data["cells"]["score"], search.scores_.values.ravel())
    assert (explorer.delta, explorer.n_components) == (search.delta_, search.n_components_)
    explorer.orthogonality = "usual"
    assert heat_map.content == {}


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"test": 0.3},
        {"test": 0.3, "time": "day"},
        {"test": 0.3, "groups": "day"},
        {"test": DATA[100:]},
        {"test": DATA[100:].drop(columns="label")},
        {"rule": "mahalanobis", "priors": {"a'\n": 1, "b": 2, "c": 3}},
    ],
)
def test_the_code_reproduces_the_results(options):
    names = {"x1": "it's", "x2": '"); raise SystemExit #\n'}
    options = {
        k: v.rename(columns=names) if isinstance(v, pd.DataFrame) else v for k, v in options.items()
    }
    data = DATA.rename(columns=names).replace(
        {"label": {"a": "a'\n"} if "priors" in options else {}}
    )
    explorer, namespace = iw.Explorer(data, "label", delta=0.2, tau=0.9, **options), {}
    exec(explorer.to_code(), namespace)
    pd.testing.assert_frame_equal(namespace["report"].table, explorer.diagnostics.table)


def test_the_code_calls_the_loader_only_while_the_table_is_unchanged():
    weather = iw.datasets.load_weather()
    assert "data = iw.datasets.load_weather()" in w.State(weather, "season").to_code()
    weather.loc[weather.index[0], "season"] = "Spring"
    assert "load_weather" not in w.State(weather, "season").to_code()


def test_the_csv_has_every_row_and_no_formula():
    data = DATA.assign(note="=1+1").replace({"label": {"a": "@a"}}).rename(index={"r0": "-r0"})
    explorer = iw.Explorer(data, "label", test=0.2)
    exports = w.Exports(explorer)
    table = pd.read_csv(io.BytesIO(downloaded(labelled(exports, "CSV, all rows"))), index_col=0)
    assert table["rows"].value_counts().to_dict() == {"train": 120, "test": 30}
    assert table.index[0] == "'-r0"
    assert set(table["note"]) == {"'=1+1"}
    assert table["predicted"].str.lstrip("'").tolist() == explorer.model.predict(data).tolist()
    assert (table["silhouette"] < 0).any()
    assert downloaded(labelled(exports, "CSV, selection")) is None
    assert "Nothing is selected" in errors_on_screen(exports)[0]
    explorer.selection = ["r5", "r7"]
    assert pd.read_csv(io.BytesIO(downloaded(labelled(exports, "CSV, selection"))))[
        "row"
    ].tolist() == ["r5", "r7"]


def test_a_second_table_is_classified_by_the_same_model(explorer):
    before = explorer.model.distances(DATA)
    explorer.classify(DATA.drop(columns="label")[:7])
    assert explorer.rows == "new"
    assert np.array_equal(explorer.model.distances(DATA), before)
    assert (
        explorer.diagnostics.table["predicted"].tolist()
        == explorer.model.predict(DATA[:7]).tolist()
    )
    with pytest.raises(ValueError, match="new table has no variable 'x4'"):
        explorer.classify(DATA.drop(columns="x4"))
    assert errors_on_screen(explorer) == []


def test_the_table_pages_through_every_row_in_order(explorer):
    table, names = find(explorer, w.RowTable), []
    for page in range(table.content["page"][1]):
        send(table, "page", page=page)
        names += [row["cells"][0] for row in table.content["rows"]]
    assert names == explorer.diagnostics.table.sort_values("ldac", ascending=False).index.tolist()


def test_every_view_of_simulated_data_says_so():
    explorer = iw.Explorer(
        iw.datasets.make_rtt()[::10], "relay", test=0.4, time="time", n_components=2
    )
    for name in labelled(explorer, "More views").content["options"]:
        choose(explorer, "More views", name)
    notes = [
        view.content["note"] for view in walk(explorer) if "note" in getattr(view, "content", {})
    ]
    assert len(notes) >= 13
    assert all("simulated" in note.lower() for note in notes)
