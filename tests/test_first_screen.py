"""What the Explorer's first screen says is true: the plane, the accuracy curve, the sentences."""

import numpy as np
import pytest
from scipy.spatial.distance import cdist
from scipy.stats import bootstrap
from sklearn.metrics import confusion_matrix

import ifda_widgets as iw
from ifda_widgets import widgets as w
from ifda_widgets.analysis.accuracy import Band
from ifda_widgets.explorer.curves import AccuracyView
from ifda_widgets.explorer.readouts import Headline
from ifda_widgets.explorer.status import Legend
from ifda_widgets.teaching.windows.widget import Opening
from tests.widget_tools import drawn, find, finished, open_every_tab, send, walk

WATCH = iw.datasets.load_smartwatch()
TRAIN, TEST = WATCH.query("person <= 5"), WATCH.query("person > 5")


@pytest.fixture
def explorer():
    made = iw.Explorer(TRAIN, "exercise", test=TEST, groups="person", delta=0)
    yield made
    made.close()


def test_distance_in_the_planes_is_mallows_distance(explorer):
    explorer.delta = 0.06
    plane, squares, pinned = find(explorer, w.CentreWidthPlane), 0, False
    for direction in range(3):
        send(plane, "menu", menu=0, position=direction)
        points, frame = drawn(plane, "points").sort_values("row"), plane.content["params"]
        places = points[["x", "y"]].to_numpy()
        squares += cdist(places, drawn(plane, "means")[["x", "y"]], "sqeuclidean")
        pinned |= (abs(places) == [frame["reach"], frame["top"]]).any(1)
    assert pinned.sum() < 5
    assert np.allclose(np.sqrt(squares)[~pinned], explorer.model.distances(TEST)[~pinned])


def test_the_plane_is_flat_at_zero_and_its_axes_hold_still(explorer):
    plane = find(explorer, w.CentreWidthPlane)
    frame = [plane.content["params"][side] for side in ("reach", "top")]
    assert (drawn(plane, "points")["y"] == 0).all()
    for delta in (0.003, 0.1, 0.25):
        explorer.delta = delta
        assert [plane.content["params"][side] for side in ("reach", "top")] == frame
    points = drawn(plane, "points")
    assert points["y"].min() > 0
    assert (points["outcome"] == "misclassified").sum() == round(341 * (1 - 0.930))


def holds(corners, points):
    """Which points lie in a convex polygon whose corners run anticlockwise."""
    edges, offsets = np.roll(corners, -1, 0) - corners, points[:, None] - corners
    return (edges[:, 0] * offsets[..., 1] >= edges[:, 1] * offsets[..., 0]).all(1)


@pytest.mark.parametrize("delta", [0, 0.02, 0.25])
def test_regions_are_shaded_only_where_they_are_true(explorer, delta):
    plane = find(explorer, w.CentreWidthPlane)
    assert drawn(plane, "regions").empty
    assert "2 other directions also count" in plane.content["sentence"]
    explorer.update(n_components=1, delta=delta)
    points = drawn(plane, "points")
    for name, cell in drawn(plane, "regions").groupby("hue"):
        inside = holds(cell[["x", "y"]].to_numpy(), points[["x", "y"]].to_numpy())
        assert inside.tolist() == (points["predicted"] == name).tolist()
    assert drawn(plane, "regions")["hue"].nunique() == 4
    explorer.rule = "mahalanobis"
    assert drawn(plane, "regions").empty


def test_the_plane_is_linked_both_ways(explorer):
    explorer.delta = 0.25
    plane = find(explorer, w.CentreWidthPlane)
    low = drawn(plane, "points").query("y <= 1.5")["name"]
    send(plane, "brush", x=[-99, 99], y=[1.5, -1])
    assert set(explorer.selection) == set(low) != set()
    explorer.selection = ["P7 left Row 2"]
    assert drawn(plane, "points").query("lit")["name"].tolist() == ["P7 left Row 2"]


def test_the_curve_is_worked_out_only_when_the_browser_asks(explorer):
    view = find(explorer, AccuracyView)
    explorer.delta = 0.1
    assert drawn(view, "curve").empty
    curve = drawn(finished(view), "curve").set_index("delta")
    assert curve["accuracy"][[0, 0.01, 0.25]].round(3).tolist() == [0.610, 0.804, 0.930]
    assert "from 61% at δ = 0 to 93%" in view.content["sentence"]
    assert "adds bias, so use Tune" in view.content["sentence"]
    assert "resampling 5 groups" in view.content["note"]
    explorer.delta = 0.2
    assert not view.content["pending"]
    explorer.rule = "mahalanobis"
    model = iw.IFDA(0.1, rule="mahalanobis").fit(TRAIN[["x", "y", "z"]], TRAIN["exercise"])
    curve = drawn(finished(view), "curve").set_index("delta")
    assert curve["accuracy"][0.1] == pytest.approx(model.score(TEST, TEST["exercise"]))


def test_the_weather_claims_no_gain():
    state = w.State(iw.datasets.load_weather(), "season", test=0.3, groups="date")
    assert "no clear gain" in finished(AccuracyView(state)).content["sentence"]


@pytest.mark.parametrize("n_groups", [None, 12, 1500])
def test_the_band_agrees_with_scipys_bootstrap(n_groups):
    rng = np.random.default_rng(0)
    groups = np.arange(3000) % (n_groups or 3000)
    hits = rng.random(3000) < rng.uniform(0.5, 1, 3000)[groups]
    shares = np.bincount(groups, hits) / np.bincount(groups)
    low, high = bootstrap(
        [shares], np.mean, n_resamples=2000, method="percentile", random_state=rng
    ).confidence_interval
    found = Band(groups if n_groups else None).around(hits)
    assert found == pytest.approx([low, high], abs=0.08 * (high - low))


def test_the_headline_says_which_rows_it_is_measured_on(explorer):
    content = find(explorer, Headline).content
    assert content["figure"] == "61%"
    assert content["note"] == "on 341 test rows, with no person seen in training"
    explorer.rows = "train"
    content = find(explorer, Headline).content
    assert (content["note"], content["outlook"]) == (
        "on 296 training rows",
        "new rows may do worse",
    )
    explorer.classify(TEST.drop(columns="exercise"))
    assert find(explorer, Headline).content["figure"] == ""
    assert find(explorer, Legend).content["legend_title"] == "Colour: predicted class"


@pytest.mark.parametrize("delta", [0, 0.25])
def test_the_sentences_count_what_is_shown(delta):
    state = w.State(TRAIN, "exercise", test=TEST, delta=delta)
    names = state.model.classes_
    counts = confusion_matrix(TEST["exercise"], state.model.predict(TEST))
    errors = counts * (1 - np.eye(4, dtype=int))
    true, taken = np.unravel_index(errors.argmax(), errors.shape)
    assert w.Mosaic(state).content["sentence"] == (
        f"The commonest mistake is {names[true]} taken for {names[taken]}: "
        f"{errors.max()} of its {counts[true].sum()} rows."
    )
    assert state.map_class == names[errors.sum(1).argmax()]
    assert f"{errors.sum(1).max()} misclassified" in w.ClassMap(state).content["sentence"]


def test_every_chart_has_a_sentence_and_every_term_is_explained():
    weather = iw.datasets.load_weather()[::5]
    explorer = iw.Explorer(weather, "season", time="date")
    explorer.selection = [weather.index[0]]
    fold = next(x for x in walk(explorer) if "More settings" in str(getattr(x, "content", "")))
    fold.value = True
    open_every_tab(explorer)
    contents = [getattr(inner, "content", {}) for inner in walk(explorer)]
    charts = [content for content in contents if "data" in content]
    assert len(charts) >= 12
    assert all(chart["sentence"].endswith(".") for chart in charts)
    terms = {term for content in contents for term, _ in content.get("terms", [])}
    assert terms >= {"δ", "ℓDAC", "Farness", "τ", "G-mean", "Orthogonality"}


def test_the_two_windows_have_nearly_the_same_centre_and_very_different_widths():
    inset = Opening("", "", iw.datasets.load_smartwatch(microdata=True)).children[1]
    shown = drawn(inset, "intervals")
    rows = WATCH["z"][["P1 right Pendulum 1", "P1 right Arm raise 1"]].array
    assert np.allclose([shown["y"], shown["upper"]], [rows.left, rows.right])
    assert np.ptp(rows.mid) < 0.1 * rows.length.max()
    assert rows.length.max() > 3.5 * rows.length.min()
