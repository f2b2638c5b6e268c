"""A visitor that speaks an app's protocol as a page does, and draws nothing."""

import json
import re
import time
from contextlib import ExitStack
from urllib.parse import urlparse
from uuid import uuid4

from jupyter_server.services.kernels.connection.base import (
    deserialize_msg_from_ws_v1,
    serialize_msg_to_ws_v1,
)
from websockets.sync.client import connect

from tests.browser.network import ask


class ScriptedVisitor:
    """Gets the page, its ``files``, and the widgets' state. ``models`` then follows the kernel."""

    def __init__(self, server, path="/", files=()):
        page = ask(server, path)
        assert page.status == 200, page.status
        self.kernel_id = re.search('name="ifda-kernel" content="(.*?)"', page.body.decode())[1]
        for file in files:
            assert ask(server, file, Accept_Encoding="gzip").status == 200, file
        self.models, self.state_bytes, self._session = {}, 0, uuid4().hex
        self.finished = []  # The ids of the messages that the kernel has dealt with, in order.
        self._open = ExitStack()
        link = connect(
            f"ws://{urlparse(server.url).netloc}/api/kernels/{self.kernel_id}/channels"
            f"?session_id={self._session}",
            subprotocols=["v1.kernel.websocket.jupyter.org"],
            proxy=None,
            open_timeout=120,
            ping_interval=None,
            max_size=None,
        )
        self._link = self._open.enter_context(link)
        control = uuid4().hex
        opening = {"comm_id": control, "target_name": "jupyter.widget.control", "data": {}}
        self._send("comm_open", opening, {"version": "1.0.0"})
        self.wait_for(self._to_widget(control, {"method": "request_states"}))

    def _send(self, kind, content, metadata=None):
        header = {"msg_id": uuid4().hex, "msg_type": kind, "session": self._session}
        parts = [header | {"version": "5.3", "username": ""}, {}, metadata or {}, content]
        packed = [json.dumps(part, separators=(",", ":")).encode() for part in parts]
        self._link.send(serialize_msg_to_ws_v1(packed, "shell"))
        return header["msg_id"]

    def _to_widget(self, model, data):
        return self._send("comm_msg", {"comm_id": model, "data": data})

    def tell(self, model, event, **details):
        """Send an event as a widget's script would. Return the id of the message."""
        return self._to_widget(model, {"method": "custom", "content": {"event": event, **details}})

    def set(self, model, **state):
        return self._to_widget(model, {"method": "update", "state": state, "buffer_paths": []})

    def wait_for(self, message_id, seconds=120):
        """Follow the kernel until it has dealt with a message."""
        deadline = time.monotonic() + seconds
        while message_id not in self.finished:
            frame = self._link.recv(deadline - time.monotonic())
            _, (_, parent, _, content, *_) = deserialize_msg_from_ws_v1(frame)
            content = json.loads(content)
            data = content.get("data", {})
            if data.get("method") == "update_states":
                self.state_bytes = len(frame)
                self.models = {name: model["state"] for name, model in data["states"].items()}
            elif data.get("method") == "update":
                self.models.setdefault(content["comm_id"], {}).update(data["state"])
            elif content.get("execution_state") == "idle":
                self.finished.append(json.loads(parent).get("msg_id"))

    def find(self, test):
        return next((name for name, state in self.models.items() if test(state)), None)

    def move_delta(self, delta):
        """Move the slider, and wait for the charts' new data."""
        slider = self.find(lambda state: state.get("_script") == "slider.js")
        charts = [state for state in self.models.values() if "stamp" in state.get("content", {})]
        before = [state["content"]["stamp"] for state in charts]
        self.wait_for(self.set(slider, value=delta))
        assert [state["content"].get("stamp") for state in charts] != before

    def ask_for_work(self):
        """Ask for the next piece of a chart or of work ahead. Return None if there is no more."""
        if chart := self.find(lambda state: state.get("content", {}).get("pending")):
            return self.tell(chart, "more")
        if chart := self.find(lambda state: state.get("work_ahead")):
            return self.tell(chart, "ahead")
        return None

    def leave(self):
        self._link.close(1001)  # As a closing tab does.
        self._open.close()
