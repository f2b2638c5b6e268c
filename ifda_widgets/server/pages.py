"""The pages: the landing page, an app, and those for a visitor who cannot come in yet."""

import asyncio
import time
from typing import Any

from jupyter_server.auth.login import LoginFormHandler
from jupyter_server.base.handlers import JupyterHandler
from tornado.web import authenticated

from ..export.catalogue import landing_page
from .kernels import Visit
from .voila_names import HEARTBEAT, TEMPLATES_SETTING, PageHandler


def show(handler: Any, template: str, **values: Any) -> None:
    """Answer with one of the small pages in ``share/``."""
    _keep_nothing(handler)
    handler.write(handler.settings[TEMPLATES_SETTING].get_template(template).render(**values))


def _keep_nothing(handler: Any) -> None:
    handler.set_header("Cache-Control", "no-store")
    handler.set_header("Connection", "close")  # A visitor with no place keeps no file open.


class Landing(JupyterHandler):
    def initialize(self, cards: list[dict[str, Any]]) -> None:
        self._cards = cards

    @authenticated
    def get(self) -> None:
        _ = self.xsrf_token  # Set the cookie once, before several apps open at the same time.
        _keep_nothing(self)
        self.write(landing_page(self._cards))


class Login(LoginFormHandler):
    """Asks for the token. The form sends it as the link would, and the browser gets a cookie."""

    def _render(self, message: Any = None) -> None:
        self.set_status(403)
        wanted = self.get_argument("next", self.base_url)
        show(self, "token.html", next=wanted, was_wrong="token" in self.request.arguments)


class App(PageHandler):
    """Runs a notebook for one visitor, if there is room."""

    _visit: Visit | None = None
    _has_left = False

    @property
    def kernels(self) -> Any:
        return self.settings["kernel_manager"]

    @property
    def kernel_manager(self) -> Any:
        """Voilà does not say which kernel a page got, so it takes one through this proxy."""
        return _KernelsProxy(self)

    @authenticated
    def head(self, path: str = "") -> None:
        """Tell the waiting page whether there is room now."""
        _keep_nothing(self)
        self.set_status(503 if self.kernels.is_full else 200)

    @authenticated
    async def get(self, path: str = "") -> None:
        is_file = bool(path) if self.notebook_path else not path.lower().endswith(".ipynb")
        if is_file:
            self.redirect_to_file(path)
            return
        if self.kernels.is_full:
            self.set_status(503)
            self.set_header("Retry-After", 3)
            show(self, "full.html")
            return
        _ = self.xsrf_token  # Sets the cookie, without which the page could not end its kernel.
        visit = self._visit = Visit()
        self.kernels.visits.add(visit)
        try:
            await self._send_page(path, visit)
        except Exception:
            self._has_left = True
            raise
        finally:
            visit.is_loading = False
            visit.last_heard = time.monotonic()
            if self._has_left:
                self.kernels.visits.discard(visit)
                await self._end_kernel()

    async def _send_page(self, path: str, visit: Visit) -> None:
        # The page learns its kernel first of all, so that it can end it while still loading.
        is_marked = False
        async for html in self.get_generator(path=path):
            if HEARTBEAT in html and visit.kernel_id not in self.kernels:
                break  # Voilà would wait for ever for a kernel that ended as it started.
            if not is_marked and "<head>" in html:
                mark = f'<head><meta name="ifda-kernel" content="{visit.kernel_id}">'
                html = html.replace("<head>", mark, 1)
                is_marked = True
            self.write(html)
            self.flush()

    def take(self, kernel_id: str) -> None:
        self.kernels.hand_out(self._visit, kernel_id)
        if self._has_left:
            self.on_connection_close()

    def on_connection_close(self) -> None:
        self._has_left = True
        self._ending = asyncio.ensure_future(self._end_kernel())

    async def _end_kernel(self) -> None:
        if self._visit and self._visit.kernel_id:
            await self.kernels.end(self._visit.kernel_id)


class _KernelsProxy:
    """Stands in for the kernel manager, and tells a page which kernel Voilà takes for it."""

    def __init__(self, page: App) -> None:
        self._page = page
        self._kernels = page.kernels

    def __getattr__(self, name: str) -> Any:
        return getattr(self._kernels, name)

    def get_pool_size(self, notebook: str) -> int:
        return int(self._kernels.has_ready(notebook))

    async def get_rendered_notebook(self, **options: Any) -> Any:
        rendering, rendered, kernel_id = await self._kernels.get_rendered_notebook(**options)
        self._page.take(kernel_id)
        return rendering, rendered, kernel_id

    async def start_kernel(self, **options: Any) -> str:
        kernel_id: str = await self._kernels.start_kernel(**options)
        self._page.take(kernel_id)
        return kernel_id
