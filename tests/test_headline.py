"""Wherever the smartwatch's gain is the headline, the gain without the mirror stands beside it."""

from pathlib import Path

import pytest

import ifda_widgets as iw
from ifda_widgets.export.catalogue import app_named, card, run_here

ROOT = Path(__file__).parents[1]
DELTAS = [0, 0.01, 1 / 24, 1 / 12, 1 / 4]


def accuracies(readings):
    watch = iw.aggregate(readings, by=["person", "arm", "exercise", "window"])
    train = watch.query("person <= 5")
    test = watch.query("person > 5")
    models = [iw.IFDA(delta).fit(train[["x", "y", "z"]], train["exercise"]) for delta in DELTAS]
    return [model.score(test, test["exercise"]) for model in models]


@pytest.fixture(scope="module")
def curves():
    """The accuracy at each δ, as recorded and with the mirror undone."""
    readings = iw.datasets.load_smartwatch(microdata=True)
    undone = readings.assign(x=readings["x"].where(readings["arm"] == "right", -readings["x"]))
    return accuracies(readings), accuracies(undone)


def page(name):
    return " ".join((ROOT / name).read_text("utf-8").split())


def top_of_the_app():
    words = next(run_here(app_named("smartwatch"))).children[0]
    return " ".join(line for _, line in words.content["paragraphs"])


PLACES = {
    "README": lambda: page("README.md"),
    "manual": lambda: page("docs/data.md"),
    "app": top_of_the_app,
    "card": lambda: card(app_named("smartwatch"))["data"],
}


@pytest.mark.parametrize("place", PLACES)
def test_both_pairs_of_figures_are_given(place, curves):
    words = PLACES[place]()
    for curve in curves:
        assert f"from {curve[0]:.0%} to {max(curve):.0%}" in words


def test_the_manuals_table_has_both_curves(curves):
    for curve in curves:
        assert " | ".join(f"{accuracy:.3f}" for accuracy in curve) in page("docs/data.md")


def test_the_mirror_causes_most_of_the_gain(curves):
    recorded, undone = (max(curve) - curve[0] for curve in curves)
    assert 0 < undone < recorded / 2
