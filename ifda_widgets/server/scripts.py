"""Serve the page's scripts compressed once, and let browsers keep those that cannot change."""

import gzip
import hashlib
import mimetypes
import re
from functools import cache
from pathlib import Path

from jupyter_server.base.handlers import JupyterHandler
from tornado.web import StaticFileHandler, authenticated

from ..common.drafts import write_whole
from ..ui.library import SHARED_CODE, code_of, file_of
from .voila_names import VERSION

# Voilà's scripts keep their names from one release to the next, so their folder is named for it.
VERSIONED = f"voila/static-{VERSION}"
_HASHED_NAME = re.compile(r"[./][0-9a-f]{8,}\.\w+$")
_FOR_EVER = "private, max-age=31536000, immutable"
_TEXT = (".js", ".css", ".svg", ".json", ".ttf", ".eot")
# Browsers refuse these under another type, and some programs write one into the Windows registry.
_TYPES = {
    ".js": "text/javascript",
    ".mjs": "text/javascript",
    ".css": "text/css",
    ".html": "text/html",
    ".json": "application/json",
    ".svg": "image/svg+xml",
    ".wasm": "application/wasm",
}


def correct_types() -> None:
    """Overrule the system about the files that a page needs, for every handler."""
    for ending, content_type in _TYPES.items():
        mimetypes.add_type(content_type, ending)


def shared_code_paths() -> dict[str, str]:
    """Return the path, under the server's own, of each module that the widgets share."""
    return {name: f"ifda/{file_of(name)}" for name in SHARED_CODE}


class SharedCode(JupyterHandler):
    """Serves our library, or Vega."""

    def initialize(self, name: str) -> None:
        self._name = name

    @authenticated
    def get(self) -> None:
        self.set_header("Content-Type", "text/javascript; charset=utf-8")
        self.set_header("Cache-Control", _FOR_EVER)
        if "gzip" in self.request.headers.get("Accept-Encoding", ""):
            self.set_header("Content-Encoding", "gzip")
            self.write(_compressed_code(self._name))
        else:
            self.write(code_of(self._name))


@cache
def _compressed_code(name: str) -> bytes:
    return gzip.compress(code_of(name).encode(), mtime=0)


def compressed_and_cached(handler: type[StaticFileHandler]) -> type[StaticFileHandler]:
    return type(handler.__name__, (_Scripts, handler), {})


class _Scripts(StaticFileHandler):
    _original: Path | None = None  # Set if its compressed copy is being sent in its place.

    def validate_absolute_path(self, root: str, absolute_path: str) -> str | None:
        path = super().validate_absolute_path(root, absolute_path)
        takes_gzip = "gzip" in self.request.headers.get("Accept-Encoding", "")
        if not (path and path.endswith(_TEXT) and takes_gzip):
            return path
        self._original = Path(path)
        name = hashlib.sha256(f"{path} {self._original.stat().st_mtime}".encode()).hexdigest()
        copy = self.settings["ifda_scratch"] / f"{name}.gz"
        if not copy.exists():
            copy.parent.mkdir(exist_ok=True)
            write_whole(copy, gzip.compress(self._original.read_bytes(), 6, mtime=0))
        self._stat_result = copy.stat()  # Tornado has noted the original's size.
        return str(copy)

    def get_content_type(self) -> str:
        if self._original:
            return mimetypes.guess_type(self._original)[0] or "application/octet-stream"
        return super().get_content_type()

    def set_headers(self) -> None:
        super().set_headers()
        if self._original:
            self.set_header("Content-Encoding", "gzip")
        path = self.request.path
        if "v" in self.request.arguments or VERSIONED in path or _HASHED_NAME.search(path):
            self.set_header("Cache-Control", _FOR_EVER)
