"""``ifda-widgets publish``: write the apps, a notebook or one analysis as static web pages."""

import argparse
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

from .flags import add_flags, analyse, flags_given, print_warnings

_INDEX = "index.html"


def add_to(commands: Any) -> None:
    command = commands.add_parser("publish", help="write a static site, which needs no server")
    command.set_defaults(run=_publish)
    command.add_argument(
        "what",
        nargs="?",
        metavar="NAME_OR_FILE",
        help="one app's name, a data file, saved .ifda work or a notebook; by default everything",
    )
    command.add_argument("--output", required=True, metavar="DIR", help="the site's folder")
    command.add_argument("--target", metavar="COLUMN", help="a data file's column of class labels")
    command.add_argument("--no-code", action="store_true", help="hide a notebook's code")
    add_flags(command)


def _publish(options: argparse.Namespace) -> None:
    from ..common.messages import collecting
    from ..export.site.folder import Folder

    folder = Folder(Path(options.output).expanduser())
    with collecting():  # Each page shows its own warnings.
        pages = _pages(options)
        folder.check(pages)
        for name, make in pages.items():
            start = time.monotonic()
            text = make()
            folder.write(name, text)
            size = len(text.encode()) / 1e6
            print(f"{name}: {size:.1f} MB, in {time.monotonic() - start:.0f} s", flush=True)
    print(
        f"Open {folder.path / _INDEX}, or copy the folder to any static host.\n"
        "The pages contain the rows' names and data, so share them as you would the tables."
    )


def _pages(options: argparse.Namespace) -> dict[str, Callable[[], str]]:
    from ..explorer.report.layout import report_html
    from ..export.catalogue import app_named, existing_file
    from ..export.site.notebooks import notebook_page
    from ..export.site.whole import App, site_pages
    from ..widgets import Explorer

    what = options.what or ""
    app = app_named(what)
    path = existing_file(what) if what and not app else None
    if options.no_code and not (path and path.suffix == ".ipynb"):
        raise ValueError("Leave out --no-code: it is for a notebook of your own.")
    if path and path.suffix not in (".ipynb", ".ifda"):
        if options.target is None:
            raise ValueError("Give --target, the data file's column of class labels.")
        snapshot, notes = analyse(what, options)
        print_warnings(notes, options)
        return {_INDEX: lambda: report_html(snapshot, progress=True)}
    if flags_given(options):
        raise ValueError(f"Leave out {flags_given(options)}: such flags are for a data file.")
    if app:
        return App(app).pages(_INDEX, "")
    if not path:
        return site_pages()
    if path.suffix == ".ipynb":
        return {_INDEX: lambda: notebook_page(path, code=not options.no_code)}
    return {_INDEX: Explorer.load(path).to_html}
