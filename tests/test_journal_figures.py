"""Static charts in a user's own colours and words, with named rows. The rows are simulated."""

import html
import io
import re

import altair as alt
import numpy as np
import pytest

import ifda_widgets as iw
from ifda_widgets.charts.static import to_svg
from ifda_widgets.charts.style import PALETTE
from ifda_widgets.charts.words import Words
from tests.test_out_of_fold import simulated

c = iw.charts
X, y = simulated(46)
MODEL = iw.IFDA(n_components=2).fit(X, y)
REPORT = MODEL.diagnose(X, y)
OF_ROWS = {
    "class_map": lambda **k: c.class_map(REPORT, "a", **k),
    "farness": lambda **k: c.farness(REPORT, **k),
    "silhouette": lambda **k: c.silhouette(REPORT, **k),
    "errors_by": lambda **k: c.errors_by(REPORT, X["noise"], **k),
    "rectangles": lambda **k: c.rectangles(X, y, **k),
    "pairs": lambda **k: c.pairs(X, y, **k),
    "projection": lambda **k: c.projection(MODEL, X, y, **k),
    "centre_width_plane": lambda **k: c.centre_width_plane(MODEL, X, y, **k),
    "timeline": lambda **k: c.timeline(MODEL, X, y, np.arange(46), **k),
}
OF_CLASSES = OF_ROWS | {
    "mosaic": lambda **k: c.mosaic(REPORT, **k),
    "explanation": lambda **k: c.explanation(MODEL, X[:1], **k),
}
QUICK = {"deltas": [0, 0.1], "n_components": [1], "cv": 2, "progress": False}
EVERY = OF_CLASSES | {
    "coefficients": lambda **k: c.coefficients(MODEL, **k),
    "importance": lambda **k: c.importance(iw.importance(MODEL, X, y, cv=2), **k),
    "tuning": lambda **k: c.tuning(iw.IFDACV(**QUICK).fit(X, y), **k),
    "comparison": lambda **k: c.comparison(iw.compare(X, y, **QUICK), **k),
    "simulation": lambda **k: c.simulation(
        iw.simulation_study(["A"], replications=2, progress=False), **k
    ),
}


def svg(chart):
    return to_svg(chart.to_dict(validate=False))


def text(chart):
    return html.unescape(" ".join(re.sub("<[^>]+>", " ", svg(chart)).split()))


def test_no_chart_is_left_out():
    assert set(EVERY) == set(c.__all__)


@pytest.mark.parametrize("name", EVERY)
def test_every_chart_takes_words_and_captions(name):
    plain = EVERY[name]()
    first = plain.hconcat[0] if name == "explanation" else plain
    own = "<b>largura</b> 'width' \"{x}\" + datum"
    chart = EVERY[name](words={first.title["text"]: own}, captions=False, colours={"a": "teal"})
    chart.to_dict()  # It is valid Vega-Lite.
    assert own in text(chart)
    sentence = first.to_dict(validate=False).get("description", "")
    assert sentence[:25] not in text(chart) or name in ("pairs", "simulation")


@pytest.mark.parametrize("name", OF_CLASSES)
def test_a_class_takes_its_own_colour_or_a_grey(name):
    picture = svg(OF_CLASSES[name](colours={"a": "#1b9e77"}))
    assert "#1b9e77" in picture and PALETTE[1] in picture and PALETTE[0] not in picture
    grey = OF_CLASSES[name](colours="greyscale")
    grey.to_dict()
    assert not {*PALETTE[:2]} & set(re.findall("#[0-9a-f]{6}", svg(grey)))


def test_in_greyscale_the_classes_differ_in_shape_or_dashes():
    points = re.findall(
        r'<path [^>]*d="(M[^"]+)"[^>]*fill="(#191919|#c8c8c8)"[^>]*stroke-width="0.5"',
        svg(c.farness(REPORT, colours="greyscale")),
    )
    shapes = {fill: {path for path, own in points if own == fill} for _, fill in points}
    assert len(shapes) == 2 and not set.intersection(*shapes.values())
    outlines = svg(c.rectangles(X, y, colours="greyscale"))
    assert {"1,0", "6,3"} <= set(re.findall('stroke-dasharray="([^"]+)"', outlines))


def test_axes_legends_and_corners_are_renamed():
    words = {
        "Farness": "Afastamento",
        "Right and typical": "Certo e típico",
        "global outlier": "atípico",
        "Class map of {}": "Mapa de {}",
        "a": "carvalho",
    }
    shown = text(c.class_map(REPORT, "a", words=words, captions=False))
    assert all(
        each in shown for each in ("Afastamento", "Certo e típico", "atípico", "Mapa de carvalho")
    )
    assert not any(phrase in shown for phrase in list(words)[:3])
    assert "Lugar (m)" in text(c.pairs(X, y, words={"place": "Lugar (m)"}))


def test_numbers_keep_their_places_in_a_phrase():
    words = Words({"{} of {} drawn at random": "de {1}, só {0}", "Direction {}": "Direção {}"})
    assert words.say("40 of 1,092 drawn at random · Direction 2") == "de 1,092, só 40 · Direção 2"


def test_what_matches_nothing_is_named():
    with pytest.warns(iw.DataWarning, match="'Farnes', which matches no phrase.* is 'Farness'"):
        c.class_map(REPORT, "a", words={"Farnes": "x"})
    c.mosaic(REPORT, words={"Farness": "x", "{} test rows": "y"})  # Other charts have these.
    with pytest.warns(iw.DataWarning, match="colours names 'oak', but the classes are 'a', 'b'"):
        c.mosaic(REPORT, colours={"oak": "red"})
    with pytest.raises(TypeError, match="Did you mean colours="):
        c.mosaic(REPORT, colors={"a": "red"})
    with pytest.raises(ValueError, match="The colour of 'a' is 'rde'"):
        c.mosaic(REPORT, colours={"a": "rde"})
    with pytest.raises(ValueError, match="annotate names 'r99', which is no row"):
        c.farness(REPORT, annotate=["r1", "r99"])
    with pytest.warns(iw.DataWarning, match="1 row of another class"):
        c.class_map(REPORT, "a", annotate="r1")


@pytest.mark.parametrize("name", OF_ROWS)
def test_rows_are_all_drawn_or_else_counted_under_any_title(name):
    assert "drawn" not in text(OF_ROWS[name]())
    thinned = OF_ROWS[name](max_rows=5, annotate=["r44"], captions=False)
    for title in ("Mine", "", alt.Title("Mine", subtitle="Also mine")):
        shown = text(thinned.properties(title=title))
        assert "r44" in shown and len(re.findall(r" of (46|23) drawn", shown)) == 1
    assert len(re.findall(" drawn", text(thinned | thinned.properties(title="Mine")))) == 2


def test_a_static_chart_draws_up_to_200_rows_or_all_on_request():
    def drawn(n, **options):
        return len(c.rectangles(*simulated(n), **options).layer[0].data["values"])

    assert [drawn(200), drawn(201), drawn(201, max_rows=None)] == [200, 40, 201]


def test_simulated_and_edited_rows_stay_labelled():
    state = iw.widgets.State(iw.datasets.make_simulation(n=40), "class")
    state.leave_out([0])
    chart = c.mosaic(state.diagnostics, captions=False, words={"simulated": "simuladas"})
    assert "after edits, simuladas" in text(chart.properties(title="Mine"))


def test_pairs():
    chart = c.pairs(X, y)
    assert [len(row.hconcat) for row in chart.vconcat] == [1, 2]
    box = next(b for b in chart.vconcat[1].hconcat[1].layer[0].data["values"] if b["name"] == "r3")
    assert (box["left"], box["top"]) == pytest.approx(
        (X["spread"]["r3"].left, X["noise"]["r3"].right)
    )
    with pytest.raises(ValueError, match="2 to 8 variables; got 1"):
        c.pairs(X[["place"]], y)


def saved(chart, kind):
    chart.save(file := io.BytesIO(), kind)
    return file.getvalue()


def test_a_pdf_has_its_fonts_inside():
    content = saved(c.mosaic(REPORT), "pdf")
    assert content.startswith(b"%PDF") and b"/FontFile" in content


def test_a_missing_font_gets_a_warning_and_the_text_stays():
    chart = c.mosaic(REPORT)
    present = saved(chart.configure(font="Liberation Sans"), "png")
    with pytest.warns(iw.DataWarning, match="The font 'No Such Serif' is not installed"):
        assert saved(chart.configure(font="No Such Serif"), "png") == present
