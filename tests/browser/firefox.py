"""Drive an ordinary Firefox over WebDriver BiDi. Playwright drives only its own patched build."""

import itertools
import json
import socket
from contextlib import contextmanager

from websockets.sync.client import connect

from tests.browser.driver import PATIENCE, free_port, is_outside, running, wait_until


class Firefox:
    """One tab, which notes every console error and every request that would leave loopback."""

    def __init__(self, link):
        self.faults, self._link, self._numbers = [], link, itertools.count()
        self._call("session.new", capabilities={})
        self._tab = self._call("browsingContext.create", type="tab")["context"]
        events = ["log.entryAdded", "network.beforeRequestSent"]
        self._call("session.subscribe", events=events, contexts=[self._tab])
        size = {"width": 1366, "height": 1000}
        self._call("browsingContext.setViewport", context=self._tab, viewport=size)

    def _call(self, method, **params):
        number = next(self._numbers)
        self._link.send(json.dumps({"id": number, "method": method, "params": params}))
        while True:
            message = json.loads(self._link.recv(PATIENCE / 1000))
            if message.get("id") == number:
                assert message["type"] == "success", message
                return message["result"]
            event = message.get("params", {})
            if event.get("level") == "error":
                self.faults.append(event["text"])
            if "request" in event and is_outside(event["request"]["url"]):
                self.faults.append(f"outside request: {event['request']['url']}")

    def goto(self, url):
        self._call("browsingContext.navigate", context=self._tab, url=url, wait="complete")

    def close_tab(self):
        self._call("browsingContext.close", context=self._tab)

    def evaluate(self, expression):
        answer = self._call(
            "script.evaluate",
            expression=f"JSON.stringify(({expression}) ?? null)",
            target={"context": self._tab},
            awaitPromise=False,
        )
        assert answer["type"] == "success", answer
        return json.loads(answer["result"]["value"])

    def until(self, expression):
        wait_until(lambda: self.evaluate(expression), expression, PATIENCE / 1000)

    def drag(self, start, end):
        """Press the mouse at one point of the window, and let it go at another."""
        first, last = ({"type": "pointerMove", "x": int(x), "y": int(y)} for x, y in (start, end))
        down, up = ({"type": kind, "button": 0} for kind in ("pointerDown", "pointerUp"))
        moves = [first, down, last | {"duration": 100}, up]
        mouse = {"type": "pointer", "id": "mouse", "actions": moves}
        self._call("input.performActions", context=self._tab, actions=[mouse])


@contextmanager
def firefox(program, profile):
    with socket.socket() as nowhere:
        # All but loopback goes to a proxy that is not listening, Firefox's own calls home included.
        nowhere.bind(("127.0.0.1", 0))
        settings = {"network.proxy.type": 1, "network.proxy.failover_direct": False}
        settings |= {"network.proxy.allow_bypass": False, "network.dns.forceResolve": "127.0.0.1"}
        for scheme in ("http", "ssl"):
            settings[f"network.proxy.{scheme}"] = "127.0.0.1"
            settings[f"network.proxy.{scheme}_port"] = nowhere.getsockname()[1]
        lines = [f'user_pref("{name}", {json.dumps(value)});\n' for name, value in settings.items()]
        (profile / "user.js").write_text("".join(lines))
        port = free_port()
        command = [program, "--headless", "--no-remote", "--profile", profile]
        with running([*command, "--remote-debugging-port", port], port, HOME=str(profile)) as app:
            wait_until(lambda: "BiDi listening" in app.log, "Firefox")
            address = f"ws://127.0.0.1:{port}/session"
            options = {"max_size": None, "proxy": None, "ping_interval": None}
            with connect(address, open_timeout=120, **options) as link:
                yield Firefox(link)
