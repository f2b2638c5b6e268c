"""A server's temporary folder, and the clearing of those that killed servers have left."""

import os
import shutil
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO

_PREFIX = "ifda-"  # Short, since the paths of the kernels' sockets have a limit.
# The server holds a lock on this file, which the system lets go however the server ends. A process
# id would not do: it may be used again, or belong to another container.
_LOCK = "server.lock"


@contextmanager
def scratch_folder() -> Iterator[Path]:
    """Yield a new folder, which is removed afterwards, or else by the next server to start."""
    for earlier in Path(tempfile.gettempdir()).glob(f"{_PREFIX}*"):
        if _is_abandoned(earlier):
            shutil.rmtree(earlier, ignore_errors=True)
    # On Windows, a kernel that is slow to end can still have a file open.
    with (
        tempfile.TemporaryDirectory(prefix=_PREFIX, ignore_cleanup_errors=True) as name,
        open(Path(name, _LOCK), "wb", buffering=0) as file,
    ):
        with suppress(OSError):  # Without a lock the folder stays unsigned, and is never cleared.
            _lock(file)
            file.write(_signature(Path(name)))
        yield Path(name)


def _signature(folder: Path) -> bytes:
    return b"The temporary folder of an ifda-widgets server: " + os.fsencode(folder.name)


def _is_abandoned(folder: Path) -> bool:
    lock = folder / _LOCK
    try:
        if sys.platform != "win32" and folder.lstat().st_uid != os.getuid():
            return False
        if folder.is_symlink() or not lock.is_file() or lock.read_bytes() != _signature(folder):
            return False
        with open(lock, "r+b", buffering=0) as file:
            _lock(file)
    except OSError:
        return False
    return True


def _lock(file: IO[bytes]) -> None:
    """Lock a file until it is closed. Raise an OSError if it is locked already."""
    if sys.platform == "win32":
        import msvcrt

        msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
    else:
        import fcntl

        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
