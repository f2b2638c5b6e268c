"""Read by each student's own server as it starts, under that student's account."""

import secrets
import sys
from pathlib import Path

from ifda_widgets.export.handouts import copy_tutorials

c = get_config()  # noqa: F821

copy_tutorials(Path.home() / "ifda-tutorials", solutions=False)  # Never changes a student's files.

# The apps start on first use, at /user/NAME/apps/. Other accounts can reach their port, so they
# have a token, which only this server knows. One student gains nothing from a warm parent.
token = secrets.token_hex(16)
flags = "--port {port} --base-url {base_url}apps --token --no-browser"
flags += " --no-fork --pool 0 --max-visitors 3"
c.ServerProxy.servers = {
    "apps": {
        "command": [sys.executable, "-m", "ifda_widgets", "app", *flags.split()],
        "environment": {"JUPYTER_TOKEN": token},
        "request_headers_override": {"Authorization": f"token {token}"},
        "absolute_url": True,
        "timeout": 120,
        "launcher_entry": {"title": "IFDA apps"},
    }
}

# JupyterLab's news, update check and extension store go online.
c.LabApp.news_url = None
c.LabApp.check_for_updates_class = "jupyterlab.NeverCheckForUpdate"
c.LabApp.extension_manager = "readonly"

# An idle kernel ends after an hour, and a server with no kernel and no visitor after another.
c.MappingKernelManager.cull_idle_timeout = 3600
c.MappingKernelManager.cull_connected = True
c.ServerApp.shutdown_no_activity_timeout = 3600
