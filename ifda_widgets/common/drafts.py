"""Write a file whole or not at all, through a draft that is never left behind."""

import errno
import os
import secrets
import shutil
import stat
from contextlib import suppress
from pathlib import Path


def write_whole(path: str | os.PathLike[str], content: bytes) -> None:
    """Write ``content`` to ``path``. If that fails, an earlier file there stays as it was."""
    target = Path(path).expanduser()
    if not target.parent.is_dir():
        raise FileNotFoundError(f"There is no folder {str(target.parent)!r}. Make it first.")
    try:
        if _can_be_replaced(target):
            _replace(target.resolve(), content)
        else:
            target.write_bytes(content)
    except OSError as error:
        raise _naming(target, error) from error


def _can_be_replaced(target: Path) -> bool:
    """A device or a pipe cannot be. A read-only file, or one in a read-only folder, may not be."""
    if not target.exists():
        return True
    folder = target.resolve().parent
    return target.is_file() and os.access(target, os.W_OK) and os.access(folder, os.W_OK)


def _replace(target: Path, content: bytes) -> None:
    draft = target.with_name(f".{secrets.token_hex(8)}.ifda-draft")
    try:
        with open(draft, "xb") as file:
            if target.exists():
                with suppress(OSError):  # A memory stick may have no permissions to set.
                    shutil.copymode(target, draft)
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        os.replace(draft, target)
    except BaseException:
        with suppress(OSError):
            draft.chmod(stat.S_IWRITE)  # Windows does not delete a read-only file.
        with suppress(OSError):
            draft.unlink()
        raise


def _naming(target: Path, error: OSError) -> OSError:
    """Return the same kind of error, about the user's file and not about its draft."""
    message = f"Cannot write {str(target)!r}: {error.strerror or error}."
    if error.errno == errno.EACCES:
        message += " It may be read-only, or open in another program. Close it, or change the name."
    named = type(error)(message)
    named.errno = error.errno
    return named
