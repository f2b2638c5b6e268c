"""The bundled apps: their notebooks, their cards on the landing page, and running one in place."""

import ast
import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import jinja2

from ..common.resources import bundled

# The landing page's template, and the picture on each card. The server and the site both use them.
LANDING_FOLDER = Path(__file__).parent / "landing"
_TEMPLATES = jinja2.Environment(loader=jinja2.FileSystemLoader(LANDING_FOLDER), autoescape=True)


def app_notebooks() -> dict[str, Path]:
    """Return the apps by name, in the order of the landing page."""
    paths = sorted(bundled("voila_apps").glob("*.ipynb"), key=lambda path: card(path)["order"])
    return {path.stem: path for path in paths}


def card(notebook: Path) -> dict[str, Any]:
    """Return what the landing page says about an app, which is in its notebook's metadata."""
    metadata = json.loads(notebook.read_text(encoding="utf-8"))["metadata"]
    return {"name": notebook.stem, "title": metadata["title"], **metadata["card"]}


def landing_page(cards: list[dict[str, Any]], tutorials: dict[str, str] | None = None) -> str:
    """Return the page of ``cards``. A static site also gives its ``tutorials``' titles, by file."""
    template = _TEMPLATES.get_template("landing.html")
    return template.render(cards=cards, is_static=tutorials is not None, tutorials=tutorials)


def app_named(name: str) -> Path | None:
    return app_notebooks().get(name.replace("-", "_"))


def existing_file(name: str) -> Path:
    """Check a NAME_OR_FILE that is no app's name."""
    if not Path(name).is_file():
        apps = ", ".join(app_notebooks())
        raise ValueError(f"{name!r} is neither a file nor one of the apps: {apps}.")
    return Path(name)


def run_here(notebook: Path) -> Iterator[Any]:
    """Run one of our own notebooks in this process. Yield each cell's Markdown, or its value."""
    names: dict[str, Any] = {}
    for cell in json.loads(notebook.read_text(encoding="utf-8"))["cells"]:
        source = "".join(cell["source"])
        yield _value(source, names) if cell["cell_type"] == "code" else source


def _value(source: str, names: dict[str, Any]) -> Any:
    """Run a cell, and return the value of its last line."""
    module = ast.parse(source)
    last = module.body[-1]
    if not isinstance(last, ast.Expr):
        return exec(source, names)
    exec(compile(ast.Module(module.body[:-1], []), "<app>", "exec"), names)
    return eval(compile(ast.Expression(last.value), "<app>", "eval"), names)
