"""Find or download a pinned third-party file."""

import hashlib
import os
import threading
from dataclasses import dataclass
from pathlib import Path

from ..common.resources import cache_folder

HOST = "https://raw.githubusercontent.com"
PATIENCE = 5.0  # Seconds. The files are tiny, so a longer wait means there is no network.


class DataUnavailable(OSError):
    """A data set is not on this machine and cannot be downloaded."""


@dataclass(frozen=True)
class Remote:
    name: str
    repository: str
    commit: str
    sha256: str

    @property
    def url(self) -> str:
        return f"{HOST}/{self.repository}/{self.commit}/data/{self.name}"


def fetch(remote: Remote) -> bytes:
    """Look in ``$IFDA_DATA_DIR``, then the cache, then download. The checksum must match."""
    cache, given = cache_folder(), os.environ.get("IFDA_DATA_DIR")
    folder = Path(given).expanduser() if given else cache
    reason = ""
    for path in (folder / remote.name, cache / remote.name):
        if path.is_file():
            content = path.read_bytes()
            if hashlib.sha256(content).hexdigest() == remote.sha256:
                return content
            reason = f"{path} has the wrong checksum, and "
    if os.environ.get("IFDA_OFFLINE", "0") not in ("", "0"):
        reason += "IFDA_OFFLINE forbids the download"
    elif failure := _download(remote, cache):
        reason += f"the download failed ({failure})"
    else:
        return (cache / remote.name).read_bytes()
    raise DataUnavailable(
        f"{remote.name} is not available: {reason}. "
        f"Get it from {remote.url} and put it in {folder}."
    )


def _download(remote: Remote, folder: Path) -> str:
    """Return why the download failed, or "". A thread bounds even a name look-up that hangs."""
    import pooch

    outcome = [f"no answer within {PATIENCE:g} seconds"]

    def attempt() -> None:
        downloader = pooch.HTTPDownloader(timeout=PATIENCE)
        try:
            pooch.retrieve(remote.url, remote.sha256, remote.name, folder, downloader=downloader)
            outcome[0] = ""
        except ValueError:
            outcome[0] = "what arrived has the wrong checksum"
        except OSError as error:
            outcome[0] = type(error).__name__

    thread = threading.Thread(target=attempt, daemon=True)
    thread.start()
    thread.join(PATIENCE)
    return outcome[0]
