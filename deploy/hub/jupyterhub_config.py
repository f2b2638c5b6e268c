"""A hub on which each student has a login, the tutorials and the apps. See docs/publishing.md."""

import os
import sys
from pathlib import Path

c = get_config()  # noqa: F821

# Students log in with their accounts on this machine. Only members of this group may.
c.JupyterHub.authenticator_class = "pam"
c.PAMAuthenticator.allowed_groups = {"students"}

# The hub listens on this machine only, behind the web server that holds your TLS certificate.
c.JupyterHub.bind_url = "http://127.0.0.1:8000"

c.Spawner.cmd = [sys.executable, "-m", "jupyterhub.singleuser"]
c.Spawner.default_url = "/lab/tree/ifda-tutorials"
c.Spawner.http_timeout = 120  # A whole class logs in at once.
# Each student's server reads the other files in this folder, so keep secrets out of it.
c.Spawner.environment = {
    "JUPYTER_CONFIG_PATH": str(Path(__file__).resolve().parent),
    "OMP_NUM_THREADS": "1",
    **{name: os.environ[name] for name in ("IFDA_DATA_DIR", "IFDA_OFFLINE") if name in os.environ},
}
