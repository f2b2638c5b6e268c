"""The apps' first screens: a low strip fills the centre–width plane, at one scale for every δ."""

import numpy as np
import pytest
from scipy.spatial.distance import cdist

import ifda_widgets as iw
from ifda_widgets import widgets as w
from ifda_widgets.charts.fences import Boxes, find_fences
from ifda_widgets.common.messages import collecting
from ifda_widgets.common.resources import bundled
from tests.widget_tools import drawn, finished, send


def strip(p):
    """Three classes far apart, to one side of their mean, whose widths are large and alike."""
    rng = np.random.default_rng(0)
    kinds = np.arange(150) % 3
    centres = rng.normal(size=(150, p))
    centres[:, 0] += np.array([0, 4, 40])[kinds]
    return iw.from_centres(centres, rng.uniform(20, 21, (150, p))).assign(kind=kinds)


@pytest.mark.parametrize("p", [2, 14])
def test_a_strip_fills_its_frame_and_distances_stay_true(p):
    table = strip(p)
    state = w.State(table, "kind", n_components=1)
    plane = finished(w.CentreWidthPlane(state))
    sizes = set()
    for state.delta in (0, 0.02, 0.25):
        params = plane.content["params"]
        sizes.add((params["reach"], params["top"]))
        points = drawn(plane, "points").sort_values("row")
        assert np.ptp(points["x"]) > 0.85 * 2 * params["reach"]
        assert points["y"].between(params["base"], params["base"] + params["top"]).all()
        found = cdist(points[["x", "y"]], drawn(plane, "means")[["x", "y"]])
        assert np.allclose(found, state.model.distances(table))
    assert len(sizes) == 1 and params["base"] > 0
    send(plane, "brush", x=[-99, 99], y=[points["y"].median(), 999])
    assert len(state.selection) == 75


def test_the_close_up_follows_the_class_map_and_a_tall_plane_has_none():
    state = w.State(strip(2), "kind")
    plane = w.CentreWidthPlane(state)
    for state.map_class in (2, 0):
        own = drawn(plane, "points").query(f"true == '{state.map_class}'")
        params = plane.content["params"]
        assert params["near_name"] == f"Close-up of {state.map_class}"
        assert own["x"].min() < params["near_middle"][0] < own["x"].max()
    watch = w.State(iw.datasets.load_smartwatch(), "exercise", delta=0)
    assert "near_name" not in w.CentreWidthPlane(watch).content["params"]


@pytest.mark.parametrize("far", [15, 25, 40, 80, 400])
def test_in_a_small_table_the_charts_and_the_warning_agree_on_what_is_gross(far):
    centres = np.linspace(0, 4, 20)[:, None]
    centres[-1] = far
    ranges = np.ones((20, 1))
    kinds = np.arange(20) % 2
    with collecting() as notes:
        iw.IFDA().fit(iw.from_centres(centres, ranges), kinds)
    is_warned = any("Gross" in note for note in notes)
    assert is_warned == (far >= 40) == (find_fences(Boxes(centres, ranges, kinds)) is not None)


@pytest.mark.slow
def test_the_simulation_app_opens_where_delta_matters():
    def gain(case):
        studies = [
            iw.simulation_study([case], [0.5], delta=delta, random_state=0, progress=False)
            for delta in (0, 0.25)
        ]
        return studies[1].runs["accuracy"].mean() - studies[0].runs["accuracy"].mean()

    notebook = (bundled("voila_apps") / "simulation.ipynb").read_text(encoding="utf-8")
    assert r"SimulationLab(case=\"D\")" in notebook
    assert gain("D") > 0.15 and abs(gain("C")) < 0.01
