"""``ifda-widgets assignment``: write a capstone for nbgrader, with a table for each student."""

import argparse
import sys
from pathlib import Path
from typing import Any


def add_to(commands: Any) -> None:
    command = commands.add_parser("assignment", help="write a capstone that nbgrader marks")
    command.set_defaults(run=_assignment)
    command.add_argument(
        "roster",
        metavar="ROSTER",
        help="a CSV file or a workbook with a column of ids, or a list with one id on each line",
    )
    command.add_argument("--output", required=True, metavar="DIR", help="the course's folder")
    command.add_argument("--column", metavar="NAME", help="the roster's column of ids")


def _assignment(options: argparse.Namespace) -> None:
    from ..assignment.course import write_course
    from ..assignment.roster import read_roster
    from ..common.messages import collecting, listing

    with collecting() as notes:
        students = read_roster(options.roster, options.column)
    for note in notes:
        print(f"Warning: {note}", file=sys.stderr)
    folder = Path(options.output).expanduser()
    added = write_course(students, folder)
    print(f"New simulated tables: {len(added)}" + (f", for {listing(added, 3)}." if added else "."))
    if len(added) < len(students):
        print(f"Students who keep the tables that they had: {len(students) - len(added)}.")
    print(
        f"The secret and the answers are in {folder / 'keys'}. Back it up, and keep it private.\n"
        f"Next, in {folder}, run: nbgrader generate_assignment capstone --force"
    )
