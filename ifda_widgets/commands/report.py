"""``ifda-widgets report``: fit a data file, print its scores, and perhaps write a web page."""

import argparse
import sys
from pathlib import Path
from typing import Any

from ..common.drafts import write_whole
from .flags import add_flags, analyse
from .spelling import as_printed


def add_to(commands: Any) -> None:
    command = commands.add_parser("report", help="fit a file and print the results")
    command.set_defaults(run=_report)
    command.add_argument("file", metavar="FILE")
    command.add_argument(
        "--target", required=True, metavar="COLUMN", help="the column of class labels"
    )
    command.add_argument("--output", metavar="PAGE.html", help="also write a self-contained page")
    command.add_argument(
        "--no-live", dest="live", action="store_false", help="give the page these settings alone"
    )
    add_flags(command)


def _report(options: argparse.Namespace) -> None:
    from ..analysis.summary import summary_lines

    output = options.output and Path(options.output).expanduser()
    if output and output.resolve() == Path(options.file).expanduser().resolve():
        raise ValueError("--output is the data file itself. Choose another name.")
    snapshot, warnings = analyse(options.file, options)
    if output:
        from ..explorer.report.layout import report_html

        write_whole(output, report_html(snapshot, live=options.live, progress=True).encode())
    for warning in warnings:
        print(f"Warning: {warning}", file=sys.stderr)
    for name, words in summary_lines(snapshot):
        print(f"{as_printed(name):16}{words}")
    confusion = snapshot.diagnostics.confusion().rename(index=_label, columns=_label)
    print(f"\n{confusion.to_string()}")
    if output:
        print(f"\nWrote {output}")


def _label(label: Any) -> Any:
    return as_printed(label) if isinstance(label, str) else label
