"""Refuse requests that reach a private server under some other name.

Any web site can point a name of its own at 127.0.0.1, and a browser then lets that site read the
answers. Such a request still carries the site's name as its ``Host``.
"""

from collections.abc import Iterable
from typing import Any

from tornado.httputil import HTTPServerRequest
from tornado.routing import Matcher
from tornado.web import RequestHandler

from .options import is_local
from .pages import show


class OtherHosts(Matcher):
    """Matches every request whose ``Host`` is neither local nor one of those ``allowed``."""

    def __init__(self, allowed: Iterable[str]) -> None:
        self._allowed = set(allowed)

    def match(self, request: HTTPServerRequest) -> dict[str, Any] | None:
        host = request.host_name
        return None if is_local(host) or host in self._allowed else {}


class WrongHost(RequestHandler):
    def prepare(self) -> None:
        self.set_status(403)
        show(self, "host.html", host=self.request.host_name)
        self.finish()
