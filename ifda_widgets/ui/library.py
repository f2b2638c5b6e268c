"""The code that all widgets share, and how it reaches a page once: our library, and Vega."""

import hashlib
import json
import os
import re
from functools import cache

import anywidget
import traitlets

from ..charts.vega import vega_bundle, vega_edition
from ..common.resources import asset, static_files
from .hosts import in_marimo

SERVED_VARIABLE = "IFDA_SERVED_CODE"  # An app's server lists here the files that its pages import.
SHARED_CODE = ("library", "vega")
_LOADER = "loader.js"


@cache
def library() -> str:
    """Return one JavaScript module with the script of every element, and all the styles.

    A file that exports something is an element's script. Any other holds helpers for them all.
    """
    helpers = []
    scripts = []
    for path in static_files("*.js"):
        text = path.read_text("utf-8")
        if "export default" not in text:
            helpers.append(text)
        elif path.name != _LOADER:
            scripts.append(f'"{path.name}": () => {{{text.replace("export default", "return")}}}')
    return (
        f"{''.join(helpers)}\nexport const scripts = {{{','.join(scripts)}}};\n"
        f"const STYLES = {json.dumps(styles())};\nexport {{ addStyles }};\n"
    )


def styles() -> str:
    """Return all the widgets' styles. Those of style.css come first, so others overrule them."""
    sheets = sorted(static_files("*.css"), key=lambda path: path.name != "style.css")
    return "".join(path.read_text("utf-8") for path in sheets)


def entry_module() -> str:
    """Return what anywidget runs for an element: a small loader, which finds the library.

    marimo cannot share a widget between cells, but sends equal modules only once. So there the
    module holds the library itself.
    """
    if in_marimo():
        return f"{library()}const findLibrary = async () => ({{ scripts, addStyles }});{_loader()}"
    finding = 'const findLibrary = (model) => sharedCode(model, "library");'
    return _without_comments(asset("shared_code.js")) + finding + _loader()


def _loader() -> str:
    return _without_comments(asset(_LOADER))


@cache
def _without_comments(script: str) -> str:
    return re.sub(r"^\s*(//.*|/\*\*(?s:.*?)\*/)?\s*", "", script, flags=re.MULTILINE)


def code_of(name: str) -> str:
    """Return the module called "library" or "vega"."""
    return vega_bundle() if name == "vega" else library()


@cache
def file_of(name: str) -> str:
    """Return a file name that changes whenever the module does, so that a browser may keep it."""
    edition = vega_edition() if name == "vega" else library()
    return f"{name}.{hashlib.sha256(edition.encode()).hexdigest()[:16]}.js"


class Carrier(anywidget.AnyWidget):
    """A widget with no view, whose state is one shared module. The elements refer to it."""

    _esm = "export default {}"
    code = traitlets.Unicode().tag(sync=True)


_CARRIERS: dict[str, Carrier] = {}


def carrier_of(name: str) -> Carrier | None:
    """Return the kernel's one carrier of a module, or None where the page gets it another way."""
    if in_marimo() or file_of(name) in os.environ.get(SERVED_VARIABLE, ""):
        return None
    if name not in _CARRIERS or _CARRIERS[name].comm is None:
        _CARRIERS[name] = Carrier(code=code_of(name))
    return _CARRIERS[name]
