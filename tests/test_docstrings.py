"""`help()` on a public name gives each argument and what is returned."""

import inspect
import re
import typing
import warnings

import ipywidgets
import pytest

import ifda_widgets as iw
from tests.released import record

MAIN = [
    *("IFDA", "IFDACV", "IntervalQDA", "IntervalFeatures", "Diagnostics", "Explorer", "compare"),
    *("read_intervals", "write_intervals", "from_bounds", "aggregate", "mallows_distance", "check"),
    *("simulation_study", "charts.mosaic", "charts.class_map", "widgets.State", "widgets.Sandbox"),
]
MANUAL = "".join(
    page.read_text("utf-8")
    for page in (record.HERE.parents[1] / "docs").glob("*.md")
    if page.stem != "architecture"
)


def callables():
    """Each public function and class, and their methods.

    A widget's methods that answer the browser are left out: those that the manual does not name.
    """
    for name, found in record.public_objects():
        if not callable(found) or found is iw.DataWarning:
            continue
        yield name, found
        if not inspect.isclass(found):
            continue
        is_widget = issubclass(found, ipywidgets.Widget) and found is not iw.Explorer
        for member, method in inspect.getmembers(found, inspect.isroutine):
            is_ours = (getattr(method, "__module__", "") or "").startswith("ifda_widgets")
            is_for_users = not is_widget or re.search(rf"\.{member}\(", MANUAL)
            if is_ours and is_for_users and not member.startswith("_"):
                yield f"{name}.{member}", method


with warnings.catch_warnings():
    warnings.simplefilter("ignore", DeprecationWarning)  # Of ipywidgets' own class attributes.
    PUBLIC = dict(callables())


def arguments(found):
    parameters = inspect.signature(found.__init__ if inspect.isclass(found) else found).parameters
    return {name: each for name, each in parameters.items() if name not in ("self", "cls")}


def description(found):
    """The docstring that `help` shows. A method inherits one, and a class must have its own."""
    return (
        inspect.cleandoc(found.__doc__ or "") if inspect.isclass(found) else inspect.getdoc(found)
    )


@pytest.mark.parametrize("name", PUBLIC)
def test_help_names_each_argument_and_the_result(name):
    found = PUBLIC[name]
    text = description(found)
    assert text
    # An argument heads an entry under "Parameters", or stands in a sentence between backquotes.
    entries = re.findall(r"^([*\w, ]+?)(?: :.*)?\n    \S", text, re.MULTILINE)
    named = set(re.findall(r"\w+", " ".join(entries + re.findall(r"``(.+?)``", text))))
    assert [argument for argument in arguments(found) if argument not in named] == []
    if not inspect.isclass(found) and inspect.signature(found).return_annotation is not None:
        assert re.search(r"\b[Rr]eturns?\b", text)


@pytest.mark.parametrize("name", PUBLIC)
def test_what_users_pass_has_a_named_type(name):
    vague = [
        argument
        for argument, each in arguments(PUBLIC[name]).items()
        if each.annotation in (typing.Any, each.empty) and each.kind is not each.VAR_KEYWORD
    ]
    assert vague == []


@pytest.mark.parametrize("name", MAIN)
def test_a_main_name_has_an_example(name):
    assert ">>> " in description(PUBLIC[name])  # pytest runs each of them as a doctest.
