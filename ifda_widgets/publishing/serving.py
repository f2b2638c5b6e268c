"""Serve the apps with Voilà, and the tutorials with JupyterLab."""

import json
import os
import sys
import tempfile
from pathlib import Path
from typing import Any

from ..common.resources import bundled
from .handouts import copy_tutorials as copy_tutorials

SHARE = Path(__file__).parent / "share"
_UNTIL_READ = 3600  # Seconds. The setting has no value for "no limit".
FILE_VARIABLE = "IFDA_FILE"  # Tells the "your data" app which file to open.
# Altair imports jsonschema, which spends seconds building an address grammar if this optional
# package is present. Charts never use it, so the apps' kernels do without.
_QUICK_START = (
    "--IPKernelApp.exec_lines=__import__('sys').modules.setdefault('rfc3987_syntax', None)"
)


def app_notebooks() -> dict[str, Path]:
    """Return the apps by name, in the order of the landing page."""
    paths = sorted(bundled("voila_apps").glob("*.ipynb"), key=lambda path: _card(path)["order"])
    return {path.stem: path for path in paths}


def serve_apps(
    what: str | None, ip: str, port: int, browser: bool, pool: int, idle_minutes: float
) -> None:
    """Serve the landing page, one app, the "your data" app on a file, or the user's notebook."""
    from tornado.web import RequestHandler
    from traitlets.config import Config
    from voila.app import Voila

    if pool < 0 or idle_minutes <= 0:
        raise ValueError("--pool must be 0 or more, and --idle-minutes above 0.")
    apps, path = app_notebooks(), bundled("voila_apps")
    if what and what.replace("-", "_") in apps:
        path = apps[what.replace("-", "_")]
    elif what and not Path(what).is_file():
        raise ValueError(f"{what!r} is neither a file nor one of the apps: {', '.join(apps)}.")
    elif what and what.endswith(".ipynb"):
        path = Path(what).resolve()
    elif what:
        from ..io.limits import check_bytes

        check_bytes(Path(what).stat().st_size)
        path, os.environ[FILE_VARIABLE] = apps["your_data"], str(Path(what).resolve())

    class Landing(RequestHandler):
        def get(self) -> None:
            cards = [_card(notebook) | {"name": name} for name, notebook in apps.items()]
            self.write(
                self.settings["voila_jinja2_env"].get_template("landing.html").render(cards=cards)
            )

    class Server(Voila):
        def init_handlers(self) -> list[Any]:
            return [*([] if what else [("/", Landing)]), *super().init_handlers()]

    from ..charts.vega import vega_bundle

    vega_bundle()  # Once here, not in every kernel at the same time.
    # Visitors' kernels share the cores, and the matrices are too small to gain from threads.
    os.environ.setdefault("OMP_NUM_THREADS", "1")
    config = Config()
    config.VoilaConfiguration.update(
        template="ifda", preheat_kernel=pool > 0, default_pool_size=pool
    )
    seconds = max(round(60 * idle_minutes), 1)
    config.MappingKernelManager.update(
        cull_idle_timeout=seconds, cull_interval=min(seconds, 60), cull_connected=True
    )
    # By default Voilà drops whatever of a cell's output it has not read four seconds after the
    # cell ends. On a busy machine that is the widget itself, and the page stays empty.
    config.VoilaExecutor.iopub_timeout = _UNTIL_READ
    # Serve the visitors who emptied the pool before spending the CPU on refilling it.
    config.VoilaKernelManager.fill_delay = min(3 * pool, 30)
    with tempfile.TemporaryDirectory() as folder:
        _use_this_python(Path(folder), _QUICK_START)
        server = Server(config=config)
        server.initialize(
            [
                str(path),
                f"--port={port}",
                f"--Voila.ip={ip}",
                *([] if browser else ["--no-browser"]),
            ]
        )
        server.start()


def serve_lab(folder: Path, ip: str, port: int, browser: bool) -> None:
    """Run JupyterLab without its news, update checks and extension store, which go online."""
    from jupyterlab.labapp import LabApp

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
    with tempfile.TemporaryDirectory() as scratch:
        _use_this_python(Path(scratch))
        settings = Path(scratch, "labconfig")
        settings.mkdir()
        quiet = {"@jupyterlab/apputils-extension:notification": {"fetchNews": "false"}}
        (settings / "default_setting_overrides.json").write_text(json.dumps(quiet))
        _prepend("JUPYTER_CONFIG_PATH", scratch)
        LabApp.launch_instance(arguments)


def _use_this_python(folder: Path, *options: str) -> None:
    """Put our template first, and a "python3" kernel that surely has this package installed."""
    kernel = folder / "kernels" / "python3"
    kernel.mkdir(parents=True)
    command = [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}", *options]
    spec = {"argv": command, "display_name": "Python 3", "language": "python"}
    (kernel / "kernel.json").write_text(json.dumps(spec), encoding="utf-8")
    _prepend("JUPYTER_PATH", str(folder), str(SHARE))


def _prepend(variable: str, *paths: str) -> None:
    os.environ[variable] = os.pathsep.join(filter(None, [*paths, os.environ.get(variable)]))


def _card(notebook: Path) -> dict[str, Any]:
    metadata = json.loads(notebook.read_text(encoding="utf-8"))["metadata"]
    return {"title": metadata["title"], **metadata["card"]}
