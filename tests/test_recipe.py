"""One recipe leads from a file to a labelled table, and it can be stored. The files are made up."""

import dataclasses
import json
import random
from pathlib import Path

import pandas as pd
import pytest

from ifda_widgets.cli import _parser, main
from ifda_widgets.commands.flags import recipe_of
from ifda_widgets.io import steps
from ifda_widgets.io.recipe import Recipe
from ifda_widgets.io.steps import Source, run_recipe
from ifda_widgets.widgets import YourData
from tests.test_your_data import press, said, upload
from tests.widget_tools import choose, labelled, send

CASES = Path(__file__).parent / "cases"
LOG = (
    b"Made-up log;;;\nroom;stamp;quantity;reading\n"
    + "".join(
        f"{room};2024-05-0{day} 0{hour}:00;{quantity};{base + 10 * day + hour},5\n"
        for room, base in (("loft", 100), ("cellar", 0))
        for day in (1, 2)
        for hour in (1, 2, 3)
        for quantity in ("heat", "damp")
    ).encode()
)
EVERY_STEP = Recipe(
    skiprows=1,
    pivot=["quantity", "reading"],
    by=["room"],
    time="stamp",
    every="day",
    label="damp",
    classes=[50],
)
# These are values for each field, other than its default.
VALUES = {
    "made_for": [(), ("a", 2024, ("x", "min"))],
    "label_in_file": [True],
    "skiprows": [0, 3],
    "header": [True, False],
    "sep": ["\t", ";"],
    "decimal": [",", "."],
    "encoding": ["cp1250"],
    "dayfirst": [True, False],
    "sheet": [0, "Folha 1"],
    "na_values": [["--", "-9999", '"']],
    "layout": ["plain", "cells"],
    "pivot": [["element", "value"], ["element", None]],
    "pairs": [{"t": ["dawn", "noon"], "δ": (0, 1, "radius")}],
    "na_in": [[("pulse", "0")]],
    "only_pairs": [True],
    "variables": [[], ["t"]],
    "add": [["t"]],
    "leave_out": [["δ"]],
    "on_reversed": ["swap"],
    "on_missing": ["keep"],
    "needs_intervals": [True],
    "by": [["room"], [0]],
    "time": ["stamp"],
    "every": ["15min"],
    "zone": ["Europe/Lisbon"],
    "quantiles": [(0.05, 0.95)],
    "keeps_empty_groups": [True],
    "readings": [["heat"]],
    "label": ["kind", 0, pd.Timestamp("2024-01-01")],
    "classes": [3, [2.5, float("inf")], "season"],
    "made_name": ["class of t"],
    "spellings": [{}, {1.1: "1.10"}],
    "next_in": ["day"],
    "within": [["town"]],
    "empty_label": ["none"],
    "respell": [True],
    "unlabelled": ["drop", "keep"],
}


def stored(recipe):
    return Recipe.from_json(json.loads(json.dumps(recipe.to_json(), allow_nan=False)))


def bounds(table, name):
    return [[cell.left, cell.right] for cell in table[name]]


def test_any_recipe_comes_back_from_json():
    assert list(VALUES) == [field.name for field in dataclasses.fields(Recipe)]
    rng = random.Random(0)
    for _ in range(300):
        names = rng.sample(list(VALUES), rng.randint(0, len(VALUES)))
        recipe = Recipe(**{name: rng.choice(VALUES[name]) for name in names})
        again = stored(recipe)
        assert (repr(again), hash(again)) == (repr(recipe), hash(recipe))
        assert set(recipe.to_json()) == set(names)


def test_a_recipe_cannot_change_and_refuses_a_later_versions_setting():
    marks = ["--"]
    recipe = Recipe(na_values=marks)
    marks.append("?")
    assert recipe.na_values == ("--",)
    with pytest.raises(dataclasses.FrozenInstanceError):
        recipe.sep = ";"
    with pytest.raises(ValueError, match=r"'transpose'.*Upgrade"):
        Recipe.from_json({"transpose": True})


def test_remedies_add_to_the_lists_and_the_later_one_wins():
    recipe = Recipe().after({"na_values": [-9], "leave_out": ["a", "b"], "robust": True})
    recipe = recipe.after({"na_values": ["T", "-9"], "add": ["a"], "on_missing": "drop"})
    assert recipe == Recipe(na_values=["-9", "T"], add=["a"], leave_out=["b"], on_missing="drop")


def test_every_step_in_one_run():
    result = run_recipe(stored(EVERY_STEP), Source("log.csv", LOG))
    assert (result.error, result.target) == (None, "class of damp")
    assert bounds(result.table, "heat") == [
        [11.5, 13.5],
        [21.5, 23.5],
        [111.5, 113.5],
        [121.5, 123.5],
    ]
    assert result.table[result.target].tolist() == ["under 50"] * 2 + ["50 or more"] * 2
    assert result.parsed.lines.tolist() == list(range(3, 27))


def test_a_failure_keeps_the_earlier_steps_and_their_warnings():
    result = run_recipe(dataclasses.replace(EVERY_STEP, label="room"), Source("log.csv", LOG))
    assert "Only numbers and intervals" in str(result.error)
    assert (len(result.grouped), result.table, result.target) == (4, None, None)
    assert "fewer than 5 readings" in result.warnings()[-1]


def test_a_label_that_the_file_lacks_is_refused():
    result = run_recipe(Recipe(label="kind"), Source("a.csv", b"KIND,x_min,x_max\na,1,2\nb,3,4\n"))
    assert str(result.error) == "target='kind' is not a column. The columns are 'KIND', 'x'."


def test_the_command_shows_the_warning_that_explains_its_refusal(tmp_path, capsys):
    rows = [f"{'ab'[j % 2]},{j * j % 11}.5" for j in range(20)]
    (tmp_path / "a.csv").write_text("\n".join(["kind,heat", *rows, "a,about 20.5"]))
    assert main(["report", str(tmp_path / "a.csv"), "--target", "kind", "--by", "kind"]) == 1
    warning, error = capsys.readouterr().err.splitlines()
    assert "'about 20.5'" in warning
    assert "no numeric column" in error


def test_a_step_is_taken_again_only_if_the_recipe_changed_up_to_it(monkeypatch):
    source = Source("log.csv", LOG)
    first = run_recipe(EVERY_STEP, source)
    monkeypatch.setattr(steps, "read_sheet", None)  # To parse the file again would now fail.
    assert run_recipe(EVERY_STEP.after({"classes": 2}), source, [first]).grouped is first.grouped
    weekly = run_recipe(EVERY_STEP.after({"every": "week"}), source, [first])
    assert bounds(weekly.table, "heat") == [[11.5, 23.5], [111.5, 123.5]]
    assert run_recipe(EVERY_STEP.after({"sep": ";"}), source, [first]).error
    assert run_recipe(EVERY_STEP, Source("log.csv", LOG), [first]).error


def test_earlier_results_never_change_a_result():
    source = Source("log.csv", LOG)
    first = run_recipe(EVERY_STEP, source)
    for name, values in VALUES.items():
        recipe = dataclasses.replace(EVERY_STEP, **{name: values[-1]})
        fresh = run_recipe(recipe, source)
        quick = run_recipe(recipe, source, [first])
        assert (str(quick.error), quick.warnings()) == (str(fresh.error), fresh.warnings())
        assert fresh.error or quick.table.equals(fresh.table)


def test_a_stored_recipe_gives_another_file_the_same_pairs_and_classes():
    first = b"Made up,,\nrain,dawn,noon\n1,1,4\n2,2,6\n30,7,9\n40,8,12\n"
    recipe = Recipe(skiprows=1, pairs={"t": ("dawn", "noon")}, label="rain", classes=2)
    recipe = stored(run_recipe(recipe, Source("a.csv", first)).recipe_for_another_file())
    # This file has no title, its own median, and a row with no label.
    second = run_recipe(recipe, Source("b.csv", b"noon,dawn,rain\n5,3,31\n9,8,99\n7,6,\n")).table
    assert bounds(second, "t") == [[3, 5], [8, 9], [6, 7]]
    assert second["class of rain"].tolist()[:2] == ["30 or more"] * 2
    unlabelled = run_recipe(recipe, Source("c.csv", b"dawn,noon\n3,5\n")).table
    assert list(unlabelled) == ["t"]


def test_the_flags_and_the_controls_give_one_table():
    path = CASES / "18_log_with_compact_stamps.csv"
    flags = ["report", str(path), "--target", "room", "--time", "stamp", "--every", "day"]
    by_flags = recipe_of(_parser().parse_args(flags))
    app = YourData(path)
    press(app, "One interval a day for each room")
    for recipe in (by_flags, app._result.recipe):
        table = run_recipe(stored(recipe), Source("log.csv", path.read_bytes())).table
        assert bounds(table, "heat") == [[4, 14], [5, 15], [10, 20], [11, 21]]


def test_a_second_file_is_read_for_the_model_on_the_screen():
    rows = "".join(f"{'ab'[j % 2]},{j},{j % 2 * 9 + j % 3},{j % 2 * 9 + 3 + j}\n" for j in range(8))
    content = f"kind,age,x_min,x_max\n{rows}".encode()
    app = YourData()
    upload(app, "Upload a file", "a.csv", content)
    send(labelled(app, "Explore"), "press")
    choose(app, "Label", "x")  # It is not explored, so the model still needs x as a variable.
    upload(app, "Classify a second file", "b.csv", content)
    assert "Classified the 8 rows" in said(app)
    assert (app.explorer.rows, app.explorer.diagnostics.accuracy) == ("new", 1)
