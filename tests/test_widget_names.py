"""No widget of ours takes, by accident, a name that ipywidgets, anywidget or traitlets uses."""

import ast
import importlib
import inspect
import pkgutil
import textwrap

import ipywidgets
import pytest
from ipywidgets.embed import dependency_state

import ifda_widgets as iw
from tests.test_edits import TRAIN
from tests.widget_tools import open_every_tab, walk

ON_PURPOSE = {"children", "close", "open", "set_state"}


def subclasses(kind):
    return {each for child in kind.__subclasses__() for each in (child, *subclasses(child))}


def names_written_in(kind):
    """Return what a class's source defines, in its body or on ``self``."""
    try:
        [tree] = ast.parse(textwrap.dedent(inspect.getsource(kind))).body
    except OSError:  # The class was made by a call of type().
        return set(kind.class_own_traits())
    names = {node.name for node in tree.body if isinstance(node, ast.FunctionDef)}
    plain = [node for node in tree.body if isinstance(node, ast.Assign | ast.AnnAssign)]
    stored = [n for node in plain for n in ast.walk(node) if isinstance(n, ast.Name)]
    names |= {node.id for node in stored if isinstance(node.ctx, ast.Store)}
    for node in ast.walk(tree):
        if isinstance(node, ast.Attribute) and isinstance(node.ctx, ast.Store):
            names |= {node.attr} if getattr(node.value, "id", "") == "self" else set()
    return {name for name in names if not name.startswith("__")}


def clashes(kind):
    ours = [base for base in kind.__mro__ if base.__module__.startswith(("ifda_widgets", "tests"))]
    theirs = {name for base in kind.__mro__ if base not in ours for name in vars(base)}
    theirs |= set(vars(ipywidgets.Box()))
    written = {(base.__name__, name) for base in ours for name in names_written_in(base)}
    return {f"{base}.{name}" for base, name in written if name in theirs - ON_PURPOSE}


class Careless(ipywidgets.Box):
    keys = ()

    def _compare(self):
        self._model_id = None


def test_the_search_finds_methods_and_attributes():
    assert clashes(Careless) == {"Careless.keys", "Careless._compare", "Careless._model_id"}


def test_no_widget_overrides_a_librarys_name_by_accident():
    for module in pkgutil.walk_packages(iw.__path__, "ifda_widgets."):
        if module.name.split(".")[1] not in ("__main__", "server"):
            importlib.import_module(module.name)
    # traitlets makes a subclass for each anywidget, and earlier tests have left thousands of those.
    kinds = [
        kind
        for kind in subclasses(ipywidgets.Widget)
        if kind.__module__.startswith("ifda_widgets") and kind.__name__ != kind.__base__.__name__
    ]
    assert iw.widgets.Comparison in kinds and iw.widgets.Sandbox in kinds
    assert set().union(*map(clashes, [*kinds, iw.widgets.State])) == set()


@pytest.mark.parametrize("drop_defaults", [True, False])
def test_ipywidgets_can_embed_a_whole_explorer(drop_defaults):
    explorer = iw.Explorer(TRAIN, "kind")
    open_every_tab(explorer)
    widgets = list(walk(explorer))
    assert any(isinstance(widget, iw.widgets.Comparison) for widget in widgets)
    state = dependency_state(widgets, drop_defaults)
    assert {widget.model_id for widget in widgets} <= set(state)
