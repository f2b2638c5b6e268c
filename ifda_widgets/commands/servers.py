"""``ifda-widgets app`` and ``ifda-widgets lab``."""

import argparse
from pathlib import Path
from typing import Any


def add_to(commands: Any) -> None:
    app = commands.add_parser("app", help="serve the apps with Voilà")
    app.add_argument(
        "what",
        nargs="?",
        metavar="NAME_OR_FILE",
        help="one app's name, a data file, saved .ifda work, or a notebook of your own",
    )
    app.add_argument(
        "--pool",
        type=int,
        default=1,
        metavar="N",
        help="kernels kept ready for each app (default 1)",
    )
    app.add_argument(
        "--idle-minutes",
        type=float,
        default=60,
        metavar="M",
        help="end a kernel after so long without use (default 60)",
    )
    lab = commands.add_parser("lab", help="copy the tutorials and open JupyterLab")
    lab.add_argument(
        "folder", nargs="?", metavar="DIR", default="ifda-tutorials", help="default: ifda-tutorials"
    )
    lab.add_argument(
        "--no-solutions",
        action="store_true",
        help="copy them with their checks and hints, but without solutions or examination answers",
    )
    for command, run, port in ((app, _app, 8866), (lab, _lab, 8888)):
        command.add_argument("--port", type=int, default=port, help=f"default {port}")
        command.add_argument(
            "--ip", default="127.0.0.1", help="address to listen on (default: this machine only)"
        )
        command.add_argument("--no-browser", action="store_true")
        command.set_defaults(run=run)


def _app(options: argparse.Namespace) -> None:
    from ..publishing.serving import serve_apps

    serve_apps(
        options.what,
        options.ip,
        options.port,
        not options.no_browser,
        options.pool,
        options.idle_minutes,
    )


def _lab(options: argparse.Namespace) -> None:
    from ..publishing.handouts import copy_tutorials
    from ..publishing.serving import serve_lab

    folder = Path(options.folder).expanduser()
    copied, kept = copy_tutorials(folder, solutions=not options.no_solutions)
    print(
        f"Tutorials in {folder}: {copied} copied, {kept} already there and left untouched.",
        flush=True,
    )
    serve_lab(folder, options.ip, options.port, not options.no_browser)
