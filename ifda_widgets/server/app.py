"""Voilà's server, with our handlers in place of some of its own."""

import os
import re
import secrets
import sys
import threading
import webbrowser
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from jupyter_server.base.handlers import FileFindHandler
from jupyter_server.services.kernels.handlers import KernelHandler
from tornado.ioloop import IOLoop, PeriodicCallback
from tornado.log import gen_log
from tornado.routing import Rule
from tornado.web import RedirectHandler
from traitlets.config import Config

from ..ui.library import SERVED_VARIABLE
from . import false_alarms, voila_names
from .channels import Goodbye, KernelSocket, KernelStatus
from .files import ReferredFiles
from .forking import WarmParent
from .hosts import OtherHosts, WrongHost
from .kernels import GRACE, Kernels
from .open_files import make_room
from .options import Options, own_addresses, room_for_visitors
from .pages import App, Landing, Login
from .scripts import VERSIONED, SharedCode, compressed_and_cached, correct_types, shared_code_paths

_UNTIL_READ = 3600  # Seconds. The setting has no value for "no limit".
_UNUSED_CONNECTION = 30  # Seconds. Tornado would keep its file open for an hour.
_CLASS_SIZE = 30
_SCRIPTS = (FileFindHandler, voila_names.ScriptHandler, voila_names.TemplateFileHandler)
_OURS: dict[type, type] = {
    KernelHandler: KernelStatus,
    voila_names.PageHandler: App,
    voila_names.SocketHandler: KernelSocket,
    voila_names.ShutdownHandler: Goodbye,
    voila_names.NotebookFileHandler: ReferredFiles,
    **{handler: compressed_and_cached(handler) for handler in _SCRIPTS},
}


class Server(voila_names.Voila):
    """Serves one notebook, or a folder of them behind a landing page of ``cards``.

    ``is_private`` says that it shows a file of the user's own.
    """

    def __init__(
        self,
        path: Path,
        cards: list[dict[str, Any]],
        options: Options,
        warm_parent: WarmParent | None,
        scratch: Path,
        is_private: bool,
    ) -> None:
        notebooks = sorted(path.glob("*.ipynb")) if path.is_dir() else [path]
        wanted = options.max_visitors or room_for_visitors(forked=warm_parent is not None)
        room, pool = _share_files(wanted, options.pool, len(notebooks))
        super().__init__(config=_configuration(replace(options, pool=pool), scratch, bool(cards)))
        self.room_in_files = room
        self._is_short_of_files = room < wanted or pool < options.pool
        self._notebooks = notebooks
        self.options = options
        self.warm_parent = warm_parent
        self._cards = cards
        self._is_private = is_private
        flags = [f"--port={options.port}", f"--Voila.ip={options.ip}", "--no-browser"]
        self.initialize([str(path), *flags])
        # Without these flags, a user's voila.json has the say.
        if options.base_url != "/":
            self.base_url = options.base_url
        if options.token:
            self.token = options.token
        self.tornado_settings: dict[str, Any] = {
            "websocket_compression_options": {"compression_level": 3},
            "ws_ping_interval": 1000 * GRACE / 12,
            "ws_ping_timeout": 90_000,
            "xsrf_cookie_name": "ifda-xsrf",  # A hub on the same host has an "_xsrf" of its own.
            "xsrf_cookie_kwargs": {"path": self.base_url, "samesite": "Lax"},
            "ifda_scratch": scratch,
            **self.tornado_settings,
        }

    def init_settings(self) -> dict[str, Any]:
        # A pooled kernel can ask about its visitor's request over a websocket, and has no token.
        # With a token, that socket moves to an address which only kernels are told.
        self._for_kernels = self.server_url or self.base_url
        if self.token:
            self._for_kernels += f"{secrets.token_hex(16)}/"
            os.environ[voila_names.REQUEST_INFO_VARIABLE] = self._for_kernels
        os.environ[SERVED_VARIABLE] = " ".join(shared_code_paths().values())
        correct_types()
        false_alarms.drop(self.log, false_alarms.NOT_TRUSTED)
        false_alarms.drop(gen_log, false_alarms.PING_TIMEOUT)
        settings: dict[str, Any] = super().init_settings()
        voila_names.check_kernel_manager(self.kernel_manager)
        return settings | {"compress_response": True}

    def init_handlers(self) -> list[Any]:
        base = self.server_url
        routes: list[Any] = []
        if (
            self._is_private
            and self.options.is_loopback
            and not self.identity_provider.auth_enabled
        ):
            routes.append(Rule(OtherHosts(self.options.allowed_hosts), WrongHost))
        routes.append((f"{base}login", Login))
        for name, path in shared_code_paths().items():
            routes.append((re.escape(base + path), SharedCode, {"name": name}))
        if base != "/":
            routes.append((base.rstrip("/"), RedirectHandler, {"url": self.base_url}))
        if self._cards:
            routes.append((base, Landing, {"cards": self._cards}))
        theirs = super().init_handlers()
        voila_names.check_routes(theirs, _OURS)
        for pattern, handler, *arguments in theirs:
            if handler is voila_names.NotebookFileHandler:
                arguments = [{"path": self.root_dir, "notebooks": self._notebooks}]
            elif handler is voila_names.RequestInfoHandler:
                pattern = self._for_kernels + pattern.removeprefix(base)
            elif handler is voila_names.ScriptHandler:
                routes.append((f"{base}{VERSIONED}/(.*)", _OURS[handler], *arguments))
            routes.append((pattern, _OURS.get(handler, handler), *arguments))
        return routes

    def listen(self) -> None:
        IOLoop.current().add_callback(self._announce)  # By then, the port is settled.
        PeriodicCallback(self.kernel_manager.sweep, 1000).start()
        self.app.listen = partial(self.app.listen, idle_connection_timeout=_UNUSED_CONNECTION)
        super().listen()

    def _announce(self) -> None:
        links = self.options.links(self.port)
        room = self.kernel_manager.max_visitors
        if self._is_short_of_files:
            pool = self.voila_configuration.default_pool_size
            advice = "" if sys.platform == "win32" else " See `ulimit -Hn`."
            print(f"The limit on open files allows {room} visitors, with --pool {pool}.{advice}")
        if self.options.is_everywhere and not own_addresses():
            print("No network is up, so the link below works on this machine only.")
        print(f"Room for {room} at once. The link to share:", *links, sep="\n    ", flush=True)
        if self.options.browser:
            threading.Thread(target=webbrowser.open, args=[links[0], 2], daemon=True).start()


def _share_files(visitors: int, pool: int, notebooks: int) -> tuple[int, int]:
    """Return the room for visitors, and the size of each pool. Pools give way to a class."""
    kernels = make_room(visitors + pool * notebooks)
    if kernels == 0:
        raise ValueError("The limit on open files leaves no room for a visitor. See `ulimit -Hn`.")
    spare = max(0, kernels - min(visitors, _CLASS_SIZE))
    pool = min(pool, spare // notebooks)
    return kernels - pool * notebooks, pool


def _page_config(
    page: dict[str, Any], base_url: str, has_landing_page: bool, **_: Any
) -> dict[str, Any]:
    """Add to what Voilà tells the page's template and scripts."""
    return page | {
        voila_names.SCRIPTS_URL_KEY: base_url + VERSIONED,
        "ifdaHasLandingPage": has_landing_page,
        "ifdaServed": {Path(path).name: base_url + path for path in shared_code_paths().values()},
    }


def _configuration(options: Options, scratch: Path, has_landing_page: bool) -> Config:
    config = Config()
    config.Voila.connection_dir_root = str(scratch)
    config.VoilaConfiguration.update(
        template="ifda",
        preheat_kernel=options.pool > 0,
        default_pool_size=options.pool,
        multi_kernel_manager_class=Kernels,
        page_config_hook=partial(_page_config, has_landing_page=has_landing_page),
        # These need JupyterLab itself, and fail on an app's page.
        extension_denylist=["@jupyterhub/jupyter-server-proxy", "@jupyter-notebook/lab-extension"],
    )
    seconds = max(round(60 * options.idle_minutes), 1)
    config.MappingKernelManager.update(
        cull_idle_timeout=seconds, cull_interval=min(seconds, 60), cull_connected=True
    )
    # By default Voilà drops whatever of a cell's output it has not read four seconds after the
    # cell ends. On a busy machine that is the widget itself, and the page stays empty.
    config.VoilaExecutor.iopub_timeout = _UNTIL_READ
    config.VoilaExecutor.startup_timeout = 300  # A whole class may be starting kernels at once.
    # Serve the visitors who emptied the pool before spending the CPU on refilling it.
    config.VoilaKernelManager.fill_delay = min(3 * options.pool, 30)
    return config
