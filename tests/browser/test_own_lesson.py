"""A lecturer's own lesson: published, in her words, and on a projector."""

import re
from pathlib import Path

import pytest
from playwright.sync_api import expect
from sklearn.metrics import confusion_matrix

import ifda_widgets as iw
from ifda_widgets.cli import main
from tests.browser.driver import Chart, Visitor, settle, showing, tab, write_notebook
from tests.test_own_words import in_no_english, lesson

pytestmark = pytest.mark.browser

MANUAL = (Path(__file__).parents[2] / "docs" / "lesson.md").read_text("utf-8")
WATCH = iw.datasets.load_smartwatch()
TRAIN, TEST = WATCH.query("person <= 5"), WATCH.query("person > 5")
EXPLORER = """
import ifda_widgets as iw
watch = iw.datasets.load_smartwatch()
iw.Explorer(watch.query("person <= 5"), "exercise", test=watch.query("person > 5"), delta=0)
"""
# This lists the texts that can be seen inside a node, each with the size of its letters.
TEXTS = """(root) => {
    const found = [];
    const nodes = document.createTreeWalker(root, NodeFilter.SHOW_TEXT);
    while (nodes.nextNode()) {
        const { data, parentElement: parent } = nodes.currentNode;
        if (!data.trim() || !parent.checkVisibility({ visibilityProperty: true })) continue;
        const range = document.createRange();
        range.selectNode(nodes.currentNode);
        const box = range.getBoundingClientRect();
        const matrix = parent.getScreenCTM?.();
        const scale = matrix ? Math.hypot(matrix.a, matrix.b) : parent.currentCSSZoom;
        const size = parseFloat(getComputedStyle(parent).fontSize) * scale;
        if (box.width) found.push({ text: data, size, top: box.top, bottom: box.bottom });
    }
    return found;
}"""
# This lists what the widgets show, on hover too, and what their charts draw.
ALL_WORDS = """() => {
    const drawn = (item) => [item.text, item.tooltip && Object.keys(item.tooltip),
        ...(item.items ?? []).map(drawn)];
    const plots = [...document.querySelectorAll(".ifda-plot")];
    const bodies = [...document.querySelectorAll(".ifda-body")];
    const hints = bodies.flatMap((body) => [...body.querySelectorAll("[title], [aria-label]")]);
    return [
        plots.map((plot) => drawn(plot.chart.view.scenegraph().root)),
        bodies.map((body) => body.innerText.replace("PNG", "").replace("SVG", "")),
        hints.map((node) => [node.title, node.getAttribute("aria-label")]),
    ].flat(Infinity).filter(Boolean).join(" ");
}"""


def published(folder, *cells, flags=()):
    write_notebook(folder / "lesson.ipynb", *cells)
    assert main(["publish", str(folder / "lesson.ipynb"), "--output", str(folder), *flags]) == 0
    return (folder / "index.html").as_uri()


@pytest.fixture(scope="module")
def manuals_lesson(tmp_path_factory):
    """The manual's lesson, and after it another state, some steps and an Explorer."""
    cells = re.findall(r"```python\n(.*?)```", MANUAL, re.DOTALL)[:2]
    other = """
days = w.State(iw.datasets.load_weather(), "season")
VBox([w.SelectionChoice(days), w.Silhouette(days)]) # This line is wider than a phone's screen.
"""
    return published(tmp_path_factory.mktemp("lesson"), *cells, other, "w.Steps('ratio')", EXPLORER)


def test_the_manuals_lesson_is_live_from_disk(page, manuals_lesson, picture):
    requests = []
    page.on("request", lambda request: requests.append(request.url))
    page.goto(manuals_lesson)
    controls, charts, other, steps, explorer = (
        page.locator(".ifda-place").nth(at) for at in range(5)
    )
    mosaic = Chart(charts, "Who is taken for whom?")
    controls.get_by_role("button", name="End points").click()
    for part, rows in (("Test", TEST), ("Train", TRAIN)):
        tab(controls, part)
        expect(mosaic.plot).to_have_attribute("data-stamp", f"0.25 uncorrelated {part.lower()}")
        predicted = iw.IFDA(0.25).fit(TRAIN[list("xyz")], TRAIN["exercise"]).predict(rows)
        counts = confusion_matrix(rows["exercise"], predicted)
        wrong = [b for b in mosaic.rows("blocks") if b["predicted"] not in (b["true"], "outlier")]
        assert sum(block["count"] for block in wrong) == counts.sum() - counts.trace()
        expect(charts).to_contain_text(f"Accuracy {counts.trace() / len(rows):.3f}")
    mosaic.click(0.95, 0.5)
    Chart(charts, "Class map").until("points", "rows => rows[0].true === 'Rowing'")
    picture(page)
    # The other states have heard nothing.
    expect(explorer.locator(".ifda-live-accuracy b")).to_have_text("61%")
    menu = other.get_by_role("combobox", name="Selection")
    expect(menu).to_have_value("0")
    for position in range(1, 8):
        menu.press("ArrowDown")
        expect(menu).to_have_value(str(position))
    winter = (iw.datasets.load_weather()["season"] == "Winter").sum()
    expect(other).to_contain_text(f"{winter} selected")
    steps.get_by_role("button", name="Next").click()
    words = iw.widgets.Steps("ratio")._steps[1].words
    expect(steps.locator(".ifda-step-words")).to_have_text(words)
    expect(explorer.get_by_text("Silhouettes")).to_be_hidden()
    explorer.get_by_role("button", name="More views").click()
    assert Chart(explorer, "Silhouettes").rows("bars")
    assert len(requests) == 1


def test_on_a_phone_code_scrolls_and_the_marks_can_be_tapped(browser, manuals_lesson, picture):
    phone = Visitor(browser, viewport={"width": 390, "height": 760}, has_touch=True, is_mobile=True)
    phone.page.goto(manuals_lesson)
    settle(phone.page)
    code = phone.page.locator(".highlight").nth(2)
    assert code.evaluate("(node) => { node.scrollLeft = 9999; return node.scrollLeft; }") > 200
    assert phone.page.evaluate("document.documentElement.scrollWidth") == 390
    for mark in phone.page.locator(".ifda-marks button").all():
        box = mark.bounding_box()
        assert min(box["width"], box["height"]) >= 24
        mark.tap()
        expect(mark).to_have_attribute("aria-pressed", "true")
    picture(phone.page)
    phone.close()
    assert phone.faults == []


@pytest.mark.parametrize("host", ["lab", "voila", "published"])
def test_a_lesson_can_show_no_english(page, host, tmp_path, picture):
    words = in_no_english(iw.widgets.phrases(lesson(captions=False)[1]))
    words["Stacked mosaic"] = "<и>'{0}\"$</и>"
    cell = f"""
import ipywidgets, ifda_widgets as iw
w = iw.widgets
state = w.State(iw.datasets.load_weather(), "season", test=0.3, captions=False, words={words})
controls = ipywidgets.HBox([w.DeltaSlider(state), w.RowsToggle(state)])
ipywidgets.VBox([controls, ipywidgets.HBox([w.Mosaic(state), w.ClassMap(state)])])
"""

    def drive():
        mosaic = Chart(page, "<и>")
        expect(page.get_by_text(words["Stacked mosaic"], exact=True)).to_be_visible()
        page.get_by_role("spinbutton").fill("1/100")
        page.get_by_role("spinbutton").press("Enter")
        tab(page, words["Train"])
        expect(mosaic.frame).to_contain_text("764")
        expect(page.get_by_role("slider")).to_have_attribute("aria-valuenow", "0.01")
        mosaic.click(0.9, 0.5)
        Chart(page, words["Class map"]).until("points", "rows => rows[0].true === 'шинтер'")
        settle(page)
        picture(page)
        assert re.findall("[A-Za-z]{2,}", page.evaluate(ALL_WORDS)) == []

    if host == "published":
        page.goto(published(tmp_path, cell, flags=["--no-code"]))
        drive()
        assert not re.search("[A-Za-z]{2}", re.sub("PNG|SVG", "", page.inner_text("body")))
    else:
        with showing(page, host, tmp_path, cell):
            drive()


def test_outputs_open_as_they_were_shown_and_no_control_is_dead(page, tmp_path):
    first = """
import ifda_widgets as iw
w = iw.widgets
state = w.State(iw.datasets.load_weather(), "season", ["temperature", "humidity"], delta=0)
display(w.DeltaSlider(state), w.TauChoice(state), w.ComponentsChoice(state), w.SolverChoice(state))
"""
    later = "state.delta = 0.25\ndisplay(w.Status(state), w.CentreWidthPlane(state))"
    page.goto(published(tmp_path, first, later))
    slider, tau, count, solver, status, plane = (
        page.locator(".ifda-place").nth(at) for at in range(6)
    )
    days = iw.datasets.load_weather()
    X, y = days[["temperature", "humidity"]], days["season"]
    expect(status).to_contain_text("δ = 0.25")
    expect(status).to_contain_text(f"Accuracy {iw.IFDA(0.25).fit(X, y).score(X, y):.3f}")
    slider.get_by_role("button", name="Uniform").click()
    expect(status).not_to_contain_text("δ =")
    expect(status).to_contain_text(f"Accuracy {iw.IFDA().fit(X, y).score(X, y):.3f}")
    tau.get_by_role("combobox").select_option("0.9")
    expect(status).to_contain_text("against 10% expected")
    for fixed in (count, solver):  # With τ, a menu of s would take too many states.
        expect(fixed).to_contain_text("Changing this needs Python.")
        expect(fixed.get_by_role("combobox")).to_have_count(0)
    expect(plane.get_by_role("combobox")).to_have_count(0)


def present(page, picture):
    page.get_by_role("button", name="Present").click()
    slide = page.locator(".ifda-presenting")
    shown = slide.locator('[data-slide="shown"]')
    expect(slide.get_by_role("status").last).to_have_text(re.compile(r"1 / (9|\d\d)"))
    titles = []
    for at in range(int(slide.locator(".ifda-slide-bar > span").inner_text().split()[-1])):
        expect(slide.locator(".ifda-slide-bar > span")).to_contain_text(f"{at + 1} /")
        expect(shown.locator(".ifda-frame > svg, .ifda-frame svg.marks").first).to_be_visible()
        settle(page)
        titles.append(shown.locator(".ifda-title").inner_text())
        picture(page, f"-{at}")
        texts = slide.evaluate(TEXTS)
        assert [each for each in texts if each["size"] < 21.9 or each["bottom"] > 1080] == []
        assert slide.evaluate("(node) => node.scrollHeight <= node.clientHeight + 1")
        page.keyboard.press("PageDown" if at % 2 else "ArrowRight")
    assert titles[:3] == ["Centre–width plane", "Stacked mosaic", "Class map"]
    assert len(set(titles)) == len(titles)
    slide.get_by_role("button", name="End points").click()
    expect(slide.locator(".ifda-live-accuracy b")).to_have_text("93%")
    page.keyboard.press("ArrowRight")
    mosaic = Chart(slide, "Stacked")
    expect(mosaic.plot).to_be_visible()
    settle(page)
    mosaic.click(0.15, 0.5)
    mosaic.until("blocks", "rows => rows[0].selected > 0")
    page.keyboard.press("Escape")
    expect(slide).to_have_count(0)
    expect(Chart(page, "Class map").plot.locator("canvas")).to_be_visible()


@pytest.mark.parametrize("host", ["lab", "voila", "report"])
def test_present_is_legible_from_the_back_row(page, host, tmp_path, picture):
    page.set_viewport_size({"width": 1920, "height": 1080})
    if host == "report":
        state = iw.widgets.State(TRAIN, "exercise", test=TEST, delta=0)
        (tmp_path / "report.html").write_text(state.to_html(progress=False), "utf-8")
        page.goto((tmp_path / "report.html").as_uri())
        present(page, picture)
    else:
        with showing(page, host, tmp_path, EXPLORER):
            settle(page)
            present(page, picture)


def test_where_full_screen_is_forbidden_present_fills_the_output(page, manuals_lesson, picture):
    page.add_init_script("Element.prototype.requestFullscreen = () => Promise.reject(Error('no'))")
    page.goto(manuals_lesson)
    page.get_by_role("button", name="Present").click()
    slide, output = page.locator(".ifda-presenting"), page.locator(".ifda-place").last
    expect(slide.locator('[data-slide="shown"] svg.marks')).to_be_visible()
    assert slide.bounding_box()["width"] == output.bounding_box()["width"]
    expect(slide).to_be_in_viewport(ratio=0.95)
    picture(page)
    page.keyboard.press("Escape")
    expect(slide).to_have_count(0)


def test_the_smartwatchs_first_screen_is_calm(page, tmp_path, picture):
    assert main(["publish", "smartwatch", "--output", str(tmp_path)]) == 0
    page.goto((tmp_path / "index.html").as_uri())
    plane = Chart(page, "Centre–width")
    settle(page)
    bottom = Chart(page, "Stacked").frame.evaluate("(node) => node.getBoundingClientRect().bottom")
    seen = " ".join(e["text"] for e in page.locator("body").evaluate(TEXTS) if e["top"] < bottom)
    assert "mirror" in seen and "apart" not in seen
    assert len(re.findall(r"\S*\w\S*", seen)) < 170
    plane.frame.get_by_role("button", name="Explain").click()
    expect(plane.frame.get_by_role("note")).to_contain_text("apart")
    picture(page)
