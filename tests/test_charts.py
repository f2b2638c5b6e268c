import base64
import re

import altair as alt
import numpy as np
import pandas as pd
import pytest
from scipy.stats import norm

import ifda_widgets as iw
from ifda_widgets.charts.figures.mosaic import mosaic_figure
from ifda_widgets.charts.figures.points import farness_position
from tests.problems import random_problem

LABELS = ["<b>x</b>", "it's", 'a.b\\"']
X, codes = random_problem(5, n=6000, g=3)
X, y = X.set_axis(["T [°C]", "a.b\\", "width"], axis=1), np.array(LABELS)[codes]
X.attrs["simulated"] = True
MODEL = iw.IFDA().fit(X, y)
REPORT = MODEL.diagnose(X, y)
TIMES = pd.Series(pd.date_range("2024-01-01", periods=len(X), freq="h", tz="Europe/Lisbon"))
CHARTS = {
    "mosaic": lambda: iw.charts.mosaic(REPORT),
    "unlabelled mosaic": lambda: iw.charts.mosaic(MODEL.diagnose(X)),
    "class map": lambda: iw.charts.class_map(REPORT, "it's"),
    "farness": lambda: iw.charts.farness(REPORT),
    "silhouette": lambda: iw.charts.silhouette(REPORT),
    "rectangles": lambda: iw.charts.rectangles(X, y),
    "projection": lambda: iw.charts.projection(MODEL, X, y),
    "one direction": lambda: iw.charts.projection(MODEL, X, y, [2]),
    "plane": lambda: iw.charts.centre_width_plane(MODEL, X, y, direction=2),
    "coefficients": lambda: iw.charts.coefficients(MODEL),
    "explanation": lambda: iw.charts.explanation(MODEL, X.iloc[[0]]),
    "timeline": lambda: iw.charts.timeline(MODEL, X, y, TIMES, split=TIMES[4000]),
    "tuning": lambda: iw.charts.tuning(iw.IFDACV([0, 0.1], cv=2).fit(X, y)),
    "comparison": lambda: iw.charts.comparison(iw.compare(X[:90], y[:90], cv=2, deltas=[0])),
    "simulation": lambda: iw.charts.simulation(iw.simulation_study(replications=3)),
    "combined": lambda: (
        (iw.charts.mosaic(REPORT) | iw.charts.class_map(REPORT, "it's")) & iw.charts.farness(REPORT)
    ),
}


def shown(chart):
    return chart._repr_mimebundle_()["image/svg+xml"]


@pytest.mark.parametrize("name", CHARTS)
def test_a_chart_shows_offline_and_says_that_its_data_is_simulated(name):
    before = alt.renderers.active, alt.data_transformers.active, alt.theme.active
    svg = shown(CHARTS[name]())
    assert "Simulated data" in svg
    assert not re.search("NaN|undefined|<b>", svg)
    assert (alt.renderers.active, alt.data_transformers.active, alt.theme.active) == before


def test_names_and_averages_are_drawn_as_they_are():
    assert ">a.b\\<" in shown(CHARTS["rectangles"]())
    svg = shown(CHARTS["silhouette"]())
    assert "&lt;b&gt;x&lt;/b&gt;" in svg
    assert f"overall {REPORT.table['silhouette'].mean():.2f}" in svg
    assert "of 6,000 drawn" in svg


@pytest.mark.parametrize(
    ("kind", "start"), [("png", b"\x89PNG"), ("svg", b"<svg"), ("html", b"<!DOCTYPE")]
)
def test_saving(kind, start, tmp_path):
    CHARTS["mosaic"]().properties(width=200).save(tmp_path / f"chart.{kind}")
    assert (tmp_path / f"chart.{kind}").read_bytes().startswith(start)


def pictures(chart):
    """Return the drawings that a notebook can put on separate lines."""
    sources = re.findall('base64,(.*?)"', chart._repr_mimebundle_()["text/html"])
    return [base64.b64decode(source).decode() for source in sources]


def test_a_row_comes_apart_unless_it_may_share_a_scale_or_a_title():
    report = MODEL.diagnose(X[:30], y[:30])
    row = iw.charts.mosaic(report) | iw.charts.silhouette(report)
    assert [("Stacked" in svg, "Silhouettes" in svg) for svg in pictures(row)] == [
        (True, False),
        (False, True),
    ]
    theirs = alt.Chart(pd.DataFrame({"size": [1]})).mark_bar().encode(x="size")
    assert len(pictures(row | theirs)) == len(pictures(row.properties(title="Both"))) == 1


def test_the_mosaics_names_turn_when_a_user_narrows_it():
    mosaic = iw.charts.mosaic(MODEL.diagnose(X[:30], y[:30]))
    assert "rotate(-45)" not in shown(mosaic)
    assert shown(mosaic.properties(width=90)).count("rotate(-45)") == len(LABELS)


def test_the_mosaic_has_priors_across_and_the_correct_block_at_the_bottom():
    truth = ["a"] * 2 + ["b"] * 6
    distances = [[1, 2], [2, 1], [1, 2], [2, 1], [2, 1], [2, 1], [2, 1], [2, 1]]
    train = np.random.default_rng(0).uniform(1, 2, (20, 2))
    blocks = mosaic_figure(
        iw.Diagnostics.from_distances(train, ["a", "b"] * 10, distances, truth)
    ).records()["blocks"]
    corners = [
        [block[key] for key in ("true", "predicted", "left", "right", "bottom")] for block in blocks
    ]
    assert corners == [
        ["a", "a", 0, 0.25, 0],
        ["a", "b", 0, 0.25, 0.5],
        ["b", "b", 0.25, 1, 0],
        ["b", "a", 0.25, 1, pytest.approx(5 / 6)],
    ]


def test_farness_lies_on_a_normal_quantile_axis():
    farness = np.array([0, 0.5, 0.9, 0.99, 0.999])
    assert farness_position(norm.ppf(farness)) == pytest.approx(norm.ppf((1 + farness) / 2))


def test_an_unknown_class_or_direction_is_refused():
    with pytest.raises(ValueError, match="no class 'z'"):
        iw.charts.class_map(REPORT, "z")
    with pytest.raises(ValueError, match="numbered 1 to 2"):
        iw.charts.projection(MODEL, X, y, [0])
