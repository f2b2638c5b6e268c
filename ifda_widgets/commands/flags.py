"""The flags that say how to read a file and fit it, which ``report`` and ``publish`` share."""

import argparse
import re
import shlex
import sys
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from ..io.options import OPTIONS, STRICT
from ..models.settings import DECLARED, Settings

if TYPE_CHECKING:
    from ..analysis.snapshot import Snapshot
    from ..common.messages import Keyword
    from ..io.recipe import Recipe
    from ..io.steps import Result

_SETTINGS = [name for name in DECLARED if name not in ("variables", "priors")]
_MODEL = " ".join(["variables test time groups", *_SETTINGS, "tau"])
_READING = " ".join([*OPTIONS, "na_values", "na_in", "skiprows", "pivot", "empty_label"])
_GROUPING = "by every zone quantiles"
_CLASSES = "bins cuts calendar"
_NA_VALUES = "--na-values"
_HELD_OUT_AHEAD = 0.3  # A label about the future is tested on this share of the latest rows.


class Parser(argparse.ArgumentParser):
    """A subcommand's parser, in which ``--na-values`` can take marks such as -- and -.-."""

    def parse_known_args(self, args: Any = None, namespace: Any = None) -> Any:
        return super().parse_known_args(_with_marks(args), namespace)


def add_flags(command: argparse.ArgumentParser) -> None:
    model = command.add_argument_group("model")
    model.add_argument("--variables", nargs="+", metavar="NAME", help="read and use these alone")
    model.add_argument("--test", type=float, metavar="SHARE", help="share of the rows to hold out")
    model.add_argument("--time", metavar="COLUMN", help="hold out the latest rows")
    model.add_argument("--groups", metavar="COLUMN", help="hold out whole groups")
    for name in _SETTINGS:
        setting = DECLARED[name]
        if name == "class_weight":
            words = "the cost of missing a class, as in: fault 10. The others cost 1. Or: balanced"
            model.add_argument(
                _flag(name), nargs="+", action="extend", metavar="CLASS COST", help=words
            )
        elif True in setting.choices:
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
    reading.add_argument("--skiprows", type=int, metavar="N", help="lines above the header")
    reading.add_argument("--pair", nargs=3, action="append", metavar=("NAME", "LOWER", "UPPER"))
    reading.add_argument(
        "--pair-as",
        nargs=2,
        action="append",
        metavar=("NAME", "KIND"),
        help="that pair is a centre and a range, radius or log_range",
    )
    reading.add_argument(
        _NA_VALUES,
        nargs="+",
        action="extend",
        type=str.strip,
        metavar="VALUE",
        help="what stands for a missing value, such as NA, -9999 or --",
    )
    reading.add_argument(
        "--na-in",
        nargs=2,
        action="append",
        metavar=("NAME", "VALUE"),
        help="the same, in one column or variable alone",
    )
    _add_steps(command)


def _add_steps(command: argparse.ArgumentParser) -> None:
    raw = command.add_argument_group("raw readings")
    raw.add_argument("--by", nargs="+", metavar="COLUMN", help="make one interval of each group")
    raw.add_argument("--every", metavar="PERIOD", help="and of each day, week or 15min of --time")
    raw.add_argument("--zone", metavar="NAME", help="whose clock cuts the days, as Europe/Lisbon")
    raw.add_argument(
        "--quantiles", nargs=2, type=float, metavar=("LOW", "HIGH"), help="in place of min and max"
    )
    raw.add_argument(
        "--pivot",
        nargs=2,
        metavar=("NAMES", "VALUES"),
        help="give each quantity of a long table a column of its own",
    )
    label = command.add_argument_group("making the label from --target")
    one = label.add_mutually_exclusive_group()
    one.add_argument("--bins", type=int, metavar="N", help="classes of about equal size")
    one.add_argument("--cuts", nargs="+", type=float, metavar="AT", help="classes cut at these")
    one.add_argument(
        "--calendar",
        choices=["month", "season", "southern-season", "weekday"],
        help="classes from a date",
    )
    label.add_argument("--empty-label", metavar="NAME", help="the class of the rows with no label")
    label.add_argument(
        "--next",
        action="store_true",
        default=None,
        help="predict the class of the next row in --time, within each of --groups or --by",
    )


def _with_marks(words: Sequence[str]) -> list[str]:
    """Put a space before a mark such as -- or -.-, which argparse would take for its own."""
    marked = []
    is_mark = False
    for position, word in enumerate(words):
        after = words[position + 1 :]
        # In "--na-values NA -- FILE" it ends the flags, as usual.
        ends_flags = word == "--" and len(after) == 1 and not after[0].startswith("-")
        is_mark = is_mark and not re.match(r"--[a-z]|-h$", word)
        is_mark = is_mark and not (ends_flags and words[position - 1] != _NA_VALUES)
        marked.append(f" {word}" if is_mark else re.sub(f"^{_NA_VALUES}=", r"\g<0> ", word))
        is_mark = is_mark or word == _NA_VALUES
    return marked


def analyse(file: str, options: argparse.Namespace) -> tuple["Snapshot", list[str]]:
    """Read and fit a file as the flags say. Return the analysis, and its warnings."""
    return fit(read(file, options), options)


def read(file: str, options: argparse.Namespace) -> "Result":
    from ..io.steps import Source, run_recipe

    chosen = Settings(**_given(options, "classifier"))
    unused = [name for name in _SETTINGS if name not in ("classifier", *chosen.parameters)]
    if flags := flags_given(options, " ".join(unused)):
        raise ValueError(
            f"--classifier {chosen.classifier} has no such setting. Leave out {flags}."
        )
    result = run_recipe(recipe_of(options), Source(file, file))
    if result.error:
        raise result.failure
    return result


def fit(result: "Result", options: argparse.Namespace) -> tuple["Snapshot", list[str]]:
    from ..analysis.snapshot import Snapshot
    from ..common.messages import collecting, warn, with_warnings
    from ..tables.intervals import interval_names, variable_names
    from ..tables.readings import measurements, no_variables, numeric_columns

    model = _given(options, _MODEL)
    costs = model.pop("class_weight", None)
    table: Any = result.table
    target = result.target
    if options.next:
        model.setdefault("test", _HELD_OUT_AHEAD)
    with collecting() as notes, result.numbered():
        for note in result.warnings():
            warn(note)
        if result.made and options.variables and not options.next:
            model["variables"] = [name for name in options.variables if name != options.target]
        elif not options.variables and not interval_names(table):
            roles = [target, options.time, options.groups]
            if counters := numeric_columns(table, [*roles, *measurements(table, roles)]):
                warn(no_variables(counters))
                model["variables"] = [n for n in variable_names(table) if n not in roles + counters]
        try:
            snapshot = Snapshot.of(table, target, **model)
            if costs:
                weights = _class_weight(costs, snapshot.model.classes_)
                snapshot = snapshot.changed({"class_weight": weights})
        except ValueError as error:
            raise with_warnings(error, notes) from None
    notes += snapshot.fit.notes + snapshot.diagnostics.notes
    return snapshot, [as_flags(note, options) for note in notes]


def print_warnings(notes: Sequence[str], options: argparse.Namespace) -> None:
    for note in dict.fromkeys(notes):
        print(f"Warning: {as_flags(note, options)}", file=sys.stderr)


def _class_weight(words: list[str], classes: Any) -> Any:
    """Read the words after --class-weight. A class is written as it is in the file."""
    from ..common.messages import plain

    if words == ["balanced"]:
        return "balanced"
    if len(words) % 2:
        raise ValueError(
            "--class-weight takes a class and its cost, as in --class-weight fault 10, or the word "
            f"balanced; got {' '.join(words)!r}."
        )
    labels = {str(plain(label)).removesuffix(" 00:00:00"): plain(label) for label in classes}
    pairs = zip(words[::2], words[1::2], strict=True)
    return {labels.get(name, _number(name)): _number(cost) for name, cost in pairs}


def recipe_of(options: argparse.Namespace) -> "Recipe":
    """Build the recipe that the flags describe."""
    from ..io.recipe import Recipe

    given = _given(options, f"{_READING} {_GROUPING}")
    is_grouped = options.by is not None or options.every is not None
    if not is_grouped and (flags := flags_given(options, _GROUPING)):
        raise ValueError(f"Give --by or --every too, or leave out {flags}.")
    label = options.target
    classes = next(iter(_given(options, _CLASSES).values()), None)
    variables = options.variables
    # The column that a label is made from must be read, or grouped, although it is no variable.
    if variables and not is_grouped and classes is not None:
        given["add"] = [label]
    elif variables and (options.bins or options.cuts) and label not in given.get("by", []):
        variables = list(dict.fromkeys([*variables, label]))
    given["readings" if is_grouped else "variables"] = variables
    # A fit needs labels, so whoever drops, keeps or declares missing values loses the rows without.
    on_missing = options.on_missing or ("drop" if options.na_values else "error")
    if options.next and options.time is None:
        raise ValueError("--next needs --time, the column that says which row comes next.")
    if options.next:
        within = [name for name in [*given.get("by", []), options.groups] if name is not None]
        given |= {"next_in": options.time, "within": list(dict.fromkeys(within))}
        given["within"] = [name for name in given["within"] if name not in (label, options.time)]
    return Recipe(
        **given,
        pairs=_pairs(options),
        needs_intervals=not is_grouped,
        time=options.time if options.every else None,
        label=label,
        label_in_file=classes is None and not options.next,
        classes=classes,
        unlabelled="error" if on_missing == "error" else "drop",
    )


def _pairs(options: argparse.Namespace) -> Any:
    pairs = {name: columns for name, *columns in options.pair or []}
    for name, kind in options.pair_as or []:
        if name not in pairs:
            raise ValueError(f"--pair-as names {name!r}, but no --pair does.")
        pairs[name].append(kind)
    return pairs


def flags_given(
    options: argparse.Namespace,
    names: str = f"target next pair pair_as {_MODEL} {_READING} {_GROUPING} {_CLASSES}",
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
    from ..tables.pairing import EXAMPLE_PAIRS

    def spell(setting: "Keyword") -> str:
        flag = _flag(setting.name)
        if setting.name == "pairs":
            is_example = setting == EXAMPLE_PAIRS or not isinstance(setting.value, Mapping)
            return "--pair NAME LOWER UPPER" if is_example else _pair_flags(setting.value)
        if setting.name == "na_values" and isinstance(setting.value, Mapping):
            marks = ([name, mark] for name, marks in setting.value.items() for mark in marks)
            return " ".join(_with_values("--na-in", both) for both in marks)
        if setting.name not in options:
            return str(setting)
        if setting.value is ... or setting.value is True:
            return flag
        if setting.value is False:
            return _flag(f"no_{setting.name}")
        if isinstance(setting.value, list | tuple):
            return _with_values(flag, setting.value)
        return f"{flag} {_quoted(setting.value, always=isinstance(setting.value, str))}"

    return worded(message, "command", spell)


def _pair_flags(pairs: Mapping[Any, Sequence[Any]]) -> str:
    flags = []
    for name, (first, second, *kind) in pairs.items():
        flags.append(_with_values("--pair", [name, first, second]))
        if kind:
            flags.append(_with_values("--pair-as", [name, *kind]))
    return " ".join(flags)


def _with_values(flag: str, values: Sequence[Any]) -> str:
    if flag == _NA_VALUES and any(re.match(r"-\D", str(value)) for value in values):
        return " ".join(f"{flag}={_quoted(value)}" for value in values)  # No shell misreads this.
    return " ".join([flag, *map(_quoted, values)])


def _quoted(value: Any, always: bool = False) -> str:
    """Write a value so that this system's shell passes it on unchanged."""
    text = str(value)
    quoted = shlex.quote(text)
    if quoted == text and not always:
        return text
    if sys.platform == "win32":  # Its Command Prompt knows only double quotation marks.
        return '"' + text.replace('"', '""') + '"'
    return f"'{text}'" if quoted == text else quoted
