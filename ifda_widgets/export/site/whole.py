"""The whole site: a landing page, the apps and the tutorials."""

from functools import partial

from ...common.resources import bundled
from ..catalogue import app_notebooks, landing_page
from ..handouts import SUCCESSORS
from .apps import App, Pages
from .notebooks import moved_page, title_of, tutorial_page

_HOME = '<nav><a href="index.html">All pages</a></nav>'


def site_pages() -> Pages:
    """Return each page's file name, and the function that makes it."""
    pages: Pages = {}
    apps = [App(notebook) for notebook in app_notebooks().values()]
    for app in apps:
        pages |= app.pages(f"{app.card['name']}.html", _HOME)
    tutorials = {f"{path.stem}.html": path for path in sorted(bundled("tutorials").glob("*.ipynb"))}
    pages |= {file: partial(tutorial_page, path) for file, path in tutorials.items()}
    for old, new in SUCCESSORS.items():
        pages[f"{old}.html"] = partial(moved_page, f"{new}.html")
    titles = {file: title_of(path) for file, path in tutorials.items()}
    return pages | {"index.html": partial(landing_page, [app.card for app in apps], titles)}
