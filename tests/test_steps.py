"""The stories, against arithmetic done here from what is on the screen."""

import io

import numpy as np
import pytest
from scipy.stats import gmean, norm
from sklearn.metrics import f1_score, recall_score

import ifda_widgets as iw
from ifda_widgets.ui.stills import still
from tests.widget_tools import drawn, errors_on_screen, walk


def working(steps, step):
    steps.step = step
    texts = [inner for inner in walk(steps) if "paragraphs" in getattr(inner, "content", {})]
    return [words for text in texts for _, words in text.content["paragraphs"]]


@pytest.mark.parametrize(("story", "length"), [("ratio", 9), ("class_map", 7), ("mosaic", 6)])
def test_every_step_has_arithmetic_and_labelled_made_up_figures(story, length):
    steps, seen = iw.widgets.Steps(story), set()
    for step in range(1, length + 1):
        assert working(steps, step)
        plots = [plot for plot in (steps._left, steps._right) if plot.content]
        for plot in plots:
            assert "Made-up" in plot.content["note"] and plot.content["sentence"]
            assert len(drawn(plot, "labels"))
        seen.add(repr([(plot._figure.records(), plot._figure.arguments) for plot in plots]))
    assert len(seen) == length and not errors_on_screen(steps)
    picture = io.StringIO()
    steps._right.chart.save(picture, "svg")
    assert all(words in picture.getvalue() for words in drawn(steps._right, "labels").words)
    with pytest.raises(ValueError, match=f"step must be from 1 to {length}"):
        steps.step = length + 1


def test_the_ratio_is_that_of_the_rectangles_drawn():
    steps = iw.widgets.Steps("ratio")
    steps.step = 9
    boxes = drawn(steps._left, "boxes")
    # At δ = 1/4 the squared distance is the mean squared gap between the two ends.
    ends = np.column_stack([boxes.left - boxes.top, boxes.right - boxes.bottom])
    classes, new = ends[:4].reshape(2, 2, 2), ends[4]
    means = classes.mean(1)
    within = ((classes - means[:, None]) ** 2).sum() / 2
    between = 2 * ((means - means.mean(0)) ** 2).sum() / 2
    assert (between, within) == (68, 11)
    assert working(steps, 6)[-1].endswith(f"= {within:g}")
    assert working(steps, 7)[-1].endswith(f"= {between:g}")
    assert working(steps, 8)[0].endswith(f"68 / 11 = {between / within:.2f}")
    for line, mean in zip(working(steps, 9)[1:], means, strict=True):
        assert line.endswith(f"= {((new - mean) ** 2).mean():g}")
    assert "nearest to B" in steps._right.content["sentence"]

    steps.step = 4
    shadows, points = (
        drawn(steps._left, "shadows"),
        drawn(steps._right, "points").sort_values("row"),
    )
    assert np.column_stack([shadows.x - shadows.y, shadows.x2 - shadows.y2]) == pytest.approx(
        ends[:4]
    )
    assert np.column_stack([points.x - points.y, points.x + points.y]) == pytest.approx(ends[:4])


def test_the_class_map_has_one_row_in_each_region():
    steps = iw.widgets.Steps("class_map")
    assert working(steps, 1) == ["to its own class A: d = 3", "to the alternative B: DAC = 5"]
    lines = working(steps, 3)
    z, farness = (float(line.split()[-1]) for line in lines[2:])
    assert norm.cdf(z) == pytest.approx(farness, abs=0.01)
    bars = drawn(steps._left, "bars")
    assert bars["count"][bars.end < 3].sum() / bars["count"].sum() == pytest.approx(
        farness, abs=0.05
    )

    steps.step = 7
    places, means = drawn(steps._left, "points").sort_values("name"), drawn(steps._left, "means")
    own, other = (np.hypot(places.x - m.x, places.y - m.y) for m in means.itertuples())
    points = drawn(steps._right, "points").sort_values("name")
    assert points.ldac.to_numpy() == pytest.approx(1 / (1 + np.exp((other - own).to_numpy() / 2)))
    assert list(points.ldac > 0.5) == [False, True, False, True]
    assert list(points.farness > 0.99) == [False, False, True, True]
    assert list(points.name[points.kind == "global outlier"]) == ["R"]


def test_the_class_maps_lines_come_one_at_a_time():
    steps, shown = iw.widgets.Steps("class_map"), []
    for steps.step in (4, 5, 6, 7):
        spec = str(steps._right._spec["layer"])
        shown.append([words in spec for words in ("'datum': 0.5", "'tau'", "regions[2]")])
    assert shown == np.tri(4, 3, -1, bool).tolist()


def test_the_mosaics_scores_are_scikit_learns():
    steps = iw.widgets.Steps("mosaic")
    cells = drawn(steps._left, "cells")
    true, taken = np.repeat(cells.y, cells["count"]), np.repeat(cells.x, cells["count"])
    recalls = recall_score(true, taken, average=None)
    assert len(true) == 40
    assert [float(line.split()[-1]) for line in working(steps, 3)] == list(recalls)
    expected = [*f1_score(true, taken, average=None), f1_score(true, taken, average="macro")]
    said = [float(line.split()[-1]) for line in working(steps, 5)]
    assert said == pytest.approx([*expected, gmean(recalls)], abs=0.005)
    blocks = drawn(steps._right, "blocks").query("true == predicted")
    area = ((blocks.right - blocks.left) * (blocks.top - blocks.bottom)).sum()
    assert area == pytest.approx((true == taken).mean())
    steps.step = 6
    assert list(drawn(steps._right, "blocks").query("true == 'A'")["count"]) == [15, 3, 2]


def test_a_still_says_which_step_it_shows():
    assert "A confusion matrix counts the outcomes" in still(iw.widgets.Steps("mosaic"))


def test_an_unknown_story_lists_the_known_ones():
    with pytest.raises(ValueError, match="story must be one of 'ratio', 'class_map', 'mosaic'"):
        iw.widgets.Steps("farness")
