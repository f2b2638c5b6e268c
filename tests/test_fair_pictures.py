"""Pictures that do not mislead: thinning, many classes, their order, and combining charts."""

import altair as alt
import numpy as np
import pandas as pd
import pytest
import vl_convert
from hypothesis import given
from hypothesis import strategies as st

import ifda_widgets as iw
from ifda_widgets import widgets as w
from ifda_widgets.charts.classes import short_names
from ifda_widgets.charts.thinning import thin
from tests.problems import random_problem
from tests.widget_tools import drawn, errors_on_screen, open_every_tab, send


def test_thinning_keeps_the_share_of_errors():
    X, y = random_problem(5, n=8000, g=3)
    y = np.where(np.arange(8000) % 12 == 5, (y + 1) % 3, y)  # One label in twelve is wrong.
    state = w.State(X.assign(label=y), "label")
    plane, space = w.CentreWidthPlane(state), w.DiscriminantSpace(state)
    wrong = state.model.predict(X) != y
    assert 0.05 < wrong.mean() < 0.2
    for view, table in ((plane, "points"), (space, "boxes")):
        rows = drawn(view, table)["row"]
        assert abs(wrong[rows].mean() - wrong.mean()) < 3 * wrong.std() / np.sqrt(len(rows))
        assert f"{len(rows):,} of 8,000 drawn at random" in view.content["note"]


def test_selected_rows_and_rare_outliers_are_kept_and_the_chart_says_so():
    rows = np.arange(50_000)
    kept = thin(rows < 40_000, rows % 200 == 1, outliers=rows % 1000 == 0)
    assert set(range(1, 40_000, 200)) | set(range(0, 40_000, 1000)) < set(kept.rows)
    assert kept.rows.max() < 40_000
    assert "400 of 40,000 drawn at random, plus every global outlier (40), plus " in kept.note
    common = thin(rows >= 0, None, outliers=rows % 5 == 0)
    assert (common.rows % 5 == 0).mean() == pytest.approx(0.2, abs=0.06)


def districts(g):
    X, codes = random_problem(1, p=2, n=12 * g, g=g)
    return X.assign(label=[f"Northern district {code}" for code in codes])


@pytest.mark.parametrize("g", [12, 20, 50])
def test_many_classes_stay_distinct_and_in_natural_order(g):
    explorer = iw.Explorer(districts(g), "label")
    open_every_tab(explorer)
    assert errors_on_screen(explorer) == []
    mosaic, plane = w.Mosaic(explorer), w.CentreWidthPlane(explorer)
    assert mosaic.content["params"]["names"][:g] == [f"…{j}" for j in range(g)]
    assert mosaic.content["title"] == ("Stacked mosaic" if g == 12 else "Confusion heat map")
    explorer.map_class = "Northern district 11"
    key = plane.content["params"]
    assert len(set(key["colours"])) == len(key["classes"])
    if g > 12:
        assert key["classes"] == ["Northern district 11", f"the other {g - 1} classes"]
    cell = drawn(mosaic, "blocks").iloc[-1]
    send(mosaic, "click", datum={"column": cell["column"], "block": cell["block"]}, x=0, y=0)
    assert explorer.selected["label"].tolist() == [cell["true"]] * cell["count"]


@given(st.lists(st.text("ab 1", min_size=1, max_size=40), min_size=2, max_size=50, unique=True))
def test_short_names_stay_distinct(names):
    short = short_names(names)
    assert len(set(short)) == len(names)
    assert max(map(len, short)) <= 21


@pytest.mark.parametrize(
    ("categories", "shown"),
    [
        (["low", "mid 10", "mid 2", "high"], ["low", "mid 10", "mid 2", "high"]),
        (None, ["high", "low", "mid 2", "mid 10"]),  # pandas' default order is nobody's choice.
    ],
)
def test_a_categorical_keeps_its_own_order(categories, shown):
    X, codes = random_problem(1, p=2, n=80, g=4)
    y = pd.Categorical(np.array(["low", "mid 10", "mid 2", "high"])[codes], categories)
    state = w.State(X.assign(label=y), "label")
    assert w.Mosaic(state).content["params"]["names"] == shown
    state.classify(X)
    assert w.ClassChoice(state).content["options"] == shown
    for chart in (iw.charts.mosaic(state.model.diagnose(X, y)), iw.charts.rectangles(X, y)):
        assert shown in [param["value"] for param in chart.to_dict()["params"]]


def test_static_charts_combine_like_any_altair_chart():
    table = iw.datasets.make_simulation(n=40)
    X, y = table[["x1", "x2"]], table["class"]
    model = iw.IFDA().fit(X, y)
    mosaic, plane = (
        iw.charts.mosaic(model.diagnose(X, y)),
        iw.charts.centre_width_plane(model, X, y),
    )
    theirs = alt.Chart(pd.DataFrame({"size": [1], "kind": ["theirs"]})).mark_bar()
    theirs = theirs.encode(x="size", color="kind")
    row = alt.hconcat(mosaic, plane, theirs)
    for whole in (alt.vconcat(row, iw.charts.explanation(model, X[:1]), mosaic), theirs | row):
        svg = vl_convert.vegalite_to_svg(whole.to_dict())
        for words in ("Stacked mosaic", "Centre–width plane", "Predicted class", "theirs"):
            assert words in svg
