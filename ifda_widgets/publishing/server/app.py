"""Voilà's server, with our handlers in place of some of its own."""

import os
import secrets
import threading
import webbrowser
from pathlib import Path
from typing import Any

from jupyter_server.base.handlers import FileFindHandler
from jupyter_server.services.kernels.handlers import KernelHandler
from tornado.ioloop import IOLoop, PeriodicCallback
from tornado.web import RedirectHandler
from traitlets.config import Config

from . import voila_names
from .channels import Goodbye, KernelSocket, KernelStatus
from .files import ReferredFiles
from .forking import WarmParent
from .kernels import GRACE, Kernels
from .options import Options
from .pages import App, Landing, Login
from .scripts import VERSIONED, compressed_and_cached, correct_types, use_versioned_scripts

_UNTIL_READ = 3600  # Seconds. The setting has no value for "no limit".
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
    """Serves one notebook, or a folder of them behind a landing page of ``cards``."""

    def __init__(
        self,
        path: Path,
        cards: list[dict[str, Any]],
        options: Options,
        warm_parent: WarmParent | None,
        scratch: Path,
    ) -> None:
        super().__init__(config=_configuration(options))
        self.options = options
        self.warm_parent = warm_parent
        self._cards = cards
        self._notebooks = sorted(path.glob("*.ipynb")) if path.is_dir() else [path]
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
        correct_types()
        settings: dict[str, Any] = super().init_settings()
        voila_names.check_kernel_manager(self.kernel_manager)
        return settings | {"compress_response": True}

    def init_handlers(self) -> list[Any]:
        base = self.server_url
        routes: list[Any] = [(f"{base}login", Login)]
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
        super().listen()

    def _announce(self) -> None:
        links = self.options.links(self.port)
        room = self.kernel_manager.max_visitors
        print(f"Room for {room} at once. The link to share:", *links, sep="\n    ", flush=True)
        if self.options.browser:
            threading.Thread(target=webbrowser.open, args=[links[0], 2], daemon=True).start()


def _configuration(options: Options) -> Config:
    config = Config()
    config.VoilaConfiguration.update(
        template="ifda",
        preheat_kernel=options.pool > 0,
        default_pool_size=options.pool,
        multi_kernel_manager_class=Kernels,
        page_config_hook=use_versioned_scripts,
        extension_denylist=["@jupyterhub/jupyter-server-proxy"],  # It needs JupyterLab's server.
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
