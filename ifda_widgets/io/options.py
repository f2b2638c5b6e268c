"""The keywords of ``read_intervals`` that have a list of values, declared once.

The reader's checks, the command's flags and the app's controls are made from them. This file
imports no large library, so that ``--help`` is quick.
"""

from collections.abc import Mapping
from typing import Any

# These are keywords of read_intervals. Any that are left out keep their defaults.
Options = Mapping[str, Any]
_ENCODINGS = (
    *("utf-8", "utf-16", "cp1252", "cp1250", "cp1251", "cp1253", "cp1254"),
    *("cp932", "gb18030", "mac_roman"),
)
# Each keyword has a label, and values with their own labels. The first value is the default.
OPTIONS: dict[str, tuple[str, dict[Any, str]]] = {
    "layout": (
        "Layout",
        {
            None: "By name",
            "alternating": "Alternating",
            "blocks": "Blocks",
            "cells": "Cells like 3,8",
            "plain": "Plain",
        },
    ),
    "on_reversed": ("Reversed bounds", {"error": "Stop", "swap": "Swap", "drop": "Drop the row"}),
    "on_missing": (
        "Missing bounds",
        {"error": "Stop", "drop": "Drop the row", "keep": "Keep the gap"},
    ),
    "header": ("Header", {None: "Detect", True: "Yes", False: "No"}),
    "sep": (
        "Separator",
        {None: "Detect", ",": "Comma", ";": "Semicolon", "\t": "Tab", " ": "Space", "|": "Bar"},
    ),
    "decimal": ("Decimal mark", {None: "Detect", ".": "Point", ",": "Comma"}),
    "dayfirst": ("Dates", {None: "Detect", True: "Day first", False: "Month first"}),
    "encoding": ("Encoding", {None: "Detect"} | {name: name for name in _ENCODINGS}),
    "sheet": ("Sheet", {None: "Largest"}),
}
STRICT = ("layout", "on_reversed", "on_missing", "decimal")  # These take no other value.
