"""How an open page talks to its kernel, and says goodbye. The page's side is ``visit.js``."""

import asyncio
import math
import time
from typing import Any

from jupyter_server.base.handlers import APIHandler
from jupyter_server.services.kernels.handlers import KernelHandler
from tornado.web import authenticated

from .kernels import Visit
from .voila_names import SocketHandler

_GOING_AWAY = 1001  # The code with which a browser closes the websockets of a page that it leaves.


def is_work_ahead(message: str | bytes) -> bool:
    """Say whether a message is the one with which ``canvas.js`` asks for a turn of work ahead."""
    return isinstance(message, bytes) and message.endswith(b'{"event":"ahead"}}}')


class KernelStatus(KernelHandler):
    """Answers a page that asks about its kernel, which shows that the page is still open."""

    @authenticated
    async def get(self, kernel_id: str) -> None:
        self.settings["kernel_manager"].mark_alive(kernel_id)
        await super().get(kernel_id)  # type: ignore[misc]


class Goodbye(APIHandler):
    """Ends the kernel of a page that is closing."""

    @authenticated
    async def post(self, kernel_id: str) -> None:
        await self.settings["kernel_manager"].end(kernel_id)
        self.set_status(204)


class KernelSocket(SocketHandler):
    """A websocket that picks up where a broken one left off.

    A widget sends no new value until the kernel has reported, by going idle, on the last one. If
    either message is lost, the widget is stuck. So after a break the page sends its latest
    messages again, of which repeats are dropped here, and gets the latest reports again.

    A request for work ahead, for which nobody waits, is held back until the server is quiet.
    """

    async def open(self, kernel_id: str) -> None:
        self._visit = self.settings["kernel_manager"].visit_of(kernel_id) or Visit()
        self._visit.ends_at = math.inf
        receipts = list(self._visit.receipts)
        await super().open(kernel_id)
        if self.ws_connection and not self.ws_connection.is_closing():
            for receipt in receipts:
                super().write_message(receipt, binary=True)

    def on_message(self, message: str | bytes) -> None:
        if hash(message) not in self._visit.received:  # Each message holds an id of its own.
            self._visit.received.append(hash(message))
            if is_work_ahead(message):
                self._held = asyncio.ensure_future(self._pass_on_later(message))
            else:
                self._pass_on(message)

    def _pass_on(self, message: str | bytes) -> None:
        self._visit.is_busy = isinstance(message, bytes)  # Only that protocol's reports are read.
        super().on_message(message)

    async def _pass_on_later(self, message: str | bytes) -> None:
        await self.settings["kernel_manager"].quiet_moment()
        if self.ws_connection:
            self._pass_on(message)
        elif hash(message) in self._visit.received:  # The page sends it again when it is back.
            self._visit.received.remove(hash(message))

    def write_message(self, message: Any, binary: bool = False) -> Any:
        if isinstance(message, bytes) and message.endswith(b'"idle"}'):
            self._visit.receipts.append(message)
            self._visit.is_busy = False
        elif isinstance(message, bytes) and message.endswith(b'"busy"}'):
            self._visit.is_busy = True
        return super().write_message(message, binary)

    def on_close(self) -> None:
        # Firefox can lose the goodbye of a closing tab. It also closes sockets in this way for a
        # page that then stays, as when a link starts a download, and that page comes straight back.
        if self.close_code == _GOING_AWAY:
            self._visit.ends_at = time.monotonic() + 2
        self._visit.is_busy = False
        super().on_close()

    def on_pong(self, data: bytes) -> None:
        """A browser answers pings even for a tab in the background."""
        self.settings["kernel_manager"].mark_alive(self.kernel_id)
        super().on_pong(data)
