"""Gross values and imputed values on the screen: the buttons, the rings and the axes."""

import numpy as np
import pandas as pd
import pytest

import ifda_widgets as iw
from ifda_widgets.ui.stills import still
from tests.widget_tools import choose, drawn, errors_on_screen, send

pytestmark = pytest.mark.filterwarnings("ignore:Gross values")
w = iw.widgets
N = 60
LABELS = np.array(["a", "b", "c"])[np.arange(N) % 3]
SLIP, GAP, GUESS = 4, 7, 10  # The positions of the spoilt rows.


def simulated(slip=None, gaps=False, coded=0):
    """Three classes whose bounds lie between 0 and 10, but for those that are spoilt."""
    rng = np.random.default_rng(0)
    lower = rng.uniform(0, 4, (N, 2)) + 1.5 * (np.arange(N) % 3)[:, None]
    upper = lower + rng.uniform(1, 3, (N, 2))
    if slip:
        upper[SLIP, 0] = slip
    if gaps:
        lower[GAP, 1] = np.nan
        lower[GUESS] = upper[GUESS, 0] = np.nan
    lower[:coded, 0] = upper[:coded, 0] = 99999
    sides = {"u_min": lower[:, 0], "u_max": upper[:, 0], "v_min": lower[:, 1], "v_max": upper[:, 1]}
    return pd.DataFrame(sides)


def state_of(X, **settings):
    table = X.assign(kind=LABELS, day=np.arange(N))
    return w.State(table, "kind", ["u", "v"], time="day", **settings)


def buttons(line):
    return [label for label, _ in line.content["offer"]["buttons"]]


def test_the_warning_selects_exactly_its_rows_and_fits_robustly_and_back():
    X = simulated(slip=500).set_axis(["same"] * N)
    state = state_of(X, test=simulated().assign(kind=LABELS, day=N + np.arange(N)))
    line = w.Status(state)
    table = w.RowTable(state)
    assert (state.rows, buttons(line)) == ("test", ["Show those rows", "Fit robustly"])
    send(line, "show_rows")
    assert (state.rows, state.map_class) == ("train", LABELS[SLIP])
    assert [interval.right for interval in state.selected["u"]] == [500]
    assert table.content["rows"][0]["row"] == SLIP
    assert "has 500 in row" in still(line) and "Show those rows" not in still(line)

    state.update(rows="test", selection=None)
    send(line, "fit_robustly")
    assert state.model.robust and not line.content["notes"]
    assert "imputed values in 1 training row" in line.content["imputed"]
    assert buttons(line) == ["Show those rows", "Back to the plain fit"]
    send(line, "show_rows")
    assert (state.rows, len(state.selected)) == ("train", 1)
    assert "1 gross bound" in still(line)
    send(line, "fit_plainly")
    assert not state.model.robust and not line.content["imputed"]


def test_the_menu_and_the_table_know_the_rows_with_imputed():
    state = state_of(simulated(slip=500, gaps=True), robust=True)
    assert buttons(w.Status(state)) == ["Show those rows"]  # A plain fit would refuse the gaps.
    choose(w.SelectionChoice(state), "Selection", "With imputed values")
    assert state.selection == [SLIP, GAP, GUESS]
    assert {row["row"]: row["cells"][-1] for row in w.RowTable(state).content["rows"][:3]} == {
        SLIP: "upper u was 500",
        GAP: "lower v was missing",
        GUESS: "lower u was missing, upper u was missing, lower v was missing; "
        "its class is a guess",
    }


def test_the_table_survives_losing_the_column_that_it_is_sorted_by():
    state = state_of(simulated(slip=500), robust=True)
    table = w.RowTable(state)
    menu = w.SelectionChoice(state)
    send(table, "sort", column=6)
    assert table.content["rows"][0]["row"] == SLIP
    state.robust = False
    assert not table.error and "Imputed values" not in table.content["header"]
    assert "With imputed values" not in menu.content["options"]


VIEWS = [w.CentreWidthPlane, w.ClassMap, w.FarnessPlot, w.OriginalSpace, w.Timeline]


@pytest.mark.parametrize("classifier", ["ifda", "qda"])
def test_every_chart_of_rows_rings_the_imputed(classifier):
    state = state_of(simulated(slip=500, gaps=True), robust=True, classifier=classifier)
    state.map_class = "b"
    for view in (kind(state) for kind in VIEWS):
        rings = drawn(view, "rings").set_index("row")
        assert rings["is_guess"].to_dict() == {SLIP: False, GAP: False, GUESS: True}
        assert rings["imputed"][SLIP] == "1 bound, gross"
        assert "○" in view.content["note"] and "□" in view.content["note"]
    for view in (w.ClassMap(state), w.Mosaic(state)):
        assert "1 row is an outlier because of a gross bound" in view.content["sentence"]


@pytest.mark.parametrize("robust", [False, True])
def test_a_clean_table_gets_no_layer_or_field(robust):
    state = state_of(simulated(), robust=robust)
    for view in (kind(state) for kind in [*VIEWS, w.DiscriminantSpace]):
        tables = view.content["data"]
        assert not {"rings", "arrows", "edge"} & tables.keys()
        assert not any("imputed" in table for table in tables.values())


def test_why_this_class_names_the_imputed():
    state = state_of(simulated(slip=500, gaps=True), robust=True)
    parts, intervals = w.WhyThisClass(state).children
    state.selection = [SLIP]
    value = state.model.screen(state.selected)["stand_in"].item()
    assert f"Imputed values: upper u = {value:.4g} (was gross)." in parts.content["sentence"]
    assert drawn(intervals, "rings")["variable"].tolist() == ["u"]
    state.selection = [GUESS]
    assert "its class is a guess" in parts.content["sentence"]
    assert len(drawn(intervals, "rings")) == 3


def subtitle(chart):
    return " ".join(chart.title["subtitle"]).replace("\u00a0", " ")


def test_static_charts_take_a_table_with_gaps():
    X = simulated(slip=500, gaps=True)
    model = iw.IFDA(robust=True).fit(X, LABELS)
    report = model.diagnose(X, LABELS)
    for chart in (
        iw.charts.centre_width_plane(model, X, LABELS),
        iw.charts.projection(model, X),
        iw.charts.timeline(model, X, LABELS, np.arange(N)),
        iw.charts.class_map(report, "b"),
        iw.charts.farness(report),
    ):
        assert "○ imputed values · □ guess" in subtitle(chart)
    assert "was missing" in subtitle(iw.charts.explanation(model, X.iloc[[GAP]]).hconcat[0])
    assert "2 rows with a missing bound left out" in subtitle(iw.charts.rectangles(X, LABELS))


@pytest.mark.parametrize("spoilt", [{"slip": 500}, {"slip": 1e6}, {"coded": 17}])
def test_axes_follow_the_usual_rows_and_a_brush_reaches_the_edge(spoilt):
    state = state_of(simulated(**spoilt), classifier="qda")
    gross = [SLIP] if "slip" in spoilt else list(range(17))
    axes = {w.CentreWidthPlane: "x", w.OriginalSpace: "x", w.Timeline: "y"}
    views = [kind(state) for kind in axes]
    for view, axis in zip(views, axes.values(), strict=True):
        low, high = view.content["params"][f"{axis}_limits"]
        assert -1 < low < 3 and 7 < high < 32  # The fences lie two spans out.
        assert "beyond the edge" in view.content["note"]
    assert f"{len(gross)} row" in views[2].content["note"]
    for view in views[:2]:
        high = view.content["params"]["x_limits"][1]
        send(view, "brush", x=[0.97 * high, high], y=view.content["params"]["y_limits"])
        assert state.selection == gross
    intervals = w.WhyThisClass(state).children[1]
    assert "beyond the edge" in intervals.content["note"]
    assert not any(map(errors_on_screen, views))


def test_the_plane_keeps_to_the_usual_rows_when_a_barycentre_is_dragged_away():
    X = simulated(slip=1e6)[["u_min", "u_max"]]
    plane = w.CentreWidthPlane(w.State(X.assign(kind=LABELS), "kind", delta=0))
    others = drawn(plane, "points").set_index("row").drop(SLIP)
    assert np.ptp(others["x"]) > plane.content["params"]["reach"]
    assert "1 row and 1 barycentre beyond the edge" in plane.content["note"]


def test_static_charts_count_what_is_beyond_the_edge():
    X = simulated(slip=1e6)[["u_min", "u_max"]]
    model = iw.IFDA().fit(X, LABELS)
    both = "1 row and 1 barycentre beyond the edge"
    assert both in subtitle(iw.charts.rectangles(X, LABELS))
    assert both in subtitle(iw.charts.projection(model, X, LABELS))
    assert both in subtitle(iw.charts.centre_width_plane(model, X, LABELS))
    assert "1 row beyond" in subtitle(iw.charts.timeline(model, X, LABELS, np.arange(N)))
    assert "2 intervals beyond" in subtitle(iw.charts.explanation(model, X.iloc[[SLIP]]).hconcat[1])
    clean = simulated()[["u_min", "u_max"]]
    assert "» 1 barycentre beyond" in subtitle(iw.charts.projection(model, clean, LABELS))
