"""A bad network and a bare client, both on loopback, for the tests of the app server."""

import http.client
import json
import re
import socket
import threading
from contextlib import ExitStack, closing, suppress
from urllib.parse import urlparse
from uuid import uuid4

from websockets.sync.client import connect

WEBSOCKET = {
    "Connection": "Upgrade",
    "Upgrade": "websocket",
    "Sec-WebSocket-Version": "13",
    "Sec-WebSocket-Key": "MDEyMzQ1Njc4OWFiY2RlZg==",
}


def ask(server, path, method="GET", **headers):
    """Make one request, with no cookie and no redirect. The answer has its content as ``body``."""
    address = urlparse(server.url)
    with closing(http.client.HTTPConnection(address.hostname, address.port, timeout=120)) as link:
        link.request(method, path, headers={k.replace("_", "-"): v for k, v in headers.items()})
        answer = link.getresponse()
        answer.body = b"" if answer.status == 101 else answer.read()
        return answer


class LightVisitor:
    """What a server sees of a browser: a page's request, five more connections and a websocket."""

    def __init__(self, server, path="/"):
        self._open = ExitStack()
        page = ask(server, path)
        self.status, self.html = page.status, page.body.decode()
        if self.status == 200:
            self.kernel_id = re.search('name="ifda-kernel" content="(.*?)"', self.html)[1]
            address = urlparse(server.url)
            for _ in range(5):
                self._open.enter_context(socket.create_connection((address.hostname, address.port)))
            channels = f"ws://{address.netloc}/api/kernels/{self.kernel_id}/channels"
            channels += f"?session_id={uuid4()}"
            link = connect(channels, proxy=None, open_timeout=120, ping_interval=None)
            self._link = self._open.enter_context(link)
            self._open.callback(self._link.close, 1001)  # As a closing tab does.

    def is_answered(self):
        """Ask the kernel about itself, over the websocket."""
        header = {"msg_id": uuid4().hex, "msg_type": "kernel_info_request", "version": "5.3"}
        empty = {"parent_header": {}, "metadata": {}, "content": {}}
        self._link.send(json.dumps({"header": header, "channel": "shell", **empty}))
        while True:
            reply = json.loads(self._link.recv(120))
            if reply["channel"] == "shell":
                return reply["parent_header"]["msg_id"] == header["msg_id"]

    def leave(self):
        self._open.close()


class WiFi:
    """Relays to a server. ``loses`` names the directions, "up" and "down", in which all is lost."""

    def __init__(self, server):
        self.loses, self.lost = (), []
        self.is_down = False  # Then every new connection is closed at once.
        self._port, self._sockets = urlparse(server.url).port, []
        self._door = socket.create_server(("127.0.0.1", 0))
        self.url = f"http://127.0.0.1:{self._door.getsockname()[1]}"
        threading.Thread(target=self._accept, daemon=True).start()

    def _accept(self):
        with suppress(OSError):
            while True:
                near, _ = self._door.accept()
                if self.is_down:
                    near.close()
                    continue
                far = socket.create_connection(("127.0.0.1", self._port))
                self._sockets += [near, far]
                for way in ((near, far, "up"), (far, near, "down")):
                    threading.Thread(target=self._relay, args=way, daemon=True).start()

    def _relay(self, source, sink, direction):
        with suppress(OSError):
            while data := source.recv(65536):
                if direction in self.loses:
                    self.lost.append(data)
                else:
                    sink.sendall(data)
            if direction not in self.loses:
                sink.shutdown(socket.SHUT_WR)

    def come_back(self):
        """Break every connection, as joining a network anew does, and carry the new ones."""
        broken, self._sockets = self._sockets, []
        for each in broken:
            with suppress(OSError):
                each.shutdown(socket.SHUT_RDWR)
            each.close()
        self.loses, self.lost = (), []

    def close(self):
        with suppress(OSError):
            self._door.shutdown(socket.SHUT_RDWR)
        self._door.close()
        self.come_back()
