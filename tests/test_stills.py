"""Each widget's output carries a still picture."""

import inspect
import re
import sys
from types import SimpleNamespace

import ipywidgets
import pytest
from bs4 import BeautifulSoup
from IPython import InteractiveShell
from IPython.display import display
from IPython.utils.capture import capture_output
from traitlets.config import Config

import ifda_widgets as iw
from ifda_widgets import widgets as w
from ifda_widgets.common.messages import collecting
from ifda_widgets.ui import stills

WATCH = iw.datasets.load_smartwatch()


VIEW = "application/vnd.jupyter.widget-view+json"


@pytest.fixture
def outputs(monkeypatch):
    found = []
    monkeypatch.setattr(stills, "display", lambda data, **_: found.append(data))
    return found


@pytest.fixture
def shown(monkeypatch, tmp_path):
    """Return a function that displays a widget in a real IPython, and gives the outputs."""
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path))
    monkeypatch.setitem(sys.modules, "__main__", sys.modules["__main__"])  # IPython replaces it.
    InteractiveShell.instance(config=Config(HistoryManager={"enabled": False}))

    def show(widget):
        with capture_output() as captured:
            display(widget)
        return captured.outputs

    yield show
    InteractiveShell.clear_instance()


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


def test_stills_can_be_switched_off(shown, monkeypatch, count_calls):
    playground, pictures = w.MallowsPlayground(), count_calls(stills, "_picture")
    monkeypatch.setenv("IFDA_STILLS", "0")
    for widget in (playground, ipywidgets.VBox([playground])):
        assert [VIEW in output.data for output in shown(widget)] == [True]
    assert pictures == []
    monkeypatch.setenv("IFDA_STILLS", "1")
    assert len(shown(playground)) == 2
    monkeypatch.setenv("IFDA_STILLS", "off")
    with pytest.raises(ValueError, match=r"IFDA_STILLS is 'off'\. Set it to '0'"):
        playground._ipython_display_()


def test_a_box_of_the_users_own_gets_one_still(shown):
    state = w.State(WATCH[::4], "exercise", delta=0.25)
    row = ipywidgets.HBox([w.Mosaic(state), ipywidgets.Button()])
    box = ipywidgets.VBox([ipywidgets.Label("Mine"), w.DeltaSlider(state), row])
    widget, still = shown(box)
    assert widget.data[VIEW]["model_id"] == box.model_id
    page = BeautifulSoup(still.data["text/html"], "html.parser")
    assert "count = 0.25" in page.text
    assert [image["alt"][:7] for image in page.select("img")] == ["Stacked"]


def test_a_still_has_only_the_open_tab(shown):
    state = w.State(WATCH[::4], "exercise")
    tabs = ipywidgets.Tab([w.Mosaic(state), w.ClassMap(state), ipywidgets.Label()])
    tabs.selected_index = 1
    page = BeautifulSoup(shown(tabs)[1].data["text/html"], "html.parser")
    assert [image["alt"][:9] for image in page.select("img")] == ["Class map"]
    tabs.selected_index = 2
    assert len(shown(tabs)) == 1


def test_other_boxes_are_shown_as_before(shown):
    class Own(ipywidgets.VBox):
        def _ipython_display_(self):
            display("my own way")

    playground = w.MallowsPlayground()
    assert [VIEW in output.data for output in shown(ipywidgets.VBox([]))] == [True]
    assert [output.data for output in shown(Own([playground]))] == [{"text/plain": "'my own way'"}]
    assert len(shown(playground)) == 2


def test_a_box_names_the_widget_manager_that_colab_needs(shown, monkeypatch):
    colab = SimpleNamespace(_widgets=SimpleNamespace(_installed_url="manager.js"))
    colab.enable_custom_widget_manager = lambda: None
    monkeypatch.setitem(sys.modules, "google.colab.output", colab)
    playground = w.MallowsPlayground()
    for widget in (playground, ipywidgets.VBox([playground])):
        wanted = {"colab": {"custom_widget_manager": {"url": "manager.js"}}}
        assert shown(widget)[0].metadata[VIEW] == wanted


def test_names_stay_text():
    table = iw.datasets.make_simulation(n=20).replace({"class": {1: '"><i>$a$', 2: "<script>"}})
    state = w.State(table, "class")
    for widget in (w.RowTable(state), w.ClassChoice(state), w.ClassMap(state)):
        page = BeautifulSoup(stills.still(widget), "html.parser")
        assert len(page.select("i, script")) == 1  # The caption.
        assert not page.find(string=re.compile(r"\$a\$"))
    assert "simulated" in stills.still(w.RowTable(state))


@pytest.mark.notebooks
@pytest.mark.parametrize("name", sorted(set(w.__all__) - {"State", "Tabs", "Explorer", "phrases"}))
def test_every_widget_has_a_still(name):
    kind = getattr(w, name)
    if name == "MicrodataView":
        widget = kind(
            iw.datasets.load_smartwatch(microdata=True).iloc[:2000], by=["exercise", "window"]
        )
    elif name == "Steps":
        widget = kind("ratio")
    elif name == "SmartwatchHeading":
        widget = kind("A title", "Drag δ.", iw.datasets.load_smartwatch(microdata=True))
    elif name == "WifiRoom":
        with collecting():  # It may warn that the table is simulated.
            widget = kind(iw.Explorer(iw.datasets.load_wifi(fallback=True), "zone"))
    elif next(iter(inspect.signature(kind).parameters), "") == "state":
        widget = kind(w.State(WATCH[::4], "exercise", time="window"))
    else:
        widget = kind()
    page = BeautifulSoup(stills.still(widget), "html.parser")
    has_only_buttons = name in ("Tuner", "Exports")
    assert len(page.select(".ifda-still > *")) > 1 or has_only_buttons
