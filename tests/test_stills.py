"""Each widget's output carries a still picture."""

import inspect
import re

import pytest
from bs4 import BeautifulSoup

import ifda_widgets as iw
from ifda_widgets import widgets as w
from ifda_widgets.widgets import stills

WATCH = iw.datasets.load_smartwatch()


@pytest.fixture
def outputs(monkeypatch):
    found = []
    monkeypatch.setattr(stills, "display", lambda data, **_: found.append(data))
    return found


def test_a_still_shows_the_state_in_which_it_was_displayed(outputs, count_calls):
    train, test = WATCH.query("person <= 5"), WATCH.query("person > 5")
    explorer, pictures = iw.Explorer(train, "exercise", test=test), count_calls(stills, "_picture")
    explorer.delta = 0.25
    explorer._ipython_display_()
    widget, still = outputs
    assert "application/vnd.jupyter.widget-view+json" in widget
    page = BeautifulSoup(still["text/html"], "html.parser")
    for words in ("when this cell was run", "count = 0.25", "93% right", "1.41 Fisher ratio"):
        assert words in page.text
    assert "Arm raise taken for Row: 11" in page.select("img")[1]["alt"]
    explorer.delta = 0
    assert (len(pictures), len(outputs)) == (3, 2)


def test_an_app_makes_no_still(outputs, monkeypatch):
    monkeypatch.setenv("VOILA_KERNEL_ID", "any")
    w.MallowsPlayground()._ipython_display_()
    assert len(outputs) == 1


def test_names_stay_text():
    table = iw.datasets.make_simulation(n=20).replace({"class": {1: '"><i>$a$', 2: "<script>"}})
    state = w.State(table, "class")
    for widget in (w.RowTable(state), w.ClassChoice(state), w.ClassMap(state)):
        page = BeautifulSoup(stills.still(widget), "html.parser")
        assert len(page.select("i, script")) == 1  # The caption.
        assert not page.find(string=re.compile(r"\$a\$"))
    assert "simulated" in stills.still(w.RowTable(state))


@pytest.mark.notebooks
@pytest.mark.parametrize("name", sorted(set(w.__all__) - {"State", "Tabs", "Explorer"}))
def test_every_widget_has_a_still(name):
    kind = getattr(w, name)
    if name == "MicrodataView":
        widget = kind(
            iw.datasets.load_smartwatch(microdata=True).iloc[:2000], by=["exercise", "window"]
        )
    elif name == "Steps":
        widget = kind("ratio")
    elif next(iter(inspect.signature(kind).parameters), "") == "state":
        widget = kind(w.State(WATCH[::4], "exercise", time="window"))
    else:
        widget = kind()
    page = BeautifulSoup(stills.still(widget), "html.parser")
    has_only_buttons = name in ("Tuner", "Exports")
    assert len(page.select(".ifda-still > *")) > 1 or has_only_buttons
