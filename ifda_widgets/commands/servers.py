"""``ifda-widgets app`` serves the Voilà apps, and ``ifda-widgets lab`` opens the tutorials."""

import argparse
import os
import secrets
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
    app.add_argument(
        "--token",
        nargs="?",
        const=True,
        help="let in only those who have the link (default value: $JUPYTER_TOKEN, or a new one)",
    )
    app.add_argument(
        "--max-visitors",
        type=int,
        metavar="N",
        help="pages open at once; the next visitor waits (default: what the machine holds)",
    )
    app.add_argument(
        "--base-url", default="/", metavar="PATH", help="serve under this path, behind a proxy"
    )
    app.add_argument(
        "--allow-host",
        action="append",
        default=[],
        metavar="NAME",
        help="with a file of your own and no token, answer to this name besides localhost",
    )
    app.add_argument(
        "--no-fork",
        action="store_true",
        help="start each kernel afresh, as is always done on Windows and macOS",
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
    from ..server.options import Options
    from ..server.serving import serve_apps

    settings = Options(
        ip=options.ip,
        port=options.port,
        browser=not options.no_browser,
        pool=options.pool,
        idle_minutes=options.idle_minutes,
        token=_token(options),
        base_url=options.base_url,
        max_visitors=options.max_visitors,
        fork=not options.no_fork,
        allowed_hosts=options.allow_host,
    )
    serve_apps(options.what, settings)


def _token(options: argparse.Namespace) -> str | None:
    from ..export.catalogue import app_named

    if options.token is True:
        return os.environ.get("JUPYTER_TOKEN") or secrets.token_hex(8)
    token: str | None = options.token
    if token and not options.what and (app_named(token) or os.path.isfile(token)):
        raise ValueError(
            f"--token took {token!r} as its value. Put the name first: app {token} --token"
        )
    return token


def _lab(options: argparse.Namespace) -> None:
    from ..export.handouts import copy_tutorials, course_folder
    from ..server.serving import serve_lab, trust

    folder = Path(options.folder).expanduser()
    course = course_folder(folder)
    earlier = set(course.glob("*.ipynb"))
    copied, kept = copy_tutorials(folder, solutions=not options.no_solutions)
    trust(set(course.glob("*.ipynb")) - earlier)
    print(
        f"Tutorials in {course}: {copied} copied, {kept} already there and left untouched.",
        flush=True,
    )
    serve_lab(folder, options.ip, options.port, not options.no_browser)
