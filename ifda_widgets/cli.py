"""The ``ifda-widgets`` command: parse the arguments, and print any failure as one line."""

import argparse
import sys
from collections.abc import Sequence

from . import __version__
from .commands import assignment, publish, report, servers
from .commands.flags import Parser, as_flags, print_warnings
from .commands.spelling import spell_out_on_streams


def main(arguments: Sequence[str] | None = None) -> int:
    spell_out_on_streams()  # This comes before the arguments are read, since --help prints too.
    options = _parser().parse_args(arguments)
    try:
        options.run(options)
    except (ValueError, OSError, ImportError) as error:
        from .common.messages import warnings_of

        print_warnings(warnings_of(error), options)
        print(f"ifda-widgets: {as_flags(error, options)}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
    return 0


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="ifda-widgets", description="Classify interval-valued data."
    )
    parser.add_argument("--version", action="version", version=__version__)
    commands = parser.add_subparsers(
        required=True, parser_class=Parser, metavar="{app,lab,report,publish,assignment}"
    )

    servers.add_to(commands)
    report.add_to(commands)
    publish.add_to(commands)
    assignment.add_to(commands)
    return parser
