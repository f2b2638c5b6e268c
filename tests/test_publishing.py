"""The recorded report, and the folder of a static site. tests/browser drives the pages."""

import base64
import gzip
import json
import re

import ipywidgets
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

import ifda_widgets as iw
from ifda_widgets.cli import main
from ifda_widgets.explorer import view_list
from ifda_widgets.explorer.report.archive import Archive
from ifda_widgets.explorer.report.layout import report_html
from ifda_widgets.explorer.report.recording import record
from ifda_widgets.explorer.report.scene import LinkedScene
from ifda_widgets.ui.base import Group
from tests.browser.driver import write_notebook
from tests.widget_tools import open_every_tab, walk

TABLE = iw.datasets.make_simulation("B", n=60)
LAWS = [0, 1 / 24, 1 / 12, 1 / 8, 1 / 4]


def opened(packed):
    return json.loads(gzip.decompress(base64.b64decode(packed)))


def recording_of(page):
    """Return each scene of a page, with every shared piece in its place."""
    whole = opened(re.search(r'id="recording">([^<]*)', page)[1])

    def restored(value):
        if isinstance(value, dict) and "$piece" in value:
            return restored(whole["pieces"][value["$piece"]])
        if isinstance(value, dict):
            return {key: restored(inner) for key, inner in value.items()}
        return list(map(restored, value)) if isinstance(value, list) else value

    return [scene | scene.pop("plan") for scene in restored(whole["index"])]


def index_of(page):
    (scene,) = recording_of(page)
    return scene | {"deltas": scene["axes"]["delta"]}


def test_a_report_holds_the_named_laws_and_the_current_state_and_changes_nothing(monkeypatch):
    state, shares = iw.widgets.State(TABLE, "class", test=0.3, delta=0.0777), []
    state.selection = [3]
    before = state.snapshot
    state.to_html(live=False)  # The first chart of all opens the widget that carries Vega.
    channels = []
    monkeypatch.setattr(ipywidgets.Widget, "open", lambda widget: channels.append(widget))
    index = index_of(state.to_html(progress=shares.append))
    assert {*LAWS, 0.0777} < set(index["deltas"])
    assert index["start"] == {"delta": 0.0777, "orthogonality": "uncorrelated", "rows": "test"}
    assert len(index["states"]) == 4 * len(index["deltas"])
    assert (index["notice"], shares[-1], len(shares)) == ("", 1, len(index["deltas"]))
    assert state.snapshot is before
    assert channels == []  # Nothing is sent to the notebook.


def titles_in(page):
    """Return the titles of the charts and tables in a report."""
    whole = opened(re.search(r'id="recording">([^<]*)', page)[1])
    text = json.dumps(whole["pieces"], ensure_ascii=False)
    return set(re.findall(r'"title": "([^"]*)"', text))


def test_the_report_has_every_listed_view_that_needs_no_kernel(monkeypatch):
    class Echo(iw.widgets.Silhouette):
        def draw(self, figure, **more):
            super().draw(figure, title="A new view", **more)

    monkeypatch.setattr(view_list, "VIEWS", [*view_list.VIEWS, view_list.Listed(Echo, "New")])
    explorer = iw.Explorer(TABLE.assign(day=range(60)), "class", time="day")
    open_every_tab(explorer)
    on_screen = {getattr(widget, "content", {}).get("title") for widget in walk(explorer)} - {None}
    assert {"A new view", "Timeline", "Original space"} <= on_screen
    assert on_screen - {"ROC curve"} <= titles_in(explorer.to_html(progress=False))


def test_any_layout_is_recorded_in_the_states_that_its_controls_reach():
    state = iw.widgets.State(TABLE, "class", test=0.3)
    views = iw.widgets.RowsToggle, iw.widgets.ClassMap, iw.widgets.ClassMap
    scene = LinkedScene(state, Group("stack", *(view(state) for view in views)))
    index = index_of(f'id="recording">{record([scene])}')
    assert list(map(len, index["axes"].values())) == [1, 1, 2]
    assert [node["role"] for node in index["trees"][0]["children"]] == ["rows", "map", "map"]


def test_the_notes_can_be_read_with_scripts_off():
    page = iw.Explorer(TABLE, "class", priors=[0.9, 0.1]).to_html(live=False)
    assert "takes no priors, so they are unused" in re.search("<noscript>.*?</noscript>", page)[0]


def test_a_quick_report_holds_one_state():
    index = index_of(iw.Explorer(TABLE, "class", test=0.3).to_html(live=False))
    assert (list(index["states"]), index["axes"]["rows"]) == (["0 0 0"], ["test"])


def test_past_its_budget_a_report_records_fewer_states_and_says_so():
    page = report_html(iw.widgets.State(TABLE, "class", delta=0.2).snapshot, budget=1_220_000)
    index = index_of(page)
    assert len(page.encode()) < 1_220_000
    assert {0, 0.2, 0.25} <= set(index["deltas"])
    assert f"holds {len(index['deltas'])} of the usual 21 values" in index["notice"]


@given(arrays(float, 120, elements=st.floats(-1e6, 1e6) | st.integers(0, 9)), st.booleans())
def test_numbers_come_back_to_16_bits_and_whole_ones_exactly(column, whole):
    column, archive = column.round() if whole else column, Archive()
    stored = archive.store({"numbers": column.tobytes()})
    pieces = opened(archive.packed({}, len(archive)))["pieces"]

    def follow(value):
        return pieces[value["$piece"]] if "$piece" in value else value

    kept = follow(follow(stored)["numbers"])
    if "$bytes" in kept:
        found = np.frombuffer(base64.b64decode(kept["$bytes"]))
    else:
        levels = np.frombuffer(base64.b64decode(follow(kept["$levels"])["$bytes"]), "<u2")
        found = kept["low"] + kept["step"] * levels
    assert found == pytest.approx(column, rel=0, abs=0 if whole else np.ptp(column) / 1e5 + 1e-9)


@pytest.fixture
def publish(tmp_path, capsys):
    iw.write_intervals(TABLE, tmp_path / "simulated.csv")

    def run(*arguments):
        arguments = arguments or [
            tmp_path / "simulated.csv",
            "--target",
            "class",
            "--classifier",
            "qda",
        ]
        code = main(["publish", *map(str, arguments), "--output", str(tmp_path / "site")])
        return code, "".join(capsys.readouterr())

    return run


def test_a_site_replaces_its_own_pages_and_no_others(publish, tmp_path):
    page, other = tmp_path / "site" / "index.html", tmp_path / "site" / "notes.txt"
    page.parent.mkdir()
    other.write_text("mine")
    for _ in range(2):
        code, said = publish()
        assert code == 0
        assert "contain the rows' names and data" in said
    page.write_text(page.read_text("utf-8") + "edited", "utf-8")
    code, said = publish()
    assert code == 1
    assert "'index.html', which this command did not write" in said
    assert page.read_text("utf-8").endswith("edited")
    page.unlink()
    page.symlink_to(tmp_path / "elsewhere")
    assert publish()[0] == 1
    assert (other.read_text(), (tmp_path / "elsewhere").exists()) == ("mine", False)


def test_saved_work_and_a_notebook_each_give_one_page(publish, tmp_path):
    iw.Explorer(TABLE, "class", delta=0.2, classifier="qda").save(tmp_path / "work.ifda")
    assert publish(tmp_path / "work.ifda")[0] == 0
    page = tmp_path / "site" / "index.html"
    assert index_of(page.read_text("utf-8"))["start"]["delta"] == 0.2
    write_notebook(tmp_path / "lesson.ipynb", "print(6 * 7, 'days')")
    assert publish(tmp_path / "lesson.ipynb")[0] == 0
    assert "42 days" in page.read_text("utf-8")


def test_publish_names_what_is_wrong(publish, tmp_path):
    assert "Give --target" in publish(tmp_path / "simulated.csv")[1]
    assert "Leave out --delta" in publish("weather", "--delta", "0.1")[1]
    assert "Leave out --no-code" in publish("weather", "--no-code")[1]
    assert "one of the apps: smartwatch" in publish("wether")[1]
    assert not (tmp_path / "site").exists()


def test_the_scenes_of_one_page_share_its_budget():
    states = [iw.widgets.State(iw.datasets.load_weather(), "season") for _ in range(2)]
    scenes = [LinkedScene(s, iw.widgets.DeltaSlider(s), iw.widgets.Silhouette(s)) for s in states]
    states[1].update(variables=["humidity"])
    scenes[1].opening = states[1].snapshot
    recording = record(scenes, budget=300_000)
    assert len(recording) < 300_000
    for scene in recording_of(f'id="recording">{recording}'):
        assert 3 <= len(scene["states"]) < 20
        assert f"holds {len(scene['states'])} of the usual 20" in scene["notice"]
