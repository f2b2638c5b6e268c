"""``ifda-widgets report``: fit a data file, print its scores, and perhaps classify another."""

import argparse
from pathlib import Path
from typing import Any

from ..common.drafts import write_whole
from .flags import add_flags, fit, print_warnings, read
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
    command.add_argument("--classify", metavar="NEW", help="a second file, whose rows get a class")
    command.add_argument(
        "--predictions", metavar="OUT", help="write those rows and classes, as .xlsx or .csv"
    )
    add_flags(command)


def _report(options: argparse.Namespace) -> None:
    from ..analysis.predictions import classify_file
    from ..analysis.summary import summary_lines
    from ..common.messages import Message
    from ..io.steps import Source

    _check_outputs(options)
    result = read(options.file, options)
    snapshot, warnings = fit(result, options)
    print_warnings(warnings, options)
    files = {}
    if options.classify:
        source = Source(options.classify, options.classify)
        predictions = classify_file(snapshot, result.recipe_for_another_file(), source)
        print_warnings([Message(f"{source.name}: ", note) for note in predictions.notes], options)
        if options.predictions:
            files[options.predictions] = predictions.file(Path(options.predictions).suffix.lower())
    if options.output:
        from ..explorer.report.layout import report_html

        files[options.output] = report_html(snapshot, live=options.live, progress=True).encode()
    for name, content in files.items():
        write_whole(name, content)
    for name, words in summary_lines(snapshot):
        print(f"{as_printed(name):16}{words}")
    confusion = snapshot.diagnostics.confusion().rename(index=_label, columns=_label)
    print(f"\n{confusion.to_string()}")
    if options.classify:
        print(f"\nClassified {predictions.words}.")
    for name in files:
        print(f"\nWrote {Path(name).expanduser()}")


def _check_outputs(options: argparse.Namespace) -> None:
    """Refuse, before any fit, a file that cannot be written or that would replace another."""
    from ..analysis.predictions import ENDINGS

    if options.predictions and not options.classify:
        raise ValueError("--predictions needs --classify, the file whose rows get a class.")
    if options.predictions and Path(options.predictions).suffix.lower() not in ENDINGS:
        raise ValueError("End the name after --predictions with .xlsx or .csv.")
    files = {
        "the data file itself": options.file,
        "the file to classify": options.classify,
        "--output": options.output,
        "--predictions": options.predictions,
    }
    taken: dict[Path, str] = {}
    for what, name in files.items():
        earlier = name and taken.setdefault(Path(name).expanduser().resolve(), what)
        if name and what.startswith("--") and earlier != what:
            raise ValueError(f"{what} is {earlier}. Choose another name.")


def _label(label: Any) -> Any:
    return as_printed(label) if isinstance(label, str) else label
