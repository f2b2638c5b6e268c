"""The reader's keywords, as the screen names them."""

import re
from typing import Any

_ENCODINGS = (
    *("utf-8", "utf-16", "cp1252", "cp1250", "cp1251", "cp1253", "cp1254"),
    *("cp932", "gb18030", "mac_roman"),
)
# Each keyword of read_intervals, with its label and choices. The first choice is the default.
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
    "on_missing": ("Missing bounds", {"error": "Stop", "drop": "Drop the row"}),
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
MISSING_VALUES, VARIABLES = "Values that mean missing", "Variables to read"
# The ways out that a button beside the message offers instead, and those that a control does.
_PHRASES = {
    r" Correct the file, or pass on_\w+='\w+'( or on_reversed='drop')?\.": "",
    r" To leave .*? out, (pass variables=\[.*?\]|name the others in variables=)\.": "",
    r" Fill it in, or pass on_missing='drop'\.": "",
    r" To read it as intervals, name it in variables=\.": "",
    r" If it means that the label is missing, read .* rows out\.": "",
    r" If that is a code for a missing value, pass na_values=\[.*?\]\.": " It may mean “missing”.",
    r"pass na_values=\[.*?\]": "treat it so",
    r"name the variable in variables=": "use the variable",
    r"pass quantiles=\(0.1, 0.9\)": "choose “Interval of a group: 10% to 90%”",
    r"convert it to its time zone first": "choose its “Time zone”",
    r"; a table is opened with read_intervals": "",
}


def on_screen(message: str) -> str:
    """Reword the keywords in a reader's message as the controls that set them."""
    for phrase, words in _PHRASES.items():
        message = re.sub(phrase, words, message)
    for name, (label, choices) in OPTIONS.items():
        for value, text in choices.items():
            message = message.replace(f"{name}={value!r}", f"“{label}: {text}”")
    return re.sub(r"\b(pass|with)( “)", r"choose\2", message.replace("Pass “", "Choose “"))
