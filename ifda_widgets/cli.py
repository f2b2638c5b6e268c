"""The ``ifda-widgets`` command."""

import argparse
import re
import sys
from collections.abc import Sequence
from fractions import Fraction
from pathlib import Path
from typing import Any

from . import __version__
from .commands import servers


def main(arguments: Sequence[str] | None = None) -> int:
    options = _parser().parse_args(arguments)
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")  # An old Windows console has no δ.
    try:
        options.run(options)
    except (ValueError, OSError) as error:
        print(f"ifda-widgets: {_as_flags(str(error))}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
    return 0


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="ifda-widgets", description="Classify interval-valued data."
    )
    parser.add_argument("--version", action="version", version=__version__)
    commands = parser.add_subparsers(required=True, metavar="{app,lab,report}")

    servers.add_to(commands)
    report = commands.add_parser("report", help="fit a file and print the results")
    report.set_defaults(run=_report)
    report.add_argument("file", metavar="FILE")
    report.add_argument(
        "--target", required=True, metavar="COLUMN", help="the column of class labels"
    )
    report.add_argument("--output", metavar="PAGE.html", help="also write a self-contained page")
    model = report.add_argument_group("model")
    model.add_argument("--variables", nargs="+", metavar="NAME")
    model.add_argument("--test", type=float, metavar="SHARE", help="share of the rows to hold out")
    model.add_argument("--time", metavar="COLUMN", help="hold out the latest rows")
    model.add_argument("--groups", metavar="COLUMN", help="hold out whole groups")
    model.add_argument("--classifier", choices=["ifda", "qda"])
    model.add_argument("--delta", type=_delta, help="a number, a fraction or a law's name")
    model.add_argument("--n-components", type=int, metavar="S")
    model.add_argument("--orthogonality", choices=["uncorrelated", "usual"])
    model.add_argument("--solver", choices=["auto", "exact", "slsqp"])
    model.add_argument("--rule", choices=["mallows", "mahalanobis"])
    model.add_argument("--farness", choices=["training", "held_out"])
    model.add_argument("--tau", type=float)
    reading = report.add_argument_group("reading")
    reading.add_argument("--layout", choices=["alternating", "blocks", "cells", "plain"])
    reading.add_argument("--pair", nargs=3, action="append", metavar=("NAME", "LOWER", "UPPER"))
    reading.add_argument("--on-reversed", choices=["error", "swap", "drop"])
    reading.add_argument("--on-missing", choices=["error", "drop"])
    reading.add_argument("--header", action=argparse.BooleanOptionalAction)
    reading.add_argument("--dayfirst", action=argparse.BooleanOptionalAction)
    for name in ("sheet", "sep", "decimal", "encoding"):
        reading.add_argument(f"--{name}")
    return parser


def _delta(text: str) -> float | str:
    try:
        return float(Fraction(text))
    except (ValueError, ZeroDivisionError):
        return text


def _as_flags(message: str) -> str:
    """Reword the Python keywords in a message as this command's flags."""
    message = message.replace("pairs={'x': (0, 1)}", "--pair NAME LOWER UPPER")
    message = re.sub(r"\b(header|dayfirst)=True", r"--\1", message)
    message = re.sub(r"\b(header|dayfirst)=False", r"--no-\1", message)
    keywords = (
        "layout|on_reversed|on_missing|decimal|encoding|solver|target|time|groups|n_components"
    )
    return re.sub(rf"\b({keywords})=", lambda m: f"--{m[1].replace('_', '-')} ", message)


def _report(options: argparse.Namespace) -> None:
    from .analysis.settings import IFDA_ONLY
    from .analysis.snapshot import Snapshot
    from .analysis.summary import summary_lines
    from .common.messages import collecting
    from .io.reading import read_intervals

    def given(names: str) -> dict[str, Any]:
        values = {name: getattr(options, name) for name in names.split()}
        return {name: value for name, value in values.items() if value is not None}

    output = options.output and Path(options.output)
    if output and output.resolve() == Path(options.file).resolve():
        raise ValueError("--output is the data file itself. Choose another name.")
    unused = [f"--{name.replace('_', '-')}" for name in given(" ".join(IFDA_ONLY))]
    if options.classifier == "qda" and unused:
        raise ValueError(
            f"--classifier qda has no δ or directions. Leave out {' and '.join(unused)}."
        )
    pairs = {name: bounds for name, *bounds in options.pair or []}
    with collecting() as notes:
        reading = given("layout on_reversed on_missing header dayfirst sheet sep decimal encoding")
        table = read_intervals(options.file, pairs=pairs, **reading)
        settings = given(
            "variables test time groups classifier delta n_components orthogonality solver rule "
            "farness tau"
        )
        now = Snapshot.of(table, options.target, **settings)
    report = now.report
    if output:
        from .publishing.report import report_page

        output.write_text(report_page(now), encoding="utf-8")
    for note in notes + now.fit.notes + report.notes:
        print(f"Warning: {_as_flags(note)}", file=sys.stderr)
    for name, words in summary_lines(now):
        print(f"{name:16}{words}")
    print(f"\n{report.confusion().to_string()}")
    if output:
        print(f"\nWrote {output}")
