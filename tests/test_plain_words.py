"""The apps, the stories and the controls use the standard terms, and the same ones."""

import re

import pytest

import ifda_widgets as iw
from ifda_widgets.charts.glossary import GLOSSARY
from ifda_widgets.explorer.controls import DeltaSlider, SettingChoice
from ifda_widgets.export.catalogue import app_notebooks
from tests.test_resampler import made_up
from tests.test_steps import working


def test_the_story_names_each_rows_region_as_the_class_map_does():
    steps = iw.widgets.Steps("class_map")
    lines = working(steps, 7)
    names = [re.search("“(.*)”", line)[1] for line in lines]
    points = {point["name"]: point for point in steps._right._figure.records()["points"]}
    assert len(set(names)) == 4
    for line, name in zip(lines, names, strict=True):
        assert name in steps._right.content["params"]["regions"]
        assert ("Wrong" in name) == (points[line[0]]["ldac"] > 0.5)
        assert ("unusual" in name) == (points[line[0]]["farness"] > 0.99)


def test_a_distribution_is_not_called_a_law():
    slider = DeltaSlider(iw.widgets.State(made_up(), "kind", delta=0.1))
    texts = [path.read_text("utf-8") for path in app_notebooks().values()]
    texts += [*GLOSSARY, *GLOSSARY.values(), slider.content["law"]["name"]]
    assert [text for text in texts if re.search(r"\b(laws?|bell|wobble)\b", text)] == []


def test_the_robust_switch_is_explained():
    switch = SettingChoice(iw.widgets.State(made_up(), "kind"), "robust")
    [(_, words)] = switch.content["terms"]
    assert "A plain fit" in words
    assert "A robust fit" in words


@pytest.mark.parametrize("name", ["OrthogonalityToggle", "SolverChoice", "ComponentsChoice"])
def test_a_greyed_control_says_why(name):
    state = iw.widgets.State(made_up(), "kind", classifier="qda")
    control = getattr(iw.widgets, name)(state)
    assert control.unavailable_reason.startswith("IntervalQDA has no directions")
    state.classifier = "ifda"
    assert not control.unavailable_reason
