"""The whole site: a landing page, the tutorials, and the apps, each live or as a picture."""

import tempfile
from collections.abc import Callable
from functools import partial
from html import escape
from pathlib import Path
from typing import Any

from nbconvert.filters import markdown2html

from ...common.resources import bundled
from ...datasets import make_simulation
from ...explorer.report.layout import BUDGET, report_html
from ...explorer.report.page import SCRIPT_FILE, page, replay_script
from ...io.writing import write_intervals
from ...ui.base import Element, Group
from ...ui.stills import still
from ...widgets import Explorer, Tabs, WifiRoom, YourData
from ..catalogue import app_notebooks, card, landing_page, run_here
from ..handouts import SUCCESSORS
from .notebooks import moved_page, title_of, tutorial_page

Pages = dict[str, Callable[[], str]]  # It maps a file's name to the function that makes it.


class App:
    """What an app's notebook shows: its last widget, and the text and widgets around that."""

    def __init__(self, notebook: Path, script: str = "") -> None:
        self._script = script
        self._before = ""
        self._after = ""
        widgets: list[Any] = []
        for shown in run_here(notebook):
            if isinstance(shown, Element | Group):
                widgets.append(shown)
            elif isinstance(shown, str) and widgets:
                self._after += markdown2html(shown)
            elif isinstance(shown, str):
                self._before += markdown2html(shown)
        *self._opening, self._main = widgets
        if isinstance(self._main, WifiRoom):  # Its lesson is a refit, which a page cannot make.
            self._opening.append(self._main.both_plans())
            self._main = self._main.both_fits()
        self.card = card(notebook)
        self.card["is_picture"] = not isinstance(self._main, Explorer | Tabs)

    def pages(self, file: str, home: str) -> Pages:
        """``file`` names the first page. ``home`` is HTML that leads to the rest of the site."""
        if self.card["is_picture"]:
            return {file: partial(self._picture, home)}
        if isinstance(self._main, Explorer):
            return {file: partial(self._live, lambda: self._main, home, "", BUDGET)}
        makers = self._main.makers
        later = (f"{self.card['name']}-{number}.html" for number in range(2, len(makers) + 1))
        titles = dict(zip([file, *later], makers, strict=True))
        budget = BUDGET // len(makers)
        return {
            name: partial(self._live, makers[title], home, _tabs(titles, name), budget)
            for name, title in titles.items()
        }

    def _live(self, make: Callable[[], Explorer], home: str, tabs: str, budget: int) -> str:
        return report_html(
            make().state.snapshot,
            progress=True,
            budget=budget,
            opening=self._opening,
            title=self.card["title"],
            before=f"<header>{home}{self._before}{tabs}</header>",
            after=f"<footer>{self._after}</footer>",
            script=self._script,
        )

    def _picture(self, home: str) -> str:
        how = (
            '<p class="ifda-warning">This app needs Python. To use it, install the package and run '
            f"<code>ifda-widgets app {self.card['name']}</code></p>"
        )
        if isinstance(self._main, YourData):  # It opens empty.
            with tempfile.TemporaryDirectory() as folder:
                file = Path(folder, "simulated.parquet")  # Parquet keeps the "simulated" mark.
                write_intervals(make_simulation("B"), file)
                opened = YourData(file)
            picture = still(opened, "A picture of the app, with a file of simulated data.")
        else:
            picture = still(self._main, "A picture of the app as it opens.")
        body = f"<header>{home}{self._before}{how}</header>{picture}<footer>{self._after}</footer>"
        return page(self.card["title"], body)


def _tabs(titles: dict[str, str], current: str) -> str:
    links = (
        f"<b>{escape(title)}</b>" if file == current else f'<a href="{file}">{escape(title)}</a>'
        for file, title in titles.items()
    )
    return f"<nav>{''.join(links)}</nav>"


_HOME = '<nav><a href="index.html">All pages</a></nav>'


def site_pages() -> Pages:
    """Return each page's file name, and the function that makes it."""
    pages: Pages = {SCRIPT_FILE: replay_script}
    apps = [App(notebook, SCRIPT_FILE) for notebook in app_notebooks().values()]
    for app in apps:
        pages |= app.pages(f"{app.card['name']}.html", _HOME)
    tutorials = {f"{path.stem}.html": path for path in sorted(bundled("tutorials").glob("*.ipynb"))}
    for file, path in tutorials.items():
        pages[file] = partial(tutorial_page, path, SCRIPT_FILE)
    for old, new in SUCCESSORS.items():
        pages[f"{old}.html"] = partial(moved_page, f"{new}.html")
    titles = {file: title_of(path) for file, path in tutorials.items()}
    return pages | {"index.html": partial(landing_page, [app.card for app in apps], titles)}
