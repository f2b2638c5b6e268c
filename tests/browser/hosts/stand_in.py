"""The Python side of ``stand_in.js``: a real kernel, whose outputs a test lays out by itself."""

import json
import urllib.request
from contextlib import contextmanager
from pathlib import Path
from uuid import uuid4

import nbformat
from websockets.sync.client import connect

from tests.browser.hosts.jupyter import jupyter_server

VIEW = "application/vnd.jupyter.widget-view+json"
_OUTPUTS = ("display_data", "execute_result", "stream", "error")


def stand_in_script(program, environment):
    """Return one script with the stand-in and all that it needs, anywidget from an environment."""
    anywidget = Path(environment, "share/jupyter/nbextensions/anywidget/index.js").read_text(
        "utf-8"
    )
    parts = [
        (program("requirejs") / "require.js").read_text("utf-8"),
        (program("html-manager") / "dist/libembed-amd.js").read_text("utf-8"),
        anywidget.replace('define(["@jupyter', 'define("anywidget", ["@jupyter'),
        Path(__file__).with_suffix(".js").read_text("utf-8"),
    ]
    return ";\n".join(parts)


class Kernel:
    def __init__(self, server):
        self.server = server
        opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        kernel_id = json.load(opener.open(f"{server.url}/api/kernels?token=test", b"{}"))["id"]
        address = server.url.replace("http", "ws")
        self.channels = f"{address}/api/kernels/{kernel_id}/channels?token=test"

    def run(self, code):
        """Run a cell, and return it with its outputs."""
        request = {"msg_id": uuid4().hex, "msg_type": "execute_request", "version": "5.3"}
        message = {"channel": "shell", "header": request, "parent_header": {}, "metadata": {}}
        cell = nbformat.v4.new_code_cell(code)
        with connect(self.channels, max_size=None, proxy=None, open_timeout=120) as socket:
            socket.send(json.dumps(message | {"content": {"code": code, "silent": False}}))
            for answer in (json.loads(text) for text in socket if isinstance(text, str)):
                if answer["parent_header"].get("msg_id") != request["msg_id"]:
                    continue
                assert answer["msg_type"] != "error", answer["content"]
                if answer["msg_type"] in _OUTPUTS:
                    cell.outputs.append(nbformat.v4.output_from_msg(answer))
                if answer["content"].get("execution_state") == "idle":
                    return cell


@contextmanager
def kernel_of(python, folder):
    any_page = "--ServerApp.allow_origin=*"  # The page comes from another port.
    with jupyter_server("jupyter_server", folder, any_page, python=python) as server:
        yield Kernel(server)
