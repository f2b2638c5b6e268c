"""How we talk to a kernel that we start: over socket files, or else TCP, encrypted if it can."""

import os
import sys

import zmq
from jupyter_client.manager import KernelManager

_LONGEST_SOCKET_PATH = 100  # Linux allows 107 bytes, and the kernel adds a suffix.
# Recent kernels warn about plain TCP at each start. Earlier libraries have no such setting.
CAN_ENCRYPT = hasattr(KernelManager, "transport_encryption") and zmq.has("curve")


def choose_transport(kernel: KernelManager) -> None:
    """Prefer socket files. A TCP port is chosen before the kernel binds it, and in a crowd some
    other connection may take it meanwhile, which kills that kernel."""
    fits = len(os.fsencode(kernel.connection_file)) <= _LONGEST_SOCKET_PATH
    if sys.platform == "linux" and fits:
        kernel.transport = "ipc"
    elif CAN_ENCRYPT:
        kernel.transport_encryption = "auto"
