"""The Explorer, driven under real Voilà and real JupyterLab."""

import re

import pytest
from playwright.sync_api import expect

import ifda_widgets as iw
from tests.browser.driver import Chart, download, lab_menu, more_settings, settle, showing, tab
from tests.problems import reference

pytestmark = pytest.mark.browser
both_hosts = pytest.mark.parametrize("host", ["voila", "lab"])

# The label shows what Python holds, and the button sets the selection from Python.
CARDS = """
import ipywidgets, ifda_widgets as iw
cards = iw.datasets.load_credit_card()
explorer = iw.Explorer(cards, "user", ["Food", "Gas"], delta=1/24, tau=0.95)
echo, button, fits = ipywidgets.Label(), ipywidgets.Button(description="Select July"), []
def show(change):
    fits.append(change)
    e = explorer
    echo.value = f"Python: {e.delta:.3f} {e.orthogonality} {e.selection} #{len(fits)}"
explorer.observe(show, ["delta", "orthogonality", "selection"])
button.on_click(lambda _: setattr(explorer, "selection", ["User 1, Jul"]))
"""
SHOW = "ipywidgets.VBox([explorer, echo, button])"


def assert_all_in_view(page):
    page.locator(".ifda-explorer").evaluate("node => node.scrollIntoView()")
    for part in page.locator(".ifda-top, .ifda-bar, .ifda-chart:visible").all():
        expect(part).to_be_in_viewport(ratio=0.99)
    overflow = """hosts => hosts.filter(
        (h) => h.scrollWidth > h.clientWidth + 1 || h.scrollHeight > h.clientHeight + 8
    ).length"""
    assert page.locator(".ifda-plot").evaluate_all(overflow) == 0


@both_hosts
def test_the_slider_the_toggle_and_both_links(page, host, cards, tmp_path, picture):
    X, y = cards[["Food", "Gas"]], cards["user"]
    with showing(page, host, tmp_path, CARDS, SHOW):
        ratios, python = page.locator(".ifda-ratio"), page.get_by_text(re.compile(r"^Python: \d"))
        mosaic, class_map, plane = (
            Chart(page, title) for title in ("Stacked", "Class map", "Centre–width")
        )
        expect(page.locator(".ifda-live-accuracy b")).to_have_text("86%")
        expect(page.locator(".ifda-live-ratio b")).to_have_text("2.58")
        Chart(page, "Accuracy against").until("curve", "rows => rows.at(-1)?.delta === 0.25")
        settle(page)
        assert_all_in_view(page)
        picture(page)
        more_settings(page)
        expect(ratios).to_have_text([f"{r:.3f}" for r in reference("credit_card")["ratios"]])

        mosaic.click(0.5, 0.75)  # User 2's months that went to User 1.
        expect(python).to_contain_text("['User 2, Apr', 'User 2, May']")
        expect(page.locator(".ifda-lit th")).to_have_text(["User 2, May", "User 2, Apr"])
        class_map.until(
            "points", "rows => rows[0].true === 'User 2' && rows.filter(r => r.lit).length === 2"
        )
        plane.until("points", "rows => rows.filter(r => r.lit).length === 2")

        class_map.drag((0.1, 0.98), (3.9, 0.5))  # All of User 2's errors.
        mosaic.until(
            "blocks", "rows => rows.filter(r => r.selected).map(r => r.selected).join() === '2,2'"
        )
        point = next(row for row in class_map.rows("points") if row["name"] == "User 2, May")
        page.mouse.move(*class_map.at(point["x"], point["ldac"]))
        expect(page.locator("#vg-tooltip-element")).to_contain_text("User 2, May")
        picture(page, "-selected")

        slider = page.get_by_role("slider", name="δ")
        slider.scroll_into_view_if_needed()
        canvas, box = mosaic.plot.locator("canvas").element_handle(), slider.bounding_box()
        page.mouse.move(box["x"] + box["width"] / 6, box["y"] + 10)
        page.mouse.down()
        page.mouse.move(box["x"] + box["width"] + 20, box["y"] + 10, steps=10)
        page.mouse.up()
        expect(ratios).to_have_text([f"{r:.3f}" for r in iw.IFDA(0.25).fit(X, y).ratios_])
        expect(page.locator(".ifda-law")).to_have_text("End points")
        page.get_by_role("radio", name="Uncorrelated").press("ArrowRight")
        expect(ratios).to_have_text(
            [f"{r:.3f}" for r in iw.IFDA(0.25, orthogonality="usual").fit(X, y).ratios_]
        )
        slider.press("ArrowLeft")
        expect(python).to_contain_text("0.245 usual")
        expect(page.locator(".ifda-lit")).to_have_count(4)
        assert canvas.evaluate("node => node.isConnected"), "the chart was rebuilt, which flickers"

        before = int(python.inner_text().split("#")[1])
        slider.evaluate(
            """async (input) => {
                for (let step = 1; step <= 50; step++) {
                    input.value = step / 200;
                    input.dispatchEvent(new Event("input"));
                    await new Promise((resolve) => setTimeout(resolve));
                }
            }"""
        )
        expect(python).to_contain_text("0.062 usual")
        tab(page, "Ratio against δ")
        Chart(page, "Ratio against").until("now", "rows => rows[0].delta === 0.0625")
        expect(slider).to_have_attribute("aria-valuenow", "0.0625")
        assert int(python.inner_text().split("#")[1]) - before < 50

        page.get_by_role("button", name="Select July").click()
        expect(page.locator(".ifda-lit th")).to_have_text(["User 1, Jul"])

        page.locator("summary").click()
        page.get_by_role("checkbox", name="Food").uncheck()
        expect(ratios).to_have_count(1)
        page.get_by_role("checkbox", name="Gas").click()
        expect(page.locator(".ifda-error:visible")).to_have_text(
            "Choose at least one variable, and each only once."
        )
        expect(page.get_by_role("checkbox", name="Gas")).to_be_checked()
        expect(ratios).to_have_count(1)
        if host == "lab":
            lab_menu(page, "Settings", "Theme", "JupyterLab Dark")
            expect(page.locator("body")).to_have_attribute("data-jp-theme-light", "false")
            page.wait_for_function(
                "host => host.chart.values.paper === '#111111'", arg=mosaic.plot.element_handle()
            )
            expect(page.locator("#jupyterlab-splash")).to_have_count(0)
        settle(page)
        picture(page, "-refused")


WEATHER = """
import ifda_widgets as iw
weather = iw.datasets.load_weather()[::4]
iw.Explorer(weather, "season", ["temperature", "humidity", "pressure"], test=0.3, time="date")
"""


@pytest.mark.quick
def test_every_tab_and_download(page, tmp_path, picture):
    weather = WEATHER.replace(', time="date"', "")
    page.set_viewport_size({"width": 1366, "height": 1150})
    with showing(page, "voila", tmp_path, weather):
        headline, ratio = page.locator(".ifda-live-accuracy"), page.locator(".ifda-live-ratio")
        expect(headline).to_contain_text("on 82 test rows")
        expect(ratio).to_contain_text("Fisher ratio")
        before = ratio.text_content()
        page.get_by_role("slider", name="δ").press("End")
        expect(ratio).not_to_have_text(before)
        tab(page, "Train")
        expect(headline).to_contain_text("on 191 training rows")
        page.get_by_label("Selection").select_option("Misclassified")
        expect(page.locator(".ifda-lit")).to_have_count(8)

        row = page.locator(".ifda-table tbody button").nth(2)
        row.click()
        Chart(page, f"Why this class? {row.inner_text()}")
        settle(page)
        picture(page, "-why")

        tab(page, "Variables")
        assert Chart(page, "Coefficients").plot.get_attribute("aria-label")
        tab(page, "Rectangles")
        original = Chart(page, "Original")
        original.frame.get_by_label("Up").select_option("pressure")
        original.until("boxes", "rows => rows[0].top > 900")
        picture(page, "-rectangles")

        tab(page, "Farness")
        Chart(page, "Silhouettes").drag((0, 0.5), (0.99, 0.5))
        Chart(page, "Farness").until(
            "points", "rows => rows.every(r => !!r.lit === (r.true === r.predicted))"
        )
        picture(page, "-farness")

        tab(page, "Tune")
        page.get_by_role("button", name="Tune").click()
        heat_map = Chart(page, "Cross-validated")
        heat_map.click(20, 0)
        expect(page.get_by_role("spinbutton", name="δ")).to_have_value("0.2")
        more_settings(page)
        expect(page.locator(".ifda-ratio")).to_have_count(1)
        heat_map.until("cells", "rows => rows.some(r => r.now && r.x === 20)")
        picture(page, "-tune")

        tab(page, "Compare")
        page.get_by_role("button", name="Compare").click()
        assert len(Chart(page, "Classifiers on").rows("folds")) == 5 * 12
        picture(page, "-compare")

        tab(page, "Export")
        _, csv = download(page, page.get_by_role("button", name="CSV, all rows").click)
        assert len(csv.splitlines()) == 274
        page.get_by_role("button", name="Show Python code").click()
        expect(page.locator(".ifda-code")).to_contain_text("delta=0.2, n_components=1")
        assert download(page, page.get_by_role("button", name="HTML report").click)[1].startswith(
            b"<!DOCTYPE"
        )
        save = Chart(page, "Stacked").frame.get_by_label("Save the chart")
        assert download(page, lambda: save.select_option("PNG"))[1].startswith(b"\x89PNG")
        name, svg = download(page, lambda: save.select_option("SVG"))
        assert name == "stacked-mosaic.svg"
        assert b"191 training rows" in svg
        picture(page, "-export")
        expect(page.locator(".ifda-error:visible")).to_have_count(0)


QUADRATIC = """
import ifda_widgets as iw
watch = iw.datasets.load_smartwatch()
iw.Explorer(watch.query("person <= 5"), "exercise", test=watch.query("person > 5"), groups="person")
"""


@both_hosts
def test_the_quadratic_classifier(page, host, tmp_path, picture):
    watch = iw.datasets.load_smartwatch()
    train, test = watch.query("person <= 5"), watch.query("person > 5")
    model = iw.IntervalQDA().fit(train[["x", "y", "z"]], train["exercise"])
    page.set_viewport_size({"width": 1366, "height": 1500})
    with showing(page, host, tmp_path, QUADRATIC):
        more_settings(page)
        tab(page, "IntervalQDA")
        accuracy = page.locator(".ifda-live-accuracy b")
        expect(accuracy).to_have_text(f"{model.score(test, test['exercise']):.0%}")
        expect(page.get_by_text("IntervalQDA has no δ: it learns")).to_be_visible()
        expect(page.get_by_text("IntervalQDA has no δ, so there is no curve")).to_be_visible()
        row = page.locator(".ifda-table tbody button").first
        row.click()
        Chart(page, "Why this class?").until("bars", "rows => rows[0].direction === 'x'")
        settle(page)
        picture(page)
        tab(page, "Variables")
        expect(page.get_by_text("and so no coefficients")).to_be_in_viewport()
        tab(page, "IFDA")
        expect(accuracy).to_have_text("89%")
        Chart(page, "Coefficients").until("bars", "rows => rows.length === 9")
        page.get_by_role("button", name="End points").click()
        expect(accuracy).to_have_text("93%")
        expect(page.locator(".ifda-error:visible, .ifda-unavailable:visible")).to_have_count(0)


HOSTILE = r"""
import ipywidgets, ifda_widgets as iw
table = iw.datasets.make_simulation("B", n=60)
names = ["<img src=x onerror=alert(1)>", "it's \\ \"a.b\""]
table = table.rename(columns={"x1": names[0], "x2": names[1]})
table = table.replace({"class": {1: names[0], 2: names[1]}})
table.index = [f"<b>{j}</b>" for j in range(60)]
first, second = iw.Explorer(table, "class"), iw.Explorer(table, "class")
state = iw.widgets.State(table, "class")
small = ipywidgets.HBox([iw.widgets.DeltaSlider(state), iw.widgets.Mosaic(state)])
small.add_class("small")
ipywidgets.VBox([small, first, second])
"""


@both_hosts
def test_widgets_are_independent_and_names_stay_text(page, host, tmp_path, picture):
    with showing(page, host, tmp_path, HOSTILE):
        first, second = (page.locator(".ifda-explorer").nth(j) for j in (0, 1))
        ratios = [each.locator(".ifda-live-ratio b") for each in (first, second)]
        untouched = ratios[1].inner_text()
        first.get_by_role("button", name="End points").click()
        expect(ratios[0]).not_to_have_text(untouched)
        Chart(first, "Stacked").click(0.25, 0.1)
        expect(first.locator(".ifda-lit").first).to_contain_text("<img src=x")
        tab(first, "Rectangles")
        expect(Chart(first, "Original").frame).to_contain_text("Along <img src=x")
        expect(ratios[1]).to_have_text(untouched)
        expect(second.locator(".ifda-lit")).to_have_count(0)
        expect(
            page.locator(".ifda img, .ifda td b, .ifda th b, .ifda-error:visible")
        ).to_have_count(0)

        small = page.locator(".small")
        mosaic = Chart(small, "Stacked")
        small.get_by_role("button", name="Point", exact=True).click()
        expect(mosaic.plot).to_have_attribute("data-stamp", "1")
        assert min(part.bounding_box()["width"] for part in small.locator(".ifda").all()) > 280
        picture(page)


# On a busy machine JupyterLab first gives up on the widget, which is then drawn again.
@pytest.mark.parametrize("known_faults", [["widget model not found"]], ids=[""])
def test_the_page_can_be_reloaded_in_lab(page, tmp_path):
    with showing(page, "lab", tmp_path, WEATHER):
        page.get_by_role("button", name="End points").click()
        expect(page.locator(".ifda-law")).to_have_text("End points")
        lab_menu(page, "File", "Save Notebook")
        expect(page.locator(".lm-TabBar-tab.jp-mod-dirty")).to_have_count(0)
        page.reload()
        expect(page.locator(".ifda-law")).to_have_text("End points")
        page.get_by_role("button", name="Point", exact=True).click()
        Chart(page, "Accuracy against").until("now", "rows => rows[0].delta === 0")


def test_a_chart_saved_as_html_needs_no_network(page, tmp_path):
    table = iw.datasets.make_simulation(n=20).replace({"class": {1: "</script>", 2: "b"}})
    iw.charts.rectangles(table[["x1", "x2"]], table["class"]).save(tmp_path / "chart.html")
    page.goto((tmp_path / "chart.html").as_uri())
    expect(page.locator("#chart")).to_contain_text("Simulated data")
    expect(page.locator("#chart")).to_contain_text("</script>")
