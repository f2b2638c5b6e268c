"""Write the Python that builds a user's own estimator again, where its settings allow."""

import inspect
import sys
from typing import Any

import numpy as np

from .literals import literal

_BY_HAND = "# First set `estimator` to your classifier, whose settings cannot be written here."


def estimator_code(estimator: Any) -> tuple[list[str], str]:
    """Return the imports that it needs, and a line that sets ``estimator`` or asks for it."""
    imports: set[str] = set()
    try:
        line = f"estimator = {_spelt(estimator, imports)}"
    except TypeError:
        return [], _BY_HAND
    return sorted(imports), line


def _spelt(value: Any, imports: set[str]) -> str:
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, str | int | float | None):
        return literal(value)
    if isinstance(value, list | tuple):
        items = ", ".join(_spelt(item, imports) for item in value)
        if isinstance(value, list):
            return f"[{items}]"
        return f"({items},)" if len(value) == 1 else f"({items})"
    if isinstance(value, dict):
        pairs = (f"{_spelt(k, imports)}: {_spelt(v, imports)}" for k, v in value.items())
        return "{" + ", ".join(pairs) + "}"
    if inspect.isfunction(value) or inspect.isclass(value):
        return _imported(value, imports)
    if not hasattr(value, "get_params"):
        raise TypeError
    defaults = inspect.signature(type(value)).parameters
    arguments = [
        f"{name}={_spelt(setting, imports)}"
        for name, setting in value.get_params(deep=False).items()
        if name not in defaults or repr(setting) != repr(defaults[name].default)
    ]
    return f"{_imported(type(value), imports)}({', '.join(arguments)})"


def _imported(named: Any, imports: set[str]) -> str:
    """Import a class or a function from the outermost package that offers it."""
    name = str(named.__name__)
    parts = named.__module__.split(".")
    for end in range(1, len(parts) + 1):
        module = ".".join(parts[:end])
        if module != "__main__" and getattr(sys.modules.get(module), name, None) is named:
            if module == "ifda_widgets":
                return f"iw.{name}"
            imports.add(f"from {module} import {name}")
            return name
    raise TypeError
