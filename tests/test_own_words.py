"""A lecturer's words, colours and captions in the widgets."""

import json
import re
from base64 import b64decode
from html import unescape

import ipywidgets
import pytest

import ifda_widgets as iw
from ifda_widgets import widgets as w
from ifda_widgets.explorer.status import Legend
from ifda_widgets.ui.base import Element
from ifda_widgets.ui.stills import still
from tests.widget_tools import choose, errors_on_screen, find, labelled, open_every_tab, send, walk

WEATHER = iw.datasets.load_weather()
_CYRILLIC = str.maketrans("abcdefghijklmnopqrstuvwxyz", "абцдефгхийклмнопщрстувшжыз")


def in_no_english(phrases):
    """Make up a language in which no Latin letter is left."""
    return {phrase: phrase.lower().translate(_CYRILLIC) for phrase in phrases}


def lesson(**look):
    state = w.State(WEATHER, "season", test=0.3, **look)
    kinds = w.DeltaSlider, w.OrthogonalityToggle, w.RowsToggle, w.Mosaic, w.ClassMap
    return state, ipywidgets.VBox([kind(state) for kind in kinds])


def sent(element):
    return element.get_state("content")["content"]


def test_a_still_of_a_lesson_has_no_english():
    words = in_no_english(w.phrases(lesson(captions=False)[1]))
    state, box = lesson(captions=False, words=words)
    state.update(delta=0.02, rows="train", map_class="Winter")
    html = still(box).partition("</style>")[2]
    pictures = [b64decode(svg).decode() for svg in re.findall(r'base64,([^"]*)"', html)]
    texts = re.findall(r'alt="([^"]*)"', html) + re.findall(r">([^<]+)<", html + "".join(pictures))
    assert len(pictures) == 2 and "шинтер" in " ".join(texts)
    assert re.findall("[A-Za-z]{2,}", unescape(" ".join(texts))) == []


@pytest.mark.parametrize(
    "settings",
    [{}, {"classifier": "qda"}, {"robust": True, "time": "date", "class_weight": {"Spring": 3}}],
    ids=["plain", "qda", "robust"],
)
def test_every_listed_phrase_is_accepted_and_replaced(settings):
    def whole(**look):
        explorer = iw.Explorer(WEATHER, "season", test=0.3, captions=False, **settings, **look)
        explorer.leave_out([WEATHER.index[0]])
        labelled(explorer, "More settings").value = True
        open_every_tab(explorer)
        return explorer, [each for each in walk(explorer) if isinstance(each, Element)]

    plain, elements = whole()
    words = in_no_english(w.phrases(ipywidgets.VBox(elements)))
    own, elements = whole(words=words)  # A key that matched nothing would warn, and so fail.
    assert errors_on_screen(own) == []
    for element in elements:
        content = sent(element)
        shown = [content.get(key) for key in ("title", "note", "label", "options", "header")]
        assert not re.search(
            "[A-Za-z]{2}", json.dumps(list(filter(None, shown)), ensure_ascii=False)
        )
    assert own.diagnostics.table.equals(plain.diagnostics.table)
    choose(own, "Rows shown", "Train")
    assert own.rows == "train"


def test_colours_reach_the_charts_and_the_legend_and_words_are_replaced_once():
    look = {"colours": {"Winter": "teal"}, "words": {"Winter": "Summer", "Summer": "Winter"}}
    explorer = iw.Explorer(WEATHER, "season", **look)
    params = sent(find(explorer, w.Mosaic))["params"]
    assert dict(zip(params["classes"], params["colours"], strict=True))["Summer"] == "teal"
    assert ["Summer", "teal"] in sent(find(explorer, Legend))["legend"]
    assert "teal" in find(explorer, w.Mosaic).chart.to_json()
    explorer.map_class = "Winter"
    assert "teal" in json.dumps(w.FarnessView(explorer).children[1].children[0].chart.to_dict())


def test_captions_hide_sentences_and_never_a_notice():
    state = w.State(iw.datasets.make_simulation("B", n=3000), "class", captions=False)
    state.leave_out([0])
    content = sent(w.CentreWidthPlane(state))
    assert content["sentence"] == "" and "terms" not in content
    assert all(notice in content["note"] for notice in ("drawn", "after edits", "simulated"))


def test_one_widget_can_add_words_and_its_neighbours_keep_theirs(tmp_path):
    state = w.State(WEATHER, "season", test=0.3, words={"Test": "Teste"})
    own = w.RowsToggle(state, words={"Train": "Treino"})
    assert sent(own)["options"] == ["Treino", "Teste"]
    assert sent(w.RowsToggle(state))["options"] == ["Train", "Teste"]
    pages = {"a": lambda: iw.Explorer(WEATHER, "season", words={"Present": "Ver"})}
    tabs = w.Tabs(pages | {"b": lambda: iw.Explorer(WEATHER, "season")})
    assert [sent(labelled(tabs.page(name), "Present"))["label"] for name in "ab"] == [
        "Ver",
        "Present",
    ]
    tabs.page("a").save(tmp_path / "work.ifda")
    opened = iw.Explorer.load(tmp_path / "work.ifda", words={"Present": "Mostrar"})
    assert sent(labelled(opened, "Present"))["label"] == "Mostrar"


def test_a_wrong_key_or_argument_names_the_right_one():
    with pytest.warns(iw.DataWarning, match="'Farnes', which matches no phrase.*is 'Farness'"):
        state = w.State(WEATHER, "season", words={"Farnes": "Afastamento"})
    with pytest.warns(iw.DataWarning, match="colours names 'Fall'"):
        w.Mosaic(state, colours={"Fall": "red"})
    with pytest.warns(iw.DataWarning, match="DeltaSlider has no argument description=.*words="):
        w.DeltaSlider(state, description="Peso")
    with pytest.warns(iw.DataWarning, match=r"value=.*State\(…, delta=0.1\)"):
        assert w.DeltaSlider(state, value=0.2).value == 1 / 12
    with pytest.warns(iw.DataWarning, match="hieght=. Did you mean height="):
        w.Mosaic(state, hieght=200)
    with pytest.raises(TypeError, match="Did you mean colours="):
        iw.Explorer(WEATHER, "season", colors={})
    with pytest.raises(TypeError, match=r"Steps has no argument storey=.* Did you mean story="):
        w.Steps(storey="ratio")
    with pytest.raises(TypeError, match="takes a widget"):
        w.phrases(state)
    assert w.DeltaSlider(state, layout={"width": "50%"}).layout.width == "50%"


def test_the_selection_menu_keeps_its_choice_only_while_it_is_true():
    state = w.State(WEATHER, "season")
    menu = w.SelectionChoice(state)
    choose(menu, "Selection", "Misclassified")
    wrong = int((state.model.predict(WEATHER) != WEATHER["season"]).sum())
    assert (menu.chosen, menu.content["count"]) == ("errors", f"{wrong} selected")
    state.delta = 0.25  # Other rows are wrong now.
    assert (menu.value, menu.content["count"]) == ([], f"{wrong} selected")
    send(w.Mosaic(state), "clear")
    assert (menu.chosen, menu.content["count"]) == ("none", "")
