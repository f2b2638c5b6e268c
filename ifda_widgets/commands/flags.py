"""The flags that say how to read a file and fit it, which ``report`` and ``publish`` share."""

import argparse
import shlex
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from ..io.options import OPTIONS, STRICT
from ..models.settings import SETTINGS, Settings

if TYPE_CHECKING:
    from ..analysis.snapshot import Snapshot
    from ..common.messages import Setting

_SETTINGS = [name for name in SETTINGS if name not in ("variables", "priors")]
_MODEL = " ".join(["variables test time groups", *_SETTINGS, "tau"])
_READING = " ".join([*OPTIONS, "na_values"])


def add_flags(command: argparse.ArgumentParser) -> None:
    model = command.add_argument_group("model")
    model.add_argument("--variables", nargs="+", metavar="NAME", help="read and use these alone")
    model.add_argument("--test", type=float, metavar="SHARE", help="share of the rows to hold out")
    model.add_argument("--time", metavar="COLUMN", help="hold out the latest rows")
    model.add_argument("--groups", metavar="COLUMN", help="hold out whole groups")
    for name in _SETTINGS:
        setting = SETTINGS[name]
        if True in setting.choices:
            model.add_argument(_flag(name), action="store_true", default=None, help=setting.help)
        elif setting.choices:
            model.add_argument(_flag(name), choices=list(setting.choices), help=setting.help)
        else:
            model.add_argument(_flag(name), type=_number, help=setting.help)
    model.add_argument("--tau", type=float)
    reading = command.add_argument_group("reading")
    for name, (_, values) in OPTIONS.items():
        if True in values:
            reading.add_argument(_flag(name), action=argparse.BooleanOptionalAction)
        else:
            choices = list(filter(None, values)) if name in STRICT else None
            reading.add_argument(_flag(name), choices=choices)
    reading.add_argument("--pair", nargs=3, action="append", metavar=("NAME", "LOWER", "UPPER"))
    reading.add_argument(
        "--na-values",
        nargs="+",
        action="extend",
        metavar="VALUE",
        help="what stands for a missing value, such as NA or -9999",
    )


def analyse(file: str, options: argparse.Namespace) -> tuple["Snapshot", list[str]]:
    """Read and fit a file as the flags say. Return the analysis, and its warnings."""
    from ..analysis.snapshot import Snapshot
    from ..common.messages import collecting
    from ..io.labelled import read_labelled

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
    notes += snapshot.fit.notes + snapshot.diagnostics.notes
    return snapshot, [as_flags(note, options) for note in notes]


def flags_given(
    options: argparse.Namespace, names: str = f"target pair {_MODEL} {_READING}"
) -> str:
    return " and ".join(map(_flag, _given(options, names)))


def _given(options: argparse.Namespace, names: str) -> dict[str, Any]:
    values = {name: getattr(options, name) for name in names.split()}
    return {name: value for name, value in values.items() if value is not None}


def _number(text: str) -> float | str:
    """Read a whole number, a decimal or a fraction. Anything else is left for the fit to check."""
    try:
        return int(text) if text.isdigit() else float(Fraction(text))
    except (ValueError, ZeroDivisionError):
        return text


def _flag(name: str) -> str:
    return f"--{name.replace('_', '-')}"


def as_flags(message: str | Exception, options: argparse.Namespace) -> str:
    """Word an error or warning with flags for its settings, where this command has the flag."""
    from ..common.messages import worded

    def spell(setting: "Setting") -> str:
        flag = _flag(setting.name)
        if setting.name == "pairs":
            return "--pair NAME LOWER UPPER"
        if setting.name not in options:
            return str(setting)
        if setting.value is ... or setting.value is True:
            return flag
        if setting.value is False:
            return _flag(f"no_{setting.name}")
        if isinstance(setting.value, list):
            return f"{flag} {shlex.join(map(str, setting.value))}"
        return f"{flag} {setting.value!r}"

    return worded(message, "command", spell)
