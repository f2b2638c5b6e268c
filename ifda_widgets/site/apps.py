"""The bundled apps as pages: live where they are an Explorer, and otherwise a picture."""

import ast
import tempfile
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from html import escape
from pathlib import Path
from typing import Any

import nbformat
from nbconvert.filters import markdown2html

from ..datasets import make_simulation
from ..io.writing import write_intervals
from ..publishing.report import page
from ..widgets import Explorer, Tabs, YourData
from ..widgets.base import Element, Group
from ..widgets.recording import BUDGET, report_html
from ..widgets.stills import still

Pages = dict[str, Callable[[], str]]  # Each file's name, and the function that makes it.


@dataclass
class _App:
    """What an app's notebook shows: its main widget, and the HTML and widgets around it."""

    title: str
    main: Any = None
    before: str = ""
    after: str = ""
    opening: list[Any] = field(default_factory=list)


def app_pages(notebook: Path, file: str, home: str) -> Pages:
    """``file`` names the first page. ``home`` is HTML that leads to the rest of the site."""
    app, command = _run(notebook), f"ifda-widgets app {notebook.stem}"
    if isinstance(app.main, Explorer):
        return {file: partial(_live, app, lambda: app.main, home, "", BUDGET)}
    if not isinstance(app.main, Tabs):
        return {file: partial(_picture, app, home, command)}
    makers = app.main.makers
    files = [file, *(f"{notebook.stem}-{number}.html" for number in range(2, len(makers) + 1))]
    pages: Pages = {}
    for name, make in zip(files, makers.values(), strict=True):
        links = (
            f"<b>{escape(title)}</b>" if other == name else f'<a href="{other}">{escape(title)}</a>'
            for other, title in zip(files, makers, strict=True)
        )
        tabs = f"<nav>{''.join(links)}</nav>"
        pages[name] = partial(_live, app, make, home, tabs, BUDGET // len(makers))
    return pages


def _live(app: _App, make: Callable[[], Explorer], home: str, tabs: str, budget: int) -> str:
    return report_html(
        make().state.snapshot,
        progress=True,
        budget=budget,
        opening=app.opening,
        title=app.title,
        before=f"<header>{home}{app.before}{tabs}</header>",
        after=f"<footer>{app.after}</footer>",
    )


def _picture(app: _App, home: str, command: str) -> str:
    how = (
        f'<p class="ifda-warning">This app needs Python. To use it, run <code>{command}</code></p>'
    )
    if isinstance(app.main, YourData):  # It opens empty.
        with tempfile.TemporaryDirectory() as folder:
            write_intervals(make_simulation("B"), Path(folder, "simulated.csv"))
            opened = YourData(Path(folder, "simulated.csv"))
        picture = still(opened, "A picture of the app, with a file of simulated data.")
    else:
        picture = still(app.main, "A picture of the app as it opens.")
    body = f"<header>{home}{app.before}{how}</header>{picture}<footer>{app.after}</footer>"
    return page(app.title, body)


def _run(path: Path) -> _App:
    """Run one of our own notebooks here, to get at its widgets. The last one is the main one."""
    notebook = nbformat.read(path, 4)
    app, namespace = _App(notebook.metadata["title"]), dict[str, Any]()
    for cell in notebook.cells:
        if cell.cell_type == "code":
            shown = _value(cell.source, namespace)
            if isinstance(shown, Element | Group):
                app.opening += [] if app.main is None else [app.main]
                app.main = shown
        elif app.main is None:
            app.before += markdown2html(cell.source)
        else:
            app.after += markdown2html(cell.source)
    return app


def _value(source: str, namespace: dict[str, Any]) -> Any:
    """Run a cell, and return the value of its last line."""
    module = ast.parse(source)
    last = module.body[-1]
    if not isinstance(last, ast.Expr):
        return exec(source, namespace)
    exec(compile(ast.Module(module.body[:-1], []), "<app>", "exec"), namespace)
    return eval(compile(ast.Expression(last.value), "<app>", "eval"), namespace)
