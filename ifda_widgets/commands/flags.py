"""The flags that say how to read a file and fit it, which ``report`` and ``publish`` share."""

import argparse
import ast
import re
import shlex
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from ..models.settings import SETTINGS, Settings

if TYPE_CHECKING:
    from ..analysis.snapshot import Snapshot

_SETTINGS = [name for name in SETTINGS if name not in ("variables", "priors")]
_MODEL = " ".join(["variables test time groups", *_SETTINGS, "tau"])
_READING = "layout on_reversed on_missing header dayfirst sheet sep decimal encoding na_values"


def add_flags(command: argparse.ArgumentParser) -> None:
    model = command.add_argument_group("model")
    model.add_argument("--variables", nargs="+", metavar="NAME", help="read and use these alone")
    model.add_argument("--test", type=float, metavar="SHARE", help="share of the rows to hold out")
    model.add_argument("--time", metavar="COLUMN", help="hold out the latest rows")
    model.add_argument("--groups", metavar="COLUMN", help="hold out whole groups")
    for name in _SETTINGS:
        setting = SETTINGS[name]
        model.add_argument(
            f"--{name.replace('_', '-')}",
            choices=list(setting.choices) or None,
            type=str if setting.choices else _number,
            help=setting.help,
        )
    model.add_argument("--tau", type=float)
    reading = command.add_argument_group("reading")
    reading.add_argument("--layout", choices=["alternating", "blocks", "cells", "plain"])
    reading.add_argument("--pair", nargs=3, action="append", metavar=("NAME", "LOWER", "UPPER"))
    reading.add_argument("--on-reversed", choices=["error", "swap", "drop"])
    reading.add_argument("--on-missing", choices=["error", "drop"])
    reading.add_argument(
        "--na-values",
        nargs="+",
        action="extend",
        metavar="VALUE",
        help="what stands for a missing value, such as NA or -9999",
    )
    reading.add_argument("--header", action=argparse.BooleanOptionalAction)
    reading.add_argument("--dayfirst", action=argparse.BooleanOptionalAction)
    for name in ("sheet", "sep", "decimal", "encoding"):
        reading.add_argument(f"--{name}")


def analyse(file: str, options: argparse.Namespace) -> tuple["Snapshot", list[str]]:
    """Read and fit a file as the flags say. Return the analysis, and its warnings."""
    from ..analysis.snapshot import Snapshot
    from ..common.messages import collecting
    from ..io.reading import read_labelled

    chosen = Settings(**_given(options, "classifier"))
    unused = [name for name in _SETTINGS if name not in ("classifier", *chosen.parameters)]
    if flags := flags_given(options, " ".join(unused)):
        raise ValueError(
            f"--classifier {chosen.classifier} has no such setting. Leave out {flags}."
        )
    pairs = {name: bounds for name, *bounds in options.pair or []}
    with collecting() as notes:
        reading = _given(options, f"{_READING} variables")
        table = read_labelled(file, options.target, pairs=pairs, **reading)
        snapshot = Snapshot.of(table, options.target, **_given(options, _MODEL))
    return snapshot, [
        as_flags(note) for note in notes + snapshot.fit.notes + snapshot.diagnostics.notes
    ]


def flags_given(
    options: argparse.Namespace, names: str = f"target pair {_MODEL} {_READING}"
) -> str:
    return " and ".join(f"--{name.replace('_', '-')}" for name in _given(options, names))


def _given(options: argparse.Namespace, names: str) -> dict[str, Any]:
    values = {name: getattr(options, name) for name in names.split()}
    return {name: value for name, value in values.items() if value is not None}


def _number(text: str) -> float | str:
    """Read a whole number, a decimal or a fraction. Anything else is left for the fit to check."""
    try:
        return int(text) if text.isdigit() else float(Fraction(text))
    except (ValueError, ZeroDivisionError):
        return text


def as_flags(message: str) -> str:
    """Reword the Python keywords in a message as this command's flags."""
    message = message.replace("pairs={'x': (0, 1)}", "--pair NAME LOWER UPPER")
    message = re.sub(r"\b(header|dayfirst)=True", r"--\1", message)
    message = re.sub(r"\b(header|dayfirst)=False", r"--no-\1", message)
    message = re.sub(r"\b(na_values|variables)=(\[.*?\])(?=[ .,]|$)", _list_as_flag, message)
    message = message.replace("variables=", "--variables").replace(" and leave those rows out", "")
    keywords = (
        "layout|on_reversed|on_missing|decimal|encoding|solver|target|time|groups|n_components"
    )
    return re.sub(rf"\b({keywords})=", lambda m: f"--{m[1].replace('_', '-')} ", message)


def _list_as_flag(found: re.Match[str]) -> str:
    try:
        values = ast.literal_eval(found[2])
    except (ValueError, SyntaxError):
        return found[0]
    return f"--{found[1].replace('_', '-')} {shlex.join(map(str, values))}"
