"""Serve the apps with Voilà, and the tutorials with JupyterLab."""

import json
import os
import sys
from collections.abc import Iterable
from contextlib import ExitStack, closing, suppress
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path
from typing import Any

from ..common.resources import bundled
from ..export.catalogue import app_named, app_notebooks, card, existing_file
from ..export.handouts import FIRST_TUTORIAL, course_folder
from . import false_alarms
from .options import Options
from .scratch import scratch_folder

_SHARE = Path(__file__).parent / "share"
FILE_VARIABLE = "IFDA_FILE"  # Tells the "your data" app which file to open.
# Altair imports jsonschema, which spends seconds building an address grammar if this optional
# package is present. Charts never use it, so the apps' kernels do without.
_QUICK_START = (
    "--IPKernelApp.exec_lines=__import__('sys').modules.setdefault('rfc3987_syntax', None)"
)
_NO_HISTORY = "--HistoryManager.enabled=False"  # All kernels would share its one database.


def serve_apps(what: str | None, options: Options) -> None:
    """Serve the landing page, one app, the "your data" app on a file, or the user's notebook."""
    apps = app_notebooks()
    path = _choose(what) if what else bundled("voila_apps")
    cards = [] if what else [card(notebook) for notebook in apps.values()]
    if not options.is_loopback and not options.token:
        _warn(
            f"anyone who can reach this machine on --ip {options.ip} can open the apps "
            "and see their data. Add --token to let in only those who have the link."
        )
    _check_widget_versions()
    sys.modules.setdefault("rfc3987_syntax", None)  # type: ignore[arg-type]  # See _QUICK_START.
    from ..charts.vega import vega_bundle
    from .forking import CAN_FORK, WarmParent

    vega_bundle()  # Once here, not in every kernel at the same time.
    # Visitors' kernels share the cores, and the matrices are too small to gain from threads.
    os.environ.setdefault("OMP_NUM_THREADS", "1")
    with scratch_folder() as folder, ExitStack() as cleanup:
        _use_this_python(folder, _QUICK_START, _NO_HISTORY)
        warm_parent = None
        if options.fork and CAN_FORK:
            # A user's own notebook is never run in the parent: visitors would share what it made.
            own = [path] if path in apps.values() else []
            warm_parent = WarmParent(list(dict.fromkeys([apps["weather"], *own])))
            cleanup.callback(warm_parent.close)
        from .app import Server  # It loads while the parent warms up.

        is_private = FILE_VARIABLE in os.environ or bool(what and not app_named(what))
        Server(path, cards, options, warm_parent, folder, is_private).start()


def _choose(what: str) -> Path:
    """Return the notebook to serve."""
    if app := app_named(what):
        return app
    path = existing_file(what).resolve()
    if what.endswith(".ipynb"):
        return path
    from ..io.limits import check_bytes

    check_bytes(path.stat().st_size)
    os.environ[FILE_VARIABLE] = str(path)
    return app_notebooks()["your_data"]


def trust(notebooks: Iterable[Path]) -> None:
    """Sign fresh copies of our own notebooks, as ``jupyter trust`` does, or JupyterLab warns."""
    import nbformat
    from jupyter_core.paths import jupyter_data_dir
    from jupyter_core.utils import ensure_dir_exists
    from nbformat.sign import NotebookNotary

    with suppress(OSError):  # A read-only home only costs the warning.
        ensure_dir_exists(jupyter_data_dir(), mode=0o700)
        notary = NotebookNotary(data_dir=jupyter_data_dir())
        with closing(notary.store):
            for path in notebooks:
                notary.sign(nbformat.read(path, 4))


def serve_lab(folder: Path, ip: str, port: int, browser: bool) -> None:
    """Run JupyterLab without its news, update checks and extension store, which go online."""
    from jupyterlab.labapp import LabApp
    from tornado.log import gen_log

    from ..export.transport import CAN_ENCRYPT

    _check_widget_versions()
    arguments = [
        f"--ServerApp.root_dir={folder.resolve()}",
        f"--ip={ip}",
        f"--port={port}",
        "--LabApp.news_url=None",
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
        "--LabApp.extension_manager=readonly",
        "--allow-root",
        *([] if browser else ["--no-browser"]),
    ]
    if CAN_ENCRYPT:
        arguments.append("--KernelManager.transport_encryption=auto")
    first = course_folder(folder) / FIRST_TUTORIAL
    if first.is_file():
        arguments.append(f"--LabApp.default_url=/lab/tree/{first.relative_to(folder).as_posix()}")
    with scratch_folder() as scratch:
        _use_this_python(scratch)
        settings = scratch / "labconfig"
        settings.mkdir()
        quiet = {"@jupyterlab/apputils-extension:notification": {"fetchNews": "false"}}
        (settings / "default_setting_overrides.json").write_text(json.dumps(quiet))
        _prepend("JUPYTER_CONFIG_PATH", str(scratch))
        false_alarms.drop(gen_log, false_alarms.PING_TIMEOUT)
        false_alarms.drop_warning(false_alarms.OLD_TOKEN_SETTING)
        LabApp.launch_instance(arguments)


def _check_widget_versions() -> None:
    """ipywidgets 7.7 can be installed beside the scripts of version 8, and then nothing draws."""
    with suppress(PackageNotFoundError):
        python = version("ipywidgets")
        scripts = version("jupyterlab_widgets")
        if python.startswith("7.") and not scripts.startswith("1."):
            _warn(
                f"no widget will draw, since ipywidgets {python} does not work with "
                f"jupyterlab_widgets {scripts}. Run: pip install --upgrade ipywidgets"
            )


def _use_this_python(folder: Path, *options: str) -> None:
    """Put our template first, and a "python3" kernel that surely has this package installed."""
    # Earlier kernels load a debugger, which we do not offer, and which warns at each start.
    os.environ.setdefault("PYDEVD_DISABLE_FILE_VALIDATION", "1")
    from ipykernel.kernelspec import get_kernel_dict

    kernel = folder / "kernels" / "python3"
    kernel.mkdir(parents=True)
    command = [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}", *options]
    spec: dict[str, Any] = {"argv": command, "display_name": "Python 3", "language": "python"}
    if encryption := get_kernel_dict().get("metadata", {}).get("supported_encryption"):
        spec["metadata"] = {"supported_encryption": encryption}
    (kernel / "kernel.json").write_text(json.dumps(spec), encoding="utf-8")
    _prepend("JUPYTER_PATH", str(folder), str(_SHARE))


def _warn(words: str) -> None:
    print(f"Warning: {words}", file=sys.stderr, flush=True)


def _prepend(variable: str, *paths: str) -> None:
    os.environ[variable] = os.pathsep.join(filter(None, [*paths, os.environ.get(variable)]))
