"""Who has which kernel, how many may have one, and when each kernel ends.

A page that is still fetching its scripts does not count as silent, and the time that a laptop
sleeps counts as neither silence nor idleness. Where the pools would leave room for fewer than
thirty visitors, they are made smaller.
"""

import asyncio
import ctypes
import gc
import math
import os
import sys
import time
from collections import deque
from dataclasses import dataclass, field
from datetime import UTC, datetime, timedelta
from typing import Any

from jupyter_server.services.kernels.kernelmanager import (
    AsyncMappingKernelManager,
    ServerKernelManager,
)
from traitlets import default

from ..export.transport import choose_transport
from .forking import ForkProvisioner
from .open_files import are_too_few_left
from .options import room_for_visitors
from .voila_names import pools, refill_pools

GRACE = 180.0  # Seconds for which a kernel waits for a page that has fallen silent.
_SLEEP = 10.0  # Sweeps come each second, so a gap this long means that the machine was asleep.
_SPARE_CORES = max(1, (os.cpu_count() or 1) - 1)


@dataclass(eq=False)
class Visit:
    """One open page, from its request to the end of its kernel."""

    kernel_id: str = ""
    is_loading: bool = True
    is_busy: bool = False  # Its kernel is dealing with a message from the page.
    last_heard: float = field(default_factory=time.monotonic)
    ends_at: float = math.inf  # Set when its browser says that it is going away.
    # For picking up after a lost connection: see KernelSocket.
    received: deque[int] = field(default_factory=lambda: deque(maxlen=200))
    receipts: deque[bytes] = field(default_factory=lambda: deque(maxlen=50))


class Kernel(ServerKernelManager):
    """One kernel. It is never restarted, since its page could do nothing with an empty one."""

    autorestart = False
    shutdown_wait_time = 2.0

    async def start_kernel(self, **kwargs: Any) -> None:  # type: ignore[override]
        choose_transport(self)
        warm_parent = self.parent.parent.warm_parent  # type: ignore[union-attr]
        if warm_parent and self.kernel_name == "python3":
            provisioner = ForkProvisioner(
                kernel_id=kwargs["kernel_id"], kernel_spec=self.kernel_spec, parent=self
            )
            provisioner.warm_parent = warm_parent
            self.provisioner = provisioner
        await super().start_kernel(**kwargs)


class Kernels(AsyncMappingKernelManager):
    """All the kernels. With ``--pool``, Voilà adds its pools in a subclass."""

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.visits: set[Visit] = set()
        self._queue_to_work_ahead = asyncio.Lock()
        self._ending: set[str] = set()
        self._has_served = False  # Since the memory was last given back.
        self._last_awake = (time.time(), time.monotonic())
        self.context.MAX_SOCKETS = self.context.SOCKET_LIMIT  # The usual 1,023 hold 170 visitors.

    @default("kernel_manager_class")
    def _default_kernel_manager_class(self) -> str:
        return f"{__name__}.Kernel"

    @property
    def max_visitors(self) -> int:
        server: Any = self.parent
        forked = bool(server.warm_parent and server.warm_parent.is_usable)
        wanted = server.options.max_visitors or room_for_visitors(forked)
        return int(min(wanted, server.room_in_files))

    @property
    def is_full(self) -> bool:
        return len(self.visits) >= self.max_visitors or are_too_few_left()

    def has_ready(self, notebook: str) -> bool:
        """Say whether a pooled kernel has started. A new one is quicker than waiting for it."""
        pool = pools(self).get(notebook, [])
        return bool(pool) and pool[0].done() and not pool[0].exception()

    def hand_out(self, visit: Visit, kernel_id: str) -> None:
        visit.kernel_id = kernel_id
        self._has_served = True
        self.get_kernel(kernel_id).last_activity = datetime.now(UTC)  # type: ignore[attr-defined]

    def visit_of(self, kernel_id: str) -> Visit | None:
        served = (visit for visit in self.visits if visit.kernel_id)
        return next((visit for visit in served if visit.kernel_id == kernel_id), None)

    def mark_alive(self, kernel_id: str) -> None:
        """Note that this kernel's page has just been heard from."""
        if visit := self.visit_of(kernel_id):
            visit.last_heard = time.monotonic()

    async def quiet_moment(self) -> None:
        """Wait, in turn, until one more busy kernel would still leave a core free.

        With one or two cores, that is when no page is opening and no kernel is at work.
        """
        async with self._queue_to_work_ahead:
            while sum(visit.is_loading or visit.is_busy for visit in self.visits) >= _SPARE_CORES:
                await asyncio.sleep(0.05)

    async def end(self, kernel_id: str) -> None:
        """End a kernel and free its place, however many times this is asked."""
        self.visits -= {self.visit_of(kernel_id)}
        if kernel_id in self and kernel_id not in self._ending:
            self._ending.add(kernel_id)
            try:
                await self.shutdown_kernel(kernel_id)
            finally:
                self._ending.remove(kernel_id)

    async def cull_kernel_if_idle(self, kernel_id: str) -> None:
        """Pass over a kernel that is still starting, for which Jupyter would log an error."""
        self._allow_for_sleep()
        if self.get_kernel(kernel_id).trait_has_value("last_activity"):
            await super().cull_kernel_if_idle(kernel_id)

    async def sweep(self) -> None:
        """Clear away the kernels that have died, and those whose pages have vanished."""
        for kernel_id in self.list_kernel_ids():
            kernel: Any = self._kernels.get(kernel_id)
            if kernel and not kernel.shutting_down and not await kernel.is_alive():
                self.log.warning("Kernel %s has died.", kernel_id)
                await self.end(kernel_id)
                refill_pools(self)
        self._allow_for_sleep()
        over = {visit for visit in self.visits if self._is_over(visit)}
        self.visits -= over
        await asyncio.gather(*(self.end(visit.kernel_id) for visit in over))
        if self._has_served and not self.visits and not self._ending:
            self._has_served = False
            _give_back_memory()

    def _allow_for_sleep(self) -> None:
        """After the machine has slept, give pages their whole grace, and kernels the time lost.

        Idleness is measured by the wall clock, which runs on through sleep. Silence is measured by
        the monotonic clock, which does so on Windows, but not on Linux or macOS.
        """
        wall, monotonic = self._last_awake
        self._last_awake = (time.time(), time.monotonic())
        gap = max(time.time() - wall, time.monotonic() - monotonic)
        if gap < _SLEEP:
            return
        for visit in self.visits:
            visit.last_heard = time.monotonic()
        for kernel_id in self.list_kernel_ids():
            kernel: Any = self.get_kernel(kernel_id)
            if kernel.trait_has_value("last_activity"):
                later = kernel.last_activity + timedelta(seconds=gap)
                kernel.last_activity = min(later, datetime.now(UTC))

    def _is_over(self, visit: Visit) -> bool:
        if visit.is_loading:
            return False
        deadline = min(visit.last_heard + GRACE, visit.ends_at)
        return visit.kernel_id not in self or time.monotonic() > deadline


def _give_back_memory() -> None:
    """Each page leaves megabytes of templates in cycles, and glibc keeps what is freed."""
    gc.collect()
    if sys.platform == "linux" and hasattr(libc := ctypes.CDLL(None), "malloc_trim"):
        libc.malloc_trim(0)
