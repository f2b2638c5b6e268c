"""VS Code's own notebook editor, from code-server.

Its Jupyter extension cannot be installed here, so ``stand_in.js`` draws the widgets in its place.
The frame, the outputs' layout, the themes and the drawing of the still are VS Code's.
"""

import json
import os
import sys

import nbformat
import pytest
from playwright.sync_api import expect

from tests.browser.driver import free_port, running
from tests.browser.hosts import checks
from tests.browser.hosts.stand_in import VIEW, kernel_of, stand_in_script

pytestmark = pytest.mark.hosts

RENDERER = """
(0, eval)(SCRIPT);
const manager = standInManager(CHANNELS);
export const activate = () => ({
  async renderOutputItem(item, element) {
    const { model_id, paper } = item.json();
    const box = element.appendChild(document.createElement("div"));
    box.style.background = paper ?? "";
    await (await manager).show(model_id, box);
  },
});
"""


def write_extension(folder, script, channels):
    folder.mkdir(parents=True)
    renderer = {"id": "widgets", "displayName": "Widgets", "entrypoint": "renderer.js"}
    package = {"name": "stand-in", "publisher": "tests", "version": "1.0.0"}
    package["engines"] = {"vscode": "^1.80.0"}
    package["contributes"] = {"notebookRenderer": [renderer | {"mimeTypes": [VIEW]}]}
    package["contributes"]["views"] = {"explorer": [{"id": "stand-in", "name": "Stand-in"}]}
    (folder / "package.json").write_text(json.dumps(package))
    code = RENDERER.replace("CHANNELS", json.dumps(channels)).replace("SCRIPT", json.dumps(script))
    (folder / "renderer.js").write_text(code)


def write_settings(folder):
    settings = {"workbench.colorTheme": "Light Modern", "workbench.startupEditor": "none"}
    settings["workbench.secondarySideBar.defaultVisibility"] = "hidden"
    settings |= {"chat.disableAIFeatures": True, "extensions.ignoreRecommendations": True}
    settings["remote.autoForwardPorts"] = False
    (folder / "User").mkdir(parents=True, exist_ok=True)
    (folder / "User" / "settings.json").write_text(json.dumps(settings))


def test_the_explorer(page, program, tmp_path, picture):
    page.set_viewport_size({"width": 1366, "height": 1000})
    data, extensions = tmp_path / "data", tmp_path / "extensions"
    work = tmp_path / "course" / "work.ipynb"
    work.parent.mkdir()
    with kernel_of(sys.executable, tmp_path) as kernel:
        explorer = kernel.run(checks.EXPLORER)
        # The Jupyter extension puts white behind a widget, in a dark theme too.
        on_white = kernel.run("iw.widgets.Ratios(explorer)")
        on_white.outputs[0].data[VIEW]["paper"] = "white"
        nbformat.write(nbformat.v4.new_notebook(cells=[on_white, explorer]), work)
        script = stand_in_script(program, sys.prefix)
        write_extension(extensions / "tests.stand-in-1.0.0", script, kernel.channels)
        write_settings(data)

        programs, port = program("code-server") / "bin", free_port()
        command = [programs / "code-server", "--auth=none", f"--bind-addr=127.0.0.1:{port}"]
        command += ["--disable-telemetry", "--disable-update-check", "--disable-workspace-trust"]
        command += [f"--user-data-dir={data}", f"--extensions-dir={extensions}"]
        environment = {"EXTENSIONS_GALLERY": "{}", "XDG_CONFIG_HOME": str(data), "HOME": str(data)}
        environment["PATH"] = os.pathsep.join([str(programs), os.environ["PATH"]])
        with running(command, port, **environment) as editor:
            page.goto(f"{editor.url}/?folder={work.parent}")
            # Until the extensions are known, a notebook would open as text.
            expect(page.get_by_role("button", name="Stand-in Section")).to_be_visible()
            page.get_by_role("treeitem", name=work.name).dblclick()
            outputs = page.frame_locator("iframe.webview").frame_locator("#active-frame")
            checks.assert_the_slider_works(outputs)
            checks.assert_is_whole(outputs)
            checks.assert_theme(outputs, "light")
            picture(page, "-light")
            page.locator(".command-center-center").click()
            page.locator(".quick-input-box input").fill(">Toggle between Light/Dark")
            page.get_by_role("option", name="Toggle between Light/Dark").click()
            expect(outputs.locator("body.vscode-dark")).to_be_attached()
            checks.assert_theme(outputs, "dark")
            expect(outputs.locator(".ifda-ratios").first).to_have_css("color", checks.INK["light"])
            picture(page, "-dark")
            page.close()
