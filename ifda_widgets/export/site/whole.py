"""The whole site: a landing page, the apps and the tutorials."""

from functools import partial
from typing import Any

import jinja2

from ...common.resources import bundled
from ...server.catalogue import app_notebooks
from ...server.serving import SHARE
from .apps import App, Pages
from .notebooks import title_of, tutorial_page

_HOME = '<nav><a href="index.html">All pages</a></nav>'


def site_pages() -> Pages:
    pages: Pages = {}
    apps = [App(notebook) for notebook in app_notebooks().values()]
    for app in apps:
        pages |= app.pages(f"{app.card['name']}.html", _HOME)
    tutorials = {f"{path.stem}.html": path for path in sorted(bundled("tutorials").glob("*.ipynb"))}
    pages |= {file: partial(tutorial_page, path) for file, path in tutorials.items()}
    titles = {file: title_of(path) for file, path in tutorials.items()}
    return pages | {"index.html": partial(_landing, [app.card for app in apps], titles)}


def _landing(cards: list[dict[str, Any]], tutorials: dict[str, str]) -> str:
    loader = jinja2.FileSystemLoader(SHARE / "voila" / "templates" / "ifda")
    template = jinja2.Environment(loader=loader, autoescape=True).get_template("landing.html")
    return template.render(cards=cards, is_static=True, tutorials=tutorials)
