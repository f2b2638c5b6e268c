"""The whole site: a landing page, the apps and the tutorials."""

from functools import partial

import jinja2
import nbformat

from ..common.resources import bundled
from ..publishing.serving import SHARE, app_notebooks
from .apps import Pages, app_pages
from .notebooks import title_of, tutorial_page

_HOME = '<nav><a href="index.html">All pages</a></nav>'


def site_pages() -> Pages:
    pages: Pages = {}
    for name, notebook in app_notebooks().items():
        pages |= app_pages(notebook, f"{name}.html", _HOME)
    tutorials = {f"{path.stem}.html": path for path in sorted(bundled("tutorials").glob("*.ipynb"))}
    pages |= {file: partial(tutorial_page, path) for file, path in tutorials.items()}
    titles = {file: title_of(path) for file, path in tutorials.items()}
    return pages | {"index.html": partial(_landing, titles)}


def _landing(tutorials: dict[str, str]) -> str:
    loader = jinja2.FileSystemLoader(SHARE / "voila" / "templates" / "ifda")
    template = jinja2.Environment(loader=loader, autoescape=True).get_template("landing.html")
    cards = [
        {"name": name, "title": metadata["title"], **metadata["card"]}
        for name, path in app_notebooks().items()
        for metadata in [nbformat.read(path, 4).metadata]
    ]
    return template.render(cards=cards, is_static=True, tutorials=tutorials)
