"""The server's settings: checked, with their defaults, and as links to share."""

import ipaddress
import re
import socket
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from urllib.parse import urlencode

import psutil

_MEMORY_SHARE = 0.6  # The rest is for the system, the lecturer's own browser and large uploads.
_FORKED_BYTES = 120e6  # Allowed for each visitor.
_PLAIN_BYTES = 220e6
_CONTAINER_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")


@dataclass
class Options:
    """The flags of ``ifda-widgets app``."""

    ip: str
    port: int
    browser: bool
    pool: int
    idle_minutes: float
    token: str | None
    base_url: str
    max_visitors: int | None
    fork: bool
    allowed_hosts: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        if self.pool < 0 or not 0 < self.idle_minutes < float("inf"):
            raise ValueError("--pool must be 0 or more, and --idle-minutes above 0.")
        if self.max_visitors is not None and self.max_visitors < 1:
            raise ValueError("--max-visitors must be 1 or more. Leave it out to follow the memory.")
        if self.token is not None and not self.token.strip():
            raise ValueError("--token is empty. Give it a value, or none to have one generated.")
        parts = [part for part in self.base_url.split("/") if part]
        if not all(re.fullmatch(r"(?!\.+$)[\w.~@%-]+", part, re.ASCII) for part in parts):
            raise ValueError(f"--base-url must be a path such as /ifda/; got {self.base_url!r}.")
        self.base_url = "/" + "".join(f"{part}/" for part in parts)
        self.allowed_hosts = [_host_name(host) for host in self.allowed_hosts]

    @property
    def is_loopback(self) -> bool:
        return is_local(self.ip)

    @property
    def is_everywhere(self) -> bool:
        return self.ip in ("", "0.0.0.0")

    def links(self, port: int) -> list[str]:
        """Return a link for each address at which visitors may find the server."""
        hosts = (own_addresses() or ["127.0.0.1"]) if self.is_everywhere else [self.ip]
        hosts = [socket.gethostname() if host == "::" else host for host in hosts]
        hosts = [f"[{host}]" if ":" in host else host for host in hosts]
        query = f"?{urlencode({'token': self.token})}" if self.token else ""
        return [f"http://{host}:{port}{self.base_url}{query}" for host in hosts]


def is_local(host: str) -> bool:
    try:
        return ipaddress.ip_address(host.strip("[]")).is_loopback
    except ValueError:
        return host == "localhost"


def _host_name(host: str) -> str:
    """Return a host as requests name it, without its port."""
    found = re.fullmatch(r"([\w.-]+|\[[0-9a-f:.]+\])(:\d+)?", host.lower(), re.ASCII)
    if not found:
        raise ValueError(f"--allow-host must be a name such as apps.example.org; got {host!r}.")
    return found[1]


def room_for_visitors(forked: bool) -> int:
    """Return how many visitors this machine's memory, or its container's, will hold."""
    memory = psutil.virtual_memory().total
    for limit in _CONTAINER_LIMITS:
        with suppress(OSError, ValueError):  # The file says "max" where there is no limit.
            memory = min(memory, int(Path(limit).read_text(encoding="ascii")))
    return max(1, int(_MEMORY_SHARE * memory / (_FORKED_BYTES if forked else _PLAIN_BYTES)))


def own_addresses() -> list[str]:
    """Return the IPv4 addresses at which other machines may reach this one."""
    down = []
    with suppress(OSError):  # Some sandboxes do not tell.
        down = [name for name, state in psutil.net_if_stats().items() if not state.isup]
    return [
        each.address
        for name, addresses in psutil.net_if_addrs().items()
        if name not in down
        for each in addresses
        if each.family == socket.AF_INET and not each.address.startswith(("127.", "169.254."))
    ]
