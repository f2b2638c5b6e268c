"""The system's limit on open files: raise it, and say how many kernels it has room for.

It allows 35 files for each kernel on Linux, which is their peak while a page loads, and an
estimated 50 on macOS. Windows' event loop watches 512 sockets at most.
"""

import sys

import psutil

# The most that one visitor takes, which is while the notebook runs: 29 files on Linux, and a
# browser's further five connections. On macOS, each of ZeroMQ's wake-up files is a pair.
_PER_VISITOR = 35 if sys.platform == "linux" else 50
_RESERVE = 48  # For the server itself, and for telling further visitors to wait.
_AT_LEAST = 4096  # As Jupyter's own server asks for.
# On Windows the limit is on the sockets that the event loop watches, and cannot be raised.
_WATCHED_SOCKETS = 512
_WATCHED_PER_VISITOR = 12  # Five to the kernel, and seven to the browser.
_WATCHED_RESERVE = 32


def make_room(kernels: int) -> int:
    """Raise the limit for so many ``kernels``, if allowed. Return how many it then has room for."""
    if sys.platform == "win32":
        return (_WATCHED_SOCKETS - _WATCHED_RESERVE) // _WATCHED_PER_VISITOR
    limit = _raise_limit(max(_AT_LEAST, _RESERVE + kernels * _PER_VISITOR))
    return max(0, (limit - _RESERVE) // _PER_VISITOR)


def are_too_few_left() -> bool:
    """Say whether connections that hold no place have taken the files of one more visitor."""
    if sys.platform == "win32":
        return False
    import resource

    soft, _ = resource.getrlimit(resource.RLIMIT_NOFILE)
    try:
        used = psutil.Process().num_fds()
    except OSError:  # Counting them needs one too.
        return True
    return soft != resource.RLIM_INFINITY and used + _PER_VISITOR > soft


def _raise_limit(wanted: int) -> int:
    import resource

    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    if soft == resource.RLIM_INFINITY:
        return wanted
    if hard != resource.RLIM_INFINITY:
        wanted = min(wanted, hard)
    while wanted > soft:
        try:
            resource.setrlimit(resource.RLIMIT_NOFILE, (wanted, hard))
        except (ValueError, OSError):  # macOS states no hard limit, but has one.
            wanted //= 2
        else:
            return wanted
    return soft
