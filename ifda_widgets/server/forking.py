"""Start kernels by asking the warm parent for a fork, and plainly where that cannot be done."""

import asyncio
import json
import logging
import os
import subprocess
import sys
from contextlib import suppress
from pathlib import Path
from typing import Any

import psutil
from jupyter_client.provisioning import LocalProvisioner

from . import warm

# Windows has no fork, and macOS's system libraries may crash after one.
CAN_FORK = sys.platform == "linux"


class WarmParent:
    """The server's end of the process in ``warm.py``."""

    def __init__(self, notebooks: list[Path]) -> None:
        self.is_usable = True
        self._notebooks = notebooks
        self._turn = asyncio.Lock()
        self._lifeline, self._held_open = os.pipe()
        self._start()

    def _start(self) -> None:
        reading, writing = os.pipe()
        passed = (self._lifeline, writing)
        # The parent downloads nothing, and never sees a user's file.
        env = os.environ | {"IFDA_OFFLINE": "1"}
        env.pop("IFDA_FILE", None)
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", warm.__name__, *map(str, [*passed, *self._notebooks])],
            stdin=subprocess.PIPE,
            bufsize=0,
            pass_fds=passed,
            env=env,
            start_new_session=True,
        )
        os.close(writing)
        self._answers = os.fdopen(reading)
        self._has_forked = False

    async def fork(self, arguments: list[str], env: dict[str, str], cwd: str) -> int | None:
        """Return the process id of a new kernel, or None if the parent cannot give one."""
        request = json.dumps({"arguments": arguments, "env": env, "cwd": cwd})
        async with self._turn:
            if not self.is_usable:
                return None
            if answer := await asyncio.to_thread(self._ask, request):
                self._has_forked = True
                return int(answer)
            self.close()
            if self._has_forked:  # It worked once, so it was killed. The next visitor has another.
                self._start()
            else:
                self.is_usable = False
                logging.getLogger("ifda_widgets").warning(
                    "Kernels cannot be forked here, so each visitor takes twice the memory."
                )
            return None

    def _ask(self, request: str) -> str:
        assert self._process.stdin
        try:
            self._process.stdin.write(f"{request}\n".encode())
            return self._answers.readline()
        except (OSError, ValueError):
            return ""

    def close(self) -> None:
        self._process.kill()
        self._process.communicate()
        self._answers.close()


class ForkProvisioner(LocalProvisioner):
    """Launches one kernel. Stopping and signalling it are left to the plain launcher's code."""

    warm_parent: WarmParent

    async def launch_kernel(self, cmd: list[str], **kwargs: Any) -> Any:
        cwd = str(kwargs.get("cwd") or Path.cwd())
        pid = await self.warm_parent.fork(cmd[cmd.index("-f") :], kwargs["env"], cwd)
        if pid is None:
            return await super().launch_kernel(cmd, **kwargs)
        self.process: Any = _Forked(pid)
        self.pid = self.pgid = pid
        return self.connection_info


class _Forked:
    """What the launcher uses of a ``Popen``, for a process that is not the server's own child."""

    stdin = stdout = stderr = None

    def __init__(self, pid: int) -> None:
        self._process = None
        with suppress(psutil.NoSuchProcess):
            self._process = psutil.Process(pid)

    def poll(self) -> int | None:
        with suppress(psutil.NoSuchProcess):
            process = self._process
            if process and process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
                return None
        return 0

    wait = poll  # The launcher only waits for a process that it has seen end.

    def send_signal(self, number: int) -> None:
        with suppress(psutil.NoSuchProcess):
            if self._process:
                self._process.send_signal(number)
