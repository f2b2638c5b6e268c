"""Find a data file on this machine, or download it into the cache and check its SHA-256."""

import hashlib
import io
import os
import threading
from concurrent.futures import Future, wait
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..common.drafts import write_whole
from ..common.resources import cache_folder

HOST = "https://raw.githubusercontent.com"
PATIENCE = 5.0  # This many seconds of silence mean that there is no network.


class DataUnavailable(OSError):
    """A data set is not on this machine and cannot be downloaded."""


@dataclass(frozen=True)
class Remote:
    """A file in the ``data`` folder of a GitHub repository, at a fixed commit."""

    name: str
    repository: str
    commit: str
    sha256: str

    @property
    def url(self) -> str:
        return f"{HOST}/{self.repository}/{self.commit}/data/{self.name}"


def fetch(remote: Remote) -> bytes:
    """Look in ``$IFDA_DATA_DIR``, then the cache, then download. The checksum must match."""
    cache = cache_folder()
    folder = Path(os.environ.get("IFDA_DATA_DIR") or cache).expanduser()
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
    """Return why the download failed, or "". It may take any time, so long as bytes keep coming."""
    try:
        content = _transfer(remote.url)
        if hashlib.sha256(content).hexdigest() != remote.sha256:
            return "what arrived has the wrong checksum"
        folder.mkdir(parents=True, exist_ok=True)
        write_whole(folder / remote.name, content)
    except TimeoutError as error:
        return str(error)
    except OSError as error:
        return type(error).__name__
    return ""


def _transfer(url: str) -> bytes:
    import requests
    from tqdm.auto import tqdm

    content = io.BytesIO()
    with _connect(url) as answer:
        answer.raise_for_status()
        size = int(answer.headers.get("Content-Length", 0)) or None
        label = f"Downloading {url.rpartition('/')[2]}"
        with tqdm(total=size, desc=label, unit="B", unit_scale=True, delay=0.5, leave=False) as bar:
            try:
                for piece in answer.iter_content(1024):
                    bar.update(content.write(piece))
            except requests.ConnectionError as error:
                raise TimeoutError(f"nothing more came for {PATIENCE:g} seconds") from error
    return content.getvalue()


def _connect(url: str) -> Any:
    """Return the start of the answer. A thread bounds even a name look-up that hangs."""
    import requests

    answer: Future[Any] = Future()

    def ask() -> None:
        # Without compression, the stated size is the file's.
        unpacked = {"Accept-Encoding": "identity"}
        try:
            answer.set_result(requests.get(url, headers=unpacked, stream=True, timeout=PATIENCE))
        except Exception as error:
            answer.set_exception(error)

    threading.Thread(target=ask, daemon=True).start()
    seconds = 2 * PATIENCE  # The look-up and the handshakes take several round trips.
    if not wait([answer], seconds).done:
        raise TimeoutError(f"no answer within {seconds:g} seconds")
    return answer.result()
