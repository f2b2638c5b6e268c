"""What a published notebook records, and how its page reads. tests/browser drives such pages."""

import re

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output

import ifda_widgets as iw
from ifda_widgets.export.offline import OfflineHTML
from ifda_widgets.export.site.notebooks import notebook_page
from tests.browser.driver import write_notebook
from tests.test_publishing import recording_of

WATCH = iw.datasets.load_smartwatch()
PARTS = {"train": WATCH.query("person <= 5"), "test": WATCH.query("person > 5")}
CELLS = [
    """
import ipywidgets as W
import ifda_widgets as iw
from ifda_widgets import widgets as w
watch = iw.datasets.load_smartwatch()
state = w.State(watch.query("person <= 5"), "exercise", test=watch.query("person > 5"))
follows, stays = W.Label("follows"), W.Label("<stays>")
state.observe(lambda change: setattr(follows, "value", str(change.new)), "delta")
W.HBox([w.DeltaSlider(state), w.RowsToggle(state), w.OrthogonalityToggle(state), follows, stays])
""",
    "state.leave_out([watch.index[0]]); w.Status(state)",
    "state.undo(); out = W.Output()\nwith out: display(w.Status(state))",
    "W.Tab([out, W.IntSlider(7)])",
    "w.WhyThisClass(state)",
    "iw.compare(watch[['x', 'y']], watch['exercise']); w.Steps('mosaic')",
]


@pytest.mark.slow
def test_each_recorded_state_is_pythons(tmp_path):
    write_notebook(tmp_path / "lesson.ipynb", *CELLS)
    page = notebook_page(tmp_path / "lesson.ipynb")
    _, edited, unedited, steps = recording_of(page)
    for scene, left_out in ((edited, 1), (unedited, 0)):
        parts = PARTS | {"train": PARTS["train"].iloc[left_out:]}
        assert len(scene["states"]) == 4 * len(scene["axes"]["delta"]) >= 80
        for key, state in scene["states"].items():
            axes = scene["axes"].values()
            delta, way, part = (each[int(at)] for each, at in zip(axes, key.split(), strict=True))
            model = iw.IFDA(delta, orthogonality=way)
            model.fit(parts["train"][list("xyz")], parts["train"]["exercise"])
            report = model.diagnose(parts[part], parts[part]["exercise"])
            content = state["shown"][0]["content"]
            scores = dict(content["scores"])
            assert scores["Accuracy"] == f"{report.accuracy:.3f}"
            assert scores["Macro F1"] == f"{report.macro_f1:.3f}"
            assert (bool(content["edits"]), content["history"]) == (left_out, None)
    assert steps["axes"] == {"step": [1, 2, 3, 4, 5, 6]}
    text = re.sub("<script.*?</script>", "", page, flags=re.DOTALL)
    assert re.search(r"follows</div><p[^>]*>This is a fixed picture", text)
    assert re.search(r"&lt;stays&gt;</div></div>", text)
    assert "IntSlider: 7" in text and text.count("This is a fixed picture") == 3
    assert "%|" not in text and "<!--ifda-place" not in text
    assert len(page.encode()) < 10_000_000


def test_a_handed_in_page_keeps_its_folds_and_loses_what_leads_nowhere():
    stderr = (
        "/tmp/ipykernel_7/123.py:2: DataWarning: Two rows were dropped.\n  read()\n"
        "\rTuning  40%|████      | 00:01<00:02\r           \r"
    )
    bar = {"application/vnd.jupyter.widget-view+json": {}, "text/plain": "Tuning   5%|▌  | 00:00"}
    outputs = [new_output("stream", name="stderr", text=stderr), new_output("display_data", bar)]
    folded = {"jupyter": {"source_hidden": True}}
    cells = [
        new_markdown_cell("[Next](02_next.ipynb#top), [web](https://example.org/a.ipynb)"),
        new_code_cell("# <Open> later\nanswer = 41", metadata=folded, outputs=outputs),
        new_markdown_cell("## Key", metadata={"jp-MarkdownHeadingCollapsed": True}),
        new_markdown_cell("### Inside\nIt is 42."),
        new_markdown_cell("## After"),
    ]
    notebook = nbformat.from_dict(new_notebook(cells=cells))
    body = OfflineHTML().from_notebook_node(notebook)[0].partition("<body")[2]
    assert re.findall('href="([^"]*)"', body) == ["https://example.org/a.ipynb"] and "Next" in body
    assert "DataWarning: Two rows were dropped." in body
    assert not re.search(r"ipykernel|read\(\)|Tuning", body)
    code, section = re.findall("<details.*?</details>", body, re.DOTALL)
    assert "<summary>&lt;Open&gt; later" in code and "41" in code
    assert "It is 42." in section and "Key" not in section and "After" not in section
    assert notebook.cells[1].outputs[0].text == stderr
